"""The agencies' models, as ForecastR defines them: each age is forecast alone, then summed.

An age that a model cannot forecast, such as the youngest, gets its mean of the last five years.
Intervals come from the past errors of the summed fits, and so allow for what the ages share.

Every model of one age takes its returns R and a predictor X. Both have the shape (years,), with
NaN for a blank, and end with the year to forecast.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from salmoncast.core._notes import Note
from salmoncast.core._weighting import pool, ratio, width
from salmoncast.core._zeros import lift_zeros
from salmoncast.core.distribution import Distribution
from salmoncast.core.errors import CannotForecast
from salmoncast.core.forecast import Forecast, attempt
from salmoncast.core.historical import FEWEST_YEARS, require_years
from salmoncast.core.regression import least_squares, with_intercept
from salmoncast.core.scales import LOG, log_of_positive
from salmoncast.methods.siblings._zeros import RECENT_YEARS, ZeroOrMore, chance_of_zero

ISSUED = "preseason"  # the forecast that was issued, which is scored as a model
FEWEST_PAIRS = 4
_MAIN_SHARE = 0.2  # of a stock's fish: failing to model more than this could change a decision
_LEAST_SPREAD = 0.001
_LEAST_FIT = 0.001  # of the mean return, since a fit of no fish has no log error
_PRIOR_SPREAD, _PRIOR_YEARS = 0.5, 3  # so that the first issued forecasts have intervals too


@dataclass(frozen=True, eq=False)
class AgeFit:
    """One age's fitted value in each year. The last is the forecast."""

    fitted: np.ndarray
    coefficients: int = 0  # fitted to the same years, so that past errors look too small
    mean_over_median: float = 1.0


AgeModel = Callable[[np.ndarray, np.ndarray], AgeFit]


def log_returns(returns: np.ndarray) -> np.ndarray:
    """ln(R), with a zero taken as half of the smallest other return."""
    return log_of_positive(lift_zeros(returns)[0])


def recent_mean(returns: np.ndarray, predictor: np.ndarray | None = None) -> AgeFit:
    """R[t] = the mean of the last five known returns before year t."""
    known = np.isfinite(returns)
    sums, before = np.append(0, returns[known].cumsum()), known.cumsum() - known
    start = np.maximum(before - RECENT_YEARS, 0)
    return AgeFit(ratio(sums[before] - sums[start], before - start))


def paired_years(returns: np.ndarray, predictor: np.ndarray) -> np.ndarray:
    """The years that have both, if they are enough and the forecast year has its predictor."""
    both = np.isfinite(returns + predictor)
    require_years(int(both.sum()), FEWEST_PAIRS, "siblings, smolts or spawners to go by")
    if np.isnan(predictor[-1]):
        raise CannotForecast("the siblings, smolts or spawners to go by are blank")
    return both


def sibling(returns: np.ndarray, younger: np.ndarray) -> AgeFit:
    """R[t] = b X[t], by least squares, where X is the next younger age's return a year earlier."""
    both = paired_years(returns, younger)
    return AgeFit(least_squares(younger[both, None], returns[both]).coefficients[0] * younger, 1)


def sibling_log(returns: np.ndarray, younger: np.ndarray) -> AgeFit:
    """ln R[t] = a + b ln X[t]. The mean is the median times exp(mean squared residual / 2)."""
    x, y = log_returns(younger), log_returns(returns)
    both = paired_years(returns, younger) & paired_years(y, x)
    line = least_squares(with_intercept(x[both]), y[both])
    medians = np.exp(with_intercept(x) @ line.coefficients)
    return AgeFit(medians, 2, np.exp(np.mean(line.residuals**2) / 2))


def return_rate(returns: np.ndarray, produced_by: np.ndarray) -> AgeFit:
    """R[t] = X[t] sum(R) / sum(X), where X is the smolts or the spawners behind each return."""
    both = paired_years(returns, produced_by)
    if not produced_by[both].any():
        raise CannotForecast("there have never been smolts or spawners")
    return AgeFit(returns[both].sum() / produced_by[both].sum() * produced_by, 1)


def fit_ages(
    model: AgeModel, returns: np.ndarray, predictors: np.ndarray, ages: list[str], rare: float
) -> tuple[list[AgeFit], list[Note]]:
    """Fit a model to each age of one stock, and give the recent mean to those it cannot fit.

    Args:
        model: one of the models of one age.
        returns, predictors: of shape (ages, years).
        ages: their names.
        rare: the share of the stock's fish below which an age is not modelled.

    Returns:
        A fit for each age, and a note if an age that has a predictor could not be modelled.
    """
    fits, errors, any_modelled = list(map(recent_mean, returns)), {}, False
    means = pool(returns, axis=1).mean
    for age in np.flatnonzero(means >= rare * means.sum()):
        try:
            fit = model(returns[age], predictors[age])
        except CannotForecast as error:
            errors[age] = error
            continue
        fitted = np.where(np.isnan(fit.fitted), fits[age].fitted, fit.fitted.clip(0))
        fits[age], any_modelled = replace(fit, fitted=fitted), True
    unexpected = [age for age in errors if np.isfinite(predictors[age]).any()]
    if not any_modelled:
        reasons = (errors[age] for age in unexpected or errors)
        raise next(reasons, CannotForecast("no fish have returned so far"))
    if not unexpected:
        return fits, []
    labels = [ages[age] for age in unexpected]
    note = Note("recent-mean-used", "the recent mean stands in for age", cases=labels)
    is_major = means[unexpected].sum() > _MAIN_SHARE * means.sum()
    return fits, [note if is_major else replace(note, level="info")]


def forecast_sum(
    name: str, fits: list[AgeFit], outcomes: np.ndarray, notes: Sequence[Note] = ()
) -> Forecast:
    """The forecast of these ages' sum, as wide as its past errors on the log scale.

        ln(sum) = ln(sum of the ages' fits) + s t(n - k),
        where s = sqrt(pi / 2) mean(|past errors|) sqrt((n + k) / (n - k)),

    for n past years and k fitted coefficients.

    Args:
        name: the model's.
        fits: one for each age.
        outcomes: the ages' sum, of shape (years,).
        notes: to pass on.

    Returns:
        The forecast, whose point is the sum of the ages' points.
    """
    fitted = np.sum([fit.fitted for fit in fits], axis=0)
    least = _LEAST_FIT * pool(outcomes).mean
    errors = log_returns(outcomes) - log_of_positive(np.maximum(fitted, least))
    n, k = int(np.isfinite(errors).sum()), max(fit.coefficients for fit in fits)
    require_years(n, max(FEWEST_YEARS, k + 1), "an error to judge by")
    if not fitted[-1] > 0:
        raise CannotForecast("the model gives no fish")
    spread = float(width(errors, robust=True).spread * np.sqrt((n + k) / (n - k)))
    if spread < _LEAST_SPREAD:
        message = "past years fit exactly, so the interval cannot be trusted"
        notes = [*notes, Note("exact-fit", message)]
    distribution = Distribution.student_t(np.log(fitted[-1]), max(spread, _LEAST_SPREAD), n - k)
    point = float(sum(fit.fitted[-1] * fit.mean_over_median for fit in fits))
    is_mean = any(fit.mean_over_median != 1 for fit in fits)
    return Forecast(name, distribution, point, "mean" if is_mean else "median", tuple(notes))


def forecast_age(name: str, fit: AgeFit, returns: np.ndarray) -> Forecast:
    """One age's forecast, with its chance of no fish.

    The point stays the agency's own figure, so that the ages add up to the total. Once zero has a
    chance, that figure is not the median, and so `point_kind` is blank unless it is a mean.
    """
    p_zero, point = chance_of_zero(returns), float(fit.fitted[-1] * fit.mean_over_median)
    if p_zero >= 0.5:  # a fit of no fish is then a sound answer, but the rest needs a logarithm
        fit = replace(fit, fitted=np.maximum(fit.fitted, _LEAST_FIT * pool(returns).mean))
    if (returns > 0).sum() > FEWEST_YEARS + fit.coefficients:  # enough to give the width alone
        returns = np.where(returns > 0, returns, np.nan)
    with_fish = replace(fit, fitted=fit.fitted / (1 - p_zero))
    forecast = attempt(name, partial(forecast_sum, name, [with_fish], returns))
    if not (p_zero and forecast.distribution):
        return forecast
    distribution = ZeroOrMore(forecast.distribution.transformed, LOG, p_zero)
    kind = None if forecast.point_kind == "median" else forecast.point_kind
    return replace(forecast, distribution=distribution, point=point, point_kind=kind)


def issued(forecasts: np.ndarray, outcomes: np.ndarray) -> Forecast:
    """The last issued forecast as it stands, with an interval from the earlier ones' log errors.

    Both arrays have the shape (years,), and end with the year to forecast.
    """
    if not forecasts[-1] > 0:
        note = Note("no-issued-forecast", "none is given for this year", level="info")
        return Forecast(ISSUED, notes=(note,))
    errors = log_returns(outcomes) - log_of_positive(forecasts)
    spread, df = map(float, width(errors, _PRIOR_SPREAD, _PRIOR_YEARS))
    distribution = Distribution.student_t(np.log(forecasts[-1]), spread, df)
    return attempt(ISSUED, lambda: Forecast(ISSUED, distribution, float(forecasts[-1]), "median"))
