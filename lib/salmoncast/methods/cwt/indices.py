"""Catch indices as power functions of survival (Holt, Cox and Sawada 2007, equations 5-8)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from salmoncast.core._notes import Note
from salmoncast.core.errors import CannotForecast
from salmoncast.core.historical import FEWEST_YEARS, require_years
from salmoncast.core.regression import least_squares, with_intercept
from salmoncast.methods.cwt.records import Records


@dataclass(frozen=True)
class IndexTerm:
    """What one catch index Y says of this season's survival s (Holt's equations 5 to 8).

    A regression on past years is taken as exact, and gives the negative log-likelihood

        (ln Y - intercept - slope ln s)^2 / (2 sd^2)

    Its `log_likelihood`, a function of ln s, is minus this.

    Args:
        intercept, slope, sd: ln alpha, beta and sigma of the regression of ln Y on ln s.
        log_index: this season's ln Y.
        notes: what was left out of the regression.

    Returns:
        A term to give to `sample_posterior` or `integrate_posterior`.

    >>> term = IndexTerm(intercept=6.0, slope=1.0, sd=0.5, log_index=2.0)
    >>> term.log_likelihood(np.array([-5.0, -3.5])).tolist()
    [-2.0, -0.5]
    """

    intercept: float
    slope: float
    sd: float
    log_index: float
    notes: tuple[Note, ...] = ()

    @classmethod
    def of(cls, records: Records, name: str) -> "IndexTerm":
        """The term for the latest week. A yearly index keeps the value given so far this year."""
        values = records.yearly_index(name)
        if values is None:
            values = records.indices[name][:, records.weeks == records.week][:, 0]
        if not values[-1] > 0:
            state = "zero" if values[-1] == 0 else "blank"
            message = f"it is {state} in week {records.week}"
            raise CannotForecast(Note("no-index-value", message, subject=state))
        past, known = values[:-1], values[:-1] > 0
        require_years(known.sum(), FEWEST_YEARS, "a value above zero")
        fit = least_squares(with_intercept(np.log(records.survival[known])), np.log(past[known]))
        if fit.variance < 1e-16:
            raise CannotForecast("past years fit exactly, so its error cannot be estimated")
        notes = []
        if zeros := records.years[:-1][past == 0].tolist():
            message = f"left out the zero {name} of"
            notes = [Note("zero-index-left-out", message, level="info", subject=name, cases=zeros)]
        intercept, slope = fit.coefficients
        return cls(intercept, slope, np.sqrt(fit.variance), np.log(values[-1]), tuple(notes))

    def log_likelihood(self, log_survival: np.ndarray) -> np.ndarray:
        """The log likelihood of this season's index at each ln survival, less constants."""
        return -(((self.log_index - self.intercept - self.slope * log_survival) / self.sd) ** 2) / 2


def pooled(terms: Sequence[IndexTerm]) -> tuple[float, float]:
    """The ln survival that these indices alone make most likely, and its precision.

    Their summed log likelihood is -precision (ln s - centre)^2 / 2, less a constant, where

        precision = sum(slope^2 / sd^2)
        centre = sum(slope (ln Y - intercept) / sd^2) / precision
    """
    precision = sum((term.slope / term.sd) ** 2 for term in terms)
    total = sum(term.slope * (term.log_index - term.intercept) / term.sd**2 for term in terms)
    return (total / precision if precision else 0.0), precision
