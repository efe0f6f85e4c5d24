"""Figures for the coho indicators chapter."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from salmoncast.present import _maps, style
from salmoncast.present._axes import heatmap, label_panels, legend_above, log_axis, panel_grid
from salmoncast.present._maps import Place

__all__ = ["indicators", "lines", "outcomes", "skill", "through_the_season", "warnings_ahead"]

_INDICATORS = {
    "test fishery": "Skeena test-fishery index",
    "troll": "Troll CPUE (coho per boat-day)",
    "Tree Point": "Tree Point CPUE (coho per boat-day)",
    "tags": "Share of Toboggan tags caught",
}
_MODELS = {"regression": (style.REPORT, "s"), "recommended": (style.RECOMMENDED, "o")}
_BAND = {"color": style.REPORT, "alpha": 0.25, "lw": 0}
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


def _percent(proportion: float, _: Any) -> str:
    return f"{100 * proportion:g}%"


def _trigger(axes: Any, threshold: float) -> None:
    axes.axhline(threshold, color=style.THRESHOLD, ls=":", label="trigger")


def _fitted_line(axes: Any, x: pd.Series, rows: pd.DataFrame) -> None:
    axes.fill_between(x, rows["10%"], rows["90%"], label="80% interval", **_BAND)
    axes.plot(x, rows["50%"], color=style.REPORT, label="fitted median")


def warnings_ahead(rows: pd.DataFrame, threshold: float) -> Figure:
    """One model's survival forecasts by year, against what happened and the trigger."""
    figure, axes = style.subplots()
    years = rows["year"].astype(int)
    axes.vlines(years, rows["q10"], rows["q90"], style.REPORT, lw=1.5, label="80% interval")
    axes.vlines(years, rows["q25"], rows["q75"], style.REPORT, lw=9, label="50% interval")
    axes.plot(years, rows["observed"], "D", color=style.OBSERVED, label="observed")
    _trigger(axes, threshold)
    log_axis(axes.yaxis, formatter=_percent)
    axes.set(xlabel="Return year", ylabel="Marine survival")
    return legend_above(figure, 2)


def outcomes(survivals: pd.DataFrame, sizes: pd.DataFrame) -> Figure:
    """Survivals and stock sizes by year, one column for each series."""
    import seaborn as sns

    figure, (top, bottom) = style.subplots(2, height=4.8, sharex=True)
    for axes, table in ((top, survivals), (bottom, sizes)):
        sns.lineplot(table, markers=True, dashes=False, lw=1, errorbar=None, ax=axes)
        axes.legend(loc="lower left")
    log_axis(top.yaxis, formatter=_percent)
    log_axis(bottom.yaxis)
    top.set(ylabel="Marine survival")
    bottom.set(xlabel="Return year", ylabel="Coho per average stream")
    return figure


def indicators(table: pd.DataFrame, marked_year: int) -> Figure:
    """Each indicator by year: Holtby's Figures 1, 3 and 6, and the tags."""
    figure, panels = panel_grid(len(table.columns), 1, 1.2, 1.2, sharex=True)
    for axes, (name, values) in zip(panels, table.items(), strict=True):
        axes.plot(values, "o-", ms=3.5, lw=1, color=style.OBSERVED)
        axes.plot(marked_year, values[marked_year], "o", ms=10, mfc="none", mec=style.RED, mew=2)
        axes.set(title=_INDICATORS[name], ylim=(-0.08 * values.max(), None))
    axes.set(xlabel="Return year")
    style.whole_numbers(axes.xaxis)
    return figure


def lines(fits: Mapping[tuple[str, str], pd.DataFrame]) -> Figure:
    """Fitted lines, two to a row, keyed by outcome and indicator: Holtby's Figures 2, 4 and 5."""
    columns = min(len(fits), 2)
    figure, panels = panel_grid(len(fits), columns, 2.5, 0.8)
    for axes, ((outcome, indicator), rows) in zip(panels, fits.items(), strict=True):
        rows = rows.sort_values("indicator")
        x, survival = rows["indicator"], rows["observed"].max() < 1
        _fitted_line(axes, x, rows)
        axes.plot(x, rows["observed"], "o", ms=3.5, color=style.OBSERVED, label="observed")
        log_axis(axes.yaxis)
        if survival:
            axes.yaxis.set_major_formatter(_percent)
        if indicator == "test fishery":
            log_axis(axes.xaxis)
        axes.set_title(f"{outcome} {'survival' if survival else 'stock size (fish)'}")
        name = _INDICATORS[indicator]
        axes.set_xlabel(name.split(" (")[0] if columns > 1 else name)
    return legend_above(figure)


def through_the_season(rows: pd.DataFrame, threshold: float) -> Figure:
    """Fitted survival by week, a panel for each year: Holtby's Figures 7 to 11."""
    years = rows.groupby("year")
    figure, panels = panel_grid(len(years), 3, 1.3, 1, sharex=True, sharey=True)
    for axes, (year, weeks) in zip(panels, years, strict=False):
        _fitted_line(axes, weeks["week"], weeks)
        axes.axhline(weeks["observed"].iloc[0], color=style.OBSERVED, ls="--", label="observed")
        _trigger(axes, threshold)
        axes.set_title(str(year), y=1)
    log_axis(axes.yaxis, (1, 3), _percent)
    style.whole_numbers(axes.xaxis, 4)
    label_panels(figure, "Statistical week", "Marine survival")
    return legend_above(figure, 2)


def skill(crps: pd.DataFrame) -> Figure:
    """Each pair's CRPS as a share of the historical baseline's."""
    figure, axes = style.subplots(height=6)
    names = [name.split(",")[0] for name in crps.index]
    for model, (colour, marker) in _MODELS.items():
        axes.plot(crps[model] / crps["historical"], names, marker, color=colour, label=model)
    axes.axvline(1, color=style.HISTORICAL, label="historical")
    axes.set(xlabel="CRPS ÷ that of historical", ylim=(len(names) - 0.4, -0.6))
    return legend_above(figure)


def stocks_map() -> Figure:
    """Where the indicators are measured, and where the fish are bound."""
    key = {"Indicator fishery": style.RED, "Tagged stock": style.BLUE}
    extent = (-133.8, -125.6, 52.6, 56.6)
    return _maps.draw(extent, _PLACES, locator="lower left", scale="lower right", key=key)


def filled_weeks(reported: pd.DataFrame, filled: pd.DataFrame) -> Figure:
    """Troll CPUE by year, with a line for each week. An estimated value is a hollow point."""
    figure, axes = style.subplots()
    for week, colour, marker in zip(filled, style.PALETTE, "os^", strict=False):
        axes.plot(filled[week], marker=marker, lw=0.8, ms=6, color=colour, mfc="white")
        axes.plot(reported[week], marker, ms=6, color=colour, label=f"week {week}")
    axes.plot([], "o", color=style.GREY, mfc="white", label="estimated")
    axes.set(xlabel="Return year", ylabel=_INDICATORS["troll"], ylim=(0, None))
    style.whole_numbers(axes.xaxis)
    return legend_above(figure, 4)


def tag_curves(logits: pd.DataFrame, marked_years: dict[int, str]) -> Figure:
    """The logit proportion of tags caught: a line for each year (column) over the weeks (rows)."""
    figure, axes = style.subplots()
    axes.plot(logits, color=style.GREY, lw=0.8, alpha=0.6)
    for year, words in marked_years.items():
        axes.plot(logits[year], "o-", label=f"{year}, {words}")
    axes.set(xlabel="Statistical week", ylabel="Logit proportion of tags caught")
    return legend_above(figure, 2)


def correlations(r: pd.DataFrame) -> Figure:
    """Outcomes (rows) against indicators (columns)."""
    figure, axes = heatmap(r, 2.9, "Indicator", "Outcome", vmin=0, vmax=1, cmap="cividis")
    axes.tick_params(rotation=0, length=0)
    return figure


def one_forecast(past: pd.DataFrame, band: pd.DataFrame, value: float, trigger: float) -> Figure:
    """Past survivals on the troll CPUE, their line, and its interval at this season's `value`.

    `band` is indexed by the indicator, and holds the 10, 50 and 90% points.
    """
    figure, axes = style.subplots()
    low, middle, high = (band[name] for name in band)
    axes.plot("indicator", "outcome", "o", data=past, color=style.OBSERVED, label="past years")
    axes.plot(middle, color=style.REPORT, label="line and 80% interval")
    axes.fill_between(band.index, low, high, **_BAND)
    axes.vlines(value, low[value], high[value], style.RECOMMENDED, lw=4, label="this season")
    _trigger(axes, trigger)
    log_axis(axes.yaxis, formatter=_percent)
    axes.set(xlabel=_INDICATORS["troll"], ylabel="Marine survival")
    return legend_above(figure, 2)
