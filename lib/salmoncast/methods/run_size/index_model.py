"""The report's forecast from one index, with the checks that keep it from misreading a closure."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from salmoncast.core._notes import Aside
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
        fit, remarks = self._fit_in(week)
        distribution = fit.predict(value, week)
        notes += [*remarks, *self._cautions(fit, value, week)]
        return Forecast.of(self.index, distribution, notes=notes)

    def _fit_in(self, week: int) -> tuple[WeeklyFit, list[str]]:
        """The regression that serves this week, and what to say of it."""
        return self.fit, []

    def latest(self, season: Season) -> tuple[float, list[str]]:
        """The index through the season's week, and any doubts. A closure gives no forecast."""
        value, week = season.rows[self.index].iat[-1], _week_of(season)
        if np.isnan(value):
            raise CannotForecast(f"{self.index} is blank in week {week}")
        if value == 0:
            raise CannotForecast(f"{self.index} is still zero, which is read as a closed fishery")
        if not (self.timing.in_week(week) > 0).any():
            raise CannotForecast(f"no past year has {self.index} above zero in week {week}")
        return float(value), self._closures(season, week)

    def _closures(self, season: Season, week: int) -> list[str]:
        calendar = self.timing.weeks[self.timing.weeks <= week]
        fractions = self.timing.fractions.to_numpy()[: len(calendar)]
        closed = self.timing.season_gains(season.rows, calendar) <= 0
        lost, limit = np.diff(fractions, prepend=0.0) * closed, _CLOSURE_SHARE * fractions[-1]
        reopened = np.flatnonzero(~closed)[-1]
        if lost[reopened:].sum() > limit:
            raise CannotForecast(
                f"{self.index} has not risen since week {calendar[reopened]}, "
                "which is read as a closed fishery"
            )
        if lost.sum() > limit:
            weeks = listed(calendar[lost > 0])
            return [f"{self.index} gained nothing in week {weeks}, so this may be too low"]
        return []

    def _cautions(self, fit: WeeklyFit, value: float, week: int) -> list[str]:
        past, notes = self.timing.in_week(week), []
        if np.diff(fit.log_run([value, 1.01 * value], week))[0] < 0:
            notes.append(f"the fitted curve falls here: more {self.index} would mean a smaller run")
        if (past == 0).any():
            notes.append(
                Aside(f"{(past == 0).sum()} past zero(s) this week are fitted as tiny values")
            )
        if blank := self._blank_years:
            notes.append(Aside(f"left out {listed(blank)}, when the index is blank"))
        return notes
