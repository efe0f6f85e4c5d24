"""A log-scale average of four simple forecasts, corrected by what past errors teach."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from salmoncast.core._notes import Note
from salmoncast.core._weighting import Width, discounted_mean, pool, ratio, ridge, width
from salmoncast.core._zeros import lift_zeros
from salmoncast.core.distribution import Distribution
from salmoncast.core.errors import CannotForecast
from salmoncast.core.forecast import Forecast
from salmoncast.core.historical import FEWEST_YEARS, require_years
from salmoncast.core.method import RECOMMENDED, Options, Season
from salmoncast.core.scales import log_of_positive
from salmoncast.methods.recruits.panel import CYCLE, Panel, _forecasts, previous

PARTS = ("last return of the line", "level of the line", "level of the stock", "spawners")


@dataclass(frozen=True)
class Settings:
    """Every constant of `recommended`."""

    half_life: float = 8.0  # years, of every level
    carry_over: float = 0.1  # the share of last year's error that is expected to recur
    weight_sd: float = 0.1  # of the shared weights about their start, and of a stock's about those
    sst_slope_sd: float = 0.2  # of a region's slope on SST, about zero
    pooled_years: float = 5.0  # the weight of all stocks' errors in the width of one stock's


SETTINGS = Settings()


@dataclass(frozen=True, eq=False)
class RecommendedFit:
    """Each stock's Student t for ln(recruits), and the shared weights that each starts from."""

    center: np.ndarray
    spread: np.ndarray
    df: np.ndarray
    part_weights: np.ndarray  # in the order of PARTS, when all four are known
    carry_over: np.ndarray  # of last year's error in the stock, and in its region (none)


def fit(
    history: pd.DataFrame, options: Options, settings: Settings = SETTINGS
) -> tuple[pd.DataFrame, Settings]:
    """Years are weighted by their distance from the one to forecast, so `predict` does the work."""
    return history, settings


def predict(fitted: tuple[pd.DataFrame, Settings], season: Season) -> Iterator[Forecast]:
    """A forecast, or the reason for having none, for each stock of the season."""
    history, settings = fitted
    return _forecasts({RECOMMENDED: partial(recommended, settings=settings)}, history, season)


def recommended(panel: Panel, settings: Settings = SETTINGS) -> Callable[[int], Forecast]:
    """The median and its Student t."""
    result = fit_recommended(panel, settings)

    def forecast(stock: int) -> Forecast:
        notes = _check(panel, stock)
        center, spread, df = result.center[stock], result.spread[stock], result.df[stock]
        return Forecast.of(RECOMMENDED, Distribution.student_t(center, spread, df), notes=notes)

    return forecast


def fit_recommended(panel: Panel, settings: Settings = SETTINGS) -> RecommendedFit:
    """Regress the plain average's past errors on what was known before each of them.

    The average m is of the four forecasts of ln(R) in `_parts`. The terms x are each one's
    distance from m, and last year's error. For stock i in region r,

        ln(R) = m + x' (beta + beta[i]) + gamma[r] (SST anomaly) + error

    Three ridge regressions each fit what the one before left: beta to all stocks, gamma to each
    region, and beta[i] to each stock. Arrays are (stocks, years) or (stocks, years, terms).
    """
    kept = replace(panel, recruits=np.array([_kept_returns(row)[0] for row in panel.recruits]))
    parts = _parts(kept, settings.half_life)
    average = pool(parts, axis=-1).mean
    # The first return of a line shows how the lines differ, not how forecasts usually err; and
    # one zero after another would pass for a perfect forecast.
    still_zero = (panel.recruits == 0) & (_last_of_line(panel.recruits) == 0)
    informative = np.isfinite(parts[..., 0]) & ~still_zero
    errors = np.where(informative, log_of_positive(kept.recruits) - average, np.nan)
    # The last year's errors are always blank, so rolling brings nothing round to the first.
    terms = np.dstack([parts - average[..., None], np.roll(errors, 1, axis=1)])
    weights = np.isfinite(errors) / np.fmax(_width(errors, settings).spread[:, None], 1e-6) ** 2

    penalty, start = settings.weight_sd**-2, [0.0] * len(PARTS) + [settings.carry_over]
    shared = ridge(terms.reshape(errors.size, -1), errors.ravel(), penalty, start, weights.ravel())
    correction = shared.predict(terms)
    sst = _sst_anomaly(panel.sst, settings.half_life)
    # What warm water does to survival has itself changed over decades, so old years weigh less.
    recent = weights * 0.5 ** ((panel.years[-1] - panel.years) / settings.half_life)
    slope, precision = _regional_slope(sst, errors - correction, recent, panel.regions, settings)
    correction += slope * sst
    by_stock = ridge(terms, errors - correction, penalty, weights=weights)
    correction += by_stock.predict(terms)

    # A year sways the two wider fits too, which matters most for a stock on its own.
    leverage = weights * shared.leverage(terms) + recent * sst**2 / precision
    spread, df = _width(by_stock.left_out_errors * (1 + leverage), settings)
    shifts, carry_over = shared.coefficients[:-1], np.append(shared.coefficients[-1], 0)
    part_weights = (1 - shifts.sum()) / len(PARTS) + shifts
    return RecommendedFit((average + correction)[:, -1], spread, df, part_weights, carry_over)


def _kept_returns(recruits: np.ndarray) -> tuple[np.ndarray, Sequence[Note]]:
    """One stock's returns with failures lifted above zero. A line with no fish ever is blank."""
    kept = recruits.copy()
    for line in range(CYCLE):
        if not (kept[line::CYCLE] > 0).any():
            kept[line::CYCLE] = np.nan
    return lift_zeros(kept)


def _last_of_line(values: np.ndarray) -> np.ndarray:
    """For each year, the latest earlier value of the same odd or even line."""
    last = np.full_like(values, np.nan)
    for line in range(min(CYCLE, values.shape[1])):
        series = values[:, line::CYCLE]
        before = previous(np.isfinite(series))
        last[:, line::CYCLE] = np.where(before < 0, np.nan, np.take_along_axis(series, before, 1))
    return last


def _parts(panel: Panel, half_life: float) -> np.ndarray:
    """The four forecasts of ln(R) in `PARTS`, each from earlier years, as (stocks, years, 4).

    A level is a mean whose weights halve every `half_life` years. The stock's level is moved
    toward the line's by the share gap^2 / (gap^2 + scatter) of the gap between them. The
    forecast from spawners is ln(S) plus the level of ln(R/S).
    """
    returns = log_of_positive(panel.recruits)
    line = discounted_mean(returns, half_life, period=CYCLE).mean
    stock = discounted_mean(returns, half_life).mean
    # A gap between the lines that dwarfs the yearly scatter is real, and is not averaged away.
    gap, scatter = line - stock, discounted_mean((returns - line) ** 2, half_life).mean
    stock += np.nan_to_num(gap * ratio(gap**2, gap**2 + scatter))
    spawners = log_of_positive(panel.spawners) + discounted_mean(panel.productivity, half_life).mean
    return np.dstack([_last_of_line(returns), line, stock, spawners])


def _sst_anomaly(sst: np.ndarray, half_life: float) -> np.ndarray:
    """SST above its recent level, in standard deviations; zero where it is unknown."""
    anomaly = sst - discounted_mean(sst, half_life).mean
    usual = width(anomaly.ravel()).spread
    return np.nan_to_num(anomaly / usual) if usual > 1e-9 else np.zeros_like(sst)


def _regional_slope(
    x: np.ndarray, errors: np.ndarray, weights: np.ndarray, regions: np.ndarray, settings: Settings
) -> tuple[np.ndarray, np.ndarray]:
    """For each stock, its region's slope of the errors on x, and the precision of that slope.

        precision = sum(w x^2) + 1 / sst_slope_sd^2,    slope = sum(w x error) / precision

    The sums are over a region's stocks and years. Both results are (stocks, 1).
    """

    def total(values: np.ndarray) -> np.ndarray:
        return np.bincount(regions, np.nansum(weights * values, axis=1))[regions, None]

    precision = total(x**2) + settings.sst_slope_sd**-2
    return total(x * errors) / precision, precision


def _width(errors: np.ndarray, settings: Settings) -> Width:
    """The size of each stock's errors, (stocks,), drawn toward that of all stocks'."""
    overall = width(errors.ravel(), robust=True)
    each = width(errors, overall.spread, settings.pooled_years, robust=True)
    return Width(each.spread, np.minimum(each.df, overall.df))


def _check(panel: Panel, stock: int) -> list[Note]:
    """Refuse a stock that cannot be forecast; else say what its forecast does without."""
    recruits, spawners, sst = panel.recruits[stock], panel.spawners[stock], panel.sst[stock]
    line = recruits[::-CYCLE][1:]  # latest first
    counted = line[np.isfinite(line)]
    if len(counted) and not counted.any():
        raise CannotForecast("every known return of this odd or even line is zero")
    kept, zero_notes = _kept_returns(recruits)
    require_years(int((kept > 0).sum()), FEWEST_YEARS, "a return in a line that has fish")
    notes = list(zero_notes)
    if not len(counted):
        message = "this odd or even line has no known return, so the other stands in for it"
        notes.append(Note("line-unknown", message))
    elif counted[0] == 0:
        message = "this line's last return was zero, so the forecast may be far too high"
        notes.append(Note("last-return-zero", message))
    elif np.isnan(line[0]):
        message = "this line's last return is missing, so an earlier one stands in for it"
        notes.append(Note("last-return-missing", message))
    paired = (kept > 0) & (spawners > 0)
    if spawners[-1] == 0:
        message = "this brood had zero spawners, so the forecast may be far too high"
        notes.append(Note("zero-spawners", message))
    elif np.isnan(spawners[-1]) or not paired.any():
        message = "spawner counts are missing, so this uses past returns instead"
        notes.append(Note("no-spawners", message))
    if paired.any():
        why = "zero or no spawners, in measuring productivity"
        notes += panel.left_out((kept > 0) & ~paired, why, "info")
    if np.isnan(sst[-1]) and np.isfinite(sst).any():
        message = "no sea temperature (sst) for this brood, so it is taken as average"
        notes.append(Note("no-sst", message, level="info"))
    return notes
