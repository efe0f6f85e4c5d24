"""Single cells: as names, as headings, as spreadsheet errors, and with footnote marks."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from salmoncast.core._flags import typed as typed
from salmoncast.io._files.rows import as_text, names_of

_ERROR = re.compile(r"#[^\W\d][\w/¡¿]*[!?]|#[¡¿].+[!?]|#GETTING_DATA|#{3,}|Err:\d{3}")
_SYMBOLS = r"[*†‡§]+|[ᵃᵇᶜᵈᵉᶠ]+|(?<!^10)[¹²³⁴⁵⁶⁷⁸⁹]"
_REMARK = r"(?i:prelim(?:inary)?|provisional|est(?:imated?)?|partial|incomplete|revised)\.?"
_FOOTNOTE = re.compile(
    rf" ?(?:{_SYMBOLS}|\((?:[a-z]|\d|{_REMARK})\)|\[\w\]|(?<= )[a-z\d]/"
    rf"|(?:(?<=\d)|(?<=\d ))(?:\^?[a-fp](?:, ?[a-f])*/?|{_REMARK}))$"
)


@lru_cache(maxsize=4096)
def plain(heading: str) -> str:
    """A heading without case, spaces or punctuation."""
    return re.sub(r"[\W_]", "", heading.casefold())


def is_error(cell: Any) -> bool:
    """Whether a spreadsheet failed to give this cell a value, as with #REF!."""
    return isinstance(cell, str) and cell.startswith(("#", "E")) and bool(_ERROR.fullmatch(cell))


def unmarked(cell: Any) -> Any:
    """A cell without its footnote mark, as in 2023*, 2023a or 2023 (prelim.)."""
    short = isinstance(cell, str) and len(cell) < 60
    return (_FOOTNOTE.sub("", as_text(cell)) or cell) if short else cell


def is_unnamed(heading: str) -> bool:
    """Whether a heading is blank, or is what pandas or R puts for a blank."""
    return bool(re.fullmatch(r"|Unnamed: \d+|\.\.\.\d+", heading))


def is_set_aside(heading: str) -> bool:
    """Whether a column is hidden, or belongs to another table."""
    return not heading and bool(names_of(heading))


def places_named(name: str, header: Sequence[str]) -> list[int]:
    """The columns that best answer to what a user typed. "#3" is the third column."""
    name = as_text(name)
    if re.fullmatch(r"#[1-9]\d{0,5}", name) and name not in header:
        return [int(name[1:]) - 1] if int(name[1:]) <= len(header) else []
    for names in (lambda heading: (heading,), names_of):
        for normalised in (str, str.casefold, plain):
            wanted = normalised(name)
            places = [
                at for at, each in enumerate(header) if wanted in map(normalised, names(each))
            ]
            if places and wanted:
                return places
    return []


def name_for(place: int, header: Sequence[str]) -> str:
    """What a user must type to name this column and no other.

    >>> [name_for(place, ["year", "Run", "Run"]) for place in range(3)]
    ['year', '#2', '#3']
    """
    return str(header[place]) if places_named(header[place], header) == [place] else f"#{place + 1}"
