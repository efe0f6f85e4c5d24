"""A season's summary page: a line and a small chart for each stock."""

import datetime as dt
from collections.abc import Sequence

import pandas as pd

from salmoncast._version import __version__
from salmoncast.core.errors import plural
from salmoncast.present import wording
from salmoncast.present._bulletin import charts, harvest, sentences
from salmoncast.present._bulletin.blocks import Block, Line, Sheet, Text
from salmoncast.present._bulletin.change import change_words, date_words
from salmoncast.present._bulletin.facts import Facts
from salmoncast.present._bulletin.sheet import as_sentence

KEY = (
    "In each chart, the diamond and its bar are the forecast and its 80% range. The green band is "
    "the goal, and a dashed line is a threshold. The grey bar is the fish counted so far, and the "
    "ticks are past years."
)


def summary_sheet(
    title: str,
    urgent: Sequence[Line],
    others: Sequence[Line],
    as_of: dt.date | None,
    notes: Sequence[str],
) -> Sheet:
    """The stocks that need attention, and then the others."""
    dates = [f"As of {date_words(as_of)}"] if as_of else []
    dates.append(f"Issued {date_words(dt.date.today())}")
    blocks: list[Block] = [
        Text("title", title),
        Text("dateline", " · ".join([plural(len(urgent) + len(others), "stock"), *dates])),
        *(Text("withheld", as_sentence(note)) for note in notes),
        Text("body", KEY),
    ]
    for heading, lines in (("Needing attention", urgent), ("Other stocks", others)):
        blocks += [Text("heading", heading if urgent else "Stocks"), *lines] if lines else []
    end = f"Made by salmoncast {__version__}. Each stock's bulletin has its notes and its record."
    return Sheet(title, [*blocks, Text("source", end)], [], "Season")


def failed_line(name: str, error: str) -> Line:
    """A stock that could not be forecast."""
    words = f"{as_sentence(error)} The analyst must check this file."
    return Line([Text("withheld", words, f"{name}: no forecast.")], None)


def stock_line(facts: Facts, attention: Sequence[str]) -> Line:
    """The advice, the forecast, the harvest, and what has changed."""
    facts = facts.for_manager()
    advice, units = facts.advice, facts.units
    verdict = "no advice" if advice.withheld else advice.action
    if advice.status in ("met", "exceeded"):
        verdict += f", {facts.limit_name} {advice.status}"
    kind = "restrict" if advice.status == "below" else "withheld" if attention else "open"
    point, spread = units.estimate(facts.lead, advice.counted)
    numbers = f"The {facts.lead['year']} forecast is {point} ({spread})"
    if advice.threshold is not None and advice.status not in ("met", "exceeded"):
        below, _ = wording.chance_to_decide(advice.p_short, advice.costs)
        numbers += f", and the chance of ending below the {facts.limit_name} is {below}"
        numbers += " after the catch so far" if advice.caught else ""
    lead_in = f"{facts.name}: {verdict}." if verdict else f"{facts.name}."
    if facts.stale:
        lead_in += f" {as_sentence(facts.stale)}"
    details = [
        "A value is in doubt; see the bulletin." if "suspect values" in attention else "",
        as_sentence(sentences.withheld(facts)),
        "" if facts.stale else f"{sentences.data_words(facts)}.",
        "The harvest is on top of the usual fishing." if advice.harvests_an_escapement else "",
        "That season is over." if pd.notna(facts.lead["observed"]) else "",
        change_words(facts.change, units),
    ]
    words = f"{numbers}. {harvest.headline(advice, units)}".strip()
    texts = [
        Text(kind if verdict or attention else "harvest", words, lead_in),
        Text("caption", " ".join(filter(None, details))),
    ]
    return Line([text for text in texts if text.words], charts.at_a_glance(facts))
