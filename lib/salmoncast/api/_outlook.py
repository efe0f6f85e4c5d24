"""This season's forecasts with all that is said of them: what every front end presents."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Unpack

import pandas as pd

from salmoncast.api._both_ways import both_ways, described, unconfirmed
from salmoncast.api._cautions import warn_of_disagreement, warn_of_inputs, warn_of_notes
from salmoncast.api._inputs import Inputs, Reading
from salmoncast.api._seasons import Year, forecast_seasons, refuse_if_none
from salmoncast.core._notes import Note, ranked
from salmoncast.core.decision import DEFAULT_COSTS, Costs
from salmoncast.core.errors import collected_warnings
from salmoncast.core.forecast import Forecast, to_frame
from salmoncast.io._files.sheets import Source


@dataclass(frozen=True)
class Question:
    """What is asked of a table. The fields are arguments of `salmoncast.forecast`."""

    models: str | Sequence[str] | None = None
    year: Year = None
    week: int | str | None = None
    through: str | None = None
    threshold: float | None = None
    goal: tuple[float, float] | None = None
    costs: Costs = DEFAULT_COSTS
    confirm: str | int | Sequence[str | int] | None = None

    @property
    def limit(self) -> float | None:
        """What the advice is about: the threshold, or the low end of the goal."""
        return self.goal[0] if self.goal else self.threshold


@dataclass(frozen=True, eq=False)
class Outlook:
    """`rows` is `to_frame` of `forecasts`, and `notes` are ranked.

    Where a past value is suspect, `rows` also has `median_without` and `p_below_without`. A row
    that must not be turned into advice has the reason in `no_advice`.
    """

    inputs: Inputs
    source: Source
    question: Question
    forecasts: list[Forecast]
    rows: pd.DataFrame
    notes: Sequence[str]
    suspects: dict[int, str]  # by the year that `confirm` takes: where and why


def outlook(method: str, source: Source, question: Question, **reading: Unpack[Reading]) -> Outlook:
    """Read a table and forecast its season. Notes are gathered, and not raised as warnings."""
    with collected_warnings(pass_on=False) as on_reading:
        inputs = Inputs.read(method, source, question.models, **reading)
    return outlook_of(inputs, on_reading, source, question)


def outlook_of(
    inputs: Inputs, on_reading: list[str], source: Source, question: Question
) -> Outlook:
    """The same of a table that has been read, with the notes that reading it gave."""
    with collected_warnings(pass_on=False) as notes:
        week = inputs.check_week(question.week)
        inputs.check_limits(question.threshold, question.goal)
        names = inputs.models(question.models, inputs.method.headline_models(inputs.table.columns))
        through = inputs.checked_date(question.through)
        made = forecast_seasons(inputs, names, question.year, week, through)
        refuse_if_none(inputs, made)
        warn_of_notes(made)
        warn_of_inputs(inputs, made)
        warn_of_disagreement(made)
        rows = to_frame(made, question.threshold, question.goal)
        suspects = unconfirmed(inputs, question.confirm, made)
        rows = both_ways(inputs, suspects, made, rows, question.limit, question.costs)
    rows = inputs.labelled(_withholding(rows, made, on_reading))
    years = sorted({int(s.year) for s in suspects})
    doubts = {year: described(inputs, [s for s in suspects if s.year == year]) for year in years}
    return Outlook(inputs, source, question, made, rows, ranked([*on_reading, *notes]), doubts)


def _withholding(rows: pd.DataFrame, made: list[Forecast], on_reading: list[str]) -> pd.DataFrame:
    """A grave doubt of the table holds for every row; one of a model's, for its stock's rows."""
    reasons = rows["no_advice"] if "no_advice" in rows else pd.Series(None, rows.index, object)
    for stock in dict.fromkeys(f.stock for f in made):
        own = [f.stock == stock for f in made]
        notes = [*on_reading, *(note for f in made if f.stock == stock for note in f.notes)]
        if grave := [note for note in notes if Note.of(note).level == "blocking"]:
            reasons = reasons.mask(own, "; ".join(dict.fromkeys([*grave, *reasons[own].dropna()])))
    return rows.assign(no_advice=reasons) if reasons.notna().any() else rows
