"""The same forecasts with the suspect values read the other way, and whether that matters."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from salmoncast._pipeline.forecast import counted, run_models, week_to_use
from salmoncast._pipeline.types import Request, Suspect, Table, stocks_of, totals_of
from salmoncast.core._notes import gathered
from salmoncast.core.decision import Costs
from salmoncast.core.forecast import Forecast, to_frame
from salmoncast.core.method import HISTORICAL

_NOTABLE = np.log(1.15)  # a change in the median


def other_way(
    table: Table, suspects: Sequence[Suspect], forecasts: Sequence[Forecast]
) -> tuple[Table, list[Forecast]]:
    """The table with each suspect blank or reread, and its forecasts in the order of these."""
    rows = table.loaded.table.copy()
    for suspect in suspects:
        for name in suspect.reading or suspect.columns:
            rows[name] = rows[name].astype(float) if name in rows else np.nan
            rows.loc[suspect.cells, name] = suspect.reading.get(name, np.nan)
    models = list(dict.fromkeys(f.model for f in forecasts))
    again: dict[tuple[object, ...], Forecast] = {}
    with gathered():  # these notes would describe a table that the user never gave
        other = replace(table, rows=table.method.prepare(rows, table.options))
        for year, asked in {(f.year or 0, (f.week, f.through)) for f in forecasts}:
            # If the newest records are gone, the season stands where it did before them.
            last = _last_record(other, year, *asked)
            point = asked if last == _last_record(table, year, *asked) else last
            again |= {
                (f.model, f.stock, f.year, f.age): f
                for f in run_models(other, models, year, *point)
            }
    return other, [
        again.get((f.model, f.stock, f.year, f.age), replace(f, distribution=None))
        for f in forecasts
    ]


def _last_record(
    table: Table, year: int, week: int | None, through: str | None
) -> tuple[int | None, str | None]:
    rows, calendar = table.rows[table.rows["year"] == year], table.method.calendar
    if calendar and through:
        return None, calendar.dates(calendar.cut(rows, through))[-1]
    if week is None or (rows := rows[rows["week"] <= week]).empty:
        return week, None
    return week_to_use(table, rows)[0], None


def count_so_far(table: Table, season: Sequence[Forecast]) -> float:
    """The fish that are in. Daily counts are known whichever models were run."""
    if not (calendar := table.method.calendar):
        return counted(season)
    rows = table.rows[table.rows["year"] == season[0].year]
    return float(calendar.cut(rows, season[0].through or "")["count"].sum())


def leads_of(rows: pd.DataFrame) -> pd.DataFrame:
    """For each stock and year, the first model that has a forecast of the total."""
    return totals_of(rows).dropna(subset="median").drop_duplicates(["stock", "year"])


def reversed_decisions(rows: pd.DataFrame, without: pd.DataFrame, costs: Costs) -> pd.Series:
    """Which of the forecast rows lead to another decision, or to none, without the suspects."""
    is_lead = rows.index.isin(leads_of(rows).index)
    # A model that has nothing else to go on is held to the leading model's second forecast.
    of_lead = without["p_below"].where(is_lead).groupby([stocks_of(rows), rows["year"]])
    other = without["p_below"].fillna(of_lead.transform("first"))
    flips = (costs.warns(rows["p_below"]) != costs.warns(other)) | other.isna()
    # A manager may act on any model that is shown, apart from the baseline.
    return flips & rows["p_below"].notna() & ((rows["model"] != HISTORICAL) | is_lead)


def matters(
    table: Table, request: Request, suspect: Suspect, forecasts: Sequence[Forecast]
) -> bool:
    """Whether it sways the leading model's median or decision, or takes the count past a limit."""
    other, again = other_way(table, [suspect], forecasts)
    rows, without = (to_frame(each, request.limit) for each in (forecasts, again))
    leads = leads_of(rows).index
    change = np.log(without["median"] / rows["median"])[leads]
    typed, sure = count_so_far(table, forecasts), count_so_far(other, again)
    return bool(
        (change.abs() > _NOTABLE).any()
        or reversed_decisions(rows, without, request.costs)[leads].any()
        or any(sure < limit <= typed for limit in request.goal or [request.limit or 0])
    )
