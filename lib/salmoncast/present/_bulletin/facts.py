"""All that a bulletin knows of one stock's season."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import pandas as pd

from salmoncast.core._advice import Advice
from salmoncast.core._notes import Note
from salmoncast.core.scores import scorable
from salmoncast.present._bulletin.change import Change
from salmoncast.present._bulletin.units import Units


def calendar_week(week: int, wraps_at: int) -> int:
    """A week as people call it: the second after New Year is week 2, not week 54."""
    return week - wraps_at if week > wraps_at else week


@dataclass(frozen=True, eq=False)
class Facts:
    """`rows`, `past`, `ages` and `week_ago` are forecast rows, as from `to_frame`."""

    name: str
    outcome: str
    units: Units
    rows: pd.DataFrame  # one a model
    past: pd.DataFrame  # earlier years, at the same point of the season
    outcomes: pd.Series  # of earlier years, by year
    advice: Advice
    notes: Sequence[Note] = ()
    source: str = ""
    evidence: pd.DataFrame | None = None  # as from `Method.evidence`, and as it stood then
    ages: pd.DataFrame | None = None
    week_ago: pd.Series | None = None
    counts: pd.Series | None = None  # of a daily table: the fish on record, by season
    wraps_at: int = 0  # the year's last week, in a season whose weeks are numbered on past it
    issued: dt.date = field(default_factory=dt.date.today)
    quantiles: Mapping[float, str] = field(default_factory=dict)  # the fields asked for, by level
    parts: Sequence[str] = ()  # the stocks, if this is their total
    stale: str = ""  # says since when, if its data have stopped
    change: Change | None = None  # since the log's last entry

    @cached_property
    def lead(self) -> pd.Series:
        """The first model with an answer, or the first of all if none has one."""
        return self.rows.iloc[self.rows["point"].notna().argmax()]

    @property
    def answered(self) -> bool:
        """Whether there is a forecast."""
        return bool(self.rows["point"].notna().any())

    @property
    def point(self) -> str:
        """The model and the point of the season, which between them settle the track record."""
        return str([self.lead.get(name) for name in ("model", "year", "week", "through")])

    @property
    def threshold(self) -> float | None:
        """The threshold, or the low end of the goal."""
        return self.advice.threshold

    @property
    def goal(self) -> tuple[float, float] | None:
        """The low and the high end."""
        return self.advice.goal

    @property
    def limit_name(self) -> str:
        """What the manager calls the level that matters."""
        return "goal" if self.goal else "threshold"

    def record(self, model: str) -> pd.DataFrame:
        """One model's past forecasts that can be judged, by year.

        `abs_error` is a share of the outcome, and `covered` says if the 80% interval held it.
        """
        return self._records[self._records["model"] == model]

    @cached_property
    def _records(self) -> pd.DataFrame:
        rows = scorable(self.past).set_index("year")
        observed = rows["observed"]
        return rows.assign(
            abs_error=(rows["point"] - observed).abs() / observed.where(observed > 0),
            covered=(rows["pit"] - 0.5).abs() <= 0.4,
        )

    def filled_in(self, year: int, total: float) -> int:
        """How many fish of a season's total were estimated, for days with no record."""
        return 0 if self.counts is None else round(total - self.counts[year])

    def for_manager(self) -> "Facts":
        """Without the notes and the remedies that are meant for whoever runs the program."""
        notes = [note.for_manager() for note in self.notes if note.audience == "manager"]
        reasons = [note.for_manager() for note in self.advice.notes]
        return replace(self, notes=notes, advice=replace(self.advice, notes=reasons))
