"""The same forecasts with the suspect values read the other way, and whether that matters."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from salmoncast._pipeline.forecast import count_so_far, last_record, run_models
from salmoncast._pipeline.harvest import catch_of
from salmoncast._pipeline.types import Request, Suspect, Table, stocks_of, totals_of
from salmoncast.core._harvest import Harvest
from salmoncast.core._notes import gathered
from salmoncast.core.decision import Costs
from salmoncast.core.forecast import Forecast, to_frame
from salmoncast.core.method import HISTORICAL

_MOST_ADDED_RISK = 0.1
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
    models, years = list(dict.fromkeys(f.model for f in forecasts)), {f.year for f in forecasts}
    stocks = {year: {f.stock or "" for f in forecasts if f.year == year} for year in years}
    again: dict[tuple[object, ...], Forecast] = {}
    with gathered():  # these notes would describe a table that the user never gave
        other = replace(table, rows=table.method.prepare(rows, table.options))
        for year, asked in {(f.year or 0, (f.week, f.through)) for f in forecasts}:
            # If the newest records are gone, the season stands where it did before them.
            last = last_record(other, year, *asked)
            point = asked if last == last_record(table, year, *asked) else last
            again |= {
                (f.model, f.stock, f.year, f.age): f
                for f in run_models(other, models, year, *point, stocks[year])
            }
    return other, [
        again.get((f.model, f.stock, f.year, f.age), replace(f, distribution=None))
        for f in forecasts
    ]


def leads_of(rows: pd.DataFrame) -> pd.DataFrame:
    """For each stock and year, the first model that has a forecast of the total."""
    return totals_of(rows).dropna(subset="median").drop_duplicates(["stock", "year"])


def reversed_decisions(rows: pd.DataFrame, without: pd.DataFrame, costs: Costs) -> pd.Series:
    """Which of the forecast rows lead to another decision, or to none, without the suspects."""
    is_lead = rows.index.isin(leads_of(rows).index)
    typed, other = (each.get("p_below_after_catch", each["p_below"]) for each in (rows, without))
    # A model that has nothing else to go on is held to the leading model's second forecast.
    of_lead = other.where(is_lead).groupby([stocks_of(rows), rows["year"]])
    other = other.fillna(of_lead.transform("first"))
    flips = (costs.warns(typed) != costs.warns(other)) | other.isna()
    # A manager may act on any model that is shown, apart from the baseline.
    return flips & typed.notna() & ((rows["model"] != HISTORICAL) | is_lead)


def overharvests(typed: Harvest | None, other: Harvest | None) -> bool:
    """Whether the harvest would run a much higher risk than was stated, were the suspects slips."""
    if typed is None or other is None or not typed.fish:
        return False
    return other.risk_of(typed.fish) > typed.risk + _MOST_ADDED_RISK


def matters(
    table: Table, request: Request, suspect: Suspect, forecasts: Sequence[Forecast]
) -> bool:
    """Whether it sways the leading model's median or decision, or takes the count past a limit."""
    other, again = other_way(table, [suspect], forecasts)
    needed = request.limit and request.limit + catch_of(table, request)
    rows, without = (to_frame(each, needed) for each in (forecasts, again))
    leads = leads_of(rows).index
    change = np.log(without["median"] / rows["median"])[leads]
    typed, sure = count_so_far(table, forecasts), count_so_far(other, again)
    return bool(
        (change.abs() > _NOTABLE).any()
        or reversed_decisions(rows, without, request.costs)[leads].any()
        or any(sure < limit <= typed for limit in request.goal or [request.limit or 0])
    )
