"""Simulated tables for the chapter."""

import numpy as np
import pandas as pd
from chapter_runs import Case
from scipy import stats


def river(years, through=6):
    """Weeks 1-12 of two indices, from 2041 on. The last year stops at week `through`."""
    rng, weeks = np.random.default_rng(4), np.arange(1, 13)
    runs = 50_000 * rng.lognormal(0, 0.6, (years, 1))
    passing = runs * stats.norm.pdf(weeks, rng.normal(6, 0.7, (years, 1)), 2)
    keys = pd.MultiIndex.from_product([range(2041, 2041 + years), weeks], names=["year", "week"])
    table = pd.DataFrame({"run": runs.repeat(len(weeks))}, keys).reset_index()
    for name, rate in {"Test net": 0.01, "$ troll_$ (x)": 0.2}.items():
        caught = rng.poisson(passing * rate * rng.lognormal(0, 0.25, (years, 1)))
        table[name] = caught.cumsum(axis=1).ravel().astype(float)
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


def weir():
    """A large count that equals the run in its last week, so that a line fits exactly."""
    table = river(14, through=12)[["year", "week", "run", "Test net"]]
    count = table.pop("Test net") * 1000
    final = count.groupby(table["year"]).transform("max")
    return table.assign(run=final.where(table["run"].notna()), weir=count)


CASES = {
    "unlike": Case(unlike()),
    "short": Case(river(3), left_out="five past years"),
    "gappy": Case(gappy(), {"spawners": 9000, "risk": 0.25}),
    "finished": Case(finished(), {"week": 7, "index": "no such"}, "more than ten past years"),
    "weir": Case(weir(), left_out="past years fit exactly"),
    "not begun": Case(not_begun(), left_out="is blank in week 1"),
}
