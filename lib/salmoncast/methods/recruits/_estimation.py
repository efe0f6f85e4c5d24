"""Least squares and likelihoods for all stocks at once, which is quicker than one fit each."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from salmoncast.core._weighting import ratio
from salmoncast.methods.recruits.panel import CYCLE, previous

LARGEST_CORRELATION = 0.99
_GRID_SIZES = (21, 11, 11, 11)


def solve(products: np.ndarray, determined: np.ndarray) -> tuple[np.ndarray, ...]:
    """Solve the normal equations, from cross-products whose last row and column are y's.

        coefficients = (X'X)^-1 X'y,    squares = y'y - coefficients' X'y

    `products` is (stocks, terms + 1, terms + 1), and `determined` says which stocks to solve.

    Returns:
        The coefficients, (stocks, terms); (X'X)^-1, (stocks, terms, terms); and the squares,
        (stocks,), which are zero if they are only rounding. A stock that is not solved has NaN.
    """
    xx, xy, yy = products[:, :-1, :-1], products[:, :-1, -1], products[:, -1, -1]
    covariance = np.full_like(xx, np.nan)
    covariance[determined] = np.linalg.inv(xx[determined])
    coefficients = (covariance @ xy[..., None])[..., 0]
    squares = yy - (xy * coefficients).sum(axis=1)
    return coefficients, covariance, np.where(squares <= 1e-12 * yy, 0, squares)


@dataclass(frozen=True, eq=False)
class Line:
    """Each stock's ordinary regression. The arrays are (stocks,), apart from the slopes."""

    intercept: np.ndarray
    slopes: np.ndarray  # (stocks, predictors)
    variance: np.ndarray  # of the errors
    df: np.ndarray
    leverage: np.ndarray  # of the last year, which is the one to forecast


def least_squares(y: np.ndarray, *predictors: np.ndarray) -> Line:
    """Regress y on the predictors, each (stocks, years), over the years in which all are known.

        y = intercept + slopes' x + error,    leverage = 1 / n + (x - mean)' (X'X)^-1 (x - mean)

    Here X holds the predictors of the n years used, less their means.
    """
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
    determined = np.linalg.eigvalsh(products[:, :-1, :-1] / scale)[:, 0] > 1e-13
    slopes, covariance, squares = solve(products, determined)
    intercept = means[:, -1] - (means[:, :-1] * slopes).sum(axis=1)
    row = columns[:, -1, :-1] - means[:, :-1]
    leverage = 1 / n + np.einsum("si,sij,sj->s", row, covariance, row)
    df = n - columns.shape[-1]
    return Line(intercept, slopes, ratio(squares, df), df, leverage)


def minimise_each(
    deviance: Callable[[np.ndarray], np.ndarray], low: float, high: float, stocks: int
) -> np.ndarray:
    """Each stock's best value of one parameter, by ever finer grids of shape (stocks, values).

    Unlike a climb from one start, the first grid sees both ends and any second peak.
    """
    best, reach = np.full(stocks, (low + high) / 2), (high - low) / 2
    for size in _GRID_SIZES:
        grid = np.clip(best[:, None] + reach * np.linspace(-1, 1, size), low, high)
        with np.errstate(all="ignore"):  # stocks with too few broods are refused by name later
            values = deviance(grid)
        best = grid[np.arange(stocks), np.where(np.isnan(values), np.inf, values).argmin(axis=1)]
        reach *= 2 / (size - 1)
    return best


def sweep(products: np.ndarray, columns: int) -> tuple[np.ndarray, np.ndarray]:
    """Regress out the first columns of stacked cross-product matrices.

    Each matrix [[A, B], [B', C]], in which A has the first `columns`, gives C - B' A^-1 B and
    ln |A|. `products` is (..., k, k), so these are (..., k - columns, k - columns) and (...).
    """
    log_determinant = np.zeros(products.shape[:-2])
    for _ in range(columns):
        pivot = products[..., :1, :1]
        log_determinant += np.log(pivot[..., 0, 0])
        products = products[..., 1:, 1:] - products[..., 1:, :1] * products[..., :1, 1:] / pivot
    return products, log_determinant


@dataclass(frozen=True, eq=False)
class Autocorrelated:
    """Cross-products of columns whose errors k years apart have correlation phi ** k.

    Each brood is paired with the fitted brood before it, and pairs are summed by the years
    between them, so trying another phi needs no pass over the data.
    """

    gaps: np.ndarray  # distinct gaps in years; 0 stands for a stock's first brood
    counts: np.ndarray  # (stocks, gaps)
    sums: np.ndarray  # (stocks, gaps * 3, columns * columns)

    @classmethod
    def of(cls, columns: np.ndarray, fitted: np.ndarray) -> "Autocorrelated":
        """From columns of shape (stocks, years, columns), and which broods to use."""
        stock, year = np.nonzero(fitted)
        before = previous(fitted)[stock, year]
        first = before < 0
        gaps, gap = np.unique(np.where(first, 0, year - before), return_inverse=True)
        now, then = columns[stock, year], np.where(first[:, None], 0, columns[stock, before])
        mixed = _outer(now, then) + _outer(then, now)
        terms = np.stack([_outer(now, now), mixed, _outer(then, then)], axis=1)
        counts = np.zeros((len(fitted), len(gaps)))
        sums = np.zeros((*counts.shape, *terms.shape[1:]))
        np.add.at(counts, (stock, gap), 1)
        np.add.at(sums, (stock, gap), terms)
        return cls(gaps, counts, sums.reshape(len(fitted), 3 * len(gaps), columns.shape[-1] ** 2))

    def products(self, phi: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Z' R^-1 Z and ln |R| for each stock and phi, from phi of shape (stocks or 1, values).

        With z a brood's columns, z0 those of the brood k years before it, and r = phi ** k,

            Z' R^-1 Z = sum((z - r z0) (z - r z0)' / (1 - r ** 2)),    ln |R| = sum(ln(1 - r ** 2))

        Their shapes are (stocks, values, columns, columns) and (stocks, values).
        """
        r = np.where(self.gaps > 0, phi[..., None] ** self.gaps, 0)
        weights = np.stack([np.ones_like(r), -r, r**2], axis=-1) / (1 - r**2)[..., None]
        flat = weights.reshape(*phi.shape, self.sums.shape[1]) @ self.sums
        size = round(flat.shape[-1] ** 0.5)
        log_determinant = (np.log(1 - r**2) * self.counts[:, None]).sum(axis=-1)
        return flat.reshape(*flat.shape[:2], size, size), log_determinant

    def correlation(self, phi: float, years: int, stocks: int | slice) -> float:
        """The correlation across this many years, as far as these stocks' broods can tell.

        One line alone fixes phi ** 2 but not its sign, so it says nothing of the other line.
        """
        both_lines = self.counts[stocks, self.gaps % CYCLE == 1].any()
        return phi**years if both_lines or years % CYCLE == 0 else 0.0


def _outer(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    return left[:, :, None] * right[:, None, :]
