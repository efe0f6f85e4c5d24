"""A look at a file before any method has read it: its sheets, headings and cells."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from salmoncast.core._notes import gathered
from salmoncast.core._schema import Column
from salmoncast.core.method import DEFAULT_OPTIONS
from salmoncast.io._files.sheets import Row, Source, every_sheet
from salmoncast.io._grid.cells import as_text, places_named
from salmoncast.io._grid.grid import AS_FOUND
from salmoncast.io._grid.header import find_table
from salmoncast.io._grid.headings import matching_places
from salmoncast.io._grid.numbers import is_blank, read_number
from salmoncast.methods import NAMES, get_method

_MOST_GROUPS = 300
_SAMPLE = 200
_NEVER_COMPLETE = 0.9  # a complete header on two sheets would be refused


@dataclass(frozen=True, eq=False)
class Preview:
    """The likeliest table of a file."""

    sheet: str
    header_row: int
    header: list[str]
    rows: list[Row]

    @classmethod
    def of(cls, source: Source, sheet: str | None = None, row: int | None = None) -> "Preview":
        """The header is in this row, or else the one that names most of some method's columns."""
        wanted = [[c for c in columns_of(name) if not c.optional] for name in NAMES]

        @cache  # once their numbers are left out, most data rows are alike
        def share(words: tuple[str, ...]) -> float:
            return max(_named(each, list(words)) / len(each) for each in wanted)

        def fit(header: list[str]) -> float:
            words = (name for name in header if any(map(str.isalpha, name)))
            return _NEVER_COMPLETE * share(tuple(words))

        with gathered():
            table, header_row, header, rows = find_table(source, sheet, fit, row)
        return cls(table.name, header_row, header, rows)

    def named(self, method: str) -> int:
        """How many of a method's columns are here by name; 0 if one that it needs is not."""
        columns = columns_of(method)
        needed = [column for column in columns if not column.optional]
        return _named(columns, self.header) if _named(needed, self.header) == len(needed) else 0

    def headings(self) -> dict[str, str]:
        """What `--column` takes for each column that has a heading, with its name for a menu."""
        names = {}
        for at, heading in enumerate(self.header):
            if heading and places_named(heading, self.header) == [at]:
                names[str(heading)] = str(heading)
            elif heading:
                names[f"#{at + 1}"] = f"{heading} (column {at + 1})"
        return names

    def groups(self) -> dict[str, list[str]]:
        """The columns of repeated names, such as stocks, by which rows could be chosen."""
        groups, usable = {}, self.headings()
        for at, heading in enumerate(self.header):
            cells = [row[at] for _, row in self.rows if at < len(row)] if heading in usable else []
            sample = [cell for cell in cells[:_SAMPLE] if not is_blank(cell)]
            worded = 2 * sum(_is_name(cell) for cell in sample) > len(sample)
            if worded or str(heading).casefold() == "stock":
                names = list(dict.fromkeys(filter(None, map(as_text, dict.fromkeys(cells)))))
                if 1 < len(names) <= min(_MOST_GROUPS, len(cells) / 2):
                    groups[str(heading)] = names
        return groups

    def place(self, heading: str) -> list[int]:
        """The columns that an error's heading could mean."""
        return places_named(heading, self.header) if heading else []


def columns_of(method: str) -> tuple[Column, ...]:
    """The columns that a method knows by name."""
    return get_method(method).schema(DEFAULT_OPTIONS).columns


def sheets_of(source: Source) -> dict[str, str]:
    """A workbook's sheets: the label that messages use, by name. Text has none."""
    with gathered():
        return {sheet.name: sheet.label for sheet in every_sheet(source, None) if sheet.name}


def _named(columns: Sequence[Column], header: list[str]) -> int:
    return sum(bool(matching_places(column, header, AS_FOUND)) for column in columns)


def _is_name(cell: object) -> bool:
    return isinstance(cell, str) and cell[:1].isalpha() and not read_number(cell).is_number
