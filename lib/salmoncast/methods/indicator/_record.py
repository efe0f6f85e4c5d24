"""Past years and this season's indicators, each on its scale, as both models read them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from salmoncast.core._notes import Note
from salmoncast.core._zeros import lift_zeros
from salmoncast.core.errors import listed
from salmoncast.core.method import Options
from salmoncast.core.scales import scale_named


def indicator_columns(table: pd.DataFrame) -> list[str]:
    """The columns that hold indicators: in a checked table, all but the year and the outcome."""
    return [name for name in table if name not in ("year", "outcome")]


def _on_scale(values: np.ndarray, scale_name: str) -> np.ndarray:
    """The values on a scale, with a blank for any that the scale does not allow."""
    scale = scale_named(scale_name)
    return scale.forward(np.where(scale.allows(values), values, np.nan))


@dataclass(frozen=True, eq=False)
class Record:
    """The years with an outcome, oldest first.

    The outcomes `y` have the shape (years,), and the indicators `x` (years, len(names)).
    """

    years: np.ndarray
    y: np.ndarray
    x: np.ndarray
    names: list[str]
    options: Options
    notes: list[Note]

    @classmethod
    def of(cls, history: pd.DataFrame, options: Options) -> "Record":
        """Read a table. An outcome of zero becomes half of the smallest other, with a note."""
        outcomes, notes = lift_zeros(history["outcome"])
        years, y = history["year"].to_numpy(), _on_scale(outcomes, options.scale)
        names = indicator_columns(history)
        x = _on_scale(history[names].to_numpy(float), options.indicator_scale)
        kept = np.argsort(years)[np.isfinite(y[np.argsort(years)])]
        return cls(years[kept], y[kept], x[kept], names, options, notes)

    def current(self, values: Mapping[Any, Any]) -> np.ndarray:
        """This year's indicators, from its row of the table."""
        row = np.array([values.get(name, np.nan) for name in self.names], float)
        return _on_scale(row, self.options.indicator_scale)

    def missing_reason(self, current: np.ndarray) -> str:
        """Which indicators this year lacks, in words."""
        if not self.names:
            return "the table has no indicator column"
        return f"this year has no {listed(np.array(self.names)[np.isnan(current)])}"
