"""What the page shows of a forecast, or of what is wrong. The words are the bulletin's."""

from collections.abc import Callable, Mapping, Sequence

from htmltools import HTML, Tag, TagList, tags

from salmoncast._app import repeat
from salmoncast._app.open_file import OpenFile
from salmoncast._app.preview import Preview
from salmoncast._app.tab import View
from salmoncast._pipeline.types import Result
from salmoncast._registry import REGISTRY
from salmoncast.core.errors import InputError, listed, plural
from salmoncast.io._grid.cells import as_text
from salmoncast.present._bulletin import charts, html, sentences, sheet, track_record
from salmoncast.present._bulletin.blocks import Block, Charts, Text
from salmoncast.present._bulletin.facts import Facts

DOWNLOADS = {
    "html": "Bulletin (HTML)",
    "docx": "Bulletin (Word)",
    "csv": "Rows (CSV)",
    "ipynb": "Notebook",
    "toml": "Season file",
}
REPORTS = {"report.html": "Committee report (web page)", "report.docx": "Committee report (.docx)"}
_ROWS_SHOWN, _COLUMNS_SHOWN, _LONGEST_CELL = 7, 12, 40


def as_markup(*blocks: Block) -> HTML:
    """Blocks of a bulletin, under the page's own heading."""
    return HTML(html.markup(blocks, top_heading=2))


def links(downloads: Mapping[str, str], address: str) -> list[Tag]:
    """A button for each download, whose addresses start with this one."""
    return [
        tags.a(words, href=f"{address}/{kind}", download=True, class_="button")
        for kind, words in downloads.items()
    ]


def answer(result: Result, facts: Facts, address: str, saved: Sequence[str] = ()) -> Tag:
    """The answer, the charts, the notes and the downloads. `saved` are in the season file too."""
    notes = sheet.notes(facts)
    grave = [sheet.note_text(note) for note in notes if note.level != "info"]
    minor = [sheet.note_text(note) for note in notes if note.level == "info"]
    also_saved = f"The season file also holds what you saved or opened before: {listed(saved)}."
    has_others = len({stock for stock, _ in result.advice}) > 1
    shared_limit = (
        f"The bulletin is for this stock alone. The rows, the notebook and the command below hold "
        f"every stock against this {facts.limit_name}, so use only this stock's figures from them."
    )
    lesser = tags.summary(plural(len(minor), "minor note"))
    return tags.div(
        as_markup(*sheet.opening(facts), *sheet.season(facts)),
        as_markup(Text("heading", "Data notes"), *grave) if notes else None,
        tags.details(lesser, as_markup(*minor)) if minor else None,
        tags.p(tags.b("Download"), *links(DOWNLOADS, address), class_="downloads"),
        as_markup(Text("caption", also_saved)) if saved else None,
        as_markup(Text("caption", shared_limit)) if has_others and result.request.limit else None,
        class_="bulletin",
    )


def record(facts: Facts, address: str) -> Tag:
    """The backtest as a picture and a sentence, and the models side by side."""
    blocks: list[Block] = []
    if facts.answered:
        blocks += [
            Text("heading", "How far to trust it"),
            Text("answer", track_record.trust(facts)),
        ]
        if len(facts.record(facts.lead["model"])):
            blocks += [Charts([charts.backtest(facts)]), Text("body", track_record.replays(facts))]
        blocks += [Text("heading", "The models side by side"), Charts([charts.models(facts)])]
        blocks += [*track_record.side_by_side(facts), Text("body", sentences.model(facts))]
    reports = tags.p(tags.b("Download"), *links(REPORTS, address), class_="downloads")
    replayed = facts.answered and len(facts.record(facts.lead["model"]))
    return tags.div(as_markup(*blocks), reports if replayed else None, class_="bulletin record")


def progress(done: int, years: int) -> Tag:
    """While the past years are replayed."""
    words = f"Replaying past years: {done} of {years}" if years else "Replaying past years"
    bar = tags.progress(value=done, max=years) if years else tags.progress()
    return tags.label(words, bar, class_="progress")


def command(file: OpenFile, result: Result) -> Tag:
    """The same forecast from a terminal."""
    lines = [f"salmoncast example {file.example} --out {file.source.name}"] if file.example else []
    lines.append(repeat.command(result, file.reading))
    return tags.div(
        as_markup(Text("heading", "The same from a terminal")),
        tags.pre("\n".join(lines), id="command", tabindex=0),
        class_="bulletin",
    )


def problem(view: View) -> TagList:
    """The error, or the question of which method is meant, above a look at the table."""
    file, error = view.file, view.error
    if error and file and error is file.question:
        message = tags.p("Choose above how the table is to be read.", role="status", class_="ask")
    elif error:
        message = tags.p(str(error), role="alert", class_="problem")
        if error.flags and file and not file.table:
            message = tags.div(
                message, tags.p("Each --flag in this message is one of the menus above.")
            )
    else:
        fitting = " or ".join(file.candidates) if file else ""
        unknown = "The headings do not show which method this table is for."
        why = f"These columns could be for {fitting}." if fitting else unknown
        message = tags.p(
            f"{why} Choose the method above, then its columns.", role="status", class_="ask"
        )
    if file is None or file.preview is None or (file.table and not (error and error.row)):
        return TagList(message)
    hint = None
    if file.method:
        hint = tags.p(f"Columns for “{file.method}”: {REGISTRY[file.method].columns}.")
        if "*" in REGISTRY[file.method].columns:
            hint.append(" A * marks the outcome, left blank for this season.")
    return TagList(message, _cells(file.preview, error), hint)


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

    rest = f" and {len(columns)} of {width} columns" if len(columns) < width else ""
    sheet_name = f"Sheet “{preview.sheet}”: " if preview.sheet else ""
    return tags.div(
        tags.table(
            tags.caption(f"{sheet_name}{len(rows)} of {len(preview.rows):,} rows{rest}"),
            tags.thead(line(preview.header_row, list(preview.header), tags.th)),
            tags.tbody(*(line(number, cells, tags.td) for number, cells in rows)),
        ),
        class_="preview",
        tabindex=0,
    )
