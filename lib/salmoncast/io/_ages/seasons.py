"""Where a table of returns ends: which of its zeros are fish that have not come back yet."""

import numpy as np
import pandas as pd

from salmoncast.core._age_labels import total_age
from salmoncast.core._notes import Case, Note
from salmoncast.io._ages.columns import Layout
from salmoncast.io._grid.numbers import is_blank, read_number

_MAIN_SHARE = 0.2  # of a stock's past returns, for an age to be a main one


def without_unreturned(layout: Layout, cells: pd.DataFrame, rows: pd.DataFrame) -> pd.DataFrame:
    """Blank what is not known yet, and keep just the first year of which nothing is."""
    if layout.is_forecastr:
        return _before_forecasting_year(layout, cells, rows)
    stocks, years, returns = cells["stock"], cells["year"], cells["returns"]
    last = years.where(returns > 0).groupby(stocks).transform("max")
    unreturned = (years > last) & (returns == 0)
    if not layout.by_brood:
        # A blank season after the zeros says that they were counted.
        filled = years.where(returns.notna()).groupby(stocks).transform("max")
        unreturned &= filled == years.groupby(stocks).transform("max")
    past = returns.where(years < last)
    by_age = past.groupby([stocks, cells["age"]])
    main = by_age.transform("sum") > _MAIN_SHARE * past.groupby(stocks).transform("sum")
    first_zero = main & (years == last) & (returns == 0) & (by_age.transform("min") > 0)
    if layout.by_brood:
        # A brood with no fish at any age has not begun to return.
        broods = years - cells["age"].map(total_age)
        empty = first_zero & (broods > broods.where(returns > 0).groupby(stocks).transform("max"))
        unreturned, first_zero = unreturned | empty, first_zero & ~empty
    file = layout.grid.file
    if cases := _first_years(layout, cells[unreturned]):
        message = "zeros are read as not returned yet:"
        if layout.by_brood:
            Note("not-returned-yet", message, level="info", file=file, cases=cases).issue()
        else:
            remedy = "If no fish came, add a blank row for the next year"
            Note("not-returned-yet", message, file=file, cases=cases, remedy=remedy).issue()
    if cases := _first_years(layout, cells[first_zero]):
        message = "a main age has its first zero in the last year, which is read as no fish; "
        message += "if it is not known yet, blank it:"
        Note("first-zero", message, file=file, cases=cases).issue()
    returns = returns.mask(unreturned)
    unfinished = (main & (years == last) & returns.isna()).groupby(stocks).transform("any")
    too_late = (years > last + ~unfinished) & (unreturned | layout.by_brood)
    return cells.assign(returns=returns)[~too_late]


def _first_years(layout: Layout, cells: pd.DataFrame) -> list[Case]:
    """For a note: the year and row of each stock's earliest cell among these."""
    cases = []
    for cell in cells.sort_values("year", kind="stable").drop_duplicates("stock").itertuples():
        row = layout.grid.rows[cell.at][0]
        words = f"{cell.stock} from {cell.year} (row {row})".strip()
        cases.append(Case(words, cell.stock or None, row))
    return cases


def _before_forecasting_year(
    layout: Layout, cells: pd.DataFrame, rows: pd.DataFrame
) -> pd.DataFrame:
    """ForecastR's input names the year to forecast, and may hold returns from then on."""
    grid, at = layout.grid, layout.places["forecasting_year"]
    given = pd.Series([read_number(cell).value() for cell in grid.cells(at)])
    first, last = (rows.groupby("stock")["year"].transform(end) for end in ("min", "max"))
    filled = np.array([not is_blank(cell) for cell in grid.cells(at)])
    usable = (given % 1 == 0) & (given > first) & (given <= last + 10)
    grid.refuse(filled & ~usable, at, "is not a year after the first Run_Year and near the last")
    shared = given.groupby(rows["stock"]).transform("first")
    grid.refuse(filled & (given != shared), at, "differs from the forecasting year above it")
    season = cells["at"].map(shared)
    ahead = cells["year"] >= season
    if cases := _first_years(layout, cells[ahead & (cells["returns"] > 0)]):
        message = "returns from the Forecasting_Year on are not used:"
        Note("later-returns", message, file=grid.file, cases=cases).issue()
    marks = cells.assign(year=season, returns=np.nan, smolts=np.nan)[season.notna()]
    marks = marks.drop_duplicates("stock")[cells.columns].astype({"year": np.int64})
    counted = cells.groupby(["stock", "year"])["returns"].transform("count") > 0
    kept = (counted & ~ahead) | (cells["year"] == season) | season.isna()
    cells = cells.assign(returns=cells["returns"].mask(ahead))[kept]
    return pd.concat([cells, marks], ignore_index=True).drop_duplicates(["stock", "year", "age"])
