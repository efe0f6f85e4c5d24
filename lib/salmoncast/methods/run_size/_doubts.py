"""What a manager should be told of this season: stalled indices, odd timing and missing years."""

from collections import defaultdict
from typing import TYPE_CHECKING

import numpy as np

from salmoncast.core._notes import Aside, NoAdvice
from salmoncast.core._weighting import ratio
from salmoncast.core.distribution import Distribution
from salmoncast.core.errors import listed
from salmoncast.core.forecast import QUANTILES
from salmoncast.core.method import Season
from salmoncast.methods.run_size._signal import Signal
from salmoncast.methods.run_size.timing import Timing

if TYPE_CHECKING:
    from salmoncast.methods.run_size._recommended import Recommended, Settings

_NEVER_CLOSED = (
    "{} counts the run itself, so its zeros are evidence even with --zeros closed; "
    "leave a week blank if nobody counted"
)


def of_season(
    fitted: "Recommended", season: Season, signals: list[Signal], run: Distribution
) -> list[str]:
    """Ranked notes. Indices that raise the same doubt share one."""
    doubts: dict[str, list[str]] = defaultdict(list)
    used = {*fitted.counted, *(signal.index for signal in signals)}
    lowest = run.quantile(min(QUANTILES.values()))
    for name, timing in fitted.timings.items():
        values = season.rows[name].to_numpy(float)
        known = season.rows["week"].to_numpy()[~np.isnan(values)]
        if not (len(known) and (timing.cumulative[:, timing.weeks <= known[-1]] > 0).any()):
            continue
        past = timing.gains(known[-1])
        gains = timing.season_gains(season.rows, timing.weeks[: past.shape[1]])
        stalled = _stalled(timing, past, gains, fitted.zeros_of(name), fitted.settings)
        found = [stalled]
        if name in used and not stalled:
            found.append(_odd_timing(timing, past, gains, fitted.settings))
        if fitted.options.zeros == "closed" != fitted.zeros_of(name) and not gains.any():
            found.append(_NEVER_CLOSED)
        if name not in fitted.counted and lowest < gains.sum():
            found.append(_uncounted(fitted, name))
        for doubt in filter(None, found):
            doubts[doubt].append(name)
    notes = [_naming(names, doubt) for doubt, names in doubts.items()]
    years = fitted.yearly["year"].to_numpy(int)
    if gaps := sorted({year for s in signals for year in years[s.precision[:-1] == 0]}):
        notes.append(Aside(f"an index is blank or zero in {listed(gaps)}, and is left out there"))
    return notes


def _naming(names: list[str], doubt: str) -> str:
    words = doubt.replace("{} is", "{} are") if len(names) > 1 else doubt
    return type(doubt)(words.replace("{}", listed(names)))


def _stalled(
    timing: Timing, past: np.ndarray, gains: np.ndarray, zeros: str | None, settings: "Settings"
) -> str:
    """Weeks without a gain are a closed fishery or a failed run, and only the user knows which."""
    usual = np.diff(timing.fractions.to_numpy()[: len(gains)], prepend=0)
    idle = (gains <= 0) & (usual > 0)
    lost = usual[idle].sum()
    if zeros == "counted" or lost < settings.negligible:
        return ""
    weeks = listed(timing.weeks[: len(gains)][idle])
    expected = ((past[:, idle] > 0).any(axis=1)).mean() > 0.5
    if zeros is None and expected and lost > usual.sum() / 2:
        state = f"gained nothing in week {weeks}" if gains.any() else "is still zero"
        return NoAdvice(
            f"{{}} {state}, when past years had fish. This forecast assumes no fishing: confirm "
            "that with --zeros closed, or give --zeros counted if fishing found no fish"
        )
    said = f"no fishing in week {weeks} for {{}}: counted as missing"
    if zeros is None and expected and lost > settings.notable:
        return f"{said}; give --zeros counted if fishing found no fish"
    return Aside(said)


def _odd_timing(timing: Timing, past: np.ndarray, gains: np.ndarray, settings: "Settings") -> str:
    """A total or a pace unlike any past year's, while much of the run is usually still to come."""
    total, totals = gains.sum(), past.sum(axis=1)
    seen = timing.fractions.iloc[len(gains) - 1]
    if not settings.negligible < seen < 1 - settings.notable:
        return ""
    paces = ratio(past[:, -1], totals)[totals > 0]
    pace = ratio(gains[-1], total)
    if total < totals.min() or (total < np.median(totals) and pace > paces.max()):
        return (
            "{} is low for this week, which timing may explain: the run may be late, not small. "
            "The next weeks will tell"
        )
    if total > totals.max():
        return "{} is high for this week, which timing may explain: the run may be early, not large"
    return ""


def _uncounted(fitted: "Recommended", name: str) -> str:
    """An index that has never passed the run may be a part of it."""
    if (fitted.history[name] > fitted.history["run"] * (1 + fitted.settings.rounding)).any():
        return ""
    return "the interval reaches below {}; if that is fish of the run itself, name it with --count"
