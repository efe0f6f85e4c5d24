"""In-season run size from cumulative catches, catch rates or counts (Miller and Bednarski 2017).

Week W always means data through week W, which the report calls the forecast for week W + 1.
These functions carry out its steps:

    Methods             each week's weight in a regression       week_weights
    Equations 2 and 4   the run on an index, in four structures  fit_structure
    Table 2             the choice among them, by AICc           select_structure
    Equation 3          the terminal run from the inriver run    terminal_from_inriver
    Equation 5          the older model, a straight line         straight_line
    Equation 6          a stock's share without the Tuya fish    share_without
    Equation 1          from percent errors to a decision tree   preferred_models

Each index has two models. The one named after its column always fits equation 2. `INDEX-aicc`
forecasts with the structure that `select_structure` chooses in that week.
"""

import pandas as pd

from salmoncast.core._schema import PRESEASON_ALIASES, WEEK, YEAR, Column, Schema
from salmoncast.core.method import Method, Options
from salmoncast.core.scales import LOG
from salmoncast.methods.run_size import _models
from salmoncast.methods.run_size._counts import check_counts, count_groups
from salmoncast.methods.run_size._settings import SETTINGS
from salmoncast.methods.run_size.selection import select_structure
from salmoncast.methods.run_size.shares import share_without
from salmoncast.methods.run_size.structures import fit_structure
from salmoncast.methods.run_size.terminal import straight_line, terminal_from_inriver
from salmoncast.methods.run_size.timing import index_columns, week_weights
from salmoncast.methods.run_size.tree import preferred_models

__all__ = [
    "EQUATIONS",
    "METHOD",
    "fit_structure",
    "preferred_models",
    "select_structure",
    "share_without",
    "straight_line",
    "terminal_from_inriver",
    "week_weights",
]

EQUATIONS = (
    *(week_weights, fit_structure, select_structure, terminal_from_inriver),
    *(straight_line, share_without, preferred_models),
)


def _schema(options: Options) -> Schema:
    return Schema(
        (YEAR, WEEK),
        (
            Column("run", "count", "runsize totalrun", one_per="year"),
            Column("preseason", "positive", PRESEASON_ALIASES, optional=True, one_per="year"),
        ),
        indices="cumulative",
    )


def _evidence(table: pd.DataFrame, options: Options) -> pd.DataFrame:
    """The fish counted, or else the first index that has risen in the latest year."""
    latest = table[table["year"] == table["year"].max()]
    indices = sorted(index_columns(table.columns), key=lambda name: not (latest[name] > 0).any())
    groups = [*count_groups(table, options, SETTINGS), *([name] for name in indices)]
    names = max(groups, key=lambda group: latest[group].notna().all(axis=1).any())
    total = table[names].sum(axis=1, skipna=False)
    return table[["year", "week"]].join(total.rename(f"{' + '.join(names)} to date"))


METHOD = Method(
    name="run-size",
    outcome="run",
    fit=_models.fit,
    models=_models.names,
    report_models=index_columns,
    scale=lambda options: LOG,
    initial_years=10,
    schema=_schema,
    outcome_name="run size",
    yearly=("preseason",),
    prepare=check_counts,
    evidence=_evidence,
    slow_by_column=_models.chosen_by_aicc,
    regressions=_models.regressions,
)
