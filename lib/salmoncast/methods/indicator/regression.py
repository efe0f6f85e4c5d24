"""The report's model: a straight line from the indicator to the transformed outcome."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from salmoncast.core._notes import Note
from salmoncast.core.distribution import Distribution
from salmoncast.core.errors import CannotForecast, listed
from salmoncast.core.forecast import Forecast
from salmoncast.core.historical import require_years
from salmoncast.core.method import DEFAULT_OPTIONS, Options
from salmoncast.core.regression import LinearFit, least_squares, with_intercept
from salmoncast.core.scales import scale_named
from salmoncast.methods.indicator._record import Record

__all__ = ["FEWEST_PAIRS", "REGRESSION", "forecast", "predict_from_line"]

REGRESSION = "regression"
# Three years leave one degree of freedom: a Cauchy forecast, whose expected error is infinite.
FEWEST_PAIRS = 4
_COLLINEAR = Note(
    "collinear-indicators",
    "one indicator repeats others",
    remedy="choose some with --index",
    flags=("--index",),
)


def forecast(
    history: pd.DataFrame, indicator: float, options: Options = DEFAULT_OPTIONS
) -> Forecast:
    """The line's Student t prediction at this year's indicator, with its median as the point.

    a + b x + s sqrt(1 + 1/n + (x - mean x)^2 / Sxx) t(n - 2), as in Holtby (2000, section 3).
    """
    record = Record.of(history[["year", "outcome", "indicator"]], options)
    return line_forecast(record, record.current({"indicator": indicator}))


def predict_from_line(
    x: ArrayLike, y: ArrayLike, x0: ArrayLike, scale: str = "log"
) -> Distribution:
    """Fit the line y = a + b x by least squares, and forecast the outcome at x0.

        y0 = a + b x0 + t s sqrt(1 + h)
        h = 1/n + (x0 - mean x)^2 / sum (x - mean x)^2

    Here s is the residual standard deviation, and t is Student's with n - 2 degrees of freedom.
    With m indicators it is the multiple regression, with n - m - 1.

    Args:
        x: the indicator in past years, on its scale (n), or several (n, m). A year with a blank
            indicator is left out.
        y: the outcome in those years, already on `scale` (n).
        x0: this season's indicator, on the scale of x: one number, or (m).
        scale: "log" or "logit", by which the forecast returns to the outcome's units.

    Returns:
        The forecast distribution of the outcome, in its own units.

    >>> run = predict_from_line([1, 2, 3, 4], np.log([100, 240, 380, 810]), 2.5)
    >>> run.quantile([0.1, 0.5, 0.9]).round().tolist()
    [227.0, 293.0, 378.0]
    """
    y = np.asarray(y, float)
    line = fit_line(np.asarray(x, float).reshape(len(y), np.size(x0)), y)
    return line.predict(np.append(1, x0), scale_named(scale))


def line_forecast(record: Record, current: np.ndarray) -> Forecast:
    """Least squares on each indicator that this year has, in the past years that have them all."""
    used, notes = np.isfinite(current), list(record.notes)
    if not used.any():
        raise CannotForecast(record.missing_reason(current))
    if not used.all():
        message = f"{record.missing_reason(current)}, so it is left out"
        notes.append(Note("dropped-input", message, subject=message))
    x = record.x[:, used]
    if years := listed(record.years[np.isnan(x).any(axis=1)]):
        message = f"left out {years}, with a blank indicator"
        notes.append(Note("years-left-out", message, level="info"))
    distribution = predict_from_line(x, record.y, current[used], record.options.scale)
    return Forecast.of(REGRESSION, distribution, notes=notes)


def fit_line(x: np.ndarray, y: np.ndarray) -> LinearFit:
    """Fit y = a + x b to the years with no blank. The shapes are (n, m) for x and (n,) for y."""
    complete, count = np.isfinite(x).all(axis=1), x.shape[1]
    what = "both an outcome and an indicator" if count == 1 else f"all {count} indicators"
    require_years(int(complete.sum()), FEWEST_PAIRS + count - 1, what)
    try:
        return least_squares(with_intercept(*x[complete].T), y[complete])
    except CannotForecast:
        if np.ptp(x[complete], axis=0).all() and count > 1:
            raise CannotForecast(_COLLINEAR) from None
        raise
