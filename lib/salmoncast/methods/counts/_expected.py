"""What to expect before any fish is counted, from the pattern of earlier years.

A yearly value (ln of the run, or its midpoint) is a Gaussian process about an unknown mean. Each
`Pattern` gives one covariance, and their forecasts are averaged by how well each explains the past.
"""

from functools import cache

import numpy as np

from salmoncast.core._weighting import ridge, width
from salmoncast.methods.counts._settings import Pattern, Settings

_LONGEST_LAG = 200
_DRIFT_PERSISTENCE = 0.95
_CYCLE_SHARE = 0.85  # the rest never follows the cycle, however strong it is
_UNKNOWN_MEAN = 100.0


@cache
def _correlations(patterns: tuple[Pattern, ...]) -> np.ndarray:
    """Each pattern's correlation between years that are k apart, of shape (patterns, lags).

    It is (1 - drift) (0.85 c[k] + 0.15 r ** k) + drift 0.95 ** k, where r is the correlation of
    neighbouring years. c[k] follows the cycle: it peaks at every whole number of generations.
    """
    lags, generations = np.arange(_LONGEST_LAG + 1), np.arange(-100, 101)
    rows = []
    for period, by_generation, by_year, drift, _ in patterns:
        off_cycle = np.abs(lags[:, None] - period * generations)
        cycle = by_year**off_cycle @ by_generation ** np.abs(generations)
        quick = _CYCLE_SHARE * cycle / cycle[0] + (1 - _CYCLE_SHARE) * by_year**lags
        rows.append((1 - drift) * quick + drift * _DRIFT_PERSISTENCE**lags)
    return np.array(rows)


def pattern_weights(
    years: np.ndarray,
    values: np.ndarray,
    patterns: tuple[Pattern, ...],
    prior_sd: float,
    prior_n: float,
) -> np.ndarray:
    """The weights that turn earlier years' values into a forecast of each year.

    A pattern's weights are those of ordinary kriging, inverse(K) k, where K is the covariance of
    the earlier years and k is their covariance with year t. The patterns are averaged in
    proportion to their prior odds times the likelihood of the values before t.

    Args:
        years: of shape (n + 1,), ending with the year to come.
        values: of shape (n,).
        patterns: those to average over.
        prior_sd, prior_n: the prior for the values' standard deviation, and the number of years
            that it counts for.

    Returns:
        W, of shape (n + 1, n), so that W @ values forecasts every year. Its first row is NaN.
    """
    lags = np.minimum(np.abs(years[:, None] - years), _LONGEST_LAG)
    # The small diagonal lets an in-sample replay list a year twice.
    covariance = _correlations(patterns)[:, lags] + _UNKNOWN_MEAN + 1e-6 * np.eye(len(years))
    root = np.linalg.cholesky(covariance)
    spreads, whiten = np.diagonal(root, axis1=1, axis2=2), np.linalg.inv(root)
    squares = np.cumsum((whiten[:, :-1, :-1] @ (values - values[0])) ** 2, axis=1)
    seen = np.arange(len(values)) + prior_n
    log_likelihood = -np.log(spreads[:, :-1]).cumsum(axis=1)
    log_likelihood -= seen / 2 * np.log(squares + prior_n * prior_sd**2)
    odds = np.exp(log_likelihood - log_likelihood.max(axis=0)) * [[p.odds] for p in patterns]
    each = -np.tril(whiten * spreads[:, :, None], -1)[:, 1:, :-1]
    weights = np.einsum("pt,pts->ts", odds, each)
    return np.vstack([np.full(len(values), np.nan), weights / weights.sum(axis=1, keepdims=True)])


def expected_sizes(years: np.ndarray, sizes: np.ndarray, settings: Settings) -> np.ndarray:
    """Each year's ln(run) as forecast from those before it; the last is the one to come."""
    prior = settings.size_prior_sd, settings.prior_years
    return pattern_weights(years, sizes, settings.size_patterns, *prior) @ sizes


def preseason_size(
    sizes: np.ndarray,
    expected: np.ndarray,
    preseason: np.ndarray,
    weights: np.ndarray,
    settings: Settings,
) -> tuple[float, float]:
    """Move the expected size toward the preseason forecast, as far as its past errors warrant.

        size - expected = a + b (preseason - expected)

    is fitted by ridge regression, with a shrunk toward 0 and b toward `preseason_weight`.

    Args:
        sizes: ln(run) of each past year, of shape (n,).
        expected, preseason: logarithms, of shape (n + 1,), ending with the year to come.
        weights: of the past years, of shape (n,).
        settings: the constants.

    Returns:
        The expected ln(run), and the standard deviation of its error.
    """
    errors, center, prior_years = sizes - expected[:-1], expected[-1], settings.prior_years
    spread = width(errors, settings.size_prior_sd, prior_years, weights, robust=True).spread
    if not np.isnan(preseason[-1]):
        design = np.c_[np.ones(len(expected)), preseason - expected]
        errors = np.where(np.isnan(design[:-1, 1]), np.nan, errors)
        penalty = prior_years * np.array([1, spread**2 / 2])
        fit = ridge(design[:-1], errors, penalty, [0, settings.preseason_weight], weights)
        center += fit.predict(design[-1:])[0]
        spread = width(fit.left_out_errors, spread, prior_years, weights, robust=True).spread
    return float(center), float(spread)
