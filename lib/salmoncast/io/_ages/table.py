"""Returns by age, long or wide, by return year or by brood, as one long table by return year."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from salmoncast.core._age_labels import ALL_AGES
from salmoncast.core._notes import Case, Note
from salmoncast.core._schema import Column
from salmoncast.core.errors import listed
from salmoncast.core.method import Options
from salmoncast.io._ages.broods import refuse_disguised_broods
from salmoncast.io._ages.cells import KEYS, cells_of, read_fish
from salmoncast.io._ages.columns import Layout, find_layout
from salmoncast.io._ages.inputs import with_inputs
from salmoncast.io._ages.notation import spelling
from salmoncast.io._ages.seasons import without_unreturned
from salmoncast.io._files.sheets import Source
from salmoncast.io._grid.cells import as_text
from salmoncast.io._grid.grid import ReadOptions
from salmoncast.io._grid.headings import spare_columns, warn_unused
from salmoncast.io._grid.layout import fill_down
from salmoncast.io._grid.loaded import Loaded
from salmoncast.io._grid.numbers import is_blank, read_number
from salmoncast.io._parts import add_rows
from salmoncast.io._yearly.columns import name_seasons_by_first_year, read_column
from salmoncast.io._yearly.stocks import lone_stock

_INPUTS = ("spawners", "smolts", "preseason")
_LIKE_AN_AGE = re.compile(r"(?i)^$|\d|\bages?\b|other|old|unk|unaged")


def read(source: Source, options: Options, reading: ReadOptions) -> Loaded:
    """The table `[stock], year, age, returns, [spawners], [smolts], [preseason]`.

    Until the end, the column `at` holds each row's place in the grid, for messages.
    """
    layout = find_layout(source, reading)
    grid, places = layout.grid, layout.places
    _keep_data_rows(layout)
    title = lone_stock(grid, layout.used, places.get("stock"))
    if grid._summed:
        _add_rows(layout)
    rows = _rows(layout)
    cells = cells_of(layout, rows)
    if "brood_year" not in places and "year" not in reading.columns:
        refuse_disguised_broods(layout, cells)
    table = with_inputs(layout, without_unreturned(layout, cells, rows), rows)
    table = table.sort_values(KEYS, kind="stable")
    _note_spare_columns(layout, spare_columns(grid, [*layout.used, *layout.labels]))
    inputs = [name for name in _INPUTS if name in table and table[name].notna().any()]
    keys = KEYS if "stock" in places else ["year", "age"]
    checked = table[[*keys, "returns", *inputs]].astype({"year": np.int64, "age": str})
    loaded = Loaded.of(grid, checked, table["at"], places, layout.words, title=title)
    if not layout.ages:
        return loaded
    ages = f"{grid.header[min(layout.ages)]} to {grid.header[max(layout.ages)]}"
    own = np.array(grid.header, object)[table["column"].fillna(min(layout.ages)).astype(int)]
    headings = {**loaded.headings, "returns": ages}
    return replace(loaded, headings=headings, cell_headings={"returns": own})


def _add_rows(layout: Layout) -> None:
    grid, places = layout.grid, layout.places
    amounts = [*layout.ages, *(places[name] for name in ("returns", *_INPUTS) if name in places)]
    keys = [at for at in places.values() if at not in (*amounts, *grid._summed)]
    labels = pd.DataFrame({str(grid.header[at]): grid.texts(at) for at in keys})
    add_rows(grid, labels, layout.year, amounts)


def _keep_data_rows(layout: Layout) -> None:
    """Skip totals and notes, and copy a stock or a year that is given once down its block."""
    grid, year = layout.grid, layout.year
    stock, age = layout.places.get("stock"), layout.places.get("age")
    name_seasons_by_first_year(grid, year)
    undated = {n: spelling(c[age]) for n, c in grid.rows if age is not None and is_blank(c[year])}
    sums = {number for number, spelt in undated.items() if spelt == ALL_AGES}
    if sums and len(sums) < len(grid.rows):  # the total of a brood has no return year
        _skip_totals(layout, sums)

    def is_data(cells: list[Any]) -> bool:
        if read_number(cells[year]).is_number:
            return True
        return age is not None and is_blank(cells[year]) and bool(spelling(cells[age]))

    grid.keep_data_rows(is_data, [year] if stock is None else [year, stock])
    for at in (None if layout.is_forecastr else stock, year if undated else None):
        if at is not None and "" in grid.cells(at) and fill_down(grid, at):
            message = f"each {grid.header[at]} is taken to hold down to the next"
            Note("filled-down", message, level="info", file=grid.file).issue()


def _skip_totals(layout: Layout, numbers: set[int]) -> None:
    """Take these rows out of the grid. One that names no stock is of the stock above it."""
    grid, column = layout.grid, layout.places.get("stock")
    cases, stock = [], None
    for number, cells in grid.rows:
        if column is not None and not is_blank(cells[column]):
            stock = as_text(cells[column])
        if number in numbers:
            cases.append(Case(str(number), stock, number))
    Note("total-rows", "skipped as totals: row", level="info", file=grid.file, cases=cases).issue()
    grid.rows = [row for row in grid.rows if row[0] not in numbers]


def _rows(layout: Layout) -> pd.DataFrame:
    """Each row's stock, its year as the sheet counts years, and its inputs."""
    grid, places = layout.grid, layout.places
    rows = pd.DataFrame({"at": range(len(grid.rows)), "stock": ""})
    if "stock" in places:
        at, name = places["stock"], "stock"
        if layout.is_forecastr:  # which names a stock on its first row only
            for _, cells in grid.rows:
                name = cells[at] = name if is_blank(cells[at]) else cells[at]
        rows["stock"] = read_column(grid, Column("stock", "name"), at)
    rows["year"] = read_column(grid, Column("year", "year"), layout.year)
    for name in _INPUTS:
        if name in places:
            rows[name] = read_fish(grid, places[name], rows["year"])
    return rows.dropna(axis="columns", how="all")


def _note_spare_columns(layout: Layout, spare: list[int]) -> None:
    """Unless a column gives each row's age, one of numbers may be an age that was not known."""
    grid = layout.grid
    numeric = [at for at in spare if any(read_number(c).is_number for c in grid.cells(at)[:20])]
    if layout.ages:
        numeric = [at for at in numeric if _LIKE_AN_AGE.search(grid.header[at])]
    if numeric and not layout.has_age_column:
        names = listed(grid.header[at][:40] or f"column {at + 1}" for at in numeric)
        message = "some columns are not counted" if layout.ages else "read as totals without ages"
        remedy = f"if any of {names} is an age, head it as 'Age 4' or '1.3'"
        Note("possible-age-columns", message, file=grid.file, remedy=remedy).issue()
    warn_unused(grid, spare)
