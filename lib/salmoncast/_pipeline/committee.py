"""A retrospective analysis and this year's forecast, set out for a technical committee."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from salmoncast._pipeline import report, run_on
from salmoncast._pipeline.harvest import catch_of, measure_of, units_of
from salmoncast._pipeline.types import Retrospective, Table, stocks_of, totals_of
from salmoncast.core._advice import Advice
from salmoncast.core._total import TOTAL
from salmoncast.core.errors import InputError
from salmoncast.core.method import RECOMMENDED
from salmoncast.core.scores import _log_errors
from salmoncast.present._bulletin.blocks import Sheet
from salmoncast.present._bulletin.facts import Facts, calendar_week
from salmoncast.present._bulletin.harvest import odds
from salmoncast.present._committee.models import model_words
from salmoncast.present._committee.review import Review, ranked_rows
from salmoncast.present._committee.sheet import report_sheet
from salmoncast.present.wording import day_words
from salmoncast.studies.comparison import improvement

_FEWEST_TO_RESAMPLE = 5  # years


def sheets(past: Retrospective, title: str | None) -> list[Sheet]:
    """The report, which is one long sheet."""
    table, request = past.table, past.request
    several = stocks_of(table.rows).nunique() > 1
    name = title or report.name_of(table, "" if several else stocks_of(table.rows).iloc[0], None)
    rows = _with_steps(table, totals_of(past.rows))
    rows["stock"] = stocks_of(rows) if several else name
    is_total = (rows["stock"] == TOTAL) & table.with_total
    shared = ranked_rows(rows[~is_total])
    totals = rows[is_total & rows["model"].isin(shared["model"])]
    columns, models = list(table.rows.columns), list(rows["model"].unique())
    this_year = _this_year(past, models)
    own_notes = [] if isinstance(this_year, str) else [n for f in this_year for n in f.notes]
    review = Review(
        name=f"Simulated data: {name}" if table.loaded.simulated else name,
        outcome=table.outcome_name,
        units=units_of(table, table.rows[table.method.outcome]),
        reading=report.reading_lines(table),
        outcomes=_outcomes(table, name, totals),
        models={model: model_words(table.method.name, model, columns) for model in models},
        rows=rows[~is_total],
        shared=shared,
        totals=ranked_rows(totals) if totals["point"].count() else totals[:0],
        limits=Advice(request.limit, request.goal, request.costs),
        rule=_rule(past),
        gain=partial(_gain, shared),
        this_year=this_year,
        notes=[*report.without_folders(table, [*table.notes, *past.notes]), *own_notes],
        source=report.provenance(table),
        simulated=table.loaded.simulated,
    )
    return [report_sheet(review)]


def _with_steps(table: Table, rows: pd.DataFrame) -> pd.DataFrame:
    """The rows with their point of the season in words, and a number to order those by."""
    if table.method.calendar:
        order = rows.groupby("through", sort=False).ngroup()
        return rows.assign(step=rows["through"].map(day_words), step_order=order)
    wraps_at = report.wraps_at(table)
    steps = [
        "" if pd.isna(week) else f"week {calendar_week(week, wraps_at)}" for week in rows["week"]
    ]
    return rows.assign(step=steps, step_order=rows["week"])


def _outcomes(table: Table, name: str, totals: pd.DataFrame) -> pd.DataFrame:
    rows, outcome = table.rows.assign(stock=stocks_of(table.rows)), table.method.outcome
    by_stock = rows.pivot_table(outcome, "year", "stock", "first", sort=False).sort_index()
    if rows["stock"].nunique() == 1:
        return by_stock.set_axis([name], axis=1)
    if totals.empty:
        return by_stock
    return by_stock.assign(**{TOTAL: totals.groupby("year")["observed"].first()})


def _gain(shared: pd.DataFrame, model: str, over: str) -> tuple[float, float, float] | None:
    """One model's percent cut in the log error of another, and its interval."""
    rows = shared.assign(crps_log=_log_errors(shared)).dropna(subset="crps_log")
    errors = rows[(rows["model"] == over) & (rows["crps_log"] > 0)]
    if model == over or errors["year"].nunique() < _FEWEST_TO_RESAMPLE:
        return None
    with np.errstate(divide="ignore", invalid="ignore"):  # a resample of exact forecasts alone
        return improvement(rows, model, over)


def _rule(past: Retrospective) -> str:
    table, request = past.table, past.request
    if request.risk is None or past.rows["harvest"].isna().all():
        return ""
    words = (
        f"The next table replays a harvest rule, which takes as many fish as leave "
        f"{odds(request.risk)} chance of a poor season."
    )
    if measure_of(table, request.outcome) != "run":
        return (
            f"{words} The outcomes are taken to be escapements, so that harvest is on top of the "
            "fishing that took place, and it comes only from fish that were still to come."
        )
    if caught := catch_of(table, request):
        words += f" It supposes that {caught:,.10g} had already been caught in each season."
    return f"{words} The outcomes are taken to be whole runs, before any fishing."


def _this_year(past: Retrospective, models: list[str]) -> list[Facts] | str:
    """Each stock's forecast by the same models, or why there is none."""
    table = past.table
    latest = table.rows.loc[table.rows["year"] == table.rows["year"].max(), table.method.outcome]
    if latest.notna().all():
        last = table.rows["year"].max()
        return f"There is none, as the table ends with {last}, whose outcome is known."
    ours_first = sorted(models, key=lambda model: model != RECOMMENDED)
    try:
        result = run_on(table, replace(past.request, models=ours_first))
    except InputError as error:
        return f"There is none: {error.cause}."
    return [report.facts_of(result, season, None, "") for season in result.advice]
