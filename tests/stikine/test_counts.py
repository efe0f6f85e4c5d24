"""`run-size` on counts of the run itself, and on indices that stay at zero."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import salmoncast
from salmoncast.core._drift import Estimate
from salmoncast.core._notes import Note
from salmoncast.core.errors import InputError, collected_warnings
from salmoncast.core.forecast import QUANTILES
from salmoncast.core.method import Options
from salmoncast.core.replay import replay
from salmoncast.methods.run_size import METHOD
from salmoncast.methods.run_size._truncated import at_least
from salmoncast.studies.stikine.simulation import simulated_stock

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
CASES = Path(__file__).parents[1] / "cases"
LEVELS = list(QUANTILES)


def case(name):
    return pd.read_csv(CASES / f"{name}.csv").astype({"count": float})


def as_catch(table):
    """The same seasons, seen through a fishery that takes a varying tenth of the fish."""
    rate = 0.1 * np.exp(0.1 * np.sin(7 * table["year"]))
    return table.assign(catch=table["count"] * rate).drop(columns="count")


def in_two_parts(table):
    caught = table["count"] * (0.3 + 0.1 * np.sin(7 * table["year"]))
    return table.assign(catch=caught, weir=table["count"] - caught).drop(columns="count")


def forecast(table, **options):
    """The recommended row, and the notes."""
    with collected_warnings(pass_on=False) as notes:
        rows = salmoncast.forecast("run-size", table, **options)
    return rows.iloc[0], notes


def said(notes, words, level="warning"):
    return any(words in note and Note.of(note).level == level for note in notes)


def test_a_clean_table_gives_no_warning():
    row, notes = forecast(case("weir_base"))
    assert row["q10"] < 50_000 < row["q90"]  # the run that the file was made from
    assert row["counted"] == 31_975
    assert {note.level for note in notes} == {"info"}


def test_the_final_week_closes_on_the_count():
    row, _ = forecast(case("final_week"), threshold=100_000)
    assert row[LEVELS].tolist() == [140_000] * 7
    assert row["p_below"] == 0


def test_no_quantile_is_below_the_count_and_the_reports_model_is_warned_of():
    row, notes = forecast(case("floor_late"), threshold=49_600)
    assert 49_690 <= row["q05"] < row["q95"] < 52_000
    assert row["p_below"] == 0
    assert said(notes, "count: this forecast is below the 49,690 already counted")


def test_an_index_that_fits_exactly_is_used():
    row, _ = forecast(case("final_week").assign(count=lambda t: t["count"] / 10))
    assert row["median"] == pytest.approx(140_000, rel=0.02)


@pytest.mark.parametrize(
    "spoil",
    [
        lambda t: t.assign(run=t["run"].round(-3)),
        lambda t: t.assign(run=t["run"] * np.where(t["year"].isin([2011, 2019]), 1.3, 1)),
        lambda t: t.assign(run=t["run"] * np.where(t["year"] == 2011, 0.8, 1)),
        lambda t: t.assign(count=t["count"].mask(t["year"].isin([2010, 2020]))),
        lambda t: t[(t["year"] != 2012) | (t["week"] < 29)],
        lambda t: t.assign(run=t["run"] / 1000, count=t["count"] / 1000),
        in_two_parts,
    ],
    ids=["rounded", "washed out", "revised down", "no weir", "cut short", "thousands", "two parts"],
)
def test_an_untidy_count_is_still_recognised(spoil):
    table = spoil(case("final_week"))
    count = table.iloc[-1].drop(["year", "week", "run"]).sum()
    row, _ = forecast(table)
    assert count <= row["q05"] <= row["median"] <= 1.01 * count
    assert row["q90"] < 1.1 * count


def test_a_named_part_of_the_run_is_a_floor():
    table = case("floor_late").assign(run=lambda t: t["run"] * (1.05 + t["year"] % 4 / 8))
    table.loc[table["year"] == 2024, "count"] *= 6
    count = table["count"].iloc[-1]
    plain, notes = forecast(table.assign(count=table["count"].mask(table["year"] < 2020)))
    assert plain["q05"] < count
    assert said(notes, "--count")
    for named in (table, table.assign(count=table["count"].mask(table["year"] < 2022))):
        assert forecast(named, counts="COUNT")[0]["q05"] >= count
    assert 1.05 * count < forecast(table, counts="count")[0]["median"] < 1.45 * count


def test_named_counts_add_up_even_when_one_lags():
    table = in_two_parts(case("floor_late")).assign(run=lambda t: t["run"] * 1.1)
    whole, _ = forecast(table, counts=["catch", "weir"])
    assert whole["counted"] == pytest.approx(49_690)
    table.loc[(table["year"] == 2024) & (table["week"] > 30), "weir"] = np.nan
    lagging, notes = forecast(table, counts=["catch", "weir"])
    assert lagging["counted"] < whole["counted"]
    assert lagging["median"] == pytest.approx(whole["median"], rel=0.05)
    assert said(notes, "weir is blank after week 30")


def test_fish_that_are_counted_twice_are_not_added():
    table = case("floor_late").assign(weir=lambda t: t.groupby("year")["count"].shift(fill_value=0))
    table.loc[table["week"] == 33, "weir"] = table["count"]
    assert forecast(table[["year", "week", "run", "weir", "count"]])[0]["counted"] == 49_690
    with pytest.raises(InputError, match="ends above the run in 2008"):
        forecast(table, counts=["count", "weir"])
    with pytest.raises(InputError, match="sonar"):
        forecast(table, counts="sonar")


def test_another_index_and_a_preseason_forecast_move_an_early_count():
    table = case("weir_base")
    size = table["run"].fillna(50_000) * np.exp(0.05 * np.sin(7 * table["year"]))
    for name, column in {"test": size * table["week"] / 1000, "preseason": size}.items():
        medians = []
        for change in (0.6, 1.6):
            given = table.assign(**{name: column * np.where(table["year"] == 2024, change, 1)})
            medians.append(forecast(given, week=27)[0]["median"])
        assert medians[1] > 1.3 * medians[0]


@pytest.mark.parametrize(("shape", "zeros"), [(lambda t: t, None), (as_catch, "counted")])
def test_a_counted_zero_is_a_poor_run_and_four_fish_are_much_the_same(shape, zeros):
    none, notes = forecast(shape(case("no_fish")), threshold=20_000, zeros=zeros)
    four, _ = forecast(shape(case("four_fish")), threshold=20_000, zeros=zeros)
    assert none["p_below"] > 0.9
    assert "blocking" not in [note.level for note in notes]
    assert four["median"] < 5000
    assert abs(four["median"] - none["median"]) < 45  # a thousandth of a usual run
    assert four["q90"] == pytest.approx(none["q90"], rel=0.1)


@pytest.mark.parametrize("stalls_at", [0, 300])
def test_a_catch_that_stays_put_gets_no_advice_until_the_user_says_why(stalls_at, cli, tmp_path):
    table = as_catch(case("weir_base"))
    now = table["year"] == 2024
    table.loc[now, "catch"] = table.loc[now, "catch"].clip(upper=stalls_at)
    row, notes = forecast(table, threshold=20_000)
    assert said(notes, "--zeros closed", "blocking") and "--zeros counted" in row["no_advice"]
    closed, _ = forecast(table, threshold=20_000, zeros="closed")
    counted, _ = forecast(table, threshold=20_000, zeros="counted")
    assert "no_advice" not in closed and "no_advice" not in counted
    assert closed["median"] == row["median"]
    assert closed["p_below"] < 0.5 < counted["p_below"]
    table.to_csv(tmp_path / "t.csv", index=False)
    status, _, err = cli("forecast", "run-size", tmp_path / "t.csv", "--zeros", "counted")
    assert status == 0 and "--zeros" not in err


def test_a_zero_or_a_blank_where_fish_are_not_expected_withholds_nothing():
    table = as_catch(case("no_fish"))
    assert "no_advice" not in forecast(table, week=25, threshold=20_000)[0]
    table.loc[table["year"] == 2024, "catch"] = np.nan
    row, notes = forecast(table, week=29, threshold=20_000, zeros="counted")
    assert "no_advice" not in row and row["p_below"] < 0.2
    assert said(notes, "no index can be used")


@pytest.mark.parametrize("shape", [lambda t: t, as_catch])
@pytest.mark.parametrize("fish", [0, 1])
def test_a_true_zero_run_is_kept(shape, fish):
    table = case("zero_run")
    table.loc[table["run"] == 0, "count"] *= fish
    kept, notes = forecast(shape(table), week=25)
    dropped, _ = forecast(shape(table[table["run"] != 0]), week=25)
    assert said(notes, "zero kept as below the smallest countable")
    assert kept["q10"] < dropped["q10"]
    assert forecast(shape(table))[0]["median"] == pytest.approx(50_000, rel=0.15)


@pytest.mark.parametrize("shape", [lambda t: t, as_catch])
def test_a_late_run_is_named_and_allowed_for(shape):
    row, notes = forecast(shape(case("late")), threshold=30_000)
    assert said(notes, "timing may explain: the run may be late")
    assert row["q05"] < 50_000 < row["q95"]


def test_cutting_off_at_the_count_is_a_truncated_t():
    t, count = stats.t(8, np.log(900), 0.4), 1000
    levels = np.array([0.05, 0.5, 0.95])
    expected = np.exp(t.isf((1 - levels) * t.sf(np.log(count))))
    found = at_least(count, Estimate(np.log(900), 0.4, 8)).quantile(levels)
    np.testing.assert_allclose(found, expected, rtol=1e-3)


@given(
    seed=st.integers(0, 10_000),
    years=st.integers(4, 14),
    week=st.integers(0, 14),
    lost=st.sampled_from([0, 0.3, 0.7]),
    part=st.sampled_from([1, 0.5]),
    surge=st.sampled_from([0, 0.01, 1, 30]),
)
def test_no_ragged_table_gives_a_quantile_below_the_count(seed, years, week, lost, part, surge):
    table, rng = simulated_stock(seed, years), np.random.default_rng(seed)
    share = table["index_1"] / table.groupby("year")["index_1"].transform("max")
    now = table["year"] == table["year"].max()
    table["weir"] = (share * table["run"] * part * np.where(now, surge, 1)).round()
    table["weir"] = table["weir"].mask(rng.random(len(table)) < lost)
    count = table.loc[now & (table["week"] <= week), "weir"].max()
    when = {"years": [table["year"].max()], "weeks": [week]}
    [made] = replay(METHOD, table, ["recommended"], options=Options(counts=("weir",)), **when)
    quantiles = made.distribution.quantile([1e-6, 0.05, 0.5, 0.95])
    assert not quantiles[0] < count
    assert (np.diff(quantiles) >= 0).all()


def test_zeros_closed_applies_to_a_named_catch_and_never_to_the_run_itself():
    catch = as_catch(case("no_fish"))
    assert forecast(catch, threshold=20_000, counts="catch")[0]["p_below"] > 0.5
    assert forecast(catch, threshold=20_000, counts="catch", zeros="closed")[0]["p_below"] < 0.2
    weir, notes = forecast(case("no_fish"), threshold=20_000, zeros="closed")
    assert weir["p_below"] > 0.9
    assert said(notes, "leave a week blank")
    blank = case("no_fish").assign(count=lambda t: t["count"].mask(t["year"] == 2024))
    assert forecast(blank, threshold=20_000)[0]["p_below"] < 0.2


def test_years_that_are_tabled_from_a_later_week_change_little():
    table = case("weir_base")
    short = table[(table["week"] >= 28) | (table["year"] % 3 > 0)]
    for week in (27, 29):
        whole = forecast(table, week=week)[0]["median"]
        assert forecast(short, week=week)[0]["median"] == pytest.approx(whole, rel=0.1)
