"""Figures for a run that is counted day by day."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib import dates as mdates
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from salmoncast.present import _maps, style
from salmoncast.present._axes import heatmap, legend_below, log_axis
from salmoncast.present._maps import Place

_PLACES = (
    Place("Togiak", 59.0, -160.4, nudge=(2, 50)),
    Place("Nushagak", 58.8, -158.6, nudge=(8, 36)),
    Place("Naknek-Kvichak", 58.75, -157.1, nudge=(12, 20)),
    Place("Egegik", 58.2, -157.5, nudge=(16, -24)),
    Place("Ugashik", 57.55, -157.7, nudge=(10, -36)),
    Place("Bristol Bay", 57.3, -162.0, "water", (-8, -52)),
    Place("Situk", 59.45, -139.55, nudge=(-8, -16)),
    Place("Chilkat", 59.35, -135.9, nudge=(14, 26)),
    Place("Chilkoot", 59.33, -135.55, nudge=(22, 10)),
    Place("Stikine River", 56.7, -132.1, "water", (24, 4)),
    Place("Bonneville Dam,\nColumbia River", 45.64, -121.94, nudge=(-38, 4)),
    Place("Pacific Ocean", 50.0, -146.0, "water"),
)
_COLOURS = {
    "recommended": style.RECOMMENDED,
    "weighted": style.PURPLE,
    "expansion": style.REPORT,
    "historical": style.HISTORICAL,
}
_SHARE = "Share of a usual run passed (%)"


def places() -> Figure:
    """Where the 11 runs are counted."""
    return _maps.draw((-166, -119, 44, 65), _PLACES, locator=None)


def _dates(month_days: Any) -> pd.DatetimeIndex:
    return pd.to_datetime([f"2000-{day}" for day in month_days])


def _thousands(fish: float, _: Any) -> str:
    return f"{fish / 1000:,g}"


def _fish_by_date(axes: Any) -> None:
    """Tick the months along the foot, and thousands of fish up the side."""
    axes.xaxis.set_major_locator(mdates.MonthLocator())
    axes.xaxis.set_major_formatter(mdates.DateFormatter("1 %b"))
    axes.yaxis.set_major_formatter(_thousands)


def closing_in(rows: pd.DataFrame) -> Figure:
    """One season's forecasts by date, and its total."""
    figure, axes = style.subplots(height=3.9)
    ours = rows[rows["model"] == "recommended"]
    dates, total, top = _dates(ours["through"]), ours["observed"].iloc[0], 1.15 * ours["q90"].max()
    band = {"color": style.RECOMMENDED, "alpha": 0.18, "linewidth": 0}
    axes.plot(dates, ours["median"], color=style.RECOMMENDED, label="Recommended model")
    axes.fill_between(dates, ours["q10"], ours["q90"], label="80% prediction interval", **band)
    for model, label in {"weighted": "Weighted model", "expansion": "Expansion"}.items():
        if len(benchmark := rows[rows["model"] == model]):
            line = {"color": _COLOURS[model], "linewidth": 1.2, "label": label}
            axes.plot(_dates(benchmark["through"]), benchmark["median"], **line)
    axes.axhline(total, color=style.OBSERVED, linestyle="--", linewidth=1.2, label="Final total")
    title = f"{ours['stock'].iloc[0]}, {ours['year'].iloc[0]}"
    axes.set(title=title, xlabel="Date of the forecast")
    axes.set(ylabel="Season's total, thousands of fish", ylim=(0, top))
    _fish_by_date(axes)
    return legend_below(figure, 2)


def look_alikes(so_far: pd.DataFrame, through: str) -> Figure:
    """Running counts, MM-DD by year, with the two alike on that date that ended furthest apart."""
    figure, axes = style.subplots()
    so_far = so_far.loc[: (so_far >= 0.99 * so_far.iloc[-1]).all(axis=1).idxmax()]
    dates = _dates(so_far.index)
    counts, ends = np.log1p(so_far.loc[[through, so_far.index[-1]]].to_numpy())
    apart = (ends[:, None] - ends) * (np.abs(counts[:, None] - counts) < 0.1)
    axes.plot(dates, so_far, color="#CFCFCF", linewidth=0.7)
    pair = np.unravel_index(apart.argmax(), apart.shape)
    for year, colour in zip(so_far.columns[list(pair)], (style.PURPLE, style.GREEN), strict=True):
        axes.plot(dates, so_far[year], color=colour, linewidth=2.2, label=year)
    axes.axvline(_dates([through])[0], color=style.BLACK, linestyle=":", linewidth=1.2)
    axes.set(ylabel="Counted so far, thousands of fish", ylim=(0, None))
    _fish_by_date(axes)
    axes.legend(loc="upper left")
    return figure


def still_to_come(past: pd.DataFrame, share: float, slope: float, intercept: float) -> Figure:
    """Past seasons' `to_come` against `counted`, with expansion's line and a fitted one."""
    figure, axes = style.subplots()
    ends = np.array([past["counted"].min(), past["counted"].max()])
    axes.plot(past["counted"], past["to_come"], "o", color=style.OBSERVED, label="A past season")
    axes.plot(ends, ends * (1 / share - 1), color=style.REPORT, label="Expansion")
    axes.plot(ends, np.exp(intercept) * ends**slope, color=style.GREEN, label="Regression")
    axes.set(xlabel="Counted so far, thousands of fish", ylabel="Still to come, thousands of fish")
    log_axis(axes.xaxis, formatter=_thousands, minor_ticks=True)
    log_axis(axes.yaxis, formatter=_thousands, minor_ticks=True)
    return legend_below(figure)


def errors_by_share(errors: pd.DataFrame) -> Figure:
    """Log error, with a row for each share of a usual run and a column for each model."""
    figure, axes = style.subplots(height=3.2)
    for model in errors:
        axes.plot(errors.index, errors[model], "o-", color=_COLOURS[model], label=model)
    axes.set(xlabel=_SHARE, ylabel="Log error", ylim=(0, None), xticks=errors.index)
    return legend_below(figure, 2)


def ratios_by_run(ratios: pd.DataFrame) -> Figure:
    """A ratio of errors for each run (rows) and share (columns); above 1, ours did worse."""
    colours = {"cmap": "vlag", "norm": LogNorm(1 / 2, 2)}
    figure, axes = heatmap(ratios, 4.6, _SHARE, "", linewidths=1, **colours)
    axes.tick_params(length=0)
    return figure
