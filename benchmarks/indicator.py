"""`indicator` on the Southeast Alaska pink harvest, against the forecasts that were issued."""

import sys
import time

import numpy as np
import pandas as pd
from _series import ABSENT, SERIES

from salmoncast.core.forecast import to_frame
from salmoncast.core.replay import replay
from salmoncast.methods.indicator import METHOD

MOST_LOG_ERROR = 0.30
PAIR = ["CPUE", "ISTI20_JJ"]  # juvenile catch and temperature


def _scores(table: pd.DataFrame, years: pd.Index, model: str) -> tuple[float, str]:
    start = time.process_time()
    rows = to_frame(replay(METHOD, table, [model], years=years)).dropna(subset="point")
    seconds = (time.process_time() - start) / len(years)
    error = np.log(rows["median"] / rows["observed"]).abs().mean()
    held = rows["pit"].between(0.1, 0.9).sum()
    return error, f"{error:.3f}, 80% interval held {held} of {len(rows)}, {seconds:.3f} s each"


def main() -> int:
    """Print each log error one year ahead. Returns 1 if `recommended` is past its limit."""
    if not (SERIES / "benchmarks").is_dir():
        print(f"indicator: skipped, as {ABSENT}")
        return 0
    given = pd.read_csv(SERIES / "user-files" / "var2025_final.csv")
    given = given.rename(columns={"Year": "year", "SEAKCatch": "outcome"}).dropna(subset="outcome")
    issued = pd.read_csv(SERIES / "benchmarks" / "ages" / "southeast-pink.issued.csv")
    given["issued"] = given["year"].map(issued.set_index("year")["forecast"] / 1e6)
    years = pd.Index(given.dropna(subset="issued")["year"])
    every = [*PAIR, *(name for name in given if "SST" in name)]
    theirs = np.log(given["issued"] / given["outcome"]).abs().mean()
    print(f"Log error over {len(years)} years (limit: {MOST_LOG_ERROR:.2f} or less)")
    print(f"issued forecast: {theirs:.3f}; it had rougher data than this replay")
    cases = {
        "juvenile catch alone": PAIR[:1],
        "the agency's pair, chosen with hindsight": PAIR,
        f"all {len(every)} predictors, with no choice made": every,
        "the pair and the issued forecast": [*PAIR, "issued"],
    }
    missed = False
    for name, columns in cases.items():
        print(name)
        for model in ("recommended", "regression"):
            error, words = _scores(given[["year", "outcome", *columns]], years, model)
            print(f"  {model}: {words}")
            missed |= model == "recommended" and columns in (PAIR, every) and error > MOST_LOG_ERROR
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
