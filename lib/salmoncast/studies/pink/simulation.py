"""Seeded simulated stocks. They test the models and stand in for absent data; no fish is real."""

import numpy as np
import pandas as pd

from salmoncast.core.forecast import to_frame
from salmoncast.core.replay import replay
from salmoncast.core.scores import score
from salmoncast.io._yearly.table import load_table
from salmoncast.methods.recruits import METHOD
from salmoncast.methods.recruits.panel import CYCLE
from salmoncast.studies.cache import computed
from salmoncast.studies.pink.data import COMPARED

_FIRST_BROOD, _BURN_IN = 1961, 10


def simulated_stocks(
    stocks: int = 12,
    years: int = 36,
    seed: int = 0,
    *,
    drift: float = 0.1,
    noise: float = 0.5,
    dominance: float = 0.5,
    sst_effect: float = 0.3,
    gaps: float = 0.05,
) -> pd.DataFrame:
    """Fished Ricker stocks in two regions, as a `recruits` table. Every fourth has one line.

    `drift` is the yearly step in productivity, `noise` the scale of its heavy-tailed errors,
    `dominance` the spread of log capacity between lines, and `gaps` the share of rows missing.
    Warm water helps one region and harms the other. Spawners are counted with error.
    """
    rng = np.random.default_rng(seed)
    shape, number = (years + _BURN_IN, stocks), np.arange(stocks)
    north = number % 2

    def shared_by_region() -> np.ndarray:
        return rng.normal(size=(shape[0], 2))[:, north]

    sst = 0.6 * shared_by_region() + 0.4 * rng.normal(size=shape)
    errors = rng.uniform(0.6, 1.4, stocks) * (rng.standard_t(5, shape) + shared_by_region() / 2)
    productivity = 1.5 + drift * rng.normal(size=shape).cumsum(axis=0) + noise * errors
    productivity += sst_effect * (2 * north - 1) * sst
    capacity = np.exp(rng.normal(13, 1, stocks) + dominance * rng.normal(size=(CYCLE, stocks)))
    spawners, recruits = np.empty(shape), np.empty(shape)
    for year in range(shape[0]):
        size = capacity[year % CYCLE]
        run = recruits[year - CYCLE] if year >= CYCLE else size
        # Large runs are fished hardest, and strays keep a weak line alive.
        spawners[year] = run / (1 + run / size * rng.uniform(0.5, 2, stocks)) + size / 100
        recruits[year] = spawners[year] * np.exp(productivity[year] - spawners[year] / size)
    brood, stock = np.indices(shape)
    kept = (brood >= _BURN_IN) & (rng.random(shape) >= gaps) & ((stock % 4 < 3) | (brood % 2 == 0))
    table = {
        "stock": [f"Simulated {n + 1:0{len(str(stocks))}}" for n in stock[kept]],
        "brood_year": brood[kept] - _BURN_IN + _FIRST_BROOD,
        "recruits": np.ceil(recruits[kept]),
        "spawners": np.ceil(spawners * rng.lognormal(0, 0.2, shape))[kept],
        "sst": sst[kept].round(2),
        "region": np.where(north[stock[kept]], "North", "South"),
    }
    return pd.DataFrame(table).sort_values(["stock", "brood_year"], ignore_index=True)


@computed
def coverage() -> pd.DataFrame:
    """How often the 80% intervals hold on simulated stocks with drift, heavy tails and gaps."""
    table = load_table("recruits", simulated_stocks(stocks=60))
    return score(to_frame(replay(METHOD, table, COMPARED)))[["model", "n", "coverage_80"]]
