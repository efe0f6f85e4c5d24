"""Notes on this season's counts: gaps, a run of zeros, or a count unlike any before.

`counts` holds the season's days so far, and `usual` each of those days' share of a usual run.
"""

from collections.abc import Iterator

import numpy as np

from salmoncast.core._gaps import long_gaps
from salmoncast.core._notes import Level, Note
from salmoncast.methods.counts._seasons import LARGE_SHARE, History, last_day

_SMALL_SHARE, _MOSTLY_UNSEEN = 0.02, 0.5
_MANY_ZEROS = 5  # days with no fish
_FAR_ABOVE, _FAR_BELOW = 1.5, 0.2  # times the highest and the lowest past count


def season_notes(history: History, counts: np.ndarray, filled: float) -> list[Note]:
    """Notes for a forecast from these counts, in which `filled` fish were estimated for gaps."""
    usual, past = history.usual[: len(counts)], history.past.counts
    return [*_gaps(usual, counts, filled), *_zeros(usual, counts), *_unusual(past, usual, counts)]


def _gaps(usual: np.ndarray, counts: np.ndarray, filled: float) -> Iterator[Note]:
    def described(days: np.ndarray) -> str:
        return f"{days.sum()} day(s) have no record, and hold {usual @ days:.1%} of a usual run"

    def level(days: np.ndarray) -> Level:
        return "warning" if usual @ days > _SMALL_SHARE else "info"

    since = np.arange(len(counts)) > last_day(counts)
    if (gaps := np.isnan(counts) & ~since).any():
        message = f"{described(gaps)}; {filled:,.0f} fish were filled in"
        if usual @ long_gaps(gaps) > _MOSTLY_UNSEEN:
            remedy = "Add those days' counts, or your own estimates"
            yield Note("most-days-filled", message, level="blocking", remedy=remedy)
        else:
            yield Note("days-filled", message, level=level(gaps))
    if since.any():
        message = f"the last {described(since)}; their fish are forecast, not taken as zero"
        yield Note("last-days-blank", message, level=level(since))


def _zeros(usual: np.ndarray, counts: np.ndarray) -> Iterator[Note]:
    """Zeros may be a collapse, or a sheet whose days to come are filled with them."""
    last = np.flatnonzero(np.nan_to_num(counts)).max(initial=-1)
    zeros = ~np.isnan(counts) & (np.arange(len(counts)) > last)
    if (days := np.count_nonzero(usual[zeros])) < _MANY_ZEROS or usual @ zeros <= LARGE_SHARE:
        return
    message = f"no fish in the last {days} days, which hold {usual @ zeros:.0%} of a usual run"
    remedy = "if those days were not counted, leave them blank"
    yield Note("recent-zeros", f"{message}. That is read as a poor or a late run", remedy=remedy)


def _unusual(past: np.ndarray, usual: np.ndarray, counts: np.ndarray) -> Iterator[Note]:
    count, known = np.nansum(counts), ~np.isnan(counts)
    by_now = past[:, : len(counts)] @ known
    message = f"the count, {count:,.8g}, is far outside the historical range for this date "
    message += f"({by_now.min():,.0f} to {by_now.max():,.0f}), so trust the interval less"
    if count > _FAR_ABOVE * by_now.max() and count > LARGE_SHARE * np.median(past.sum(axis=1)):
        remedy = "check its units, and that each day's value is not a running total"
        yield Note("count-far-above", message, remedy=remedy)
    elif count < _FAR_BELOW * by_now.min() and usual @ known > LARGE_SHARE:
        message += "; the run may be very poor or very late, or the units may have changed"
        yield Note("count-far-below", message)
    usually_over = np.median(past[:, last_day(counts) + 1 :].sum(axis=1)) <= 0
    if usually_over and np.nansum(counts[-3:]) > 3 * _SMALL_SHARE * count > 0:
        message = "fish are still coming, but most past counts had ended by this date"
        yield Note("still-coming", f"{message}; if counting goes on, the total will be higher")
