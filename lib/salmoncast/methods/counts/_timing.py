"""Small, or late? The midpoint of the run, and how the total depends on it.

Each possible season is one way for this one to end. Its error in the regression sets how many fish
are still to come, and its curve sets when they come. That gives a total and a midpoint for each.
"""

import numpy as np
from numpy.typing import ArrayLike

from salmoncast.core._days import month_day_of
from salmoncast.core.distribution import LEVELS
from salmoncast.methods.counts._curves import TimingCurves
from salmoncast.methods.counts._remainder import Update

_WEEK = 7
_RULED_OUT = 0.02  # the chance of a midpoint within half a week of a date


def timing(past: TimingCurves, update: Update, start: int) -> dict[str, float | str]:
    """The day by which half of this season's total will have passed, and what follows from it.

    Args:
        past: the curves of past seasons.
        update: this season's forecast.
        start: the day of the year on which seasons start.

    Returns:
        The forecast's columns on timing. All are NaN for a season that has ended with no fish.
    """
    order = np.argsort(update.errors, axis=None)  # so the totals are in order too
    weights = update.weights.ravel()[order]
    totals = np.interp(weights.cumsum() - weights / 2, LEVELS, update.total.quantile(LEVELS))
    running = np.maximum.accumulate(np.append(0, update.counts.cumsum()))
    passed = np.searchsorted(running[1:], totals / 2)
    needed = (totals / 2 - running[-1]) / np.maximum(totals - running[-1], 1e-9)
    curves = past.curves[:, len(update.counts) :]
    ahead = _days_to_reach(curves, order % len(curves), needed.clip(0, 1))
    midpoints = np.where(needed > 0, len(update.counts) + ahead, passed)

    by_day, usual = np.bincount(midpoints, weights), round(past.usual_midpoint)
    early, middle, late = _quantiles(np.arange(len(by_day)), by_day, [0.1, 0.5, 0.9]).tolist()
    if_early, if_on_time, if_late = _totals_by_timing(totals, midpoints - usual, weights)
    details: dict[str, float | str] = {
        "midpoint": month_day_of(start + middle),
        "midpoint_early": month_day_of(start + early),
        "midpoint_late": month_day_of(start + late),
        "midpoint_usual": month_day_of(start + usual),
        "days_late": float(middle - usual),
        "p_late": float(min(weights @ (midpoints > usual), 1)),
        "run_if_early": if_early,
        "run_if_on_time": if_on_time,
        "run_if_late": if_late,
    }
    no_fish = update.counts.sum() <= 0 and update.total.quantile(0.9) == update.total.quantile(0.1)
    return dict.fromkeys(details, np.nan) if no_fish else details


def _totals_by_timing(
    totals: np.ndarray, days_late: np.ndarray, weights: np.ndarray
) -> list[float]:
    """The median total if the run is a week early, on time or a week late, in that order.

    Each is the median of the possible seasons near that timing. For a given count, a later run
    should be no smaller, but few curves lie behind each median, and they can fall out of order.
    Those that do are replaced by their mean, weighted by the chance of each timing.

    Args:
        totals: of the possible seasons, in increasing order, of shape (seasons,).
        days_late, weights: of the same seasons. The weights add up to 1.

    Returns:
        The three totals, with NaN for a timing that the counts have all but ruled out.
    """
    apart = np.abs(days_late - np.array([[-_WEEK], [0], [_WEEK]]))
    near = weights * np.maximum(1 - apart / (_WEEK / 2 + 0.5), 0)
    possible, ordered = (near > 0) @ weights > _RULED_OUT, np.full(3, np.nan)
    medians = np.array([_quantiles(totals, row, 0.5) for row in near[possible]])
    ordered[possible] = isotonic(medians, near[possible].sum(axis=1))
    return ordered.tolist()


def isotonic(values: np.ndarray, weights: np.ndarray) -> list[float]:
    """Isotonic regression: the y, never decreasing, that minimises sum(w (y - x) ** 2).

    Neighbours that are out of order are pooled into their weighted mean, until none is left.
    SciPy has this too, but importing it takes far longer than a forecast does.

    Args:
        values, weights: x and w, of shape (n,).

    Returns:
        y, which equals x if x is in order.

    >>> isotonic(np.array([70.0, 82.0, 76.0]), np.array([1, 2, 1]))
    [70.0, 80.0, 80.0]
    """
    fitted: list[float] = []
    for end, value in enumerate(values.tolist(), start=1):
        while fitted and fitted[-1] > value:
            fitted.pop()
            value = float(np.average(values[len(fitted) : end], weights=weights[len(fitted) : end]))
        fitted += [value] * (end - len(fitted))
    return fitted


def _days_to_reach(curves: np.ndarray, rows: np.ndarray, parts: np.ndarray) -> np.ndarray:
    """The days until each of `parts` of the fish to come has passed, by the curve in its row.

    `curves` has the shape (curves, days to come). The others, and the result, are (seasons,).
    """
    curves = curves[:, : np.flatnonzero(curves.any(axis=0)).max(initial=0) + 1]
    if not curves.size:
        return np.zeros(len(parts), int)
    # A curve with nothing left still has to bring its fish, and does so within days.
    rest = (np.maximum(curves, 0) + 1e-9 * 0.7 ** np.arange(curves.shape[1])).cumsum(axis=1)
    # Each row is raised above the one before, so that one search serves them all.
    stacked = rest / rest[:, -1:] + 2 * np.arange(len(curves))[:, None]
    return np.searchsorted(stacked.ravel(), parts + 2 * rows) - rows * curves.shape[1]


def _quantiles(ordered: np.ndarray, weights: np.ndarray, levels: ArrayLike) -> np.ndarray:
    """For each level, the first of the ordered values at which the weights add up to that share."""
    running = weights.cumsum()
    return ordered[np.searchsorted(running, np.multiply(levels, running[-1]))]
