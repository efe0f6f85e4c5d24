"""Results as text, CSV or JSON, and progress on stderr."""

import json
import sys
import textwrap
import time
from collections.abc import Callable, Iterator, Sequence

import numpy as np
import pandas as pd

from salmoncast._pipeline.harvest import quantile_name, units_of
from salmoncast._pipeline.types import Result, totals_of
from salmoncast._version import __version__
from salmoncast.core.forecast import QUANTILES
from salmoncast.io.output import csv_text, write_new
from salmoncast.present import wording
from salmoncast.present._bulletin import harvest
from salmoncast.present._bulletin.units import Units
from salmoncast.present.tables import _plain_table

_WIDTH = 78
# The other fields are said in words below the table, and kept in CSV and JSON.
_FOR_A_READER = [
    *("model", "stock", "year", "week", "through", "age", "point", "point_kind", *QUANTILES),
    *("p_below", "p_within", "p_above", "median_without", "p_below_without", "counted", "observed"),
    "simulated",
]
_OF_A_SEASON = [
    *("stock", "year", "week", "last_date", "point", "q10", "q90", "p_below"),
    *("p_below_after_catch", "harvest", "advice", "attention", "change", "changed_by", "simulated"),
]
_HARVEST = ["p_below_after_catch", "harvest", "harvest_without"]


def say(message: str) -> None:
    """Tell the user something that is not a result."""
    print(message, file=sys.stderr, flush=True)


def printable(message: str) -> str:
    """A message in which the user's own text cannot steer the terminal."""
    return "".join(c if c.isprintable() or c == "\n" else "?" for c in message)


def say_reading(lines: Sequence[str]) -> None:
    """Say how the table was read, ahead of the results."""
    say("\n".join(f"read: {printable(line)}" for line in lines))


def reading_text(items: pd.DataFrame) -> str:
    """Each item beside its reading, which may run over several lines."""
    width = min(items["item"].str.len().max(), _WIDTH // 3) + 2
    lines = (f"{item:<{width - 2}}  {words}" for item, words in items.itertuples(index=False))
    wrapped = (textwrap.fill(line, _WIDTH, subsequent_indent="".ljust(width)) for line in lines)
    return printable("\n".join(wrapped))


def progress(years: Sequence[int]) -> Iterator[int]:
    """Name the year in hand, at most once a second."""
    last = time.monotonic()
    for done, year in enumerate(years):
        if time.monotonic() - last > 1:
            say(f"forecasting {year} (year {done + 1} of {len(years)})")
            last = time.monotonic()
        yield year


def show(
    frame: pd.DataFrame,
    style: str | None,
    out: str | None,
    text: Callable[[pd.DataFrame], str] = _plain_table,
) -> None:
    """Print a table, or save it. CSV and JSON keep every column, and 12 or more digits."""
    name = (out or "").lower()
    if style is None:
        style = "table" if out is None else "json" if name.endswith(".json") else "csv"
    if style == "csv":
        content = csv_text(frame, digits=12, separator="\t" if name.endswith(".tsv") else ",")
    elif style == "json":
        known = frame.notna() & ~frame.isin([np.inf, -np.inf])
        rows = frame.astype(object).where(known, None).assign(version=__version__)
        content = json.dumps(rows.to_dict("records"), indent=1, ensure_ascii=False) + "\n"
    else:
        content = text(frame) + "\n"
    if out is None:
        sys.stdout.write(content)
    else:
        # Without the byte-order mark, Excel reads UTF-8 in the local code page.
        write_new(out, content if style == "json" else f"\ufeff{content}")
        say(f"wrote {out}")


def season_text(rows: pd.DataFrame) -> str:
    """What a manager needs of a season's rows."""
    return _plain_table(rows[_OF_A_SEASON].replace("", None))


def forecast_text(result: Result) -> str:
    """Forecast rows for a reader; for a single season, with the first model's decision."""
    rows, [advice, *others] = result.rows, result.advice.values()
    asked = dict.fromkeys([*_FOR_A_READER, *map(quantile_name, result.request.levels), *_HARVEST])
    shown = rows.assign(point_kind=rows["point_kind"].fillna("no forecast"))
    table = _plain_table(shown[[name for name in asked if name in shown]])
    paragraphs = [wording.measure_words(advice, result.table.outcome_name)]
    if not others:
        totals = totals_of(rows)
        lead = totals[totals["point"].notna()].iloc[0]
        units = units_of(result.table, result.table.rows[result.table.method.outcome])
        decision = wording.advice_words(advice)
        withheld = advice.withheld and advice.threshold is not None
        paragraphs = [
            decision and f"{lead['model']}: {decision}",
            f"No advice: {lead['no_advice']}" if withheld else "",
            f"{harvest.headline(advice, units)} {harvest.basis(advice, units)}".strip(),
            *paragraphs,
            wording.timing_words(lead, Units(whole=True)),
        ]
    return "\n\n".join([table, *(textwrap.fill(words, _WIDTH) for words in paragraphs if words)])
