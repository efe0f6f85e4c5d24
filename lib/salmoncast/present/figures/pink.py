"""Figures of the pink salmon chapter."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter

from salmoncast.core.distribution import Distribution
from salmoncast.present import _maps, style
from salmoncast.present._axes import heatmap, legend_below, log_axis
from salmoncast.present._maps import Place

__all__ = [
    "by_measure",
    "explained",
    "hindcast",
    "overall_mpe",
    "rank_changes",
    "relative_errors",
    "series",
]

_MILLION = 1e6
_COLOURS = {"recommended": style.RECOMMENDED, "historical": style.HISTORICAL}
_NORTH, _SOUTH = style.GREEN, style.PURPLE
_PLACES = [
    Place("Puget Sound,\nWashington", 47.9, -122.5, nudge=(-24, -8), colour=_SOUTH),
    Place("Fraser River", 49.1, -123.1, nudge=(-34, 0), colour=_SOUTH),
    Place("Areas 6 to 10", 52.3, -128.1, nudge=(-24, -15), colour=_SOUTH),
    Place("Area 2E", 53.0, -131.8, nudge=(-16, 0), colour=_SOUTH),
    Place("Southeast\nAlaska", 57.0, -134.2, nudge=(14, 14), colour=_NORTH),
    Place("Situk River", 59.45, -139.55, nudge=(10, 20), colour=_NORTH),
    Place("Prince William Sound", 60.6, -147.0, nudge=(10, 30), colour=_NORTH),
    Place("Cook Inlet", 59.5, -151.8, nudge=(0, 16), colour=_NORTH),
    Place("Kodiak", 57.5, -153.2, nudge=(6, -8), colour=_NORTH),
    Place("Chignik", 56.3, -158.4, nudge=(10, -15), colour=_NORTH),
    Place("Alaska\nPeninsula", 55.2, -162.3, nudge=(0, -20), colour=_NORTH),
    Place("Nushagak", 58.9, -158.5, nudge=(-5, 5), colour=_NORTH),
    Place("Norton\nSound", 64.3, -162.0, nudge=(7, -3), colour=_NORTH),
    Place("ALASKA", 64.8, -148.5, "area"),
    Place("BRITISH\nCOLUMBIA", 55.0, -123.5, "area"),
    Place("Gulf of\nAlaska", 56.3, -143.5, "water"),
]


def relative_errors(ratios: pd.DataFrame, means: pd.Series) -> Figure:
    """Each stock's MAE over last-cycle's, with a column per model, and the geometric means."""
    figure, axes = style.subplots(height=3.7)
    means = means.sort_values()
    colours = {model: _COLOURS.get(model, style.REPORT) for model in means.index}
    # Seaborn's jitter is random, and two builds must give the same picture.
    sns.stripplot(ratios[means.index], orient="h", jitter=0, palette=colours, alpha=0.4, ax=axes)
    for row, mean in enumerate(means):
        axes.plot(mean, row, "|", color=style.BLACK, ms=15, mew=2.5, zorder=4)
        axes.text(1.01, row, f"{mean:.2f}", va="center", transform=axes.get_yaxis_transform())
    axes.axvline(1, color=style.GREY, linewidth=0.8, zorder=0.8)
    axes.set(xscale="log", xlabel="MAE divided by last-cycle's", ylabel="")
    axes.set_xticks([0.5, 1, 2, 4], ["0.5", "1", "2", "4"])
    axes.xaxis.set_minor_formatter(NullFormatter())
    return figure


def series(table: pd.DataFrame, stocks: Sequence[str]) -> Figure:
    """Recruits by brood year, and against spawners, for each stock's odd and even lines."""
    figure, grid = style.subplots(len(stocks), 2, 1.8 * len(stocks) + 0.6, sharey="row")
    for (by_year, by_spawners), stock in zip(grid, stocks, strict=True):
        rows = table[table["stock"] == stock]
        for odd, line in rows.groupby(rows["brood_year"] % 2):
            look = {"color": (style.PURPLE, style.GREEN)[odd], "marker": "so"[odd], "ms": 3.5}
            recruits = line["recruits"] / _MILLION
            by_year.plot(line["brood_year"], recruits, label=("Even line", "Odd line")[odd], **look)
            by_spawners.plot(line["spawners"] / _MILLION, recruits, linestyle="", **look)
        by_year.set(title=stock, ylim=(0, None))
        by_spawners.set_xlim(0, 1.08 * rows["spawners"].max() / _MILLION)
        by_spawners.locator_params(axis="x", nbins=4)
        style.whole_numbers(by_year.xaxis, 4)
    grid[-1, 0].set_xlabel("Brood year")
    grid[-1, 1].set_xlabel("Spawners (millions)")
    figure.supylabel("Recruits (millions)")
    return legend_below(figure)


def _paired_bars(axes: Any, printed: pd.Series, ours: pd.Series, xlabel: str = "") -> None:
    """For each model, the paper's value beside ours."""
    both = pd.concat({"The paper": printed, "Recomputed": ours}, names=["source", "model"])
    rows, colours = both.reset_index(name="value"), [style.REPORT, style.BLACK]
    sns.barplot(rows, x="value", y="model", hue="source", palette=colours, saturation=1, ax=axes)
    axes.set(xlabel=xlabel, ylabel="")


def overall_mpe(printed: pd.Series, ours: pd.Series) -> Figure:
    """The paper's Figure 1."""
    figure, axes = style.subplots(height=3.4)
    _paired_bars(axes, printed, ours, "Mean percent error (%)")
    return legend_below(figure)


def by_measure(
    printed: pd.DataFrame, ours: pd.DataFrame, measures: Mapping[str, str], label: str
) -> Figure:
    """The paper's Figures 2 to 5, or 6: a value for each model under each of four measures."""
    figure, grid = style.subplots(2, 2, 5.4, sharex=True, sharey=True)
    for axes, (name, title) in zip(grid.flat, measures.items(), strict=True):
        _paired_bars(axes, printed[name], ours[name])
        axes.set_title(title)
        style.whole_numbers(axes.xaxis, 4)
    grid[-1, 0].set_xlabel(label, loc="left")
    return legend_below(figure)


def explained(best: pd.DataFrame) -> Figure:
    """The paper's Figure 7, from rows of number, r_squared and alaskan."""
    figure, axes = style.subplots(height=3.2)
    area = best["alaskan"].map({False: "Washington and BC", True: "Alaska"})
    colours = [style.PURPLE, style.GREEN]
    sns.scatterplot(best, x="number", y="r_squared", hue=area, style=area, palette=colours, ax=axes)
    axes.axhline(best["r_squared"].mean(), color=style.BLACK, linewidth=1, label="Mean")
    axes.set(xlabel="Stock number, from south to north", ylabel="$r^2$", ylim=(-0.03, 1))
    return legend_below(figure)


def rank_changes(losses: pd.DataFrame, labels: Sequence[str]) -> Figure:
    """How the models' order changes from one column of losses to the next."""
    figure, axes = style.subplots(height=4.0)
    ranks, places = losses.rank(method="first"), np.arange(len(labels))
    for (model, path), colour in zip(ranks.iterrows(), style.PALETTE[::-1], strict=True):
        axes.plot(places, path, color=colour, linewidth=2)
        box = {"boxstyle": "round", "facecolor": "white", "edgecolor": colour, "linewidth": 1.5}
        for place, rank, loss in zip(places, path, losses.loc[model], strict=True):
            axes.text(place, rank, f"{loss:.2f}", ha="center", va="center", size=10, bbox=box)
    axes.set_yticks(np.arange(len(ranks)) + 1, ranks.iloc[:, 0].sort_values().index)
    axes.set(ylim=(len(ranks) + 0.5, 0.5), xlim=(-0.3, len(labels) - 0.6))
    axes.set_xticks(places, labels, size=10)
    axes.grid(visible=False)
    return figure


def hindcast(rows: pd.DataFrame) -> Figure:
    """One model's one-year-ahead forecasts of one stock, and what returned."""
    figure, axes = style.subplots(height=3.3)
    years = rows["year"].to_numpy(int)
    low, median, high, observed = (rows[c] / _MILLION for c in ("q10", "median", "q90", "observed"))
    axes.vlines(years, low, high, style.RECOMMENDED, lw=5, alpha=0.35, label="80% interval")
    axes.plot(years, median, "_", color=style.RECOMMENDED, ms=9, mew=2.5, label="Median")
    axes.plot(years, observed, "o", color=style.OBSERVED, ms=4, label="Return")
    axes.set(xlabel="Return year", ylabel="Recruits (millions)")
    log_axis(axes.yaxis, (1, 3), minor_ticks=True)
    style.whole_numbers(axes.xaxis)
    return legend_below(figure)


def stocks_map() -> Figure:
    """Where the groups of stocks enter the sea, by the paper's two regions."""
    key = {"North": _NORTH, "South": _SOUTH}
    return _maps.draw((-165, -121, 47, 66), _PLACES, locator=None, key=key)


def ricker_fit(fit: Any) -> Figure:
    """A statsmodels Ricker line, with spawners in millions, and its residuals by brood year."""
    figure, (line, residuals) = style.subplots(1, 2, 2.9)
    spawners, years = fit.model.exog[:, 1], fit.resid.index.to_numpy(int)
    odd = np.where(years % 2, "Odd line", "Even line")
    order = ["Even line", "Odd line"]
    look = {"hue": odd, "style": odd, "hue_order": order, "style_order": order}
    look |= {"palette": [style.PURPLE, style.GREEN], "markers": ["s", "o"]}
    sns.scatterplot(x=spawners, y=fit.model.endog, ax=line, legend=False, **look)
    sns.lineplot(x=spawners, y=fit.fittedvalues.to_numpy(), color=style.REPORT, ax=line)
    sns.scatterplot(x=years, y=fit.resid.to_numpy(), ax=residuals, **look)
    residuals.axhline(0, color=style.REPORT)
    line.set(xlabel="Spawners (millions)", ylabel="ln(recruits / spawners)", title="The fit")
    residuals.set(xlabel="Brood year", title="Its residuals")
    style.whole_numbers(residuals.xaxis, 4)
    return legend_below(figure, 2)


def mean_and_median(median: float, variance: float) -> Figure:
    """A lognormal forecast, in millions, with the two points that could stand for it."""
    figure, axes = style.subplots(height=2.4)
    forecast = Distribution.normal(np.log(median), np.sqrt(variance))
    returns = np.linspace(0, forecast.quantile(0.97), 300)
    axes.fill_between(returns, forecast.pdf(returns), color=style.REPORT, alpha=0.4, lw=0)
    axes.axvline(median, color=style.BLACK, label="Median")
    axes.axvline(forecast.mean(), color=style.BLACK, ls="--", label="Mean: the paper's point")
    axes.set(xlabel="Recruits (millions)", ylabel="How likely", yticks=[], xmargin=0, ylim=0)
    axes.legend()
    return figure


def first_places(printed: pd.Series, ours: pd.Series, measure: str) -> Figure:
    """One of the paper's Figures 2 to 5: the stocks in which each model is best by a measure."""
    figure, axes = style.subplots(height=2.7)
    _paired_bars(axes, printed, ours, f"Stocks ranked first by {measure}")
    style.whole_numbers(axes.xaxis)
    return legend_below(figure)


def correlations(matrix: pd.DataFrame) -> Figure:
    """The paper's Table 2, with its models numbered along the foot."""
    numbers = [str(number) for number in range(1, len(matrix) + 1)]
    names = [f"{name} {number}" for name, number in zip(matrix.index, numbers, strict=True)]
    labels = {"xticklabels": numbers, "yticklabels": names, "annot_kws": {"size": 10}}
    figure, _ = heatmap(matrix, 3.6, "", "", cmap="cividis", **labels)
    return figure
