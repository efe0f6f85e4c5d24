"""Simulated tables for the chapter."""

import numpy as np
from chapter_runs import Case

from salmoncast.studies.stikine.simulation import simulated_stock


def river(years, through=6, seed=11):
    """Weeks 1-12 of two indices, from 2041 on. The last year stops at week `through`."""
    first, second = (simulated_stock(each, years) for each in (seed, seed + 1))
    table = first[["year", "week", "run"]].assign(year=first["year"] + 40)
    table["Test net"] = first["index_1"]
    table["$ troll_$ (x)"] = second["index_1"] * 0.05 + first["index_1"] * 0.01
    last = table["year"] == table["year"].max()
    table["run"] = table["run"].mask(last).round()
    return table[~last | (table["week"] <= through)]


def unlike():
    table = river(22)
    return table.assign(run=table["run"] / 1000)


def gappy():
    """Huge units, a run of zero, missing years and weeks, a blank column, and awkward names."""
    table = river(19).rename(columns={"Test net": "x", "$ troll_$ (x)": "x-aicc"})
    table.loc[table["year"] == 2046, ["run", "x", "x-aicc"]] = 0
    table[["run", "x"]] *= 1e6
    table.loc[(table["year"] == 2050) & (table["week"] > 4), "x"] = np.nan
    return table[(table["year"] != 2044) & (table["week"] != 5)].assign(preseason=np.nan)


def finished():
    """Tiny units, seven past years, and no season to forecast."""
    table = river(9).dropna(subset="run")
    return table.assign(**{name: table[name] / 1e6 for name in table.columns[2:]})


def not_begun():
    """This season has a preseason forecast, and no catch yet."""
    table = river(16, through=1)
    table.loc[table["run"].isna(), table.columns[3:]] = np.nan
    return table.assign(preseason=table["run"].fillna(40_000) * (1 + table["year"] % 3 / 5))


CASES = {
    "unlike": Case(unlike()),
    "short": Case(river(3), left_out="five past years"),
    "gappy": Case(gappy()),
    "finished": Case(finished(), {"week": 7, "index": "no such"}, "more than ten past years"),
    "not begun": Case(not_begun(), left_out="is blank in week 1"),
}
