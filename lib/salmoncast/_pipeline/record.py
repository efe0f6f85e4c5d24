"""Step 5: forecast past years from what was known at the time, and score the forecasts."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from salmoncast._pipeline.check import check_request, check_values
from salmoncast._pipeline.forecast import require_a_forecast
from salmoncast._pipeline.forecast_notes import model_notes
from salmoncast._pipeline.harvest import added_fields, harvests_of, one_goal_for_all, quantile_name
from salmoncast._pipeline.preseason import ISSUED, has_preseason, with_preseason
from salmoncast._pipeline.suspects import suspect_note
from salmoncast._pipeline.total import summed, with_totals
from salmoncast._pipeline.types import Request, Retrospective, Table, as_list, stocks_of, totals_of
from salmoncast.core._harvest import HINDSIGHT, harvest_scores
from salmoncast.core._notes import Note, gathered
from salmoncast.core._total import TOTAL
from salmoncast.core.forecast import Forecast, to_frame
from salmoncast.core.method import HISTORICAL
from salmoncast.core.replay import Progress, replay
from salmoncast.core.scores import CASE, scorable, score, shared_cases

_FEWEST_FOR_A_RECORD = 5
_MOST_FOR_SLOW_MODELS = 60  # stock-years


def track_record(
    table: Table, lead: pd.Series, models: Sequence[str], progress: Progress = iter
) -> list[Forecast]:
    """Every earlier year, forecast at the same point of its season as the `lead` row."""
    method, earlier = table.method, table.rows[table.rows["year"] < lead["year"]]
    known = earlier.dropna(subset=method.outcome)
    if known["year"].nunique() < method.initial_years + _FEWEST_FOR_A_RECORD:
        method = replace(method, initial_years=min(method.initial_years, _FEWEST_FOR_A_RECORD))
    if known.empty:
        return []
    quick = [name for name in models if name not in method._slow(earlier.columns)]
    with gathered():  # the season's own forecast has given these notes
        forecasts = replay(
            method,
            earlier,
            list(dict.fromkeys([lead["model"], *quick, HISTORICAL])),
            weeks=[int(lead["week"])] if pd.notna(lead["week"]) else None,
            dates=[lead["through"]] if pd.notna(lead.get("through")) else None,
            options=table.options,
            progress=progress,
        )
    return [f for f in forecasts if f.age is None]


def retrospective(
    table: Table, request: Request, start: int | None, shared: bool, progress: Progress
) -> Retrospective:
    """A backtest, from the year `start` or as early as the method can."""
    table = summed(table if request.risk is None else with_preseason(table), request)
    request, notes = check_request(table, request)
    suspects, confirm_notes = check_values(table, request)
    if suspects := [suspect for suspect in suspects if not suspect.confirmed]:
        notes.append(suspect_note(table, suspects))
    method, rows = table.method, table.rows
    scored = rows.loc[rows[method.outcome].notna() & (rows["year"] >= (start or 0)), "year"]
    if start is not None and scored.empty:
        raise table.error(f"has no {method.outcome} to score in {start} or later")
    models, slow = as_list(request.models), method._slow(rows.columns)
    if not models and slow and len(scored) > _MOST_FOR_SLOW_MODELS:
        models = [name for name in method.all_models(rows.columns) if name not in slow]
        note = Note("slow-models", "left out as slow on this table:", level="info", cases=slow)
        notes.append(replace(note, remedy="give --model all", flags=("--model",)))
    if models and request.risk is not None:  # a rule is judged beside those that need no model
        models += [ISSUED, HISTORICAL] if has_preseason(table) else [HISTORICAL]
    with gathered() as replay_notes:
        forecasts = replay(
            method,
            rows,
            models or None,
            years=None if start is None else set(scored),
            weeks=None if request.week is None else [int(request.week)],
            dates=[request.through] if request.through else None,
            options=table.options,
            progress=progress,
        )
    if not (forecasts := [f for f in forecasts if pd.notna(f.observed)]):
        raise table.error(
            f"too few years: a backtest learns from the first {method.initial_years} with "
            "an outcome and scores the rest; add years, or start sooner with --from YEAR"
        )
    require_a_forecast(table, forecasts)
    forecasts = with_totals(table, forecasts)
    rows = table.labelled(to_frame(forecasts, request.threshold, request.goal))
    rows = rows.join(added_fields(table, request, forecasts))
    if request.risk is not None:
        rows = rows.join(_rule_replayed(table, request, forecasts))
        notes += one_goal_for_all(request, stocks_of(rows).nunique())
    if shared and (rows := shared_cases(rows).reset_index(drop=True)).empty:
        raise table.error("no year was forecast by every model; choose fewer with --model")
    in_passing = [replace(note, level="info") for note in model_notes(forecasts)]
    notes += [*confirm_notes, *replay_notes, *in_passing, *_scoring_notes(rows)]
    return Retrospective(table, request, rows, notes)


def _rule_replayed(table: Table, request: Request, forecasts: list[Forecast]) -> pd.DataFrame:
    """Each forecast's harvest and how it turned out. None is offered where advice is withheld."""
    seasons = [(f.stock, f.year, f.week, f.through) for f in forecasts]
    withheld = {
        season
        for season, f in zip(seasons, forecasts, strict=True)
        if any(note.level == "blocking" for note in (*table.notes, *f.notes))
    }
    each = zip(seasons, forecasts, harvests_of(table, request, forecasts), strict=True)
    blank = [np.nan] * len(HINDSIGHT)
    results = [
        harvest.rule.in_hindsight(harvest.fish, f.observed)
        if harvest and season not in withheld
        else blank
        for season, f, harvest in each
    ]
    return pd.DataFrame(results, columns=HINDSIGHT, dtype=float)


def scores_of(past: Retrospective) -> pd.DataFrame:
    """The scores of the stocks together. Those of their total follow, if there is one."""
    if not past.table.with_total:
        return _scores(past, past.rows)
    is_total = past.rows["stock"] == TOTAL
    scores = [
        _scores(past, past.rows[~is_total]).assign(stock="each"),
        _scores(past, past.rows[is_total]).assign(stock=TOTAL),
    ]
    return pd.concat(scores, ignore_index=True)


def _scores(past: Retrospective, rows: pd.DataFrame) -> pd.DataFrame:
    """A row of scores for every model at every step, even where it made no forecast."""
    table, request = past.table, past.request
    steps = [name for name in ("week", "through", "age") if name in rows and rows[name].count()]
    groups = rows[["model", *steps]].drop_duplicates()
    if steps:
        order = groups.groupby(steps, sort=steps == ["week"], dropna=False).ngroup()
        groups = groups.iloc[order.argsort(kind="stable")]
    scores = groups.merge(score(rows, list(groups), request.limit, request.costs), how="left")
    scores = table.method.rank(scores.assign(n=scores["n"].fillna(0).astype(int)), rows)
    scores, rows = table.labelled(scores), scorable(rows)
    for name in dict.fromkeys(map(quantile_name, request.levels)):
        below = rows.assign(**{f"below_{name}": 100.0 * (rows["observed"] < rows[name])})
        shares = below.groupby(list(groups), dropna=False)[f"below_{name}"].mean()
        scores = scores.merge(shares.reset_index(), how="left")
    if "harvest" in rows:
        scores = scores.merge(harvest_scores(rows, list(groups)), how="left")
    return scores


def _scoring_notes(forecasts: pd.DataFrame) -> Iterator[Note]:
    """Where scores cannot be compared as they stand, or leave something out."""
    rows = totals_of(scorable(forecasts))
    keys = [name for name in (*CASE, "through") if name in rows]
    case = rows.groupby(keys, dropna=False).ngroup()
    cases = {model: set(part) for model, part in case.groupby(rows["model"], sort=False)}
    everything = set().union(*cases.values())
    fewer = [
        f"{model} {len(cases.get(model, ())):,}"
        for model in forecasts["model"].unique()
        if cases.get(model) != everything
    ]
    if fewer:
        message = (
            "models were scored on different years, so compare them with care, or use --shared; "
            f"of {len(everything):,} forecasts:"
        )
        yield Note("different-years", message, audience="analyst", cases=fewer, flags=("--shared",))
    if len(zeros := rows[rows["observed"] == 0].drop_duplicates(["stock", "year"])):
        names = (stocks_of(zeros) + " " + zeros["year"].astype(str)).str.strip().tolist()
        message = "an outcome of zero has no percent error or log, and those scores omit it:"
        yield Note("zero-outcome", message, cases=names)
