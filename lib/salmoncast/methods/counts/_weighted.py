"""The benchmark model: the five-year mean and the expansion, weighted by their past errors.

    ln T = (1 - w) m + w ln(C / p),    w = (1 / V_e) / (1 / V_e + 1 / V_m)

C is the count so far, p the mean share of past runs on the same days, and m the mean of ln T over
the last five complete seasons. V_e and V_m are the mean squared errors of ln(C / p) and of m on
this date, each past season having been forecast from those before it.
"""

import numpy as np

from salmoncast.core._floor import count_plus
from salmoncast.core._weighting import ratio
from salmoncast.core._zeros import lift_zeros
from salmoncast.core.distribution import Distribution
from salmoncast.core.errors import CannotForecast
from salmoncast.core.forecast import Forecast
from salmoncast.core.historical import FEWEST_YEARS, require_years
from salmoncast.core.method import Season
from salmoncast.core.scales import log_of_positive
from salmoncast.methods.counts._seasons import History, so_far

NAME = "weighted"
_RECENT = 5  # seasons
_FEWEST_ERRORS = 2


def predict(history: History, season: Season) -> Forecast:
    """The prediction interval comes from the past errors of the same weighted mean."""
    past, counts = history.past.counts, so_far(history, season)
    require_years(len(past), FEWEST_YEARS, "a complete count")
    count, totals = float(np.nansum(counts)), past.sum(axis=1).clip(0)
    require_years(len(totals[totals > 0]), 2, "any fish")
    by_now = past[:, : len(counts)] @ ~np.isnan(counts)
    shares = ratio(by_now, totals).clip(0, 1)
    if count <= 0 and np.nanmean(shares) > 0.5:  # the five-year mean would hide a failed run
        raise CannotForecast("no fish have been counted, though most of a usual run is in by now")
    if np.nanmin(shares) > 1 - 1e-9:  # every past run was over
        return Forecast.of(NAME, count_plus(count, None))

    # Each array holds a forecast of every season after the first, ending with this one.
    log_totals = np.log(lift_zeros(totals)[0])
    means = _recent_means(log_totals)
    mean_shares = ratio(np.nancumsum(shares), np.cumsum(~np.isnan(shares)))
    expansions = log_of_positive(ratio(np.append(by_now[1:], count), mean_shares))

    mean_errors, expansion_errors = means[:-1] - log_totals[1:], expansions[:-1] - log_totals[1:]
    both = ~np.isnan(expansion_errors)
    if count <= 0 or both.sum() < _FEWEST_ERRORS:
        why = "no fish have been counted" if count <= 0 else "few past runs had begun by this date"
        return _forecast(count, means[-1], mean_errors, f"{why}, so it is the five-year mean alone")
    mean_errors, expansion_errors = mean_errors[both], expansion_errors[both]
    V_m, V_e = np.mean(mean_errors**2), np.mean(expansion_errors**2)
    w = V_m / (V_m + V_e) if V_e > 0 else 1.0
    errors = (1 - w) * mean_errors + w * expansion_errors
    return _forecast(count, (1 - w) * means[-1] + w * expansions[-1], errors)


def _recent_means(values: np.ndarray) -> np.ndarray:
    """The mean of each value and of up to four before it."""
    sums = np.convolve(values, np.ones(_RECENT))[: len(values)]
    return sums / np.minimum(np.arange(1, len(values) + 1), _RECENT)


def _forecast(count: float, log_total: float, errors: np.ndarray, *notes: str) -> Forecast:
    """A Student t with the root mean square of the errors as its scale, raised to the count."""
    scale = max(np.sqrt(np.mean(errors**2)), 1e-6)
    total = Distribution.student_t(log_total, scale, len(errors))
    return Forecast.of(NAME, count_plus(count, total, offset=count), notes=notes)
