"""Load a table, forecast its season, and replay its past. The steps are in `_pipeline`."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

import pandas as pd

from salmoncast._pipeline import describe, record, run
from salmoncast._pipeline.read import read as read_source
from salmoncast._pipeline.read import remembering_options, tidy
from salmoncast._pipeline.types import (
    FOR_SCORING,
    Confirmed,
    Levels,
    Reading,
    Request,
    Result,
    Table,
    Year,
)
from salmoncast._pipeline.types import Models as Models
from salmoncast.api._keywords import takes_reading_options
from salmoncast.core._notes import Note, no_effect
from salmoncast.core.decision import DEFAULT_COSTS, Costs
from salmoncast.core.errors import CannotForecast, InputError, warn
from salmoncast.core.replay import Progress
from salmoncast.io._files.sheets import Source
from salmoncast.io._names import new_name
from salmoncast.io.output import csv_text, write_new

if TYPE_CHECKING:
    from salmoncast.present._bulletin.blocks import Sheet
    from salmoncast.present.page import Html  # imports Matplotlib


@takes_reading_options
def load(method: str, source: Source, **reading: Unpack[Reading]) -> pd.DataFrame:
    """Read a table and check it.

    Args:
        method: such as "run-size".
        source: a CSV, TSV, xlsx or xls file, or a DataFrame.
        reading: the options that follow, which say how to read it.

    Returns:
        The sorted table under the method's own column names, which the input reference lists.
        Indices keep your headings, and blanks are NaN. The table remembers its options, such as
        `scale`, when you pass it to another verb.

    >>> import salmoncast
    >>> list(salmoncast.load("abundance", salmoncast.example("abundance")))
    ['year', 'abundance', 'preseason', 'catch_rate']
    """
    table = read_source(method, source, **reading)
    _warn_of(table.notes)
    return remembering_options(table)


@takes_reading_options
def read(
    method: str, source: Source, *, out: str | Path | None = None, **reading: Unpack[Reading]
) -> pd.DataFrame:
    """Say how a table is read, so that you can check it before you trust a forecast.

    Args:
        method: such as "counts".
        source: a file or a DataFrame.
        out: a new CSV file, in which to save the table as `load` gives it.
        reading: the options that follow, which say how to read the table.

    Returns:
        One row for each `item` with its `reading` in words: the layout, where each column came
        from and what it holds, what was left out, the years, the units, and what is to be forecast.

    >>> import salmoncast
    >>> how = salmoncast.read("abundance", salmoncast.example("abundance"))
    >>> how.set_index("item").loc["layout", "reading"]
    'a row for each year'
    """
    table = read_source(method, source, **reading)
    _warn_of(table.notes)
    if (out := new_name(out)) is not None:
        write_new(out, csv_text(tidy(table)).encode("utf-8-sig"))
    return describe.in_full(table)


@takes_reading_options
def fits(
    method: str, source: Source, *, year: int | None = None, **reading: Unpack[Reading]
) -> dict[str, Any]:
    """Fit the regressions behind a method's published models.

    Args:
        method: such as "indicator".
        source: a file or a DataFrame.
        year: fit to the years before this one; by default to all that have an outcome.
        reading: the options that follow, which say how to read the table.

    Returns:
        A statsmodels result for each regression, by the regression's name.

    >>> import salmoncast
    >>> fitted = salmoncast.fits("indicator", salmoncast.example("indicator"), scale="logit")
    >>> fitted["regression"].params.size
    2
    """
    table = read_source(method, source, **reading)
    _warn_of(table.notes)
    if table.method.regressions is None:
        raise InputError(f"no published {method} model is a regression, so there is no fit to give")
    history = table.rows if year is None else table.rows[table.rows["year"] < year]
    if not table.method.learns_from_partial_years:
        history = history.dropna(subset=table.method.outcome)
    try:
        return table.method.regressions(table.method.as_known(history), table.options)
    except CannotForecast as reason:
        raise table.error(str(reason)) from reason


@takes_reading_options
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
    confirm: Confirmed = None,
    risk: float | None = None,
    outcome: str | None = None,
    caught: float | None = None,
    quantile: Levels = None,
    total: bool = False,
    bulletin: str | Path | None = None,
    title: str | None = None,
    **reading: Unpack[Reading],
) -> pd.DataFrame:
    """Forecast the season whose outcome is blank.

    Args:
        method: such as "run-size".
        source: a file or a DataFrame.
        models: one name, several, or "all". By default ours, the report's and `historical`.
        year: forecast this year from those before it. "latest" replays the last year if no
            season is blank.
        week: use data through this week, such as 29 or "07/2"; by default the last with data.
        through: for `counts`, use data through this date, as MM-DD; by default the last.
        threshold: give the chance of an outcome below this.
        goal: a low and a high end. Give the chances of ending below, within and above them. Like
            a threshold, it is compared with the table's outcome, before any catch is taken off.
        costs: of a missed warning and of a false one, which set the advice.
        confirm: the suspect values that are true, each as "YEAR:ROW:HEADING". The year alone will
            do where its suspect values are all of one stock and column.
        risk: give the `harvest` that leaves this chance of ending below the threshold or goal.
        outcome: whether the table holds each "run" before the fishery, or its "escapement". By
            default daily counts are an escapement, and any other number of fish is a run.
        caught: the fish of this run that are already taken. They come off the harvest, and the
            advice allows for them.
        quantile: one level or several, such as 0.2, whose quantiles to add, such as `q20`.
        total: add the sum over the table's stocks, as the stock "total".
        bulletin: a new .html or .docx file to write as well. "{date}" in its name becomes today's.
        title: the stock's name in the bulletin.
        reading: the options that follow, which say how to read the table.

    Returns:
        One row for each stock and model. `model`, `stock`, `year` and `week` say which forecast
        it is. `point` is the model's own point, and `point_kind` says whether that is a median,
        a mean or a mode. The quantiles are `q05`, `q10`, `q25`, `median`, `q75`, `q90` and `q95`.
        `p_below` is the chance of ending below the threshold or the goal, and `observed` is the
        outcome if it is known. A goal adds `p_within` and `p_above`. A row that must not be
        turned into advice has the reason in `no_advice`. The reference page lists the fields
        that only some methods add.

    >>> import salmoncast
    >>> table = salmoncast.example("abundance")
    >>> rows = salmoncast.forecast("abundance", table, models="bayes", year=1996)
    >>> rows["point"].round(2).tolist()
    [0.83]
    """
    request = Request.of(locals())
    return _result(method, source, request, bulletin, title, **reading).public_rows


def _result(
    method: str,
    source: Source,
    request: Request,
    bulletin: str | Path | None,
    title: str | None,
    **reading: Unpack[Reading],
) -> Result:
    """All that `forecast` does. The command line prints more of the result than its rows."""
    bulletin = new_name(bulletin)
    result = run(method, source, request, **reading)
    _warn_of(result.notes)
    if bulletin is not None:
        from salmoncast._pipeline import report  # imports Matplotlib

        _write_document(bulletin, map(report.sheet, report.pages(result, title)))
    elif title:
        warn(no_effect(("--title",), "no bulletin was asked for"))
    return result


@takes_reading_options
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
    confirm: Confirmed = None,
    risk: float | None = None,
    outcome: str | None = None,
    caught: float | None = None,
    quantile: Levels = None,
    total: bool = False,
    title: str | None = None,
    **reading: Unpack[Reading],
) -> "Html":
    """Show the bulletin in a notebook.

    Args:
        method, source, models, year, week, through, threshold, goal, costs, confirm, title: as
            for `forecast`.
        risk, outcome, caught, quantile, total: likewise.
        reading: the options that follow, which say how to read the table.

    Returns:
        HTML that a notebook displays, with its text in `markup`. It says how the table was read,
        and then has a page for each stock, with that stock's notes as a manager should read them.
        `forecast` gives the same notes with the options that would settle them.

    >>> import salmoncast
    >>> table = salmoncast.example("abundance")
    >>> salmoncast.bulletin("abundance", table, year=1996, threshold=1.0)
    <shown as HTML>
    """
    from salmoncast._pipeline import report

    request = Request.of(locals())
    result = run(method, source, request, **reading)
    _warn_of(note for note in result.notes if note.audience == "analyst")
    return report.inline(result, title)


@takes_reading_options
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
    confirm: Confirmed = None,
    risk: float | None = None,
    outcome: str | None = None,
    caught: float | None = None,
    quantile: Levels = None,
    total: bool = False,
    shared: bool = False,
    forecasts: bool = False,
    progress: Progress = iter,
    report: str | Path | None = None,
    title: str | None = None,
    **reading: Unpack[Reading],
) -> pd.DataFrame:
    """Forecast each past year from the years before it, and score every model.

    Args:
        method, source, threshold, goal, costs, confirm: as for `forecast`.
        risk, outcome, caught: replay the harvest rule of `forecast`. The models then include
            `historical`, and `preseason` if the table has that column.
        quantile, total: as for `forecast`.
        models: one name or several; all of them by default.
        start: the first year to score.
        week: score only this week; by default each one.
        through: for `counts`, score only this date; by default a few over the run.
        shared: keep only what every model forecast.
        forecasts: return the forecast rows in place of their scores.
        progress: wraps the list of years, as `tqdm` would.
        report: a new .html or .docx file, in which to write the analysis for a technical committee.
        title: the stock's name in the report.
        reading: the options that follow, which say how to read the table.

    Returns:
        One row for each `model`, and for each `week`, `through` date or `age` if there are any.
        `n` counts the forecasts. `bias`, `mae` and `rmse` are in the outcome's units, `mpe` and
        `mape` are in percent, and `crps_log` and `log_error` are on the log scale. `coverage_50`,
        `coverage_80` and `coverage_95` are the percentages of outcomes inside each prediction
        interval. With a threshold or a goal, `missed_warnings`, `false_warnings` and `mean_cost`
        judge the advice. The reference page lists the fields that `risk`, `quantile` and `total`
        add. With `forecasts=True`, the rows are like those of `forecast`.

    >>> import salmoncast
    >>> scores = salmoncast.backtest("abundance", salmoncast.example("abundance"), models="bayes")
    >>> scores[["model", "n"]]
       model  n
    0  bayes  7
    """
    request = Request.of(locals())
    table = read_source(method, source, models, **reading)
    return _backtest(table, request, start, shared, forecasts, progress, report, title)


def _backtest(
    table: Table,
    request: Request,
    start: int | None,
    shared: bool,
    forecasts: bool,
    progress: Progress,
    report: str | Path | None,
    title: str | None,
) -> pd.DataFrame:
    """All that `backtest` does once its table is read. The command line also says how it was."""
    _warn_of(table.notes)
    report = new_name(report)
    past = record.retrospective(table, request, start, shared, progress)
    _warn_of(past.notes)
    if report is not None:
        from salmoncast._pipeline import committee  # imports Matplotlib

        _write_document(report, committee.sheets(past, title))
    elif title:
        warn(no_effect(("--title",), "no report was asked for"))
    return past.rows.drop(columns=FOR_SCORING) if forecasts else record.scores_of(past)


def _write_document(name: str | Path, sheets: "Iterable[Sheet]") -> None:
    """As Word if the name says so, and otherwise as HTML."""
    from salmoncast._pipeline.report import rendered

    if Path(name).suffix.lower() not in ("", ".htm", ".html", ".docx"):
        message = f"{name} holds HTML, despite its name"
        warn(Note("misnamed", message, remedy="write a .html or .docx file, and print that"))
    write_new(name, rendered(sheets, _is_word(name)))


def _is_word(name: str | Path) -> bool:
    return Path(name).suffix.lower() == ".docx"


def _warn_of(notes: Iterable[Note]) -> None:
    for note in notes:
        warn(note)
