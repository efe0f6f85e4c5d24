"""The columns that date each row of a daily table, and the dates that they give."""

import datetime as dt
import re
from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass
from itertools import takewhile
from typing import Any

import numpy as np

from salmoncast.core._schema import YEAR, Column
from salmoncast.core.errors import Choice
from salmoncast.io._grid.cells import as_text, name_for
from salmoncast.io._grid.dates import _year_month_day, month_number, statistical_week, valid
from salmoncast.io._grid.grid import Grid, ReadOptions
from salmoncast.io._grid.headings import named_places, spare_columns
from salmoncast.io._grid.layout import fill_down, fill_down_with_note
from salmoncast.io._grid.numbers import is_blank, read_number

DATE_COLUMNS = (
    Column("date", "name", "countdate surveydate sampledate passagedate datetime mmdd monthday"),
    YEAR,
    Column("month", "name", "mon mo mm mois"),
    Column("day", "name", "dd dayofmonth jour"),
    Column("day_of_year", "name", "doy yday julian julianday juliandate jdate jday ordinalday"),
)
# Such as 2020/21, or "2024 to date".
SEASON = re.compile(
    r"(?i)((?:18|19|20)?\d\d)(?: ?[-/–] ?(?:\d\d|\d{4}))?(?: ?\(?(?:to date|ytd|so far)\)?)?"
)
_Form = tuple[str, list[int]]
_NAMES = {"date": ["date"], "month and day": ["month", "day"], "day of year": ["day_of_year"]}
_SAMPLE = 400  # rows in which to look for a date
_LONGEST_YEAR = 366
_NEW_YEAR_DROP = 183  # days by which the dates fall back from one row to the next


@dataclass(frozen=True, eq=False)
class Days:
    """Each row's month and day, or no month and its day of the year."""

    months: np.ndarray | None
    days: np.ndarray
    years: np.ndarray | None  # where the dates have their own

    def in_years(self, years: Any) -> np.ndarray:
        """The dates in these calendar years; NaT where a year has no such day."""
        starts = (np.broadcast_to(years, self.days.shape) - 1970).astype("datetime64[Y]")
        periods = starts if self.months is None else starts + (self.months - 1).astype("m8[M]")
        dates = periods.astype("datetime64[D]") + (self.days - 1).astype("m8[D]")
        return np.where(dates.astype(periods.dtype) == periods, dates, np.datetime64("NaT", "D"))

    def past_new_year(self, rows: Any = slice(None)) -> np.ndarray:
        """Which of these rows follow New Year, if they run through it, forwards or backwards."""
        days = self.in_years(2000)[rows].astype(int)
        for order in (slice(None), slice(None, None, -1)):
            steps = np.diff(days[order])
            drops = steps < -_NEW_YEAR_DROP
            if drops.sum() == 1 and (steps >= 0).mean() > 0.9 and days[order][-1] < days[order][0]:
                return np.append(False, drops.cumsum() > 0)[order]
        return np.zeros(len(days), bool)


def season_week(date: dt.date, year: int, week_start: str) -> int:
    """The statistical week of `year`. Weeks after New Year are numbered on from its last.

    >>> season_week(dt.date(2024, 1, 10), 2023, "sunday")
    54
    """
    new_year = dt.date(year, 1, 1)
    weeks, days = divmod((date - new_year).days, 7)
    return statistical_week(new_year + dt.timedelta(days), week_start) + weeks


class DateColumns:
    """The columns that date a grid's rows. Those in `others` hold counts, and are passed over.

    `form` is "date", "month and day" or "day of year", and `places` are its one or two columns.
    `named` has the place of each of `DATE_COLUMNS` that the header names, and `used` those that
    are read. `rivals` are the other forms that date a row.
    """

    def __init__(self, grid: Grid, reading: ReadOptions, others: Sequence[int]) -> None:
        self.grid = grid
        self.named = named = named_places(grid, DATE_COLUMNS, reading, others)
        day = named.get("day", named.get("date"))
        forms: list[tuple[str, Sequence[int | None]]]
        forms = [("date", [named.get("date")]), ("month and day", [named.get("month"), day])]
        forms.append(("day of year", [named.get("day_of_year")]))
        if "month" not in named:
            forms += [("date", [day]), ("day of year", [named.get("day")])]
        spare = spare_columns(grid, [*others, *named.values()])
        unnamed = [at for at in spare if not self._all_numbers(at)]
        # A full date is surer than a day of the year, unless many rows share each one.
        varied = [at for at in unnamed if 2 * len(set(grid.cells(at))) >= len(grid.rows)]
        forms[2:2] = [("date", [at]) for at in varied]
        forms += [("date", [at]) for at in unnamed if at not in varied]
        # The first form that dates any row is taken, and the user's own choice is tried first.
        chosen = {named[name] for name in reading.columns if name in named and name != "year"}
        dating: list[_Form] = []
        for form, places in sorted(forms, key=lambda each: chosen.isdisjoint(each[1])):
            self.form, self.places = form, [at for at in places if at is not None]
            if None not in places and any(self._is_dated(row) for _, row in grid.rows[:_SAMPLE]):
                dating.append((form, self.places))
        if dating:
            (self.form, self.places), *rivals = dating
            self.rivals = [] if chosen else [r for r in rivals if r[1] != [named.get("day")]]
            year = {"year": named["year"]} if "year" in named else {}
            self.used = year | dict(zip(_NAMES[self.form], self.places, strict=True))
            return
        if "date" in named:
            grid.refuse([True], named["date"], "is not a date such as 2024-07-15")
        cause = f"no column of dates among {grid.headings()}; name it with --column date=HEADING"
        raise grid.error(cause, code="missing-column", subject="date", flags=("--column",))

    def _all_numbers(self, column: int) -> bool:
        cells = (cells[column] for _, cells in self.grid.rows[:_SAMPLE])
        return all(is_blank(cell) or read_number(cell).is_number for cell in cells)

    def _is_dated(self, cells: list[Any]) -> bool:
        return bool(self._day(cells, day_first=False) or self._day(cells, day_first=True))

    def _day(self, cells: list[Any], day_first: bool) -> tuple[int | None, int, int] | None:
        """A row's year if it has one, its month (0 for a day of the year) and its day."""
        if self.form == "date":
            return _year_month_day(cells[self.places[0]], day_first)
        if not (day := day_number_of(cells[self.places[-1]])):
            return None
        if self.form == "day of year":
            return None, 0, day
        month_day = valid(month_number(as_text(cells[self.places[0]])), day)
        return month_day and (None, *month_day)

    def read_days(self) -> Days:
        """Every row's day. Rows that are totals or notes are dropped from the grid first.

        Dates such as 7/8 are read both ways, and the way that gives consecutive days is taken.
        """
        grid = self.grid
        if self.form == "month and day":
            _fill_months_down(grid, *self.places)
        fill_down_with_note(grid, self.places[-1])  # as over a day's two banks
        grid.keep_data_rows(self._is_dated, self.places)
        readings = [[self._day(cells, day_first=False) for _, cells in grid.rows]]
        if self.form == "date" and any(map(_could_be_day_first, grid.cells(self.places[0]))):
            swapped = (self._day(cells, day_first=True) for _, cells in grid.rows)
            # If month first reads every row, one row that day first cannot read settles it.
            other = list(takewhile(bool, swapped) if all(readings[0]) else swapped)
            readings += [other] if len(other) == len(grid.rows) else []
        best = min(readings, key=lambda days: days.count(None))
        cause = "is not a date such as Jul 15 or 2024-07-15, written as the others are"
        grid.refuse([day is None for day in best], self.places[-1], cause)
        complete = [self._days(days) for days in dict.fromkeys(map(tuple, readings)) if all(days)]
        consecutive = [days for days in complete if _are_consecutive(days)]
        if len(complete) > 1 and len(consecutive) != 1:
            cause = "could be month first or day first; write dates such as Jul 15 or 2024-07-15"
            raise grid.error(cause, 0, self.places[0])
        self._refuse_other_dates(days := (consecutive or complete)[0])
        return days

    def _refuse_other_dates(self, days: Days) -> None:
        """Ask which is meant, if other columns give nearly every row a date and any differs."""
        grid, ours, other = self.grid, days.in_years(2000), copy(self)
        for other.form, other.places in self.rivals:
            if other._distinct(days) < 0.9 * self._distinct(days):
                continue  # a date that many rows share, such as the week's end
            # A day of the year is one higher in a leap year.
            slack, disagreements = int("day of year" in (self.form, other.form)), []
            for day_first in (False, True):
                parts = [other._day(cells, day_first) for _, cells in grid.rows]
                dated = np.array([part is not None for part in parts])
                theirs = other._days([part or (None, 1, 1) for part in parts]).in_years(2000)
                if dated.mean() > 0.9:
                    disagreements.append(dated & (np.abs((theirs - ours).astype(int)) > slack))
            if disagreements:
                differs, place = min(disagreements, key=np.sum), other.places[-1]
                cause = f"is not the same day as '{as_text(grid.cells(place)[differs.argmax()])}' "
                cause += f"under '{grid.header[place]}'"
                full_first = sorted([self, other], key=lambda each: each.form != "date")
                choices = [each._choice() for each in full_first]
                grid.refuse(differs, self.places[-1], cause, choices=choices)

    def _distinct(self, days: Days) -> int:
        """How many different days these columns give."""
        places = [*self.places, *([self.named["year"]] if "year" in self.named else [])]
        years = np.zeros(len(days.days)) if days.years is None else days.years
        return len(set(zip(years, *map(self.grid.cells, places), strict=True)))

    def _choice(self) -> Choice:
        names = [name_for(at, self.grid.header) for at in self.places]
        columns = dict(zip(_NAMES[self.form], names, strict=True))
        return Choice(f"date the rows by '{' and '.join(names)}'", {"columns": columns})

    def _days(self, parts: Sequence[Any]) -> Days:
        years, months, days = np.array(parts, float).T
        lacking = np.isnan(years)
        years = np.where(lacking, -1, _four_digit_years(years)).astype(int)
        by_month = None if self.form == "day of year" else months.astype(int)
        return Days(by_month, days.astype(int), None if lacking.all() else years)

    def read_dates(self) -> tuple[np.ndarray, np.ndarray]:
        """Every row's date and calendar year, in a table with one row per date."""
        grid, days = self.grid, self.read_days()
        years = self._calendar_years(days)
        column = self.named["year"] if days.years is None else self.places[0]
        grid.refuse((years < 1800) | (years >= 2200), column, "has no plausible year")
        dates = days.in_years(years)
        grid.refuse(np.isnat(dates), self.places[-1], "is not a day of that year")
        cause = "follows the day above, but in another year; correct it"
        grid.refuse(_in_mistyped_year(dates, days), column, cause)
        return dates, years

    def _calendar_years(self, days: Days) -> np.ndarray:
        """From the dates, unless a spreadsheet gave them all one year and a column has more."""
        grid, column = self.grid, self.named.get("year")
        if column is None:
            if days.years is not None:
                return days.years
            cause = "has dates with no year, and no column headed by a year among "
            cause += f"{grid.headings()}; add the years, or give --column year=HEADING"
            raise grid.error(cause, code="missing-column", subject="year", flags=("--column",))
        seasons = read_seasons(grid, column)
        if days.years is not None and (np.ptp(days.years) > 0 or np.ptp(seasons) == 0):
            cause = "is not the year of the date beside it; correct one of them"
            grid.refuse((abs(seasons - days.years) > 1) & (days.years > 0), column, cause)
            return days.years
        years = seasons.copy()
        for season in np.unique(seasons):
            years[seasons == season] += days.past_new_year(seasons == season)
        return years


def day_number_of(cell: Any) -> int:
    """A day of the month or of the year, or 0 if the cell is neither."""
    number = read_number(cell).value()
    return int(number) if 0 < number <= _LONGEST_YEAR and number % 1 == 0 else 0


def read_seasons(grid: Grid, column: int) -> np.ndarray:
    """A column of years. Of a season such as 2020/21, the first."""
    fill_down(grid, column)
    for _, cells in grid.rows:
        if isinstance(cells[column], str) and (season := SEASON.fullmatch(cells[column])):
            cells[column] = season[1]
    return _four_digit_years(grid.whole_numbers(column)).astype(int)


def _in_mistyped_year(dates: np.ndarray, days: Days) -> np.ndarray:
    """Which rows continue a run of days in another year, and would make a season of their own."""
    follows = np.diff(days.in_years(2000).astype(int), prepend=0)
    steps = np.diff(dates.astype(int), prepend=0, append=0)
    alone = (abs(steps[:-1]) > 300) & (abs(steps[1:]) > 300)
    in_a_run = (abs(follows) == 1) & (abs(np.append(0, steps[:-2])) == 1)
    in_order = np.mean(abs(steps) == 1) > 0.5  # in shuffled rows it would be chance
    return alone & in_a_run & in_order


def _could_be_day_first(cell: Any) -> bool:
    return isinstance(cell, str) and not cell[:4].isdigit()


def _are_consecutive(days: Days) -> bool:
    """Whether most of the days have a neighbour within two days."""
    steps = np.diff(np.unique(days.in_years(2000)).astype(int))
    return bool(len(steps) and np.mean(steps < 3) > 0.5)


def _four_digit_years(years: np.ndarray) -> np.ndarray:
    """Two-digit years in the centuries that make the shortest record, which is not yet to come."""
    short = np.unique(years[(years >= 0) & (years < 100)])
    if not len(short):
        return years
    last = short[np.diff(short, append=short[0] + 100).argmax()]
    end = last + (2000 if last + 2000 <= dt.date.today().year + 1 else 1900)
    return np.where(np.isin(years, short), end - (last - years) % 100, years)


def _fill_months_down(grid: Grid, month: int, day: int) -> None:
    """A month may be written only beside its first day."""
    for (_, above), (_, cells) in zip(grid.rows, grid.rows[1:], strict=False):
        if is_blank(cells[month]) and read_number(cells[day]).is_number:
            cells[month] = above[month]
