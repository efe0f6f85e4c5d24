"""Every stock's returns as arrays, up to the year to forecast."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from salmoncast.core._age_labels import younger_sibling
from salmoncast.core.method import Options, Season
from salmoncast.methods.siblings._table import counted


@dataclass(frozen=True, eq=False)
class Panel:
    """Arrays are (stocks, ages, years) or (stocks, years), with NaN for what is unknown.

    The years are consecutive and end with the one to forecast, whose returns are blank.
    """

    stocks: list[str | None]
    ages: list[str]
    in_total: np.ndarray  # (ages,): whether each is part of the outcome
    years: np.ndarray
    returns: np.ndarray
    total: np.ndarray
    spawners: np.ndarray
    smolts: np.ndarray
    preseason: np.ndarray

    @classmethod
    def of(cls, history: pd.DataFrame, season: Season, options: Options) -> "Panel":
        """Whatever the replay's scheme, only years before the season are used."""
        parts = [history[history["year"] < season.year], season.rows]
        ages = [name.removeprefix("returns ") for name in history if name.startswith("returns ")]
        names = pd.concat([part.get("stock", pd.Series("", part.index)) for part in parts])
        stock, stocks = pd.factorize(names)
        year = np.concatenate([part["year"].to_numpy(int) for part in parts])
        years = np.arange(year.min(), season.year + 1)

        def as_array(columns: list[str]) -> np.ndarray:
            values = np.full((len(stocks), len(columns), len(years)), np.nan)
            if columns[0] in history:
                cells = [part.reindex(columns=columns).to_numpy(float) for part in parts]
                values[stock, :, year - years[0]] = np.concatenate(cells)
            return values

        return cls(
            stocks=list(stocks) if "stock" in history else [None],
            ages=ages,
            in_total=counted(ages, options.ages),
            years=years,
            returns=as_array([f"returns {age}" for age in ages]),
            total=as_array(["returns"])[:, 0],
            spawners=as_array([f"spawners {age}" for age in ages]),
            smolts=as_array([f"smolts {age}" for age in ages]),
            preseason=as_array(["preseason"])[:, 0],
        )

    def stocks_of(self, season: Season) -> list[int]:
        """The indices of the stocks that have a row in the season."""
        return [self.stocks.index(name) for name in season.rows.get("stock", [None])]

    def younger(self, stock: int) -> np.ndarray:
        """For each age and year, the return of the same smolts a year before: (ages, years)."""
        earlier = np.full(self.returns.shape[1:], np.nan)
        for index, age in enumerate(self.ages):
            if (sibling := younger_sibling(age)) in self.ages:
                earlier[index, 1:] = self.returns[stock, self.ages.index(sibling), :-1]
        return earlier

    def counted_ages(self, stock: int) -> list[int]:
        """The indices of the ages that are part of the outcome, and that this stock has had."""
        return np.flatnonzero(self.in_total & (self.returns[stock] > 0).any(axis=1)).tolist()
