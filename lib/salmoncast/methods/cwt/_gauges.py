"""Past survival, tags and indices, each read as a noisy gauge of ln survival.

A gauge is read for every year as it is for this season, from a level set by earlier years, so
its past errors show how far to trust it. Arrays run over the past years and then the season.
"""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from salmoncast.core._notes import Aside
from salmoncast.core._weighting import discounted_mean, pool, ratio, width
from salmoncast.core.errors import CannotForecast
from salmoncast.core.historical import FEWEST_YEARS, require_years
from salmoncast.core.scales import log_of_positive
from salmoncast.methods.cwt._exposure import Exposure, exposure_of
from salmoncast.methods.cwt.records import Records

if TYPE_CHECKING:
    from salmoncast.methods.cwt._recommended import Settings


class Gauge(NamedTuple):
    """Each year's reading of ln survival, and its precision. A blank reading has no weight."""

    reading: np.ndarray
    precision: np.ndarray


def read_gauges(records: Records, settings: "Settings") -> tuple[dict[str, Gauge], list[str]]:
    """Every gauge that can be read, under its column's name, and notes on all of them."""
    gauges = {"survival": _history_gauge(records, settings)}
    try:
        exposure, notes = exposure_of(records, settings)
        gauges["tags"] = _tag_gauge(records, exposure, gauges["survival"].reading, settings)
    except CannotForecast as reason:
        notes = [f"dropped tags ({reason})"]
    indices = {}
    for name in records.indices:
        values, index_notes = _log_index(records, name)
        if np.isnan(values[-1]):
            notes.append(
                f"dropped {name} (it has no value above zero in a week that past years cover)"
            )
            continue
        try:
            indices[name] = _index_gauge(records, values, settings)
            notes += index_notes
        except CannotForecast as reason:
            notes.append(Aside(f"dropped {name} ({reason})"))
    return gauges | _discounted(indices), notes


def _history_gauge(records: Records, settings: "Settings") -> Gauge:
    usual, inflation = discounted_mean(records.log_survival, settings.half_life, records.years)
    errors = (records.log_survival - usual) / np.sqrt(inflation)
    spread = width(errors, settings.survival_sd, settings.prior_years).spread
    return Gauge(usual, 1 / (spread**2 * inflation))


def _tag_gauge(records: Records, seen: Exposure, prior: np.ndarray, settings: "Settings") -> Gauge:
    """The tags seen, against those expected at the `prior` ln survival and usual catchability."""
    catchability, variance, inflation = _catchability(records, seen, settings)
    expected = seen.per_survival * np.exp(catchability + prior)
    # A count errs by its year's catchability, and by chance, which fades as the count grows.
    count = (seen.tags + expected) / 2
    precision = count / (variance * count + seen.dispersion) / inflation
    return Gauge(prior + seen.log_ratio(expected), precision)


def _catchability(
    records: Records, seen: Exposure, settings: "Settings"
) -> tuple[np.ndarray, float, np.ndarray]:
    """The usual ln catchability, a year's variance about it, and that level's own `inflation`."""
    guess, prior_years = settings.catchability_sd**2, settings.prior_years
    expected = seen.per_survival * np.exp(records.log_survival)
    observed = seen.log_ratio(expected)
    # From 0, in a year with so few tags that chance is everything, to 1 where it is nothing.
    reliability = guess * expected / (guess * expected + seen.dispersion)
    usual, inflation = discounted_mean(observed, settings.half_life, records.years, reliability)

    # What chance alone would scatter is taken off, and the rest is put down to catchability.
    by_chance = seen.dispersion * expected / (expected + seen.dispersion / 2) ** 2
    excess, years = pool((observed - usual) ** 2 / inflation - by_chance, reliability**2)
    variance = (prior_years * guess + years * np.fmax(excess, 0)) / (prior_years + years)
    return usual, float(variance), inflation


def _index_gauge(records: Records, values: np.ndarray, settings: "Settings") -> Gauge:
    """An index against its usual level, trusted as far as it has moved with survival."""
    known = ~np.isnan(values)
    require_years(known[:-1].sum(), FEWEST_YEARS, "a value above zero")
    both = np.array([values, records.log_survival])
    (usual_index, usual_survival), (inflation, _) = discounted_mean(
        both, settings.half_life, records.years, known
    )
    index, survival = values - usual_index, records.log_survival - usual_survival
    products = (known / inflation * [index**2, index * survival, survival**2])[:, :-1]
    n = known[:-1].sum() - 1  # the first year has no level to stray from
    index_variance, covariance, survival_variance = np.nansum(products, axis=1) / n
    if min(index_variance, survival_variance, abs(covariance)) < 1e-12:
        raise CannotForecast("it has not varied with survival")
    slope = covariance / survival_variance * n / (n + settings.prior_years)
    noise = index_variance - slope**2 * survival_variance
    return Gauge(usual_survival + index / slope, known * slope**2 / (noise * inflation))


def _discounted(indices: dict[str, Gauge]) -> dict[str, Gauge]:
    """Indices tend to err together, so k equally good ones count as the square root of k."""
    precisions = np.array([gauge.precision for gauge in indices.values()])
    share = ratio(np.linalg.norm(precisions, axis=0), precisions.sum(axis=0))
    return {name: Gauge(g.reading, g.precision * share) for name, g in indices.items()}


def _log_index(records: Records, name: str) -> tuple[np.ndarray, list[str]]:
    """One value a year: a yearly or cumulative index's latest, or a weekly index's mean so far."""
    values, yearly = records.indices[name], records.yearly_index(name)
    rank = str if (values[-1] == 0).any() else Aside
    notes = [rank(f"read zeros in {name} as missing")] if (values == 0).any() else []
    if yearly is not None:
        return log_of_positive(yearly), notes
    logs = log_of_positive(values)
    anomalies = logs - pool(logs[:-1]).mean
    usable = ~np.isnan(anomalies[-1])
    if records.week not in records.weeks[usable]:
        notes.append(f"{name} cannot be read for week {records.week}, so earlier weeks were used")
    anomalies = anomalies[:, usable]
    cumulative = not (logs[:-1] < np.fmax.accumulate(logs[:-1], axis=1)).any()
    return pool(anomalies[:, -1:] if cumulative else anomalies, axis=1).mean, notes
