"""One forecast drawn, and then scored."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from salmoncast.core.distribution import Distribution
from salmoncast.present import style
from salmoncast.present._axes import legend_above, log_axis

_FISH, _INTERVAL = "Coho per stream", "80% prediction interval"


def anatomy(forecast: Distribution, threshold: float) -> Figure:
    """The density, with its median, 80% interval and the chance of a poor year."""
    figure, axes = style.subplots(height=3.0)
    low, median, high, end = forecast.quantile([0.1, 0.5, 0.9, 0.97])
    fish = np.linspace(end / 400, end, 600)
    height = forecast.pdf(fish)
    axes.plot(fish, height, color=style.RECOMMENDED)
    inside = (fish >= low) & (fish <= high)
    axes.fill_between(fish, height, where=inside, color=style.SKY, alpha=0.5, label=_INTERVAL)
    hatched = {"facecolor": "none", "edgecolor": style.THRESHOLD, "hatch": "////"}
    axes.fill_between(fish, height, where=fish <= threshold, label="Below the threshold", **hatched)
    axes.vlines(median, 0, forecast.pdf(median), color=style.BLACK, label="Median")
    axes.set(xlabel=_FISH, ylabel="Probability density", yticks=[], xlim=(0, end), ylim=(0, None))
    axes.legend()
    return figure


def crps_gap(forecast: Distribution, observed: float) -> Figure:
    """The forecast's cumulative chance against the step that a perfect forecast would be."""
    figure, axes = style.subplots(height=3.1)
    low, high = forecast.quantile([0.005, 0.995])
    fish = np.sort(np.append(np.geomspace(low, high, 400), [observed * 0.9999, observed]))
    percent, perfect = 100 * forecast.cdf(fish), 100.0 * (fish >= observed)
    axes.plot(fish, percent, color=style.RECOMMENDED, label="The forecast")
    axes.plot(fish, perfect, color=style.OBSERVED, ls="--", label="A perfect forecast")
    axes.fill_between(fish, percent, perfect, color=style.ORANGE, alpha=0.4, lw=0, label="The gap")
    axes.set(xlabel=f"{_FISH} (log scale)", ylabel="Cumulative probability (%)")
    log_axis(axes.xaxis, (1, 3))
    axes.legend(loc="upper left")
    return figure


def coverage(rows: pd.DataFrame) -> Figure:
    """Each year's 80% interval, and whether the outcome fell inside it."""
    figure, axes = style.subplots(height=3.3)
    inside = rows["observed"].between(rows["q10"], rows["q90"])
    axes.vlines(rows["year"], rows["q10"], rows["q90"], color=style.SKY, lw=4, label=_INTERVAL)
    years, observed = rows["year"], rows["observed"]
    axes.plot(years[inside], observed[inside], "o", color=style.OBSERVED, label="Inside")
    axes.plot(years[~inside], observed[~inside], "X", color=style.THRESHOLD, label="Outside")
    axes.set(ylabel=f"{_FISH} (log scale)", xlabel="Year")
    log_axis(axes.yaxis, (1, 3))
    style.whole_numbers(axes.xaxis)
    return legend_above(figure)
