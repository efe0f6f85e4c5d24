"""The Ricker model with drifting productivity (Haeseker et al. 2005, equations 7 and 8)."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np

from salmoncast.core._notes import Note, reason_of
from salmoncast.core.distribution import Distribution
from salmoncast.core.errors import CannotForecast
from salmoncast.core.forecast import Forecast
from salmoncast.methods.recruits._estimation import minimise_each
from salmoncast.methods.recruits.naive import last_cycle
from salmoncast.methods.recruits.panel import Panel
from salmoncast.methods.recruits.ricker import mean_forecast


@dataclass(frozen=True, eq=False)
class _Filtered:
    """The filter run on y and on S apart, so that b can be estimated afterwards.

    The filter is linear, so filtering y + b S gives a = (level of y) + b (level of S), and its
    errors are those of y plus b times those of S. Variances are in units of sigma2_epsilon +
    sigma2_nu.
    """

    levels: list[np.ndarray]  # (2, stocks, values), of S and of y after each year's update
    P: list[np.ndarray]  # (stocks, values), the variance of a after each year's update
    # Sums of products of the standardised errors, each (stocks, values).
    SS: np.ndarray
    Sy: np.ndarray
    yy: np.ndarray
    log_determinant: np.ndarray  # the sum of ln F


def _filter(panel: Panel, sigma2_nu: np.ndarray) -> _Filtered:
    """Filter every stock at each of its values of sigma2_nu, which is (stocks, values).

    Each year P grows by sigma2_nu. Where there is a brood, the level then moves toward it:

        F = P + sigma2_epsilon,    K = P / F,    level = level + K error,    P = P (1 - K)
    """
    sigma2_epsilon = 1 - sigma2_nu
    fitted = panel.fitted()
    observed = np.where(fitted, [panel.relative_spawners, panel.productivity], 0)[..., None]
    first = fitted.argmax(axis=1)
    started = np.arange(len(panel.years)) > first[:, None]
    updates = (fitted & started)[..., None]
    # Nothing is assumed before a stock's first brood, so that brood is the first estimate.
    level = observed[:, np.arange(len(first)), first] * np.ones_like(sigma2_nu)
    P = sigma2_epsilon
    levels, variances = [level], [P]
    SS, Sy, yy, log_determinant = np.zeros((4, *sigma2_nu.shape))
    for t in range(1, len(panel.years)):
        P = P + sigma2_nu * started[:, t, None]  # equation 8: a takes a step
        F = P + sigma2_epsilon  # equation 7: the variance of this brood's error
        weight = updates[:, t] / np.maximum(F, 1)  # 1 / F, or 0 with no brood; F >= 1 once started
        K = P * weight  # the Kalman gain
        S_error, y_error = error = observed[:, :, t] - level
        level = level + K * error
        P = P * (1 - K)
        levels.append(level)
        variances.append(P)
        SS += weight * S_error * S_error
        Sy += weight * S_error * y_error
        yy += weight * y_error * y_error
        log_determinant += np.log(np.where(updates[:, t], F, 1))
    return _Filtered(levels, variances, SS, Sy, yy, log_determinant)


@dataclass(frozen=True, eq=False)
class _KalmanFit:
    a: np.ndarray
    P: np.ndarray
    b: np.ndarray
    sigma2_epsilon: np.ndarray
    sigma2_nu: np.ndarray
    df: np.ndarray
    sd: np.ndarray


def fit_kalman(panel: Panel) -> _KalmanFit:
    """Fit the Ricker model whose a follows a random walk (the paper's equations 7 and 8).

        ln(R/S) = a(t) - b S + epsilon,    epsilon ~ N(0, sigma2_epsilon)
        a(t) = a(t - 1) + nu,              nu ~ N(0, sigma2_nu)

    The Kalman filter starts from a stock's first brood, and a takes one step each calendar year,
    with or without a brood. The two variances and b maximise the likelihood.

    Args:
        panel: the broods, from `Panel.of`.

    Returns:
        The filtered `a` and its variance `P`, each (stocks, years), from each stock's first
        brood on; and `b` (per spawner), `sigma2_epsilon` and `sigma2_nu`, each (stocks,). For
        prediction intervals, the scale `sd` of the forecast's error and its degrees of freedom
        `df`. They mean nothing for a stock with fewer than five broods.

    >>> import pandas as pd
    >>> from salmoncast.methods.recruits import Panel
    >>> table = pd.DataFrame({"stock": "Simulated", "brood_year": range(2001, 2011)})
    >>> table["spawners"] = [2.0, 4.0, 1.0, 3.0, 5.0, 2.0, 4.0, 1.0, 3.0, 2.0]
    >>> table["recruits"] = [3.1, 4.4, 2.6, 4.6, 6.5, 6.4, 7.3, 5.2, 9.0, None]
    >>> fit = fit_kalman(Panel.of(table, 2010))
    >>> print(f"a went from {fit.a[0, 0]:.2f} to {fit.a[0, -1]:.2f}")
    a went from 0.98 to 1.91
    """
    n = panel.fitted().sum(axis=1) - 1  # the first brood has no error

    def deviance(root_share: np.ndarray) -> np.ndarray:
        f = _filter(panel, root_share**2)
        return n[:, None] * np.log(f.yy - f.Sy**2 / f.SS) + f.log_determinant

    # The search is for nu's share of the two variances. Its square root is finest near no drift,
    # where most stocks lie.
    share = minimise_each(deviance, 0, 1, len(n)) ** 2
    best = _filter(panel, share[:, None])
    SS, Sy, yy = best.SS[:, 0], best.Sy[:, 0], best.yy[:, 0]
    level_S, level_y = np.concatenate(best.levels, axis=-1)
    P = np.concatenate(best.P, axis=-1)
    with np.errstate(all="ignore"):  # stocks with too few broods are refused by name later
        b = -Sy / SS
        squares = np.where(yy + b * Sy <= 1e-12 * yy, 0, yy + b * Sy)
        sigma2 = squares / n
        leverage = (panel.relative_spawners[:, -1] - level_S[:, -1]) ** 2 / SS
        return _KalmanFit(
            a=level_y + b[:, None] * level_S,
            P=sigma2[:, None] * P,
            b=b / panel._mean_spawners,
            sigma2_epsilon=(1 - share) * sigma2,
            sigma2_nu=share * sigma2,
            df=n - 1,
            sd=np.sqrt(squares / (n - 1) * (P[:, -1] + 1 - share + leverage)),
        )


@lru_cache(maxsize=1)  # the average below needs the same forecasts
def kalman(panel: Panel) -> Callable[[int], Forecast]:
    """Forecasts from `fit_kalman`, with the latest estimate of a."""
    fit = fit_kalman(panel)

    @cache
    def forecast(i: int) -> Forecast:
        notes = panel.check(i)
        a, b, S = fit.a[i, -1], fit.b[i], panel.spawners[i, -1]
        y_hat = a - b * S
        recruits = Distribution.student_t(np.log(S) + y_hat, fit.sd[i], fit.df[i])
        return mean_forecast("kalman", recruits, fit.sigma2_epsilon[i], notes)

    return forecast


def kalman_and_last_cycle(panel: Panel) -> Callable[[int], Forecast]:
    """The mean of the two models' points; their quantiles are averaged on the log scale."""
    models = {"kalman": kalman(panel), "last-cycle": last_cycle(panel)}

    def part(name: str, stock: int) -> Forecast:
        try:
            return models[name](stock)
        except CannotForecast as error:
            reason = reason_of(error)
            message = f"no {name} forecast to average: {reason}"
            subject = f"{name}: {reason.code} {reason.subject}"
            raise CannotForecast(Note("nothing-to-average", message, subject=subject)) from error

    def forecast(stock: int) -> Forecast:
        parts = [part(name, stock) for name in models]
        recruits = Distribution.average([p.distribution for p in parts if p.distribution])
        notes = tuple(note for p in parts for note in p.notes)
        point = (parts[0].point + parts[1].point) / 2
        return Forecast("kalman+last-cycle", recruits, point, "mean", notes)

    return forecast
