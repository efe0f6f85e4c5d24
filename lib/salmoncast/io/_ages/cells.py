"""A long or wide sheet as one row for each stock, return year and age."""

from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd

from salmoncast.core._age_labels import ALL_AGES, total_age
from salmoncast.core._notes import Case, Note
from salmoncast.core._schema import Column
from salmoncast.core.errors import InputError
from salmoncast.io._ages.columns import Layout
from salmoncast.io._ages.notation import STAGES, UnreadAge, not_an_age, spelling, standard
from salmoncast.io._grid.grid import Grid
from salmoncast.io._grid.numbers import is_blank, read_number
from salmoncast.io._parts import refuse_repeats
from salmoncast.io._yearly.columns import read_column

KEYS = ["stock", "year", "age"]
_ROUNDING = 0.02  # of a printed total


def read_fish(grid: Grid, at: int, per: Any = None) -> np.ndarray:
    """A column of counts. `per` labels the rows over which one may be merged."""
    return read_column(grid, Column("returns", "count"), at, None if per is None else list(per))


def cells_of(layout: Layout, rows: pd.DataFrame) -> pd.DataFrame:
    """`rows` with `age` and `returns`. A long table's `rows` are given their ages too."""
    cells = _wide(layout, rows) if layout.ages else _long(layout, rows)
    _refuse_duplicates(layout, rows)
    return _without_totals(layout, cells)


def _long(layout: Layout, rows: pd.DataFrame) -> pd.DataFrame:
    """The cells of a table with one column of returns. Each stock has its own notation."""
    grid, places = layout.grid, layout.places
    returns = read_fish(grid, places["returns"])
    column = places.get("age", places.get("ocean_age", places["returns"]))
    rows["age"] = _spellings(layout, returns)
    ages = {}
    for stock, spelt in rows.groupby("stock", sort=False)["age"]:
        try:
            ages[stock] = standard(spelt.unique())
        except UnreadAge as unread:
            age, cause = unread.args
            grid.refuse((rows["stock"] == stock) & (rows["age"] == age), column, cause)
        rows.loc[spelt.index, "age"] = spelt.map(ages[stock] | {"": "", ALL_AGES: ALL_AGES})
    _note_notation(grid, ages)
    cells = rows.assign(returns=returns)
    years_out = cells["age"].replace("", ALL_AGES).map(total_age)
    if layout.by_brood:
        dated = (years_out > 0).groupby(cells["stock"]).transform("any")
        grid.refuse(~dated, column, "does not say in which year the brood came back; give ages")
        return cells.assign(year=cells["year"] + years_out)[years_out > 0]
    if "brood_year" in places:
        _refuse_wrong_broods(layout, cells["year"] - years_out.where(years_out > 0))
    return cells


def _spellings(layout: Layout, returns: np.ndarray) -> list[str]:
    """Each row's age as it is spelt. A row with neither age nor returns only marks a season."""
    grid, places = layout.grid, layout.places
    if "age" in places:
        raw = grid.cells(places["age"])
        ages = [spelling(cell) for cell in raw]
        marks_season = np.isnan(returns) & np.array([is_blank(cell) for cell in raw])
        if (unread := (np.array(ages) == "") & ~marks_season).any():
            grid.refuse(unread, places["age"], not_an_age(raw[unread.argmax()]))
        return ages
    if "ocean_age" not in places:
        return [ALL_AGES] * len(returns)
    winters = {at: grid.whole_numbers(at) for at in (places["fresh_age"], places["ocean_age"])}
    for at, years in winters.items():
        grid.refuse((years < 0) | (years > 9), at, "is not a number of winters")
    return [f"{fresh}.{ocean}" for fresh, ocean in zip(*winters.values(), strict=True)]


def _note_notation(grid: Grid, ages_by_stock: dict[str, dict[str, str]]) -> None:
    """Say how ages were rewritten. It is a warning if those of jacks and adults were assumed."""
    stocks_by_change = defaultdict(list)
    for stock, ages in ages_by_stock.items():
        if changed := tuple(sorted((old, new) for old, new in ages.items() if old != new)):
            stocks_by_change[changed].append(stock)
    for changed, stocks in stocks_by_change.items():
        Note(
            "age-notation",
            "ages are read so:",
            level="warning" if any(old in STAGES for old, _ in changed) else "info",
            # A note has one stock or none, so one that several share is shown to all.
            stock=stocks[0] if len(stocks) == 1 and stocks[0] else None,
            file=grid.file,
            cases=[f"{old} as {new}" for old, new in changed],
        ).issue()


def _refuse_wrong_broods(layout: Layout, expected: pd.Series) -> None:
    """Brood, age and year must agree. Where all rows are out alike, ages are counted otherwise."""
    at = layout.places["brood_year"]
    offset = pd.Series([read_number(cell).value() for cell in layout.grid.cells(at)]) - expected
    if offset.notna().any():
        cause = "does not agree with this row's year and age; correct one of the three"
        layout.grid.refuse(offset.notna() & (offset != offset.mode()[0]), at, cause)


def _wide(layout: Layout, rows: pd.DataFrame) -> pd.DataFrame:
    """The cells of a table with a column for each age, less the ages that a stock never has."""
    grid = layout.grid
    try:
        ages = standard(layout.ages.values())
    except UnreadAge as unread:
        at = next(at for at, age in layout.ages.items() if age == unread.args[0])
        raise grid.error(f"this heading {unread.args[1]}", column=at) from None
    _note_notation(grid, {"": ages})
    parts = {}
    for at, spelt in layout.ages.items():
        if (age := ages[spelt]) in parts:
            raise grid.error(f"two columns hold age {age}; remove one, or add them up", column=at)
        year = rows["year"] + total_age(age) if layout.by_brood else rows["year"]
        parts[age] = rows.assign(year=year, age=age, returns=read_fish(grid, at), column=at)
    cells = pd.concat(parts.values(), ignore_index=True)
    _check_sums(layout, rows.assign(summed=cells.groupby("at")["returns"].sum(min_count=1)))
    has_age = cells.groupby(["stock", "age"])["returns"].transform("count") > 0
    return cells[has_age | ~has_age.groupby(cells["stock"]).transform("any")]


def _check_sums(layout: Layout, rows: pd.DataFrame) -> None:
    """Refuse ages given as shares, and compare each row's sum with its printed total."""
    grid, filled = layout.grid, rows.loc[rows["summed"] > 0, "summed"]
    if len(filled) > 2 and any((abs(filled / whole - 1) < 0.021).all() for whole in (1, 100)):
        cause = "the ages add up to 100% in every row; multiply each by the year's return"
        raise grid.error(cause, column=min(layout.ages))
    if (at := layout.places.get("returns")) is not None:
        printed = pd.Series(grid.numbers(at))
        if abs(np.log(printed[printed > 0] / filled).dropna()).median() > np.log(2):
            cause = "is far from the sum of the columns headed by ages; correct or remove it"
            raise grid.error(cause, column=at)
        _check_totals(grid, rows.assign(returns=printed))


def _refuse_duplicates(layout: Layout, rows: pd.DataFrame) -> None:
    """Refuse a row given twice. If many are, the column of ages was probably not recognised."""
    grid, year = layout.grid, "brood_year" if layout.by_brood else "year"
    keys = rows[["stock", "year", "age"] if layout.has_age_column else ["stock", "year"]]
    place = layout.places.get("age", layout.places.get("ocean_age", layout.year))
    try:
        refuse_repeats(grid, keys.rename(columns={"year": year}), place, layout.used)
    except InputError as error:
        if layout.has_age_column or layout.ages or keys.duplicated().mean() <= 0.4:
            raise
        cause = f"years repeat, but no column for age is among {grid.headings()}; "
        cause += "name it with --column age=HEADING"
        fields: dict[str, Any] = {
            "code": "missing-column",
            "subject": "age",
            "flags": ("--column",),
        }
        raise grid.error(cause, choices=error.choices, **fields) from None


def _without_totals(layout: Layout, cells: pd.DataFrame) -> pd.DataFrame:
    """A stock with ages has no use for its rows of totals, except to check them.

    A row that only marks a season is kept under the stock's first age.
    """
    aged = ~cells["age"].isin([ALL_AGES, ""])
    spare = (cells["age"] == ALL_AGES) & aged.groupby(cells["stock"]).transform("any")
    if len(totals := cells[spare & cells["returns"].notna()]):
        sums = cells[aged].groupby(["stock", "year"])["returns"].sum(min_count=1).rename("summed")
        _check_totals(layout.grid, totals.join(sums, on=["stock", "year"]))
    marks = spare | (cells["age"] == "")
    if not marks.any():
        return cells
    first_age = cells["stock"].map(cells[aged].groupby("stock")["age"].min()).fillna(ALL_AGES)
    seasons = cells[marks].assign(returns=np.nan, age=first_age)
    both = pd.concat([cells[~marks], seasons])
    return both[~(both.duplicated(["stock", "year"]) & marks[both.index])]


def _check_totals(grid: Grid, totals: pd.DataFrame) -> None:
    """Name the rows whose printed total, in `returns`, is not their ages `summed`."""
    printed, summed = totals["returns"], totals["summed"]
    rounding = _ROUNDING * printed + np.where(printed % 1 == 0, 2, 0)
    differs, alone = (printed - summed).abs() > rounding, summed.isna() & (printed > 0)
    for code, odd, message in (
        ("total-differs", differs, "a total is not the sum of the ages, which is used: row"),
        ("total-without-ages", alone, "a total without ages is not used: row"),
    ):
        stocks = {grid.rows[row.at][0]: row.stock for row in totals[odd].itertuples()}
        if cases := [Case(str(row), stock or None, row) for row, stock in stocks.items()]:
            Note(code, message, file=grid.file, cases=cases).issue()
