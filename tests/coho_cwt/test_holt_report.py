"""The recomputed report, and the claims that its chapter makes in words."""

import subprocess
import sys

import numpy as np
import pytest

import salmoncast
from salmoncast.core.checks import failures
from salmoncast.core.scores import score
from salmoncast.methods.cwt import IndexTerm, TagModel, integrate_posterior
from salmoncast.studies.coho_cwt import STUDY, comparison, data, readings
from salmoncast.studies.coho_cwt.hindcasts import (
    hindcasts,
    other_stocks,
    recommended_without,
    retrospective,
    weekly_scores,
)


def verify_after(change):
    """`salmoncast verify coho-cwt` in a new process, where nothing is cached."""
    code = f"import sys\n{change}\nfrom salmoncast.cli import main\nsys.exit(main(sys.argv[1:]))"
    command = [sys.executable, "-c", code, "verify", "coho-cwt"]
    return subprocess.run(command, capture_output=True, text=True)


DOUBLED_TAGS = """
import pandas as pd
read = pd.read_csv
def doubled(*given, **options):
    rows = read(*given, **options)
    return rows.assign(tags=2 * rows["tags"]) if "tags" in rows else rows
pd.read_csv = doubled
"""
NO_INDICES = """
from salmoncast.methods.cwt import _posterior
_posterior.pooled = lambda terms: (0.0, 0.0)
"""


@pytest.mark.parametrize("change", [DOUBLED_TAGS, NO_INDICES], ids=["tags doubled", "no indices"])
def test_verify_fails_when_the_results_move(change):
    done = verify_after(change)
    assert done.returncode == 1 and "has moved from its recorded" in done.stderr


def test_verify_passes_and_only_the_unlogged_index_is_a_demonstrated_cause():
    rows = salmoncast.verify("coho-cwt")
    assert failures(rows).empty
    shown = set(rows.query("cause == 'demonstrated'")["group"])
    assert shown == {f"Scores of the tags with {index}" for index in ("TP", "BT", "PK")}
    left = rows[rows["group"].isin(shown) & (rows["cause"] == "unknown")]
    assert left["item"].str.startswith("cwt+TP, week 27").all()


def test_the_rival_is_the_best_model_and_both_sides_have_its_inputs():
    known_in_season = retrospective().query("~model.str.contains('S|PK')")
    assert score(known_in_season).set_index("model")["crps_log"].idxmin() == STUDY.report_model
    rows = STUDY.hindcasts()
    assert rows.groupby("model")["point"].count().tolist() == [90, 90, 90]
    same_inputs = recommended_without(["BT", "S1", "S2", "PK"])["point"]
    assert rows.query("model == 'recommended'")["point"].tolist() == same_inputs.tolist()


@pytest.mark.parametrize(("index", "week"), [("TP", 27), ("BT", 32)])
def test_the_index_alone_fails_where_slopes_are_near_zero(index, week):
    slopes = [IndexTerm.of(data.known_at(year, week), index).slope for year in data.YEARS]
    assert min(map(abs, slopes)) < 0.03


def test_every_posterior_has_a_solution():
    rows = retrospective()
    assert len(rows) == 6 * (8 * 15 + 24 * 4)
    assert rows[["q05", "point", "q95", "p_below"]].notna().all(axis=None)
    assert set(rows.query("model == 'cwt+S1'")["year"]) == {2001, 2003, 2004, 2005}
    assert (comparison.model_scores(shared=True)["n"] == 4).all()
    both = comparison.beside_published().dropna(subset="mae_printed")
    assert (both["mae"] < both["mae_printed"]).mean() > 0.8


def test_the_literal_prior_learns_nothing_and_the_shared_one_scores_best():
    mae = readings.prior_readings()
    assert (mae.loc["free"] > mae.loc["historical"]).all()
    assert (mae.loc[["shared", "fixed", "free"]].idxmin() == "shared").all()
    assert ((mae.drop("printed") - mae.loc["printed"]).abs().max(axis=1) > 0.005).all()


def test_only_tree_point_may_help():
    effects = comparison.index_effects()
    assert effects["change"].idxmin() == "TP"
    sport = retrospective().query("model == 'cwt+S1' and year == 2001 and week == 29")
    assert sport["point"].item() > 2 * sport["observed"].item()
    assert ((effects["low"] < 0) & (effects["high"] > 0)).all()
    assert not comparison.best_beside_published()["shared_years"].str.contains("S").any()


def test_best_models_rebuilds_table_9_from_the_printed_scores():
    ours = comparison.best_models(data.published_scores()).set_index(["week", "measure"])["model"]
    printed = data.published_best().set_index("week").stack()
    assert ours[ours != printed.to_numpy()].to_dict() == {(31, "mape"): "cwt+BT+S1"}


def test_recommended_beats_the_printed_scores_and_history():
    scores = weekly_scores(hindcasts()).set_index(["model", "week"])
    ours, history = scores.loc["recommended"], scores.loc["historical"]
    printed = data.published_scores().set_index(["model", "week"]).loc["cwt", 32]
    assert (ours.loc[32, data.MEASURES] < printed).all()
    assert (ours.loc[29:, "mae"] < history.loc[29:, "mae"] / 2).all()
    assert ours.loc[27, "mae"] > history.loc[27, "mae"]
    assert (ours.loc[29:, "mean_cost"] <= 0.2).all()
    overall = score(hindcasts()).set_index("model")
    assert overall["crps_log"].idxmin() == "recommended"
    assert overall["coverage_80"]["cwt"] < 65 < 80 < overall["coverage_80"]["recommended"] < 90


def test_recommended_beats_history_on_two_other_stocks():
    crps = score(other_stocks(), ["model", "stock"]).set_index(["model", "stock"])["crps_log"]
    better = crps["recommended"] < crps["historical"]
    assert better.to_dict() == {"Babine": True, "Lachmach": True}


def test_tree_point_is_cumulative_once_its_repeated_column_is_gone():
    growth = STUDY.example().groupby("year")["TP"].diff().dropna()
    assert len(growth) == 18 * 5
    assert (growth > 0).all()


def test_the_chapters_claims_about_the_like_for_like_record():
    rows = STUDY.hindcasts()
    overall = score(rows).set_index("model")
    assert overall["crps_log"].idxmin() == "cwt+TP"
    assert overall["coverage_80"]["cwt+TP"] < 65 < 75 < overall["coverage_80"]["recommended"] < 90
    ours = rows.query("model == 'recommended'")
    assert ours.groupby("week")["crps_log"].mean().idxmin() == 29
    assert 1 / 3 < ours.query("year == 1995 and week == 29")["p_below"].item() < 0.4
    assert (retrospective().query("model == 'cwt' and year == 1997")["p_below"] > 1 / 3).all()
    drift = salmoncast.fits("cwt", data.table())["TP, week 29"].resid
    assert drift.loc[:1995].mean() < 0 < drift.loc[2002:].min()


def test_our_repair_reverses_four_of_the_reports_final_decisions():
    rows = salmoncast.Report("coho-cwt").result("final-decisions").set_index("year")
    reversed_ = rows[rows["decision"] != rows["repair"]]
    assert reversed_.index.tolist() == [1992, 1995, 1997, 2004]
    right = (reversed_["repair"] == "close") == (reversed_["observed"] <= data.THRESHOLD)
    assert right.tolist() == [False, True, True, True]
    fixed = TagModel.from_rows(data.table().query("year <= 1995 and week <= 30"), "fixed")
    assert integrate_posterior(fixed).cdf(data.THRESHOLD) > 1 / 3


def test_tree_point_lowers_our_repairs_error_from_week_29():
    mae = comparison.model_scores().pivot(index="week", columns="model", values="mae")
    assert (mae.loc[29:, "cwt+TP"] < mae.loc[29:, "cwt"]).all()


def test_the_shifted_troll_cpue_lines_up_with_holtbys():
    """Weeks 27 to 33 of 1997, from Table 3 of Holtby (2000)."""
    holtby = np.array([3.4, 4.8, 6.2, 30.0, 92.9, 76.3, 55.2])
    ours = salmoncast.Report("coho-cwt").result("Table 3").set_index("year").loc[1997]
    assert ours.index[0] == "Week 27"
    assert ours.to_numpy() == pytest.approx(holtby, rel=0.35)


def test_the_strips_mark_every_wrong_decision():
    [ax] = salmoncast.Report("coho-cwt").result("week-32-by-year").axes
    marks = {line.get_label(): len(line.get_xdata()) for line in ax.lines}
    scores = comparison.model_scores().query("week == 32")
    assert marks["Type I error"] == scores["false_warnings"].sum()
    assert marks["Type II error"] == scores["missed_warnings"].sum() > 0
