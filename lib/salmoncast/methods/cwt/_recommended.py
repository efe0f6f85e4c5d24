"""The recommended forecast: a weighted average of history, tags and indices."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from salmoncast.core._notes import Aside
from salmoncast.core._weighting import pool, width
from salmoncast.core.distribution import LEVELS, Distribution
from salmoncast.core.forecast import Forecast
from salmoncast.core.historical import FEWEST_YEARS, require_years
from salmoncast.core.method import RECOMMENDED, Options, Season
from salmoncast.core.scales import LOGIT
from salmoncast.methods.cwt._gauges import read_gauges
from salmoncast.methods.cwt.records import Records


@dataclass(frozen=True)
class Settings:
    """Every constant of `recommended`."""

    half_life: float = 4.0  # years, of every usual level
    most_years: int = 40
    # Each variance starts from a round guess, and each slope from zero, worth this many years.
    prior_years: float = 4.0
    survival_sd: float = 0.6  # the guess for ln survival
    catchability_sd: float = 0.3  # and for a year's ln catchability
    # Catch may rise less than in proportion to effort, or effort may be badly measured.
    effort_powers: tuple[float, ...] = (0, 0.25, 0.5, 0.75, 1)
    effort_power_odds: tuple[float, ...] = (1, 1, 1, 1, 4)


SETTINGS = Settings()


@dataclass(frozen=True, eq=False)
class Fitted:
    """Past years are read over the weeks that the season has, so the arithmetic waits for it."""

    history: pd.DataFrame
    settings: Settings


def fit(history: pd.DataFrame, options: Options, settings: Settings = SETTINGS) -> Fitted:
    """What `predict` needs of past years."""
    return Fitted(history, settings)


def predict(fitted: Fitted, season: Season) -> Forecast:
    """The forecast of this season's survival."""
    return recommended(Records.of(fitted.history, season), fitted.settings)


def recommended(records: Records, settings: Settings = SETTINGS) -> Forecast:
    """The gauges' precision-weighted mean, as wide as its errors in past years."""
    require_years((records.survival > 0).sum(), FEWEST_YEARS)
    used = records.nearest(settings.most_years)
    gauges, notes = read_gauges(used, settings)
    if len(used.years) < len(records.years):
        notes.append(Aside(f"used the latest {settings.most_years} years"))
    estimate, precision = pool(
        [gauge.reading for gauge in gauges.values()], [gauge.precision for gauge in gauges.values()]
    )
    # In units of the claimed standard deviation, so the guess for their size is 1.
    errors = (estimate - used.log_survival) * np.sqrt(precision)
    size, df = width(errors, 1, settings.prior_years)
    # Each gauge's weight was fitted to those same errors, which flatters them.
    optimism = 1 + len(gauges) / df
    spread = size * np.sqrt(optimism / precision[-1])
    distribution = _below_one(estimate[-1], float(spread), float(df))
    return Forecast.of(RECOMMENDED, distribution, notes=[*records.notes, *notes])


def _below_one(centre: float, spread: float, df: float) -> Distribution:
    """A Student t of ln survival, cut off at a survival of 1."""
    uncut = Distribution.student_t(min(centre, 0), spread, df).transformed
    logs = uncut.quantile(LEVELS * uncut.cdf(0))
    return Distribution.from_quantiles(logs - np.log(-np.expm1(logs)), LOGIT)


def evidence(records: Records) -> pd.DataFrame:
    """What each source says of this season's survival, and its share of the weight."""
    gauges, _ = read_gauges(records.nearest(SETTINGS.most_years), SETTINGS)
    readings, precisions = np.array([(g.reading[-1], g.precision[-1]) for g in gauges.values()]).T
    sources = ["history" if name == "survival" else name for name in gauges]
    with np.errstate(over="ignore"):  # an index with almost no slope can say anything
        survival = np.exp(readings)
    return pd.DataFrame(
        {"source": sources, "survival": survival, "weight": precisions / precisions.sum()}
    )
