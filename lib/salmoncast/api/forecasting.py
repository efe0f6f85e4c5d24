"""Load a table, forecast its season, and replay its past."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

import pandas as pd

from salmoncast.api._both_ways import described, remedy, unconfirmed
from salmoncast.api._cautions import warn_of_notes, warn_of_scoring
from salmoncast.api._inputs import Inputs, Reading
from salmoncast.api._outlook import Question, outlook
from salmoncast.api._seasons import Year, refuse_if_none
from salmoncast.core._notes import Aside
from salmoncast.core.decision import DEFAULT_COSTS, Costs
from salmoncast.core.errors import CannotForecast, InputError, listed, warn
from salmoncast.core.forecast import to_frame
from salmoncast.core.replay import Progress, replay
from salmoncast.core.scores import score, shared_cases
from salmoncast.io._files.sheets import Source
from salmoncast.io.output import refuse_existing

if TYPE_CHECKING:
    from salmoncast.present.page import Html

Models = str | Sequence[str] | None
_FOR_SCORING = ["pit", "crps_log", "note"]
_MOST_FOR_SLOW_MODELS = 60  # stock-years


def load(method: str, source: Source, **reading: Unpack[Reading]) -> pd.DataFrame:
    """Read a table and check it, and return it under the method's own column names.

    Args:
        method: such as "run-size".
        source: a CSV, TSV, xlsx or xls file, or a DataFrame.
        reading: how to read it, such as `sheet="Weir"` or `columns={"run": "Total"}`.

    >>> import salmoncast
    >>> list(salmoncast.load("abundance", salmoncast.example("abundance")))
    ['year', 'abundance', 'preseason', 'catch_rate']
    """
    return Inputs.read(method, source, **reading).remembering_options()


def fits(
    method: str, source: Source, *, year: int | None = None, **reading: Unpack[Reading]
) -> dict[str, Any]:
    """The regressions behind a method's published models, as statsmodels results by name.

    Args:
        method, source, reading: as for `load`.
        year: fit to the years before this one; by default to all that have an outcome.

    >>> import salmoncast
    >>> found = salmoncast.fits("indicator", salmoncast.example("indicator"), scale="logit")
    >>> found["regression"].params.size
    2
    """
    inputs = Inputs.read(method, source, **reading)
    if inputs.method.regressions is None:
        raise InputError(f"no published {method} model is a regression, so there is no fit to give")
    history = inputs.table if year is None else inputs.table[inputs.table["year"] < year]
    if not inputs.method.learns_from_partial_years:
        history = history.dropna(subset=inputs.method.outcome)
    try:
        return inputs.method.regressions(inputs.method.as_known(history), inputs.options)
    except CannotForecast as reason:
        raise inputs.error(str(reason)) from reason


def forecast(
    method: str,
    source: Source,
    *,
    models: Models = None,
    year: Year = None,
    week: int | str | None = None,
    through: str | None = None,
    threshold: float | None = None,
    goal: tuple[float, float] | None = None,
    costs: Costs = DEFAULT_COSTS,
    confirm: str | int | Sequence[str | int] | None = None,
    bulletin: str | Path | None = None,
    title: str | None = None,
    **reading: Unpack[Reading],
) -> pd.DataFrame:
    """Forecast the season whose outcome is blank, and return one row per model and stock.

    Args:
        method: such as "run-size".
        source: a file or a DataFrame.
        models: one name, several, or "all". By default ours, the report's and `historical`.
        year: forecast this year from those before it. "latest" replays the last year if no
            season is blank.
        week: use data through this week, such as 29 or "07/2"; by default the last with data.
        through: for `counts`, use data through this date, as MM-DD; by default the last.
        threshold: give the chance of an outcome below this.
        goal: a low and a high end. Give the chances of ending below, within and above them.
        costs: of a missed warning and of a false one, which set the advice.
        confirm: the years whose suspect values are true.
        bulletin: a new .html or .docx file to write as well.
        title: the stock's name in the bulletin.
        reading: as for `load`.

    >>> import salmoncast
    >>> table = salmoncast.example("abundance")
    >>> rows = salmoncast.forecast("abundance", table, models="bayes", year=1996)
    >>> rows["point"].round(2).tolist()
    [0.83]
    """
    if bulletin is not None:
        refuse_existing(bulletin)
    question = Question(models, year, week, through, threshold, goal, costs, confirm)
    found = outlook(method, source, question, **reading)
    for note in found.notes:
        warn(note)
    if bulletin is not None:
        from salmoncast.api import _bulletin

        _bulletin.write(found, bulletin, title)
    return found.rows.drop(columns=_FOR_SCORING)


def bulletin(
    method: str,
    source: Source,
    *,
    models: Models = None,
    year: Year = None,
    week: int | str | None = None,
    through: str | None = None,
    threshold: float | None = None,
    goal: tuple[float, float] | None = None,
    costs: Costs = DEFAULT_COSTS,
    confirm: str | int | Sequence[str | int] | None = None,
    title: str | None = None,
    **reading: Unpack[Reading],
) -> "Html":
    """The bulletin, to show in a notebook. Notes on the data are part of it.

    Args:
        method, source, models, year, week, through, threshold, goal, costs, confirm, title,
            reading: as for `forecast`.

    >>> import salmoncast
    >>> table = salmoncast.example("abundance")
    >>> salmoncast.bulletin("abundance", table, year=1996, threshold=1.0)
    <shown as HTML>
    """
    from salmoncast.api import _bulletin

    question = Question(models, year, week, through, threshold, goal, costs, confirm)
    return _bulletin.inline(outlook(method, source, question, **reading), title)


def backtest(
    method: str,
    source: Source,
    *,
    models: Models = None,
    start: int | None = None,
    week: int | str | None = None,
    through: str | None = None,
    threshold: float | None = None,
    goal: tuple[float, float] | None = None,
    costs: Costs = DEFAULT_COSTS,
    confirm: str | int | Sequence[str | int] | None = None,
    shared: bool = False,
    forecasts: bool = False,
    progress: Progress = iter,
    **reading: Unpack[Reading],
) -> pd.DataFrame:
    """Forecast each past year from the years before it, and score every model.

    Args:
        method, source, threshold, goal, costs, confirm, reading: as for `forecast`.
        models: one name or several; all of them by default.
        start: the first year to score.
        week: score only this week; by default each one.
        through: for `counts`, score only this date; by default a few over the run.
        shared: keep only what every model forecast.
        forecasts: return the forecast rows in place of their scores.
        progress: wraps the list of years, as `tqdm` would.

    >>> import salmoncast
    >>> scores = salmoncast.backtest("abundance", salmoncast.example("abundance"), models="bayes")
    >>> scores[["model", "n"]]
       model  n
    0  bayes  7
    """
    inputs = Inputs.read(method, source, models, **reading)
    step = inputs.check_week(week)
    inputs.check_limits(threshold, goal)
    date = inputs.checked_date(through)
    if suspects := unconfirmed(inputs, confirm):
        warn(f"{described(inputs, suspects)}. {remedy(suspects)}")
    made = replay(
        inputs.method,
        inputs.table,
        _backtest_models(inputs, models, start),
        years=_years_from(inputs, start),
        weeks=None if step is None else [step],
        dates=None if date is None else [date],
        options=inputs.options,
        progress=progress,
    )
    made = [f for f in made if pd.notna(f.observed)]
    if not made:
        raise inputs.error(
            f"too few years: a backtest learns from the first {inputs.method.initial_years} with "
            "an outcome and scores the rest; add years, or start sooner with --from YEAR"
        )
    refuse_if_none(inputs, made)
    warn_of_notes(made, in_passing=True)
    rows = to_frame(made, threshold, goal)
    if shared and (rows := shared_cases(rows).reset_index(drop=True)).empty:
        raise inputs.error("no year was forecast by every model; choose fewer with --model")
    warn_of_scoring(rows)
    if forecasts:
        return inputs.labelled(rows.drop(columns=_FOR_SCORING))
    scores = _scores(rows, goal[0] if goal else threshold, costs)
    return inputs.labelled(inputs.method.rank(scores, rows))


def _backtest_models(inputs: Inputs, models: Models, start: int | None) -> list[str]:
    method, table = inputs.method, inputs.table
    names = inputs.models(models, method.all_models(table.columns))
    outcomes = table.loc[table["year"] >= (start or 0), method.outcome].count()
    slow = method._slow(table.columns)
    if models or not slow or outcomes <= _MOST_FOR_SLOW_MODELS:
        return names
    warn(Aside(f"left out as slow on this table: {listed(slow)}; give --model all"))
    return [name for name in names if name not in slow]


def _scores(rows: pd.DataFrame, threshold: float | None, costs: Costs) -> pd.DataFrame:
    """A row for every model at every step, even where it made no forecast."""
    steps = [name for name in ("week", "through", "age") if name in rows and rows[name].count()]
    groups = rows[["model", *steps]].drop_duplicates()
    order = groups.groupby(steps, sort=steps == ["week"], dropna=False).ngroup() if steps else None
    groups = groups if order is None else groups.iloc[order.argsort(kind="stable")]
    scores = groups.merge(score(rows, list(groups), threshold, costs), how="left")
    return scores.assign(n=scores["n"].fillna(0).astype(int))


def _years_from(inputs: Inputs, start: int | None) -> set[int] | None:
    if start is None:
        return None
    table = inputs.table
    years = set(table.loc[table[inputs.method.outcome].notna() & (table["year"] >= start), "year"])
    if not years:
        raise inputs.error(f"has no {inputs.method.outcome} to score in {start} or later")
    return years
