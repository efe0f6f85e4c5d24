"""Early indicators of one outcome a year (Holtby 2000).

The report numbers no equations, so its steps are named by section.

    Section 3.2          fill the missing weeks of a catch rate     fill_two_way
    Section 3.4          tags caught, as a share of those released  tag_share
    Sections 3.1 to 3.4  the line and its prediction interval       predict_from_line
    Table 5 and others   every year's fitted forecast and warnings  forecast_table
    Section 3.4.2        hits, misses and false alarms              count_warnings
    Section 4            one entry of the scorecard                 score_indicator

The weekly refit of section 3.4 calls `predict_from_line` once for each week's column.
"""

import pandas as pd

from salmoncast.core._schema import KIND_OF_SCALE, YEAR, Column, Schema
from salmoncast.core.method import Method, Options
from salmoncast.core.scales import scale_named
from salmoncast.methods.indicator import _models
from salmoncast.methods.indicator._record import indicator_columns
from salmoncast.methods.indicator._tags import tag_share
from salmoncast.methods.indicator._warning import count_warnings, forecast_table, score_indicator
from salmoncast.methods.indicator.regression import FEWEST_PAIRS, predict_from_line
from salmoncast.methods.indicator.two_way import fill_two_way

__all__ = [
    "EQUATIONS",
    "METHOD",
    "count_warnings",
    "fill_two_way",
    "forecast_table",
    "predict_from_line",
    "score_indicator",
    "tag_share",
]

EQUATIONS = (
    fill_two_way,
    tag_share,
    predict_from_line,
    forecast_table,
    count_warnings,
    score_indicator,
)


def _schema(options: Options) -> Schema:
    outcome = Column("outcome", "count" if options.scale == "log" else "proportion")
    indicator = Column("indicator", KIND_OF_SCALE[options.indicator_scale], "predictor", True)
    return Schema((YEAR,), (outcome, indicator), indices="predictors")


def _evidence(table: pd.DataFrame, options: Options) -> pd.DataFrame:
    """The first indicator that the latest year has."""
    names, latest = indicator_columns(table), table.loc[table["year"].idxmax()]
    first = min(names, key=lambda name: pd.isna(latest[name]), default="indicator")
    return table.reindex(columns=["year", first]).rename(columns={"indicator": "Indicator"})


METHOD = Method(
    name="indicator",
    outcome="outcome",
    fit=_models.fit,
    models=_models.names,
    report_models=_models.names,
    scale=lambda options: scale_named(options.scale),
    initial_years=FEWEST_PAIRS,
    schema=_schema,
    outcome_name="the outcome",
    evidence=_evidence,
    regressions=_models.regressions,
)
