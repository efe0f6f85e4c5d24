"""Seeded simulated runs. They test the models and stand in for absent data; no fish is real."""

import numpy as np
import pandas as pd

from salmoncast.core.forecast import to_frame
from salmoncast.core.replay import replay
from salmoncast.core.scores import score
from salmoncast.methods.counts import METHOD
from salmoncast.studies._rivers.data import SOURCE, example
from salmoncast.studies._rivers.hindcasts import prepared
from salmoncast.studies.cache import computed

_DAYS = 100


def simulated_run(
    years: int = 30,
    seed: int = 0,
    *,
    size: float = 60_000,
    odd_years: float = 1.0,
    spikes: float = 0.5,
    floods: float = 0.2,
    first_day: str = "1993-06-01",
) -> pd.DataFrame:
    """A `counts` table whose size and timing both drift, and whose fish come in pulses.

    Odd years are `odd_years` times as large as even ones. `spikes` is the spread of a day's log
    count about the season's curve, and `floods` the share of seasons that lose three days.
    """
    rng, days = np.random.default_rng(seed), np.arange(_DAYS)
    sizes = 0.12 * rng.normal(size=years).cumsum() + 0.35 * rng.standard_t(6, years)
    peaks = 50 + 0.7 * rng.normal(size=years).cumsum() + 4 * rng.normal(size=years)
    seasons = []
    for index in range(years):
        dates = pd.date_range(pd.Timestamp(first_day) + pd.DateOffset(years=index), periods=_DAYS)
        pulses = np.convolve(rng.normal(size=_DAYS + 3), np.full(4, 0.5), "valid")
        curve = np.exp(spikes * pulses - ((days - peaks[index]) / rng.normal(13, 1.5)) ** 2 / 2)
        run = size * np.exp(sizes[index]) * odd_years ** (dates[0].year % 2)
        lost = (abs(days - rng.integers(10, 90)) <= 1) & (rng.random() < floods)
        counts = rng.poisson(run * curve / curve.sum())
        seasons.append(pd.DataFrame({"date": dates, "count": counts})[~lost])
    return pd.concat(seasons, ignore_index=True)


def worked_table() -> pd.DataFrame:
    """The example river, or a simulated one without the public data."""
    return SOURCE.real_or_simulated(example, simulated_run)


@computed
def coverage() -> pd.DataFrame:
    """How often the 80% intervals hold on a large run, a small one, and a spiky pink one."""
    tables = (
        simulated_run(seed=1),
        simulated_run(seed=2, size=400),
        simulated_run(seed=3, odd_years=8, spikes=1.0),
    )
    rows = pd.concat([to_frame(replay(METHOD, prepared(t))) for t in tables], ignore_index=True)
    return score(rows)[["model", "n", "coverage_80"]]
