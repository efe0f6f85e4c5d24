"""A run's total from its daily counts so far: a weir, tower, sonar or dam."""

from salmoncast.core._schema import PRESEASON_ALIASES, Column, Schema
from salmoncast.core.method import Method, Options
from salmoncast.core.scales import LOG
from salmoncast.methods.counts import _expansion, _models, _table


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
    report_models=lambda columns: [_expansion.NAME],
    scale=lambda options: LOG,
    initial_years=10,
    yearly=("preseason",),
    schema=_schema,
    outcome_name="season's total",
    prepare=_table.prepare,
    evidence=_table.evidence,
    calendar=_table.Calendar(),
    learns_from_partial_years=True,
    as_known=_table.as_known,
)
