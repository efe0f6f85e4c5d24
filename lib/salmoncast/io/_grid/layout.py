"""Which cells below a header are the table's: row names, tables alongside, hidden and merged cells.

A column that is not the table's is set aside: it loses its heading until the user names it.
"""

import re
from collections.abc import Sequence
from itertools import pairwise
from statistics import median_low
from typing import Any

from salmoncast.io._files.marks import Marks, address
from salmoncast.io._files.rows import Heading, as_text, names_of
from salmoncast.io._grid.cells import is_error, is_unnamed
from salmoncast.io._grid.header import Fit
from salmoncast.io._grid.numbers import is_blank, read_number
from salmoncast.io._grid.raw import Merge, RawGrid
from salmoncast.io._grid.side_by_side import choose_among_tables, key_of, set_aside_lists, without

_THOUSANDS_SPLIT = re.compile(r"\|\d{1,3}\|\d{3}(\.\d+)?\|")


def arrange(grid: RawGrid, marks: Marks, fit: Fit, named: Sequence[str]) -> None:
    """Leave every row as wide as the header, with each heading over its own cells."""
    if marks.unknown:
        message = "error cells and hidden rows go unseen in this format"
        grid.note("unchecked-format", message, remedy="save it as xlsx")
    if _has_row_names(grid):
        grid.header.insert(0, Heading.of("", ["row names"]))
    elif _years_are_row_names(grid, fit):
        grid.header.insert(0, "")
    _fit_rows(grid)
    _head_the_years(grid, fit)
    _tidy_headings(grid)
    _record_merges(grid, marks)
    choose_among_tables(grid, fit, named)
    set_aside_lists(grid, fit)
    _set_aside_hidden_columns(grid, sorted(marks.hidden_columns), fit)


def _filled_width(cells: Sequence[Any]) -> int:
    """How many cells there are up to the last that is not blank."""
    return next((at for at in range(len(cells), 0, -1) if cells[at - 1] != ""), 0)


def _longer_rows(grid: RawGrid) -> list[list[Any]]:
    """The first rows, if each has one cell more than the header."""
    width = _filled_width(grid.header)
    rows = [cells for _, cells in grid.rows[:200] if _filled_width(cells) > 1]
    longer = any(_filled_width(cells) == width + 1 for cells in rows)
    return rows if grid.header[0] and longer and all(len(cells) > width for cells in rows) else []


def _has_row_names(grid: RawGrid) -> bool:
    """R writes a name before each row, and no heading over it."""
    if not (rows := _longer_rows(grid)):
        return False
    names = [as_text(cells[0]) for cells in rows]
    key = next((at for at, heading in enumerate(grid.header) if key_of(heading)), None)
    if key is None:
        return len(rows) > 1 and names == [str(at + 1) for at in range(len(rows))]
    here, after = ([as_text(cells[at]) for cells in rows] for at in (key, key + 1))
    shifted = all(map(_is_dated, after)) and (here == after or not all(map(_is_dated, here)))
    return shifted and len(set(names)) == len(names)


def _years_are_row_names(grid: RawGrid, fit: Fit) -> bool:
    """Whether the first heading is one of ours, and yet stands over years or dates."""
    header, names = grid.header, [as_text(cells[0]) for cells in _longer_rows(grid)]
    if not names or any(map(key_of, header)) or not all(map(_is_dated, names)):
        return False
    return fit(["", *header[1:]]) < fit(header) or fit(["", *header]) > fit(header)


def _head_the_years(grid: RawGrid, fit: Fit) -> None:
    """Call a first column of years with no heading "year", if the header then fits better."""
    years = [as_text(cell) for cell in grid.cells(0)]
    if not is_unnamed(grid.header[0]) or not all(len(y) == 4 and _is_dated(y) for y in years):
        return
    if fit(header := ["year", *grid.header[1:]]) > fit(grid.header):
        message = "the first column has no heading, and is read as the year"
        grid.note("unheaded-years", message, level="info")
        grid.header = header


def _is_dated(text: str) -> bool:
    year_or_date = r"(1[89]|2[01])\d\d(\D.*|\d{4})?|\d+[-/]\w+([-/]\d+)?|[A-Z][a-z]+\W\d\d?"
    return bool(re.fullmatch(year_or_date, text))


def _fit_rows(grid: RawGrid) -> None:
    """Pad or trim rows to the header's width. One that may be out of step is left too long."""
    usual = max(len(grid.header), median_low([len(cells) for _, cells in grid.rows] or [0]))
    filled = max(_filled_width(cells) for cells in [grid.header, *(c for _, c in grid.rows)])
    del grid.header[filled:]
    width = len(grid.header)
    if grid.delimiter == " ":
        grid._short = frozenset(number for number, cells in grid.rows if len(cells) < width)
    for at, (number, cells) in enumerate(grid.rows):
        split_number = len(cells) > usual and _THOUSANDS_SPLIT.search("|".join(cells))
        if not (any(cells[width:]) or split_number):
            grid.rows[at] = number, cells[:width] + [""] * (width - len(cells))


def _tidy_headings(grid: RawGrid) -> None:
    """Years and ages head columns too, and one that is not recognised drops out of a total."""
    for at, heading in enumerate(grid.header):
        if (bare := heading.rstrip("*†‡§ ")) != heading and read_number(bare).is_number:
            grid.header[at] = Heading.of(bare, names_of(heading))
    if broken := [at + 1 for at, heading in enumerate(grid.header) if is_error(heading)]:
        message = "a heading is an error, or a formula with no value, so check what it heads"
        grid.note("error-in-heading", f"{message}: column", cases=broken)


def _record_merges(grid: RawGrid, marks: Marks) -> None:
    """Spread merged headings, and keep the merged data cells for `Grid.numbers` to check."""
    numbers, merges = {number for number, _ in grid.rows}, []
    for rows, columns in marks.merges:
        inside = range(len(grid.header))[columns.start : columns.stop]
        if grid.header_row in rows:
            # A heading merged over two columns of numbers does not say which of them is meant.
            for at in inside[1:]:
                if not grid.header[at] and not grid.is_empty(at):
                    grid.header[at] = grid.header[inside[0]]
        elif rows.start in numbers:
            headed = [at for at in inside if grid.header[at]]
            name = f"{address(rows[0], columns[0])}:{address(rows[-1], columns[-1])}"
            merges.append(Merge([row for row in rows if row in numbers], headed, name))
    grid._merges = [merge for merge in merges if len(merge.rows) * len(merge.columns) > 1]


def _set_aside_hidden_columns(grid: RawGrid, hidden: list[int], fit: Fit) -> None:
    """A hidden column of numbers is often old working. One of names may tell stocks apart."""
    hidden = [at for at in hidden if any(grid.header[at : at + 1])]
    hidden = [at for at in hidden if any(read_number(c).is_number for c in grid.cells(at))]
    before = grid.header
    # Leaving out one age or one year would change a total.
    spare = [at for at in hidden if not re.fullmatch(r"(?i)(age|r)?[\W_]*\d[\d._]*", before[at])]
    _set_aside_unless_needed(grid, spare, fit)
    if aside := [before[at] for at in hidden if not grid.header[at]]:
        grid.note("hidden-columns-unused", "hidden columns, used only if named:", cases=aside)
    if kept := [before[at] for at in hidden if grid.header[at]]:
        grid.note("hidden-columns-read", "hidden columns that are read all the same:", cases=kept)


def _set_aside_unless_needed(grid: RawGrid, places: list[int], fit: Fit) -> None:
    """Set aside as many of these columns as the header can spare, trying by halves."""
    if fit(header := without(grid.header, places)) >= fit(grid.header):
        grid.header = header
    elif half := len(places) // 2:
        _set_aside_unless_needed(grid, places[half:], fit)
        _set_aside_unless_needed(grid, places[:half], fit)


def fill_down(grid: RawGrid, column: int) -> bool:
    """Copy a label down its block, where the column gives it only on the block's first row."""
    if not any(map(is_blank, grid.cells(column))):
        return False

    def is_record(cells: list[Any]) -> bool:
        """A block's first row may have its label and no count."""
        others = [cell for cell in (*cells[:column], *cells[column + 1 :]) if cell != ""]
        labelled = bool(others) and not is_blank(cells[column])
        return labelled or any(read_number(cell).is_number for cell in others)

    rows = [cells for _, cells in grid.rows if is_record(cells)]
    labels = ["" if is_blank(cells[column]) else as_text(cells[column]) for cells in rows]
    if not rows or not labels[0] or 2 * labels.count("") < len(rows):
        return False
    if any(label and label == below for label, below in pairwise(labels)):
        return False
    for above, cells in pairwise(rows):
        if is_blank(cells[column]):
            cells[column] = above[column]
    return True


def fill_down_with_note(grid: RawGrid, column: int) -> None:
    """Fill a column's labels down if they are given once each, and tell the user."""
    if fill_down(grid, column):
        message = f"each {grid.header[column]} is taken to hold down to the next"
        grid.note("filled-down", message, level="info")
