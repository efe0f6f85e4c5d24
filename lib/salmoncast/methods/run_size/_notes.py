"""What a manager should be told of this season: stalled indices, odd timing and missing years.

Each check looks at one index. Its message leaves `{names}` and the verb `{are}` to be filled in,
so that the indices for which it finds the same thing can share one note.
"""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from salmoncast.core._notes import Note
from salmoncast.core._weighting import ratio
from salmoncast.core.distribution import Distribution
from salmoncast.core.errors import listed
from salmoncast.core.forecast import QUANTILES
from salmoncast.core.method import Season
from salmoncast.methods.run_size._indices import IndexEstimate
from salmoncast.methods.run_size._past import PastYears
from salmoncast.methods.run_size._settings import Settings
from salmoncast.methods.run_size.timing import Timing

_LATE = Note(
    "run-may-be-late",
    "{names} {are} low for this week, which timing may explain: the run may be late, not small. "
    "The next weeks will tell",
)
_EARLY = Note(
    "run-may-be-early",
    "{names} {are} high for this week, which timing may explain: the run may be early, not large",
)
_ZEROS_ARE_COUNTS = Note(
    "zeros-are-counts",
    "{names} counts the run itself, so its zeros are evidence",
    remedy="--zeros closed does not apply, so leave a week blank if nobody counted",
    flags=("--zeros",),
)
_BELOW_INDEX = Note(
    "interval-below-index",
    "the interval reaches below {names}",
    remedy="if that is fish of the run itself, name it with --count",
    flags=("--count",),
)


def season_notes(
    past: PastYears, season: Season, indices: list[IndexEstimate], run: Distribution
) -> list[Note]:
    """The notes on a forecast `run`, which was made from these `indices` and from any counts."""
    findings: dict[Note, list[str]] = defaultdict(list)
    used = {*past.counted, *(estimate.index for estimate in indices)}
    lowest = run.quantile(min(QUANTILES.values()))
    for name, timing in past.timings.items():
        values = season.rows[name].to_numpy(float)
        known = season.rows["week"].to_numpy()[~np.isnan(values)]
        if not (len(known) and (timing.cumulative[:, timing.weeks <= known[-1]] > 0).any()):
            continue
        past_gains, zeros = timing.gains(known[-1]), past.zeros_of(name)
        gains = timing.season_gains(season.rows, timing.weeks[: past_gains.shape[1]])
        if stalled := _stalled(timing, past_gains, gains, zeros, past.settings):
            findings[stalled].append(name)
        elif name in used and (odd := _odd_timing(timing, past_gains, gains, past.settings)):
            findings[odd].append(name)
        if past.options.zeros == "closed" and zeros == "counted" and not gains.any():
            findings[_ZEROS_ARE_COUNTS].append(name)
        if name not in past.counted and lowest < gains.sum() and _may_be_a_count(past, name):
            findings[_BELOW_INDEX].append(name)
    notes = [_naming(names, note) for note, names in findings.items()]
    years = past.yearly["year"].to_numpy(int)
    if gaps := sorted({year for index in indices for year in years[index.precision[:-1] == 0]}):
        message = f"an index is blank or zero in {listed(gaps)}, and is left out there"
        notes.append(Note("index-gaps", message, level="info"))
    return notes


def _naming(names: list[str], note: Note) -> Note:
    message = note.message.format(names=listed(names), are="are" if len(names) > 1 else "is")
    return replace(note, message=message, subject=listed(names))


def _stalled(
    timing: Timing, past: np.ndarray, gains: np.ndarray, zeros: str | None, settings: Settings
) -> Note | None:
    """Weeks without a gain are a closed fishery or a failed run, and only the user knows which.

    `past` holds the weekly gains of past years, (years, weeks), and `gains` this year's, (weeks,).
    """
    usual = np.diff(timing.fractions.to_numpy()[: len(gains)], prepend=0)
    idle = (gains <= 0) & (usual > 0)
    lost = usual[idle].sum()
    if zeros == "counted" or lost < settings.negligible:
        return None
    weeks = listed(timing.weeks[: len(gains)][idle])
    unexplained = zeros is None and (past[:, idle] > 0).any(axis=1).mean() > 0.5
    remedy = "give --zeros counted if fishing found no fish"
    if unexplained and lost > usual.sum() / 2:
        state = f"gained nothing in week {weeks}" if gains.any() else "{are} still zero"
        return Note(
            "index-stalled" if gains.any() else "index-still-zero",
            f"{{names}} {state}, when past years had fish. This forecast assumes no fishing",
            level="blocking",
            remedy=f"confirm that with --zeros closed, or {remedy}",
            flags=("--zeros",),
        )
    message = f"no fishing in week {weeks} for {{names}}: counted as missing"
    if unexplained and lost > settings.notable:
        return Note("assumed-closed", message, remedy=remedy, flags=("--zeros",))
    return Note("closed-weeks", message, level="info")


def _odd_timing(
    timing: Timing, past: np.ndarray, gains: np.ndarray, settings: Settings
) -> Note | None:
    """A total or a pace unlike any past year's, while much of the run is usually still to come.

    The pace is the latest week's share of the total so far. The arrays are those of `_stalled`.
    """
    total, totals = gains.sum(), past.sum(axis=1)
    seen = timing.fractions.iloc[len(gains) - 1]
    if not settings.negligible < seen < 1 - settings.notable:
        return None
    paces = ratio(past[:, -1], totals)[totals > 0]
    pace = ratio(gains[-1], total)
    if total < totals.min() or (total < np.median(totals) and pace > paces.max()):
        return _LATE
    return _EARLY if total > totals.max() else None


def _may_be_a_count(past: PastYears, name: str) -> bool:
    """An index that has never passed the run may be a part of it."""
    return not (past.history[name] > past.history["run"] * (1 + past.settings.rounding)).any()
