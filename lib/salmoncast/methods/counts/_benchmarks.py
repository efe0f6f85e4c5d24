"""The agencies' two models: the expansion, and its weighted mean with recent runs.

C is the count so far, T the season's total, and p the mean share of past runs on the same days.
"""

import numpy as np

from salmoncast.core._floor import count_plus
from salmoncast.core._notes import Note
from salmoncast.core._weighting import ratio
from salmoncast.core._zeros import lift_zeros
from salmoncast.core.distribution import Distribution
from salmoncast.core.errors import CannotForecast
from salmoncast.core.forecast import Forecast
from salmoncast.core.historical import FEWEST_YEARS, require_years
from salmoncast.core.method import Season
from salmoncast.core.scales import log_of_positive
from salmoncast.methods.counts._seasons import History, so_far

EXPANSION, WEIGHTED = "expansion", "weighted"
_OFFSET = 0.01  # of the count, so that a season that was over has a logarithm
_RECENT_SEASONS = 5
_FEWEST_ERRORS = 2


def _counts(history: History, season: Season) -> tuple[float, np.ndarray, np.ndarray]:
    """This season's count, and each past season's count on the same days and its total."""
    past, counts = history.past.counts, so_far(history, season)
    require_years(len(past), FEWEST_YEARS, "a complete count")
    by_now = past[:, : len(counts)] @ ~np.isnan(counts)
    return float(np.nansum(counts)), by_now, past.sum(axis=1).clip(0)


def expansion(history: History, season: Season) -> Forecast:
    """T = C / p.

    The interval is ours. The fish to come are C (1 / p - 1), and their logarithm is given a
    Student t, whose scale comes from how ln(1 / share - 1) varied among past seasons.
    """
    count, by_now, totals = _counts(history, season)
    shares = (by_now[totals > 0] / totals[totals > 0]).clip(0, 1)
    if count <= 0:
        raise CannotForecast("no fish have been counted, so there is nothing to expand")
    require_years(n := len(shares[shares > 0]), 2, "fish by this date")
    if shares.min() > 1 - 1e-9:  # every past run was over
        return Forecast.of(EXPANSION, count_plus(count, None))
    expected, *each = np.log(1 / np.append(shares.mean(), shares[shares > 0]) - 1 + _OFFSET)
    spread = np.sqrt(np.sum((each - expected) ** 2) / (n - 1) * (1 + 1 / n))
    rest = Distribution.student_t(np.log(count) + expected, max(spread, 1e-6), n - 1)
    return Forecast.of(EXPANSION, count_plus(count, rest, _OFFSET * count))


def weighted(history: History, season: Season) -> Forecast:
    """The five-year mean and the expansion, weighted by their past errors.

        ln T = (1 - w) m + w ln(C / p),    w = (1 / V_e) / (1 / V_e + 1 / V_m)

    m is the mean of ln T over the last five complete seasons. V_e and V_m are the mean squared
    errors of ln(C / p) and of m on this date, each past season having been forecast from those
    before it. The prediction interval comes from the past errors of the same weighted mean.
    """
    count, by_now, totals = _counts(history, season)
    require_years(len(totals[totals > 0]), 2, "any fish")
    shares = ratio(by_now, totals).clip(0, 1)
    if count <= 0 and np.nanmean(shares) > 0.5:  # the five-year mean would hide a failed run
        raise CannotForecast("no fish have been counted, though most of a usual run is in by now")
    if np.nanmin(shares) > 1 - 1e-9:  # every past run was over
        return Forecast.of(WEIGHTED, count_plus(count, None))

    # Each array holds a forecast of every season after the first, ending with this one.
    log_totals = np.log(lift_zeros(totals)[0])
    sums = np.convolve(log_totals, np.ones(_RECENT_SEASONS))[: len(totals)]
    means = sums / np.minimum(np.arange(1, len(totals) + 1), _RECENT_SEASONS)
    mean_shares = ratio(np.nancumsum(shares), np.cumsum(~np.isnan(shares)))
    expansions = log_of_positive(ratio(np.append(by_now[1:], count), mean_shares))

    mean_errors, expansion_errors = means[:-1] - log_totals[1:], expansions[:-1] - log_totals[1:]
    both = ~np.isnan(expansion_errors)
    if count <= 0 or both.sum() < _FEWEST_ERRORS:
        why = "no fish have been counted" if count <= 0 else "few past runs had begun by this date"
        note = Note("mean-alone", f"{why}, so it is the five-year mean alone", subject=why)
        return _forecast(count, means[-1], mean_errors, note)
    mean_errors, expansion_errors = mean_errors[both], expansion_errors[both]
    V_m, V_e = np.mean(mean_errors**2), np.mean(expansion_errors**2)
    w = V_m / (V_m + V_e) if V_e > 0 else 1.0
    errors = (1 - w) * mean_errors + w * expansion_errors
    return _forecast(count, (1 - w) * means[-1] + w * expansions[-1], errors)


def _forecast(count: float, log_total: float, errors: np.ndarray, *notes: Note) -> Forecast:
    """A Student t with the root mean square of the errors as its scale, raised to the count."""
    scale = max(np.sqrt(np.mean(errors**2)), 1e-6)
    total = Distribution.student_t(log_total, scale, len(errors))
    return Forecast.of(WEIGHTED, count_plus(count, total, offset=count), notes=notes)
