"""Bristol Bay and Fraser sockeye by age, with the forecasts that were issued for them."""

import pandas as pd

from salmoncast.core._age_labels import from_gilbert_rich
from salmoncast.io.datasets import (
    _BRISTOL_AGES,
    _BRISTOL_ISSUED,
    _FRASER_AGES,
    _FRASER_ISSUED,
    locate,
)
from salmoncast.studies._ages.simulation import simulated_stocks
from salmoncast.studies.cache import computed
from salmoncast.studies.source import PublicSource

SOURCE = PublicSource("siblings", _BRISTOL_AGES, _BRISTOL_ISSUED, _FRASER_AGES, _FRASER_ISSUED)
ISSUED = "preseason"
_FISH_PER_UNIT = 1000
_SYSTEMS = "Wood Nushagak Igushik Kvichak Naknek Alagnak Egegik Ugashik Togiak"
_UNIVERSITY = 1  # the file's code for the Fisheries Research Institute
_BRISTOL_YEARS = (1963, 2022)  # every river has ages
_FRASER_YEARS = (1953, 2024)  # every main age of a return is in the brood table


@computed
def bristol() -> pd.DataFrame:
    """Nine rivers, in fish. `preseason` is the University of Washington's forecast, from 2000."""
    raw = pd.read_csv(locate(_BRISTOL_AGES))
    table = raw[["System", "retYr"]].set_axis(["stock", "year"], axis=1)
    table["age"] = raw["fwAge"].astype(str) + "." + raw["oAge"].astype(str)
    table["returns"] = (_FISH_PER_UNIT * raw["ret"]).round()
    names = ["agency", "forecaster", "year", "district", "system", "fresh", "ocean", "fish"]
    issued = pd.read_csv(locate(_BRISTOL_ISSUED), sep=r"\s+", comment="#", skiprows=1, names=names)
    issued = issued[(issued["agency"] == _UNIVERSITY) & (issued["year"] >= 2000)]
    issued["stock"] = issued["system"].map(dict(enumerate(_SYSTEMS.split(), start=1)))
    totals = (_FISH_PER_UNIT * issued.groupby(["stock", "year"])["fish"].sum()).round()
    return _with_issued(table[table["year"].between(*_BRISTOL_YEARS)], totals)


@computed
def fraser() -> pd.DataFrame:
    """Nineteen stocks. `spawners` are effective females, and `preseason` is DFO's forecast."""
    raw = pd.read_csv(locate(_FRASER_AGES)).rename(columns={"production_stock_name": "stock"})
    raw = raw[~raw["stock"].str.startswith("Misc")]
    spawners = raw.groupby(["stock", "broodyr"])["total_broodyr_EFS"].first().rename("spawners")
    raw = raw[raw["returnyr"].between(*_FRASER_YEARS) & raw["num_recruits"].notna()]
    table = raw[["stock"]].assign(year=raw["returnyr"].astype(int))
    table["age"] = raw["age"].map(lambda age: from_gilbert_rich(*divmod(int(age), 10)))
    table["returns"] = raw["num_recruits"].round().astype(float)
    issued = pd.read_csv(locate(_FRASER_ISSUED))
    issued = issued.replace("Upper Barriere(Fennell)", "North Barriere")
    totals = issued.groupby(["Stock", "retyr"])["fc"].sum()
    return _with_issued(table.join(spawners, on=["stock", "year"]), totals)


def _with_issued(table: pd.DataFrame, issued: pd.Series) -> pd.DataFrame:
    """Without the ages that a stock never has, and with the issued forecasts."""
    table = table[table.groupby(["stock", "age"])["returns"].transform("sum") > 0]
    table = table.join(issued[issued > 0].rename("preseason"), on=["stock", "year"])
    return table.sort_values(["stock", "year", "age"], ignore_index=True)


def example() -> pd.DataFrame:
    """Bristol Bay's returns, with the forecasts that were issued."""
    return bristol()


def worked_example() -> pd.DataFrame:
    """One stock for the chapter: the Wood River, or without the public data a simulated one."""
    return SOURCE.real_or_simulated(
        lambda: bristol().query("stock == 'Wood'").reset_index(drop=True),
        lambda: simulated_stocks(stocks=1).drop(columns="spawners"),
    )
