"""What a user should be told about forecasts: models' notes, thin history and unusual inputs."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from salmoncast._pipeline.forecast import evidence_columns
from salmoncast._pipeline.types import Table, stocks_of
from salmoncast.core._notes import Note
from salmoncast.core._total import TOTAL
from salmoncast.core.errors import listed
from salmoncast.core.forecast import Forecast
from salmoncast.core.method import HISTORICAL

_ENOUGH_YEARS = 10
_STALE_YEARS = 3
_MESSAGES = {
    "few-years": "few years of history, so trust the intervals less:",
    "old-outcome": "the latest outcome is old:",
    "blank-outcome": "not used as history, having no {outcome}:",
    "outside-range": "outside the historical range:",
    "just-outside-range": "just outside the historical range:",
}


def notes_on(table: Table, forecasts: Sequence[Forecast]) -> list[Note]:
    """The notes on these forecasts, which may be one stock's or every stock's."""
    return [*model_notes(forecasts), *_input_notes(table, forecasts), *_disagreement(forecasts)]


def model_notes(forecasts: Sequence[Forecast]) -> Iterator[Note]:
    """The models' own notes. Over several seasons, those of one code and subject are joined."""
    one_season = len({_season(f) for f in forecasts}) == 1
    groups: dict[object, list[tuple[Forecast, Note]]] = defaultdict(list)
    for f in forecasts:
        for note in f.notes:
            if f.distribution is None:
                note = replace(note, message=f"no forecast: {note.message}")
            kind = (note.code, note.subject, note.level, f.distribution is None)
            groups[note if one_season else kind].append((f, note))
    for group in groups.values():
        first, note = group[0]
        if one_season:
            when = ""
        elif all(other == note for _, other in group):
            when = f" ({listed(dict.fromkeys(_season(f) for f, _ in group), most=4)})"
        else:
            when = f" ({_season(first)}; likewise in {len(group) - 1:,} more forecast(s))"
        models = listed(dict.fromkeys(f.model for f, _ in group), most=4)
        note = replace(note, message=f"{models}: {note.message}")
        if note.remedy:
            yield replace(note, remedy=note.remedy + when)
        else:
            yield Note(note.code, note + when, level=note.level, audience=note.audience)


def _season(f: Forecast) -> str:
    step = f.through or ("" if f.week is None else f"week {f.week}")
    return f"{f.stock or ''} {f.year} {step}".strip()


def _input_notes(table: Table, forecasts: Sequence[Forecast]) -> Iterator[Note]:
    """Few or stale years of history, and inputs outside their historical range."""
    method = table.method
    stocks = table.rows.groupby(stocks_of(table.rows))
    columns = [] if method.calendar else evidence_columns(table)  # one day says little
    cases = defaultdict(list)
    for stock, year, week in dict.fromkeys((f.stock or "", f.year or 0, f.week) for f in forecasts):
        if table.with_total and stock == TOTAL:
            continue
        rows = stocks.get_group(stock)
        years = rows["year"].to_numpy()
        is_past = rows[method.outcome].notna().to_numpy() & (years < year)
        finished, name = set(years[is_past]), f"{stock} {year}".strip()
        if len(finished) < _ENOUGH_YEARS:
            cases["few-years"].append(f"{len(finished)} for {name}")
        if year - (last := max(finished, default=year)) > _STALE_YEARS:
            cases["old-outcome"].append(f"{last} for {name}")
        # A daily table's incomplete seasons are named as it is prepared.
        blanks = set() if method.calendar else set(years[years < year]) - finished
        if method.learns_from_partial_years:  # a brood table starts with young fish alone
            blanks = {blank for blank in blanks if blank > min(finished, default=year)}
        for blank in sorted(blanks):
            cases["blank-outcome"].append(f"{stock} {blank}".strip())
        for code, words in _unusual(rows[years == year], rows[is_past], week, columns):
            cases[code].append(f"{name} {words}")
    for code, named in cases.items():
        message = _MESSAGES[code].format(outcome=method.outcome)
        note = Note(code, message, cases=list(dict.fromkeys(named)))
        yield replace(note, level="info") if code == "just-outside-range" else note


def _unusual(
    season: pd.DataFrame, past: pd.DataFrame, week: int | None, columns: list[str]
) -> Iterator[tuple[str, str]]:
    """Any new extreme in the latest week; in earlier weeks, only one that may be a slip."""
    for row in season.to_dict("records"):
        if week is not None and row["week"] > week:
            break
        alike = past if week is None else past[past["week"] == row["week"]]
        for name in columns:
            value, low, high = row[name], alike[name].min(), alike[name].max()
            latest = week is None or row["week"] == week
            if (value < low or value > high) if latest else value > 3 * high > 0:
                when = "" if week is None else f"week {row['week']} "
                margin = (high - low) / 10
                near = max(low - margin, low / 2 if low > 0 else -np.inf) < value < high + margin
                words = f"{when}{name} {value:,.8g} (past years: {low:,.8g} to {high:,.8g})"
                yield "just-outside-range" if near else "outside-range", words


def _disagreement(forecasts: Sequence[Forecast]) -> Iterator[Note]:
    """The models whose 80% interval lies wholly apart from that of the first model."""
    leads: dict[str, tuple[str, float, float]] = {}
    apart = []
    for f in forecasts:
        if f.distribution and f.model != HISTORICAL and f.age is None:
            low, high = f.distribution.quantile([0.1, 0.9])
            lead, lead_low, lead_high = leads.setdefault(_season(f), (f.model, low, high))
            if high < lead_low or low > lead_high:
                apart.append(f"{lead} and {f.model} ({_season(f)})")
    if apart:
        message = "80% intervals do not overlap, so check the inputs and take care:"
        yield Note("models-disagree", message, cases=apart, most=4)
