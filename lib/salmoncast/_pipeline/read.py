"""Step 1: a file or a DataFrame becomes a checked table."""

from collections.abc import Mapping
from dataclasses import fields, replace
from functools import partial
from typing import Any, Unpack

import pandas as pd

from salmoncast._pipeline.types import Models, Reading, Table, as_list
from salmoncast._registry import REGISTRY
from salmoncast.core._flags import flag_of
from salmoncast.core._notes import Note, gathered
from salmoncast.core.errors import InputError, listed
from salmoncast.core.method import HISTORICAL, Options
from salmoncast.io._files.sheets import Source
from salmoncast.io._grid import simulated
from salmoncast.io._grid.grid import ReadOptions
from salmoncast.io._left_out import left_out_words, with_newest_raised
from salmoncast.io._remedies import read_or_offer
from salmoncast.io._yearly.table import read_table
from salmoncast.methods import get_method

# These change the table itself, which then has no more need of them.
SPENT = ("cumulative", "unit")
_LISTS = ("indices", "counts", "ages", "sum")
_REMEMBERED = "salmoncast_scales"
_FOR_EVERY_METHOD = [field.name for field in fields(ReadOptions)]


def read(name: str, source: Source, models: Models = None, /, **reading: Unpack[Reading]) -> Table:
    """Read a source for the method of this name. The model `historical` alone needs less of it."""
    given: dict[str, Any] = {**reading}
    given |= {key: tuple(as_list(given[key])) for key in _LISTS if key in given}
    attempt = partial(_read, name, source, as_list(models) == [HISTORICAL])
    return read_or_offer(attempt, given, _left_out)


def _read(name: str, source: Source, outcome_only: bool, reading: Mapping[str, Any]) -> Table:
    method, options = get_method(name), _options(name, source, reading)
    choices = ReadOptions._of(reading)
    with gathered() as notes:
        loaded = read_table(name, source, options, choices, outcome_only)
        if isinstance(source, pd.DataFrame) and source.attrs.get(simulated.SIMULATED):
            loaded = replace(loaded, simulated=True)
        if loaded.simulated:
            Note.of(simulated.NOTE, "simulated").issue()
        try:
            rows = method.prepare(loaded.table, options)
        except InputError as error:  # a method knows no file, and no heading of the user's
            column = loaded.headings.get(error.column, error.column)
            raise error._changed(file=error.file or loaded.file, column=column) from error
    outcome_name = choices.columns.get(method.outcome, method.outcome_name or method.outcome)
    years = loaded.table.get("brood_year", loaded.table.get("year", rows["year"]))
    notes = with_newest_raised(notes, years.max())
    return Table(method, source, loaded, rows, options, outcome_name, notes)


def _left_out(table: Table) -> str:
    """What a reading on trial leaves out. Choosing one season of many is no remedy."""
    years, alongside = table.rows["year"], "table-alongside" in (n.code for n in table.notes)
    one_of_several = alongside or table.loaded.unchosen_rows or table.loaded.file != table.file
    if one_of_several and years.nunique() < 2:
        raise table.error(f"that leaves {years.max()} alone; put all the years in one table")
    return left_out_words(table.notes, table.loaded.unchosen_rows, most=3)


def _options(method: str, source: Source, reading: Mapping[str, Any]) -> Options:
    """The reading options that only some methods take. Another method's are refused."""
    if unknown := set(reading) - set(Reading.__annotations__):
        raise TypeError(f"unexpected keyword argument: {listed(sorted(unknown))}")
    given: dict[str, Any] = {k: v for k, v in reading.items() if v and k not in _FOR_EVERY_METHOD}
    for name in given:
        takers = [entry.name for entry in REGISTRY.values() if name in entry.options.split()]
        if method not in takers:
            raise InputError(f"{flag_of(name)} is for {' and '.join(takers)}, not {method}")
    given |= {name: tuple(given[name]) for name in _LISTS if name in given}
    remembered = source.attrs.get(_REMEMBERED, {}) if isinstance(source, pd.DataFrame) else {}
    taken = REGISTRY[method].options.split()
    return Options(**{name: remembered[name] for name in taken if name in remembered} | given)


def remembering_options(table: Table) -> pd.DataFrame:
    """The rows to hand to a user. They keep their options, so that `read` finds them again."""
    rows, options = table.loaded.table, table.options
    # Only predictors need choosing twice.
    predictors = table.method.schema(options).indices == "predictors"
    spent = SPENT if predictors else (*SPENT, "indices")
    names = [name for name in REGISTRY[table.method.name].options.split() if name not in spent]
    if kept := {name: getattr(options, name) for name in names if getattr(options, name)}:
        rows.attrs[_REMEMBERED] = kept
    if table.loaded.simulated:
        rows.attrs[simulated.SIMULATED] = True
    return rows


def tidy(table: Table) -> pd.DataFrame:
    """The rows to save as a file, which reads back the same."""
    derived = ["year"] if "brood_year" in table.loaded.table else []
    return table.labelled(table.loaded.table.drop(columns=derived))
