"""The models by name, and the sibling regressions as statsmodels fits."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from salmoncast.core._age_labels import younger_sibling
from salmoncast.core._notes import Note, reason_of
from salmoncast.core.errors import CannotForecast
from salmoncast.core.forecast import Forecast, attempt
from salmoncast.core.method import RECOMMENDED, Options, Predictor, Season
from salmoncast.methods.siblings import _classic, _recommended, _series
from salmoncast.methods.siblings._classic import ISSUED
from salmoncast.methods.siblings._panel import Panel
from salmoncast.methods.siblings._zeros import chance_of_zero

SLOW = ("arima", "ets")
_AGE_MODELS: dict[str, _classic.AgeModel] = {
    "sibling": _classic.sibling,
    "sibling-log": _classic.sibling_log,
    "sibling-kalman": _series.sibling_kalman,
    "return-rate": _classic.return_rate,
    "recent-mean": _classic.recent_mean,
    "arima": _series.arima,
    "ets": _series.ets,
}
# An age with a smaller share of a stock's fish gets its recent mean, in place of a model.
_LEAST_SHARE, _LEAST_SHARE_IF_SLOW = 0.002, 0.02


def names(columns: Sequence[str]) -> list[str]:
    """The models that a table with these columns allows."""
    allowed = [ISSUED] if ISSUED in columns else []
    if "siblings" in columns or "age" in columns:
        allowed += ["sibling", "sibling-log", "sibling-kalman"]
    if any(name.startswith(("spawners", "smolts")) for name in columns):
        allowed.append("return-rate")
    return [*allowed, "recent-mean", *SLOW]


def headline(columns: Sequence[str]) -> list[str]:
    """The issued forecast, and the simplest model that an agency would use."""
    allowed = names(columns)
    return allowed[:2] if ISSUED in allowed else allowed[:1]


def fit(history: pd.DataFrame, models: Sequence[str], options: Options) -> Predictor:
    """Every model is a time series, so in any replay scheme it learns from earlier years only."""
    fitted = _recommended.fit(history, options)

    def predict(season: Season) -> Iterator[Forecast]:
        panel = fitted.panel(season)
        stocks = panel.stocks_of(season)
        recommended = _recommended.predict(fitted, panel, stocks) if RECOMMENDED in models else {}
        for stock in stocks:
            ages = panel.counted_ages(stock) if options.by_age else []
            zero_notes = _zero_total_notes(panel.total[stock])
            for name in models:
                if name == RECOMMENDED:
                    total, *parts = recommended[stock]
                elif name == ISSUED:
                    total, parts = _classic.issued(panel.preseason[stock], panel.total[stock]), []
                else:
                    total, *parts = _age_by_age(name, panel, stock, options.by_age)
                notes = (*total.notes, *zero_notes) if total.distribution else total.notes
                yield replace(total, stock=panel.stocks[stock], notes=notes)
                for age, part in zip(ages, parts, strict=False):  # a failed model has no parts
                    # No decision rests on one age.
                    notes = tuple(replace(note, level="info") for note in part.notes)
                    yield replace(part, stock=panel.stocks[stock], age=panel.ages[age], notes=notes)

    return predict


def _zero_total_notes(totals: np.ndarray) -> list[Note]:
    """A total stays on the log scale, so warn where its 80% interval ought to reach zero."""
    if (p_zero := chance_of_zero(totals)) < 0.1:
        return []
    message = f"the return was zero in about {p_zero:.0%} of recent years, "
    return [Note("zero-totals", f"{message}but the interval cannot reach zero")]


def _age_by_age(name: str, panel: Panel, stock: int, by_age: bool) -> list[Forecast]:
    """One of the agencies' models: the total's forecast, and then each age's if they are wanted."""
    ages = panel.counted_ages(stock)
    returns, predictors = panel.returns[stock, ages], panel.younger(stock)[ages]
    if name == "return-rate":
        smolts = panel.smolts[stock, ages]
        predictors = smolts if np.isfinite(smolts[:, -1]).any() else panel.spawners[stock, ages]
    least_share = _LEAST_SHARE_IF_SLOW if name in SLOW else _LEAST_SHARE
    labels = [panel.ages[age] for age in ages]
    try:
        fits, notes = _classic.fit_ages(_AGE_MODELS[name], returns, predictors, labels, least_share)
    except CannotForecast as error:
        return [Forecast(name, notes=(reason_of(error),))]
    total = attempt(name, partial(_classic.forecast_sum, name, fits, panel.total[stock], notes))
    if not by_age:
        return [total]
    return [total, *map(partial(_classic.forecast_age, name), fits, returns)]


def regressions(history: pd.DataFrame, options: Options) -> dict[str, Any]:
    """`sibling` and `sibling-log` for each stock and age, named as in "Wood, sibling, age 1.3"."""
    from statsmodels.regression.linear_model import OLS

    if history.empty:
        return {}
    panel = Panel.of(history, Season(history["year"].max() + 1, None, history[:0]), options)
    fits = {}
    for stock, stock_name in enumerate(panel.stocks):
        prefix = f"{stock_name}, " if len(panel.stocks) > 1 else ""
        younger = panel.younger(stock)
        for index in panel.counted_ages(stock):
            age = panel.ages[index]
            headings = [f"age {age}", f"age {younger_sibling(age)} a year before"]
            series = np.array([panel.returns[stock, index], younger[index]])
            pairs = pd.DataFrame(series.T, panel.years, headings).dropna()
            if len(pairs) < _classic.FEWEST_PAIRS or pairs.nunique().min() < 2:
                continue
            lifted = np.array([_classic.log_returns(values) for values in series])
            logs = pd.DataFrame(lifted.T, panel.years, [f"ln({h})" for h in headings]).dropna()
            logs.insert(1, "intercept", 1.0)
            for model, data in (("sibling", pairs), ("sibling-log", logs)):
                fits[f"{prefix}{model}, age {age}"] = OLS(data.iloc[:, 0], data.iloc[:, 1:]).fit()
    return fits
