"""The harvest at a stated risk: its formulas, its refusals, its words and its replay."""

import io
import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import salmoncast
from salmoncast import InputError
from salmoncast.core._harvest import Harvest, Rule
from salmoncast.core.distribution import Distribution
from salmoncast.core.errors import collected_warnings
from salmoncast.present._bulletin.units import Units

RUNS = ["indicator", "run-size", "recruits", "siblings"]


def noted(method, table, **asked):
    with collected_warnings(pass_on=False) as notes:
        rows = salmoncast.forecast(method, table, **asked)
    return rows, {note.code for note in notes}


def said(method, table, **asked):
    markup = salmoncast.bulletin(method, table, **asked).markup
    return re.sub(r"<style>.*?</style>|<(?!img)[^>]+>|src=\S+", "", markup, flags=re.S)


@given(st.floats(0.01, 0.99), st.floats(1e3, 2e5), st.floats(0, 5e4))
def test_taking_the_harvest_leaves_the_stated_risk(risk, low, caught):
    run = stats.lognorm(0.4, scale=1e5)
    fish = Harvest(Distribution.normal(np.log(1e5), 0.4), risk, Rule(low, caught=caught)).fish
    chance = run.cdf(low + caught + fish)
    assert chance == pytest.approx(risk) if fish else chance >= risk - 1e-9


@given(st.floats(1, 1e9))
def test_a_harvest_is_only_rounded_down_and_not_by_much(fish):
    shown = Units(whole=True).floored(fish)
    assert 0.96 * fish - 1 < shown <= fish * (1 + 1e-11)


@pytest.mark.parametrize("method", RUNS)
def test_a_run_less_its_goal_and_its_catch(method, own_table):
    table = own_table(method)
    plain = salmoncast.forecast(method, table, threshold=1500)
    rows = salmoncast.forecast(method, table, threshold=1500, risk=0.25, caught=300)
    assert list(rows) == [*plain, "p_below_after_catch", "harvest"]
    pd.testing.assert_frame_equal(rows[list(plain)], plain)
    assert rows["harvest"].to_numpy() == pytest.approx((rows["q25"] - 1800).clip(0), nan_ok=True)
    assert rows["harvest"].iloc[0] > 0
    raised = salmoncast.forecast(method, table, threshold=1800)
    assert rows["p_below_after_catch"].to_numpy() == pytest.approx(raised["p_below"], nan_ok=True)


@pytest.mark.parametrize("model", ["recommended", "expansion"])
def test_an_escapement_gives_no_more_than_is_still_to_come(model, own_table):
    table = own_table("counts")
    counted = salmoncast.forecast("counts", table)["counted"].iloc[0]
    for low in (counted / 2, counted * 1.2):
        asked = {"models": model, "threshold": low, "risk": 0.25}
        row = salmoncast.forecast("counts", table, **asked).iloc[0]
        assert row["harvest"] == pytest.approx(min(row["q25"] - low, row["q25"] - counted))
        whole = salmoncast.forecast("counts", table, outcome="run", **asked).iloc[0]
        assert whole["harvest"] == pytest.approx(row["q25"] - low)


def test_fish_that_passed_on_days_with_no_record_cannot_be_taken(own_table):
    table = own_table("counts")
    table = table.drop(table.index[-5:-3])
    asked = {"threshold": 500, "risk": 0.25}
    ours, other, _ = (row for _, row in salmoncast.forecast("counts", table, **asked).iterrows())
    assert ours["filled"] > 100
    assert ours["harvest"] == pytest.approx(ours["q25"] - ours["counted"] - ours["filled"])
    alone = salmoncast.forecast("counts", table, models=other["model"], **asked)
    assert alone["harvest"].item() == pytest.approx(other["harvest"])


def test_only_fish_that_were_counted_make_the_goal_safe(own_table):
    table = own_table("counts")
    table = table.drop(table.index[-5:-3])
    counted = salmoncast.forecast("counts", table)["counted"].iloc[0]
    assert "with no chance of" in said("counts", table, threshold=counted, risk=0.2)
    assert "taken with a 1 in 5 chance" in said("counts", table, threshold=counted + 1, risk=0.2)


def test_fish_may_have_passed_since_the_counts_stopped(own_table):
    for through, stopped in (("09-29", False), ("10-03", True)):
        _, codes = noted("counts", own_table("counts"), threshold=500, risk=0.2, through=through)
        assert ("harvest-may-have-passed" in codes) == stopped


def test_a_catch_is_not_taken_off_an_escapement_twice(own_table):
    asked = {"threshold": 5000, "risk": 0.25}
    rows, codes = noted("counts", own_table("counts"), caught=1000, **asked)
    pd.testing.assert_frame_equal(rows, salmoncast.forecast("counts", own_table("counts"), **asked))
    assert "catch-not-used" in codes


def test_with_no_risk_there_is_no_number(own_table):
    table = own_table("run-size")
    assert "harvest" not in salmoncast.forecast("run-size", table, threshold=9000, caught=10)
    assert "can be taken" not in said("run-size", table, threshold=9000)


def test_the_bulletin_says_it_in_a_sentence_and_draws_it(own_table):
    table, asked = own_table("run-size"), {"goal": (9000, 50_000), "risk": 0.2}
    words = said("run-size", table, quantile=0.2, **asked)
    sentence = (
        r"About ([\d,]+) more fish can be taken with a 1 in 5 chance of missing the lower goal"
    )
    shown = int(re.search(sentence, words)[1].replace(",", ""))
    harvest = salmoncast.forecast("run-size", table, **asked)["harvest"].iloc[0]
    assert 0.96 * harvest < shown <= harvest
    assert "The harvest against the risk" in words and re.search(r"below [\d,]+ is 20%", words)


def test_the_advice_allows_for_the_catch(own_table):
    table = own_table("run-size")
    median = salmoncast.forecast("run-size", table)["median"].iloc[0]
    assert "Advice: stay open" in said("run-size", table, threshold=9000, risk=0.2)
    words = said("run-size", table, threshold=9000, risk=0.2, caught=median)
    assert "Advice: close or restrict" in words and "No more fish can be taken" in words


def test_a_harvest_that_parts_from_the_advice_says_why(own_table):
    table = own_table("run-size")
    low = salmoncast.forecast("run-size", table)["q25"].iloc[0]
    assert "The advice differs" in said("run-size", table, threshold=low, risk=0.1)
    assert "The advice differs" not in said("run-size", table, threshold=low, risk=0.3)


@pytest.mark.parametrize(
    ("method", "reading"), [("cwt", {}), ("abundance", {}), ("indicator", {"scale": "logit"})]
)
def test_a_survival_or_an_index_has_no_harvest(method, reading):
    asked = {
        "year": 1996,
        "threshold": 0.02 if method != "abundance" else 1,
        "risk": 0.2,
        **reading,
    }
    rows, codes = noted(method, salmoncast.example(method), **asked)
    assert rows["harvest"].isna().all() and "no-harvest" in codes
    assert "has no harvest" in said(method, salmoncast.example(method), **asked)


def test_an_index_is_known_by_its_heading_until_the_user_says_otherwise(own_table):
    table = own_table("counts").rename(columns={"count": "Daily CPUE"})
    asked = {"columns": {"count": "Daily CPUE"}, "threshold": 500, "risk": 0.2}
    assert salmoncast.forecast("counts", table, **asked)["harvest"].isna().all()
    assert salmoncast.forecast("counts", table, outcome="run", **asked)["harvest"].iloc[0] > 0


def test_no_word_of_the_users_gives_a_survival_a_harvest(own_table):
    rows = salmoncast.forecast("cwt", own_table("cwt"), threshold=0.01, risk=0.2, outcome="run")
    assert rows["harvest"].isna().all()


def test_a_slip_that_would_swell_the_harvest_withholds_it(own_table):
    """The advice is to stay open either way, so only the harvest rests on the slip."""
    table = own_table("counts")
    table.loc[table.index[-1], "count"] *= 30
    asked = {"threshold": 500, "outcome": "run"}
    assert "no_advice" not in salmoncast.forecast("counts", table, **asked)
    rows = salmoncast.forecast("counts", table, risk=0.2, **asked)
    assert rows["no_advice"].notna().all() and rows["harvest"].isna().all()
    assert "can be taken" not in said("counts", table, risk=0.2, **asked)
    confirmed = salmoncast.forecast("counts", table, risk=0.2, confirm=2045, **asked)
    assert confirmed["harvest"].iloc[0] > 0


def test_no_age_has_a_harvest_of_its_own(own_table):
    rows = salmoncast.forecast(
        "siblings", own_table("siblings"), threshold=9, risk=0.2, by_age=True
    )
    assert (rows["harvest"].notna() == rows["age"].isna()).all()


def test_quantiles_are_added_at_the_end(own_table, cli, tmp_path):
    own_table("indicator").to_csv(file := tmp_path / "t.csv", index=False)
    flags = ["--quantile", 0.2, "--quantile", 0.975, "--quantile", 0.1, "--format", "csv"]
    rows = pd.read_csv(io.StringIO(cli("forecast", "indicator", file, *flags)[1]))
    assert list(rows)[-3:] == ["observed", "q20", "q97.5"]
    chance = salmoncast.forecast("indicator", file, threshold=rows["q20"][0])["p_below"][0]
    assert chance == pytest.approx(0.2)


@pytest.mark.parametrize(
    ("asked", "cause"),
    [
        ({"risk": 20, "threshold": 9}, "such as 0.2 for 20%"),
        ({"risk": 0, "threshold": 9}, "between 0 and 1"),
        ({"risk": np.nan, "threshold": 9}, "between 0 and 1"),
        ({"risk": 0.2}, "give --goal or --threshold"),
        ({"quantile": [0.2, 1]}, "--quantile takes"),
        ({"caught": -1, "threshold": 9}, "zero or more"),
        ({"outcome": "catch", "threshold": 9}, "run or escapement"),
    ],
)
def test_what_cannot_be_is_refused(asked, cause, own_table):
    for verb in (salmoncast.forecast, salmoncast.backtest):
        with pytest.raises(InputError, match=cause):
            verb("indicator", own_table("indicator"), **asked)


def test_the_replay_against_a_count_by_hand(own_table):
    table = own_table("indicator", range(2000, 2046))
    asked = {"models": "recommended", "threshold": 4000, "risk": 0.25, "quantile": 0.25}
    rows = salmoncast.backtest("indicator", table, forecasts=True, **asked)
    scores = salmoncast.backtest("indicator", table, **asked).set_index("model")
    assert list(scores.index) == ["recommended", "historical"]
    for model, own in rows.groupby("model"):
        fish, run = (own["q25"] - 4000).clip(0), own["observed"]
        missed = run - fish < 4000
        by_hand = {
            "goal_missed": missed.sum(),
            "n_at_risk": (fish > 0).sum(),
            "mean_harvest": fish.mean(),
            "mean_forgone": (run - fish - 4000).clip(0).mean(),
            "below_q25": 100 * (run < own["q25"]).mean(),
            "realised_risk": 100 * missed[fish > 0].mean(),
        }
        assert dict(scores.loc[model, list(by_hand)]) == pytest.approx(by_hand, nan_ok=True)


def test_the_stated_risk_is_realised_where_the_model_is_true(own_table):
    table = own_table("indicator", range(1700, 2046))
    scores = salmoncast.backtest("indicator", table, models="regression", threshold=2000, risk=0.2)
    assert scores["n_at_risk"][0] > 250 and scores["realised_risk"][0] == pytest.approx(20, abs=6)


@pytest.mark.parametrize("method", ["counts", "run-size"])
def test_the_users_preseason_forecast_is_replayed_too(method, own_table):
    table = own_table(method)
    years = table["date"].dt.year if method == "counts" else table["year"]
    table["preseason"] = 10_000.0 + 100 * (years - 2030)
    asked = {"models": "recommended", "threshold": 3000, "risk": 0.25, "forecasts": True}
    rows = salmoncast.backtest(method, table, **asked)
    assert list(rows["model"].unique()) == ["recommended", "preseason", "historical"]
    own = rows[rows["model"] == "preseason"]
    assert own["point"].tolist() == (10_000 + 100 * (own["year"] - 2030)).tolist()
    later = table[years <= 2042]
    columns = ["year", "q25", "harvest"]
    again = salmoncast.backtest(method, later, through=own.iloc[0].get("through"), **asked)
    first = again[again["model"] == "preseason"].iloc[0]
    assert first[columns].tolist() == pytest.approx(own.iloc[0][columns].tolist())


def test_a_goal_that_is_in_cannot_be_missed():
    assert Rule(100, escapement=True, passed=150, counted=150).in_hindsight(80, 160) == [
        80,
        False,
        0,
        False,
    ]
    assert Rule(100, escapement=True, passed=50, counted=50).in_hindsight(80, 160) == [
        80,
        True,
        0,
        True,
    ]
