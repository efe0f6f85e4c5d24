"""Simulated stocks that break the report's assumptions, to test the intervals."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import special

from salmoncast.core.forecast import to_frame
from salmoncast.core.method import HISTORICAL, RECOMMENDED
from salmoncast.core.replay import replay
from salmoncast.core.scores import score
from salmoncast.methods.cwt import METHOD
from salmoncast.studies.cache import computed


def simulated_stock(seed: int, years: int = 20) -> pd.DataFrame:
    """A simulated checked table with drift, overdispersion, shifting run timing and gaps.

    Each seed draws its own amount of each, and of error in effort. The `gillnet` index follows
    survival and shares the tags' year effect; the yearly `noise` index is useless.
    """
    random = np.random.default_rng(seed)
    weeks = np.arange(6)

    def noise_and_drift(noise: float, drift: float) -> np.ndarray:
        steps = random.normal(0, random.uniform(0, drift), (years, 1))
        return random.normal(0, random.uniform(noise / 2, noise), (years, 1)) + steps.cumsum(axis=0)

    survival = special.expit(random.uniform(-4, -2.3) + noise_and_drift(0.8, 0.2))
    released = np.round(random.uniform(1e4, 6e4) * random.lognormal(0, 0.2, (years, 1)))
    year_effect = noise_and_drift(0.4, 0.15)
    peak = 3 + random.normal(0, 0.5, (years, 1))
    effort = np.exp(noise_and_drift(0.3, 0.1) + random.normal(0, 0.3, (years, len(weeks))))
    effort[random.random(effort.shape) < 0.04] = 0
    mortality = 0.03 * effort * np.exp(year_effect - (weeks - peak) ** 2 / 12)
    escaped = np.exp(mortality - mortality.cumsum(axis=1))
    expected = survival * released * escaped * -np.expm1(-mortality)
    expansion = random.integers(2, 7)
    tags = expansion * random.poisson(expected * random.gamma(10, 0.1, effort.shape) / expansion)
    index_error = year_effect / 2 + noise_and_drift(0.5, 0.15) + random.normal(0, 0.3, effort.shape)
    counted_effort = effort * random.lognormal(0, random.uniform(0, 0.4), effort.shape)
    columns = {
        "year": 2001 + np.arange(years)[:, None],
        "week": 30 + weeks,
        "survival": survival,
        "released": released,
        "tags": tags.astype(float),
        "effort": np.where(random.random(effort.shape) < 0.04, np.nan, counted_effort),
        "gillnet": 100 * survival ** random.uniform(0.5, 1.2) * np.exp(index_error),
        "noise": random.lognormal(0, 0.5, (years, 1)),
    }
    rows = pd.DataFrame({k: np.broadcast_to(v, effort.shape).ravel() for k, v in columns.items()})
    lost_years = 2001 + random.choice(years - 1, years // 10, replace=False)
    kept = ~rows["year"].isin(lost_years) & (random.random(len(rows)) > 0.03)
    return rows[kept].reset_index(drop=True)


def simulated_hindcasts(
    seeds: range = range(120), models: tuple[str, ...] = (RECOMMENDED, "cwt", HISTORICAL)
) -> pd.DataFrame:
    """Forecasts of the last year of simulated stocks 6 to 25 years long, early and late."""
    forecasts = []
    for seed in seeds:
        rows = simulated_stock(seed, years=6 + seed % 20)
        replayed = replay(METHOD, rows, models, years=[rows["year"].max()], weeks=[31, 35])
        forecasts += [replace(forecast, stock=f"simulated {seed}") for forecast in replayed]
    return to_frame(forecasts)


@computed
def coverage() -> pd.DataFrame:
    """How often each model's 80% interval held the outcome, on simulated stocks.

    The simulated gillnet index stands for Tree Point.
    """
    rows = simulated_hindcasts(models=(RECOMMENDED, "cwt", "cwt+gillnet", HISTORICAL))
    return score(rows.replace({"model": {"cwt+gillnet": "cwt+TP"}}))[["model", "n", "coverage_80"]]
