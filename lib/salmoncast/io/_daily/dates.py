"""The columns that date each row of a daily table, and the dates that they give."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile
from typing import Any

import numpy as np

from salmoncast.core._schema import YEAR, Column
from salmoncast.io._grid.cells import choices
from salmoncast.io._grid.dates import _year_month_day, month_number, valid
from salmoncast.io._grid.grid import Grid, ReadOptions, as_text
from salmoncast.io._grid.headings import matching_places, spare_columns
from salmoncast.io._grid.layout import fill_down
from salmoncast.io._grid.numbers import is_blank, read_number

DATING = (
    Column("date", "name", "countdate surveydate sampledate passagedate datetime mmdd monthday"),
    YEAR,
    Column("month", "name", "mon mo mm mois"),
    Column("day", "name", "dd dayofmonth jour"),
    Column("day_of_year", "name", "doy yday julian julianday juliandate jdate jday ordinalday"),
)
_SAMPLE = 400  # rows in which to look for a date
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
        """Which of these rows follow New Year, if they run in order through it."""
        days = self.in_years(2000)[rows].astype(int)
        for order in (slice(None), slice(None, None, -1)):
            steps = np.diff(days[order])
            drops = steps < -_NEW_YEAR_DROP
            if drops.sum() == 1 and (steps > 0).mean() > 0.9 and days[order][-1] < days[order][0]:
                return np.append(False, drops.cumsum() > 0)[order]
        return np.zeros(len(days), bool)


def named_places(grid: Grid, columns: Sequence[Column], reading: ReadOptions) -> dict[str, int]:
    """The place of each of these columns that the header names."""
    places = {}
    for column in columns:
        found = matching_places(column, grid.header, reading)
        if len(found) > 1:
            remedy = choices(f"--column {column.name}=", found, grid.header)
            raise grid.error(f"several columns could be {column.name}; choose with {remedy}")
        if column.name in reading.columns:
            places[column.name] = grid.find(reading.columns[column.name])
        elif found:
            places[column.name] = found[0]
    return places


class Dating:
    """`form` is "date", "month and day" or "day of year", and `places` are its columns."""

    def __init__(self, grid: Grid, reading: ReadOptions, others: Sequence[int]) -> None:
        self.grid, self.named = grid, named_places(grid, DATING, reading)
        named, day = self.named, self.named.get("day", self.named.get("date"))
        forms = [("date", [named.get("date")]), ("month and day", [named.get("month"), day])]
        forms.append(("day of year", [named.get("day_of_year")]))
        if "month" not in named:
            forms += [("date", [day]), ("day of year", [named.get("day")])]
        chosen = {named[name] for name in reading.columns if name in named and name != "year"}
        if "date" not in named:
            spare = spare_columns(grid, [*others, *named.values()])
            forms += [("date", [at]) for at in spare if not self._all_numbers(at)]
        for form, places in sorted(forms, key=lambda each: not chosen.intersection(each[1])):
            self.form, self.places = form, [at for at in places if at is not None]
            rows = grid.rows[:_SAMPLE] if None not in places else []
            if any(self.is_dated(cells) for _, cells in rows):
                return
        if "date" in named:
            grid.refuse([True], named["date"], "is not a date such as 2024-07-15")
        cause = f"no column of dates among {grid.headings()}; name it with --column date=HEADING"
        raise grid.error(cause)

    def _all_numbers(self, at: int) -> bool:
        cells = (cells[at] for _, cells in self.grid.rows[:_SAMPLE])
        return all(is_blank(cell) or read_number(cell).is_number for cell in cells)

    def is_dated(self, cells: list[Any]) -> bool:
        """Whether a row has a day, with the month first or the day first."""
        return bool(self._day(cells, False) or self._day(cells, True))

    def _day(self, cells: list[Any], day_first: bool) -> tuple[int | None, int, int] | None:
        if self.form == "date":
            return _year_month_day(cells[self.places[0]], day_first)
        if not re.fullmatch(r"[0-9]{1,3}", day := as_text(cells[self.places[-1]])):
            return None
        if self.form == "day of year":
            return (None, 0, int(day)) if 0 < int(day) <= 366 else None
        found = valid(month_number(as_text(cells[self.places[0]])), int(day))
        return found and (None, *found)

    def read(self) -> Days:
        """Every row's day. Rows that are totals or notes are dropped from the grid first."""
        grid = self.grid
        if self.form == "month and day":
            _fill_months_down(grid, *self.places)
        grid.keep_data_rows(self.is_dated, self.places)
        readings = [[self._day(cells, False) for _, cells in grid.rows]]
        if self.form == "date" and any(_could_be_day_first(c) for c in grid.cells(self.places[0])):
            swapped = (self._day(cells, True) for _, cells in grid.rows)
            other = list(takewhile(bool, swapped) if all(readings[0]) else swapped)
            readings += [other] if len(other) == len(grid.rows) else []
        best = min(readings, key=lambda days: days.count(None))
        cause = "is not a date such as Jul 15 or 2024-07-15, written as the others are"
        grid.refuse([day is None for day in best], self.places[-1], cause)
        whole = [self._days(days) for days in dict.fromkeys(map(tuple, readings)) if all(days)]
        runs = [days for days in whole if _is_a_run(days)]
        if len(whole) > 1 and len(runs) != 1:
            cause = "could be month first or day first; write dates such as Jul 15 or 2024-07-15"
            raise grid.error(cause, 0, self.places[0])
        return (runs or whole)[0]

    def _days(self, found: Sequence[Any]) -> Days:
        years, months, days = np.array(found, float).T
        lacking = np.isnan(years)
        known = None if lacking.all() else np.where(lacking, -1, _full_years(years)).astype(int)
        by_month = None if self.form == "day of year" else months.astype(int)
        return Days(by_month, days.astype(int), known)

    def year_column(self) -> np.ndarray | None:
        """The years, if they have a column. Of a season such as 2020/21, the first."""
        if (at := self.named.get("year")) is None:
            return None
        fill_down(self.grid, at)
        for _, cells in self.grid.rows:
            if isinstance(cells[at], str) and (both := TWO_YEARS.fullmatch(cells[at])):
                cells[at] = both[1]
        return _full_years(self.grid.whole_numbers(at)).astype(int)


TWO_YEARS = re.compile(r"((?:18|19|20)\d\d) ?[-/–] ?(\d\d|\d{4})")


def _could_be_day_first(cell: Any) -> bool:
    return isinstance(cell, str) and not cell[:4].isdigit()


def _is_a_run(days: Days) -> bool:
    """Whether most of the days have a neighbour within two days."""
    steps = np.diff(np.unique(days.in_years(2000)).astype(int))
    return bool(len(steps) and np.mean(steps < 3) > 0.5)


def _full_years(years: np.ndarray) -> np.ndarray:
    """Two-digit years in the centuries that make the shortest record, which ends by 2069."""
    short = np.unique(years[(years >= 0) & (years < 100)])
    if not len(short):
        return years
    last = short[np.diff(short, append=short[0] + 100).argmax()]
    end = last + (2000 if last < 70 else 1900)
    return np.where(np.isin(years, short), end - (last - years) % 100, years)


def _fill_months_down(grid: Grid, month: int, day: int) -> None:
    for (_, above), (_, cells) in zip(grid.rows, grid.rows[1:], strict=False):
        if is_blank(cells[month]) and read_number(cells[day]).is_number:
            cells[month] = above[month]
