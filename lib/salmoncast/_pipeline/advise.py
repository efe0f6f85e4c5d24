"""Step 4: advise on each stock, unless the advice would rest on a doubtful value."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from salmoncast._pipeline.both_ways import count_so_far, leads_of, other_way, reversed_decisions
from salmoncast._pipeline.suspects import how_reread, suspect_note
from salmoncast._pipeline.types import Request, StockYear, Suspect, Table, stocks_of, totals_of
from salmoncast._registry import REGISTRY
from salmoncast.core._advice import Advice, Measure
from salmoncast.core._notes import Level, Note, ranked
from salmoncast.core.decision import Costs
from salmoncast.core.errors import listed
from salmoncast.core.forecast import QUANTILES, Forecast, to_frame
from salmoncast.present._bulletin.units import Units
from salmoncast.present.wording import amount, chance_to_decide


def advise(
    table: Table, request: Request, forecasts: Sequence[Forecast], suspects: Sequence[Suspect]
) -> tuple[pd.DataFrame, dict[StockYear, Advice], list[Note]]:
    """The forecast rows, each season's advice, and a note on the suspect values of all stocks."""
    rows, notes = to_frame(forecasts, request.threshold, request.goal), []
    by_stock: dict[str, Note] = {}
    other, again, without = table, forecasts, rows
    if suspects := [suspect for suspect in suspects if not suspect.confirmed]:
        other, again = other_way(table, suspects, forecasts)
        without = to_frame(again, request.threshold, request.goal)
        # Zeros that were filled in to the season's end do not give it an outcome.
        rows = rows.assign(observed=rows["observed"].where(without["observed"].notna()))
        rows = rows.assign(median_without=without["median"], p_below_without=without["p_below"])
        note, by_stock = _compare(table, suspects, rows, without, request.costs)
        notes.append(note)
    advice, no_advice, measure = {}, {}, measure_of(table)
    answered_first = totals_of(rows).sort_values("point", key=pd.isna, kind="stable")
    leads = answered_first.drop_duplicates(["stock", "year"])
    for at, lead in leads.sort_index().to_dict("index").items():
        stock, year = forecasts[at].stock or "", lead["year"]
        of_stock = [f for f in forecasts if (f.stock or "") == stock]
        reasons = ranked([*table.notes, *(note for f in of_stock for note in f.notes)])
        reasons = [note for note in reasons if note.level == "blocking" and note.about(stock)]
        suspicion = [by_stock[stock]] if stock in by_stock else []
        season = [i for i, f in enumerate(forecasts) if (f.stock or "", f.year) == (stock, year)]
        counted = count_so_far(table, [forecasts[i] for i in season])
        if suspects:
            counted = min(counted, count_so_far(other, [again[i] for i in season]))
        advice[stock, year] = Advice.of(
            lead,
            request.threshold,
            request.goal,
            request.costs,
            counted=counted,
            p_above_without=without.loc[at].get("p_above", np.nan),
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


def _compare(
    table: Table,
    suspects: Sequence[Suspect],
    rows: pd.DataFrame,
    without: pd.DataFrame,
    costs: Costs,
) -> tuple[Note, dict[str, Note]]:
    """What leaving the suspects out does: one note for all stocks, and one for each it concerns."""
    stocks, quantiles = stocks_of(rows), list(QUANTILES)
    leads, flips = leads_of(rows), reversed_decisions(rows, without, costs)
    if all(suspect.newest for suspect in suspects):  # any real pulse of fish sways the expansion
        flips &= rows.index.isin(leads.index)
    moves = ~np.isclose(rows[quantiles], without[quantiles], 1e-3, 0, equal_nan=True).all(axis=1)

    def effect(chosen: pd.Series, whose: str = "") -> tuple[Level, str]:
        if any(suspect.whole_season for suspect in suspects):
            return "blocking", ". Nothing else is known of this season"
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
        ending = f". {_with_and_without(leads.iloc[0], costs, how_reread(suspects))}{ending}"
    return suspect_note(table, suspects, level, ending), by_stock


def _with_and_without(lead: pd.Series, costs: Costs, how: str) -> str:
    def words(median: float, p_below: float) -> str:
        if np.isnan(p_below):
            return amount(median)
        return f"{amount(median)} (chance below: {chance_to_decide(p_below, costs)[0]})"

    typed = f"The median is {words(lead['median'], lead['p_below'])} as typed"
    if np.isnan(lead["median_without"]):
        return f"{typed}, and there is none with that {how}"
    other = words(lead["median_without"], lead["p_below_without"])
    return f"{typed}, and {other} with that {how}"
