"""How a season under way can differ from past ones by a slip, and not by its fish.

A season is an array of its records in order, one for each day or week that has any.
"""

from collections.abc import Iterator, Sequence
from math import comb
from typing import NamedTuple

import numpy as np

from salmoncast.core._outliers import beyond_chance
from salmoncast.core._weighting import ratio

NEWEST_DAYS = 3
_WEEK = 7  # days, which may all have been typed at once
_WEIGHTS = (4, 2, 1)  # of the records before a stretch, the nearest first
_FEW_FISH = 3  # whole fish come and go by chance
_OFFSETS = (0.001, 0.02)  # of the count so far: for a fall, and for a rise
_EARLY = 0.1  # of a usual total, which stands in for a count that is still smaller
_TAILS = 0.05  # of a past season's fish at each end, whose days are not compared
_RARE = 0.005
_CHANCE_OF_NO_FALL = 0.02
_STEADY_DAYS, _STEADY = 10, 0.3
_FEWEST_COPIED = 3  # different values: two running totals may meet, and then stay level


class _Limit(NamedTuple):
    """How far out of line a stretch must be."""

    share: float  # of past stretches that were further out in the same direction, at most
    factor: float  # from what was expected, at least


# A day may be cut short by any amount, but a slip that adds fish adds a digit or a total.
_FALL, _RISE, _UNHEARD_OF = _Limit(0.17, 1.7), _Limit(0.06, 3.0), _Limit(0.0, 5.0)
# Real pulses and lulls last for days, so several days in a row must be further out.
_LASTING_FALL, _LASTING_RISE = _Limit(0.03, 3.0), _Limit(0.0, 8.0)
# Earlier in the week, only one day's spike and days with next to no fish are looked for.
_OUTAGE, _NEVER = _Limit(0.0, 30.0), _Limit(0.0, np.inf)


class Jump(NamedTuple):
    """A stretch of this season's records that is out of line with its neighbours."""

    places: np.ndarray
    expected: float  # for its first record
    rare: bool  # past seasons had hardly any like it, and it is a notable part of the count


def newest_jump(
    seasons: Sequence[np.ndarray], usual: Sequence[np.ndarray], weekly: bool = False
) -> Jump | None:
    """The stretch among the last season's newest records that is out of line, if any.

    Each stretch is compared with those of the same length in the middle of past seasons. The zeros
    at the season's end are tried first. Next is a spike or an outage that began earlier in its
    last seven records, which must be further out than any in the past. Last are its final three
    records, alone and together, of which the furthest out is taken.

    Args:
        seasons: the past ones, and then this one.
        usual: the same shapes, in proportion to what each record holds in a usual season.
        weekly: weeks are few and vary widely, so only the last is tried, and it must be further
            out than any week of any past season.

    >>> seasons = [np.array([50, 60, 80, 70, 60]), np.array([100, 130, 150, 15])]
    >>> newest_jump(seasons, [np.ones(5), np.ones(4)]).places
    array([3])
    """
    values, shape, n = _stacked(seasons).clip(0), _stacked(usual), len(seasons[-1])
    totals = np.nansum(values, axis=1, keepdims=True)
    before = np.nancumsum(values, axis=1) - values
    compared = ((before > _TAILS * totals) & (before < (1 - _TAILS) * totals))[:-1] | weekly
    size = np.maximum(before, _EARLY * np.median(totals[:-1]))
    few = _FEW_FISH if (seasons[-1] % 1 == 0).all() else 1e-9
    zeros = n - 1 - np.flatnonzero(seasons[-1]).max(initial=-1)

    def judged(length: int, later: int, *limits: _Limit) -> Iterator[tuple[float, Jump]]:
        if (start := n - length - later) < 1:
            return
        expected, *both = _departures(values, shape, length, later, few, size)
        value, about = values[-1, start], expected[-1, start]
        factor = (max(value, about) + few) / (min(value, about) + few)
        notable = length * abs(value - about) > _OFFSETS[1] * size[-1, start]
        for departures, limit in zip(both, limits, strict=True):
            now, past = departures[-1, start], departures[:-1][compared]
            share = np.sum(past >= now) / max(np.isfinite(past).sum(), 1)
            if now > np.log(_FALL.factor) and factor > limit.factor and share <= limit.share:
                yield factor, Jump(start + np.arange(length), about, notable and share <= _RARE)

    limits = (_UNHEARD_OF, _UNHEARD_OF) if weekly else (_FALL, _RISE)
    if zeros and (found := list(judged(zeros, 0, *limits))):
        return found[0][1]
    # A slip makes the true days after it look odd, so an earlier stretch is blamed before them.
    for reach in () if weekly else range(_WEEK, NEWEST_DAYS, -1):
        for length in range(reach, 0, -1):
            rise = _UNHEARD_OF if length == 1 else _NEVER
            for _, jump in judged(length, reach - length, _OUTAGE, rise):
                if jump.rare:
                    return jump
    found = list(judged(1, 0, *limits))
    for more in () if weekly else range(1, NEWEST_DAYS):
        found += [
            *judged(1 + more, 0, _LASTING_FALL, _LASTING_RISE),
            *judged(1, more, _UNHEARD_OF, _RISE),
        ]
    return max(found, key=lambda each: each[0])[1] if found else None


def _departures(
    values: np.ndarray, usual: np.ndarray, length: int, later: int, few: float, size: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For a stretch that starts at each record: its expected value e, its fall and its rise.

        e = u[t] (4 x[t-1] + 2 x[t-2] + x[t-3]) / (4 u[t-1] + 2 u[t-2] + u[t-3])
        fall = ln((e + c) / (max(x) + c)),    rise = ln((min(x) + c) / (e + c))

    x is the values, u the usual ones, and c an offset that keeps small numbers from counting.
    If `later` records follow the stretch, it must differ as much from their mean too. All arrays
    have the shape (seasons, records).
    """
    x, u = (
        sum(w * np.nan_to_num(_shifted(a, -lag)) for lag, w in enumerate(_WEIGHTS, start=1))
        for a in (values, usual)
    )
    expected = ratio(x, u) * usual
    stretch = np.array([_shifted(values, lag) for lag in range(length + later)])
    around = np.array([expected, stretch[length:].mean(axis=0) if later else expected])
    low, high = (few + offset * size for offset in _OFFSETS)
    fall = np.log((around.min(axis=0) + low) / (stretch[:length].max(axis=0) + low))
    rise = np.log((stretch[:length].min(axis=0) + high) / (around.max(axis=0) + high))
    return expected, fall, rise


def _stacked(seasons: Sequence[np.ndarray]) -> np.ndarray:
    """A row for each season, with NaN after its end."""
    rows = np.full((len(seasons), max(map(len, seasons))), np.nan)
    for row, season in zip(rows, seasons, strict=True):
        row[: len(season)] = season
    return rows


def _shifted(rows: np.ndarray, lag: int) -> np.ndarray:
    """At each place, the value that is `lag` places later in its row, or NaN."""
    places = np.arange(rows.shape[1]) + lag
    return np.where(
        (places >= 0) & (places < rows.shape[1]), rows.take(places, 1, mode="clip"), np.nan
    )


def never_falling(seasons: Sequence[np.ndarray]) -> list[int]:
    """The places of the seasons that rise too steadily to be daily counts.

    p is the share of changes that were rises, on the way up to the other seasons' peaks. With r
    rises and f falls, a season is named if f is at most r / 10, and

        choose(r + f, f) p ** r (1 - p) ** f < 0.02

    Where daily counts are so steady that this cannot tell, running totals are steadier still. A
    season with no fall is also named if, over its last ten records, the median absolute second
    difference of ln(count) is under 0.3 of what is usual near the seasons' peaks.
    """

    def changes(values: np.ndarray) -> tuple[int, int]:
        steps = np.diff(values)
        return int((steps > 0).sum()), int((steps < 0).sum())

    def roughness(values: np.ndarray) -> float:
        values = values[values > 0][-_STEADY_DAYS:]
        return (
            np.median(np.abs(np.diff(np.log(values), 2))) if len(values) == _STEADY_DAYS else np.nan
        )

    near_peaks = np.array(
        [roughness(each[: each.argmax() + _STEADY_DAYS // 2]) for each in seasons]
    )
    usual = np.nanmedian(near_peaks) if np.isfinite(near_peaks).any() else np.nan
    to_peak = np.array([changes(season[: season.argmax() + 1]) for season in seasons])
    named = []
    for at, (rises, falls) in enumerate(map(changes, seasons)):
        up, down = to_peak.sum(axis=0) - to_peak[at] + 1
        p = up / (up + down)
        chance = comb(rises + falls, falls) * p**rises * (1 - p) ** falls
        steady = (
            not falls and rises >= _STEADY_DAYS - 1 and roughness(seasons[at]) < _STEADY * usual
        )
        if steady or (10 * falls <= rises and chance < _CHANCE_OF_NO_FALL):
            named.append(at)
    return named


def switch_to_totals(season: np.ndarray) -> int | None:
    """The place from which a season's last records look like running totals, if they do.

    From there on they never fall. The first is large enough to hold all the earlier fish, which
    are over two days' worth. Read as totals, the first two give daily counts that are plausible.

    >>> switch_to_totals(np.array([50, 60, 80, 70, 60, 400, 490]))
    5
    """
    steps, before = np.diff(season, prepend=0), np.cumsum(season) - season
    for at in range(max(np.flatnonzero(steps < 0).max(initial=0), NEWEST_DAYS), len(season) - 1):
        expected = np.average(season[:at][::-1][:3], weights=_WEIGHTS) + _FEW_FISH
        most = max(_RISE.factor * expected, before[at])
        daily = np.array([season[at] - before[at], steps[at + 1]])
        if before[at] > 2 * expected and ((daily >= 0) & (daily < most)).all():
            return at
    return None


def longest_copy(seasons: Sequence[np.ndarray]) -> tuple[np.ndarray, int] | None:
    """The last season's longest stretch that one other season has too, on any dates.

    Each season has the shape (records, columns). The result is the stretch's places and the other
    season's. A stretch that several seasons share is a schedule, as of fishing days, and no copy.
    """
    *past, now = (np.nan_to_num(season, nan=np.inf) for season in seasons)
    owners = np.repeat(np.arange(len(past)), list(map(len, past)))
    same = (now[:, None] == np.concatenate(past)).all(axis=2)
    lengths, fish = np.zeros((2, len(now) + 1, len(owners) + 1), int)
    for at, row in enumerate(same):
        lengths[at + 1, 1:] = row * (lengths[at, :-1] + 1)
        fish[at + 1, 1:] = row * (fish[at, :-1] + now[at].any())  # zeros are no sign of a copy
    end, source = np.unravel_index(fish.argmax(), fish.shape)
    places = np.arange(end - lengths[end, source], end)
    sources = set(owners[fish[end, 1:] == fish.max()])
    if len(sources) > 1 or len(np.unique(now[places])) < _FEWEST_COPIED:
        return None
    # There are many ways to line two seasons up, so chance can match a few more digits.
    return (places, sources.pop()) if beyond_chance(now[places], np.log10(same.size) / 2) else None
