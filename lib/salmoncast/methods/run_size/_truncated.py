"""Forecasts of a run that is known to be at least the count so far."""

import numpy as np

from salmoncast.core._drift import Estimate
from salmoncast.core._floor import Floored, count_plus
from salmoncast.core.distribution import Distribution


def _remainder(count: float, offset: float, estimate: Estimate) -> Distribution:
    """The fish to come plus `offset`, from an estimate of ln(run) that is cut off at the count.

    If f is the density of the run, then u = ln(run - count + offset) has a density proportional to

        f(count + exp(u) - offset) exp(u),    for u >= ln(offset)
    """
    highest = max(estimate.center, np.log(count + offset)) + min(12 * estimate.spread, 20)
    grid = np.linspace(np.log(offset), highest, 4001)
    density = Distribution.student_t(*estimate).pdf(count + np.exp(grid) - offset) * np.exp(grid)
    return Distribution.from_grid(grid, density)


def at_least(count: float, estimate: Estimate) -> Distribution:
    """The run by an estimate of its logarithm, given that the run is at least `count`."""
    if count == 0:
        return Distribution.student_t(*estimate)
    return count_plus(count, _remainder(count, count / 100, estimate), count / 100)


def blend(by_count: Floored, estimate: Estimate) -> Floored:
    """Average the count's forecast of the fish to come with that of the indices' `estimate`.

    Each has the weight 1 / w^2, where w is the width of its 80% interval for ln(run). The two
    share a year's timing and much of their data, so their quantiles are averaged, which cannot
    give an interval narrower than both.
    """
    parts, by_indices = by_count.transformed, Distribution.student_t(*estimate).transformed
    widths = [np.diff(each.quantile(np.array([0.1, 0.9])))[0] for each in (by_indices, parts)]
    if parts.remainder is None or widths[1] == 0:
        return by_count
    # Weighing each by the other's squared width is the same as weighing it by 1 / its own.
    remainders = [parts.remainder, _remainder(parts.count, parts.offset, estimate)]
    remainder = Distribution.average(remainders, np.square(widths))
    return count_plus(parts.count, remainder, parts.offset, parts.least)
