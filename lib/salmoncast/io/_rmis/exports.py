"""RMIS release and recovery exports, checked and cut down to what a `cwt` table needs."""

import datetime as dt
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from salmoncast.core._notes import Aside, issue
from salmoncast.core.errors import InputError, listed
from salmoncast.io._files.sheets import Source
from salmoncast.io._grid.dates import month_number, statistical_week
from salmoncast.io._grid.grid import Grid, ReadOptions, as_text, plain
from salmoncast.io._grid.headings import _grid_with, _places, matching_places
from salmoncast.io._grid.numbers import is_blank
from salmoncast.io._yearly.columns import refuse_missing_codes
from salmoncast.io.schemas import Column

_RELEASE_COLUMNS = (
    Column("tag_code_or_release_id", "name", "tagcode"),
    Column("brood_year", "year"),
    Column("cwt_1st_mark_count", "count"),
    Column("cwt_2nd_mark_count", "count", optional=True),
    Column("record_code", "name", optional=True),
)
_DATE_PARTS = ("recovery_date_year", "recovery_date_month", "recovery_date_day")
_RECOVERY_COLUMNS = (
    Column("tag_code", "name"),
    Column("fishery", "name", "fisherycode"),
    Column("estimated_number", "count", "numbercwtestimated"),
    Column("recovery_date", "name", optional=True),
    *(Column(name, "name", plain(name.replace("date", "")), optional=True) for name in _DATE_PARTS),
    Column("run_year", "year", optional=True),
    Column("reporting_agency", "name", "agency", optional=True),
    Column("recovery_location_code", "name", "recoverylocation", optional=True),
    Column("tag_status", "name", optional=True),
    Column("recovery_date_type", "name", optional=True),
    Column("recovery_id", "name", optional=True),
)
_TAG_READ, _UNTAGGED_RELEASE, _CALCULATED_DATE = "1", "N", "C"
_DATE = re.compile(r"((?:19|20)\d\d)(?:[-/]?(0\d|1[0-2])(?:[-/]?(\d\d)(?:[T ][\d:.]+Z?)?)?)?")


def _whole_code(code: str) -> str:
    """Codes are pairs of characters, at least three, so lost leading zeros can be put back."""
    return code.upper().zfill(max(6, len(code) + len(code) % 2)) if code else ""


def _labels(grid: Grid, places: dict[str, int], name: str, default: str = "") -> pd.Series:
    """A column of codes, without what a spreadsheet or pandas may have put round them."""
    texts = grid.texts(places[name]) if name in places else [default] * len(grid.rows)
    bare = {t: "" if is_blank(t) else re.sub(r"""^['="]+|"$|\.0$""", "", t) for t in set(texts)}
    return pd.Series([bare[text].upper() for text in texts], dtype=str)


def _codes(grid: Grid, places: dict[str, int], name: str) -> pd.Series:
    typed = _labels(grid, places, name)
    cause = "is a tag code that a spreadsheet has made into a number; export the file again"
    grid.refuse(typed.str.contains(r"E\+\d"), places[name], cause)
    codes = typed.map(_whole_code)
    if restored := (codes.str.len() > typed.str.len()).sum():
        said = f"put back the leading zeros of the tag code in {restored:,} row(s)"
        issue(Aside(f"{grid.file}: {said}"))
    return codes


def _counts(grid: Grid, at: int) -> np.ndarray:
    values = grid.numbers(at)
    refuse_missing_codes(grid, values, at)
    grid.refuse(values < 0, at, "cannot be negative")
    return values


def _grid(source: Source, columns: Sequence[Column], reading: ReadOptions) -> tuple[Grid, Any]:
    every = [column.name for column in (*_RELEASE_COLUMNS, *_RECOVERY_COLUMNS)]
    if unknown := sorted(set(reading.columns) - set(every)):
        raise InputError(
            f"--column {unknown[0]}=...: the name before = is one of {listed(every, 20)}"
        )
    names = {column.name for column in columns}
    reading = replace(reading, columns={k: v for k, v in reading.columns.items() if k in names})
    dates = [column for column in columns if column.name in ("recovery_date", _DATE_PARTS[0])]

    def is_dated(header: list[str]) -> bool:
        return not dates or any(matching_places(column, header, reading) for column in dates)

    grid = _grid_with(source, columns, reading, is_dated)
    places = _places(grid, columns, reading)
    numbered = [places[column.name] for column in columns[:3]]
    grid.keep_data_rows(
        lambda cells: sum(bool(re.match(r"\W*\d", str(cells[at]))) for at in numbered) > 1, []
    )
    if hidden := [number for number, _ in grid.rows if number in grid.hidden]:
        issue(f"{grid.file}: hidden rows are read like the others: row {listed(hidden)}")
    return grid, places


def read_releases(source: Source, tag_codes: Sequence[str], reading: ReadOptions) -> pd.DataFrame:
    """The brood year and tagged fish of each chosen tag code; of all, if none is chosen."""
    grid, places = _grid(source, _RELEASE_COLUMNS, reading)
    code, first_count = places["tag_code_or_release_id"], places["cwt_1st_mark_count"]
    codes = _codes(grid, places, "tag_code_or_release_id")
    wanted = [_whole_code(as_text(each)) for each in tag_codes]
    counts = [_counts(grid, at) for name, at in places.items() if name.endswith("_count")]
    tagged = np.nansum(counts, axis=0)
    chosen = _labels(grid, places, "record_code") != _UNTAGGED_RELEASE
    if not wanted and not chosen.all():
        said = f"left out {(~chosen).sum():,} untagged release(s) (record_code N)"
        issue(Aside(f"{grid.file}: {said}"))
    if absent := sorted(set(wanted) - set(codes[chosen])):
        raise grid.error(f"has no release with tag code {listed(absent)}", column=code)
    chosen &= codes.isin(wanted) if wanted else True
    grid.refuse(chosen & (codes == ""), code, "is not a tag code")
    grid.refuse(chosen & codes.duplicated(), code, "repeats a tag code above; keep one")
    grid.refuse(chosen & (tagged == 0), first_count, "gives no tagged fish; correct or remove it")
    releases = {"brood_year": grid.whole_numbers(places["brood_year"]), "released": tagged}
    return pd.DataFrame(releases, codes)[chosen.to_numpy()]


def _date(cell: Any) -> tuple[int, int, int] | None:
    """RMIS allows YYYYMMDD, YYYYMM and YYYY. A part that is not known is 0."""
    text = cell.strftime("%Y%m%d") if isinstance(cell, dt.date) else as_text(cell)
    if not (found := _DATE.fullmatch(text.removesuffix(".0"))):
        return None
    year, month, day = (int(part or 0) for part in found.groups())
    try:
        dt.date(year, month or 1, day or 1)
    except ValueError:
        return None
    return year, month, day if month else 0


def _dates(grid: Grid, places: dict[str, int]) -> list[tuple[int, int, int]]:
    """Each recovery's year, month and day, from one column or from three."""
    if "recovery_date" in places:
        at, cause = places["recovery_date"], "is not a date as YYYYMMDD, YYYYMM or YYYY"
        cells = grid.cells(at)
    elif places.keys() >= set(_DATE_PARTS):
        at, cause = places[_DATE_PARTS[2]], "does not make a date with this row's year and month"
        years, months, days = (_labels(grid, places, name) for name in _DATE_PARTS)
        grid.refuse(
            ~years.str.fullmatch(r"((19|20)\d\d)?"), places[_DATE_PARTS[0]], "is not a year"
        )
        numbers = months.map(month_number)
        unread = (numbers > 12) | ((numbers == 0) & (months.str.strip("0") != ""))
        grid.refuse(unread, places[_DATE_PARTS[1]], "is not a month")
        cells = [y and f"{y}{m:02}{d:0>2}" for y, m, d in zip(years, numbers, days, strict=True)]
    else:
        remedy = f"name it with --column recovery_date=HEADING, or its parts {listed(_DATE_PARTS)}"
        raise grid.error(f"no column for recovery_date among {grid.headings()}; {remedy}")
    dates = {cell: (0, 0, 0) if is_blank(cell) else _date(cell) for cell in set(cells)}
    grid.refuse([dates[cell] is None for cell in cells], at, cause)
    return [dates[cell] or (0, 0, 0) for cell in cells]


def _week(date: tuple[int, int, int], year: int, start: str) -> float:
    """The week of the run year. Those of the next calendar year are numbered on from its last."""
    if not date[2] or abs(date[0] - year) > 1:
        return np.nan
    new_year = dt.date(year, 1, 1)
    first_week = [new_year + dt.timedelta(days) for days in range(8)]
    days_in_first = sum(statistical_week(day, start) == 1 for day in first_week)
    return ((dt.date(*date) - new_year).days - days_in_first) // 7 + 2


def read_recoveries(
    source: Source, reading: ReadOptions, week_start: str = "sunday"
) -> tuple[str, pd.DataFrame]:
    """The file's name, and one row per recovered tag."""
    grid, places = _grid(source, _RECOVERY_COLUMNS, reading)
    dates = _dates(grid, places)
    given = _labels(grid, places, "run_year")
    grid.refuse(~given.str.fullmatch(r"((19|20)\d\d)?"), places.get("run_year", 0), "is not a year")
    years = [int(year or date[0]) for year, date in zip(given, dates, strict=True)]
    weeks = {pair: _week(*pair, week_start) for pair in set(zip(dates, years, strict=True))}
    rows = pd.DataFrame(
        {
            "year": [year or np.nan for year in years],
            "week": [weeks[pair] for pair in zip(dates, years, strict=True)],
            "code": _codes(grid, places, "tag_code"),
            "fishery": _labels(grid, places, "fishery"),
            "tags": _counts(grid, places["estimated_number"]),
            "read": _labels(grid, places, "tag_status", _TAG_READ) == _TAG_READ,
            "calculated": _labels(grid, places, "recovery_date_type") == _CALCULATED_DATE,
            "dated": [bool(date[2]) for date in dates],
        }
    )
    for name in {"reporting_agency", "recovery_location_code"} & set(places):
        rows[name] = _labels(grid, places, name)
    if "recovery_id" in places:
        _warn_of_repeats(grid, _labels(grid, places, "recovery_id") != "")
    return grid.file, rows


def _warn_of_repeats(grid: Grid, has_id: pd.Series) -> None:
    """Two exports that overlap count their shared tags twice."""
    repeats = pd.Series([tuple(cells) for _, cells in grid.rows]).duplicated() & has_id
    if rows := [grid.rows[at][0] for at in repeats.index[repeats]]:
        said = f"{len(rows):,} row(s) repeat another, recovery_id and all, and are counted again"
        issue(f"{grid.file}: {said}: row {listed(rows)}")
