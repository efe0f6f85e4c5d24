"""A file as rows of cells, whatever its format, encoding and line ends."""

import codecs
import csv
import io
import re
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from salmoncast.core._notes import Note
from salmoncast.core.errors import InputError, listed
from salmoncast.io._files.limits import MOST_MEGABYTES, MOST_ROWS, too_large
from salmoncast.io._files.marks import Marks
from salmoncast.io._files.rows import Heading, Row, as_text, trimmed
from salmoncast.io._files.spaced import is_spaced, spaced_rows
from salmoncast.io._files.workbooks import is_workbook, tabs


@dataclass(frozen=True)
class Upload:
    """A file that is held in memory, under the name that its owner gave it."""

    name: str
    content: bytes = field(repr=False)

    def __str__(self) -> str:
        return self.name


Source: TypeAlias = str | Path | pd.DataFrame | Upload

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp932", "cp949", "gbk", "mac_roman"]


@dataclass(frozen=True)
class Sheet:
    """One way to read a file: a workbook's sheet, or text split at one delimiter."""

    label: str
    rows: Callable[[], Iterator[Row]]
    delimiter: str = ""
    name: str = ""
    _marks: Callable[[], Marks] = Marks
    _hidden: bool = False


def label_of(source: Source) -> str:
    """How messages name a source."""
    return "the table" if isinstance(source, pd.DataFrame) else str(source)


def read_bytes(path: str | Path | Upload) -> bytes:
    """A file's content, or one clear error."""
    content = path.content if isinstance(path, Upload) else _read_to_limit(path)
    if len(content) > MOST_MEGABYTES * 2**20:
        raise too_large(str(path), f"{MOST_MEGABYTES} MB")
    return content


def _read_to_limit(path: str | Path) -> bytes:
    """Reading stops a megabyte past the limit, so that a huge file cannot fill the memory."""
    try:
        with Path(path).open("rb") as file:
            return b"".join(islice(iter(partial(file.read, 2**20), b""), MOST_MEGABYTES + 1))
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror})", file=str(path)) from error


def open_sheets(source: Source, sheet: str | None = None) -> list[Sheet]:
    """The readings of a source among which its header row is to be found.

    A workbook's hidden sheets are left out, unless one is asked for by name.
    """
    return [each for each in every_sheet(source, sheet) if sheet or not each._hidden]


def every_sheet(source: Source, sheet: str | None) -> list[Sheet]:
    """A workbook's sheets, hidden or not, or text split at each delimiter that it holds."""
    file = label_of(source)
    if isinstance(source, pd.DataFrame):
        return [Sheet(file, partial(_frame_rows, source))]
    content = read_bytes(source)
    if is_workbook(content):
        return _workbook_sheets(content, file, sheet)
    if sheet is not None:
        raise InputError(f"is text, not a workbook, so it has no sheet '{sheet}'", file=file)
    text = re.sub(r"\r+\n|\r", "\n", _decode(content, file)).replace("\ufeff", "").rstrip("\x1a")
    if not text.strip():
        raise InputError("is empty", file=file)
    if text.count("\n") > MOST_ROWS + 1:
        raise too_large(file, f"{MOST_ROWS:,} rows")
    delimiters = [mark for mark in ",;\t|" if mark in text]
    spaced = [Sheet(file, partial(spaced_rows, text), " ")] if is_spaced(text) else []
    if not (delimiters or spaced):
        delimiters = [","]
    return [Sheet(file, partial(_text_rows, text, d, file), d) for d in delimiters] + spaced


def _workbook_sheets(content: bytes, file: str, wanted: str | None) -> list[Sheet]:
    every = tabs(content, file)
    named = [t for t in every if wanted is None or t.name.strip().lower() == wanted.strip().lower()]
    if not named:
        names = listed((f"{t.name} (hidden)" if t.hidden else t.name for t in every), most=30)
        raise InputError(f"has no sheet '{wanted}'; its sheets are {names}", file=file)
    return [
        Sheet(f"{file}, sheet '{t.name}'", t.rows, "", t.name, t.marks, t.hidden) for t in named
    ]


def _decode(content: bytes, file: str) -> str:
    marked = (name for mark, name in _BYTE_ORDER_MARKS.items() if content.startswith(mark))
    encoding = next(marked, "utf-8")
    start = content[:2000]
    if encoding == "utf-8" and start.count(0) > len(start) / 4:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        text: str | None = content.decode(encoding)
    except UnicodeDecodeError:
        text = _decode_code_page(content, file) if encoding.startswith("utf-8") else None
    if text is None or "\0" in text:
        raise InputError("is not readable as CSV, TSV, xlsx or xls; save it as one", file=file)
    return text


def _decode_code_page(content: bytes, file: str) -> str | None:
    """Text that is not UTF-8, in the likeliest of the older encodings; None if none fits."""
    from charset_normalizer import from_bytes

    if b"\0" in content:
        return None
    mixed = content.decode("utf-8-sig", "surrogateescape")
    if re.search("[À-ÿ]", mixed) and not re.search("[\u0250-\u1fff\u2200-\ud7ff]", mixed):
        message = "read as UTF-8 with some letters in code page cp1252"
        Note("mixed-encoding", message, level="info", file=file).issue()
        return re.sub("[\udc80-\udcff]", _as_western, mixed)
    # Western text has its accents one at a time; a few of them fit almost any code page.
    western = not re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]", content)
    best = from_bytes(content, cp_isolation=_CODE_PAGES, threshold=1.0).best()
    encoding = "cp1252" if western else best and best.encoding
    if not encoding:
        return None
    remedy = "if names look wrong, save it as CSV UTF-8"
    message = f"read as code page {encoding}"
    Note("code-page", message, level="info", file=file, remedy=remedy).issue()
    return content.removeprefix(codecs.BOM_UTF8).decode(encoding)


def _as_western(stray: re.Match[str]) -> str:
    return stray[0].encode(errors="surrogateescape").decode("cp1252", "replace")


def _text_rows(text: str, delimiter: str, file: str) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    swallowed_row = re.compile(rf"\n[^\n]*\d{re.escape(delimiter)}[^\n]*{re.escape(delimiter)}")
    unclosed = "a quotation mark opens here and is not closed"
    line = 1
    try:
        for cells in reader:
            if reader.line_num > line and any(map(swallowed_row.search, cells)):
                raise InputError(unclosed, file=file, row=line)
            yield line, [cell.strip() for cell in cells]
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"a cell is too long; perhaps {unclosed}", file=file, row=line) from error


def _frame_rows(frame: pd.DataFrame) -> Iterator[Row]:
    named = [name for name in frame.index.names if name is not None and name not in frame]
    frame = frame.reset_index(named) if named else frame
    yield 0, [_frame_heading(name) for name in frame.columns]
    cells = frame.astype(object).where(frame.notna(), "").to_numpy().tolist()
    if any(pd.api.types.is_object_dtype(kind) for kind in frame.dtypes):
        cells = [[_frame_cell(cell) for cell in row] for row in cells]
    yield from enumerate(map(trimmed, cells), start=1)


def _frame_cell(cell: Any) -> Any:
    """What no spreadsheet could hold, such as a list, is text."""
    huge = isinstance(cell, int) and cell.bit_length() > 1000
    return "too large" if huge else cell if isinstance(cell, Hashable) else str(cell)


def _frame_heading(name: Any) -> str:
    if not isinstance(name, tuple):
        return str(name).strip()
    levels = [text for text in map(as_text, name) if text and not text.startswith("Unnamed: ")]
    return Heading.of(" ".join(levels), levels)
