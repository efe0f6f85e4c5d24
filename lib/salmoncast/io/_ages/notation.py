"""Ages as people write them, in a cell or in a heading."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from salmoncast.core._age_labels import ALL_AGES, from_gilbert_rich
from salmoncast.io._grid.cells import as_text

STAGES = ("jack", "adult")
_OLDEST = 9
_WORDS = r"(?:ages?|class|returns?|ret|recruits?|rec|run|total|n|r|a|x)"
_UNITS = r"(?:(?:years?|yrs?|yo|y|s)(?:[ _-]*olds?)?|returns?|recruits?|run|fish|\(.*\))"
_LABEL = re.compile(
    rf"(?:{_WORDS}[ _.:-]*)*(\d+)(?:([.,]|[ _(-]+|sub)(\d+)\)?)?\+?(?:[ _.-]*{_UNITS})*"
)
_REMEDY = "write a total age such as 4, or a European one such as 1.3"


class UnreadAge(Exception):
    """Raised with two arguments: a spelling, and why it cannot be read."""


@lru_cache(maxsize=1024, typed=True)
def spelling(cell: Any) -> str:
    """A cell's age as "4", "1.3", "total", "jack" or two digits ("42"); blank if it has none."""
    if isinstance(cell, float):
        cell = round(cell, 5)  # single precision holds 1.2 as 1.2000000477
    text = unicodedata.normalize("NFKC", as_text(cell)).casefold().lstrip("'=").strip('"')
    if re.fullmatch(r"totals?|sum|all( ages)?", text):
        return ALL_AGES
    if text.removesuffix("s") in STAGES:
        return text.removesuffix("s")
    if len(text) > 40 or not (match := _LABEL.fullmatch(text)):
        return ""
    first, mark, second = match.groups()
    if not (first + (second or "")).isascii():
        return ""
    if mark in (".", ","):
        first, second = first.lstrip("0") or "0", second.rstrip("0")
        if second:
            return f"{first}.{second}" if len(first + second) == 2 else ""
    elif mark:
        return first + second if len(first + second) == 2 else ""
    return first if len(first) <= 2 else ""


def standard(spellings: Iterable[str]) -> dict[str, str]:
    """One stock's spellings as total or European ages. An ambiguous one follows the others.

    >>> standard(["42", "52"]), standard(["jack", "4"])
    ({'42': '1.2', '52': '1.3'}, {'4': '4', 'jack': '3'})
    """
    given = [age for age in dict.fromkeys(spellings) if age and age != ALL_AGES]
    if stages := [age for age in given if age in STAGES]:
        return _with_stages(stages, standard(age for age in given if age not in STAGES))
    whole, pairs, dotted = ([age for age in given if len(age) == n] for n in (1, 2, 3))
    if pairs and all(int(age) <= _OLDEST for age in pairs) and "01" not in pairs and not dotted:
        return {age: str(int(age)) for age in given}  # 03, 04, 05
    if len(dotted) > 1 and all(age[0] >= max(age[2], "3") for age in dotted):
        cause = "looks like a Gilbert-Rich age, but a point marks a European one; write 4_2 or 1.2"
        raise UnreadAge(max(dotted), cause)
    ages = {age: age for age in dotted} | _pairs(pairs)
    for age in whole:
        if ages and int(age) > 2:
            raise UnreadAge(age, "is a total age among ages in another notation; use one a stock")
        if age == "0":
            raise UnreadAge(age, f"is not an age at return; {_REMEDY}")
    # A spreadsheet shows the European 1.0 as 1.
    return ages | {age: f"{age}.0" if ages else age for age in whole}


def _with_stages(stages: list[str], numbered: dict[str, str]) -> dict[str, str]:
    """Jacks come a year before the youngest adults. With no other clue, those are three."""
    youngest = min(numbered.values(), default="3")
    if numbered and ("adult" in stages or "." in youngest or youngest < "2"):
        raise UnreadAge(stages[-1], f"does not say how old the fish are; {_REMEDY}")
    return numbered | {stage: str(int(youngest) - (stage == "jack")) for stage in stages}


def _pairs(pairs: list[str]) -> dict[str, str]:
    """Two digits are Gilbert-Rich (42), or European without the point (12)."""
    only_european = [age for age in pairs if not age[0] >= age[1] >= "1"]
    only_gilbert_rich = [age for age in pairs if age[0] >= "4" and age not in only_european]
    if only_gilbert_rich and not only_european:
        return {age: from_gilbert_rich(int(age[0]), int(age[1])) for age in pairs}
    if only_european and all(age[0] <= "4" for age in pairs) and len(pairs) > 1:
        return {age: ".".join(age) for age in pairs}
    if pairs:
        cause = f"could be a Gilbert-Rich age or a European one without its point; {_REMEDY}"
        raise UnreadAge((only_european or pairs)[0], cause)
    return {}


def not_an_age(cell: Any) -> str:
    """Why a cell has no `spelling`."""
    dated = hasattr(cell, "month") or re.search(r"\d+[-/.]\w+[-/.]\d+|^\d+-[A-Z]\w\w$", str(cell))
    why = "is a date: a spreadsheet may have changed it, so format the column as text and"
    return f"{why if dated else 'is not an age;'} {_REMEDY}"
