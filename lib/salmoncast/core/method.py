"""What a forecasting method must provide to be replayed."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import pandas as pd

from salmoncast.core._schema import Schema
from salmoncast.core.errors import InputError
from salmoncast.core.forecast import Forecast
from salmoncast.core.scales import Scale

HISTORICAL = "historical"
RECOMMENDED = "recommended"


@dataclass(frozen=True)
class Options:
    """Choices that a table does not make for itself."""

    scale: str = "log"
    indicator_scale: str = "none"
    indices: tuple[str, ...] = ()  # index columns to keep; all of them if empty
    counts: tuple[str, ...] = ()  # index columns that count fish of the run itself
    zeros: str | None = None  # whether an index that is still zero was "counted" or "closed"
    ages: tuple[str, ...] = ()  # ages that make up the outcome; all of them if empty
    by_age: bool = False
    cumulative: bool = False  # daily counts are running totals
    season_start: str | None = None  # MM-DD, where the counts do not show it
    daily: bool = False  # daily counts are each day's own, though they look like running totals
    unit: str | None = None  # whether a survival with no % sign is in "percent" or a "proportion"
    preseason_covers: str | None = None  # "all" ages, or those "chosen"

    def __post_init__(self) -> None:
        if self.scale not in ("log", "logit"):
            raise InputError(f"the scale must be log or logit; got '{self.scale}'")
        if self.indicator_scale not in ("none", "log", "logit"):
            raise InputError(
                f"the indicator scale must be none, log or logit; got '{self.indicator_scale}'"
            )
        if self.zeros not in (None, "counted", "closed"):
            raise InputError(f"--zeros must be counted or closed; got '{self.zeros}'")
        if self.unit not in (None, "percent", "proportion"):
            raise InputError(f"--unit must be percent or proportion; got '{self.unit}'")
        if self.preseason_covers not in (None, "all", "chosen"):
            cause = f"--preseason-covers must be all or chosen; got '{self.preseason_covers}'"
            raise InputError(cause)
        if self.daily and self.cumulative:
            raise InputError("give --daily or --cumulative, not both")


DEFAULT_OPTIONS = Options()


@dataclass(frozen=True, eq=False)
class Season:
    """What is known of the year being forecast: its rows through `week`, without the outcome.

    In a weekly table the last row is always for `week`, with blanks if the table has none.
    """

    year: int
    week: int | None
    rows: pd.DataFrame
    through: str | None = None  # MM-DD, in place of `week` in a daily table


Predictor = Callable[[Season], Iterable[Forecast]]


class _Calendar(Protocol):
    """How a method with a daily table cuts a season short. Dates are MM-DD."""

    def spread(self, table: pd.DataFrame) -> list[str]:
        """A few dates over a usual run, in order, for a backtest."""

    def dates(self, rows: pd.DataFrame) -> list[str]:
        """Every date from the start of one year's season through its last record, in order."""

    def cut(self, rows: pd.DataFrame, through: str) -> pd.DataFrame:
        """One year's rows as they stood on that date."""


@dataclass(frozen=True)
class Method:
    """A family of models that share one kind of table.

    `fit(history, models, options)` sees only other years' rows with a known outcome, perhaps none.
    Its predictor yields one `Forecast` per model and stock, with a reason where it has no answer.
    `models` and `report_models` take the table's column names and leave out `historical` and
    `recommended`; `fit` is asked for `recommended` too.

    `prepare` turns the table that a user knows into rows with `year`, [`stock`], [`week`] and the
    outcome, and returns such rows as they are. A column named "<outcome> <age>" is a part of the
    outcome, and is hidden with it. `evidence` gives what a bulletin draws: `year`, [`stock`],
    [`week`, or `date` in one reference season], and last a column whose heading is its label.
    `as_known` works out again, from the visible years alone, whatever `prepare` drew from all of
    them. `rank` orders a backtest's scores, given its forecast rows too.
    """

    name: str
    outcome: str
    fit: Callable[[pd.DataFrame, Sequence[str], Options], Predictor]
    models: Callable[[Sequence[str]], list[str]]
    report_models: Callable[[Sequence[str]], list[str]]  # shown by default beside `recommended`
    scale: Callable[[Options], Scale]
    initial_years: int  # outcomes that a stock needs before a backtest scores it by default
    yearly: tuple[str, ...] = ()  # inputs of a weekly table that are known before the season
    schema: Callable[[Options], Schema] = lambda options: Schema((), ())
    outcome_name: str = ""  # as a reader would know it
    prepare: Callable[[pd.DataFrame, Options], pd.DataFrame] = lambda table, options: table
    evidence: Callable[[pd.DataFrame, Options], pd.DataFrame] | None = None
    calendar: _Calendar | None = None
    learns_from_partial_years: bool = False  # `fit` also sees earlier rows with a blank outcome
    as_known: Callable[[pd.DataFrame], pd.DataFrame] = lambda history: history
    slow_models: tuple[str, ...] = ()  # left out of a large backtest, unless asked for
    rank: Callable[[pd.DataFrame, pd.DataFrame], pd.DataFrame] = lambda scores, rows: scores
    regressions: Callable[[pd.DataFrame, Options], dict[str, Any]] | None = None  # statsmodels
    slow_by_column: Callable[[Sequence[str]], list[str]] = lambda columns: []  # more slow models

    def all_models(self, columns: Sequence[str]) -> list[str]:
        """Every model that a table with these columns allows."""
        return [RECOMMENDED, *self.models(list(columns)), HISTORICAL]

    def _slow(self, columns: Sequence[str]) -> list[str]:
        return [*self.slow_models, *self.slow_by_column(list(columns))]

    def headline_models(self, columns: Sequence[str]) -> list[str]:
        """The recommended model, the report's, and the baseline."""
        return [RECOMMENDED, *self.report_models(list(columns)), HISTORICAL]
