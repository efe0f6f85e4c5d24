"""What the record of past preseason forecasts says about this year's."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from salmoncast.core.distribution import Distribution
from salmoncast.core.errors import CannotForecast
from salmoncast.core.historical import FEWEST_YEARS, require_years
from salmoncast.methods.abundance._quadrature import tabulate

# Steps in ln(sigma^2), in standard deviations from the integrand's peak; its right tail is longer.
_NODES = np.arange(-7, 16, 0.5)


@dataclass(frozen=True)
class ForecastErrors:
    """The errors of past preseason forecasts, and the prior that they give a new forecast.

    The forecast z of an abundance tau is taken to be unbiased, with lognormal errors
    (CTC 1997, section 4.3.1, and Table 6, lines 6 to 9):

        ln(z / tau) ~ N(-sigma^2 / 2, sigma^2)
        p(sigma | past errors) ~ sigma^-n exp(-n sigma^2 / 8 - uss / (2 sigma^2))

    `ForecastErrors.fit(history)` makes one from a table's `abundance` and `preseason` columns.

    Args:
        n: the number of past errors ln(z / tau).
        uss: the uncorrected sum of their squares.

    Returns:
        An object whose `sigma` is the most probable sigma, and whose `prior(z)` is the
        `Distribution` of tau, averaged over sigma.

    >>> import salmoncast
    >>> errors = ForecastErrors.fit(salmoncast.example("abundance"))
    >>> errors.n, round(errors.sigma, 3), round(errors.prior(1.33).median(), 2)
    (10, 0.118, 1.34)
    """

    n: int
    uss: float

    @classmethod
    def fit(cls, history: pd.DataFrame) -> "ForecastErrors":
        """Learn from the years that have both an abundance and a preseason forecast.

        Args:
            history: a row for each year, with `abundance` above zero and `preseason`.

        Returns:
            The number of errors and their sum of squares, as a `ForecastErrors`.
        """
        errors = np.log(history["preseason"] / history["abundance"]).dropna().to_numpy()
        require_years(len(errors), FEWEST_YEARS, "a preseason forecast and an abundance")
        if np.abs(errors).max() < 1e-8:
            raise CannotForecast("past preseason forecasts are exact, so their error is unknown")
        return cls(len(errors), float(errors @ errors))

    @property
    def sigma(self) -> float:
        """The maximum-likelihood sigma, which is also its posterior mode.

        sigma^2 = 2 (sqrt(1 + uss / n) - 1)
        """
        mean_square = self.uss / self.n
        return float(np.sqrt(2 * mean_square / (np.sqrt(1 + mean_square) + 1)))

    def sigma_density(self, sigma: ArrayLike) -> np.ndarray:
        """The posterior of sigma under a flat prior (CTC 1997, Table 6, line 7).

        It is proportional to sigma^-n exp(-n sigma^2 / 8 - uss / (2 sigma^2)).
        """
        s = np.asarray(sigma, float)
        height = -self.n * (np.log(s) + s**2 / 8) - self.uss / (2 * s**2)
        return np.exp(height - _log_evidence(self.n, np.array([self.uss]))[0])

    def log_density(self, log_abundance: np.ndarray, preseason: float) -> np.ndarray:
        """The log density of each ln(abundance) given the forecast, with sigma integrated out.

        With g = ln(tau / z), and I(n, uss) the integral of sigma's unscaled posterior:

            p(ln tau) = exp(g / 2) I(n + 1, uss + g^2) / (I(n, uss) sqrt(2 pi))
        """
        gap = log_abundance - np.log(preseason)
        # This year's error joins the record as one more term in the same integral.
        joined = _log_evidence(self.n + 1, self.uss + gap**2)
        record = _log_evidence(self.n, np.array([self.uss]))
        return gap / 2 + joined - record - np.log(2 * np.pi) / 2

    def prior(self, preseason: float) -> Distribution:
        """The distribution of abundance given the forecast alone (Table 6, line 9).

        Args:
            preseason: z, in the units of abundance.

        Returns:
            The `Distribution` of tau.
        """
        return tabulate(
            lambda grid: self.log_density(grid, preseason), (np.log(preseason), self.sigma)
        )


def _log_evidence(n: int, uss: np.ndarray) -> np.ndarray:
    """ln of the integral over sigma of sigma^-n exp(-n sigma^2 / 8 - uss / (2 sigma^2)).

    It is summed on a grid of ln(sigma^2) for each `uss`, and has the same shape, (values,).
    """
    power = (n - 1) / 2
    curvature = np.sqrt(power**2 + n * uss / 4)
    peak, width = np.log(uss / (curvature + power)), curvature**-0.5
    log_variance = peak[:, None] + width[:, None] * _NODES
    variance = np.exp(log_variance)
    height = -power * log_variance - n * variance / 8 - uss[:, None] / (2 * variance)
    top = height.max(axis=1)
    step = width * (_NODES[1] - _NODES[0])
    return top + np.log(np.exp(height - top[:, None]).sum(axis=1) * step / 2)
