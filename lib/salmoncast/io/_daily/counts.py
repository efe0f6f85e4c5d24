"""Which of a daily table's columns hold the count, and its values."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from salmoncast.core._schema import Column
from salmoncast.core.errors import Choice, InputError, listed
from salmoncast.io._grid.cells import name_for, places_named
from salmoncast.io._grid.grid import Grid, ReadOptions
from salmoncast.io._grid.headings import _holds_evidence, matching_places, spare_columns
from salmoncast.io._grid.numbers import read_number
from salmoncast.io._parts import PART, WHOLE, add_columns

COUNT = Column("count", "real", "counts dailycount fishcount daily dailytotal dailypassage")
RUNNING_TOTAL = re.compile(r"(?i)\b(ac)?cum(ul|\b|_)|_cum|running|to.?date|\bytd\b")
SPECIES = re.compile(
    r"(?i)chinook|king|sockeye|\bred|coho|silver|pink|chum|steelhead|jack|shad|lamprey|trout|dolly"
)
CONDITIONS = re.compile(r"(?i)temp|flow|discharge|depth|level|stage|gauge|effort|hours|turbid")
_HOUR = re.compile(r"(?i)(h|hr|hour)?\W*[012]?\d(:?00)?(:00)? ?([ap]m)?")


def count_places(grid: Grid, reading: ReadOptions, used: Sequence[int]) -> list[int]:
    """The column named as the count, or the only one that could be. "A+B" names two to add."""
    if name := reading.columns.get("count"):
        whole = "+" not in name or places_named(name, grid.header)
        if len(places := places_named(name, grid.header)) < 2:
            return list(dict.fromkeys(map(grid.find, [name] if whole else name.split("+"))))
    elif not (places := matching_places(COUNT, grid.header, reading)):
        numeric = [at for at in spare_columns(grid, used) if _holds_evidence(grid, at)]
        fish = [at for at in numeric if not CONDITIONS.search(grid.header[at])]
        places = [at for at in fish if not RUNNING_TOTAL.search(grid.header[at])] or fish
    if not places:
        cause = f"no column for count among {grid.headings()}; name it with --column count=HEADING"
        raise grid.error(cause, code="missing-column", subject="count", flags=("--column",))
    if len(places) > 1:
        raise which_count(grid, {name_for(at, grid.header): grid.header[at] for at in places})
    return places


def which_count(grid: Grid, headings: dict[str, str]) -> InputError:
    """The question to ask of several columns, given each one's heading by what a user would type.

    One bank's fish are not a count of the run, so parts are offered only together.
    """
    each = {name: Choice(f"read '{name}'", {"columns": {"count": name}}) for name in headings}
    totals = [name for name, heading in headings.items() if WHOLE.search(heading)]
    parts = [name for name in headings if name not in totals]
    choices = list(each.values())
    if len(parts) > 1 and not several_species(headings[name] for name in parts):
        added = Choice("add them up", {"columns": {"count": "+".join(parts)}})
        whole = [each[name] for name in totals] or [added]
        known = all(PART.search(headings[n]) or _HOUR.fullmatch(headings[n]) for n in parts)
        choices = whole if known else [*(each[name] for name in parts[:3]), *whole]
    cause = f"several columns could be the count ({listed(headings.values(), 30)})"
    return grid.error(cause, code="choose-columns", subject="count", choices=choices)


def several_species(headings: Iterable[str]) -> bool:
    """Whether headings differ in the species that they name."""
    return len({tuple(SPECIES.findall(heading.casefold())) for heading in headings}) > 1


def count_values(grid: Grid, places: Sequence[int], seasons: Any) -> np.ndarray:
    """The counts. A sheet of several species that never writes 0 leaves a blank for no fish."""
    if len(places) > 1:
        return add_columns(grid, places, seasons)
    values = grid.numbers(column := places[0])
    species = [at for at, heading in enumerate(grid.header) if SPECIES.search(heading)]
    if np.isscalar(seasons) or column not in species or len(species) < 2:
        return values
    if not np.isnan(values).any():
        return values
    cells = np.array([[read_number(cell).value() for cell in grid.cells(at)] for at in species])
    blank = np.array([cell in ("", "-") for cell in grid.cells(column)])
    no_fish = blank & ~np.isnan(cells).all(axis=0)
    if (cells == 0).any() or not no_fish.any():
        return values
    message = f"the sheet never writes 0, so {no_fish.sum():,} blanks are read as no fish; "
    message += "a day with no count of any species has no record"
    grid.note("blanks-as-zeros", message, level="info")
    return np.where(no_fish, 0.0, values)
