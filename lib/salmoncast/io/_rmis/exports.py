"""RMIS release and recovery exports, checked and cut down to what a `cwt` table needs."""

import datetime as dt
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from salmoncast.core._notes import Note
from salmoncast.core.errors import InputError, listed
from salmoncast.io._daily.dates import season_week
from salmoncast.io._files.sheets import Source
from salmoncast.io._grid.cells import as_text, plain
from salmoncast.io._grid.dates import month_number
from salmoncast.io._grid.grid import Grid, ReadOptions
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
    Column("sample_type", "name", optional=True),
)
_TAG_READ, _UNTAGGED_RELEASE, _CALCULATED_DATE = "1", "N", "C"
# Sample type 5 is a tag handed in or picked out from a catch that was also sampled. The sample's
# expansion already stands for that fish, so the PSC format sets its estimated_number to 0.
_OUTSIDE_SAMPLE = "5"
_DATE = re.compile(r"((?:19|20)\d\d)(?:[-/]?(0\d|1[0-2])(?:[-/]?(\d\d)(?:[T ][\d:.]+Z?)?)?)?")


def _whole_code(code: str) -> str:
    """Codes are pairs of characters, at least three, so lost leading zeros can be put back."""
    return code.upper().zfill(max(6, len(code) + len(code) % 2)) if code else ""


def _labels(grid: Grid, places: dict[str, int], name: str, default: str = "") -> pd.Series:
    """A column of codes, without what a spreadsheet or pandas may have put round them."""
    texts = grid.texts(places[name]) if name in places else [default] * len(grid.rows)
    bare = {t: "" if is_blank(t) else re.sub(r"""^['="]+|"$|\.0$""", "", t) for t in set(texts)}
    return pd.Series([bare[text].upper() for text in texts], dtype=str)


def _tag_codes(grid: Grid, places: dict[str, int], name: str) -> pd.Series:
    typed = _labels(grid, places, name)
    cause = "is a tag code that a spreadsheet has made into a number; export the file again"
    grid.refuse(typed.str.contains(r"E\+\d"), places[name], cause)
    codes = typed.map(_whole_code)
    if restored := (codes.str.len() > typed.str.len()).sum():
        message = f"put back the leading zeros of the tag code in {restored:,} row(s)"
        Note("tag-codes-restored", message, level="info", file=grid.file).issue()
    return codes


def _years(grid: Grid, places: dict[str, int], name: str) -> pd.Series:
    """A column of years as text, blank where a year is not given."""
    years = _labels(grid, places, name)
    grid.refuse(~years.str.fullmatch(r"((19|20)\d\d)?"), places.get(name, 0), "is not a year")
    return years


def _counts(grid: Grid, at: int) -> np.ndarray:
    values = grid.numbers(at)
    refuse_missing_codes(grid, values, at)
    grid.refuse(values < 0, at, "cannot be negative")
    return values


def _read(source: Source, columns: Sequence[Column], reading: ReadOptions) -> tuple[Grid, Any]:
    """An export's data rows, and the places of its columns. `reading` serves both exports."""
    every = [column.name for column in (*_RELEASE_COLUMNS, *_RECOVERY_COLUMNS)]
    if unknown := sorted(set(reading.columns) - set(every)):
        cause = f"--column {unknown[0]}=...: the name before = is one of {listed(every, 20)}"
        raise InputError(cause, flags=("--column",))
    names = {column.name for column in columns}
    reading = replace(reading, columns={k: v for k, v in reading.columns.items() if k in names})
    dates = [column for column in columns if column.name in ("recovery_date", _DATE_PARTS[0])]

    def is_dated(header: list[str]) -> bool:
        return not dates or any(matching_places(column, header, reading) for column in dates)

    grid = _grid_with(source, columns, reading, is_dated)
    places = _places(grid, columns, reading)
    # In a data row, two or more of the first three fields start with a digit.
    numbered = [places[column.name] for column in columns[:3]]
    grid.keep_data_rows(
        lambda cells: sum(bool(re.match(r"\W*\d", str(cells[at]))) for at in numbered) > 1, []
    )
    if hidden := [number for number, _ in grid.rows if number in grid.hidden]:
        message = "hidden rows are read like the others: row"
        Note("hidden-rows", message, file=grid.file, cases=hidden).issue()
    return grid, places


def read_releases(source: Source, tag_codes: Sequence[str], reading: ReadOptions) -> pd.DataFrame:
    """The releases with these tag codes, or all the tagged ones if no code is given.

    Returns:
        A row for each tag code, with its `brood_year` and the tagged fish `released`.
    """
    grid, places = _read(source, _RELEASE_COLUMNS, reading)
    code, first_count = places["tag_code_or_release_id"], places["cwt_1st_mark_count"]
    codes = _tag_codes(grid, places, "tag_code_or_release_id")
    wanted = [_whole_code(as_text(each)) for each in tag_codes]
    counts = [_counts(grid, at) for name, at in places.items() if name.endswith("_count")]
    tagged = np.nansum(counts, axis=0)
    chosen = _labels(grid, places, "record_code") != _UNTAGGED_RELEASE
    if not wanted and not chosen.all():
        message = f"left out {(~chosen).sum():,} untagged release(s) (record_code N)"
        Note("untagged-releases", message, level="info", file=grid.file).issue()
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
    if not (match := _DATE.fullmatch(text.removesuffix(".0"))):
        return None
    year, month, day = (int(part or 0) for part in match.groups())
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
        months, days = (_labels(grid, places, name) for name in _DATE_PARTS[1:])
        years = _years(grid, places, _DATE_PARTS[0])
        numbers = months.map(month_number)
        unread = (numbers > 12) | ((numbers == 0) & (months.str.strip("0") != ""))
        grid.refuse(unread, places[_DATE_PARTS[1]], "is not a month")
        cells = [y and f"{y}{m:02}{d:0>2}" for y, m, d in zip(years, numbers, days, strict=True)]
    else:
        remedy = f"name it with --column recovery_date=HEADING, or its parts {listed(_DATE_PARTS)}"
        cause = f"no column for recovery_date among {grid.headings()}; {remedy}"
        raise grid.error(cause, code="missing-column", subject="recovery_date", flags=("--column",))
    dates = {cell: (0, 0, 0) if is_blank(cell) else _date(cell) for cell in set(cells)}
    grid.refuse([dates[cell] is None for cell in cells], at, cause)
    return [dates[cell] or (0, 0, 0) for cell in cells]


def _week(date: tuple[int, int, int], year: int, week_start: str) -> float:
    """The week of the run year, or NaN for a date that has no day or is far from that year."""
    known = date[2] and abs(date[0] - year) <= 1
    return season_week(dt.date(*date), year, week_start) if known else np.nan


def read_recoveries(
    source: Source, reading: ReadOptions, week_start: str = "sunday"
) -> tuple[str, pd.DataFrame]:
    """The file's name, and one row per recovered tag.

    Returns:
        The rows have the run `year`, the `week`, the tag `code`, the `fishery` and the expanded
        number of `tags`. They say whether the tag was `read`, whether it came from
        `outside_sample`, whether it is `dated` to the day, and whether that day was `calculated`.
        `reporting_agency` and `recovery_location_code` are there if the export has them.
    """
    grid, places = _read(source, _RECOVERY_COLUMNS, reading)
    dates, run_years = _dates(grid, places), _years(grid, places, "run_year")
    when = [(date, int(year or date[0])) for date, year in zip(dates, run_years, strict=True)]
    weeks = {pair: _week(*pair, week_start) for pair in set(when)}
    columns = {
        "year": [year or np.nan for _, year in when],
        "week": [weeks[pair] for pair in when],
        "code": _tag_codes(grid, places, "tag_code"),
        "fishery": _labels(grid, places, "fishery"),
        "tags": _counts(grid, places["estimated_number"]),
        "read": _labels(grid, places, "tag_status", _TAG_READ) == _TAG_READ,
        "outside_sample": _labels(grid, places, "sample_type") == _OUTSIDE_SAMPLE,
        "calculated": _labels(grid, places, "recovery_date_type") == _CALCULATED_DATE,
        "dated": [bool(date[2]) for date in dates],
    }
    for name in {"reporting_agency", "recovery_location_code"} & set(places):
        columns[name] = _labels(grid, places, name)
    if "recovery_id" in places:
        _note_repeats(grid, _labels(grid, places, "recovery_id") != "")
    return grid.file, pd.DataFrame(columns)


def _note_repeats(grid: Grid, has_id: pd.Series) -> None:
    """Two exports that overlap count their shared tags twice."""
    repeats = pd.Series([tuple(cells) for _, cells in grid.rows]).duplicated() & has_id
    if rows := [grid.rows[at][0] for at in repeats.index[repeats]]:
        message = f"{len(rows):,} row(s) repeat another, recovery_id and all, and are counted again"
        Note("repeated-recoveries", f"{message}: row", file=grid.file, cases=rows).issue()
