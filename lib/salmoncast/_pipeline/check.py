"""Step 2: hold a request against its table, and find the table's suspect values."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import pandas as pd

from salmoncast._pipeline.both_ways import matters
from salmoncast._pipeline.confirm import confirm, confirmations
from salmoncast._pipeline.harvest import check_harvest
from salmoncast._pipeline.suspects import borne_out_note, find_suspects
from salmoncast._pipeline.types import Request, Suspect, Table, as_list
from salmoncast.core._notes import Note, gathered, no_effect
from salmoncast.core.decision import DEFAULT_COSTS
from salmoncast.core.errors import InputError, listed
from salmoncast.core.forecast import Forecast
from salmoncast.io._grid.dates import month_day
from salmoncast.io._yearly.weeks import asked_week

_ALL_MODELS = "all"
UNUSED_COSTS = no_effect(("--missed-cost", "--false-cost"), "no threshold or goal was given")


def check_request(table: Table, request: Request) -> tuple[Request, list[Note]]:
    """The request in the table's own terms: its week's number, its date and its models' names."""
    with gathered() as notes:
        week = _week_number(table, request.week)
    notes += [*_check_limits(table, request), *check_harvest(table, request)]
    if request.total and not table.with_total:
        notes.append(no_effect(("--total",), "the table has only one stock"))
    if request.limit is None and request.costs != DEFAULT_COSTS:
        notes.append(UNUSED_COSTS)
    models, through = _model_names(table, request), _date(table, request.through)
    return replace(request, models=models, week=week, through=through), notes


def _model_names(table: Table, request: Request) -> list[str]:
    """Case, and the order of indices after a +, do not matter."""

    def terms(model: str) -> tuple[str, ...]:
        return tuple(sorted(term.strip().casefold() for term in model.split("+")))

    available = table.method.all_models(table.rows.columns)
    by_terms = {terms(name): name for name in available}
    chosen = []
    for name in as_list(request.models):
        if name == _ALL_MODELS and name not in available:
            chosen += available
        else:
            chosen.append(name if name in available else by_terms.get(terms(name), name))
    return list(dict.fromkeys(chosen))


def _week_number(table: Table, asked: int | str | None) -> int | None:
    if asked is None:
        return None
    if "week" not in table.rows:
        why = "takes --through MM-DD" if table.method.calendar else "has one outcome a year"
        raise InputError(f"--week does not apply: {table.method.name} {why}")
    week = asked_week(asked, table.loaded)
    first, last = table.rows["week"].agg(["min", "max"])
    if week not in range(first, last + 1):
        raise table.error(f"has no week {week}; its weeks run from {first} to {last}")
    return week


def _date(table: Table, through: str | None) -> str | None:
    if through is None:
        return None
    if not table.method.calendar:
        raise InputError(f"--through does not apply: {table.method.name} has no daily table")
    return month_and_day(through)


def month_and_day(through: str) -> str:
    """The date of `through` as MM-DD."""
    if (day := month_day(through)) is None:
        raise InputError(f"--through takes a month and day, such as 07-15; got '{through}'")
    return f"{day[0]:02}-{day[1]:02}"


def _check_limits(table: Table, request: Request) -> Iterator[Note]:
    """Refuse an impossible threshold or goal, and question one that seems in other units."""
    threshold, goal, name = request.threshold, request.goal, table.method.outcome
    if goal is not None and threshold is not None:
        raise InputError("give --threshold or --goal, not both; a goal's low end is its threshold")
    if goal is not None and not (len(goal) == 2 and goal[0] < goal[1]):
        raise InputError(f"--goal takes a low end and then a higher one; got {listed(goal)}")
    what = "goal" if goal else "threshold"
    for value in goal or ([] if threshold is None else [threshold]):
        if not table.method.scale(table.options).allows(value):
            needed = "a proportion, such as 0.02" if table.is_proportion else "above zero"
            raise InputError(f"the {what} for {name} must be {needed}; got {value:g}")
        low, high = table.rows[name].agg(["min", "max"])
        if table.with_total:
            high = table.rows.groupby("year")[name].sum().max()
        if value < low / 10 or value > high * 10:
            message = f"the {what} {value:,.10g} is far from every {name} in the table"
            span = f"({low:,.10g} to {high:,.10g})"
            yield Note("limit-out-of-range", f"{message} {span}", remedy="check its units")


def check_values(
    table: Table, request: Request, forecasts: Sequence[Forecast] = ()
) -> tuple[list[Suspect], list[Note]]:
    """The suspects among what these forecasts could see, or in the whole table without any."""
    given = confirmations(request.confirm)
    found = find_suspects(table, *_visible(table, forecasts))
    names = {name for suspect in found for name in (str(suspect.year), suspect.address)}
    found = [
        s for s in found if not s.slight or (forecasts and matters(table, request, s, forecasts))
    ]
    suspects, notes = confirm(found, given)
    names |= {suspect.address for suspect in suspects}
    if unused := [each for each in given if each not in names]:
        why = f"no value that is used is suspect in {listed(unused)}"
        notes.append(no_effect(("--confirm",), why))
    notes += [borne_out_note(table, s) for s in suspects if s.witness and not s.confirmed]
    return [suspect for suspect in suspects if not suspect.witness], notes


def _visible(table: Table, forecasts: Sequence[Forecast]) -> tuple[pd.DataFrame, int | None]:
    """The loaded rows that were known at the time, and the season that was then under way."""
    rows, prepared, method = table.loaded.table, table.rows, table.method
    if "year" not in rows:
        seasons = prepared.drop_duplicates("date").set_index("date")["year"]
        rows = rows.assign(year=rows["date"].map(seasons)).dropna(subset="year")
        rows = rows.astype({"year": int})
    if not forecasts:
        last = prepared[prepared["year"] == prepared["year"].max()]
        return rows, int(last["year"].iloc[0]) if last[method.outcome].isna().all() else None
    latest = max(forecasts, key=lambda f: f.year or 0)
    past, season = rows[rows["year"] < latest.year], rows[rows["year"] == latest.year]
    if latest.week is not None:
        season = season[season["week"] <= latest.week]
    if method.calendar and latest.through:
        so_far = method.calendar.cut(prepared[prepared["year"] == latest.year], latest.through)
        season = season[season["date"].isin(so_far["date"])]
    return pd.concat([past, season.drop(columns=method.outcome, errors="ignore")]), latest.year
