"""The least-expected-cost decision to warn that the outcome will be below a threshold."""

from collections.abc import Mapping
from dataclasses import astuple, dataclass
from typing import Any

import numpy as np

from salmoncast.core.errors import InputError


@dataclass(frozen=True)
class Costs:
    """The cost of each pairing of action and outcome. To warn is to close or restrict.

    By default a missed warning costs twice a false one, as in Holt, Cox and Sawada (2007).

    Args:
        missed_warning: staying open when the outcome falls below the threshold.
        false_warning: closing when it does not.
        correct_warning: closing when it does.
        correct_all_clear: staying open when it does not.

    Returns:
        The costs, to pass as `costs` to `forecast`, `backtest` or `score`. Only their ratios
        decide the advice. Each wrong decision must cost more than the right one.

    >>> Costs().expected(0.4)
    (0.6, 0.8)
    >>> Costs(missed_warning=3).break_even
    0.25
    """

    missed_warning: float = 2.0
    false_warning: float = 1.0
    correct_warning: float = 0.0
    correct_all_clear: float = 0.0

    def __post_init__(self) -> None:
        if not (
            np.isfinite(astuple(self)).all()
            and self.missed_warning > self.correct_warning
            and self.false_warning > self.correct_all_clear
        ):
            raise InputError(f"a wrong decision must cost more than a right one; got {self}")

    @classmethod
    def _of(cls, flags: Mapping[str, Any]) -> "Costs":
        """From `missed_cost` and `false_cost`, where they are given."""
        names = {"missed_warning": "missed_cost", "false_warning": "false_cost"}
        return cls(
            **{name: flags[key] for name, key in names.items() if flags.get(key) is not None}
        )

    @property
    def break_even(self) -> float:
        """The chance of being below the threshold above which a warning is cheaper.

        It is F / (F + M), where F is what a false warning costs beyond a correct all-clear, and M
        is what a missed warning costs beyond a correct one.
        """
        false = self.false_warning - self.correct_all_clear
        return false / (false + self.missed_warning - self.correct_warning)

    def expected(self, p_below: Any) -> tuple[Any, Any]:
        """The expected costs of warning and of not warning, each in the shape of p = `p_below`.

        To warn costs p * correct_warning + (1 - p) * false_warning. Not to warn costs
        p * missed_warning + (1 - p) * correct_all_clear.
        """
        return (
            p_below * self.correct_warning + (1 - p_below) * self.false_warning,
            p_below * self.missed_warning + (1 - p_below) * self.correct_all_clear,
        )

    def warns(self, p_below: Any) -> Any:
        """Whether a warning costs least. A tie goes to the warning."""
        return p_below >= self.break_even

    def incurred(self, warned: Any, below: Any) -> Any:
        """What the decision cost once the outcome was known."""
        if_warned, if_not = self.expected(np.asarray(below, float))
        return np.where(warned, if_warned, if_not)


DEFAULT_COSTS = Costs()
