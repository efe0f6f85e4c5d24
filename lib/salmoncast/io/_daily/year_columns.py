"""Daily values with the dates down the side, and one or more columns for each year."""

import re
from collections import defaultdict

import numpy as np
import pandas as pd

from salmoncast.core._schema import PRESEASON_ALIASES
from salmoncast.core.errors import listed
from salmoncast.io._daily.counts import (
    CONDITIONS,
    COUNT,
    RUNNING_TOTAL,
    SPECIES,
    count_values,
    several_species,
    which_count,
)
from salmoncast.io._daily.dates import DateColumns
from salmoncast.io._grid.cells import as_text, names_of, plain, unmarked
from salmoncast.io._grid.dates import month_day
from salmoncast.io._grid.grid import Grid
from salmoncast.io._parts import add_rows, refuse_repeats

Years = dict[int, list[int]]  # the places of each year's columns
_LONGEST_HEADING = 40
_SEASON = re.compile(r"(?<![\d.,])((?:18|19|20)\d\d)(?: ?[-/–] ?(\d{4}|\d\d))?(?![\d/-]|\.\d)")
_NOT_A_COUNT = re.compile(
    r"(?i)(?<![a-z])(av[eg]|mean|median|min|max|vs|diff)|since|before|%|percent|goal|target"
    r"|forecast|expected|projected"
)


def year_of(heading: str) -> tuple[int, str] | None:
    """The year in a heading, and the rest of its words.

    >>> [year_of(heading) for heading in ("2023/24", "2024 to date", "2014-2023", "2023 average")]
    [(2023, ''), (2024, 'to date'), None, None]
    """
    text = unmarked(max(names_of(heading), key=len, default=""))
    if len(text) > _LONGEST_HEADING:  # a remark that mentions a year
        return None
    if len(seasons := set(_SEASON.findall(text))) != 1 or _NOT_A_COUNT.search(text):
        return None
    [(year, end)] = seasons
    if (end and (int(end) - int(year)) % 100 != 1) or CONDITIONS.search(text) or month_day(text):
        return None
    return int(year), " ".join(_SEASON.sub(" ", text).replace("_", " ").split())


def year_places(grid: Grid) -> Years:
    """The columns that each year heads."""
    years = defaultdict(list)
    for at, heading in enumerate(grid.header):
        if heading and (found := year_of(heading)):
            years[found[0]].append(at)
    return years


def counted_places(grid: Grid, years: Years, name: str | None) -> Years:
    """Each year's columns of counts. `name` chooses among them by the words beside the year."""
    words = {at: (year_of(grid.header[at]) or (0, ""))[1] for own in years.values() for at in own}

    def usual(places: list[int]) -> list[int]:
        filled = [at for at in places if not grid.is_empty(at)] or places[:1]
        daily = [at for at in filled if not RUNNING_TOTAL.search(words[at])]
        plainest = [at for at in daily if plain(words[at]) in ("count", *COUNT.aliases.split())]
        return plainest or daily or filled

    def named(places: list[int], part: str) -> list[int]:
        return [at for at in places if plain(words[at]) == plain(part)]

    if name:
        every = name.split("+") if not named(list(words), name) else [name]
        if missing := [part for part in every if not named(list(words), part)]:
            kinds = listed(dict.fromkeys(filter(None, words.values()))) or "the year alone"
            raise grid.error(f"has no column '{missing[0]}'; each year's are headed by {kinds}")
        chosen = {y: [at for part in every for at in named(own, part)] for y, own in years.items()}
    else:
        chosen = {year: usual(own) for year, own in years.items()}
    for year, own in chosen.items():
        if len({plain(words[at]) for at in own}) < len(own):
            raise grid.error(f"is a second column for {year}; keep one", column=own[-1])
    kinds_of_count = {words[at]: words[at] for own in chosen.values() for at in own}
    species = several_species(filter(SPECIES.search, kinds_of_count))
    if not name and (species or max(map(len, chosen.values())) > 1):
        raise which_count(grid, {kind: kind for kind in kinds_of_count if kind})
    return {year: own for year, own in chosen.items() if own}


def records_by_year(dating: DateColumns, years: Years) -> pd.DataFrame:
    """The records of these columns."""
    grid, counted = dating.grid, [at for own in years.values() for at in own]
    preseason = _take_preseason_row(grid, dating.places[0], years)
    days = dating.read_days()
    keys, place = pd.DataFrame({"date": days.in_years(2000)}), dating.places[-1]
    next_year, kept = days.past_new_year(), add_rows(grid, keys, place, counted, seasons=0)
    refuse_repeats(grid, keys.iloc[kept].reset_index(drop=True), place, dating.places + counted)
    spans_two_years = any(end for at in counted for _, end in _SEASON.findall(grid.header[at]))
    if spans_two_years and not next_year.any():
        next_year = days.in_years(2000) < np.datetime64("2000-07-01")
    leap_day = "day 366 of" if days.months is None else "29 February"
    remedy = "; head each column with the year in which its season starts"
    parts = []
    for year, own in sorted(years.items()):
        dates, counts = days.in_years(year + next_year)[kept], count_values(grid, own, year)
        impossible = np.isnat(dates) & (np.nan_to_num(counts) != 0)
        cause = f"is on {leap_day} {year + next_year[kept][impossible.argmax()]}"
        grid.refuse(impossible, own[0], cause + remedy if next_year.any() else cause)
        part = pd.DataFrame({"date": dates, "count": counts}).reset_index(names="row")
        parts.append(part.assign(column=own[0], preseason=preseason.get(year)))
    table = pd.concat(parts, ignore_index=True).dropna(subset="date")
    return table if preseason else table.drop(columns="preseason")


def _take_preseason_row(grid: Grid, label: int, years: Years) -> dict[int, float]:
    """Each year's forecast, from a row that is then taken out of the grid."""
    names, rows = ["preseason", *PRESEASON_ALIASES.split()], grid.rows
    labelled = next((row for row in rows if plain(as_text(row[1][label])) in names), None)
    if labelled is None:
        return {}
    grid.rows = [labelled]
    preseason = {year: grid.numbers(own[0])[0] for year, own in years.items()}
    grid.rows = [row for row in rows if row is not labelled]
    return preseason
