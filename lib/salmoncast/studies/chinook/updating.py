"""The report's Bayesian update for one year, over a range of PTS (Figures 5, 6 and Appendix C)."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from salmoncast.core.distribution import Distribution
from salmoncast.core.replay import replay
from salmoncast.methods.abundance import METHOD, CatchRateRegression, ForecastErrors, update
from salmoncast.studies.chinook.data import FORECAST_YEAR, example

SECTIONS = np.arange(30.0, 131.0, 10.0)  # the PTS values at which the report cut its density


@dataclass(frozen=True)
class Update:
    """One year's preseason forecast, with the two fits to all other years."""

    year: int
    preseason: float
    errors: ForecastErrors
    regression: CatchRateRegression

    @classmethod
    def for_year(cls, year: int = FORECAST_YEAR) -> "Update":
        """A true forecast for 1997, and the report's jackknife for earlier years."""
        table = example()
        others, season = table[table["year"] != year], table.set_index("year").loc[year]
        fits = ForecastErrors.fit(others), CatchRateRegression.fit(others)
        return cls(year, float(season["preseason"]), *fits)

    def prior(self) -> Distribution:
        """Abundance, before the PTS is known."""
        return self.errors.prior(self.preseason)

    def posterior(self, catch_rate: float) -> Distribution:
        """Abundance, given this PTS."""
        return update(self.errors, self.regression, self.year, self.preseason, catch_rate)

    def joint_density(self, reach: float = 3.6) -> pd.DataFrame:
        """The joint density of ln(PTS) (rows) and ln(abundance) (columns), of shape (61, 61).

        It is the prior times the likelihood. The grid runs `reach` spreads either side of the
        centre, and is labelled in the original units.
        """
        steps = np.linspace(-reach, reach, 61)
        levels = np.log(self.preseason) + self.errors.sigma * steps
        center, spread = self.regression.expected(self.year, np.log(self.preseason))
        rates = np.exp(center + np.hypot(spread, self.regression.slope * self.errors.sigma) * steps)
        likelihood = [self.regression.log_likelihood(levels, self.year, rate) for rate in rates]
        density = np.exp(self.errors.log_density(levels, self.preseason) + np.array(likelihood))
        return pd.DataFrame(density, rates, np.exp(levels))

    def summaries(self, catch_rates: Iterable[float] = SECTIONS) -> pd.DataFrame:
        """The posterior at each PTS. `discrepancy` is the chance of abundance lying between the
        mode and the preseason forecast; `log_width` is ln(q95 / q05).
        """
        rows = {}
        for rate in catch_rates:
            posterior = self.posterior(rate)
            mode, median, mean = posterior.mode(), posterior.median(), posterior.mean()
            low, high = posterior.quantile([0.05, 0.95])
            discrepancy = abs(posterior.cdf(mode) - posterior.cdf(self.preseason))
            rows[rate] = (mode, median, mean, low, high, np.log(high / low), discrepancy)
        names = ["mode", "median", "mean", "q05", "q95", "log_width", "discrepancy"]
        return pd.DataFrame(rows, names).T.rename_axis("catch_rate")


def crossing(estimates: pd.Series, level: float) -> float:
    """The PTS at which estimates, indexed by PTS, first rise through `level`."""
    above = int(np.argmax(estimates.to_numpy() > level))
    if above == 0:
        raise ValueError(f"the estimates do not rise through {level}")
    pair = estimates.iloc[above - 1 : above + 1]
    return float(np.interp(level, pair, pair.index))


def what_if(model: str, catch_rates: Iterable[float]) -> list[Distribution]:
    """The 1997 forecast of `recommended` or `bayes` at each PTS. NaN stands for no PTS yet."""
    table, distributions = example(), []
    for rate in catch_rates:
        table.loc[table["year"] == FORECAST_YEAR, "catch_rate"] = rate
        (forecast,) = replay(METHOD, table, [model], years=[FORECAST_YEAR])
        if forecast.distribution is None:
            raise ValueError(f"{model} has no forecast at a PTS of {rate}: {forecast.notes[0]}")
        distributions.append(forecast.distribution)
    return distributions
