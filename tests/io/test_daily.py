import datetime as dt
import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import salmoncast
from salmoncast.io._grid.dates import statistical_week

DAYS = pd.date_range("2000-07-01", "2000-07-16")


def daily(dates=DAYS):
    """Simulated: 1 a day in 2022, whose 2 July is a Saturday; 2 a day in 2023, until 11 July."""
    return pd.DataFrame({"Date": dates, "2022": 1.0, "2023": [2.0] * 11 + [np.nan] * 5})


@given(st.dates(dt.date(1950, 1, 1), dt.date(2090, 1, 1)))
def test_statistical_weeks_agree_with_strftime(date):
    starts_on_sunday = date.replace(month=1, day=1).isoweekday() == 7
    assert statistical_week(date) == int(date.strftime("%U")) + (not starts_on_sunday)


@pytest.mark.parametrize(
    "form", ["%b %d", "%d-%b", "%B %d", "%m/%d", "%d/%m", "%Y-%m-%d", "%m/%d/%Y", "%d.%m.%y", None]
)
def test_weekly_totals_however_the_dates_are_written(form):
    with pytest.warns(salmoncast.SalmoncastWarning, match="week 28 of 2023, which is unfinished"):
        table = salmoncast.import_daily(daily(DAYS.strftime(form) if form else DAYS))
    assert table[["year", "week", "index"]].to_numpy().tolist() == [
        *([2022, 27, 2], [2022, 28, 9], [2022, 29, 16]),
        *([2023, 26, 2], [2023, 27, 16]),
    ]


def test_month_and_day_columns_with_a_total_row_and_an_average_column(tmp_path, cli):
    frame = (
        daily().assign(Month=["July"] + [""] * 15, Day=DAYS.day, Avg_2022=5).drop(columns="Date")
    )
    (file := tmp_path / "daily.csv").write_text(
        f"Test fishery\n{frame.to_csv(index=False)}16,22,Total,,"
    )
    status, out, err = cli("import", "daily", file, "--through", "07-10")
    assert (status, out) == (0, "year,outcome,indicator\n2022,,10\n2023,,20\n")
    assert "Total" in err or "row 19" in err
    assert "Avg_2022" in err
    assert len(salmoncast.load("indicator", pd.read_csv(io.StringIO(out)))) == 2


def test_a_season_that_has_not_reached_the_date_is_blank():
    with pytest.warns(salmoncast.SalmoncastWarning, match="left blank.*2023"):
        totals = salmoncast.import_daily(daily(), through="Jul 14")["indicator"]
    assert totals[0] == 14 and np.isnan(totals[1])


def test_missed_days_are_counted():
    with pytest.warns(salmoncast.SalmoncastWarning, match="2 in 2022, 2 in 2023"):
        totals = salmoncast.import_daily(daily().drop([3, 4]), through="07-10")["indicator"]
    assert totals.tolist() == [8, 16]


def test_running_totals_are_not_added_up_again():
    running = daily().set_index("Date").cumsum()
    with pytest.warns(salmoncast.SalmoncastWarning, match="give --cumulative"):
        salmoncast.import_daily(running, through="07-10")
    totals = salmoncast.import_daily(running, through="07-10", cumulative=True)["indicator"]
    assert totals.tolist() == [10, 20]


@pytest.mark.parametrize(
    ("dates", "cause"),
    [
        (["Jul 1", "Jul 1"], "row 2.*repeats a day"),
        (["Jul 1", "Jul 32"], "row 2.*not a date"),
        (["7/1", "9/3"], "month first or day first"),
        (["Feb 28", "Feb 29"], "29 February 2022"),
    ],
)
def test_bad_dates(dates, cause):
    with pytest.raises(salmoncast.InputError, match=cause):
        salmoncast.import_daily(pd.DataFrame({"Date": dates, "2022": 1.0}))
