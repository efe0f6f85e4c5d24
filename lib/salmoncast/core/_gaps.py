"""A day with no record is not a zero: what to put there, and when a season has too few days."""

from dataclasses import dataclass

import numpy as np

_MOST_MISSING = 1 / 3  # of a usual run, in a season's long gaps
_MOST_FILLED = 1 / 4  # of its own total; past either limit, a season gives no total
_USUALLY = 0.75  # of seasons span a day, if its lack is a gap and not the ordinary end of counting
_REACH = 3.0  # days over which a count says much about its neighbours
_FAR = 0.003  # the weight that is left to days beyond that reach


@dataclass(frozen=True, eq=False)
class Filled:
    """Arrays are seasons by days, or one value for each."""

    counts: np.ndarray  # with no blanks
    usual: np.ndarray  # each day's share of a usual run; 0 on days that are not usually counted
    missing: np.ndarray  # the share of a usual run on each season's days with no record
    added: np.ndarray  # the fish put on those days
    totals: np.ndarray  # NaN where too much would be filled in


def fill(counts: np.ndarray) -> Filled:
    """Fill the blanks of whole seasons, from the usual run that they themselves show.

    Args:
        counts: of shape (seasons, days), with NaN for a day that has no record.

    Returns:
        The filled counts, the usual run, and each season's total.

    >>> fill(np.array([[10, 20, 10], [30, np.nan, 30]])).totals.round()
    array([ 40., 120.])
    """
    blank = np.isnan(counts)
    usual = _usual_shares(counts, ~blank)
    filled = fill_from(counts, usual)
    totals, long, empty = np.maximum(filled.sum(axis=1), 0), long_gaps(blank), blank.all(axis=1)
    in_long_gaps = (filled * long).sum(axis=1)
    totals[(long @ usual > _MOST_MISSING) | (in_long_gaps > _MOST_FILLED * totals) | empty] = np.nan
    missing = np.where(empty, 1.0, blank @ usual)
    return Filled(filled, usual, missing, (filled * blank).sum(axis=1), totals)


def long_gaps(blank: np.ndarray) -> np.ndarray:
    """The blanks that come three or more together. A day or a weekend is filled well enough."""
    threes = blank[..., :-2] & blank[..., 1:-1] & blank[..., 2:]
    long = np.zeros_like(blank)
    for days in (slice(None, -2), slice(1, -1), slice(2, None)):
        long[..., days] |= threes
    return long


def fill_from(counts: np.ndarray, usual: np.ndarray) -> np.ndarray:
    """Fill each blank with the usual run's curve, scaled to that season's nearest counts.

        c[d] = u[d] sum(w[e] c[e]) / sum(w[e] u[e]) over the days e that have a record,
        where w[e] = exp(-|d - e| / 3) + 0.003.

    Args:
        counts: c, of shape (seasons, days), with NaN for a day that has no record.
        usual: u, each day's share of a usual run, of shape (days,).

    Returns:
        The counts with no blanks, in the same shape.
    """
    filled = np.nan_to_num(counts)
    if (days := np.flatnonzero(usual)).size:
        blank = np.isnan(counts[:, days])
        gaps = blank.any(axis=0)
        near = np.exp(-np.abs(days[:, None] - days[gaps]) / _REACH) + _FAR
        expected = (~blank * usual[days]) @ near
        # The constant keeps a few stray fish, on days that usually have none, from being scaled up.
        size = np.maximum(filled[:, days], 0) @ near / (expected + 1e-3 * _FAR)
        filled[:, days[gaps]] += blank[:, gaps] * size * usual[days[gaps]]
    return filled


def _usual_shares(counts: np.ndarray, recorded: np.ndarray) -> np.ndarray:
    """Each day's share of a usual run, of shape (days,), from arrays of (seasons, days).

        u[d] = sum(h[s] ** 2 f[s, d]) / sum(h[s]) over the seasons s that have day d.

    f is a day's share of its season's recorded fish, and h is the share of a usual run on that
    season's recorded days. As h depends on u, the two are found in turn. A day that is not usually
    counted has no share.
    """
    begun = np.logical_or.accumulate(recorded, axis=1)
    going = np.logical_or.accumulate(recorded[:, ::-1], axis=1)[:, ::-1]
    spans = (begun & going).sum(axis=0)
    # One broken season must not set the dates, however few the others are.
    usually = spans >= max(np.floor(_USUALLY * spans.max(initial=0)), 1)
    fish = np.maximum(np.nan_to_num(counts), 0) * usually
    totals = fish.sum(axis=1)
    fish, recorded = fish[totals > 0] / totals[totals > 0, None], recorded[totals > 0] * 1.0
    covered, shares = np.ones(len(fish)), np.zeros(counts.shape[1])
    for _ in range(4 if len(fish) else 0):
        shares = covered**2 @ fish / np.maximum(covered @ recorded, 1e-12)
        shares /= shares.sum()
        covered = recorded @ shares
    never = ~recorded.any(axis=0)
    if (skipped := never & ~long_gaps(never) & usually).any() and shares.any():
        shares[skipped] = np.interp(np.flatnonzero(skipped), np.flatnonzero(~never), shares[~never])
        shares /= shares.sum()
    return shares
