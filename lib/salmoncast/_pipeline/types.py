"""What passes between the steps. `Note` and `Advice` are in `core`, as lower layers use them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any, Literal, TypedDict

import numpy as np
import pandas as pd

from salmoncast.core._advice import Advice
from salmoncast.core._notes import Note
from salmoncast.core.decision import DEFAULT_COSTS, Costs
from salmoncast.core.errors import InputError, Place
from salmoncast.core.forecast import Forecast
from salmoncast.core.method import Method, Options
from salmoncast.io._files.sheets import Source, label_of
from salmoncast.io._grid import simulated
from salmoncast.io._grid.loaded import Loaded

KEYS = ["stock", "brood_year", "year", "week"]
FOR_SCORING = ["pit", "crps_log", "note"]  # the columns of `to_frame` that no user is shown

Models = str | Sequence[str] | None
Year = int | Literal["latest"] | None
Confirmed = str | int | Sequence[str | int] | None
Levels = float | Sequence[float] | None
StockYear = tuple[str, int]  # the stock's name is empty in a table without stocks


class Reading(TypedDict, total=False):
    """How to read a table. The keys match the command line's flags."""

    sheet: str | None
    columns: Mapping[str, str] | None
    where: Mapping[str, str] | None
    decimal: str | None
    scale: str | None
    indicator_scale: str | None
    indices: Sequence[str] | None
    counts: Sequence[str] | None
    zeros: str | None
    ages: Sequence[str] | None
    by_age: bool
    cumulative: bool
    season_start: str | None
    sum: Sequence[str] | None
    header_row: int | None
    daily: bool
    unit: str | None
    preseason_covers: str | None


@dataclass(frozen=True, eq=False)
class Table:
    """A file that has been read and checked for one method."""

    method: Method
    source: Source
    loaded: Loaded  # the table as the user knows it, with each row's place in the file
    rows: pd.DataFrame  # the same, as the method's models take it
    options: Options
    outcome_name: str  # as a reader would know it
    notes: Sequence[Note]
    with_total: bool = False  # whenever its stocks are forecast, so is their sum

    @property
    def file(self) -> str:
        """The source's name in messages."""
        return label_of(self.source)

    @property
    def is_proportion(self) -> bool:
        """Whether the outcome's scale ends at one, as a survival's does."""
        return bool(np.isfinite(self.method.scale(self.options).high))

    def labelled(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Rows that come from this table, with a last column if it is simulated."""
        return simulated.labelled(rows) if self.loaded.simulated else rows

    def error(self, cause: str) -> InputError:
        """An error about the table as a whole."""
        return InputError(cause, file=self.file)


@dataclass(frozen=True)
class Request:
    """What is asked of a table. The fields are arguments of `salmoncast.forecast`."""

    models: Models = None
    year: Year = None
    week: int | str | None = None
    through: str | None = None
    threshold: float | None = None
    goal: tuple[float, float] | None = None
    costs: Costs = DEFAULT_COSTS
    confirm: Confirmed = None
    risk: float | None = None
    outcome: str | None = None
    caught: float | None = None
    quantile: Levels = None
    total: bool = False

    @classmethod
    def of(cls, arguments: Mapping[str, Any]) -> "Request":
        """From those of a verb's arguments that are fields."""
        return cls(**{f.name: arguments[f.name] for f in fields(cls) if f.name in arguments})

    @property
    def levels(self) -> list[float]:
        """Those of the quantiles that were asked for."""
        return [] if self.quantile is None else np.ravel(self.quantile).astype(float).tolist()

    @property
    def limit(self) -> float | None:
        """What the advice is about: the threshold, or the low end of the goal."""
        return self.goal[0] if self.goal else self.threshold


@dataclass(frozen=True, eq=False)
class Suspect:
    """Cells of the loaded table that may be a slip, all of one stock and year."""

    stock: str
    year: int  # as the user wrote it, which may be a brood year
    cells: pd.Index
    columns: tuple[str, ...]
    why: str
    rows: range  # from the first to the last, as the file numbers them
    heading: str  # the user's; empty if whole rows are suspect
    confirmed: bool = False
    reading: Mapping[str, np.ndarray] = field(default_factory=dict)  # by column; or else blank
    how: str = "left out"  # that reading, in words
    remedy: str = ""  # besides correcting or confirming it
    flags: tuple[str, ...] = ()  # that the remedy names
    newest: bool = False  # its last days, which only the leading model is asked to withstand
    slight: bool = False  # real seasons often have the like, so it is named only if it matters
    whole_season: bool = False  # nothing else is known of the season, so there can be no advice
    witness: str = ""  # other evidence that bears it out
    by_year: bool = True  # its year is the confirmation to offer, and not its address
    nth: int = 1  # among those with the same first row and heading, as in a wide table

    @classmethod
    def of(
        cls,
        table: Table,
        stock: str,
        year: int,
        cells: pd.Index,
        columns: tuple[str, ...],
        why: str,
    ) -> "Suspect":
        """With the place in the file that these cells came from."""
        rows = table.loaded.rows[cells]
        heading = "" if len(columns) > 1 else table.loaded.heading_of(columns[0], cells)
        return cls(stock, year, cells, columns, why, range(rows.min(), rows.max() + 1), heading)

    @property
    def place(self) -> Place:
        """The rows and the column."""
        return Place("", self.rows if len(self.rows) > 1 else self.rows[0], self.heading)

    @property
    def address(self) -> str:
        """What `confirm` takes for these cells alone: YEAR:ROW:HEADING."""
        return f"{self.year}:{self.rows[0]}:{self.heading}" + (
            f"#{self.nth}" if self.nth > 1 else ""
        )


@dataclass(frozen=True, eq=False)
class Result:
    """A season's forecasts and all that is said of them.

    `rows` is `to_frame` of `forecasts`. Where a value is suspect, it also has `median_without` and
    `p_below_without`. A row that must not be turned into advice has the reason in `no_advice`, and
    no `harvest`.
    """

    table: Table
    request: Request
    forecasts: list[Forecast]
    rows: pd.DataFrame
    advice: dict[StockYear, Advice]
    suspects: list[Suspect]
    notes: list[Note]  # all of them, for every stock together, the gravest first
    general_notes: list[Note]  # those of them that are about the table or the request

    @property
    def public_rows(self) -> pd.DataFrame:
        """What `salmoncast.forecast` returns."""
        return self.rows.drop(columns=FOR_SCORING)

    def without(self, *codes: str) -> "Result":
        """Without the notes that have these codes."""
        notes = [note for note in self.notes if note.code not in codes]
        general = [note for note in self.general_notes if note.code not in codes]
        return replace(self, notes=notes, general_notes=general)


@dataclass(frozen=True, eq=False)
class Retrospective:
    """Past years' forecasts, each made from the years before it, with their outcomes."""

    table: Table
    request: Request
    rows: pd.DataFrame
    notes: list[Note]


def as_list(names: Any) -> list[str]:
    """One name, several or none."""
    if names is None:
        return []
    return [str(names)] if np.isscalar(names) else [str(name) for name in names]


def stocks_of(rows: pd.DataFrame) -> pd.Series:
    """Each row's stock; the same blank name for all in a table without stocks."""
    return rows["stock"].fillna("") if "stock" in rows else pd.Series("", rows.index)


def totals_of(rows: pd.DataFrame) -> pd.DataFrame:
    """Forecast rows without those for single ages."""
    return rows[rows["age"].isna()] if "age" in rows else rows
