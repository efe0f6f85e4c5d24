"""How many of each report's numbers reproduce."""

import pandas as pd
from matplotlib.figure import Figure

from salmoncast.present import style
from salmoncast.present._axes import legend_above

_LOOKS = {
    "matches": (style.BLUE, "white", "Match"),
    "demonstrated": (style.SKY, style.BLACK, "Differ: cause shown"),
    "unknown": (style.ORANGE, style.BLACK, "Differ: cause unknown"),
    "no-data": ("#D0D0D0", style.BLACK, "No data"),
}


def shares(counts: pd.DataFrame) -> Figure:
    """A bar for each row of `counts`, split by kind and labelled with the counts that fit."""
    figure, axes = style.subplots(height=3.5)
    percent = 100 * counts.div(counts.sum(axis=1), axis=0)
    starts, names = percent.cumsum(axis=1) - percent, counts.index.str.replace(" ", "\n", n=1)
    for kind, (colour, ink, label) in _LOOKS.items():
        bars = axes.barh(names, percent[kind], 0.7, starts[kind], color=colour, label=label)
        labels = counts[kind].map(str).where(percent[kind] > 6.5, "")
        axes.bar_label(bars, labels, label_type="center", color=ink)
    axes.set(xlabel="Share of the numbers compared (%)")
    axes.set(xlim=(0, 100), ylim=(len(names) - 0.5, -0.5))
    axes.grid(False)
    return legend_above(figure, 2)
