"""What one index says of the run, in each past year and in this one."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from salmoncast.core._weighting import ratio
from salmoncast.core.errors import CannotForecast
from salmoncast.core.historical import require_years
from salmoncast.core.method import Season
from salmoncast.methods.run_size.timing import FEWEST_YEARS, Timing

if TYPE_CHECKING:
    from salmoncast.methods.run_size._recommended import Settings


@dataclass(frozen=True, eq=False)
class Signal:
    """Each array has one value per past year, then this year's. Unfished years weigh nothing."""

    index: str
    implied: np.ndarray  # the ln(run) that would on average give this index
    precision: np.ndarray
    season_seen: float  # the share of a usual season's index that this year has shown


def read_signal(
    timing: Timing, season: Season, yearly: pd.DataFrame, counted: bool, settings: "Settings"
) -> Signal:
    """Read an index as if every week had been fished, then regress its logarithm on ln(run).

    A week without a gain was not fished, unless zeros are `counted`. The latest week weighs as
    much as the share of the season to come: a late run is low in total, but not in that week.
    """
    week, years = int(season.rows["week"].iloc[-1]), yearly["year"].to_numpy(int)
    past, rows = timing.gains(week), np.searchsorted(years, timing.years)
    calendar = timing.weeks[: past.shape[1]]
    gains = np.zeros((len(years) + 1, len(calendar)))
    gains[rows], gains[-1] = past, timing.season_gains(season.rows, calendar)
    fished = gains > 0
    require_years(int(fished[:-1].any(axis=1).sum()), FEWEST_YEARS, "it above zero by this week")
    if counted:
        known = ~np.isnan(timing.cumulative[:, : len(calendar)])
        fished[rows] = calendar <= (known * calendar).max(axis=1, keepdims=True)
        fished[-1] = calendar <= season.rows.loc[season.rows[timing.index].notna(), "week"].max()
    fractions = timing.fractions.to_numpy()[: len(calendar)]
    usual = np.diff(fractions, prepend=0).clip(0) / np.maximum(fished[:-1].sum(axis=0), 1)
    usual /= usual.sum()
    seen = fished @ usual
    if not seen[-1] > 0:
        raise CannotForecast("it shows no fishing so far")
    whole = ratio(gains.sum(axis=1), seen)
    latest = np.where(
        fished[:, -1] & (usual[-1] > 0), ratio(gains[:, -1].clip(0), usual[-1]), whole
    )
    offset = settings.offset * np.median(whole[:-1][whole[:-1] > 0])
    x = fractions[-1] * np.log(whole + offset) + (1 - fractions[-1]) * np.log(latest + offset)
    implied, precision = _invert(np.nan_to_num(x), np.log(yearly["run"].to_numpy(float)), seen[:-1])
    return Signal(timing.index, implied, precision * seen, fractions[-1] * seen[-1])


def _invert(x: np.ndarray, y: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, float]:
    """Fit past x on y, and solve for the y behind each x. Also gives the precision of that."""
    mean_x, mean_y = np.average(x[:-1], weights=weights), np.average(y, weights=weights)
    dx, dy = x[:-1] - mean_x, y - mean_y
    if not weights @ (dx * dy) > 1e-12:
        raise CannotForecast("it has not been higher in years with larger runs")
    slope = weights @ (dx * dy) / (weights @ dy**2)
    variance = weights @ (dx / slope - dy) ** 2 / (np.count_nonzero(weights) - 2)
    return mean_y + (x - mean_x) / slope, 1 / max(variance, 1e-12)
