"""Weighted means in which recent years count most.

Years run along the last axis, and NaN is a missing year. A year that lies k years back has the
weight 0.5 ** (k / half_life).
"""

from functools import lru_cache

import numpy as np

from salmoncast.core._weighting import _or_zero, ratio


def lagged(values: np.ndarray, years: int) -> np.ndarray:
    """The value from so many years before, x[t - years], in an array of the same shape."""
    shifted = np.full(values.shape, np.nan)
    shifted[..., years:] = values[..., : max(values.shape[-1] - years, 0)]
    return shifted


@lru_cache(maxsize=256)
def _weights(years: int, half_life: float) -> np.ndarray:
    """The weight of year s (the row) as seen from year t (the column). It is 0 if s > t."""
    apart = np.abs(np.subtract.outer(np.arange(years), np.arange(years)))
    return np.triu(0.5 ** (apart / half_life))


def _running_sum(values: np.ndarray, half_life: float) -> np.ndarray:
    return _or_zero(values) @ _weights(values.shape[-1], half_life)


def running_mean(values: np.ndarray, half_life: float) -> np.ndarray:
    """The weighted mean of each year and the years before it.

        m[t] = sum(w[s] x[s]) / sum(w[s]) over known years s <= t,
        where w[s] = 0.5 ** ((t - s) / half_life).

    Args:
        values: x, of shape (..., years), with NaN for a missing year.
        half_life: the years in which a weight halves.

    Returns:
        m, of the same shape. Before the first known value, it is that value.

    >>> running_mean(np.array([np.nan, 3.0, 6.0]), 1)
    array([3., 3., 5.])
    """
    weight = _running_sum(np.isfinite(values), half_life)
    means = ratio(_running_sum(values, half_life), weight)
    if weight[..., 0].all():
        return means
    first = np.take_along_axis(means, (weight > 0).argmax(axis=-1)[..., None], axis=-1)
    return np.where(weight > 0, means, first)


def discounted_sum(values: np.ndarray, half_life: float) -> np.ndarray:
    """The weighted sum of earlier years.

        S[t] = sum(w[s] x[s]) over known years s < t, where w[s] = 0.5 ** ((t - 1 - s) / half_life).

    Args:
        values: x, of shape (..., years), with NaN for a missing year.
        half_life: the years in which a weight halves.

    Returns:
        S, of the same shape. No year uses its own value.

    >>> discounted_sum(np.array([4.0, 6.0, np.nan]), 1)
    array([0., 4., 8.])
    """
    return np.nan_to_num(lagged(_running_sum(values, half_life), 1))


def shrunk_mean(
    values: np.ndarray, prior_mean: np.ndarray | float, prior_years: float, half_life: float
) -> np.ndarray:
    """The weighted mean of earlier years, pulled toward a prior mean while they are few.

        m[t] = (sum(w[s] x[s]) + k m0) / (sum(w[s]) + k) over known years s < t,
        where w[s] = 0.5 ** ((t - 1 - s) / half_life).

    Args:
        values: x, of shape (..., years), with NaN for a missing year.
        prior_mean: m0, the mean before any data. It is a number, or has the shape of x.
        prior_years: k, the number of years that the prior mean counts for.
        half_life: the years in which a weight halves.

    Returns:
        m, of the same shape as x. No year uses its own value.

    >>> shrunk_mean(np.array([4.0, 6.0, np.nan]), 1.0, 1, np.inf).round(2)
    array([1.  , 2.5 , 3.67])
    """
    weight = discounted_sum(np.isfinite(values), half_life)
    return (discounted_sum(values, half_life) + prior_years * prior_mean) / (weight + prior_years)
