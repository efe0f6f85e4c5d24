"""The speed, memory and skill of the `recruits` method. Exits 1 if a figure is past its limit.

Speed uses the public series if they are at hand, and otherwise as many simulated stock-years.
Skill is the geometric mean over stocks of MAE over last-cycle's, one year ahead. A ratio of 1 or
more fails. The other species and the harvest chose no constant, but were consulted three times.
"""

import resource
import sys
import time
import warnings
from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd
import statsmodels.api as sm
from _series import ABSENT, SERIES

from salmoncast.core.forecast import to_frame
from salmoncast.core.replay import replay
from salmoncast.core.scores import score, shared_cases
from salmoncast.io._yearly.table import load_table
from salmoncast.io.datasets import PINK_RECRUITS, locate
from salmoncast.methods.recruits import METHOD, PAPER_MODELS
from salmoncast.studies.pink.data import _LAST_DESIGN_YEAR, SOURCE, example
from salmoncast.studies.pink.rankings import geometric_mean, relative
from salmoncast.studies.pink.simulation import simulated_stocks

EIGHT = list(PAPER_MODELS)
SINGLE_STOCK = [name for name in EIGHT if name != "mixed-effects"]
SAMPLED = 100
HARVEST = SERIES / "user-files" / "var2025_final.csv"


def seconds(work: Callable[[], object]) -> float:
    """The CPU time that `work` takes."""
    start = time.process_time()
    work()
    return time.process_time() - start


def replay_seconds(table: pd.DataFrame, models: Sequence[str]) -> float:
    """The best of two runs."""
    return min(seconds(lambda: replay(METHOD, table, models)) for _ in range(2))


def with_statsmodels(table: pd.DataFrame, stock: str, brood_year: int) -> list[float]:
    """The four fitted single-stock models' predictions of ln(R/S) for one brood."""
    broods = table[table["stock"] == stock].set_index("brood_year")
    rows = broods.reindex(range(broods.index[0], brood_year + 1))
    y = np.log(rows["recruits"] / rows["spawners"]).to_numpy()[:-1]
    inputs = rows[["spawners", "sst"]].fillna(0) / [broods["spawners"].mean(), 1]
    design = sm.add_constant(inputs.to_numpy())
    past, now = design[:-1], design[-1:]
    regressions = [sm.OLS(y, past[:, :k], missing="drop").fit().predict(now[:, :k]) for k in (2, 3)]
    ar1 = sm.tsa.SARIMAX(y, past[:, :2], order=(1, 0, 0)).fit(disp=False)
    kalman = sm.tsa.UnobservedComponents(y, "llevel", exog=past[:, 1]).fit(disp=False)
    series = [ar1.forecast(exog=now[:, :2]), kalman.forecast(exog=now[:, 1:2])]
    return [prediction[0] for prediction in (*regressions, *series)]


def loop_seconds(table: pd.DataFrame) -> float:
    """A plain statsmodels loop over all stock-years, scaled up from a sample of them."""
    cases = table[table.groupby("stock").cumcount() >= METHOD.initial_years]
    sample = cases.sample(SAMPLED, random_state=0)[["stock", "brood_year"]].to_numpy()
    with warnings.catch_warnings(record=True):
        with_statsmodels(table, *sample[0])
        sampled = seconds(lambda: [with_statsmodels(table, *case) for case in sample])
    return sampled * len(cases) / SAMPLED


def peak_megabytes() -> float:
    """The most memory that this process has held. Linux counts it in kilobytes."""
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (1e6 if sys.platform == "darwin" else 1e3)


def replayed(rows: pd.DataFrame, alone: bool = False) -> pd.DataFrame:
    """Forecast rows of `recommended` and last-cycle, with the stocks together or each alone."""
    table = load_table("recruits", rows)
    parts = [part for _, part in table.groupby("stock")] if alone else [table]
    made = [f for part in parts for f in replay(METHOD, part, ["recommended", "last-cycle"])]
    return shared_cases(to_frame(made))


def skill_cases() -> dict[str, pd.DataFrame]:
    """Forecast rows by what they are evidence of."""
    pinks, cut = example(), _LAST_DESIGN_YEAR
    together, after = replayed(pinks), f"year > {cut}"
    cases = {
        f"pinks to {cut} (constants chosen here)": together.query(f"year <= {cut}"),
        f"pinks after {cut} (consulted five times)": together.query(after),
        "  the same, without SST": replayed(pinks.drop(columns="sst")).query(after),
        "  the same, each stock alone": replayed(pinks, alone=True).query(after),
    }
    for region, rows in pinks.groupby("region"):
        cases[f"  the same, {region} alone"] = replayed(rows).query(after)
    # These return at several ages, so this tests the statistics and is no forecast of them.
    series = pd.read_csv(locate(PINK_RECRUITS), na_values=[-1])
    columns = {"ID": "stock", "BY": "brood_year", "Recruits": "recruits", "Spawners": "spawners"}
    for species in ("Chum", "Sockeye"):
        rows = series[series["Species"] == species][list(columns)].rename(columns=columns)
        cases[f"{species.lower()} broods, treated as if pinks"] = replayed(rows)
    if HARVEST.exists():
        catch = pd.read_csv(HARVEST).dropna(subset="SEAKCatch")
        rows = pd.DataFrame({"brood_year": catch["Year"] - 2, "recruits": catch["SEAKCatch"]})
        cases["Southeast Alaska pink harvest, 2008-2024"] = replayed(rows.assign(spawners=np.nan))
    else:
        print(f"Southeast Alaska harvest: skipped, as {ABSENT}")
    return cases


def skill() -> dict[str, bool]:
    """A line for each case, and whether `recommended` beats last-cycle there."""
    if not SOURCE.available:
        print("skipped: skill needs the public data")
        return {}
    results = {}
    for name, rows in skill_cases().items():
        ratio = geometric_mean(relative(score(rows, ["stock", "model"])))["recommended"]
        own = score(rows).set_index("model").loc["recommended"]
        line = f"{name}: {ratio:.3f} of last-cycle's MAE in {own['n']:.0f} forecasts, "
        line += f"CRPS {own['crps_log']:.3f}, 80% intervals hold {own['coverage_80']:.0f}%"
        results[line] = ratio < 1
    return results


def main() -> int:
    """Print each figure beside its limit."""
    rows = SOURCE.real_or_simulated(example, lambda: simulated_stocks(stocks=43, years=34))
    table = load_table("recruits", rows)
    copies = [rows.assign(stock=rows["stock"] + f" {copy}") for copy in range(10)]
    tenfold = load_table("recruits", pd.concat(copies, ignore_index=True))
    print(f"{SOURCE.data_mark or 'Public data'}: {len(table):,} rows")

    eight, single = replay_seconds(table, EIGHT), replay_seconds(table, SINGLE_STOCK)
    loop, growth = loop_seconds(table), seconds(lambda: replay(METHOD, tenfold, EIGHT)) / eight
    memory = peak_megabytes()
    results = {
        f"all eight models: {eight:.1f} s (limit: under 30)": eight < 30,
        f"single-stock models: {single:.2f} s against {loop:.0f} s with statsmodels, "
        f"{loop / single:.0f} times faster (limit: 20)": loop / single >= 20,
        f"ten times the stocks: {growth:.1f} times as long (limit: about 10)": growth <= 11,
        f"ten times the stocks: {memory:.0f} MB at peak (limit: under 1,000)": memory < 1000,
    } | skill()
    for line, met in results.items():
        print("ok  " if met else "MISS", line)
    return 0 if all(results.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
