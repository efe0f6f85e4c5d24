"""Gather what is said of each stock's season."""

import hashlib
import re
from dataclasses import replace
from functools import partial
from pathlib import Path, PurePath
from typing import Any

import numpy as np
import pandas as pd

from salmoncast._registry import REGISTRY
from salmoncast._version import __version__
from salmoncast.api._bulletin_notes import for_a_reader, notes_by_stock
from salmoncast.api._bulletin_past import (
    as_of_last_data,
    counted,
    evidence,
    past_forecasts,
    point_of,
    week_ago,
)
from salmoncast.api._inputs import Inputs
from salmoncast.api._outlook import Outlook
from salmoncast.api._seasons import stocks_of
from salmoncast.core.errors import collected_warnings
from salmoncast.core.forecast import to_frame
from salmoncast.io._files.sheets import read_bytes
from salmoncast.io.output import csv_text
from salmoncast.present._bulletin.facts import Facts
from salmoncast.present._bulletin.sheet import printed_models
from salmoncast.present._bulletin.units import Units

_UNNAMED = ("", "stock")  # the reader's name for the one stock of a table without any
_MOST_WEEKS = 53
_LONGEST_NAME = 80


def seasons(found: Outlook) -> list[tuple[str, int]]:
    """Each stock and year that was forecast."""
    return list(dict.fromkeys((f.stock or "", f.year or 0) for f in found.forecasts))


def gather(found: Outlook, title: str | None) -> list[Facts]:
    """The facts of every season, each with its track record."""
    notes, source = notes_by_stock(found), provenance(found)
    pages = [facts_of(found, season, title, notes, source) for season in seasons(found)]
    records: dict[tuple[Any, ...], pd.DataFrame] = {}
    models = list(dict.fromkeys(name for page in pages for name in printed_models(page.rows)))
    for at, page in enumerate(pages):
        # Stocks at the same point of the same season share one replay.
        if (
            point := (page.lead["year"], page.lead["model"], str(point_of(page.lead)))
        ) not in records:
            made = past_forecasts(found.inputs, page.lead, models)
            records[point] = to_frame(made, page.threshold)
        pages[at] = with_record(page, records[point])
    return pages


def facts_of(
    found: Outlook,
    season: tuple[str, int],
    title: str | None,
    notes: dict[str, list[str]],
    source: str,
) -> Facts:
    """One season's facts, as yet without the track record, which takes longest."""
    (stock, year), inputs, asked = season, found.inputs, found.question
    method, table = inputs.method, inputs.table
    rows = found.rows[(found.rows["stock"].fillna("") == stock) & (found.rows["year"] == year)]
    parts = rows["age"].notna() if "age" in rows else pd.Series(False, rows.index)
    totals, own = rows[~parts], table[stocks_of(table) == stock]
    totals = as_of_last_data(inputs, own[own["year"] == year], totals)
    if method.calendar and asked.year in (None, "latest"):  # a season just ended is no replay
        last = method.calendar.dates(own[own["year"] == year])[-1]
        totals = totals.assign(observed=totals["observed"].mask(totals["through"] == last))
    if "no_advice" in totals:
        reasons = totals["no_advice"].map(partial(for_a_reader, found), na_action="ignore")
        totals = totals.assign(no_advice=reasons)
    outcomes = own[own["year"] < year].groupby("year")[method.outcome].first().dropna()
    made = [f for f in found.forecasts if (f.stock or "", f.year) == season]
    name = _name(found, stock, title)
    facts = Facts(
        f"Simulated data: {name}" if inputs.loaded.simulated else name,
        inputs.outcome_name[:_LONGEST_NAME],
        units_of(inputs, outcomes),
        totals,
        to_frame([]),
        outcomes,
        asked.limit,
        None if asked.goal is None else (asked.goal[0], asked.goal[1]),
        asked.costs,
        notes[stock],
        source,
        wraps_at=wraps_at(inputs),
        count=counted(made),
    )
    with collected_warnings(pass_on=False):  # the forecast has given these notes already
        return replace(
            facts,
            evidence=evidence(inputs, stock, facts.lead),
            ages=rows[parts & (rows["model"] == facts.lead["model"])],
            week_ago=week_ago(inputs, own, facts),
        )


def units_of(inputs: Inputs, outcomes: pd.Series) -> Units:
    """How to show outcomes like these."""
    proportion = bool(np.isfinite(inputs.method.scale(inputs.options).high))
    return Units.of(outcomes, inputs.outcome_name, proportion)


def wraps_at(inputs: Inputs) -> int:
    """The year's last week, if the table's weeks run on past it; or else 0."""
    crosses = "week" in inputs.table and inputs.table["week"].max() > _MOST_WEEKS
    return inputs.loaded.weeks_in_year if crosses else 0


def with_record(facts: Facts, past: pd.DataFrame) -> Facts:
    """The facts with their own stock's rows of `past`."""
    stock = facts.rows["stock"].fillna("").iloc[0]
    return replace(facts, past=past[past["stock"].fillna("") == stock])


def provenance(found: Outlook) -> str:
    """The version, the method, and the input with its hash."""
    inputs, source = found.inputs, found.source
    piped = isinstance(source, str | Path) and not Path(source).is_file()  # it reads only once
    if isinstance(source, pd.DataFrame) or piped:
        name, content = "a table in memory (hashed as CSV)", csv_text(inputs.loaded.table).encode()
    else:
        name, content = PurePath(inputs.file).name, read_bytes(source)
    method, options = inputs.method.name, inputs.options
    if "scale" in REGISTRY[method].options.split():
        method += f" (scale {options.scale}, indicator scale {options.indicator_scale})"
    if options.ages:
        method += f" (ages {', '.join(options.ages)})"
    return (
        f"Made by salmoncast {__version__}, method {method}, from {name}, "
        f"SHA-256 {hashlib.sha256(content).hexdigest()}."
    )


def _name(found: Outlook, stock: str, title: str | None) -> str:
    """A title that the user gave is always shown, with the stock where there are several."""
    inputs = found.inputs
    own = inputs.loaded.title if stock in _UNNAMED else stock
    if title and title.strip():
        return f"{title}: {stock}" if stocks_of(inputs.table).nunique() > 1 else title
    if own or isinstance(found.source, pd.DataFrame):
        return own or f"Forecast of {inputs.outcome_name}"
    name = re.sub(r"[_\s]+", " ", PurePath(inputs.file).stem)
    # In a sheet with a column for each species, the heading is all that tells them apart.
    species = inputs.loaded.headings.get("count", "count") if inputs.method.calendar else "count"
    return name if "count" in species.casefold() else f"{name}: {species}"
