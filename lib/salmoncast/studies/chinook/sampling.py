"""The report's own route to the posterior: random pairs, smoothed and sliced (section 4.3.3)."""

import numpy as np
import pandas as pd

from salmoncast.core.distribution import Distribution
from salmoncast.studies.cache import computed
from salmoncast.studies.chinook.data import COMPARED_YEARS, history
from salmoncast.studies.chinook.updating import SECTIONS, Update, crossing

DRAWS, BINS, SHIFTS = 10_000, 500, 50  # the report's settings
REPEATS = 40  # runs of its algorithm, to measure how much one run can vary
_SEED = 0


def draw_pairs(update: Update, draws: int, rng: np.random.Generator) -> np.ndarray:
    """Draws of ln(abundance) and ln(PTS), of shape (2, draws), by the method of composition.

    Each draw takes sigma and the regression's coefficients and error from their posteriors, then

        ln(abundance) = ln(preseason) - N(-sigma^2 / 2, sigma^2)
        ln(PTS) = intercept + trend (year - base_year) + slope ln(abundance) + N(0, noise^2)
    """
    errors, regression, line = update.errors, update.regression, update.regression.line
    sigmas = np.linspace(0.01, 5.0, 500) * errors.sigma
    density = errors.sigma_density(sigmas)
    sigma = rng.choice(sigmas, draws, p=density / density.sum())
    log_abundance = np.log(update.preseason) - rng.normal(-(sigma**2) / 2, sigma)
    noise = np.sqrt(line.variance * line.df / rng.chisquare(line.df, draws))
    shocks = np.linalg.cholesky(line.unscaled_covariance) @ rng.normal(size=(3, draws))
    intercept, trend, slope = line.coefficients[:, None] + noise * shocks
    expected = intercept + trend * (update.year - regression.base_year) + slope * log_abundance
    return np.array([log_abundance, rng.normal(expected, noise)])


class ShiftedHistogram:
    """The average of `shifts` by `shifts` histograms of the pairs (Scott 1992, chapter 5).

    That average gives a fine bin `k` places away the weight 1 - |k| / shifts.
    """

    def __init__(self, pairs: np.ndarray, shifts: int = SHIFTS) -> None:
        spans = np.ptp(pairs, axis=1, keepdims=True)
        low, width = pairs.min(axis=1, keepdims=True) - 0.05 * spans, 1.1 * spans / BINS
        self._shifts, self._bins = shifts, ((pairs - low) / width).astype(int)
        self._centers = low + width * (np.arange(BINS) + 0.5)

    def section(self, catch_rate: float) -> Distribution:
        """The posterior of abundance: the slice at the bin nearest this PTS."""
        nearest = np.abs(self._centers[1] - np.log(catch_rate)).argmin()
        counts = np.bincount(self._bins[0], self._weights(self._bins[1] - nearest), BINS)
        kernel = self._weights(np.arange(-self._shifts, self._shifts + 1))
        return Distribution.from_grid(self._centers[0], np.convolve(counts, kernel, "same"))

    def _weights(self, places: np.ndarray) -> np.ndarray:
        return np.maximum(1 - np.abs(places) / self._shifts, 0)


def sampled_posterior(
    update: Update, catch_rate: float, draws: int = DRAWS, shifts: int = SHIFTS, seed: int = _SEED
) -> Distribution:
    """One run of the report's algorithm."""
    pairs = draw_pairs(update, draws, np.random.default_rng([seed, update.year]))
    return ShiftedHistogram(pairs, shifts).section(catch_rate)


@computed
def sampled_modes() -> pd.DataFrame:
    """The jackknife modes of Table 12 (rows) from each of `REPEATS` runs (columns)."""
    rates, modes = history().set_index("year")["catch_rate"], {}
    for year in COMPARED_YEARS:
        update = Update.for_year(year)
        runs = (sampled_posterior(update, rates[year], seed=seed) for seed in range(REPEATS))
        modes[year] = [posterior.mode() for posterior in runs]
    return pd.DataFrame(modes).T.rename_axis("year")


@computed
def sampled_crossings() -> pd.Series:
    """From each run, the PTS at which the 1997 mode crosses the preseason forecast."""
    update, rng, crossings = Update.for_year(), np.random.default_rng(_SEED), []
    for _ in range(REPEATS):
        histogram = ShiftedHistogram(draw_pairs(update, DRAWS, rng))
        modes = pd.Series([histogram.section(rate).mode() for rate in SECTIONS], SECTIONS)
        crossings.append(crossing(modes, update.preseason))
    return pd.Series(crossings)


def convergence(catch_rate: float) -> pd.DataFrame:
    """The 1997 posterior as draws grow and smoothing shrinks, then by quadrature."""
    update = Update.for_year()
    routes = {
        f"{draws:,} draws, {shifts} shifts": sampled_posterior(update, catch_rate, draws, shifts)
        for draws, shifts in [(DRAWS, SHIFTS), (10 * DRAWS, 15), (100 * DRAWS, 5)]
    }
    routes["quadrature"] = update.posterior(catch_rate)
    rows = {name: [d.mode(), *d.quantile([0.05, 0.5, 0.95])] for name, d in routes.items()}
    return pd.DataFrame(rows, ["mode", "q05", "median", "q95"]).T.rename_axis("route")
