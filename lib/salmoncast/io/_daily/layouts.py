"""Daily values with one row per date, or one column per year, as one list of records."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from salmoncast.core._schema import PRESEASON_ALIASES, Column
from salmoncast.core.errors import InputError, listed
from salmoncast.io._daily.columns import COUNT, count_column, count_values, year_columns, year_of
from salmoncast.io._daily.dates import DATING, Dating, Days, named_places
from salmoncast.io._files.sheets import Source
from salmoncast.io._grid.cells import typed
from salmoncast.io._grid.grid import Grid, ReadOptions, as_text, plain, read_grid
from salmoncast.io._grid.header import USABLE
from salmoncast.io._grid.headings import matching_places, spare_columns, warn_unused
from salmoncast.io._yearly.stocks import lone_stock

PRESEASON = Column("preseason", "positive", PRESEASON_ALIASES, optional=True)
DAYS_COVERED = Column("days_covered", "positive", optional=True)
_COLUMNS = (*DATING, COUNT, PRESEASON, DAYS_COVERED)
_YEARS = range(1800, 2200)


@dataclass(frozen=True, eq=False)
class DailyRecords:
    """`table` is in order of date: date, count, [preseason], [days_covered], and the grid's
    `row` and `column` of each count."""

    grid: Grid
    table: pd.DataFrame
    places: dict[str, int]
    title: str

    def refuse(self, bad: pd.Series, cause: str, name: str = "count") -> None:
        """Raise at the first record where `bad` holds, quoting its cell."""
        if bad.any():
            row, column = self.table.loc[bad.idxmax(), ["row", "column"]]
            self.grid.refuse(np.arange(row + 1) == row, self.places.get(name, column), cause)

    def row_numbers(self, records: pd.DataFrame) -> np.ndarray:
        """As an editor shows them."""
        return np.array([number for number, _ in self.grid.rows])[records["row"]]


def read_records(source: Source, reading: ReadOptions) -> DailyRecords:
    """Find the table, its layout and its dates."""
    ours = [column.name for column in _COLUMNS]
    if unknown := set(reading.columns) - set(ours):
        raise InputError(f"--column {min(unknown)}=...: the name before = is one of {listed(ours)}")
    grid = read_grid(source, reading, lambda header: _header_fit(header, reading))
    by_row = "count" in reading.columns or matching_places(COUNT, grid.header, reading)
    years = {} if by_row else year_columns(grid)
    dating = Dating(grid, reading, list(years.values()))
    table, places = _by_year(dating, years) if years else _by_date(dating, reading)
    used = [*dating.places, *dating.named.values(), *years.values(), *places.values()]
    warn_unused(grid, spare_columns(grid, used))
    title = lone_stock(grid, used)
    if table["count"].isna().all():
        raise grid.error("has no counts", column=places.get("count"))
    _refuse_repeats(dating, table, used)
    return DailyRecords(grid, table.sort_values("date", ignore_index=True), places, title)


def _header_fit(header: list[str], reading: ReadOptions) -> float:
    years = [year for year in map(year_of, header) if year]
    others = [name for name in header if name and not year_of(name)]
    named = {column.name for column in _COLUMNS if matching_places(column, header, reading)}
    dated = bool(named & {"date", "month", "day", "day_of_year"})
    if len(years) > max(1, len(others)) or (dated and (years or "count" in named)):
        return 1 + len(years) / 1000
    return USABLE * (dated and len(others) > 1) or ("count" in named) / 2


def _by_year(dating: Dating, years: dict[int, int]) -> tuple[pd.DataFrame, dict[str, int]]:
    grid = dating.grid
    issued = _preseason_row(grid, dating.places[0], years)
    days = dating.read()
    later, parts = days.past_new_year(), []
    if not later.any() and any(
        re.search(r"\d ?[-/–] ?\d", grid.header[at]) for at in years.values()
    ):
        later = days.in_years(2000) < np.datetime64("2000-07-01")
    for year, at in sorted(years.items()):
        dates, counts = days.in_years(year + later), grid.numbers(at)
        if (lost := np.isnat(dates) & (np.nan_to_num(counts) != 0)).any():
            what = "day 366 of" if days.months is None else "29 February"
            remedy = "; head each column with the year in which its season starts"
            remedy *= bool(later.any())
            grid.refuse(lost, at, f"is on {what} {year + later[lost.argmax()]}{remedy}")
        part = pd.DataFrame(
            {"date": dates, "count": counts, "row": range(len(dates)), "column": at}
        )
        parts.append(part.assign(preseason=issued[year]) if issued else part)
    return pd.concat(parts, ignore_index=True).dropna(subset="date"), {}


def _preseason_row(grid: Grid, label: int, years: dict[int, int]) -> dict[int, float]:
    """Take out a row that gives each year's forecast."""
    names, rows = ["preseason", *PRESEASON_ALIASES.split()], grid.rows
    found = [row for row in rows if plain(as_text(row[1][label])) in names][:1]
    if not found:
        return {}
    grid.rows = found
    issued = {year: grid.numbers(at)[0] for year, at in years.items()}
    grid.rows = [row for row in rows if row is not found[0]]
    return issued


def _by_date(dating: Dating, reading: ReadOptions) -> tuple[pd.DataFrame, dict[str, int]]:
    grid, days = dating.grid, dating.read()
    years = _calendar_years(dating, days)
    at = dating.places[0] if days.years is not None else dating.named["year"]
    grid.refuse((years < _YEARS.start) | (years >= _YEARS.stop), at, "has no plausible year")
    dates = days.in_years(years)
    grid.refuse(np.isnat(dates), dating.places[-1], "is not a day of that year")
    _refuse_mistyped_year(grid, dates, days, at)
    places = named_places(grid, (PRESEASON, DAYS_COVERED), reading)
    others = {name: grid.numbers(at, years) for name, at in places.items()}
    used = [*dating.places, *dating.named.values(), *places.values()]
    places["count"] = count = count_column(grid, reading, used)
    values = {"date": dates, "count": count_values(grid, count), **others}
    return pd.DataFrame(values).assign(row=range(len(dates)), column=count), places


def _calendar_years(dating: Dating, days: Days) -> np.ndarray:
    """From the dates, unless a spreadsheet has given them all one year and a column has more."""
    grid, given = dating.grid, dating.year_column()
    if days.years is not None and (given is None or np.ptp(days.years) > 0 or not np.ptp(given)):
        if given is not None:
            cause = "is not the year of the date beside it; correct one of them"
            grid.refuse(
                (abs(given - days.years) > 1) & (days.years > 0), dating.named["year"], cause
            )
        return days.years
    if given is None:
        cause = "has dates with no year, and no column headed by a year among "
        raise grid.error(f"{cause}{grid.headings()}; add the years, or give --column year=HEADING")
    years = given.copy()
    for year in np.unique(given):
        years[given == year] += days.past_new_year(given == year)
    return years


def _refuse_mistyped_year(grid: Grid, dates: np.ndarray, days: Days, at: int) -> None:
    """One day in the wrong year would otherwise make a season of its own."""
    follows = np.diff(days.in_years(2000).astype(int), prepend=0)
    steps = np.diff(dates.astype(int), prepend=0, append=0)
    alone = (abs(steps[:-1]) > 300) & (abs(steps[1:]) > 300)
    in_a_run = (abs(follows) == 1) & (abs(np.append(0, steps[:-2])) == 1)
    if np.mean(abs(steps) == 1) > 0.5:  # in shuffled rows it would be chance
        grid.refuse(alone & in_a_run, at, "follows the day above, but in another year; correct it")


def _refuse_repeats(dating: Dating, table: pd.DataFrame, used: list[int]) -> None:
    grid, repeats = dating.grid, table["date"].duplicated()
    if not repeats.any():
        return
    date, row = table.loc[repeats.idxmax(), ["date", "row"]]
    number, first = grid.rows[table.loc[table["date"] == date, "row"].iloc[0]]
    remedy = "keep one, or add them up"
    for at in spare_columns(grid, used):
        if first[at] != grid.rows[row][1][at] and 1 < len(set(grid.texts(at))) < len(grid.rows) / 4:
            choice = typed(f"{grid.header[at]}={as_text(first[at])}")
            remedy = f"add them up, or choose rows, as with --where {choice}"
            break
    cause = f"repeats a day given in row {number}; {remedy}"
    grid.refuse(np.arange(row + 1) == row, dating.places[-1], cause)
