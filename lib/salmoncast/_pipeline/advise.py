"""Step 4: advise on each stock, unless the advice would rest on a doubtful value."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from salmoncast._pipeline.both_ways import leads_of, other_way, overharvests, reversed_decisions
from salmoncast._pipeline.forecast import count_so_far
from salmoncast._pipeline.harvest import added_fields, catch_of, harvests_of, measure_of
from salmoncast._pipeline.suspects import how_reread, suspect_note
from salmoncast._pipeline.types import Request, StockYear, Suspect, Table, stocks_of, totals_of
from salmoncast.core._advice import Advice
from salmoncast.core._harvest import Harvest
from salmoncast.core._notes import Level, Note, ranked
from salmoncast.core._total import TOTAL
from salmoncast.core.decision import Costs
from salmoncast.core.errors import listed
from salmoncast.core.forecast import QUANTILES, Forecast, to_frame
from salmoncast.present.wording import amount, chance_to_decide


def advise(
    table: Table, request: Request, forecasts: Sequence[Forecast], suspects: Sequence[Suspect]
) -> tuple[pd.DataFrame, dict[StockYear, Advice], list[Note]]:
    """The forecast rows, each season's advice, and a note on the suspect values of all stocks."""
    rows, notes = to_frame(forecasts, request.threshold, request.goal), []
    added = added_fields(table, request, forecasts)
    harvests = harvests_of(table, request, forecasts)
    if request.risk is not None:
        added["harvest"] = _fish(harvests)
    by_stock: dict[str, Note] = {}
    other, again, without = table, forecasts, rows
    if suspects := [suspect for suspect in suspects if not suspect.confirmed]:
        other, again = other_way(table, suspects, forecasts)
        without = to_frame(again, request.threshold, request.goal)
        without = without.join(added_fields(other, request, again))
        # Zeros that were filled in to the season's end do not give it an outcome.
        rows = rows.assign(observed=rows["observed"].where(without["observed"].notna()))
        rows = rows.assign(median_without=without["median"], p_below_without=without["p_below"])
        harvests_again = harvests_of(other, request, again)
        if request.risk is not None:
            added["harvest_without"] = _fish(harvests_again)
        too_many = pd.Series(map(overharvests, harvests, harvests_again))
        flips = reversed_decisions(rows.join(added), without, request.costs)
        flips |= too_many & rows.index.isin(leads_of(rows).index)
        note, by_stock = _compare(table, suspects, rows, without, flips, request.costs)
        notes.append(note)
    advice, no_advice = {}, {}
    answered_first = totals_of(rows.join(added)).sort_values("point", key=pd.isna, kind="stable")
    leads = answered_first.drop_duplicates(["stock", "year"])
    for at, lead in leads.sort_index().to_dict("index").items():
        stock, year = forecasts[at].stock or "", lead["year"]
        reasons = _blocking(table, forecasts, stock)
        suspicion = [by_stock[stock]] if stock in by_stock else []
        season = [i for i, f in enumerate(forecasts) if (f.stock or "", f.year) == (stock, year)]
        counted = count_so_far(table, [forecasts[i] for i in season])
        if suspects:
            counted = min(counted, count_so_far(other, [again[i] for i in season]))
        own = Advice.of(
            lead,
            request.threshold,
            request.goal,
            request.costs,
            counted=counted,
            p_above_without=without.loc[at].get("p_above", np.nan),
            measure=measure_of(table, request.outcome),
            notes=[*reasons, *suspicion],
            caught=catch_of(table, request),
        )
        if (harvest := harvests[at]) and not own.withheld:
            # A suspect count does not make the goal safe.
            own = replace(
                own, harvest=replace(harvest, rule=replace(harvest.rule, counted=counted))
            )
        advice[stock, year] = own
        if suspicion and suspicion[0].level == "blocking":
            reasons += notes
        if reasons:
            no_advice[stock] = "; ".join(reasons)
    if no_advice:
        rows = rows.assign(no_advice=stocks_of(rows).map(no_advice))
        offered = added.columns.intersection(["harvest", "harvest_without"])
        added.loc[rows["no_advice"].notna(), offered] = np.nan
    return table.labelled(rows).join(added), advice, notes


def _fish(harvests: Sequence[Harvest | None]) -> list[float]:
    return [harvest.fish if harvest else np.nan for harvest in harvests]


def _blocking(table: Table, forecasts: Sequence[Forecast], stock: str) -> list[Note]:
    """The notes that withhold one stock's advice. Any stock's withhold that on the total."""
    is_total = table.with_total and stock == TOTAL
    own = (f for f in forecasts if is_total or (f.stock or "") == stock)
    notes = ranked([*table.notes, *(note for f in own for note in f.notes)])
    return [note for note in notes if note.level == "blocking" and (is_total or note.about(stock))]


def _compare(
    table: Table,
    suspects: Sequence[Suspect],
    rows: pd.DataFrame,
    without: pd.DataFrame,
    flips: pd.Series,
    costs: Costs,
) -> tuple[Note, dict[str, Note]]:
    """What leaving the suspects out does: one note for all stocks, and one for each it concerns."""
    stocks, quantiles, leads = stocks_of(rows), list(QUANTILES), leads_of(rows)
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
        is_total = table.with_total and stock == TOTAL
        if own := [suspect for suspect in suspects if is_total or suspect.stock == stock]:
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
