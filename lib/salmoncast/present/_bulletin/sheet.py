"""One stock's bulletin as blocks that fit one printed page, for HTML and Word alike."""

import re
from itertools import accumulate

import pandas as pd

from salmoncast.core._notes import Note, ranked
from salmoncast.core.errors import plural
from salmoncast.core.method import HISTORICAL
from salmoncast.present import wording
from salmoncast.present._bulletin import charts, harvest, sentences, track_record
from salmoncast.present._bulletin.blocks import HEIGHT, Block, Charts, Sheet, Table, Text, height
from salmoncast.present._bulletin.change import change_words
from salmoncast.present._bulletin.facts import Facts

MOST_MODELS = 6  # in the printed table
_SPARE = 14  # points
_LONGEST = {"title": 90, "withheld": 700, "note": 300, "cell": 30}
# Ever tighter layouts: how many models, what share of the longest texts, and whether any asides.
_SQUEEZES = ((MOST_MODELS, 1.0, True), (2, 1.0, True), (2, 1.0, False), (2, 0.5, False))
_NOTES_BEFORE_MODELS = 4
_MOST_MINOR_NOTES = 4  # more would bury the notes that matter


def opening(facts: Facts) -> list[Text]:
    """The stock and dates, then the answer and the advice, or first the reason for giving none."""
    action, reason = sentences.advice(facts)
    advice, units = facts.advice, facts.units
    kind = "restrict" if facts.advice.status == "below" else "open"
    return _with_words(
        Text("title", facts.name),
        Text("dateline", sentences.dateline(facts)),
        Text("withheld", as_sentence(sentences.withheld(facts)), "No advice is given."),
        Text("withheld", as_sentence(facts.stale)),
        Text("answer", sentences.answer(facts)),
        Text("answer" if facts.advice.withheld else "body", sentences.without_suspects(facts)),
        Text(kind if action else "body", reason, action),
        Text("harvest", harvest.basis(advice, units), harvest.headline(advice, units)),
        Text("body", wording.measure_words(facts.advice, facts.outcome)),
        Text("body", sentences.replayed(facts)),
    )


def season(facts: Facts) -> list[Block]:
    """The charts, and what the season has shown so far."""
    third = [charts.harvest(facts)] if facts.advice.harvest else []
    return [
        Charts([charts.evidence(facts), charts.forecast(facts), *third]),
        *_with_words(
            Text("body", f"{sentences.counted(facts)} {sentences.moved(facts)}".strip()),
            Text("body", change_words(facts.change, facts.units)),
            Text("aside", wording.timing_words(facts.lead, facts.units)),
            Text("aside", sentences.by_age(facts)),
            Text("body", sentences.total(facts)),
            Text("body", sentences.quantiles(facts)),
        ),
    ]


def printed_models(rows: pd.DataFrame) -> list[str]:
    """The models that the printed table has room for: those with an answer, and the baseline."""
    names = list(rows.sort_values("point", key=pd.isna, kind="stable")["model"])
    return sorted(names, key=lambda name: name not in (names[0], HISTORICAL))[:MOST_MODELS]


def notes(facts: Facts) -> list[Note]:
    """The notes by rank, without those that stand at the top as the reason for no advice."""
    at_the_top = "blocking" if facts.advice.withheld else None
    return [note for note in ranked(facts.notes) if note.level != at_the_top]


def note_text(note: str) -> Text:
    """A note as an item of a list."""
    return Text("note", as_sentence(note))


def sheet(facts: Facts) -> Sheet:
    """The page for a manager. Notes get the room that is left, the gravest first."""
    facts = facts.for_manager()
    start, waiting = [*opening(facts), *season(facts)], notes(facts)
    source = Text("source", f"{sentences.model(facts)} {facts.source}".strip())
    grave = [note for note in waiting if note.level != "info"][:_NOTES_BEFORE_MODELS]
    for most, share, asides in _SQUEEZES:
        shown = printed_models(facts.rows)[:most]
        blocks = [*start, *_track_record(facts, shown), Text("heading", "Data notes")]
        cut = [] if asides else [b for b in blocks if isinstance(b, Text) and b.kind == "aside"]
        blocks = [block for block in blocks if block not in cut]
        certain = [*(_short(block, share) for block in blocks), source]
        room = HEIGHT - _SPARE - sum(map(height, certain))
        everything = sum(height(note_text(note)) for note in waiting)
        hides = cut or len(shown) < len(facts.rows) or len(waiting) > _MOST_MINOR_NOTES
        if hides or everything > room:
            room -= height(_left_out(waiting, len(facts.rows), len(cut)))
        if room >= sum(height(_short(note_text(note))) for note in grave):
            break
        grave = grave[:1]  # no text is cut for the sake of more
    listed = _notes_within(room, waiting)
    whole = [*blocks, *cut, *map(note_text, waiting)]
    printed = [*(_short(block, share) for block in blocks), *listed]
    overflow: list[Block] = [b for b in whole if isinstance(b, Text) and b not in printed]
    if hidden := len(facts.rows) - len(shown) if facts.answered else 0:
        overflow += track_record.side_by_side(facts)
    if not waiting:
        printed.append(
            Text("body", "None but that at the top." if facts.advice.withheld else "None.")
        )
    if hidden or cut or waiting[len(listed) :]:
        printed.append(_left_out(waiting[len(listed) :], hidden, len(cut)))
    return Sheet(facts.name, [*printed, source], overflow)


def _notes_within(room: float, waiting: list[Note]) -> list[Block]:
    """In full if all fit, or else as many as fit when cut short."""
    grave = sum(note.level != "info" for note in waiting)
    whole: list[Block] = list(map(note_text, waiting[: grave + _MOST_MINOR_NOTES]))
    if sum(map(height, whole)) <= room:
        return whole
    short = list(map(_short, whole))
    return short[: sum(used <= room for used in accumulate(map(height, short)))]


def _track_record(facts: Facts, shown: list[str]) -> list[Block]:
    if not facts.answered:
        return []
    words = _with_words(
        Text("body", track_record.trust(facts)), Text("aside", track_record.replays(facts))
    )
    return [Text("heading", "Track record"), *words, *track_record.side_by_side(facts, shown)]


def _left_out(waiting: list[Note], models: int, asides: int) -> Text:
    counts = {"lesser paragraph": asides, "more model": models}
    parts = [plural(count, noun) for noun, count in counts.items() if count]
    if waiting:
        grave = sum(note.level != "info" for note in waiting)
        weight = f"{grave} of which could change the decision" if grave else "minor"
        parts.append(f"{plural(len(waiting), 'more note')} ({weight})")
    where = "The HTML bulletin lists them on screen."
    return Text("note", f"{' and '.join(parts)}. {where}", "Not shown here:")


def _with_words(*texts: Text) -> list[Text]:
    return [text for text in texts if text.words]


def as_sentence(note: str) -> str:
    """With a capital, unless it starts with the name of a file or a model."""
    if re.match(r"[a-z]+ (?![^:]*\.[a-z]{3,4}\b)", note):
        note = note[0].upper() + note[1:]
    return note if not note or note.endswith(".") else f"{note}."


def _short(block: Block, share: float = 1.0) -> Block:
    if isinstance(block, Table):
        return Table([[_cut(cell, _LONGEST["cell"], "…") for cell in row] for row in block.rows])
    if isinstance(block, Text) and block.kind in _LONGEST:
        mark = "…" if block.kind == "title" else " … (cut short; in full in the HTML bulletin)"
        return block._replace(words=_cut(block.words, int(share * _LONGEST[block.kind]), mark))
    return block


def _cut(words: str, most: int, mark: str) -> str:
    if len(words) <= most:
        return words
    return re.sub(r" \S{0,12}$", "", words[: most - len(mark)]) + mark
