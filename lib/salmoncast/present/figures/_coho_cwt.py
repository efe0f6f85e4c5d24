"""The coho tag chapter's map, and the pictures that build up its method."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from salmoncast.core.decision import DEFAULT_COSTS
from salmoncast.present import _maps, style
from salmoncast.present._axes import log_axis, shared_legend
from salmoncast.present._maps import Place

_PLACES = [
    Place("Toboggan\nCreek", 54.90, -127.26, nudge=(0, -7)),
    Place("Babine", 55.32, -126.62, nudge=(0, 7)),
    Place("Lachmach", 54.29, -129.97, nudge=(-10, -16)),
    Place("Tree Point", 54.80, -130.93, nudge=(0, 7), colour=style.BLUE),
    Place("Boundary\ntroll", 54.80, -133.20, nudge=(-6, 0), colour=style.BLUE),
    Place("Area 1", 54.25, -132.60, nudge=(6, 4), colour=style.BLUE),
    Place("Area 2", 53.20, -132.85, nudge=(-6, 0), colour=style.BLUE),
    Place("Skeena River", 54.39, -128.95, "water", (18, -16)),
    Place("Haida Gwaii", 53.30, -132.10, "area", (22, -14)),
    Place("SOUTHEAST\nALASKA", 56.05, -132.6, "area"),
    Place("BRITISH\nCOLUMBIA", 56.4, -127.3, "area"),
]


def places() -> Figure:
    """The stocks and the fisheries."""
    key = {"Tagged stock": style.RED, "Fishery": style.BLUE}
    return _maps.draw((-135.6, -125.5, 52.5, 56.9), _PLACES, key=key, locator="lower right")


def wrong_decisions(forecasts: pd.DataFrame, threshold: float) -> Figure:
    """A strip for each model: one week's forecasts and outcomes by year, and its wrong decisions.

    The strips share one pair of axes, which draws many times faster than a panel for each.
    """
    place, models = pd.factorize(forecasts["model"])
    rows, first, last = (len(models) + 1) // 2, forecasts["year"].min(), forecasts["year"].max()
    left, bottom = (last - first + 3) * (place // rows), -(place % rows)
    logs = np.log(forecasts[["point", "observed"]])
    heights = 0.6 * (logs - logs.min(axis=None)) / np.ptp(logs.to_numpy())
    points = heights.add(bottom, axis=0).assign(x=forecasts["year"].to_numpy(int) + left)
    figure, ax = style.subplots(height=1 + 0.55 * rows)
    for at, own in points.groupby(place):
        ax.plot(own["x"], own["observed"], ".-", c=style.OBSERVED, lw=1, ms=3, label="Postseason")
        ax.plot(own["x"], own["point"], "--", c=style.REPORT, lw=1.5, label="Our repair")
        ax.text(first + left[place == at][0], 0.66 - at % rows, models[at], size=9.5)
    closed = DEFAULT_COSTS.warns(forecasts["p_below"])
    low = forecasts["observed"] < threshold
    for label, marker, colour, wrong in (
        ("Type I error", "x", style.BLUE, closed & ~low),
        ("Type II error", "v", style.RED, low & ~closed),
    ):
        marked = points[wrong]
        ax.plot(marked["x"], marked["point"], marker, c=colour, mew=1.5, label=label)
    for row in range(rows):
        ax.axhline(0.94 - row, c=style.GREY, lw=0.5)
    ticks = [(year + shift, year) for shift in set(left) for year in range(first, last + 1, 4)]
    ax.set_xticks(*zip(*ticks, strict=True))
    ax.set(xlabel="Return year", yticks=[], ylim=(0.9 - rows, 1))
    ax.set_ylabel("Marine survival (the same log scale in each strip)")
    ax.tick_params(top=True, labeltop=True)
    return shared_legend(figure, ax, columns=2)


def tags_so_far(table: pd.DataFrame, threshold: float) -> Figure:
    """Each year's running total of tags, with the critically low years picked out."""
    import seaborn as sns

    low, other = f"Survival of {threshold:.0%} or less", "Higher survival"
    rows = table.assign(
        rate=1000 * table.groupby("year")["tags"].cumsum() / table["released"],
        kind=np.where(table["survival"] <= threshold, low, other),
    ).sort_values("survival", ascending=False, kind="stable")
    figure, axes = style.subplots(height=3.3)
    lines = {"hue": "kind", "style": "kind", "units": "year", "estimator": None}
    colours = {low: style.THRESHOLD, other: style.GREY}
    sns.lineplot(rows, x="week", y="rate", palette=colours, ax=axes, **lines)
    axes.set(xlabel="Statistical week", ylabel="Tags so far, per 1,000 released")
    return shared_legend(figure, axes)


def updating(survival: np.ndarray, losses: Mapping[str, np.ndarray], observed: float) -> Figure:
    """A panel for each negative log density, on one log axis of survival."""
    figure, panels = style.subplots(len(losses), height=4.4, sharex=True)
    colours = (style.HISTORICAL, style.GREEN, style.REPORT)
    for ax, (title, loss), colour in zip(panels, losses.items(), colours, strict=True):
        ax.fill_between(100 * survival, np.exp(loss.min() - loss), color=colour, alpha=0.7)
        ax.axvline(100 * observed, color=style.OBSERVED, label="Postseason survival")
        ax.set(title=title, yticks=[], ylim=(0, 1.05), xlim=(0.2, 20))
    log_axis(panels[-1], "x")
    panels[-1].set_xlabel("Marine survival (%)")
    return shared_legend(figure, panels[0])


def index_fit(result: Any, label: str) -> Figure:
    """A statsmodels fit of ln index on ln survival, and its residuals by year."""
    figure, (line, residuals) = style.subplots(1, 2, 3.0)
    survival = 100 * np.exp(result.model.exog[:, 1])
    line.plot(survival, np.exp(result.model.endog), "o", color=style.OBSERVED)
    line.plot(survival, np.exp(result.fittedvalues), color=style.REPORT)
    line.set(xlabel="Marine survival (%)", ylabel=label)
    log_axis(line, "x", (1, 3))
    log_axis(line)
    residuals.axhline(0, color=style.REPORT)
    residuals.plot(result.resid, "o", color=style.OBSERVED)
    residuals.set(xlabel="Return year", ylabel="Residual (log scale)")
    style.whole_numbers(residuals.xaxis, 3)
    return figure
