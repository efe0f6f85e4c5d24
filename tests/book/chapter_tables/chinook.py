"""Simulated tables for the chapter."""

import numpy as np
import pandas as pd
from chapter_runs import Case


def stock(years, size=400_000.0, rate=0.03, trend=-0.02, seed=0):
    """A stock with an unbiased forecast. The last year is the season, with its abundance blank."""
    rng, years = np.random.default_rng(seed), np.array(years)
    relative, forecast_error, catch_error = rng.lognormal(0, [0.5, 0.25, 0.15], (len(years), 3)).T
    efficiency = np.exp(trend * (years - years[0]))
    table = pd.DataFrame(
        {
            "year": years,
            "abundance": size * relative,
            "preseason": size * relative * forecast_error,
            "catch_rate": rate * efficiency * relative**0.8 * catch_error,
        }
    )
    return changed(table, years[-1], "abundance")


def changed(table, years, column, value=np.nan):
    return table.assign(**{column: table[column].mask(np.isin(table["year"], years), value)})


def ragged():
    """Tiny units, missing years, blanks, a zero, a finished last year, and rows out of order."""
    table = stock([*range(1950, 1960), *range(1963, 1976)], size=2e-6, rate=5e7, seed=1).iloc[:-1]
    table = changed(changed(table, [1950, 1966], "catch_rate"), [1951, 1957], "preseason")
    return changed(changed(table, 1955, "abundance", 0), 1968, "abundance").iloc[::-1]


_HEADINGS = {"year": "Season", "abundance": "Run $ (fish)", "catch_rate": "Catch <per> $et"}

CASES = {
    "unlike": Case(
        stock(range(2003, 2026))
        .round({"abundance": 0, "preseason": 0})
        .rename(columns={"year": "Year", "preseason": "Preseason", "catch_rate": "CPUE"})
    ),
    "ragged": Case(
        ragged().rename(columns=_HEADINGS), {"reading": {"columns": _HEADINGS}, "confirm": 1955}
    ),
    "two-years": Case(stock(range(2020, 2023), size=3e9), left_out="too few years"),
    "four-years-and-no-catch-yet": Case(
        changed(stock(range(2020, 2025), seed=2), 2024, "catch_rate"), left_out="catch rate"
    ),
    "no-forecasts": Case(
        stock(range(1990, 2002), seed=3).assign(preseason=np.nan),
        {"year": 1999, "threshold": 300_000},
        left_out="no preseason forecast",
    ),
    "useless-catch-rate": Case(
        stock(range(2010, 2022), seed=4).eval("catch_rate = 1 / catch_rate"),
        left_out="not clearly risen",
    ),
}
