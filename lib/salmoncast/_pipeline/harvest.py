"""The harvest rule and the extra quantiles, applied to a season's forecasts or to past ones."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from salmoncast._pipeline.forecast import count_so_far, last_record, run_models
from salmoncast._pipeline.types import Request, StockYear, Table
from salmoncast._registry import REGISTRY
from salmoncast.core._advice import Advice, Measure
from salmoncast.core._harvest import OUTCOMES, Harvest, Rule
from salmoncast.core._notes import Note, gathered, no_effect
from salmoncast.core.errors import InputError
from salmoncast.core.forecast import QUANTILES, Forecast
from salmoncast.core.method import RECOMMENDED
from salmoncast.present._bulletin.units import Units
from salmoncast.present.wording import day_words

MAY_HAVE_PASSED = "so some of the harvest may already have passed"
_INDEX = re.compile(r"\b(index|cpue)\b|per.unit.effort", re.IGNORECASE)


def units_of(table: Table, outcomes: pd.Series) -> Units:
    """How to show outcomes like these."""
    return Units.of(outcomes, table.outcome_name, table.is_proportion)


def _is_survival(table: Table) -> bool:
    return units_of(table, table.rows[table.method.outcome]).percent


def measure_of(table: Table, outcome: str | None = None) -> Measure:
    """What a threshold or goal is compared with, given what the user says that the table holds."""
    if _is_survival(table):
        return "other"
    if outcome:
        return "run" if outcome == "run" else "escapement"
    return REGISTRY[table.method.name].measure


def why_no_harvest(table: Table, request: Request) -> Note | None:
    """A survival or an index has none. Only the user can say that small numbers are fish."""
    if _is_survival(table):
        return Note("no-harvest", "a survival is not a number of fish, so it has no harvest")
    outcome = "count" if table.method.calendar else table.method.outcome
    heading = table.loaded.headings.get(outcome, outcome).replace("_", " ")
    small = table.rows[table.method.outcome].max() < 1
    if request.outcome or not (measure_of(table) == "other" or small or _INDEX.search(heading)):
        return None
    return Note(
        "no-harvest",
        f"'{heading}' is taken to be an index or a survival, which has no harvest",
        remedy="if it is a number of fish, give --outcome run or --outcome escapement",
        flags=("--outcome",),
    )


def check_harvest(table: Table, request: Request) -> Iterator[Note]:
    """Refuse a risk, a catch or a quantile that cannot be, and name one that would mislead."""
    risks = [] if request.risk is None else [request.risk]
    for flag, levels in (("--risk", risks), ("--quantile", request.levels)):
        for level in levels:
            if not 0 < level < 1:
                cause = f"{flag} takes a chance between 0 and 1, such as 0.2 for 20%"
                raise InputError(f"{cause}; got {level:g}")
    if request.outcome not in (None, *OUTCOMES):
        raise InputError(f"--outcome must be run or escapement; got '{request.outcome}'")
    if request.caught is not None and not 0 <= request.caught < np.inf:
        raise InputError(f"--caught takes a number of fish, zero or more; got {request.caught:g}")
    if request.limit is None:
        if risks:
            raise InputError("--risk is the chance of missing a goal; give --goal or --threshold")
        if request.caught or request.outcome:
            yield no_effect(("--caught", "--outcome"), "no threshold or goal was given")
    elif (risks or request.caught) and (reason := why_no_harvest(table, request)):
        yield reason
    elif request.caught and not catch_of(table, request):
        yield Note(
            "catch-not-used",
            "the catch so far is not taken off, as the table is taken to hold escapements",
            remedy="if it holds whole runs, before the fishery, give --outcome run",
            flags=("--outcome",),
        )
    if risks and risks[0] > 0.5:
        message = f"at a risk of {risks[0]:.0%}, the goal is more likely to be missed than met"
        yield Note("high-risk", message)


def catch_of(table: Table, request: Request) -> float:
    """The fish to take off. An escapement has lost its catch already."""
    if not request.caught or request.limit is None or why_no_harvest(table, request):
        return 0.0
    return request.caught if measure_of(table, request.outcome) == "run" else 0.0


def harvests_of(
    table: Table, request: Request, forecasts: Sequence[Forecast]
) -> list[Harvest | None]:
    """Each forecast under the rule. With no risk there is none, nor is there for a single age."""
    harvests: list[Harvest | None] = [None] * len(forecasts)
    if request.risk is None or request.limit is None or why_no_harvest(table, request):
        return harvests
    escapement, caught = measure_of(table, request.outcome) != "run", catch_of(table, request)
    seasons = defaultdict(list)
    for at, f in enumerate(forecasts):
        seasons[f.stock, f.year, f.week, f.through].append(at)
    for places in seasons.values():
        counted, filled = _fish_in(table, [forecasts[at] for at in places])
        rule = Rule(request.limit, escapement, caught, counted + filled, counted)
        for at in places:
            if (forecast := forecasts[at].distribution) and forecasts[at].age is None:
                harvests[at] = Harvest(forecast, request.risk, rule)
    return harvests


def _fish_in(table: Table, season: list[Forecast]) -> tuple[float, float]:
    """The fish counted, and those of days with no record. Only our own model knows both."""
    first = season[0]
    if (first.week is not None or first.through) and all(f.model != RECOMMENDED for f in season):
        with gathered():
            season += run_models(table, [RECOMMENDED], first.year or 0, first.week, first.through)
    filled = max(float(f.details.get("filled", 0)) for f in season)
    return count_so_far(table, season), filled


def quantile_name(level: float) -> str:
    """The field of a quantile.

    >>> [quantile_name(level) for level in (0.2, 0.025, 0.975)]
    ['q20', 'q02.5', 'q97.5']
    """
    return f"q{'0' if level < 0.1 else ''}{100 * level:.10g}"


def added_fields(table: Table, request: Request, forecasts: Sequence[Forecast]) -> pd.DataFrame:
    """The quantiles that were asked for, and the chance of falling short after the catch."""
    fields = {
        name: [f.distribution.quantile(level) if f.distribution else np.nan for f in forecasts]
        for level in request.levels
        if (name := quantile_name(level)) not in QUANTILES
    }
    if caught := catch_of(table, request):
        needed = (request.limit or 0) + caught
        fields["p_below_after_catch"] = [
            f.distribution.cdf(needed) if f.distribution and f.age is None else np.nan
            for f in forecasts
        ]
    return pd.DataFrame(fields, range(len(forecasts)), dtype=float)


def harvest_notes(
    table: Table,
    request: Request,
    forecasts: Sequence[Forecast],
    advice: Mapping[StockYear, Advice],
) -> Iterator[Note]:
    """Where a season's harvest could be misread."""
    yield from one_goal_for_all(request, len(advice))
    last = forecasts[-1]
    if last.through and any(each.harvests_an_escapement for each in advice.values()):
        _, through = last_record(table, last.year or 0, None, last.through)
        if through and through != last.through and count_so_far(table, [last]):
            message = f"the counts stop on {day_words(through)}, {MAY_HAVE_PASSED}"
            yield Note("harvest-may-have-passed", message)


def one_goal_for_all(request: Request, seasons: int) -> Iterator[Note]:
    """A harvest is a number to act on, so say when it rests on another stock's goal."""
    if seasons > 1 and (request.risk is not None or request.caught):
        shared = "goal, with the same catch," if request.caught else "goal"
        note = Note("one-goal", f"the same {shared} is used for every stock and season")
        remedy = "use only the harvest of the one that it is for, or write a season file"
        yield replace(note, audience="analyst", remedy=remedy)
