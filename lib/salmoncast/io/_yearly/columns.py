"""One column of a grid, checked against what its kind allows."""

import re
from typing import Any

import numpy as np
import pandas as pd

from salmoncast.core._notes import Aside, issue
from salmoncast.core._schema import Column
from salmoncast.core.errors import listed
from salmoncast.io._grid.cells import names_of
from salmoncast.io._grid.grid import Grid, as_text
from salmoncast.io._grid.numbers import from_percent, is_blank, read_number

# No count or index is ever one of these. Codes that could be true, such as -9, are only doubted.
_MISSING_CODES = (
    *(1 - 10**digits for digits in range(2, 10)),
    *(-99.9, -99.99, -999.9, -999.99, -9999.9, -9999.99, -8888, -32767, -32768),
)
_OUTCOMES = ("outcome", "survival")  # proportions for which a true zero is kept
_FILL_VALUE = 1e20  # and upwards, in gridded climate data
_LONGEST_LIKELY_GAP, _LONGEST_GAP = 40, 150
_TWO_YEARS = re.compile(r"(\d{4}) ?[-–/] ?(\d{4}|\d\d)")


def read_column(grid: Grid, column: Column, at: int, per: Any = None) -> Any:
    """A column's values. `per` labels the rows over which one value may be merged."""
    if column.kind == "name":
        return _names(grid, column, at)
    if column.kind == "year":
        return _years(grid, at)
    values = grid.numbers(at, per)
    refuse_missing_codes(grid, values, at)
    if column.kind == "count":
        grid.refuse(values < 0, at, "cannot be negative; leave it blank if unknown")
    elif column.kind == "positive":
        cause = "must be above zero, because its logarithm is taken; leave it blank if unknown"
        grid.refuse(values <= 0, at, cause)
    elif column.kind == "proportion":
        return _proportions(grid, values, at, zero_is_true=column.name in _OUTCOMES)
    return values


def refuse_missing_codes(grid: Grid, values: Any, at: int) -> None:
    """Refuse -99 and its kin, which would otherwise pass for data."""
    coded = np.isin(values, _MISSING_CODES) | (np.abs(values) >= _FILL_VALUE)
    grid.refuse(coded, at, "looks like a code for missing; leave it blank")


def _names(grid: Grid, column: Column, at: int) -> pd.Series:
    names = pd.Series(grid.texts(at))
    if column.one_per:
        names = names.mask(names.map(is_blank))
    else:
        grid.refuse(names == "", at, f"is not a {column.name} name; every data row needs one")
    first_spelling = names.groupby(names.map(str).str.casefold()).transform("first")
    respelt = names.notna() & (names != first_spelling)
    grid.refuse(respelt, at, "differs only in case from a name above it; spell them alike")
    counts = names.value_counts()
    if not column.one_per and counts.max() > 1 and (lone := list(counts.index[counts == 1])):
        issue(f"{grid.file}: a {column.name} with one row may be a misspelling: {listed(lone)}")
    return names


def name_seasons_by_first_year(grid: Grid, at: int) -> None:
    """Put 2008 for 2008-09, in a column whose years are all written so."""
    found = [_TWO_YEARS.fullmatch(as_text(cell)) for cell in grid.cells(at)]
    seasons = [
        each if each and (int(each[2]) - int(each[1])) % 100 == 1 else None for each in found
    ]
    first = next(filter(None, seasons), None)
    if first and not any(read_number(cell).is_number for cell in grid.cells(at)):
        issue(Aside(f"{grid.file}: a season such as {first[0]} is called {first[1]}"))
        for (_, cells), season in zip(grid.rows, seasons, strict=True):
            cells[at] = season[1] if season else cells[at]


def _years(grid: Grid, at: int) -> np.ndarray:
    years = grid.whole_numbers(at)
    distinct = np.unique(years)
    gaps = np.diff(distinct)
    grid.refuse((years < 0) | (years > 9999), at, "is not a year")
    if gaps.max(initial=0) > _LONGEST_LIKELY_GAP:
        grid.refuse(years < 1000, at, "cannot be put in order; write years with four digits")
        before, after = distinct[np.argmax(gaps) :][:2]
        if after - before > _LONGEST_GAP:
            stray = years >= after if np.median(years) < after else years <= before
            grid.refuse(stray, at, "is centuries from the other years; correct it")
        issue(f"{grid.file}: the years jump from {before} to {after}; check for a slip")
    return years


def _proportions(grid: Grid, values: np.ndarray, at: int, zero_is_true: bool) -> np.ndarray:
    signed = any(read_number(cell).percent for cell in grid.cells(at))
    heading = " ".join(names_of(grid.header[at]))
    if re.search(r"%|percent|pct", heading, re.IGNORECASE) and not signed:
        doubt = "could be a percentage, as the heading says, or a proportion; write % after each "
        doubt += "value, or take it out of the heading"
        grid.refuse((values > 0) & ~(values > 1).any(), at, doubt)
        values = np.array([from_percent(value) for value in values])
    cause = "must be a proportion between 0 and 1; if it is in percent, write 3.5% or 0.035"
    grid.refuse(values >= 1, at, cause)
    cause = "must be between 0 and 1, to have a logit; blank it if unknown"
    grid.refuse(values < 0 if zero_is_true else values <= 0, at, cause)
    return values
