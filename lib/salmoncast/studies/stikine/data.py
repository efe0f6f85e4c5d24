"""The first author's workbooks as tidy tables. They are public but may not be shipped."""

import pandas as pd

from salmoncast.io.datasets import STIKINE_INDICES, STIKINE_SHARES, locate
from salmoncast.studies.cache import computed
from salmoncast.studies.source import PublicSource
from salmoncast.studies.stikine.settings import MARINE, TAHLTAN, TOTAL, TUYA

SOURCE = PublicSource("stikine", STIKINE_INDICES, STIKINE_SHARES)

_SUFFIXES = {TOTAL: "", TAHLTAN: "Tah", TUYA: "Tuya"}
_HEADINGS = {
    "run": "TotalRun",
    "catch_106": "Catch10641",
    "catch_108": "Catch108",
    "cpue_106": "CPUE10641",
    "cpue_108": "CPUE108",
    "inriver_run": "Inriver",
    "inriver_catch": "Catch",
    "inriver_cpue": "CPUE",
}
_KEYS = {"Year": "year", "StatWeek": "week"}


def read_indices(engine: str = "calamine") -> pd.DataFrame:
    """One row per stock, year and week: the two runs and six cumulative indices."""
    sheets = pd.read_excel(locate(STIKINE_INDICES), ["outside", "inriver"], engine=engine)
    outside, inriver = (sheet.dropna(subset="Year") for sheet in sheets.values())
    wide = outside.merge(inriver.rename(columns={"InriverRun": "Inriver"}), "outer", list(_KEYS))
    tables = []
    for stock, suffix in _SUFFIXES.items():
        names = {heading + suffix: ours for ours, heading in _HEADINGS.items()}
        values = wide[list(names)].rename(columns=names).astype(float)
        keys = wide[list(_KEYS)].rename(columns=_KEYS).astype(int).assign(stock=stock)
        tables.append(keys.join(values.dropna(how="all"), how="inner"))
    return pd.concat(tables, ignore_index=True)[["stock", "year", "week", *_HEADINGS]]


@computed
def stock_table() -> pd.DataFrame:
    """The Stikine's weekly data, from the first author's public workbook.

    Returns:
        A row for each `stock` ("total", "tahltan" or "tuya"), `year` and `week`. It has the
        terminal `run`, the `inriver_run`, and six cumulative indices: `catch_106`, `catch_108`,
        `cpue_106`, `cpue_108`, `inriver_catch` and `inriver_cpue`.

    >>> stock_table().to_csv("stikine.csv", index=False, mode="x")  # doctest: +SKIP
    """
    return read_indices()


def marine_table(table: pd.DataFrame, stock: str = TOTAL) -> pd.DataFrame:
    """One stock's terminal run and four marine indices, as a `run-size` table."""
    rows = table.loc[table["stock"] == stock, ["year", "week", "run", *MARINE]]
    return rows.dropna(subset=["run", *MARINE], how="all").reset_index(drop=True)


def example() -> pd.DataFrame:
    """All Stikine sockeye and the four marine indices."""
    return marine_table(stock_table())


def tahltan_shares() -> dict[str, pd.DataFrame]:
    """By district, the Tahltan stock's share of each week's catch, and that year's Tahltan run."""
    names = _KEYS | {"RunSize": "run", "Prop": "share"}
    sheets = {"D106": "106-41 Tah", "D108": "108-Tah"}
    book = pd.read_excel(locate(STIKINE_SHARES), list(sheets.values()), header=1, engine="calamine")
    return {ours: book[name][list(names)].rename(columns=names) for ours, name in sheets.items()}
