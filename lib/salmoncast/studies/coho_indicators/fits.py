"""Correlations, regressions and quantiles of each pair, fitted to all years as in the report."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from salmoncast.core.regression import least_squares, with_intercept
from salmoncast.core.scales import NONE, scale_named
from salmoncast.methods.indicator import forecast_table
from salmoncast.studies.coho_indicators.data import TAG_WEEKS, Pair

STATISTICS = ("r", "slope", "intercept", "adjusted_r_squared")
LABELS = (99, 95, 90, 75, 50, 25, 10, 5, 1)  # the rows of the report's tables, in percent


def line_statistics(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """The four `STATISTICS` of the least-squares line y = a + b x, for x and y of shape (n,)."""
    fit = least_squares(with_intercept(x), y)
    intercept, slope = fit.coefficients
    r = np.sign(slope) * np.sqrt(fit.r_squared)
    return np.array([r, slope, intercept, fit.adjusted_r_squared])


def regressions(pairs: Iterable[Pair]) -> pd.DataFrame:
    """Each pair's line on the report's scales, with the two-sided P value of its slope."""
    rows = []
    for pair in pairs:
        x, y = pair.points().T.to_numpy()
        fit = dict(zip(STATISTICS, line_statistics(x, y), strict=True))
        p = special.betainc((len(x) - 2) / 2, 0.5, 1 - fit["r"] ** 2)
        names = {"outcome": pair.outcome, "indicator": pair.indicator, "week": pair.week}
        rows.append({**names, "years": len(x), **fit, "p": p})
    return pd.DataFrame(rows)


def center_and_spread(x: np.ndarray, y: np.ndarray, years: int | None = None) -> np.ndarray:
    """Each year's fitted value and predictive spread, of shape (2, n).

        center = a + b x,   spread = s sqrt(1 + 1/n + (x - mean x)^2 / sum (x - mean x)^2)

    `years` replaces n in the term 1/n.
    """
    design = with_intercept(x)
    fit, weight = least_squares(design, y), 1 / (1 + 1 / (years or len(x)) - 1 / len(x))
    shapes: list[Any] = [fit.predict(row, NONE, weight).transformed for row in design]
    return np.array([(shape.center, shape.spread) for shape in shapes]).T


def quantile_rows(
    pair: Pair, x: np.ndarray, y: np.ndarray, t: np.ndarray | None = None, years: int | None = None
) -> np.ndarray:
    """Fitted quantiles, center + t spread, in the outcome's units and of shape (years, labels).

    They are true to their labels, unless other multipliers `t` are given.
    """
    center, spread = center_and_spread(x, y, years)
    t = special.stdtrit(len(x) - 2, np.array(LABELS) / 100) if t is None else t
    return scale_named(pair.options.scale).inverse(center[:, None] + np.outer(spread, t))


def fitted_quantiles(pair: Pair) -> pd.DataFrame:
    """A pair's forecast table, with every row true to its label."""
    rows = forecast_table(pair.table(), pair.threshold, pair.options)
    return rows[["year", "observed", "indicator", *(f"{label}%" for label in reversed(LABELS))]]


def fitted_by_week(stock: str) -> pd.DataFrame:
    """`fitted_quantiles` of a stock's survival on its tags, with one regression for each week."""
    weeks = [fitted_quantiles(Pair(stock, "tags", week)).assign(week=week) for week in TAG_WEEKS]
    return pd.concat(weeks, ignore_index=True)
