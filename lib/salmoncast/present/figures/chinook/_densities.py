"""Priors, posteriors and joint densities."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from salmoncast.core.distribution import Distribution
from salmoncast.present import style
from salmoncast.present.figures.chinook._labels import INDEX, PTS, legend_above

_DENSITY = "Probability density"
_CONTOURS = [0.05, 0.25, 0.5, 0.75, 0.95]  # as shares of the peak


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
    axes.set(xlabel=INDEX, ylabel=_DENSITY, ylim=(0, None))
    return legend_above(figure, axes, 2)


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
    for name, dashes, colour in [
        ("mode", "-", style.REPORT),
        ("median", "--", style.BLACK),
        ("mean", ":", style.PURPLE),
    ]:
        upper.plot(rates, summaries[name], dashes, color=colour, label=name.capitalize())
    band = summaries["q05"], summaries["q95"]
    upper.fill_between(rates, *band, color=style.REPORT, alpha=0.18, lw=0, label="90% interval")
    upper.axhline(preseason, color=style.GREEN, label="Preseason")
    upper.set_ylabel(INDEX)
    lower.plot(rates, 100 * summaries["discrepancy"], color=style.REPORT)
    lower.set(xlabel=PTS, ylabel="Discrepancy (%)", ylim=(0, 50))
    return legend_above(figure, upper)


def _panels(count: int, **shared: Any) -> tuple[Figure, np.ndarray]:
    columns = min(count, 2)
    rows = -(-count // columns)
    figure, panels = style.subplots(rows, columns, max(3.8, 1.6 * rows), squeeze=False, **shared)
    return figure, panels.ravel()


def joint_densities(densities: Mapping[int, pd.DataFrame], observed: pd.DataFrame) -> Figure:
    """Contours for each year, with its catch rate and estimate where `observed` has them."""
    figure, panels = _panels(len(densities), sharex=True, sharey=True)
    for axes, (year, density) in zip(panels, densities.items(), strict=False):
        height = density.to_numpy() / density.to_numpy().max()
        axes.contour(
            density.columns, density.index, height, _CONTOURS, colors=style.REPORT, linewidths=1
        )
        seen = observed[observed["year"] == year]
        axes.plot(seen["abundance"], seen["catch_rate"], "o", color=style.OBSERVED)
        axes.set_title(str(year))
    figure.supxlabel(INDEX)
    figure.supylabel(PTS)
    return figure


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
    figure.supxlabel(INDEX)
    figure.supylabel(_DENSITY)
    return legend_above(figure, panels[0])
