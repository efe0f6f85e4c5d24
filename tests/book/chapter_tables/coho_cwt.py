"""Simulated tables for the chapter."""

import numpy as np
import pandas as pd
from chapter_runs import Case


def stock(years, seed=0):
    """Weeks 35 to 39 from 2010 on, with effort in hours. The last season has reached week 37."""
    random = np.random.default_rng(seed)
    rows = []
    for year in range(2010, 2010 + years):
        survival, released = random.lognormal(np.log(0.12), 0.4), random.integers(4000, 9000)
        effort = random.uniform(2e4, 6e4, 5).round()
        left = np.exp(-np.cumsum(np.array([0.5, 1, 2, 1.5, 0.5]) * 1e-6 * effort))
        columns = {
            "year": year,
            "week": range(35, 40),
            "survival": survival,
            "released": released,
            "tags": random.poisson(survival * released * -np.diff(left, prepend=1)) * 1.0,
            "effort": effort,
            "seine": 900 * survival * random.lognormal(0, 0.3, 5),
            "jacks": 5e4 * survival * random.lognormal(0, 0.4),
        }
        rows.append(pd.DataFrame(columns))
    rows[-1] = rows[-1].head(3).assign(survival=np.nan)
    return pd.concat(rows, ignore_index=True)


def gappy():
    """Blanks, zeros, a lost year, a week with no tags, odd names, and a finished last year."""
    rows = stock(11, seed=1).query("year not in (2013, 2020)").reset_index(drop=True)
    rows.loc[rows["week"] == 35, "tags"] = 0
    rows.loc[rows["year"] == 2011, ["survival", "tags"]] = 0
    rows.loc[rows["year"] == 2012, "released"] = np.nan
    rows.loc[rows["year"] == 2015, "survival"] = np.nan
    rows.loc[[17, 42], "tags"] = np.nan
    rows.loc[[18, 28], "effort"] = [0, np.nan]
    rows.loc[31, "seine"] = 0
    rows = rows.assign(effort=rows["effort"] * 1e6, seine=rows["seine"] / 1e6, jacks=np.nan)
    return rows.rename(columns={"seine": "$ per <b>set</b> $^"})


def before_the_season():
    rows = stock(5, seed=2).drop(columns=["seine", "jacks"])
    rows.loc[rows["survival"].isna(), ["tags", "effort"]] = np.nan
    return rows


CASES = {
    "unlike": Case(stock(12)),
    "short": Case(stock(3), left_out="three past years"),
    "gappy": Case(gappy(), {"threshold": 0.1, "type_2_cost": 5}),
    "before-the-season": Case(before_the_season(), left_out="a catch index column"),
    "no-effort": Case(stock(8).assign(effort=np.nan), left_out="tags, effort and releases"),
}
