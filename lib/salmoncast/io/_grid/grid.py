"""The table inside a sheet, from finding its header to reading its columns."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from itertools import takewhile
from numbers import Integral
from typing import Any
from unicodedata import normalize

import numpy as np

from salmoncast.core._notes import row_cases
from salmoncast.core.errors import InputError, listed
from salmoncast.io._files.rows import as_text
from salmoncast.io._files.sheets import Source
from salmoncast.io._grid import layout, simulated, totals_and_notes, values
from salmoncast.io._grid.cells import plain as plain
from salmoncast.io._grid.header import find_table
from salmoncast.io._grid.numbers import read_number
from salmoncast.io._grid.raw import RawGrid


@dataclass(frozen=True)
class ReadOptions:
    """How to read a file: the flags that every method takes, such as `--sheet`."""

    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    where: Mapping[str, str] = field(default_factory=dict)
    decimal: str | None = None
    sum: Sequence[str] = ()
    header_row: int | None = None

    def __post_init__(self) -> None:
        if self.decimal not in (None, "point", "comma"):
            raise InputError(f"the decimal mark must be point or comma; got '{self.decimal}'")
        if self.header_row is not None and not (
            isinstance(self.header_row, Integral) and self.header_row > 0
        ):
            raise InputError(f"--header-row takes a row's number, from 1; got '{self.header_row}'")

    @classmethod
    def _of(cls, keywords: Mapping[str, Any]) -> "ReadOptions":
        """From those of a verb's keywords that are its fields."""
        given = {f.name: keywords[f.name] for f in fields(cls) if keywords.get(f.name) is not None}
        return cls(**given)


AS_FOUND = ReadOptions()


class Grid(RawGrid):
    """A table whose data rows can be picked out, and whose columns can be read as numbers."""

    def numbers(self, column: int, per: Any = None) -> np.ndarray:
        """A column of numbers, with NaN for blanks.

        A number merged over several rows is refused, unless `per` gives them all one label: a run
        may be merged over its year's weeks.
        """
        return values.numbers(self, column, per)

    def whole_numbers(self, column: int) -> np.ndarray:
        """A column of years or weeks, with no blanks."""
        readings = [read_number(cell) for cell in self.cells(column)]
        numbers = np.array([max(r.value("point"), r.value("comma")) for r in readings])
        whole = (numbers == np.round(numbers)) & (np.abs(numbers) < 1e6)
        self.refuse(~whole, column, "is not a whole number; every data row needs one here")
        return numbers.astype(np.int64)

    def keep_data_rows(self, is_data: Callable[[list[Any]], bool], keys: Sequence[int]) -> None:
        """Skip totals, notes and repeated headers, and say so. Any other odd row stays, to fail."""
        self.rows = totals_and_notes.data_rows(self, is_data, keys)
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
    sheet, header_row, header, body = find_table(source, reading.sheet, fit, reading.header_row)
    marks = sheet._marks()
    grid = Grid(sheet.label, header_row, header, body, sheet.delimiter, reading.decimal)
    grid.hidden, grid._in_workbook = frozenset(marks.hidden_rows), bool(sheet.name)
    above = takewhile(lambda row: row[0] < header_row, sheet.rows())
    grid._titles = " ".join(as_text(cell) for _, cells in above for cell in cells)
    layout.arrange(grid, marks, fit, list(reading.columns.values()))
    if not grid.rows:
        raise grid.error("has a header and no data rows below it")
    for heading, value in reading.where.items():
        _select(grid, grid.find(heading), value)
    grid._summed = list(dict.fromkeys(map(grid.find, reading.sum)))
    for column in grid._summed:
        layout.fill_down_with_note(grid, column)
    grid._simulated = simulated.take_label(grid.header, grid.rows)
    return grid


def _select(grid: Grid, column: int, value: str) -> None:
    """Keep the rows that have this value in this column, as `--where` asks."""
    layout.fill_down_with_note(grid, column)
    texts, wanted = grid.texts(column), as_text(value).casefold()
    chosen = [text.casefold() == wanted for text in texts]
    if not any(chosen):
        names = listed(dict.fromkeys(texts))
        raise grid.error(f"no row has '{value}'; the column holds {names}", column=column)
    # A row that has lost its name would otherwise vanish from the middle of its stock.
    unlabelled = [
        grid.rows[at][0]
        for at in range(1, len(texts))
        if not texts[at] and chosen[at - 1] and totals_and_notes.number_count(grid.rows[at][1])
    ]
    if unlabelled and wanted:
        message = f"left out, having no {grid.header[column]}: row"
        grid.note("unlabelled-rows", message, cases=row_cases(unlabelled))
    others = [text for text, keep in zip(texts, chosen, strict=True) if not keep]
    name = plain(normalize("NFKC", wanted))
    if alike := [t for t in dict.fromkeys(others) if t and plain(normalize("NFKC", t)) == name]:
        message = f"rows are left out whose {grid.header[column]} is spelt almost as '{value}':"
        grid.note("names-alike", message, cases=alike, remedy="If they are one, spell them alike")
    grid._chosen_by = [*grid._chosen_by, column]
    grid._unchosen_rows = [*grid._unchosen_rows, *others]
    grid.rows = [row for row, keep in zip(grid.rows, chosen, strict=True) if keep]
