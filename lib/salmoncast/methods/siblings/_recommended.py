"""Each stock's broods, then what its neighbours and any issued forecast add, then its interval.

Every step is worked for every past year from the years before it, so the weights and the width
rest on errors of forecasting, not of fitting.
"""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from salmoncast.core._zeros import lift_zeros
from salmoncast.core.distribution import Distribution
from salmoncast.core.errors import CannotForecast
from salmoncast.core.forecast import Forecast, attempt
from salmoncast.core.historical import FEWEST_YEARS, require_years
from salmoncast.core.method import RECOMMENDED, Options, Season
from salmoncast.core.scales import LOG, log_of_positive
from salmoncast.methods.siblings._adjustments import Learning, spreads, with_issued, with_neighbours
from salmoncast.methods.siblings._broods import Structure
from salmoncast.methods.siblings._hindcasts import hindcast
from salmoncast.methods.siblings._panel import Panel
from salmoncast.methods.siblings._zeros import ZeroOrMore, chance_of_zero


@dataclass(frozen=True)
class Settings:
    """The constants of `recommended`. benchmarks/_siblings_constants.py chooses most of them."""

    structure: Structure = field(default_factory=Structure)
    learning: Learning = field(default_factory=Learning)


SETTINGS = Settings()


@dataclass(frozen=True, eq=False)
class Fitted:
    """Earlier years. The model also needs a season's spawners and smolts, so `predict` works it."""

    history: pd.DataFrame
    options: Options
    settings: Settings

    def panel(self, season: Season) -> Panel:
        """Those years and this season, as arrays."""
        return Panel.of(self.history, season, self.options)


def fit(history: pd.DataFrame, options: Options, settings: Settings = SETTINGS) -> Fitted:
    """Hold the earlier years."""
    return Fitted(history, options, settings)


def predict(fitted: Fitted, panel: Panel, stocks: list[int]) -> dict[int, list[Forecast]]:
    """For each of these stocks, its total's forecast, and then each age's if they are wanted.

    All stocks are forecast together. Only one with an issued forecast this year uses past ones.
    """
    learning = fitted.settings.learning
    hindcasts = hindcast(panel, fitted.settings.structure)
    alone = with_neighbours(hindcasts, learning)
    blended, weight = with_issued(alone, hindcasts.observed, panel.preseason, learning)
    both = [
        spreads(c, hindcasts.observed, hindcasts.predictive_sd, learning) for c in (blended, alone)
    ]
    issued = panel.preseason[:, -1:] > 0
    center, spread = np.where(issued, blended, alone), np.where(issued, *both)
    forecasts = {}
    for stock in stocks:
        total = _forecast(panel.total[stock], center[stock, -1], spread[stock, -1], learning)
        if total.distribution and issued[stock]:
            total = replace(total, details={"preseason_weight": weight[stock, -1]})
        ages = panel.counted_ages(stock) if fitted.options.by_age and total.distribution else []
        # The ages move with the total, so that their medians add up to it unless one may be zero.
        centers = hindcasts.age_centers[stock] + (center[stock] - hindcasts.center[stock])
        returns, sd = panel.returns[stock], hindcasts.predictive_sd[stock]
        parts = [_one_age(returns[age], centers[age], sd, learning) for age in ages]
        forecasts[stock] = [total, *parts]
    return forecasts


def _forecast(outcomes: np.ndarray, center: float, spread: float, learning: Learning) -> Forecast:
    def from_record() -> Forecast:
        require_years(int(np.isfinite(outcomes).sum()), FEWEST_YEARS)
        if not (outcomes > 0).any():
            raise CannotForecast("no fish have returned so far")
        distribution = Distribution.student_t(center, spread, learning.df)
        return Forecast.of(RECOMMENDED, distribution, notes=lift_zeros(outcomes)[1])

    return attempt(RECOMMENDED, from_record)


def _one_age(
    returns: np.ndarray, center: np.ndarray, sd: np.ndarray, learning: Learning
) -> Forecast:
    """Zero has its own chance, so the centre and the width are those of years with fish."""
    observed, p_zero = log_of_positive(returns), chance_of_zero(returns)
    center = center - np.log1p(-p_zero)
    spread = spreads(center[None], observed[None], sd[None], learning)[0, -1]
    forecast = _forecast(returns, center[-1], spread, learning)
    if forecast.distribution and p_zero:
        return Forecast.of(RECOMMENDED, ZeroOrMore(forecast.distribution.transformed, LOG, p_zero))
    return forecast
