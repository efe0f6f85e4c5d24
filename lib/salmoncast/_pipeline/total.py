"""The forecast of the sum over a table's stocks."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from salmoncast._pipeline.types import Request, Table
from salmoncast.core._notes import Note, gathered
from salmoncast.core._total import TOTAL, error_correlation, total_of
from salmoncast.core.errors import CannotForecast, listed
from salmoncast.core.forecast import Forecast, attempt
from salmoncast.core.method import RECOMMENDED
from salmoncast.core.replay import replay

_YEARS_OF_ERRORS = 20
_ROUNDING, _USUALLY = 0.005, 0.8
_RECENT_YEARS = 4  # a stock with no row for longer than this has left the table


def summed(table: Table, request: Request) -> Table:
    """The table, marked to have a total if one was asked for and it has stocks to add."""
    stocks = table.rows["stock"].unique() if "stock" in table.rows else []
    if not request.total or len(stocks) < 2:
        return table
    # The reader leaves out rows called "total", but a sum may go by the name of its bay.
    by_stock = table.rows.pivot(index="year", columns="stock", values=table.method.outcome)
    shares = by_stock.div(by_stock.sum(axis=1), axis=0)
    is_half = ((shares - 0.5).abs() < _ROUNDING).sum() > _USUALLY * shares.count()
    if len(stocks) > 2 and is_half.any():
        cause = f"'{is_half.idxmax()}' is already the sum of the other stocks, so --total would "
        raise table.error(f"{cause}count each fish twice; take its rows out, or leave --total off")
    return replace(table, with_total=True)


def with_totals(table: Table, forecasts: list[Forecast]) -> list[Forecast]:
    """The forecasts, and after each year's stocks their totals, if the table is to have them."""
    if not (table.with_total and forecasts):
        return forecasts
    parts: dict[tuple[int, str], list[Forecast]] = defaultdict(list)
    for f in forecasts:
        if f.age is None:
            parts[f.year or 0, f.model].append(f)
    slow = table.method._slow(table.rows.columns)
    errors_from = {model: RECOMMENDED if model in slow else model for _, model in parts}
    levels = _past_levels(table, list(dict.fromkeys(errors_from.values())), [y for y, _ in parts])
    totals = []
    for (year, model), own in parts.items():
        past = levels[errors_from[model]].loc[year - _YEARS_OF_ERRORS : year - 1]
        total = attempt(model, partial(_total, sorted(own, key=lambda f: f.stock or ""), past))
        notes = (*total.notes, *_left_out(table, year, own))
        observed = sum(f.observed for f in own)
        totals.append(replace(total, stock=TOTAL, year=year, observed=observed, notes=notes))
    return sorted([*forecasts, *totals], key=lambda f: f.year or 0)


def _past_levels(table: Table, models: list[str], years: list[int]) -> dict[str, pd.DataFrame]:
    """For each model, where past outcomes fell in their forecasts, by year and stock."""
    known = table.rows.dropna(subset=table.method.outcome)["year"]
    earlier = set(known[known.between(min(years) - _YEARS_OF_ERRORS, max(years) - 1)])
    with gathered():  # these forecasts are not shown
        options = replace(table.options, by_age=False)
        past = replay(table.method, table.rows, models, years=earlier, options=options)
    rows = pd.DataFrame(
        [
            (f.model, f.year, f.stock, f.distribution.pit(f.observed))
            for f in past
            if f.distribution
        ],
        columns=["model", "year", "stock", "pit"],
    ).astype({"year": int})
    return {
        model: rows[rows["model"] == model].pivot(index="year", columns="stock", values="pit")
        for model in models
    }


def _total(parts: Sequence[Forecast], past_levels: pd.DataFrame) -> Forecast:
    if missing := [f.stock for f in parts if f.distribution is None]:
        message = "a total needs every stock, and there is no forecast of"
        raise CannotForecast(Note("total-lacks-stock", f"{message} {listed(missing)}"))
    levels = past_levels.reindex(columns=[f.stock for f in parts]).to_numpy(float)
    distributions = [f.distribution for f in parts if f.distribution]
    return Forecast.of(parts[0].model, total_of(distributions, error_correlation(levels)))


def _left_out(table: Table, year: int, parts: Sequence[Forecast]) -> Iterator[Note]:
    rows = table.rows[table.rows["year"] <= year]
    absent = rows[~rows["stock"].isin([f.stock for f in parts])].groupby("stock")["year"].max()
    for level, names in absent.groupby(np.where(year - absent > _RECENT_YEARS, "info", "warning")):
        message = f"the total leaves out {listed(names.index)}, with no forecast for that year"
        yield Note("total-leaves-out", message, level=level)


def past_totals(table: Table, stocks: Sequence[str]) -> pd.DataFrame:
    """The table's rows for the total of these stocks, in the years that have them all."""
    rows = table.rows[table.rows["stock"].isin(stocks)]
    sums = rows.groupby("year")[table.method.outcome].sum(min_count=len(stocks))
    return sums.reset_index().assign(stock=TOTAL)
