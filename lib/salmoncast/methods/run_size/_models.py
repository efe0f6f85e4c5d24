"""The report's regression on each index, the same chosen by AICc, and `recommended`."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import count
from typing import Any

import numpy as np
import pandas as pd

from salmoncast.core._notes import Note
from salmoncast.core.errors import CannotForecast
from salmoncast.core.forecast import QUANTILES, Forecast, attempt
from salmoncast.core.method import RECOMMENDED, Options, Predictor, Season
from salmoncast.methods.run_size import _recommended
from salmoncast.methods.run_size._past import PastYears
from salmoncast.methods.run_size.index_model import IndexModel
from salmoncast.methods.run_size.selection import _AiccModel
from salmoncast.methods.run_size.timing import index_columns

# The structures of `fit_structure`, as statsmodels writes them.
_FORMULAS = {
    "linear + week": "log_run ~ x + C(week)",
    "quadratic + week": "log_run ~ x + I(x**2) + C(week)",
    "linear x week": "log_run ~ x * C(week)",
    "quadratic x week": "log_run ~ (x + I(x**2)) * C(week)",
}


def _aicc_names(indices: list[str]) -> dict[str, str]:
    """The index of each AICc model. If a column has such a name, all take -aicc2, and so on."""
    taken = {index.casefold() for index in indices}
    suffixes = (f"-aicc{number}" if number > 1 else "-aicc" for number in count(1))
    suffix = next(s for s in suffixes if taken.isdisjoint(name + s for name in taken))
    return {index + suffix: index for index in indices}


def names(columns: Sequence[str]) -> list[str]:
    """Each index's regression under the index's own name, and then each one's AICc model."""
    return [*index_columns(columns), *chosen_by_aicc(columns)]


def chosen_by_aicc(columns: Sequence[str]) -> list[str]:
    """The models that fit four regressions in every week of every year."""
    return list(_aicc_names(index_columns(columns)))


def _models(history: pd.DataFrame) -> dict[str, IndexModel]:
    """By name. Nothing is fitted until it is used."""
    indices = index_columns(history.columns)
    fixed = {index: IndexModel(history, index) for index in indices}
    return fixed | {n: _AiccModel(history, index) for n, index in _aicc_names(indices).items()}


def fit(history: pd.DataFrame, models: Sequence[str], options: Options) -> Predictor:
    """Fit the named models."""
    past = _recommended.fit(history, options)
    wanted = {name: model for name, model in _models(past.history).items() if name in models}

    def predict(season: Season) -> Iterator[Forecast]:
        if RECOMMENDED in models:
            yield attempt(RECOMMENDED, partial(_recommended.predict, past, season))
        for name, model in wanted.items():
            yield attempt(name, partial(_as_published, name, model, past, season))

    return predict


def _as_published(name: str, model: IndexModel, past: PastYears, season: Season) -> Forecast:
    """The report's forecast, with a warning where it allows fewer fish than have been counted."""
    if season.rows[model.index].iat[-1] == 0 and past.zeros_of(model.index) == "counted":
        raise CannotForecast(f"{model.index} is still zero, which has no logarithm")
    forecast, counted = model.forecast(season), past.counts_in(season).so_far(season)
    notes = [*forecast.notes, *past.notes]
    if forecast.distribution and forecast.distribution.quantile(min(QUANTILES.values())) < counted:
        part = "this forecast is" if forecast.point < counted else "this interval reaches"
        message = f"{part} below the {counted:,.10g} already counted"
        notes.append(Note("below-count", message, subject=part, remedy=f"use {RECOMMENDED}"))
    return replace(forecast, model=name, notes=tuple(notes))


def regressions(history: pd.DataFrame, options: Options) -> dict[str, Any]:
    """Equation 2 for each index, and the structure that AICc chooses on the whole season.

    Here x = ln(index + 0.001). The weeks of a year share one run, so the standard errors are
    clustered by year.
    """
    import statsmodels.formula.api as smf

    fits = {}
    for name, index_model in _models(PastYears(history, options).history).items():
        with suppress(CannotForecast):
            fitted = index_model.fit
            rows = fitted.rows.assign(x=np.log(fitted.rows["value"] + fitted.offset))
            model = smf.wls(_FORMULAS[fitted.structure], rows, weights=rows["weight"])
            by_year = {"groups": rows["year"]}
            fits[name] = model.fit(cov_type="cluster", cov_kwds=by_year, use_t=True)
    return fits
