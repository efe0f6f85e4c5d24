"""Past forecasts, with a small panel for each model."""

import math
from collections.abc import Iterator
from typing import Any

import pandas as pd
from matplotlib import ticker
from matplotlib.figure import Figure

from salmoncast.present import style
from salmoncast.present._bulletin.units import Units
from salmoncast.present.figures._outlook import _WIDE, _label, _tick

_ACROSS = 4
_DOTS: dict[str, Any] = {"color": style.RECOMMENDED, "ms": 3.5, "alpha": 0.7}


def _grid(models: list[str], x: str, y: str) -> tuple[Figure, Iterator[tuple[str, Any]]]:
    """Panels that share both axes, each under its model's name."""
    across = max(min(len(models), _ACROSS), 3)
    down = math.ceil(len(models) / across)
    figure, grid = style.subplots(down, across, sharex=True, sharey=True, squeeze=False)
    figure.set_size_inches(_WIDE, 0.5 + 2.0 * down)
    figure.supxlabel(x)
    figure.supylabel(y)
    for at, axes in enumerate(grid.flat):
        if at < len(models):
            axes.set_title(_label(models[at], f"Model {at + 1}", capital=False), wrap=True)
            axes.tick_params(labelbottom=at + across >= len(models))
        else:
            axes.set_visible(False)
    return figure, zip(models, grid.flat, strict=False)


def against_outcomes(rows: pd.DataFrame, models: list[str], units: Units) -> Figure:
    """Forecasts against outcomes, on log scales unless an outcome is zero."""
    values = rows[["observed", "point"]]
    low, high = values.min(axis=None), values.max(axis=None)
    logs = low > 0 and high > 10 * low
    scale = " (log scale)" if logs else ""
    figure, panels = _grid(models, f"Outcome{scale}", f"Forecast{scale}")
    for model, axes in panels:
        own = rows[rows["model"] == model]
        axes.plot([low, high], [low, high], color=style.GREY, lw=1)
        axes.plot(own["observed"], own["point"], "o", **_DOTS)
        if logs:
            axes.set(xscale="log", yscale="log")
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(ticker.LogLocator(numticks=4) if logs else ticker.MaxNLocator(3))
            axis.set_minor_locator(ticker.NullLocator())
            axis.set_major_formatter(lambda value, _: _tick(value, units))
    return figure


def residuals(rows: pd.DataFrame, models: list[str]) -> Figure:
    """The column `residual`, by year."""
    figure, panels = _grid(models, "Year", "ln(outcome / median)")
    for model, axes in panels:
        own = rows[rows["model"] == model]
        axes.axhline(0, color=style.GREY, lw=1)
        axes.plot(own["year"].astype(int), own["residual"], "o", **_DOTS)
        style.whole_numbers(axes.xaxis, 3)
    return figure
