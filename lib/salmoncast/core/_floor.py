"""A forecast of a total of which part has been counted: the count, plus what is still to come."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from salmoncast.core.distribution import Distribution
from salmoncast.core.scales import LOG


@dataclass(frozen=True)
class _Sum:
    """max(count + max(R - offset, 0), least), where R is `remainder`, or 0 if there is none."""

    count: float
    remainder: Distribution | None
    offset: float
    least: float

    def total(self, levels: Any) -> Any:
        """The quantiles in fish."""
        if self.remainder is None:
            return np.full(np.shape(levels), self.least)[()]
        # Through the shape, which recognises the cached levels; and finite, to have a logarithm.
        more = np.exp(np.minimum(self.remainder.transformed.quantile(levels), 700))
        return np.maximum(self.count + (more - self.offset), self.least)

    def below(self, totals: Any, *, or_equal: bool = False) -> Any:
        """The chance of ending below each total, in fish."""
        totals = np.asarray(totals, float)
        chance = self.remainder.cdf(totals - self.count + self.offset) if self.remainder else 1.0
        possible = totals >= self.least if or_equal else totals > self.least
        return np.where(np.isnan(totals), np.nan, np.where(possible, chance, 0.0))[()]

    def quantile(self, levels: Any) -> Any:
        return np.log(self.total(levels))

    def cdf(self, x: Any) -> Any:
        return self.below(np.exp(x))

    def pdf(self, x: Any) -> Any:
        totals = np.exp(x)
        density = self.remainder.pdf(totals - self.count + self.offset) if self.remainder else 0.0
        return np.where(totals > self.least, density * totals, 0.0)[()]


@dataclass(frozen=True)
class Floored(Distribution):
    """Made by `count_plus`. It answers in fish, as exp(ln(count)) can round to below the count."""

    transformed: _Sum

    def quantile(self, levels: ArrayLike) -> Any:
        """The totals that the run falls below with these probabilities."""
        return self.transformed.total(np.asarray(levels, float))

    def cdf(self, values: ArrayLike) -> Any:
        """The chance of ending strictly below each value, which is 0 at the count itself."""
        return self.transformed.below(values)

    def pit(self, observed: float) -> float:
        """The outcome's level. The count itself has a range of them: this is the most central."""
        outcome = max(observed, self.transformed.least) if observed == 0 else observed
        low, high = self.cdf(outcome), self.transformed.below(outcome, or_equal=True)
        return float(np.clip(0.5, low, high))

    def mode(self) -> float:
        """The peak of the density, or the count once nothing is to come."""
        return super().mode() if self.transformed.remainder else self.median()


def count_plus(
    count: float, remainder: Distribution | None, offset: float = 0.0, smallest: float = 0.5
) -> Floored:
    """The distribution of `count` plus the fish still to come.

    Args:
        count: so far. No quantile is below it, and the chance of ending below it is 0.
        remainder: of the fish to come plus `offset`, on the log scale; None if the season is over.
        offset: what was added so that a remainder of zero has a logarithm.
        smallest: stands for a run of no fish, which has no logarithm either.

    Returns:
        The distribution of max(count + R - offset, count), where R follows `remainder`.

    >>> run = count_plus(900, Distribution.normal(np.log(110), 0.5), offset=10)
    >>> round(run.median()), float(run.cdf(900)), count_plus(900, None).median()
    (1000, 0.0, 900.0)
    """
    least = float(count if count > 0 else smallest)
    return Floored(_Sum(float(count), remainder, float(offset), least), LOG)
