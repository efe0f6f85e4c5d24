"""A checked table, and the choices of model, year, week and threshold checked against it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypedDict, Unpack

import numpy as np
import pandas as pd

from salmoncast._registry import REGISTRY
from salmoncast.core.errors import InputError, listed, warn
from salmoncast.core.method import HISTORICAL, Method, Options
from salmoncast.io._files.sheets import Source, label_of
from salmoncast.io._grid import simulated as _simulated
from salmoncast.io._grid.dates import month_day
from salmoncast.io._grid.grid import ReadOptions
from salmoncast.io._grid.loaded import Loaded
from salmoncast.io._yearly.table import read_table
from salmoncast.io._yearly.weeks import asked_week
from salmoncast.methods import get_method

KEYS = ["stock", "brood_year", "year", "week"]
_ALL_MODELS = "all"
_REMEMBERED = "salmoncast_scales"
_FOR_EVERY_METHOD = ("sheet", "columns", "where", "decimal")
_LISTS = {"indices": "--index", "counts": "--count", "ages": "--ages"}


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


def as_list(names: Any) -> list[str]:
    """One name, several or none."""
    return [
        str(name) for name in ([names] if np.isscalar(names) else () if names is None else names)
    ]


def _options(method: str, source: Source, reading: Reading) -> Options:
    if unknown := set(reading) - set(Reading.__annotations__):
        raise TypeError(f"unexpected keyword argument: {listed(sorted(unknown))}")
    given: dict[str, Any] = {k: v for k, v in reading.items() if v and k not in _FOR_EVERY_METHOD}
    for name in given:
        takers = [entry.name for entry in REGISTRY.values() if name in entry.options.split()]
        if method not in takers:
            flag = _LISTS.get(name, f"--{name.replace('_', '-')}")
            raise InputError(f"{flag} is for {' and '.join(takers)}, not {method}")
    given |= {name: tuple(as_list(given[name])) for name in _LISTS if name in given}
    # A loaded table remembers its options, so that they are not lost between two calls.
    remembered = source.attrs.get(_REMEMBERED, {}) if isinstance(source, pd.DataFrame) else {}
    taken = REGISTRY[method].options.split()
    return Options(**{name: remembered[name] for name in taken if name in remembered} | given)


@dataclass(frozen=True, eq=False)
class Inputs:
    """What every forecast and backtest starts from."""

    method: Method
    loaded: Loaded  # as the user knows it
    table: pd.DataFrame  # as the method replays it
    options: Options
    file: str
    outcome_name: str  # as a reader would know it

    @classmethod
    def read(
        cls, method: str, source: Source, models: Any = None, /, **reading: Unpack[Reading]
    ) -> "Inputs":
        """Read and check a file or DataFrame. If `models` is the baseline alone, it needs less."""
        chosen = get_method(method)
        options = _options(method, source, reading)
        how = ReadOptions(
            reading.get("sheet"),
            reading.get("columns") or {},
            reading.get("where") or {},
            reading.get("decimal"),
        )
        loaded = read_table(method, source, options, how, as_list(models) == [HISTORICAL])
        if isinstance(source, pd.DataFrame) and source.attrs.get(_simulated.SIMULATED):
            loaded = replace(loaded, simulated=True)
        if loaded.simulated:
            warn(_simulated.NOTE)
        try:
            table = chosen.prepare(loaded.table, options)
        except InputError as error:  # a method knows no file
            place = {"row": error.row, "column": error.column}
            raise InputError(error.cause, file=error.file or loaded.file, **place) from error  # type: ignore[arg-type]
        name = how.columns.get(chosen.outcome, chosen.outcome_name or chosen.outcome)
        return cls(chosen, loaded, table, options, label_of(source), name)

    def remembering_options(self) -> pd.DataFrame:
        """The table to hand to a user."""
        table, names = self.loaded.table, REGISTRY[self.method.name].options.split()
        # Running totals are daily counts by now, and only predictors need choosing twice.
        spent = [
            "cumulative",
            *["indices"] * (self.method.schema(self.options).indices != "predictors"),
        ]
        kept = {name: getattr(self.options, name) for name in names if name not in spent}
        if kept := {name: value for name, value in kept.items() if value}:
            table.attrs[_REMEMBERED] = kept
        if self.loaded.simulated:
            table.attrs[_simulated.SIMULATED] = True
        return table

    def labelled(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Rows that come from this table, with a last column if it is simulated."""
        return _simulated.labelled(rows) if self.loaded.simulated else rows

    def error(self, cause: str) -> InputError:
        """An error about the table as a whole."""
        return InputError(cause, file=self.file)

    def models(self, names: str | Sequence[str] | None, default: list[str]) -> list[str]:
        """The models' own names: case, and the order of indices after a +, do not matter."""
        available = self.method.all_models(self.table.columns)
        by_terms = {_terms(name): name for name in available}
        chosen = []
        for name in as_list(names):
            if name == _ALL_MODELS and name not in available:
                chosen += available
            else:
                chosen.append(name if name in available else by_terms.get(_terms(name), name))
        return list(dict.fromkeys(chosen)) or default

    def check_week(self, asked: int | str | None) -> int | None:
        """The table's own number for a week. One of which it knows nothing is refused."""
        if asked is None:
            return None
        if "week" not in self.table:
            why = "takes --through MM-DD" if self.method.calendar else "has one outcome a year"
            raise InputError(f"--week does not apply: {self.method.name} {why}")
        week = asked_week(asked, self.loaded)
        first, last = self.table["week"].agg(["min", "max"])
        if week not in range(first, last + 1):
            raise self.error(f"has no week {week}; its weeks run from {first} to {last}")
        return week

    def checked_date(self, through: str | None) -> str | None:
        """A day of the year, as MM-DD."""
        if through is None:
            return None
        if not self.method.calendar:
            raise InputError(f"--through does not apply: {self.method.name} has no daily table")
        if (day := month_day(through)) is None:
            raise InputError(f"--through takes a month and day, such as 07-15; got '{through}'")
        return f"{day[0]:02}-{day[1]:02}"

    def check_limits(self, threshold: float | None, goal: Sequence[float] | None) -> None:
        """Refuse an impossible threshold or goal, and question one that seems in other units."""
        if goal is not None and threshold is not None:
            raise InputError(
                "give --threshold or --goal, not both; a goal's low end is its threshold"
            )
        if goal is not None and not (len(goal) == 2 and goal[0] < goal[1]):
            raise InputError(f"--goal takes a low end and then a higher one; got {listed(goal)}")
        for value in goal or ([] if threshold is None else [threshold]):
            self._check_limit(value, "goal" if goal else "threshold")

    def _check_limit(self, threshold: float, what: str) -> None:
        scale, name = self.method.scale(self.options), self.method.outcome
        if not scale.allows(threshold):
            needed = "a proportion, such as 0.02" if np.isfinite(scale.high) else "above zero"
            raise InputError(f"the {what} for {name} must be {needed}; got {threshold:g}")
        low, high = self.table[name].agg(["min", "max"])
        if threshold < low / 10 or threshold > high * 10:
            warn(
                f"the {what} {threshold:,.10g} is far from every {name} in the table "
                f"({low:,.10g} to {high:,.10g}); check its units"
            )


def _terms(model: str) -> tuple[str, ...]:
    return tuple(sorted(term.strip().casefold() for term in model.split("+")))
