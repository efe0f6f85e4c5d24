"""Daily values, in whichever layout, as one list of records."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from salmoncast.core._schema import PRESEASON_ALIASES, Column
from salmoncast.core.errors import InputError, listed
from salmoncast.io._daily.counts import CONDITIONS, COUNT, RUNNING_TOTAL, count_places, count_values
from salmoncast.io._daily.date_columns import dated_headings, records_across
from salmoncast.io._daily.dates import DATE_COLUMNS, DateColumns
from salmoncast.io._daily.year_columns import counted_places, records_by_year, year_of, year_places
from salmoncast.io._files.sheets import Source
from salmoncast.io._grid.dates import month_day
from salmoncast.io._grid.grid import Grid, ReadOptions, read_grid
from salmoncast.io._grid.header import USABLE
from salmoncast.io._grid.headings import (
    _holds_evidence,
    matching_places,
    named_places,
    spare_columns,
    warn_unused,
)
from salmoncast.io._grid.numbers import read_number
from salmoncast.io._left_out import THIS_YEAR, newest_year
from salmoncast.io._parts import add_rows, refuse_repeats
from salmoncast.io._yearly.stocks import lone_stock

_OPTIONAL = (
    Column("preseason", "positive", PRESEASON_ALIASES, optional=True),
    Column("days_covered", "positive", optional=True),
)
_COLUMNS = (*DATE_COLUMNS, COUNT, *_OPTIONAL)
_OVER_YEARS = re.compile(
    r"(?i)\b(total|sum|all|av[eg]\w*|mean|median|min|max|goal|years)\b|%|\d{4}"
)


@dataclass(frozen=True, eq=False)
class DailyRecords:
    """One record for each date, which still knows the cell that it came from.

    Args:
        grid: the sheet's cells.
        table: in order of date: `date`, `count`, [`preseason`], [`days_covered`], and the grid's
            `row` and `column` of each count.
        places: the grid's column for each of our names. It has no `count` if several columns do.
        layout: in words.
        title: the stock's name, if the sheet gives it.
    """

    grid: Grid
    table: pd.DataFrame
    places: dict[str, int]
    layout: str
    title: str

    def refuse(self, bad: pd.Series, cause: str, name: str = "count", **fields: Any) -> None:
        """Raise at the first record where `bad` holds, quoting its cell."""
        if bad.any():
            row, column = self.table.loc[bad.idxmax(), ["row", "column"]]
            place = self.places.get(name, column)
            self.grid.refuse(np.arange(row + 1) == row, place, cause, **fields)

    def row_numbers(self, records: pd.DataFrame) -> np.ndarray:
        """The rows of these records, as an editor numbers them."""
        return np.array([number for number, _ in self.grid.rows])[records["row"]]


def read_records(source: Source, reading: ReadOptions) -> DailyRecords:
    """Find the table, its layout and its dates."""
    ours = [column.name for column in _COLUMNS]
    if unknown := set(reading.columns) - set(ours):
        cause = f"--column {min(unknown)}=...: the name before = is one of {listed(ours)}"
        raise InputError(cause, flags=("--column",))
    grid = read_grid(source, reading, lambda header: _header_fit(header, reading))
    named = {column.name for column in _COLUMNS if matching_places(column, grid.header, reading)}
    kind, headed = dated_headings(grid.header, named)
    years, counts = year_places(grid), matching_places(COUNT, grid.header, reading)
    if counts and counts[0] in dated_headings(grid.header, named - {"count"})[1]:
        cause = "holds only part of each season; take out --column count, and all of it is read"
        raise grid.error(cause, column=counts[0], flags=("--column",))
    if headed:
        places, counted = named_places(grid, DATE_COLUMNS, reading), list(headed)
        table, layout = records_across(grid, places, kind, headed), f"a column for each {kind}"
    elif _is_by_year(grid, years, counts):
        dating = DateColumns(grid, reading, [at for own in years.values() for at in own])
        years = counted_places(grid, years, reading.columns.get("count"))
        places, counted = dating.used, [at for year in sorted(years) for at in years[year]]
        table, layout = records_by_year(dating, years), "a column for each year"
    else:
        (table, places, counted), layout = _by_date(grid, reading), "a row for each date"
    headings = [f"'{grid.header[at]}'" for at in counted]
    if "count" not in places:
        layout += f" ({headings[0]} to {headings[-1]})"
    spare = spare_columns(grid, [*places.values(), *counted])
    warn_unused(grid, spare, year=_newest(grid, spare, [] if "count" in places else counted))
    title = lone_stock(grid, [*places.values(), *counted])
    if table["count"].isna().all():
        raise grid.error("has no counts", column=places.get("count"))
    return DailyRecords(grid, table.sort_values("date", ignore_index=True), places, layout, title)


def _header_fit(header: list[str], reading: ReadOptions) -> float:
    """How like a header a row is. It is complete at 1, and more years then break a tie."""
    years = [heading for heading in header if year_of(heading)]
    others = [heading for heading in header if heading and heading not in years]
    named = {column.name for column in _COLUMNS if matching_places(column, header, reading)}
    dated = bool(named & {"date", "month", "day", "day_of_year"})
    # A row of data may hold its year and a count such as 1950, but it has a date or a number too.
    mostly_years = len(years) > max(1, len(others)) and not any(map(_is_figure, others))
    if mostly_years or (dated and (years or "count" in named)):
        return 1 + len(years) / 1000
    if dated_headings(header, named)[1]:
        return 1
    if dated and len(others) > 1:
        return USABLE
    return 0.5 if "count" in named else 0


def _is_figure(cell: str) -> bool:
    return read_number(cell).is_number or month_day(cell) is not None


def _is_by_year(grid: Grid, years: dict[int, list[int]], counts: list[int]) -> bool:
    """One year in a heading, as in "Sockeye (to 8 July 2024)", need not be that column's season."""
    places = [at for own in years.values() for at in own]
    if len(years) > 1:
        return set(counts) <= set(places)
    return not counts and any(re.fullmatch(r"[\w./-]+( \w+)?", grid.header[at]) for at in places)


def _newest(grid: Grid, spare: list[int], counted: list[int]) -> int | None:
    """A column of fish just beyond the last year's may be this season's, whatever its heading.

    `counted` is in order of year, or of date.
    """
    headings = [grid.header[at] for at in spare]
    after = counted[-1] + (1 if counted[0] <= counted[-1] else -1) if counted else None
    if after in spare and _holds_evidence(grid, after):
        heading = grid.header[after]
        paired = RUNNING_TOTAL.search(heading) and headings.count(heading) > 1
        if not (paired or _OVER_YEARS.search(heading) or CONDITIONS.search(heading)):
            return THIS_YEAR
    return newest_year(headings)


def _by_date(grid: Grid, reading: ReadOptions) -> tuple[pd.DataFrame, dict[str, int], list[int]]:
    """The records of a table with a row for each date, its columns' places, and the counts'."""
    dating = DateColumns(grid, reading, [])
    dates, years = dating.read_dates()
    optional = named_places(grid, _OPTIONAL, reading)
    used = [*dating.used.values(), *dating.named.values(), *optional.values()]
    counted = count_places(grid, reading, used)
    keys, place = pd.DataFrame({"date": dates}), dating.places[-1]
    kept = add_rows(grid, keys, place, [*counted, *optional.values()], years)
    refuse_repeats(grid, keys.iloc[kept].reset_index(drop=True), place, [*used, *counted])
    values = {"date": dates[kept], "count": count_values(grid, counted, years[kept])}
    values |= {name: grid.numbers(at, years[kept]) for name, at in optional.items()}
    table = pd.DataFrame(values).assign(column=counted[0]).reset_index(names="row")
    return table, dating.used | {"count": counted[0]} | optional, counted
