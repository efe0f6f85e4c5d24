"""Which of a user's columns is which of ours."""

import re
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import islice
from typing import Any

from salmoncast.core._schema import WEEK, YEAR, Column
from salmoncast.core.errors import Choice, InputError, listed
from salmoncast.core.method import HISTORICAL, RECOMMENDED
from salmoncast.io._files.limits import MOST_INDICES
from salmoncast.io._files.rows import names_of
from salmoncast.io._files.sheets import Source
from salmoncast.io._grid.cells import (
    is_error,
    is_set_aside,
    is_unnamed,
    name_for,
    places_named,
    plain,
    unmarked,
)
from salmoncast.io._grid.grid import Grid, ReadOptions, read_grid
from salmoncast.io._grid.header import USABLE
from salmoncast.io._grid.numbers import is_blank, read_number
from salmoncast.io._left_out import newest_year

_NOT_EVIDENCE = (
    f"year week {YEAR.aliases} {WEEK.aliases} stock note notes comment comments broodyear month "
    "day date doy dayofyear julian julianday juliandate weekending id row rowid rowno rownumber"
).split()


@lru_cache(maxsize=4096)
def _bare(heading: str) -> str:
    """A heading without its units or footnote mark."""
    return plain(unmarked(re.sub(r"\(.*\)|\[.*\]", "", heading[:200])))


def matching_places(column: Column, header: Sequence[str], reading: ReadOptions) -> list[int]:
    """The places that fit best: the user's choice, or our name, or it with units, or an alias."""
    if column.name in reading.columns:
        return places_named(reading.columns[column.name], header)
    taken = [places_named(heading, header) for heading in reading.columns.values()]
    free = {at: names_of(name) for at, name in enumerate(header) if name and [at] not in taken}
    ours = [plain(column.name)]
    for same, wanted in ((plain, ours), (_bare, ours), (_bare, column.aliases.split())):
        if places := [at for at, names in free.items() if any(same(n) in wanted for n in names)]:
            return places
    return []


def read_columns(
    source: Source, columns: Sequence[Column], reading: ReadOptions
) -> tuple[Grid, dict[str, int]]:
    """The grid whose header has these columns, and the place of each that is present."""
    grid = _grid_with(source, columns, reading)
    return grid, _places(grid, columns, reading)


def _grid_with(
    source: Source,
    columns: Sequence[Column],
    reading: ReadOptions,
    is_complete: Callable[[list[str]], bool] = lambda header: True,
) -> Grid:
    """The grid whose header names most of the columns that are not optional.

    A header that fails `is_complete` is used only if no other passes.
    """
    ours = [column.name for column in columns]
    for name in reading.columns:
        if name not in ours:
            cause = f"--column {name}=...: the name before = is one of {listed(ours, 20)}"
            raise InputError(cause, flags=("--column",))
    required = [column for column in columns if not column.optional]

    def share_present(header: list[str]) -> float:
        share = sum(bool(matching_places(c, header, reading)) for c in required) / len(required)
        return share if is_complete(header) else share * USABLE

    return read_grid(source, reading, share_present)


def named_places(
    grid: Grid, columns: Sequence[Column], reading: ReadOptions, taken: Sequence[int] = ()
) -> dict[str, int]:
    """The place of each of these columns that the header names. An ambiguous one is refused."""
    places, header = {}, ["" if at in taken else name for at, name in enumerate(grid.header)]
    for column in columns:
        if len(matches := matching_places(column, header, reading)) > 1:
            raise ambiguous_column(grid, column.name, matches)
        if column.name in reading.columns:
            places[column.name] = grid.find(reading.columns[column.name])
        elif matches:
            places[column.name] = matches[0]
    return places


def ambiguous_column(grid: Grid, name: str, places: Sequence[int]) -> InputError:
    """The error for several columns that could each be the one that we call `name`."""
    rivals = " and ".join(f"'{names_of(grid.header[at])[0]}'" for at in places[:4])
    cause = f"columns {rivals} could each be {name}, which is ambiguous"
    return grid.ask_which_column(cause, name, places)


def _places(grid: Grid, columns: Sequence[Column], reading: ReadOptions) -> dict[str, int]:
    """The place of each column that is present. One that is missing is refused."""
    places = named_places(grid, columns, reading)
    if missing := [c.name for c in columns if not c.optional and c.name not in places]:
        cause = f"no column for {' or '.join(missing)} among {grid.headings()}; name it with "
        cause += " ".join(f"--column {name}=HEADING" for name in missing)
        names = " ".join(missing)
        raise grid.error(cause, code="missing-column", subject=names, flags=("--column",))
    if len(set(places.values())) < len(places):
        twice = max(places.values(), key=list(places.values()).count)
        raise grid.error("one column cannot serve as two of ours", column=twice)
    return places


def spare_columns(grid: Grid, used: Sequence[int]) -> list[int]:
    """The other columns that hold anything."""
    return [
        at
        for at in sorted(set(range(len(grid.header))) - {*used, *grid._summed})
        if not is_set_aside(grid.header[at]) and not all(is_blank(c[at]) for _, c in grid.rows)
    ]


def warn_unused(grid: Grid, places: Sequence[int], why: str = "", **fields: Any) -> None:
    """Say which columns play no part, and `why`. `fields` are the note's."""
    if names := [
        grid.header[at][:40] or f"#{at + 1} (no heading)"
        for at in places
        if at not in grid._chosen_by
    ]:
        fields.setdefault("year", newest_year(names))
        grid.note("unused-columns", f"not used{why}:", level="info", cases=names, **fields)


def index_columns(grid: Grid, used: Sequence[int], chosen: Sequence[str]) -> list[int]:
    """The index columns: those chosen, or else every other headed column of numbers."""
    if chosen:
        places = sorted({_chosen_column(grid, name, chosen) for name in chosen})
    else:
        spare = spare_columns(grid, used)
        places = [at for at in spare if grid.header[at] and _holds_evidence(grid, at)]
        _refuse_too_many(grid, places)
        unused = sorted(set(spare) - set(places))
        warn_unused(grid, unused, " (text, a date or row number, or no heading)")
    _refuse_bad_names(grid, places, used, (HISTORICAL, RECOMMENDED, "stock"))
    return places


def _refuse_too_many(grid: Grid, places: Sequence[int]) -> None:
    if (count := len(places)) > MOST_INDICES:
        cause = f"has {count:,} columns that could be indices, over the limit of {MOST_INDICES}"
        raise grid.error(f"{cause}; choose some with --index HEADING", flags=("--index",))


def _chosen_column(grid: Grid, name: str, chosen: Sequence[str]) -> int:
    if len(matches := places_named(name, grid.header)) > 1:
        others = [each for each in chosen if each != name]
        choices = [_index_choice(grid, at, others) for at in matches]
        raise grid.error(f"several columns are headed '{name}'", choices=choices)
    return grid.find(name)


def _index_choice(grid: Grid, place: int, others: Sequence[str]) -> Choice:
    return Choice(f"use column {place + 1}", {"indices": [*others, name_for(place, grid.header)]})


def _refuse_bad_names(
    grid: Grid, places: Sequence[int], used: Sequence[int], reserved: Sequence[str]
) -> None:
    """An index goes by its heading, in the table and in the names of models."""
    first: dict[str, int] = {}
    for at in places:
        if at in used or grid.header[at] in reserved:
            cause = "cannot be an index; rename it or choose with --index"
            raise grid.error(cause, column=at, flags=("--index",))
        if (twin := first.setdefault(grid.header[at], at)) != at:
            others = [name_for(each, grid.header) for each in places if each not in (twin, at)]
            choices = [_index_choice(grid, each, others) for each in (twin, at)]
            raise grid.error(
                "two columns have this heading; rename one", column=at, choices=choices
            )


def _holds_evidence(grid: Grid, column: int) -> bool:
    """Whether a column could be an index: mostly numbers, and not a date or a row number."""
    heading = grid.header[column]
    if plain(heading) in _NOT_EVIDENCE or is_unnamed(heading):
        return False
    filled = [cell for cell in grid.cells(column) if not is_blank(cell)]
    if column == 0 and (heading == "X" or _counts_rows(filled)):
        return False
    numbers = (is_error(c) or read_number(c).is_number or _is_marked_number(c) for c in filled)
    enough = (len(filled) + 1) // 2
    return len(list(islice(filter(None, numbers), enough))) == enough


def _is_marked_number(cell: object) -> bool:
    return read_number(unmarked(cell)).is_number


def _counts_rows(cells: Sequence[object]) -> bool:
    """Whether the cells are 0, 1, 2 ... or 1, 2, 3 ..., as pandas and R number their rows."""
    values = [read_number(cell).value() for cell in cells]
    return len(values) > 5 and values in ([*range(len(values))], [*range(1, len(values) + 1)])
