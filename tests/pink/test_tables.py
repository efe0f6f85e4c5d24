"""What every model does with tables as users have them."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import salmoncast
from salmoncast.core._notes import Note
from salmoncast.core.errors import SalmoncastWarning
from salmoncast.core.forecast import to_frame
from salmoncast.core.replay import replay
from salmoncast.io._yearly.table import load_table
from salmoncast.methods.recruits import METHOD
from salmoncast.studies.pink.simulation import simulated_stocks

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

BROOD, FIRST = 1979, "Simulated 1"
NUMBERS = ["point", "q10", "median", "q90"]
STOCK_RECRUIT = ["ricker", "ricker-sst", "ricker-ar1", "mixed-effects", "kalman"]


@pytest.fixture
def rows():
    return simulated_stocks(stocks=6, years=24, gaps=0)


def forecasts(rows, brood=BROOD):
    made = replay(METHOD, load_table("recruits", rows), years=[brood + 2])
    return to_frame(made).set_index(["stock", "model"])


def first_stock(rows, *broods):
    return (rows["stock"] == FIRST) & rows["brood_year"].isin(broods)


def test_no_model_sees_any_stocks_future(rows):
    before = forecasts(rows)[NUMBERS]
    assert before.notna().all(axis=None)
    rows.loc[rows["brood_year"] >= BROOD, "recruits"] *= 7
    rows.loc[rows["brood_year"] > BROOD, ["spawners", "sst"]] += 3
    pd.testing.assert_frame_equal(forecasts(rows)[NUMBERS], before, check_exact=True)


def test_only_the_pooled_models_learn_from_other_stocks(rows):
    before = forecasts(rows).loc[FIRST, "point"]
    rows.loc[(rows["stock"] != FIRST) & (rows["brood_year"] == BROOD - 1), "recruits"] *= 7
    changed = forecasts(rows).loc[FIRST, "point"] != before
    assert set(changed.index[changed]) == {"recommended", "mixed-effects"}


def test_units_and_dates_do_not_matter(rows):
    other = rows.assign(
        brood_year=rows["brood_year"] + 31,
        recruits=rows["recruits"] / 1000,
        spawners=rows["spawners"] * 0.37,
        sst=rows["sst"] * 1.8 + 32 + rows["stock"].factorize()[0],
    )
    expected = forecasts(rows)[NUMBERS] / 1000
    pd.testing.assert_frame_equal(forecasts(other, BROOD + 31)[NUMBERS], expected, rtol=1e-4)


def test_a_blank_row_is_the_same_as_a_missing_one(rows):
    gap = first_stock(rows, 1970, BROOD - 1)
    missing = forecasts(rows[~gap])[NUMBERS]
    rows.loc[gap, ["recruits", "spawners", "sst"]] = np.nan
    pd.testing.assert_frame_equal(forecasts(rows)[NUMBERS], missing)


def test_two_blank_broods_are_both_forecast(rows):
    rows.loc[rows["brood_year"] >= 1983, "recruits"] = np.nan
    with pytest.warns(SalmoncastWarning):
        made = salmoncast.forecast("recruits", rows, models="all").query("stock == @FIRST")
    assert made.groupby("year")["point"].count().to_dict() == {1985: 10, 1986: 10}
    last = made.query("model == 'last-cycle'")["point"]
    assert list(last) == list(rows.loc[first_stock(rows, 1981, 1982), "recruits"])


def test_without_sst_two_models_are_skipped_with_the_reason(rows):
    made = forecasts(rows.drop(columns=["sst", "region"])).loc[FIRST]
    skipped = made[made["point"].isna()]
    assert set(skipped.index) == {"ricker-sst", "mixed-effects"}
    assert skipped["note"].str.contains("sst").all()


@pytest.mark.parametrize("column", ["spawners", "recruits"])
def test_a_past_zero_is_named_and_left_out(rows, column):
    zero = first_stock(rows, 1970)
    without = forecasts(rows[~zero]).loc[FIRST].loc[STOCK_RECRUIT, NUMBERS]
    rows.loc[zero, column] = 0
    made = forecasts(rows).loc[FIRST]
    pd.testing.assert_frame_equal(made.loc[STOCK_RECRUIT, NUMBERS], without)
    assert made.loc[STOCK_RECRUIT, "note"].str.contains(r"1970 \(zero").all()


def test_recommended_learns_from_a_zero_return(rows):
    zero, others = first_stock(rows, BROOD - 4), first_stock(rows, *range(1961, BROOD))
    without = forecasts(rows[~zero]).loc[FIRST, "recommended"]
    rows.loc[zero, "recruits"] = rows.loc[others & ~zero, "recruits"].min() / 2
    smallest = forecasts(rows).loc[FIRST, "recommended"]
    rows.loc[zero, "recruits"] = 0
    made = forecasts(rows).loc[FIRST, "recommended"]
    assert list(made[NUMBERS]) == pytest.approx(list(smallest[NUMBERS]))
    assert made["q10"] < 0.9 * without["q10"]
    assert "zero kept" in made["note"]


def test_a_line_with_no_fish_is_the_same_as_an_absent_one(rows):
    empty = first_stock(rows, *range(1962, 1985, 2))
    without = forecasts(rows[~empty]).loc[FIRST, "recommended"]
    rows.loc[empty, ["recruits", "spawners"]] = 0
    made = forecasts(rows.assign(sst=rows["sst"].mask(empty))).loc[FIRST, "recommended"]
    assert list(made[NUMBERS]) == pytest.approx(list(without[NUMBERS]))
    assert made["note"] == ""


@pytest.mark.parametrize(
    ("column", "brood", "refusing"),
    [("spawners", BROOD, "ricker"), ("recruits", BROOD - 2, "last-cycle")],
)
def test_a_latest_zero_is_refused_or_warned_of(rows, column, brood, refusing):
    rows.loc[first_stock(rows, brood), column] = 0
    made = forecasts(rows).loc[FIRST]
    assert np.isnan(made.loc[refusing, "point"])
    assert f"zero {column}" in made.loc[refusing, "note"]
    assert "may be far too high" in made.loc["recommended", "note"]


def test_an_empty_line_is_not_forecast_from_the_other(rows):
    rows.loc[first_stock(rows, *range(1961, BROOD + 1, 2)), ["recruits", "spawners"]] = 0
    made = forecasts(rows).loc[FIRST]
    assert list(made["point"].dropna().index) == ["historical"]


def test_a_clean_single_stock_has_only_asides(rows):
    made = replay(METHOD, load_table("recruits", rows[rows["stock"] == FIRST]), years=[BROOD + 2])
    notes = [note for f in made for note in f.notes]
    assert notes and all(Note.of(note).level == "info" for note in notes)


def test_a_long_backtest_reports_each_year(rows):
    seen = []
    salmoncast.backtest(
        "recruits",
        rows,
        models="ricker",
        progress=lambda years: (seen.append(y) or y for y in years),
    )
    assert seen == list(range(1963, 1987))


@pytest.mark.filterwarnings("ignore::salmoncast.core.errors.SalmoncastWarning")
@given(st.integers(0, 10**6), st.integers(1, 5), st.integers(1, 14), st.sampled_from([0, 0.1, 0.5]))
def test_any_ragged_table_gives_a_forecast_or_a_reason(seed, stocks, years, damage):
    rng = np.random.default_rng(seed)
    rows = simulated_stocks(stocks, years, seed, gaps=0)
    for column in ("recruits", "spawners", "sst"):
        rows.loc[rng.random(len(rows)) < damage, column] = rng.choice([0, 1, np.nan])
    brood = rows["brood_year"].max()
    made = forecasts(rows, brood)
    assert len(made) == 10 * (rows["brood_year"] == brood).sum()
    answered = made["point"].notna()
    assert (made.loc[~answered, "note"] != "").all()
    given = made[answered]
    assert (given["point"].between(0, np.inf, "neither") & (given["q10"] < given["q90"])).all()
    ours, baseline = (made.xs(model, level="model") for model in ("recommended", "historical"))
    lacking = ours["point"].isna() & baseline["point"].notna()
    assert ours.loc[lacking, "note"].str.contains("line is zero|line that has fish|exactly").all()


def test_a_failed_brood_is_a_warning_but_a_blank_one_and_too_few_stocks_are_not():
    rows = simulated_stocks(stocks=1, years=15, gaps=0)
    rows.loc[2, "recruits"], rows.loc[4, "spawners"] = 0, np.nan
    rows["year"] = rows["brood_year"] + 2
    ricker, mixed = replay(METHOD, rows, ["ricker", "mixed-effects"], years=[rows["year"].max()])
    levels = {note.subject: note.level for note in ricker.notes}
    assert levels == {"zero spawners or recruits": "warning", "no spawner count": "info"}
    assert [(note.code, note.level) for note in mixed.notes] == [("too-few-stocks", "info")]
