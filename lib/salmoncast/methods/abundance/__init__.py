"""An abundance index from a preseason forecast and an early catch rate (CTC 1997).

The report does not number its equations, so they are named here by where they stand.

    In the report         What it is                      Carried out by
    Section 4.0           The abundance index             abundance_index
    Table 6, lines 6-9    The prior, from the forecast    ForecastErrors
    Table 5, Model 3      The catch rate's regression     CatchRateRegression
    Section 4.2           That regression solved for tau  its method invert
    Table 6, lines 10-12  The likelihood of a catch rate  its method log_likelihood
    Table 6, line 13      Their product, the posterior    update

The `preseason` model is the prior, `inseason` is the solved regression, and `bayes` is the
posterior.
"""

import pandas as pd

from salmoncast.core._schema import PRESEASON_ALIASES, YEAR, Column, Schema
from salmoncast.core.method import Method, Options
from salmoncast.core.scales import LOG
from salmoncast.methods.abundance import _models
from salmoncast.methods.abundance.catch_rate import CatchRateRegression
from salmoncast.methods.abundance.index import abundance_index
from salmoncast.methods.abundance.posterior import update
from salmoncast.methods.abundance.prior import ForecastErrors

__all__ = ["METHOD", "CatchRateRegression", "ForecastErrors", "abundance_index", "update"]

EQUATIONS = (abundance_index, ForecastErrors, CatchRateRegression, update)


def _schema(options: Options) -> Schema:
    return Schema(
        (YEAR,),
        (
            Column("abundance", "count", "abundanceindex ai"),
            Column("preseason", "positive", f"{PRESEASON_ALIASES} forecast"),
            Column("catch_rate", "positive", "cpue pts"),
        ),
    )


def _evidence(table: pd.DataFrame, options: Options) -> pd.DataFrame:
    return table[["year", "catch_rate"]].rename(columns={"catch_rate": "Catch rate"})


METHOD = Method(
    name="abundance",
    outcome="abundance",
    fit=_models.fit,
    models=_models.names,
    report_models=lambda columns: ["bayes"],
    scale=lambda options: LOG,
    initial_years=7,
    schema=_schema,
    evidence=_evidence,
    regressions=_models.regressions,
)
