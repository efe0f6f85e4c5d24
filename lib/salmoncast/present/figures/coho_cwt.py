"""Figures for the coho tag chapter. Survival is drawn in percent."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from salmoncast.core.decision import DEFAULT_COSTS
from salmoncast.core.distribution import Distribution
from salmoncast.present import style
from salmoncast.present._axes import log_axis, shared_legend

_SURVIVAL = "Marine survival (%)"
_MODEL_COLOURS = {"recommended": style.RECOMMENDED, "historical": style.HISTORICAL}


def _intervals(ax: Any, rows: pd.DataFrame, along: str, threshold: float) -> None:
    point, low, high = (100 * rows[name].to_numpy() for name in ("point", "q10", "q90"))
    colour = _MODEL_COLOURS.get(rows["model"].iloc[0], style.REPORT)
    x = rows[along].to_numpy(int)
    label = "Our repair, 80%" if rows["model"].iloc[0].startswith("cwt") else "Forecast, 80%"
    ax.errorbar(x, point, [point - low, high - point], fmt="o", c=colour, label=label)
    ax.axhline(100 * threshold, color=style.THRESHOLD, ls="--", lw=1.2, label="Threshold")


def by_year(forecasts: pd.DataFrame, threshold: float) -> Figure:
    """One week's forecasts against the outcomes, a panel for each model, with wrong decisions."""
    models = forecasts.groupby("model", sort=False)
    columns, rows = min(len(models), 2), (len(models) + 1) // 2
    figure, axes = style.subplots(
        rows, columns, 2 + 1.5 * rows, sharex=True, sharey=True, squeeze=False
    )
    for ax, (model, own) in zip(axes.flat, models, strict=False):
        _intervals(ax, own, "year", threshold)
        observed = 100 * own["observed"]
        ax.plot(own["year"], observed, "_", c=style.OBSERVED, ms=10, mew=2, label="Postseason")
        closed, low = DEFAULT_COSTS.warns(own["p_below"]), own["observed"] < threshold
        errors = {"Type I error": ("x", closed & ~low), "Type II error": ("v", low & ~closed)}
        for label, (marker, wrong) in errors.items():
            if wrong.any():
                top = {"transform": ax.get_xaxis_transform(), "label": label, "c": style.PURPLE}
                ax.plot(own["year"][wrong], [0.96] * wrong.sum(), marker, ms=7, mew=2, **top)
        ax.set_title(model if len(models) > 1 else "")
    log_axis(axes[0, 0])
    style.whole_numbers(axes[0, 0].xaxis, 8 // columns)
    figure.supylabel(_SURVIVAL)
    figure.supxlabel("Return year")
    return shared_legend(figure, *axes.flat, columns=3)


def inputs(table: pd.DataFrame, indices: Mapping[str, str]) -> Figure:
    """The season's tag return and each index in the last week, against survival."""
    years = table.groupby("year")
    last = years.last()
    series = {"Tags caught\n(per 1,000 released)": 1000 * years["tags"].sum() / last["released"]}
    series |= {label: last[name] for name, label in indices.items()}
    figure, axes = style.subplots(3, 2, 5.8, sharey=True)
    for ax, (label, values) in zip(axes.flat, series.items(), strict=True):
        ax.plot(values, 100 * last["survival"], "o", color=style.OBSERVED, ms=4)
        ax.set_xlabel(label)
        ax.set_xlim(left=0)
    figure.supylabel(_SURVIVAL)
    return figure


def by_week(forecasts: pd.DataFrame, threshold: float) -> Figure:
    """For each year, one model's weekly forecasts and the expected cost of each decision."""
    years = forecasts.groupby("year")
    figure, axes = style.subplots(len(years), 2, 1.2 + 1.15 * len(years), sharex=True, sharey="col")
    for (left, right), (year, own) in zip(axes, years, strict=True):
        _intervals(left, own, "week", threshold)
        left.axhline(100 * own["observed"].iloc[0], color=style.OBSERVED, label="Postseason")
        left.set_ylabel(year, weight="bold")
        closing, opening = DEFAULT_COSTS.expected(own["p_below"])
        right.plot(own["week"], closing, "s-", color=style.PURPLE, label="Cost of closing")
        right.plot(own["week"], opening, "o--", color=style.GREEN, label="Cost of opening")
    log_axis(axes[0, 0], steps=(1, 3))
    axes[0, 0].set(title=_SURVIVAL, xticks=forecasts["week"].unique().tolist())
    axes[0, 1].set(title="Expected cost", yticks=[0, 1, 2], ylim=(-0.2, 2.2))
    figure.supxlabel("Statistical week")
    return shared_legend(figure, *axes[0], columns=2)


def chains(survival: np.ndarray, autocorrelation: np.ndarray, integrated: Distribution) -> Figure:
    """Traces and autocorrelation by chain, and the later half of the draws against a density."""
    figure, (trace, lags, histogram) = style.subplots(3, 1, 6.2)
    steps = np.arange(0, survival.shape[1], 125)
    trace.plot(steps, 100 * survival[:, steps].T, lw=0.6)
    trace.axvspan(0, survival.shape[1] / 2, color=style.GREY, alpha=0.15, lw=0)
    trace.set(title="Traces; burn-in is shaded", xlabel="Step", ylabel="Survival (%)")
    lags.plot(autocorrelation[:, :250].T, lw=1)
    lags.set(title="Autocorrelation", xlabel="Lag (steps)", ylabel="Correlation")
    draws = survival[:, survival.shape[1] // 2 :].ravel()
    histogram.hist(100 * draws, 50, density=True, color=style.SKY, label="Sampled")
    grid = np.linspace(draws.min(), draws.max(), 200)
    histogram.plot(100 * grid, integrated.pdf(grid) / 100, color=style.BLACK, label="Integrated")
    histogram.set(title="Posterior", xlabel=_SURVIVAL, ylabel="Density")
    histogram.legend()
    return figure


def improvements(best: Mapping[str, pd.DataFrame]) -> Figure:
    """The percent by which each week's best model beats the tags alone, a panel for each table."""
    import seaborn as sns

    figure, axes = style.subplots(1, len(best), 3.2, sharey=True)
    for ax, (title, rows) in zip(axes, best.items(), strict=True):
        measure = rows["measure"].str.upper()
        sns.barplot(rows, x="week", y="improvement", hue=measure, saturation=1, ax=ax)
        ax.set(title=title, xlabel="")
        ax.tick_params(axis="x", labelsize=9)
    axes[0].set_ylabel("Reduction in error (%)")
    figure.supxlabel("Statistical week")
    return shared_legend(figure, *axes)


def explanations(printed: pd.DataFrame, alone: pd.DataFrame, combined: pd.DataFrame) -> Figure:
    """Printed MAE by week beside that of the index alone and of the combination, by model."""
    models = printed.groupby("model", sort=False)
    figure, axes = style.subplots(1, len(models), 3.4, sharey=True)
    for ax, (model, own) in zip(axes, models, strict=True):
        ax.plot("week", "mae", "o", data=own, c=style.BLACK, mfc="none", ms=9, label="Printed")
        lines = {"Index alone": (alone, style.GREEN), "Our repair": (combined, style.REPORT)}
        for label, (scores, colour) in lines.items():
            ax.plot(
                "week", "mae", ".-", data=scores[scores["model"] == model], c=colour, label=label
            )
        ax.set(title=model, xticks=printed["week"].unique()[::2])
    log_axis(axes[0])
    axes[0].set_ylabel("MAE of survival (proportion)")
    figure.supxlabel("Statistical week")
    return shared_legend(figure, axes[0])


def skill(scores: pd.DataFrame) -> Figure:
    """Error and interval coverage by week, a line for each model."""
    figure, (error, coverage) = style.subplots(1, 2, 3.3, sharex=True)
    for marker, (model, own) in zip("os^", scores.groupby("model", sort=False), strict=False):
        look = {"marker": marker, "color": _MODEL_COLOURS.get(model, style.REPORT), "label": model}
        error.plot(own["week"], own["mae"], **look)
        coverage.plot(own["week"], own["coverage_80"], **look)
    coverage.axhline(80, color=style.BLACK, ls=":", lw=1)
    error.set(ylabel="MAE of survival (proportion)", ylim=(0, None))
    coverage.set(ylabel="Years in the 80% interval (%)", ylim=(0, 100))
    error.set_xticks(scores["week"].unique().tolist())
    figure.supxlabel("Statistical week")
    return shared_legend(figure, error)
