"""The season against its history."""

import pandas as pd
from matplotlib.figure import Figure

from salmoncast.present import style
from salmoncast.present._axes import PLAIN, legend_above


def season_against_history(
    outcomes: pd.Series,
    past: pd.DataFrame,
    season: pd.Series,
    outcome: str,
    threshold: float | None,
) -> Figure:
    """Past `outcomes` by year, one model's `past` forecasts of them, and its forecast row."""
    figure, axes = style.subplots(height=2.9)
    axes.plot(outcomes.index, outcomes, "o", color=style.OBSERVED, ms=4, label="Observed", zorder=3)
    if len(past):
        years = past["year"].astype(int)
        label = "Past forecasts (80%)"
        axes.vlines(years, past["q10"], past["q90"], color=style.SKY, lw=3, alpha=0.6, label=label)
    year = season["year"]
    axes.vlines(year, season["q10"], season["q90"], color=style.RECOMMENDED, lw=4)
    axes.plot(year, season["point"], "D", color=style.RECOMMENDED, ms=8, label=f"{year} (80%)")
    if threshold is not None:
        axes.axhline(threshold, color=style.THRESHOLD, ls="--", label="Threshold")
    name = outcome.removeprefix("the ").replace("$", r"\$")  # a "$" would start an equation
    top = max(axes.dataLim.y1, threshold or 0)
    axes.set(xlabel="Year", ylabel=name[:1].upper() + name[1:], ylim=(0, 1.05 * top))
    axes.yaxis.set_major_formatter(PLAIN)
    style.whole_numbers(axes.xaxis)
    return legend_above(figure, 2)
