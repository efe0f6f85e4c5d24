"""What a reader left out, gathered from its notes, and whether that may be the newest season."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from salmoncast.core._notes import Note
from salmoncast.core.errors import listed, plural
from salmoncast.io._files.rows import as_text

THIS_YEAR = 9999  # for a label such as "current", which is later than any year that is named
_YEAR = re.compile(r"(?<![\d.])(?:19|20)\d\d(?!\d)")
_THIS_YEAR = re.compile(r"(?i)\b(current|this (year|season))\b")
_NOT_ONE_SEASON = re.compile(
    r"(?i)(?<![a-z])(av[eg]|mean|median)|since|goal|target|source|\d{4}\D{1,4}\d{4}"
)
# The code of each note that leaves something out, and what kind of thing that is.
_KINDS = {
    "unused-sheets": "sheet",
    "hidden-sheets-unused": "sheet",
    "unused-columns": "column",
    "hidden-columns-unused": "column",
    "table-alongside": "column",
    "list-alongside": "column",
    "unused-spawners": "column",
    "unused-preseason": "column",
    "skipped-rows": "row",
    "total-rows": "row",
    "unlabelled-rows": "row",
    "empty-seasons": "season",
    "incomplete-seasons": "season",
}


def newest_year(labels: Iterable[object]) -> int | None:
    """The latest season that any of these headings, sheet names or labels seems to stand for.

    >>> newest_year(["2023", "2024 to date", "2015-2025 average"])
    2024
    """
    texts = [text for text in map(as_text, labels) if not _NOT_ONE_SEASON.search(text)]
    if any(map(_THIS_YEAR.search, texts)):
        return THIS_YEAR
    return max((int(year) for text in texts for year in _YEAR.findall(text)), default=None)


def with_newest_raised(notes: Iterable[Note], last_year: int) -> list[Note]:
    """The notes, with a warning for whatever was left out and seems later than the table's end."""

    def raised(note: Note) -> Note:
        message = f"the table is read as ending in {last_year}, but a later season may be in "
        remedy = note.remedy or "If so, put it in the table with its year, as the others are"
        message += f"what is {note.message}"
        return replace(note, message=message, level="warning", remedy=remedy)

    return [raised(note) if (note.year or 0) > last_year else note for note in notes]


def left_out_words(notes: Sequence[Note], unchosen_rows: Sequence[str] = (), most: int = 4) -> str:
    """Such as "column Julian, and rows 13 ('June'), 45 ('July')", or nothing."""
    names: dict[str, list[object]] = {}
    for note in notes:
        if note.code in _KINDS:
            names.setdefault(_KINDS[note.code], []).extend(note.cases or [note.subject])
    whose = listed(dict.fromkeys(name or "no name" for name in unchosen_rows), most)
    parts = [f"{plural(len(unchosen_rows), 'other row')}, of {whose}"] if unchosen_rows else []
    for kind, cases in names.items():
        parts.append(f"{kind}{'s' if len(cases) > 1 else ''} {listed(cases, most)}")
    return ", and ".join(parts)
