"""The map, the rule from index to catch, and the update one step at a time."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from salmoncast.present import _maps, style
from salmoncast.present._axes import legend_above
from salmoncast.present._maps import Place
from salmoncast.present.figures.chinook import _DENSITY, _INDEX

_PLACES = [
    Place("Cape Suckling", 59.99, -143.88, nudge=(0, -9)),
    Place("Southeast Alaska\ntroll fishery", 57.0, -136.2, "water", (-28, -8)),
    Place("Dixon Entrance", 54.45, -132.2, nudge=(-22, -8)),
    Place("ALASKA", 61.6, -145.0, "area"),
    Place("BRITISH\nCOLUMBIA", 54.3, -124.4, "area"),
    Place("Vancouver Island", 49.3, -126.2, nudge=(-8, 0), colour=style.BLUE),
    Place("Columbia River", 46.25, -123.9, nudge=(-8, 0), colour=style.BLUE),
    Place("Oregon coast", 44.6, -124.05, nudge=(-8, -2), colour=style.BLUE),
]
_STEPS = {
    "Prior": (style.GREEN, "--"),
    "Likelihood": (style.PURPLE, ":"),
    "Posterior": (style.REPORT, "-"),
}


def fishery_map() -> Figure:
    """The fishery, and three homes of the fish that it catches."""
    key = {"Ends of the fishery": style.RED, "Some source stocks": style.BLUE}
    return _maps.draw((-147, -120, 43.5, 62), _PLACES, locator=None, key=key)


def catch_rule(limits: pd.DataFrame, marks: pd.DataFrame) -> Figure:
    """Announced limits, and labelled points on their line. Both have `index` and `limit`."""
    figure, axes = style.subplots(height=3.1)
    both = pd.concat([limits, marks]).sort_values("index")
    axes.plot(both["index"], both["limit"] / 1000, "--", color=style.GREY)
    axes.plot(limits["index"], limits["limit"] / 1000, "o", color=style.OBSERVED, label="Announced")
    axes.plot(marks["index"], marks["limit"] / 1000, "D", color=style.REPORT, label="1997, implied")
    for name, (index, limit) in marks[["index", "limit"]].iterrows():
        axes.annotate(str(name), (index, limit / 1000), (9, -7), textcoords="offset points")
    axes.set(xlabel=_INDEX, ylabel="Catch limit\n(thousands of chinook)")
    axes.margins(y=0.1)
    return legend_above(figure)


def steps(index: np.ndarray, curves: Mapping[str, np.ndarray]) -> Figure:
    """Prior, likelihood and posterior as far as given, each of area one. The last is shaded."""
    figure, axes = style.subplots(height=2.5)
    for name, curve in curves.items():
        height, (colour, dashes) = curve / np.trapezoid(curve, index), _STEPS[name]
        axes.plot(index, height, dashes, color=colour, linewidth=2, label=name)
    axes.fill_between(index, height, color=colour, alpha=0.25, linewidth=0)
    axes.set(xlabel=_INDEX, ylabel=_DENSITY, xlim=(0.8, 2.7), ylim=(0, None))
    return legend_above(figure)
