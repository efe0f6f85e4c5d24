"""Densities of ln(abundance), tabulated where their mass is."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import special

from salmoncast.core.distribution import Distribution

Anchor = tuple[float, float]  # the centre and spread of a region that the grid must resolve

# Fine steps near a centre, widening to 100 spreads for the heavy tails of a short record.
_STEPS = np.sinh(np.linspace(-5.3, 5.3, 601))


def tabulate(log_density: Callable[[np.ndarray], np.ndarray], *anchors: Anchor) -> Distribution:
    """Normalise a log density of ln(abundance). The first anchor sets the range."""
    grids = [center + spread * _STEPS for center, spread in anchors]
    grid = np.unique(np.concatenate(grids))
    grid = grid[(grid >= grids[0][0]) & (grid <= grids[0][-1])]
    height = log_density(grid)
    return Distribution.from_grid(grid, np.exp(height - height.max()))


def student_log_density(deviation: Any, spread: Any, df: float) -> Any:
    """The log density of spread * t(df), at deviations d of any shape.

        density = (1 + (d / spread)^2 / df)^(-(df + 1) / 2) / (spread sqrt(df) B(1/2, df/2))

    Logs keep two sources that disagree from multiplying to zero.
    """
    constant = np.log(spread * np.sqrt(df)) + special.betaln(0.5, df / 2)
    return -(df + 1) / 2 * np.log1p((deviation / spread) ** 2 / df) - constant
