"""Past seasons as a set of curves, each of which may come again a little earlier or later."""

from dataclasses import dataclass

import numpy as np

from salmoncast.core._zeros import lift_zeros
from salmoncast.core.errors import CannotForecast
from salmoncast.core.historical import FEWEST_YEARS, nearest_years, require_years
from salmoncast.core.scales import log_of_positive
from salmoncast.methods.counts._expected import expected_sizes, pattern_weights
from salmoncast.methods.counts._settings import Settings

_REFERENCE_DAYS = 12.0
_MOST_FOR_A_LINE = 0.95


@dataclass(frozen=True, eq=False)
class Past:
    """Complete past seasons, oldest first. Years may be skipped."""

    years: np.ndarray
    counts: np.ndarray  # years by steps: the fish of each step, not running totals, with no blanks
    step_days: int = 1  # 7 for weeks
    totals: np.ndarray | None = None  # the runs, where the count is only a part of them
    preseason: np.ndarray | None = None  # each year's forecast, or NaN


@dataclass(frozen=True, eq=False)
class TimingCurves:
    """All that is known of one year before its season: past runs' sizes and their timing."""

    step_days: int
    sizes: np.ndarray  # (years,): ln(run) of each past year
    expected: np.ndarray  # (years + 1,): the same as forecast beforehand, then the year to come
    preseason: np.ndarray  # (years,): ln(issued forecast), or NaN
    year_weights: np.ndarray  # (years,)
    seasons: np.ndarray  # (seasons with fish, steps): each step's share of its season's run
    curves: np.ndarray  # (curves, steps): the same, for every shift of every season
    uncounted: np.ndarray  # the share of each curve's run that is never counted
    weights: np.ndarray  # of the curves, for what varies from year to year
    mean_weights: np.ndarray  # and for this year's mean, following the pattern of timing
    usual_midpoint: float  # in steps
    effective_n: float  # the number of equally weighted seasons that these amount to


def mirrored(steps: tuple[tuple[float, float], ...]) -> np.ndarray:
    """Mirror (step, weight) pairs about zero, and return the steps and the weights as two rows."""
    return np.array([*steps, *((-step, weight) for step, weight in steps if step)]).T


def timing_curves(past: Past, year: int, settings: Settings) -> TimingCurves:
    """Weigh the past seasons for a forecast of `year`, and shift each one earlier and later.

    A season k years away, with a run of T fish, has a weight in proportion to

        0.5 ** (k / half_life) T / (T + small_run E),

    where E is the expected run, so that old and tiny runs count for little. A curve's weight is
    its season's times its shift's.

    Args:
        past: the complete seasons.
        year: the one to forecast.
        settings: the constants.

    Returns:
        The curves, their weights, and the expected sizes.
    """
    require_years(len(past.years), FEWEST_YEARS, "a complete count")
    kept = np.sort(nearest_years(np.asarray(past.years), year, settings.most_years))
    years, counts = np.asarray(past.years)[kept], past.counts[kept]
    counted = np.maximum(counts.sum(axis=1), 0)
    totals = counted if past.totals is None else np.maximum(past.totals[kept], counted)
    if not (has_fish := counted > 0).any():
        raise CannotForecast("no past season has any fish")
    sizes = np.log(lift_zeros(totals)[0])
    issued = np.full(len(kept), np.nan) if past.preseason is None else past.preseason[kept]
    year_weights = 0.5 ** ((abs(years - year) - abs(years - year).min()) / settings.half_life)

    seasons = counts[has_fish] / totals[has_fish, None]
    midpoints = midpoints_of(seasons)
    prior = settings.timing_prior_sd / past.step_days, settings.prior_years
    timed = np.append(years[has_fish], year)
    pattern = pattern_weights(timed, midpoints, settings.timing_patterns, *prior)[-1]
    expected = expected_sizes(np.append(years, year), sizes, settings)
    small_run = settings.small_run * np.exp(expected[-1])
    weights = (year_weights * totals / (totals + small_run))[has_fish]
    weights = _favour_line(weights / weights.sum(), pattern, (years[has_fish] - year) % 2 == 0)
    mean_weights = settings.pattern_weight * pattern + (1 - settings.pattern_weight) * weights
    shifts, chances = mirrored(settings.shifts)
    days = np.sqrt(_duration(seasons) * past.step_days / _REFERENCE_DAYS) * settings.shift_days
    curves = _shifted(seasons, shifts * max(days, 1) / past.step_days, past.step_days == 1)
    return TimingCurves(
        step_days=past.step_days,
        sizes=sizes,
        expected=expected,
        preseason=log_of_positive(issued),
        year_weights=year_weights,
        seasons=seasons,
        curves=curves,
        uncounted=np.tile(1 - counted[has_fish] / totals[has_fish], len(shifts)),
        weights=np.outer(chances, weights).ravel(),
        mean_weights=np.outer(chances, mean_weights).ravel(),
        usual_midpoint=float(mean_weights @ midpoints),
        effective_n=float(1 / (weights @ weights)),
    )


def _favour_line(weights: np.ndarray, pattern: np.ndarray, same: np.ndarray) -> np.ndarray:
    """Where odd and even years differ in timing, as pink salmon do, keep to this year's line.

    The seasons of the `same` line are scaled up to the share of weight that `pattern` gives them.
    All arrays have the shape (seasons,).
    """
    share, target = weights @ same, min(pattern @ same, _MOST_FOR_A_LINE)
    if target <= share:
        return weights
    return weights * np.where(same, target / share, (1 - target) / (1 - share))


def midpoints_of(counts: np.ndarray) -> np.ndarray:
    """The step in which each row of (seasons, steps) reached half of its count."""
    running = counts.cumsum(axis=1)
    return (running >= running[:, -1:] / 2).argmax(axis=1).astype(float)


def _duration(seasons: np.ndarray) -> float:
    """The standard deviation of the step in which a fish comes, in the median season."""
    fish = np.maximum(seasons, 0)
    fish, steps = fish / fish.sum(axis=1, keepdims=True), np.arange(seasons.shape[1])
    return float(np.sqrt(max(np.median(fish @ steps**2 - (fish @ steps) ** 2), 0)))


def _shifted(seasons: np.ndarray, shifts: np.ndarray, whole: bool) -> np.ndarray:
    """Each of (seasons, steps) moved by each shift, as an array of (shifts * seasons, steps).

    No fish moves outside the steps that have ever had any, since a dam's season has fixed dates.
    """
    first, last = np.flatnonzero(seasons.any(axis=0))[[0, -1]]
    source = np.arange(first, last + 1) - (shifts.round() if whole else shifts)[:, None]
    source = source.clip(first, last)
    below, part = source.astype(int), source % 1
    moved = seasons[:, below] * (1 - part) + seasons[:, np.minimum(below + 1, last)] * part
    curves = np.zeros((len(shifts), *seasons.shape))
    curves[..., first : last + 1] = moved.swapaxes(0, 1)
    return curves.reshape(-1, seasons.shape[1])
