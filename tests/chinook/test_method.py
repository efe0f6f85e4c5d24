"""The abundance method on tables unlike the report's."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from salmoncast.core.errors import InputError
from salmoncast.core.forecast import QUANTILES, to_frame
from salmoncast.core.replay import replay
from salmoncast.core.scores import score, shared_cases
from salmoncast.io._yearly.table import load_table
from salmoncast.methods.abundance import METHOD
from salmoncast.studies.chinook import simulation
from salmoncast.studies.chinook.data import example
from salmoncast.studies.chinook.simulation import Troubles, simulated_stock

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
NUMBERS = ["point", *QUANTILES]


def forecast(table, year=None):
    years = [table["year"].max() if year is None else year]
    return to_frame(replay(METHOD, table, years=years)).set_index("model")


def season(preseason=1.33, catch_rate=63.0):
    table = example()
    table.loc[table["year"] == 1997, ["preseason", "catch_rate"]] = [preseason, catch_rate]
    return table


def test_the_outcome_and_later_years_do_not_change_a_forecast():
    table = example()
    changed = table.copy()
    changed.loc[changed["year"] >= 1993, "abundance"] *= 3
    changed.loc[changed["year"] > 1993, ["preseason", "catch_rate"]] *= 0.2
    before = forecast(table, 1993)[NUMBERS]
    assert before.notna().all().all()
    pd.testing.assert_frame_equal(before, forecast(changed, 1993)[NUMBERS])


@given(st.floats(1e-4, 1e7), st.floats(1e-4, 1e7), st.integers(-1900, 200))
def test_units_and_the_calendar_do_not_matter(fish, effort, shift):
    table = season()
    moved = table * [1, fish, fish, effort] + [shift, 0, 0, 0]
    found = forecast(moved.astype({"year": int}))[NUMBERS].to_numpy() / fish
    assert found == pytest.approx(forecast(table)[NUMBERS].to_numpy(), rel=1e-5)


def test_without_a_catch_rate_the_posterior_is_the_prior():
    rows = forecast(example())
    assert rows.loc["bayes", "q05":"q95"].tolist() == rows.loc["preseason", "q05":"q95"].tolist()
    assert rows.loc["preseason", "point"] == 1.33
    assert rows.index[rows["point"].isna()].tolist() == ["inseason"]
    assert (
        rows.loc[["bayes", "recommended", "inseason"], "note"].str.contains("no catch rate").all()
    )


def test_without_a_preseason_forecast_recommended_still_follows_the_catch_rate():
    low, high = forecast(season(np.nan, 40)), forecast(season(np.nan, 100))
    assert low.index[low["point"].isna()].tolist() == ["preseason", "bayes"]
    assert "starts from past abundance" in low.loc["recommended", "note"]
    assert low.loc["recommended", "point"] < high.loc["recommended", "q10"]


def test_a_missing_input_has_one_subject_for_each_reason_whatever_the_numbers():
    forecasts = replay(METHOD, example(), ["recommended"], years=range(1985, 1998))
    notes = [note for f in forecasts for note in f.notes if note.code == "dropped-input"]
    # No preseason forecast; none, one or two past ones; and no catch rate in 1997.
    assert (len(set(notes)), len({note.subject for note in notes})) == (5, 3)


def test_past_blanks_are_named_by_the_models_that_lose_them():
    table = season()
    table.loc[table["year"] == 1991, "catch_rate"] = np.nan
    table.loc[table["year"] == 1994, "preseason"] = np.nan
    notes = forecast(table)["note"]
    assert set(notes.index[notes.str.contains("1991")]) == {"recommended", "inseason", "bayes"}
    assert set(notes.index[notes.str.contains("1994")]) == {"recommended", "preseason", "bayes"}


def test_a_missing_year_leaves_the_trend_on_the_calendar():
    years = np.array([2001, 2002, 2003, 2004, 2012, 2013, 2020])
    abundance = np.array([5.0, 9, 4, 7, 3, 8, 6])
    rate = abundance * np.exp(0.1 * (years - 2000) + 1e-4 * (-1) ** np.arange(7))
    table = pd.DataFrame({"year": years, "abundance": abundance, "catch_rate": rate})
    assert forecast(table).loc["inseason", "point"] == pytest.approx(6, rel=0.005)


def test_a_falling_catch_rate_is_not_inverted():
    table = season()
    rows = forecast(table.assign(catch_rate=1 / table["catch_rate"]))
    assert np.isnan(rows.loc["inseason", "point"])
    assert rows.loc[["inseason", "bayes"], "note"].str.contains("not clearly risen").all()


def test_recommended_learns_a_steady_bias():
    table = simulated_stock(np.random.default_rng(3), 40, Troubles())
    biased = table.assign(preseason=2 * table["preseason"], catch_rate=np.nan)
    made = to_frame(replay(METHOD, biased, years=range(21, 41)))
    mpe = score(made).set_index("model")["mpe"]
    assert abs(mpe["recommended"]) < 20 < 70 < mpe["preseason"]


def test_a_long_record_is_cut_with_a_note():
    rows = forecast(simulated_stock(np.random.default_rng(4), 200, Troubles()))
    assert rows["point"].notna().all()
    assert "last 50 years" in rows.loc["recommended", "note"]


def test_an_abundance_of_zero_is_kept_with_a_note():
    table = season()
    table.loc[table["year"] == 1993, "abundance"] = 0
    kept = forecast(load_table("abundance", table))
    table.loc[table["year"] == 1993, "abundance"] = 0.45  # half of the smallest other one
    assert kept["note"].dropna()[kept["point"].notna()].str.contains("of zero kept").all()
    pd.testing.assert_frame_equal(kept[NUMBERS], forecast(table)[NUMBERS])


def test_a_clean_table_gives_only_asides():
    made = replay(METHOD, season(), years=[1997])
    assert {note.level for f in made for note in f.notes} == {"info"}


VALUES = st.sampled_from([1e-3, 1.0, 1.5, 2.0, 1e5]) | st.floats(0.5, 3)
BLANKS = VALUES | st.just(np.nan)


@given(st.lists(st.tuples(st.integers(1, 4), VALUES, BLANKS, BLANKS), min_size=1, max_size=12))
def test_any_table_gives_each_model_an_answer_or_a_reason(rows):
    table = pd.DataFrame(rows, columns=["year", "abundance", "preseason", "catch_rate"])
    made = forecast(table.assign(year=2000 + table["year"].cumsum()))
    assert made.index.tolist() == METHOD.all_models([])
    answered = made["point"].notna()
    assert (made.loc[~answered, "note"] != "").all()
    assert (made.loc[answered, NUMBERS] >= 0).all().all()
    assert (made.loc[answered, "q25"] < made.loc[answered, "q75"]).all()
    assert answered["recommended"] or not answered["historical"]


@pytest.mark.parametrize(
    ("column", "value", "message"),
    [("catch_rate", 0, "catch_rate"), ("abundance", -1, "abundance"), ("year", 1980, "1980")],
)
def test_a_bad_cell_is_named(column, value, message):
    table = example()
    table.loc[3, column] = value
    with pytest.raises(InputError, match=message):
        load_table("abundance", table)


def test_recommended_is_calibrated_and_better_on_troubled_stocks():
    assert 75 <= simulation.coverage().set_index("model").loc["recommended", "coverage_80"] <= 85
    crps = score(shared_cases(simulation.troubled_forecasts())).set_index("model")["crps_log"]
    assert crps["recommended"] < crps["bayes"] < crps["historical"]


@pytest.mark.parametrize("troubles", [Troubles(), Troubles(useless_catch_rate=True)])
def test_recommended_loses_nothing_where_the_reports_assumptions_hold(troubles):
    made = simulation.simulated_forecasts(troubles, stocks=50, seed=1)
    crps = made.pivot(index=["stock", "year"], columns="model", values="crps_log")
    loss = (crps["recommended"] - crps["bayes"]).groupby("stock").mean()
    assert loss.mean() < 2 * loss.sem()
