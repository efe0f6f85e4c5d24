"""Numbers as people type them. A cell that could be two numbers is settled by its neighbours."""

import math
import re
import unicodedata
from collections.abc import Iterable
from numbers import Number
from typing import Any, NamedTuple

_BLANKS = {"", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "none", "nd", "n.d.", "."}
_DASHES = "-‐‑‒–—―−"


def _spelling(group: str, decimal: str) -> re.Pattern[str]:
    whole = rf"\d+|[1-9]\d{{0,2}}(?:[{group} '’]\d{{3}})+"
    return re.compile(rf"[+-]?(?:(?:{whole})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:e[+-]?\d+)?")


_WITH_POINT, _WITH_COMMA = _spelling(",", "."), _spelling(".", ",")
# The commonest cell, which needs none of the rules. Three decimals could be thousands.
_PLAIN_FRACTION = re.compile(r"-?[0-9]{1,20}\.(?:[0-9]{1,2}|[0-9]{4,30})")


class Reading(NamedTuple):
    """A cell's value if the decimal mark is a point, and if it is a comma; None if it cannot be."""

    point: float | None
    comma: float | None
    percent: bool = False

    @property
    def is_number(self) -> bool:
        """Whether the cell is a number in either spelling."""
        return self.point is not None or self.comma is not None

    @property
    def is_ambiguous(self) -> bool:
        """Whether the two spellings give different numbers, as "1,234" does."""
        return self.point is not None and self.comma is not None and self.point != self.comma

    def value(self, decimal: str = "point") -> float:
        """The number, preferring this decimal mark."""
        order = (self.point, self.comma) if decimal == "point" else (self.comma, self.point)
        return next((number for number in order if number is not None), math.nan)


NOT_A_NUMBER = Reading(None, None)


def is_blank(cell: Any) -> bool:
    """Whether a cell is empty or says "no value"."""
    return isinstance(cell, str) and cell.strip(_DASHES).lower() in _BLANKS


def read_number(cell: Any) -> Reading:
    """What a cell could mean as a number."""
    if not isinstance(cell, str):
        usable = isinstance(cell, Number) and not isinstance(cell, bool | complex)
        value = float(cell) if usable else math.nan
        return Reading(value, value) if math.isfinite(value) else NOT_A_NUMBER
    if cell.isascii() and cell.isdigit() and len(cell) < 100:
        return Reading(float(cell), float(cell))
    if _PLAIN_FRACTION.fullmatch(cell):
        return Reading(float(cell), None)
    # Normalising would turn a footnote mark such as ² into a digit.
    if not cell.isascii() and any(unicodedata.category(each) == "No" for each in cell):
        return NOT_A_NUMBER
    text = unicodedata.normalize("NFKC", cell).lower().strip("\u200b").lstrip("'=").strip('" ')
    text = re.sub(f"^[{_DASHES}]", "-", text)
    percent = text.endswith("%")
    text = text.removesuffix("%").rstrip()
    point = _value(text, ",") if _WITH_POINT.fullmatch(text) else None
    comma = _value(text, ".") if _WITH_COMMA.fullmatch(text) else None
    if percent:
        return Reading(point and from_percent(point), comma and from_percent(comma), True)
    return Reading(point, comma)


def from_percent(value: float) -> float:
    """Shift the decimal point, so that 3.5% is the very same float as 0.035."""
    return float(f"{value / 100:.15g}")


def _value(text: str, group: str) -> float | None:
    value = float(re.sub(f"[{group} '’]", "", text).replace(",", "."))
    return value if math.isfinite(value) else None


def decimal_mark(readings: Iterable[Reading], delimiter: str) -> str | None:
    """The mark that the unambiguous cells show: "point", "comma", "both", or None if none."""
    points = commas = ambiguous = 0
    for reading in readings:
        points += reading.comma is None and reading.point is not None
        commas += reading.point is None and reading.comma is not None
        ambiguous += reading.is_ambiguous
    # Where commas separate the cells, a rare "12,34" among "8,789"s is more likely a slip.
    if commas and (points or (delimiter == "," and commas < ambiguous)):
        return "both"
    return "point" if points else "comma" if commas else None
