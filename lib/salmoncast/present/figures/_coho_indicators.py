"""The coho indicators' map, how two of them are prepared, and their correlations."""

import pandas as pd
from matplotlib.figure import Figure

from salmoncast.present import _maps, style
from salmoncast.present._maps import Place
from salmoncast.present.figures.coho_indicators import _INDICATORS, _legend, _outcome_axis, _trigger

_PLACES = [
    Place("Boundary\ntroll", 54.78, -132.75, nudge=(0, -16)),
    Place("Tree Point", 54.80, -130.94, nudge=(0, 16)),
    Place("Test fishery", 54.20, -129.95, nudge=(-18, -26)),
    Place("Lachmach", 54.30, -129.97, nudge=(3, 20), colour=style.BLUE),
    Place("Toboggan", 54.88, -127.26, nudge=(0, -8), colour=style.BLUE),
    Place("Babine", 55.32, -126.62, nudge=(0, 8), colour=style.BLUE),
    Place("Kitimat", 54.05, -128.65, colour=style.GREY),
    Place("Area 4U\n(upper Skeena)", 56.1, -127.6, "area"),
    Place("Area 6", 53.35, -128.9, "area"),
    Place("ALASKA", 55.9, -131.6, "area"),
    Place("BRITISH\nCOLUMBIA", 53.4, -126.6, "area"),
    Place("Skeena", 55.08, -128.5, "water"),
]


def stocks_map() -> Figure:
    """Where the indicators are measured, and where the fish are bound."""
    key = {"Indicator fishery": style.RED, "Tagged stock": style.BLUE}
    return _maps.draw(
        (-133.8, -125.6, 52.6, 56.6), _PLACES, locator="lower left", scale="lower right", key=key
    )


def filled_weeks(reported: pd.DataFrame, filled: pd.DataFrame) -> Figure:
    """Troll CPUE by year, with a line for each week. An estimated value is a hollow point."""
    figure, axes = style.subplots()
    for week, colour, marker in zip(filled, style.PALETTE, "os^", strict=False):
        axes.plot(filled[week], marker=marker, lw=0.8, ms=6, color=colour, mfc="white")
        axes.plot(reported[week], marker, ms=6, color=colour, label=f"week {week}")
    axes.plot([], "o", color=style.GREY, mfc="white", label="estimated")
    axes.set(xlabel="Return year", ylabel=_INDICATORS["troll"], ylim=(0, None))
    style.whole_numbers(axes.xaxis)
    _legend(figure, axes, 4)
    return figure


def tag_curves(logits: pd.DataFrame, marked_years: dict[int, str]) -> Figure:
    """The logit proportion of tags caught: a line for each year (column) over the weeks (rows)."""
    figure, axes = style.subplots()
    axes.plot(logits, color=style.GREY, lw=0.8, alpha=0.6)
    for year, words in marked_years.items():
        axes.plot(logits[year], "o-", label=f"{year}, {words}")
    axes.set(xlabel="Statistical week", ylabel="Logit proportion of tags caught")
    _legend(figure, axes, 2)
    return figure


def correlations(r: pd.DataFrame) -> Figure:
    """Outcomes (rows) against indicators (columns)."""
    import seaborn as sns

    figure, axes = style.subplots(height=2.9)
    sns.heatmap(r, vmin=0, vmax=1, cmap="cividis", annot=True, fmt=".2f", cbar=False, ax=axes)
    axes.set(xlabel="Indicator", ylabel="Outcome")
    axes.tick_params(rotation=0, length=0)
    axes.grid(False)
    return figure


def one_forecast(past: pd.DataFrame, band: pd.DataFrame, value: float, trigger: float) -> Figure:
    """Past survivals on the troll CPUE, their line, and its interval at this season's `value`.

    `band` is indexed by the indicator, and holds the 10, 50 and 90% points.
    """
    figure, axes = style.subplots()
    low, middle, high = (band[name] for name in band)
    axes.plot("indicator", "outcome", "o", data=past, color=style.OBSERVED, label="past years")
    axes.plot(middle, color=style.REPORT, label="line and 80% interval")
    axes.fill_between(band.index, low, high, color=style.REPORT, alpha=0.25, lw=0)
    axes.vlines(value, low[value], high[value], style.RECOMMENDED, lw=4, label="this season")
    _trigger(axes, trigger)
    _outcome_axis(axes, percent=True)
    axes.set(xlabel=_INDICATORS["troll"], ylabel="Marine survival")
    _legend(figure, axes, 2)
    return figure
