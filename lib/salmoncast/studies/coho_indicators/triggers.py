"""The report's early-warning rule, and its hits, misses and false alarms."""

import functools

import pandas as pd

from salmoncast.core.forecast import to_frame
from salmoncast.core.replay import Scheme
from salmoncast.methods.indicator import count_warnings, score_indicator
from salmoncast.methods.indicator._warning import LOWER_END
from salmoncast.methods.indicator.regression import REGRESSION
from salmoncast.studies.cache import computed
from salmoncast.studies.coho_indicators.data import Pair, all_pairs
from salmoncast.studies.coho_indicators.fits import LABELS
from salmoncast.studies.coho_indicators.hindcasts import forecasts, hindcasts
from salmoncast.studies.coho_indicators.printed import TABLES

LOWER_LABEL = LOWER_END
SCORECARD_WEEK = 30


def warnings(rows: pd.DataFrame, threshold: float, interval: int) -> pd.DataFrame:
    """Forecast rows with `poor` and `warned`: a warning when the interval reaches the trigger."""
    rows = rows.dropna(subset="point")
    lower = rows[f"q{LOWER_LABEL[interval]}"]
    return rows.assign(poor=rows["observed"] <= threshold, warned=lower <= threshold)


def tally(rows: pd.DataFrame) -> dict[str, int]:
    """Count the years, the poor ones caught and missed, and the false alarms."""
    return count_warnings(rows["poor"], rows["warned"])


@functools.cache
def _rows(pair: Pair, scheme: Scheme = "in-sample") -> pd.DataFrame:
    return to_frame(forecasts(pair, scheme, [REGRESSION]))


@computed
def fitted_warnings() -> pd.DataFrame:
    """Every year of every forecast table: the warning by true quantiles, and by the table's."""
    frames = []
    for table in TABLES:
        rows, threshold = _rows(table.pair), table.pair.threshold
        built = table.rows_as_built(*table.pair.points().T.to_numpy())
        for interval, label in LOWER_LABEL.items():
            ours = warnings(rows, threshold, interval)
            row_warns = built[:, LABELS.index(label)] <= threshold
            frames.append(ours.assign(table=table.name, interval=interval, row_warns=row_warns))
    columns = ["table", "stock", "interval", "year", "poor", "warned", "row_warns"]
    return pd.concat(frames, ignore_index=True)[columns]


def mislabel_effects() -> pd.DataFrame:
    """The tables in which the multipliers alone change a warning, tallied both ways."""
    rows = fitted_warnings()
    changed = rows["warned"] != rows["row_warns"]
    rows = rows[changed.groupby([rows["table"], rows["interval"]]).transform("any")]
    both = [rows.assign(rows="as built", warned=rows["row_warns"]), rows.assign(rows="true")]
    counts = tallies(pd.concat(both), ["table", "stock", "interval", "rows"])
    return counts.sort_values("table", kind="stable", ignore_index=True)


@computed
def warnings_by_scheme() -> pd.DataFrame:
    """Warnings for the tabled pairs, in the years that every scheme can forecast."""
    ahead = hindcasts()
    ahead["scheme"] = ahead["model"] + ", one year ahead"
    frames = []
    for pair in tabled_pairs():
        rows = pd.concat(
            [
                _rows(pair).assign(scheme="regression, fitted"),
                _rows(pair, "leave-one-out").assign(scheme="regression, leave one out"),
                ahead[ahead["stock"] == pair.name].sort_values("model", ascending=False),
            ]
        ).dropna(subset="point")
        rows = rows[rows.groupby("year")["year"].transform("size") == rows["scheme"].nunique()]
        frames += [warnings(rows, pair.threshold, i).assign(interval=i) for i in LOWER_LABEL]
    columns = ["scheme", "stock", "interval", "year", "poor", "warned"]
    return pd.concat(frames, ignore_index=True)[columns]


def tabled_pairs() -> list[Pair]:
    """The pairs that the report chose to forecast, with weekly indicators read at week 29."""
    return [table.pair for table in TABLES if table.pair in all_pairs()]


def tallies(rows: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """`tally` for each group of warning rows."""
    groups = rows.groupby(by, sort=False)
    return pd.DataFrame({**dict(zip(by, key, strict=True)), **tally(g)} for key, g in groups)


@computed
def scorecard() -> pd.DataFrame:
    """The closing table: is the slope significant at 5%, and how does the fitted 80% rule do?"""
    return pd.DataFrame(
        {"indicator": pair.indicator, "outcome": pair.outcome}
        | score_indicator(pair.table(), pair.threshold, pair.options)
        for pair in all_pairs(SCORECARD_WEEK)
    )
