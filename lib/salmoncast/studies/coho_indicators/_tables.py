"""The report's tables, laid out for the chapter."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from scipy import special

from salmoncast.methods.indicator import fill_two_way, forecast_table
from salmoncast.studies.coho_indicators import data, fits, triggers
from salmoncast.studies.coho_indicators.data import Pair
from salmoncast.studies.coho_indicators.printed import TABLES, published

LAST_EARLY_WEEK = 31  # the report uses nothing later for a warning
_OUTCOMES = {
    "Lachmach": "Lachmach survival",
    "Toboggan": "Toboggan survival",
    "Babine": "Babine survival",
    "Area 3": "Area 3 stock size",
    "Area 4L": "Area 4L stock size",
    "Area 4U": "Area 4U stock size",
    "Area 6": "Area 6 stock size",
    "Babine stock": "Babine stock size",
}


def toboggan() -> pd.DataFrame:
    """Toboggan's survival and every indicator. A table has one scale, so each is transformed."""
    pairs = {
        "troll CPUE": data.EXAMPLE,
        "ln test fishery": Pair("Toboggan", "test fishery"),
        "Tree Point CPUE": Pair("Toboggan", "Tree Point", data.EARLY_WEEK),
    }
    for week in range(data.TAG_WEEKS[0], LAST_EARLY_WEEK + 1):
        pairs[f"logit tags week {week}"] = Pair("Toboggan", "tags", week)
    columns = {name: pair.points()["indicator"] for name, pair in pairs.items()}
    return data.EXAMPLE.table().drop(columns="indicator").join(pd.DataFrame(columns), on="year")


def _by_week(rows: pd.DataFrame, name: str) -> pd.DataFrame:
    return rows.pivot(index="year", columns="week", values=name)


def troll() -> dict[str, pd.DataFrame]:
    """Table 3, with a star on each CPUE that we estimate."""
    rows = data._input("troll-cpue")
    filled = pd.concat(map(fill_two_way, data._troll_blocks()), axis="columns")
    stars = np.where(_by_week(rows, "cpue").isna(), "*", "")
    cpue = filled.map("{:.1f}".format) + stars
    cpue["mean of 27 to 29"] = data.EXAMPLE.indicator_values().map("{:.1f}".format)
    catch = _by_week(rows, "catch").astype("Int64")
    return {"CPUE (coho per boat-day)": cpue.reset_index(), "Catch (coho)": catch.reset_index()}


def tree_point() -> dict[str, pd.DataFrame]:
    """Table 8."""
    rows = data._input("tree-point")
    cpue = _by_week(rows, "cumulative_cpue").map("{:.2f}".format, na_action="ignore")
    return {
        "CPUE (coho per boat-day)": cpue.reset_index(),
        "Catch (coho)": _by_week(rows, "cumulative_catch").reset_index(),
    }


def tags(stock: str) -> pd.DataFrame:
    """Tables 10 to 12."""
    rows = data._input("tags")
    weeks = _by_week(rows[rows["stock"] == stock], "cumulative_tags")
    yearly = data._input("survival").set_index(["stock", "year"]).loc[stock]
    return yearly.join(weeks).reset_index()


def tag_logits(stock: str) -> pd.DataFrame:
    """The tag indicator, with a row for each week and a column for each year."""
    weeks = {week: Pair(stock, "tags", week).points()["indicator"] for week in data.TAG_WEEKS}
    return pd.DataFrame(weeks).T


def forecasts(number: int) -> pd.DataFrame | dict[str, pd.DataFrame]:
    """A forecast table with its warnings, or one for each week that it covers."""
    parts = {}
    for pair in (table.pair for table in TABLES if table.number == number):
        rows = forecast_table(pair.table(), pair.threshold, pair.options)
        if pair.outcome in data.SURVIVALS:
            places = rows.columns[rows.columns.str.endswith("%")].insert(0, "observed")
            rows[places] = rows[places].map("{:.3f}".format)
        parts[f"Week {pair.week}"] = rows
    return parts if len(parts) > 1 else rows


def scorecard() -> dict[str, pd.DataFrame]:
    """The closing table, as we count it and as the report prints it."""
    ours, printed = triggers.scorecard(), published("scorecard")
    return {
        "Recomputed: poor years caught; false alarms": _grid(ours, _counted),
        "As printed: poor years caught; false alarms": _grid(printed, _printed),
    }


def _grid(entries: pd.DataFrame, words: Callable[[pd.Series], str]) -> pd.DataFrame:
    entries["words"] = entries.apply(words, axis="columns").where(entries["predictive"] == 1, "–")
    grid = entries.pivot(index="outcome", columns="indicator", values="words")
    grid = grid.loc[[name for name in _OUTCOMES if name in grid.index], list(data.INDICATOR_SCALES)]
    return grid.rename(index=_OUTCOMES).reset_index()


def _counted(entry: pd.Series) -> str:
    poor = entry["hits"] + entry["misses"]
    caught = f"{entry['hits']} of {poor}" if poor else "no poor year"
    return f"{caught}; {entry['false_alarms']} false"


def _printed(entry: pd.Series) -> str:
    if pd.isna(entry["false_alarms"]):
        return "not evaluated"
    caught = {1: "all", 0: "not all"}.get(entry["detects"], "no poor year")
    return f"{caught}; {'some' if entry['false_alarms'] else 'none'} false"


def lower_end_in_1997() -> pd.Series:
    """Where a true 80% interval begins in Table 1: by its own numbers, and by our refit.

    The printed 90% and 10% rows each give the table's standard error, once we know their t.
    """
    table = TABLES[0]
    row, t = table.quantiles().loc[1997], dict(zip(fits.LABELS, table.multipliers, strict=True))
    errors = np.array([np.log(row[label] / row[50]) / t[label] for label in (90, 10)])
    low, high = np.sort(row[50] * np.exp(special.stdtrit(table.df, 0.1) * errors))
    refit = fits.fitted_quantiles(table.pair).set_index("year").loc[1997, "10%"]
    return pd.Series({"printed": row[10], "low": low, "high": high, "refit": refit})
