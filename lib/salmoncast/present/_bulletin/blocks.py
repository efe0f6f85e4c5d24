"""What a bulletin is made of, how each part looks, and how much of a page it takes."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from salmoncast.present._bulletin.charts import Chart

# In points. The text area fits both Letter and A4.
WIDTH, HEIGHT, MARGIN = 500, 712, 40
CHART_WIDTH, CHART_HEIGHT = 247, 167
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
    "heading": Look(10.5, 8, bold=True, ink="0B3C5D"),
    "body": Look(9.5, 3),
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


class Charts(NamedTuple):
    """Side by side."""

    charts: list[Chart]


Block = Text | Table | Charts


@dataclass(frozen=True)
class Sheet:
    """`blocks` are printed. `overflow` holds in full what they had to cut, and they say so."""

    title: str
    blocks: list[Block]
    overflow: list[Block]


def height(block: Block) -> float:
    """In points, erring on the tall side."""
    if isinstance(block, Table):
        return 5 + ROW_HEIGHT * len(block.rows)
    if isinstance(block, Charts):
        return 8 + CHART_HEIGHT + LOOKS["caption"].size * LEADING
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
