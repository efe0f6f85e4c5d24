"""One column of a grid, checked against what its kind allows."""

import re
from typing import Any

import numpy as np
import pandas as pd

from salmoncast.core._notes import Case
from salmoncast.core._schema import Column
from salmoncast.core.errors import Choice
from salmoncast.io._files.rows import as_text, names_of
from salmoncast.io._grid.grid import Grid
from salmoncast.io._grid.numbers import from_percent, is_blank, read_number
from salmoncast.io._grid.values import refuse_missing_codes

_OUTCOMES = ("outcome", "survival")  # proportions for which a true zero is kept
_IN_PERCENT = Choice("read the values as percentages", {"unit": "percent"})
_AS_PROPORTIONS = Choice("read them as proportions", {"unit": "proportion"})
_HIGH_SURVIVAL = 0.3  # in a usual year, which hardly any stock reaches at sea
_LONGEST_LIKELY_GAP, _LONGEST_GAP = 40, 150
_TWO_YEARS = re.compile(r"(\d{4}) ?[-–/] ?(\d{4}|\d\d)")


def read_column(
    grid: Grid, column: Column, place: int, per: Any = None, unit: str | None = None
) -> Any:
    """A column's values. `per` labels the rows over which one value may be merged."""
    if column.kind == "name":
        return _names(grid, column, place)
    if column.kind == "year":
        return _years(grid, place)
    values = grid.numbers(place, per)
    refuse_missing_codes(grid, values, place)
    if column.name in _OUTCOMES or column.kind == "proportion":
        values = _out_of_percent(grid, column, values, place, unit)
    if column.kind == "count":
        grid.refuse(values < 0, place, "cannot be negative; leave it blank if unknown")
    elif column.kind == "positive":
        cause = "must be above zero, because its logarithm is taken; leave it blank if unknown"
        grid.refuse(values <= 0, place, cause)
    elif column.kind == "proportion":
        return _proportions(grid, values, place, zero_is_true=column.name in _OUTCOMES)
    return values


def _names(grid: Grid, column: Column, place: int) -> pd.Series:
    names = pd.Series(grid.texts(place))
    if column.one_per:
        names = names.mask(names.map(is_blank))
    else:
        grid.refuse(names == "", place, f"is not a {column.name} name; every data row needs one")
    first_spelling = names.groupby(names.map(str).str.casefold()).transform("first")
    respelt = names.notna() & (names != first_spelling)
    grid.refuse(respelt, place, "differs only in case from a name above it; spell them alike")
    counts = names.value_counts()
    if not column.one_per and counts.max() > 1 and (lone := list(counts.index[counts == 1])):
        message = f"a {column.name} with one row may be a misspelling:"
        grid.note("perhaps-misspelt", message, cases=[Case(name, name) for name in lone])
    return names


def name_seasons_by_first_year(grid: Grid, place: int) -> None:
    """Put 2008 for 2008-09, in a column whose years are all written so."""
    matches = [_TWO_YEARS.fullmatch(as_text(cell)) for cell in grid.cells(place)]
    seasons = [m if m and (int(m[2]) - int(m[1])) % 100 == 1 else None for m in matches]
    first = next(filter(None, seasons), None)
    if first and not any(read_number(cell).is_number for cell in grid.cells(place)):
        message = f"a season such as {first[0]} is called {first[1]}"
        grid.note("two-year-seasons", message, level="info")
        for (_, cells), season in zip(grid.rows, seasons, strict=True):
            cells[place] = season[1] if season else cells[place]


def _years(grid: Grid, place: int) -> np.ndarray:
    years = grid.whole_numbers(place)
    distinct = np.unique(years)
    gaps = np.diff(distinct)
    grid.refuse((years < 0) | (years > 9999), place, "is not a year")
    if gaps.max(initial=0) > _LONGEST_LIKELY_GAP:
        grid.refuse(years < 1000, place, "cannot be put in order; write years with four digits")
        before, after = distinct[np.argmax(gaps) :][:2]
        if after - before > _LONGEST_GAP:
            stray = years >= after if np.median(years) < after else years <= before
            grid.refuse(stray, place, "is centuries from the other years; correct it")
        grid.note("year-gap", f"the years jump from {before} to {after}", remedy="check for a slip")
    return years


def _out_of_percent(
    grid: Grid, column: Column, values: np.ndarray, place: int, unit: str | None
) -> np.ndarray:
    """Values with no % sign, as proportions if the heading or the user says they are percentages.

    On the log scale, percentages above 1 can stay as they are, since nothing takes them for less.
    """
    if any(read_number(cell).percent for cell in grid.cells(place)):
        return values
    heading = " ".join(names_of(grid.header[place]))
    headed = re.search(r"%|percent|pct", heading, re.IGNORECASE)
    if unit and (headed or column.name in _OUTCOMES):
        return np.array(list(map(from_percent, values))) if unit == "percent" else values
    if headed and not (values > 1).any():
        cause = "could be a percentage, as the heading says, or a proportion"
        grid.refuse(values > 0, place, cause, choices=[_IN_PERCENT, _AS_PROPORTIONS])
    elif headed and column.kind == "proportion":
        return np.array(list(map(from_percent, values)))
    usual, is_survival = pd.Series(values).median(), re.search(r"(?i)surviv|\bsar\b", heading)
    if is_survival and usual > _HIGH_SURVIVAL and not (values >= 1).any():
        message = f"read as proportions, so the usual survival is {usual:.0%}"
        remedy = "if they are percentages, give --unit percent"
        grid.note("high-survival", message, column=heading, remedy=remedy, flags=("--unit",))
    return values


def _proportions(grid: Grid, values: np.ndarray, place: int, zero_is_true: bool) -> np.ndarray:
    cause = "must be a proportion between 0 and 1; if it is in percent, write 3.5% or 0.035"
    # One value above 1 among proportions is a slip in that cell alone.
    in_percent = zero_is_true and pd.Series(values).median() > _HIGH_SURVIVAL
    grid.refuse(values >= 1, place, cause, choices=[_IN_PERCENT] if in_percent else [])
    cause = "must be between 0 and 1, to have a logit; blank it if unknown"
    grid.refuse(values < 0 if zero_is_true else values <= 0, place, cause)
    return values
