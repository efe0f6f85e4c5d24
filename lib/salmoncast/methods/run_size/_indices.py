"""ln(run) from recent history, the pooled indices and a preseason forecast."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from salmoncast.core._drift import DriftingRegression, Estimate
from salmoncast.core._weighting import pool, ratio, width
from salmoncast.core.errors import CannotForecast
from salmoncast.core.historical import require_years
from salmoncast.core.method import Season
from salmoncast.core.regression import with_intercept
from salmoncast.methods.run_size._settings import Settings
from salmoncast.methods.run_size.timing import FEWEST_YEARS, Timing


@dataclass(frozen=True, eq=False)
class IndexEstimate:
    """What one index says of the run. Each array is (years + 1,): past years, then this one."""

    index: str
    log_run: np.ndarray  # the ln(run) that would on average give this index
    precision: np.ndarray  # 1 / its variance; zero in a year with no fishing
    season_seen: float  # the share of a usual season's index that this year has shown


def estimate_from_index(
    timing: Timing, season: Season, yearly: pd.DataFrame, zeros: str | None, settings: Settings
) -> IndexEstimate:
    """Expand an index for the weeks that were not fished, and find the run that it implies.

    Let u[w] be week w's usual share of the index to date, and F the usual fraction of the season
    that is in by now. Each year's weekly gains g[w] give two expansions of the index to date:

        whole = sum(g[w]) / (sum of u[w] over the weeks fished),    latest = g[now] / u[now]
        x = F ln(whole + offset) + (1 - F) ln(latest + offset)

    The latest week matters early on, as a late run is low in total but not in that week. Then
    `_inverse_regression` turns x into ln(run). A week without a gain is taken as not fished,
    unless `zeros` is "counted". The matrices are (years + 1, weeks), with this year last.
    """
    week, years = int(season.rows["week"].iloc[-1]), yearly["year"].to_numpy(int)
    past, rows = timing.gains(week), np.searchsorted(years, timing.years)
    calendar = timing.weeks[: past.shape[1]]
    gains = np.zeros((len(years) + 1, len(calendar)))
    gains[rows], gains[-1] = past, timing.season_gains(season.rows, calendar)
    fished = gains > 0
    require_years(int(fished[:-1].any(axis=1).sum()), FEWEST_YEARS, "it above zero by this week")
    if zeros == "counted":
        known = ~np.isnan(timing.cumulative[:, : len(calendar)])
        fished[rows] = calendar <= np.where(known, calendar, 0).max(axis=1, keepdims=True)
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
    log_runs = np.log(yearly["run"].to_numpy(float))
    implied, precision = _inverse_regression(np.nan_to_num(x), log_runs, seen[:-1])
    return IndexEstimate(timing.index, implied, precision * seen, fractions[-1] * seen[-1])


def _inverse_regression(
    x: np.ndarray, y: np.ndarray, weights: np.ndarray
) -> tuple[np.ndarray, float]:
    """Fit x = a + b y to past years by weighted least squares, and solve for the y behind each x.

    `y` and `weights` are (years,), and `x` has this year's value too. The result is (x - a) / b,
    in the shape of `x`, and its precision: 1 / the variance of its past errors.
    """
    mean_x, mean_y = np.average(x[:-1], weights=weights), np.average(y, weights=weights)
    dx, dy = x[:-1] - mean_x, y - mean_y
    if not weights @ (dx * dy) > 1e-12:
        raise CannotForecast("it has not been higher in years with larger runs")
    slope = weights @ (dx * dy) / (weights @ dy**2)
    variance = weights @ (dx / slope - dy) ** 2 / (np.count_nonzero(weights) - 2)
    return mean_y + (x - mean_x) / slope, 1 / max(variance, 1e-12)


class RunRegression:
    """Drifting regressions of ln(run), from `yearly`, which has one row for each past year."""

    def __init__(self, yearly: pd.DataFrame, settings: Settings) -> None:
        self._years, self._settings = yearly["year"].to_numpy(int), settings
        self._runs = np.log(yearly["run"].to_numpy(float))
        self._preseason_errors = np.log(np.asarray(yearly.get("preseason", np.nan))) - self._runs
        years, runs = self._years[-settings.most_years :], self._runs[-settings.most_years :]
        self._level = DriftingRegression(years, np.ones((len(years), 1)), runs, settings.drift)

    def estimate(self, year: int, indices: list[IndexEstimate], preseason: float) -> Estimate:
        """A Student t for ln(run). With no indices and a NaN `preseason`, it is the recent level.

        With s the share of the season that the indices have seen, and w = s ^ `index_power`,

            estimate = (1 - w) (recent level) + w (regression on the indices)

        The variance then grows by ((1 - s) d)^2, where d is how far this year's indices lie
        outside those of all past years.
        """
        estimate = level = self._level.predict(year, [1])
        if indices:
            seen = pool([i.season_seen for i in indices], [i.precision[-1] for i in indices]).mean
            regression, beyond = self._on_indices(year, indices)
            # Early weeks tell more of the run's timing than of its size, whatever their past fit.
            estimate = _toward(level, regression, float(seen) ** self._settings.index_power)
            # No past year says whether so odd a start is size or timing, until the season ends.
            estimate = estimate._replace(spread=np.hypot(estimate.spread, (1 - seen) * beyond))
        if np.isnan(preseason):
            return estimate
        return _with_new_prior(estimate, level, self._prior(level, np.log(preseason)))

    def _on_indices(self, year: int, indices: list[IndexEstimate]) -> tuple[Estimate, float]:
        """Regress ln(run) on the pooled indices z. Also give how far z lies outside past years'.

        In each year, m is the mean of the indices' `log_run`, weighted by precisions that sum to p:

            z = (m - mean(ln run)) p / (p + 1 / var(ln run))

        So a year with little fishing is drawn toward the usual run.
        """
        runs = self._runs
        mean, precision = pool([i.log_run for i in indices], [i.precision for i in indices])
        pooled = (mean - runs.mean()) * precision / (precision + 1 / runs.var())
        fished = np.flatnonzero(precision[:-1] > 0)[-self._settings.most_years :]
        past, now = pooled[:-1][fished], pooled[-1]
        # A weight that cannot be negative costs half a degree of freedom on average.
        fit = DriftingRegression(
            self._years[fished],
            with_intercept(past),
            runs[fished],
            self._settings.drift,
            df_spent=(len(indices) - 1) / 2,
        )
        return fit.predict(year, [1, now]), abs(now - now.clip(past.min(), past.max()))

    def _prior(self, level: Estimate, preseason: float) -> Estimate:
        """The recent level and ln(preseason forecast), each weighted by 1 / its error variance."""
        prior_years = self._settings.preseason_prior_years
        spread = float(width(self._preseason_errors, level.spread, prior_years).spread)
        weight = level.spread**2 / (level.spread**2 + spread**2)
        return _toward(level, Estimate(preseason, min(spread, level.spread), level.df), weight)


def _toward(start: Estimate, end: Estimate, weight: float) -> Estimate:
    """(1 - weight) start + weight end, for the centre, the spread and the degrees of freedom."""
    return Estimate(*(a + weight * (b - a) for a, b in zip(start, end, strict=True)))


def _with_new_prior(estimate: Estimate, old: Estimate, new: Estimate) -> Estimate:
    """The estimate, had it started from the prior `new` and not from `old`.

    By Bayes' rule, the precisions p = 1 / spread^2 add. So with m for each centre,

        p' = p - p_old + p_new,    m' = (p m - p_old m_old + p_new m_new) / p'

    An estimate that is vaguer than its prior is taken to rest on that prior entirely.
    """
    before = min(estimate.spread, old.spread) ** -2
    center, after = pool(
        [estimate.center, old.center, new.center], [before, -(old.spread**-2), new.spread**-2]
    )
    return Estimate(float(center), estimate.spread * np.sqrt(before / after), estimate.df)
