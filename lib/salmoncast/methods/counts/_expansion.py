"""The agencies' expansion: the count, divided by the mean share of past runs on the same days."""

import numpy as np

from salmoncast.core._floor import count_plus
from salmoncast.core._weighting import ratio
from salmoncast.core.distribution import Distribution
from salmoncast.core.errors import CannotForecast
from salmoncast.core.forecast import Forecast
from salmoncast.core.historical import FEWEST_YEARS, require_years
from salmoncast.core.method import Season
from salmoncast.methods.counts._seasons import History, so_far

NAME = "expansion"
_OFFSET = 0.01  # of the count, so that a season that was over has a logarithm


def predict(history: History, season: Season) -> Forecast:
    """The interval is ours: from how far the same rule missed the fish to come in past years."""
    past, counts = history.past.counts, so_far(history, season)
    require_years(len(past), FEWEST_YEARS, "a complete count")
    count = float(np.nansum(counts))
    shares = ratio(past[:, : len(counts)] @ ~np.isnan(counts), past.sum(axis=1))
    shares = shares[~np.isnan(shares)].clip(0, 1)
    if count <= 0:
        raise CannotForecast("no fish have been counted, so there is nothing to expand")
    require_years(len(shares[shares > 0]), 2, "fish by this date")
    expected, *each = np.log(1 / np.append(shares.mean(), shares[shares > 0]) - 1 + _OFFSET)
    n = len(each)
    spread = np.sqrt(np.sum((each - expected) ** 2) / (n - 1) * (1 + 1 / n))
    if shares.min() > 1 - 1e-9:
        return Forecast.of(NAME, count_plus(count, None))
    rest = Distribution.student_t(np.log(count) + expected, max(spread, 1e-6), n - 1)
    return Forecast.of(NAME, count_plus(count, rest, _OFFSET * count))
