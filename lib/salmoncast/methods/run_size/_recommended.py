"""Start from recent history, and move toward what the indices and counts say as the season goes.

1. `_indices` estimates ln(run) from recent history, the indices and any preseason forecast.
2. If some columns count fish of the run itself, `_counts` adds the fish to come to that count.
3. `_truncated` combines the two, so that the forecast is never below the count.
4. `_notes` says what is unusual about the season.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from salmoncast.core._floor import Floored
from salmoncast.core._notes import Level, Note, reason_of
from salmoncast.core.distribution import Distribution
from salmoncast.core.errors import CannotForecast
from salmoncast.core.forecast import Forecast
from salmoncast.core.historical import FEWEST_YEARS, require_years
from salmoncast.core.method import RECOMMENDED, Options, Season
from salmoncast.methods.run_size._counts import Counts
from salmoncast.methods.run_size._indices import IndexEstimate, estimate_from_index
from salmoncast.methods.run_size._notes import season_notes
from salmoncast.methods.run_size._past import PastYears
from salmoncast.methods.run_size._settings import SETTINGS, Settings
from salmoncast.methods.run_size._truncated import at_least, blend


class Recommended(PastYears):
    """The recommended model, fitted to past years."""

    def forecast(self, season: Season) -> Forecast:
        """As `predict`."""
        return predict(self, season)


def fit(history: pd.DataFrame, options: Options, settings: Settings = SETTINGS) -> PastYears:
    """Learn from past years."""
    return PastYears(history, options, settings)


def predict(past: PastYears, season: Season) -> Forecast:
    """The run, given everything through the season's week. The point is the median."""
    require_years(int((past.yearly["run"] > 0).sum()), FEWEST_YEARS)
    preseason, notes = _preseason(past, season)
    indices, left_out = _index_estimates(past, season)
    counts = past.counts_in(season)
    by_count, count_notes = _by_count(past, counts, season, preseason)
    counted = counts.so_far(season)
    run: Distribution
    if by_count is None:
        run = at_least(counted, past.regression.estimate(season.year, indices, preseason))
        if not indices:
            notes.append(Note("no-index", "no index can be used, so this season plays no part"))
    elif any(estimate.index not in counts.whole_run for estimate in indices):
        run = blend(by_count, past.regression.estimate(season.year, indices, preseason))
    else:
        run = by_count
    unusual = season_notes(past, season, indices, run)
    forecast = Forecast.of(
        RECOMMENDED, run, notes=[*notes, *past.notes, *left_out, *count_notes, *unusual]
    )
    return replace(forecast, details={"counted": counted}) if counts.names else forecast


def _by_count(
    past: PastYears, counts: Counts, season: Season, preseason: float
) -> tuple[Floored | None, list[Note]]:
    """The count plus the fish to come, if that can be forecast."""
    # A catch that may have been closed is still a floor, but its zeros are no sign of a poor run.
    if not counts.names or any(past.zeros_of(name) != "counted" for name in counts.names):
        return None, []
    try:
        return counts.total(season, preseason)
    except CannotForecast as error:
        return None, [reason_of(error, "count-is-only-a-floor")]


def _index_estimates(past: PastYears, season: Season) -> tuple[list[IndexEstimate], list[Note]]:
    """An estimate from each index that can be read this week, and why the others cannot be."""
    estimates, reasons = [], {}
    for name, timing in past.timings.items():
        try:
            zeros = past.zeros_of(name)
            estimates.append(estimate_from_index(timing, season, past.yearly, zeros, past.settings))
        except CannotForecast as error:
            if name not in past.counted:
                reasons[name] = reason_of(error)
    level: Level = "info" if estimates else "warning"
    notes = []
    for name, reason in reasons.items():
        message, subject = f"left out {name}: {reason}", f"{name}: {reason.code} {reason.subject}"
        notes.append(Note("index-left-out", message, level=level, subject=subject))
    return estimates, notes


def _preseason(past: PastYears, season: Season) -> tuple[float, list[Note]]:
    """This year's preseason forecast, or NaN."""
    if "preseason" not in season.rows:
        return np.nan, []
    preseason = float(season.rows["preseason"].iloc[-1])
    if np.isnan(preseason):
        return np.nan, [Note("no-preseason", "this year has no preseason forecast", level="info")]
    if np.abs(np.log(preseason / past.yearly["run"])).min() > np.log(past.settings.other_units):
        message = "left out preseason: it is far from every past run"
        return np.nan, [Note("preseason-units", message, remedy="check its units")]
    return preseason, []
