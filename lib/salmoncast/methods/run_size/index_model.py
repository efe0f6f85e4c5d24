"""The report's forecast from one index, with the checks that keep it from misreading a closure."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from salmoncast.core._notes import Note
from salmoncast.core.errors import CannotForecast, listed
from salmoncast.core.forecast import Forecast
from salmoncast.core.method import Season
from salmoncast.methods.run_size.structures import WeeklyFit, fit_structure
from salmoncast.methods.run_size.timing import Timing

# Weeks without a gain count as a closure once they usually bring this much of the index to date.
_CLOSURE_SHARE = 0.1


def _week_of(season: Season) -> int:
    return int(season.rows["week"].iat[-1] if season.week is None else season.week)


@dataclass(frozen=True, eq=False)
class IndexModel:
    """A regression of ln(run) on one index, by default the structure of the report's Models 1-4.

    Without `weights`, they follow the index's own timing (`Timing.week_weights`).
    """

    history: pd.DataFrame
    index: str
    structure: str = "quadratic + week"
    weights: pd.Series | None = None

    @cached_property
    def timing(self) -> Timing:
        """The index in past years."""
        return Timing(self.history, self.index)

    @cached_property
    def fit(self) -> WeeklyFit:
        """The regression over all past years and weeks."""
        weights = self.timing.week_weights() if self.weights is None else self.weights
        return fit_structure(self.history, self.index, self.structure, weights)

    @cached_property
    def _blank_years(self) -> list[int]:
        return sorted(set(self.history["year"].unique()) - set(self.timing.years))

    def forecast(self, season: Season) -> Forecast:
        """The run, given the index through the season's week. The point is exp(fitted value)."""
        (value, notes), week = self.latest(season), _week_of(season)
        fit, fit_notes = self._fit_in(week)
        distribution = fit.predict(value, week)
        notes += [*fit_notes, *self._week_notes(fit, value, week)]
        return Forecast.of(self.index, distribution, notes=notes)

    def _fit_in(self, week: int) -> tuple[WeeklyFit, list[Note]]:
        """The regression that serves this week, and what to say of it."""
        return self.fit, []

    def latest(self, season: Season) -> tuple[float, list[Note]]:
        """The index through the season's week, and any notes. A closure gives no forecast."""
        value, week = season.rows[self.index].iat[-1], _week_of(season)
        if np.isnan(value):
            raise CannotForecast(self._note("index-blank", f"{self.index} is blank in week {week}"))
        if value == 0:
            raise CannotForecast(f"{self.index} is still zero, which is read as a closed fishery")
        if not (self.timing.in_week(week) > 0).any():
            message = f"no past year has {self.index} above zero in week {week}"
            raise CannotForecast(self._note("week-never-fished", message))
        return float(value), self._closures(season, week)

    def _closures(self, season: Season, week: int) -> list[Note]:
        """Refuse an index that has stopped rising, and note one that stopped and rose again."""
        calendar = self.timing.weeks[self.timing.weeks <= week]
        fractions = self.timing.fractions.to_numpy()[: len(calendar)]
        closed = self.timing.season_gains(season.rows, calendar) <= 0
        lost, limit = np.diff(fractions, prepend=0.0) * closed, _CLOSURE_SHARE * fractions[-1]
        reopened = np.flatnonzero(~closed)[-1]
        if lost[reopened:].sum() > limit:
            message = f"{self.index} has not risen since week {calendar[reopened]}"
            reason = self._note("closed-fishery", f"{message}, which is read as a closed fishery")
            raise CannotForecast(reason)
        if lost.sum() > limit:
            weeks = listed(calendar[lost > 0])
            message = f"{self.index} gained nothing in week {weeks}, so this may be too low"
            return [self._note("fishery-reopened", message)]
        return []

    def _week_notes(self, fit: WeeklyFit, value: float, week: int) -> list[Note]:
        notes = []
        if np.diff(fit.log_run([value, 1.01 * value], week))[0] < 0:
            message = f"the fitted curve falls here: more {self.index} would mean a smaller run"
            notes.append(self._note("falling-curve", message))
        if zeros := (self.timing.in_week(week) == 0).sum():
            message = f"{zeros} past zero(s) this week are fitted as tiny values"
            notes.append(Note("zeros-fitted", message, level="info"))
        if blank := self._blank_years:
            message = f"left out {listed(blank)}, when the index is blank"
            notes.append(Note("blank-index-years", message, level="info"))
        return notes

    def _note(self, code: str, message: str) -> Note:
        """A warning that names this index."""
        return Note(code, message, subject=self.index)
