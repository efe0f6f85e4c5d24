"""Step 6: one stock's part of a result, with its track record, for a bulletin or the page."""

import hashlib
import re
from collections.abc import Iterable
from dataclasses import replace
from html import escape
from pathlib import Path, PurePath

import numpy as np
import pandas as pd

from salmoncast._pipeline.describe import summary
from salmoncast._pipeline.forecast import counted, run_models, week_to_use
from salmoncast._pipeline.forecast_notes import notes_on
from salmoncast._pipeline.harvest import quantile_name, units_of
from salmoncast._pipeline.record import track_record
from salmoncast._pipeline.total import past_totals, with_totals
from salmoncast._pipeline.types import Result, StockYear, Table, stocks_of
from salmoncast._registry import REGISTRY
from salmoncast._version import __version__
from salmoncast.core._notes import Note, gathered
from salmoncast.core._total import TOTAL
from salmoncast.core.errors import plural
from salmoncast.core.forecast import Forecast, to_frame
from salmoncast.io._files.sheets import read_bytes
from salmoncast.io.output import csv_text
from salmoncast.present._bulletin import html
from salmoncast.present._bulletin.blocks import Sheet
from salmoncast.present._bulletin.facts import Facts
from salmoncast.present._bulletin.sheet import printed_models, sheet
from salmoncast.present.page import Html

_UNNAMED = ("", "stock")  # the reader's name for the one stock of a table without any
_MOST_WEEKS = 53
_DAYS_IN_A_WEEK = 7
_LONGEST_NAME = 80


def document(pages: Iterable[Facts], word: bool) -> bytes:
    """A Word or HTML file with one page for each stock's season."""
    return rendered(map(sheet, pages), word)


def rendered(sheets: Iterable[Sheet], word: bool) -> bytes:
    """A Word or HTML file in which each sheet starts a page."""
    if word:
        from salmoncast.present._bulletin.word import document  # imports python-docx

        return document(sheets)
    return html.document(sheets).encode(errors="replace")


def reading_lines(table: Table, result: Result | None = None) -> list[str]:
    """How the table was read, without the folders that its file is in."""
    name = PurePath(table.file).name
    return [line.replace(table.file, name, 1) for line in summary(table, result)]


def inline(result: Result, title: str | None) -> Html:
    """The same pages for a notebook, below the lines that say how the table was read."""
    lines = reading_lines(result.table, result)
    reading = f'<p class="sc-said">{" <br>".join(map(escape, lines))}</p>\n'
    return Html(reading + html.inline(list(map(sheet, pages(result, title)))))


def pages(result: Result, title: str | None) -> list[Facts]:
    """The facts of every season, each with its track record."""
    source = provenance(result.table)
    return with_records(result, [facts_of(result, each, title, source) for each in result.advice])


def with_records(result: Result, seasons: list[Facts]) -> list[Facts]:
    """Some of a result's seasons, each with its track record."""
    models = list(dict.fromkeys(name for facts in seasons for name in printed_models(facts.rows)))
    records: dict[str, list[Forecast]] = {}
    for facts in seasons:
        if facts.point not in records:  # stocks at the same point of a season share one replay
            records[facts.point] = track_record(result.table, facts.lead, models)
    return [with_record(result.table, facts, records[facts.point]) for facts in seasons]


def with_record(table: Table, facts: Facts, past: Iterable[Forecast]) -> Facts:
    """The facts with their own stock's past forecasts."""
    stock = stocks_of(facts.rows).iloc[0]
    if facts.parts:  # only a total of the same stocks is a guide to this one
        past = with_totals(table, [f for f in past if f.stock in facts.parts])
        past = [f for f in past if np.isclose(f.observed, facts.outcomes.get(f.year, np.nan))]
    own = (f for f in past if (f.stock or "") == stock)
    return replace(facts, past=to_frame(own, facts.threshold))


def facts_of(result: Result, season: StockYear, title: str | None, source: str) -> Facts:
    """One season's facts, as yet without the track record, which takes longest."""
    (stock, year), table, advice = season, result.table, result.advice[season]
    method, history = table.method, table.rows[stocks_of(table.rows) == stock]
    parts = []
    if table.with_total and stock == TOTAL:
        parts = [name for name, its_year in result.advice if its_year == year and name != TOTAL]
        history = past_totals(table, parts)
    this_year = history[history["year"] == year]
    rows = result.rows[(stocks_of(result.rows) == stock) & (result.rows["year"] == year)]
    is_age = rows["age"].notna() if "age" in rows else pd.Series(False, rows.index)
    totals = _as_of_last_data(table, this_year, rows[~is_age])
    if method.calendar and result.request.year in (None, "latest"):  # one just ended is no replay
        just_ended = totals["through"] == method.calendar.dates(this_year)[-1]
        totals = totals.assign(observed=totals["observed"].mask(just_ended))
    # A reason for having no forecast is printed, so it must name no flag.
    reasons = [result.forecasts[at].notes for at in totals.index]
    totals = totals.assign(note=["; ".join(n.for_manager() for n in each) for each in reasons])
    outcomes = history[history["year"] < year].groupby("year")[method.outcome].first().dropna()
    name = name_of(table, f"Total of {plural(len(parts), 'stock')}" if parts else stock, title)
    facts = Facts(
        f"Simulated data: {name}" if table.loaded.simulated else name,
        table.outcome_name[:_LONGEST_NAME],
        units_of(table, outcomes),
        totals,
        to_frame([]),
        outcomes,
        replace(advice, notes=without_folders(table, advice.notes)),
        without_folders(table, _notes_of(result, season)),
        source,
        counts=history.groupby("year")["count"].sum() if method.calendar else None,
        wraps_at=wraps_at(table),
        quantiles={level: quantile_name(level) for level in result.request.levels},
        parts=parts,
    )
    with gathered():  # the forecast has given these notes already
        return replace(
            facts,
            evidence=None if parts else _evidence(table, history, facts.lead),
            ages=rows[is_age & (rows["model"] == facts.lead["model"])],
            week_ago=_week_ago(table, this_year, facts),
        )


def _notes_of(result: Result, season: StockYear) -> list[Note]:
    """The notes that concern one stock, with no other stock's names or rows in their lists."""
    loaded, stock = result.table.loaded, season[0]
    stocks = stocks_of(loaded.table)

    def about(chosen: set[str]) -> list[Note]:
        is_chosen = stocks.isin(chosen).to_numpy()
        others_rows = set(loaded.rows[~is_chosen]) - set(loaded.rows[is_chosen])
        return list(filter(None, (n.about(chosen, others_rows) for n in result.general_notes)))

    notes = about({stock})
    # A stock that was not forecast has no page, and the analyst must still see its notes.
    if pageless := set(stocks) - {name for name, _ in result.advice}:
        notes += [replace(n, audience="analyst") for n in about(pageless) if n not in notes]
    forecasts = [f for f in result.forecasts if (f.stock or "") == stock]
    return [*notes, *notes_on(result.table, forecasts), *result.advice[season].notes]


def without_folders(table: Table, notes: Iterable[Note]) -> list[Note]:
    """The folders on the sender's computer are no concern of a reader's."""
    name = PurePath(table.file).name
    return [replace(note, file=note.file.replace(table.file, name, 1)) for note in notes]


def _as_of_last_data(table: Table, season: pd.DataFrame, rows: pd.DataFrame) -> pd.DataFrame:
    """Forecast rows dated by their last data, though a later week or date was asked for.

    Otherwise their record would be that of forecasts which knew more.
    """
    first, calendar = rows.iloc[0], table.method.calendar
    if calendar:
        so_far = calendar.cut(season, first["through"])
        return rows.assign(through=calendar.dates(so_far)[-1]) if so_far["count"].count() else rows
    if pd.notna(first["week"]) and len(so_far := season[season["week"] <= first["week"]]):
        return rows.assign(week=week_to_use(table, so_far)[0]).astype({"week": "Int64"})
    return rows


def _evidence(table: Table, history: pd.DataFrame, lead: pd.Series) -> pd.DataFrame | None:
    """One stock's evidence as it stood, under the user's own heading where there is one."""
    method, season = table.method, history[history["year"] == lead["year"]]
    if method.evidence is None:
        return None
    if method.calendar:
        season = method.calendar.cut(season, lead["through"])
    elif pd.notna(lead["week"]):
        season = season[season["week"] <= lead["week"]]
    hidden = [name for name in season if f"{name} ".startswith(f"{method.outcome} ")]
    season = season.assign(**dict.fromkeys(hidden, np.nan))
    known = pd.concat([history[history["year"] < lead["year"]], season], ignore_index=True)
    rows = method.evidence(known, table.options)
    label = rows.columns[-1]
    heading = table.loaded.headings.get(label.lower(), label)
    return rows if heading in rows else rows.rename(columns={label: heading})


def _week_ago(table: Table, season: pd.DataFrame, facts: Facts) -> pd.Series | None:
    """The forecast as it was then. There is none outside a season, or in its first week."""
    lead, calendar, week, through = facts.lead, table.method.calendar, None, None
    if not facts.answered:
        return None
    if calendar and lead["through"] in (dates := calendar.dates(season))[_DAYS_IN_A_WEEK:]:
        through = dates[dates.index(lead["through"]) - _DAYS_IN_A_WEEK]
    elif pd.notna(lead["week"]) and lead["week"] > season["week"].min():
        week = int(lead["week"]) - 1
    else:
        return None
    forecasts = run_models(table, [lead["model"]], lead["year"], week, through)
    forecasts = [f for f in forecasts if (f.stock or "") == stocks_of(season).iloc[0]]
    return to_frame(forecasts, facts.threshold).assign(counted=counted(forecasts)).iloc[0]


def wraps_at(table: Table) -> int:
    """The year's last week, if the table's weeks run on past it; or else 0."""
    crosses = "week" in table.rows and table.rows["week"].max() > _MOST_WEEKS
    return table.loaded.weeks_in_year if crosses else 0


def provenance(table: Table) -> str:
    """The version, the method, and the input with its hash."""
    source, method, options = table.source, table.method.name, table.options
    piped = isinstance(source, str | Path) and not Path(source).is_file()  # it reads only once
    if isinstance(source, pd.DataFrame) or piped:
        name, content = "a table in memory (hashed as CSV)", csv_text(table.loaded.table).encode()
    else:
        name, content = PurePath(table.file).name, read_bytes(source)
    if "scale" in REGISTRY[method].options.split():
        method += f" (scale {options.scale}, indicator scale {options.indicator_scale})"
    if options.ages:
        method += f" (ages {', '.join(options.ages)})"
    return (
        f"Made by salmoncast {__version__}, method {method}, from {name}, "
        f"SHA-256 {hashlib.sha256(content).hexdigest()}."
    )


def name_of(table: Table, stock: str, title: str | None) -> str:
    """A title that the user gave is always shown, with the stock where there are several."""
    in_table = table.loaded.title if stock in _UNNAMED else stock
    if title and title.strip():
        return f"{title}: {stock}" if stocks_of(table.rows).nunique() > 1 else title
    if in_table or isinstance(table.source, pd.DataFrame):
        return in_table or f"Forecast of {table.outcome_name}"
    name = re.sub(r"[_\s]+", " ", PurePath(table.file).stem)
    # In a sheet with a column for each species, the heading is all that tells them apart.
    species = table.loaded.headings.get("count", "count") if table.method.calendar else "count"
    return name if "count" in species.casefold() else f"{name}: {species}"
