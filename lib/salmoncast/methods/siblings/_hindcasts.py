"""Each stock's total and ages, forecast for every year from its own earlier years."""

from typing import NamedTuple

import numpy as np

from salmoncast.core._age_labels import ALL_AGES, total_age, younger_sibling
from salmoncast.core._weighting import pool, ratio
from salmoncast.core._zeros import lift_zeros
from salmoncast.core.scales import log_of_positive
from salmoncast.methods.siblings._broods import Expected, Stock, Structure, expect
from salmoncast.methods.siblings._discounting import lagged, running_mean
from salmoncast.methods.siblings._panel import Panel

_LEAST_SHARE = 0.002  # a rarer age is forecast as its usual share of the rest
_MOST_AGES, _MOST_YEARS = 8, 60  # which bound the work for one stock
_GENERATIONS = (2, 3, 4, 5)  # pink, coho, and the rest


class Hindcasts(NamedTuple):
    """Logarithms, of shape (stocks, years). They are blank before a stock begins."""

    observed: np.ndarray
    center: np.ndarray
    predictive_sd: np.ndarray  # as the model expects it, up to the stock's own scale
    age_centers: np.ndarray  # (stocks, ages, years)


def hindcast(panel: Panel, structure: Structure) -> Hindcasts:
    """Forecast every stock and year of a panel. No stock sees another."""
    shapes = (panel.total.shape, panel.total.shape, panel.total.shape, panel.returns.shape)
    hindcasts = Hindcasts(*(np.full(shape, np.nan) for shape in shapes))
    for stock, returns in enumerate(panel.returns):
        years = np.flatnonzero(np.isfinite(returns).any(axis=0))[-_MOST_YEARS:]
        if (panel.total[stock, years] > 0).any():
            span = slice(years[0], None)
            parts = _one_stock(panel, stock, span, structure)
            for whole, part in zip(hindcasts, parts, strict=True):
                whole[stock, ..., span] = part
    return hindcasts


def _one_stock(panel: Panel, stock: int, span: slice, structure: Structure) -> Hindcasts:
    """One stock's row of each array, over the years of `span`.

    The total is the sum of the ages' medians. By the delta method, the variance of its logarithm
    is p' V p, where p holds the ages' shares of it and V is the covariance of their logarithms.
    """
    returns, total = panel.returns[stock, :, span], panel.total[stock, span]
    run = np.where(np.isfinite(total), np.nansum(returns, axis=0), np.nan)
    shares = ratio(returns, run)
    # A year with no fish at all is below the smallest run, at the usual ages.
    empty, run = run == 0, lift_zeros(run)[0]
    recent_shares = running_mean(shares, structure.half_life)
    returns = np.where(empty, run * recent_shares, returns)
    mean_shares = np.nan_to_num(pool(shares, axis=1).mean)
    modelled = _ages_to_model(panel, mean_shares)
    ages = [panel.ages[age] for age in modelled]
    inputs = (values[stock, modelled, span] for values in (panel.spawners, panel.smolts))
    data = Stock(ages, returns[modelled], run, *inputs)
    if ages == [ALL_AGES]:
        center, covariance = _any_generation(data, structure)
    else:
        center, covariance = expect(data, structure, total_age(panel.ages[mean_shares.argmax()]))

    fish = np.zeros(returns.shape)
    fish[modelled] = np.exp(center)
    rare = fish[:, 0] == 0
    fish[rare] = np.nan_to_num(lagged(recent_shares[rare], 1)) * fish.sum(axis=0)
    summed = fish[panel.in_total].sum(axis=0)
    parts = (fish * panel.in_total[:, None] / summed)[modelled].T
    sd = np.sqrt(np.einsum("ta,tab,tb->t", parts, covariance, parts))
    return Hindcasts(np.log(lift_zeros(total)[0]), np.log(summed), sd, log_of_positive(fish))


def _ages_to_model(panel: Panel, shares: np.ndarray) -> np.ndarray:
    """The common ages, and the younger siblings of the main ones, however few those are."""
    weight = np.maximum(shares, shares * panel.in_total / shares[panel.in_total].sum())
    for age, share in zip(panel.ages, weight.copy(), strict=True):
        name = younger_sibling(age)
        if name in panel.ages and shares[younger := panel.ages.index(name)]:
            weight[younger] = max(weight[younger], share / 50)
    largest = np.argsort(-weight, kind="stable")[:_MOST_AGES]
    return np.sort(largest[weight[largest] > _LEAST_SHARE])


def _any_generation(stock: Stock, structure: Structure) -> Expected:
    """Without ages, each length of generation counts by how well it has forecast so far.

    Its weight in year t is proportional to exp(-sum(|error[s]| / usual error)) over years s < t.
    """
    each = (expect(stock, structure, years) for years in _GENERATIONS)
    centers, covariances = zip(*each, strict=True)
    abs_errors = np.abs(np.log(stock.run) - np.array(centers)[:, 0])
    abs_errors[:, 0] = np.nan
    losses = np.nan_to_num(ratio(abs_errors, running_mean(abs_errors.mean(axis=0), np.inf)))
    before = losses.cumsum(axis=1) - losses
    weights = np.exp(before.min(axis=0) - before)
    return Expected(pool(centers, weights[:, None]).mean, np.mean(covariances, axis=0))
