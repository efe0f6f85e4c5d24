"""The two models that use past returns alone (Haeseker et al. 2005, equations 1 and 2)."""

from collections.abc import Callable
from functools import cache, lru_cache

import numpy as np

from salmoncast.core._notes import Note
from salmoncast.core.distribution import Distribution
from salmoncast.core.errors import CannotForecast
from salmoncast.core.forecast import Forecast
from salmoncast.core.historical import FEWEST_YEARS, require_years
from salmoncast.core.scales import log_of_positive
from salmoncast.methods.recruits.panel import CYCLE, Panel


@lru_cache(maxsize=1)  # kalman+last-cycle needs the same forecasts
def last_cycle(panel: Panel) -> Callable[[int], Forecast]:
    """R(t) = R(t - 2), the last return of the same odd or even line (the paper's equation 1)."""
    return cache(lambda stock: _mean_of_line(panel, stock, "last-cycle", 1))


def two_cycle_mean(panel: Panel) -> Callable[[int], Forecast]:
    """R(t) = (R(t - 2) + R(t - 4)) / 2 (the paper's equation 2)."""
    return lambda stock: _mean_of_line(panel, stock, "two-cycle-mean", 2)


def _mean_of_line(panel: Panel, stock: int, model: str, cycles: int) -> Forecast:
    """Across a gap, go back to the line's latest known returns and say so.

    The paper's normal errors would allow negative runs. Ours are Student t on the log scale, as
    wide as this rule's past errors in both lines, so the point is the median.
    """
    recruits = panel.recruits[stock]
    known = np.flatnonzero(np.isfinite(recruits))
    in_line = (len(recruits) - 1 - known) % CYCLE == 0
    require_years(int(in_line.sum()), cycles, "a return in the same odd or even line")
    used = known[in_line][-cycles:]
    point = recruits[used].mean()
    returns = " and ".join(str(year + CYCLE) for year in panel.years[used])
    if point == 0:
        message = f"zero recruits in {returns}, which leaves nothing to scale from"
        raise CannotForecast(Note("zero-recruits", message))
    errors = np.concatenate([_errors(recruits[known[i]], cycles) for i in (in_line, ~in_line)])
    require_years(len(errors), FEWEST_YEARS - 1, "a past forecast to measure the error by")
    notes = panel.left_out(recruits == 0, "zero recruits, in measuring the error")
    if panel.years[used[0]] != panel.years[-1] - CYCLE * cycles:
        message = f"a recent return of this line is missing, so this uses {returns}"
        notes.append(Note("recent-return-missing", message))
    spread = np.sqrt(np.mean(errors**2))
    distribution = Distribution.student_t(np.log(point), spread, len(errors))
    return Forecast(model, distribution, float(point), "median", tuple(notes))


def _errors(line: np.ndarray, cycles: int) -> np.ndarray:
    """ln(R) - ln(mean of the `cycles` returns before it), for each return of one line."""
    if len(line) <= cycles:
        return np.empty(0)
    forecasts = np.convolve(line[:-1], np.full(cycles, 1 / cycles), "valid")
    errors = log_of_positive(line[cycles:]) - log_of_positive(forecasts)
    return errors[np.isfinite(errors)]
