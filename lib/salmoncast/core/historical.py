"""The baseline that every model must beat: past outcomes alone."""

import numpy as np
from numpy.typing import ArrayLike

from salmoncast.core._notes import Note
from salmoncast.core._zeros import lift_zeros
from salmoncast.core.distribution import Distribution
from salmoncast.core.errors import CannotForecast
from salmoncast.core.forecast import Forecast
from salmoncast.core.method import HISTORICAL
from salmoncast.core.scales import Scale

FEWEST_YEARS = 3


def require_years(found: int, needed: int, what: str = "a known outcome") -> None:
    """Refuse a fit on too few years, in the same words for every model."""
    if found < needed:
        message = f"too few years: needs {needed} with {what}, and has {found}"
        raise CannotForecast(Note("too-few-years", message, subject=what))


def nearest_years(years: np.ndarray, year: int, most: int) -> np.ndarray:
    """The positions of at most this many of `years`, nearest to `year` first."""
    return np.argsort(np.abs(years - year), kind="stable")[:most]


def historical(outcomes: ArrayLike, scale: Scale) -> Forecast:
    """A forecast of the next outcome, as one more draw like the past `outcomes`, (n,).

    On `scale` it is mean + s * sqrt(1 + 1/n) * t(n - 1), where s is their standard deviation.
    """
    values, notes = lift_zeros(outcomes)
    usable = scale.forward(values[scale.allows(values)])
    n = len(usable)
    require_years(n, FEWEST_YEARS)
    spread = usable.std(ddof=1) * np.sqrt(1 + 1 / n)
    distribution = Distribution.student_t(usable.mean(), spread, n - 1, scale)
    return Forecast.of(HISTORICAL, distribution, notes=notes)
