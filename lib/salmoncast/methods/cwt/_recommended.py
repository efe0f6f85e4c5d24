"""The recommended forecast: a weighted mean of the estimates from history, tags and indices."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from salmoncast.core._notes import Note
from salmoncast.core._weighting import pool, width
from salmoncast.core.distribution import LEVELS, Distribution
from salmoncast.core.forecast import Forecast
from salmoncast.core.historical import FEWEST_YEARS, require_years
from salmoncast.core.method import RECOMMENDED, Options, Season
from salmoncast.core.scales import LOGIT
from salmoncast.methods.cwt._estimates import survival_estimates
from salmoncast.methods.cwt._settings import SETTINGS, Settings
from salmoncast.methods.cwt.records import Records


class Fitted(NamedTuple):
    """Past years are read over the weeks that the season has, so the arithmetic waits for it."""

    history: pd.DataFrame
    settings: Settings


def fit(history: pd.DataFrame, options: Options, settings: Settings = SETTINGS) -> Fitted:
    """What `predict` needs of past years."""
    return Fitted(history, settings)


def predict(fitted: Fitted, season: Season) -> Forecast:
    """The forecast of this season's survival."""
    return recommended(Records.of(fitted.history, season), fitted.settings)


def recommended(records: Records, settings: Settings = SETTINGS) -> Forecast:
    """The precision-weighted mean of the estimates, as wide as its errors in past years.

    With m estimates x of ln survival, each of precision p and of shape (years,):

        mean = sum(p x) / sum(p)
        ln s ~ mean + scale sqrt((1 + m / df) / sum(p)) t(df)

    The scale is the root mean square of past errors, each divided by the standard deviation that
    was claimed for it, so its prior is 1. The factor 1 + m / df allows for the weights having been
    fitted to those same errors.
    """
    require_years((records.survival > 0).sum(), FEWEST_YEARS)
    used = records.nearest(settings.most_years)
    estimates, notes = survival_estimates(used, settings)
    if len(used.years) < len(records.years):
        message = f"used the latest {settings.most_years} years"
        notes.append(Note("latest-years-only", message, level="info"))
    log_survivals, precisions = zip(*estimates.values(), strict=True)
    mean, precision = pool(log_survivals, precisions)
    scale, df = width((mean - used.log_survival) * np.sqrt(precision), 1, settings.prior_years)
    spread = scale * np.sqrt((1 + len(estimates) / df) / precision[-1])
    distribution = _truncated_at_one(mean[-1], float(spread), float(df))
    return Forecast.of(RECOMMENDED, distribution, notes=[*records.notes, *notes])


def _truncated_at_one(centre: float, spread: float, df: float) -> Distribution:
    """A Student t of ln survival, cut off at a survival of 1.

    With F the t's distribution function, the quantile at level p is F^-1(p F(0)).
    """
    uncut = Distribution.student_t(min(centre, 0), spread, df).transformed
    logs = uncut.quantile(LEVELS * uncut.cdf(0))
    return Distribution.from_quantiles(logs - np.log(-np.expm1(logs)), LOGIT)


def evidence(records: Records) -> pd.DataFrame:
    """A row for each `source`: its estimate of this season's `survival`, and its `weight`."""
    estimates, _ = survival_estimates(records.nearest(SETTINGS.most_years), SETTINGS)
    log_survivals, precisions = np.array(list(estimates.values()))[..., -1].T
    sources = ["history" if name == "survival" else name for name in estimates]
    with np.errstate(over="ignore"):  # an index with almost no slope can give any estimate
        survival = np.exp(log_survivals)
    weights = precisions / precisions.sum()
    return pd.DataFrame({"source": sources, "survival": survival, "weight": weights})
