"""Each stock's broods, then what its neighbours and any issued forecast add, then its interval.

Every step is worked for every past year from the years before it, so the weights and the width
rest on errors of forecasting, not of fitting.
"""

from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from salmoncast.core._zeros import lift_zeros
from salmoncast.core.distribution import Distribution
from salmoncast.core.errors import CannotForecast
from salmoncast.core.forecast import Forecast, attempt
from salmoncast.core.historical import FEWEST_YEARS, require_years
from salmoncast.core.method import RECOMMENDED
from salmoncast.core.scales import LOG, log_of_positive
from salmoncast.methods.siblings._adjustments import Learning, spreads, with_issued, with_neighbours
from salmoncast.methods.siblings._broods import Structure
from salmoncast.methods.siblings._hindcasts import Hindcasts, hindcast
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
    """Every stock's forecast of ln(total) in every year. Arrays are (stocks, years)."""

    panel: Panel
    hindcasts: Hindcasts  # of each stock alone
    center: np.ndarray
    spread: np.ndarray
    issued_weight: np.ndarray


def fit(panel: Panel) -> Fitted:
    """Forecast all stocks together. Only one with an issued forecast this year uses past ones."""
    hindcasts, learning = hindcast(panel, SETTINGS.structure), SETTINGS.learning
    alone = with_neighbours(hindcasts, learning)
    blended, weight = with_issued(alone, hindcasts.observed, panel.preseason, learning)
    both = [
        spreads(c, hindcasts.observed, hindcasts.predictive_sd, learning) for c in (blended, alone)
    ]
    issued = panel.preseason[:, -1:] > 0
    center, spread = np.where(issued, blended, alone), np.where(issued, *both)
    return Fitted(panel, hindcasts, center, spread, weight)


def predict(fitted: Fitted, stock: int, ages: list[int]) -> list[Forecast]:
    """The forecast of one stock's total, and then of each of these ages. All are panel indices."""
    center, spread = fitted.center[stock, -1], fitted.spread[stock, -1]
    total = attempt(RECOMMENDED, partial(_forecast, fitted.panel.total[stock], center, spread))
    if total.distribution is None:
        return [total]
    if fitted.panel.preseason[stock, -1] > 0:
        total = replace(total, details={"preseason_weight": fitted.issued_weight[stock, -1]})
    return [total, *(_one_age(fitted, stock, age) for age in ages)]


def _forecast(outcomes: np.ndarray, center: float, spread: float) -> Forecast:
    require_years(int(np.isfinite(outcomes).sum()), FEWEST_YEARS)
    if not (outcomes > 0).any():
        raise CannotForecast("no fish have returned so far")
    distribution = Distribution.student_t(center, spread, SETTINGS.learning.df)
    return Forecast.of(RECOMMENDED, distribution, notes=lift_zeros(outcomes)[1])


def _one_age(fitted: Fitted, stock: int, age: int) -> Forecast:
    """Zero has its own chance, so the width of the rest comes from the years that had fish."""
    hindcasts, returns = fitted.hindcasts, fitted.panel.returns[stock, age]
    # The ages move with the total, so that their medians add up to it unless one may be zero.
    center = hindcasts.age_centers[stock, age] + (fitted.center[stock] - hindcasts.center[stock])
    observed, sd = log_of_positive(returns), hindcasts.predictive_sd[stock]
    spread = spreads(center[None], observed[None], sd[None], SETTINGS.learning)[0, -1]
    forecast = attempt(RECOMMENDED, partial(_forecast, returns, center[-1], spread))
    if forecast.distribution and (p_zero := chance_of_zero(returns)):
        return Forecast.of(RECOMMENDED, ZeroOrMore(forecast.distribution.transformed, LOG, p_zero))
    return forecast
