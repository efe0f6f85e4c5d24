"""How many tags each year's releases and effort should give, over the weeks that the season has.

Past years are fitted as tags = year effect * week effect * effort ^ power.
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from salmoncast.core._notes import Note
from salmoncast.core._weighting import pool
from salmoncast.core.errors import CannotForecast
from salmoncast.core.scales import log_of_positive
from salmoncast.methods.cwt._settings import Settings
from salmoncast.methods.cwt.records import Records

_SCALING_ROUNDS = 6


class Exposure(NamedTuple):
    """The tags caught and expected so far, each of shape (years,), with the season last."""

    tags: np.ndarray
    per_survival: np.ndarray  # the tags expected at average catchability, over the survival
    dispersion: float  # a count's variance over its mean: the fish that one recovery stands for

    def log_ratio(self, expected: np.ndarray) -> np.ndarray:
        """ln(caught / expected), with half a recovery added to both so that zero has a log."""
        return np.log((self.tags + self.dispersion / 2) / (expected + self.dispersion / 2))


def exposure_of(records: Records, settings: Settings) -> tuple[Exposure, list[Note]]:
    """The tags and their exposure, with notes on what was assumed or left out.

    With R released, E the relative effort, and the sum over the weeks that this season has:

        per_survival[t] = q R[t] sum(week_effect[w] E[t, w]^power)

    The average catchability q makes past years' expected tags add up to those caught.
    """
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
        codes = " ".join(note.code for note in notes)
        raise CannotForecast(Note("no-usable-tags", "; ".join(notes), subject=codes))
    totals = (used * tags).sum(axis=1)
    exposure = (used * effort**power) @ week_effect * np.nan_to_num(records.released)
    catchability = totals[:-1].sum() / (exposure[:-1] @ records.survival)
    return Exposure(totals, exposure * catchability, dispersion), records.suspect_tags() + notes


def _relative_effort(records: Records) -> tuple[np.ndarray, list[Note]]:
    """Effort over its week's past geometric mean, or 1 if missing, of shape (years, weeks)."""
    logs = log_of_positive(records.effort)
    relative = np.exp(logs - pool(logs[:-1]).mean)
    assumed = records.counted & np.isnan(relative)
    notes = records.note_on(assumed, "effort is missing, so the usual effort was assumed")
    if np.isnan(logs[:-1]).all():
        message = "no past effort is given, so tags are read as if effort never changed"
        notes = [Note("no-past-effort", message)]
    return np.nan_to_num(relative, nan=1), notes


def _power_and_dispersion(
    tags: np.ndarray, effort: np.ndarray, counted: np.ndarray, settings: Settings
) -> tuple[float, float]:
    """The power of effort and the dispersion, from arrays of shape (past years, weeks).

    The dispersion is Pearson's chi-square over its degrees of freedom, at the best candidate
    power. The power is the candidates' mean, with weights in proportion to

        prior odds * exp(sum(C ln Chat) / dispersion)
    """
    powers = np.array(settings.effort_powers)
    expected, _ = _year_by_week(tags, counted * effort ** powers[:, None, None])
    informative = expected[0] > 0
    df = informative.sum() - informative.any(axis=0).sum() - informative.any(axis=1).sum() + 1
    pearson = ((tags - expected) ** 2 / np.where(informative, expected, 1)).sum(axis=(1, 2))
    # A recovery stands for at least as many fish as the smallest count ever reported.
    dispersion = max(pearson.min() / max(df, 1), min(tags[tags > 0].min(), tags[counted].mean()))
    quasi_likelihood = special.xlogy(tags, expected).sum(axis=(1, 2)) / dispersion
    weights = special.softmax(quasi_likelihood + np.log(settings.effort_power_odds))
    return float(weights @ powers), float(dispersion)


def _year_by_week(tags: np.ndarray, exposure: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Poisson fitted values and week effects, by matching row and column totals in turn.

        Chat[t, w] = exposure[t, w] year_effect[t] week_effect[w]

    `tags` has the shape (years, weeks). `exposure` and Chat have (..., years, weeks), and the week
    effects (..., weeks).
    """

    def scaling(fitted: np.ndarray, axis: int) -> np.ndarray:
        totals = fitted.sum(axis, keepdims=True)
        return tags.sum(axis, keepdims=True) / np.where(totals > 0, totals, 1)

    week = np.ones(tags.shape[1])
    for _ in range(_SCALING_ROUNDS):
        year = scaling(exposure * week, -1)
        week = scaling(exposure * year, -2)
    return exposure * year * week, week[..., 0, :]
