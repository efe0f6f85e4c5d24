"""Which suspects the user has confirmed. One confirmation never covers two stocks or columns."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

from salmoncast._pipeline.types import Confirmed, Suspect, as_list
from salmoncast.core._flags import typed
from salmoncast.core._notes import Note
from salmoncast.core.errors import InputError

_ADDRESS = re.compile(r"\d+:\d+:.*", re.ASCII | re.DOTALL)


def confirmations(given: Confirmed) -> list[str]:
    """Each year and each address."""
    names: list[str] = []
    for each in as_list(given):
        names += [each] if _ADDRESS.fullmatch(each) else map(str.strip, each.split(","))
    for each in names:
        if not (_ADDRESS.fullmatch(each) or re.fullmatch(r"\d+", each, re.ASCII)):
            raise InputError(f"--confirm takes a year, such as 2023; got '{each}'")
    return names


def confirm(suspects: Sequence[Suspect], names: list[str]) -> tuple[list[Suspect], list[Note]]:
    """The suspects, marked, and a warning for each year that could mean more than one of them.

    A value that other evidence bears out still counts, as it may be the one that the user means.
    """
    places, seen = defaultdict(set), Counter[str]()
    for suspect in suspects:
        places[suspect.year].add((suspect.stock, suspect.columns))
    marked = []
    for suspect in suspects:
        seen[suspect.address] += 1
        suspect = replace(suspect, nth=seen[suspect.address])
        alone = len(places[suspect.year]) == 1
        confirmed = suspect.address in names or (alone and str(suspect.year) in names)
        marked.append(replace(suspect, confirmed=confirmed, by_year=suspect.by_year and alone))
    notes = []
    for year in sorted({s.year for s in marked if not (s.confirmed or s.witness)}):
        if str(year) in names:
            each = (
                f"--confirm {typed(s.address)} for {s.stock and f'{s.stock}, '}{s.place}"
                for s in marked
                if s.year == year
            )
            message = f"{year} has unusual values in several stocks or columns"
            message += ", so the year alone confirms none of them"
            remedy = f"Confirm each one that is true: {'; '.join(each)}"
            note = Note("confirm-which", message, remedy=remedy, flags=("--confirm",))
            notes.append(replace(note, audience="analyst"))
    return marked, notes
