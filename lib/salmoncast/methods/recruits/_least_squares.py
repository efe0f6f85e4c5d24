"""Least squares for all stocks in one pass, which is several times quicker than one fit each."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True, eq=False)
class Solution:
    """Each stock's regression, or NaN where its predictors do not determine one."""

    coefficients: np.ndarray  # (stocks, terms)
    covariance: np.ndarray  # (stocks, terms, terms), over the variance of the errors
    squares: np.ndarray  # (stocks,), the residual sum of squares; zero if it is only rounding


def solve(products: np.ndarray, determined: np.ndarray) -> Solution:
    """Solve the normal equations, from cross-products whose last row and column are y's."""
    xx, xy, yy = products[:, :-1, :-1], products[:, :-1, -1], products[:, -1, -1]
    covariance = np.full_like(xx, np.nan)
    covariance[determined] = np.linalg.inv(xx[determined])
    coefficients = (covariance @ xy[..., None])[..., 0]
    squares = yy - (xy * coefficients).sum(axis=1)
    return Solution(coefficients, covariance, np.where(squares <= 1e-12 * yy, 0, squares))


@dataclass(frozen=True, eq=False)
class Line:
    """Each stock's ordinary regression."""

    intercept: np.ndarray
    slopes: np.ndarray  # (stocks, predictors)
    variance: np.ndarray  # of the errors
    df: np.ndarray
    leverage: np.ndarray  # of the last year, which is the one to forecast


def least_squares(y: np.ndarray, *predictors: np.ndarray) -> Line:
    """Regress y on the predictors, each (stocks, years), over the years in which all are known."""
    columns = np.stack(np.broadcast_arrays(*predictors, y), axis=-1)
    used = np.isfinite(columns).all(axis=-1, keepdims=True)
    known = np.where(used, columns, 0)
    n = np.maximum(used.sum(axis=(1, 2)), 1)
    means = known.sum(axis=1) / n[:, None]
    centered = np.where(used, columns - means[:, None], 0)
    products = centered.mT @ centered
    # Dividing by each column's size keeps the rank test independent of the predictors' units.
    sizes = np.linalg.norm(known, axis=1)[:, :-1, None]
    scale = np.fmax(sizes * sizes.mT, np.finfo(float).tiny)
    found = solve(products, np.linalg.eigvalsh(products[:, :-1, :-1] / scale)[:, 0] > 1e-13)
    intercept = means[:, -1] - (means[:, :-1] * found.coefficients).sum(axis=1)
    row = columns[:, -1, :-1] - means[:, :-1]
    leverage = 1 / n + np.einsum("si,sij,sj->s", row, found.covariance, row)
    df = n - columns.shape[-1]
    variance = found.squares / np.where(df > 0, df, np.nan)
    return Line(intercept, found.coefficients, variance, df, leverage)
