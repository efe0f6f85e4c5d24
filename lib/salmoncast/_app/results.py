"""What the page shows of a forecast, or of what is wrong. The words are the bulletin's."""

from collections.abc import Callable

from htmltools import HTML, Tag, TagList, tags

from salmoncast._app.tab import View
from salmoncast._app.table import Table
from salmoncast._registry import REGISTRY
from salmoncast.api import _repeat
from salmoncast.api._outlook import Outlook
from salmoncast.api._preview import Preview
from salmoncast.core._notes import Note
from salmoncast.core.errors import InputError
from salmoncast.io._grid.cells import as_text
from salmoncast.present._bulletin import charts, html, sentences, sheet
from salmoncast.present._bulletin import record as track
from salmoncast.present._bulletin.blocks import Block, Charts, Text
from salmoncast.present._bulletin.facts import Facts

DOWNLOADS = {
    "html": "Bulletin (HTML)",
    "docx": "Bulletin (Word)",
    "csv": "Rows (CSV)",
    "ipynb": "Notebook",
}
_ROWS_SHOWN, _COLUMNS_SHOWN, _LONGEST_CELL = 7, 12, 40


def _bulletin(*blocks: Block) -> HTML:
    return HTML(html.markup(blocks, top_heading=2))


def answer(facts: Facts, address: str) -> Tag:
    """The answer, the charts, the notes and the downloads, whose addresses start with this one."""
    notes = sheet.notes(facts)
    grave = [sheet.note_text(note) for note in notes if Note.of(note).level != "info"]
    minor = [sheet.note_text(note) for note in notes if Note.of(note).level == "info"]
    links = (
        tags.a(words, href=f"{address}/{kind}", download=True, class_="button")
        for kind, words in DOWNLOADS.items()
    )
    lesser = tags.summary(f"{len(minor)} minor note{'s' * (len(minor) > 1)}")
    return tags.div(
        _bulletin(*sheet.opening(facts), *sheet.season(facts)),
        _bulletin(Text("heading", "Data notes"), *grave) if notes else None,
        tags.details(lesser, _bulletin(*minor)) if minor else None,
        tags.p(tags.b("Download"), *links, class_="downloads"),
        class_="bulletin",
    )


def record(facts: Facts) -> Tag:
    """The backtest as a picture and a sentence, and the models side by side."""
    blocks: list[Block] = []
    if facts.answered:
        blocks += [Text("heading", "How far to trust it"), Text("answer", track.trust(facts))]
        if len(facts.record(facts.lead["model"])):
            blocks += [Charts([charts.backtest(facts)]), Text("body", track.replays(facts))]
        blocks += [Text("heading", "The models side by side"), Charts([charts.models(facts)])]
        blocks += [sheet.models(facts), Text("body", sentences.model(facts))]
    return tags.div(_bulletin(*blocks), class_="bulletin record")


def progress(done: int, years: int) -> Tag:
    """While the past years are replayed."""
    words = f"Replaying past years: {done} of {years}" if years else "Replaying past years"
    bar = tags.progress(value=done, max=years) if years else tags.progress()
    return tags.label(words, bar, class_="progress")


def command(table: Table, found: Outlook, title: str | None) -> Tag:
    """The same forecast from a terminal."""
    lines = [f"salmoncast example {table.example} --out {table.source.name}"] * bool(table.example)
    lines.append(_repeat.command(found, table.reading, title))
    return tags.div(
        _bulletin(Text("heading", "The same from a terminal")),
        tags.pre("\n".join(lines), id="command", tabindex=0),
        class_="bulletin",
    )


def problem(view: View) -> TagList:
    """The error, or the question of which method is meant, above a look at the table."""
    table, error = view.table, view.error
    if error:
        said = tags.p(str(error), role="alert", class_="problem")
        if " --" in error.cause and table and not table.inputs:
            said = tags.div(said, tags.p("Each --flag in this message is one of the menus above."))
    else:
        fitting = " or ".join(table.candidates) if table else ""
        unknown = "The headings do not show which method this table is for."
        why = f"These columns could be for {fitting}." if fitting else unknown
        said = tags.p(
            f"{why} Choose the method above, then its columns.", role="status", class_="ask"
        )
    if table is None or table.preview is None or (table.inputs and not (error and error.row)):
        return TagList(said)
    layout = (
        f"Columns for “{table.method}”: {REGISTRY[table.method].columns}." if table.method else ""
    )
    hint = tags.p(layout, " A * marks the outcome, left blank for this season." * ("*" in layout))
    return TagList(said, _cells(table.preview, error), hint if layout else None)


def _cells(preview: Preview, error: InputError | None) -> Tag:
    """The header and a few rows, around the cell that an error names."""
    row = error.row if error else None
    marked = preview.place(error.column) if error else []
    place = next((at for at, (number, _) in enumerate(preview.rows) if number == row), 0)
    rows = preview.rows[max(place - _ROWS_SHOWN // 2, 0) :][:_ROWS_SHOWN]
    width = max([len(preview.header), *(len(cells) for _, cells in rows)])
    columns = sorted({*range(min(width, _COLUMNS_SHOWN - len(marked[:2]))), *marked[:2]})

    def line(number: int, cells: list[object], make: Callable[..., Tag]) -> Tag:
        shown = []
        for at in columns:
            words = as_text(cells[at])[:_LONGEST_CELL] if at < len(cells) else ""
            bad = number == row and (at in marked or not marked)
            shown.append(make(tags.mark(words or "blank") if bad and (words or marked) else words))
        return tags.tr(tags.th(number, scope="row"), *shown)

    rest = f" and {len(columns)} of {width} columns" * (len(columns) < width)
    sheet_name = f"Sheet “{preview.sheet}”: " * bool(preview.sheet)
    return tags.div(
        tags.table(
            tags.caption(f"{sheet_name}{len(rows)} of {len(preview.rows):,} rows{rest}"),
            tags.thead(line(preview.header_row, list(preview.header), tags.th)),
            tags.tbody(*(line(number, cells, tags.td) for number, cells in rows)),
        ),
        class_="preview",
        tabindex=0,
    )
