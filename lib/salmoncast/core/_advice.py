"""What to do about one stock's season, and where that season stands against its goal."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from salmoncast.core._harvest import Harvest
from salmoncast.core._notes import Note
from salmoncast.core.decision import DEFAULT_COSTS, Costs

Status = Literal["none", "withheld", "below", "within", "above", "met", "exceeded"]
Measure = Literal["run", "count", "escapement", "other"]  # a count may be either of its neighbours
_CLOSE = 0.01  # the gap between a chance and the break-even chance, in a close decision


@dataclass(frozen=True)
class Advice:
    """The chances come from the leading model: the first that has a forecast."""

    threshold: float | None = None  # the low end, if there is a goal
    goal: tuple[float, float] | None = None
    costs: Costs = DEFAULT_COSTS
    p_below: float = np.nan
    p_within: float = np.nan
    p_above: float = np.nan
    counted: float = 0.0  # fish of the run that are already in, apart from any that are suspect
    measure: Measure = "other"  # what kind of outcome the threshold or goal is compared with
    notes: Sequence[Note] = ()  # on this stock's suspect values, and any that withholds advice
    p_above_without: float = np.nan  # with the suspect values left out
    caught: float = 0.0  # fish of a run that have been taken
    p_below_after_catch: float = np.nan
    harvest: Harvest | None = None  # only at a stated risk, and never if advice is withheld
    harvest_without: float = np.nan

    @classmethod
    def of(
        cls,
        row: Any,
        threshold: float | None,
        goal: tuple[float, float] | None,
        costs: Costs,
        **more: Any,
    ) -> "Advice":
        """From a forecast row. Unless `notes` are given, its `no_advice` withholds the advice."""
        chances = [row.get(name, np.nan) for name in ("p_below", "p_within", "p_above")]
        if isinstance(reason := row.get("no_advice"), str):
            more.setdefault("notes", [Note("no-advice", reason, level="blocking")])
        for name in ("p_below_after_catch", "harvest_without"):
            more[name] = row.get(name, np.nan)
        return cls(goal[0] if goal else threshold, goal, costs, *chances, **more)

    @property
    def p_short(self) -> float:
        """The chance on which the decision rests: of ending below, with any catch taken off."""
        return self.p_below_after_catch if self.caught else self.p_below

    @property
    def harvests_an_escapement(self) -> bool:
        """Whether fish can be taken beyond the usual fishing, before they reach the counter."""
        return bool(self.harvest and self.harvest.fish and self.harvest.rule.escapement)

    @property
    def withheld(self) -> list[Note]:
        """The reasons for giving no advice, if there are any."""
        return [note for note in self.notes if note.level == "blocking"]

    @property
    def status(self) -> Status:
        """Where the season stands.

        It is "met" once the count has reached the threshold or the goal's low end, and "exceeded"
        once it has passed the goal's top. Before that it is "below" if restricting costs least,
        "above" if the outcome will more likely than not pass the top, and otherwise "within".
        """
        if self.withheld:
            return "withheld"
        if self.threshold is None or np.isnan(self.p_below):
            return "none"
        escaped = self.counted - self.caught  # the count may include the catch
        if escaped >= self.threshold:
            return "exceeded" if self.goal and escaped > self.goal[1] else "met"
        if self.costs.warns(self.p_short):
            return "below"
        return "above" if self.likely_above else "within"

    @property
    def likely_above(self) -> bool:
        """Whether the outcome will more likely than not pass the goal's top, either way."""
        return not self.caught and bool(np.fmin(self.p_above, self.p_above_without) > 0.5)

    @property
    def action(self) -> str:
        """The least-cost decision, or nothing where no advice is given."""
        if self.status in ("none", "withheld"):
            return ""
        return "close or restrict" if self.status == "below" else "stay open"

    @property
    def is_close(self) -> bool:
        """Whether a slightly different chance would reverse the decision."""
        break_even = self.costs.break_even
        margin = min(_CLOSE, break_even / 2, (1 - break_even) / 2)
        return abs(self.p_short - break_even) < margin
