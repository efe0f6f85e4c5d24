"""A cwt table as arrays of years by weeks, with the rules for blanks and zeros."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from salmoncast.core._notes import Level, Note
from salmoncast.core._zeros import lift_zeros
from salmoncast.core.errors import listed
from salmoncast.core.historical import nearest_years
from salmoncast.core.method import Season

__all__ = ["Records", "index_columns"]

DROPPED_INPUT = "dropped-input"  # the code of a forecast that lacks the tags or one of its indices
_REQUIRED_COLUMNS = ("year", "week", "survival", "released", "tags", "effort")
_RISES_THAT_LOOK_CUMULATIVE = 12


def index_columns(columns: Iterable[str]) -> list[str]:
    """The columns that hold catch indices, in the table's order."""
    return [name for name in columns if name not in _REQUIRED_COLUMNS]


def dropped_input(name: str, reason: str, *, effect: str = "", level: Level = "warning") -> Note:
    """The note that a forecast was made without the tags or an index, and why."""
    reason = Note.of(reason, "no-forecast")
    subject = f"{name} {reason.code} {reason.subject} {effect}"
    return Note(DROPPED_INPUT, f"dropped {name} ({reason}){effect}", level=level, subject=subject)


@dataclass(frozen=True, eq=False)
class Records:
    """Past years, then the season being forecast as the last row. A blank is NaN.

    `tags`, `effort` and each of the `indices` have the shape (years, weeks), and `released` has
    (years,). `survival` covers past years only, with a zero at half of the smallest other value.
    A blank tag count is unknown. Zero effort is a closed week, unless tags were recovered in it:
    then the effort is missing.
    """

    years: np.ndarray
    weeks: np.ndarray
    week: int  # the season is known through this week
    survival: np.ndarray
    released: np.ndarray
    tags: np.ndarray
    effort: np.ndarray
    indices: dict[str, np.ndarray]
    notes: tuple[Note, ...] = ()

    @classmethod
    def of(cls, history: pd.DataFrame, season: Season) -> "Records":
        """Lay out the rows of past years and of this season."""

        def stacked(name: str) -> np.ndarray:
            return np.append(history[name].to_numpy(float), season.rows[name].to_numpy(float))

        def by_year_and_week(name: str) -> np.ndarray:
            values = np.full((len(years) + 1, len(weeks)), np.nan)
            values[row, column] = stacked(name)
            return values

        years, first, row = np.unique(history["year"], return_index=True, return_inverse=True)
        row = np.append(row, np.full(len(season.rows), len(years)))
        weeks, column = np.unique(stacked("week").astype(int), return_inverse=True)
        tags, effort = by_year_and_week("tags"), by_year_and_week("effort")
        effort[(effort == 0) & (tags > 0)] = np.nan
        reported = history["survival"].to_numpy(float)[first]
        survival, notes = lift_zeros(reported)
        if contradicted := listed(years[(reported == 0) & (tags[:-1] > 0).any(axis=1)]):
            message = f"survival is zero in {contradicted}, yet tags were caught"
            notes.append(Note("tags-with-zero-survival", message))
        return cls(
            years=np.append(years, season.year).astype(int),
            weeks=weeks,
            week=int(weeks[column[-1]]),
            survival=survival,
            released=np.fmax.reduce(by_year_and_week("released"), axis=1),
            tags=tags,
            effort=effort,
            indices={name: by_year_and_week(name) for name in index_columns(history.columns)},
            notes=tuple(notes),
        )

    def nearest(self, most: int) -> "Records":
        """The season and at most this many of the years nearest to it."""
        past = np.sort(nearest_years(self.years[:-1], self.years[-1], most))
        rows = np.append(past, -1)
        return replace(
            self,
            years=self.years[rows],
            survival=self.survival[past],
            released=self.released[rows],
            tags=self.tags[rows],
            effort=self.effort[rows],
            indices={name: values[rows] for name, values in self.indices.items()},
        )

    def yearly_index(self, name: str) -> np.ndarray | None:
        """Each year's latest value, if no past year has two different ones. Otherwise None."""
        values = self.indices[name]
        if (np.fmax.reduce(values[:-1], axis=1) > np.fmin.reduce(values[:-1], axis=1)).any():
            return None
        latest = np.where(np.isnan(values), 0, np.arange(len(self.weeks))).max(axis=1)
        return values[np.arange(len(values)), latest]

    @property
    def log_survival(self) -> np.ndarray:
        """ln survival, of shape (years,), with a blank for the season."""
        return np.append(np.log(self.survival), np.nan)

    @property
    def release_known(self) -> np.ndarray:
        """The years with a number released that could have given the tags recovered."""
        return self.released > np.nansum(self.tags, axis=1)

    @property
    def release_problem(self) -> str:
        """Why this season's tags cannot be read, if they cannot."""
        if self.release_known[-1]:
            return ""
        if self.released[-1] > 0:
            return "this year's tags add up to the number released or more"
        return "this year's number released is blank or zero"

    @property
    def counted(self) -> np.ndarray:
        """The weeks with a tag count, a usable release and a fishery that was not closed."""
        return ~np.isnan(self.tags) & (self.effort != 0) & self.release_known[:, None]

    def cells(self, chosen: np.ndarray) -> str:
        """Name the chosen years and weeks, this season's first."""
        rows, columns = np.nonzero(chosen[::-1])
        pairs = zip(self.years[::-1][rows], self.weeks[columns], strict=True)
        return listed([f"{year} week {week}" for year, week in pairs], most=4)

    def note_on(self, chosen: np.ndarray, words: str) -> list[Note]:
        """A note on the chosen years and weeks, if any. It is a warning if this season has one."""
        level: Level = "warning" if chosen[-1].any() else "info"
        message = f"{words}, in {self.cells(chosen)}"
        subject = f"{level}: {words}"  # so that a warning is not joined to a lesser note
        return [Note("weekly-gaps", message, level=level, subject=subject)] if chosen.any() else []

    def suspect_tags(self) -> list[Note]:
        """Notes on past tags that look wrongly entered."""
        notes = []
        too_many = np.nansum(self.tags[:-1], axis=1) > self.survival * self.released[:-1]
        if years := self.years[:-1][too_many].tolist():
            message = "more tags were caught than survived in"
            notes.append(Note("too-many-tags", message, cases=years, remedy="check those years"))
        changes = np.diff(self.tags[:-1], axis=1)
        if (changes > 0).sum() >= _RISES_THAT_LOOK_CUMULATIVE and not (changes < 0).any():
            message = "tags never fall within a year; they must be weekly, not cumulative"
            notes.append(Note("cumulative-tags", message))
        return notes

    doubts = suspect_tags  # its released name

    def left_out(self, comparable: np.ndarray) -> list[Note]:
        """Notes on unused tags. `comparable` marks the weeks that past years can calibrate."""
        notes, closed = [], self.effort[-1] == 0
        if closures := self.weeks[closed].tolist():
            notes.append(Note("closure", "fishery closed in week", level="info", cases=closures))
        unknown = (self.weeks <= self.week) & np.isnan(self.tags[-1]) & ~closed
        if weeks := listed(self.weeks[unknown]):
            message = f"no tag count for week {weeks}, so it is unknown and not zero"
            notes.append(Note("no-tag-count", message))
        if weeks := listed(self.weeks[self.counted[-1] & ~comparable]):
            notes.append(Note("new-week", f"left out week {weeks}, which no past year covers"))
        if years := listed(self.years[:-1][~self.release_known[:-1]]):
            message = f"left out the tags of {years}: the number released is blank or too small"
            notes.append(Note("unknown-release", message))
        return notes
