"""How many more fish can be taken, at a stated risk of ending below the goal."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from salmoncast.core.distribution import Distribution

OUTCOMES = ("run", "escapement")
HINDSIGHT = ["harvest", "goal_missed", "forgone", "at_risk"]


@dataclass(frozen=True)
class Rule:
    """Which fish are spoken for, so that the rest are a surplus.

        of a run:          surplus = max(0, run - low - caught)
        of an escapement:  surplus = max(0, escapement - max(low, passed))

    An escapement has had its usual fishing, so its surplus is beyond that. Fish that have passed
    the counter are out of the fishery's reach.
    """

    low: float  # the goal's low end, or the threshold
    escapement: bool = False
    caught: float = 0.0
    passed: float = 0.0  # counted, or estimated for days with no record
    counted: float = 0.0  # those of them that are certain

    @property
    def goal_is_safe(self) -> bool:
        """Whether enough fish have escaped that no harvest can undo it."""
        return self.escapement and self.counted >= self.low

    def surplus(self, outcome: Any) -> Any:
        """What could be taken if the outcome were known."""
        spoken_for = max(self.low, self.passed) if self.escapement else self.low + self.caught
        return np.maximum(outcome - spoken_for, 0.0)

    def in_hindsight(self, fish: float, observed: float) -> list[float]:
        """How a harvest turned out, in the order of `HINDSIGHT`.

        A forecast is at risk if it allowed a harvest while the goal could still be missed.
        """
        missed = not self.goal_is_safe and observed - self.caught - fish < self.low
        forgone = max(float(self.surplus(observed)) - fish, 0.0)
        return [fish, missed, forgone, fish > 0 and not self.goal_is_safe]


@dataclass(frozen=True)
class Harvest:
    """The surplus of Q(P), a forecast's quantile at the risk P.

    >>> run = Distribution.normal(np.log(100_000), 0.3)
    >>> round(Harvest(run, 0.5, Rule(low=40_000, caught=25_000)).fish)
    35000
    >>> round(Harvest(run, 0.5, Rule(low=40_000, escapement=True, passed=70_000)).fish)
    30000
    """

    forecast: Distribution
    risk: float
    rule: Rule

    @property
    def fish(self) -> float:
        """The harvest at the stated risk."""
        return float(self.at(self.risk))

    def at(self, risks: ArrayLike) -> Any:
        """The harvest at each of these risks."""
        return self.rule.surplus(self.forecast.quantile(risks))

    def risk_of(self, fish: float) -> float:
        """The chance of ending below the goal if this many more are taken."""
        rule = self.rule
        return 0.0 if rule.goal_is_safe else float(self.forecast.cdf(rule.low + rule.caught + fish))


def harvest_scores(rows: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """The rule's record in each group of rows, which have the fields of `HINDSIGHT`."""
    at_risk = rows["at_risk"] == 1
    terms = rows.assign(realised_risk=100 * rows["goal_missed"].where(at_risk))
    groups = terms.groupby(by, sort=False, dropna=False)
    counts = groups[["goal_missed", "at_risk"]].sum(min_count=1).astype("Int64")
    means = groups[["realised_risk", "harvest", "forgone"]].mean()
    names = {"at_risk": "n_at_risk", "harvest": "mean_harvest", "forgone": "mean_forgone"}
    return counts.join(means).rename(columns=names).reset_index()
