"""Step 4: advise on each stock, unless the advice would rest on a doubtful value."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from salmoncast._pipeline.forecast import counted, run_models
from salmoncast._pipeline.suspects import suspect_note
from salmoncast._pipeline.types import Request, StockYear, Suspect, Table, stocks_of
from salmoncast._registry import REGISTRY
from salmoncast.core._advice import Advice, Measure
from salmoncast.core._notes import Level, Note, gathered, ranked
from salmoncast.core.decision import Costs
from salmoncast.core.errors import listed
from salmoncast.core.forecast import QUANTILES, Forecast, to_frame
from salmoncast.core.method import HISTORICAL
from salmoncast.present._bulletin.units import Units
from salmoncast.present.wording import amount, chance_to_decide


def advise(
    table: Table, request: Request, forecasts: Sequence[Forecast], suspects: Sequence[Suspect]
) -> tuple[pd.DataFrame, dict[StockYear, Advice], list[Note]]:
    """The forecast rows, each season's advice, and a note on the suspect values of all stocks."""
    rows, notes = to_frame(forecasts, request.threshold, request.goal), []
    by_stock: dict[str, Note] = {}
    if suspects := [suspect for suspect in suspects if not suspect.confirmed]:
        without = to_frame(_without_suspects(table, suspects, forecasts), request.limit)
        rows = rows.assign(median_without=without["median"], p_below_without=without["p_below"])
        note, by_stock = _compare(table, suspects, rows, without, request.costs)
        notes.append(note)
    advice, no_advice, measure = {}, {}, measure_of(table)
    totals = rows[rows["age"].isna()] if "age" in rows else rows
    leads = totals.sort_values("point", key=pd.isna, kind="stable").drop_duplicates(
        ["stock", "year"]
    )
    for at, lead in leads.sort_index().to_dict("index").items():
        stock, year = forecasts[at].stock or "", lead["year"]
        of_stock = [f for f in forecasts if (f.stock or "") == stock]
        reasons = ranked([*table.notes, *(note for f in of_stock for note in f.notes)])
        reasons = [note for note in reasons if note.level == "blocking"]
        suspicion = [by_stock[stock]] if stock in by_stock else []
        advice[stock, year] = Advice.of(
            lead,
            request.threshold,
            request.goal,
            request.costs,
            counted=_count_so_far(table, [f for f in of_stock if f.year == year]),
            measure=measure,
            notes=[*reasons, *suspicion],
        )
        if suspicion and suspicion[0].level == "blocking":
            reasons += notes
        if reasons:
            no_advice[stock] = "; ".join(reasons)
    if no_advice:
        rows = rows.assign(no_advice=stocks_of(rows).map(no_advice))
    return table.labelled(rows), advice, notes


def units_of(table: Table, outcomes: pd.Series) -> Units:
    """How to show outcomes like these."""
    return Units.of(outcomes, table.outcome_name, table.is_proportion)


def measure_of(table: Table) -> Measure:
    """What kind of outcome this table's threshold or goal is compared with."""
    is_survival = units_of(table, table.rows[table.method.outcome]).percent
    return "other" if is_survival else REGISTRY[table.method.name].measure


def _count_so_far(table: Table, season: Sequence[Forecast]) -> float:
    """Daily counts are known whichever models were run."""
    if not (calendar := table.method.calendar):
        return counted(season)
    rows = table.rows[table.rows["year"] == season[0].year]
    return float(calendar.cut(rows, season[0].through or "")["count"].sum())


def _without_suspects(
    table: Table, suspects: Sequence[Suspect], forecasts: Sequence[Forecast]
) -> list[Forecast]:
    """The same forecasts, in the same order, from the table with the suspect values blank."""
    rows = table.loaded.table.copy()
    for suspect in suspects:
        rows = rows.astype(dict.fromkeys(suspect.columns, float))
        rows.loc[suspect.cells, list(suspect.columns)] = np.nan
    models = list(dict.fromkeys(f.model for f in forecasts))
    again: dict[tuple[object, ...], Forecast] = {}
    with gathered():  # these notes would describe a table that the user never gave
        table = replace(table, rows=table.method.prepare(rows, table.options))
        for point in {(f.year or 0, f.week, f.through) for f in forecasts}:
            again |= {
                (f.model, f.stock, f.year, f.age): f for f in run_models(table, models, *point)
            }
    return [
        again.get((f.model, f.stock, f.year, f.age), replace(f, distribution=None))
        for f in forecasts
    ]


def _compare(
    table: Table,
    suspects: Sequence[Suspect],
    rows: pd.DataFrame,
    without: pd.DataFrame,
    costs: Costs,
) -> tuple[Note, dict[str, Note]]:
    """What leaving the suspects out does: one note for all stocks, and one for each it concerns."""
    stocks, quantiles = stocks_of(rows), list(QUANTILES)
    totals = rows[rows["age"].isna()] if "age" in rows else rows
    leads = totals.dropna(subset="median").drop_duplicates(["stock", "year"])
    moves = ~np.isclose(rows[quantiles], without[quantiles], 1e-3, 0, equal_nan=True).all(axis=1)
    flips = costs.warns(rows["p_below"]) != costs.warns(without["p_below"])
    flips = (flips | without["p_below"].isna()) & rows["p_below"].notna()
    # A manager may act on any model that is shown, apart from the baseline.
    flips &= (rows["model"] != HISTORICAL) | rows.index.isin(leads.index)

    def effect(chosen: pd.Series, whose: str = "") -> tuple[Level, str]:
        if (flipped := rows[flips & chosen]).empty:
            return "warning" if moves[chosen].any() else "info", ""
        if not flipped.index.isin(leads.index).any():
            whose += f" of the {flipped['model'].iloc[0]} model"
        return "blocking", f". The advice{whose} depends on this"

    by_stock = {}
    for stock in stocks.unique():
        level, ending = effect(stocks == stock)
        if own := [suspect for suspect in suspects if suspect.stock == stock]:
            if ending and len(own) < len(suspects):
                ending += ", or on suspect values of other stocks"
            by_stock[stock] = suspect_note(table, own, level, ending)
        elif level != "info":
            message = f"other stocks, from which the model learns, have suspect values{ending}"
            note = Note("others-suspect", message, level="info", audience="analyst")
            by_stock[stock] = replace(note, level=level, audience="manager") if ending else note
    if len(leads) > 1:
        level, ending = effect(stocks.notna(), f" for {listed(rows['stock'][flips].unique())}")
    else:
        level, ending = effect(stocks.notna())
        ending = f". {_with_and_without(leads.iloc[0], costs)}{ending}"
    return suspect_note(table, suspects, level, ending), by_stock


def _with_and_without(lead: pd.Series, costs: Costs) -> str:
    def words(median: float, p_below: float) -> str:
        if np.isnan(p_below):
            return amount(median)
        return f"{amount(median)} (chance below: {chance_to_decide(p_below, costs)[0]})"

    typed = f"The median is {words(lead['median'], lead['p_below'])} as typed"
    if np.isnan(lead["median_without"]):
        return f"{typed}, and there is none with that left out"
    other = words(lead["median_without"], lead["p_below_without"])
    return f"{typed}, and {other} with that left out"
