"""Simulated stocks, on which the truth is known and there are enough years to test intervals."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from salmoncast.core.forecast import to_frame
from salmoncast.core.replay import replay
from salmoncast.core.scores import score, shared_cases
from salmoncast.methods.indicator import METHOD
from salmoncast.studies.cache import computed


@dataclass(frozen=True)
class Scenario:
    """How a simulated indicator departs from being proportional to the outcome."""

    drift: float = 0.0  # standard deviation of the yearly step in ln(catchability)
    overdispersed: bool = False  # negative binomial counts, and now and then a wild year
    gaps: float = 0.0  # chance that a year is absent, and again that its indicator is blank
    informative: bool = True


HARD = "drift, overdispersion and gaps"
SCENARIOS = {
    "steady": Scenario(),
    HARD: Scenario(drift=0.15, overdispersed=True, gaps=0.15),
    "useless indicator": Scenario(informative=False),
}


def simulate(scenario: Scenario, years: int, rng: np.random.Generator) -> pd.DataFrame:
    """A simulated input table: a lognormal run, and a count of fish that samples it."""
    run, unrelated = rng.lognormal(0, 0.6, (2, years))
    rate = 40 * (run if scenario.informative else unrelated)
    rate *= np.exp(rng.normal(0, scenario.drift, years).cumsum() + rng.normal(0, 0.25, years))
    if scenario.overdispersed:
        rate *= rng.gamma(8, 1 / 8, years) * np.exp(0.15 * rng.standard_t(3, years).clip(-20, 20))
    counts = np.where(rng.random(years) < scenario.gaps, np.nan, rng.poisson(rate))
    table = pd.DataFrame({"year": np.arange(years) + 1, "outcome": 1000 * run, "indicator": counts})
    return table[rng.random(years) >= scenario.gaps].reset_index(drop=True)


def simulated_forecasts(
    scenario: Scenario, stocks: int, seed: int, years: int = 30
) -> pd.DataFrame:
    """Every model one year ahead on simulated stocks, in every third year that can be forecast."""
    rng = np.random.default_rng(seed)
    forecasts = []
    for stock in range(stocks):
        table = simulate(scenario, years, rng)
        chosen = table["year"].iloc[METHOD.initial_years :: 3]
        forecasts += [replace(f, stock=str(stock)) for f in replay(METHOD, table, years=chosen)]
    return to_frame(forecasts)


@computed
def _noisy_forecasts() -> pd.DataFrame:
    return simulated_forecasts(SCENARIOS[HARD], stocks=90, seed=2000)


@computed
def coverage() -> pd.DataFrame:
    """How often 80% intervals hold the outcome, with drift, overdispersion and gaps together."""
    return score(_noisy_forecasts())[["model", "n", "coverage_80"]]


@computed
def scenario_scores() -> pd.DataFrame:
    """Each model's scores in each scenario, on the years that all three forecast."""
    frames = []
    for seed, (name, scenario) in enumerate(SCENARIOS.items()):
        rows = _noisy_forecasts() if name == HARD else simulated_forecasts(scenario, 30, seed)
        frames.append(shared_cases(rows).assign(scenario=name))
    return score(pd.concat(frames, ignore_index=True), ["scenario", "model"])
