"""A column of a grid as numbers: footnote marks, merged cells, decimal marks and percent signs."""

from typing import TYPE_CHECKING, Any

import numpy as np

from salmoncast.core._notes import issue
from salmoncast.core.errors import listed
from salmoncast.io._grid.cells import unmarked
from salmoncast.io._grid.numbers import Reading, decimal_mark, is_blank, read_number

if TYPE_CHECKING:
    from salmoncast.io._grid.grid import Grid


def numbers(grid: "Grid", column: int, per: Any) -> np.ndarray:
    """See `Grid.numbers`."""
    readings = _readings(grid, column)
    _refuse_merged(grid, column, per)
    ambiguous = np.array([reading.is_ambiguous for reading in readings])
    mark = grid.decimal or _decimal_mark(grid, readings, ambiguous, column)
    values = np.array([reading.value(mark) for reading in readings])
    percent = np.array([reading.percent and reading.is_number for reading in readings])
    if percent.any():
        unsigned = ~percent & (np.abs(values) / 3 > np.abs(values[percent]).max())
        grid.refuse(unsigned, column, "has no % sign, and others in its column do; add it")
    return values


def _readings(grid: "Grid", column: int) -> list[Reading]:
    cells = grid.cells(column)
    readings = [read_number(cell) for cell in cells]
    unread, marked, not_found = np.zeros(len(cells), bool), [], []
    for at in (at for at, reading in enumerate(readings) if not reading.is_number):
        if cells[at] == "#N/A":
            not_found.append(grid.rows[at][0])
        elif not is_blank(cells[at]):
            readings[at] = read_number(unmarked(cells[at]))
            unread[at] = not readings[at].is_number
            marked.append(f"{grid.rows[at][0]} ('{cells[at]}')")
    grid.refuse(unread, column, "is not a number; correct it, or leave the cell blank")
    where = f"{grid.file}, column '{grid.header[column]}'"
    if marked:
        issue(f"{where}: read without the footnote mark, so check the note: row {listed(marked)}")
    if not_found:
        issue(
            f"{where}: #N/A is read as blank; check for a failed look-up: row {listed(not_found)}"
        )
    return readings


def _refuse_merged(grid: "Grid", column: int, per: Any) -> None:
    merges = [merge for merge in grid._merges if column in merge.columns]
    places = {number: at for at, (number, _) in enumerate(grid.rows)} if merges else {}
    labels = None if per is None or not merges else list(per)
    for merge in merges:
        rows = [places[number] for number in merge.rows if number in places]
        if not rows or is_blank(grid.rows[rows[0]][1][merge.columns[0]]):
            continue
        if len(merge.columns) > 1 or labels is None or len({labels[at] for at in rows}) > 1:
            cause = (
                f"cells {merge.name} are merged, so one value stands for several; unmerge them, "
            )
            raise grid.error(f"{cause}and give each its own or leave it blank", rows[0], column)


def _decimal_mark(grid: "Grid", readings: list[Reading], ambiguous: np.ndarray, column: int) -> str:
    if not ambiguous.any():
        return "point"
    sample = grid.rows[: max(20, 20_000 // len(grid.header))]
    everywhere = (read_number(cell) for _, cells in sample for cell in cells)
    mark = decimal_mark(readings, grid.delimiter) or decimal_mark(everywhere, grid.delimiter)
    if mark is None:
        grouped = any(r.value("point") > r.value("comma") > 0 for r in readings)
        settled = grid.delimiter == "," or (grid.delimiter != ";" and not grouped)
        mark = "point" if settled else "both"
    doubt = "could hold a decimal mark or a thousands separator; retype it, or give "
    doubt += "--decimal point or --decimal comma"
    grid.refuse(ambiguous & (mark == "both"), column, doubt)
    # One "1,234" among values near 1 is not to be read as a thousand in silence.
    sure = [abs(r.value()) for r in readings if r.is_number and not r.is_ambiguous]
    if len(sure) > ambiguous.sum() and max(sure) > 0:
        sizes = np.abs([reading.value(mark) for reading in readings])
        grid.refuse(ambiguous & (sizes > 50 * max(sure)) & (sizes >= 1000), column, doubt)
    # Nor is 1.103 a fraction, among 564 and 870, where no cell shows a decimal mark.
    whole = sum(size >= 100 for size in sure) > 1 and all(x < 1000 and x % 1 == 0 for x in sure)
    if whole and ambiguous.sum() > 2 and _unsettled(readings, mark):
        grid.refuse(ambiguous, column, doubt)
    return mark


def _unsettled(readings: list[Reading], mark: str) -> bool:
    other = "comma" if mark == "point" else "point"
    fractions = all(abs(r.value(mark)) <= abs(r.value(other)) for r in readings if r.is_number)
    return fractions and decimal_mark(readings, "") is None
