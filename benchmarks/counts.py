"""`counts` on 25 real runs: skill, intervals, timing and speed. `--constants` adds the slow part.

Log error is the mean of |ln(median / total)|, one year ahead, averaged by run and then over runs.
The counts are final figures, which flatters any replay.
"""

import resource
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from _series import ABSENT, SERIES

from salmoncast.core._days import day_of
from salmoncast.core._gaps import fill
from salmoncast.core.forecast import to_frame
from salmoncast.core.method import Season
from salmoncast.core.replay import replay
from salmoncast.core.scores import shared_cases
from salmoncast.methods.counts import METHOD
from salmoncast.methods.counts._curves import midpoints_of, timing_curves
from salmoncast.methods.counts._remainder import estimate
from salmoncast.methods.counts._seasons import as_array, history_of, so_far
from salmoncast.methods.counts._settings import SETTINGS, Settings
from salmoncast.studies._rivers.hindcasts import WDFW_MAPE, WDFW_YEARS, prepared
from salmoncast.studies._rivers.simulation import simulated_run
from salmoncast.studies.comparison import improvement

FOLDER = SERIES / "benchmarks" / "rivers"
SHARES = [10, 25, 50, 75, 90]
IN_THE_BOOK = "bonneville|chilkat|chilkoot|situk|egegik|naknek|nushagak|togiak|ugashik"
ROUGH_ERROR = np.array([0.36, 0.30, 0.225, 0.12, 0.055])  # so that the five dates weigh alike
SKETCH = pd.Series([0.389, 0.330, 0.249, 0.133, 0.063], SHARES)  # a plain ridge regression
# The constants that move the median, each with a value on either side of the one in use.
CHOICES: dict[str, tuple[Any, Any]] = {
    "half_life": (5.0, 20.0),
    "pattern_weight": (0.4, 1.0),
    "shift_days": (1.5, 3.5),
    "memories": ((np.inf, 10.0, 3.0), (np.inf, 3.0, 1.5)),
    "shrinkage": ((0.4, 0.05, 0.07), (3.0, 0.45, 0.6)),
    "locality": (0.0, 0.3),
    "skew": (0.0, 0.1),
}


class River:
    """One run, and the years and dates on which it is scored."""

    def __init__(self, entry: pd.Series) -> None:
        self.name = entry["name"]
        self.table = prepared(pd.read_csv(FOLDER / f"{self.name}.csv"))
        self.recorded = self.table["count"].clip(lower=0).groupby(self.table["year"]).sum()
        self.years = list(self.recorded.loc[entry["first_scored_year"] :].index)
        self.dates = [entry[f"through_{share}"] for share in SHARES]

    def replayed(self, table: pd.DataFrame, years: list[int], models: list[str]) -> pd.DataFrame:
        """Forecast rows with their share, and the sum of the recorded counts."""
        rows = to_frame(replay(METHOD, table, models, years=years, dates=dict.fromkeys(self.dates)))
        rows = rows.merge(pd.DataFrame({"through": self.dates, "share": SHARES}))
        return rows.assign(run=self.name, recorded=rows["year"].map(self.recorded))

    def errors(self, candidates: list[Settings]) -> np.ndarray:
        """The mean log error at each date, for each set of constants."""
        errors = np.zeros((len(candidates), len(SHARES)))
        for year in self.years:
            rows = self.table[self.table["year"] == year]
            history = history_of(self.table[self.table["year"] < year])
            counts = [so_far(history, Season(year, None, rows, date)) for date in self.dates]
            for at, settings in enumerate(candidates):
                curves = timing_curves(history.past, year, settings)
                medians = [estimate(curves, c, settings=settings).total.median() for c in counts]
                errors[at] += np.abs(np.log(medians / self.recorded[year])) / len(self.years)
        return errors


def by_share(rows: pd.DataFrame, values: pd.Series) -> pd.Series:
    """The mean over runs of each run's mean."""
    return values.astype(float).groupby([rows["share"], rows["run"]]).mean().unstack().mean(axis=1)


def log_error(rows: pd.DataFrame, outcome: str = "recorded") -> pd.Series:
    """Against the sum of the recorded counts, or the `observed` total with its gaps filled."""
    return by_share(rows, np.log(rows["median"] / rows[outcome]).abs())


def coverage(rows: pd.DataFrame, outcome: str = "recorded") -> pd.Series:
    """The percent of 80% intervals that held."""
    rows = rows.dropna(subset=["median", outcome])
    return 100 * by_share(rows, rows[outcome].between(rows["q10"], rows["q90"]))


def show(label: str, values: pd.Series, digits: int = 3) -> None:
    """One line of the table."""
    print(f"{label:<58}" + "".join(f"{value:8.{digits}f}" for value in values), flush=True)


def gains(every: pd.DataFrame) -> None:
    """Over `weighted`, as the book measures it: each forecast counts equally."""
    rows = shared_cases(every.assign(stock=every["run"], week=every["share"]))
    rows = rows.assign(crps_log=np.log(rows["median"] / rows["observed"]).abs())
    in_book = rows["run"].str.match(IN_THE_BOOK)
    for part in filter(len, (rows, rows[in_book], rows[~in_book])):
        gain, low, high = improvement(part, "recommended", "weighted")
        runs, forecasts = part["run"].nunique(), (part["model"] == "weighted").sum()
        words = f"{gain:.0f}% ({low:.0f} to {high:.0f})"
        print(f"Cut in weighted's log error, on {runs} runs and {forecasts:,} forecasts: {words}")


def skill(rivers: list[River]) -> bool:
    """All 3,870 forecasts, timed. False if the intervals, floor or speed fail, or skill slips."""
    began, models = time.process_time(), ["recommended", "weighted", "expansion", "historical"]
    every = pd.concat([r.replayed(r.table, r.years, models) for r in rivers], ignore_index=True)
    seconds, rows = time.process_time() - began, every[every["model"] == "recommended"]
    show("Percent of a usual run in", pd.Series(SHARES), 0)
    print("Log error")
    for model, part in every.groupby("model", sort=False):
        show(f"  {model} ({part['median'].count():,} forecasts)", log_error(part))
    show("  recommended, against totals with gaps filled", log_error(rows, "observed"))
    show("80% intervals that held (limit 75 to 85)", coverage(rows), 0)
    show("  against totals with gaps filled", coverage(rows, "observed"), 0)
    show("  of weighted", coverage(every[every["model"] == "weighted"]), 0)
    midpoints: dict[tuple[str, int], float] = {}
    for river in rivers:
        years, counts = as_array(river.table)
        days = midpoints_of(fill(counts).counts)
        midpoints |= {(river.name, year): day for year, day in zip(years, days, strict=True)}
    true = pd.Series(rows.set_index(["run", "year"]).index.map(midpoints), rows.index)
    error = rows.filter(like="midpoint").map(day_of).sub(true, axis=0)
    show("Midpoint: mean error in days", by_share(rows, error["midpoint"].abs()), 1)
    show("  of the usual date", by_share(rows, error["midpoint_usual"].abs()), 1)
    inside = (error["midpoint_early"] <= 0) & (error["midpoint_late"] >= 0)
    show("  80% intervals that held, in whole days", 100 * by_share(rows, inside), 0)
    print(f"Quantiles below the count (limit none): {(rows['q05'] < rows['counted']).sum()}")
    by_timing = rows[["run_if_early", "run_if_on_time", "run_if_late"]]
    out_of_order = (by_timing < by_timing.cummax(axis=1)).any(axis=1).sum()
    print(f"Totals by timing that are out of order (limit none): {out_of_order}")
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"Replay of four models (limit 60 s, 500 MB): {seconds:.0f} s of CPU, {memory:.0f} MB")
    gains(every)
    sound = coverage(rows).between(75, 85).all() and not (rows["q05"] < rows["counted"]).any()
    sound = sound and not out_of_order
    return sound and (log_error(rows) < SKETCH).all() and seconds < 60 and memory < 500


def short_records(rivers: list[River]) -> None:
    """Every fourth scored year, from only the last few seasons before it."""
    for seasons in (3, 5, 10):
        frames = []
        for river in rivers:
            for year in river.years[::4]:
                kept = river.table["year"].isin(river.recorded.loc[:year].index[-seasons - 1 :])
                frames.append(river.replayed(river.table[kept], [year], ["recommended"]))
        rows = pd.concat(frames, ignore_index=True)
        show(f"From {seasons} seasons: 80% intervals that held", coverage(rows), 0)
        show("  their width, as ln(q90 / q10)", by_share(rows, np.log(rows["q90"] / rows["q10"])))


def preseason(rivers: list[River]) -> None:
    """Bristol Bay's districts, in the years that have an issued forecast."""
    frames: dict[str, list[pd.DataFrame]] = {"without": [], "with": []}
    for river in rivers:
        if (file := FOLDER / f"{river.name}.runs.csv").exists():
            issued = pd.read_csv(file, index_col="year")["preseason"].dropna()
            years = [year for year in river.years if year in issued.index]
            table = river.table.assign(preseason=river.table["year"].map(issued))
            frames["without"].append(river.replayed(river.table, years, ["recommended"]))
            frames["with"].append(river.replayed(table, years, ["recommended"]))
    if not frames["with"]:
        return
    for name, parts in frames.items():
        rows = pd.concat(parts, ignore_index=True)
        show(f"Bristol Bay {name} the preseason forecast: log error", log_error(rows))
        show("  80% intervals that held", coverage(rows), 0)


def bonneville(rivers: list[River]) -> None:
    """Against WDFW's own retrospective, whose models also have jacks and river flow."""
    tables = {river.name: river.table for river in rivers}
    if (table := tables.get("bonneville-spring-chinook")) is None:
        return
    dates = list(WDFW_MAPE["WDFW, ARIMA"])
    rows = to_frame(replay(METHOD, table, ["recommended"], years=WDFW_YEARS, dates=dates))
    errors = (100 * (rows["median"] / rows["observed"] - 1).abs()).groupby(rows["through"]).mean()
    show(f"Bonneville spring Chinook, MAPE on {', '.join(dates)}", errors, 1)
    for name, published in WDFW_MAPE.items():
        show(f"  {name}", pd.Series(published), 1)


def _timed_commands(verb: str, lengths: tuple[int, ...]) -> Iterator[float]:
    with tempfile.TemporaryDirectory() as folder:
        for years in lengths:
            file = Path(folder) / f"{years}.csv"
            simulated_run(years, first_day="1900-06-01").iloc[:-50].to_csv(file, index=False)
            began = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
            command = [sys.executable, "-m", "salmoncast", verb, "counts", str(file)]
            subprocess.run(command, check=True, capture_output=True)
            yield sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - began


def speed() -> None:
    """Whole processes, on simulated seasons."""
    for verb, limit in (("forecast", "2 s"), ("backtest", "linear")):
        short, long = _timed_commands(verb, (60, 240))
        words = f"{short:.1f} s of CPU; from 240 years, {long / short:.1f} times that"
        print(f"`{verb}` from 60 years (limit {limit}): {words}")


def constants(rivers: list[River]) -> None:
    """Choose every constant of `CHOICES` without a river, or its basin, and then score it."""
    varied = [replace(SETTINGS, **{name: v}) for name, values in CHOICES.items() for v in values]
    errors = np.array([river.errors([SETTINGS, *varied]) for river in rivers])
    relative = (errors / ROUGH_ERROR).mean(axis=2)
    basins = pd.read_csv(FOLDER / "index.csv")["basin"].to_numpy()
    for label, groups in (("river", np.arange(len(rivers))), ("basin", basins)):
        left_out = []
        for river, group in zip(rivers, groups, strict=True):
            means, chosen = relative[groups != group].mean(axis=0), {}
            for (name, values), pair in zip(CHOICES.items(), means[1:].reshape(-1, 2), strict=True):
                if pair.min() < means[0]:
                    chosen[name] = values[pair.argmin()]
            left_out.append(river.errors([replace(SETTINGS, **chosen)])[0])
        show(f"Log error, constants chosen without the {label}", pd.DataFrame(left_out).mean())
    for (name, values), pair in zip(
        CHOICES.items(), relative.mean(0)[1:].reshape(-1, 2), strict=True
    ):
        print(f"  {name} {values}: {np.round(pair / relative[:, 0].mean(), 3)} times the error")


def main() -> int:
    """Print every figure; 1 if `skill` fails."""
    warnings.simplefilter("ignore")
    if not FOLDER.is_dir():
        print(f"counts: skipped, as {ABSENT}")
        return 0
    rivers = [River(entry) for _, entry in pd.read_csv(FOLDER / "index.csv").iterrows()]
    sound = skill(rivers)
    for part in (short_records, preseason, bonneville):
        part(rivers)
    speed()
    if "--constants" in sys.argv:
        constants(rivers)
    return int(not sound)


if __name__ == "__main__":
    sys.exit(main())
