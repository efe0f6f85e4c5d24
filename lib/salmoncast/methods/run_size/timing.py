"""How a cumulative index usually builds through the season, and which weeks were fished."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd

from salmoncast.core._notes import Note
from salmoncast.core.errors import CannotForecast
from salmoncast.core.historical import require_years

FEWEST_YEARS = 5  # to learn anything of an index


def index_columns(columns: Sequence[str]) -> list[str]:
    """The cumulative indices among a table's columns."""
    return [name for name in columns if name not in ("year", "week", "run", "preseason")]


def _require_years_in(week: int, years: int, what: str) -> None:
    """Refuse a week with too few years. The reason's subject omits the week, so weeks share it."""
    try:
        require_years(years, FEWEST_YEARS, f"{what} in week {week}")
    except CannotForecast as error:
        raise CannotForecast(replace(error.args[0], subject=f"{what} in a week")) from None


def _weekly_gains(weeks: np.ndarray, values: np.ndarray, calendar: np.ndarray) -> np.ndarray:
    """What one year's cumulative `values` gained in each week of `calendar`.

    A gain across blank weeks is spread evenly over them. Weeks after the last value gain nothing.
    """
    known = ~np.isnan(values) & (weeks <= calendar[-1])
    filled = np.interp(
        calendar, np.append(calendar[0] - 1, weeks[known]), np.append(0.0, values[known])
    )
    return np.diff(filled, prepend=0.0)


class Timing:
    """One cumulative index in past years.

    Attributes:
        index: the name of its column.
        years, weeks: those in which it has a value, in order.
        cumulative: its values, (years, weeks), with NaN for a blank.
    """

    def __init__(self, history: pd.DataFrame, index: str) -> None:
        values = history[index].to_numpy(float)
        known = ~np.isnan(values)
        self.years, row = np.unique(history["year"].to_numpy(int)[known], return_inverse=True)
        self.weeks, column = np.unique(history["week"].to_numpy(int)[known], return_inverse=True)
        self.cumulative = np.full((len(self.years), len(self.weeks)), np.nan)
        self.cumulative[row, column] = values[known]
        self.index = index

    def in_week(self, week: int) -> np.ndarray:
        """Each year's value in this week; none if no year has the week."""
        return self.cumulative[:, self.weeks == week].ravel()

    def gains(self, through: int) -> np.ndarray:
        """The weekly gains, (years, weeks), from each year's values through this week alone."""
        calendar = self.weeks[self.weeks <= through]
        if not len(calendar):
            message = f"no past year has {self.index} as early as week {through}"
            raise CannotForecast(Note("week-too-early", message, subject=self.index))
        cumulative = self.cumulative[:, : len(calendar)]
        gains = np.diff(cumulative, prepend=0.0)
        for year in np.flatnonzero(np.isnan(gains).any(axis=1)):
            gains[year] = _weekly_gains(calendar, cumulative[year], calendar)
        return gains

    def season_gains(self, rows: pd.DataFrame, calendar: np.ndarray) -> np.ndarray:
        """The weekly gains of the season being forecast."""
        return _weekly_gains(rows["week"].to_numpy(), rows[self.index].to_numpy(float), calendar)

    @cached_property
    def fractions(self) -> pd.Series:
        """The usual fraction of the season's total that is in by the end of each week.

        F[w] is the mean of X[w] / X[last week], over the years in which the index X ends above 0.
        """
        if not (self.cumulative > 0).any():
            raise CannotForecast(f"no past year has {self.index} above zero")
        filled = self.gains(self.weeks[-1]).cumsum(axis=1)
        filled = filled[filled[:, -1] > 0]
        return pd.Series((filled / filled[:, -1:]).mean(axis=0), self.weeks)

    def week_weights(self) -> pd.Series:
        """The report's three weights, by the rule that the function `week_weights` states."""
        by_end = self.fractions
        by_start = by_end.shift(fill_value=0.0)
        minor = (by_end < 0.1) | (by_start >= 0.999)
        return pd.Series(np.select([minor, by_start >= 0.9], [0.01, 0.25], 1.0), self.weeks)


def week_weights(table: pd.DataFrame, index: str) -> pd.Series:
    """The report's three regression weights, placed by run timing where the report names weeks.

    With F[w] the usual fraction of the season's index that is in by the end of week w,

        weight = 0.01   if F[w] < 0.1 or F[w - 1] >= 0.999
        weight = 0.25   otherwise, if F[w - 1] >= 0.9
        weight = 1      in the weeks between

    Args:
        table: past years, with a row for each `year` and `week`.
        index: the name of a cumulative column.

    Returns:
        One weight for each week that has the index, indexed by week.

    >>> table = pd.DataFrame({"year": 2001, "week": [1, 2, 3, 4], "catch": [5, 60, 95, 100]})
    >>> week_weights(table, "catch").tolist()
    [0.01, 1.0, 1.0, 0.25]
    """
    return Timing(table, index).week_weights()
