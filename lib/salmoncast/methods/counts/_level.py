"""What to expect before any fish is counted, from the pattern of earlier years.

A yearly value (ln of the run, or its midpoint) is a Gaussian process about an unknown mean. Each
`Pattern` gives one covariance, and their forecasts are averaged by how well each explains the past.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from salmoncast.core._weighting import ridge, width
from salmoncast.methods.counts._settings import Pattern, Settings

_LONGEST_LAG = 200
_DRIFT_PERSISTENCE = 0.95
_CYCLE_SHARE = 0.85  # the rest never follows the cycle, however strong it is
_UNKNOWN_MEAN = 100.0


class Size(NamedTuple):
    """The expected ln(run), and the spread of its error."""

    center: float
    spread: float


@cache
def _correlations(patterns: tuple[Pattern, ...]) -> np.ndarray:
    """Patterns by lags."""
    lags, generations = np.arange(_LONGEST_LAG + 1), np.arange(-100, 101)
    rows = []
    for period, echo, carry, drift, _ in patterns:
        cycle = carry ** np.abs(lags[:, None] - period * generations) @ echo ** np.abs(generations)
        quick = _CYCLE_SHARE * cycle / cycle[0] + (1 - _CYCLE_SHARE) * carry**lags
        rows.append((1 - drift) * quick + drift * _DRIFT_PERSISTENCE**lags)
    return np.array(rows)


def pattern_weights(
    years: np.ndarray, values: np.ndarray, patterns: tuple[Pattern, ...], guess: float, worth: float
) -> np.ndarray:
    """Row t weights the values before t into a forecast of t. `years` ends with the one to come.

    The variance is unknown, with a prior of `guess` squared that is `worth` so many years.
    """
    lags = np.minimum(np.abs(years[:, None] - years), _LONGEST_LAG)
    # The small diagonal lets an in-sample replay list a year twice.
    covariance = _correlations(patterns)[:, lags] + _UNKNOWN_MEAN + 1e-6 * np.eye(len(years))
    root = np.linalg.cholesky(covariance)
    spreads, whiten = np.diagonal(root, axis1=1, axis2=2), np.linalg.inv(root)
    squares = np.cumsum((whiten[:, :-1, :-1] @ (values - values[0])) ** 2, axis=1)
    seen = np.arange(len(values)) + worth
    fit = -np.log(spreads[:, :-1]).cumsum(axis=1) - seen / 2 * np.log(squares + worth * guess**2)
    odds = np.exp(fit - fit.max(axis=0)) * np.array([[pattern.odds] for pattern in patterns])
    each = -np.tril(whiten * spreads[:, :, None], -1)[:, 1:, :-1]
    weights = np.einsum("pt,pts->ts", odds, each)
    return np.vstack([np.full(len(values), np.nan), weights / weights.sum(axis=1, keepdims=True)])


def expected_sizes(years: np.ndarray, sizes: np.ndarray, settings: Settings) -> np.ndarray:
    """Each year's ln(run) as forecast from those before it; the last is the one to come."""
    guess = settings.size_guess, settings.guess_years
    return pattern_weights(years, sizes, settings.size_patterns, *guess) @ sizes


def level(
    sizes: np.ndarray,
    expected: np.ndarray,
    preseason: np.ndarray,
    weights: np.ndarray,
    settings: Settings,
) -> Size:
    """Move the expected size toward the preseason forecast, as far as its past errors warrant.

    `expected` and `preseason` are logarithms, and end with the year to come.
    """
    errors, center = sizes - expected[:-1], expected[-1]
    spread = width(errors, settings.size_guess, settings.guess_years, weights, robust=True).spread
    if not np.isnan(preseason[-1]):
        design = np.c_[np.ones(len(expected)), preseason - expected]
        errors = np.where(np.isnan(design[:-1, 1]), np.nan, errors)
        penalty = settings.guess_years * np.array([1, spread**2 / 2])
        fit = ridge(design[:-1], errors, penalty, [0, settings.preseason_trust], weights)
        center += fit.predict(design[-1:])[0]
        spread = width(fit.left_out_errors, spread, settings.guess_years, weights, True).spread
    return Size(float(center), float(spread))
