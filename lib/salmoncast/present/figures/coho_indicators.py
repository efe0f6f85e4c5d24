"""Figures for the coho indicators chapter."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from salmoncast.present import style
from salmoncast.present._axes import log_axis

_INDICATORS = {
    "test fishery": "Skeena test-fishery index",
    "troll": "Troll CPUE (coho per boat-day)",
    "Tree Point": "Tree Point CPUE (coho per boat-day)",
    "tags": "Share of Toboggan tags caught",
}
_MODELS = {"regression": (style.REPORT, "s"), "recommended": (style.RECOMMENDED, "o")}


def _outcome_axis(axes: Any, which: str = "y", percent: bool = False, dense: bool = True) -> None:
    log_axis(axes, which, (1, 2, 5) if dense else (1, 3))
    if percent:
        getattr(axes, f"{which}axis").set_major_formatter(lambda value, _: f"{100 * value:g}%")


def _trigger(axes: Any, threshold: float) -> None:
    axes.axhline(threshold, color=style.THRESHOLD, ls=":", label="trigger")


def _legend(figure: Figure, axes: Any, columns: int = 3) -> None:
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=columns)


def warnings_ahead(rows: pd.DataFrame, threshold: float) -> Figure:
    """One model's survival forecasts by year, against what happened and the trigger."""
    figure, axes = style.subplots()
    years = rows["year"].astype(int)
    axes.vlines(years, rows["q10"], rows["q90"], style.REPORT, lw=1.5, label="80% interval")
    axes.vlines(years, rows["q25"], rows["q75"], style.REPORT, lw=9, label="50% interval")
    axes.plot(years, rows["observed"], "D", color=style.OBSERVED, label="observed")
    _trigger(axes, threshold)
    _outcome_axis(axes, percent=True)
    axes.set(xlabel="Return year", ylabel="Marine survival")
    _legend(figure, axes, 2)
    return figure


def outcomes(survivals: pd.DataFrame, sizes: pd.DataFrame) -> Figure:
    """Survivals and stock sizes by year, one column for each series."""
    import seaborn as sns

    figure, (top, bottom) = style.subplots(2, height=4.8, sharex=True)
    for axes, table in ((top, survivals), (bottom, sizes)):
        sns.lineplot(table, markers=True, dashes=False, lw=1, errorbar=None, ax=axes)
        _outcome_axis(axes, percent=axes is top)
        axes.legend(loc="lower left")
    top.set(ylabel="Marine survival")
    bottom.set(xlabel="Return year", ylabel="Coho per average stream")
    return figure


def indicators(table: pd.DataFrame, marked_year: int) -> Figure:
    """Each indicator by year: Holtby's Figures 1, 3 and 6, and the tags."""
    count = len(table.columns)
    figure, panels = style.subplots(count, height=1.2 * (count + 1), sharex=True, squeeze=False)
    for axes, (name, values) in zip(panels.flat, table.items(), strict=True):
        axes.plot(values, "o-", ms=3.5, lw=1, color=style.OBSERVED)
        axes.plot(marked_year, values[marked_year], "o", ms=10, mfc="none", mec=style.RED, mew=2)
        axes.set(title=_INDICATORS[name], ylim=(-0.08 * values.max(), None))
    axes.set(xlabel="Return year")
    style.whole_numbers(axes.xaxis)
    return figure


def lines(fits: Mapping[tuple[str, str], pd.DataFrame]) -> Figure:
    """Fitted lines, two to a row, keyed by outcome and indicator: Holtby's Figures 2, 4 and 5."""
    down, across = -(-len(fits) // 2), min(len(fits), 2)
    figure, panels = style.subplots(down, across, height=0.8 + 2.5 * down, squeeze=False)
    for axes, ((outcome, indicator), rows) in zip(panels.flat, fits.items(), strict=True):
        rows = rows.sort_values("indicator")
        x, survival = rows["indicator"], rows["observed"].max() < 1
        band = {"color": style.REPORT, "alpha": 0.25, "lw": 0}
        axes.fill_between(x, rows["10%"], rows["90%"], **band, label="80% interval")
        axes.plot(x, rows["50%"], color=style.REPORT, label="fitted median")
        axes.plot(x, rows["observed"], "o", ms=3.5, color=style.OBSERVED, label="observed")
        _outcome_axis(axes, percent=survival)
        if indicator == "test fishery":
            _outcome_axis(axes, "x")
        axes.set_title(f"{outcome} {'survival' if survival else 'stock size (fish)'}")
        name = _INDICATORS[indicator]
        axes.set_xlabel(name.split(" (")[0] if across > 1 else name)
    _legend(figure, panels[0, 0])
    return figure


def through_the_season(rows: pd.DataFrame, threshold: float) -> Figure:
    """Fitted survival by week, a panel for each year: Holtby's Figures 7 to 11."""
    years = rows.groupby("year")
    down = -(-len(years) // 3)
    figure, panels = style.subplots(down, 3, height=1 + 1.3 * down, sharex=True, sharey=True)
    for axes, (year, one) in zip(panels.flat, years, strict=False):
        band = {"color": style.REPORT, "alpha": 0.25, "lw": 0}
        axes.fill_between(one["week"], one["10%"], one["90%"], **band, label="80% interval")
        axes.plot(one["week"], one["50%"], color=style.REPORT, label="fitted median")
        axes.axhline(one["observed"].iloc[0], color=style.OBSERVED, ls="--", label="observed")
        _trigger(axes, threshold)
        axes.set_title(str(year), y=1)
    _outcome_axis(axes, percent=True, dense=False)
    axes.minorticks_off()
    style.whole_numbers(axes.xaxis, 4)
    figure.supxlabel("Statistical week")
    figure.supylabel("Marine survival")
    _legend(figure, axes, 2)
    return figure


def skill(crps: pd.DataFrame) -> Figure:
    """Each pair's CRPS as a share of the historical baseline's."""
    figure, axes = style.subplots(height=6)
    names = [name.split(",")[0] for name in crps.index]
    for model, (colour, marker) in _MODELS.items():
        axes.plot(crps[model] / crps["historical"], names, marker, color=colour, label=model)
    axes.axvline(1, color=style.HISTORICAL, label="historical")
    axes.set(xlabel="CRPS ÷ that of historical", ylim=(len(names) - 0.4, -0.6))
    _legend(figure, axes)
    return figure
