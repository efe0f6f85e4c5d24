"""What a user should be told about forecasts: models' notes, thin history and unusual inputs."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
import pandas as pd

from salmoncast.api._inputs import Inputs
from salmoncast.api._seasons import evidence_columns, stocks_of
from salmoncast.core._notes import Aside, Note
from salmoncast.core.errors import listed, warn
from salmoncast.core.forecast import Forecast
from salmoncast.core.method import HISTORICAL
from salmoncast.core.scores import CASE, scorable

_ENOUGH_YEARS = 10
_STALE_YEARS = 3
_MOST_LISTED = 8
_OUTSIDE = "outside the historical range"
_JUST_OUTSIDE = Aside(f"just {_OUTSIDE}")


def warn_of_notes(forecasts: Sequence[Forecast], in_passing: bool = False) -> None:
    """One warning per note. Over several seasons, notes that differ only in numbers are joined."""
    one_season = len({_season(f) for f in forecasts}) == 1
    groups: dict[str, list[tuple[Forecast, str]]] = defaultdict(list)
    for f in forecasts:
        for note in f.notes:
            note = Note.of(note)
            pattern = f"{note.code} {note.subject} {f.distribution is None}"
            if f.distribution is None:
                note = Note(note.code, f"no forecast: {note}", level=note.level)
            groups[note if one_season else pattern].append((f, note))
    for group in groups.values():
        first, note = group[0]
        models = listed(dict.fromkeys(f.model for f, _ in group), most=4)
        seasons = dict.fromkeys(_season(f) for f, _ in group)
        rank = partial(Note, "other", level="info" if in_passing else Note.of(note).level)
        if one_season:
            warn(rank(f"{models}: {note}"))
        elif all(other == note for _, other in group):
            warn(rank(f"{models}: {note} ({listed(seasons, most=4)})"))
        else:
            alike = f"likewise in {len(group) - 1:,} more forecast(s)"
            warn(rank(f"{models}: {note} ({_season(first)}; {alike})"))


def _season(f: Forecast) -> str:
    step = f.through or ("" if f.week is None else f"week {f.week}")
    return f"{f.stock or ''} {f.year} {step}".strip()


def warn_of_inputs(inputs: Inputs, forecasts: Sequence[Forecast]) -> None:
    """Warn of few or stale years of history, and of inputs outside their historical range."""
    table, outcome = inputs.table, inputs.method.outcome
    stocks = table.groupby(stocks_of(table))
    columns = [] if inputs.method.calendar else evidence_columns(inputs)  # one day says little
    found = defaultdict(list)
    for stock, year, week in dict.fromkeys((f.stock, f.year or 0, f.week) for f in forecasts):
        rows = stocks.get_group(stock or "")
        years, known = rows["year"].to_numpy(), rows[outcome].notna().to_numpy()
        past, season = rows[known & (years < year)], rows[years == year]
        finished = set(years[known & (years < year)])
        name = f"{stock} {year}" if stock else str(year)
        if (count := len(finished)) < _ENOUGH_YEARS:
            found["few years of history, so trust the intervals less"].append(f"{count} for {name}")
        if year - (last := max(finished, default=year)) > _STALE_YEARS:
            found["the latest outcome is old"].append(f"{last} for {name}")
        # A daily table's incomplete seasons are named as it is prepared.
        blanks = set() if inputs.method.calendar else set(years[years < year]) - finished
        if inputs.method.learns_from_partial_years:  # a brood table starts with young fish alone
            blanks = {blank for blank in blanks if blank > min(finished, default=year)}
        for blank in sorted(blanks):
            found[f"not used as history, having no {outcome}"].append(f"{stock or ''} {blank}")
        for unusual, slightly in _unusual(season, past, week, columns):
            found[_JUST_OUTSIDE if slightly else _OUTSIDE].append(f"{name} {unusual}")
    for caution, cases in found.items():
        named = listed(dict.fromkeys(case.strip() for case in cases), _MOST_LISTED)
        warn(Note("other", f"{caution}: {named}", level=Note.of(caution).level))


def _unusual(
    season: pd.DataFrame, past: pd.DataFrame, week: int | None, columns: list[str]
) -> Iterator[tuple[str, bool]]:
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
                slightly = (
                    max(low - margin, low / 2 if low > 0 else -np.inf) < value < high + margin
                )
                yield f"{when}{name} {value:,.8g} (past years: {low:,.8g} to {high:,.8g})", slightly


def warn_of_disagreement(forecasts: Sequence[Forecast]) -> None:
    """Warn where a model's 80% interval lies wholly apart from that of the first model."""
    leads: dict[str, tuple[str, float, float]] = {}
    apart = []
    for f in forecasts:
        if f.distribution and f.model != HISTORICAL and f.age is None:
            low, high = f.distribution.quantile([0.1, 0.9])
            lead, lead_low, lead_high = leads.setdefault(_season(f), (f.model, low, high))
            if high < lead_low or low > lead_high:
                apart.append(f"{lead} and {f.model} ({_season(f)})")
    if apart:
        warn(f"80% intervals do not overlap, so check the inputs and take care: {listed(apart, 4)}")


def warn_of_scoring(forecasts: pd.DataFrame) -> None:
    """Say when scores cannot be compared as they stand, or leave something out."""
    rows = scorable(forecasts)
    rows = rows[rows["age"].isna()] if "age" in rows else rows
    case = rows.groupby(
        [name for name in (*CASE, "through") if name in rows], dropna=False
    ).ngroup()
    cases = {model: set(part) for model, part in case.groupby(rows["model"], sort=False)}
    everything = set().union(*cases.values())
    fewer = [
        f"{model} {len(cases.get(model, ())):,}"
        for model in forecasts["model"].unique()
        if cases.get(model) != everything
    ]
    if fewer:
        warn(
            "models were scored on different years, so compare them with care, or use --shared; "
            f"of {len(everything):,} forecasts: {listed(fewer)}"
        )
    if len(zeros := rows[rows["observed"] == 0].drop_duplicates(["stock", "year"])):
        names = listed(
            f"{stock} {year}".strip()
            for stock, year in zip(zeros["stock"].fillna(""), zeros["year"], strict=True)
        )
        warn(f"an outcome of zero has no percent error or log, and those scores omit it: {names}")
