"""Each stock's total and ages, forecast for every year from its own earlier years."""

from typing import NamedTuple

import numpy as np

from salmoncast.core._age_labels import ALL_AGES, total_age, younger_sibling
from salmoncast.core._weighting import pool, ratio
from salmoncast.core._zeros import lift_zeros
from salmoncast.core.scales import log_of_positive
from salmoncast.methods.siblings._broods import Expected, Stock, Structure, expect
from salmoncast.methods.siblings._panel import Panel
from salmoncast.methods.siblings._past import lagged, so_far

_LEAST_SHARE = 0.002  # a rarer age is forecast as its usual share of the rest
_MOST_AGES, _MOST_YEARS = 8, 60  # which bound the work for one stock
_GENERATIONS = (2, 3, 4, 5)  # pink, coho, and the rest


class Hindcasts(NamedTuple):
    """Logarithms, for each stock and year of a panel. They are blank before a stock begins."""

    observed: np.ndarray
    center: np.ndarray
    doubt: np.ndarray  # the spread that the model expects, up to the stock's own scale
    ages: np.ndarray  # (stocks, ages, years): the centre for each


def own_hindcasts(panel: Panel, form: Structure) -> Hindcasts:
    """No stock sees another."""
    record = Hindcasts(*(np.full(v.shape, np.nan) for v in (*[panel.total] * 3, panel.returns)))
    for at in range(len(panel.stocks)):
        seen = np.flatnonzero(np.isfinite(panel.returns[at]).any(axis=0))[-_MOST_YEARS:]
        if len(seen) and (panel.total[at, seen] > 0).any():
            span = slice(seen[0], None)
            for whole, part in zip(record, _one_stock(panel, at, span, form), strict=True):
                whole[at, ..., span] = part
    return record


def _one_stock(panel: Panel, at: int, span: slice, form: Structure) -> Hindcasts:
    returns, total = panel.returns[at, :, span], panel.total[at, span]
    run = np.where(np.isfinite(total), np.nansum(returns, axis=0), np.nan)
    shares = ratio(returns, run)
    # A year with no fish at all is below the smallest run, at the usual ages.
    empty, run = run == 0, lift_zeros(run)[0]
    mix = so_far(shares, form.half_life)
    returns = np.where(empty, run * mix, returns)
    usual = np.nan_to_num(pool(shares, axis=1).mean)
    kept = _worth_modelling(panel, usual)
    ages = [panel.ages[age] for age in kept]
    inputs = (values[at, kept, span] for values in (panel.spawners, panel.smolts))
    stock = Stock(ages, returns[kept], run, *inputs)
    if ages == [ALL_AGES]:
        center, covariance = _any_generation(stock, form)
    else:
        center, covariance = expect(stock, form, total_age(panel.ages[usual.argmax()]))

    fish = np.zeros(returns.shape)
    fish[kept] = np.exp(center)
    rare = fish[:, 0] == 0
    fish[rare] = np.nan_to_num(lagged(mix[rare], 1)) * fish.sum(axis=0)
    summed = fish[panel.counts].sum(axis=0)
    parts = (fish * panel.counts[:, None] / summed)[kept].T
    doubt = np.sqrt(np.einsum("ta,tab,tb->t", parts, covariance, parts))
    return Hindcasts(np.log(lift_zeros(total)[0]), np.log(summed), doubt, log_of_positive(fish))


def _worth_modelling(panel: Panel, usual: np.ndarray) -> np.ndarray:
    """The common ages, and the younger siblings of the main ones, however few those are."""
    weight = np.maximum(usual, usual * panel.counts / usual[panel.counts].sum())
    for age, share in zip(panel.ages, weight.copy(), strict=True):
        if (name := younger_sibling(age)) in panel.ages and usual[at := panel.ages.index(name)]:
            weight[at] = max(weight[at], share / 50)
    kept = np.argsort(-weight, kind="stable")[:_MOST_AGES]
    return np.sort(kept[weight[kept] > _LEAST_SHARE])


def _any_generation(stock: Stock, form: Structure) -> Expected:
    """Without ages, each length of generation counts by how well it has forecast so far."""
    centers, covariances = zip(*(expect(stock, form, years) for years in _GENERATIONS), strict=True)
    misses = np.abs(np.log(stock.run) - np.array(centers)[:, 0])
    misses[:, 0] = np.nan
    losses = np.nan_to_num(ratio(misses, so_far(misses.mean(axis=0), np.inf)))
    before = losses.cumsum(axis=1) - losses
    weights = np.exp(before.min(axis=0) - before)
    return Expected(pool(centers, weights[:, None]).mean, np.mean(covariances, axis=0))
