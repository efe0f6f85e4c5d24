"""The one drifting regression: a line whose level moves from year to year."""

from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from salmoncast.core.distribution import _EXACT_FIT
from salmoncast.core.errors import CannotForecast
from salmoncast.core.forecast import TOO_FAR
from salmoncast.core.regression import _NO_SLOPE


@dataclass(frozen=True)
class Autoregressive:
    """AR(1) levels, which return toward zero. Each pair of share and persistence is as likely.

    A share w of the error variance is level, and 1 - w is noise. Errors k years apart then have
    the correlation w * persistence^k.
    """

    shares: tuple[float, ...]
    persistences: tuple[float, ...]

    @property
    def odds(self) -> np.ndarray:
        return np.ones(len(self.shares) * len(self.persistences))

    def variances(self, lags: np.ndarray, others: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The covariance of the levels, and the variance of the noise, for each of d drifts.

            cov[i, j] = w * persistence^|lags[i] - others[j]|,   noise = 1 - w

        `lags` (n,) and `others` (m,) are years from one origin. The results are (d, n, m), (d,).
        """
        share, persistence = np.reshape(np.meshgrid(self.shares, self.persistences), (2, -1, 1, 1))
        return share * persistence ** np.abs(lags[:, None] - others), 1 - share.ravel()


@dataclass(frozen=True)
class RandomWalk:
    """Levels that never return. The design needs an intercept with a flat prior.

    `steps` are variances of the yearly step, in units of the noise, and `odds` their prior odds.
    """

    steps: tuple[float, ...]
    odds: tuple[float, ...]

    def variances(self, lags: np.ndarray, others: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """As for `Autoregressive`. Two years covary by the steps that they share.

        For lags a and b, cov = step * (|a| + |b| - |a - b|) / 2, and the noise is 1.
        """
        shared = (np.abs(lags)[:, None] + np.abs(others) - np.abs(lags[:, None] - others)) / 2
        return np.multiply.outer(self.steps, shared), np.ones(len(self.steps))


class Estimate(NamedTuple):
    """A Student t, as `Distribution.student_t(*estimate)` takes it."""

    center: float
    spread: float
    df: float


class DriftingRegression:
    """Fit y_t = x_t'b + level_t + noise_t, and average over what is not known of its form.

        level + noise ~ N(0, s2 R)              R comes from `drift`
        b_j ~ N(0, s2 / prior_weights[j])       flat where that weight is zero

    With L = diag(prior_weights), generalised least squares gives

        P = X'R^-1 X + L,   b = P^-1 X'R^-1 y,   e = y - X b,   S = e'R^-1 e + b'L b

    Integrating out b and s2 leaves a Student t for a year whose error has the variance v, and the
    covariance r with past errors. With u = x - X'R^-1 r,

        centre = x'b + r'R^-1 e,   spread^2 = (S / df) (v - r'R^-1 r + u'P^-1 u)

    There is one such t for each of c candidate designs or priors and each of d drifts. Its weight
    is its prior odds times its evidence, sqrt(|L| / (|R| |P| S^df)), with |L| over nonzero weights.

    Args:
        years: (n,), distinct, with gaps allowed. Oldest first if `noise_memory` is below 1.
        design: X, (n, k), or (c, n, k) for one design per candidate.
        response: y, (n,).
        drift: the d ways in which the level may move.
        prior_weights: (k,) or (c, k); flat by default. All candidates have the same flat ones.
        odds: (c,), the candidates' prior odds.
        extra_noise: (n,) or (c, n), added to the diagonal of R in years that are less well known.
        df_spent: taken from df = n - (flat coefficients), which never falls below 2.
        noise_memory: below 1, s2 is instead a mean of the squared errors one year ahead in which
            each counts this much of the next, and the forecast's df is the sum of those weights.

    Attributes:
        log_odds: (c, d), comparable between fits to the same response.
        weights: (c, d), the same odds, summing to 1.
        coefficients: (c, d, k).
    """

    def __init__(
        self,
        years: np.ndarray,
        design: np.ndarray,
        response: np.ndarray,
        drift: Autoregressive | RandomWalk,
        *,
        prior_weights: ArrayLike = 0.0,
        odds: ArrayLike = 1.0,
        extra_noise: ArrayLike = 0.0,
        df_spent: float = 0.0,
        noise_memory: float = 1.0,
    ) -> None:
        n, k = design.shape[-2:]
        self._drift, self._origin, self._lags = drift, years[-1], years - years[-1]
        penalty = _by_candidate(prior_weights, k)
        n_flat = int((penalty[0] == 0).sum())
        levels, noise = drift.variances(self._lags, self._lags)
        diagonal = noise[:, None] + _by_candidate(extra_noise, n)
        r_root = np.linalg.cholesky(levels + diagonal[..., None] * np.eye(n))
        # Multiplied by this, the errors are independent and R drops out of the equations.
        self._whiten = np.linalg.inv(r_root)
        self._x, y = self._whiten @ design.reshape(-1, 1, n, k), self._whiten @ response
        precision = self._x.mT @ self._x + penalty[..., None] * np.eye(k)  # P
        log_dets = _log_determinant(r_root) + _log_determinant(_cholesky(precision, _NO_SLOPE))
        self._covariance = np.linalg.inv(precision)
        self.coefficients = _matvec(self._covariance, _matvec(self._x.mT, y))
        self._residuals = y - _matvec(self._x, self.coefficients)
        squares = (self._residuals**2).sum(-1) + (penalty * self.coefficients**2).sum(-1)  # S
        if not squares.min() > 1e-16:
            raise CannotForecast(_EXACT_FIT)

        self.df = max(n - n_flat - df_spent, 2)
        log_dets -= np.log(np.where(penalty > 0, penalty, 1)).sum(-1)  # ln(|R| |P| / |L|)
        log_prior = np.log(np.outer(np.asarray(odds), drift.odds))
        self.log_odds = log_prior - (log_dets + self.df * np.log(squares)) / 2
        self.weights = special.softmax(self.log_odds)
        self._variance = squares / self.df
        if noise_memory < 1:
            discounts = noise_memory ** np.arange(n - n_flat)
            self.df = discounts.sum()
            self._variance = self._recursive_residuals(n_flat) ** 2 @ discounts / self.df

    def predict(self, year: int, row: ArrayLike, extra_noise: ArrayLike = 0.0) -> Estimate:
        """One Student t in place of the weighted mixture, whose parts have the centres m.

            centre = sum(w m),   spread^2 = sum(w (part's spread^2 + (m - centre)^2))

        `row` is x, (k,) or (c, k). `extra_noise`, a number or (c,), is added to v.
        """
        rows = _by_candidate(row, self.coefficients.shape[-1])[:, :, None]
        centers, variances = (part[..., 0] for part in self._components(year, rows))
        variances = variances + self._variance * np.reshape(extra_noise, (-1, 1))
        center = (self.weights * centers).sum()
        variance = (self.weights * (variances + (centers - center) ** 2)).sum()
        if not np.isfinite(variance):
            raise CannotForecast(TOO_FAR)
        return Estimate(float(center), float(np.sqrt(variance)), float(self.df))

    def log_density(self, year: int, rows: np.ndarray, responses: np.ndarray) -> np.ndarray:
        """The log density of the mixture itself: ln sum(w t(y | centre, spread, df)).

        `responses` are y, (m,), and `rows` are x, (m, k) or (1, k). The result is (m,).
        """
        centers, variances = self._components(year, rows)
        df = self.df
        log_parts = -(df + 1) / 2 * np.log1p((responses - centers) ** 2 / (df * variances))
        log_parts -= np.log(df * variances) / 2 + special.betaln(0.5, df / 2)
        largest = log_parts.max(axis=(0, 1))  # taken out so that the sum does not underflow
        mixture = np.tensordot(self.weights, np.exp(log_parts - largest))
        return largest + np.log(mixture + np.finfo(float).tiny)

    def _components(self, year: int, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each t's centre and squared spread, (c, d, m), at rows (m, k) or (c, 1, m, k).

        These are the last two equations of the class's docstring, with r already whitened.
        """
        lag = np.array([year - self._origin])
        levels, noise = self._drift.variances(lag, np.append(self._lags, lag))
        r = _matvec(self._whiten, levels[:, 0, :-1])
        unexplained = levels[:, 0, -1] + noise - (r**2).sum(-1)  # v - r'R^-1 r
        centers = _matvec(rows, self.coefficients) + (r * self._residuals).sum(-1)[..., None]
        u = rows - r[..., None, :] @ self._x
        leverage = ((u @ self._covariance) * u).sum(-1)
        return centers, self._variance[..., None] * (unexplained[..., None] + leverage)

    def _recursive_residuals(self, n_flat: int) -> np.ndarray:
        """Each year's standardised error given the years before it, latest first.

        These are W y. As W is triangular and W'W = I - X P^-1 X', one Cholesky factor gives them
        all without refitting. The first `n_flat` years have none, so they are (c, d, n - n_flat).
        """
        x = np.flip(self._x[..., n_flat:, :], axis=-2)
        residuals = np.flip(self._residuals[..., n_flat:], axis=-1)
        root = _cholesky(np.eye(x.shape[-2]) - x @ self._covariance @ x.mT, TOO_FAR)
        return np.linalg.solve(root, residuals[..., None])[..., 0]


def _by_candidate(values: ArrayLike, length: int) -> np.ndarray:
    """A number, (length,) or (c, length) as (c or 1, 1, length), which broadcasts over drifts."""
    return (np.asarray(values, float) * np.ones(length)).reshape(-1, 1, length)


def _matvec(matrices: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    """A x, (..., n), for each matrix (..., n, k) and vector (..., k)."""
    return (matrices @ vectors[..., None])[..., 0]


def _cholesky(matrices: np.ndarray, reason: str) -> np.ndarray:
    """T with T T' = A, both (..., n, n). A matrix singular to within rounding is refused."""
    with suppress(np.linalg.LinAlgError):
        root = np.linalg.cholesky(matrices)
        if (np.diagonal(root**2 - 1e-13 * matrices, axis1=-2, axis2=-1) > 0).all():
            return root
    raise CannotForecast(reason)


def _log_determinant(root: np.ndarray) -> np.ndarray:
    """ln |A| = 2 sum(ln T[i, i]), (...,), from Cholesky factors (..., n, n)."""
    return 2 * np.log(np.diagonal(root, axis1=-2, axis2=-1)).sum(-1)
