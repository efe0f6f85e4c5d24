"""A run's total from its daily counts so far: a weir, tower, sonar or dam.

`_seasons` turns daily rows into arrays, and `_benchmarks` holds the agencies' two models.
`_recommended` starts from the expected size of the run (`_expected`) and past seasons' curves
(`_curves`). It then forecasts the fish still to come (`_remainder`) and the midpoint (`_timing`).
"""

from salmoncast.core._schema import PRESEASON_ALIASES, Column, Schema
from salmoncast.core.method import Method, Options
from salmoncast.core.scales import LOG
from salmoncast.methods.counts import _benchmarks, _models, _seasons


def _schema(options: Options) -> Schema:
    return Schema(
        (Column("date", "name"),),
        (
            Column("count", "real"),
            Column("preseason", "positive", PRESEASON_ALIASES, optional=True),
        ),
    )


METHOD = Method(
    name="counts",
    outcome="total",
    fit=_models.fit,
    models=_models.names,
    report_models=lambda columns: [_benchmarks.EXPANSION],
    scale=lambda options: LOG,
    initial_years=10,
    yearly=("preseason",),
    schema=_schema,
    outcome_name="season's total",
    prepare=_seasons.prepare,
    evidence=_seasons.evidence,
    calendar=_seasons.Calendar(),
    learns_from_partial_years=True,
    as_known=_seasons.as_known,
)
