"""A table's cells as they stand in the file, and errors and notes that name their place."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from salmoncast.core._notes import Note
from salmoncast.core.errors import Choice, InputError, listed
from salmoncast.io._files.marks import address
from salmoncast.io._files.rows import UNCALCULATED, Row, as_text, names_of
from salmoncast.io._grid.cells import is_error, name_for, places_named, typed

APART = "is in a table beside the main one, whose years or dates differ; line the two up row by row"


class Merge(NamedTuple):
    """One cell that covers several of the table's."""

    rows: list[int]
    columns: list[int]
    name: str  # such as B5:B7


@dataclass
class RawGrid:
    """A header and the rows below it, with the means to say where in the file something is."""

    file: str
    header_row: int
    header: list[str]
    rows: list[Row]
    delimiter: str
    decimal: str | None
    hidden: frozenset[int] = frozenset()  # the numbers of a sheet's hidden rows
    _in_workbook: bool = False
    _merges: Sequence[Merge] = ()
    _short: frozenset[int] = frozenset()  # rows of space-separated text that lack a cell
    _apart: frozenset[int] = frozenset()  # columns of a table beside this one, with other years
    _simulated: bool = False  # a column labels the table so
    _summed: Sequence[int] = ()  # the columns that `--sum` names
    _chosen_by: Sequence[int] = ()  # and those that `--where` does
    _unchosen_rows: Sequence[str] = ()  # the name in each row that `--where` left out
    _titles: str = ""  # the words above the header

    def error(
        self, cause: str, at: int | None = None, column: int | None = None, **fields: Any
    ) -> InputError:
        """An error placed at the `at`-th data row, or at the header.

        `fields` are the error's `code`, `subject`, `flags` and `choices`.
        """
        row = self.header_row if at is None else self.rows[at][0]
        heading = "" if column is None else str(self.header[column])
        return InputError(cause, file=self.file, row=row or None, column=heading, **fields)

    def ask_which_column(self, cause: str, name: str, places: Sequence[int]) -> InputError:
        """An error that offers each of these columns as the one that we call `name`."""
        choices = [self.column_as(name, at) for at in places]
        return self.error(cause, code="choose-columns", subject=name, choices=choices)

    def column_as(self, name: str, place: int) -> Choice:
        """The choice of this column as the one that we call `name`."""
        theirs = name_for(place, self.header)
        shown = f"column {place + 1}" if theirs.startswith("#") else f"'{theirs}'"
        return Choice(f"read {shown} as {name}", {"columns": {name: theirs}})

    def note(self, code: str, message: str, **fields: Any) -> None:
        """Issue a `Note` about this file."""
        Note(code, message, file=self.file, **fields).issue()

    def refuse(self, bad: Any, column: int, cause: str, **fields: Any) -> None:
        """Raise at the first row where `bad` holds, quoting its cell."""
        if not np.any(bad):
            return
        row = int(np.argmax(bad))
        cell = as_text(self.rows[row][1][column])[:40]
        where = f"cell {address(self.rows[row][0], column)}" if self._in_workbook else "the cell"
        if cell == UNCALCULATED:
            cause = f"{where} is a formula with no stored value; type its value, or recalculate "
            raise self.error(f"{cause}the workbook in a spreadsheet and save it", row, column)
        if is_error(cell):
            cause = f"{where} holds the error '{cell}', which is not a number or a name"
            raise self.error(f"{cause}; correct it, or leave it blank", row, column)
        raise self.error(f"'{cell}' {cause}" if cell else f"a blank {cause}", row, column, **fields)

    def find(self, heading: str) -> int:
        """The place of the one column with this heading. "#3" is the third column."""
        places = places_named(heading, self.header)
        if not places:
            raise self.error(f"has no column '{heading}'; its columns are {self.headings()}")
        if len(places) > 1:
            each = " or ".join(typed(f"#{at + 1}") for at in places[:4])
            remedy = f"rename one, or give its place as its name: {each}"
            raise self.error(f"two columns have the heading '{heading}'; {remedy}", None, places[0])
        place = places[0]
        if not self.header[place]:  # a column that was set aside gets its heading back
            self.header[place] = next(iter(names_of(self.header[place])), f"#{place + 1}")
        if place in self._apart:
            raise self.error(APART, column=place)
        return place

    def headings(self) -> str:
        """The headings, for a message."""
        unheaded = not names_of(self.header[0]) and not self.is_empty(0)
        named = (name[:40] for name in self.header if name)
        return listed(["#1 (no heading)", *named] if unheaded else named, most=30)

    def cells(self, column: int) -> list[Any]:
        """A column as it was read."""
        return [cells[column] for _, cells in self.rows]

    def is_empty(self, column: int) -> bool:
        """Whether a column has nothing below its heading."""
        return all(cells[column] == "" for _, cells in self.rows)

    def texts(self, column: int) -> list[str]:
        """A column of names."""
        cells = self.cells(column)
        self.refuse([is_error(cell) for cell in cells], column, "")
        return [as_text(cell) for cell in cells]
