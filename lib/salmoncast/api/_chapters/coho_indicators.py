"""The coho indicators' worked example, and the results that stay on the report's data."""

from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from salmoncast.api._chapters import WorkedExample
from salmoncast.core.forecast import to_frame
from salmoncast.methods.indicator import fill_two_way
from salmoncast.present.figures import coho_indicators as draw
from salmoncast.studies.coho_indicators import _tables, data, fits, printed, triggers
from salmoncast.studies.coho_indicators.hindcasts import forecasts


def worked_example() -> WorkedExample:
    """Toboggan Creek in 1998, the first season with ten earlier years."""
    table = _tables.toboggan()
    reading = {"scale": "logit", "indices": list(table.columns.drop(["year", "outcome"]))}
    return WorkedExample(table, 1998, data.EXAMPLE.threshold, reading=reading)


def _toboggan_ahead() -> pd.DataFrame:
    return to_frame(forecasts(data.EXAMPLE, "one-year-ahead", ["regression"]))


def _toboggan_warnings() -> pd.Series:
    rows = triggers.warnings(_toboggan_ahead(), data.EXAMPLE.threshold, 50)
    return pd.Series(triggers.tally(rows))


def _indicator(name: str) -> Figure:
    return draw.indicators(data.indicators()[[name]].dropna(), marked_year=1997)


def _lines(indicator: str, *outcomes: str) -> Figure:
    pairs = [(outcome, indicator) for outcome in outcomes]
    return draw.lines({names: fits.fitted_quantiles(data.Pair(*names)) for names in pairs})


def _weekly(stock: str, first_year: int) -> Figure:
    rows = fits.fitted_by_week(stock)
    six_years = rows[rows["year"].between(first_year, first_year + 5)]
    return draw.through_the_season(six_years, data.THRESHOLDS[stock])


def _outcomes() -> Figure:
    outcomes = data.outcomes()
    return draw.outcomes(outcomes[list(data.SURVIVALS)], outcomes[["Area 4U", "Area 6"]])


def _correlations() -> Figure:
    lines = fits.regressions(data.all_pairs())
    return draw.correlations(lines.pivot_table("r", "outcome", "indicator", sort=False))


def _regressions() -> pd.DataFrame:
    return fits.regressions(dict.fromkeys(data.all_pairs() + [t.pair for t in printed.TABLES]))


def _printed_levels() -> pd.DataFrame:
    levels = printed.implied_levels().drop(columns="pair")
    return levels.rename(columns={label: f"Row “{label}%”" for label in fits.LABELS})


def _retrospective() -> pd.DataFrame:
    counts = triggers.tallies(triggers.warnings_by_scheme(), ["interval", "scheme"])
    return counts[~counts["scheme"].str.contains("recommended|leave one out")]


RESULTS: dict[str, Callable[[], Any]] = {
    **{f"Table {n}": partial(_tables.forecasts, n) for n in (1, 2, 4, 6, 7, 9, 13, 14, 15, 16)},
    "Table 3": _tables.troll,
    "Table 8": _tables.tree_point,
    "Table 10": partial(_tables.tags, "Babine"),
    "Table 11": partial(_tables.tags, "Toboggan"),
    "Table 12": partial(_tables.tags, "Lachmach"),
    "Figure 1": partial(_indicator, "test fishery"),
    "Figure 2": partial(_lines, "test fishery", "Area 4U", "Area 6"),
    "Figure 3": partial(_indicator, "troll"),
    "Figure 5": partial(_lines, "troll", "Area 4U"),
    "Figure 6": partial(_indicator, "Tree Point"),
    "Figure 7": partial(_weekly, "Babine", 1994),
    "Figure 8": partial(_weekly, "Toboggan", 1988),
    "Figure 9": partial(_weekly, "Toboggan", 1994),
    "Figure 10": partial(_weekly, "Lachmach", 1988),
    "Figure 11": partial(_weekly, "Lachmach", 1994),
    "Scorecard": _tables.scorecard,
    "opening": lambda: draw.warnings_ahead(_toboggan_ahead(), data.EXAMPLE.threshold),
    "map": draw.stocks_map,
    "outcomes": _outcomes,
    "filled weeks": lambda: draw.filled_weeks(data.troll_weeks(), fill_two_way(data.troll_weeks())),
    "tag curves": lambda: draw.tag_curves(
        _tables.tag_logits("Toboggan"), {1999: "highest survival", 1997: "lowest survival"}
    ),
    "correlations": _correlations,
    "regressions": _regressions,
    "retrospective": _retrospective,
    "printed levels": _printed_levels,
    "troll weeks": lambda: data.troll_weeks().copy(),
    "Toboggan warnings": _toboggan_warnings,
    "test fishery in 1997": _tables.lower_end_in_1997,
    "scorecard counts": triggers.scorecard,
}
