"""The table inside a sheet: its header, its data rows, and its columns as numbers or text."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from salmoncast.core._notes import Aside, issue
from salmoncast.core.errors import InputError, listed
from salmoncast.io._files.marks import address
from salmoncast.io._files.sheets import Source
from salmoncast.io._grid import layout as _layout
from salmoncast.io._grid import simulated as _simulated
from salmoncast.io._grid import totals_and_notes as _asides
from salmoncast.io._grid import values as _values
from salmoncast.io._grid.cells import UNCALCULATED, Row, is_error, names_of, places_named, typed
from salmoncast.io._grid.cells import as_text as as_text
from salmoncast.io._grid.cells import plain as plain
from salmoncast.io._grid.header import find_table
from salmoncast.io._grid.numbers import read_number
from salmoncast.io._grid.side_by_side import APART


@dataclass(frozen=True)
class ReadOptions:
    """How to read a file: `--sheet`, `--column`, `--where` and `--decimal`."""

    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    where: Mapping[str, str] = field(default_factory=dict)
    decimal: str | None = None

    def __post_init__(self) -> None:
        if self.decimal not in (None, "point", "comma"):
            raise InputError(f"the decimal mark must be point or comma; got '{self.decimal}'")


AS_FOUND = ReadOptions()


@dataclass
class Grid:
    """A header and the rows below it, each as wide as the header."""

    file: str
    header_row: int
    header: list[str]
    rows: list[Row]
    delimiter: str
    decimal: str | None
    hidden: frozenset[int] = frozenset()  # the numbers of a sheet's hidden rows
    _in_workbook: bool = False
    _merges: Sequence[_layout.Merge] = ()
    _short: frozenset[int] = frozenset()  # rows of space-separated text that lack a cell
    _apart: frozenset[int] = frozenset()  # columns of a table beside this one, with other years
    _simulated: bool = False  # a column labels the table so

    def error(
        self, cause: str, at: int | None = None, column: int | None = None, **fields: Any
    ) -> InputError:
        """An error placed at the `at`-th data row, or at the header.

        `fields` are the error's `code`, `subject` and `flags`.
        """
        row = self.header_row if at is None else self.rows[at][0]
        heading = "" if column is None else str(self.header[column])
        return InputError(cause, file=self.file, row=row or None, column=heading, **fields)

    def refuse(self, bad: Any, column: int, cause: str, **fields: Any) -> None:
        """Raise at the first row where `bad` holds, quoting its cell."""
        if not np.any(bad):
            return
        at = int(np.argmax(bad))
        cell = as_text(self.rows[at][1][column])[:40]
        where = f"cell {address(self.rows[at][0], column)}" if self._in_workbook else "the cell"
        if cell == UNCALCULATED:
            cause = f"{where} is a formula with no stored value; type its value, or recalculate "
            raise self.error(f"{cause}the workbook in a spreadsheet and save it", at, column)
        if is_error(cell):
            cause = f"{where} holds the error '{cell}', which is not a number or a name"
            raise self.error(f"{cause}; correct it, or leave it blank", at, column)
        raise self.error(f"'{cell}' {cause}" if cell else f"a blank {cause}", at, column, **fields)

    def find(self, heading: str) -> int:
        """The place of the one column with this heading. "#3" is the third column."""
        places = places_named(heading, self.header)
        if not places:
            raise self.error(f"has no column '{heading}'; its columns are {self.headings()}")
        if len(places) > 1:
            each = " or ".join(typed(f"#{at + 1}") for at in places[:4])
            remedy = f"rename one, or give its place as its name: {each}"
            raise self.error(f"two columns have the heading '{heading}'; {remedy}", None, places[0])
        at = places[0]
        self.header[at] = self.header[at] or next(iter(names_of(self.header[at])), f"#{at + 1}")
        if at in self._apart:
            raise self.error(APART, column=at)
        return at

    def headings(self) -> str:
        """The headings, for a message."""
        unheaded = not names_of(self.header[0]) and any(cells[0] != "" for _, cells in self.rows)
        named = (name[:40] for name in self.header if name)
        return listed([*["#1 (no heading)"] * unheaded, *named], most=30)

    def cells(self, column: int) -> list[Any]:
        """A column as it was read."""
        return [cells[column] for _, cells in self.rows]

    def texts(self, column: int) -> list[str]:
        """A column of names."""
        cells = self.cells(column)
        self.refuse([is_error(cell) for cell in cells], column, "")
        return [as_text(cell) for cell in cells]

    def numbers(self, column: int, per: Any = None) -> np.ndarray:
        """A column of numbers, with NaN for blanks.

        A number merged over several rows is refused, unless `per` gives them all one label: a run
        may be merged over its year's weeks.
        """
        return _values.numbers(self, column, per)

    def whole_numbers(self, column: int) -> np.ndarray:
        """A column of years or weeks, with no blanks."""
        readings = [read_number(cell) for cell in self.cells(column)]
        values = np.array([max(r.value("point"), r.value("comma")) for r in readings])
        whole = (values == np.round(values)) & (np.abs(values) < 1e6)
        self.refuse(~whole, column, "is not a whole number; every data row needs one here")
        return values.astype(np.int64)

    def keep_data_rows(self, is_data: Callable[[list[Any]], bool], keys: Sequence[int]) -> None:
        """Skip totals, notes and repeated headers, and say so. Any other odd row stays, to fail."""
        self.rows = _asides.data_rows(self, is_data, keys)
        for at, (number, cells) in enumerate(self.rows):
            if len(cells) > len(self.header):
                cause = "has more cells than the header; put quotation marks round a cell that "
                mark = {" ": "a space", "\t": "a tab"}.get(self.delimiter, f"'{self.delimiter}'")
                raise self.error(f"{cause}holds {mark}, or add a heading", at)
            if number in self._short:
                cause = "has fewer cells than the header, and spaces do not show which is blank; "
                raise self.error(f"{cause}write NA there, or join a heading's words with _", at)


def read_grid(source: Source, reading: ReadOptions, fit: Callable[[list[str]], float]) -> Grid:
    """Find the header: the first row that `fit` rates highest, where 1 or more means complete."""
    sheet, header_row, header, body = find_table(source, reading.sheet, fit)
    marks = sheet._marks()
    grid = Grid(sheet.label, header_row, header, body, sheet.delimiter, reading.decimal)
    grid.hidden, grid._in_workbook = frozenset(marks.hidden_rows), bool(sheet.name)
    _layout.arrange(grid, marks, fit, list(reading.columns.values()))
    if not grid.rows:
        raise grid.error("has a header and no data rows below it")
    for heading, value in reading.where.items():
        _select(grid, grid.find(heading), value)
    grid._simulated = _simulated.take_label(grid.header, grid.rows)
    return grid


def _select(grid: Grid, column: int, value: str) -> None:
    if _layout.fill_down(grid, column):
        issue(Aside(f"{grid.file}: each {grid.header[column]} is taken to hold down to the next"))
    texts, wanted = grid.texts(column), as_text(value).casefold()
    chosen = [text.casefold() == wanted for text in texts]
    if not any(chosen):
        there = listed(dict.fromkeys(texts))
        raise grid.error(f"no row has '{value}'; the column holds {there}", column=column)
    # A row that has lost its name would otherwise vanish from the middle of its stock.
    lost = [
        grid.rows[at][0]
        for at in range(1, len(texts))
        if not texts[at] and chosen[at - 1] and _asides.number_count(grid.rows[at][1]) > 1
    ]
    if lost and wanted:
        issue(f"{grid.file}: left out, having no {grid.header[column]}: row {listed(lost)}")
    grid.rows = [row for row, keep in zip(grid.rows, chosen, strict=True) if keep]
