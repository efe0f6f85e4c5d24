"""The pink salmon chapter's map, and the pictures that build up its method."""

from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure

from salmoncast.core.distribution import Distribution
from salmoncast.present import _maps, style
from salmoncast.present._maps import Place
from salmoncast.present.figures.pink import _paired_bars, _shared_key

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


def stocks_map() -> Figure:
    """Where the groups of stocks enter the sea, by the paper's two regions."""
    key = {"North": _NORTH, "South": _SOUTH}
    return _maps.draw((-165, -121, 47, 66), _PLACES, locator=None, key=key)


def ricker_fit(fit: Any) -> Figure:
    """A statsmodels Ricker line, with spawners in millions, and its residuals by brood year."""
    figure, (line, left) = style.subplots(1, 2, 2.9)
    spawners, years = fit.model.exog[:, 1], fit.resid.index.to_numpy(int)
    odd = np.where(years % 2, "Odd line", "Even line")
    order = ["Even line", "Odd line"]
    look = {"hue": odd, "style": odd, "hue_order": order, "style_order": order}
    look |= {"palette": [style.PURPLE, style.GREEN], "markers": ["s", "o"]}
    sns.scatterplot(x=spawners, y=fit.model.endog, ax=line, legend=False, **look)
    sns.lineplot(x=spawners, y=fit.fittedvalues.to_numpy(), color=style.REPORT, ax=line)
    sns.scatterplot(x=years, y=fit.resid.to_numpy(), ax=left, **look)
    left.axhline(0, color=style.REPORT)
    line.set(xlabel="Spawners (millions)", ylabel="ln(recruits / spawners)", title="The fit")
    left.set(xlabel="Brood year", title="Its residuals")
    style.whole_numbers(left.xaxis, 4)
    figure.legend(*left.get_legend_handles_labels(), loc="outside lower center", ncols=2)
    left.legend_ = None
    return figure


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
    _paired_bars(axes, printed, ours)
    axes.set_xlabel(f"Stocks ranked first by {measure}")
    style.whole_numbers(axes.xaxis)
    _shared_key(figure, axes)
    return figure


def correlations(matrix: pd.DataFrame) -> Figure:
    """The paper's Table 2, with its models numbered along the foot."""
    figure, axes = style.subplots(height=3.6)
    numbers = [str(at + 1) for at in range(len(matrix))]
    names = [f"{name} {number}" for name, number in zip(matrix.index, numbers, strict=True)]
    labels = {"xticklabels": numbers, "yticklabels": names, "annot_kws": {"size": 10}}
    sns.heatmap(matrix, annot=True, fmt=".2f", cmap="cividis", cbar=False, ax=axes, **labels)
    axes.set(xlabel="", ylabel="")
    axes.grid(visible=False)
    return figure
