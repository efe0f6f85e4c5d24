"""Preseason forecasts from returns by age. See the chapter "Before the season".

`_table` gives one row for each stock and year, and `_panel` turns those rows into arrays.
`_models` lists the models. The agencies' own are in `_classic` and `_series`. `_recommended` fits
the model of `_broods` to each stock (`_hindcasts`), and then learns from its past errors
(`_adjustments`). `_zeros` gives an age its chance of no fish, and `_ranking` orders a backtest.
"""

import pandas as pd

from salmoncast.core._schema import PRESEASON_ALIASES, YEAR, Column, Schema
from salmoncast.core.method import Method, Options
from salmoncast.core.scales import LOG
from salmoncast.methods.siblings import _models
from salmoncast.methods.siblings._ranking import rank
from salmoncast.methods.siblings._table import prepare

_RETURNS = "return ret run totalrun totalreturn totalreturns terminalrun abundance count number "
_RETURNS += "fish total recruits numrecruits"


def _schema(options: Options) -> Schema:
    return Schema(
        (
            Column("stock", "name", "stockname population river system", optional=True),
            Column("year", "year", f"{YEAR.aliases} retyr retyear runyr"),
            Column("age", "name", "ageclass agegroup totalage", optional=True),
        ),
        (
            Column("returns", "count", _RETURNS),
            Column("spawners", "count", "spawner escapement esc", optional=True),
            Column("smolts", "count", "smolt outmigrants juveniles releases", optional=True),
            Column("preseason", "positive", f"{PRESEASON_ALIASES} forecast", optional=True),
        ),
    )


def _evidence(table: pd.DataFrame, options: Options) -> pd.DataFrame:
    keys = table[[name for name in ("year", "stock") if name in table]]
    if "siblings" in table:
        return keys.assign(**{"Younger siblings a year before": table["siblings"]})
    if "smolts total" in table:
        return keys.assign(Smolts=table["smolts total"])
    before = keys.assign(year=keys["year"] + 1, **{"Return a year before": table["returns"]})
    return keys.merge(before, how="left")


METHOD = Method(
    name="siblings",
    outcome="returns",
    fit=_models.fit,
    models=_models.names,
    report_models=_models.headline,
    scale=lambda options: LOG,
    initial_years=10,
    schema=_schema,
    outcome_name="the return",
    prepare=prepare,
    evidence=_evidence,
    learns_from_partial_years=True,
    slow_models=_models.SLOW,
    rank=rank,
    regressions=_models.regressions,
)
