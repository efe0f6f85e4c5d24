"""Tables that stand side by side on one sheet, each with its own column of years or dates."""

import re
from collections.abc import Sequence
from itertools import pairwise

from salmoncast.io._files.rows import Heading, as_text, names_of
from salmoncast.io._grid.cells import is_unnamed, places_named, plain, unmarked
from salmoncast.io._grid.header import USABLE, Fit
from salmoncast.io._grid.numbers import is_blank, read_number
from salmoncast.io._grid.raw import APART, RawGrid
from salmoncast.io._left_out import newest_year

_KEYS = {
    "year": "year yr returnyear returnyr runyear catchyear année",
    "brood_year": "broodyear broodyr by brood",
    "date": "date",
}


def key_of(heading: str) -> str:
    """The key "year", "brood_year" or "date" if the heading is a spelling of one, or else ""."""
    names = {plain(re.sub(r"\.\d$", "", name)) for name in names_of(heading)}  # pandas: year.1
    return next((key for key, spellings in _KEYS.items() if names & {*spellings.split()}), "")


def without(header: list[str], places: Sequence[int]) -> list[str]:
    """The header with these columns set aside."""
    aside = set(places)
    return [Heading.of("", names_of(h)) if at in aside else h for at, h in enumerate(header)]


def _tables(grid: RawGrid) -> tuple[list[int], list[range]]:
    """The year or date column of each table that stands side by side, and each one's columns."""
    header, kinds = grid.header, list(map(key_of, grid.header))
    kind = next((kind for kind in kinds if kind and kinds.count(kind) > 1), None)
    keys, starts = [at for at, each in enumerate(kinds) if each == kind], [0]
    for before, key in pairwise(keys[:]):
        gaps = [at for at in range(before, key) if is_unnamed(header[at]) and grid.is_empty(at)]
        twins = set(map(plain, names_of(header[key]))) & set(map(plain, names_of(header[before])))
        if gaps or (
            twins and (key > before + 1 or _agree(grid, [before, key], range(len(header))))
        ):
            starts.append(gaps[-1] if gaps else max(key - keys[0], before + 1))
        else:
            keys.remove(key)
    return keys, [range(*ends) for ends in pairwise([*starts, len(header)])]


def _agree(grid: RawGrid, pair: Sequence[int], other: range) -> bool:
    """Whether two key columns say the same wherever both tables have a row of numbers."""
    return all(
        unmarked(as_text(cells[pair[0]])) == unmarked(as_text(cells[pair[1]]))
        for _, cells in grid.rows
        if re.search(r"\d", as_text(cells[pair[0]])) and any(cells[at] != "" for at in other)
    )


def choose_among_tables(grid: RawGrid, fit: Fit, named: Sequence[str]) -> None:
    """Keep the table that fits best, or that has the columns `named`, and set the rest aside."""
    keys, tables = _tables(grid)
    if len(tables) < 2:
        return
    header, every = grid.header, range(len(grid.header))
    chosen = [places[0] for name in named if len(places := places_named(name, header)) == 1]
    ratings = [
        (fit(without(header, [at for at in every if at not in t])), sum(at in t for at in chosen))
        for t in tables
    ]
    best = [at for at, rating in enumerate(ratings) if rating == max(ratings)]
    if len(best) > 1 and max(ratings)[0] >= USABLE and not chosen:
        cause = "tables side by side could each be the one"
        raise grid.ask_which_column(cause, key_of(header[keys[0]]), [keys[at] for at in best])
    main = tables[best[0]]
    main_places = {plain(names_of(header[at])[0]): at for at in main if header[at]}
    repeats = {at: keys[best[0]] for at in keys if at not in main}
    weeks = [at for at in every if at not in main and re.search("we*k$", plain(header[at]))]
    repeats |= {
        at: main_places[plain(header[at])] for at in weeks if plain(header[at]) in main_places
    }
    others = [at for at in every if at not in main]
    grid._apart = frozenset(
        at
        for table in tables
        if not all(
            _agree(grid, [main_place, at], table)
            for at, main_place in repeats.items()
            if at in table
        )
        for at in table
    )
    if fit(without(header, others)) < fit(header):  # the columns are spread over the tables
        if grid._apart and all(header[table.start] for table in tables):
            grid._apart = frozenset()  # with no gap, perhaps one table with two kinds of year
            return
        if apart := [at for at in keys if at in grid._apart]:
            raise grid.error(APART, column=apart[0])
        others = list(repeats)
    elif names := [header[at] for at in others if header[at] and at not in repeats]:
        message = "in a table alongside, so used only if named:"
        year = newest_year(cell for at in keys if at not in main for cell in grid.cells(at))
        grid.note("table-alongside", message, level="info", cases=names, year=year)
    grid.header = without(header, others)
    headed = [at for at in every if grid.header[at]]
    grid.rows = [row for row in grid.rows if any(row[1][at] != "" for at in headed)]


def set_aside_lists(grid: RawGrid, fit: Fit) -> None:
    """A few labelled numbers past a gap, such as goals, belong to no year."""
    header = grid.header
    gaps = [at for at in range(1, len(header) - 1) if not names_of(header[at]) and header[at + 1]]
    for gap in (at for at in gaps if grid.is_empty(at)):
        others = range(gap + 1, len(header))
        labels = [cell for cell in grid.cells(gap + 1) if not is_blank(cell)]
        worded = labels and not any(read_number(cell).is_number for cell in labels)
        lower = grid.rows[len(grid.rows) // 2 :]
        if not worded or any(cells[at] != "" for _, cells in lower for at in others):
            continue
        if fit(without(header, others)) >= fit(header):
            message = "in a list alongside, so used only if named:"
            names = [header[at] for at in others if header[at]]
            grid.note("list-alongside", message, level="info", cases=names)
            grid.header = without(header, others)
            return
