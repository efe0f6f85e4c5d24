"""What passes between the steps of a season."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import pandas as pd

from salmoncast._pipeline.types import Result, StockYear, stocks_of, totals_of
from salmoncast.core._advice import Advice
from salmoncast.core._notes import Note
from salmoncast.core.errors import InputError
from salmoncast.io._files.sheets import Upload
from salmoncast.io._season.settings import Stock
from salmoncast.present._bulletin.change import Change

Opener = Callable[[Stock], Upload]  # from the disk, or from among the page's uploads


@dataclass(frozen=True, eq=False)
class Outlook:
    """One stock's forecast, and how far its data go."""

    name: str
    stock: Stock
    result: Result
    season: StockYear
    last_week: int | None = None
    last_date: pd.Timestamp | None = None  # of daily counts
    stale: Note | None = None
    change: Change | None = None

    @property
    def advice(self) -> Advice:
        """What to do."""
        return self.result.advice[self.season]

    @cached_property
    def lead(self) -> pd.Series:
        """The row of the first model that has a forecast."""
        rows = totals_of(self.result.rows)
        rows = rows[(stocks_of(rows) == self.season[0]) & (rows["year"] == self.season[1])]
        return rows.iloc[rows["point"].notna().argmax()]


@dataclass(frozen=True, eq=False)
class Failure:
    """A stock that could not be forecast."""

    name: str
    stock: Stock
    error: InputError


@dataclass(frozen=True, eq=False)
class Season:
    """The stocks, in the order of the season file."""

    title: str
    stocks: list[Outlook | Failure]
    as_of: pd.Timestamp | None = None  # the date that was asked for, if one was
    notes: list[Note] = field(default_factory=list)  # on the season as a whole
    unwritten: list[Failure] = field(default_factory=list)  # forecast, but with no bulletin

    @property
    def outlooks(self) -> list[Outlook]:
        """The stocks that were forecast."""
        return [each for each in self.stocks if isinstance(each, Outlook)]

    @property
    def failures(self) -> list[Failure]:
        """All that could not be done."""
        return [*(each for each in self.stocks if isinstance(each, Failure)), *self.unwritten]
