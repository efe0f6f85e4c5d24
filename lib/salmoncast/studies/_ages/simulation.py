"""Seeded simulated stocks. They test the models and stand in for absent data; no fish is real."""

import numpy as np
import pandas as pd

from salmoncast.core._age_labels import total_age
from salmoncast.core.forecast import to_frame
from salmoncast.core.replay import replay
from salmoncast.core.scores import score
from salmoncast.methods.siblings import METHOD
from salmoncast.studies.cache import computed

_LAST_YEAR, _BURN_IN = 2022, 12
_AGES = (
    {"1.1": 0.02, "1.2": 0.45, "1.3": 0.38, "2.2": 0.1, "2.3": 0.05},
    {"3": 0.15, "4": 0.45, "5": 0.35, "6": 0.05},
    {"0.2": 0.1, "0.3": 0.55, "0.4": 0.35},
)


def simulated_stocks(
    stocks: int = 6, years: int = 40, seed: int = 0, gaps: float = 0.0
) -> pd.DataFrame:
    """Fished Ricker stocks with sockeye, Chinook and chum ages, as a `siblings` table.

    Survival drifts, has heavy tails and is partly shared. Ages come from 500 fish a year, so rare
    ones have true zeros. `preseason` is the truth with noise, and `gaps` the share of years lost.
    """
    rng = np.random.default_rng(seed)
    span = years + _BURN_IN
    ocean, parts = rng.normal(0, 0.3, span), []
    for number in range(stocks):
        ages = _AGES[number % len(_AGES)]
        lags, size = np.array([total_age(age) for age in ages]), rng.lognormal(12, 1)
        survival = 1.4 + ocean + 0.35 * rng.standard_t(5, span) + rng.normal(0, 0.07, span).cumsum()
        returns, spawners = np.zeros((span + lags.max(), len(ages))), np.empty(span)
        for year in range(span):
            run = returns[year].sum() if year > lags.max() else size
            spawners[year] = run / (1 + run / size) + size / 100
            brood = spawners[year] * np.exp(survival[year] - spawners[year] / size)
            shares = rng.dirichlet(40 * np.array(list(ages.values())))
            returns[year + lags, np.arange(len(ages))] = brood * shares
        runs = returns[_BURN_IN:span].sum(axis=1, keepdims=True)
        counted = runs * rng.multinomial(500, returns[_BURN_IN:span] / runs) / 500
        rows = pd.DataFrame(counted.round(), columns=list(ages)).assign(
            stock=f"Simulated {number + 1:0{len(str(stocks))}}",
            year=np.arange(years) + _LAST_YEAR - years + 1,
            spawners=spawners[_BURN_IN:].round(),
            preseason=(runs[:, 0] * rng.lognormal(0, 0.45, years)).round(),
        )
        rows = rows[rng.random(years) >= gaps]
        parts.append(rows.melt(list(rows)[len(ages) :], var_name="age", value_name="returns"))
    table = pd.concat(parts).sort_values(["stock", "year", "age"], ignore_index=True)
    return table[["stock", "year", "age", "returns", "spawners", "preseason"]]


@computed
def coverage() -> pd.DataFrame:
    """How often the 80% intervals hold on simulated stocks with drift, heavy tails and gaps."""
    table = simulated_stocks(stocks=12, years=30, gaps=0.03).drop(columns="preseason")
    forecasts = replay(METHOD, table, ["recommended", "sibling-log", "historical"])
    return score(to_frame(forecasts))[["model", "n", "coverage_80"]]
