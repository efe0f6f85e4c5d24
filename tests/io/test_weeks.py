"""Seasons that cross New Year, and weeks as DFO writes them."""

import datetime as dt

import pandas as pd
import pytest
from saving import CASES, FORMATS, WORKBOOKS, load, rows_of, same, save

from salmoncast import InputError
from salmoncast.core.method import Options
from salmoncast.io._grid.dates import statistical_week
from salmoncast.io._grid.grid import AS_FOUND
from salmoncast.io._yearly.table import read_table
from salmoncast.io._yearly.weeks import asked_week, dfo_week

SUMMER = pd.read_csv(CASES / "weir_base.csv")
WINTER = SUMMER.assign(week=SUMMER["week"] + 24)
DFO = dict(enumerate([(6, 3), (6, 4), (7, 1), (7, 2), (7, 3), (7, 4), (7, 5), (8, 1), (8, 2)], 25))


def restarted(table, year_moves, length=52):
    past = table["week"] > length
    return table.assign(week=table["week"] - length * past, year=table["year"] + year_moves * past)


def test_the_winter_case_is_numbered_on():
    assert "week 1 is numbered 53" in same("run-size", CASES / "winter_weeks.csv", WINTER)


@pytest.mark.parametrize("year_moves", [0, 1])
@pytest.mark.parametrize("length", [52, 53])
@pytest.mark.parametrize("method", ["run-size", "cwt"])
@pytest.mark.parametrize("order", ["as it came", "sorted", "shuffled"])
def test_either_meaning_of_the_year(method, year_moves, length, order, own_table):
    table = own_table(method)
    table["week"] += 51 - table["week"].min()
    given = restarted(table, year_moves, length)
    given = given.sort_values(["year", "week"]) if order == "sorted" else given
    given = given.sample(frac=1, random_state=1) if order == "shuffled" else given
    same(method, given, table)
    assert load(method, given)[0]["week"].tolist() == table["week"].tolist()


@pytest.mark.parametrize("year_moves", [0, 1])
def test_a_season_that_fills_the_year(year_moves):
    rows = [(y, w, 9e3 + y, w * y) for y in range(2010, 2015) for w in range(27, 79)]
    table = pd.DataFrame(rows, columns=["year", "week", "run", "count"])
    same("run-size", restarted(table, year_moves).sort_values(["year", "week"]), table)
    ordinary = table.assign(week=table["week"] - 26)
    assert load("run-size", ordinary)[0]["week"].max() == 52


def test_a_slip_in_a_winter_table_is_refused_for_its_own_cause():
    table = restarted(WINTER, 0)
    table.loc[6, "count"] = 9
    with pytest.raises(InputError, match="cumulative") as error:
        load("run-size", table)
    assert error.value.row == 7


@pytest.mark.parametrize("week", [3, 62, 99])
def test_a_stray_week_does_not_make_a_winter(week):
    table = SUMMER.copy()
    table.loc[8, "week"] = week
    with pytest.raises(InputError):
        load("run-size", table)


def test_seasons_named_by_two_years():
    named = restarted(WINTER, 0).assign(year=[f"{y}-{y % 100 + 1:02}" for y in WINTER["year"]])
    assert "2008-09 is called 2008" in same("run-size", named, WINTER)


def test_dfo_weeks_agree_with_a_fishery_notice():
    """FN0585 of 2021 gives weeks 05/1 to 06/2 as 2 May to 12 June."""
    assert dfo_week(5, 1) == statistical_week(dt.date(2021, 5, 2))
    assert dfo_week(6, 2) == statistical_week(dt.date(2021, 6, 12))
    every = [dfo_week(month, week) for month in range(1, 13) for week in range(1, 6)]
    assert list(filter(None, every)) == list(range(1, 55))[:53]


@pytest.mark.parametrize("kind", FORMATS)
@pytest.mark.parametrize("form", ["{:02}/{}", "{}/{}", "{}-{}", "{:02}{}", "{}{}", "{}.{}"])
def test_dfo_weeks(form, kind, tmp_path):
    table = SUMMER.assign(week=[form.format(*DFO[week]) for week in SUMMER["week"]])
    assert "06/3 is week 25" in same("run-size", save(tmp_path, kind, rows_of(table)), SUMMER)


@pytest.mark.parametrize("kind", ["csv", *WORKBOOKS])
@pytest.mark.parametrize("order", [1, -1])
def test_dfo_weeks_that_a_spreadsheet_made_into_dates(kind, order, tmp_path):
    dates = [dt.date(2025, *DFO[week][::order]) for week in SUMMER["week"]]
    cells = [f"{date:%d-%b}" for date in dates] if kind == "csv" else dates
    file = save(tmp_path, kind, rows_of(SUMMER.assign(week=cells)))
    assert "read as 06/3" in same("run-size", file, SUMMER)


@pytest.mark.parametrize(
    ("weeks", "cause"),
    [
        ([dt.date(2024, 7, 1) + dt.timedelta(7 * n) for n in range(3)], "is a date, not a week"),
        (["07/1", "07/2", "29"], "not a month and week"),
        (["07/1", "07/2", "07/9"], "not a month and week"),
        (["02/3", "02/4", "02/5"], "not a DFO week"),
    ],
)
def test_weeks_that_are_neither(weeks, cause):
    with pytest.raises(InputError, match=cause) as error:
        load("run-size", SUMMER[:3].assign(week=weeks))
    assert error.value.column == "week" and error.value.row


def test_weeks_counted_by_each_months_saturdays():
    table = SUMMER[:3].assign(year=2024, week=["06/4", "06/5", "07/1"])
    ends = [dt.date(2024, 6, 22), dt.date(2024, 6, 29), dt.date(2024, 7, 6)]
    assert load("run-size", table)[0]["week"].tolist() == list(map(statistical_week, ends))


@pytest.mark.parametrize(
    ("table", "asked", "week"),
    [
        *((SUMMER, asked, 28) for asked in (28, "28", "07/2", "72", 72)),
        (SUMMER, 2, 2),
        *((restarted(WINTER, 1), asked, 54) for asked in (2, 54, "01/2")),
        (WINTER, 2, 54),
        (restarted(WINTER, 0, 53), 2, 55),
    ],
)
def test_a_week_as_the_user_gives_it(table, asked, week):
    assert asked_week(asked, read_table("run-size", table, Options(), AS_FOUND)) == week
