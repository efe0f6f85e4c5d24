"""A workbook's sheets as rows of cells. Each is read only when it is asked for."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from salmoncast.core.errors import InputError
from salmoncast.io._files.limits import MOST_MEGABYTES, MOST_WORKBOOK_CELLS, too_large
from salmoncast.io._files.marks import Marks, column_place, xls_marks, xlsx_marks
from salmoncast.io._files.rows import Row, trimmed

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    """By its first bytes, since a file's name may mislead."""
    return content.startswith((_ZIP, _OLE))


@contextmanager
def _opening(file: str) -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # damage shows as any error, even as a panic in calamine
        cause = f"cannot be opened as a workbook ({str(error)[:80] or 'it is damaged'})"
        raise InputError(f"{cause}; save it again as xlsx or CSV", file=file) from error


@dataclass
class Tab:
    """One worksheet."""

    file: str
    content: bytes
    book: Any
    name: str
    hidden: bool

    @cached_property
    def _read(self) -> tuple[list[list[Any]], Marks]:
        with _opening(self.file):
            if self.content.startswith(_ZIP):
                marks = xlsx_marks(zipfile.ZipFile(io.BytesIO(self.content)), self.name)
            else:
                marks = xls_marks(self.content, self.name)
            sheet = self.book.get_sheet_by_name(self.name)
            rows = [trimmed(cells) for cells in sheet.to_python(skip_empty_area=False)]
            _put_errors(rows, marks, self.file)
            for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
                marks.merges.append((range(top + 1, bottom + 2), range(left, right + 1)))
                # A year merged down its weeks is stored in the top cell alone.
                for row in rows[top + 1 : bottom + 1] if left == right else ():
                    if left < len(row) and any(cell != "" for cell in row):
                        row[left] = rows[top][left]
        return rows, marks

    def rows(self) -> Iterator[Row]:
        """Fresh copies, which the caller may change."""
        return enumerate(map(list, self._read[0]), start=1)

    def marks(self) -> Marks:
        return self._read[1]


def _put_errors(rows: list[list[Any]], marks: Marks, file: str) -> None:
    """Calamine gives these cells as blanks, or leaves them off the sheet's edge."""
    if not marks.errors:
        return
    height = max(len(rows), *(row for row, _ in marks.errors))
    width = max(len(rows[0]) if rows else 0, *(column + 1 for _, column in marks.errors))
    if height * width > MOST_WORKBOOK_CELLS:
        raise too_large(file, f"{MOST_WORKBOOK_CELLS:,} cells")
    rows += [[] for _ in range(height - len(rows))]
    for cells in rows:
        cells += [""] * (width - len(cells))
    for (row, column), text in marks.errors.items():
        rows[row - 1][column] = text


def tabs(content: bytes, file: str) -> list[Tab]:
    """Every worksheet, in order."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with _opening(file):
        if content.startswith(_ZIP):
            _check_unpacked_size(content, file)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    if not sheets:
        raise InputError("is empty", file=file)
    return [Tab(file, content, book, s.name, s.visible != SheetVisibleEnum.Visible) for s in sheets]


def _check_unpacked_size(content: bytes, file: str) -> None:
    """Calamine holds a sheet as a full rectangle, so one stray far cell could exhaust memory."""
    archive = zipfile.ZipFile(io.BytesIO(content))
    if sum(part.file_size for part in archive.infolist()) > 2 * MOST_MEGABYTES * 2**20:
        raise too_large(file, f"{2 * MOST_MEGABYTES} MB unpacked")
    for name in (name for name in archive.namelist() if "worksheets/" in name):
        corners = re.findall(rb'<dimension ref="\w+:([A-Z]+)(\d+)"', archive.open(name).read(4096))
        corners = corners or re.findall(rb'c r="([A-Z]+)(\d+)"', archive.read(name))
        column = max({c.decode() for c, _ in corners}, key=column_place, default="A")
        row = max((int(row) for _, row in corners), default=1)
        if (column_place(column) + 1) * row > MOST_WORKBOOK_CELLS:
            reach = f"a sheet reaches cell {column}{row}"
            raise too_large(file, f"{MOST_WORKBOOK_CELLS:,} cells ({reach})")
