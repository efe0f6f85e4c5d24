"""The combining steps that methods share: fading means, pooling, shrinkage and widths.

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
    """Several readings as one."""

    mean: np.ndarray  # blank with no reading
    precision: np.ndarray


class Width(NamedTuple):
    """The scale and degrees of freedom of a Student t for the next error."""

    spread: np.ndarray
    df: np.ndarray


class Ridge(NamedTuple):
    """A regression shrunk toward a prior."""

    coefficients: np.ndarray  # (..., terms)
    covariance: np.ndarray  # (..., terms, terms), in units of the variance of an error of weight 1
    left_out_errors: np.ndarray  # (..., years): each year's error had the fit not seen that year

    def predict(self, design: ArrayLike) -> np.ndarray:
        """The fitted value of each row of a design of shape (..., rows, terms)."""
        return (_or_zero(design) @ self.coefficients[..., None])[..., 0]

    def leverage(self, design: ArrayLike) -> np.ndarray:
        """The variance of each row's fitted value, in the units of `covariance`."""
        rows = _or_zero(design)
        return (rows @ self.covariance * rows).sum(axis=-1)


def ratio(top: ArrayLike, bottom: ArrayLike) -> np.ndarray:
    """A quotient that is blank, without a warning, unless the divisor is above zero."""
    return np.asarray(top) / np.where(np.asarray(bottom) > 0, bottom, np.nan)


def pool(readings: ArrayLike, precisions: ArrayLike = 1.0, axis: int = 0) -> Pooled:
    """The precision-weighted mean over `axis`. By default, the plain mean of what is known."""
    values, weights = _weighted(readings, precisions)
    total = weights.sum(axis=axis)
    return Pooled(ratio((weights * values).sum(axis=axis), total), total)


def discounted_mean(
    values: ArrayLike,
    half_life: float,
    years: ArrayLike | None = None,
    weights: ArrayLike = 1.0,
    period: int = 1,
) -> Level:
    """For each year, the mean of those listed before it, with weights halving every `half_life`.

    End `values` with a blank to get the level for the year to forecast. `years` (consecutive by
    default) may have gaps, and distance counts in both directions, for leave-one-out replays.
    With a `period`, only years a whole number of periods apart count: a cycle line.
    """
    known, weight = _weighted(values, weights)
    when = np.arange(known.shape[-1]) if years is None else np.asarray(years)
    apart = np.abs(when[:, None] - when)
    fade = np.triu(0.5 ** np.minimum(apart / half_life, _MOST_HALVINGS) * (apart % period == 0), 1)
    total = weight @ fade
    inflation = 1 + ratio(weight**2 @ fade**2, total**2)
    return Level(ratio((weight * known) @ fade, total), np.where(total > 0, inflation, np.inf))


def width(
    errors: ArrayLike,
    prior_spread: ArrayLike = 0.0,
    prior_years: float = 0.0,
    weights: ArrayLike = 1.0,
    robust: bool = False,
) -> Width:
    """The size of past errors, starting from a guess that counts for `prior_years`.

    `weights` say how much of a year each error counts for. It is their root mean square or, if
    `robust`, the normal spread with their mean absolute value, which one freak year moves less.
    """
    known, weight = _weighted(errors, weights)
    power, sizes = (1, np.sqrt(np.pi / 2) * np.abs(known)) if robust else (2, known**2)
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
    """Minimise sum(weights * errors ** 2) + sum(penalty * (coefficients - prior) ** 2).

    `design` is (..., years, terms); `penalty` (above zero) and `prior` broadcast to (..., terms).
    A blank term counts as zero, so give anomalies. A year with a blank outcome is left out.
    To share strength, fit all stocks' rows as one, and give that fit as each stock's `prior`.
    """
    x = _or_zero(design)
    y, weight = _weighted(outcomes, weights)
    penalties = np.asarray(penalty, float) * np.ones(x.shape[-1])
    weighted = (x * weight[..., None]).mT
    covariance = np.linalg.inv(weighted @ x + penalties[..., None] * np.eye(x.shape[-1]))
    pull = weighted @ y[..., None] + (penalties * np.asarray(prior))[..., None]
    fit = Ridge((covariance @ pull)[..., 0], covariance, y)
    errors = np.where(np.isfinite(outcomes), y - fit.predict(x), np.nan)
    return fit._replace(left_out_errors=ratio(errors, 1 - weight * fit.leverage(x)))


def _or_zero(values: ArrayLike) -> np.ndarray:
    return np.where(np.isfinite(values), values, 0.0)


def _weighted(values: ArrayLike, weights: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    """Values and weights of one shape, with both zero at a blank."""
    weight = np.isfinite(values) * _or_zero(weights)
    return np.broadcast_to(_or_zero(values), weight.shape), weight
