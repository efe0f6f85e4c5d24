"""The report's regression, and ours."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from salmoncast.core.errors import CannotForecast
from salmoncast.core.forecast import Forecast, attempt
from salmoncast.core.method import RECOMMENDED, Options, Predictor, Season
from salmoncast.core.regression import _statsmodels_fit
from salmoncast.methods.indicator import _recommended
from salmoncast.methods.indicator._record import Record
from salmoncast.methods.indicator.regression import REGRESSION, fit_line, line_forecast


def names(columns: Sequence[str]) -> list[str]:
    """The report's one model."""
    return [REGRESSION]


def fit(history: pd.DataFrame, models: Sequence[str], options: Options) -> Predictor:
    """Each of these models, learning from `history`."""

    def predict(model: str, season: Season) -> Forecast:
        if model == RECOMMENDED:
            return _recommended.predict(_recommended.fit(history, options), season)
        record = Record.of(history, options)
        return line_forecast(record, record.current(season.rows.iloc[0]))

    return lambda season: [attempt(model, partial(predict, model, season)) for model in models]


def regressions(history: pd.DataFrame, options: Options) -> dict[str, Any]:
    """The line behind `regression`, with every indicator."""
    record = Record.of(history, options)
    if not record.names:
        raise CannotForecast(record.missing_reason(np.array([])))
    fit_line(record.x, record.y)  # refuses what statsmodels would fit in silence
    years = pd.Index(record.years, name="year")
    terms = pd.DataFrame(record.x, years, record.names)
    if options.indicator_scale != "none":
        terms = terms.rename(columns=lambda name: f"{options.indicator_scale}({name})")
    outcome = pd.Series(record.y, years, name=f"{options.scale}(outcome)")
    return {REGRESSION: _statsmodels_fit(outcome, terms)}
