"""The count, plus a forecast of the fish still to come; and the timing of the run."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from salmoncast.core._zeros import lift_zeros
from salmoncast.core.forecast import Forecast
from salmoncast.core.method import RECOMMENDED, Options, Season
from salmoncast.methods.counts._curves import TimingCurves, timing_curves
from salmoncast.methods.counts._notes import season_notes
from salmoncast.methods.counts._remainder import estimate
from salmoncast.methods.counts._seasons import History, history_of, so_far, start_of
from salmoncast.methods.counts._settings import SETTINGS, Settings
from salmoncast.methods.counts._timing import timing


@dataclass(frozen=True, eq=False)
class Fitted:
    """Past seasons, and their curves as weighted for each year that has been forecast."""

    history: History
    settings: Settings
    curves: dict[int, TimingCurves] = field(default_factory=dict)


def fit(history: pd.DataFrame, options: Options, settings: Settings = SETTINGS) -> Fitted:
    """Take the complete past seasons."""
    return Fitted(history_of(history), settings)


def predict(fitted: Fitted, season: Season) -> Forecast:
    """The season's total, with its timing in `details`."""
    past, settings = fitted.history.past, fitted.settings
    if season.year not in fitted.curves:
        fitted.curves[season.year] = timing_curves(past, season.year, settings)
    curves, counts = fitted.curves[season.year], so_far(fitted.history, season)
    issued = season.rows["preseason"].max() if "preseason" in season.rows else np.nan
    update = estimate(curves, counts, issued, settings=settings)
    notes = season_notes(fitted.history, counts, update.filled)
    notes += lift_zeros(past.counts.sum(axis=1).clip(0))[1]
    details = {"counted": float(np.nansum(counts)), "filled": float(update.filled)}
    forecast = Forecast.of(RECOMMENDED, update.total, notes=notes)
    return replace(forecast, details=details | timing(curves, update, start_of(season.rows)))
