"""Spawners, smolts and issued forecasts, each put on the rows of the year that it belongs to.

In the checked table, `spawners` spawned in the row's year and `preseason` forecast that year's
total. `smolts` are those from which the row's fish came.
"""

import pandas as pd

from salmoncast.core._age_labels import ALL_AGES, total_age
from salmoncast.core._flags import as_flags
from salmoncast.core._notes import Note
from salmoncast.io._ages.columns import Layout

_YEAR = ["stock", "year"]


def with_inputs(layout: Layout, cells: pd.DataFrame, rows: pd.DataFrame) -> pd.DataFrame:
    """The cells with their inputs, and a row of blank returns for a year that has inputs alone."""
    cells = cells.drop(columns=["spawners", "preseason"], errors="ignore")
    file, last = layout.grid.file, cells.groupby("stock")["year"].max()
    if "preseason" in rows and layout.by_brood:
        message = "preseason is not used, as a brood returns over several years"
        Note("unused-preseason", message, file=file, subject="preseason").issue()
    elif "preseason" in rows:
        issued = rows[rows["year"] <= rows["stock"].map(last)]
        cause = "is no forecast; leave it blank if none was issued"
        layout.grid.refuse(rows["preseason"] == 0, layout.places["preseason"], cause)
        cells = _joined(cells, _one_a_year(layout, issued, "preseason"))
    if "spawners" in rows and (cells["age"] == ALL_AGES).all():
        heading = layout.grid.header[layout.places["spawners"]]
        remedy = "If each row holds the parents of its return, give "
        remedy += as_flags({"columns": {"smolts": heading}})
        message = "spawners are not used, as no age says when their young return"
        flags = ("--column",)
        layout.grid.note("unused-spawners", message, subject=heading, remedy=remedy, flags=flags)
    elif "spawners" in rows:
        spawned = _by_spawning_year(layout, rows)
        cells = _joined(cells, spawned[spawned["year"] <= spawned["stock"].map(last)])
    if "smolts" in rows and not layout.by_brood and not layout.is_forecastr:
        cells = _smolts_by_row(layout, cells, rows)
    return cells


def _varies(rows: pd.DataFrame, name: str) -> pd.Series:
    """Which rows differ from the first value of their stock and year."""
    return rows[name].notna() & (rows[name] != rows.groupby(_YEAR)[name].transform("first"))


def _one_a_year(layout: Layout, rows: pd.DataFrame, name: str, year: str = "year") -> pd.DataFrame:
    """One row for each stock and year that has this input. `year` is the word for a message."""
    differs = _varies(rows, name).reindex(range(len(layout.grid.rows)), fill_value=False)
    cause = f"differs from the value above it for the same {year}, which has only one"
    layout.grid.refuse(differs, layout.places[name], cause)
    return rows.dropna(subset=name).drop_duplicates(_YEAR)[[*_YEAR, name, "at"]]


def _by_spawning_year(layout: Layout, rows: pd.DataFrame) -> pd.DataFrame:
    """Spawners that differ between the ages of one year are each row's parents."""
    if layout.by_brood:
        return _one_a_year(layout, rows, "spawners", "brood")
    if "age" in rows and _varies(rows, "spawners").any():
        aged = rows[~rows["age"].isin(["", ALL_AGES])]
        broods = aged.assign(year=aged["year"] - aged["age"].map(total_age))
        if _varies(broods, "spawners").sum() < _varies(rows, "spawners").sum():
            return _one_a_year(layout, broods, "spawners", "brood")
    return _one_a_year(layout, rows, "spawners")


def _joined(cells: pd.DataFrame, yearly: pd.DataFrame) -> pd.DataFrame:
    """The cells with a yearly input. A year that has no cell gets one, at its stock's first age."""
    new = yearly[~yearly.set_index(_YEAR).index.isin(cells.set_index(_YEAR).index)]
    new = new[[*_YEAR, "at"]].assign(age=new["stock"].map(cells.groupby("stock")["age"].min()))
    cells = pd.concat([cells, new.dropna()], ignore_index=True)
    return cells.merge(yearly.drop(columns="at"), on=_YEAR, how="left")


def _smolts_by_row(layout: Layout, cells: pd.DataFrame, rows: pd.DataFrame) -> pd.DataFrame:
    """Give each cell the smolts that its fish came from.

    One figure a year for several ages, with none for the season ahead, is taken to count the
    smolts that went to sea in that year.
    """
    if _varies(rows, "smolts").any():
        return cells
    yearly = _one_a_year(layout, rows, "smolts")
    cells = cells.drop(columns="smolts")
    last = cells["year"].where(cells["returns"].notna()).groupby(cells["stock"]).max()
    ahead = (yearly["year"] > yearly["stock"].map(last)).any()
    alike = yearly.groupby("stock")["smolts"].nunique().max() == 1
    if ahead or alike or cells.groupby("stock")["age"].nunique().max() == 1:
        return cells.merge(yearly.drop(columns="at"), on=_YEAR, how="left")
    cells = _with_next_year(cells, last)
    years = cells["age"].map(total_age)
    at_sea = years - years.groupby(cells["stock"]).transform("min") + 1
    european = cells["age"].str.contains(".", regex=False)
    at_sea = at_sea.mask(european, pd.to_numeric(cells["age"].str[-1], errors="coerce"))
    message, file = "smolts are read as leaving in the row's year", layout.grid.file
    if european.all():
        Note("smolt-year", message, level="info", file=file).issue()
    else:
        message += ", and the youngest age as one year at sea"
        remedy = "if not, give each age its own smolts"
        Note("smolt-year", message, file=file, remedy=remedy).issue()
    leaving = pd.MultiIndex.from_arrays([cells["stock"], cells["year"] - at_sea.astype(int)])
    return cells.assign(smolts=yearly.set_index(_YEAR)["smolts"].reindex(leaving).to_numpy())


def _with_next_year(cells: pd.DataFrame, last: pd.Series) -> pd.DataFrame:
    """A row for every age in the season ahead, to hold its smolts."""
    ahead = cells.drop_duplicates(["stock", "age"], keep="last")[["stock", "age", "at"]]
    ahead = ahead.assign(year=ahead["stock"].map(last) + 1).dropna().astype({"year": int})
    return pd.concat([cells, ahead], ignore_index=True).drop_duplicates([*_YEAR, "age"])
