"""Separate estimates of ln survival: from past survivals, from the tags, and from each index.

Each estimate is made for every past year as it is for this season, from means of the years before
it, so that its past errors show how far to trust it. Arrays have the shape (years,), with the
season last. A mean of earlier years gives recent ones more weight. Its `inflation` is the factor,
1 + 1/n for n equal weights, by which the mean's own error raises one year's variance.
"""

from typing import NamedTuple

import numpy as np

from salmoncast.core._notes import Level, Note
from salmoncast.core._weighting import discounted_mean, pool, ratio, width
from salmoncast.core.errors import CannotForecast
from salmoncast.core.historical import FEWEST_YEARS, require_years
from salmoncast.core.scales import log_of_positive
from salmoncast.methods.cwt._exposure import Exposure, exposure_of
from salmoncast.methods.cwt._settings import Settings
from salmoncast.methods.cwt.records import Records, dropped_input


class SurvivalEstimate(NamedTuple):
    """Each year's estimate of ln survival from one source. A blank estimate has no weight."""

    log_survival: np.ndarray
    precision: np.ndarray  # one over its variance


def survival_estimates(
    records: Records, settings: Settings
) -> tuple[dict[str, SurvivalEstimate], list[Note]]:
    """Every estimate that can be made, under its column's name, and the notes on all of them."""
    history = _from_history(records, settings)
    estimates = {"survival": history}
    try:
        exposure, notes = exposure_of(records, settings)
        estimates["tags"] = _from_tags(records, exposure, history.log_survival, settings)
    except CannotForecast as error:
        notes = [dropped_input("tags", error.args[0])]
    indices = {}
    for name in records.indices:
        log_index, index_notes = _log_index(records, name)
        if np.isnan(log_index[-1]):
            reason = "it has no value above zero in a week that past years cover"
            notes.append(dropped_input(name, reason))
            continue
        try:
            indices[name] = _from_index(records, log_index, settings)
            notes += index_notes
        except CannotForecast as error:
            notes.append(dropped_input(name, error.args[0], level="info"))
    return estimates | _allow_for_correlation(indices), notes


def _from_history(records: Records, settings: Settings) -> SurvivalEstimate:
    """The mean of earlier years' ln survival, with the spread of its own past errors.

    precision[t] = 1 / (sd^2 inflation[t])
    """
    mean, inflation = discounted_mean(records.log_survival, settings.half_life, records.years)
    errors = (records.log_survival - mean) / np.sqrt(inflation)
    sd = width(errors, settings.survival_sd, settings.prior_years).spread
    return SurvivalEstimate(mean, 1 / (sd**2 * inflation))


def _from_tags(
    records: Records, exposure: Exposure, prior_mean: np.ndarray, settings: Settings
) -> SurvivalEstimate:
    """The tags caught, against those expected at the prior's survival and the usual catchability.

    With C tags caught, Chat expected, a dispersion d and a variance v of ln catchability:

        ln s = prior_mean + ln((C + d/2) / (Chat + d/2))
        1 / precision = (v + d / mean(C, Chat)) inflation

    The second term of that variance is sampling error, which shrinks as the count grows.
    """
    log_catchability, variance, inflation = _catchability(records, exposure, settings)
    expected = exposure.per_survival * np.exp(log_catchability + prior_mean)
    count = (exposure.tags + expected) / 2
    precision = count / (variance * count + exposure.dispersion) / inflation
    return SurvivalEstimate(prior_mean + exposure.log_ratio(expected), precision)


def _catchability(
    records: Records, exposure: Exposure, settings: Settings
) -> tuple[np.ndarray, float, np.ndarray]:
    """The mean of earlier years' ln catchability, a year's variance about it, and its inflation.

    A past year's ln catchability is ln(C / Chat) at its known survival. With a prior variance v0
    that counts for k years, its weight w and the variance v are

        w = v0 Chat / (v0 Chat + dispersion)
        v = (k v0 + sum(w^2) max(excess, 0)) / (k + sum(w^2))

    where `excess` is the mean squared deviation, less the part that sampling error explains.
    """
    prior_variance, prior_years = settings.catchability_sd**2, settings.prior_years
    expected = exposure.per_survival * np.exp(records.log_survival)
    observed = exposure.log_ratio(expected)
    weight = prior_variance * expected / (prior_variance * expected + exposure.dispersion)
    mean, inflation = discounted_mean(observed, settings.half_life, records.years, weight)
    sampling_variance = exposure.dispersion * expected / (expected + exposure.dispersion / 2) ** 2
    excess, years = pool((observed - mean) ** 2 / inflation - sampling_variance, weight**2)
    variance = (prior_years * prior_variance + years * np.fmax(excess, 0)) / (prior_years + years)
    return mean, float(variance), inflation


def _from_index(records: Records, log_index: np.ndarray, settings: Settings) -> SurvivalEstimate:
    """The regression of an index on survival, solved for survival.

    With y and x the departures of ln index and ln survival from their means of earlier years, and
    a slope that k prior years shrink toward zero:

        slope = cov(x, y) / var(x) * n / (n + k)
        ln s = (the mean of earlier ln s) + y / slope
        precision = slope^2 / ((var(y) - slope^2 var(x)) inflation)
    """
    known = ~np.isnan(log_index)
    require_years(known[:-1].sum(), FEWEST_YEARS, "a value above zero")
    both = np.array([log_index, records.log_survival])
    (mean_index, mean_survival), (inflation, _) = discounted_mean(
        both, settings.half_life, records.years, known
    )
    y, x = log_index - mean_index, records.log_survival - mean_survival
    products = (known / inflation * np.array([y**2, y * x, x**2]))[:, :-1]
    n = known[:-1].sum() - 1  # the first year has no earlier mean to depart from
    y_variance, covariance, x_variance = np.nansum(products, axis=1) / n
    if min(y_variance, x_variance, abs(covariance)) < 1e-12:
        raise CannotForecast("it has not varied with survival")
    slope = covariance / x_variance * n / (n + settings.prior_years)
    noise = y_variance - slope**2 * x_variance
    return SurvivalEstimate(mean_survival + y / slope, known * slope**2 / (noise * inflation))


def _allow_for_correlation(indices: dict[str, SurvivalEstimate]) -> dict[str, SurvivalEstimate]:
    """Indices tend to err together, so k equally good ones count as the square root of k.

    Each precision p is multiplied by sqrt(sum(p^2)) / sum(p), with the sums over the indices.
    """
    precisions = np.array([estimate.precision for estimate in indices.values()])
    share = ratio(np.linalg.norm(precisions, axis=0), precisions.sum(axis=0))
    return {name: e._replace(precision=e.precision * share) for name, e in indices.items()}


def _log_index(records: Records, name: str) -> tuple[np.ndarray, list[Note]]:
    """One value a year: a yearly or cumulative index's latest, or a weekly index's mean so far.

    A weekly value is taken as the departure of its logarithm from that week's mean in past years.
    """
    values, notes = records.indices[name], []
    if (values == 0).any():
        level: Level = "warning" if (values[-1] == 0).any() else "info"
        message = f"read zeros in {name} as missing"
        notes.append(Note("zero-index-as-missing", message, level=level, subject=name))
    if (yearly := records.yearly_index(name)) is not None:
        return log_of_positive(yearly), notes
    logs = log_of_positive(values)
    anomalies = logs - pool(logs[:-1]).mean
    usable = ~np.isnan(anomalies[-1])
    if records.week not in records.weeks[usable]:
        message = f"{name} cannot be read for week {records.week}, so earlier weeks were used"
        notes.append(Note("index-from-earlier-weeks", message, subject=name))
    anomalies = anomalies[:, usable]
    cumulative = not (logs[:-1] < np.fmax.accumulate(logs[:-1], axis=1)).any()
    return pool(anomalies[:, -1:] if cumulative else anomalies, axis=1).mean, notes
