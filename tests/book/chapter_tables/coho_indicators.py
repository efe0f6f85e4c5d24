"""Simulated tables for the chapter."""

import numpy as np
import pandas as pd
from chapter_runs import Case


def stock(years, size, columns, seed=1):
    """Outcomes near `size`, indicators that track them, and a last season still to forecast."""
    rng = np.random.default_rng(seed)
    strength = rng.normal(0, 0.6, len(years))
    table = pd.DataFrame({"year": years, "outcome": size * np.exp(strength)})
    for name, level in columns.items():
        table[name] = level * np.exp(strength + rng.normal(0, 0.3, len(years)))
    table.loc[table.index[-1], "outcome"] = np.nan
    return table


def unlike():
    weeks = {f"indicator week {week}": 40 * (week - 17) for week in range(18, 22)}
    table = stock(range(2004, 2026), 3e6, weeks).round()
    table.loc[table.index[-1], "indicator week 21"] = np.nan
    return table


def ragged():
    """Gaps, zeros, odd headings, an empty and a constant column, and rows in reverse."""
    years = [*range(1950, 1958), *range(1961, 1970)]
    table = stock(years, 0.04, {"indicator $a^$ <b>": 0.002, "indicator (sea) 2": 0.01})
    table.loc[2, "outcome"] = 0
    table.loc[[4, 9], "indicator $a^$ <b>"] = np.nan
    return table.assign(indicator3=np.nan, indicator4=0.5).iloc[::-1]


def no_evidence():
    """This season has one indicator blank, and the other in the wrong units."""
    table = stock(range(2010, 2024), 2e-5, {"indicator": 7e8, "indicator2": 3})
    table.loc[table.index[-1], ["indicator", "indicator2"]] = [np.nan, 3e6]
    return table


ONE = {"indicator": 12}
LOGITS = {"reading": {"scale": "logit", "indicator_scale": "logit"}, "threshold": 0.03}
CASES = {
    "unlike": Case(unlike()),
    "ragged": Case(ragged(), LOGITS),
    "finished": Case(stock(range(2015, 2021), 900, ONE).iloc[:-1], {"threshold": 700}),
    "short": Case(stock(range(2022, 2025), 900, ONE), left_out="four years"),
    "no evidence": Case(no_evidence(), left_out="this season's indicator"),
}
