import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from salmoncast.core._drift import Estimate
from salmoncast.core.forecast import to_frame
from salmoncast.core.method import Options
from salmoncast.core.replay import replay
from salmoncast.methods.run_size import METHOD
from salmoncast.methods.run_size._indices import _with_new_prior
from salmoncast.studies.stikine.simulation import coverage, simulated_stock

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
YEAR = 2020
QUANTILES = ["q10", "point", "q90"]
SHARES = np.array([1, 3, 6, 8, 6, 3, 1]) / 28


def forecast(table, week=5):
    return to_frame(replay(METHOD, table, years=[YEAR], weeks=[week])).set_index("model")


@pytest.fixture
def table():
    """Two good indices with fixed timing, weeks 1-7."""
    rng, rows = np.random.default_rng(2), []
    for year in range(2001, 2023):
        run = 1e5 * rng.lognormal(0, 0.5)
        a, b = (run * k * rng.lognormal(0, 0.15) * SHARES.cumsum() for k in (0.1, 0.02))
        rows.append(pd.DataFrame({"year": year, "week": range(1, 8), "run": run, "a": a, "b": b}))
    return pd.concat(rows, ignore_index=True)


def test_later_data_do_not_change_a_forecast(table):
    table["preseason"] = table["run"] * (1 + table["year"] % 3 / 4)
    changed = table.copy()
    later = (table["year"] > YEAR) | ((table["year"] == YEAR) & (table["week"] > 5))
    changed.loc[later, ["a", "b"]] *= 3
    changed.loc[table["year"] > YEAR, "preseason"] *= 3
    changed.loc[table["year"] >= YEAR, "run"] *= 5
    pd.testing.assert_frame_equal(forecast(changed)[QUANTILES], forecast(table)[QUANTILES])


def test_units_calendar_and_names_do_not_matter(table):
    other = table.assign(run=table["run"] / 1000, a=table["a"] * 1e4, week=table["week"] + 30)
    other = other.rename(columns={"a": "weir count"})
    ours, theirs = forecast(table)[QUANTILES], forecast(other, 35)[QUANTILES]
    np.testing.assert_allclose(theirs.iloc[0] * 1000, ours.iloc[0], rtol=1e-9)
    np.testing.assert_allclose(theirs * 1000, ours, rtol=1e-4)


@pytest.mark.parametrize(("value", "reason"), [(0.0, "closed fishery"), (np.nan, "blank")])
def test_a_closed_fishery_gives_no_forecast_and_leaves_the_rest(table, value, reason):
    without = forecast(table.drop(columns="a"))
    table.loc[table["year"] == YEAR, "a"] = value
    made = forecast(table)
    on_a = ["a", "a-aicc"]
    assert made.loc[on_a, "point"].isna().all()
    assert made.loc[on_a, "note"].str.contains(reason).all()
    assert "left out a" in made.loc["recommended", "note"]
    pd.testing.assert_frame_equal(made.drop(on_a)[QUANTILES], without[QUANTILES])


def test_a_closure_in_mid_season_is_not_read_as_a_small_run(table):
    table = table.drop(columns="b")
    open_all = forecast(table)
    season = table["year"] == YEAR
    table.loc[season, "a"] = table.loc[season, "a"].clip(upper=table.loc[season, "a"].iloc[2])
    closed = forecast(table)
    assert "has not risen since week 3" in closed.loc["a", "note"]
    assert "gained nothing in week 4, 5" in closed.loc["recommended", "note"]
    ours, usual = closed.loc["recommended"], open_all.loc["recommended"]
    assert usual["q10"] < ours["point"] < usual["q90"]
    assert ours["q90"] / ours["q10"] > usual["q90"] / usual["q10"]


def test_a_fishery_that_reopened_forecasts_with_a_caution(table):
    season = table["year"] == YEAR
    table.loc[season, "a"] = 1e4 * (SHARES * [1, 1, 0, 1, 1, 1, 1]).cumsum()
    made = forecast(table).loc["a"]
    assert made["point"] > 0
    assert "gained nothing in week 3" in made["note"]


def test_recommended_narrows_as_the_season_goes_on(table):
    made = pd.DataFrame([forecast(table, week).loc["recommended"] for week in range(1, 8)])
    assert (made["q90"] / made["q10"]).is_monotonic_decreasing
    assert made["point"].iloc[-1] == pytest.approx(made["observed"].iloc[-1], rel=0.25)


def test_an_index_that_falls_with_the_run_is_left_out(table):
    made = forecast(table.assign(c=table["week"] / table["run"]))
    assert made.loc["recommended", "point"] == forecast(table).loc["recommended", "point"]
    assert "left out c" in made.loc["recommended", "note"]


def test_preseason_counts_by_its_record_and_fades(table):
    def pull(past, week):
        points = []
        for guess in (1e5, 2e5):
            given = table.assign(preseason=np.where(table["year"] == YEAR, guess, past))
            points.append(forecast(given, week).loc["recommended", "point"])
        return np.log2(points[1] / points[0])

    good, bad = table["run"] * 1.1, table["run"] * 4.0 ** (table["year"] % 2 * 2 - 1)
    assert pull(np.nan, 0) == pytest.approx(0.5)
    assert 1 > pull(good, 1) > pull(np.nan, 1) > pull(bad, 1) > 0
    assert pull(np.nan, 7) < pull(np.nan, 1) / 3


def test_preseason_in_other_units_is_left_out(table):
    made = forecast(table.assign(preseason=120.0)).loc["recommended"]
    assert made["point"] == forecast(table).loc["recommended", "point"]
    assert "check its units" in made["note"]


def test_a_start_is_swapped_by_bayes_rule():
    def posterior(start):
        precision = start.spread**-2 + 0.3**-2
        return Estimate(
            (start.center / start.spread**2 + 9 / 0.3**2) / precision, precision**-0.5, 5
        )

    old, new = Estimate(10, 0.6, 5), Estimate(11, 0.4, 5)
    assert _with_new_prior(posterior(old), old, new) == pytest.approx(posterior(new))


def test_the_regressions_are_the_models_that_forecast(table):
    past, now = table.query("year < @YEAR"), table.query("year == @YEAR and week == 5")
    fit = METHOD.regressions(past, Options())["a"]
    fitted = fit.predict(now.assign(x=np.log(now["a"] + 0.001))).item()
    assert np.exp(fitted) == pytest.approx(forecast(table).loc["a", "point"])
    assert fit.df_resid_inference == past["year"].nunique() - 1


@given(
    seed=st.integers(0, 10_000),
    years=st.integers(1, 14),
    week=st.integers(0, 14),
    lost=st.sampled_from([0, 0.3, 0.8]),
)
def test_any_short_or_ragged_table_gives_a_forecast_or_a_reason(seed, years, week, lost):
    table, rng = simulated_stock(seed, years), np.random.default_rng(seed)
    table["year"] += YEAR - table["year"].max()
    table["index_1"] = table["index_1"].mask(rng.random(len(table)) < lost)
    kept = rng.random(len(table)) >= lost
    kept[-1] = True
    made = forecast(table[kept], week)
    assert list(made.index) == METHOD.all_models(table.columns)
    answered = made["point"].notna()
    assert (made.loc[~answered, "note"] != "").all()
    assert (made.loc[answered, "q10"] < made.loc[answered, "q90"]).all()
    assert answered["recommended"] == answered["historical"]


def test_recommended_is_calibrated_on_simulated_stocks():
    assert 75 <= coverage().set_index("model").loc["recommended", "coverage_80"] <= 85
