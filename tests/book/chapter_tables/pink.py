"""Simulated tables for the pink salmon chapter."""

import numpy as np
from chapter_runs import Case

from salmoncast.studies.pink.simulation import simulated_stocks

COUNTS = ["recruits", "spawners"]


def stocks(count, years, seed, unit=1.0, gaps=0.0):
    """Broods from 2001 on. The last of them has yet to return."""
    table = simulated_stocks(count, years, seed, gaps=gaps)
    table["brood_year"] += 40
    table[COUNTS] *= unit
    table.loc[table["brood_year"] == table["brood_year"].max(), "recruits"] = np.nan
    return table


def unlike():
    table = stocks(6, 23, seed=5, unit=1e-3)
    names = table["stock"].str.replace("Simulated", "Simulated creek")
    return table.assign(stock=names, sst=table["sst"] + 11)


def one_line():
    """One stock in tiny units, with only the three required columns and a missing brood."""
    table = stocks(1, 41, seed=2, unit=1e-9)
    kept = (table["brood_year"] % 2 == 1) & (table["brood_year"] != 2039)
    return table.loc[kept, ["brood_year", *COUNTS]]


def untidy():
    """Huge units, gaps, zeros, blanks, odd names, no region and a finished last year."""
    table = stocks(4, 24, seed=3, unit=1e6, gaps=0.1).drop(columns="region")
    table = table[table["brood_year"] < table["brood_year"].max()]
    table["stock"] = "_$\\x$ <b>鮭 " + table["stock"]
    table.loc[table.index[[3, 14]], "recruits"] = 0
    table.loc[table.index[[5, 8]], "spawners"] = [0, np.nan]
    table.loc[table.index[[6, 30]], "sst"] = np.nan
    return table


CASES = {
    "unlike": Case(unlike()),
    "one line": Case(one_line(), {"threshold": 0.001}, left_out="needs sea temperatures"),
    "untidy": Case(untidy(), {"leave_out": ["two-cycle-mean"]}),
    "short": Case(stocks(2, 3, seed=4).assign(sst=np.nan), left_out="after a stock's first ten"),
    "returns alone": Case(
        stocks(1, 16, seed=6).assign(spawners=np.nan), left_out="no spawner count"
    ),
}
