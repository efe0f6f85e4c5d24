"""How many tags each year's releases and effort should give, over the weeks that the season has.

Past years are fitted as tags = year effect * week effect * effort ^ power.
"""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from scipy import special

from salmoncast.core._weighting import pool
from salmoncast.core.errors import CannotForecast
from salmoncast.core.scales import log_of_positive
from salmoncast.methods.cwt.records import Records

if TYPE_CHECKING:
    from salmoncast.methods.cwt._recommended import Settings

_SCALING_ROUNDS = 6


class Exposure(NamedTuple):
    """By year, with the season last."""

    tags: np.ndarray
    per_survival: np.ndarray  # the tags expected at average catchability, over the survival
    dispersion: float  # a count's variance over its mean: the fish that one recovery stands for

    def log_ratio(self, expected: np.ndarray) -> np.ndarray:
        """Of seen to expected tags. Half a recovery, added to both, lets a zero be read."""
        return np.log((self.tags + self.dispersion / 2) / (expected + self.dispersion / 2))


def exposure_of(records: Records, settings: "Settings") -> tuple[Exposure, list[str]]:
    """The tags and their exposure, with notes on what was assumed or left out."""
    if records.release_problem:
        raise CannotForecast(records.release_problem)
    counted, tags = records.counted, np.where(records.counted, records.tags, 0)
    if not tags[:-1].any():
        raise CannotForecast("no past year has both tags and a number released")
    effort, notes = _relative_effort(records)
    power, dispersion = _power_and_dispersion(tags[:-1], effort[:-1], counted[:-1], settings)
    _, week_effect = _year_by_week(tags[:-1], (counted * effort**power)[:-1])
    notes = records.left_out(week_effect > 0) + notes
    used = counted & counted[-1] & (week_effect > 0)
    if not used[-1].any():
        raise CannotForecast("; ".join(notes))
    totals = (used * tags).sum(axis=1)
    exposure = (used * effort**power) @ week_effect * np.nan_to_num(records.released)
    average_catchability = totals[:-1].sum() / (exposure[:-1] @ records.survival)
    return Exposure(totals, exposure * average_catchability, dispersion), records.doubts() + notes


def _relative_effort(records: Records) -> tuple[np.ndarray, list[str]]:
    """Effort over its week's usual value, and 1 where it is missing."""
    logs = log_of_positive(records.effort)
    relative = np.exp(logs - pool(logs[:-1]).mean)
    assumed = records.counted & np.isnan(relative)
    notes = records.note_on(assumed, "effort is missing, so the usual effort was assumed")
    if np.isnan(logs[:-1]).all():
        notes = ["no past effort is given, so tags are read as if effort never changed"]
    return np.nan_to_num(relative, nan=1), notes


def _power_and_dispersion(
    tags: np.ndarray, effort: np.ndarray, counted: np.ndarray, settings: "Settings"
) -> tuple[float, float]:
    """The power is the average of the candidates, weighted by their quasi-likelihood."""
    powers = np.array(settings.effort_powers)
    expected, _ = _year_by_week(tags, counted * effort ** powers[:, None, None])
    informative = expected[0] > 0
    df = informative.sum() - informative.any(axis=0).sum() - informative.any(axis=1).sum() + 1
    pearson = ((tags - expected) ** 2 / np.where(informative, expected, 1)).sum(axis=(1, 2))
    # A recovery stands for at least as many fish as the smallest count ever reported.
    dispersion = max(pearson.min() / max(df, 1), min(tags[tags > 0].min(), tags[counted].mean()))
    fit = special.xlogy(tags, expected).sum(axis=(1, 2)) / dispersion
    weights = special.softmax(fit + np.log(settings.effort_power_odds))
    return float(weights @ powers), float(dispersion)


def _year_by_week(tags: np.ndarray, exposure: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Poisson fitted values and week effects, by matching row and column totals in turn."""

    def scaling(fitted: np.ndarray, axis: int) -> np.ndarray:
        totals = fitted.sum(axis, keepdims=True)
        return tags.sum(axis, keepdims=True) / np.where(totals > 0, totals, 1)

    week = np.ones(tags.shape[1])
    for _ in range(_SCALING_ROUNDS):
        year = scaling(exposure * week, -1)
        week = scaling(exposure * year, -2)
    return exposure * year * week, week[..., 0, :]
