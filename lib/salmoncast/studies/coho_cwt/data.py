"""The Toboggan Creek data and the report's settings."""

import pandas as pd

from salmoncast.core.method import DEFAULT_OPTIONS, Season
from salmoncast.io._yearly.table import load_table
from salmoncast.methods.cwt.records import Records
from salmoncast.studies.cache import computed
from salmoncast.studies.study import transcribed

THRESHOLD = 0.02
YEARS = range(1991, 2006)
WEEKS = range(27, 33)
MEASURES = ["mae", "mape", "rmse", "mean_cost"]  # the report's MAE, MRE, RMSE and Cost
INDICES = {
    "TP": "Tree Point gillnet CPUE",
    "BT": "Boundary troll CPUE",
    "S1": "Area 1 sport CPUE",
    "S2": "Area 2 sport CPUE",
    "PK": "Pink salmon catch",
}
INDEX_AXES = {
    "TP": "TP (cumulative\ncoho per hour)",
    "BT": "BT\n(coho per day)",
    "S1": "S1\n(coho per boat-day)",
    "S2": "S2\n(coho per boat-day)",
    "PK": "PK\n(millions of fish)",
}
# The report does not say which month serves which week. July's mean is not known before this one.
_FIRST_WEEK_WITH_JULY = 31


def example() -> pd.DataFrame:
    """Tables 1 to 6 as one input table, with the indices under the report's abbreviations."""
    yearly = transcribed("coho-cwt/inputs/yearly.csv")
    rows = transcribed("coho-cwt/inputs/weekly.csv").merge(yearly)
    july = rows["week"] >= _FIRST_WEEK_WITH_JULY
    return rows[["year", "week", "survival", "released", "tags", "effort"]].assign(
        TP=rows["tree_point_cpue"],
        BT=rows["troll_cpue"],
        S1=rows["sport1_july"].where(july, rows["sport1_june"]),
        S2=rows["sport2_july"].where(july, rows["sport2_june"]),
        PK=rows["pink_catch"],
    )


@computed
def table() -> pd.DataFrame:
    """The example, checked as a user's table is."""
    return load_table("cwt", example(), DEFAULT_OPTIONS)


def known_at(year: int, week: int) -> Records:
    """What a manager knew at the end of this week."""
    rows = table()
    season = rows[(rows["year"] == year) & (rows["week"] <= week)].drop(columns="survival")
    return Records.of(rows[rows["year"] < year], Season(year, week, season))


@computed
def seasons() -> list[Records]:
    """What was known in each year and week of the retrospective."""
    return [known_at(year, week) for year in YEARS for week in WEEKS]


def postseason() -> pd.Series:
    """The postseason estimate of survival, by year."""
    return table().groupby("year")["survival"].first()


def published_scores() -> pd.DataFrame:
    """Tables 8 and A3-1 to A3-5. The scores are blank where the report found no solution."""
    return transcribed("coho-cwt/published/scores.csv")


def published_best() -> pd.DataFrame:
    """Table 9."""
    return transcribed("coho-cwt/published/best_models.csv")
