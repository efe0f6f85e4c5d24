"""A user's file or DataFrame as the checked table that a method takes."""

from dataclasses import replace
from importlib import import_module
from typing import Any

import numpy as np
import pandas as pd

from salmoncast._registry import REGISTRY
from salmoncast.core.errors import InputError
from salmoncast.core.method import DEFAULT_OPTIONS, Options
from salmoncast.io._files.sheets import Source
from salmoncast.io._grid import headings
from salmoncast.io._grid.cells import places_named
from salmoncast.io._grid.grid import AS_FOUND, Grid, ReadOptions
from salmoncast.io._grid.layout import fill_down_with_note
from salmoncast.io._grid.loaded import Loaded
from salmoncast.io._grid.numbers import read_number
from salmoncast.io._grid.values import refuse_missing_codes as refuse_missing_codes
from salmoncast.io._parts import add_rows, refuse_repeats
from salmoncast.io._yearly import consistency, predictors, stocks
from salmoncast.io._yearly.columns import name_seasons_by_first_year, read_column
from salmoncast.io._yearly.new_year import WEEKS_IN_YEAR, across_new_year
from salmoncast.io._yearly.weeks import could_be_week, read_weeks
from salmoncast.io.schemas import Column, Schema, schema_of

YEARS_FROM_BROOD_TO_RETURN = 2


def load_table(
    method: str, source: Source, options: Options = DEFAULT_OPTIONS, reading: ReadOptions = AS_FOUND
) -> pd.DataFrame:
    """Read, check and sort a table. Blanks become NaN, and yearly values fill their year."""
    return read_table(method, source, options, reading).table


def read_table(
    method: str, source: Source, options: Options, reading: ReadOptions, outcome_only: bool = False
) -> Loaded:
    """A method's table, with the place in the file of each of its rows and columns.

    With `outcome_only`, inputs that the file lacks are blank: `historical` needs none.
    """
    if own_reader := REGISTRY[method].reader:
        return import_module(f"salmoncast.io.{own_reader}").read(source, options, reading)
    schema = schema_of(method, options)
    grid, places = _data_rows(source, schema, options, reading, outcome_only)
    named = (*options.indices, *options.counts)
    chosen = [at for name in named for at in places_named(name, grid.header)]
    title = stocks.lone_stock(grid, [*places.values(), *chosen], places.get("stock"))
    further = _further_columns(grid, schema, places, options, outcome_only)
    columns = [column for column in schema.columns if column.name in places]
    kind = schema.values[-1].kind if schema.indices == "predictors" else "count"
    columns += [Column(name, kind) for name in further]
    places |= further

    # Until the end, the frame's index is the row's place in the grid, for errors.
    keys = [key.name for key in schema.keys]
    given = {key: places[key] for key in keys if key in places}
    if grid._summed:
        labels = {key: grid.texts(at) for key, at in given.items() if at not in grid._summed}
        amounts = [places[c.name] for c in columns if c.name not in keys and c.kind != "name"]
        add_rows(grid, pd.DataFrame(labels), given[keys[-1]], amounts)
    table = _read_cells(grid, columns, places, options.unit)
    refuse_repeats(grid, table[list(given)], given[keys[-1]], list(given.values()))
    if "stock" in keys and "stock" not in table:
        table.insert(0, "stock", "stock")
    shared, weeks_in_year = [column for column in columns if column.one_per], WEEKS_IN_YEAR
    cumulative = further if schema.indices == "cumulative" else {}
    if "week" in keys:
        yearly = [column.name for column in shared]
        table, weeks_in_year = across_new_year(grid.file, table, yearly, list(cumulative))
    for column in shared:
        table[column.name] = consistency.shared_value(grid, table, column, places[column.name])
    table = table.sort_values(keys, kind="stable")
    if cumulative:
        table = consistency.cumulative_only(grid, table, cumulative, chosen)
    absent = [c.name for c in schema.values if not c.optional and c.name not in table]
    table = table.assign(**dict.fromkeys(absent, np.nan))
    if "brood_year" in table:
        if not options.ages:
            stocks.refuse_unconfirmed_age(grid, table, places["brood_year"])
        elif options.ages != (str(YEARS_FROM_BROOD_TO_RETURN),):
            raise InputError(f"{method} takes only --ages 2; for other ages, use siblings")
        table["year"] = table["brood_year"] + YEARS_FROM_BROOD_TO_RETURN
    layout = f"a row for each {' and '.join(given).replace('_', ' ')}"
    return Loaded.of(
        grid, table, table.index, places, layout, title=title, weeks_in_year=weeks_in_year
    )


def _data_rows(
    source: Source, schema: Schema, options: Options, reading: ReadOptions, outcome_only: bool
) -> tuple[Grid, dict[str, int]]:
    """The grid without its totals and notes, and the place of each of the schema's columns."""
    columns, is_complete = predictors.columns_to_find(schema, options.indices, reading)
    grid = headings._grid_with(source, columns, reading, is_complete)
    if by_brood := any(key.name == "brood_year" for key in schema.keys):
        stock_places = headings.matching_places(schema.keys[0], grid.header, reading)
        stocks.refuse_several_ages(grid, stock_places)
    if schema.indices == "predictors":
        columns = predictors.without_first_if_several(columns, grid, schema, reading)
    if outcome_only:
        columns = [replace(c, optional=True) if c in schema.values[1:] else c for c in columns]
    places = headings._places(grid, columns, reading)
    keys = {key.kind: places[key.name] for key in schema.keys if key.name in places}
    name_seasons_by_first_year(grid, keys["year"])

    def is_data(cells: list[Any]) -> bool:
        dated = read_number(cells[keys["year"]]).is_number
        return dated and ("week" not in keys or could_be_week(cells[keys["week"]]))

    grid.keep_data_rows(is_data, list(keys.values()))
    if len(keys) > 1:
        fill_down_with_note(grid, next(iter(keys.values())))
    if by_brood:
        stocks.refuse_late_returns(grid, keys["year"])
    return grid, places


def _further_columns(
    grid: Grid, schema: Schema, places: dict[str, int], options: Options, outcome_only: bool
) -> dict[str, int]:
    """The places of the indices or predictors, which keep their own headings."""
    used = list(places.values())
    if schema.indices == "predictors":
        return predictors.predictor_places(grid, places, schema, options.indices, outcome_only)
    if not schema.indices:
        spare = headings.spare_columns(grid, used)
        headings.warn_unused(grid, [at for at in spare if grid.header[at] != "year"])
        return {}
    named = (*options.indices, *options.counts)
    indices = headings.index_columns(grid, used, named) if options.counts else []
    if not (options.counts and options.indices):
        indices = sorted(indices + headings.index_columns(grid, used + indices, options.indices))
    for at in indices:
        if grid.header[at] in places or ("+" in grid.header[at] and schema.indices == "weekly"):
            raise grid.error("this heading cannot name an index; rename it", column=at)
    return {str(grid.header[at]): at for at in indices}


def _read_cells(
    grid: Grid, columns: list[Column], places: dict[str, int], unit: str | None
) -> pd.DataFrame:
    values: dict[str, Any] = {}
    for column in columns:
        place = places[column.name]
        if column.kind == "week":
            values[column.name] = read_weeks(grid, place, values["year"])
        else:
            # A yearly value may be merged over any rows, until each row's season is known.
            one_label = [0] * len(grid.rows) if column.one_per else None
            values[column.name] = read_column(grid, column, place, one_label, unit)
    return pd.DataFrame(values)
