"""The multi-stock Ricker model with AR(1) errors (Haeseker et al. 2005, equation 6).

Stocks are independent given the area's fixed effects, so the restricted likelihood is a sum of
small matrices, one per stock (Pinheiro and Bates 2000, chapters 2 and 5).
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, partial

import numpy as np

from salmoncast.core._notes import Note
from salmoncast.core.distribution import Distribution
from salmoncast.core.errors import CannotForecast
from salmoncast.core.forecast import Forecast
from salmoncast.methods.recruits._estimation import LARGEST_CORRELATION, Autocorrelated, sweep
from salmoncast.methods.recruits.panel import Panel
from salmoncast.methods.recruits.ricker import mean_forecast

FEWEST_STOCKS = 3
_BROODS_TO_JOIN = 3  # a stock informs the others before it has enough for its own forecast
# The six columns of a stock's cross-products: its own terms (S and two random effects), its
# region's terms (1 and X), and ln(R/S).
_STOCK, _AREA = slice(0, 3), slice(3, 5)


@dataclass(frozen=True, eq=False)
class MixedEffectsFit:
    """Restricted maximum likelihood estimates, with SST as anomalies in the table's units."""

    area_effects: dict[int, np.ndarray]  # alpha and gamma, by the panel's region code
    stock_covariance: np.ndarray  # of a and g
    error_variance: float  # of e
    phi: float
    forecast: Callable[[int], Forecast]
    stock_effects: dict[int, np.ndarray] = field(default_factory=dict)  # a, b and g, by row


@dataclass(frozen=True, eq=False)
class _Design:
    """The data of the stocks that join the fit, which are its members."""

    members: np.ndarray  # rows of the panel
    regions: np.ndarray  # the codes of their regions, each once
    area: np.ndarray  # each member's place in `regions`
    fitted: np.ndarray  # (members, years), the broods to learn from
    X: np.ndarray  # (members, years), SST less the stock's past mean
    columns: np.ndarray  # (members, years, 4): S, 1, standardised X, ln(R/S)
    errors: Autocorrelated
    to_sst_units: np.ndarray  # (2, 2), for an intercept and a slope on standardised X

    @property
    def df(self) -> int:
        return int(self.fitted.sum()) - len(self.members) - 2 * len(self.regions)


def mixed_effects(panel: Panel) -> Callable[[int], Forecast]:
    """One fit to every stock's past broods; the point uses the stock's own residual variance."""

    @cache
    def fit_or_reason() -> MixedEffectsFit | str:
        try:
            return fit_mixed_effects(panel)
        except CannotForecast as error:
            return error.args[0]

    def forecast(stock: int) -> Forecast:
        panel.check(stock, sst=True)
        fit = fit_or_reason()
        if isinstance(fit, str):
            raise CannotForecast(fit)
        return fit.forecast(stock)

    return forecast


def fit_mixed_effects(panel: Panel, autocorrelated: bool = True) -> MixedEffectsFit:
    """Fit the Ricker model to all stocks together (the paper's equation 6).

        ln(R/S) = alpha + a(i) - b(i) S + (gamma + g(i)) X + epsilon(t)
        epsilon(t) = phi epsilon(t - 1) + nu(t)

    Each region has its own alpha and gamma. Stock i departs from them by a(i) and g(i), which are
    jointly normal with mean zero. X is the SST less the stock's own past mean. The fit is by
    restricted maximum likelihood. It needs three stocks with a varying SST, and raises
    `CannotForecast` with the reason if it cannot be made.

    Args:
        panel: the broods, from `Panel.of`.
        autocorrelated: if false, phi is held at zero.

    Returns:
        `area_effects`, alpha and gamma by the code in `panel.regions`; `stock_effects`, a, b (per
        spawner) and g by the row of each stock that was fitted; `stock_covariance`, (2, 2), of a
        and g; `error_variance`, of epsilon; `phi`; and `forecast`, a function of a stock's row.

    >>> import pandas as pd
    >>> from salmoncast.methods.recruits import Panel
    >>> S, X, nu = np.random.default_rng(1).uniform(0, 1, (3, 120))  # simulated
    >>> R = S * np.exp(1 - S + 0.5 * X + 0.2 * nu)
    >>> table = pd.DataFrame({"spawners": S, "recruits": R, "sst": X})
    >>> table["stock"], table["brood_year"] = table.index // 30, 1991 + table.index % 30
    >>> alpha, gamma = fit_mixed_effects(Panel.of(table, 2020)).area_effects[0]
    >>> print(f"gamma = {gamma:.1f}")
    gamma = 0.5
    """
    design = _design(panel)
    parameters = _maximise(design, LARGEST_CORRELATION * autocorrelated)
    by_stock, _ = _stock_products(design, parameters)
    by_area, _ = _area_products(design, by_stock)
    variance = float(sweep(by_area, 2)[0].sum()) / design.df
    root = design.to_sst_units @ _expansion(parameters)[1:3, 1:3]

    of_areas = np.linalg.solve(by_area[:, :2, :2], by_area[:, :2, 2:])
    unexplained = by_stock[:, _STOCK, 5:] - by_stock[:, _STOCK, _AREA] @ of_areas[design.area]
    of_stocks = np.linalg.solve(by_stock[:, _STOCK, _STOCK], unexplained)[..., 0]
    alpha_and_gamma = of_areas[..., 0] @ design.to_sst_units.T
    a, g = root @ of_stocks[:, 1:].T
    b = -of_stocks[:, 0] / panel._mean_spawners[design.members]

    area_effects = dict(zip(design.regions.tolist(), alpha_and_gamma, strict=True))
    stock_effects = dict(zip(design.members.tolist(), np.column_stack([a, b, g]), strict=True))
    phi = float(parameters[3])
    leverage = partial(_leverage, _expansion(parameters), by_stock, by_area[design.area])
    forecast = partial(_forecast, panel, design, area_effects, stock_effects, phi, leverage)
    covariance = variance * root @ root.T
    return MixedEffectsFit(area_effects, covariance, variance, phi, forecast, stock_effects)


def _design(panel: Panel) -> _Design:
    fitted = panel.fitted(sst=True)
    highest = np.where(fitted, panel.sst, -np.inf).max(axis=1)
    varies = highest > np.where(fitted, panel.sst, np.inf).min(axis=1)
    members = np.flatnonzero(varies & (fitted.sum(axis=1) >= _BROODS_TO_JOIN))
    if len(members) < FEWEST_STOCKS:
        needs = f"needs {FEWEST_STOCKS} with past spawners, recruits and a varying sst"
        message = f"too few stocks: {needs}, and has {len(members)}"
        # A table of one or two stocks is no fault, though this model needs more.
        raise CannotForecast(Note("too-few-stocks", message, level="info"))
    fitted, sst = fitted[members], panel.sst[members]
    # Anomalies from each stock's own past, since a table's baseline may include later years.
    sst = sst - sst.mean(axis=1, where=fitted, keepdims=True)
    unit = sst[fitted].std()
    spawners, productivity = panel.relative_spawners[members], panel.productivity[members]
    columns = np.stack([spawners, np.ones_like(sst), sst / unit, productivity], axis=-1)
    regions, area = np.unique(panel.regions[members], return_inverse=True)
    to_sst_units = np.diag([1, 1 / unit])
    errors = Autocorrelated.of(columns, fitted)
    return _Design(members, regions, area, fitted, sst, columns, errors, to_sst_units)


def _expansion(parameters: np.ndarray) -> np.ndarray:
    """Maps the four data columns to six, adding the two random effects at unit variance.

    The first three parameters are the Cholesky factor of their covariance over the error
    variance, so a variance of zero or a correlation of one is an ordinary point of the search.
    """
    expansion = np.zeros((4, 6))
    expansion[[0, 1, 2, 3], [0, 3, 4, 5]] = 1
    expansion[[1, 2, 2], [1, 1, 2]] = parameters[:3]
    return expansion


def _stock_products(design: _Design, parameters: np.ndarray) -> tuple[np.ndarray, float]:
    """Each stock's Z' R^-1 Z + D, (members, 6, 6), and the sum over stocks of ln |R|.

    Z has the six columns, and R holds the correlations of the errors. The diagonal matrix D has
    a 1 for each random effect, which shrinks it toward zero. The last parameter is phi.
    """
    products, log_determinant = design.errors.products(parameters[None, 3:])
    expansion = _expansion(parameters)
    prior = np.diag([0.0, 1, 1, 0, 0, 0])
    return expansion.T @ products[:, 0] @ expansion + prior, log_determinant.sum()


def _area_products(design: _Design, by_stock: np.ndarray) -> tuple[np.ndarray, float]:
    """Regress out each stock's own terms, and add up what is left by region, (regions, 3, 3).

    The log determinant of what was removed, summed over stocks, comes second.
    """
    shared, log_determinant = sweep(by_stock, 3)
    by_area = np.zeros((len(design.regions), 3, 3))
    np.add.at(by_area, design.area, shared)
    return by_area, log_determinant.sum()


def _deviance(parameters: np.ndarray, design: _Design) -> float:
    """Minus twice the restricted log likelihood per degree of freedom, less a constant.

        ln(RSS) + (ln |R| + ln |stocks' terms| + ln |regions' terms|) / df

    RSS is what is left of ln(R/S) once both sets of terms are regressed out.
    """
    by_stock, of_errors = _stock_products(design, parameters)
    by_area, of_stocks = _area_products(design, by_stock)
    squares, of_areas = sweep(by_area, 2)
    return np.log(squares.sum()) + (of_errors + of_stocks + of_areas.sum()) / design.df


def _maximise(design: _Design, largest_phi: float) -> np.ndarray:
    """The three parameters of `_expansion`, and phi, at which `_deviance` is least."""
    from scipy.optimize import minimize

    start = np.array([0.5, 0.0, 0.2, 0.2 * largest_phi])
    bounds = [(-100, 100)] * 3 + [(-largest_phi, largest_phi)]
    with np.errstate(all="ignore"):
        by_area, _ = _area_products(design, _stock_products(design, start)[0])
        scale = design.fitted.sum()
        if not (np.linalg.eigvalsh(np.nan_to_num(by_area[:, :2, :2])) > 1e-12 * scale).all():
            raise CannotForecast("a region's spawners or sst vary too little to fit its effects")
        if not sweep(by_area, 2)[0].sum() > 1e-12 * scale:
            raise CannotForecast("past years fit exactly, so the error cannot be estimated")
        options = {"ftol": 1e-12, "gtol": 1e-6}
        result = minimize(_deviance, start, (design,), "L-BFGS-B", bounds=bounds, options=options)
    # The line search can stall on rounding at the peak; a flat likelihood there is convergence.
    if not (np.isfinite(result.fun) and (result.success or np.nanmax(np.abs(result.jac)) < 1e-4)):
        raise CannotForecast("the mixed-effects fit did not converge")
    return result.x


def _forecast(
    panel: Panel,
    design: _Design,
    area_effects: dict[int, np.ndarray],
    stock_effects: dict[int, np.ndarray],
    phi: float,
    leverage: Callable[[int, np.ndarray], float],
    i: int,
) -> Forecast:
    """The best linear unbiased prediction, with the latest residual carried forward.

    For stock i, whose latest fitted brood was k years ago,

        y_hat = alpha + a - b S + (gamma + g) X + phi ** k epsilon(t - k)
    """
    notes = panel.check(i, sst=True)
    if i not in stock_effects:
        raise CannotForecast("sst does not vary over past years, so it has no slope")
    member = int(np.searchsorted(design.members, i))
    alpha, gamma = area_effects[panel.regions[i]]
    a, b, g = stock_effects[i]
    S, X, y = panel.spawners[i], design.X[member], panel.productivity[i]
    curve = alpha + a - b * S + (gamma + g) * X
    used = np.flatnonzero(design.fitted[member])
    epsilon = (y - curve)[used]
    carried = design.errors.correlation(phi, len(y) - 1 - used[-1], slice(None))
    y_hat = curve[-1] + carried * epsilon[-1]

    row = design.columns[member, -1, :3] - carried * design.columns[member, used[-1], :3]
    df = len(used) - 2
    sd = np.sqrt(epsilon @ epsilon / df * (1 - carried**2 + leverage(member, row)))
    recruits = Distribution.student_t(np.log(S[-1]) + y_hat, sd, df)
    return mean_forecast("mixed-effects", recruits, epsilon.var(ddof=1), notes)


def _leverage(
    expansion: np.ndarray, by_stock: np.ndarray, of_area: np.ndarray, member: int, row: np.ndarray
) -> float:
    """The variance that the stock's and its area's estimates add, over that of the errors.

    It is x' C^-1 x, for the terms x of `row` and their cross-products C, solved first for the
    stock's own terms and then for its region's.
    """
    stock, area, terms = by_stock[member], of_area[member], row @ expansion[:3, :5]
    through_stock = np.linalg.solve(stock[_STOCK, _STOCK], terms[_STOCK])
    left = terms[_AREA] - stock[_AREA, _STOCK] @ through_stock
    return terms[_STOCK] @ through_stock + left @ np.linalg.solve(area[:2, :2], left)
