"""The sets of returns by age on which `siblings` is developed and scored."""

import warnings

import pandas as pd
from _series import SERIES

import salmoncast
from salmoncast.core.errors import SalmoncastWarning
from salmoncast.core.method import Options

AGES = SERIES / "benchmarks" / "ages"
OPTIONS = {"columbia": Options(ages=("4+",))}
SAMPLES = {
    "alsea": "2017_Alsea_Esc.csv",
    "stock-a": "SampleFile_WithAge__covariate_and_predictor_data.csv",
}
warnings.simplefilter("ignore", SalmoncastWarning)


def table(name: str) -> pd.DataFrame:
    """A long table with every input that the set has."""
    if name in SAMPLES:  # their smolts are made up
        rows = salmoncast.load("siblings", SERIES / "user-files" / SAMPLES[name])
        return rows.drop(columns="smolts", errors="ignore")
    rows = pd.read_csv(AGES / f"{name}.csv", dtype={"age": str})
    issued = pd.read_csv(AGES / f"{name}.issued.csv").rename(columns={"forecast": "preseason"})
    rows = rows.merge(issued, how="left")
    if name == "fraser":
        parents = pd.read_csv(AGES / "fraser.spawners.csv").set_index(["stock", "brood_year"])
        females = parents["effective_female_spawners"].rename("spawners")
        rows = rows.join(females, on=["stock", "year"])
    return rows
