"""Checks across a table's rows. The frame's index is each row's place in the grid."""

import pandas as pd

from salmoncast.core._notes import Case, row_cases
from salmoncast.core._schema import Column
from salmoncast.core.errors import Choice
from salmoncast.io._grid.grid import Grid
from salmoncast.io._grid.headings import warn_unused

# A weir's total dips when a few fish go back downstream.
_DIP_OF_YEAR, _DIP_OF_TOTAL, _FEW_FISH = 0.01, 0.05, 10


def shared_value(grid: Grid, table: pd.DataFrame, column: Column, place: int) -> pd.Series:
    """A value that is the same within a year or stock, on each of its rows."""
    values = table[column.name]
    if grid._merges and column.kind != "name":
        grid.numbers(place, table[column.one_per])  # only now is each row's season known
    shared = values.groupby(table[column.one_per]).transform("first")
    differs = values.notna() & (values != shared)
    if column.kind != "name":
        cause = f"differs from the value above it for the same {column.one_per}, which has only one"
        grid.refuse(differs, place, cause)
    elif differs.any():  # a label only groups stocks, and regions get renamed
        first_labels = dict(zip(table[column.one_per][differs], shared[differs], strict=True))
        cases = [Case(f"{stock} in {label}", stock) for stock, label in first_labels.items()]
        message = f"more than one {column.name} is given, so the first is used:"
        grid.note("several-labels", message, subject=column.name, cases=cases)
    return shared


def cumulative_only(
    grid: Grid, table: pd.DataFrame, indices: dict[str, int], chosen: list[int]
) -> pd.DataFrame:
    """Refuse an index that falls, and drop one that never grows, unless it was chosen."""
    values, years = table[list(indices)], table["year"]
    before = values.groupby(years).cummax().groupby(years).ffill().groupby(years).shift()
    dips = values < before * (1 - 1e-9)
    slight = before - values <= (_DIP_OF_TOTAL * before).clip(lower=_FEW_FISH)
    slight &= before - values < _DIP_OF_YEAR * values.groupby(years).transform("max")
    falls = (dips & ~slight).sort_index()
    for name in falls.columns[falls.any()][:1]:
        at = falls[name].idxmax()
        highest = before.loc[at, name]
        earlier = ((values[name] == highest) & (years == years[at])).idxmax()
        cause = f"is below an earlier week's {highest:,.10g} in row {grid.rows[earlier][0]}, "
        cause += "but an index must be cumulative; correct one of them"
        others = list(falls.columns[~falls.any()])
        choices = [Choice(f"do without '{name}'", {"indices": others})] if others else []
        grid.refuse(falls[name], indices[name], cause, choices=choices)
    if rows := [grid.rows[at][0] for at in dips.index[dips.any(axis=1)]]:
        message = "kept, though a running total dips a little: row"
        grid.note("total-dips", message, level="info", cases=row_cases(rows))
    # A column that never grows within a year is often another outcome, known only afterwards.
    never_grows = (values - before).notna().any() & ~(values > before).any()
    flat = [name for name in never_grows.index[never_grows] if indices[name] not in chosen]
    warn_unused(grid, [indices[name] for name in flat], " (it never grows within a year)")
    return table.drop(columns=flat)
