"""A manager's decision tree: which models to trust, by part of the season and size of the run."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from salmoncast.methods.run_size.classes import Classes


@dataclass(frozen=True)
class Choice:
    """The models to trust. Without a `size` the tree could not choose, and `reason` says why."""

    season: str
    size: str | None
    models: tuple[str, ...]
    reason: str


def season_of(week: int, seasons: Mapping[str, int]) -> str:
    """The latest part of the season to have begun; `seasons` gives their first weeks in order."""
    begun = [name for name, first in seasons.items() if first <= week]
    return begun[-1] if begun else next(iter(seasons))


@dataclass(frozen=True, eq=False)
class DecisionTree:
    """`leaves` has a row for each `season`, `size` and trusted `model`."""

    leaves: pd.DataFrame
    seasons: Mapping[str, int]
    preseason_classes: Classes
    inseason_classes: Classes

    def choose(self, week: int, preseason: float | None, estimates: Mapping[str, float]) -> Choice:
        """Size the run by the preseason forecast at first, and later by the estimates' median.

        The preseason forecast also stands in later while no model has an estimate.
        """
        season = season_of(week, self.seasons)
        current = [value for value in estimates.values() if pd.notna(value)]
        if current and season != next(iter(self.seasons)):
            median = float(np.median(current))
            size, reason = self.inseason_classes.of(median), f"the median estimate is {median:,.0f}"
        elif preseason is not None and pd.notna(preseason):
            size = self.preseason_classes.of(preseason)
            reason = f"the preseason forecast is {preseason:,.0f}"
        else:
            return Choice(season, None, (), "the tree needs a preseason forecast to size the run")
        leaf = self.leaves[(self.leaves["season"] == season) & (self.leaves["size"] == size)]
        return Choice(season, size, tuple(leaf["model"]), reason)


def preferred_models(errors: pd.DataFrame, by: list[str], within: float = 10) -> pd.DataFrame:
    """The report's rule for which models go in each leaf of a decision tree.

    Its equation 1 is the percent error of a forecast Z of the run A:

        PE = 100 (Z - A) / A

    Over the weeks of one part of one year's season, MPE is the mean of PE and MAPE is the mean of
    |PE|. A model is kept if, on either measure, one of its years is among the leaf's two closest
    to zero, or is `within` so many percent of zero.

    Args:
        errors: a row for each leaf, year and `model`, with its `mpe` and `mape`.
        by: the columns that name a leaf, such as ["season", "size"].
        within: in percent.

    Returns:
        A row for each leaf and preferred model, with the columns `by` and `model`.

    >>> errors = pd.DataFrame({"model": ["a", "b", "c"], "mpe": [4, -15, 30], "mape": [6, 15, 30]})
    >>> preferred_models(errors.assign(size="low"), ["size"])["model"].tolist()
    ['a', 'b']
    """
    abs_errors = errors[["mpe", "mape"]].abs()
    ranks = abs_errors.groupby([errors[name] for name in by]).rank(method="min")
    kept = errors[((ranks <= 2) | (abs_errors <= within)).any(axis=1)]
    return kept[[*by, "model"]].drop_duplicates().sort_values([*by, "model"], ignore_index=True)
