"""The fish still to come, from past seasons' counts by day or by week. It knows no table.

Every past curve is replayed at several sizes about the expected one. On those replays,

    ln(fish to come) = a + b . ln(count so far, count of the last few days, of the last day)

is fitted by ridge regression, with most weight on the replays that resemble this season. Where
sizes vary more than timing does, the slopes add up to nearly 1, as in a plain expansion. Where
timing varies more, they fall toward 0 or below it, and the expected size stands.
"""

from dataclasses import dataclass

import numpy as np

from salmoncast.core._floor import Floored, count_plus
from salmoncast.core._gaps import fill_from
from salmoncast.core._weighting import pool
from salmoncast.core.distribution import Distribution
from salmoncast.methods.counts._level import level
from salmoncast.methods.counts._replays import Past, Replays, both_ways, replays_of
from salmoncast.methods.counts._settings import SETTINGS, Settings

__all__ = ["Past", "Update", "estimate", "total_of"]

_LITTLE = 0.03  # of a run: a count says nothing of size until about this much is usually in
_UNSURE_FILL = 0.5  # the spread of ln(fish filled in), before past seasons are consulted


@dataclass(frozen=True, eq=False)
class Update:
    """A season's total, and what the forecast of its timing needs."""

    total: Floored
    counts: np.ndarray  # through the last record, with the gaps filled
    filled: float
    errors: np.ndarray  # of the regression, sizes by curves
    weights: np.ndarray  # likewise


def total_of(past: Past, year: int, so_far: np.ndarray, preseason: float = np.nan) -> Floored:
    """The season's total. `so_far` is its first steps, on the past's grid; NaN is no record."""
    return estimate(replays_of(past, year, SETTINGS), so_far, preseason).total


def estimate(
    replays: Replays, so_far: np.ndarray, preseason: float = np.nan, settings: Settings = SETTINGS
) -> Update:
    """Update what was expected with the counts so far."""
    issued = np.append(replays.preseason, np.log(preseason) if preseason > 0 else np.nan)
    size, spread = level(replays.sizes, replays.expected, issued, replays.fading, settings)
    run = np.exp(size)
    count, seen = float(np.nansum(so_far)), np.flatnonzero(~np.isnan(so_far))
    beyond = max(len(so_far) - replays.curves.shape[1], 0)  # steps later than any past season's
    curves = np.pad(replays.curves, ((0, 0), (0, beyond))) if beyond else replays.curves
    steps = seen.max(initial=-1) + 1

    # Days with no record are left out of the replays too, so like is compared with like.
    memory = np.exp(-np.outer((steps - 1 - seen) * replays.step_days, 1 / np.r_[settings.memories]))
    to_come = curves[:, steps:].sum(axis=1) + replays.uncounted
    shares = np.maximum(np.c_[curves[:, seen] @ memory, to_come], 0)
    evidence = np.maximum(so_far[seen] @ memory, 0) / run
    # Offsets shrink with a run that seems to have collapsed, or they would hide it.
    seeming = min(1, (evidence[0] + _LITTLE) / (replays.weights @ shares[:, 0] + _LITTLE))
    offsets = seeming * np.r_[settings.offsets, settings.offset]
    sizes, chances = both_ways(settings.sizes)
    logs = np.log(np.exp(spread * sizes)[:, None, None] * shares + offsets)
    logs += chances @ ((replays.likely - replays.weights) @ logs)
    weights, evidence = np.outer(chances, replays.weights), np.log(evidence + offsets[:-1])
    center, surprise, errors, weights = _regression(logs, weights, evidence, spread, settings)
    # A few seasons understate how curves vary. The spread of sizes has allowed for that already.
    of_curves = np.sum(weights * (errors - pool(errors, weights, axis=1).mean[:, None]) ** 2)
    variance = settings.size_width**2 * max(np.sum(weights * errors**2) - of_curves, 0)
    variance += settings.curve_width**2 * of_curves * (1 + settings.short_record / replays.worth)
    variance *= 1 + settings.surprise * surprise

    counts, filled, doubt = _gaps(replays, so_far[:steps])
    offset = run * offsets[-1]
    more = run * np.exp(center + settings.skew * min(variance * 4, 1) ** 0.5)
    if shares[:, -1].max() < 1e-12:
        more, variance = offset, 0.0
    error = np.hypot(more * np.sqrt(variance), filled * doubt) / (more + filled)
    df = min(replays.worth + 1, settings.most_df)
    rest = Distribution.student_t(np.log(more + filled), error, df) if error > 1e-7 else None
    total = count_plus(count, rest, offset, smallest=min(0.5, offset))
    return Update(total, counts, filled, errors, weights)


def _regression(
    logs: np.ndarray, weights: np.ndarray, evidence: np.ndarray, spread: float, settings: Settings
) -> tuple[float, float, np.ndarray, np.ndarray]:
    """The last of `logs` at `evidence`, how unusual that is, and each replay's error and weight."""
    shape, logs, weights = weights.shape, logs.reshape(weights.size, -1), weights.ravel()
    _, covariance = _moments(logs, weights)
    of_curves = np.maximum(np.diag(covariance)[:-1] - spread**2, 0)
    penalty = np.diag(of_curves * settings.shrinkage + settings.ridge)
    apart = logs[:, :-1] - evidence
    distance = (apart @ np.linalg.inv(covariance[:-1, :-1] + penalty) * apart).sum(axis=1)
    weights = weights * (1 + settings.locality * distance) ** -3
    weights /= weights.sum()

    mean, covariance = _moments(logs, weights)
    precision = np.linalg.inv(covariance[:-1, :-1] + penalty)
    slopes, unusual = precision @ covariance[:-1, -1], evidence - mean[:-1]
    errors = (logs - mean) @ np.append(-slopes, 1)
    center, surprise = mean[-1] + slopes @ unusual, unusual @ precision @ unusual
    return center, surprise, errors.reshape(shape), weights.reshape(shape)


def _moments(values: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    mean = weights @ values
    return mean, (values - mean).T * weights @ (values - mean)


def _gaps(replays: Replays, so_far: np.ndarray) -> tuple[np.ndarray, float, float]:
    """The counts with their gaps filled, the fish filled in, and the spread of their logarithm.

    That spread is the error of the same filling on past seasons, had they missed the same days.
    """
    steps = min(len(so_far), replays.seasons.shape[1])
    counts, blank = np.nan_to_num(so_far), np.isnan(so_far[:steps])
    if not blank.any():
        return counts, 0.0, 0.0
    past = np.maximum(replays.seasons[:, :steps], 0)
    usual = np.maximum(replays.weights @ replays.curves[:, :steps], 0)
    guesses = fill_from(np.vstack([np.where(blank, np.nan, past), so_far[:steps]]), usual)
    counts[:steps] = guesses[-1]
    missed, little = guesses @ blank, 0.1 * usual @ blank + 1e-9
    errors = np.log((past @ blank + little) / (missed[:-1] + little))
    return counts, missed[-1], np.sqrt((errors @ errors + _UNSURE_FILL**2) / (len(errors) + 1))
