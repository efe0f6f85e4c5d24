"""The report's line, which here may be flat or curved, and whose level and noise may drift.

    f(outcome) = level + b1 z1 + ... + bm zm + noise,     each b ~ N(0, signal * variance / m)

The z are standardised indicators, and the level is a random walk over calendar years. The forecast
averages over the signal, the size of the walk's steps, the indicators' shape and which of them
count, each weighted by how well it explains past years.
"""

from dataclasses import dataclass, replace
from math import comb
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from salmoncast.core._drift import DriftingRegression, Estimate, RandomWalk
from salmoncast.core._notes import Note
from salmoncast.core.distribution import Distribution
from salmoncast.core.errors import CannotForecast, listed
from salmoncast.core.forecast import Forecast
from salmoncast.core.historical import FEWEST_YEARS, require_years
from salmoncast.core.method import DEFAULT_OPTIONS, RECOMMENDED, Options, Season
from salmoncast.core.scales import scale_named
from salmoncast.methods.indicator._record import Record


@dataclass(frozen=True)
class Settings:
    """Every constant of `recommended`. Variances are in units of the yearly noise."""

    signals: tuple[float, ...] = tuple(4.0**power for power in range(-3, 7))
    steps: tuple[float, ...] = (0, 1 / 64, 1 / 16, 1 / 4, 1)  # of the level, each year
    step_odds: tuple[float, ...] = (4, 1, 1, 1, 1)  # no drift at all has even odds
    noise_memory: float = 0.9  # in the width, each past error counts this much of the next
    most_years: int = 60  # bounds the cost, which grows with the cube of the years


SETTINGS = Settings()


class Fitted(NamedTuple):
    """The years to learn from. Which indicators can be used depends on the season."""

    record: Record
    settings: Settings


class _Choice(NamedTuple):
    """The forecast from one set of indicators, and the log odds that it is the right set."""

    log_odds: float
    estimate: Estimate


def fit(history: pd.DataFrame, options: Options, settings: Settings = SETTINGS) -> Fitted:
    """Check the record, and keep its latest years."""
    record, most = Record.of(history, options), settings.most_years
    require_years(len(record.y), FEWEST_YEARS)
    if len(record.y) > most:
        record = replace(record, years=record.years[-most:], y=record.y[-most:], x=record.x[-most:])
        message = f"used only the last {most} years"
        record.notes.append(Note("latest-years-only", message, level="info"))
    if np.ptp(record.y) == 0:
        raise CannotForecast("past outcomes are all equal, so the error cannot be estimated")
    return Fitted(record, settings)


def predict(fitted: Fitted, season: Season) -> Forecast:
    """One Student t with the centre and spread of the average. The point is its median.

    With a weight w, a centre c and a spread s from each set of indicators:

        centre = sum(w c),   spread^2 = sum(w (s^2 + (c - centre)^2))
    """
    record = fitted.record
    current = record.current(season.rows.iloc[0])
    used, notes = _usable(record, current)
    shapes = _shapes(np.vstack([record.x, current])[:, used], record.options)
    choices = _choices(fitted, season.year, shapes)
    weights = special.softmax([choice.log_odds for choice in choices.values()])
    centers, spreads, dfs = np.array([choice.estimate for choice in choices.values()]).T
    center = weights @ centers
    spread = np.sqrt(weights @ (spreads**2 + (centers - center) ** 2))
    distribution = Distribution.student_t(center, spread, dfs[0], scale_named(record.options.scale))
    if len(used) > 1:
        notes.append(_weights_note([record.names[i] for i in used], list(choices), weights))
    return Forecast.of(RECOMMENDED, distribution, notes=[*record.notes, *notes])


def forecast(
    history: pd.DataFrame, year: int, indicator: float, options: Options = DEFAULT_OPTIONS
) -> Forecast:
    """`fit` and `predict` in one step, for the one column called `indicator`."""
    fitted = fit(history[["year", "outcome", "indicator"]], options)
    return predict(fitted, Season(year, None, pd.DataFrame({"indicator": [indicator]})))


def _usable(record: Record, current: np.ndarray) -> tuple[list[int], list[Note]]:
    """The columns of the indicators that can have a slope this year, and notes on the others."""
    used, reasons = [], []
    if np.isnan(current).any() or not record.names:
        reasons.append(record.missing_reason(current))
    for column in np.flatnonzero(np.isfinite(current)):
        name, known = record.names[column], record.x[np.isfinite(record.x[:, column]), column]
        if len(known) < FEWEST_YEARS:
            reasons.append(f"fewer than {FEWEST_YEARS} past years have a value for {name}")
        elif np.ptp(known) <= 1e-10 * np.abs(known).max():
            reasons.append(f"{name} does not vary over past years")
        else:
            used.append(int(column))
    rest = "the other indicators" if used else "past outcomes alone"
    messages = [f"{reason}, so this rests on {rest}" for reason in reasons]
    notes = [Note("dropped-input", message, subject=message) for message in messages]
    if years := listed(record.years[np.isnan(record.x[:, used]).any(axis=1)]):
        message = f"a blank indicator in {years} is taken as a typical one"
        notes.append(Note("blank-indicator-filled", message, level="info"))
    return used, notes


def _shapes(values: np.ndarray, options: Options) -> np.ndarray:
    """Standardised indicators, z = (x - mean) / sd, with the mean and sd of past years.

    `values` is (years, indicators), with this year last. The result is (shapes, years, indicators).

    Where the user gave no scale, a second shape takes the log of those that are never negative.
    """
    shapes, may_log = [values], ~(values < 0).any(axis=0)
    if options.indicator_scale == "none" and may_log.any():
        smallest = np.where(values > 0, values, np.inf).min(axis=0)
        offset = np.where((values == 0).any(axis=0), smallest / 2, 0)
        shapes.append(np.log(values + offset, out=values.copy(), where=may_log))
    return np.array([(s - np.nanmean(s[:-1], 0)) / np.nanstd(s[:-1], 0, ddof=1) for s in shapes])


def _choices(fitted: Fitted, year: int, shapes: np.ndarray) -> dict[tuple[int, ...], _Choice]:
    """One indicator, two, or all of them: equal odds, shared among the sets of each size.

    A pair that lacks the best single indicator is taken to have no chance, to keep the cost linear.
    """
    count = shapes.shape[-1]

    def choice(columns: tuple[int, ...]) -> _Choice:
        log_odds, estimate = _regress(fitted, year, shapes[..., list(columns)])
        return _Choice(log_odds - np.log(comb(count, len(columns))), estimate)

    choices: dict[tuple[int, ...], _Choice] = {(i,): choice((i,)) for i in range(count)}
    best = max(range(count), key=lambda i: choices[i,].log_odds, default=0)
    larger = [tuple(sorted({best, i})) for i in range(count)] + [tuple(range(count))]
    return choices | {c: choice(c) for c in dict.fromkeys(larger) if c not in choices}


def _regress(fitted: Fitted, year: int, shapes: np.ndarray) -> _Choice:
    """The drifting regression on these indicators, with a candidate for each shape and signal.

    It is the equation at the top of this file, and `shapes` is (shapes, years, chosen indicators).
    """
    (record, settings), count = fitted, shapes.shape[-1]
    signal = np.tile(settings.signals, len(shapes))
    slope_variance = signal[:, None] / max(count, 1)
    z = np.repeat(shapes, len(settings.signals), axis=0)
    design = np.insert(np.nan_to_num(z), 0, 1, axis=-1)
    # A blank is a typical value give or take one standard deviation, which adds to the noise.
    blanks = np.isnan(shapes[0, :-1]).sum(axis=1)
    line = DriftingRegression(
        record.years,
        design[:, :-1],
        record.y - record.y.mean(),
        RandomWalk(settings.steps, settings.step_odds),
        prior_weights=(np.arange(count + 1) > 0) / slope_variance,
        odds=signal / (1 + signal) ** 2,  # any share of variance explained is equally likely
        extra_noise=slope_variance * blanks if blanks.any() else 0,
        noise_memory=settings.noise_memory,
    )
    center, spread, df = line.predict(year, design[:, -1])
    log_odds = np.logaddexp.reduce(line.log_odds, axis=None)
    return _Choice(log_odds, Estimate(center + record.y.mean(), spread, df))


def _weights_note(names: list[str], sets: list[tuple[int, ...]], weights: np.ndarray) -> Note:
    """The note that names the three sets of indicators with the most weight."""
    labels, cases = [], []
    for i in np.argsort(-weights)[:3]:
        chosen = " with ".join(names[column] for column in sets[i])
        labels.append({1: f"{chosen} alone", 2: chosen}.get(len(sets[i]), "all together"))
        cases.append(f"{labels[-1]} {weights[i]:.0%}")
    message = "the greatest weights on the indicators:"
    return Note("indicator-weights", message, level="info", subject=", ".join(labels), cases=cases)
