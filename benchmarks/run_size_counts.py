"""`run-size` on 25 real runs as weekly tables, against `counts` on their days, and on indices.

Log error is the mean of |ln(median / run)|, one year ahead. The runs are final figures.
"""

import sys
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from _series import ABSENT, SERIES

import salmoncast
from salmoncast.core.forecast import to_frame
from salmoncast.core.replay import replay
from salmoncast.methods import get_method
from salmoncast.studies.stikine import STUDY, settings
from salmoncast.studies.stikine.data import SOURCE

SHARES = (10, 25, 50, 75, 90)
MOST_RATIO, COVERAGE = 1.1, (75, 85)
# Log error and CRPS of version 0.1.0, measured with `index_scores` on the same tables.
RELEASED = {
    "Stikine": (0.2401, 0.1718),
    "Port Moller": (0.2560, 0.1734),
    "Albion": (0.2734, 0.1971),
}
TEST_FISHERIES = {"Port Moller": "port-moller-sockeye", "Albion": "fraser-albion-chinook"}


def week_of(days: pd.Series) -> pd.Series:
    """Seven-day blocks from 1 January, so that each date to score ends a week. Days are MM-DD."""
    dates = pd.to_datetime("2001-" + days.replace("02-29", "02-28"))
    return (dates.dt.day_of_year + 6) // 7


def weekly(daily: pd.DataFrame) -> pd.DataFrame:
    """Running totals by year and week. A day with no record adds nothing."""
    keys = [daily["date"].str[:4].astype(int), week_of(daily["date"].str[5:])]
    gains = daily["count"].clip(lower=0).groupby(keys).sum().unstack(fill_value=0)
    gains = gains.reindex(columns=range(gains.columns[0], gains.columns[-1] + 1), fill_value=0)
    return gains.cumsum(axis=1).stack().rename_axis(["year", "week"]).reset_index(name="count")


def _replayed(method: str, table: pd.DataFrame, years: Sequence[int], **steps: Any) -> pd.DataFrame:
    return to_frame(replay(get_method(method), table, ["recommended"], years=years, **steps))


def _log_error(rows: pd.DataFrame, runs: pd.Series) -> float:
    return float(np.log(rows["median"] / rows["year"].map(runs)).abs().mean(skipna=False))


def river_scores(folder: Path, river: pd.Series) -> pd.DataFrame:
    """One run's scores at each of its five dates."""
    daily = pd.read_csv(folder / f"{river['name']}.csv")
    table = weekly(daily)
    runs = table.groupby("year")["count"].last()
    table["run"], years = (
        table["year"].map(runs),
        list(runs.loc[river["first_scored_year"] :].index),
    )
    dates = river[[f"through_{share}" for share in SHARES]]
    weeks = week_of(dates)
    by_week = _replayed("run-size", table, years, weeks=list(weeks.unique()))
    by_week = by_week.merge(table, "left", ["year", "week"])
    by_day = _replayed(
        "counts", salmoncast.load("counts", daily), years, dates=list(dates.unique())
    )
    scores = []
    for date, week in zip(dates, weeks, strict=True):
        rows, same = by_week[by_week["week"] == week], by_day[by_day["through"] == date]
        held = rows["run"].between(rows["q10"], rows["q90"])
        below = (rows["q05"] < rows["count"]).sum()
        scores.append((_log_error(rows, runs), _log_error(same, runs), 100 * held.mean(), below))
    return pd.DataFrame(scores, SHARES, ["weekly", "daily", "coverage", "below"])


def index_scores(folder: Path) -> dict[str, tuple[float, float]]:
    """Log error and CRPS. A test fishery is scored after ten years, at the five usual shares."""
    made = {}
    if SOURCE.available:
        years, weeks = settings.REPLAY_YEARS, list(settings.WEEKS)
        made["Stikine"] = _replayed("run-size", STUDY.example(), years, weeks=weeks)
    for name, file in TEST_FISHERIES.items():
        runs = pd.read_csv(folder / f"{file}.runs.csv")[["year", "run"]].dropna()
        table = weekly(pd.read_csv(folder / f"{file}.csv")).merge(runs)
        share = table["count"] / table.groupby("year")["count"].transform("last")
        usual = 100 * share.groupby(table["week"]).mean()
        weeks = sorted({int(usual.index[usual >= share][0]) for share in SHARES})
        made[name] = _replayed("run-size", table, list(table["year"].unique()[10:]), weeks=weeks)
    return {
        name: (np.log(rows["median"] / rows["observed"]).abs().mean(), rows["crps_log"].mean())
        for name, rows in made.items()
    }


def main(series: Path = SERIES) -> int:
    """Print each figure beside its limit. Returns 1 if one is past it."""
    folder = series / "benchmarks" / "rivers"
    if not folder.is_dir():
        print(f"run-size: skipped, as {ABSENT.replace(str(SERIES), str(series))}")
        return 0
    warnings.simplefilter("ignore", salmoncast.SalmoncastWarning)
    rivers = pd.read_csv(folder / "index.csv")
    scores = pd.concat(river_scores(folder, river) for _, river in rivers.iterrows())
    means, below = scores.groupby(level=0).mean(), int(scores["below"].sum())
    ratio = means["weekly"] / means["daily"]
    print(f"Share of a usual run in (%), over {len(rivers)} runs: {SHARES}")
    print("Log error, weekly:", *means["weekly"].map("{:.3f}".format))
    print("Log error, daily: ", *means["daily"].map("{:.3f}".format))
    print("Weekly over daily:", *ratio.map("{:.2f}".format), f"(limit: at most {MOST_RATIO})")
    print("80% intervals held:", *means["coverage"].map("{:.1f}".format), f"(limit: {COVERAGE})")
    print(f"Forecasts with a quantile below the count: {below} (limit: none)")
    met = [(ratio <= MOST_RATIO).all(), means["coverage"].between(*COVERAGE).all(), below == 0]
    for name, (error, crps) in index_scores(folder).items():
        was = RELEASED[name]
        print(f"{name}: log error {error:.4f}, CRPS {crps:.4f} (limit: at most {was})")
        met.append(error <= was[0] and crps <= was[1])
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main(*map(Path, sys.argv[1:])))
