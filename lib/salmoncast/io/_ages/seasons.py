"""Where a table of returns ends: which of its zeros are fish that have not come back yet."""

import numpy as np
import pandas as pd

from salmoncast.core._age_labels import total_age
from salmoncast.core._notes import Aside, issue
from salmoncast.core.errors import listed
from salmoncast.io._ages.columns import Layout
from salmoncast.io._grid.grid import plain
from salmoncast.io._grid.numbers import is_blank, read_number

_MAIN_SHARE = 0.2


def without_unreturned(layout: Layout, cells: pd.DataFrame, rows: pd.DataFrame) -> pd.DataFrame:
    """Blank what is not known yet, and keep just the first year of which nothing is."""
    if layout.is_forecastr:
        return _before_forecasting_year(layout, cells, rows)
    stocks, years, returns = cells["stock"], cells["year"], cells["returns"]
    last = years.where(returns > 0).groupby(stocks).transform("max")
    later = years > last
    unreturned = later & (returns == 0)
    if not layout.by_brood:
        # A blank season after the zeros says that they were counted.
        filled = years.where(returns.notna()).groupby(stocks).transform("max")
        unreturned &= filled == years.groupby(stocks).transform("max")
    past = returns.where(years < last)
    by_age = past.groupby([stocks, cells["age"]])
    main = by_age.transform("sum") > _MAIN_SHARE * past.groupby(stocks).transform("sum")
    doubtful = main & (years == last) & (returns == 0) & (by_age.transform("min") > 0)
    if layout.by_brood:
        broods = years - cells["age"].map(total_age)
        empty = doubtful & (broods > broods.where(returns > 0).groupby(stocks).transform("max"))
        unreturned, doubtful = unreturned | empty, doubtful & ~empty
    file = layout.grid.file
    if unreturned.any():
        said = f"{file}: zeros are read as not returned yet: {_named(layout, cells[unreturned])}"
        remedy = "If no fish came, add a blank row for the next year"
        issue(Aside(said) if layout.by_brood else f"{said}. {remedy}")
    if doubtful.any():
        said = "a main age has its first zero in the last year, which is read as no fish"
        issue(
            f"{file}: {said}; if it is not known yet, blank it: {_named(layout, cells[doubtful])}"
        )
    returns = returns.mask(unreturned)
    unfinished = (main & (years == last) & returns.isna()).groupby(stocks).transform("any")
    far = (years > last + ~unfinished) & (unreturned | layout.by_brood)
    return cells.assign(returns=returns)[~far]


def _named(layout: Layout, cells: pd.DataFrame) -> str:
    first = cells.sort_values("year", kind="stable").drop_duplicates("stock")
    return listed(
        f"{c['stock']} from {c['year']} (row {layout.grid.rows[c['at']][0]})".strip()
        for c in first.to_dict("records")
    )


def _before_forecasting_year(
    layout: Layout, cells: pd.DataFrame, rows: pd.DataFrame
) -> pd.DataFrame:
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
    if (hidden := ahead & (cells["returns"] > 0)).any():
        said = "returns from the Forecasting_Year on are not used"
        issue(f"{grid.file}: {said}: {_named(layout, cells[hidden])}")
    marks = cells.assign(year=season, returns=np.nan, smolts=np.nan)[season.notna()]
    marks = marks.drop_duplicates("stock")[cells.columns].astype({"year": np.int64})
    counted = cells.groupby(["stock", "year"])["returns"].transform("count") > 0
    kept = (counted & ~ahead) | (cells["year"] == season) | season.isna()
    cells = cells.assign(returns=cells["returns"].mask(ahead))[kept]
    return pd.concat([cells, marks], ignore_index=True).drop_duplicates(["stock", "year", "age"])


def refuse_disguised_broods(layout: Layout, cells: pd.DataFrame) -> None:
    """A wide table whose older ages end a year sooner each is by brood, whatever its heading."""
    grid, at = layout.grid, layout.places["year"]
    if plain(grid.header[at]) not in ("year", "yr", "année"):
        return
    for _, own in cells.groupby("stock"):
        seen = own[own["returns"] > 0].groupby("age")["year"].agg(["max", "size"])
        ends = seen.loc[seen["size"] >= 0.8 * seen["size"].max(), "max"]
        ages = ends.index.map(total_age)
        if ages.nunique() > 2 and (ends + ages).nunique() == 1:
            heading = grid.header[at]
            remedy = f"--column brood_year={heading} or --column year={heading}"
            cause = "the older ages end a year sooner each, as in a brood table; say which it is"
            raise grid.error(f"{cause} with {remedy}", column=at)
