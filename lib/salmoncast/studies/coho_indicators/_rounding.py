"""How far the rounding of the report's printed inputs can move a result."""

from collections.abc import Callable

import numpy as np

from salmoncast.core.scales import scale_named
from salmoncast.studies.coho_indicators.data import SURVIVALS, Pair, releases

_HALF_UNIT = {"test fishery": 0.05, "troll": 0.05, "Tree Point": 0.005}


def propagate(
    pair: Pair, statistic: Callable[[np.ndarray, np.ndarray], np.ndarray]
) -> tuple[np.ndarray, np.ndarray]:
    """A statistic of the transformed (x, y), and a first-order bound on its rounding error.

    The bound is the sum, over every input, of the statistic's absolute change when that input
    alone moves by half its last printed place. Both results have the statistic's own shape.
    """
    points = pair.points().T.to_numpy()
    value = statistic(*points)
    tolerance = np.zeros_like(value)
    for at, step in np.ndenumerate(_steps(pair)):
        moved = points.copy()
        moved[at] += step
        tolerance += abs(statistic(*moved) - value)
    return value, tolerance


def _steps(pair: Pair) -> np.ndarray:
    """Half the last printed place of each indicator and each outcome, on its scale: (2, years)."""
    table = pair.table().dropna().set_index("year")
    indicator, outcome = table["indicator"], table["outcome"]
    if pair.indicator == "tags":
        of_indicator = 0.5 / releases(pair.tagged_stock)[table.index]
    else:
        of_indicator = _HALF_UNIT[pair.indicator]
    # Stock sizes have three significant figures, but only two in Area 6 before Table 7 begins.
    figures = np.where((pair.outcome == "Area 6") & (table.index < 1981), 2, 3)
    of_size = 5 * 10 ** (np.floor(np.log10(outcome)) - figures)
    of_outcome = 0.0005 if pair.outcome in SURVIVALS else of_size
    return np.array(
        [
            of_indicator * scale_named(pair.options.indicator_scale).slope(indicator),
            of_outcome * scale_named(pair.options.scale).slope(outcome),
        ]
    )
