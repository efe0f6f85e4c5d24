"""How quickly the command line answers, and how its cost grows with ten times the rows."""

import subprocess
import sys
import tempfile
import time
import tracemalloc
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import salmoncast
from salmoncast._registry import REGISTRY
from salmoncast.io.datasets import DataUnavailable

MOST_GROWTH = 12  # "about ten times", with room for the noise of timing


def seconds(*arguments: str) -> float:
    """The best of three whole processes."""
    times = []
    for _ in range(3):
        start = time.perf_counter()
        subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
        times.append(time.perf_counter() - start)
    return min(times)


def simulated(method: str, rows: int) -> pd.DataFrame:
    """More years, or for `recruits` and `siblings` more stocks, with the last outcome blank."""
    rng, at = np.random.default_rng(0), np.arange(rows)

    def noise() -> np.ndarray:
        return rng.lognormal(0, 0.3, rows)

    if method == "counts":
        days = pd.to_datetime((1900 + at // 80).astype(str)) + pd.to_timedelta(160 + at % 80, "D")
        run = np.exp(-(((at % 80 - 40) / 12) ** 2) / 2) * noise()[at // 80]
        return pd.DataFrame({"date": days, "count": (900 * run * noise()).round()})[:-40]
    if method == "siblings":
        keys = {"stock": at // 120, "year": 1980 + at % 120 // 3, "age": 3 + at % 3}
        return pd.DataFrame({**keys, "returns": (9000 * noise()).round()})

    per_year = 10 if method in ("cwt", "run-size") else 1
    year, week = at % 40 if method == "recruits" else at // per_year, 25 + at % per_year
    size = noise() if method == "recruits" else noise()[year]
    outcome = np.where(year == year.max(), np.nan, size)
    weekly = {"year": 1000 + year, "week": week}
    columns = {
        "abundance": {"abundance": outcome, "preseason": size * noise(), "pts": size * noise()},
        "indicator": {"outcome": outcome, "indicator": size * noise()},
        "cwt": {**weekly, "survival": outcome / 20, "released": 50_000, "effort": noise()}
        | {"tags": (20 * size * noise()).round()},
        "run-size": {**weekly, "run": outcome, "catch": (week - 24) * size * noise()[year]},
        "recruits": {"stock": at // 40, "by": 1980 + year, "recruits": outcome, "spawners": noise()}
        | {"sst": noise()},
    }[method]
    return pd.DataFrame({"year": 1000 + year, **columns})


def cost(method: str, file: Path) -> np.ndarray:
    """Seconds and peak bytes of reading a file and forecasting from it."""
    times = []
    for _ in range(3):
        start = time.process_time()
        salmoncast.forecast(method, file)
        times.append(time.process_time() - start)
    tracemalloc.start()
    salmoncast.forecast(method, file)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return np.array([min(times), peak])


def main() -> int:
    """Print each figure beside its limit; 1 if one is passed."""
    warnings.simplefilter("ignore", salmoncast.SalmoncastWarning)
    floor = seconds("-c", "import pandas, scipy.special")
    helped = seconds("-m", "salmoncast", "--help")
    print(f"importing pandas and SciPy: {floor:.2f} s\n--help: {helped:.2f} s (limit 0.3)")
    met = [helped < 0.3]
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "table.csv")
        for method, entry in REGISTRY.items():
            try:
                table = salmoncast.load(method, entry.study_folder().STUDY.example())
            except DataUnavailable:
                table = salmoncast.load(method, simulated(method, 1720))
                print(f"{method}: no public data, so the table is simulated")
            table.to_csv(file, index=False)
            when = ["--year", str(table["year"].max() - 1)] if "year" in table else []
            taken = seconds("-m", "salmoncast", "forecast", method, str(file), *when)
            print(f"forecast {method}: {taken:.2f} s (limit 2), {taken / floor:.1f} x the imports")
            costs = []
            for rows in (800, 8000):
                simulated(method, rows).to_csv(file, index=False)
                costs.append(cost(method, file))
            slower, larger = costs[1] / costs[0]
            print(f"  10 x the simulated rows: {slower:.1f} x the time, {larger:.1f} x the memory")
            met += [taken < 2, slower < MOST_GROWTH, larger < MOST_GROWTH]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
