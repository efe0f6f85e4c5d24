"""Every run's past seasons, each forecast from those before it."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from salmoncast.core._days import day_of
from salmoncast.core._gaps import fill
from salmoncast.core.errors import collected_warnings
from salmoncast.core.forecast import to_frame
from salmoncast.core.method import DEFAULT_OPTIONS, RECOMMENDED
from salmoncast.core.replay import replay
from salmoncast.core.scores import score, shared_cases
from salmoncast.methods.counts import METHOD
from salmoncast.methods.counts._replays import midpoints_of
from salmoncast.methods.counts._table import SHARES, Calendar, as_array, dates_by_share, start_of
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
    with collected_warnings(pass_on=False):
        return METHOD.prepare(table, DEFAULT_OPTIONS)


def replayed(table: pd.DataFrame, models: Sequence[str] | None = None) -> pd.DataFrame:
    """One run's forecasts, with the `share` of a usual run (in percent) that sets each date.

    `midpoint_miss` is the error of the midpoint in days, and `midpoint_held` says whether its
    interval held.
    """
    rows = prepared(table)
    dates = pd.DataFrame(
        {"through": dates_by_share(rows), "share": [round(100 * s) for s in SHARES]}
    )
    made = to_frame(replay(METHOD, rows, models)).merge(dates)
    years, counts = as_array(rows)
    true = made["year"].map(dict(zip(years, midpoints_of(fill(counts).counts), strict=True)))
    early, middle, late = (
        made[name].map(day_of, "ignore") - start_of(rows) - true
        for name in ("midpoint_early", "midpoint", "midpoint_late")
    )
    held = (100.0 * ((early <= 0) & (late >= 0))).where(middle.notna())
    return made.assign(midpoint_miss=middle.abs(), midpoint_held=held)


@computed
def hindcasts() -> pd.DataFrame:
    """One-year-ahead forecasts of the 11 runs, on the dates when five shares are usually in."""
    frames = [replayed(table).assign(stock=name) for name, table in runs().items()]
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
    made = to_frame(replay(METHOD, rows, models, years=[year], dates=days))
    columns = ["model", "year", "through", "q10", "q25", "median", "q75", "q90", "observed"]
    return made[columns].assign(stock=EXAMPLE)
