"""The report's update, with a forecast bias and a catchability that may both drift.

With T the abundance, z the preseason forecast, x the catch rate, and ~ marking a value divided by
its past geometric mean, the prior and the likelihood are two drifting regressions:

    ln(T / z) = a0 + a1 ln z~ + error
    ln(x / T) = b0 + b1 year + b2 ln T~ + error

All coefficients but b0 are shrunk toward zero: an unbiased forecast, and a proportional catch rate.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from salmoncast.core._drift import Autoregressive, DriftingRegression
from salmoncast.core._notes import Note
from salmoncast.core.errors import CannotForecast
from salmoncast.core.forecast import Forecast
from salmoncast.core.historical import FEWEST_YEARS, require_years
from salmoncast.core.method import RECOMMENDED, Options, Season
from salmoncast.core.regression import with_intercept
from salmoncast.methods.abundance import _record
from salmoncast.methods.abundance._quadrature import Anchor, tabulate


@dataclass(frozen=True)
class Settings:
    """Every constant of `recommended`."""

    persistence: float = 0.9  # the share of a drift that is still there a year later
    drift_shares: tuple[float, ...] = (0, 0.25, 0.5, 0.75, 0.95)  # of the error variance
    prior_years: float = 2.0  # the weight, in years of data, of each prior mean of zero
    df_spent: float = 2.0  # by a flat prior on the variance, which widens short records
    most_years: int = 50  # bounds the cost; older years say almost nothing of the drift


SETTINGS = Settings()


@dataclass(frozen=True, eq=False)
class Fitted:
    """The years to learn from. Which regressions are needed depends on the season's inputs."""

    past: pd.DataFrame
    notes: list[Note]
    settings: Settings

    def regress(
        self, years: np.ndarray, design: np.ndarray, response: np.ndarray, scales: list[float]
    ) -> DriftingRegression:
        """Fit a design and response.

        `years` and `response` have the shape (n,), and `design` (n, k). The k `scales` are the
        information that one typical year holds about each coefficient, or 0 for a flat prior.
        """
        s = self.settings
        drift = Autoregressive(s.drift_shares, (s.persistence,))
        weights = s.prior_years * np.array(scales)
        return DriftingRegression(
            years, design, response, drift, prior_weights=weights, df_spent=s.df_spent
        )

    def logs(self, column: str) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The years with a value in `column`, their ln(abundance) and their ln(value)."""
        years, abundance, values = (self.past[c].to_numpy() for c in ("year", "abundance", column))
        known = ~np.isnan(values)
        require_years(
            int(known.sum()), FEWEST_YEARS, f"a {_record.INPUTS[column]} and an abundance"
        )
        return years[known], np.log(abundance[known]), np.log(values[known])

    @property
    def variance(self) -> float:
        """The variance of ln(abundance), which is one year's information about a slope on it."""
        return float(np.log(self.past["abundance"].to_numpy()).var(ddof=1))


# One factor of the density of ln(abundance): its logarithm, and where its mass is.
_Factor = tuple[Callable[[np.ndarray], np.ndarray], Anchor]


def fit(history: pd.DataFrame, options: Options, settings: Settings = SETTINGS) -> Fitted:
    """Check the record, and keep its latest years."""
    past, notes = _record.past_years(history)
    require_years(len(past), FEWEST_YEARS)
    if len(past) > settings.most_years:
        past = past.tail(settings.most_years)
        message = f"used only the last {settings.most_years} years"
        notes.append(Note("latest-years-only", message, level="info"))
    if np.ptp(past["abundance"].to_numpy()) == 0:
        raise CannotForecast("past abundance does not vary, so the error cannot be estimated")
    return Fitted(past, notes, settings)


def predict(fitted: Fitted, season: Season) -> Forecast:
    """The median of prior times likelihood. A source that cannot be used is left out, and named."""
    notes = list(fitted.notes)
    try:
        factors = [_preseason(fitted, season)]
        notes += _record.blank_year_notes(fitted.past, "preseason")
    except CannotForecast as error:
        factors = [_past_abundance(fitted, season.year)]
        notes.append(_record.unused_input_note("preseason", error))
    try:
        factors.append(_catch_rate(fitted, season))
        notes += _record.blank_year_notes(fitted.past, "catch_rate")
    except CannotForecast as error:
        notes.append(_record.unused_input_note("catch_rate", error))
    distribution = tabulate(
        lambda grid: np.sum([log_density(grid) for log_density, _ in factors], axis=0),
        *(anchor for _, anchor in factors),
    )
    return Forecast.of(RECOMMENDED, distribution, notes=notes)


def _past_abundance(fitted: Fitted, year: int) -> _Factor:
    """The prior when there is no preseason forecast: ln T = a0 + error."""
    years, abundance = fitted.past["year"].to_numpy(), np.log(fitted.past["abundance"].to_numpy())
    line, row = fitted.regress(years, np.ones((len(years), 1)), abundance, [0]), np.ones((1, 1))
    return lambda grid: line.log_density(year, row, grid), line.predict(year, row)[:2]


def _preseason(fitted: Fitted, season: Season) -> _Factor:
    """The prior, from the preseason forecast: ln(T / z) = a0 + a1 ln z~ + error."""
    year, forecast = season.year, np.log(_record.season_input(season, "preseason"))
    years, abundance, forecasts = fitted.logs("preseason")
    design, row = (with_intercept(z - forecasts.mean()) for z in (forecasts, forecast))
    line = fitted.regress(years, design, abundance - forecasts, [1, fitted.variance])
    correction, spread, _ = line.predict(year, row)
    anchor = (forecast + correction, spread)
    return lambda grid: line.log_density(year, row, grid - forecast), anchor


def _catch_rate(fitted: Fitted, season: Season) -> _Factor:
    """The likelihood of the catch rate: ln(x / T) = b0 + b1 year + b2 ln T~ + error."""
    year, rate = season.year, np.log(_record.season_input(season, "catch_rate"))
    years, abundance, rates = fitted.logs("catch_rate")
    if np.ptp(rates) == 0:
        raise CannotForecast("past catch rates do not vary")
    mean = abundance.mean()
    design = with_intercept(years - year, abundance - mean)
    line = fitted.regress(years, design, rates - abundance, [0, years.var(), fitted.variance])

    def log_likelihood(grid: np.ndarray) -> np.ndarray:
        return line.log_density(year, with_intercept(0 * grid, grid - mean), rate - grid)

    catchability, spread, _ = line.predict(year, [1, 0, 0])
    # The anchor only places grid points, so a slope of exactly zero needs no more than a nudge.
    slope = 1 + (line.weights * line.coefficients[..., 2]).sum() or np.finfo(float).eps
    return log_likelihood, (mean + (rate - mean - catchability) / slope, spread / abs(slope))
