"""Two models as the paper's scores show that they were run, where that differs from its text.

They explain differences from Table A.1. Nobody should forecast with them.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from salmoncast.core.forecast import Forecast
from salmoncast.methods.recruits._estimation import sweep
from salmoncast.methods.recruits.panel import CYCLE, Panel
from salmoncast.methods.recruits.ricker import ricker, ricker_ar1
from salmoncast.studies.pink.data import published

AR1, KALMAN = "ricker-ar1, as printed", "kalman, as printed"
SQUARED_STOCKS = range(10, 19)  # by their numbers in Table 1
_STEPS = np.stack(np.meshgrid(*[np.linspace(-1, 1, 7)] * 2)).reshape(2, -1)


def ar1(panel: Panel) -> Callable[[int], Forecast]:
    """The fitted curve without the latest residual. With a single line, phi stays at zero."""
    curve, plain = ricker_ar1(panel, curve_alone=True), ricker(panel)

    def forecast(stock: int) -> Forecast:
        broods = panel.years[panel.fitted()[stock]]
        if len(set(broods % CYCLE)) > 1:
            return curve(stock)
        result, n = plain(stock), len(broods)
        median = result.distribution.median() if result.distribution else np.nan
        # Phi still costs a degree of freedom, which enlarges the variance in the mean.
        return replace(result, point=median * (result.point / median) ** ((n - 2) / (n - 3)))

    return forecast


def kalman(panel: Panel) -> Callable[[int], Forecast]:
    """The filter started at a = 1 with variance 1. The forecasts carry only a point of their own.

    The mean of `SQUARED_STOCKS` has sigma ** 4 where sigma ** 2 / 2 belongs.
    """
    plain, numbers = ricker(panel), published("table_1").set_index("stock")["number"]

    def forecast(stock: int) -> Forecast:
        result, used = plain(stock), panel.fitted()[stock]
        spawners = panel.relative_spawners[stock]
        a, slope, variance = _started_at_one(spawners[used], panel.productivity[stock, used])
        squared = numbers.get(panel.stocks[stock]) in SQUARED_STOCKS
        exponent = a + slope * spawners[-1] + (variance**2 if squared else variance / 2)
        return replace(result, point=panel.spawners[stock, -1] * np.exp(exponent))

    return forecast


def _started_at_one(x: np.ndarray, y: np.ndarray) -> tuple[float, float, float]:
    """The last a, the slope and the error variance, by maximum likelihood on ever finer grids.

    For x and y of shape (broods,), y = a(t) + slope x + error, where a(t) is a random walk whose
    first value is normal with mean 1 and variance 1.

    Rotated onto the eigenvectors of the random walk's covariance, the broods are independent,
    so each pair of variances needs only a weighted regression.
    """
    steps = np.arange(len(y))
    growth, rotation = np.linalg.eigh(np.minimum.outer(steps, steps))
    columns = rotation.T @ np.column_stack([np.ones(len(y)), x, y - 1])
    sds = np.ones(2)  # of the error and of a's step
    for reach in 0.42 ** np.arange(8):
        grid = np.abs(sds[:, None] + reach * _STEPS) + 1e-4
        variances = grid[0, :, None] ** 2 + grid[1, :, None] ** 2 * growth
        products = columns.T / variances[:, None] @ columns + np.diag([1, 0, 0])
        squares = sweep(products, 2)[0][:, 0, 0]
        best = np.argmin(np.log(variances).sum(axis=1) + np.log(products[:, 0, 0]) + squares)
        sds = grid[:, best]
    first, slope = np.linalg.solve(products[best, :2, :2], products[best, :2, 2])
    residuals = columns @ [-first, -slope, 1]
    walked = sds[1] ** 2 * growth * rotation[-1] @ (residuals / variances[best])
    return 1 + first + walked, slope, sds[0] ** 2
