"""The skill, speed and memory of `siblings`. Exits 1 if a figure is past its limit.

Skill is log error one year ahead, on the stock-years that have an issued forecast. `--all` adds
`arima` and `ets` to the rivals, which takes several minutes. _siblings_constants.py gives the
errors on sets that had no say in the constants.
"""

import resource
import sys
import time

import numpy as np
import pandas as pd
from _series import ABSENT, SERIES
from _siblings_data import AGES, OPTIONS, table

from salmoncast.core.forecast import to_frame
from salmoncast.core.method import Options
from salmoncast.core.replay import replay
from salmoncast.core.scores import score
from salmoncast.methods.siblings import METHOD
from salmoncast.studies._ages.simulation import simulated_stocks

MOST_LOG_ERROR = {"bristol": 0.32, "fraser": 0.88, "columbia": 0.27}
OURS, BOTH = "recommended", "recommended, with the issued forecast"


def replayed(name: str, rows: pd.DataFrame, models: list[str]) -> pd.DataFrame:
    issued = table(name).dropna(subset="preseason")[["stock", "year"]].drop_duplicates()
    results = replay(
        METHOD, rows, models, years=issued["year"], options=OPTIONS.get(name, Options())
    )
    return to_frame(results).merge(issued)


def forecasts(name: str) -> pd.DataFrame:
    given = table(name)
    blind = given.drop(columns="preseason")
    rivals = METHOD.all_models(METHOD.prepare(given, Options()).columns)[1:]
    rivals = [m for m in rivals if "--all" in sys.argv or m not in METHOD.slow_models]
    alone = [replayed(name, own, [OURS]) for _, own in blind.groupby("stock")]
    frames = [
        replayed(name, blind, [OURS]),
        replayed(name, given, [OURS]).assign(model=BOTH),
        pd.concat(alone).assign(model="recommended, each stock alone"),
        replayed(name, given, rivals),
    ]
    if "spawners" in blind:
        bare = replayed(name, blind.drop(columns="spawners"), [OURS])
        frames.insert(3, bare.assign(model="recommended, without spawners"))
    return pd.concat(frames)


def skill() -> dict[str, bool]:
    met, coverages = {}, []
    for name, most in MOST_LOG_ERROR.items():
        scores = score(forecasts(name)).set_index("model")
        print(f"\n{name}\n{scores[['n', 'log_error', 'crps_log', 'coverage_80']].round(3)}")
        error, (n, coverage) = scores["log_error"], scores.loc[OURS, ["n", "coverage_80"]]
        met[f"{name}: log error {error[OURS]:.3f}, at most {most}"] = error[OURS] <= most
        met[f"{name}: with the issued forecast {error[BOTH]:.3f}, below either alone"] = error[
            BOTH
        ] < min(error[OURS], error["preseason"])
        if name != "columbia":
            met[f"{name}: 80% intervals hold {coverage:.0f}%"] = 75 <= coverage <= 85
        coverages.append((coverage, n))
    coverages.append(pink_coverage())
    coverage = np.average([c for c, _ in coverages], weights=[n for _, n in coverages])
    return met | {f"all four sets: 80% intervals hold {coverage:.0f}%": 75 <= coverage <= 85}


def by_age() -> dict[str, bool]:
    """An interval that starts at zero has no lower tail, so it should hold 90% or more."""
    met = {}
    for name in MOST_LOG_ERROR:
        given = table(name)
        fish = given.groupby(["stock", "age"])["returns"].sum()
        is_main = (fish >= 0.02 * fish.groupby("stock").transform("sum")).rename("main")
        rows = to_frame(replay(METHOD, given, [OURS], options=Options(by_age=True)))
        rows = rows.dropna(subset=["age", "observed"]).join(is_main, on=["stock", "age"])
        inside = rows["observed"].between(rows["q10"], rows["q90"])
        rare, main = 100 * inside.groupby(rows["main"]).mean()
        line = f"{name}: 80% intervals hold {main:.0f}% of main ages and {rare:.0f}% of rare ones"
        met[line] = 75 <= main <= 85 and rare >= 90
    return met


def pink_coverage() -> tuple[float, int]:
    """The fourth set is forecast by `indicator`, whose own benchmark scores its skill."""
    import salmoncast

    rows = salmoncast.backtest(
        "indicator",
        SERIES / "user-files" / "var2025_final.csv",
        columns={"outcome": "SEAKCatch"},
        indices=["CPUE", "ISTI20_JJ"],
        models=OURS,
        start=2007,
        forecasts=True,
    ).merge(pd.read_csv(AGES / "southeast-pink.issued.csv")[["year"]])
    return 100 * rows["observed"].between(rows["q10"], rows["q90"]).mean(), len(rows)


def seconds(stocks: int, model: str = OURS, years: int = 20) -> float:
    """The CPU time to replay the last years of simulated stocks that have 50."""
    rows = simulated_stocks(stocks, years=50, gaps=0.02)
    start = time.process_time()
    replay(METHOD, rows, [model], years=rows["year"].max() - np.arange(years))
    return time.process_time() - start


def speed() -> dict[str, bool]:
    few, many = seconds(25), seconds(100)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    seconds(1, "arima", 1)  # pays for the import
    faster = (seconds(3, "arima", 4) / 12) / (many / 2000)
    return {
        f"100 stocks over 20 years: {many:.1f} s, under 20": many < 20,
        f"100 stocks over 20 years: {megabytes:.0f} MB, under 1,000": megabytes < 1000,
        f"four times the stocks: {many / few:.1f} times the time, under 5": many < 5 * few,
        f"per forecast: {faster:.0f} times faster than arima, at least 20": faster >= 20,
    }


if __name__ == "__main__":
    results = speed()
    if AGES.is_dir():
        results |= skill() | by_age()
    else:
        print(f"Skill is skipped: {ABSENT}")
    print()
    for line, is_met in results.items():
        print("met   " if is_met else "MISSED", line)
    sys.exit(not all(results.values()))
