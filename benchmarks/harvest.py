"""Whether a stated risk is the risk that is run, on 25 real runs and three sets of returns by age.

Each stock is given two goals in turn: the lower quartile and the median of its own outcomes. The
realised risk is the share of missed goals among the forecasts that allowed a harvest.
"""

import sys
from collections.abc import Iterator
from itertools import product

import pandas as pd
from _series import ABSENT, SERIES
from _siblings_data import OPTIONS
from _siblings_data import table as returns_by_age

from salmoncast._pipeline.harvest import harvests_of
from salmoncast._pipeline.read import read
from salmoncast._pipeline.types import Request, Table
from salmoncast.core._harvest import HINDSIGHT
from salmoncast.core.forecast import Forecast
from salmoncast.core.replay import replay

RIVERS = SERIES / "benchmarks" / "rivers"
RISKS, GOALS = (0.1, 0.2, 0.3), (0.25, 0.5)
FIRST_YEARS = {"bristol": 2000, "fraser": 2009, "columbia": 2005}
MOST_POINTS = 5


def replayed(table: Table, first: int, dates: list[str] | None = None) -> list[Forecast]:
    """The forecasts of `recommended` that can be judged."""
    years = table.rows.loc[table.rows["year"] >= first, "year"]
    forecasts = replay(
        table.method, table.rows, ["recommended"], years=years, dates=dates, options=table.options
    )
    return [f for f in forecasts if f.distribution and pd.notna(f.observed)]


def under_the_rule(table: Table, forecasts: list[Forecast], outcome: str) -> Iterator[list[float]]:
    """The risk, and then the fields of `HINDSIGHT`, for one stock's forecasts."""
    rows = (
        table.rows[table.rows["stock"] == forecasts[0].stock]
        if "stock" in table.rows
        else table.rows
    )
    outcomes = rows.groupby("year")[table.method.outcome].first()
    for risk, level in product(RISKS, GOALS):
        request = Request(threshold=outcomes.quantile(level), risk=risk, outcome=outcome)
        for f, harvest in zip(forecasts, harvests_of(table, request, forecasts), strict=True):
            assert harvest
            yield [risk, *harvest.rule.in_hindsight(harvest.fish, f.observed)]


def trials() -> Iterator[tuple[object, ...]]:
    """Every forecast under every risk and goal, with the name of its set in front."""
    for entry in pd.read_csv(RIVERS / "index.csv").to_dict("records"):
        table = read("counts", RIVERS / f"{entry['name']}.csv")
        dates = list(dict.fromkeys(entry[f"through_{share}"] for share in (10, 25, 50, 75, 90)))
        forecasts = replayed(table, entry["first_scored_year"], dates)
        for outcome in ("escapement", "run"):
            for row in under_the_rule(table, forecasts, outcome):
                yield f"counts, as the {outcome}", "", *row
    for name, first in FIRST_YEARS.items():
        ages = OPTIONS[name].ages if name in OPTIONS else ()
        table = read("siblings", returns_by_age(name), ages=ages)
        forecasts = replayed(table, first)
        for stock in {f.stock for f in forecasts}:
            for row in under_the_rule(table, [f for f in forecasts if f.stock == stock], "run"):
                yield "siblings", name, *row


def realised(rows: pd.DataFrame, by: str) -> pd.DataFrame:
    """The percent of goals missed, and the number of forecasts, at each stated risk."""
    missed = (100.0 * rows["goal_missed"]).groupby([rows[by], rows["risk"]])
    return missed.agg(["mean", "size"]).unstack()


def main() -> int:
    """Print the realised risks; 1 if one is too far from the stated risk."""
    if not RIVERS.exists():
        print(f"skipped: {ABSENT}")
        return 0
    rows = pd.DataFrame(trials(), columns=["method", "set", "risk", *HINDSIGHT])
    at_risk = rows[rows["at_risk"]]
    by_method = realised(at_risk, "method")
    print(f"Where the goal could still be missed:\n{by_method.round(1)}\n")
    print(f"siblings, by set:\n{realised(at_risk[at_risk['set'] != ''], 'set').round(1)}\n")
    allowed = rows[rows["harvest"] > 0]
    print(f"With those whose goal was already met:\n{realised(allowed, 'method').round(1)}")
    gaps = by_method["mean"] - [100 * risk for risk in RISKS]
    return 0 if (gaps.abs() <= MOST_POINTS).all(axis=None) else 1


if __name__ == "__main__":
    sys.exit(main())
