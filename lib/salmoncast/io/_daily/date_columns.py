"""Daily values with the years down the side, and a column for each month, day or date.

A cell's date is put together from its row and its heading.
"""

import re
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
import pandas as pd

from salmoncast.io._daily.dates import SEASON, Days, day_number_of, read_seasons
from salmoncast.io._grid.cells import as_text, names_of
from salmoncast.io._grid.dates import month_day, month_number
from salmoncast.io._grid.grid import Grid
from salmoncast.io._grid.layout import fill_down
from salmoncast.io._grid.numbers import is_blank
from salmoncast.io._parts import add_rows, refuse_repeats

Headed = dict[int, tuple[int, int]]  # each column's month and day, with 0 for what its rows give
_FEWEST = {"month": 2, "day": 28, "date": 5}


def dated_headings(header: Sequence[str], named: Collection[str]) -> tuple[str, Headed]:
    """What heads the columns ("month", "day" or "date"), given which of ours the header names."""
    if "year" not in named or {"count", "day_of_year"} & set(named):
        return "", {}
    kind = "month" if {"day", "date"} & set(named) else "day" if "month" in named else "date"
    headed = {}
    for at, heading in enumerate(header):
        if parts := next(filter(None, (_parts(kind, name) for name in names_of(heading))), None):
            headed[at] = parts
    return (kind, headed) if len(headed) >= _FEWEST[kind] else ("", {})


def _parts(kind: str, heading: str) -> tuple[int, int] | None:
    if kind == "month":
        return (month, 0) if 0 < (month := month_number(heading)) <= 12 else None
    if kind == "day":
        match = re.fullmatch(r"(?i)(?:d|day|x)?[ _]?([0-3]?[0-9])", heading)
        return (0, int(match[1])) if match else None
    return month_day(heading) or month_day(heading, day_first=True)


def records_across(grid: Grid, named: dict[str, int], kind: str, headed: Headed) -> pd.DataFrame:
    """The records of these columns. `named` has the places of the year, and the month or day."""
    side = {"month": "day", "day": "month", "date": "year"}[kind]
    place = named[side] if side in named else named["date"]

    def number(cell: Any) -> int:
        if side == "month":
            return month_number(as_text(cell))
        return day_number_of(cell)

    def is_data(cells: list[Any]) -> bool:
        if side == "year":
            return bool(SEASON.fullmatch(as_text(cells[place])))
        year = cells[named["year"]]
        return number(cells[place]) > 0 and (is_blank(year) or as_text(year)[:2].isdigit())

    grid.keep_data_rows(is_data, list(dict.fromkeys([named["year"], place])))
    fill_down(grid, named["year"])
    keys = pd.DataFrame({"year": read_seasons(grid, named["year"])})
    grid.refuse(~keys["year"].between(1800, 2199), named["year"], "has no plausible year")
    if side != "year":
        keys[side] = [number(cell) for cell in grid.cells(place)]
        grid.refuse(~keys[side].between(1, 31 if side == "day" else 12), place, f"is not a {side}")
    keys = keys.iloc[add_rows(grid, keys, place, headed, keys["year"])].reset_index(drop=True)
    refuse_repeats(grid, keys, place, [*named.values(), *headed])
    if kind == "date":
        headed = _in_one_order(grid, headed)
    parts = []
    for at, (month, day) in headed.items():
        cells = {"month": month, "day": day, **keys, "count": grid.numbers(at), "column": at}
        parts.append(pd.DataFrame(cells).reset_index(names="row"))
    table = pd.concat(parts, ignore_index=True)
    days = Days(table["month"].to_numpy(), table["day"].to_numpy(), None)
    table["date"] = days.in_years(table["year"] + _past_new_year(table, kind))
    # Every month is given 31 days, and those that it lacks are left blank or zero.
    for at, part in table[table["date"].isna() & (table["count"].fillna(0) != 0)].groupby("column"):
        grid.refuse(np.isin(keys.index, part["row"]), at, "is on a day that its month lacks")
    return table.dropna(subset="date")[["row", "date", "count", "column"]]


def _in_one_order(grid: Grid, headed: Headed) -> Headed:
    """Headings such as 7/8 are all month first or all day first: whichever makes a run of days."""
    for day_first in (False, True):
        parts = {at: month_day(grid.header[at], day_first) or headed[at] for at in headed}
        months, days = np.array(list(parts.values())).T
        if np.mean(np.abs(np.diff(Days(months, days, None).in_years(2000)).astype(int)) < 3) > 0.8:
            return parts
    raise grid.error("the dates that head its columns do not follow each other day by day")


def _past_new_year(table: pd.DataFrame, kind: str) -> Any:
    """Where the months run on from December to January, the year names the season."""
    if kind == "day":
        months = table[table["column"] == table["column"].iat[0]].groupby("year")["month"]
        turned = (months.diff() == -11).groupby(table["year"]).cummax()
        return table["row"].map(turned)
    return (table["month"].diff() == -11).cummax()
