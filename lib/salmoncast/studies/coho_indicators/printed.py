"""The report's forecast tables, and the t multipliers that their rows turn out to hold."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from salmoncast.core.scales import scale_named
from salmoncast.studies.coho_indicators.data import REPORT, Pair
from salmoncast.studies.coho_indicators.fits import LABELS, center_and_spread, quantile_rows
from salmoncast.studies.study import transcribed


def published(name: str, **read_options: object) -> pd.DataFrame:
    """One of the report's transcribed results."""
    return transcribed(f"{REPORT}/published/{name}.csv", **read_options)


@dataclass(frozen=True)
class PrintedTable:
    """A table of fitted quantiles. The last three fields are inferred from its numbers.

    They describe the rows labelled 99, 95, 90 and 75%, and by symmetry those below the median.
    They serve to explain the table, and no forecast uses them.
    """

    number: int
    pair: Pair
    levels: tuple[float, ...]
    df: int | tuple[int, ...]
    years: int | None = None  # the n in 1/n, where it is not the table's own

    @property
    def name(self) -> str:
        """Such as "Table 14, week 29"."""
        weekly = self.number in (13, 14, 15)
        return f"Table {self.number}" + (f", week {self.pair.week}" if weekly else "")

    @property
    def multipliers(self) -> np.ndarray:
        """The t value in each row of `LABELS`."""
        upper = special.stdtrit(np.array(self.df), np.array(self.levels) / 100)
        return np.concatenate([upper, [0], -upper[::-1]])

    def rows_as_built(self, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        """Quantiles by year and label, from our fit and the table's own multipliers."""
        return quantile_rows(self.pair, x, y, self.multipliers, self.years)

    def texts(self) -> pd.DataFrame:
        """The quantiles as printed, by year and label."""
        rows = published("quantiles", dtype={str(label): str for label in LABELS})
        other_week = rows["week"].notna() & (rows["week"] != self.pair.week)
        rows = rows[(rows["table"] == self.number) & ~other_week]
        return rows.set_index("year").drop(columns=["table", "week"]).rename(columns=int)

    def quantiles(self) -> pd.DataFrame:
        """The printed quantiles as numbers."""
        return self.texts().astype(float)


_SIX_YEARS = (99, 95, 90, 75), (4, 5, 4, 4)
_WIDER = (99.5, 97.5, 95, 75)
_NARROWER = (97.5, 95, 90, 75)
_TAGS = (99, 95, 90, 80)
TABLES = (
    PrintedTable(1, Pair("Area 4U", "test fishery"), _WIDER, 42),
    PrintedTable(2, Pair("Area 6", "test fishery"), _WIDER, 42),
    PrintedTable(4, Pair("Babine", "troll"), *_SIX_YEARS),
    PrintedTable(5, Pair("Toboggan", "troll"), _WIDER, 10),
    PrintedTable(6, Pair("Area 4U", "troll"), _NARROWER, 15),
    PrintedTable(7, Pair("Area 6", "troll"), _NARROWER, 15),
    PrintedTable(9, Pair("Toboggan", "Tree Point", 29), *_SIX_YEARS, years=6),
    *(PrintedTable(13, Pair("Babine", "tags", week), *_SIX_YEARS) for week in (29, 30)),
    *(PrintedTable(14, Pair("Toboggan", "tags", week), _TAGS, 10) for week in (29, 30)),
    *(PrintedTable(15, Pair("Lachmach", "tags", week), _TAGS, 10) for week in (29, 30)),
    PrintedTable(16, Pair("Area 4U", "tags", 29), (99.5, 97.5, 90, 75), 10),
)


def implied_levels() -> pd.DataFrame:
    """The probability, in percent, that each printed row really stands for.

    A row's distance from the printed median is measured in our spreads, and the median over years
    is read off the t distribution. The rows above the median have the most digits, so they serve.
    """
    rows = []
    for table in TABLES:
        x, y = table.pair.points().T.to_numpy()
        _, spread = center_and_spread(x, y)
        printed = scale_named(table.pair.options.scale).forward(table.quantiles()[[*LABELS[:5]]])
        t = printed.drop(columns=50).sub(printed[50], axis="index").div(spread, axis="index")
        levels = 100 * special.stdtr(len(x) - 2, t.median())
        rows.append({"table": table.name, "pair": table.pair.name, **levels})
    return pd.DataFrame(rows)
