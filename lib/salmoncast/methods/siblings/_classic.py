"""The agencies' models, as ForecastR defines them: each age is forecast alone, then summed.

An age that a model cannot forecast, such as the youngest, gets its mean of the last five years.
Intervals come from how far the summed fits missed past totals, which keeps what ages share.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from salmoncast.core._notes import Aside
from salmoncast.core._weighting import pool, ratio, width
from salmoncast.core._zeros import lift_zeros
from salmoncast.core.distribution import Distribution
from salmoncast.core.errors import CannotForecast, listed
from salmoncast.core.forecast import Forecast
from salmoncast.core.historical import FEWEST_YEARS, require_years
from salmoncast.core.regression import least_squares, with_intercept
from salmoncast.core.scales import log_of_positive

RECENT_YEARS = 5
FEWEST_PAIRS = 4
_MAIN_SHARE = 0.2
_LEAST_SPREAD = 0.001
_LEAST_SHARE = 0.001  # of the mean return: a past fit of no fish has no log error


@dataclass(frozen=True, eq=False)
class AgeFit:
    """One age's fitted value in each year. The last is the forecast."""

    fitted: np.ndarray
    coefficients: int = 0  # fitted to the same years, so that past errors look too small
    mean_over_median: float = 1.0


AgeModel = Callable[[np.ndarray, np.ndarray], AgeFit]  # of returns and their predictor, by year


def recent_mean(returns: np.ndarray, predictor: np.ndarray | None = None) -> AgeFit:
    """The mean of the last five known years."""
    known = np.isfinite(returns)
    sums, before = np.append(0, returns[known].cumsum()), known.cumsum() - known
    start = np.maximum(before - RECENT_YEARS, 0)
    return AgeFit(ratio(sums[before] - sums[start], before - start))


def pairs(returns: np.ndarray, predictor: np.ndarray) -> np.ndarray:
    """The years that have both, if they are enough and the forecast year has its predictor."""
    both = np.isfinite(returns + predictor)
    require_years(int(both.sum()), FEWEST_PAIRS, "siblings, smolts or spawners to go by")
    if np.isnan(predictor[-1]):
        raise CannotForecast("the siblings, smolts or spawners to go by are blank")
    return both


def sibling(returns: np.ndarray, younger: np.ndarray) -> AgeFit:
    """Least squares through the origin."""
    both = pairs(returns, younger)
    return AgeFit(least_squares(younger[both, None], returns[both]).coefficients[0] * younger, 1)


def sibling_log(returns: np.ndarray, younger: np.ndarray) -> AgeFit:
    """A line between logarithms. The mean is the median times exp(mean squared residual / 2)."""
    both = pairs(returns, younger)
    x, y = (log_of_positive(lift_zeros(values)[0]) for values in (younger, returns))
    both &= pairs(y, x)
    line = least_squares(with_intercept(x[both]), y[both])
    return AgeFit(
        np.exp(with_intercept(x) @ line.coefficients), 2, np.exp(np.mean(line.residuals**2) / 2)
    )


def return_rate(returns: np.ndarray, produced_by: np.ndarray) -> AgeFit:
    """All past returns over all the smolts or spawners behind them."""
    both = pairs(returns, produced_by)
    if not produced_by[both].any():
        raise CannotForecast("there have never been smolts or spawners")
    return AgeFit(returns[both].sum() / produced_by[both].sum() * produced_by, 1)


def by_age(
    model: AgeModel, returns: np.ndarray, predictors: np.ndarray, ages: list[str], rare: float
) -> tuple[list[AgeFit], list[str]]:
    """A fit for each age, and a note if one that has a predictor had to do without.

    An age with less than the share `rare` of the stock's fish is not worth a model.
    """
    fits, failed, modelled = [recent_mean(own) for own in returns], {}, False
    usual = pool(returns, axis=1).mean
    for at in np.flatnonzero(usual >= rare * usual.sum()):
        try:
            fit = model(returns[at], predictors[at])
        except CannotForecast as reason:
            failed[at] = str(reason)
            continue
        fitted = np.where(np.isnan(fit.fitted), fits[at].fitted, fit.fitted.clip(0))
        fits[at], modelled = replace(fit, fitted=fitted), True
    surprises = [at for at in failed if np.isfinite(predictors[at]).any()]
    if not modelled:
        reasons = (failed[at] for at in surprises or failed)
        raise CannotForecast(next(reasons, "no fish have returned so far"))
    note = f"the recent mean stands in for age {listed(ages[at] for at in surprises)}"
    grave = usual[surprises].sum() > _MAIN_SHARE * usual.sum()
    return fits, [note if grave else Aside(note)] * bool(surprises)


def summed(
    name: str, fits: list[AgeFit], outcomes: np.ndarray, notes: list[str] | None = None
) -> Forecast:
    """The forecast of these ages' sum, as wide as its past errors on the log scale."""
    floor = _LEAST_SHARE * pool(outcomes).mean
    fitted = np.sum([fit.fitted for fit in fits], axis=0)
    errors = log_of_positive(lift_zeros(outcomes)[0]) - log_of_positive(np.maximum(fitted, floor))
    years, spent = int(np.isfinite(errors).sum()), max(fit.coefficients for fit in fits)
    require_years(years, max(FEWEST_YEARS, spent + 1), "an error to judge by")
    if not fitted[-1] > 0:
        raise CannotForecast("the model gives no fish")
    spread = width(errors, robust=True).spread * np.sqrt((years + spent) / (years - spent))
    if spread < _LEAST_SPREAD:
        notes = [*(notes or ()), "past years fit exactly, so the interval cannot be trusted"]
    shape = Distribution.student_t(
        np.log(fitted[-1]), max(float(spread), _LEAST_SPREAD), years - spent
    )
    point = float(sum(fit.fitted[-1] * fit.mean_over_median for fit in fits))
    corrected = any(fit.mean_over_median != 1 for fit in fits)
    return Forecast(name, shape, point, "mean" if corrected else "median", tuple(notes or ()))
