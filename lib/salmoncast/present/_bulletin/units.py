"""An outcome's numbers as a manager reads them: survival in percent, and no false precision."""

import math
import re
from dataclasses import dataclass
from decimal import ROUND_DOWN, Context, Decimal

import pandas as pd

_SURVIVAL = re.compile(r"surviv|\bsar\b|smolt.to.adult|%|percent", re.IGNORECASE)
_STEPS_IN_A_RANGE = 5  # at least this many rounding steps fit in an 80% range
_SURELY_FISH = 100


@dataclass(frozen=True)
class Units:
    """Whether an outcome is shown in percent, or in whole fish."""

    percent: bool = False
    whole: bool = False

    @classmethod
    def of(cls, outcomes: pd.Series, name: str, proportion: bool = False) -> "Units":
        """A run given in millions is also below 1, so size alone never makes a percentage."""
        known = outcomes.dropna()
        if proportion or (_SURVIVAL.search(name) and len(known) and known.max() < 1):
            return cls(percent=True)
        return cls(whole=bool(len(known) and known.median() >= _SURELY_FISH))

    def exact(self, value: float) -> str:
        """A threshold, a count or an outcome, which is known."""
        return f"{100 * value:,.8g}%" if self.percent else f"{value:,.12g}"

    def observed(self, value: float) -> str:
        """An outcome, without the digits that only a calculation gave it."""
        return self.exact(round(value) if self.whole else float(f"{value:.3g}"))

    def rounded(self, value: float, width: float = math.inf, count: float = 0.0) -> str:
        """An estimate whose 80% range is this wide. Rounding never takes it below the count."""
        if not (math.isfinite(value) and value):
            return self.exact(value)
        digits = 1 - math.floor(math.log10(abs(float(f"{value:.2g}"))))
        if width < math.inf:
            digits = max(digits, -math.floor(math.log10(max(width / _STEPS_IN_A_RANGE, 1e-9))))
        shown = round(value, min(digits, 0) if self.whole else digits)
        if value >= count > shown:
            return self.exact(math.ceil(count) if self.whole else count)
        if self.whole or not width:
            return self.exact(shown)
        places = max(digits - 2 if self.percent else digits, 0)
        return f"{shown:,.{places}%}" if self.percent else f"{shown:,.{places}f}"

    def floored(self, value: float) -> float:
        """A harvest, rounded down so as to add no risk: to two figures, or three if two are coarse.

        >>> [Units(whole=True).floored(fish) for fish in (41_780, 10_980, 0.6)]
        [41000, 10900, 0]
        """
        if not value >= (1 if self.whole else 1e-9):
            return 0
        leading = Decimal(f"{value:.12g}")
        shown = Context(2 if leading.as_tuple().digits[0] > 2 else 3, ROUND_DOWN).plus(leading)
        return int(shown) if self.whole else float(shown)

    def estimate(self, row: pd.Series, count: float = 0.0) -> tuple[str, str]:
        """A forecast row's point, and its 80% range."""
        width = row["q90"] - row["q10"]
        point, low, high = (self.rounded(row[at], width, count) for at in ("point", "q10", "q90"))
        return point, f"{low} to {high}"
