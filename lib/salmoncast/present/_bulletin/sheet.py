"""One stock's bulletin as blocks that fit one printed page, for HTML and Word alike."""

import re
from itertools import accumulate

import pandas as pd

from salmoncast.core._notes import Note, ranked
from salmoncast.core.method import HISTORICAL
from salmoncast.present import wording
from salmoncast.present._bulletin import charts, record, sentences
from salmoncast.present._bulletin.blocks import HEIGHT, Block, Charts, Sheet, Table, Text, height
from salmoncast.present._bulletin.facts import Facts
from salmoncast.present.tables import chance

MOST_MODELS = 6  # in the printed table
_SPARE = 14  # points
_LONGEST = {"title": 90, "withheld": 700, "note": 300, "cell": 30}
# Ever tighter layouts: the number of models, and the share of the longest texts.
_SQUEEZES = ((MOST_MODELS, 1.0), (2, 1.0), (2, 0.5))
_NOTES_BEFORE_MODELS = 4
_MOST_ASIDES = 4  # more would bury the notes that matter


def opening(facts: Facts) -> list[Text]:
    """The stock and dates, then the answer and the advice, or first the reason for giving none."""
    action, costs = sentences.advice(facts)
    kind = "restrict" if facts.costs.warns(facts.lead["p_below"]) else "open"
    return _said(
        Text("title", facts.name),
        Text("dateline", sentences.dateline(facts)),
        Text("withheld", _sentence(facts.withheld), "No advice is given."),
        Text("answer", sentences.answer(facts)),
        Text("answer" if facts.withheld else "body", sentences.without_suspects(facts)),
        Text(kind if action else "body", costs, action),
        Text("body", sentences.replayed(facts)),
    )


def season(facts: Facts) -> list[Block]:
    """The two charts, and what the season has shown so far."""
    return [
        Charts([charts.evidence(facts), charts.forecast(facts)]),
        *_said(
            Text("body", f"{sentences.counted(facts)} {sentences.moved(facts)}".strip()),
            Text("body", wording._timing_words(facts.lead, facts.units)),
            Text("body", sentences.by_age(facts)),
        ),
    ]


def models(facts: Facts, names: list[str] | None = None) -> Table:
    """Each model's forecast, and its record where that is known."""
    rows = [
        [
            "Model",
            "Forecast",
            "80% range",
            f"Below {facts.limit_name}",
            "Average miss",
            "Range held",
        ]
    ]
    for _, row in facts.rows[facts.rows["model"].isin(names or facts.rows["model"])].iterrows():
        cells = ["none", "", ""]
        if pd.notna(row["point"]):
            below = "" if facts.threshold is None else chance(row["p_below"])
            cells = [*facts.units.estimate(row, facts.count), below]
        own = facts.record(row["model"])
        cells.append(record.share(own["miss"].mean()) if own["miss"].count() else "")
        cells.append(f"{own['held'].sum()} of {len(own)} years" if len(own) else "")
        rows.append([row["model"] + " (past years alone)" * (row["model"] == HISTORICAL), *cells])
    filled = [column for column in zip(*rows, strict=True) if any(column[1:])]
    return Table([list(row) for row in zip(*filled, strict=True)])


def printed_models(rows: pd.DataFrame) -> list[str]:
    """The models that the printed table has room for: those with an answer, and the baseline."""
    names = list(rows.sort_values("point", key=pd.isna, kind="stable")["model"])
    return sorted(names, key=lambda name: name not in (names[0], HISTORICAL))[:MOST_MODELS]


def notes(facts: Facts) -> list[str]:
    """The notes by rank, without those that stand at the top."""
    return [
        note
        for note in ranked(facts.notes)
        if not (Note.of(note).level == "blocking" and note.split(": ", 1)[-1] in facts.withheld)
    ]


def note_text(note: str) -> Text:
    """A note as an item of a list."""
    return Text("note", _sentence(note))


def sheet(facts: Facts) -> Sheet:
    """Notes get the room that is left, the gravest first."""
    start, waiting = [*opening(facts), *season(facts)], notes(facts)
    source = Text("source", f"{sentences.model(facts)} {facts.source}".strip())
    grave = [note for note in waiting if Note.of(note).level != "info"][:_NOTES_BEFORE_MODELS]
    for most, share in _SQUEEZES:
        shown = printed_models(facts.rows)[:most]
        blocks = [*start, *_track_record(facts, shown), Text("heading", "Data notes")]
        certain = [*(_short(block, share) for block in blocks), _left_out(["", ""], 100), source]
        room = HEIGHT - _SPARE - sum(map(height, certain))
        if room >= sum(height(_short(note_text(note))) for note in grave):
            break
        grave = grave[:1]  # no text is cut for the sake of more
    listed = _notes_within(room, waiting)
    whole = [*blocks, *map(note_text, waiting)]
    printed = [*(_short(block, share) for block in blocks), *listed]
    overflow: list[Block] = [b for b in whole if isinstance(b, Text) and b not in printed]
    if hidden := (len(facts.rows) - len(shown)) * facts.answered:
        overflow.append(models(facts))
    if not waiting:
        printed.append(Text("body", "None but that at the top." if facts.withheld else "None."))
    if hidden or waiting[len(listed) :]:
        printed.append(_left_out(waiting[len(listed) :], hidden))
    return Sheet(facts.name, [*printed, source], overflow)


def _notes_within(room: float, waiting: list[str]) -> list[Block]:
    """In full if all fit, or else as many as fit when cut short."""
    grave = sum(Note.of(note).level != "info" for note in waiting)
    whole: list[Block] = list(map(note_text, waiting[: grave + _MOST_ASIDES]))
    if sum(map(height, whole)) <= room:
        return whole
    short = list(map(_short, whole))
    return short[: sum(used <= room for used in accumulate(map(height, short)))]


def _track_record(facts: Facts, shown: list[str]) -> list[Block]:
    if not facts.answered:
        return []
    words = _said(Text("body", record.trust(facts)), Text("body", record.replays(facts)))
    return [Text("heading", "Track record"), *words, models(facts, shown)]


def _left_out(waiting: list[str], models: int) -> Text:
    parts = [f"{models} more model{'s' * (models > 1)}"] * bool(models)
    if waiting:
        grave = sum(Note.of(note).level != "info" for note in waiting)
        weight = f"{grave} of which could change the decision" if grave else "minor"
        parts.append(f"{len(waiting)} more note{'s' * (len(waiting) > 1)} ({weight})")
    where = "The HTML bulletin lists them on screen."
    return Text("note", f"{' and '.join(parts)}. {where}", "Not shown here:")


def _said(*texts: Text) -> list[Text]:
    return [text for text in texts if text.words]


def _sentence(note: str) -> str:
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
