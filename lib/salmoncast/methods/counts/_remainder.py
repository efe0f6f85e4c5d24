"""The fish still to come, from past seasons' counts by day or by week. It knows no table.

Every past curve is scaled to several sizes about the expected one. On these possible seasons,

    ln(fish to come) = a + b . ln(count so far, count of about the last five days, of the last two)

is fitted by ridge regression, with most weight on those that resemble this season. Where sizes
vary more than timing does, the slopes add up to nearly 1, as in a plain expansion. Where timing
varies more, they fall toward 0 or below it, and the expected size stands.
"""

from dataclasses import dataclass

import numpy as np

from salmoncast.core._floor import Floored, count_plus
from salmoncast.core._gaps import fill_from
from salmoncast.core._weighting import pool
from salmoncast.core.distribution import Distribution
from salmoncast.methods.counts._curves import Past, TimingCurves, mirrored, timing_curves
from salmoncast.methods.counts._expected import preseason_size
from salmoncast.methods.counts._settings import SETTINGS, Settings

__all__ = ["Past", "Update", "estimate", "total_of"]

_SMALL_SHARE = 0.03  # of a run: a count says nothing of size until about this much is usually in
_FILL_PRIOR_SD = 0.5  # of ln(fish filled in), before past seasons are consulted


@dataclass(frozen=True, eq=False)
class Update:
    """A season's total, and what the forecast of its timing needs."""

    total: Floored
    counts: np.ndarray  # (steps,): through the last record, with the gaps filled
    filled: float  # the fish put in those gaps
    errors: np.ndarray  # (sizes, curves): each possible season's error in the regression
    weights: np.ndarray  # (sizes, curves): and its weight


def total_of(past: Past, year: int, so_far: np.ndarray, preseason: float = np.nan) -> Floored:
    """The season's total. `so_far` is its first steps, on the past's grid; NaN is no record."""
    return estimate(timing_curves(past, year, SETTINGS), so_far, preseason).total


def estimate(
    past: TimingCurves, so_far: np.ndarray, preseason: float = np.nan, settings: Settings = SETTINGS
) -> Update:
    """Update what was expected with the counts so far.

        total = count + R,    ln(R + offset) = center + s t(df)

    R is the fish still to come and those in the gaps. The center comes from the regression, and
    s from its errors and from the errors of filling the gaps.

    Args:
        past: the curves of past seasons.
        so_far: this season's counts, of shape (steps,), with NaN for no record.
        preseason: this season's preseason forecast in fish, or NaN.
        settings: the constants.

    Returns:
        The distribution of the total, and the possible seasons behind it.
    """
    issued = np.append(past.preseason, np.log(preseason) if preseason > 0 else np.nan)
    size, size_sd = preseason_size(past.sizes, past.expected, issued, past.year_weights, settings)
    run = np.exp(size)
    count, seen = float(np.nansum(so_far)), np.flatnonzero(~np.isnan(so_far))
    beyond = max(len(so_far) - past.curves.shape[1], 0)  # steps later than any past season's
    curves = np.pad(past.curves, ((0, 0), (0, beyond))) if beyond else past.curves
    steps = seen.max(initial=-1) + 1

    # Days with no record are left out of the curves too, so like is compared with like.
    memory = np.exp(-np.outer((steps - 1 - seen) * past.step_days, 1 / np.array(settings.memories)))
    to_come = curves[:, steps:].sum(axis=1) + past.uncounted
    shares = np.maximum(np.c_[curves[:, seen] @ memory, to_come], 0)
    now = np.maximum(so_far[seen] @ memory, 0) / run
    # Offsets shrink with a run that seems to have collapsed, or they would hide it.
    observed_to_expected = (now[0] + _SMALL_SHARE) / (past.weights @ shares[:, 0] + _SMALL_SHARE)
    offsets = min(1, observed_to_expected) * np.array([*settings.offsets, settings.offset])
    sizes, chances = mirrored(settings.sizes)
    logs = np.log(np.exp(size_sd * sizes)[:, None, None] * shares + offsets)
    logs += chances @ ((past.mean_weights - past.weights) @ logs)
    weights, now = np.outer(chances, past.weights), np.log(now + offsets[:-1])
    center, distance, errors, weights = _regression(logs, weights, now, size_sd, settings)

    # A few seasons understate how curves vary. The spread of sizes has allowed for that already.
    of_curves = np.sum(weights * (errors - pool(errors, weights, axis=1).mean[:, None]) ** 2)
    variance = settings.size_width**2 * max(np.sum(weights * errors**2) - of_curves, 0)
    variance += settings.curve_width**2 * of_curves * (1 + settings.short_record / past.effective_n)
    variance *= 1 + settings.extrapolation * distance

    counts, filled, fill_sd = _fill_gaps(past, so_far[:steps])
    offset = run * offsets[-1]
    more = run * np.exp(center + settings.skew * min(variance * 4, 1) ** 0.5)
    if shares[:, -1].max() < 1e-12:  # every past run was over
        more, variance = offset, 0.0
    scale = np.hypot(more * np.sqrt(variance), filled * fill_sd) / (more + filled)
    df = min(past.effective_n + 1, settings.most_df)
    rest = Distribution.student_t(np.log(more + filled), scale, df) if scale > 1e-7 else None
    total = count_plus(count, rest, offset, smallest=min(0.5, offset))
    return Update(total, counts, filled, errors, weights)


def _regression(
    logs: np.ndarray, weights: np.ndarray, now: np.ndarray, size_sd: float, settings: Settings
) -> tuple[float, float, np.ndarray, np.ndarray]:
    """A ridge regression of y on x, weighted toward the possible seasons that are like this one.

        y = mean(y) + b . (x - mean(x)),    b = inverse(cov(x) + penalty) cov(x, y)

    Each season's weight is first divided by (1 + locality d) ** 3, where d is the squared
    Mahalanobis distance of its x from this season's.

    Args:
        logs: the predictors x and then y, of shape (sizes, curves, predictors + 1).
        weights: of shape (sizes, curves).
        now: this season's x, of shape (predictors,).
        size_sd: the standard deviation of the run's expected size.
        settings: the constants.

    Returns:
        The fitted y at `now`, the squared distance of `now` from mean(x), and each possible
        season's error and new weight, both of shape (sizes, curves).
    """
    shape, logs, weights = weights.shape, logs.reshape(weights.size, -1), weights.ravel()
    _, covariance = _moments(logs, weights)
    of_curves = np.maximum(np.diag(covariance)[:-1] - size_sd**2, 0)
    penalty = np.diag(of_curves * settings.shrinkage + settings.ridge)
    apart = logs[:, :-1] - now
    distances = (apart @ np.linalg.inv(covariance[:-1, :-1] + penalty) * apart).sum(axis=1)
    weights = weights * (1 + settings.locality * distances) ** -3
    weights /= weights.sum()

    mean, covariance = _moments(logs, weights)
    precision = np.linalg.inv(covariance[:-1, :-1] + penalty)
    slopes, departure = precision @ covariance[:-1, -1], now - mean[:-1]
    errors = (logs - mean) @ np.append(-slopes, 1)
    center, distance = mean[-1] + slopes @ departure, departure @ precision @ departure
    return center, distance, errors.reshape(shape), weights.reshape(shape)


def _moments(values: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The mean and covariance of (rows, variables), with weights that add up to 1."""
    mean = weights @ values
    return mean, (values - mean).T * weights @ (values - mean)


def _fill_gaps(past: TimingCurves, so_far: np.ndarray) -> tuple[np.ndarray, float, float]:
    """The counts with their gaps filled, the fish filled in, and the error of their logarithm.

    That error is sqrt((sum(e ** 2) + 0.5 ** 2) / (n + 1)), where e is ln(true / filled) for each
    of the n past seasons, had it missed the same days.
    """
    steps = min(len(so_far), past.seasons.shape[1])
    counts, blank = np.nan_to_num(so_far), np.isnan(so_far[:steps])
    if not blank.any():
        return counts, 0.0, 0.0
    seasons = np.maximum(past.seasons[:, :steps], 0)
    usual = np.maximum(past.weights @ past.curves[:, :steps], 0)
    filled = fill_from(np.vstack([np.where(blank, np.nan, seasons), so_far[:steps]]), usual)
    counts[:steps] = filled[-1]
    added, offset = filled @ blank, 0.1 * usual @ blank + 1e-9
    errors = np.log((seasons @ blank + offset) / (added[:-1] + offset))
    return counts, added[-1], np.sqrt((errors @ errors + _FILL_PRIOR_SD**2) / (len(errors) + 1))
