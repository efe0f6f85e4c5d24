"""The report recomputed, and the claims that the chapter makes in words."""

import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from salmoncast.core.checks import checks_frame, failures
from salmoncast.io._yearly.table import load_table
from salmoncast.io.resources import book_root
from salmoncast.studies.chinook import STUDY, data, fishery, preseason, sampling
from salmoncast.studies.chinook.hindcasts import schemes_side_by_side
from salmoncast.studies.chinook.updating import Update, crossing, what_if

SEASON = Update.for_year()


def test_three_causes_are_demonstrated_and_the_rest_are_unknown():
    rows = checks_frame("chinook", STUDY.checks())
    assert failures(rows).empty and not rows.duplicated(["table", "item"]).any()
    shown = rows[rows["cause"] == "demonstrated"]
    assert set(shown["table"]) == {"Table 9", "Table 11", "Table 12"}
    assert not set(shown["group"]) & set(rows.loc[rows["cause"] == "unknown", "group"])


def test_a_changed_input_fails_verify(tmp_path):
    """One preseason forecast, moved in its last digit."""
    shutil.copytree(book_root() / "data" / "chinook", tmp_path / "data" / "chinook")
    file = tmp_path / "data" / "chinook" / "inputs" / "abundance.csv"
    file.write_text(file.read_text().replace("1991,1.90,1.91", "1991,1.90,1.93"))
    script = (
        "import pathlib, sys, salmoncast.io.resources as r, salmoncast.cli as c;"
        "r.book_root = pathlib.Path.cwd; sys.exit(c.main('verify chinook --format csv'.split()))"
    )
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True)
    assert done.returncode == 1 and b"has moved from its recorded" in done.stdout


def test_only_unreadable_measures_lack_data():
    lacking = [check.item for check in STUDY.checks() if check.status == "no-data"]
    unreadable = {"400BI", "HTFPD", "PTFPD", "SS", "FWC", "FW2C", "FW2%", "SF2%"}
    assert lacking
    assert all(unreadable & set(item.split()) for item in lacking)


def test_example_passes_the_reader_and_has_no_invented_catch_rate():
    last = load_table("abundance", STUDY.example()).iloc[-1]
    assert (last["year"], last["preseason"]) == (1997, 1.33)
    assert last[["abundance", "catch_rate"]].isna().all()


def test_transcribed_catches_add_up_and_agree_between_files():
    measures = data.given("indicators")
    assert (measures["AT"] - measures["PT"] - measures["HT"]).abs().max() < 0.5
    assert measures["PTS"].tolist() == data.history()["catch_rate"].iloc[:15].tolist()


def test_sampling_agrees_with_quadrature_within_simulation_error():
    levels, rates, rng, gaps = [0.05, 0.5, 0.95], [45, 63, 95], np.random.default_rng(0), []
    exact = np.array([SEASON.posterior(rate).quantile(levels) for rate in rates])
    for _ in range(30):
        histogram = sampling.ShiftedHistogram(sampling.draw_pairs(SEASON, 200_000, rng), shifts=3)
        gaps.append([histogram.section(rate).quantile(levels) for rate in rates] - exact)
    assert stats.sem(gaps).max() < 0.002
    assert stats.ttest_1samp(gaps, 0).pvalue.min() > 0.01 / exact.size


def test_the_gap_closes_as_draws_grow_and_smoothing_shrinks():
    routes = sampling.convergence(63)
    gaps = (routes - routes.loc["quadrature"]).abs().max(axis=1)
    assert gaps.is_monotonic_decreasing
    assert gaps.iloc[2] < gaps.iloc[0] / 10


def test_shifted_histogram_is_the_average_of_shifted_coarse_histograms():
    pairs, shifts = np.random.default_rng(0).normal(size=(2, 3000)), 20
    spans = np.ptp(pairs, axis=1)
    low, width = pairs.min(axis=1) - 0.05 * spans, 1.1 * spans / sampling.BINS
    fine = np.arange(sampling.BINS)
    centers, row = low[:, None] + width[:, None] * (fine + 0.5), 260
    total = np.zeros(sampling.BINS)
    for i, j in np.ndindex(shifts, shifts):
        edges = [low[k] + width[k] * np.arange(-s, 540, shifts) for k, s in enumerate((i, j))]
        total += np.histogram2d(*pairs, bins=edges)[0][(fine + i) // shifts, (row + j) // shifts]
    section = sampling.ShiftedHistogram(pairs, shifts).section(np.exp(centers[1, row]))
    assert section.transformed.pdf(centers[0]) == pytest.approx(
        total / np.trapezoid(total, centers[0])
    )


def test_joint_density_integrates_to_one():
    density = SEASON.joint_density(reach=10)
    inner = np.trapezoid(density, np.log(density.columns), axis=1)
    assert np.trapezoid(inner, np.log(density.index)) == pytest.approx(1, abs=1e-3)


def test_mean_crosses_the_forecast_first_then_median_then_mode():
    lines = SEASON.summaries()
    mean, median, mode = (crossing(lines[n], SEASON.preseason) for n in ("mean", "median", "mode"))
    assert 60 < mean < median < mode < 80
    assert lines["discrepancy"].idxmin() == 70


def test_crossing_refuses_a_line_that_never_crosses():
    with pytest.raises(ValueError, match="do not rise"):
        crossing(pd.Series([1.0, 1.1], [30, 40]), 2)


def test_conflicting_sources_widen_the_posterior_beyond_the_prior():
    low, high = SEASON.prior().quantile([0.05, 0.95])
    widths = SEASON.summaries([30, 63])["log_width"]
    assert widths[63] < np.log(high / low) < widths[30]


def test_pts_is_the_best_readable_measure():
    assert fishery.screening_table().corr()["abundance"].drop("abundance").idxmax() == "PTS"


def test_the_announced_limits_lie_on_one_line():
    limits = data.given("catch-limits")
    assert fishery._limit_line()(limits["index"].to_numpy()) == pytest.approx(
        limits["limit"], abs=50
    )


def test_forecasts_ran_high_then_low():
    high = preseason.forecast_errors()["ratio"] > 1
    assert (high.iloc[:5].sum(), high.iloc[5:].sum()) == (5, 1)


def test_one_year_ahead_ranking():
    scores = schemes_side_by_side().set_index(["scheme", "model"])
    assert scores["n"].nunique() == 1
    crps = scores.loc["one year ahead", "crps_log"]
    assert crps["recommended"] < crps["bayes"] < crps["preseason"] < crps["historical"]
    assert crps.drop("recommended").idxmin() == STUDY.report_model
    years = STUDY.hindcasts().groupby("model")["year"].agg(list).to_dict()
    assert years == {m: list(range(1990, 1997)) for m in ("recommended", "bayes", "historical")}


def test_recommended_rises_with_the_catch_rate_but_less_than_bayes():
    ours, theirs = (
        [d.median() for d in what_if(m, range(30, 131, 10))] for m in ("recommended", "bayes")
    )
    assert (np.diff(ours) > 0).all()
    assert (np.diff(ours) < np.diff(theirs)).all()
    priors = [what_if(model, [np.nan])[0] for model in ("recommended", "bayes")]
    assert np.ptp(priors[0].quantile([0.1, 0.9])) < np.ptp(priors[1].quantile([0.1, 0.9]))
