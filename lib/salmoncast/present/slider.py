"""A slider for a static page. Every frame is computed here; the browser only switches them."""

import json
from collections.abc import Callable, Sequence
from html import escape
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from salmoncast.core.distribution import Distribution
from salmoncast.present.page import Html
from salmoncast.present.style import BLACK, BLUE, GREY, RED
from salmoncast.present.tables import chance

_WIDTH, _BASE, _MARGIN, _POINTS = 480, 170, 20, 120
_SWITCH = (
    "const box = this.closest('.sc-slider'), frame = JSON.parse(box.dataset.frames)[this.value];"
    "box.querySelector('.sc-value').textContent = frame[0];"
    "this.setAttribute('aria-valuetext', frame[0]);"
    "box.querySelector('output').textContent = frame[1];"
    "box.querySelector('.sc-curve').setAttribute('points', frame[2]);"
)


def slider(
    label: str,
    values: Sequence[float],
    distributions: Sequence[Distribution],
    *,
    outcome: str,
    threshold: float | None = None,
    start: float | None = None,
    reference: Distribution | None = None,
    reference_label: str = "before the season",
    value_format: str = ".0f",
    outcome_format: str = ".2f",
) -> Html:
    """Show `distributions[i]` when the slider stands at `values[i]`, beside a fixed `reference`.

    Args:
        label, values, value_format: what the slider sets, its stops, and how they are written.
        distributions: a forecast for each stop.
        outcome, outcome_format: what is forecast, and how it is written.
        threshold: a value to mark, with the chance of falling below it.
        start: the stop shown first; by default the middle one.
        reference, reference_label: a distribution that stays in place, and its name.

    Returns:
        A slider, a chart and a sentence, which a notebook shows when they end a cell. The
        sentence gives the median, the 80% interval and the chance of falling below the threshold.

    >>> from salmoncast.core.distribution import Distribution
    >>> shapes = [Distribution.normal(center, 0.2) for center in (0, 1)]
    >>> slider("Week", [27, 28], shapes, outcome="Run")
    <shown as HTML>
    """
    everything = [*distributions, reference] if reference else distributions
    ends = [d.quantile([0.005, 0.97]) for d in everything]
    marked = [] if threshold is None else [threshold]
    grid = np.linspace(min(np.min(ends), *marked, np.inf), max(np.max(ends), *marked, 0), _POINTS)

    def x(value: np.ndarray | float) -> Any:
        return np.interp(value, grid[[0, -1]], [_MARGIN, _WIDTH - _MARGIN])

    tallest = max(d.pdf(grid).max() for d in everything)

    def outline(distribution: Distribution) -> str:
        heights = _BASE - (_BASE - 30) * distribution.pdf(grid) / tallest
        curve = " ".join(f"{a:.0f},{b:.1f}" for a, b in zip(x(grid), heights, strict=True))
        return f"{_MARGIN},{_BASE} {curve} {_WIDTH - _MARGIN},{_BASE}"

    def sentence(distribution: Distribution) -> str:
        low, mid, high = (format(q, outcome_format) for q in distribution.quantile([0.1, 0.5, 0.9]))
        words = f"{outcome}: median {mid}, 80% interval {low} to {high}."
        for limit in marked:
            words += f" Chance below {limit:{outcome_format}}: {chance(distribution.cdf(limit))}."
        return words

    frames = [
        (format(value, value_format), sentence(d), outline(d))
        for value, d in zip(values, distributions, strict=True)
    ]
    first = len(frames) // 2 if start is None else int(np.abs(np.subtract(values, start)).argmin())
    shown, words, curve = frames[first]
    shapes = [f'<polygon class="sc-curve" points="{curve}" fill="{BLUE}66" stroke="{BLUE}"/>']
    if reference:
        shapes.append(
            f'<polyline points="{outline(reference)}" fill="none" stroke="{GREY}" '
            'stroke-width="2" stroke-dasharray="6 4"/>'
            + _text(_WIDTH - _MARGIN, 40, f"dashed: {reference_label}", GREY, "end")
        )
    for limit in marked:
        shapes.append(f'<path d="M{x(limit):.0f} 22V{_BASE}" stroke="{RED}" stroke-width="2"/>')
        shapes.append(_text(max(x(limit), 40), 16, "threshold", RED))
    shapes += [_axis(grid, x, outcome_format), _text(_WIDTH / 2, _BASE + 44, outcome)]
    return Html(
        f'<div class="sc-slider" data-frames="{escape(json.dumps(frames))}">'
        f'<label>{escape(label)}: <strong class="sc-value">{escape(shown)}</strong>'
        f'<input type="range" min="0" max="{len(frames) - 1}" value="{first}" autocomplete="off" '
        f'style="display:block;width:100%" oninput="{escape(_SWITCH)}"></label>'
        f'<svg viewBox="0 0 {_WIDTH} {_BASE + 54}" role="img" style="background:white;width:100%" '
        f'aria-label="Forecast distribution of {escape(outcome)}">{"".join(shapes)}</svg>'
        f"<output>{escape(words)}</output></div>"
    )


def _text(x: float, y: float, words: str, colour: str = BLACK, anchor: str = "middle") -> str:
    place = f'x="{x:.0f}" y="{y}" text-anchor="{anchor}"'
    return f'<text {place} font-size="17" fill="{colour}">{escape(words)}</text>'


def _axis(grid: np.ndarray, x: Callable[[float], float], spec: str) -> str:
    """The line and ticks below the curves. `x` gives an outcome's position across the chart."""
    parts = [f'<path d="M{_MARGIN} {_BASE}H{_WIDTH - _MARGIN}" stroke="{BLACK}"/>']
    for tick in MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(grid[0], grid[-1]):
        if grid[0] <= tick <= grid[-1]:
            parts.append(f'<path d="M{x(tick):.0f} {_BASE}v5" stroke="{BLACK}"/>')
            parts.append(_text(x(tick), _BASE + 21, format(tick, spec)))
    return "".join(parts)
