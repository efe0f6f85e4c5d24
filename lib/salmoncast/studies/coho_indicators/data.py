"""The report's indicators and outcomes, and any pair of them as an input table."""

import functools
from dataclasses import dataclass

import pandas as pd

from salmoncast.core.method import Options
from salmoncast.core.scales import scale_named
from salmoncast.methods.indicator import fill_two_way, tag_share
from salmoncast.studies.study import transcribed

REPORT = "coho-indicators"
SURVIVALS = ("Babine", "Toboggan", "Lachmach")
THRESHOLDS = {"Babine": 0.01, "Toboggan": 0.02, "Lachmach": 0.02, "Area 4U": 171, "Area 6": 421}
INDICATOR_SCALES = {"test fishery": "log", "troll": "none", "Tree Point": "none", "tags": "logit"}
EARLY_WEEK = 29
TAG_WEEKS = range(27, 40)


@functools.cache
def _input(name: str) -> pd.DataFrame:
    return transcribed(f"{REPORT}/inputs/{name}.csv")


def outcomes() -> pd.DataFrame:
    """Marine survival of three stocks and the stock size of two areas, by year."""
    survival = _input("survival").pivot(index="year", columns="stock", values="survival")
    sizes = _input("stock-size").set_index("year").set_axis(["Area 4U", "Area 6"], axis="columns")
    return survival.join(sizes, how="outer")[list(THRESHOLDS)]


def troll_weeks() -> pd.DataFrame:
    """Boundary troll CPUE of weeks 27 to 29 by year, blank where no catch was reported."""
    return _troll_blocks()[0]


def _troll_blocks() -> list[pd.DataFrame]:
    """Weeks 27 to 29, and weeks 30 to 33. The report's estimates follow from filling each apart."""
    cpue = _input("troll-cpue").pivot(index="year", columns="week", values="cpue")
    return [cpue.loc[:, :EARLY_WEEK], cpue.loc[:, EARLY_WEEK + 1 :]]


@functools.cache
def _troll_index(through: int | None) -> pd.Series:
    return fill_two_way(troll_weeks().loc[:through]).mean(axis="columns", skipna=False)


def releases(stock: str) -> pd.Series:
    """Tagged smolts of this stock, by their year of return."""
    return _input("survival").set_index(["stock", "year"])["released"][stock]


@dataclass(frozen=True)
class Pair:
    """An outcome and the indicator that forecasts it, read at `week` if it is a weekly one.

    A survival goes with the stock's own tags, and a stock size with Toboggan's.
    """

    outcome: str
    indicator: str
    week: int | None = None

    @property
    def name(self) -> str:
        """Such as "Toboggan on tags, week 29"."""
        return f"{self.outcome} on {self.indicator}" + (f", week {self.week}" if self.week else "")

    @property
    def options(self) -> Options:
        """The report's scales."""
        scale = "logit" if self.outcome in SURVIVALS else "log"
        return Options(scale, INDICATOR_SCALES[self.indicator])

    @property
    def threshold(self) -> float:
        """The report's trigger: a year at or below it is a poor one."""
        return THRESHOLDS[self.outcome]

    @property
    def tagged_stock(self) -> str:
        """Whose tags stand for this outcome."""
        return self.outcome if self.outcome in SURVIVALS else "Toboggan"

    def indicator_values(self, through: int | None = None) -> pd.Series:
        """The indicator by year. With `through`, no later year helps to fill the troll weeks."""
        if self.indicator == "test fishery":
            values = _input("test-fishery").set_index("year")["index"]
        elif self.indicator == "troll":
            values = _troll_index(through)
        elif self.indicator == "Tree Point":
            rows = _input("tree-point")
            values = rows[rows["week"] == self.week].set_index("year")["cumulative_cpue"]
        else:
            rows = _input("tags")
            rows = rows[(rows["week"] == self.week) & (rows["stock"] == self.tagged_stock)]
            recovered = rows.set_index("year")["cumulative_tags"]
            values = tag_share(recovered, releases(self.tagged_stock))
        return values.loc[:through].copy()

    def table(self, through: int | None = None) -> pd.DataFrame:
        """Year, outcome and indicator, from the indicator's first year."""
        table = self.indicator_values(through).to_frame("indicator")
        table.insert(0, "outcome", _outcome(self.outcome))
        return table.dropna(subset="outcome").reset_index()

    def points(self) -> pd.DataFrame:
        """The indicator and the outcome on the report's scales, in the years that have both."""
        table = self.table().dropna().set_index("year")
        scales = {"indicator": self.options.indicator_scale, "outcome": self.options.scale}
        return pd.DataFrame({c: scale_named(s).forward(table[c]) for c, s in scales.items()})


@functools.cache
def _outcome(name: str) -> pd.Series:
    return outcomes()[name]


def all_pairs(tag_week: int = EARLY_WEEK) -> list[Pair]:
    """Each of the four indicators with each of the five printed outcomes."""
    weeks = {"Tree Point": EARLY_WEEK, "tags": tag_week}
    return [Pair(o, i, weeks.get(i)) for i in INDICATOR_SCALES for o in THRESHOLDS]


def indicators() -> pd.DataFrame:
    """The four indicators by year, with Toboggan's tags and the weekly ones read at week 29."""
    pairs = [pair for pair in all_pairs() if pair.outcome == "Toboggan"]
    return pd.DataFrame({pair.indicator: pair.indicator_values() for pair in pairs})


EXAMPLE = Pair("Toboggan", "troll")


def example() -> pd.DataFrame:
    """Toboggan Creek marine survival and the mean boundary troll CPUE of weeks 27 to 29."""
    return EXAMPLE.table().round({"indicator": 2})
