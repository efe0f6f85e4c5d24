"""Daily values with one row per date, or one column per year, as one list of records."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from salmoncast.core._notes import Note
from salmoncast.core._schema import PRESEASON_ALIASES, Column
from salmoncast.core.errors import InputError, listed
from salmoncast.io._daily.dates import DATE_COLUMNS, TWO_YEARS, DateColumns, named_places
from salmoncast.io._files.sheets import Source
from salmoncast.io._grid.cells import as_text, choices, plain, typed, unmarked
from salmoncast.io._grid.grid import Grid, ReadOptions, read_grid
from salmoncast.io._grid.header import USABLE
from salmoncast.io._grid.headings import (
    _holds_evidence,
    matching_places,
    spare_columns,
    warn_unused,
)
from salmoncast.io._grid.numbers import read_number
from salmoncast.io._yearly.stocks import lone_stock

RUNNING_TOTAL = re.compile(r"(?i)\bcum(ul|\b|_)|running|to.?date|\bytd\b")
_COUNT = Column("count", "real", "counts dailycount fishcount daily dailytotal dailypassage")
_OPTIONAL = (
    Column("preseason", "positive", PRESEASON_ALIASES, optional=True),
    Column("days_covered", "positive", optional=True),
)
_COLUMNS = (*DATE_COLUMNS, _COUNT, *_OPTIONAL)
_YEAR_HEADING = re.compile(r"(?:[A-Za-z]+[ _.]?)?((?:18|19|20)\d\d)(?:[ _][A-Za-z]+)?")
_NOT_ONE_YEAR = re.compile(r"(?i)av[eg]|mean|median|min|max|since")
_SPECIES = re.compile(
    r"(?i)chinook|king|sockeye|\bred|coho|silver|pink|chum|steelhead|jack|shad|lamprey|trout|dolly"
)
_CONDITIONS = re.compile(r"(?i)temp|flow|discharge|depth|level|stage|gauge|effort|hours|turbid")


@dataclass(frozen=True, eq=False)
class DailyRecords:
    """One record for each date, which still knows the cell that it came from.

    Args:
        grid: the sheet's cells.
        table: in order of date: `date`, `count`, [`preseason`], [`days_covered`], and the grid's
            `row` and `column` of each count.
        places: the grid's column for each of our names. Empty if each year has a column.
        title: the stock's name, if the sheet gives it.
    """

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
        """The rows of these records, as an editor numbers them."""
        return np.array([number for number, _ in self.grid.rows])[records["row"]]


def read_records(source: Source, reading: ReadOptions) -> DailyRecords:
    """Find the table, its layout and its dates."""
    ours = [column.name for column in _COLUMNS]
    if unknown := set(reading.columns) - set(ours):
        cause = f"--column {min(unknown)}=...: the name before = is one of {listed(ours)}"
        raise InputError(cause, flags=("--column",))
    grid = read_grid(source, reading, lambda header: _header_fit(header, reading))
    has_count = "count" in reading.columns or matching_places(_COUNT, grid.header, reading)
    years = {} if has_count else _year_columns(grid)
    dating = DateColumns(grid, reading, list(years.values()))
    table, places = (_by_year(dating, years), {}) if years else _by_date(dating, reading)
    used = [*dating.places, *dating.named.values(), *years.values(), *places.values()]
    warn_unused(grid, spare_columns(grid, used))
    title = lone_stock(grid, used)
    if table["count"].isna().all():
        raise grid.error("has no counts", column=places.get("count"))
    _refuse_repeats(dating, table, used)
    return DailyRecords(grid, table.sort_values("date", ignore_index=True), places, title)


def _header_fit(header: list[str], reading: ReadOptions) -> float:
    """How like a header a row is. It is complete at 1, and more years then break a tie."""
    years = [year for year in map(_year_of, header) if year]
    others = [name for name in header if name and not _year_of(name)]
    named = {column.name for column in _COLUMNS if matching_places(column, header, reading)}
    dated = bool(named & {"date", "month", "day", "day_of_year"})
    if len(years) > max(1, len(others)) or (dated and (years or "count" in named)):
        return 1 + len(years) / 1000
    if dated and len(others) > 1:
        return USABLE
    return 0.5 if "count" in named else 0


def _year_of(heading: str) -> int | None:
    """The year of a heading such as 2023, Y2023 or 2023/24."""
    heading = unmarked(heading)
    if both := TWO_YEARS.fullmatch(heading):
        return int(both[1]) if (int(both[2]) - int(both[1])) % 100 == 1 else None
    match = _YEAR_HEADING.fullmatch(heading)
    return int(match[1]) if match and not _NOT_ONE_YEAR.search(heading) else None


def _year_columns(grid: Grid) -> dict[int, int]:
    """The place of each year that heads a column."""
    years: dict[int, int] = {}
    for at, heading in enumerate(grid.header):
        if (year := _year_of(heading)) and years.setdefault(year, at) != at:
            raise grid.error(f"is a second column for {year}; keep one", column=at)
    return years


def _by_year(dating: DateColumns, years: dict[int, int]) -> pd.DataFrame:
    """The records of a table with a column for each year."""
    grid = dating.grid
    preseason = _take_preseason_row(grid, dating.places[0], years)
    days = dating.read_days()
    next_year = days.past_new_year()
    spans_two_years = any(re.search(r"\d ?[-/–] ?\d", grid.header[at]) for at in years.values())
    if spans_two_years and not next_year.any():
        next_year = days.in_years(2000) < np.datetime64("2000-07-01")
    leap_day = "day 366 of" if days.months is None else "29 February"
    remedy = "; head each column with the year in which its season starts"
    parts = []
    for year, at in sorted(years.items()):
        dates, counts = days.in_years(year + next_year), grid.numbers(at)
        impossible = np.isnat(dates) & (np.nan_to_num(counts) != 0)
        cause = f"is on {leap_day} {year + next_year[impossible.argmax()]}"
        grid.refuse(impossible, at, cause + remedy if next_year.any() else cause)
        part = pd.DataFrame({"date": dates, "count": counts}).reset_index(names="row")
        parts.append(part.assign(column=at, preseason=preseason.get(year)))
    table = pd.concat(parts, ignore_index=True).dropna(subset="date")
    return table if preseason else table.drop(columns="preseason")


def _take_preseason_row(grid: Grid, label: int, years: dict[int, int]) -> dict[int, float]:
    """Each year's forecast, from a row that is then taken out of the grid."""
    names, rows = ["preseason", *PRESEASON_ALIASES.split()], grid.rows
    labelled = next((row for row in rows if plain(as_text(row[1][label])) in names), None)
    if labelled is None:
        return {}
    grid.rows = [labelled]
    preseason = {year: grid.numbers(at)[0] for year, at in years.items()}
    grid.rows = [row for row in rows if row is not labelled]
    return preseason


def _by_date(dating: DateColumns, reading: ReadOptions) -> tuple[pd.DataFrame, dict[str, int]]:
    """The records of a table with a row for each date, and the places of its columns."""
    grid = dating.grid
    dates, years = dating.read_dates()
    places = named_places(grid, _OPTIONAL, reading)
    others = {name: grid.numbers(at, years) for name, at in places.items()}
    used = [*dating.places, *dating.named.values(), *places.values()]
    places["count"] = count = _count_column(grid, reading, used)
    values = {"date": dates, "count": _count_values(grid, count), "column": count, **others}
    return pd.DataFrame(values).reset_index(names="row"), places


def _count_column(grid: Grid, reading: ReadOptions, used: list[int]) -> int:
    """The column named as the count, or else the only one that could be."""
    if named := named_places(grid, [_COUNT], reading):
        return named["count"]
    numeric = [at for at in spare_columns(grid, used) if _holds_evidence(grid, at)]
    fish = [at for at in numeric if not _CONDITIONS.search(grid.header[at])]
    candidates = [at for at in fish if not RUNNING_TOTAL.search(grid.header[at])] or fish
    if len(candidates) == 1:
        return candidates[0]
    if not candidates:
        cause = f"no column for count among {grid.headings()}; name it with --column count=HEADING"
        raise grid.error(cause, code="missing-column", subject="count", flags=("--column",))
    names = listed((grid.header[at] or f"#{at + 1}" for at in candidates), 30)
    remedy = choices("--column count=", candidates[:1], grid.header)
    cause = f"several columns could be the count ({names}); choose, as with {remedy}"
    raise grid.error(cause, code="choose-columns", subject="count", flags=("--column",))


def _count_values(grid: Grid, column: int) -> np.ndarray:
    """The counts. A sheet of several species that never writes 0 leaves a blank for no fish."""
    values = grid.numbers(column)
    species = [at for at, heading in enumerate(grid.header) if _SPECIES.search(heading)]
    if column not in species or len(species) < 2 or not np.isnan(values).any():
        return values
    cells = np.array([[read_number(cell).value() for cell in grid.cells(at)] for at in species])
    blank = np.array([cell in ("", "-") for cell in grid.cells(column)])
    no_fish = blank & ~np.isnan(cells).all(axis=0)
    if (cells == 0).any() or not no_fish.any():
        return values
    message = f"the sheet never writes 0, so {no_fish.sum():,} blanks are read as no fish; "
    message += "a day with no count of any species has no record"
    Note("blanks-as-zeros", message, level="info", file=grid.file).issue()
    return np.where(no_fish, 0.0, values)


def _refuse_repeats(dating: DateColumns, table: pd.DataFrame, used: list[int]) -> None:
    """Refuse a second count for one day. A spare column may show that they are two series."""
    grid, repeats = dating.grid, table["date"].duplicated()
    if not repeats.any():
        return
    date, row = table.loc[repeats.idxmax(), ["date", "row"]]
    number, first = grid.rows[table.loc[table["date"] == date, "row"].iloc[0]]
    repeat, column = np.arange(row + 1) == row, dating.places[-1]
    cause = f"repeats a day given in row {number}"
    for at in spare_columns(grid, used):
        if first[at] != grid.rows[row][1][at] and 1 < len(set(grid.texts(at))) < len(grid.rows) / 4:
            choice = typed(f"{grid.header[at]}={as_text(first[at])}")
            cause += f"; add them up, or choose rows, as with --where {choice}"
            grid.refuse(repeat, column, cause, code="choose-columns", flags=("--where",))
    grid.refuse(repeat, column, f"{cause}; keep one, or add them up")
