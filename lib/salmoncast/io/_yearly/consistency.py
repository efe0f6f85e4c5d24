"""Checks across a table's rows. The frame's index is each row's place in the grid."""

import pandas as pd

from salmoncast.core._notes import Aside, issue
from salmoncast.core._schema import Column
from salmoncast.core.errors import listed
from salmoncast.io._grid.cells import typed
from salmoncast.io._grid.grid import Grid, as_text
from salmoncast.io._grid.headings import spare_columns, warn_unused
from salmoncast.io._grid.numbers import read_number

# A weir's total dips when a few fish go back downstream.
_DIP_OF_YEAR, _DIP_OF_TOTAL, _FEW_FISH = 0.01, 0.05, 10


def refuse_duplicates(
    grid: Grid, table: pd.DataFrame, keys: list[str], places: dict[str, int]
) -> None:
    """Refuse a second row for one key. --where is suggested only where it would help."""
    repeats = table.duplicated(keys)
    if not repeats.any():
        return
    at = int(repeats.argmax())
    first = int((table[keys] == table.loc[at, keys]).all(axis=1).argmax())
    which = ", ".join(f"{key} {table.loc[at, key]}" for key in keys if key in places)
    remedy = "correct or remove one"
    for column in spare_columns(grid, [places[key] for key in keys if key in places]):
        labels = pd.Series(map(as_text, grid.cells(column)))
        label, alike = labels[first], labels == labels[first]
        if not (label and grid.header[column]) or alike[at] or alike.sum() < 3:
            continue
        is_label = labels.nunique() <= len(labels) / 3 or not read_number(label).is_number
        if is_label and not table[alike].duplicated(keys).any():
            remedy += f", or select rows, as with --where {typed(f'{grid.header[column]}={label}')}"
            break
    cause = f"duplicate {which}, first given in row {grid.rows[first][0]}; {remedy}"
    raise grid.error(cause, at, places[keys[-1]])


def shared_value(grid: Grid, table: pd.DataFrame, column: Column, at: int) -> pd.Series:
    """A value that is the same within a year or stock, on each of its rows."""
    values = table[column.name]
    if grid._merges and column.kind != "name":
        grid.numbers(at, table[column.one_per])  # only now is each row's season known
    shared = values.groupby(table[column.one_per]).transform("first")
    differs = values.notna() & (values != shared)
    if column.kind != "name":
        cause = f"differs from the value above it for the same {column.one_per}, which has only one"
        grid.refuse(differs, at, cause)
    elif differs.any():  # a label only groups stocks, and regions get renamed
        chosen = listed(dict.fromkeys((table[column.one_per] + " in " + shared)[differs]))
        issue(f"{grid.file}: more than one {column.name} is given, so the first is used: {chosen}")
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
        if sound := list(falls.columns[~falls.any()]):
            cause += f", or choose the index columns, as with --index {typed(sound[0])}"
        grid.refuse(falls[name], indices[name], cause)
    if rows := [grid.rows[at][0] for at in dips.index[dips.any(axis=1)]]:
        issue(Aside(f"{grid.file}: kept, though a running total dips a little: row {listed(rows)}"))
    # A column that never grows within a year is often another outcome, known only afterwards.
    still = (values - before).notna().any() & ~(values > before).any()
    flat = [name for name in still.index[still] if indices[name] not in chosen]
    warn_unused(grid, [indices[name] for name in flat], " (it never grows within a year)")
    return table.drop(columns=flat)
