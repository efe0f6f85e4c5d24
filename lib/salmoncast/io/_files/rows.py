"""What every format is read into: numbered rows of cells, of which some are headings."""

import unicodedata
from collections.abc import Sequence
from typing import Any

from salmoncast.io.output import FORMULA_STARTS

Row = tuple[int, list[Any]]  # the number that an editor shows, and the cells: "" when blank
UNCALCULATED = "#UNCALCULATED!"  # stands in the cell of a formula with no stored value


def as_text(cell: Any) -> str:
    """A cell as a name. Workbooks store 101 as 101.0."""
    whole = isinstance(cell, float) and cell.is_integer()
    text = unicodedata.normalize("NFC", " ".join(str(int(cell) if whole else cell).split()))
    return text[1:] if text.startswith("'") and text[1:].startswith(FORMULA_STARTS) else text


def trimmed(cells: list[Any]) -> list[Any]:
    """A row without spaces round its texts."""
    return [cell.strip() if isinstance(cell, str) else cell for cell in cells]


class Heading(str):
    """A heading that also answers to other names, as one written over two rows does.

    A column that is set aside has a blank heading, and is found only if the user names it.
    """

    others: tuple[str, ...] = ()

    @classmethod
    def of(cls, shown: str, others: Sequence[str]) -> "Heading":
        heading = cls(shown)
        heading.others = tuple(dict.fromkeys(filter(None, others)))
        return heading


def names_of(heading: str) -> tuple[str, ...]:
    """Every name that a heading answers to, the one shown first."""
    return tuple(dict.fromkeys(filter(None, (str(heading), *getattr(heading, "others", ())))))
