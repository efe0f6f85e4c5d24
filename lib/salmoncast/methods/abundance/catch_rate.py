"""How the catch rate has followed abundance, and what a new catch rate therefore implies."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from salmoncast.core._notes import Note
from salmoncast.core.distribution import Distribution
from salmoncast.core.errors import CannotForecast
from salmoncast.core.historical import require_years
from salmoncast.core.regression import LinearFit, least_squares, with_intercept
from salmoncast.methods.abundance._quadrature import student_log_density

NOT_RISING = Note("catch-rate-not-rising", "past catch rates have not clearly risen with abundance")
_FEWEST_YEARS = 5  # three coefficients, and two degrees of freedom for the error


@dataclass(frozen=True)
class CatchRateRegression:
    """The regression of the catch rate x on abundance tau, with a trend over the years.

    This is Model 3 of CTC (1997, Table 5), in which eta is a normal error:

        ln(x) = b0 + b1 (year - base_year) + b2 ln(tau) + eta

    `CatchRateRegression.fit(history)` makes one from a table's `year`, `abundance` and
    `catch_rate` columns.

    Args:
        line: the least-squares fit, whose coefficients, of shape (3,), are b0, b1 and b2.
        base_year: the year before the first that was fitted. It changes b0 and no forecast.

    Returns:
        An object whose `slope` is b2, and whose `invert(year, x)` is a `Distribution` of tau. Its
        median is the tau that solves the equation.

    >>> import salmoncast
    >>> regression = CatchRateRegression.fit(salmoncast.example("abundance"))
    >>> round(regression.slope, 2), round(regression.invert(1997, 100).median(), 2)
    (1.25, 1.78)
    """

    line: LinearFit
    base_year: int

    @classmethod
    def fit(cls, history: pd.DataFrame) -> "CatchRateRegression":
        """Fit the years that have both an abundance and a catch rate.

        Args:
            history: a row for each `year`, with `abundance` above zero and `catch_rate`.

        Returns:
            The fitted regression.
        """
        rows = history.dropna(subset=["abundance", "catch_rate"])
        require_years(len(rows), _FEWEST_YEARS, "a catch rate and an abundance")
        base_year = int(rows["year"].min()) - 1
        design = with_intercept(rows["year"] - base_year, np.log(rows["abundance"]))
        line = least_squares(design, np.log(rows["catch_rate"]))
        if line.variance < 1e-16:
            raise CannotForecast("past catch rates are constant or fit exactly, with no error")
        return cls(line, base_year)

    @property
    def slope(self) -> float:
        """b2, which is 1 if the catch rate is proportional to abundance."""
        return float(self.line.coefficients[2])

    @property
    def rises_clearly(self) -> bool:
        """Whether the slope's 80% interval is above zero."""
        margin = special.stdtrit(self.line.df, 0.9) * self.line.standard_errors[2]
        return bool(self.slope > margin)

    def expected(self, year: int, log_abundance: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        """The centre and spread of the Student t for ln(catch rate) at each ln(abundance).

        For the row r = (1, year - base_year, ln(tau)) and the residual variance s^2, they are

            centre = r b,   spread^2 = s^2 (1 + r (X'X)^-1 r')

        Each has the shape (len(log_abundance),).
        """
        levels = np.atleast_1d(log_abundance)
        rows = with_intercept(np.full(len(levels), year - self.base_year), levels)
        leverage = ((rows @ self.line.unscaled_covariance) * rows).sum(axis=1)
        return rows @ self.line.coefficients, np.sqrt(self.line.variance * (1 + leverage))

    def log_likelihood(self, log_abundance: np.ndarray, year: int, catch_rate: float) -> np.ndarray:
        """The log density of ln(catch rate), with coefficients and variance integrated out.

        It is the Student t of `expected`, with n - 3 degrees of freedom, and has one value for
        each ln(abundance).
        """
        center, spread = self.expected(year, log_abundance)
        return student_log_density(np.log(catch_rate) - center, spread, self.line.df)

    def invert(self, year: int, catch_rate: float) -> Distribution:
        """Solve the regression for abundance (CTC 1997, section 4.2).

        The report gives only the point, which is this distribution's median. The spread is the
        regression's at that point over the slope, so the slope must be clearly positive.

        Args:
            year: the season, which sets the trend.
            catch_rate: x, in the units of the past ones.

        Returns:
            The `Distribution` of tau.
        """
        if not self.rises_clearly:
            raise CannotForecast(NOT_RISING)
        center, spread = self.solve(year, catch_rate)
        return Distribution.student_t(center, spread, self.line.df)

    def solve(self, year: int, catch_rate: float) -> tuple[float, float]:
        """The ln(abundance) at which this catch rate is expected, and its approximate spread.

        ln(tau) = (ln(x) - b0 - b1 (year - base_year)) / b2
        """
        center = (np.log(catch_rate) - self.expected(year, 0.0)[0][0]) / self.slope
        return center, self.expected(year, center)[1][0] / abs(self.slope)
