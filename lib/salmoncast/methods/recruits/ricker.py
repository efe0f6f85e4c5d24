"""The single-stock Ricker models (Haeseker et al. 2005, equations 3-5 and 9).

Each `fit_` function estimates an equation's parameters for all stocks at once. The model below
it puts one stock's parameters into that equation to forecast.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from salmoncast.core._notes import Note
from salmoncast.core.distribution import Distribution
from salmoncast.core.errors import CannotForecast
from salmoncast.core.forecast import Forecast
from salmoncast.core.scales import LOG
from salmoncast.methods.recruits._estimation import (
    LARGEST_CORRELATION,
    Autocorrelated,
    least_squares,
    minimise_each,
    solve,
    sweep,
)
from salmoncast.methods.recruits.panel import Panel


def mean_recruits(median: float, sigma2: float) -> float:
    """The mean of a lognormal return, which is the paper's forecast (its equation 9).

    With y_hat for the forecast of ln(R/S), the median return is S exp(y_hat), and

        R_hat = S exp(y_hat + sigma2 / 2) = median * exp(sigma2 / 2)

    Args:
        median: S exp(y_hat), one number.
        sigma2: the variance of the errors in ln(R/S), one number.

    Returns:
        R_hat, in the units of the median.

    >>> round(mean_recruits(1000, 0.5))
    1284
    """
    return median * float(LOG.inverse(sigma2 / 2))


def mean_forecast(
    model: str, recruits: Distribution, variance: float, notes: Sequence[Note]
) -> Forecast:
    """The point of the paper's equation 9, beside a distribution.

    The point takes the fitted parameters as exact. The distribution also carries the error in
    the coefficients.
    """
    R_hat = mean_recruits(recruits.median(), variance)
    if not 0 < R_hat < np.inf:
        raise CannotForecast("the inputs are too far outside past years for the fitted curve")
    return Forecast(model, recruits, R_hat, "mean", tuple(notes))


@dataclass(frozen=True, eq=False)
class _RickerFit:
    a: np.ndarray
    b: np.ndarray
    gamma: np.ndarray
    sigma2: np.ndarray
    df: np.ndarray
    leverage: np.ndarray


def fit_ricker(panel: Panel, *covariates: np.ndarray) -> _RickerFit:
    """Fit the Ricker model to each stock by least squares (the paper's equations 3 and 5).

    The odd and even lines are pooled. With no covariate X, the term in gamma drops out.

        ln(R/S) = a - b S + gamma X + epsilon,    epsilon ~ N(0, sigma2)

    Args:
        panel: the broods, from `Panel.of`.
        covariates: each X, of shape (stocks, years), such as `panel.sst`.

    Returns:
        `a`, `b` (per spawner) and `sigma2`, each (stocks,), and `gamma`, (stocks, covariates).
        For prediction intervals, the degrees of freedom `df` and the `leverage` of the brood to
        forecast. A stock whose predictors do not vary has NaN.

    >>> import pandas as pd
    >>> from salmoncast.methods.recruits import Panel
    >>> table = pd.DataFrame({"stock": "Simulated", "brood_year": range(2001, 2011)})
    >>> table["spawners"] = [2.0, 4.0, 1.0, 3.0, 5.0, 2.0, 4.0, 1.0, 3.0, 2.0]
    >>> table["recruits"] = [5.6, 7.2, 3.1, 4.3, 4.6, 5.0, 7.3, 3.6, 5.4, None]
    >>> fit = fit_ricker(Panel.of(table, 2010))
    >>> print(f"a = {fit.a[0]:.2f}, b = {fit.b[0]:.2f}")
    a = 1.48, b = 0.28
    """
    line = least_squares(panel.productivity, panel.relative_spawners, *covariates)
    a = line.intercept
    b = -line.slopes[:, 0] / panel._mean_spawners
    gamma = line.slopes[:, 1:]
    return _RickerFit(a, b, gamma, line.variance, line.df, line.leverage)


def regression(
    model: str, panel: Panel, *covariates: np.ndarray, sst: bool = False
) -> Callable[[int], Forecast]:
    """Forecasts from `fit_ricker`, with the prediction interval of an ordinary regression.

    ln(R) has a Student t about ln(S) + y_hat, with the scale sqrt(sigma2 (1 + leverage)).
    """
    fit = fit_ricker(panel, *covariates)
    latest = [np.broadcast_to(X, panel.spawners.shape)[:, -1] for X in covariates]

    def forecast(i: int) -> Forecast:
        notes = panel.check(i, sst=sst)
        a, b, gamma, sigma2 = fit.a[i], fit.b[i], fit.gamma[i], fit.sigma2[i]
        if np.isnan(b):
            raise CannotForecast("a predictor does not vary over past years, so it has no slope")
        S, X = panel.spawners[i, -1], [values[i] for values in latest]
        y_hat = a - b * S + gamma @ X
        sd = np.sqrt(sigma2 * (1 + fit.leverage[i]))
        recruits = Distribution.student_t(np.log(S) + y_hat, sd, fit.df[i])
        return mean_forecast(model, recruits, sigma2, notes)

    return forecast


def ricker(panel: Panel) -> Callable[[int], Forecast]:
    """ln(R/S) = a - b S + epsilon (the paper's equation 3)."""
    return regression("ricker", panel)


def ricker_sst(panel: Panel) -> Callable[[int], Forecast]:
    """ln(R/S) = a - b S + gamma X + epsilon, X the SST of the fry's first summer (equation 5)."""
    return regression("ricker-sst", panel, panel.sst, sst=True)


@dataclass(frozen=True, eq=False)
class _AR1Fit:
    a: np.ndarray
    b: np.ndarray
    phi: np.ndarray
    sigma2_epsilon: np.ndarray
    sigma2_nu: np.ndarray
    df: np.ndarray
    _terms: np.ndarray  # (stocks, years, 2), the predictors that `_covariance` belongs to
    _covariance: np.ndarray
    _errors: Autocorrelated


def fit_ricker_ar1(panel: Panel) -> _AR1Fit:
    """Fit the Ricker model with autocorrelated errors (the paper's equations 3 and 4).

        ln(R/S) = a - b S + epsilon(t)
        epsilon(t) = phi epsilon(t - 1) + nu(t),    nu ~ N(0, sigma2_nu)

    Errors k calendar years apart have correlation phi ** k, so a single line fixes phi ** 2 but
    not the sign of phi. Phi maximises the restricted likelihood, and a and b follow by
    generalised least squares.

    Args:
        panel: the broods, from `Panel.of`.

    Returns:
        `a`, `b` (per spawner), `phi`, `sigma2_epsilon`, `sigma2_nu` and their degrees of freedom
        `df`, which are the broods less three. Each is (stocks,), and means nothing for a stock
        with fewer than five broods.

    >>> import pandas as pd
    >>> from salmoncast.methods.recruits import Panel
    >>> table = pd.DataFrame({"stock": "Simulated", "brood_year": range(2001, 2011)})
    >>> table["spawners"] = [2.0, 4.0, 1.0, 3.0, 5.0, 2.0, 4.0, 1.0, 3.0, 2.0]
    >>> table["recruits"] = [5.6, 7.2, 3.1, 4.3, 4.6, 5.0, 7.3, 3.6, 5.4, None]
    >>> fit = fit_ricker_ar1(Panel.of(table, 2010))
    >>> print(f"b = {fit.b[0]:.2f}, phi = {fit.phi[0]:.2f}")
    b = 0.26, phi = 0.52
    """
    S, y, fitted = panel.relative_spawners, panel.productivity, panel.fitted()
    n = fitted.sum(axis=1)
    columns = np.stack([np.ones_like(S), S - 1, y], axis=-1)  # S - 1 has a mean of zero
    errors = Autocorrelated.of(columns, fitted)

    def deviance(phi: np.ndarray) -> np.ndarray:
        products, of_errors = errors.products(phi)
        squares, of_curve = sweep(products, 2)
        return (n[:, None] - 2) * np.log(squares[..., 0, 0]) + of_errors + of_curve

    phi = minimise_each(deviance, -LARGEST_CORRELATION, LARGEST_CORRELATION, len(n))
    products = errors.products(phi[:, None])[0][:, 0]
    coefficients, covariance, squares = solve(products, np.linalg.det(products[:, :2, :2]) > 0)
    at_mean_spawners, slope = coefficients.T
    a = at_mean_spawners - slope
    b = -slope / panel._mean_spawners
    sigma2_epsilon = squares / np.where(n > 3, n - 3, np.nan)
    sigma2_nu = sigma2_epsilon * (1 - phi**2)
    terms = columns[..., :2]
    return _AR1Fit(a, b, phi, sigma2_epsilon, sigma2_nu, n - 3, terms, covariance, errors)


def ricker_ar1(panel: Panel, curve_alone: bool = False) -> Callable[[int], Forecast]:
    """Forecasts from `fit_ricker_ar1`, with the latest residual carried forward.

    If the stock's latest fitted brood was k years ago, y_hat = a - b S + phi ** k epsilon(t - k).

    With `curve_alone`, phi shapes the fit only: the forecast leaves out the latest residual and
    uses the variance of the residuals about the curve.
    """
    fit, fitted = fit_ricker_ar1(panel), panel.fitted()

    def forecast(i: int) -> Forecast:
        notes = panel.check(i)
        a, b, phi = fit.a[i], fit.b[i], fit.phi[i]
        sigma2_epsilon, sigma2_nu = fit.sigma2_epsilon[i], fit.sigma2_nu[i]
        S, y = panel.spawners[i], panel.productivity[i]
        epsilon = y - (a - b * S)
        if curve_alone:
            phi = 0.0
            sigma2_epsilon = sigma2_nu = np.nansum(epsilon**2) / fit.df[i]
        last = np.flatnonzero(fitted[i])[-1]
        carried = fit._errors.correlation(phi, len(y) - 1 - last, i)  # phi ** k, across k years
        y_hat = a - b * S[-1] + carried * epsilon[last]
        row = fit._terms[i, -1] - carried * fit._terms[i, last]
        sd = np.sqrt(sigma2_epsilon * (1 - carried**2 + row @ fit._covariance[i] @ row))
        recruits = Distribution.student_t(np.log(S[-1]) + y_hat, sd, fit.df[i])
        return mean_forecast("ricker-ar1", recruits, sigma2_nu, notes)

    return forecast
