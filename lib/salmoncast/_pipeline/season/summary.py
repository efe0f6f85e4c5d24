"""The summary page's facts, with each stock's bulletin behind it."""

from dataclasses import replace
from itertools import chain
from pathlib import PurePath

from salmoncast._pipeline import report
from salmoncast._pipeline.season.halves import in_halves
from salmoncast._pipeline.season.rows import ATTENTION, attention
from salmoncast._pipeline.season.stocks import failing_alone
from salmoncast._pipeline.season.types import Failure, Outlook, Season
from salmoncast.present._bulletin.blocks import Line, Sheet, drawn
from salmoncast.present._bulletin.facts import Facts
from salmoncast.present._bulletin.sheet import sheet
from salmoncast.present._bulletin.summary import failed_line, stock_line, summary_sheet


def in_order(season: Season) -> list[Outlook | Failure]:
    """Those that need attention first, and otherwise as the season file lists them."""

    def gravest(stock: Outlook | Failure) -> int:
        return min(map(ATTENTION.index, attention(stock)), default=len(ATTENTION))

    return sorted(season.stocks, key=gravest)


def facts_of(outlook: Outlook) -> Facts:
    """Under its name in the season file, and as yet without its track record."""
    result, title = outlook.result, outlook.stock.keywords.get("title")
    facts = report.facts_of(result, outlook.season, None, report.provenance(result.table))
    name = outlook.name.replace(outlook.stock.name, title or outlook.stock.name, 1)
    name = f"Simulated data: {name}" if result.table.loaded.simulated else name
    return replace(facts, name=name, stale=outlook.stale or "", change=outlook.change)


def bulletin_of(outlook: Outlook, facts: Facts) -> Sheet:
    """One stock's page."""
    return sheet(*report.with_records(outlook.result, [facts]))


def sheets_of(season: Season, word: bool) -> tuple[list[Sheet], list[Failure]]:
    """The summary and then the bulletins, drawn for Word or for HTML; and those that failed."""

    def pages(stock: Outlook | Failure) -> tuple[Line, list[Sheet], list[Failure]]:
        failures: list[Failure] = []
        if isinstance(stock, Outlook):
            with failing_alone(stock.stock) as failures:
                line = stock_line(facts := facts_of(stock), attention(stock))
                page = bulletin_of(stock, facts)
                blocks = [drawn(block, word) for block in page.blocks]
                return drawn(line, word), [replace(page, blocks=blocks)], []
            stock = replace(failures[0], name=stock.name)
        error = stock.error._changed(file=PurePath(stock.error.file).name)
        return failed_line(stock.name, str(error)), [], failures

    stocks = in_order(season)
    lines, bulletins, failures = zip(*in_halves(pages, stocks), strict=True)
    urgent = sum(bool(attention(stock)) for stock in stocks)
    notes = [note for note in season.notes if note.audience == "manager"]
    summary = summary_sheet(season.title, lines[:urgent], lines[urgent:], season.as_of, notes)
    return [summary, *chain(*bulletins)], list(chain(*failures))
