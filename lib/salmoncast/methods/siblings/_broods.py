"""One stock's ages as correlated series, each forecast from all that came back before.

For each age in each year, the model is

    ln(returns) = parents + smolts + sibling + level + brood + cohort + cycle + year + noise

The first three terms are regressions whose slopes start from a guess and are learnt. The rest are
normal effects, which two cells share as far as they share an age, a brood, a smolt year, a cycle
line or a year. So a strong return at one age raises the forecast for the rest of its brood.

With the cells in order of year, one Cholesky factor of their covariance gives every year's
forecast from the years before it, as a Kalman filter would.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import linalg

from salmoncast.core._age_labels import total_age, younger_sibling
from salmoncast.core._weighting import _or_zero, pool
from salmoncast.methods.siblings._past import lagged, so_far

_UNKNOWN_LEVEL = 30.0  # the variance of an age's level before any fish are seen
_UNSEEN = 1e6  # the noise of a blank cell, which so counts for nothing


@dataclass(frozen=True)
class Structure:
    """Variances on the log scale, unless a comment says otherwise. Only their ratios matter."""

    age_level: float = 0.25
    stock_level: float = 0.076
    level_kept: float = 0.953  # from one year to the next, by levels and cycle lines
    brood: float = 0.055
    brood_kept: float = 0.57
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
    sibling: float = 0.19  # the first guess at the slope, beyond what the shared effects give
    sibling_slope: float = 0.015
    smolts: float = 0.4  # the first guess at the slope
    smolt_slope: float = 0.1
    half_life: float = 12.0  # in years, of what is usual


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


def expect(stock: Stock, form: Structure, generation: int) -> Expected:
    """`generation` is the years in a cycle, and stands in for the age where none is known."""
    usual = np.exp(so_far(np.log(stock.run), form.half_life))
    share = _or_zero(so_far(stock.returns / stock.run, form.half_life))
    unseen = (form.detectable * share + 1e-4) * np.sqrt(
        usual * np.where(np.isnan(stock.run), usual, stock.run)
    )
    logs = np.log(stock.returns + unseen)
    sampling = form.rare_noise / (share + 0.005) + form.absent_noise * unseen / np.exp(logs)
    extra = np.where(np.isfinite(logs), sampling, _UNSEEN)

    lags = np.array([total_age(age) or generation for age in stock.ages])
    guess, terms = _regressions(stock, lags, logs, form)
    guess += pool(logs - guess, axis=1).mean[:, None]
    ages, years = logs.shape
    covariance = _shared(stock.ages, lags, years, generation, form)
    design = terms.T.reshape(years * ages, -1)
    covariance += design @ design.T
    covariance.flat[:: len(covariance) + 1] += extra.T.ravel()

    departures = _or_zero(logs - guess)
    root = linalg.cholesky(covariance.T, lower=True, overwrite_a=True, check_finite=False)
    news = linalg.solve_triangular(root, departures.T.ravel(), lower=True, check_finite=False)
    each = np.arange(years)
    blocks = root.reshape(years, ages, years, ages)[each, :, each]
    errors = (blocks @ news.reshape(years, ages, 1))[..., 0].T
    return Expected(
        guess + departures - errors, blocks @ blocks.mT - extra.T[..., None] * np.eye(ages)
    )


def _shared(
    ages: list[str], lags: np.ndarray, years: int, generation: int, form: Structure
) -> np.ndarray:
    """The covariance of the cells, in order of year and then age."""
    apart = np.arange(1 - years, years)
    broods = np.abs(apart - np.subtract.outer(lags, lags)[..., None])
    same_age = np.eye(len(ages))[..., None]
    fresh = np.array([age.rpartition(".")[0] for age in ages])
    same_cohort = (broods == 0) & (fresh[:, None] == fresh)[..., None]
    cycle = (broods % generation == 0) * (form.cycle + same_age * form.age_cycle)
    by_lag = (
        (same_age * form.age_level + form.stock_level + cycle) * form.level_kept**broods
        + form.brood * form.brood_kept**broods
        + form.cohort * same_cohort
        + (apart == 0) * (form.year + same_age * form.noise)
        + same_age * _UNKNOWN_LEVEL
    )
    windows = np.lib.stride_tricks.sliding_window_view(by_lag, years, axis=-1)[..., ::-1]
    return windows.transpose(2, 0, 3, 1).copy().reshape(years * len(ages), -1)


def _regressions(
    stock: Stock, lags: np.ndarray, logs: np.ndarray, form: Structure
) -> tuple[np.ndarray, np.ndarray]:
    """The sum of the terms at their guessed slopes, and each term times the guess's doubt."""
    parents = _departure_of_parents(stock, lags, form)
    smolts = np.log(stock.smolts + 0.01 * _above_zero(pool(stock.smolts, axis=1).mean)[:, None])
    counted = np.isfinite(smolts)
    smolts = np.where(counted, smolts, so_far(smolts, form.half_life))
    smolts = _or_zero(smolts - pool(smolts, axis=1).mean[:, None])
    guess = parents[0] * (1 - form.smolts * counted) + form.smolts * smolts
    terms = [*(parents * form.parent_slope**0.5), smolts * form.smolt_slope**0.5]
    strength = _or_zero(logs - so_far(logs, form.half_life / 2))
    for at, age in enumerate(stock.ages):
        if (name := younger_sibling(age)) in stock.ages:
            younger, term = stock.ages.index(name), np.zeros(logs.shape)
            term[at, 1:] = strength[younger, :-1]
            guess += form.sibling * term
            terms.append(term * form.sibling_slope**0.5)
    return guess, np.array(terms)


def _departure_of_parents(stock: Stock, lags: np.ndarray, form: Structure) -> np.ndarray:
    """From the usual, on a Beverton-Holt curve and as a plain logarithm: (2, ages, years).

    Where spawners are not given, the run that they were part of stands in.
    """

    def departures(parents: np.ndarray, known: np.ndarray) -> np.ndarray:
        usual = np.exp(so_far(np.log(known), 2 * form.half_life))
        half = form.capacity * so_far(known, 2 * form.half_life)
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
