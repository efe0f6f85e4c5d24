"""A column of a grid as numbers: footnote marks, merged cells, decimal marks and percent signs."""

from functools import partial
from typing import Any

import numpy as np

from salmoncast.core._notes import Case, row_cases
from salmoncast.core.errors import Choice
from salmoncast.io._grid.cells import unmarked
from salmoncast.io._grid.numbers import Reading, decimal_mark, is_blank, read_number
from salmoncast.io._grid.raw import RawGrid

# No count or index is ever one of these. A code that could be true, such as -9, is not refused.
_MISSING_CODES = (
    *(1 - 10**digits for digits in range(2, 10)),
    *(-99.9, -99.99, -999.9, -999.99, -9999.9, -9999.99, -8888, -32767, -32768),
)
_FILL_VALUE = 1e20  # and upwards, in gridded climate data
_MARKS = [
    Choice(f"take the {mark} as the decimal mark", {"decimal": mark}) for mark in ("point", "comma")
]


def numbers(grid: RawGrid, column: int, per: Any) -> np.ndarray:
    """See `Grid.numbers`."""
    readings = _readings(grid, column)
    _refuse_merged(grid, column, per)
    mark = grid.decimal or _decimal_mark(grid, readings, column)
    values = np.array([reading.value(mark) for reading in readings])
    percent = np.array([reading.percent and reading.is_number for reading in readings])
    if percent.any():
        unsigned = ~percent & (np.abs(values) / 3 > np.abs(values[percent]).max())
        grid.refuse(unsigned, column, "has no % sign, and others in its column do; add it")
    return values


def refuse_missing_codes(grid: RawGrid, values: Any, at: int) -> None:
    """Refuse -99 and its kin, which would otherwise pass for data."""
    coded = np.isin(values, _MISSING_CODES) | (np.abs(values) >= _FILL_VALUE)
    grid.refuse(coded, at, "looks like a code for missing; leave it blank")


def _readings(grid: RawGrid, column: int) -> list[Reading]:
    """What each cell could mean. A cell that is neither a number nor blank is refused."""
    cells = grid.cells(column)
    readings = [read_number(cell) for cell in cells]
    unread, marked, not_found = np.zeros(len(cells), bool), [], []
    for at in (at for at, reading in enumerate(readings) if not reading.is_number):
        if cells[at] == "#N/A":
            not_found.append(grid.rows[at][0])
        elif not is_blank(cells[at]):
            readings[at] = read_number(unmarked(cells[at]))
            unread[at] = not readings[at].is_number
            marked.append(Case(f"{grid.rows[at][0]} ('{cells[at]}')", row=grid.rows[at][0]))
    grid.refuse(unread, column, "is not a number; correct it, or leave the cell blank")
    heading = str(grid.header[column])
    if marked:
        message = "read without the footnote mark, so check the note: row"
        grid.note("footnoted-values", message, column=heading, cases=marked)
    if not_found:
        message = "#N/A is read as blank; check for a failed look-up: row"
        grid.note("failed-look-up", message, column=heading, cases=row_cases(not_found))
    return readings


def _refuse_merged(grid: RawGrid, column: int, per: Any) -> None:
    """Refuse a value merged over several columns, or over rows whose labels in `per` differ."""
    merges = [merge for merge in grid._merges if column in merge.columns]
    places = {number: at for at, (number, _) in enumerate(grid.rows)} if merges else {}
    labels = None if per is None or not merges else list(per)
    for merge in merges:
        rows = [places[number] for number in merge.rows if number in places]
        if not rows or is_blank(grid.rows[rows[0]][1][merge.columns[0]]):
            continue
        if len(merge.columns) > 1 or labels is None or len({labels[at] for at in rows}) > 1:
            cause = f"cells {merge.name} are merged, so one value stands for several; "
            cause += "unmerge them, and give each its own or leave it blank"
            raise grid.error(cause, rows[0], column)


def _decimal_mark(grid: RawGrid, readings: list[Reading], column: int) -> str:
    """The mark that the column shows, or else the table. A cell still in doubt is refused."""
    ambiguous = np.array([reading.is_ambiguous for reading in readings])
    if not ambiguous.any():
        return "point"
    sample = grid.rows[: max(20, 20_000 // len(grid.header))]
    everywhere = (read_number(cell) for _, cells in sample for cell in cells)
    mark = decimal_mark(readings, grid.delimiter) or decimal_mark(everywhere, grid.delimiter)
    if mark is None:
        grouped = any(r.value("point") > r.value("comma") > 0 for r in readings)
        settled = grid.delimiter == "," or (grid.delimiter != ";" and not grouped)
        mark = "point" if settled else "both"
    cause = "could hold a decimal mark or a thousands separator"
    refuse = partial(grid.refuse, column=column, cause=cause, choices=_MARKS)
    refuse(ambiguous & (mark == "both"))
    # One "1,234" among values near 1 is not to be read as a thousand in silence.
    clear = [abs(r.value()) for r in readings if r.is_number and not r.is_ambiguous]
    if len(clear) > ambiguous.sum() and max(clear) > 0:
        sizes = np.abs([reading.value(mark) for reading in readings])
        refuse(ambiguous & (sizes > 50 * max(clear)) & (sizes >= 1000))
    # Nor is 1.103 a fraction, among 564 and 870, where no cell shows a decimal mark.
    whole = sum(size >= 100 for size in clear) > 1 and all(x < 1000 and x % 1 == 0 for x in clear)
    if whole and ambiguous.sum() > 2 and _unsettled(readings, mark):
        refuse(ambiguous)
    return mark


def _unsettled(readings: list[Reading], mark: str) -> bool:
    """Whether `mark` makes fractions of the ambiguous cells, and no cell bears that out."""
    other = "comma" if mark == "point" else "point"
    fractions = all(abs(r.value(mark)) <= abs(r.value(other)) for r in readings if r.is_number)
    return fractions and decimal_mark(readings, "") is None
