"""Simulated stocks, on which intervals can be checked against many forecasts."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from salmoncast.core.forecast import to_frame
from salmoncast.core.replay import replay
from salmoncast.core.scores import score
from salmoncast.methods.abundance import METHOD
from salmoncast.studies.cache import computed


@dataclass(frozen=True)
class Troubles:
    """Ways in which a simulated stock breaks the report's assumptions."""

    drift: bool = False  # catchability and the forecast's bias follow random walks
    overdispersion: bool = False  # errors are Student t with 4 degrees of freedom
    gaps: bool = False  # a tenth of the years, and of each input, are missing
    useless_catch_rate: bool = False


ALL_TROUBLES = Troubles(drift=True, overdispersion=True, gaps=True)


def simulated_stock(rng: np.random.Generator, n: int, troubles: Troubles) -> pd.DataFrame:
    """A simulated table of up to `n` years, numbered from 1, with its own random parameters.

    ln(abundance) is a first-order autoregression. The forecast and the catch rate follow the
    report's two models, apart from the `troubles`.
    """

    def noise(sd: float) -> np.ndarray:
        shocks = rng.standard_t(4, n) if troubles.overdispersion else rng.normal(size=n)
        return sd * shocks

    def walk(sd: float) -> np.ndarray:
        return troubles.drift * rng.normal(0, sd, n).cumsum()

    years = np.arange(1, n + 1)
    memory, level = rng.uniform(0.2, 0.8), rng.normal(0, rng.uniform(0.2, 0.5), n)
    for i in range(1, n):
        level[i] = memory * level[i - 1] + np.sqrt(1 - memory**2) * level[i]
    sigma = rng.uniform(0.1, 0.3)
    slope = 0.0 if troubles.useless_catch_rate else rng.uniform(0.6, 1.4)
    catchability = 3 + rng.normal(0, 0.03) * years + walk(0.08)
    table = pd.DataFrame(
        {
            "year": years,
            "abundance": np.exp(level),
            "preseason": np.exp(level - sigma**2 / 2 + walk(0.04) + noise(sigma)),
            "catch_rate": np.exp(catchability + slope * level + noise(rng.uniform(0.1, 0.3))),
        }
    )
    if troubles.gaps:
        for column in ("preseason", "catch_rate"):
            table.loc[rng.random(n) < 0.1, column] = np.nan
        table = table[rng.random(n) >= 0.1]
    return table.reset_index(drop=True)


def simulated_forecasts(troubles: Troubles, stocks: int, seed: int = 0) -> pd.DataFrame:
    """One-year-ahead forecasts of the last four years of simulated stocks 12 to 30 years long."""
    rng = np.random.default_rng(seed)
    forecasts = []
    for stock in range(1, stocks + 1):
        table = simulated_stock(rng, int(rng.integers(12, 31)), troubles)
        models = METHOD.headline_models(table.columns)
        replayed = replay(METHOD, table, models, years=table["year"].iloc[-4:])
        forecasts += [replace(forecast, stock=f"simulated {stock}") for forecast in replayed]
    return to_frame(forecasts)


@computed
def troubled_forecasts() -> pd.DataFrame:
    """Forecasts of simulated stocks with drift, overdispersion and gaps."""
    return simulated_forecasts(ALL_TROUBLES, stocks=100)


@computed
def coverage() -> pd.DataFrame:
    """The percentage of `troubled_forecasts` whose 80% interval held the outcome, by model."""
    return score(troubled_forecasts())[["model", "n", "coverage_80"]]
