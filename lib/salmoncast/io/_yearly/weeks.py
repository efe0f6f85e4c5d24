"""A column of weeks: numbers, or month and week as Fisheries and Oceans Canada writes them."""

import calendar
import datetime as dt
import re
from typing import Any

import numpy as np

from salmoncast.core._notes import Note
from salmoncast.core.errors import InputError
from salmoncast.io._files.rows import as_text
from salmoncast.io._grid.dates import month_day, statistical_week
from salmoncast.io._grid.grid import Grid
from salmoncast.io._grid.loaded import Loaded
from salmoncast.io._grid.numbers import read_number

MonthWeek = tuple[int, int]
LAST_WEEK = 54  # of a leap year that starts on a Saturday
LONGEST_BREAK = 6  # weeks with no row, at New Year, within one season
# DFO's months have fixed lengths, so 07/2 is the same statistical week in every year.
_WEEKS_IN_MONTH = (5, 4, 4, 5, 4, 4, 5, 4, 4, 5, 4, 5)
_WRITTEN = re.compile(r"(0?[1-9]|1[0-2]) ?[-/.] ?0?([1-5])")
_RUN_TOGETHER = re.compile(r"(0?[1-9]|1[0-2])([1-5])")
_LABEL = re.compile(r"(?i)^(stat\.? ?)?(week|wk|sw|w)[ .]*(?=\d)")


def dfo_week(month: int, week: int) -> int | None:
    """The statistical week of DFO's month and week, if there is one.

    >>> dfo_week(5, 1), dfo_week(7, 2), dfo_week(8, 5)
    (19, 28, None)
    """
    exists = 1 <= month <= 12 and 1 <= week <= _WEEKS_IN_MONTH[month - 1]
    return sum(_WEEKS_IN_MONTH[: month - 1]) + week if exists else None


def _pair(pattern: re.Pattern[str], cell: Any) -> MonthWeek | None:
    match = pattern.fullmatch(as_text(cell))
    return (int(match[1]), int(match[2])) if match else None


def _unlabelled(cell: Any) -> Any:
    return _LABEL.sub("", cell) if isinstance(cell, str) else cell


def could_be_week(cell: Any) -> bool:
    """Whether a row with this cell is meant as data."""
    return read_number(_unlabelled(cell)).is_number or month_day(cell) is not None


def read_weeks(grid: Grid, place: int, years: np.ndarray) -> np.ndarray:
    """Statistical weeks. Those past New Year may be numbered on, from 53."""
    for _, cells in grid.rows:
        cells[place] = _unlabelled(cells[place])
    if pairs := _months_and_weeks(grid, place):
        return _from_dfo(grid, place, pairs, years)
    weeks = grid.whole_numbers(place)
    distinct = np.unique(weeks)
    breaks = np.diff(distinct, prepend=0) > LONGEST_BREAK
    stray = distinct[(distinct > LAST_WEEK) & breaks].min(initial=2 * LAST_WEEK)
    grid.refuse((weeks < 0) | (weeks >= stray), place, "is not a week of the year")
    return weeks


def _months_and_weeks(grid: Grid, place: int) -> list[MonthWeek]:
    """Every row's month and week, if the column is in DFO's form."""
    cells = grid.cells(place)
    written = [_pair(_WRITTEN, cell) for cell in cells]
    if 2 * sum(map(bool, written)) > len(cells):
        grid.refuse([not pair for pair in written], place, "is not a month and week, such as 07/2")
        return list(filter(None, written))
    joined = [pair for cell in cells if (pair := _pair(_RUN_TOGETHER, cell)) and dfo_week(*pair)]
    if len(joined) == len(cells) and max(joined)[0] > 5:  # 72 or 072
        return joined
    dates = [None if read_number(cell).is_number else month_day(cell) for cell in cells]
    return _undo_dates(grid, place, list(filter(None, dates))) if all(dates) else []


def _undo_dates(grid: Grid, place: int, dates: list[MonthWeek]) -> list[MonthWeek]:
    """A spreadsheet makes 07/2 into 2 July, or into 7 February where the day comes first."""
    fitting = []
    for pairs in (dates, [(day, month) for month, day in dates]):
        weeks = [dfo_week(*pair) or 0 for pair in set(pairs)]
        if all(weeks) and len(weeks) > 1 and np.median(np.diff(sorted(weeks))) == 1:
            fitting.append(pairs)
    if len({tuple(pairs) for pairs in fitting}) != 1:
        cause = "is a date, not a week; write the statistical week, as 28 or, in a text cell, 07/2"
        grid.refuse([True], place, cause)
    month, week = fitting[0][0]
    row, cells = grid.rows[0]
    message = "the weeks are dates, as a spreadsheet makes of DFO's weeks, so "
    message += f"'{as_text(cells[place])}' in row {row} is read as {month:02}/{week}"
    grid.note("weeks-as-dates", message)
    return fitting[0]


def _by_saturdays(year: int, month: int, week: int) -> int | None:
    """The statistical week that ends on the month's `week`-th Saturday, if it has one."""
    if not dt.MINYEAR <= year <= dt.MAXYEAR:
        return None
    first_weekday, days = calendar.monthrange(year, month)
    day = (calendar.SATURDAY - first_weekday) % 7 + 7 * week - 6
    return statistical_week(dt.date(year, month, day)) if day <= days else None


def _from_dfo(grid: Grid, place: int, pairs: list[MonthWeek], years: np.ndarray) -> np.ndarray:
    """Statistical weeks by DFO's fixed months, or else by counting each month's Saturdays."""
    weeks = [dfo_week(*pair) for pair in pairs]
    if all(weeks):
        example = f"{pairs[0][0]:02}/{pairs[0][1]} is week {weeks[0]}"
        message = f"DFO's weeks are read as statistical weeks, so {example}"
        grid.note("dfo-weeks", message, level="info")
        return np.array(weeks)
    dated = [_by_saturdays(int(year), *pair) for year, pair in zip(years, pairs, strict=True)]
    if not all(dated):
        cause = "is not a DFO week: only January, April, July, October and December have a fifth; "
        grid.refuse([not week for week in weeks], place, f"{cause}write week numbers, such as 28")
    message = "these are not DFO's months, so 07/2 is taken to end on July's 2nd Saturday"
    grid.note("weeks-by-saturday", message)
    return np.array(dated)


def asked_week(week: int | str, loaded: Loaded) -> int:
    """The table's number for a week as a user gives it: 28, 07/2, or 2 for a week past New Year."""
    first, last = loaded.table["week"].agg(["min", "max"])
    text = _unlabelled(as_text(week))
    number = int(text) if re.fullmatch(r"-?[0-9]{1,9}", text) else None
    if number is None or number > max(last, LAST_WEEK):
        pair = _pair(_WRITTEN, text) or _pair(_RUN_TOGETHER, text)
        number = (dfo_week(*pair) if pair else None) or number
    if number is None:
        cause = f"--week takes a number, or a DFO week such as 07/2; got '{week}'"
        raise InputError(cause, flags=("--week",))
    if 0 < number < first and number + loaded.weeks_in_year <= last:
        number += loaded.weeks_in_year
    if str(number) != text:
        Note("week-renumbered", f"week {text} is week {number} of this table", level="info").issue()
    return number
