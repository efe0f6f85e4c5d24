"""Values in a user's table that are probably slips: wrong units, codes, copies and hidden rows."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from salmoncast._pipeline.borne_out import witness
from salmoncast._pipeline.this_season import season_suspects
from salmoncast._pipeline.types import KEYS, Suspect, Table, stocks_of
from salmoncast.core._flags import typed
from salmoncast.core._notes import Level, Note
from salmoncast.core._outliers import (
    OTHER_UNITS,
    beyond_chance,
    missing_codes,
    other_units,
    spikes,
    stray_fractions,
    unit_slips,
)
from salmoncast.core.errors import listed

# A week or an age that holds less of the usual peak than this is mostly noise, and sways nothing.
_MATERIAL = 0.1
_NOT_AMOUNTS = ("age", "days_covered")
_MOST_NAMED = 5


class _Column(NamedTuple):
    """One stock's filled cells in one column. A step is a week, a date or an age."""

    values: np.ndarray
    years: np.ndarray
    steps: np.ndarray
    step_name: str


_Oddity = tuple[np.ndarray, str]  # the places of some values, and what is odd about them


def find_suspects(table: Table, known: pd.DataFrame, season: int | None) -> list[Suspect]:
    """`known` is the part of the loaded table to judge; `season`, if any, is still under way."""
    names = tuple(
        name for name in known.select_dtypes("number") if name not in (*KEYS, *_NOT_AMOUNTS)
    )
    numbers = known[list(names)].to_numpy(float)
    years = known.get("brood_year", known["year"]).to_numpy(int)
    step_name = next((name for name in ("week", "date", "age") if name in known), "year")
    steps, file_rows = known[step_name].to_numpy(), table.loaded.rows[known.index]
    hidden = np.isin(file_rows, list(table.loaded.hidden)) & ~np.isnan(numbers).all(axis=1)
    # Confirming the season's year would also pass tomorrow's slip, so its address is offered.
    suspects = [replace(s, by_year=s.year != season) for s in season_suspects(table, known, season)]
    for stock, own in known.groupby(stocks_of(known), sort=False).indices.items():
        rows, unseen = known.iloc[own], own[hidden[own]]
        suspects += _preseason_units(table, stock, rows, season)
        explained = [s for s in suspects if s.stock == stock and not s.slight]
        odd = [(unseen[at], names, "is in a hidden row") for at in _groups(years[unseen]).values()]
        odd += [(own[at], names, why) for at, why in _copies(numbers[own], years[own])]
        in_doubt = len(odd)  # whatever their size, so nothing can bear them out
        for name, values in zip(names, numbers.T, strict=True):
            filled = own[~np.isnan(values[own])]
            for suspect in explained:
                if name in suspect.columns:
                    filled = filled[~known.index[filled].isin(suspect.cells)]
            column = _Column(values[filled], years[filled], steps[filled], step_name)
            odd += [(filled[at], (name,), why) for at, why in _oddities(column, season)]
        for number, (at, columns, why) in enumerate(odd):
            suspect = Suspect.of(table, stock, years[at[0]], known.index[at], columns, why)
            if number >= in_doubt:
                suspect = replace(suspect, witness=witness(table, rows, names, suspect, season))
            suspects.append(suspect)
    return suspects


def _preseason_units(
    table: Table, stock: str, rows: pd.DataFrame, season: int | None
) -> Iterator[Suspect]:
    """Forecasts on another scale than the outcome, which their own column cannot show.

    `abundance`, which alone requires them, learns their scale from their past errors.
    """
    columns = table.method.schema(table.options).values
    if "preseason" not in rows or not any(c.name == "preseason" and c.optional for c in columns):
        return
    past = table.rows[(stocks_of(table.rows) == stock) & (table.rows["year"] < (season or np.inf))]
    outcomes = past.groupby("year")[table.method.outcome].first()
    if (outcomes := outcomes[outcomes > 0]).empty:
        return
    issued = rows.groupby("year")["preseason"].first()
    came_true = (issued / outcomes).reindex(issued.index).between(1 / OTHER_UNITS, OTHER_UNITS)
    if len(odd := issued[other_units(issued.to_numpy(), outcomes.to_numpy()) & ~came_true]):
        also = f"(like {listed(odd.index[:-1], 3)}) " if len(odd) > 1 else ""
        why = f"{also}has a preseason forecast of {_against(odd.iloc[-1], outcomes.median())}"
        cells = rows.index[rows["year"].isin(odd.index) & rows["preseason"].notna()]
        yield Suspect.of(table, stock, odd.index[-1], cells, ("preseason",), why)


def _named(table: Table, suspect: Suspect) -> str:
    stock = f"{suspect.stock} " if stocks_of(table.loaded.table).nunique() > 1 else ""
    kind = "brood year " if "brood_year" in table.loaded.table else ""
    return f"{stock}{kind}{suspect.year}"


def borne_out_note(table: Table, suspect: Suspect) -> Note:
    """That an extreme value is used as it stands, and why."""
    message = f"{_named(table, suspect)} is far from the other years, but {suspect.witness} "
    message += "bears it out, so it is taken as true"
    note = Note("borne-out", message, level="info", stock=suspect.stock or None)
    return replace(note, file=table.loaded.file, row=suspect.place.row, column=suspect.heading)


def suspect_note(
    table: Table, suspects: Sequence[Suspect], level: Level = "warning", ending: str = ""
) -> Note:
    """Where each suspect is, what is odd about it, and what settles the doubt."""

    def words(suspect: Suspect) -> str:
        return f"{_named(table, suspect)} {suspect.why}"

    first, *others = suspects[:_MOST_NAMED]
    message = ". Also ".join([words(first), *(s.place.before(words(s)) for s in others)])
    if rest := dict.fromkeys(f"{s.year} (row {s.rows[0]})" for s in suspects[_MOST_NAMED:]):
        message += f". Also likewise {listed(rest, 40)}"
    years = ",".join(map(str, sorted({s.year for s in suspects if s.by_year})))
    names = ([years] if years else []) + [typed(s.address) for s in suspects if not s.by_year]
    confirm = " ".join(f"--confirm {name}" for name in names)
    if len(names) == 1:
        remedy = f"Correct what is wrong, or give {confirm} if it is true"
    else:
        remedy = f"Correct what is wrong, or confirm each one that is true: {confirm}"
    return Note(
        "suspect-values",
        message + ending,
        level=level,
        file=table.loaded.file,
        row=first.place.row,
        column=first.heading,
        subject=how_reread(suspects),
        remedy=". ".join([*(s.remedy for s in suspects if s.remedy), remedy]),
        flags=(*(flag for s in suspects for flag in s.flags), "--confirm"),
    )


def how_reread(suspects: Sequence[Suspect]) -> str:
    """What the second forecast does with them."""
    return " or ".join(dict.fromkeys(suspect.how for suspect in suspects))


def _groups(keys: np.ndarray) -> dict[Any, np.ndarray]:
    order = np.argsort(keys, kind="stable")
    distinct, starts = np.unique(keys[order], return_index=True)
    return dict(zip(distinct, np.split(order, starts[1:]), strict=False))  # no keys, no groups


def _oddities(column: _Column, season: int | None) -> Iterator[_Oddity]:
    values, by_year = column.values, _groups(column.years)
    years, places = np.array(list(by_year)), list(by_year.values())
    firsts = np.array([values[at[0]] for at in places])
    if (values == firsts[np.searchsorted(years, column.years)]).all():  # one value a year
        yield from ((places[at], why) for at, why in _odd(years, firsts).items())
        return
    # A season's last weeks may be missing, so its total would mislead.
    size, what = (np.max, "peak") if column.step_name == "week" else (np.sum, "total")
    sizes = np.where(years == season, np.nan, [size(values[at]) for at in places])
    cells = dict(
        _odd_days(column, sizes) if column.step_name == "date" else _odd_cells(column, season)
    )
    usual = unit_slips(years, sizes)
    for year in np.flatnonzero(~np.isnan(usual)):
        at = places[year]
        # One huge cell can make the whole year look odd; then that cell alone is to blame.
        if at[values[at].argmax()] not in cells or values[at].max() < 0.9 * values[at].sum():
            cells = {cell: why for cell, why in cells.items() if cell not in at}
            yield at, f"has a {what} of {_against(sizes[year], usual[year])}"
    yield from ((np.array([cell]), why) for cell, why in cells.items())


def _against(value: float, usual: float) -> str:
    return f"{value:,.8g}, where about {float(f'{usual:.2g}'):,.10g} is usual; check its units"


def _odd(years: np.ndarray, values: np.ndarray, parts: bool = False) -> dict[int, str]:
    """The suspect places in a series by year: of whole years, or of one of their `parts`."""
    coded = missing_codes(values, parts)
    usual = unit_slips(years, np.where(coded, np.nan, values), parts)
    slips = np.flatnonzero(~np.isnan(usual)).tolist()
    reasons = {at: f"is {_against(values[at], usual[at])}" for at in slips}
    code = "is {:,.8g}, which looks like a code for missing"
    return reasons | {at: code.format(values[at]) for at in np.flatnonzero(coded).tolist()}


def _odd_cells(column: _Column, season: int | None) -> Iterator[tuple[int, str]]:
    """Each week or age against the same one in other years."""
    by_step = _groups(column.steps)
    usual = {step: np.median(column.values[at]) for step, at in by_step.items()}
    material = _MATERIAL * max(usual.values())
    for cell in np.flatnonzero(stray_fractions(column.values)).tolist():
        step, value = column.steps[cell], column.values[cell]
        if 30 * value < usual[step]:
            yield cell, f"{column.step_name} {step} is {_against(value, usual[step])}"
    for step, at in by_step.items():
        values, years = column.values[at], column.years[at]
        if max(values.max(), usual[step]) < material:
            continue
        for odd, why in _odd(years, values, parts=True).items():
            # Few fish so far this season is the very news that a manager needs.
            news = years[odd] == season and values[odd] < usual[step]
            if max(values[odd], usual[step]) >= material and not news:
                yield at[odd], f"{column.step_name} {step} {why}"


def _odd_days(column: _Column, totals: np.ndarray) -> Iterator[tuple[int, str]]:
    usual = pd.Series(totals).median()
    around = spikes(column.values, usual)
    # When a weir is pulled, the fish waiting behind it are added to its last day.
    around[(np.diff(column.years, append=0) != 0) & (column.values < usual)] = np.nan
    for at in np.flatnonzero(~np.isnan(around)).tolist():
        day = f"is {column.values[at]:,.10g} on {pd.Timestamp(column.steps[at]):%d %B}"
        yield at, f"{day}, and the days around it reach {around[at]:,.10g}"


def _copies(numbers: np.ndarray, years: np.ndarray) -> Iterator[_Oddity]:
    """A year pasted twice: its values equal another's, in more digits than chance would allow."""
    first: dict[bytes, int] = {}
    for year, at in _groups(years).items():
        block = numbers[at]
        if (original := first.setdefault(block.tobytes(), year)) != year and beyond_chance(block):
            yield at, f"repeats {original} value for value"
