"""Choosing a model structure by AICc, again in each week of the season."""

from contextlib import suppress
from functools import cached_property

import numpy as np
import pandas as pd

from salmoncast.core._notes import Note
from salmoncast.core.errors import CannotForecast, InputError, listed
from salmoncast.core.historical import require_years
from salmoncast.methods.run_size._past import PastYears
from salmoncast.methods.run_size.index_model import IndexModel
from salmoncast.methods.run_size.structures import (
    STRUCTURES,
    WeeklyFit,
    compare_fits,
    fit_structure,
)
from salmoncast.methods.run_size.timing import FEWEST_YEARS, _require_years_in, index_columns


class _AiccModel(IndexModel):
    """The report's regression, in the structure that AICc prefers up to the forecast's week."""

    @cached_property
    def fished_weights(self) -> pd.Series:
        """The weights of the weeks with enough years to estimate slopes of their own."""
        weights = self.timing.week_weights() if self.weights is None else self.weights
        fished = (self.timing.cumulative > 0).sum(axis=0) >= FEWEST_YEARS
        return weights[weights.index.isin(self.timing.weeks[fished]) & (weights > 0)].sort_index()

    def candidates(self, week: int) -> dict[str, WeeklyFit]:
        """Each structure that can be estimated, fitted to the same rows: those through `week`."""
        years = int((self.timing.in_week(week) > 0).sum())
        _require_years_in(week, years, f"{self.index} above zero")
        weights, fits = self.fished_weights.loc[:week], {}
        for structure, (_, weekly_slopes) in STRUCTURES.items():
            if weekly_slopes and len(weights) == 1:
                continue  # on one week's rows, it is the structure with shared slopes
            with suppress(CannotForecast):
                fits[structure] = fit_structure(self.history, self.index, structure, weights)
        if not (fits := {name: fit for name, fit in fits.items() if np.isfinite(fit.aicc)}):
            message = f"no structure has an AICc on {self.index} through week {week}"
            raise CannotForecast(self._note("no-aicc", message))
        return fits

    @cached_property
    def fit(self) -> WeeklyFit:
        """The structure chosen on the whole season, as in the report."""
        return self._fit_in(max(self.fished_weights.index, default=0))[0]

    def _fit_in(self, week: int) -> tuple[WeeklyFit, list[Note]]:
        best = min(self.candidates(week).values(), key=lambda fit: fit.aicc)
        message = f"AICc chose the structure '{best.structure}'"
        return best, [Note("chosen-structure", message, subject=best.structure)]


def select_structure(
    table: pd.DataFrame, index: str, year: int | None = None, weights: pd.Series | None = None
) -> pd.DataFrame:
    """The AICc selection table of each week, from which the model `INDEX-aicc` forecasts.

    In week w, the structures of `fit_structure` are all fitted to the same n rows: those of
    earlier years, through week w. With L the likelihood and K the number of parameters,

        AICc = -2 ln L + 2 K + 2 K (K + 1) / (n - K - 1)
        delta = AICc - min(AICc)
        Akaike weight = exp(-delta / 2) / sum(exp(-delta / 2))

    The last week's comparison pools the whole season, as in the report's Table 2. AICc cannot be
    compared between weeks or between indices, because their rows differ.

    A week is used only if five earlier years have the index above zero in it. A structure that
    the rows cannot estimate is not listed. In the first week, weekly and shared slopes are the
    same thing, so only two structures are compared.

    Args:
        table: from `salmoncast.load`, with a row for each year and week.
        index: the name of a cumulative column.
        year: use the years before this one; by default all whose run is known.
        weights: a weight for each week, indexed by week; by default those of `week_weights`.

    Returns:
        A row for each `week` and `structure`, with `n`, `k`, `aicc`, `delta_aicc`,
        `akaike_weight`, `chosen` and `adjusted_r_squared`. A week's lowest AICc comes first.

    >>> runs = np.repeat([50, 80, 120, 200, 310, 390], 2)
    >>> catch = [2, 11, 5, 15, 5, 25, 11, 38, 14, 66, 21, 75]
    >>> years = np.repeat(range(2001, 2007), 2)
    >>> table = pd.DataFrame({"year": years, "week": [1, 2] * 6, "run": runs, "catch": catch})
    >>> select_structure(table, "catch").query("chosen")[["week", "structure", "n", "k"]]
       week      structure   n  k
    0     1  linear + week   6  3
    2     2  linear + week  12  4
    """
    if index not in (indices := index_columns(table.columns)):
        raise InputError(f"no index is called '{index}'; the table has {listed(indices)}")
    known = table[table["run"].notna() & (year is None or table["year"] < year)]
    require_years(
        known.loc[known[index] > 0, "year"].nunique(), FEWEST_YEARS, f"{index} above zero"
    )
    past = PastYears(known)  # which gives a run of zero a logarithm
    for note in past.notes:
        note.issue()
    model, weeks = _AiccModel(past.history, index, weights=weights), {}
    for week in model.fished_weights.index:
        with suppress(CannotForecast):
            compared = compare_fits(model.candidates(week))
            weeks[week] = compared.assign(week=week, chosen=compared.index == 0)
    if not weeks:
        raise CannotForecast(f"no week has enough past years of {index} to compare structures")
    rows = pd.concat(weeks, ignore_index=True).rename(columns={"fit": "structure"})
    scores = ["aicc", "delta_aicc", "akaike_weight", "chosen", "adjusted_r_squared"]
    return rows[["week", "structure", "n", "k", *scores]]
