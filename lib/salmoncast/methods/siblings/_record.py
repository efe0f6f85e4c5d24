"""What a stock's record of errors adds to its forecast: neighbours, an issued forecast, a width.

Arrays are (stocks, years) of logarithms, and each year is worked out from the years before it.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from salmoncast.core._weighting import pool
from salmoncast.core.historical import FEWEST_YEARS
from salmoncast.core.scales import log_of_positive
from salmoncast.methods.siblings._past import lagged, shrunk, so_far, sum_before
from salmoncast.methods.siblings._stocks import Hindcasts

_FREAK = 3.0  # no error or gap counts as more than this many usual errors
_WEIGHTS = np.linspace(0.025, 0.975, 20)  # that an issued forecast might deserve


@dataclass(frozen=True)
class Learning:
    """How quickly a record is believed, and how far."""

    memory: float = 10.0  # its half-life, in years
    prior_years: float = 5.0  # that a first guess counts for
    lift: float = 0.062  # a sum's median is above the sum of its ages' medians
    alike: float = 0.3  # the first guess at the correlation of two stocks' errors
    neighbours_error: float = 0.085  # the part of their last error that a stock takes on
    neighbours_outlook: float = 0.2  # and the part of their forecast departure from the usual
    issued: float = 0.3  # the first guess at the weight of an issued forecast
    first_miss: float = 0.7  # the first guess at the mean error, over the run's own swings
    scarce: float = 0.15  # how errors grow as a forecast falls below the usual run
    shared_width: float = 0.5  # how they follow the recent errors of all stocks
    df: float = 5.0  # of the Student t, whose spread is then close to the mean error


def _years_before(own: Hindcasts) -> np.ndarray:
    known = np.isfinite(own.observed)
    return known.cumsum(axis=1) - known


def _errors(center: np.ndarray, own: Hindcasts) -> np.ndarray:
    """A stock's first forecasts rest on too little to judge the later ones by."""
    return np.where(_years_before(own) >= FEWEST_YEARS, own.observed - center, np.nan)


def _departure(values: np.ndarray, own: Hindcasts, how: Learning) -> np.ndarray:
    return values - lagged(so_far(own.observed, how.memory), 1)


def _usual_miss(errors: np.ndarray, own: Hindcasts, how: Learning) -> np.ndarray:
    """The mean size of earlier errors, starting from how much the run itself swings."""
    swings = shrunk(np.abs(_departure(own.observed, own, how)), 0.5, 2, how.memory)
    return shrunk(np.abs(errors), how.first_miss * swings, how.prior_years, how.memory)


def with_neighbours(own: Hindcasts, how: Learning) -> np.ndarray:
    """Stocks whose errors have moved together share part of their news."""
    center = own.center + how.lift
    errors = _errors(center, own)
    usual = _usual_miss(errors, own, how)
    misses = (errors / usual).clip(-_FREAK, _FREAK)
    news = np.array([lagged(misses, 1), _departure(center, own, how).clip(-_FREAK, _FREAK)])
    reporting, news, misses = np.isfinite(news[0]), np.nan_to_num(news), np.nan_to_num(misses)
    products = 2 * how.prior_years * (how.alike + (1 - how.alike) * np.eye(len(misses)))
    for year in range(misses.shape[1]):
        sizes = np.sqrt(products.diagonal())
        alike = (products / np.outer(sizes, sizes)).clip(0) * reporting[:, year]
        np.fill_diagonal(alike, 0)
        news[..., year] = news[..., year] @ alike.T / (alike.sum(axis=1) + 1 - how.alike)
        products += np.outer(misses[:, year], misses[:, year])
    return center + how.neighbours_error * usual * news[0] + how.neighbours_outlook * news[1]


def with_issued(
    center: np.ndarray, own: Hindcasts, issued: np.ndarray, how: Learning
) -> tuple[np.ndarray, np.ndarray]:
    """The centre moved toward an issued forecast, less its bias so far, and the weight of that.

    Each possible weight counts by the likelihood of the errors that it would have left, as
    Laplace errors of unknown size.
    """
    errors = _errors(center, own)
    usual, issued = _usual_miss(errors, own, how), log_of_positive(issued)
    bias = shrunk(issued - own.observed, 0, 2 * how.prior_years, how.memory)
    gap = ((issued - bias - center) / usual).clip(-_FREAK, _FREAK)
    left = np.abs((errors / usual).clip(-_FREAK, _FREAK) - _WEIGHTS[:, None, None] * gap)
    years = sum_before(np.isfinite(left[0]) * 1.0, 2 * how.memory)
    evidence = -years * np.log(sum_before(left, 2 * how.memory) + 1)
    guess = np.log(_WEIGHTS) * (how.prior_years * how.issued - 1)
    guess += np.log(1 - _WEIGHTS) * (how.prior_years * (1 - how.issued) - 1)
    weight = np.tensordot(_WEIGHTS, special.softmax(guess[:, None, None] + evidence, axis=0), 1)
    return center + np.nan_to_num(weight * gap * usual), weight


def spreads(center: np.ndarray, own: Hindcasts, how: Learning) -> np.ndarray:
    """From the errors of the total itself, so that they hold whatever its ages share."""
    scarce = -np.nan_to_num(_departure(center, own, how)).clip(-_FREAK, 0)
    hard = own.doubt / np.fmin.accumulate(own.doubt, axis=1) * np.exp(how.scarce * scarce)
    errors = _errors(center, own) / hard
    usual = _usual_miss(errors, own, how)
    lately = shrunk(pool(np.abs(errors) / usual).mean, 1.0, how.prior_years, how.memory / 2)
    untried = 1 + 1 / np.maximum(_years_before(own), 1)
    return untried * hard * usual * lately**how.shared_width
