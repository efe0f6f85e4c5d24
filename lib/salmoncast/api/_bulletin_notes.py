"""Sort an outlook's notes onto its stocks' pages."""

import re
from collections.abc import Sequence
from pathlib import PurePath

from salmoncast.api._cautions import warn_of_disagreement, warn_of_inputs, warn_of_notes
from salmoncast.api._outlook import Outlook
from salmoncast.core._notes import Note
from salmoncast.core.errors import collected_warnings
from salmoncast.core.forecast import Forecast

_BOTH_WAYS = re.compile(r" The median is .*? with that left out\.")


def notes_by_stock(found: Outlook) -> dict[str, list[str]]:
    """A note goes on every page, unless it is plainly about other stocks alone."""
    by_stock: dict[str, list[Forecast]] = {}
    for f in found.forecasts:
        by_stock.setdefault(f.stock or "", []).append(f)
    if len(by_stock) == 1:
        return {stock: [for_a_reader(found, n) for n in found.notes] for stock in by_stock}
    # These notes list a few stocks "and 12 more", so each stock's own are made afresh.
    pooled = set(_cautions(found, found.forecasts))
    general = [note for note in found.notes if note not in pooled]
    names = "|".join(map(re.escape, sorted(by_stock, key=len, reverse=True)))
    named = [set(re.findall(rf"(?<!\w)(?:{names})(?!\w)", note)) for note in general]
    notes = {}
    for stock, made in by_stock.items():
        shared = [
            note
            for note, stocks in zip(general, named, strict=True)
            if not stocks or stock in stocks or _may_concern_others(note, stocks)
        ]
        notes[stock] = [for_a_reader(found, n) for n in (*shared, *_cautions(found, made))]
    return notes


def for_a_reader(found: Outlook, note: str) -> str:
    """Without the sender's folders, or numbers that the bulletin gives in its own units."""
    words = note.replace(found.inputs.file, PurePath(found.inputs.file).name)
    return Note("other", _BOTH_WAYS.sub("", words), level=Note.of(note).level)


def _may_concern_others(note: str, stocks: set[str]) -> bool:
    """A list was cut short, or a name is so plain that it may be there by chance."""
    by_chance = any(len(stock) < 3 or stock.isdigit() or stock.islower() for stock in stocks)
    return by_chance or bool(re.search(r"and [\d,]+ more|likewise", note))


def _cautions(found: Outlook, made: Sequence[Forecast]) -> list[str]:
    with collected_warnings(pass_on=False) as notes:
        warn_of_notes(made)
        warn_of_inputs(found.inputs, made)
        warn_of_disagreement(made)
    return notes
