"""In-season marine survival from coded-wire tags and catch indices (Holt, Cox and Sawada 2007).

    In the report            What it gives                          Carried out by
    Equations 1 and 2        The tags expected in each week         expected_tags
    Equations 3, 4 and 9     The Poisson likelihood and the prior   TagModel
    Equations 5 to 8         The likelihood of a catch index        IndexTerm
    MCMC on equation 9       Draws from the posterior               sample_posterior
    The same, without draws  This season's survival                 integrate_posterior

The `cwt` models are our repair of the report's: past survivals share this year's prior.
The `recommended` model is in `_recommended`, and averages the estimates that `_estimates` makes.
"""

import pandas as pd

from salmoncast.core._schema import WEEK, YEAR, Column, Schema
from salmoncast.core.method import Method, Options
from salmoncast.core.scales import LOGIT
from salmoncast.methods.cwt._models import TAGS_ALONE, fit, names, regressions
from salmoncast.methods.cwt._posterior import integrate_posterior
from salmoncast.methods.cwt.indices import IndexTerm
from salmoncast.methods.cwt.metropolis import sample_posterior
from salmoncast.methods.cwt.tags import TagModel, expected_tags

__all__ = [
    "METHOD",
    "IndexTerm",
    "TagModel",
    "expected_tags",
    "integrate_posterior",
    "sample_posterior",
]
EQUATIONS = (expected_tags, TagModel, IndexTerm, sample_posterior, integrate_posterior)


def _schema(options: Options) -> Schema:
    return Schema(
        (YEAR, WEEK),
        (
            Column("survival", "proportion", "marinesurvival", one_per="year"),
            Column("released", "positive", "releases tagsreleased", one_per="year"),
            Column("tags", "count", "recoveries tagsrecovered tagrecoveries"),
            Column("effort", "count", "boatdays"),
        ),
        indices="weekly",
    )


def _evidence(table: pd.DataFrame, options: Options) -> pd.DataFrame:
    """A week with no count makes a running total unknown, so such a table is drawn by week."""
    years = table["year"]
    tags = table["tags"].mask(table["tags"].isna() & (table["effort"] == 0), 0)
    rate = 1000 * tags / table["released"].groupby(years).transform("max")
    if (rate.isna() & rate.groupby(years).bfill().notna()).any():
        return table[["year", "week"]].assign(**{"Tags that week, per 1,000 released": rate})
    so_far = rate.groupby(years).cumsum()
    return table[["year", "week"]].assign(**{"Tags so far, per 1,000 released": so_far})


METHOD = Method(
    name="cwt",
    outcome="survival",
    fit=fit,
    models=names,
    report_models=lambda columns: [TAGS_ALONE],
    scale=lambda options: LOGIT,
    initial_years=3,
    schema=_schema,
    outcome_name="marine survival",
    yearly=("released",),
    evidence=_evidence,
    regressions=regressions,
)
