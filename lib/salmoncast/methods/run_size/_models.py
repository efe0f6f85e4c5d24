"""The report's regression on each index, the same chosen by AICc, and `recommended`."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import count
from typing import Any

import numpy as np
import pandas as pd

from salmoncast.core.errors import CannotForecast
from salmoncast.core.forecast import QUANTILES, Forecast, attempt
from salmoncast.core.method import RECOMMENDED, Options, Predictor, Season
from salmoncast.methods.run_size import _recommended
from salmoncast.methods.run_size._columns import cumulative_columns
from salmoncast.methods.run_size.index_model import IndexModel
from salmoncast.methods.run_size.selection import _AiccModel

_FORMULAS = {
    "linear + week": "x + C(week)",
    "quadratic + week": "x + I(x**2) + C(week)",
    "linear x week": "x * C(week)",
    "quadratic x week": "(x + I(x**2)) * C(week)",
}


def _aicc_names(indices: list[str]) -> dict[str, str]:
    """The index of each AICc model. If a column has such a name, all take -aicc2, and so on."""
    taken = {index.casefold() for index in indices}
    suffixes = (f"-aicc{number}" if number > 1 else "-aicc" for number in count(1))
    suffix = next(s for s in suffixes if taken.isdisjoint(name + s for name in taken))
    return {index + suffix: index for index in indices}


def names(columns: Sequence[str]) -> list[str]:
    """Each index's regression under the index's own name, and then each one's AICc model."""
    return [*cumulative_columns(columns), *chosen_by_aicc(columns)]


def chosen_by_aicc(columns: Sequence[str]) -> list[str]:
    """The models that fit four regressions in every week of every year."""
    return list(_aicc_names(cumulative_columns(columns)))


def _models(history: pd.DataFrame) -> dict[str, IndexModel]:
    """By name. Nothing is fitted until it is used."""
    indices = cumulative_columns(history.columns)
    fixed = {index: IndexModel(history, index) for index in indices}
    return fixed | {n: _AiccModel(history, index) for n, index in _aicc_names(indices).items()}


def fit(history: pd.DataFrame, models: Sequence[str], options: Options) -> Predictor:
    """Fit the named models."""
    ours = _recommended.fit(history, options)
    theirs = {name: model for name, model in _models(ours.history).items() if name in models}

    def predict(season: Season) -> Iterator[Forecast]:
        if RECOMMENDED in models:
            yield attempt(RECOMMENDED, partial(_recommended.predict, ours, season))
        for name, model in theirs.items():
            yield attempt(name, partial(_as_published, name, model, ours, season))

    return predict


def _as_published(
    name: str, model: IndexModel, ours: _recommended.Recommended, season: Season
) -> Forecast:
    """The report's forecast, with a warning where it allows fewer fish than have been counted."""
    if season.rows[model.index].iat[-1] == 0 and ours.zeros_of(model.index) == "counted":
        raise CannotForecast(f"{model.index} is still zero, which has no logarithm")
    made, counted = model.forecast(season), ours.counts_in(season).so_far(season)
    notes = [*made.notes, *ours.notes]
    if made.distribution and made.distribution.quantile(min(QUANTILES.values())) < counted:
        part = "this forecast is" if made.point < counted else "this interval reaches"
        notes.append(f"{part} below the {counted:,.10g} already counted; use {RECOMMENDED}")
    return replace(made, model=name, notes=tuple(notes))


def regressions(history: pd.DataFrame, options: Options) -> dict[str, Any]:
    """Equation 2 for each index, and the structure that AICc chooses on the whole season.

    Here x = ln(index + 0.001). The weeks of a year share one run, so the standard errors are
    clustered by year.
    """
    import statsmodels.formula.api as smf

    fits = {}
    for name, index_model in _models(_recommended.fit(history, options).history).items():
        with suppress(CannotForecast):
            fitted = index_model.fit
            rows = fitted.rows.assign(x=np.log(fitted.rows["value"] + fitted.offset))
            model = smf.wls(
                f"log_run ~ {_FORMULAS[fitted.structure]}", rows, weights=rows["weight"]
            )
            fits[name] = model.fit(
                cov_type="cluster", cov_kwds={"groups": rows["year"]}, use_t=True
            )
    return fits
