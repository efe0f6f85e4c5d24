"""What the chapter says of the real data. Recorded results stand in where the data are absent."""

import subprocess
import sys

import pandas as pd
import pytest

from salmoncast.core.checks import checks_frame, failures
from salmoncast.core.forecast import to_frame
from salmoncast.core.replay import replay
from salmoncast.io._yearly.table import load_table
from salmoncast.methods.run_size import METHOD
from salmoncast.methods.run_size.timing import Timing
from salmoncast.studies.stikine import STUDY, errors, selection, settings, stock_table, trees
from salmoncast.studies.stikine.hindcasts import (
    _delayed_errors,
    _weekly_errors,
    _with_river_late,
    all_model_scores,
    season_scores,
    zero_catch_scores,
)
from salmoncast.studies.stikine.models import one_year_ahead
from salmoncast.studies.stikine.simulation import simulated_stock_table, worked_table


def test_the_best_structures_are_the_reports():
    keys = ["stock", "model", "structure"]
    best = selection.structure_table().query("delta_aicc == 0")[keys]
    assert len(best.merge(errors.published("structures").query("delta_aicc == 0"))) == 12
    assert (best["structure"] == [settings.REGRESSIONS[m].structure for m in best["model"]]).all()
    assert selection.offset_sensitivity()["offset"].tolist() == [1e-5]


def test_the_catch_regressions_beat_history_from_week_27():
    mape = _weekly_errors().pivot(index="week", columns="model", values="mape")
    for model in ("Model 2", "Model 5"):
        assert list(mape.index[mape[model] < mape["historical"]]) == list(range(27, 33))
    assert mape.loc[26, list(settings.MODELS)].min() > mape.loc[26, "historical"]
    ahead = mape["recommended, two catches"] < mape["Model 5"]
    assert ahead.loc[:28].all() and not ahead.loc[30:].any()
    assert (mape["Model 3"] > mape["historical"]).all()


def test_late_river_data_cost_model_5_most_of_its_lead():
    prompt = _weekly_errors().query("week == 30").set_index("model")["mape"]
    one, two = _delayed_errors().query("week == 30").sort_values("delay")["mape"]
    assert prompt["Model 5"] < one < two == pytest.approx(prompt["Model 2"], abs=1)


def test_a_delay_holds_back_the_river_catch_alone():
    total = simulated_stock_table().query("stock == 'total'")
    late = _with_river_late(total, range(2010, 2011), 2).set_index("week")["percent"]
    [inriver] = one_year_ahead(total, [2010], [28], ["Inriver 5"])["point"]
    now = total.query("year == 2010 and week == 30").iloc[0]
    fraction = Timing(total.query("year < 2010"), "cpue_108").fractions[30]
    by_hand = (inriver + now["catch_108"] / fraction) / 0.9
    assert late[30] == pytest.approx(100 * (by_hand / now["run"] - 1))
    assert late.loc[:26].isna().all()


def test_recommended_forecasts_every_week_and_beats_the_release():
    scores = season_scores().query("model == 'recommended'").set_index("season")
    assert scores.loc["all", "n"] == len(settings.REPLAY_YEARS) * len(settings.WEEKS)
    assert 75 <= scores.loc["all", "coverage_80"] <= 85
    assert scores.loc["all", "crps_log"] < 0.1718


def test_model_5_is_the_reports_best_and_the_tree_adds_little():
    scores = all_model_scores().query("season == 'all'").set_index("model")
    assert scores["n"].nunique() == 1
    assert scores.loc[list(settings.MODELS), "crps_log"].idxmin() == STUDY.report_model
    medians = scores.loc[["Median of the tree's choice", "Median of all seven"], "mape"]
    assert abs(medians.diff().iloc[-1]) < 1


def test_a_zero_catch_is_read_as_a_huge_run():
    assert zero_catch_scores()["mpe_of_zeros"].item() > 100


def test_models_pull_toward_the_average():
    mpe = errors.class_errors().query("season != 'first'").set_index(["size", "stock"])["mpe"]
    assert ((mpe["low"] > 0).groupby("stock").mean() > 0.5).all()
    assert ((mpe["high"] < 0).groupby("stock").mean() > 0.5).all()


def test_without_the_data_only_arithmetic_is_checked(monkeypatch):
    monkeypatch.setitem(vars(STUDY.source), "available", False)
    checks = checks_frame(STUDY.report, STUDY.checks())
    assert checks["status"].value_counts().drop("no-data").to_dict() == {"matches": 6}
    assert worked_table()["year"].min() == 1985  # the real table begins in 1979


@pytest.mark.public_data
def test_nothing_differs_without_a_cause():
    checks = checks_frame(STUDY.report, STUDY.checks())
    assert failures(checks).empty
    assert (checks.query("status == 'differs'")["group"] != "").all()


@pytest.mark.public_data
def test_the_trees_and_appendix_7_are_compared():
    checks = checks_frame(STUDY.report, STUDY.checks()).set_index("table")
    places = checks.loc[["Appendix 5", "Appendix 6"]]
    assert len(places) == len(errors.published("trees"))
    assert places["recomputed"].sum() == trees.leaf_agreement()["both"]
    # Appendix 7 prints -8%, -4%, -3%, 0% and 3% for this model and leaf.
    best = checks.set_index("item").loc["total late season, low run, Model 2: best year's MPE"]
    ours = errors.yearly_errors().query(
        "stock == 'total' and season == 'late' and size == 'low' and model == 'Model 2'"
    )
    assert best["published"] == 0
    assert abs(best["recomputed"]) == ours.query("year <= 2014")["mpe"].abs().min()


def test_verify_fails_when_the_contribution_changes():
    program = (
        "import sys; from salmoncast.cli import main;"
        "from salmoncast.studies.stikine import settings;"
        "settings.CONTRIBUTION = 0.5; sys.exit(main(['verify', 'stikine', '--format', 'csv']))"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, encoding="utf-8")
    assert done.returncode == 1
    assert "should match and does not" in done.stdout
    assert ("has moved from its recorded" in done.stdout) == STUDY.source.available


def test_the_next_weeks_intercept_halves_the_gap_to_appendix_8():
    keys = ["stock", "year", "season", "model"]
    printed = errors.published("errors-2015-2016").set_index(keys)["mpe"]
    gaps = [
        (ours.set_index(keys)["mpe"] - printed).abs().median()
        for ours in (errors.later_errors(), errors._later_errors_a_week_on())
    ]
    assert gaps[1] / gaps[0] == pytest.approx(0.5, abs=0.05)


@pytest.mark.public_data
def test_the_comparison_is_like_for_like():
    cases = STUDY.hindcasts().pivot(index=["year", "week"], columns="model", values="crps_log")
    assert set(cases) == {"recommended", STUDY.report_model, "historical"}
    assert cases.notna().all(axis=None)
    assert set(cases.index.get_level_values("week")) == set(range(26, 33))
    two = stock_table().query("stock == 'total' and run > 0")
    two = two[["year", "week", "run", "catch_108", "inriver_catch"]]
    made = replay(METHOD, two, ["recommended"], years=[2010], weeks=[29])
    assert to_frame(made)["crps_log"].item() == pytest.approx(cases.loc[(2010, 29), "recommended"])


@pytest.mark.public_data
def test_the_example_passes_the_reader_unchanged():
    pd.testing.assert_frame_equal(load_table("run-size", STUDY.example()), STUDY.example())


@pytest.mark.public_data
def test_weights_from_timing_are_the_reports_for_its_catches():
    timing = Timing(STUDY.example().query("year <= 2011"), "catch_108")
    assert timing.week_weights().loc[25:].to_dict() == settings.MARINE_WEIGHTS.to_dict()


@pytest.mark.public_data
def test_the_2016_tahltan_inriver_cpue_exceeds_the_total():
    last = stock_table().query("year == 2016").groupby("stock")["inriver_cpue"].last()
    assert last["tahltan"] > last["total"]
