"""Daily counts in every layout, and what can be wrong with them. All numbers are made up."""

import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import salmoncast
from salmoncast import InputError, SalmoncastWarning
from salmoncast.core.errors import collected_warnings

CASES = Path(__file__).parents[1] / "cases"


def seasons(first="2019-06-20", years=3, days=30, seed=0):
    rng = np.random.default_rng(seed)
    starts = [pd.Timestamp(first) + pd.DateOffset(years=at) for at in range(years)]
    dates = pd.DatetimeIndex(np.concatenate([pd.date_range(s, periods=days) for s in starts]))
    season = np.repeat([start.year for start in starts], days)
    counts = rng.integers(1, 400, len(dates)).astype(float)
    return pd.DataFrame({"date": dates, "count": counts, "season": season})


def as_long(form):
    return lambda t: pd.DataFrame({"Date": t["date"].dt.strftime(form), "Coho": t["count"]})


def apart(t, **parts):
    return pd.DataFrame({**parts, "count": t["count"]})


def as_wide(t):
    wide = t.assign(day=t["date"].dt.strftime("%b %d")).pivot(
        index="day", columns="season", values="count"
    )
    start = pd.Timestamp(f"2000-{t['date'].iloc[0]:%m-%d}")
    order = (pd.to_datetime(wide.index + " 2000") - start).days % 366
    return wide.iloc[order.argsort()].rename_axis(index="Date", columns=None).reset_index()


def running(t):
    return t.assign(count=t.groupby("season")["count"].cumsum())


FORMS = ["%Y-%m-%d", "%m/%d/%Y", "%d.%m.%Y", "%d-%b-%y", "%Y%m%d", "%a, %B %d, %Y", "%m/%d/%y 0:00"]
LAYOUTS = {
    **{form: as_long(form) for form in FORMS},
    "newest first": lambda t: as_long("%Y-%m-%d")(t).iloc[::-1],
    "serial numbers": lambda t: apart(t, date=(t["date"] - pd.Timestamp("1899-12-30")).dt.days),
    "three columns": lambda t: apart(
        t, Year=t["date"].dt.year, Month=t["date"].dt.month_name(), Day=t["date"].dt.day
    ),
    "day of year": lambda t: apart(t, year=t["date"].dt.year, doy=t["date"].dt.day_of_year),
    "season and day": lambda t: apart(t, year=t["season"], date=t["date"].dt.strftime("%d-%b")),
    "a column per year": as_wide,
    "running totals": lambda t: as_long("%Y-%m-%d")(running(t)),
    "running totals by year": lambda t: as_wide(running(t)),
    "daily beside running": lambda t: apart(t, date=t["date"], cum=running(t)["count"]),
}


@pytest.mark.parametrize("layout", LAYOUTS)
@settings(max_examples=8)
@given(start=st.integers(0, 364), year=st.integers(1940, 2020), days=st.integers(20, 70))
@pytest.mark.filterwarnings("ignore::salmoncast.SalmoncastWarning")
def test_every_layout_reads_back_the_same(layout, start, year, days, tmp_path_factory):
    first = f"{year}-{pd.Timestamp('2001-01-01') + pd.Timedelta(days=start):%m-%d}"
    table, file = seasons(first, days=days, seed=start), tmp_path_factory.getbasetemp() / "x.csv"
    LAYOUTS[layout](table).to_csv(file, index=False)
    read = salmoncast.load("counts", file)
    assert read["date"].tolist() == table["date"].tolist()
    assert read["count"].tolist() == table["count"].tolist()


def changed(row, column, value, table=None):
    table = as_long("%Y-%m-%d")(seasons()) if table is None else table
    table = table.astype(object)
    table.iloc[row, column] = value
    return table


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (changed(5, 0, "2019-06-24"), "row 7, column 'Date'.*repeats a day given in row 6"),
        (changed(5, 0, "2019-06-31"), "row 7, column 'Date'.*not a date"),
        (changed(5, 0, "2091-06-25"), "row 7.*in another year"),
        (changed(89, 0, "2031-07-19"), "row 91.*in another year"),
        (changed(5, 0, "Jun 25"), "row 7.*no plausible year"),
        (changed(5, 0, "2019-02-29"), "row 7.*not a day of that year"),
        (changed(5, 1, -999), "row 7, column 'Coho'.*code for missing"),
        (changed(5, 1, -99), "row 7, column 'Coho'.*code for missing"),
        (changed(5, 1, "flood"), "row 7, column 'Coho'.*not a number"),
        (changed(40, 1, 3, as_long("%F")(running(seasons()))), "row 42.*not cumulative"),
        (as_long("%b %d")(seasons(years=1)), "dates with no year"),
        (pd.DataFrame({"date": ["7/1/2020", "9/3/2020"], "count": 1}), "month first or day first"),
        (apart(t := seasons(), date=t["date"], preseason=t.index + 1), "row 3.*only one"),
        (apart(t, date=t["date"], year=2030 - t["season"] % 9), "not the year of the date"),
    ],
)
def test_a_fault_is_refused_in_its_place(table, cause, tmp_path):
    table.to_csv(tmp_path / "weir.csv", index=False)
    with pytest.raises(InputError, match=f"weir.csv.*{cause}"):
        salmoncast.load("counts", tmp_path / "weir.csv")


def two(column, names):
    parts = [seasons(years=5, seed=at).assign(**{column: name}) for at, name in enumerate(names)]
    return pd.concat(parts).drop(columns="season")


@pytest.mark.parametrize(
    "table",
    [
        two("species", ["Coho", "Pink"]),
        two("Site", ["Upper weir", "Lower weir"]),
        two("x", [1]).rename(columns={"count": "Wild coho"}).assign(Pink=7).drop(columns="x"),
    ],
)
def test_the_remedy_for_two_series_picks_the_first(table, cli, tmp_path):
    table.to_csv(file := tmp_path / "weir.csv", index=False)
    status, _, err = cli("forecast", "counts", file)
    assert status == 2
    remedy = shlex.split(err[err.index(", give ") + 7 :].split("; or")[0])
    status, out, _ = cli("forecast", "counts", file, *remedy, "--format", "csv")
    counted = dict(zip(*(line.split(",") for line in out.splitlines()[:2]), strict=True))["counted"]
    assert (status, float(counted)) == (0, seasons(years=5)["count"].iloc[-30:].sum())


@pytest.mark.parametrize(
    ("columns", "code", "subject"),
    [
        ({"date": ["2020-07-01"], "Coho": 1, "Pink": 2}, "choose-columns", "count"),
        ({"doy": [180], "julian": 180, "year": 2020, "count": 1}, "choose-columns", "day_of_year"),
        ({"date": ["2020-07-01"], "flow": 1}, "missing-column", "count"),
        ({"when": ["soon"], "count": 1}, "missing-column", "date"),
        ({"date": ["Jul 1"], "count": 1}, "missing-column", "year"),
    ],
)
def test_an_error_says_in_its_fields_which_column_it_asks_for(columns, code, subject):
    with pytest.raises(InputError, match=f"--column {subject}=") as raised:
        salmoncast.load("counts", pd.DataFrame(columns))
    error = raised.value
    assert (error.code, error.subject, error.flags) == (code, subject, ("--column",))


def test_a_repeated_day_offers_a_choice_only_if_a_column_tells_the_rows_apart():
    both = two("Bank", ["Left bank", "Right bank"])
    for table, fields in (
        (both, ("duplicate-rows", ("--sum",))),
        (both.drop(columns="Bank"), ("duplicate-rows", ())),
    ):
        with pytest.raises(InputError, match="repeats a day") as raised:
            salmoncast.load("counts", table)
        assert (raised.value.code, raised.value.flags) == fields


def test_a_blank_is_no_fish_only_in_a_sheet_of_species_that_never_writes_zero():
    sheet = seasons(years=1, days=4)[["date"]].assign(
        Coho=[5, None, None, 2], Steelhead=[None, 3, None, 1], TempC=7.5
    )
    with pytest.warns(SalmoncastWarning):
        read = salmoncast.load("counts", sheet, columns={"count": "Coho"})
        zeros = sheet.assign(Steelhead=[0, 3, None, 1])
        with_zero = salmoncast.load("counts", zeros, columns={"count": "Coho"})
    assert read["count"].tolist() == [5, 0, 2]
    assert with_zero["count"].tolist() == [5, 2]


@pytest.mark.parametrize(("value", "rank"), [(-2, "info"), (-9, "warning")])
def test_a_negative_count_is_netted_and_a_possible_code_is_named(value, rank):
    table = changed(5, 1, value, as_long("%F")(seasons().assign(count=lambda t: t["count"] + 99)))
    with collected_warnings(pass_on=False) as notes:
        assert salmoncast.load("counts", table)["count"][5] == value
    assert [(note.level, f"({value} in 2019)" in note) for note in notes] == [(rank, True)]


def test_a_gap_in_running_totals_loses_no_fish_and_reads_back():
    table = seasons(years=5)
    gapped = running(table).drop(index=[125, 126], columns="season")
    read = salmoncast.load("counts", gapped, cumulative=True)
    assert read["days_covered"].max() == 3
    pd.testing.assert_frame_equal(salmoncast.load("counts", read.copy()), read)
    with pytest.warns(SalmoncastWarning, match="few years"):
        [made] = salmoncast.forecast("counts", read, models="recommended").itertuples()
    assert made.median == pytest.approx(table["count"].iloc[-30:].sum())


def test_weekly_counts_are_refused_until_they_say_so():
    weekly = seasons(years=5, days=70).iloc[::7].drop(columns="season")
    with pytest.raises(InputError, match=r"every 7 days.*days_covered"):
        salmoncast.load("counts", weekly)
    with pytest.warns(SalmoncastWarning, match="few years"):
        made = salmoncast.forecast("counts", weekly.assign(days_covered=7), models="recommended")
    assert made["counted"][0] == pytest.approx(weekly["count"].iloc[-10:].sum())


def test_a_preseason_row_and_a_season_that_has_nothing_else():
    wide = as_wide(seasons(years=5)).astype(object).assign(**{"2024": None})
    wide.loc[len(wide)] = ["Preseason", 1, 2, 3, 4, 5, 6]
    read = salmoncast.load("counts", wide)
    assert read.groupby(read["date"].dt.year)["preseason"].max().tolist() == [1, 2, 3, 4, 5, 6]
    assert np.isnan(read["count"].iloc[-1])


def imported(name, **options):
    with collected_warnings(pass_on=False) as notes:
        return salmoncast.import_daily(CASES / name, **options), notes


def test_import_agrees_with_the_weekly_control_and_with_one_row_per_date():
    table, notes = imported("daily_base.csv")
    assert table["index"].tolist() == pd.read_csv(CASES / "daily_base_weekly.csv")["index"].tolist()
    assert not notes
    long = imported("daily_long.csv")[0].query("year < 2024").reset_index(drop=True)
    assert long.equals(table.query("2021 <= year < 2024").reset_index(drop=True))


def test_import_gives_the_share_that_a_late_start_holds():
    past = pd.read_csv(CASES / "daily_base.csv").iloc[:, 1:-1]
    share = (past.iloc[:18].sum() / past.sum()).mean()
    [note] = imported("daily_late_start.csv")[1]
    assert f"{share:.0%} in 2024" in note and note.level == "warning"


def test_import_keeps_december_and_numbers_its_weeks_on():
    assert imported("daily_winter.csv", through="01-15")[0]["indicator"][0] == 427
    weekly = imported("daily_winter.csv")[0]
    assert (weekly.groupby("year")["week"].diff().dropna() == 1).all()
    assert salmoncast.load("run-size", weekly.assign(run=1000))["week"].max() == 62


def test_import_nets_a_negative_count():
    table, [note, _] = imported("daily_negative.csv", through="08-20")
    assert table["indicator"][4] == pd.read_csv(CASES / "daily_negative.csv")["2012"].sum()
    assert "netted" in note and "-2 in 2012" in note


def test_import_with_monday_weeks_a_chosen_start_and_chosen_rows():
    days = pd.DataFrame({"date": pd.date_range("2023-07-03", periods=14), "count": 1})  # a Monday
    both = pd.concat([days.assign(site="A"), days.assign(site="B", count=2)])
    with pytest.warns(SalmoncastWarning):
        weeks = salmoncast.import_daily(both, week_start="monday", where={"site": "B"})
        moved = salmoncast.import_daily(days, through="07-09", season_start="07-08")
    assert weeks[["week", "index"]].to_numpy().tolist() == [[28, 14], [29, 28]]
    assert moved.set_index("year")["indicator"][2023] == 2


def test_values_that_only_rise_are_asked_about_if_they_are_headed_daily():
    rising = running(seasons())[["date", "count"]]
    with pytest.warns(SalmoncastWarning, match="read as running totals.*give --daily"):
        salmoncast.load("counts", rising)
    headed = rising.rename(columns={"count": "daily"})
    with pytest.raises(InputError, match=r"give --cumulative; or .* give --daily"):
        salmoncast.load("counts", headed)
    for flag, expected in (("daily", rising), ("cumulative", seasons())):
        read = salmoncast.load("counts", headed, **{flag: True})
        assert read["count"].tolist() == expected["count"].tolist()
