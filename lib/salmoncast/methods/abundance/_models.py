"""The three predictors that CTC (1997) compared, and ours."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from salmoncast.core.errors import CannotForecast
from salmoncast.core.forecast import Forecast, attempt
from salmoncast.core.method import RECOMMENDED, Options, Predictor, Season
from salmoncast.core.regression import _statsmodels_fit
from salmoncast.methods.abundance import _recommended, _record
from salmoncast.methods.abundance.catch_rate import NOT_RISING, CatchRateRegression
from salmoncast.methods.abundance.posterior import update
from salmoncast.methods.abundance.prior import ForecastErrors


def _preseason(past: pd.DataFrame, season: Season) -> Forecast:
    """The forecast as given, with the interval that its past errors imply."""
    preseason = _record.season_input(season, "preseason")
    prior = ForecastErrors.fit(past).prior(preseason)
    notes = _record.blank_year_notes(past, "preseason")
    # The report takes forecast / abundance to average 1, so the forecast is the harmonic mean.
    return Forecast("preseason", prior, preseason, "mean", tuple(notes))


def _inseason(past: pd.DataFrame, season: Season) -> Forecast:
    """The catch-rate regression, solved for abundance."""
    catch_rate = _record.season_input(season, "catch_rate")
    distribution = CatchRateRegression.fit(past).invert(season.year, catch_rate)
    return Forecast.of("inseason", distribution, notes=_record.blank_year_notes(past, "catch_rate"))


def _bayes(past: pd.DataFrame, season: Season) -> Forecast:
    """The posterior's mode. Until the catch rate is in, the posterior is the prior."""
    preseason, errors = _record.season_input(season, "preseason"), ForecastErrors.fit(past)
    notes = _record.blank_year_notes(past, "preseason")
    try:
        catch_rate = _record.season_input(season, "catch_rate")
    except CannotForecast as error:
        notes.insert(0, _record.unused_input_note("catch_rate", error))
        return Forecast.of("bayes", errors.prior(preseason), "mode", notes)
    notes += _record.blank_year_notes(past, "catch_rate")
    regression = CatchRateRegression.fit(past)
    if not regression.rises_clearly:
        notes.insert(0, NOT_RISING)
    posterior = update(errors, regression, season.year, preseason, catch_rate)
    return Forecast.of("bayes", posterior, "mode", notes)


_REPORT_MODELS = {"preseason": _preseason, "inseason": _inseason, "bayes": _bayes}


def names(columns: Sequence[str]) -> list[str]:
    """The report's models."""
    return list(_REPORT_MODELS)


def fit(history: pd.DataFrame, models: Sequence[str], options: Options) -> Predictor:
    """Each of these models, learning from `history`."""
    past, zero_notes = _record.past_years(history)

    def predict(model: str, season: Season) -> Forecast:
        if model == RECOMMENDED:
            return _recommended.predict(_recommended.fit(history, options), season)
        forecast = _REPORT_MODELS[model](past, season)
        return replace(forecast, notes=(*forecast.notes, *zero_notes))

    return lambda season: [attempt(model, partial(predict, model, season)) for model in models]


def regressions(history: pd.DataFrame, options: Options) -> dict[str, Any]:
    """The regression behind `inseason` and `bayes`: Model 3 of the report's Table 5."""
    past = _record.past_years(history)[0].dropna(subset="catch_rate").set_index("year")
    trend = past.index - CatchRateRegression.fit(past.reset_index()).base_year
    terms = pd.DataFrame({"trend": trend, "ln(abundance)": np.log(past["abundance"])})
    response = np.log(past["catch_rate"]).rename("ln(catch_rate)")
    return {"inseason": _statsmodels_fit(response, terms)}
