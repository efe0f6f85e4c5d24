"""What a stock's past errors add to its forecast: neighbours, an issued forecast, and a width.

Arrays are logarithms, of shape (stocks, years). Each year is worked out from the years before it.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from salmoncast.core._weighting import pool
from salmoncast.core.historical import FEWEST_YEARS
from salmoncast.core.scales import log_of_positive
from salmoncast.methods.siblings._discounting import (
    discounted_sum,
    lagged,
    running_mean,
    shrunk_mean,
)
from salmoncast.methods.siblings._hindcasts import Hindcasts

_CAP = 3.0  # no error or gap counts as more than this many usual errors
_WEIGHTS = np.linspace(0.025, 0.975, 20)  # that an issued forecast might deserve


@dataclass(frozen=True)
class Learning:
    """How quickly past errors are believed, and how far."""

    half_life: float = 10.0  # in years
    prior_years: float = 5.0  # that a prior value counts for
    lift: float = 0.062  # a sum's median is above the sum of its ages' medians
    correlation: float = 0.3  # the prior for the correlation of two stocks' errors
    neighbours_error: float = 0.085  # the part of their last error that a stock takes on
    neighbours_outlook: float = 0.2  # and the part of their forecast departure from the usual
    issued_weight: float = 0.3  # the prior for the weight of an issued forecast
    prior_error: float = 0.7  # the prior for the mean error, over the run's own variation
    scarcity: float = 0.15  # how errors grow as a forecast falls below the usual run
    shared_width: float = 0.5  # how they follow the recent errors of all stocks
    df: float = 5.0  # of the Student t, whose scale is then close to the mean error


def _years_before(observed: np.ndarray) -> np.ndarray:
    known = np.isfinite(observed)
    return known.cumsum(axis=1) - known


def _errors(center: np.ndarray, observed: np.ndarray) -> np.ndarray:
    """Observed less forecast. A stock's first forecasts rest on too little, and are left out."""
    return np.where(_years_before(observed) >= FEWEST_YEARS, observed - center, np.nan)


def _departure(values: np.ndarray, observed: np.ndarray, learning: Learning) -> np.ndarray:
    """How far each value is above the mean of the earlier returns."""
    return values - lagged(running_mean(observed, learning.half_life), 1)


def _usual_error(errors: np.ndarray, observed: np.ndarray, learning: Learning) -> np.ndarray:
    """The mean size of earlier errors, with a prior from how much the run itself varies."""
    departures = np.abs(_departure(observed, observed, learning))
    prior = learning.prior_error * shrunk_mean(departures, 0.5, 2, learning.half_life)
    return shrunk_mean(np.abs(errors), prior, learning.prior_years, learning.half_life)


def with_neighbours(hindcasts: Hindcasts, learning: Learning) -> np.ndarray:
    """Move each forecast with those stocks whose errors have been correlated with its own.

        center[i] + lift + a u[i] mean(z[j]) + b mean(d[j])

    Here u[i] is stock i's usual error, z[j] is stock j's error last year over its usual error, and
    d[j] is how far j's forecast is above its usual run. The means are weighted by the correlation
    of i and j so far, and are shrunk toward zero. a and b are constants.

    Returns:
        The new centers, of shape (stocks, years).
    """
    center, observed = hindcasts.center + learning.lift, hindcasts.observed
    errors = _errors(center, observed)
    usual = _usual_error(errors, observed, learning)
    scaled = (errors / usual).clip(-_CAP, _CAP)
    signals = np.array([lagged(scaled, 1), _departure(center, observed, learning)])
    reporting, scaled = np.isfinite(signals[0]), np.nan_to_num(scaled)
    signals, prior = np.nan_to_num(signals.clip(-_CAP, _CAP)), learning.correlation
    products = 2 * learning.prior_years * (prior + (1 - prior) * np.eye(len(scaled)))
    for year in range(scaled.shape[1]):
        sds = np.sqrt(products.diagonal())
        weights = (products / np.outer(sds, sds)).clip(0) * reporting[:, year]
        np.fill_diagonal(weights, 0)
        signals[..., year] = signals[..., year] @ weights.T / (weights.sum(axis=1) + 1 - prior)
        products += np.outer(scaled[:, year], scaled[:, year])
    center += learning.neighbours_error * usual * signals[0]
    return center + learning.neighbours_outlook * signals[1]


def with_issued(
    center: np.ndarray, observed: np.ndarray, issued: np.ndarray, learning: Learning
) -> tuple[np.ndarray, np.ndarray]:
    """Move each forecast toward the issued one, once that is corrected for its bias so far.

        center + w (ln(issued) - bias - center)

    w is a posterior mean. Its prior is a beta distribution, and each possible value counts by the
    likelihood of the errors that it would have left, as Laplace errors of unknown size.

    Args:
        center, observed: logarithms, of shape (stocks, years).
        issued: in fish, of the same shape, with NaN where there was none.
        learning: the constants.

    Returns:
        The new centers, and w. Both have that shape.
    """
    errors, half_life = _errors(center, observed), learning.half_life
    usual, issued = _usual_error(errors, observed, learning), log_of_positive(issued)
    bias = shrunk_mean(issued - observed, 0, 2 * learning.prior_years, half_life)
    gap = ((issued - bias - center) / usual).clip(-_CAP, _CAP)
    residuals = np.abs((errors / usual).clip(-_CAP, _CAP) - _WEIGHTS[:, None, None] * gap)
    years = discounted_sum(np.isfinite(residuals[0]), 2 * half_life)
    log_likelihood = -years * np.log(discounted_sum(residuals, 2 * half_life) + 1)
    log_prior = np.log(_WEIGHTS) * (learning.prior_years * learning.issued_weight - 1)
    log_prior += np.log(1 - _WEIGHTS) * (learning.prior_years * (1 - learning.issued_weight) - 1)
    posterior = special.softmax(log_prior[:, None, None] + log_likelihood, axis=0)
    weight = np.tensordot(_WEIGHTS, posterior, 1)
    return center + np.nan_to_num(weight * gap * usual), weight


def spreads(
    center: np.ndarray, observed: np.ndarray, predictive_sd: np.ndarray, learning: Learning
) -> np.ndarray:
    """The scale of each forecast's Student t, from the errors of the same forecast in the past.

        (1 + 1 / n) m u r ** shared_width

    n is the number of earlier years. m is above 1 where the model is less sure than it has been,
    or where the forecast is below the usual run. u is the stock's usual value of |error| / m, and
    r is the ratio of all stocks' recent errors to their usual ones.

    Args:
        center, observed, predictive_sd: of shape (stocks, years).
        learning: the constants.

    Returns:
        The scales, of the same shape.
    """
    shortfall = -np.nan_to_num(_departure(center, observed, learning)).clip(-_CAP, 0)
    sd_multiplier = predictive_sd / np.fmin.accumulate(predictive_sd, axis=1)
    sd_multiplier *= np.exp(learning.scarcity * shortfall)
    errors = _errors(center, observed) / sd_multiplier
    usual = _usual_error(errors, observed, learning)
    of_all_stocks = pool(np.abs(errors) / usual).mean
    recent = shrunk_mean(of_all_stocks, 1.0, learning.prior_years, learning.half_life / 2)
    short_record = 1 + 1 / np.maximum(_years_before(observed), 1)
    return short_record * sd_multiplier * usual * recent**learning.shared_width
