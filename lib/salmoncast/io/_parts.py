"""One figure that a table gives in parts, such as two banks, two sexes or the hours of a day."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from salmoncast.core._notes import row_cases
from salmoncast.core.errors import Choice, listed
from salmoncast.io._files.rows import as_text
from salmoncast.io._grid.cells import name_for
from salmoncast.io._grid.grid import Grid
from salmoncast.io._grid.headings import spare_columns
from salmoncast.io._grid.layout import fill_down
from salmoncast.io._grid.numbers import is_blank, read_number
from salmoncast.io._grid.values import refuse_missing_codes
from salmoncast.io._yearly.stocks import names_stocks, where_choices

PART = re.compile(
    r"(?i)bank|ladder|fishway|sex|gender|hour|time|shift|left|right|shore|males?\b"
    r"|(?<![a-z])(hr|side|north|south|east|west|day|night|[lr]b|[ap]m|gate|camera)(?![a-z])|^[mflr]$"
)
WHOLE = re.compile(r"(?i)\b(totals?|both|all|combined|sum)\b")
_NOT_ADDED = re.compile(
    r"(?i)%|percent|surviv|cpue|temp|sst|(?<![a-z])(rate|per|mean|covered)(?![a-z])"
)
_HOURS = 24


def add_rows(
    grid: Grid, keys: pd.DataFrame, place: int, values: Iterable[int], seasons: Any = None
) -> np.ndarray:
    """Make one row of those that differ only in the columns that `--sum` names.

    A value that is the same in every part, such as a year's run, is kept and not added.

    Args:
        grid: its rows are replaced.
        keys: what identifies each row, apart from those columns.
        place: the column to name in an error.
        values: the places of the columns of numbers.
        seasons: each row's season, in a daily table. See `total_of`.

    Returns:
        The places, among the former rows, of those that remain.
    """
    if not grid._summed:
        return np.arange(len(grid.rows))
    values = list(values)
    parts = pd.Series(map(" ".join, zip(*map(grid.texts, grid._summed), strict=True)))
    refuse_repeats(grid, keys.assign(part=parts), place, values)
    groups = keys.groupby(list(keys), sort=False, dropna=False).ngroup()
    printed = parts.map(lambda part: bool(WHOLE.search(part)))
    printed &= ~printed.groupby(groups).transform("all")
    if rows := [grid.rows[at][0] for at in np.flatnonzero(printed)]:
        grid.note("total-rows", "skipped as totals: row", level="info", cases=row_cases(rows))
    kept = groups[~printed].drop_duplicates().sort_values().index.to_numpy()
    cells = pd.DataFrame({"group": groups, "part": parts})
    added = [(grid.rows[at][0], list(grid.rows[at][1])) for at in kept]
    for at in values:
        filled = cells.assign(value=_numbers(grid, at, groups), row=cells.index)[~printed]
        wide = filled.pivot(index="group", columns="part")
        if (filled.groupby("group")["value"].nunique() <= 1).all():
            given = filled.sort_values("value", key=pd.isna).groupby("group")["row"].first()
            merged = [grid.rows[row][1][at] for row in given]
        elif _NOT_ADDED.search(grid.header[at]):
            raise grid.error("differs between the parts, and cannot be added up", column=at)
        else:
            own = None if seasons is None else np.broadcast_to(seasons, len(parts))[kept]
            total = total_of(grid, wide["value"], kept, own, wide["row"].isna())
            merged = ["" if np.isnan(value) else value for value in total]
        for (_, row), value in zip(added, merged, strict=True):
            row[at] = value
    for _, row in added:
        for at in set(grid._summed) - {place}:
            row[at] = "all"
    grid.rows, grid._merges = added, ()
    return kept


def add_columns(grid: Grid, places: Sequence[int], seasons: Any) -> np.ndarray:
    """The sum of some columns of daily counts. `seasons` is each row's, or one for them all."""
    parts = pd.DataFrame({at: _numbers(grid, at) for at in places})
    return total_of(grid, parts, parts.index.to_numpy(), np.broadcast_to(seasons, len(parts)))


def _numbers(grid: Grid, place: int, per: Any = None) -> np.ndarray:
    """A code for a missing value could not be seen once it was added to the other parts."""
    values = grid.numbers(place, per)
    refuse_missing_codes(grid, values, place)
    return values


def total_of(
    grid: Grid, parts: pd.DataFrame, places: np.ndarray, seasons: Any, no_row: Any = False
) -> np.ndarray:
    """Each row's sum over its parts. A blank part makes the sum unknown, as it is not a zero.

    A part with no row, or with no count in a whole season, adds nothing. A warning names both
    kinds of sum, by the rows at these `places` of the grid.
    """
    absent = parts.isna() & no_row
    if seasons is not None:
        absent |= parts.groupby(seasons).transform("count") == 0
    unknown, some = (parts.isna() & ~absent).any(axis=1), parts.notna().any(axis=1)
    for code, odd, message in (
        ("blank-part", unknown, "a part is blank, so the sum is taken as unknown: row"),
        ("absent-part", absent.any(axis=1) & ~unknown, "a part is missing from the sum: row"),
    ):
        if rows := [grid.rows[at][0] for at in places[odd & some][::-1]]:
            grid.note(code, message, cases=row_cases(rows))
    return parts.sum(axis=1, min_count=1).mask(unknown).to_numpy()


def refuse_repeats(grid: Grid, keys: pd.DataFrame, place: int, used: Sequence[int]) -> None:
    """Refuse a second row for one key. A spare column may show that the rows are parts or stocks.

    `keys` has a row for each of the grid's, and `place` is the column to name in the error.
    """
    if not (repeats := keys.duplicated()).any():
        return
    groups, second = keys.groupby(list(keys), dropna=False).ngroup(), int(repeats.argmax())
    first = grid.rows[int((groups == groups[second]).argmax())][0]
    if "date" in keys:
        cause = f"'{as_text(grid.rows[second][1][place])}' repeats a day given in row {first}"
    else:
        named = (f"{key} {value}" for key, value in keys.iloc[second].items() if value != "")
        cause = f"duplicate {', '.join(named)}, first given in row {first}"
    fields: dict[str, Any] = {"code": "duplicate-rows"}
    # The time of day may stand in the column of dates.
    timed = ":" in as_text(grid.rows[second][1][place])
    candidates = [*spare_columns(grid, [*used, place]), *([place] if timed else [])]
    if (at := _label_column(grid, groups, candidates, place)) is None:
        raise grid.error(f"{cause}; correct or remove one", second, place, **fields)
    name, labels = name_for(at, grid.header), list(dict.fromkeys(filter(None, grid.texts(at))))
    choices = [Choice("add them up", {"sum": [name]})]
    if at == place:
        cause += ", at another time"
    else:
        cause += f", with another {name} ({listed(labels, 4)})"
        if names_stocks(name, labels):
            choices = where_choices(grid, at, labels)
        elif not (PART.search(name) or all(map(PART.search, labels[:2]))):
            choices[:0] = where_choices(grid, at, labels[:3])
    raise grid.error(cause, second, place, choices=choices, **fields)


def _label_column(grid: Grid, groups: pd.Series, candidates: list[int], dates: int) -> int | None:
    """The column that best tells repeated rows apart, with a few names that each come often."""
    remaining = {}
    for at in candidates:
        fill_down(grid, at)
        labels = pd.Series([as_text(cell) for cell in grid.cells(at) if not is_blank(cell)])
        is_part = at == dates or bool(PART.search(grid.header[at]))
        numeric = labels[:20].map(lambda label: read_number(label).is_number).all()
        most = len(labels) if is_part else min(len(labels) / 3, _HOURS if numeric else np.inf)
        if len(labels) < len(groups) / 2 or labels.nunique() > most or at in grid._summed:
            continue
        rows = pd.DataFrame({"group": groups, "label": map(as_text, grid.cells(at))})
        if (count := rows.duplicated().sum()) < 0.9 * groups.duplicated().sum():
            remaining[at] = (numeric and not is_part, count)
    return min(remaining, key=remaining.__getitem__, default=None)
