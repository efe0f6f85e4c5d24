"""What the book and the README claim is what the library computes."""

import re

import numpy as np
import pandas as pd
import pytest

import salmoncast
from salmoncast._registry import REGISTRY
from salmoncast.core.checks import failures
from salmoncast.io.resources import book_root
from salmoncast.studies import REPORTS, comparison
from salmoncast.studies._rivers.hindcasts import WDFW_MAPE, bonneville_scores, run_scores

SOURCES = [source for e in REGISTRY.values() if (source := e.study_folder().STUDY.source)]


def test_no_published_number_differs_without_a_cause():
    rows = salmoncast.verify()
    assert failures(rows).empty
    assert set(rows.loc[rows["status"] == "matches", "report"]) >= set(REPORTS) - {"stikine"}


@pytest.mark.public_data
@pytest.mark.parametrize("source", SOURCES, ids=lambda source: source.report)
def test_recorded_results_are_what_the_real_data_give(source):
    stored = {path.stem for path in source.path("").parent.glob("*.csv")}
    assert stored == set(source.results)
    for name, compute in source.results.items():
        fresh, recorded = compute().replace("", np.nan), pd.read_csv(source.path(name))
        assert list(fresh) == list(recorded), name
        for column in recorded:
            if pd.api.types.is_numeric_dtype(recorded[column]):
                # Some fits use an optimiser, whose last digits vary between computers.
                expected = pytest.approx(recorded[column].tolist(), 1e-3, 1e-7, nan_ok=True)
                assert fresh[column].astype(float).tolist() == expected, (name, column)
            else:
                assert fresh[column].dropna().tolist() == recorded[column].dropna().tolist()


def test_the_readme_headline_is_current():
    readme = (book_root() / "README.md").read_text(encoding="utf-8")
    for row in comparison._every_method().itertuples():
        gain = f"{row.log_error:.0f}% ({row.log_error_low:.0f} to {row.log_error_high:.0f})"
        cells = f"{row.n:,} | {gain} | {row.coverage_80:.0f}%".replace("-", "−")
        assert re.search(rf"`{row.method}`.* \| {re.escape(cells)} \|", readme), cells


def test_the_bootstrap_resamples_years_and_not_rows():
    rng = np.random.default_rng(0)
    ours = rng.normal(0.5, 0.1, 200)
    rows = pd.concat(
        pd.DataFrame({"year": range(200), "model": model, "crps_log": scores})
        for model, scores in (("ours", ours), ("theirs", 1.0))
    )
    gain, low, high = comparison.improvement(rows, "ours", "theirs")
    assert gain == pytest.approx(100 * (1 - ours.mean()))
    assert high - low == pytest.approx(100 * 2 * 1.645 * ours.std() / np.sqrt(200), rel=0.05)
    twice = comparison.improvement(pd.concat([rows, rows]), "ours", "theirs")
    assert twice == pytest.approx((gain, low, high))


def test_the_closing_chapters_claims():
    rows = comparison._every_method().set_index("method")
    assert list(rows.index[rows["log_error_low"] > 0]) == ["recruits", "counts", "siblings"]
    short = rows.iloc[:4]
    assert (short["log_error_low"] < 0).all() and (short["log_error_high"] > 0).all()
    assert list(rows.index[rows["crps"] < 0]) == list(rows.index[rows["log_error"] < 0]) == ["cwt"]
    assert (rows["rival_skill"] > rows["skill"] / 2).drop("siblings").all()
    assert rows.loc["cwt", "rival_coverage_80"] < 70 and rows.loc["run-size", "coverage_80"] > 90
    weeks = comparison.skill_by_week().query("over == 'report'")
    assert (weeks.groupby("problem")["skill"].last() < 0).all()


def test_the_claims_of_the_chapter_on_counts():
    scores = run_scores()
    errors = scores.pivot_table("log_error", "share", "model")
    assert (errors.idxmin(axis=1) == "recommended").all()
    assert errors.loc[10].sort_values().index[1:].tolist() == [
        "weighted",
        "historical",
        "expansion",
    ]
    by_run = scores.pivot_table("log_error", "stock", "model")
    smallest_gains = (by_run["recommended"] / by_run["weighted"]).nlargest(3).index
    assert set(smallest_gains) == {"Chilkat sockeye", "Chilkoot sockeye", "Situk sockeye"}
    ours = bonneville_scores().query("model == 'recommended'").set_index("through")["mape"]
    beaten = [[mape < ours[day] for day, mape in own.items()] for own in WDFW_MAPE.values()]
    assert beaten == [[True, True, True], [True, False, False]]


def test_the_gain_of_counts_is_against_the_weighted_model():
    scores = run_scores()
    errors = (scores["n"] * scores["log_error"]).groupby(scores["model"]).sum()
    [gain] = comparison._every_method(["counts"])["log_error"]
    assert gain == pytest.approx(100 * (1 - errors["recommended"] / errors["weighted"]), rel=1e-4)


def test_simulated_intervals_hold_about_eight_times_in_ten():
    held = pd.Series(comparison._simulated_coverage())
    assert held.between(75, 85).all(), held
