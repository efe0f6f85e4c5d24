"""A stock's share of a mixed catch, by week and by the size of its run."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from salmoncast.core.errors import InputError
from salmoncast.core.regression import least_squares
from salmoncast.methods.run_size.classes import AVERAGE, Classes
from salmoncast.methods.run_size.structures import aicc

_LOGIT_OFFSET = 1e-5  # a share of zero has no logit
_DEGREES = (1, 2, 3)


@dataclass(frozen=True, eq=False)
class Shares:
    """Past shares (columns `run`, `week`, `share`), and the run sizes that trigger each class."""

    past: pd.DataFrame
    triggers: Classes

    def __post_init__(self) -> None:
        if not self.past["share"].between(0, 1).all():
            raise InputError("every share must be a proportion from 0 to 1", column="share")

    def _rows(self, size: str) -> pd.DataFrame:
        """The report uses every year for an average run."""
        rows = self.past[(self.past["run"].map(self.triggers.of) == size) | (size == AVERAGE)]
        if rows.empty:
            raise InputError(f"no past year had a {size} run, so its shares are unknown")
        return rows

    def averaged(self, size: str) -> pd.Series:
        """Each week's mean share in years of this class, which is `triggers.of(run)`."""
        return self._rows(size).groupby("week")["share"].mean()

    def modelled(self, size: str) -> pd.Series:
        """Each week's fitted share in years of this class, by the degree with the least AICc.

        With x = ln(week), logit(share) = b0 + b1 x + ... + bd x^d, for a degree d from 1 to 3.
        """
        rows = self._rows(size)
        x = np.log(rows["week"].to_numpy(float))
        y = special.logit(np.minimum(rows["share"].to_numpy() + _LOGIT_OFFSET, 1 - _LOGIT_OFFSET))
        fits = [least_squares(np.vander(x - x.mean(), degree + 1), y) for degree in _DEGREES]
        best = min(fits, key=lambda fit: aicc(fit, np.ones(len(y))))
        fitted = pd.Series(special.expit(y - best.residuals), rows["week"], name="share")
        return fitted.groupby("week").first()


def share_without(share: Any, other: Any) -> Any:
    """A stock's share of a catch once another stock is set aside: the report's equation 6.

        p = p1 / (1 - p2)

    Args:
        share: p1, the stock's proportion of the whole catch; a number or an array.
        other: p2, the proportion of the stock to set aside, in the same shape.

    Returns:
        The proportion p, in the same shape.

    >>> share_without(0.25, 0.5)
    0.5
    """
    if not np.all((share >= 0) & (other >= 0) & (other < 1) & (share + other <= 1 + 1e-9)):
        raise InputError("the two shares must be proportions that add to at most 1")
    return share / (1 - other)
