"""The weighted averages that methods share: of estimates, of past years, and of past errors.

Years run along the last axis (the last but one in a design), and any leading axes are a batch.
A value that is not finite is a blank: it has no weight, and never spreads to other results.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

_MOST_HALVINGS = 400  # so that a lone distant year still counts, and its square is not zero


class Level(NamedTuple):
    """A mean for each year, from the years before it."""

    mean: np.ndarray  # blank with no earlier year
    inflation: np.ndarray  # of one year's variance by the mean's own error; infinite with none


class Pooled(NamedTuple):
    """Several estimates as one."""

    mean: np.ndarray  # blank with no estimate
    precision: np.ndarray


class Width(NamedTuple):
    """The scale and degrees of freedom of a Student t for the next error."""

    spread: np.ndarray
    df: np.ndarray


class Ridge(NamedTuple):
    """A regression shrunk toward a prior. The letters are those of `ridge`."""

    coefficients: np.ndarray  # b, (..., terms)
    covariance: np.ndarray  # C, (..., terms, terms), per unit variance of an error of weight 1
    left_out_errors: np.ndarray  # (..., years): each year's error had the fit not seen that year

    def predict(self, design: ArrayLike) -> np.ndarray:
        """The fitted value x'b, (..., rows), for each row x of a design (..., rows, terms)."""
        return (_or_zero(design) @ self.coefficients[..., None])[..., 0]

    def leverage(self, design: ArrayLike) -> np.ndarray:
        """The variance x'C x, (..., rows), of each of those fitted values, in the units of C."""
        rows = _or_zero(design)
        return (rows @ self.covariance * rows).sum(axis=-1)


def ratio(numerator: ArrayLike, denominator: ArrayLike) -> np.ndarray:
    """A quotient that is blank, without a warning, unless the denominator is above zero."""
    return np.asarray(numerator) / np.where(np.asarray(denominator) > 0, denominator, np.nan)


def pool(estimates: ArrayLike, precisions: ArrayLike = 1.0, axis: int = 0) -> Pooled:
    """Combine independent estimates x, each weighted by its precision p = 1 / variance.

        mean = sum(p x) / sum(p),   precision = sum(p)

    Args:
        estimates: x, of any shape.
        precisions: p, which broadcasts against x. By default the mean is a plain one.
        axis: the one that is summed over, and that the results lack.

    >>> float(pool([1, 5, np.nan], [3, 1, 1]).mean)
    2.0
    """
    values, weights = _weighted(estimates, precisions)
    precision = weights.sum(axis=axis)
    return Pooled(ratio((weights * values).sum(axis=axis), precision), precision)


def discounted_mean(
    values: ArrayLike,
    half_life: float,
    years: ArrayLike | None = None,
    weights: ArrayLike = 1.0,
    period: int = 1,
) -> Level:
    """For each year t, a mean of the years s listed before it, in which distant years count less.

        w[s] = weights[s] * 0.5 ** (|t - s| / half_life)
        mean[t] = sum(w x) / sum(w),   inflation[t] = 1 + sum(w^2) / sum(w)^2

    Args:
        values: x, (..., years). End it with a blank to get the mean for the year to forecast.
        half_life: the years in which a weight halves.
        years: (years,), consecutive by default. They may have gaps, and distance counts in both
            directions, for leave-one-out replays.
        weights: which broadcast against x.
        period: only years a whole number of periods apart count, as in a cycle line.

    Returns:
        The mean and the inflation, each (..., years). No year uses its own value.

    >>> discounted_mean([8, 2, np.nan], half_life=1).mean
    array([nan,  8.,  4.])
    """
    x, weight = _weighted(values, weights)
    years = np.arange(x.shape[-1]) if years is None else np.asarray(years)
    lags = np.abs(years[:, None] - years)
    halvings = np.minimum(lags / half_life, _MOST_HALVINGS)
    discount = np.triu(np.where(lags % period == 0, 0.5**halvings, 0), 1)  # [s, t]
    total = weight @ discount
    inflation = np.where(total > 0, 1 + ratio(weight**2 @ discount**2, total**2), np.inf)
    return Level(ratio((weight * x) @ discount, total), inflation)


def width(
    errors: ArrayLike,
    prior_spread: ArrayLike = 0.0,
    prior_years: float = 0.0,
    weights: ArrayLike = 1.0,
    robust: bool = False,
) -> Width:
    """The standard deviation of past errors e about zero, shrunk toward a prior value s0.

        df = sum(w) + k
        spread = sqrt((sum(w e^2) + k s0^2) / df)
        spread = (sqrt(pi / 2) sum(w |e|) + k s0) / df      if robust

    Args:
        errors: e, (..., years).
        prior_spread: s0, one number or (...,).
        prior_years: k, the years of data that the prior counts for.
        weights: w, how much of a year each error counts for. They broadcast against e.
        robust: use the mean absolute error, which one freak year moves less. For normal errors,
            both forms estimate the same thing.

    Returns:
        The spread and its degrees of freedom, each (...,).

    >>> float(width([1, -7]).spread)
    5.0
    """
    e, weight = _weighted(errors, weights)
    power, sizes = (1, np.sqrt(np.pi / 2) * np.abs(e)) if robust else (2, e**2)
    df = weight.sum(axis=-1) + prior_years
    total = (weight * sizes).sum(axis=-1) + prior_years * np.asarray(prior_spread) ** power
    return Width(ratio(total, df) ** (1 / power), df)


def ridge(
    design: ArrayLike,
    outcomes: ArrayLike,
    penalty: ArrayLike,
    prior: ArrayLike = 0.0,
    weights: ArrayLike = 1.0,
) -> Ridge:
    """Least squares with the coefficients b shrunk toward prior values b0.

    It minimises sum(w (y - X b)^2) + sum(penalty (b - b0)^2). With W = diag(w) and
    L = diag(penalty),

        C = (X'W X + L)^-1,   b = C (X'W y + L b0)
        left-out error = (y - x'b) / (1 - w x'C x)

    To share strength, fit all stocks' rows as one, and give that fit as each stock's `prior`.

    Args:
        design: X, (..., years, terms). A blank term counts as zero, so give anomalies.
        outcomes: y, (..., years). A year with a blank outcome is left out.
        penalty: above zero. It broadcasts to (..., terms).
        prior: b0, which broadcasts to (..., terms).
        weights: w, which broadcast against y.

    >>> ridge([[1], [1], [1]], [3, 4, 5], penalty=1).coefficients
    array([3.])
    """
    x = _or_zero(design)
    y, weight = _weighted(outcomes, weights)
    penalties = np.asarray(penalty, float) * np.ones(x.shape[-1])
    xt_w = (x * weight[..., None]).mT
    covariance = np.linalg.inv(xt_w @ x + penalties[..., None] * np.eye(x.shape[-1]))
    right_side = xt_w @ y[..., None] + (penalties * np.asarray(prior))[..., None]
    fit = Ridge((covariance @ right_side)[..., 0], covariance, y)
    errors = np.where(np.isfinite(outcomes), y - fit.predict(x), np.nan)
    return fit._replace(left_out_errors=ratio(errors, 1 - weight * fit.leverage(x)))


def _or_zero(values: ArrayLike) -> np.ndarray:
    return np.where(np.isfinite(values), values, 0.0)


def _weighted(values: ArrayLike, weights: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    """Values and weights of one shape, with both zero at a blank."""
    weight = np.where(np.isfinite(values), _or_zero(weights), 0.0)
    return np.broadcast_to(_or_zero(values), weight.shape), weight
