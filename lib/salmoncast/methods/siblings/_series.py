"""Models of one age that follow time: a drifting intercept, ARIMA and exponential smoothing.

As in `_classic`, the returns R and the predictor X have the shape (years,).
"""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import numpy as np

from salmoncast.core.errors import CannotForecast
from salmoncast.core.historical import require_years
from salmoncast.core.regression import least_squares, with_intercept
from salmoncast.methods.siblings._classic import AgeFit, log_returns, paired_years
from salmoncast.methods.siblings._zeros import RECENT_YEARS

_FEWEST_YEARS = 8
_VARIANCE_RATIOS = np.append(0, np.logspace(-3, 2, 51))  # of the intercept's steps to the noise
_ORDERS = {0: ((0, 0), (1, 0), (0, 1), (2, 0), (1, 1)), 1: ((0, 0), (0, 1), (1, 0), (1, 1))}


def sibling_kalman(returns: np.ndarray, younger: np.ndarray) -> AgeFit:
    """A fixed slope, and an intercept that takes a random walk (Holt and Peterman 2004).

        R[t] = a[t] + b X[t] + e[t],    a[t] = a[t - 1] + v[t]

    The ratio of the variances of v and e is chosen from a grid, by restricted maximum likelihood.
    The forecast takes the mean of the last five smoothed intercepts, as ForecastR's does. They
    are found by generalised least squares, which equals the Kalman smoother from a flat start.
    """
    both = paired_years(returns, younger)
    years, design = np.flatnonzero(both), with_intercept(younger[both])
    least_squares(design, returns[both])  # refuses a predictor that does not vary
    unit = np.abs(design).max(axis=0)
    # Along the eigenvectors of the random walk's covariance, the errors are independent.
    eigenvalues, axes = np.linalg.eigh(np.minimum.outer(years, years) - years[0])
    x, y = axes.T @ (design / unit), axes.T @ returns[both]
    weights = 1 / (1 + np.outer(_VARIANCE_RATIOS, eigenvalues))
    weighted = weights[:, None] * x.T
    precision = weighted @ x
    lines = np.linalg.solve(precision, weighted @ y[:, None])[..., 0]
    residuals = y - lines @ x.T
    squares = np.maximum((weights * residuals**2).sum(axis=1), np.finfo(float).tiny)
    deviance = (len(y) - 2) * np.log(squares) + np.linalg.slogdet(precision)[1]
    best = np.argmin(deviance - np.log(weights).sum(axis=1))
    start, slope = lines[best] / unit
    smoothed = start + axes @ ((1 - weights[best]) * residuals[best])
    # Past fits use earlier intercepts only, as a year's own has absorbed part of its error.
    steps = np.diff(years) * _VARIANCE_RATIOS[best]
    intercepts = np.full(len(returns), np.nan)
    intercepts[years[1:]] = _filtered(returns[both] - slope * younger[both], steps)[:-1]
    intercepts[-1] = smoothed[-RECENT_YEARS:].mean()
    return AgeFit(intercepts + slope * younger, 1)


def _filtered(values: np.ndarray, steps: np.ndarray) -> list[float]:
    """The Kalman filter of a random walk, given the variances of its steps over that of the noise.

    level[t] = level[t - 1] + g[t] (value[t] - level[t - 1]), where g = P / (P + 1) and P is the
    variance of the level before the value is seen. There is one step fewer than there are values.
    """
    levels, variance = [values[0]], 1.0
    for value, step in zip(values[1:], steps, strict=True):
        variance = (variance + step) / (variance + step + 1)
        levels.append(levels[-1] + variance * (value - levels[-1]))
    return levels


def arima(returns: np.ndarray, predictor: np.ndarray) -> AgeFit:
    """ARIMA(p, d, q) of ln R. A KPSS test chooses d, and AICc chooses p and q, with p + q <= 2."""
    from statsmodels.tsa.arima.model import ARIMA
    from statsmodels.tsa.stattools import kpss

    logs, start = _logs(returns)
    fits = []
    with _quietly():
        p_value = kpss(logs[np.isfinite(logs)], nlags=int(3 * len(logs) ** 0.5 / 13))[1]
        differences = int(p_value < 0.05)
        for p, q in _ORDERS[differences]:
            with suppress(np.linalg.LinAlgError, ValueError):
                fits.append(ARIMA(logs, order=(p, differences, q)).fit(cov_type="none"))
        if not (fits := [fit for fit in fits if np.isfinite(fit.aicc)]):
            raise CannotForecast("no ARIMA model could be fitted")
        best = min(fits, key=lambda fit: fit.aicc)
        fitted = np.append(best.fittedvalues, best.forecast(1))
    fitted[:differences] = np.nan
    return AgeFit(np.append(np.full(start, np.nan), np.exp(fitted)), len(best.params) - 1)


def ets(returns: np.ndarray, predictor: np.ndarray) -> AgeFit:
    """Exponential smoothing of ln R, with a damped trend added if AICc prefers one.

    level[t] = level[t - 1] + alpha (ln R[t] - level[t - 1])
    """
    from statsmodels.tsa.exponential_smoothing.ets import ETSModel

    logs, start = _logs(returns)
    known = np.isfinite(logs)
    with _quietly():
        forms = (ETSModel(logs[known]), ETSModel(logs[known], trend="add", damped_trend=True))
        best = min((form.fit(disp=False) for form in forms), key=lambda fit: fit.aicc)
        fitted = np.full(len(returns), np.nan)
        fitted[start:-1][known], fitted[-1] = best.fittedvalues, best.forecast(1)[0]
    return AgeFit(np.exp(fitted), len(best.params) // 2)


def _logs(returns: np.ndarray) -> tuple[np.ndarray, int]:
    """The series from its first known year, and that year's index."""
    logs = log_returns(returns[:-1])
    require_years(int(np.isfinite(logs).sum()), _FEWEST_YEARS)
    if np.nanmax(logs) == np.nanmin(logs):
        raise CannotForecast("past years are all alike")
    start = int(np.isfinite(logs).argmax())
    return logs[start:], start


@contextmanager
def _quietly() -> Iterator[None]:
    """Orders that converge badly lose on AICc, so statsmodels' warnings about them are noise.

    It has no switch for them. Filters are shared by all threads, so this one names the fitting
    code, and cannot hide a note that another thread is giving to its user.
    """
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module=f"statsmodels|scipy|numpy|{__name__}")
        yield
