"""Each command: call the Python verb, and print its result."""

from dataclasses import fields
from typing import Any

import salmoncast
from salmoncast._pipeline.check import UNUSED_COSTS
from salmoncast._pipeline.types import Request
from salmoncast.api.forecasting import _result
from salmoncast.cli._printing import forecast_text, progress, say, show
from salmoncast.core.checks import failures
from salmoncast.core.decision import Costs
from salmoncast.core.errors import warn

_MOST_FAILURES_NAMED = 10


def _costs(options: dict[str, Any]) -> Costs:
    """Take the two cost flags out of a command's options."""
    flags = {"missed_warning": "missed_cost", "false_warning": "false_cost"}
    given = {name: cost for name, flag in flags.items() if (cost := options.pop(flag)) is not None}
    if given and options["threshold"] is None and options["goal"] is None:
        warn(UNUSED_COSTS)  # even if they are the default costs
    return Costs(**given)


def forecast(style: str | None, out: str | None, **options: Any) -> None:
    options["costs"] = _costs(options)
    request = Request(**{field.name: options.pop(field.name) for field in fields(Request)})
    result = _result(request=request, **options)
    show(result.public_rows, style, out, lambda _: forecast_text(result))
    if options["bulletin"]:
        say(f"wrote {options['bulletin']}")


def backtest(style: str | None, out: str | None, **options: Any) -> None:
    options["costs"] = _costs(options)
    show(salmoncast.backtest(progress=progress, **options), style, out)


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
