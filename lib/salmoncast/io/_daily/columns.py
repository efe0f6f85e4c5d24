"""Which columns of a daily table hold the counts, and what a blank among them means."""

import re
from collections.abc import Sequence

import numpy as np

from salmoncast.core._notes import Aside, issue
from salmoncast.core._schema import Column
from salmoncast.core.errors import listed
from salmoncast.io._daily.dates import TWO_YEARS, named_places
from salmoncast.io._grid.cells import choices, unmarked
from salmoncast.io._grid.grid import Grid, ReadOptions
from salmoncast.io._grid.headings import _holds_evidence, spare_columns
from salmoncast.io._grid.numbers import read_number

COUNT = Column("count", "real", "counts dailycount fishcount daily dailytotal dailypassage")
RUNNING = re.compile(r"(?i)\bcum(ul|\b|_)|running|to.?date|\bytd\b")
_YEAR_HEADING = re.compile(r"(?:[A-Za-z]+[ _.]?)?((?:18|19|20)\d\d)(?:[ _][A-Za-z]+)?")
_NOT_ONE_YEAR = re.compile(r"av[eg]|mean|median|min|max|since", re.IGNORECASE)
_SPECIES = re.compile(
    r"(?i)chinook|king|sockeye|\bred|coho|silver|pink|chum|steelhead|jack|shad|lamprey|trout|dolly"
)
_CONDITIONS = re.compile(r"(?i)temp|flow|discharge|depth|level|stage|gauge|effort|hours|turbid")


def year_of(heading: str) -> int | None:
    """The year of a heading such as 2023, Y2023 or 2023/24."""
    heading = unmarked(heading)
    if both := TWO_YEARS.fullmatch(heading):
        return int(both[1]) if (int(both[2]) - int(both[1])) % 100 == 1 else None
    found = _YEAR_HEADING.fullmatch(heading)
    return int(found[1]) if found and not _NOT_ONE_YEAR.search(heading) else None


def year_columns(grid: Grid) -> dict[int, int]:
    """The place of each year that heads a column."""
    years: dict[int, int] = {}
    for at, heading in enumerate(grid.header):
        if (year := year_of(heading)) and years.setdefault(year, at) != at:
            raise grid.error(f"is a second column for {year}; keep one", column=at)
    return years


def count_column(grid: Grid, reading: ReadOptions, used: Sequence[int]) -> int:
    """The column named as the count, or else the only one that could be."""
    if named := named_places(grid, [COUNT], reading):
        return named["count"]
    numeric = [at for at in spare_columns(grid, used) if _holds_evidence(grid, at)]
    fish = [at for at in numeric if not _CONDITIONS.search(grid.header[at])]
    found = [at for at in fish if not RUNNING.search(grid.header[at])] or fish
    if len(found) == 1:
        return found[0]
    if not found:
        cause = f"no column for count among {grid.headings()}"
        raise grid.error(f"{cause}; name it with --column count=HEADING")
    names = listed((grid.header[at] or f"#{at + 1}" for at in found), 30)
    remedy = choices("--column count=", found[:1], grid.header)
    raise grid.error(f"several columns could be the count ({names}); choose, as with {remedy}")


def count_values(grid: Grid, at: int) -> np.ndarray:
    """The counts. A sheet of several species that never writes 0 leaves a blank for no fish."""
    values = grid.numbers(at)
    species = [place for place, heading in enumerate(grid.header) if _SPECIES.search(heading)]
    if at not in species or len(species) < 2 or not np.isnan(values).any():
        return values
    cells = np.array([[read_number(cell).value() for cell in grid.cells(s)] for s in species])
    empty = np.array([cell == "" or cell == "-" for cell in grid.cells(at)])
    none = empty & ~np.isnan(cells).all(axis=0)
    if (cells == 0).any() or not none.any():
        return values
    said = f"the sheet never writes 0, so {none.sum():,} blanks are read as no fish"
    issue(Aside(f"{grid.file}: {said}; a day with no count of any species has no record"))
    return np.where(none, 0.0, values)
