"""Figures of the pink salmon chapter."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from salmoncast.present import style

_MILLION = 1e6
_COLOURS = {"recommended": style.RECOMMENDED, "historical": style.HISTORICAL}
_PLAIN = FuncFormatter(lambda value, _: f"{value:g}")


def _shared_key(figure: Figure, axes: Any) -> None:
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=3)
    for panel in figure.axes:
        panel.legend_ = None


def relative_errors(ratios: pd.DataFrame, means: pd.Series) -> Figure:
    """Each stock's MAE over last-cycle's, with a column per model, and the geometric means."""
    figure, axes = style.subplots(height=3.7)
    means = means.sort_values()
    colours = {model: _COLOURS.get(model, style.REPORT) for model in means.index}
    # Seaborn's jitter is random, and two builds must give the same picture.
    sns.stripplot(ratios[means.index], orient="h", jitter=0, palette=colours, alpha=0.4, ax=axes)
    for at, mean in enumerate(means):
        axes.plot(mean, at, "|", color=style.BLACK, ms=15, mew=2.5, zorder=4)
        axes.text(1.01, at, f"{mean:.2f}", va="center", transform=axes.get_yaxis_transform())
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
    figure.supylabel("Recruits (millions)", size=11)
    _shared_key(figure, grid[0, 0])
    return figure


def _paired_bars(axes: Any, printed: pd.Series, ours: pd.Series) -> None:
    both = pd.concat({"The paper": printed, "Recomputed": ours}, names=["source", "model"])
    rows, colours = both.reset_index(name="value"), [style.REPORT, style.BLACK]
    sns.barplot(rows, x="value", y="model", hue="source", palette=colours, saturation=1, ax=axes)
    axes.set(xlabel="", ylabel="")


def overall_mpe(printed: pd.Series, ours: pd.Series) -> Figure:
    """The paper's Figure 1."""
    figure, axes = style.subplots(height=3.4)
    _paired_bars(axes, printed, ours)
    axes.set_xlabel("Mean percent error (%)")
    _shared_key(figure, axes)
    return figure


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
    _shared_key(figure, grid[0, 0])
    return figure


def explained(best: pd.DataFrame) -> Figure:
    """The paper's Figure 7, from rows of number, r_squared and alaskan."""
    figure, axes = style.subplots(height=3.2)
    area = best["alaskan"].map({False: "Washington and BC", True: "Alaska"})
    colours = [style.PURPLE, style.GREEN]
    sns.scatterplot(best, x="number", y="r_squared", hue=area, style=area, palette=colours, ax=axes)
    axes.axhline(best["r_squared"].mean(), color=style.BLACK, linewidth=1, label="Mean")
    axes.set(xlabel="Stock number, from south to north", ylabel="$r^2$", ylim=(-0.03, 1))
    _shared_key(figure, axes)
    return figure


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
    axes.set(yscale="log", xlabel="Return year", ylabel="Recruits (millions)")
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 3)))
    axes.yaxis.set_major_formatter(_PLAIN)
    axes.yaxis.set_minor_formatter(NullFormatter())
    style.whole_numbers(axes.xaxis)
    _shared_key(figure, axes)
    return figure
