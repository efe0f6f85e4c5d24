"""Step 1: a file or a DataFrame becomes a checked table."""

from dataclasses import replace
from typing import Any, Unpack

import pandas as pd

from salmoncast._pipeline.types import Models, Reading, Table, as_list
from salmoncast._registry import REGISTRY
from salmoncast.core._notes import Note, gathered
from salmoncast.core.errors import InputError, listed
from salmoncast.core.method import HISTORICAL, Options
from salmoncast.io._files.sheets import Source
from salmoncast.io._grid import simulated
from salmoncast.io._grid.grid import ReadOptions
from salmoncast.io._yearly.table import read_table
from salmoncast.methods import get_method

LIST_FLAGS = {"indices": "--index", "counts": "--count", "ages": "--ages"}
_REMEMBERED = "salmoncast_scales"
_FOR_EVERY_METHOD = ("sheet", "columns", "where", "decimal")


def read(name: str, source: Source, models: Models = None, /, **reading: Unpack[Reading]) -> Table:
    """Read a source for the method of this name. The model `historical` alone needs less of it."""
    method, options = get_method(name), _options(name, source, reading)
    columns, where = reading.get("columns") or {}, reading.get("where") or {}
    choices = ReadOptions(reading.get("sheet"), columns, where, reading.get("decimal"))
    with gathered() as notes:
        loaded = read_table(name, source, options, choices, as_list(models) == [HISTORICAL])
        if isinstance(source, pd.DataFrame) and source.attrs.get(simulated.SIMULATED):
            loaded = replace(loaded, simulated=True)
        if loaded.simulated:
            Note.of(simulated.NOTE, "simulated").issue()
        try:
            rows = method.prepare(loaded.table, options)
        except InputError as error:  # a method knows no file
            fields: dict[str, Any] = vars(error) | {"file": error.file or loaded.file}
            raise InputError(**fields) from error
    outcome_name = columns.get(method.outcome, method.outcome_name or method.outcome)
    return Table(method, source, loaded, rows, options, outcome_name, notes)


def _options(method: str, source: Source, reading: Reading) -> Options:
    """The reading options that only some methods take. Another method's are refused."""
    if unknown := set(reading) - set(Reading.__annotations__):
        raise TypeError(f"unexpected keyword argument: {listed(sorted(unknown))}")
    given: dict[str, Any] = {k: v for k, v in reading.items() if v and k not in _FOR_EVERY_METHOD}
    for name in given:
        takers = [entry.name for entry in REGISTRY.values() if name in entry.options.split()]
        if method not in takers:
            flag = LIST_FLAGS.get(name, f"--{name.replace('_', '-')}")
            raise InputError(f"{flag} is for {' and '.join(takers)}, not {method}")
    given |= {name: tuple(as_list(given[name])) for name in LIST_FLAGS if name in given}
    remembered = source.attrs.get(_REMEMBERED, {}) if isinstance(source, pd.DataFrame) else {}
    taken = REGISTRY[method].options.split()
    return Options(**{name: remembered[name] for name in taken if name in remembered} | given)


def remembering_options(table: Table) -> pd.DataFrame:
    """The rows to hand to a user. They keep their options, so that `read` finds them again."""
    rows, options = table.loaded.table, table.options
    # Running totals are daily counts by now, and only predictors need choosing twice.
    predictors = table.method.schema(options).indices == "predictors"
    spent = ["cumulative"] if predictors else ["cumulative", "indices"]
    names = [name for name in REGISTRY[table.method.name].options.split() if name not in spent]
    if kept := {name: getattr(options, name) for name in names if getattr(options, name)}:
        rows.attrs[_REMEMBERED] = kept
    if table.loaded.simulated:
        rows.attrs[simulated.SIMULATED] = True
    return rows
