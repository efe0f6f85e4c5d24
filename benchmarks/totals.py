"""The total over stocks in Bristol Bay and the Fraser, against the two wrong ways to add them.

Every year after a set's first fifteen is forecast by `recommended` from the years before it.
"""

import sys
from collections.abc import Iterator

import numpy as np
import pandas as pd
from _series import ABSENT
from _siblings_data import AGES
from _siblings_data import table as returns_by_age

from salmoncast._pipeline.read import read
from salmoncast._pipeline.record import retrospective
from salmoncast._pipeline.types import Request
from salmoncast.core._total import TOTAL, total_of
from salmoncast.core.forecast import Forecast, to_frame
from salmoncast.core.replay import replay
from salmoncast.core.scores import score

SETS = ("bristol", "fraser")
SCORES = ["n", "coverage_50", "coverage_80", "coverage_95", "crps_log"]
FIRST_YEARS = 15
HELD = (72, 88)


def totals(name: str) -> Iterator[pd.DataFrame]:
    """The rows of our total, and then those of the same forecasts added in the other ways."""
    table = read("siblings", returns_by_age(name))
    first = table.rows.dropna(subset="returns")["year"].min() + FIRST_YEARS
    rows = retrospective(table, Request("recommended", total=True), first, False, iter).rows
    ours = rows[rows["stock"] == TOTAL].dropna(subset="point")
    yield ours.assign(model="--total")
    stocks = replay(table.method, table.rows, ["recommended"], years=ours["year"])
    for year, observed in ours[["year", "observed"]].itertuples(index=False):
        known = (f for f in stocks if f.year == year and pd.notna(f.observed))
        n = len(parts := [f.distribution for f in known if f.distribution])
        ways = {"independent": np.eye(n), "quantiles added": np.ones((n, n))}
        sums = {way: total_of(parts, correlation) for way, correlation in ways.items()}
        added = (
            Forecast(way, d, d.median(), year=year, observed=observed) for way, d in sums.items()
        )
        yield to_frame(added)


def main() -> int:
    """Print the coverage; 1 if that of the two sets together is out of bounds."""
    if not AGES.exists():
        print(f"skipped: {ABSENT}")
        return 0
    rows = pd.concat(part.assign(set=name) for name in SETS for part in totals(name))
    rows = rows.reset_index(drop=True)
    print(rows.groupby("set")["year"].agg(["min", "max"]), end="\n\n")
    print(score(rows, ["set", "model"]).set_index(["set", "model"])[SCORES].round(3), end="\n\n")
    recent = rows[rows["year"] >= rows["set"].map({"bristol": 2000, "fraser": 2009})]
    print(f"From 2000 and 2009:\n{score(recent).set_index('model')[SCORES].round(3)}\n")
    together = score(rows).set_index("model")[SCORES]
    print(f"Together:\n{together.round(3)}")
    return 0 if HELD[0] <= together.loc["--total", "coverage_80"] <= HELD[1] else 1


if __name__ == "__main__":
    sys.exit(main())
