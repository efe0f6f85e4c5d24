"""Seeded, simulated seasons. They show how the methods behave and say nothing about real fish."""

import numpy as np
import pandas as pd

from salmoncast.core.forecast import to_frame
from salmoncast.core.method import HISTORICAL, RECOMMENDED
from salmoncast.core.replay import replay
from salmoncast.core.scores import score
from salmoncast.methods.run_size import METHOD
from salmoncast.studies.cache import computed
from salmoncast.studies.stikine import settings
from salmoncast.studies.stikine.data import SOURCE, stock_table
from salmoncast.studies.stikine.hindcasts import REPORT_MODEL

_STOCKS_FOR_COVERAGE = 70


def _log_runs(rng: np.random.Generator, years: int, memory: float, spread: float) -> np.ndarray:
    """Normal values, (years,), of which two that are k years apart have correlation memory^k."""
    lags = np.abs(np.subtract.outer(np.arange(years), np.arange(years)))
    return spread * np.linalg.cholesky(memory**lags) @ rng.normal(size=years)


def _passage(weeks: np.ndarray, peaks: np.ndarray) -> np.ndarray:
    """The share of each year's run that passes in each week, (years, weeks): a normal curve."""
    return np.exp(-(((weeks - peaks[:, None]) / 2) ** 2) / 2) / np.sqrt(8 * np.pi)


def simulated_stock(seed: int, years: int = 20) -> pd.DataFrame:
    """A `run-size` table unlike the Stikine's: weeks 1-12 and one to four indices.

    Runs persist, timing shifts, catchability drifts, catches are overdispersed, and some weeks
    are closed and some years blank. One index in seven has nothing to do with the run.
    """
    rng, weeks = np.random.default_rng(seed), np.arange(1, 13)
    runs = _log_runs(rng, years, rng.uniform(0, 0.7), rng.uniform(0.3, 0.8))
    shift, shared = (rng.normal(0, rng.uniform(*s), years) for s in ((0.3, 0.9), (0.05, 0.25)))
    keys = pd.MultiIndex.from_product([range(2001, 2001 + years), weeks], names=["year", "week"])
    columns = {"run": np.repeat(50_000 * np.exp(runs), len(weeks))}
    for number in range(rng.integers(1, 5)):
        slope = rng.uniform(0.5, 1.3)
        if rng.random() <= 1 / 7:
            slope = 0.0
        drift = rng.normal(0, rng.uniform(0, 0.15), years).cumsum()
        level = slope * runs + drift + shared + rng.normal(0, rng.uniform(0.1, 0.35), years)
        expected = 3000 * np.exp(level)[:, None] * _passage(weeks, rng.uniform(4.5, 6) + shift)
        caught = rng.poisson(expected * rng.gamma(5, 0.2, expected.shape)).astype(float)
        caught[rng.random(expected.shape) < 0.07] = 0
        caught[rng.random(years) < 0.08] = np.nan
        columns[f"index_{number + 1}"] = caught.cumsum(axis=1).ravel()
    return pd.DataFrame(columns, keys).reset_index()


@computed
def coverage() -> pd.DataFrame:
    """How often 80% intervals hold the run of simulated stocks with 10 to 29 years of history.

    They have no river, so the report's regression on one index stands in for its Model 5.
    """
    forecasts, models = [], [RECOMMENDED, "index_1", HISTORICAL]
    for seed in range(_STOCKS_FOR_COVERAGE):
        table = simulated_stock(seed, years=14 + seed % 17)
        last = table["year"].max()
        forecasts += replay(METHOD, table, models, years=[last - 3, last], weeks=[3, 8])
    scores = score(to_frame(forecasts))[["model", "n", "coverage_80"]]
    return scores.replace({"model": {"index_1": REPORT_MODEL}})


def simulated_stock_table() -> pd.DataFrame:
    """Three stocks laid out like `stock_table()`, with made-up sizes and catch rates."""
    rng, years, weeks = np.random.default_rng(1), np.arange(1985, 2017), np.arange(24, 42)
    keys = pd.MultiIndex.from_product([years, weeks], names=["year", "week"])
    shift = rng.normal(0, 0.5, len(years))
    rates = {"catch_106": 0.1, "catch_108": 0.12, "cpue_106": 1e-3, "cpue_108": 2e-3}
    rates |= {"inriver_catch": 0.3, "inriver_cpue": 5e-3}
    yearly = {name: rate * rng.lognormal(0, 0.25, (len(years), 1)) for name, rate in rates.items()}
    tables = {}
    for stock, size in {settings.TAHLTAN: 80e3, settings.TUYA: 30e3, "rest": 60e3}.items():
        runs = size * np.exp(_log_runs(rng, len(years), 0.5, 0.6))
        columns = {"run": np.repeat(runs, len(weeks))}
        for name in rates:
            peak = 29.5 if name in settings.INRIVER else 27.5
            passing = runs[:, None] * _passage(weeks, peak + shift) * (weeks > peak - 4)
            gains = passing * yearly[name] * rng.gamma(8, 1 / 8, passing.shape)
            columns[name] = gains.cumsum(axis=1).ravel()
        table = pd.DataFrame(columns, keys)
        caught = (table["catch_106"] + table["catch_108"]).groupby("year").transform("max")
        tables[stock] = table.assign(inriver_run=table["run"] - caught)
    tables = {settings.TOTAL: sum(tables.values()), **tables}
    return pd.concat(tables, names=["stock"]).drop("rest").round(1).reset_index()


def worked_table() -> pd.DataFrame:
    """The table for worked examples: the real one if it is at hand, or else the simulated one."""
    return SOURCE.real_or_simulated(stock_table, simulated_stock_table)
