"""The table that a manager wants each week. Add a year of rows and everything is refitted."""

import numpy as np
import pandas as pd
from scipy import special

from salmoncast.core._notes import Note
from salmoncast.core.errors import InputError, listed
from salmoncast.core.method import HISTORICAL, RECOMMENDED, Options
from salmoncast.io._files.sheets import Source, label_of
from salmoncast.io._grid.grid import ReadOptions
from salmoncast.io._grid.headings import read_columns, spare_columns, warn_unused
from salmoncast.io._yearly.table import load_table
from salmoncast.io.schemas import Column, schema_of
from salmoncast.methods.run_size.timing import FEWEST_YEARS
from salmoncast.studies.stikine import settings
from salmoncast.studies.stikine.models import ESTIMATE, one_year_ahead
from salmoncast.studies.stikine.settings import MODELS, PRESEASON, STOCKS, TAHLTAN, TOTAL, TUYA
from salmoncast.studies.stikine.trees import trusted_models

_INDICES = (*settings.MARINE, *settings.INRIVER)
_ALL_MODELS = (RECOMMENDED, *MODELS, HISTORICAL, *settings.INRIVER_MODELS)
_RECORD_YEARS = 10  # of past errors, for the mainstem's interval


def weekly_table(
    source: Source, year: int | None = None, week: int | None = None, sheet: str | None = None
) -> pd.DataFrame:
    """Every model's median and 80% interval for total, Tahltan, Tuya and mainstem.

    Models 1-7, Inriver 1-7 and `recommended` are refitted to the earlier years. Intervals that
    pass through a projected catch leave out the error in run timing. The mainstem is what remains
    of the total, and its interval comes from the errors of its last ten years.

    Args:
        source: a file or DataFrame laid out like `stock_table()`. The Tuya rows may be left out.
            A `preseason` column gives the decision trees their start.
        year: the season to forecast; by default the last.
        week: use data through this week; by default the last with data.
        sheet: of a workbook.

    Returns:
        A row for each `stock` and `model`, with the median as `point`, `q10`, `q90` and a `note`.
        `size` is the class in which the published tree puts the run, by the median of Models 1-7,
        and `trusted` marks the models that it then prefers.

    >>> from salmoncast.studies.stikine.simulation import simulated_stock_table
    >>> rows = weekly_table(simulated_stock_table(), year=2016, week=28)
    >>> rows["stock"].unique().tolist()
    ['total', 'tahltan', 'tuya', 'mainstem']
    """
    table = _read(source, sheet)
    if year is None:
        year = int(table["year"].max())
        if table.loc[table["year"] == year, "run"].notna().any():
            message = f"this replays {year}, whose run is known"
            Note("replay", message, remedy="a season to forecast has a blank run").issue()
    season = table[table["year"] == year]
    weeks = season.loc[season[list(_INDICES)].notna().any(axis=1), "week"]
    if not (season["stock"] == TOTAL).any():
        raise InputError(f"has no '{TOTAL}' row for {year}; add one", file=label_of(source))
    if week is None:
        week = int(weeks.max() if len(weeks) else season["week"].min())
    elif week not in set(table["week"]):
        raise InputError(f"has no week {week} in any year", file=label_of(source))
    table = table[table["stock"].isin(season["stock"])]
    earlier = sorted(set(table.loc[table["year"] < year, "year"]))[-_RECORD_YEARS:]
    forecasts = one_year_ahead(table, [*earlier, year], [week], _ALL_MODELS)
    by_stock = forecasts[forecasts["year"] == year].groupby("stock", sort=False)
    stocks = [_with_choice(rows, season) for _, rows in by_stock]
    shown = ["stock", "model", "year", "week", *ESTIMATE, "size", "trusted", "note"]
    rows = pd.concat([*stocks, _mainstem(forecasts, year)], ignore_index=True)
    return rows[shown].astype({"trusted": "boolean"})


def _read(source: Source, sheet: str | None) -> pd.DataFrame:
    """Each stock goes through the usual reader, so that errors name the file's own rows."""
    optional = [Column(name, "count", optional=True) for name in ("inriver_run", *_INDICES)]
    columns = [Column("stock", "name"), *schema_of("run-size", Options()).columns, *optional]
    grid, places = read_columns(source, columns, ReadOptions(sheet))
    names = pd.Series(grid.texts(places["stock"])).str.casefold()
    grid.refuse(~names.isin(STOCKS), places["stock"], f"is not a stock; use {listed(STOCKS)}")
    indices = {grid.header[places[name]]: name for name in _INDICES if name in places}
    if not indices:
        raise grid.error(f"has no index; it needs one or more of {listed(_INDICES)}")
    warn_unused(grid, spare_columns(grid, list(places.values())))

    def read(stock: str, run: dict[str, str]) -> pd.DataFrame:
        reading = ReadOptions(sheet, run, {grid.header[places["stock"]]: stock})
        return load_table("run-size", source, Options(indices=tuple(indices)), reading)

    tables = []
    for stock in (stock for stock in STOCKS if stock in set(names)):
        table = read(stock, {}).rename(columns=indices).assign(stock=stock)
        if "inriver_run" in places:
            table["inriver_run"] = read(stock, {"run": grid.header[places["inriver_run"]]})["run"]
        tables.append(table)
    table = pd.concat(tables, ignore_index=True)
    return table.assign(**{c.name: np.nan for c in optional if c.name not in places})


def _with_choice(rows: pd.DataFrame, season: pd.DataFrame) -> pd.DataFrame:
    """One stock's rows, with its preseason forecast and the models that its tree trusts."""
    stock, week = rows["stock"].iloc[0], rows["week"].iloc[0]
    given = season.dropna(subset="preseason") if "preseason" in season else season.iloc[:0]
    preseason = dict(zip(given["stock"], given.get("preseason", ()), strict=True))
    if stock in preseason:
        row = rows.iloc[:1][["stock", "year", "week"]]
        row = row.assign(model=PRESEASON, point=preseason[stock], note="")
        rows = pd.concat([rows, row], ignore_index=True)
    if stock == TUYA:
        return rows
    estimates = rows[rows["model"].isin(MODELS)].set_index("model")["point"].to_dict()
    choice = trusted_models(stock, week, preseason.get(TAHLTAN), estimates)
    trusted = rows["model"].isin(choice.models) & rows["point"].notna()
    if choice.size is None:
        message = f"the tree needs the {TAHLTAN} stock's preseason forecast in week {week}"
        Note("tree-needs-preseason", f"{stock}: {message}", stock=stock).issue()
    elif not trusted.any():
        message = f"the tree trusts only {listed(choice.models)}, with no estimate here"
        Note("no-trusted-estimate", f"{stock}: {message}", stock=stock).issue()
    in_tree = rows["model"].isin([*MODELS, PRESEASON])
    return rows.assign(size=choice.size, trusted=trusted.astype("boolean").where(in_tree))


def _mainstem(forecasts: pd.DataFrame, year: int) -> pd.DataFrame:
    """The total less the Tahltan and Tuya stocks, by model.

    The three forecasts are correlated, so the interval comes from the remainder's own n past
    errors e. It reaches t(0.9, n) sqrt(mean(e^2)) to either side of the point.
    """
    wide = forecasts.set_index(["model", "year", "week", "stock"])[["point", "observed"]].unstack()
    parts = [stock for stock in (TAHLTAN, TUYA) if stock in wide["point"]]
    if TAHLTAN not in parts:
        Note("no-mainstem", f"no mainstem estimate: {year} has no '{TAHLTAN}' rows").issue()
        return forecasts.iloc[:0]
    if TUYA not in parts:
        Note("no-tuya", f"{year} has no '{TUYA}' rows, so mainstem includes any Tuya fish").issue()
    point, observed = (
        wide[name][TOTAL] - wide[name][parts].sum(axis=1, skipna=False)
        for name in ("point", "observed")
    )
    errors = (point - observed).drop(year, level="year").dropna()
    rows = point.rename("point").reset_index().query("year == @year").set_index("model")
    rows = rows.reindex(_ALL_MODELS).assign(stock="mainstem")
    squares = (errors**2).groupby("model").agg(["mean", "size"]).reindex(rows.index)
    margin = special.stdtrit(squares["size"], 0.9) * np.sqrt(squares["mean"])
    reasons = {
        "no forecast: one of the stocks has none": rows["point"].isna(),
        "NEGATIVE: the other stocks add to more than the total": rows["point"] < 0,
        "too few past errors for an interval": ~(squares["size"] >= FEWEST_YEARS),
    }
    rows["note"] = np.select(list(reasons.values()), list(reasons), "")
    margin = margin.where(rows["note"] == "")
    low, high = (rows["point"] - margin).clip(lower=0), rows["point"] + margin
    return rows.assign(q10=low, q90=high).reset_index(names="model")
