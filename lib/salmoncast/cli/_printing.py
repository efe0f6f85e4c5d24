"""Results as text, CSV or JSON, and progress on stderr."""

import json
import sys
import textwrap
import time
from collections.abc import Callable, Iterator, Sequence

import numpy as np
import pandas as pd

from salmoncast._version import __version__
from salmoncast.core.decision import Costs
from salmoncast.core.forecast import QUANTILES
from salmoncast.io.output import csv_text, write_new
from salmoncast.present.tables import _plain_table
from salmoncast.present.wording import _summary

# The other fields are said in words below the table, and kept in CSV and JSON.
_FOR_A_READER = [
    *("model", "stock", "year", "week", "through", "age", "point", "point_kind", *QUANTILES),
    *("p_below", "p_within", "p_above", "median_without", "p_below_without", "counted", "observed"),
    "simulated",
]


def say(message: str) -> None:
    """Tell the user something that is not a result."""
    print(message, file=sys.stderr, flush=True)


def progress(years: Sequence[int]) -> Iterator[int]:
    """Name the year in hand, at most once a second."""
    last = time.monotonic()
    for done, year in enumerate(years):
        if time.monotonic() - last > 1:
            say(f"forecasting {year} (year {done + 1} of {len(years)})")
            last = time.monotonic()
        yield year


def show(
    frame: pd.DataFrame, style: str | None, out: str | None, text: Callable[[], str] | None = None
) -> None:
    """Print a table, or save it. CSV and JSON keep every column, and 12 or more digits."""
    if style is None:
        style = "table" if out is None else "json" if out.lower().endswith(".json") else "csv"
    if style == "csv":
        content = csv_text(frame, digits=12)
    elif style == "json":
        known = frame.notna() & ~frame.isin([np.inf, -np.inf])
        rows = frame.astype(object).where(known, None).assign(version=__version__)
        content = json.dumps(rows.to_dict("records"), indent=1, ensure_ascii=False) + "\n"
    else:
        content = (text() if text else _plain_table(frame)) + "\n"
    if out is None:
        sys.stdout.write(content)
    else:
        # Without the byte-order mark, Excel reads UTF-8 in the local code page.
        write_new(out, "\ufeff" * (style != "json") + content)
        say(f"wrote {out}")


def forecast_text(
    rows: pd.DataFrame, threshold: float | None, goal: Sequence[float] | None, costs: Costs
) -> str:
    """Forecast rows for a reader; for a single season, with the first model's decision."""
    shown = rows.assign(point_kind=rows["point_kind"].fillna("no forecast"))
    parts = [_plain_table(shown[[name for name in _FOR_A_READER if name in shown]])]
    totals = rows[rows["age"].isna()] if "age" in rows else rows
    if not totals["model"].duplicated().any():
        lead = totals[totals["point"].notna()].iloc[0]
        parts += _summary(lead, threshold, goal, costs)
    return "\n\n".join([parts[0], *(textwrap.fill(part, 78) for part in parts[1:])])
