"""The chance that no fish of an age return, which a model on the log scale cannot give.

An age's forecast has two parts, as in a delta-lognormal model. The return is zero with the
probability p, and otherwise it follows a distribution F:

    P(return <= x) = p + (1 - p) F(x), for x >= 0.

A model's forecast is for all years, with fish or without, so F is centred on that forecast divided
by 1 - p.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from salmoncast.core.distribution import Distribution
from salmoncast.methods.siblings._discounting import running_mean

RECENT_YEARS = 5


def chance_of_zero(returns: np.ndarray) -> float:
    """The share of earlier years that had no fish, with recent years counting most.

        p = sum(w[k] z[k]) / sum(w[k]), where w[k] = 0.5 ** (k / 5),

    and z[k] is 1 if the return k known years back was zero. So p is 0 if there have always been
    fish, and above a half if there have been none for five years.

    Args:
        returns: of shape (years,), with NaN for a missing year and for the year to forecast.

    Returns:
        p.

    >>> round(chance_of_zero(np.array([30, 0, 12, 0, np.nan])), 2)
    0.53
    """
    is_zero = returns[np.isfinite(returns)] == 0
    return float(running_mean(is_zero, RECENT_YEARS)[-1]) if is_zero.any() else 0.0


@dataclass(frozen=True)
class ZeroOrMore(Distribution):
    """Zero with the probability `p_zero`, and otherwise the distribution that `transformed` holds.

    `crps_log` leaves out outcomes of zero, and so it rightly scores `transformed` alone.

    >>> some = Distribution.normal(np.log(100), 0.5)
    >>> ZeroOrMore(some.transformed, some.scale, p_zero=0.2).quantile([0.1, 0.6]).round()
    array([  0., 100.])
    """

    p_zero: float

    @property
    def _above_zero(self) -> Distribution:
        return Distribution(self.transformed, self.scale)

    def quantile(self, levels: ArrayLike) -> Any:
        """Zero at each level up to `p_zero`."""
        rest = (np.asarray(levels, float) - self.p_zero) / max(1 - self.p_zero, 1e-12)
        return np.where(rest > 0, self._above_zero.quantile(rest), 0.0)[()]

    def cdf(self, values: ArrayLike) -> Any:
        """The chance of ending strictly below each value, which is 0 at zero itself."""
        chance = self.p_zero + (1 - self.p_zero) * self._above_zero.cdf(values)
        return np.where(np.asarray(values) <= 0, 0.0, chance)[()]

    def pit(self, observed: float) -> float:
        """The outcome's level. Zero has every level up to `p_zero`, and takes the most central.

        A zero is therefore scored as inside an interval exactly when the interval starts at zero.
        """
        return min(self.p_zero, 0.5) if observed == 0 else float(self.cdf(observed))

    def pdf(self, values: ArrayLike) -> Any:
        """The density above zero, whose area is 1 - `p_zero`."""
        return (1 - self.p_zero) * self._above_zero.pdf(values)

    def mean(self) -> float:
        """The mean, counting the zeros."""
        return (1 - self.p_zero) * self._above_zero.mean()
