"""What calamine does not show of a sheet: hidden rows and columns, and cells with no value."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree import ElementTree

from salmoncast.io._files.rows import UNCALCULATED

_XLWT_SIGNATURE = b"\x5c\x00\x70\x00None "  # in the record that names the last author
_LAST_COLUMN = 16_384

_ROW = re.compile(rb"<row\b([^>]*)>")
_COLUMN = re.compile(rb"<col\b([^>]*)>")
_CELL = re.compile(rb"<c\b([^>]*)>")
_VALUE = re.compile(rb"<v\b[^>]*>([^<]+)<")
_ATTRIBUTE = re.compile(rb"""\b(\w+)=["']([^"']*)""")
_HIDDEN = re.compile(rb"""\bhidden=["'](1|true)|\b(ht|width)=["']0(\.0*)?["']""")
_SUSPECT = re.compile(rb"""t=["']e["']|(</f>|<f\b[^>]*/>)\s*(?!\s|<v>(?!0?<))""")


@dataclass
class Marks:
    """What is hidden, merged or in error on a sheet.

    Rows count from 1, as an editor shows them, and columns from 0.
    """

    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    errors: dict[tuple[int, int], str] = field(default_factory=dict)
    merges: list[tuple[range, range]] = field(default_factory=list)  # rows, and columns
    unknown: bool = False  # the format is one whose marks cannot be read


def column_place(letters: str) -> int:
    """0 for A, and 26 for AA."""
    return sum((ord(letter) - 64) * 26**at for at, letter in enumerate(letters[::-1])) - 1


def address(row: int, column: int) -> str:
    """A cell's name, such as D150."""
    first_letters = address(0, column // 26 - 1) if column > 25 else ""
    return f"{first_letters}{column % 26 + 65:c}{row or ''}"


def xlsx_marks(archive: zipfile.ZipFile, name: str) -> Marks:
    """The marks of one sheet. Other zipped workbooks, such as ods, show none."""
    parts = {part.lower(): part for part in archive.namelist()}
    if "xl/workbook.xml" not in parts:
        return Marks(unknown=True)

    def read(part: str) -> bytes:
        return archive.read(parts[part.lower()])

    book = ElementTree.fromstring(read("xl/workbook.xml"))
    sheet = next(s for s in book.iterfind(".//{*}sheet") if s.get("name") == name)
    link = next(value for key, value in sheet.items() if key.endswith("}id"))
    links = ElementTree.fromstring(read("xl/_rels/workbook.xml.rels"))
    target = next(each.attrib["Target"] for each in links if each.get("Id") == link)
    xml = read(posixpath.normpath(posixpath.join("/xl", target))[1:])
    if prefix := re.search(rb"<(\w+:)sheetData", xml):
        xml = xml.replace(b"<" + prefix[1], b"<").replace(b"</" + prefix[1], b"</")
    # Programs that cannot calculate store 0 for every formula, and ask Excel to do it on opening.
    stale = any(c.get("fullCalcOnLoad") in ("1", "true") for c in book.iterfind("{*}calcPr"))
    return _scan(xml, stale)


def _elements(tag: re.Pattern[bytes], xml: bytes) -> Iterator[tuple[bytes, bytes]]:
    """The attributes of each such tag, and all that follows it up to the next."""
    pieces = tag.split(xml)
    return zip(pieces[1::2], pieces[2::2], strict=True)


def _scan(xml: bytes, stale: bool) -> Marks:
    """The marks in a sheet's XML. If it is `stale`, a formula's stored 0 is not its value."""
    marks, row = Marks(), 0
    for tag in filter(_HIDDEN.search, _COLUMN.findall(xml)):
        span = dict(_ATTRIBUTE.findall(tag))
        marks.hidden_columns |= {*range(_LAST_COLUMN)[int(span[b"min"]) - 1 : int(span[b"max"])]}
    for tag, cells in _elements(_ROW, xml.partition(b"</sheetData")[0]):
        row = int(dict(_ATTRIBUTE.findall(tag)).get(b"r", row + 1))
        if _HIDDEN.search(tag):
            marks.hidden_rows.add(row)
        if _SUSPECT.search(cells):
            marks.errors |= {(row, column): text for column, text in _errors(cells, stale)}
    return marks


def _errors(cells: bytes, stale: bool) -> Iterator[tuple[int, str]]:
    """The place and text of each cell in a row that is an error or an uncalculated formula."""
    column = -1
    for tag, content in _elements(_CELL, cells):
        attributes = dict(_ATTRIBUTE.findall(tag))
        letters = attributes.get(b"r", b"").decode().rstrip("0123456789")
        column = column_place(letters) if letters else column + 1
        value = match[1].decode() if (match := _VALUE.search(content)) else ""
        empty_text = attributes.get(b"t") in (b"str", b"inlineStr") and re.search(
            b"<v|<is", content
        )
        if attributes.get(b"t") == b"e":
            yield column, value or "#VALUE!"
        elif b"<f" in content and (value == "0" and stale if value else not empty_text):
            yield column, UNCALCULATED


def xls_marks(content: bytes, name: str) -> Marks:
    """The marks of one sheet of an Excel 97 workbook."""
    import xlrd

    settings = {"formatting_info": True, "on_demand": True, "ragged_rows": True}
    book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), **settings)
    sheet = book.sheet_by_name(name)
    marks = Marks(
        {at + 1 for at, row in sheet.rowinfo_map.items() if row.hidden},
        {at for at, column in sheet.colinfo_map.items() if column.hidden or not column.width},
    )
    # xlwt cannot calculate: it stores empty text for every formula, and signs the file "None".
    stale = _XLWT_SIGNATURE in content
    for row in range(sheet.nrows):
        for column, cell in enumerate(sheet.row(row)):
            if cell.ctype == xlrd.XL_CELL_ERROR:
                marks.errors[row + 1, column] = xlrd.error_text_from_code.get(cell.value, "#NUM!")
            elif stale and cell.ctype == xlrd.XL_CELL_TEXT and not cell.value:
                marks.errors[row + 1, column] = UNCALCULATED
    return marks
