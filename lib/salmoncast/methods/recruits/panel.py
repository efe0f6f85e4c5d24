"""Every stock's broods on one calendar, and the rules for blanks and zeros."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial

import numpy as np
import pandas as pd

from salmoncast.core._notes import Level, Note
from salmoncast.core.errors import CannotForecast, listed
from salmoncast.core.forecast import Forecast, attempt
from salmoncast.core.historical import require_years
from salmoncast.core.method import Season
from salmoncast.core.scales import log_of_positive

CYCLE = 2  # years from spawning to return
FEWEST_BROODS = 5


@dataclass(frozen=True, eq=False)
class Panel:
    """Arrays with a row per stock and a column per brood year, NaN where there is no value.

    Make one with `Panel.of(table, brood_year)`. Columns are consecutive calendar years, so a
    missing year or line keeps its place. The last column is the brood to forecast, and its
    recruits are always NaN. Every stock-recruit model is fitted to the panel's `productivity`:

        y = ln(R / S)

    Args:
        stocks: the name of each row.
        regions: (stocks,), a code for each stock's region, from 0.
        years: (years,), the brood year of each column.
        recruits, spawners, sst: (stocks, years), the paper's R, S and X.

    Returns:
        The panel, whose fields are these arguments.

    >>> import pandas as pd
    >>> table = pd.DataFrame({"stock": "Simulated", "brood_year": [2001, 2003, 2005]})
    >>> panel = Panel.of(table.assign(spawners=[2, 4, 3], recruits=[6, 4, 9]), 2005)
    >>> panel.productivity.round(2).tolist()
    [[1.1, nan, 0.0, nan, nan]]
    """

    stocks: list[str]
    regions: np.ndarray  # a code per stock, from 0
    years: np.ndarray
    recruits: np.ndarray
    spawners: np.ndarray
    sst: np.ndarray
    _notes: dict[tuple[int, bool], list[Note]] = field(default_factory=dict, init=False)

    @classmethod
    def of(cls, table: pd.DataFrame, brood_year: int) -> "Panel":
        """What a table from `salmoncast.load` knew before the return of `brood_year`."""
        rows = table[table["brood_year"] <= brood_year]
        stock, stocks = pd.factorize(rows["stock"], sort=True)
        broods = rows["brood_year"].to_numpy(int)
        years = np.arange(broods.min(initial=brood_year), brood_year + 1)

        def by_stock(column: str) -> np.ndarray:
            values = np.full((len(stocks), len(years)), np.nan)
            if column in rows:
                values[stock, broods - years[0]] = rows[column].to_numpy(float)
            return values

        recruits = by_stock("recruits")
        recruits[:, -1] = np.nan
        regions = np.zeros(len(stocks), int)
        if "region" in rows:
            named = rows["region"].where(rows["region"] != "").groupby(stock).last()
            regions = pd.factorize(named, use_na_sentinel=False)[0]
        return cls(list(stocks), regions, years, recruits, by_stock("spawners"), by_stock("sst"))

    @cached_property
    def productivity(self) -> np.ndarray:
        """ln(recruits / spawners), (stocks, years); NaN where either is blank or zero."""
        return log_of_positive(self.recruits) - log_of_positive(self.spawners)

    @cached_property
    def relative_spawners(self) -> np.ndarray:
        """Spawners over their mean in fitted broods, so that no fit depends on the units."""
        fitted = np.isfinite(self.productivity)
        total = np.where(fitted, self.spawners, 0).sum(axis=1, keepdims=True)
        return self.spawners * fitted.sum(axis=1, keepdims=True) / np.where(total > 0, total, 1)

    @cached_property
    def _mean_spawners(self) -> np.ndarray:
        """A slope on `relative_spawners`, divided by this, is a slope per spawner."""
        fitted = self.fitted()
        total = np.where(fitted, self.spawners, 0).sum(axis=1)
        return np.where(total > 0, total, np.nan) / np.maximum(fitted.sum(axis=1), 1)

    def fitted(self, *, sst: bool = False) -> np.ndarray:
        """Which broods a stock-recruit model learns from, (stocks, years)."""
        known = np.isfinite(self.productivity)
        return known & np.isfinite(self.sst) if sst else known

    def check(self, stock: int, *, sst: bool = False) -> list[Note]:
        """Refuse a stock that a stock-recruit model cannot forecast, or say what is left out."""
        if (stock, sst) not in self._notes:
            self._notes[stock, sst] = self._check(stock, sst)
        return self._notes[stock, sst]

    def _check(self, stock: int, sst: bool) -> list[Note]:
        spawners, recruits = self.spawners[stock], self.recruits[stock]
        used = np.isfinite(self.productivity[stock])
        failed = ((spawners == 0) & (recruits >= 0)) | (recruits == 0)
        notes = self.left_out(failed, "zero spawners or recruits")
        notes += self.left_out((recruits > 0) & np.isnan(spawners), "no spawner count", "info")
        if sst:
            measured = np.isfinite(self.sst[stock])
            if not measured.any():
                raise CannotForecast("needs sea temperatures (sst), and this stock has none")
            if not measured[-1]:
                raise self._lacking("no sea temperature (sst)")
            notes += self.left_out(used & ~measured, "no sst", "info")
            used = used & measured
        if not spawners[-1] > 0:
            raise self._lacking("zero spawners" if spawners[-1] == 0 else "no spawner count")
        inputs = "spawners, recruits and sst" if sst else "spawners and recruits"
        require_years(int(used.sum()), FEWEST_BROODS, inputs)
        low, high = spawners[used].min(), spawners[used].max()
        if high - low <= 1e-6 * high:
            raise CannotForecast("spawners do not vary over past years, so they have no slope")
        return notes

    def _lacking(self, what: str) -> CannotForecast:
        message = f"{what} for brood year {self.years[-1]}"
        return CannotForecast(Note("brood-lacks-input", message, subject=what))

    def left_out(self, at: np.ndarray, why: str, level: Level = "warning") -> list[Note]:
        """A note naming the brood years where `at`, of shape (years,), is true, if there are any.

        Leaving out a year of failure flatters the forecast, and so deserves a warning. For a year
        that is merely blank, give the `level` "info".
        """
        if not at.any():
            return []
        years = self.years[at]
        noun = "brood years" if len(years) > 1 else "brood year"
        message = f"left out {noun} {listed(years)} ({why})"
        return [Note("broods-left-out", message, level=level, subject=why)]


# A model fits all stocks at once, then answers for the stock in a given row of the panel.
Model = Callable[[Panel], Callable[[int], Forecast]]


def _forecasts(
    models: Mapping[str, Model], history: pd.DataFrame, season: Season
) -> Iterator[Forecast]:
    """Each model's forecast, or its reason for having none, for each stock of the season."""
    if not models:
        return
    known = pd.concat([history[history["year"] < season.year], season.rows])
    panel = Panel.of(known, season.year - CYCLE)
    row_of = {stock: row for row, stock in enumerate(panel.stocks)}
    for name, model in models.items():
        forecast = model(panel)
        for stock in season.rows["stock"].tolist():
            f = attempt(name, partial(forecast, row_of[stock]))
            yield Forecast(name, f.distribution, f.point, f.point_kind, f.notes, stock)


def previous(present: np.ndarray) -> np.ndarray:
    """For each column, the latest earlier column that is present in that row; -1 if none is."""
    latest = np.maximum.accumulate(np.where(present, np.arange(present.shape[-1]), -1), axis=-1)
    return np.concatenate([np.full_like(latest[..., :1], -1), latest[..., :-1]], axis=-1)
