"""Least squares with its predictive distribution, quick enough to refit for every past year."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from salmoncast.core._notes import Note
from salmoncast.core.distribution import Distribution
from salmoncast.core.errors import CannotForecast
from salmoncast.core.scales import LOG, Scale

_NO_SLOPE = "a predictor does not vary over past years, so it has no slope"


@dataclass(frozen=True, eq=False)
class LinearFit:
    """A fitted regression. The residuals are unweighted; `variance` is per unit weight."""

    coefficients: np.ndarray  # b, (k,)
    unscaled_covariance: np.ndarray  # C = (X'WX)^-1, (k, k)
    residuals: np.ndarray  # e, (n,)
    variance: float  # s^2
    df: int  # n - k
    r_squared: float

    @property
    def adjusted_r_squared(self) -> float:
        """1 - (1 - R^2) (n - 1) / (n - k), where one of the k coefficients is an intercept."""
        return 1 - (1 - self.r_squared) * (len(self.residuals) - 1) / self.df

    @property
    def standard_errors(self) -> np.ndarray:
        """Those of the coefficients, sqrt(s^2 C[j, j]), (k,)."""
        return np.sqrt(self.variance * np.diag(self.unscaled_covariance))

    def predict(self, row: ArrayLike, scale: Scale = LOG, weight: float = 1.0) -> Distribution:
        """The Student t, on `scale`, for a new observation with the row x, (k,), and weight w.

        Its centre is x'b, its spread sqrt(s^2 (1 / w + x'C x)), and its df n - k.
        """
        x = np.asarray(row, float)
        spread = np.sqrt(self.variance * (1 / weight + x @ self.unscaled_covariance @ x))
        return Distribution.student_t(x @ self.coefficients, spread, self.df, scale)


def with_intercept(*columns: ArrayLike) -> np.ndarray:
    """A design matrix, (n, 1 + columns): a column of ones, then the given columns, each (n,)."""
    return np.column_stack([np.ones(np.size(columns[0])), *columns])


def least_squares(
    design: np.ndarray, response: ArrayLike, weights: ArrayLike | None = None
) -> LinearFit:
    """Ordinary or weighted least squares. Raises `CannotForecast` if the fit is not determined.

        b = (X'W X)^-1 X'W y,   e = y - X b,   s^2 = sum(w e^2) / (n - k)
        R^2 = 1 - sum(w e^2) / sum(w (y - weighted mean of y)^2)

    Args:
        design: X, (n, k).
        response: y, (n,).
        weights: w, (n,), the diagonal of W; all 1 by default.

    >>> least_squares(with_intercept([0, 1, 2]), [1, 4, 4]).coefficients
    array([1.5, 1.5])
    """
    y = np.asarray(response, float)
    n, k = design.shape
    if n <= k:
        message = f"too few years: {k} coefficients need {k + 1} rows, and have {n}"
        raise CannotForecast(Note("too-few-rows", message))
    w = np.ones(n) if weights is None else np.asarray(weights, float)
    weighted = design * np.sqrt(w)[:, None]
    # Equal column lengths keep the rank test independent of the predictors' units.
    lengths = np.linalg.norm(weighted, axis=0)
    u, singular, vt = np.linalg.svd(weighted / np.where(lengths, lengths, 1), full_matrices=False)
    if singular[-1] <= 1e-10 * singular[0]:
        raise CannotForecast(_NO_SLOPE)
    root = vt.T / singular / lengths[:, None]  # root root' = (X'W X)^-1
    coefficients = root @ (u.T @ (y * np.sqrt(w)))
    residuals = y - design @ coefficients
    rss, tss = w @ residuals**2, w @ (y - w @ y / w.sum()) ** 2
    r_squared = 1 - rss / tss if tss else np.nan
    return LinearFit(coefficients, root @ root.T, residuals, rss / (n - k), n - k, r_squared)


def _statsmodels_fit(response: pd.Series, predictors: pd.DataFrame) -> Any:
    """The same least squares with an intercept, by statsmodels, on the rows with no blank."""
    from statsmodels.regression.linear_model import OLS  # too slow to import for a forecast

    design = predictors.astype(float)
    design.insert(0, "intercept", 1.0, allow_duplicates=True)
    return OLS(response, design, missing="drop").fit()
