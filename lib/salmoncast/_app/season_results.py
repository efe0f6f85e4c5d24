"""What the page shows of a season file. The words are those of its summary and its bulletins."""

import json

from htmltools import HTML, Tag, tags

from salmoncast._app.open_season import OpenSeason
from salmoncast._app.results import as_markup, links
from salmoncast._pipeline.season.rows import notes_of
from salmoncast.core._notes import ranked
from salmoncast.core.errors import listed, plural
from salmoncast.present._bulletin.blocks import Text
from salmoncast.present._bulletin.sheet import note_text
from salmoncast.present.tables import html_table

DOWNLOADS = {
    "season.html": "Summary and bulletins (HTML)",
    "season.docx": "Summary and bulletins (Word)",
    "season.csv": "Rows (CSV)",
    "log.csv": "Log",
}


def answer(opened: OpenSeason, address: str) -> Tag:
    """The summary and the downloads, then each bulletin in a fold."""
    summary, *bulletins = opened.sheets
    notes = ranked(notes_of(opened.season))
    asks = []
    if opened.missing:
        asks.append(f"Now choose the tables that the season file names: {listed(opened.missing)}.")
    if opened.unused:
        asks.append(f"No stock names these files, so they were not used: {listed(opened.unused)}.")
    about_log = (
        "The log that you download has today's forecasts added. Choose it with the season file "
        "next time, to see what has changed."
    )
    scores = tags.details(
        tags.summary("The log's forecasts against the outcomes"),
        tags.div(HTML(html_table(opened.scores.dropna(axis=1, how="all"))), class_="preview"),
    )
    return tags.div(
        {"data-missing": json.dumps(opened.missing)},
        *(tags.p(words, role="status", class_="ask") for words in asks),
        as_markup(*summary.blocks),
        tags.p(tags.b("Download"), *links(DOWNLOADS, address), class_="downloads"),
        as_markup(Text("caption", about_log), Text("heading", "Each stock's bulletin")),
        *(
            tags.details(tags.summary(page.title), as_markup(*page.blocks, *page.overflow))
            for page in bulletins
        ),
        tags.details(
            tags.summary(f"{plural(len(notes), 'note')} for the analyst"),
            as_markup(*map(note_text, notes)),
        )
        if notes
        else None,
        scores if len(opened.scores) else None,
        class_="bulletin",
    )
