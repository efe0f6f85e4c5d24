"""All that a committee's report knows of a retrospective analysis."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from salmoncast.core._advice import Advice
from salmoncast.core._notes import Note
from salmoncast.core.method import RECOMMENDED
from salmoncast.core.scores import scorable, score, shared_cases
from salmoncast.present._bulletin.facts import Facts
from salmoncast.present._bulletin.units import Units


@dataclass(frozen=True, eq=False)
class Review:
    """`rows` are past forecasts, each with its `step` of the season in words, if it has one."""

    name: str
    outcome: str
    units: Units
    reading: Sequence[str]  # how the table was read
    outcomes: pd.DataFrame  # by year, with a column for each stock
    models: Mapping[str, str]  # each one's sentence
    rows: pd.DataFrame
    shared: pd.DataFrame  # those of them on which the models are ranked
    totals: pd.DataFrame  # like `rows`, for the sum over stocks if that was asked for
    limits: Advice  # the threshold, the goal and the costs
    rule: str  # the harvest rule in words, if a risk was given
    gain: Callable[[str, str], tuple[float, float, float] | None]  # of one model over another
    this_year: Sequence[Facts] | str  # or why there is no forecast
    notes: Sequence[Note]
    source: str
    simulated: bool

    @cached_property
    def scores(self) -> pd.DataFrame:
        """By model, the best first."""
        return score(self.shared).set_index("model").sort_values("log_error", kind="stable")

    @property
    def lead(self) -> str:
        """The model that is followed in detail: ours if it is ranked, or else the best."""
        return RECOMMENDED if RECOMMENDED in self.scores.index else self.scores.index[0]

    @property
    def steps(self) -> list[str]:
        """The points of the season, in order."""
        return list(self.shared.sort_values("step_order", kind="stable")["step"].unique())

    @property
    def step(self) -> str:
        """The point at which single years are shown."""
        return self.steps[(len(self.steps) - 1) // 2]

    @property
    def at_step(self) -> pd.DataFrame:
        """The shared forecasts at that point."""
        return self.shared[self.shared["step"] == self.step]

    @property
    def when(self) -> str:
        """That point, as the end of a sentence."""
        return f", with data through {self.step}" if self.step else ""


def ranked_rows(rows: pd.DataFrame) -> pd.DataFrame:
    """The forecasts that the models share, without a model that would cost over half of them."""
    counts = scorable(rows)["model"].value_counts()
    models = [counts.index[0]]
    for model in counts.index[1:]:
        shared = shared_cases(rows[rows["model"].isin([*models, model])])
        if 2 * (shared["model"] == model).sum() >= counts.iloc[0]:
            models.append(model)
    return shared_cases(rows[rows["model"].isin(models)])
