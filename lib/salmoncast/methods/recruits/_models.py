"""The method: its table, and its models by name, which are fitted together on one panel."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from salmoncast.core._schema import Column, Schema
from salmoncast.core.errors import CannotForecast
from salmoncast.core.forecast import Forecast
from salmoncast.core.method import RECOMMENDED, Method, Options, Predictor, Season
from salmoncast.core.scales import LOG
from salmoncast.methods.recruits import _recommended
from salmoncast.methods.recruits.kalman import kalman, kalman_and_last_cycle
from salmoncast.methods.recruits.mixed_effects import mixed_effects
from salmoncast.methods.recruits.naive import last_cycle, two_cycle_mean
from salmoncast.methods.recruits.panel import FEWEST_BROODS, Model, _forecasts
from salmoncast.methods.recruits.ricker import ricker, ricker_ar1, ricker_sst

PAPER_MODELS: dict[str, Model] = {
    "last-cycle": last_cycle,
    "two-cycle-mean": two_cycle_mean,
    "ricker": ricker,
    "ricker-sst": ricker_sst,
    "ricker-ar1": ricker_ar1,
    "mixed-effects": mixed_effects,
    "kalman": kalman,
    "kalman+last-cycle": kalman_and_last_cycle,
}


def names(columns: Sequence[str]) -> list[str]:
    """The paper's models. One that lacks an input says so in place of a forecast."""
    return list(PAPER_MODELS)


def favoured(columns: Sequence[str]) -> list[str]:
    """The models that most often came first in the paper."""
    naive = ["last-cycle", "two-cycle-mean"]
    return [*naive, "mixed-effects"] if "sst" in columns else naive


def fit(
    history: pd.DataFrame,
    models: Sequence[str],
    options: Options,
    offered: Mapping[str, Model] = PAPER_MODELS,
) -> Predictor:
    """Every model is a time series, so under any replay scheme it learns from earlier broods."""

    def predict(season: Season) -> Iterator[Forecast]:
        if RECOMMENDED in models and RECOMMENDED not in offered:
            yield from _recommended.predict(_recommended.fit(history, options), season)
        yield from _forecasts({m: offered[m] for m in models if m in offered}, history, season)

    return predict


def regressions(history: pd.DataFrame, options: Options) -> dict[str, Any]:
    """`ricker` and `ricker-sst` as statsmodels fits; "ricker, STOCK" among several stocks."""
    import statsmodels.api as sm

    columns = ["stock", "recruits", "spawners", "sst"]
    broods = history.set_index("brood_year").reindex(columns=columns)
    several, fits = broods["stock"].nunique() > 1, {}
    for stock, rows in broods.query("recruits > 0 and spawners > 0").groupby("stock"):
        for model, terms in (("ricker", ["spawners"]), ("ricker-sst", ["spawners", "sst"])):
            used = rows.dropna(subset=terms)
            if len(used) >= FEWEST_BROODS and used[terms].nunique().min() > 1:
                productivity = np.log(used["recruits"] / used["spawners"]).rename("ln(R/S)")
                design = used[terms].assign(Intercept=1.0)[["Intercept", *terms]]
                fits[f"{model}, {stock}" if several else model] = sm.OLS(productivity, design).fit()
    if not fits:
        raise CannotForecast(f"no stock has {FEWEST_BROODS} broods with spawners and recruits")
    return fits


def _schema(options: Options) -> Schema:
    return Schema(
        (
            Column("stock", "name", "stockname population river", optional=True),
            Column("brood_year", "year", "by broodyr brood"),
        ),
        (
            Column("recruits", "count", "recruit recruitment rec"),
            Column("spawners", "count", "spawner escapement esc"),
            Column("sst", "real", "sstanomaly seasurfacetemperature", optional=True),
            Column("region", "name", optional=True, one_per="stock"),
        ),
    )


def _evidence(table: pd.DataFrame, options: Options) -> pd.DataFrame:
    spawners = table[["year", "stock", "spawners"]]
    return spawners.rename(columns={"spawners": "Spawners two years before"})


METHOD = Method(
    name="recruits",
    outcome="recruits",
    fit=fit,
    models=names,
    report_models=favoured,
    scale=lambda options: LOG,
    initial_years=10,
    schema=_schema,
    evidence=_evidence,
    regressions=regressions,
)


def method_with(models: Mapping[str, Model]) -> Method:
    """The `recruits` method with these models beside `recommended`."""
    return replace(
        METHOD,
        fit=partial(fit, offered=models),
        models=lambda columns: list(models),
        report_models=lambda columns: [name for name in favoured(columns) if name in models],
    )
