"""Make the same forecast for many years, each time from what that scheme lets a model know."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, Literal

import numpy as np
import pandas as pd

from salmoncast.core.errors import InputError, listed
from salmoncast.core.forecast import Forecast, attempt
from salmoncast.core.historical import historical
from salmoncast.core.method import DEFAULT_OPTIONS, HISTORICAL, Method, Options, Season

Scheme = Literal["one-year-ahead", "leave-one-out", "in-sample"]
Progress = Callable[[Sequence[int]], Iterable[int]]

_VISIBLE = {
    "one-year-ahead": lambda years, year: years < year,
    "leave-one-out": lambda years, year: years != year,
    "in-sample": lambda years, year: years.notna(),
}


def replay(
    method: Method,
    table: pd.DataFrame,
    models: Sequence[str] | None = None,
    *,
    years: Iterable[int] | None = None,
    weeks: Iterable[int] | None = None,
    scheme: Scheme = "one-year-ahead",
    options: Options = DEFAULT_OPTIONS,
    progress: Progress = iter,
    dates: Iterable[str] | None = None,
) -> list[Forecast]:
    """Forecast past or present seasons with each model.

    For each year in turn, the models are fitted to the years that the scheme allows. They then see
    that year's rows up to each week or date, without its outcome.

    Args:
        method: from `get_method`.
        table: from `load`.
        models: their names; all of them by default.
        years: by default each year with an outcome, once a stock has `method.initial_years`.
        weeks: of a weekly table; all of them by default.
        scheme: "one-year-ahead" is a true forecast; "leave-one-out" and "in-sample" are not.
        options: scales and chosen columns, as `Options`.
        progress: wraps the list of years, as `tqdm` would.
        dates: MM-DD, of a daily table; by default a few that are spread over the run.

    Returns:
        A list of `Forecast` objects, in order of year, week or date, stock and model. Each has
        `model`, `stock`, `year`, `week`, `through` and `age`; a `distribution`; `point` and
        `point_kind`; `observed`; `notes`; and `details`. Where a model could not forecast, the
        `distribution` is None and the `notes` say why.

    >>> import salmoncast
    >>> from salmoncast.methods import get_method
    >>> table = salmoncast.load("abundance", salmoncast.example("abundance"))
    >>> [forecast] = replay(get_method("abundance"), table, ["bayes"], years=[1996])
    >>> forecast.model, forecast.year
    ('bayes', 1996)
    """
    table = method.prepare(table, options)
    names = _model_names(method, table, models)
    to_fit = [name for name in names if name != HISTORICAL]
    model_order = {name: position for position, name in enumerate(names)}
    known = table[table[method.outcome].notna()]
    usable = table if method.learns_from_partial_years else known
    steps: list[Any] | None = None if weeks is None else list(weeks)
    if method.calendar:
        steps = method.calendar.spread(table) if dates is None else list(dates)
    results = []
    for year in progress(sorted(map(int, set(known["year"] if years is None else years)))):
        history = method.as_known(usable[_VISIBLE[scheme](usable["year"], year)])
        rows = table[table["year"] == year]
        past = _outcomes_by_stock(history[history[method.outcome].notna()], method.outcome)
        observed = {s: v[0] for s, v in _outcomes_by_stock(rows, method.outcome).items()}
        if years is None:
            observed = {
                stock: value
                for stock, value in observed.items()
                if not np.isnan(value) and len(past.get(stock, ())) >= method.initial_years
            }
        if not observed:
            continue
        baseline = [
            attempt(HISTORICAL, partial(historical, past.get(s, ()), method.scale(options)), s)
            for s in (observed if HISTORICAL in names else ())
        ]
        predict = method.fit(history, to_fit, options) if to_fit else lambda season: ()
        stock_order = {stock: position for position, stock in enumerate(observed)}
        for season in _seasons(method, rows, year, steps):
            forecasts = [f for f in (*predict(season), *baseline) if f.stock in observed]
            forecasts.sort(key=lambda f: (stock_order[f.stock], model_order[f.model]))
            when: dict[str, Any] = {"year": year, "week": season.week, "through": season.through}
            for f in forecasts:
                outcome = observed[f.stock] if f.age is None else _of_age(rows, method.outcome, f)
                results.append(replace(f, observed=outcome, **when))
    return results


def _model_names(method: Method, table: pd.DataFrame, models: Sequence[str] | None) -> list[str]:
    available = method.all_models(table.columns)
    for name in models or ():
        if name not in available:
            choices = listed(available, most=40)
            raise InputError(f"no {method.name} model is called '{name}'; this table has {choices}")
    return list(dict.fromkeys(models or available))


def _outcomes_by_stock(rows: pd.DataFrame, outcome: str) -> dict[str | None, np.ndarray]:
    """Each stock's outcomes, one for each year. The stock is None in a table that names none."""
    values = rows[outcome].to_numpy()
    if "stock" not in rows:
        firsts = np.sort(np.unique(rows["year"].to_numpy(), return_index=True)[1])
        return {None: values[firsts]} if len(rows) else {}
    return {stock: values[i] for stock, i in rows.groupby("stock", sort=False).indices.items()}


def _of_age(rows: pd.DataFrame, outcome: str, forecast: Forecast) -> float:
    """The part of one year's outcome that is of this forecast's stock and age."""
    values = rows[f"{outcome} {forecast.age}"].to_numpy()
    return values[(rows["stock"] == forecast.stock).to_numpy().argmax() if "stock" in rows else 0]


def _seasons(
    method: Method, rows: pd.DataFrame, year: int, steps: list[Any] | None
) -> Iterator[Season]:
    """One year's rows as they stood at each of the weeks or dates in `steps`, with no outcome."""
    evidence = rows.drop(columns=method.outcome)
    if method.calendar:
        for date in steps or ():
            yield Season(year, None, method.calendar.cut(evidence, date), date)
        return
    if "week" not in evidence:
        parts = [name for name in evidence if name.startswith(f"{method.outcome} ")]
        yield Season(year, None, evidence.drop(columns=parts))
        return
    for week in evidence["week"].tolist() if steps is None else steps:
        so_far = evidence[evidence["week"] <= week]
        if so_far.empty or so_far["week"].iloc[-1] != week:
            kept = [name for name in ("year", *method.yearly) if name in evidence]
            blank = evidence[kept].iloc[:1].assign(week=week)
            so_far = pd.concat([so_far, blank], ignore_index=True)
        yield Season(year, week, so_far)
