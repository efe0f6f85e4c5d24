"""Days of a season that may cross New Year. A date has the same number in every year."""

import datetime as dt
from functools import cache
from typing import Any

import numpy as np

from salmoncast.core.errors import InputError

DAYS = 365  # 29 February shares the number of the 28th
_MONTH_STARTS = np.cumsum([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30])
_SHORTEST_BREAK = 21  # days without a record in any year, to be a break between seasons
_YEARS_THAT_DECIDE = 3  # as few as any forecast needs, so that later counts cannot move the start
_QUIET = 0.02  # of the fish, within a fortnight of New Year


@cache
def day_of(month_day: str) -> int:
    """MM-DD as days since 1 January."""
    try:
        date = dt.datetime.strptime(f"2000-{month_day}", "%Y-%m-%d")
    except ValueError:
        cause = f"--season-start takes a month and day, such as 10-01; got '{month_day}'"
        raise InputError(cause) from None
    return int(years_and_days(date)[1])


def month_day_of(day: float) -> str:
    """Days since 1 January as MM-DD."""
    return f"{dt.date(2001, 1, 1) + dt.timedelta(round(day) % DAYS):%m-%d}"


def years_and_days(dates: Any) -> tuple[np.ndarray, np.ndarray]:
    """Each date's calendar year, and its days since 1 January."""
    days = np.asarray(dates).astype("datetime64[D]")
    months = days.astype("datetime64[M]")
    years, month = np.divmod(months.astype(int), 12)
    within = (days - months).astype(int)
    return years + 1970, _MONTH_STARTS[month] + np.where(month == 1, np.minimum(within, 27), within)


def seasons_and_days(dates: Any, start: int) -> tuple[np.ndarray, np.ndarray]:
    """Each date's season, named for the year in which it starts, and its days since `start`."""
    years, days = years_and_days(dates)
    return years - (days < start), (days - start) % DAYS


def season_start(dates: Any, counts: Any, given: str | None = None) -> int:
    """The day on which seasons start: 1 January, unless the counts run through New Year.

    It is then a day on which no year has a record, or else the first of the quietest month.
    """
    if given:
        return day_of(given)
    values = np.asarray(counts, float)
    years, days = (part[~np.isnan(values)] for part in years_and_days(dates))
    fish, seen = np.abs(values[~np.isnan(values)]), np.unique(days)
    if not fish.any():
        return 0
    breaks = np.diff(seen, append=seen[0] + DAYS)
    if breaks[-1] > 3 * _SHORTEST_BREAK or breaks[-1] == breaks.max() > _SHORTEST_BREAK:
        return 0
    if breaks.max() > _SHORTEST_BREAK:
        middle = seen[breaks.argmax()] + breaks.max() // 2
        first = _MONTH_STARTS[np.abs(_MONTH_STARTS - middle).argmin()]
        return int(first if abs(first - middle) < breaks.max() // 2 else middle)
    early = years < years[fish > 0].min() + _YEARS_THAT_DECIDE
    by_day = np.bincount(days[early], fish[early], DAYS)
    around = by_day[(_MONTH_STARTS[:, None] + np.arange(-14, 14)) % DAYS].sum(axis=1)
    busy = around[0] > max(_QUIET * by_day.sum(), 2 * around.min())
    return int(_MONTH_STARTS[around.argmin()]) if busy else 0
