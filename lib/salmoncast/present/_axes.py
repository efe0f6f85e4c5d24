"""The legends, axes and grids of panels that many figures share."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, NullLocator

from salmoncast.present import style

PLAIN = "{x:,.10g}"  # a tick's number in full, such as 20,000


def panel_grid(count: int, columns: int, row_height: float, margin: float, **shared: Any) -> Any:
    """A figure and a flat array of at least `count` panels. Heights are in inches."""
    rows = math.ceil(count / columns)
    height = margin + row_height * rows
    figure, panels = style.subplots(rows, columns, height, squeeze=False, **shared)
    return figure, panels.ravel()


def label_panels(figure: Figure, xlabel: str, ylabel: str) -> Figure:
    """One label below all the panels, and one to their left."""
    figure.supxlabel(xlabel)
    figure.supylabel(ylabel)
    return figure


def legend_above(figure: Figure, columns: int = 3) -> Figure:
    """One legend for all the panels, above them."""
    return _shared_legend(figure, "outside upper center", columns)


def legend_below(figure: Figure, columns: int = 3) -> Figure:
    """One legend for all the panels, below them."""
    return _shared_legend(figure, "outside lower center", columns)


def _shared_legend(figure: Figure, place: Any, columns: int) -> Figure:
    """Each label once. A line drawn with `data=` is labelled with its column, so it is listed."""
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
        axes.legend_ = None  # seaborn adds its own
    figure.legend(entries.values(), entries.keys(), loc=place, ncols=columns)
    return figure


def log_axis(
    axis: Any,
    steps: Sequence[float] = (1, 2, 5),
    formatter: str | Callable[[float, Any], str] = PLAIN,
    minor_ticks: bool = False,
) -> None:
    """A log scale on `axes.xaxis` or `axes.yaxis`, numbered at these steps of each power of ten."""
    axis.axes.set(**{f"{axis.axis_name}scale": "log"})
    axis.set_major_locator(LogLocator(subs=steps))
    axis.set(major_formatter=formatter, minor_formatter=NullFormatter())
    if not minor_ticks:
        axis.set_minor_locator(NullLocator())


def heatmap(values: pd.DataFrame, height: float, xlabel: str, ylabel: str, **look: Any) -> Any:
    """A figure and axes with each value written in a coloured cell. `look` goes to seaborn."""
    import seaborn as sns

    figure, axes = style.subplots(height=height)
    sns.heatmap(values, annot=True, fmt=".2f", cbar=False, ax=axes, **look)
    axes.set(xlabel=xlabel, ylabel=ylabel)
    axes.grid(False)
    return figure, axes
