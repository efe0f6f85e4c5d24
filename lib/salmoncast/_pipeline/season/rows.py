"""A season as rows and notes, for a program or a terminal."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from salmoncast._pipeline.harvest import quantile_name
from salmoncast._pipeline.season.types import Failure, Outlook, Season
from salmoncast.core._notes import Note
from salmoncast.core.forecast import FORECAST_COLUMNS

# The same fields every morning, whatever the stocks' methods and troubles.
_FIELDS = [
    *("stock", "name", "method", "file", *(name for name in FORECAST_COLUMNS if name != "stock")),
    *("through", "counted", "p_within", "p_above", "p_below_after_catch", "risk", "harvest"),
    *("advice", "no_advice", "last_date", "attention", "error", "simulated"),
    *("previous", "change", "change_from_new", "change_from_revised", "changed_by"),
]
# The gravest first.
ATTENTION = ("no forecast", "no advice", "close or restrict", "not updated", "suspect values")


def attention(stock: Outlook | Failure) -> list[str]:
    """Why a manager should look at this stock first; empty if there is no reason."""
    if isinstance(stock, Failure):
        return [ATTENTION[0]]
    advice = stock.advice
    suspect = any(note.level == "warning" for note in advice.notes)
    applies = (False, advice.withheld, advice.status == "below", stock.stale, suspect)
    return [reason for reason, does in zip(ATTENTION, applies, strict=True) if does]


def rows_of(season: Season) -> pd.DataFrame:
    """A row for each stock. One that failed has its `error`, and no numbers."""
    levels = sorted({level for each in season.outlooks for level in each.result.request.levels})
    fields = list(dict.fromkeys([*_FIELDS, *map(quantile_name, levels)]))
    rows = pd.DataFrame(map(_row, season.stocks)).reindex(columns=fields)
    return rows.astype({"year": "Int64", "week": "Int64"})


def _row(each: Outlook | Failure) -> dict[str, Any]:
    stock = each.stock
    row = {"stock": each.name, "name": stock.name, "method": stock.method, "file": stock.file}
    row["attention"] = "; ".join(attention(each))
    if isinstance(each, Failure):
        return row | {"error": str(each.error)}
    last_date = None if each.last_date is None else f"{each.last_date:%Y-%m-%d}"
    own = {"risk": each.result.request.risk, "advice": each.advice.action, "last_date": last_date}
    if change := each.change:
        own |= {
            "previous": change.before,
            "change": change.after - change.before,
            "change_from_new": change.after - change.revised_only if change.new else 0.0,
            "change_from_revised": change.revised_only - change.before,
            "changed_by": "; ".join(change.causes),
        }
        if not change.can_be_split:
            own |= dict.fromkeys(("change_from_new", "change_from_revised"), np.nan)
    return {**each.lead.dropna(), **row, **{k: v for k, v in own.items() if v is not None}}


def notes_of(season: Season) -> Iterator[Note]:
    """Every stock's notes, each led by the name that the season file gives it."""
    yield from season.notes
    for outlook in season.outlooks:
        if outlook.stale:
            yield replace(outlook.stale, file=outlook.name)
    for stock, result in {each.stock.name: each.result for each in season.outlooks}.items():
        for note in result.notes:
            yield replace(note, file=f"{stock}: {note.file}" if note.file else stock)
