"""Every run's past seasons, each forecast from those before it."""

import numpy as np
import pandas as pd

from salmoncast.core._days import day_of
from salmoncast.core._gaps import fill
from salmoncast.core._notes import gathered
from salmoncast.core.forecast import to_frame
from salmoncast.core.method import DEFAULT_OPTIONS, RECOMMENDED
from salmoncast.core.replay import replay
from salmoncast.core.scores import score, shared_cases
from salmoncast.methods.counts import METHOD
from salmoncast.methods.counts._curves import midpoints_of
from salmoncast.methods.counts._seasons import SHARES, Calendar, as_array, dates_by_share, start_of
from salmoncast.studies._rivers.data import EXAMPLE, SOURCE, example, runs
from salmoncast.studies.cache import computed

REPORT_MODEL = "weighted"
# WDFW's Inseasonfor, in its own retrospective of 2010-2024. Compared with, never an input.
WDFW_YEARS = range(2010, 2025)
WDFW_MAPE = {
    "WDFW, ARIMA": {"04-15": 18.3, "05-01": 13.4, "05-10": 10.2},
    "WDFW, dynamic linear model": {"04-15": 19.5, "05-01": 21.0, "05-10": 13.4},
}


def prepared(table: pd.DataFrame) -> pd.DataFrame:
    """With seasons and totals, and without the notes on what was filled in."""
    with gathered():
        return METHOD.prepare(table, DEFAULT_OPTIONS)


def _replayed(table: pd.DataFrame) -> pd.DataFrame:
    """One run's forecasts, with the `share` of a usual run (in percent) that sets each date.

    `midpoint_miss` is the error of the midpoint in days, and `midpoint_held` is 100 if its
    interval covered the true date, or else 0.
    """
    rows = prepared(table)
    percents = [round(100 * share) for share in SHARES]
    dates = pd.DataFrame({"through": dates_by_share(rows), "share": percents})
    forecasts = to_frame(replay(METHOD, rows)).merge(dates)
    years, counts = as_array(rows)
    true = forecasts["year"].map(dict(zip(years, midpoints_of(fill(counts).counts), strict=True)))
    early, middle, late = (
        forecasts[name].map(day_of, "ignore") - start_of(rows) - true
        for name in ("midpoint_early", "midpoint", "midpoint_late")
    )
    covered = (100.0 * ((early <= 0) & (late >= 0))).where(middle.notna())
    return forecasts.assign(midpoint_miss=middle.abs(), midpoint_held=covered)


@computed
def hindcasts() -> pd.DataFrame:
    """One-year-ahead forecasts of the 11 runs, on the dates when five shares are usually in."""
    frames = [_replayed(table).assign(stock=name) for name, table in runs().items()]
    return pd.concat(frames, ignore_index=True)


@SOURCE.recorded
def run_scores() -> pd.DataFrame:
    """By run, share and model, where every model made a forecast."""
    by = ["stock", "share", "model"]
    rows = pd.concat(shared_cases(part) for _, part in hindcasts().groupby("share"))
    timing = rows.groupby(by, as_index=False)[["midpoint_miss", "midpoint_held"]].mean()
    return score(rows, by)[[*by, "n", "log_error", "crps_log", "coverage_80"]].merge(timing)


@SOURCE.recorded
def bonneville_scores() -> pd.DataFrame:
    """Spring Chinook, on the years and dates for which WDFW has scored its own models."""
    table, dates = prepared(runs()["Bonneville spring Chinook"]), WDFW_MAPE["WDFW, ARIMA"]
    rows = to_frame(replay(METHOD, table, years=WDFW_YEARS, dates=dates))
    return score(rows, ["model", "through"])[["model", "through", "n", "mape"]]


@SOURCE.recorded
def closing_in() -> pd.DataFrame:
    """One season of the example river, forecast every other day. It holds none of the counts.

    The season is the one whose mean error is the median of all that are scored.
    """
    scored = hindcasts().query("stock == @EXAMPLE and model == @RECOMMENDED")
    errors = np.log(scored["median"] / scored["observed"]).abs().groupby(scored["year"]).mean()
    year, rows = int(errors.sort_values().index[len(errors) // 2]), prepared(example())
    days = Calendar().dates(rows[rows["year"] == year])[::-2][::-1]
    models = [RECOMMENDED, "expansion", REPORT_MODEL]
    forecasts = to_frame(replay(METHOD, rows, models, years=[year], dates=days))
    columns = ["model", "year", "through", "q10", "q25", "median", "q75", "q90", "observed"]
    return forecasts[columns].assign(stock=EXAMPLE)
