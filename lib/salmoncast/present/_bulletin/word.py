"""A bulletin as an editable Word file: real paragraphs, styles and tables."""

import datetime as dt
import io
import re
from collections.abc import Iterable
from itertools import pairwise
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Pt, RGBColor

from salmoncast.present._bulletin import blocks as sizes
from salmoncast.present._bulletin.blocks import LOOKS, Charts, Line, Look, Sheet, Table, Text
from salmoncast.present._bulletin.charts import Chart

_BUILT_IN = {"title": "Title", "heading": "Heading 1", "note": "List Bullet", "caption": "Caption"}
_NOT_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")
_LETTER_WIDTH = 612
# Against 1 for the other columns.
_WIDTHS = {"Model": 2.1, "Stock": 2.1, "Gain (%)": 1.6, "80% range": 1.9, "Below threshold": 1.2}
# Word refuses a file whose paragraph properties are out of the schema's order.
_AFTER_SHADING = ("w:tabs", "w:spacing", "w:ind", "w:contextualSpacing", "w:jc", "w:outlineLvl")


def document(sheets: Iterable[Sheet]) -> bytes:
    """The file's content."""
    file = docx.Document()
    section, about = file.sections[0], file.core_properties
    section.top_margin = section.bottom_margin = Pt(sizes.MARGIN)
    section.left_margin = section.right_margin = Pt((_LETTER_WIDTH - sizes.WIDTH) / 2)
    section.header_distance = section.footer_distance = Pt(sizes.MARGIN / 2)
    about.title = about.author = about.comments = ""
    about.created = about.modified = dt.datetime.now(dt.UTC)
    styles = {kind: _style(file, kind, look) for kind, look in LOOKS.items()}
    for at, page in enumerate(sheets):
        about.title = about.title or _plain(page.title)[:200]
        for before, block in pairwise([None, *page.blocks]):
            if isinstance(before, Table) and isinstance(block, Table):  # Word would join them
                _styled(file.add_paragraph(), styles["caption"])
            if isinstance(block, Text):
                paragraph = _text(_styled(file.add_paragraph(), styles[block.kind]), block)
                if at and block.kind == "title":
                    paragraph.paragraph_format.page_break_before = True
            elif isinstance(block, Table):
                _table(file, block, styles["cell"])
            elif isinstance(block, Line):
                _line(file, block, styles)
            elif isinstance(block, Charts):
                _charts(file, block, styles["caption"])
    content = io.BytesIO()
    file.save(content)
    return content.getvalue()


def _plain(words: str) -> str:
    return _NOT_XML.sub(" ", words)


def _element(tag: str, *children: Any, **attributes: object) -> Any:
    element = OxmlElement(f"w:{tag}", {qn(f"w:{k}"): str(v) for k, v in attributes.items()})
    element.extend(children)
    return element


def _edge(side: str, colour: str, eighths: int, space: float) -> Any:
    return _element(side, val="single", sz=eighths, space=int(space), color=colour)


def _style(file: Any, kind: str, look: Look) -> Any:
    if kind in _BUILT_IN:
        style = file.styles[_BUILT_IN[kind]]
        for inherited in style.element.xpath("w:rPr | w:pPr/w:pBdr | w:pPr/w:contextualSpacing"):
            inherited.getparent().remove(inherited)
    else:
        style = file.styles.add_style(f"Bulletin {kind}", WD_STYLE_TYPE.PARAGRAPH)
    font, form = style.font, style.paragraph_format
    font.name, font.size, font.bold = "Arial", Pt(look.size), look.bold
    font.color.rgb = RGBColor.from_string(look.ink)
    form.space_before, form.space_after = Pt(look.above), Pt(0)
    form.line_spacing = Pt(look.size * sizes.LEADING)
    form.keep_with_next = kind == "heading"
    extras = []
    if look.tint:
        form.left_indent, form.right_indent = Pt(9), Pt(1)
        top, bottom = (
            _edge(side, look.tint, 4, sizes.BOX_PADDING - 1) for side in ("top", "bottom")
        )
        extras = [
            _element("pBdr", top, _edge("left", look.accent, 24, 6), bottom),
            _element("shd", val="clear", color="auto", fill=look.tint),
        ]
    elif kind == "dateline":
        extras = [_element("pBdr", _edge("bottom", LOOKS["title"].ink, 10, 3))]
    elif kind == "source":
        extras = [_element("pBdr", _edge("top", "CCCCCC", 4, 2))]
    elif kind == "note":
        form.left_indent, form.first_line_indent = Pt(11), Pt(-11)
    for extra in extras:
        style.element.get_or_add_pPr().insert_element_before(extra, *_AFTER_SHADING)
    return style


def _styled(paragraph: Any, style: Any) -> Any:
    """The paragraph's own setter searches every style each time, which doubles the writing time."""
    paragraph._p.style = style.style_id
    return paragraph


def _text(paragraph: Any, text: Text) -> Any:
    if text.lead_in:
        look, run = LOOKS[text.kind], paragraph.add_run(f"{_plain(text.lead_in)} ")
        run.bold, run.font.color.rgb = True, RGBColor.from_string(look.accent or look.ink)
    paragraph.add_run(_plain(text.words))
    return paragraph


def _grid(file: Any, rows: int, widths: list[float]) -> Any:
    """A table as wide as the text, whose cells have no margins."""
    grid = file.add_table(rows, len(widths))
    grid.autofit = False
    for row in grid.rows:
        row._tr.get_or_add_trPr().append(_element("cantSplit"))
    margins = (_element(side, w=0, type="dxa") for side in ("left", "right"))
    grid._tbl.tblPr.insert_element_before(_element("tblCellMar", *margins), "w:tblLook")
    for column, width in zip(grid.columns, widths, strict=True):
        column.width = Pt(sizes.WIDTH * width / sum(widths))
        for cell in column.cells:
            cell.width = column.width
    return grid


def _table(file: Any, table: Table, style: Any) -> None:
    grid = _grid(file, len(table.rows), [_WIDTHS.get(heading, 1) for heading in table.rows[0]])
    grid.rows[0]._tr.get_or_add_trPr().append(_element("tblHeader"))  # on each page that it spans
    last = len(table.rows) - 1
    for at, (row, texts) in enumerate(zip(grid.rows, table.rows, strict=True)):
        for place, (cell, words) in enumerate(zip(row.cells, texts, strict=True)):
            paragraph = _styled(cell.paragraphs[0], style)
            paragraph.paragraph_format.space_before = Pt(1 if at else 5)
            paragraph.paragraph_format.keep_with_next = at < last < sizes.MOST_ROWS_KEPT_TOGETHER
            paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT if place else WD_ALIGN_PARAGRAPH.LEFT
            paragraph.add_run(_plain(words)).bold = not at
            rule = _edge("bottom", "DDDDDD" if at else "555555", 4, 0)
            cell._tc.get_or_add_tcPr().append(_element("tcBorders", rule))


def _charts(file: Any, pair: Charts, style: Any) -> None:
    cells = _grid(file, 1, [1] * len(pair.charts)).rows[0].cells
    width = sizes.WIDTH / len(cells) - sizes.CHART_GAP
    for cell, chart in zip(cells, pair.charts, strict=True):
        _picture(cell.paragraphs[0], chart, width)
        _styled(cell.add_paragraph(_plain(chart.caption)), style)


def _line(file: Any, line: Line, styles: dict[str, Any]) -> None:
    width = sizes.SMALL_CHART_WIDTH
    left, right = _grid(file, 1, [sizes.WIDTH - width - 6, width + 6]).rows[0].cells
    for at, text in enumerate(line.texts):
        paragraph = left.add_paragraph() if at else left.paragraphs[0]
        _text(_styled(paragraph, styles[text.kind]), text)
    if line.chart:
        _picture(right.paragraphs[0], line.chart, width)
        right.paragraphs[0].alignment = WD_ALIGN_PARAGRAPH.RIGHT


def _picture(paragraph: Any, chart: Chart, width: float) -> None:
    image, form = io.BytesIO(chart.png()), paragraph.paragraph_format
    form.space_before, form.space_after, form.line_spacing = Pt(7), Pt(0), 1.0
    picture = paragraph.add_run().add_picture(image, width=Pt(width))
    picture._inline.attrib.update(dict.fromkeys(("distL", "distR", "distT", "distB"), "0"))
    picture._inline.docPr.set("descr", _plain(chart.alt))
