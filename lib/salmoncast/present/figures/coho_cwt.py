"""Figures for the coho tag chapter. Survival is drawn in percent."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from salmoncast.core.decision import DEFAULT_COSTS
from salmoncast.core.distribution import Distribution
from salmoncast.present import _maps, style
from salmoncast.present._axes import label_panels, legend_above, log_axis, panel_grid
from salmoncast.present._maps import Place

__all__ = ["by_week", "by_year", "chains", "explanations", "improvements", "inputs", "skill"]

_WEEK = "Statistical week"
_SURVIVAL = "Marine survival (%)"
_MODEL_COLOURS = {"recommended": style.RECOMMENDED, "historical": style.HISTORICAL}
_PLACES = [
    Place("Toboggan\nCreek", 54.90, -127.26, nudge=(0, -7)),
    Place("Babine", 55.32, -126.62, nudge=(0, 7)),
    Place("Lachmach", 54.29, -129.97, nudge=(-10, -16)),
    Place("Tree Point", 54.80, -130.93, nudge=(0, 7), colour=style.BLUE),
    Place("Boundary\ntroll", 54.80, -133.20, nudge=(-6, 0), colour=style.BLUE),
    Place("Area 1", 54.25, -132.60, nudge=(6, 4), colour=style.BLUE),
    Place("Area 2", 53.20, -132.85, nudge=(-6, 0), colour=style.BLUE),
    Place("Skeena River", 54.39, -128.95, "water", (18, -16)),
    Place("Haida Gwaii", 53.30, -132.10, "area", (22, -14)),
    Place("SOUTHEAST\nALASKA", 56.05, -132.6, "area"),
    Place("BRITISH\nCOLUMBIA", 56.4, -127.3, "area"),
]


def _intervals(ax: Any, rows: pd.DataFrame, along: str, threshold: float) -> None:
    point, low, high = (100 * rows[name].to_numpy() for name in ("point", "q10", "q90"))
    colour = _MODEL_COLOURS.get(rows["model"].iloc[0], style.REPORT)
    x = rows[along].to_numpy(int)
    label = "Our repair, 80%" if rows["model"].iloc[0].startswith("cwt") else "Forecast, 80%"
    ax.errorbar(x, point, [point - low, high - point], fmt="o", c=colour, label=label)
    ax.axhline(100 * threshold, color=style.THRESHOLD, ls="--", lw=1.2, label="Threshold")


def _decision_errors(rows: pd.DataFrame, threshold: float) -> dict[str, tuple[str, pd.Series]]:
    """Each kind of error's marker and rows: a needless closure, and a low year left open."""
    closed, low = DEFAULT_COSTS.warns(rows["p_below"]), rows["observed"] < threshold
    return {"Type I error": ("x", closed & ~low), "Type II error": ("v", low & ~closed)}


def by_year(forecasts: pd.DataFrame, threshold: float) -> Figure:
    """One week's forecasts against the outcomes, a panel for each model, with wrong decisions."""
    models = forecasts.groupby("model", sort=False)
    columns = min(len(models), 2)
    figure, panels = panel_grid(len(models), columns, 1.5, 2, sharex=True, sharey=True)
    for ax, (model, rows) in zip(panels, models, strict=False):
        _intervals(ax, rows, "year", threshold)
        observed = 100 * rows["observed"]
        ax.plot(rows["year"], observed, "_", c=style.OBSERVED, ms=10, mew=2, label="Postseason")
        for label, (marker, wrong) in _decision_errors(rows, threshold).items():
            if wrong.any():
                top = {"transform": ax.get_xaxis_transform(), "label": label, "c": style.PURPLE}
                ax.plot(rows["year"][wrong], [0.96] * wrong.sum(), marker, ms=7, mew=2, **top)
        ax.set_title(model if len(models) > 1 else "")
    log_axis(panels[0].yaxis)
    style.whole_numbers(panels[0].xaxis, 8 // columns)
    label_panels(figure, "Return year", _SURVIVAL)
    return legend_above(figure)


def inputs(table: pd.DataFrame, indices: Mapping[str, str]) -> Figure:
    """The season's tag return and each index in the last week, against survival."""
    years = table.groupby("year")
    last = years.last()
    series = {"Tags caught\n(per 1,000 released)": 1000 * years["tags"].sum() / last["released"]}
    series |= {label: last[name] for name, label in indices.items()}
    figure, axes = style.subplots(3, 2, 5.8, sharey=True)
    for ax, (label, values) in zip(axes.flat, series.items(), strict=True):
        ax.plot(values, 100 * last["survival"], "o", color=style.OBSERVED, ms=4)
        ax.set(xlabel=label, xlim=(0, None))
    figure.supylabel(_SURVIVAL)
    return figure


def by_week(forecasts: pd.DataFrame, threshold: float) -> Figure:
    """For each year, one model's weekly forecasts and the expected cost of each decision."""
    years = forecasts.groupby("year")
    figure, axes = style.subplots(len(years), 2, 1.2 + 1.15 * len(years), sharex=True, sharey="col")
    for (left, right), (year, rows) in zip(axes, years, strict=True):
        _intervals(left, rows, "week", threshold)
        left.axhline(100 * rows["observed"].iloc[0], color=style.OBSERVED, label="Postseason")
        left.set_ylabel(year, weight="bold")
        closing, opening = DEFAULT_COSTS.expected(rows["p_below"])
        right.plot(rows["week"], closing, "s-", color=style.PURPLE, label="Cost of closing")
        right.plot(rows["week"], opening, "o--", color=style.GREEN, label="Cost of opening")
    log_axis(axes[0, 0].yaxis, (1, 3))
    axes[0, 0].set(title=_SURVIVAL, xticks=forecasts["week"].unique().tolist())
    axes[0, 1].set(title="Expected cost", yticks=[0, 1, 2], ylim=(-0.2, 2.2))
    figure.supxlabel(_WEEK)
    return legend_above(figure, 2)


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
    figure.supxlabel(_WEEK)
    return legend_above(figure)


def explanations(printed: pd.DataFrame, alone: pd.DataFrame, combined: pd.DataFrame) -> Figure:
    """Printed MAE by week beside that of the index alone and of the combination, by model."""
    models = printed.groupby("model", sort=False)
    figure, axes = style.subplots(1, len(models), 3.4, sharey=True)
    for ax, (model, rows) in zip(axes, models, strict=True):
        ax.plot("week", "mae", "o", data=rows, c=style.BLACK, mfc="none", ms=9, label="Printed")
        lines = {"Index alone": (alone, style.GREEN), "Our repair": (combined, style.REPORT)}
        for label, (scores, colour) in lines.items():
            errors = scores[scores["model"] == model]
            ax.plot(errors["week"], errors["mae"], ".-", c=colour, label=label)
        ax.set(title=model, xticks=printed["week"].unique()[::2])
    log_axis(axes[0].yaxis)
    axes[0].set_ylabel("MAE of survival (proportion)")
    figure.supxlabel(_WEEK)
    return legend_above(figure)


def skill(scores: pd.DataFrame) -> Figure:
    """Error and interval coverage by week, a line for each model."""
    figure, (error, coverage) = style.subplots(1, 2, 3.3, sharex=True)
    for marker, (model, rows) in zip("os^", scores.groupby("model", sort=False), strict=False):
        look = {"marker": marker, "color": _MODEL_COLOURS.get(model, style.REPORT), "label": model}
        error.plot(rows["week"], rows["mae"], **look)
        coverage.plot(rows["week"], rows["coverage_80"], **look)
    coverage.axhline(80, color=style.BLACK, ls=":", lw=1)
    error.set(ylabel="MAE of survival (proportion)", ylim=(0, None))
    coverage.set(ylabel="Years in the 80% interval (%)", ylim=(0, 100))
    error.set_xticks(scores["week"].unique().tolist())
    figure.supxlabel(_WEEK)
    return legend_above(figure)


def places() -> Figure:
    """The stocks and the fisheries."""
    key = {"Tagged stock": style.RED, "Fishery": style.BLUE}
    return _maps.draw((-135.6, -125.5, 52.5, 56.9), _PLACES, key=key, locator="lower right")


def wrong_decisions(forecasts: pd.DataFrame, threshold: float) -> Figure:
    """A strip for each model: one week's forecasts and outcomes by year, and its wrong decisions.

    The strips share one pair of axes, which draws many times faster than a panel for each.
    """
    place, models = pd.factorize(forecasts["model"])
    rows, first, last = (len(models) + 1) // 2, forecasts["year"].min(), forecasts["year"].max()
    left, bottom = (last - first + 3) * (place // rows), -(place % rows)
    logs = np.log(forecasts[["point", "observed"]])
    heights = 0.6 * (logs - logs.min(axis=None)) / np.ptp(logs.to_numpy())
    points = heights.add(bottom, axis=0).assign(x=forecasts["year"].to_numpy(int) + left)
    figure, ax = style.subplots(height=1 + 0.55 * rows)
    for strip, part in points.groupby(place):
        ax.plot(part["x"], part["observed"], ".-", c=style.OBSERVED, lw=1, ms=3, label="Postseason")
        ax.plot(part["x"], part["point"], "--", c=style.REPORT, lw=1.5, label="Our repair")
        ax.text(first + left[place == strip][0], 0.66 - strip % rows, models[strip], size=9.5)
    colours = {"Type I error": style.BLUE, "Type II error": style.RED}
    for label, (marker, wrong) in _decision_errors(forecasts, threshold).items():
        marked = points[wrong]
        ax.plot(marked["x"], marked["point"], marker, c=colours[label], mew=1.5, label=label)
    for row in range(rows):
        ax.axhline(0.94 - row, c=style.GREY, lw=0.5)
    ticks = [(year + shift, year) for shift in set(left) for year in range(first, last + 1, 4)]
    ax.set_xticks(*zip(*ticks, strict=True))
    ax.set(xlabel="Return year", yticks=[], ylim=(0.9 - rows, 1))
    ax.set_ylabel("Marine survival (the same log scale in each strip)")
    ax.tick_params(top=True, labeltop=True)
    return legend_above(figure, 2)


def tags_so_far(table: pd.DataFrame, threshold: float) -> Figure:
    """Each year's running total of tags, with the critically low years picked out."""
    import seaborn as sns

    low, other = f"Survival of {threshold:.0%} or less", "Higher survival"
    rows = table.assign(
        rate=1000 * table.groupby("year")["tags"].cumsum() / table["released"],
        kind=np.where(table["survival"] <= threshold, low, other),
    ).sort_values("survival", ascending=False, kind="stable")
    figure, axes = style.subplots(height=3.3)
    lines = {"hue": "kind", "style": "kind", "units": "year", "estimator": None}
    colours = {low: style.THRESHOLD, other: style.GREY}
    sns.lineplot(rows, x="week", y="rate", palette=colours, ax=axes, **lines)
    axes.set(xlabel=_WEEK, ylabel="Tags so far, per 1,000 released")
    return legend_above(figure)


def updating(survival: np.ndarray, losses: Mapping[str, np.ndarray], observed: float) -> Figure:
    """A panel for each negative log density, on one log axis of survival."""
    figure, panels = style.subplots(len(losses), height=4.4, sharex=True)
    colours = (style.HISTORICAL, style.GREEN, style.REPORT)
    for ax, (title, loss), colour in zip(panels, losses.items(), colours, strict=True):
        ax.fill_between(100 * survival, np.exp(loss.min() - loss), color=colour, alpha=0.7)
        ax.axvline(100 * observed, color=style.OBSERVED, label="Postseason survival")
        ax.set(title=title, yticks=[], ylim=(0, 1.05), xlim=(0.2, 20))
    log_axis(panels[-1].xaxis)
    panels[-1].set_xlabel(_SURVIVAL)
    return legend_above(figure)


def index_fit(result: Any, label: str) -> Figure:
    """A statsmodels fit of ln index on ln survival, and its residuals by year."""
    figure, (line, residuals) = style.subplots(1, 2, 3.0)
    survival = 100 * np.exp(result.model.exog[:, 1])
    line.plot(survival, np.exp(result.model.endog), "o", color=style.OBSERVED)
    line.plot(survival, np.exp(result.fittedvalues), color=style.REPORT)
    line.set(xlabel=_SURVIVAL, ylabel=label)
    log_axis(line.xaxis, (1, 3))
    log_axis(line.yaxis)
    residuals.axhline(0, color=style.REPORT)
    residuals.plot(result.resid, "o", color=style.OBSERVED)
    residuals.set(xlabel="Return year", ylabel="Residual (log scale)")
    style.whole_numbers(residuals.xaxis, 3)
    return figure
