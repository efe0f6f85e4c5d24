"""What a bulletin is made of, how each part looks, and how much of a page it takes."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

from salmoncast.present._bulletin.charts import Chart

# In points. The text area fits both Letter and A4.
WIDTH, HEIGHT, MARGIN = 500, 712, 40
CHART_HEIGHT, CHART_GAP, SMALL_CHART_WIDTH = 167, 3, 144
MOST_ROWS_KEPT_TOGETHER = 12
LEADING, BOX_PADDING, ROW_HEIGHT = 1.28, 5, 13


class Look(NamedTuple):
    """A kind of paragraph: its type size, the space above it, and its colours."""

    size: float
    above: float
    bold: bool = False
    ink: str = "1A1A1A"
    tint: str = ""  # of a box, whose edge and lead-in take the `accent`
    accent: str = ""


LOOKS = {
    "title": Look(19, 0, bold=True, ink="0B3C5D"),
    "dateline": Look(9.5, 1, ink="555555"),
    "withheld": Look(9.5, 8, tint="FFF4D9", accent="7A4F00"),
    "answer": Look(12.5, 8, bold=True),
    "restrict": Look(9.5, 6, tint="FCEBE0", accent="A33F00"),
    "open": Look(9.5, 6, tint="E5F4EE", accent="00644A"),
    "harvest": Look(9.5, 4, tint="E3F0F8", accent="0B3C5D"),
    "heading": Look(10.5, 8, bold=True, ink="0B3C5D"),
    "body": Look(9.5, 3),
    "aside": Look(9.5, 3),  # the first to give way on a full page
    "caption": Look(8, 0, ink="555555"),
    "cell": Look(8.5, 0),
    "note": Look(8.5, 2),
    "source": Look(7.5, 5, ink="555555"),
}


class Text(NamedTuple):
    """A paragraph, with a bold lead-in."""

    kind: str
    words: str
    lead_in: str = ""


class Table(NamedTuple):
    """The first row holds the headings."""

    rows: list[list[str]]
    wraps: bool = False  # long names may take two lines, as its page has no fixed length


class Charts(NamedTuple):
    """Side by side."""

    charts: list[Chart]


class Line(NamedTuple):
    """A few paragraphs, with a small chart at their right."""

    texts: list[Text]
    chart: Chart | None


Block = Text | Table | Charts | Line


@dataclass(frozen=True)
class Sheet:
    """`blocks` are printed. `overflow` holds in full what they had to cut, and they say so."""

    title: str
    blocks: list[Block]
    overflow: list[Block]
    kind: str = "Forecast"  # which leads a browser's name for the file


def drawn(block: Any, word: bool) -> Any:
    """A block with images for its figures, as they are lighter to keep and to pass on."""
    if isinstance(block, Chart):
        return block._replace(figure=None, image=block.png() if word else block.tag())
    if isinstance(block, Charts):
        return Charts([drawn(chart, word) for chart in block.charts])
    return block._replace(chart=drawn(block.chart, word)) if isinstance(block, Line) else block


def height(block: Block) -> float:
    """In points, erring on the tall side."""
    if isinstance(block, Table):
        return 5 + ROW_HEIGHT * len(block.rows)
    if isinstance(block, Line):
        return sum(map(height, block.texts)) * WIDTH / (WIDTH - SMALL_CHART_WIDTH)
    if isinstance(block, Charts):
        return 8 + CHART_HEIGHT + (len(block.charts) - 1) * LOOKS["caption"].size * LEADING
    look = LOOKS[block.kind]
    ems = sum(map(_ems, f"{block.lead_in} {block.words}")) * (1.08 if look.bold else 1)
    width = WIDTH - 16 if look.tint or block.kind == "note" else WIDTH
    lines = math.ceil(1.06 * ems * look.size / width)
    return look.above + lines * look.size * LEADING + (2 * BOX_PADDING if look.tint else 0)


def _ems(letter: str) -> float:
    """The width of a letter in Arial, or a little more."""
    if letter in " .,:;'()-ijlftrI":
        return 0.3
    if letter in "mwMW%@" or ord(letter) > 0x24F:
        return 1.0
    return 0.74 if letter.isupper() else 0.56
