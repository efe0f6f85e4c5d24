"""The chinook report's densities, regressions and hindcasts."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from salmoncast.core.distribution import Distribution
from salmoncast.present import style
from salmoncast.present._axes import label_panels, legend_above, panel_grid

_INDEX = "Abundance index (1979–82 = 1)"
_PTS = "PTS (fish per permit)"
_DENSITY = "Probability density"
_CONTOURS = [0.05, 0.25, 0.5, 0.75, 0.95]  # as shares of the peak
_LOOKS = {
    "preseason": (style.GREEN, "s"),
    "inseason": (style.PURPLE, "^"),
    "bayes": (style.REPORT, "D"),
    "recommended": (style.RECOMMENDED, "o"),
}
_ESTIMATE = "Postseason index"


def updates(prior: Distribution, posteriors: Mapping[float, Distribution]) -> Figure:
    """The prior, and the posterior at each of three supposed catch rates."""
    figure, axes = style.subplots(height=3.2)
    low, high = prior.quantile([0.0008, 0.996])
    grid = np.linspace(low, high, 200)
    axes.fill_between(grid, prior.pdf(grid), color=style.GREY, alpha=0.25, lw=0, label="Preseason")
    looks = zip([style.PURPLE, style.REPORT, style.GREEN], ["--", "-", "-."], strict=True)
    for (rate, after), (colour, dashes) in zip(posteriors.items(), looks, strict=True):
        label = f"Supposed PTS of {rate:.0f}"
        axes.plot(grid, after.pdf(grid), dashes, color=colour, lw=2, label=label)
    axes.set(xlabel=_INDEX, ylabel=_DENSITY, ylim=(0, None))
    return legend_above(figure, 2)


def sigma_posterior(sigma: np.ndarray, density: np.ndarray) -> Figure:
    """The posterior of the preseason forecast's log-scale standard deviation."""
    figure, axes = style.subplots(height=2.6)
    axes.fill_between(sigma, density, color=style.REPORT, alpha=0.3, lw=0)
    axes.plot(sigma, density, color=style.REPORT)
    axes.set(xlabel="σ, the standard deviation of ln(forecast / index)", ylabel=_DENSITY)
    axes.set(xlim=(0, sigma[-1]), ylim=(0, None))
    return figure


def summaries_against_catch_rate(summaries: pd.DataFrame, preseason: float) -> Figure:
    """The posterior's mode, median, mean and 90% interval, and the discrepancy function."""
    figure, (upper, lower) = style.subplots(2, height=5.6, sharex=True, height_ratios=[2, 1])
    rates = summaries.index
    colours = {"mode": style.REPORT, "median": style.BLACK, "mean": style.PURPLE}
    for (name, colour), dashes in zip(colours.items(), ["-", "--", ":"], strict=True):
        upper.plot(rates, summaries[name], dashes, color=colour, label=name.capitalize())
    band = summaries["q05"], summaries["q95"]
    upper.fill_between(rates, *band, color=style.REPORT, alpha=0.18, lw=0, label="90% interval")
    upper.axhline(preseason, color=style.GREEN, label="Preseason")
    upper.set_ylabel(_INDEX)
    lower.plot(rates, 100 * summaries["discrepancy"], color=style.REPORT)
    lower.set(xlabel=_PTS, ylabel="Discrepancy (%)", ylim=(0, 50))
    return legend_above(figure)


def _panels(count: int, **shared: Any) -> Any:
    figure, panels = panel_grid(count, min(count, 2), 1.6, 0, **shared)
    figure.set_figheight(max(3.8, figure.get_figheight()))
    return figure, panels


def joint_densities(densities: Mapping[int, pd.DataFrame], observed: pd.DataFrame) -> Figure:
    """Contours for each year, with its catch rate and estimate where `observed` has them."""
    figure, panels = _panels(len(densities), sharex=True, sharey=True)
    for axes, (year, density) in zip(panels, densities.items(), strict=False):
        height = density.to_numpy() / density.to_numpy().max()
        index, rate = density.columns, density.index
        axes.contour(index, rate, height, _CONTOURS, colors=style.REPORT, linewidths=1)
        point = observed[observed["year"] == year]
        axes.plot(point["abundance"], point["catch_rate"], "o", color=style.OBSERVED)
        axes.set_title(str(year))
    return label_panels(figure, _INDEX, _PTS)


def posterior_panels(
    exact: Mapping[int, Distribution], sampled: Mapping[int, Distribution], abundance: pd.Series
) -> Figure:
    """Each year's posterior by both routes, with the estimate that was later made."""
    figure, panels = _panels(len(exact), sharex=True)
    for axes, (year, posterior) in zip(panels, exact.items(), strict=False):
        low, high = sampled[year].quantile([0.001, 0.999])
        grid = np.linspace(low, high, 100)
        axes.plot(grid, posterior.pdf(grid), color=style.REPORT, lw=2, label="Exact")
        axes.plot(grid, sampled[year].pdf(grid), "--", color=style.GREY, label="Smoothed")
        axes.axvline(abundance[year], color=style.OBSERVED, label="Postseason")
        axes.set(title=str(year), ylim=(0, None))
    label_panels(figure, _INDEX, _DENSITY)
    return legend_above(figure)


def record(table: pd.DataFrame) -> Figure:
    """An `abundance` table: the index and its forecast above, the catch rate below."""
    figure, (upper, lower) = style.subplots(2, height=4.8, sharex=True)
    upper.plot("year", "abundance", "o-", data=table, color=style.OBSERVED, label=_ESTIMATE)
    colour, marker = _LOOKS["preseason"]
    upper.plot("year", "preseason", marker, data=table, color=colour, label="Preseason forecast")
    colour, marker = _LOOKS["inseason"]
    lower.plot(table["year"], table["catch_rate"], f"{marker}-", color=colour)
    highest = table[["abundance", "preseason"]].max(axis=None)
    upper.set(ylabel=_INDEX.replace(" (", "\n("), ylim=(0, 1.1 * highest))
    lower.set(ylabel=_PTS.replace(" (", "\n("), ylim=(0, 1.1 * table["catch_rate"].max()))
    lower.set_xlabel("Year")
    style.whole_numbers(lower.xaxis)
    return legend_above(figure)


def catch_rate_fits(fitted: pd.DataFrame) -> Figure:
    """Observed PTS against abundance, with the medians of Models 1 and 3."""
    figure, axes = style.subplots(height=4.2)
    x, rate, line = fitted["abundance"], fitted["catch_rate"], fitted.sort_values("abundance")
    axes.plot(x, rate, "o", color=style.OBSERVED, label="Observed", zorder=3)
    axes.plot(line["abundance"], line["Model 1"], "--", color=style.GREY, label="Model 1")
    axes.plot(x, fitted["Model 3"], "D", color=style.REPORT, label="Model 3")
    axes.vlines(x, rate, fitted["Model 3"], color=style.REPORT, linewidth=1)
    for pair, rise in ((fitted.iloc[:2], -22), (fitted.iloc[-2:], 10)):
        words = "–".join(map(str, pair["year"]))
        place = pair["abundance"].min(), pair["catch_rate"].mean()
        axes.annotate(words, place, (-4, rise), textcoords="offset points", size=10)
    axes.set(xlabel=_INDEX, ylabel=_PTS, ylim=(0, None))
    return legend_above(figure)


def hindcast_errors(points: pd.DataFrame, errors: pd.DataFrame, abundance: pd.Series) -> Figure:
    """Each model's predictions beside the estimates, and its percent errors below."""
    figure, (upper, lower) = style.subplots(2, height=5.6, sharex=True)
    years = points.index.to_numpy(float)
    upper.plot(years, abundance.loc[points.index], "o-", color=style.OBSERVED, label=_ESTIMATE)
    for model, shift in zip(points, np.linspace(-0.25, 0.25, points.shape[1]), strict=True):
        colour, marker = _LOOKS[model]
        upper.plot(years + shift, points[model], marker, color=colour, label=model)
        lower.bar(years + shift, errors[model], 0.24, color=colour)
    lower.axhline(0, color=style.BLACK, linewidth=0.8)
    upper.set(ylabel=_INDEX.replace(" (", "\n("))
    lower.set(ylabel="Error (% of index)", xlabel="Year")
    style.whole_numbers(lower.xaxis)
    return legend_above(figure, 2)


def intervals_by_scheme(schemes: Mapping[str, pd.DataFrame]) -> Figure:
    """Points and 80% intervals of `recommended` and `bayes`, one panel for each scheme."""
    figure, panels = style.subplots(len(schemes), height=5.6, sharex=True, sharey=True)
    for axes, (title, forecasts) in zip(panels, schemes.items(), strict=True):
        first = forecasts.drop_duplicates("year")
        years, observed = first["year"].to_numpy(float), first["observed"]
        axes.plot(years, observed, "_", color=style.OBSERVED, ms=26, mew=2, label=_ESTIMATE)
        for model, shift in (("recommended", -0.14), ("bayes", 0.14)):
            rows, (colour, marker) = forecasts[forecasts["model"] == model], _LOOKS[model]
            x = rows["year"].to_numpy(float) + shift
            axes.vlines(x, rows["q10"], rows["q90"], color=colour, linewidth=2)
            axes.plot(x, rows["point"], marker, color=colour, label=model)
        axes.set_title(title)
    panels[-1].set_xlabel("Year")
    figure.supylabel(_INDEX)
    style.whole_numbers(panels[-1].xaxis)
    return legend_above(figure)
