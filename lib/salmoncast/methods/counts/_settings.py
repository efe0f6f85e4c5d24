"""Every constant of `recommended`, apart so that the engine can be used without the tables."""

from dataclasses import dataclass
from typing import NamedTuple


class Pattern(NamedTuple):
    """One way in which years may resemble each other."""

    period: int  # years between generations
    generation_correlation: float  # with one generation before
    year_correlation: float  # with the year before
    drift: float  # the share of the variance that moves over decades
    odds: float  # before any year is seen


_CYCLES = (  # each a period, a correlation between generations, and odds
    *((4, 0.0, 1.0), (3, 0.35, 0.4), (4, 0.35, 2.0), (5, 0.35, 1.0)),
    *((2, 0.5, 0.4), (2, 0.9, 0.4), (4, 0.85, 0.2), (5, 0.75, 0.15)),
)


@dataclass(frozen=True)
class Settings:
    """One set for all rivers. Sizes are natural logarithms or shares of a run; times are days."""

    most_years: int = 40
    half_life: float = 10.0  # years, of a season's weight

    # Before the season
    size_patterns: tuple[Pattern, ...] = tuple(
        Pattern(period, by_generation, by_year, 0.35, odds)
        for by_year in (0.1, 0.65)
        for period, by_generation, odds in _CYCLES
    )
    timing_patterns: tuple[Pattern, ...] = (
        *(Pattern(2, 0.0, 0.1, drift, 1.0) for drift in (0.1, 0.4, 0.7)),
        *(Pattern(2, by_generation, 0.0, 0.1, 0.15) for by_generation in (0.5, 0.9)),
    )
    size_prior_sd: float = 0.55  # of a run's size about its pattern
    timing_prior_sd: float = 4.0  # and of its midpoint
    prior_years: float = 3.0  # that those two priors count for
    pattern_weight: float = 0.7  # of the timing pattern, against the discounted mean
    small_run: float = 0.03  # of the expected run; the curve of a smaller one is mostly noise
    preseason_weight: float = 0.5  # of a preseason forecast that has no record

    # Past seasons, made earlier and later, and smaller and larger: (step, weight)
    shifts: tuple[tuple[float, float], ...] = ((0, 0.38), (1, 0.23), (2.2, 0.07), (5, 0.01))
    shift_days: float = 2.5  # a step, for a run whose dates have a standard deviation of 12 days
    sizes: tuple[tuple[float, float], ...] = ((0, 0.392), (1, 0.26), (2.4, 0.04), (5, 0.004))

    # The predictors: the count, and two sums that forget within days
    memories: tuple[float, ...] = (float("inf"), 5.0, 2.0)
    offsets: tuple[float, ...] = (0.03, 0.015, 0.005)  # so that a zero has a logarithm
    shrinkage: tuple[float, ...] = (1.2, 0.15, 0.2)  # of each one's variance among past curves
    ridge: float = 0.02
    locality: float = 0.1  # how much more the possible seasons that resemble this one count

    # The fish to come
    offset: float = 0.01
    skew: float = 0.05  # the median of their logarithm, above its mean
    size_width: float = 0.76  # a Student t's scale, over the spread that the sizes leave
    curve_width: float = 0.68  # and that the curves leave
    short_record: float = 6.0  # their variance grows by this over the number of seasons
    extrapolation: float = 0.3  # and all of it by this times the predictors' squared distance
    most_df: float = 7.0


SETTINGS = Settings()
