"""Appendices 7 and 8: percent errors of Models 1-7, with coefficients fixed at 2011's."""

import pandas as pd

from salmoncast.methods.run_size.classes import SIZES, Classes
from salmoncast.methods.run_size.tree import preferred_models, season_of
from salmoncast.studies.cache import computed
from salmoncast.studies.stikine import settings
from salmoncast.studies.stikine.data import SOURCE, stock_table
from salmoncast.studies.stikine.models import StikineModels, with_outcomes
from salmoncast.studies.study import transcribed

LEAF = ["stock", "season", "size"]  # what names a leaf of a decision tree
_LATER_KEYS = ["stock", "year", "season", "model"]  # and a row of Appendix 8


def published(name: str) -> pd.DataFrame:
    """One of the report's tables of results."""
    return transcribed(f"stikine/published/{name}.csv")


def _published_by(name: str, keys: list[str]) -> pd.DataFrame:
    """The same table to join to ours: indexed by `keys`, with "published_" before each column."""
    return published(name).set_index(keys).add_prefix("published_")


def seasons_of(weeks: pd.Series) -> pd.Series:
    """The part of the season that each week is in."""
    return weeks.map(lambda week: season_of(week, settings.SEASONS))


def mean_runs(table: pd.DataFrame) -> pd.Series:
    """Each stock's mean terminal run over the years that set the abundance classes."""
    yearly = table[table["year"].isin(settings.CLASS_YEARS)].drop_duplicates(["stock", "year"])
    return yearly.groupby("stock", sort=False)["run"].mean()


@SOURCE.recorded
def class_means() -> pd.DataFrame:
    """`mean_runs` of the real data."""
    return mean_runs(stock_table()).reset_index()


def _errors(years: tuple[int, ...], later: int = 0) -> pd.DataFrame:
    """The mean percent error (`mpe`), and its mean size (`mape`), by leaf, year and model.

    With `later`, each week's data go into the equation of that many weeks on.
    """
    table = stock_table().query("stock != @settings.TUYA")
    models = StikineModels(table[table["year"] <= settings.LAST_FITTED_YEAR])
    seasons = table.assign(week=table["week"] + later)
    weeks = [week + later for week in settings.WEEKS]
    parts = [models.estimates(seasons[seasons["year"] == y], weeks, settings.MODELS) for y in years]
    rows = with_outcomes(pd.concat(parts, ignore_index=True), table).dropna(subset="point")
    classes = mean_runs(table).map(Classes.around)
    rows = rows.assign(
        season=seasons_of(rows["week"] - later),
        size=[classes[s].of(run) for s, run in zip(rows["stock"], rows["observed"], strict=True)],
        mpe=rows["percent"],
        mape=rows["percent"].abs(),
    )
    return rows.groupby([*LEAF, "year", "model"])[["mpe", "mape"]].mean().reset_index()


@computed
def yearly_errors() -> pd.DataFrame:
    """MPE and MAPE over the weeks of each part of each season that the report tested."""
    return _errors((*settings.TEST_YEARS, *settings.LATER_YEARS))


@SOURCE.recorded
def _later_errors_a_week_on() -> pd.DataFrame:
    """Appendix 8 if data through week i - 1 take the intercept of week i, as in its equation 2."""
    return _in_order(_errors(settings.LATER_YEARS, later=1).drop(columns="size"))


def _in_order(rows: pd.DataFrame) -> pd.DataFrame:
    order = [*settings.STOCKS, *settings.SEASONS, *SIZES, *settings.MODELS, *settings.LATER_YEARS]
    by = [name for name in ("stock", "year", "season", "size", "model") if name in rows]
    return rows.sort_values(by, key=lambda column: column.map(order.index), ignore_index=True)


def _test_errors() -> pd.DataFrame:
    return yearly_errors().query("year in @settings.TEST_YEARS")


@SOURCE.recorded
def class_errors() -> pd.DataFrame:
    """Appendix 7: means over the test years of each class, and the MAPE of the best year."""
    groups = _test_errors().groupby([*LEAF, "model"])
    summary = groups.agg(
        years=("mpe", "size"), mpe=("mpe", "mean"), mape=("mape", "mean"), best=("mape", "min")
    )
    return _in_order(summary.reset_index())


@SOURCE.recorded
def later_errors() -> pd.DataFrame:
    """Appendix 8: the two years after the report's tests."""
    return _in_order(yearly_errors().query("year in @settings.LATER_YEARS").drop(columns="size"))


@SOURCE.recorded
def own_leaves() -> pd.DataFrame:
    """The trees that the report's rule gives from our errors."""
    return _in_order(preferred_models(_test_errors(), LEAF))


def class_errors_beside_published() -> pd.DataFrame:
    """`class_errors`, with the best year's MAPE that Appendix 7 prints for a preferred model."""
    printed = published("preferred-errors").query("measure == 'mape'")
    best = printed.groupby([*LEAF, "model"])["percent"].min().rename("published_best")
    return class_errors().join(best, on=[*LEAF, "model"])


def later_errors_beside_published() -> pd.DataFrame:
    """`later_errors`, with Appendix 8's."""
    return later_errors().join(_published_by("errors-2015-2016", _LATER_KEYS), on=_LATER_KEYS)
