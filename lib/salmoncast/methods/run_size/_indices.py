"""ln(run) from recent history, the pooled indices and a preseason forecast."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from salmoncast.core._drift import DriftingRegression, Estimate
from salmoncast.core._weighting import pool, width
from salmoncast.core.regression import with_intercept
from salmoncast.methods.run_size._signal import Signal

if TYPE_CHECKING:
    from salmoncast.methods.run_size._recommended import Settings


def _toward(start: Estimate, end: Estimate, weight: float) -> Estimate:
    return Estimate(*(a + weight * (b - a) for a, b in zip(start, end, strict=True)))


class Indices:
    """`yearly` has one row for each past year."""

    def __init__(self, yearly: pd.DataFrame, settings: "Settings") -> None:
        self._years, self._settings = yearly["year"].to_numpy(int), settings
        self._runs = np.log(yearly["run"].to_numpy(float))
        self._preseason_errors = np.log(np.asarray(yearly.get("preseason", np.nan))) - self._runs
        years, runs = self._years[-settings.most_years :], self._runs[-settings.most_years :]
        self._level = DriftingRegression(years, np.ones((len(years), 1)), runs, settings.drift)

    def estimate(self, year: int, signals: list[Signal], preseason: float) -> Estimate:
        """With no signals and a `preseason` of NaN, this is recent history alone."""
        estimate = level = self._level.predict(year, [1])
        if signals:
            seen = pool([s.season_seen for s in signals], [s.precision[-1] for s in signals]).mean
            regression, beyond = self._regression(year, signals)
            # Early weeks tell more of the run's timing than of its size, whatever their past fit.
            estimate = _toward(level, regression, float(seen) ** self._settings.takeover)
            # No past year says whether so odd a start is size or timing, until the season ends.
            estimate = estimate._replace(spread=np.hypot(estimate.spread, (1 - seen) * beyond))
        if np.isnan(preseason):
            return estimate
        return _restarted(estimate, level, self._start(level, np.log(preseason)))

    def _regression(self, year: int, signals: list[Signal]) -> tuple[Estimate, float]:
        """The run on the indices' pool, and how far this year's pool is beyond all past ones."""
        runs = self._runs
        mean, precision = pool([s.implied for s in signals], [s.precision for s in signals])
        # A year with little fishing is drawn toward the usual run.
        pooled = (mean - runs.mean()) * precision / (precision + 1 / runs.var())
        fished = np.flatnonzero(precision[:-1] > 0)[-self._settings.most_years :]
        past, now = pooled[:-1][fished], pooled[-1]
        # A weight that cannot be negative costs half a degree of freedom on average.
        fit = DriftingRegression(
            self._years[fished],
            with_intercept(past),
            runs[fished],
            self._settings.drift,
            df_spent=(len(signals) - 1) / 2,
        )
        return fit.predict(year, [1, now]), abs(now - now.clip(past.min(), past.max()))

    def _start(self, level: Estimate, preseason: float) -> Estimate:
        """Recent history and the preseason forecast, each weighted by its precision."""
        own = float(
            width(self._preseason_errors, level.spread, self._settings.preseason_credit).spread
        )
        weight = level.spread**2 / (level.spread**2 + own**2)
        return _toward(level, Estimate(preseason, min(own, level.spread), level.df), weight)


def _restarted(estimate: Estimate, old: Estimate, new: Estimate) -> Estimate:
    """The estimate, had it started from `new` and not from `old`.

    By Bayes' rule, precisions add. So take the old start's away, and add the new one's.
    An estimate that is vaguer than its start is held to rest on that start entirely.
    """
    own = min(estimate.spread, old.spread) ** -2
    center, precision = pool(
        [estimate.center, old.center, new.center], [own, -(old.spread**-2), new.spread**-2]
    )
    return Estimate(float(center), estimate.spread * np.sqrt(own / precision), estimate.df)
