"""Which values of a series are more likely slips of the keyboard than events in the river.

Every array here has the shape (n,), with one value for each year or day.
"""

import numpy as np
import pandas as pd

_FEWEST_VALUES = 4
# Real runs collapse and boom tenfold. Thirtyfold is halfway to a slip of a thousand, in logs.
_SMALLEST_SLIP = np.log(30)
_SMALLEST_SLIP_OF_PART = np.log(100)  # one week or age swings far more than its year
_WIDEST_GAP = np.log(100)
OTHER_UNITS = 20  # times its outcome, which no real forecast is out by
_DIGITS_BEYOND_CHANCE = 6
_CLOSELY = 0.7  # a correlation
_CYCLES = ((1, 5), (2, 8), (4, 12))  # which other years to compare with: step, reach
_SURE_CODES = (999, 999.9, 9999, 99_999, 999_999, 9_999_999)
_POSSIBLE_CODES = (99, 99.9, 888, 8888, -1, -8, -9, -9.9, -88, -99, -99.9, -999, -9999, -99_999)


def _nearby_median(years: np.ndarray, values: np.ndarray, step: int, reach: int) -> np.ndarray:
    """For each year t, the median of the years t ± step, t ± 2 step, ... t ± reach.

    It is NaN where fewer than three of those years are in the series.
    """
    lags = np.arange(step, reach + 1, step)
    neighbours, order = years[:, None] + np.append(-lags, lags), np.argsort(years)
    index = order[np.searchsorted(years[order], neighbours).clip(max=len(years) - 1)]
    present = years[index] == neighbours
    ordered, count = np.sort(np.where(present, values[index], np.inf), axis=1), present.sum(axis=1)
    rows = np.arange(len(values))
    median = (ordered[rows, np.maximum(count - 1, 0) // 2] + ordered[rows, count // 2]) / 2
    return np.where(count >= _FEWEST_VALUES - 1, median, np.nan)


def _median_of_others(values: np.ndarray) -> np.ndarray:
    """For each value, the median of the other n - 1, from one sort."""
    ordered, ranks, n = np.sort(values), values.argsort().argsort(), len(values)
    low, high = (ordered[middle + (ranks <= middle)] for middle in ((n - 2) // 2, (n - 1) // 2))
    return (low + high) / 2


def _expected_logs(years: np.ndarray, logs: np.ndarray) -> np.ndarray:
    """Each year's expected log: the median of all other years, the nearest, or one cycle line.

    One rule serves the whole series: that with the least mean of min(|log - expected|, ln 30).
    The cap keeps a slip from choosing the rule.
    """
    nearby = (_nearby_median(years, logs, *cycle) for cycle in _CYCLES)
    medians = np.array([_median_of_others(logs), *nearby])
    medians = np.where(np.isnan(medians), medians[0], medians)
    mean_errors = np.minimum(np.abs(medians - logs), _SMALLEST_SLIP).mean(axis=1)
    return medians[np.argmin(mean_errors)]


def unit_slips(years: np.ndarray, values: np.ndarray, parts: bool = False) -> np.ndarray:
    """The expected value in place of each that is orders of magnitude off; NaN for the rest.

    With d = |ln(value / expected)|, a value is suspect where

        d > ln(30) + min(1, median(d))

    so that a variable series gets more room. For `parts` of a year, such as a week, 30 is 100.

    >>> unit_slips(np.arange(5), np.array([500, 400, 0.6, 500, 700])).round()
    array([ nan,  nan, 500.,  nan,  nan])
    """
    result, positive = np.full(len(values), np.nan), values > 0
    if (values < 0).sum() > 1:
        return _signed_slips(values)
    logs = np.log(values[positive])
    smallest_slip = _SMALLEST_SLIP_OF_PART if parts else _SMALLEST_SLIP
    if len(logs) < _FEWEST_VALUES or np.ptp(logs) < smallest_slip:
        return result
    expected = _expected_logs(years[positive], logs)
    distance = np.abs(logs - expected)
    suspect = distance > smallest_slip + min(1.0, np.median(distance))
    # A stretch of years in other units vouch for each other, but lie beyond a gap from the rest.
    ordered = np.sort(logs)
    if (gaps := np.diff(ordered)).max() > _WIDEST_GAP:
        above = logs > ordered[gaps.argmax()]
        minority = above if 2 * above.sum() <= len(logs) else ~above
        if minority.sum() > 1 and np.ptp(years[positive][minority]) < 1.5 * minority.sum():
            expected, suspect = np.full(len(logs), np.median(logs[~minority])), minority
    result[positive] = np.where(suspect, np.exp(expected), np.nan)
    return result


def _signed_slips(values: np.ndarray) -> np.ndarray:
    """As `unit_slips`, for an anomaly such as a temperature's, which can be near zero.

    With d = |value - median|, a value is suspect where d > 30 median(d).
    """
    median = np.nanmedian(values)
    distance = np.abs(values - median)
    spread = np.nanmedian(distance)
    return np.where((spread > 0) & (distance > np.exp(_SMALLEST_SLIP) * spread), median, np.nan)


def missing_codes(values: np.ndarray, many: bool = False) -> np.ndarray:
    """Which values are codes for a missing one, such as 999 or -9.

    A code such as 99 must lie more than the other values' range beyond them, or be negative where
    they are positive. One such as 999 is always suspect, except among `many` values, where some
    true ones are bound to be 999: it must then be above them all, or under half of the least.
    """
    coded = np.isin(values, _SURE_CODES + _POSSIBLE_CODES)
    others = values[~coded & ~np.isnan(values)]
    if not coded.any() or len(others) < _FEWEST_VALUES - 1:
        return np.zeros(len(values), bool)
    low, high = others.min(), others.max()
    apart = (values > high + (high - low)) | (values < low - (high - low))
    apart |= (values < 0) & (low > 0)
    sure = np.isin(values, _SURE_CODES) & (not many or ((values < low / 2) | (values > high)))
    return coded & (apart | sure)


def stray_fractions(values: np.ndarray) -> np.ndarray:
    """Which values are such as 1.234 among whole fish, as when typed in thousands.

    Fractions must be under 1% of the series, and 1000 x must be whole and under 3 max(x).
    """
    fraction = values % 1 != 0
    thousands = np.isclose(1000 * values, np.round(1000 * values), rtol=1e-9)
    return fraction & thousands & (1000 * values < 3 * values.max()) & (fraction.mean() < 0.01)


def spikes(daily: np.ndarray, usual_total: float) -> np.ndarray:
    """For each suspect day, m, the largest count within three days of it; NaN for the rest.

    A day's count x is suspect if any of these holds:

        x > 100 m, and x is over 2% of a usual season's total
        x < m / 30, and x is one of the `stray_fractions`
        x > 3 m, and x is a code such as 999
    """
    counts = pd.Series(np.abs(daily))
    nearby = pd.concat([counts.shift(lag) for lag in (-3, -2, -1, 1, 2, 3)], axis=1).max(axis=1)
    too_high = (counts > np.exp(_WIDEST_GAP) * nearby) & (counts > usual_total / 50)
    too_low = stray_fractions(daily) & (np.exp(_SMALLEST_SLIP) * counts < nearby)
    coded = counts.isin(_SURE_CODES) & (counts > 3 * nearby)
    return np.where(too_high | too_low | coded, nearby, np.nan)


def beyond_chance(values: np.ndarray, more_digits: float = 0) -> bool:
    """Whether these values have too many significant digits to recur by chance."""
    distinct = np.unique(values[np.isfinite(values) & (values != 0)])
    digits = "".join(f"{v:e}".split("e")[0].replace(".", "").strip("-0") for v in distinct)
    return len(distinct) > 1 and len(digits) >= _DIGITS_BEYOND_CHANCE + more_digits


def other_units(forecasts: np.ndarray, outcomes: np.ndarray) -> np.ndarray:
    """Which forecasts are 20 times below the outcomes' 10th percentile, or above their 90th."""
    low, high = np.quantile(outcomes, [0.1, 0.9])
    return (forecasts < low / OTHER_UNITS) | (forecasts > high * OTHER_UNITS)


def bears_out(series: pd.Series, other: np.ndarray, year: int) -> bool:
    """Whether another series shows that this one's extreme value in a year is true.

    It must depart from its expected value in the same direction, and at least half as far in logs.
    Or else it must predict such a departure, by a regression over the other years with |r| > 0.7.
    If a factor of 1,000 would make the value ordinary, three quarters as far is needed. If it would
    make both ordinary, as in a row that was typed in thousands, nothing is borne out.
    """
    years, values = series.index.to_numpy(), series.to_numpy(float)
    now = years == year
    (departure, slip), (its_departure, its_slip) = (
        _departure(years, each, now) for each in (values, other)
    )
    if not abs(departure) > _SMALLEST_SLIP / 2 or (slip and its_slip):
        return False
    both, predicted = ~now & (values > 0) & np.isfinite(other), np.nan
    x, y = other[both], np.log(values[both])
    can_predict = len(x) > 2 * _FEWEST_VALUES and np.ptp(x) and np.ptp(y) and not slip
    if can_predict and abs(np.corrcoef(x, y)[0, 1]) > _CLOSELY:
        predicted = np.polyfit(x, y, 1)[0] * (other[now][0] - np.median(x))
    return bool(
        np.fmax(its_departure / departure, predicted / departure) >= (0.75 if slip else 0.5)
    )


def _departure(years: np.ndarray, values: np.ndarray, now: np.ndarray) -> tuple[float, bool]:
    """One year's ln(value / expected), and whether a slip of 1,000 times could account for it."""
    usable = (values > 0) & ~missing_codes(values)
    if usable.sum() < _FEWEST_VALUES or not usable[now].any() or (values < 0).sum() > 1:
        return np.nan, False
    logs, now = np.log(values[usable]), now[usable]
    departure = (logs - _expected_logs(years[usable], logs))[now][0]
    beyond = (np.sign(departure) * (logs[now] - logs[~now])).max()  # from the far end of the rest
    return departure, beyond > np.log(1000 / 2)
