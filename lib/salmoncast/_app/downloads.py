"""Each file that the page offers, made when it is asked for."""

import re
from dataclasses import replace
from pathlib import PurePosixPath

from salmoncast._app import repeat, results, season_results
from salmoncast._app.open_season import OpenSeason
from salmoncast._app.session import Conversation
from salmoncast._app.tab import View
from salmoncast._pipeline import committee, report
from salmoncast._pipeline.record import retrospective
from salmoncast._pipeline.season.summary import sheets_of
from salmoncast.core.replay import Progress
from salmoncast.io._season.settings import season_text


async def download(tab: Conversation, kind: str) -> tuple[str, bytes] | None:
    """A file's name and content; or nothing, if the page as it stands offers no such file."""
    view, run = tab.view, tab.worker.run
    file, result, facts, opened = view.file, view.result, view.facts, view.season
    if opened and kind in season_results.DOWNLOADS:
        return await run(lambda: _of_season(opened, kind), long=True)
    if not (file and result and facts and kind in (*results.DOWNLOADS, *results.REPORTS)):
        return None
    of_table = f"{PurePosixPath(file.source.name).stem[:60]} {facts.lead['year']}"
    if kind == "csv":
        return _named(f"{of_table} forecast", kind), await run(lambda: repeat.rows_csv(result))
    if kind == "ipynb":
        content = await run(lambda: repeat.notebook(result, file.source, file.reading, view.title))
        return _named(f"{of_table} forecast", kind), content
    if kind == "toml":
        return "season.toml", await run(lambda: season_text(tab.tab.save(view.stocks)).encode())
    whole, word = await tab.recorded(view, quietly=True), kind.endswith("docx")
    if kind in results.REPORTS:
        start = int(whole.past["year"].min()) if len(whole.past) else None
        progress = tab.progress(quietly=True)
        content = await run(lambda: _report(view, start, progress, word), long=True)
        return _named(f"{of_table} retrospective", kind), content
    content = await run(lambda: report.document([whole], word))
    return _named(f"{facts.name[:60]} {facts.lead['year']} forecast", kind), content


def _report(view: View, start: int | None, progress: Progress, word: bool) -> bytes:
    """Over the years of the record that the page shows."""
    assert view.result
    request = replace(view.result.request, year=None)
    past = retrospective(view.result.table, request, start, False, progress)
    return report.rendered(committee.sheets(past, view.title), word)


def _of_season(opened: OpenSeason, kind: str) -> tuple[str, bytes]:
    if kind == "log.csv":
        return opened.log.name, opened.log.content
    name, word = _named(opened.season.title[:60], kind), kind.endswith("docx")
    if kind == "season.csv":
        return name, repeat.csv(opened.rows)
    sheets = sheets_of(opened.season, word)[0] if word else opened.sheets
    return name, report.rendered(sheets, word)


def _named(words: str, kind: str) -> str:
    stem = re.sub(r"\W+", "-", words).strip("-") or "season"
    return f"{stem}.{kind.rpartition('.')[2]}"
