"""One stock's ages as correlated series, each forecast from all that came back before.

For each age in each year, the model is

    ln(returns) = parents + smolts + sibling + level + brood + cohort + cycle + year + noise

The first three terms are regressions whose slopes have normal priors. The rest are normal random
effects, which two cells share as far as they share an age, a brood, a smolt year, a cycle line or a
year. So a strong return at one age raises the forecast for the rest of its brood.

With the cells in order of year, one Cholesky factor of their covariance gives every year's
forecast from the years before it, as a Kalman filter would.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import linalg

from salmoncast.core._age_labels import total_age, younger_sibling
from salmoncast.core._weighting import _or_zero, pool
from salmoncast.methods.siblings._discounting import lagged, running_mean

_UNKNOWN_LEVEL = 30.0  # the variance of an age's level before any fish are seen
_BLANK_NOISE = 1e6  # the variance of a blank cell, so that it counts for nothing


@dataclass(frozen=True)
class Structure:
    """Variances on the log scale, unless a comment says otherwise. Only their ratios matter."""

    age_level: float = 0.25
    stock_level: float = 0.076
    level_correlation: float = 0.953  # of levels and cycle lines, from one year to the next
    brood: float = 0.055
    brood_correlation: float = 0.57  # from one brood to the next
    cohort: float = 0.066  # of a brood's fish that went to sea together
    cycle: float = 0.017
    age_cycle: float = 0.014
    year: float = 0.031
    noise: float = 0.017
    rare_noise: float = 0.0071  # over an age's usual share: few of its fish are sampled
    absent_noise: float = 8.1  # of an age that was hardly seen in one year
    detectable: float = 0.0063  # the part of an age's usual share that is as good as none
    capacity: float = 0.18  # parents that give half the most recruits, over their mean
    parent_slope: float = 0.15
    sibling: float = 0.19  # the prior mean of the slope, beyond what the shared effects give
    sibling_slope: float = 0.015
    smolts: float = 0.4  # the prior mean of the slope
    smolt_slope: float = 0.1
    half_life: float = 12.0  # in years, of the running means


class Expected(NamedTuple):
    """Each year's forecast of ln(returns), from the years before it."""

    center: np.ndarray  # (ages, years)
    covariance: np.ndarray  # (years, ages, ages), up to the stock's own scale


class Stock(NamedTuple):
    """Arrays are (ages, years), but for `run`, which sums all ages and is never zero."""

    ages: list[str]
    returns: np.ndarray
    run: np.ndarray
    spawners: np.ndarray
    smolts: np.ndarray


def expect(stock: Stock, structure: Structure, generation: int) -> Expected:
    """Forecast every year of one stock from the years before it.

    Let y be ln(returns) less its prior mean, in order of year, and let its covariance be L L',
    with L lower triangular. Then z = inverse(L) y holds the standardised forecast errors. With
    L[t] as year t's block on the diagonal, that year's forecast is y[t] - L[t] z[t], and its
    covariance is L[t] L[t]'.

    Args:
        stock: its returns, spawners and smolts.
        structure: the model's constants.
        generation: the years in a cycle. It also stands in for the age where none is known.

    Returns:
        The forecasts of ln(returns), and their covariances without the sampling error.
    """
    usual = np.exp(running_mean(np.log(stock.run), structure.half_life))
    share = _or_zero(running_mean(stock.returns / stock.run, structure.half_life))
    run = np.where(np.isnan(stock.run), usual, stock.run)
    # This offset gives a zero its logarithm, and stands for the fish that sampling could miss.
    offset = (structure.detectable * share + 1e-4) * np.sqrt(usual * run)
    logs = np.log(stock.returns + offset)
    noise = structure.rare_noise / (share + 0.005) + structure.absent_noise * offset / np.exp(logs)
    noise[np.isnan(logs)] = _BLANK_NOISE

    lags = np.array([total_age(age) or generation for age in stock.ages])
    prior_mean, terms = _regressions(stock, lags, logs, structure)
    prior_mean += pool(logs - prior_mean, axis=1).mean[:, None]
    ages, years = logs.shape
    covariance = _covariance(stock.ages, lags, years, generation, structure)
    design = terms.T.reshape(years * ages, -1)
    covariance += design @ design.T
    covariance.flat[:: len(covariance) + 1] += noise.T.ravel()

    departures = _or_zero(logs - prior_mean)
    root = linalg.cholesky(covariance.T, lower=True, overwrite_a=True, check_finite=False)
    z = linalg.solve_triangular(root, departures.T.ravel(), lower=True, check_finite=False)
    each = np.arange(years)
    blocks = root.reshape(years, ages, years, ages)[each, :, each]
    errors = (blocks @ z.reshape(years, ages, 1))[..., 0].T
    covariances = blocks @ blocks.mT - noise.T[..., None] * np.eye(ages)
    return Expected(prior_mean + departures - errors, covariances)


def _covariance(
    ages: list[str], lags: np.ndarray, years: int, generation: int, structure: Structure
) -> np.ndarray:
    """The covariance of the random effects, with the cells in order of year and then age.

    Two cells whose broods are d years apart share (levels + cycle) r ** d + brood q ** d, where r
    and q are the two correlations. The cycle counts only if d is a whole number of generations.
    The cohort, year and noise terms count only for the same cohort, year or cell.

    Returns:
        An array of shape (years * ages, years * ages).
    """
    apart = np.arange(1 - years, years)
    broods = np.abs(apart - np.subtract.outer(lags, lags)[..., None])
    same_age = np.eye(len(ages))[..., None]
    fresh = np.array([age.rpartition(".")[0] for age in ages])
    same_cohort = (broods == 0) & (fresh[:, None] == fresh)[..., None]
    cycle = (broods % generation == 0) * (structure.cycle + same_age * structure.age_cycle)
    levels = same_age * structure.age_level + structure.stock_level + cycle
    by_lag = (
        levels * structure.level_correlation**broods
        + structure.brood * structure.brood_correlation**broods
        + structure.cohort * same_cohort
        + (apart == 0) * (structure.year + same_age * structure.noise)
        + same_age * _UNKNOWN_LEVEL
    )
    windows = np.lib.stride_tricks.sliding_window_view(by_lag, years, axis=-1)[..., ::-1]
    return windows.transpose(2, 0, 3, 1).copy().reshape(years * len(ages), -1)


def _regressions(
    stock: Stock, lags: np.ndarray, logs: np.ndarray, structure: Structure
) -> tuple[np.ndarray, np.ndarray]:
    """The regressions on parents, smolts and younger siblings.

    A term b x, whose slope b has the prior N(m, s ** 2), adds m x to the prior mean of ln(returns)
    and (s x) (s x)' to its covariance.

    Returns:
        The sum of m x, of shape (ages, years), and each s x, of shape (terms, ages, years).
    """
    parents = _departure_of_parents(stock, lags, structure)
    smolts = np.log(stock.smolts + 0.01 * _above_zero(pool(stock.smolts, axis=1).mean)[:, None])
    counted = np.isfinite(smolts)
    smolts = np.where(counted, smolts, running_mean(smolts, structure.half_life))
    smolts = _or_zero(smolts - pool(smolts, axis=1).mean[:, None])
    prior_mean = parents[0] * (1 - structure.smolts * counted) + structure.smolts * smolts
    terms = [*(parents * structure.parent_slope**0.5), smolts * structure.smolt_slope**0.5]
    strength = _or_zero(logs - running_mean(logs, structure.half_life / 2))
    for index, age in enumerate(stock.ages):
        if (name := younger_sibling(age)) in stock.ages:
            younger, term = stock.ages.index(name), np.zeros(logs.shape)
            term[index, 1:] = strength[younger, :-1]
            prior_mean += structure.sibling * term
            terms.append(term * structure.sibling_slope**0.5)
    return prior_mean, np.array(terms)


def _departure_of_parents(stock: Stock, lags: np.ndarray, structure: Structure) -> np.ndarray:
    """How far each brood's parents S were from their usual number U, in two forms.

    The first is ln((1 + h / U) / (1 + h / S)), from a Beverton-Holt curve that reaches half of its
    height at h parents. The second is ln(S / U). Where spawners are not given, the run that they
    were part of stands in.

    Returns:
        An array of shape (2, ages, years).
    """

    def departures(parents: np.ndarray, known: np.ndarray) -> np.ndarray:
        usual = np.exp(running_mean(np.log(known), 2 * structure.half_life))
        half = structure.capacity * running_mean(known, 2 * structure.half_life)
        curved = np.log((1 + half / usual) / (1 + half / parents))
        return np.array([curved, np.log(parents / usual)])

    runs = departures(np.array([lagged(stock.run, lag) for lag in lags]), lagged(stock.run, 1))
    if np.isnan(stock.spawners).all():
        return _or_zero(runs)
    fewest = np.fmin.reduce(_above_zero(stock.spawners), axis=None) / 2
    spawners = np.maximum(stock.spawners, fewest)
    counted = departures(spawners, spawners)
    return _or_zero(np.where(np.isfinite(counted), counted, runs))


def _above_zero(values: np.ndarray) -> np.ndarray:
    return np.where(values > 0, values, np.nan)
