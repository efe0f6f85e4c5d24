"""Each command: call the Python verb, and print its result."""

from dataclasses import fields
from typing import Any

import salmoncast
from salmoncast._pipeline.check import UNUSED_COSTS
from salmoncast._pipeline.describe import in_full, summary
from salmoncast._pipeline.read import read as read_source
from salmoncast._pipeline.read import tidy
from salmoncast._pipeline.types import Request
from salmoncast.api.forecasting import _backtest, _result, _warn_of
from salmoncast.cli._printing import (
    forecast_text,
    printable,
    progress,
    reading_text,
    say,
    say_reading,
    season_text,
    show,
)
from salmoncast.core.checks import failures
from salmoncast.core.decision import Costs
from salmoncast.core.errors import warn
from salmoncast.io._names import new_name

_MOST_FAILURES_NAMED = 10


def _costs(options: dict[str, Any]) -> Costs:
    """Take the two cost flags out of a command's options."""
    flags = ("missed_cost", "false_cost")
    given = {flag: cost for flag in flags if (cost := options.pop(flag)) is not None}
    if given and options["threshold"] is None and options["goal"] is None:
        warn(UNUSED_COSTS)  # even if they are the default costs
    return Costs._of(given)


def _request(options: dict[str, Any]) -> Request:
    """Take what is asked of the table out of a command's options."""
    options["costs"] = _costs(options)
    return Request(**{field.name: options.pop(field.name, None) for field in fields(Request)})


def forecast(style: str | None, out: str | None, **options: Any) -> None:
    request = _request(options)
    options["bulletin"] = new_name(options["bulletin"])
    result = _result(request=request, **options)
    say_reading(summary(result.table, result))
    show(result.public_rows, style, out, lambda _: forecast_text(result))
    if options["bulletin"]:
        say(f"wrote {options['bulletin']}")


def backtest(method: str, source: str, style: str | None, out: str | None, **options: Any) -> None:
    request = _request(options)
    scoring = {name: options.pop(name) for name in ("start", "shared", "forecasts", "title")}
    report = new_name(options.pop("report"))
    table = read_source(method, source, request.models, **options)
    rows = _backtest(table, request, progress=progress, report=report, **scoring)
    say_reading(summary(table))
    show(rows, style, out)
    if report:
        say(f"wrote {report}")


def season(style: str | None, out: str | None, score: bool, **options: Any) -> int:
    from salmoncast._pipeline.season.rows import rows_of
    from salmoncast.api._season import _scored, _season

    if score:
        out = new_name(out)
        rows, failed = _scored(**options)
        show(rows, style, out)
    else:
        done, written = _season(**options, out=out)
        show(rows_of(done), style, new_name(out, done.as_of), season_text)
        for name in written:
            say(f"wrote {name}")
        failed = done.failures
    for failure in failed:
        say(printable(f"salmoncast: error: {failure.name}: {failure.error}"))
    return 2 if failed else 0


def read(method: str, source: str, out: str | None, **reading: Any) -> None:
    table = read_source(method, source, **reading)
    _warn_of(table.notes)
    print(reading_text(in_full(table)), flush=True)
    if out:
        show(tidy(table), None, out)


def app(port: int | None, browser: bool) -> None:
    from salmoncast._app.serving import serve

    serve(port, browser)


def example(method: str, out: str | None) -> None:
    show(salmoncast.example(method), None if out else "csv", out)


def new(**options: Any) -> None:
    from salmoncast.api.scaffold import _next_steps

    table, notebook = salmoncast.new(**options)
    print(table, notebook, sep="\n", flush=True)
    say(_next_steps(table, notebook))


def verify(report: str | None, style: str | None, out: str | None, record: bool) -> int:
    from salmoncast.present._ledger import ledger_text, tally_words

    rows = salmoncast.verify(report, record=record)
    tallies = [f"{name}: {tally_words(part)}" for name, part in rows.groupby("report", sort=False)]
    if style or out:
        show(rows, style, out, ledger_text)
        say("\n".join(tallies))
    else:
        print(*tallies, sep="\n", flush=True)
        say("to see every row, add --format table, or --out rows.csv")
    failed = failures(rows)
    for row in failed.head(_MOST_FAILURES_NAMED).itertuples():
        say(f"failed: {row.report}, {row.table}, {row.item}: {row.failure}")
    if len(failed):
        say(f"{len(failed):,} row(s) failed")
    return 1 if len(failed) else 0


def book(**options: Any) -> None:
    say("executing the chapters; the whole book takes a few minutes")
    print(salmoncast.book(**options))


def data(record: bool, out: str | None) -> int:
    if record:
        from salmoncast.api import reports

        print(*reports.record(), sep="\n")
        return 0
    rows = salmoncast.data()
    show(rows, None, out)
    return 0 if (rows["status"] == "present").all() else 1


def import_daily(out: str | None, **options: Any) -> None:
    show(salmoncast.import_daily(**options), None if out else "csv", out)


def import_rmis(out: str | None, **options: Any) -> None:
    show(salmoncast.import_rmis(**options), None if out else "csv", out)
