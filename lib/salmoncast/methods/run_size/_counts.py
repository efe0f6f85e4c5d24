"""Columns that count fish of the run itself: which they are, and the run that they imply.

That run is the fish already counted, plus the rest as the `counts` method forecasts it.
"""

from functools import cached_property
from itertools import combinations

import numpy as np
import pandas as pd

from salmoncast.core._floor import Floored, count_plus
from salmoncast.core._notes import Note
from salmoncast.core.distribution import LEVELS, Distribution
from salmoncast.core.errors import CannotForecast, InputError, listed
from salmoncast.core.historical import FEWEST_YEARS, require_years
from salmoncast.core.method import Options, Season
from salmoncast.methods.counts._remainder import Past, total_of
from salmoncast.methods.run_size._settings import SETTINGS, Settings
from salmoncast.methods.run_size.timing import Timing, index_columns

_MOST_PARTS = 3  # of a run, that are found without being named


def count_groups(table: pd.DataFrame, options: Options, settings: Settings) -> list[list[str]]:
    """Each set of columns whose sum is fish of the run: those named, then those that end at it."""
    shares, groups = _final_shares(table), list[list[str]]()
    names, values = list(shares), shares.to_numpy(float)
    # A tiny catch rate, added to a count, would seem to end at the run too.
    parts = np.flatnonzero((values > settings.rounding).any(axis=0))
    for group in (g for size in range(_MOST_PARTS) for g in combinations(parts, size + 1)):
        ends, columns = values[:, group].sum(axis=1), [names[place] for place in group]
        at_run = np.abs(ends[ends > 0] - 1) <= settings.rounding
        enough = len(at_run) >= FEWEST_YEARS and at_run.mean() >= 1 - settings.odd_years
        if enough and not any(set(fewer) <= set(columns) for fewer in groups):
            groups.append(columns)
    named = _named(table, options)
    return [named, *groups] if named else groups


def check_counts(table: pd.DataFrame, options: Options) -> pd.DataFrame:
    """The table, unless the columns named as counts usually come to more than the run."""
    if names := _named(table, options):
        ends = _final_shares(table)[names].sum(axis=1, min_count=1).dropna()
        if (over := ends[ends > 1 + SETTINGS.rounding]).size > ends.size / 2:
            raise InputError(
                f"--count {listed(names)}: this ends above the run in {listed(over.index)}, so it "
                "cannot be part of the run; name only fish counted once, in the run's units",
                flags=("--count",),
            )
    return table


def _final_shares(table: pd.DataFrame) -> pd.DataFrame:
    """By year, where each index ended as a share of the run. A run of zero has no shares."""
    ends = table[table["run"] > 0].groupby("year")[["run", *index_columns(table.columns)]].last()
    return ends.drop(columns="run").div(ends["run"], axis=0)


def _named(table: pd.DataFrame, options: Options) -> list[str]:
    """The columns that the user named as counts, in the table's own spelling."""
    indices = index_columns(table.columns)
    known = {name.strip().casefold(): name for name in indices}
    for name in options.counts:
        if name.strip().casefold() not in known:
            cause = f"--count {name}: no index has that name; there is {listed(indices)}"
            raise InputError(cause, flags=("--count",))
    wanted = (n if n in indices else known[n.strip().casefold()] for n in options.counts)
    return list(dict.fromkeys(wanted))


class Counts:
    """Past years of the columns whose sum is fish of the run. There may be no such columns."""

    def __init__(self, history: pd.DataFrame, names: list[str], settings: Settings) -> None:
        self.names, self._history, self._settings = names, history, settings

    @cached_property
    def _timings(self) -> list[Timing]:
        return [Timing(self._history, name) for name in self.names]

    @cached_property
    def _yearly(self) -> pd.DataFrame:
        """Each year's run, any preseason forecast, and the share of the run that was counted."""
        yearly = self._history.groupby("year").last()
        return yearly.assign(_share=yearly[self.names].sum(axis=1, skipna=False) / yearly["run"])

    @cached_property
    def whole_run(self) -> list[str]:
        """The columns, if in a usual year they end at the run; otherwise none."""
        return self.names if self._yearly["_share"].median() >= 1 - self._settings.rounding else []

    def so_far(self, season: Season) -> float:
        """The fish counted. A column that is blank this week stands at its last value."""
        return float(sum(value for _, value in self.latest(season).values()))

    def latest(self, season: Season) -> dict[str, tuple[int, float]]:
        """The last week and value of each column that has any this year."""
        weeks, latest = season.rows["week"].to_numpy(int), {}
        for name in self.names:
            values = season.rows[name].to_numpy(float)
            if (known := ~np.isnan(values)).any():
                latest[name] = weeks[known][-1], values[known][-1]
        return latest

    def total(self, season: Season, preseason: float) -> tuple[Floored, list[Note]]:
        """The run and any notes, or `CannotForecast`."""
        through = {name: week for name, (week, _) in self.latest(season).items()}
        if not through:
            raise CannotForecast(f"{listed(self.names)} has no count yet this year")
        gains, so_far = self._summed_gains(season, through)
        known = ~np.isnan(gains).any(axis=1)
        require_years(int(known.sum()), FEWEST_YEARS, f"{listed(through)} through this week")
        yearly = self._yearly[known]
        gains, runs, notes = self._reconciled(yearly, gains[known])
        issued = yearly["preseason"].to_numpy() if "preseason" in yearly else None
        past = Past(yearly.index.to_numpy(int), gains, 7, runs, issued)
        parts = total_of(past, season.year, so_far, preseason).transformed

        added = " + ".join(through)
        message = f"read as fish of the run itself: {added}"
        notes.append(Note("read-as-count", message, level="info", subject=added))
        if not known.all():
            years = listed(self._yearly.index[~known])
            message = f"left out {years}, with no count through this week"
            notes.append(Note("short-counts", message, level="info"))
        for name, week in through.items():
            if week < season.rows["week"].iloc[-1]:
                message = f"{name} is blank after week {week}, so its later fish are forecast"
                notes.append(Note("count-lags", f"{message}, not counted", subject=name))
        count = self.so_far(season)  # its weekly gains may add up to a hair less
        remainder, extra_sd = parts.remainder, self._timing_sd(gains, len(so_far), count)
        if remainder and extra_sd:
            remainder = _stretched(remainder, extra_sd)
        return count_plus(count, remainder, parts.offset, parts.least), notes

    def _summed_gains(
        self, season: Season, through: dict[str, int]
    ) -> tuple[np.ndarray, np.ndarray]:
        """The columns' summed gains: past years', (years, weeks), and this year's weeks so far."""
        timings = [timing for timing in self._timings if timing.index in through]
        if not all((timing.cumulative > 0).any() for timing in timings):
            raise CannotForecast(f"past years lack {listed(through)}, so it only sets a floor")
        weeks = np.concatenate([season.rows["week"], *(timing.weeks for timing in timings)])
        calendar, now = np.arange(weeks.min(), weeks.max() + 1).astype(int), max(through.values())
        past, so_far = np.zeros((len(self._yearly), len(calendar))), np.zeros(len(calendar))
        for timing in timings:
            # A column that lags the others is compared with past years that lag as much.
            reported = (calendar <= through[timing.index]) | (calendar > now)
            past += self._past_gains(timing, calendar, through[timing.index]) * reported
            rows = season.rows[["week", timing.index]].dropna().to_numpy(float)
            so_far += _gains_by_timing(timing, rows[:, 0], rows[:, 1], calendar)
        return past, so_far[calendar <= now]

    def _timing_sd(self, past: np.ndarray, weeks: int, count: float) -> float:
        """A spread to add when the count lies outside those of all past years by this week.

            sd = ln((nearest past count + offset) / (count + offset)) (share usually to come)

        No past year says how much of so odd a start is timing. The result is positive below the
        past counts, and negative above them. `past` holds weekly gains, (years, all weeks).
        """
        counts = past[:, :weeks].sum(axis=1).clip(0)
        if not (offset := self._settings.offset * counts.mean()) > 0:
            return 0.0
        beyond = np.log((np.clip(count, counts.min(), counts.max()) + offset) / (count + offset))
        return float(beyond * (1 - counts.sum() / past.sum()))

    def _past_gains(self, timing: Timing, calendar: np.ndarray, through: int) -> np.ndarray:
        """One column's gains, (years, weeks). A year that stops short of `through` is blank."""
        gains = np.full((len(self._yearly), len(calendar)), np.nan)
        usual, rounding = timing.fractions, self._settings.rounding
        finished = self._yearly["_share"].to_numpy() >= 1 - rounding
        reached = np.interp(through, usual.index, usual, left=0)
        rows = self._yearly.index.get_indexer(timing.years)
        for row, values in zip(rows, timing.cumulative, strict=True):
            known = ~np.isnan(values)
            if finished[row] or reached - usual.to_numpy()[known][-1] <= rounding:
                gains[row] = _gains_by_timing(timing, timing.weeks[known], values[known], calendar)
        return gains

    def _reconciled(
        self, yearly: pd.DataFrame, gains: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, list[Note]]:
        """Gains, (years, weeks), and runs, (years,), that agree. In a conflict the run is kept."""
        runs, shares = yearly["run"].to_numpy(float), yearly["_share"].to_numpy(float)
        rounding, notes = self._settings.rounding, []
        over = shares > 1 + rounding
        odd = over | (shares == 0) if self.whole_run else over
        if odd.any() and not odd.all():
            usual = (gains[~odd] / runs[~odd, None]).mean(axis=0)
            gains = np.where(odd[:, None], runs[:, None] * usual, gains)
            message = f"the usual timing stands in for {listed(yearly.index[odd])}"
            notes.append(Note("usual-timing", message, level="info"))
        if over.any():
            message = f"the count ends above the run in {listed(yearly.index[over])}"
            notes.append(Note("count-above-run", message, remedy="the run is used, so check it"))
        close = np.abs(shares - 1) <= rounding
        # Rounding errs both ways. A count that always falls a little short has fish to come.
        if close.any() and (shares[close] >= 1 - 1e-9).mean() >= self._settings.notable:
            runs = np.where(close, runs * shares, runs)
        return gains, np.maximum(runs, gains.sum(axis=1)), notes


def _gains_by_timing(
    timing: Timing, weeks: np.ndarray, values: np.ndarray, calendar: np.ndarray
) -> np.ndarray:
    """One year's gain in each week of `calendar`, from its cumulative `values` in `weeks`.

    A gain across blank weeks is shared out as it usually comes. That is, the values are
    interpolated against the usual fraction of the season, and not against the week.
    """
    steps = np.append(calendar[0] - 1, calendar)
    usual = np.interp(steps, timing.weeks, timing.fractions, left=0)
    rising = np.maximum.accumulate(usual) + 1e-6 * (steps - steps[0])
    known = np.append(0, np.interp(weeks, steps, rising))
    return np.diff(np.interp(rising, known, np.append(0, values)))


def _stretched(remainder: Distribution, extra_sd: float) -> Distribution:
    """Widen the logarithm on one side: above the median, or below it if `extra_sd` is negative.

    Distances from the median grow by sqrt(1 + (extra_sd / sd)^2), where sd is the distance from
    the median to the 84% point.
    """
    quantiles = remainder.transformed.quantile(LEVELS)
    median, higher = remainder.transformed.quantile(np.array([0.5, 0.84]))
    factor = np.hypot(1, extra_sd / (higher - median))
    apart = quantiles - median
    return Distribution.from_quantiles(median + np.where(apart * extra_sd > 0, factor, 1) * apart)
