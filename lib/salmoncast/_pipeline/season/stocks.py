"""Forecast each stock of a season file. One that fails does not stop the others."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import chain
from typing import Any

import pandas as pd

from salmoncast._pipeline import run_on
from salmoncast._pipeline.check import month_and_day
from salmoncast._pipeline.forecast import last_record
from salmoncast._pipeline.read import read
from salmoncast._pipeline.season.freshness import with_freshness
from salmoncast._pipeline.season.halves import in_halves
from salmoncast._pipeline.season.types import Failure, Opener, Outlook, Season
from salmoncast._pipeline.types import Reading, Request, Result, StockYear, Table, stocks_of
from salmoncast.core._notes import Note
from salmoncast.core._total import TOTAL
from salmoncast.core.decision import Costs
from salmoncast.core.errors import InputError, listed
from salmoncast.io._season.settings import SeasonFile, Stock


def forecast_all(file: SeasonFile, title: str, opener: Opener, through: str | None) -> Season:
    """Every stock as it stands, or with its daily counts cut at this date."""
    through = through and month_and_day(through)
    tables: dict[str, Table] = {}

    def forecast(stock: Stock) -> Sequence[Outlook | Failure]:
        with failing_alone(stock) as failures:
            table, request = table_of(stock, opener, tables), request_of(stock)
            if through and table.method.calendar:
                request = replace(request, through=through)
            return _outlooks(stock, run_on(table, request))
        return failures

    season = Season(file.title or title, list(chain(*in_halves(forecast, file.stocks))))
    weekly = [each.name for each in season.outlooks if each.last_week is not None]
    if through and weekly:
        message = "the date cuts only daily counts, so every week is used for"
        season.notes.append(Note("weeks-not-cut", message, cases=weekly))
    return with_freshness(season, through)


@contextmanager
def failing_alone(stock: Stock) -> Iterator[list[Failure]]:
    """A list that holds the stock's failure, if the block ends in one."""
    failures: list[Failure] = []
    try:
        yield failures
    except InputError as error:
        failures.append(Failure(stock.name, stock, error._changed(file=error.file or stock.file)))
    except Exception as error:  # the other rivers must still be managed today
        cause = f"could not be forecast, through a fault of salmoncast's own ({error!r})"
        failures.append(Failure(stock.name, stock, InputError(cause, file=stock.file)))


def table_of(stock: Stock, opener: Opener, tables: dict[str, Table]) -> Table:
    """Its table. Stocks that read one file in the same way share it, through `tables`."""
    reading: Any = {k: v for k, v in stock.keywords.items() if k in Reading.__annotations__}
    models = stock.keywords.get("models")
    if (key := repr([stock.method, stock.file, models, reading])) not in tables:
        tables[key] = read(stock.method, opener(stock), models, **reading)
    return tables[key]


def request_of(stock: Stock) -> Request:
    """What its keys ask."""
    given = stock.keywords
    return Request.of({"total": stock.stock == TOTAL, **given, "costs": Costs._of(given)})


def names_of(stock: Stock, table: Table) -> dict[str, str]:
    """The name on the summary of each of the table's stocks that is to be shown."""
    own = [*stocks_of(table.rows).unique(), *([TOTAL] if table.with_total else [])]
    if stock.stock is None and len(own) > 1:
        return {name: f"{stock.name}: {name}" for name in own}
    if stock.stock not in (None, *own):
        has = f"its stocks are {listed(own)}" if len(own) > 1 else "it has only one"
        raise table.error(f"has no stock called '{stock.stock}'; {has}")
    return {stock.stock or own[0]: stock.name}


def _outlooks(stock: Stock, result: Result) -> list[Outlook | Failure]:
    if stock.stock:  # its goal is its own
        result = result.without("one-goal")
    found: list[Outlook | Failure] = []
    for own, name in names_of(stock, result.table).items():
        seasons = [season for season in result.advice if season[0] == own]
        if seasons:
            found.append(_outlook(name, stock, result, min(seasons)))  # the nearest is managed
        elif stock.stock:
            raise result.table.error(f"has no season to forecast for {own}; add this year's row")
    return found


def _outlook(name: str, stock: Stock, result: Result, season: StockYear) -> Outlook | Failure:
    table, outlook = result.table, Outlook(name, stock, result, season)
    if pd.isna((lead := outlook.lead)["point"]):
        return Failure(name, stock, table.error(f"no forecast can be made ({lead['note']})"))
    if calendar := table.method.calendar:
        rows = table.rows[table.rows["year"] == season[1]]
        so_far = [table.rows[table.rows["year"] < season[1]], calendar.cut(rows, lead["through"])]
        return replace(outlook, last_date=pd.concat(so_far).dropna(subset="count")["date"].max())
    if pd.isna(lead["week"]):
        return outlook
    return replace(outlook, last_week=last_record(table, season[1], int(lead["week"]), None)[0])
