"""The forecast distribution that every model returns."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from salmoncast.core.errors import CannotForecast
from salmoncast.core.scales import LOG, Scale

# Integrals over probability use levels spaced evenly in z, which reach far into both tails.
_Z = np.linspace(-5, 5, 251)
LEVELS = special.ndtr(_Z)
LEVEL_WEIGHTS = np.exp(-(_Z**2) / 2) / np.exp(-(_Z**2) / 2).sum()
_EXACT_FIT = "past years fit exactly, so the error cannot be estimated"


def _standard_quantile(df: float, levels: Any) -> Any:
    """Quantiles of Student's t, or of the standard normal if `df` is infinite."""
    return special.ndtri(levels) if np.isinf(df) else special.stdtrit(df, levels)


@lru_cache(maxsize=1024)
def _standard_quantiles_at_levels(df: float) -> np.ndarray:
    return _standard_quantile(df, LEVELS)


class _Shape(Protocol):
    """A distribution on the modelling scale. Each result has the shape of its argument."""

    def quantile(self, levels: Any) -> Any: ...
    def cdf(self, x: Any) -> Any: ...
    def pdf(self, x: Any) -> Any: ...


@dataclass(frozen=True)
class _StudentT:
    """center + spread * t(df). With z = (x - center) / spread, its density is

    (1 + z^2 / df)^(-(df + 1) / 2) / (sqrt(df) B(1/2, df/2) spread)
    """

    center: float
    spread: float
    df: float  # infinite for a normal

    def quantile(self, levels: Any) -> Any:
        if levels is LEVELS:
            return self.center + self.spread * _standard_quantiles_at_levels(self.df)
        return self.center + self.spread * _standard_quantile(self.df, levels)

    def cdf(self, x: Any) -> Any:
        z = (x - self.center) / self.spread
        return special.ndtr(z) if np.isinf(self.df) else special.stdtr(self.df, z)

    def pdf(self, x: Any) -> Any:
        z, df = (x - self.center) / self.spread, self.df
        if np.isinf(df):
            return np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi) / self.spread
        constant = np.sqrt(df) * special.beta(0.5, df / 2) * self.spread
        return (1 + z**2 / df) ** (-(df + 1) / 2) / constant


@dataclass(frozen=True, eq=False)
class _Tabulated:
    """A density and its integral at the points of a grid, all (n,), joined by straight lines."""

    grid: np.ndarray
    density: np.ndarray
    cumulative: np.ndarray

    def quantile(self, levels: Any) -> Any:
        return np.interp(levels, self.cumulative, self.grid)

    def cdf(self, x: Any) -> Any:
        return np.interp(x, self.grid, self.cumulative)

    def pdf(self, x: Any) -> Any:
        return np.interp(x, self.grid, self.density, left=0, right=0)


@dataclass(frozen=True)
class Distribution:
    """A predictive distribution, built on a modelling scale and read in original units.

    If g is the scale's transform, such as ln, then `transformed` is the distribution of
    g(outcome). Below, its cumulative distribution is F and its density is f.

    >>> run = Distribution.normal(np.log(100), 0.2)
    >>> round(run.median()), round(float(run.cdf(100)), 2)
    (100, 0.5)
    """

    transformed: _Shape
    scale: Scale

    @classmethod
    def student_t(
        cls, center: float, spread: float, df: float, scale: Scale = LOG
    ) -> "Distribution":
        """`center + spread * t(df)` on `scale`."""
        if not (np.isfinite(center) and np.isfinite(spread) and df > 0):
            raise CannotForecast("the fit gave no finite estimate")
        if spread <= 1e-10 * max(1.0, abs(center)):
            raise CannotForecast(_EXACT_FIT)
        return cls(_StudentT(float(center), float(spread), float(df)), scale)

    @classmethod
    def normal(cls, center: float, spread: float, scale: Scale = LOG) -> "Distribution":
        """A normal on `scale`: lognormal by default."""
        return cls.student_t(center, spread, np.inf, scale)

    @classmethod
    def from_grid(cls, grid: np.ndarray, density: np.ndarray, scale: Scale = LOG) -> "Distribution":
        """The distribution with a density of g(outcome) that is known up to a constant.

        `grid` holds increasing values of g(outcome), and `density` the heights there, both (n,).
        F comes from the trapezoid rule, and both F and f are divided by the whole area.
        """
        areas = np.cumsum((density[1:] + density[:-1]) * (grid[1:] - grid[:-1])) / 2
        total = areas[-1]
        if not (np.isfinite(total) and total > 0):
            raise CannotForecast("the data have no probability under the model")
        return cls(_Tabulated(grid, density / total, np.append(0, areas / total)), scale)

    @classmethod
    def from_quantiles(cls, transformed: np.ndarray, scale: Scale = LOG) -> "Distribution":
        """The distribution with these increasing quantiles of g(outcome), one for each of `LEVELS`.

        Its density is the slope of the levels against the quantiles, f = dp / dq.
        """
        if not (np.isfinite(transformed).all() and (np.diff(transformed) > 0).all()):
            raise CannotForecast("the fit gave no usable quantiles")
        return cls(_Tabulated(transformed, np.gradient(LEVELS, transformed), LEVELS), scale)

    @classmethod
    def average(
        cls, parts: Sequence["Distribution"], weights: ArrayLike | None = None
    ) -> "Distribution":
        """Average distributions quantile by quantile on the scale that they share.

        At each level p, q(p) = sum(w q_i(p)) / sum(w), with one weight w for each part i.
        """
        if len({part.scale.name for part in parts}) != 1:
            raise ValueError("only distributions on one scale can be averaged")
        quantiles = [part.transformed.quantile(LEVELS) for part in parts]
        shares = None if weights is None else np.asarray(weights, float)
        return cls.from_quantiles(np.average(quantiles, axis=0, weights=shares), parts[0].scale)

    def quantile(self, levels: ArrayLike) -> Any:
        """The values that the outcome falls below with these probabilities.

            quantile(p) = g^-1(F^-1(p))

        Here g is the model's transform, such as ln, and F is the cumulative distribution of
        g(outcome).

        Args:
            levels: p, one probability or an array of them.

        Returns:
            Values in original units, in the shape of `levels`.

        >>> run = Distribution.normal(np.log(1000), 0.3)
        >>> run.quantile([0.1, 0.9]).round()  # the 80% interval
        array([ 681., 1469.])
        """
        return self.scale.inverse(self.transformed.quantile(np.asarray(levels, float)))

    def cdf(self, values: ArrayLike) -> Any:
        """The probability that the outcome falls below each value.

            cdf(y) = F(g(y)),   with g and F as for quantile

        Args:
            values: y, one value or an array of them, in original units.

        Returns:
            Probabilities, in the shape of `values`.

        >>> run = Distribution.normal(np.log(1000), 0.3)
        >>> run.cdf([800, 1000]).round(2)
        array([0.23, 0.5 ])
        """
        inside = np.minimum(np.maximum(values, self.scale.low), self.scale.high)
        with np.errstate(divide="ignore"):
            return self.transformed.cdf(self.scale.forward(inside))

    def pit(self, observed: float) -> float:
        """Where an outcome fell in the forecast: its probability integral transform.

            pit = cdf(observed)

        Args:
            observed: the outcome, in original units.

        Returns:
            A probability. From 0.1 to 0.9, the outcome was inside the 80% interval.

        >>> round(Distribution.normal(np.log(1000), 0.3).pit(1500), 2)
        0.91
        """
        return float(self.cdf(observed))

    def pdf(self, values: ArrayLike) -> Any:
        """The density in original units.

            pdf(y) = f(g(y)) g'(y)

        Here g is the model's transform, and f is the density of g(outcome). For a log, g'(y) is
        1 / y.

        Args:
            values: y, one value or an array of them, in original units.

        Returns:
            Densities, in the shape of `values`. An impossible value has a density of zero.

        >>> Distribution.normal(0, 1).pdf([-1, 1]).round(2)
        array([0. , 0.4])
        """
        values = np.asarray(values, float)
        with np.errstate(divide="ignore", invalid="ignore"):
            density = self.transformed.pdf(self.scale.forward(values)) * self.scale.slope(values)
        return np.where(self.scale.allows(values), density, 0.0)[()]

    def median(self) -> float:
        """The value with even odds of being too high or too low.

        Returns:
            The quantile at 0.5, in original units.

        >>> round(Distribution.normal(np.log(1000), 0.3).median())
        1000
        """
        return float(self.quantile(0.5))

    def mean(self) -> float:
        """The expected outcome, which is the integral of quantile(p) over p from 0 to 1.

        For a normal on the log scale, it is exp(center + spread^2 / 2).

        Returns:
            The mean in original units. It is infinite for a Student t on the log scale.

        >>> round(Distribution.normal(np.log(1000), 0.3).mean())
        1046
        """
        shape = self.transformed
        if isinstance(shape, _StudentT) and self.scale is LOG:
            normal = np.isinf(shape.df)
            return float(LOG.inverse(shape.center + shape.spread**2 / 2)) if normal else np.inf
        return float(self.quantile(LEVELS) @ LEVEL_WEIGHTS)

    def mode(self) -> float:
        """The most likely outcome, where pdf(y) is highest.

        This is not the peak on the model's own scale: for a normal on the log scale, it is
        exp(center - spread^2). Heavy tails on the log scale put a spurious spike at zero, so the
        search keeps to the central 99.9%.

        Returns:
            The mode in original units.

        >>> round(Distribution.normal(np.log(1000), 0.3).mode())
        914
        """
        shape = self.transformed
        low, high = shape.quantile(np.array([0.0005, 0.9995]))
        grid = np.linspace(low, high, 801)
        if isinstance(shape, _Tabulated):
            nodes = shape.grid[(shape.grid >= low) & (shape.grid <= high)]
            grid = nodes if len(nodes) >= 3 else grid
        with np.errstate(divide="ignore"):
            height = np.log(shape.pdf(grid) * self.scale.slope(self.scale.inverse(grid)))
        return float(self.scale.inverse(_peak(grid, height)))


def _peak(grid: np.ndarray, height: np.ndarray) -> float:
    """Where the highest interior peak is, or the highest end if there is none. Both are (n,).

    It is the top of the parabola through the highest point and its two neighbours.
    """
    inner = height[1:-1]
    peaks = np.flatnonzero((inner > height[:-2]) & (inner >= height[2:])) + 1
    if not len(peaks):
        return grid[np.argmax(height)]
    top = peaks[np.argmax(height[peaks])]
    (x0, x1, x2), (y0, y1, y2) = grid[top - 1 : top + 2], height[top - 1 : top + 2]
    if not np.isfinite(y0 + y2):
        return x1
    rise, fall = (y1 - y0) / (x1 - x0), (y1 - y2) / (x2 - x1)
    return (x0 + x1) / 2 + (x2 - x0) / 2 * rise / (rise + fall)
