"""The report reproduces where it should, and the chapter's claims hold."""

import shutil
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from salmoncast.core.checks import checks_frame, failures, half_last_place
from salmoncast.core.distribution import Distribution
from salmoncast.core.forecast import to_frame
from salmoncast.core.scores import score, shared_cases
from salmoncast.io.resources import book_root
from salmoncast.methods.indicator import _models
from salmoncast.studies.coho_indicators import STUDY, data, fits, printed, simulation, triggers
from salmoncast.studies.coho_indicators._rounding import propagate
from salmoncast.studies.coho_indicators.checks import _quantile_checks
from salmoncast.studies.coho_indicators.data import EXAMPLE, Pair
from salmoncast.studies.coho_indicators.hindcasts import crps_by_pair, forecasts, hindcasts


def test_every_difference_has_a_group_and_every_gap_a_reason():
    rows = checks_frame(STUDY.report, STUDY.checks())
    assert failures(rows).empty
    assert (rows.loc[rows["status"] == "differs", "group"] != "").all()
    assert (rows.loc[rows["status"] == "no-data", "note"] != "").all()
    shown = rows.loc[rows["cause"] == "demonstrated", "table"].str.extract(r"(\d+)")[0]
    assert set(shown.astype(int)) == {5, 6, 7, 9, 14, 15}


@pytest.mark.parametrize("table", printed.TABLES, ids=lambda table: table.name)
def test_the_multipliers_give_every_year_of_all_but_three_tables(table):
    built, carried = propagate(table.pair, table.rows_as_built)
    fits = abs(built - table.quantiles()) <= carried + table.texts().map(half_last_place)
    assert fits.all(axis=None) == (table.number not in (1, 2, 16))


def test_quantiles_are_checked_through_the_shipped_model(monkeypatch):
    def wider(*given, predict=_models.line_forecast):
        made = predict(*given)
        shape = replace(made.distribution.transformed, df=2)
        return replace(made, distribution=Distribution(shape, made.distribution.scale))

    babine = printed.TABLES[2]
    assert {check.status for check in _quantile_checks(babine)} == {"matches"}
    monkeypatch.setattr(_models, "line_forecast", wider)
    assert "differs" in {check.status for check in _quantile_checks(babine)}


def test_a_changed_input_fails_verify(tmp_path):
    """One test-fishery index, which feeds mostly rows that are known to differ."""
    folder = tmp_path / "data" / STUDY.report
    shutil.copytree(book_root() / "data" / STUDY.report, folder)
    file = folder / "inputs" / "test-fishery.csv"
    file.write_text(file.read_text().replace("1997,1.8", "1997,2.1"))
    script = (
        "import pathlib, sys, salmoncast.io.resources as r, salmoncast.cli as c;"
        "r.book_root = pathlib.Path.cwd;"
        "sys.exit(c.main('verify coho-indicators --format csv'.split()))"
    )
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True)
    assert done.returncode == 1 and b"has moved from its recorded" in done.stdout


def test_the_closing_comparison_takes_only_the_pairs_that_the_report_chose():
    rows = STUDY.hindcasts()
    assert set(rows["stock"]) == {pair.name for pair in triggers.tabled_pairs()}
    assert rows["point"].notna().all() and rows["model"].value_counts().nunique() == 1
    assert f"the {rows['stock'].nunique()} pairs" in STUDY.basis


def test_implied_levels():
    levels = printed.implied_levels().set_index("table").drop(columns="pair")
    assert levels.loc["Table 5"].tolist() == pytest.approx([99.5, 97.5, 95, 75], abs=0.2)
    assert levels.loc["Table 14, week 29"].tolist() == pytest.approx([99, 95, 90, 80], abs=0.2)


def test_the_propagated_tolerance_of_a_mean_is_the_rounding_of_its_terms():
    _, tolerance = propagate(EXAMPLE, lambda x, y: np.array([x.mean()]))
    assert tolerance == pytest.approx([0.05])


@pytest.mark.parametrize("pair", data.all_pairs()[::3], ids=lambda pair: pair.name)
def test_fitted_tables_agree_with_scipy_and_with_the_method(pair):
    line, expected = fits.regressions([pair]).iloc[0], stats.linregress(*pair.points().T.to_numpy())
    assert line[["slope", "intercept", "r", "p"]].tolist() == pytest.approx(list(expected[:4]))
    method = to_frame(forecasts(pair, "in-sample", ["regression"])).dropna(subset="point")
    ours = fits.fitted_quantiles(pair)[["5%", "50%", "90%"]]
    assert ours.to_numpy() == pytest.approx(method[["q05", "median", "q90"]].to_numpy())


def test_no_later_troll_week_reaches_a_hindcast(monkeypatch):
    def points():
        data._troll_index.cache_clear()
        return to_frame(forecasts(EXAMPLE, "one-year-ahead")).set_index("year")["point"]

    before, changed = points(), data.troll_weeks()
    changed.loc[1998:, 28] *= 5
    with monkeypatch.context() as patch:
        patch.setattr(data, "troll_weeks", lambda: changed)
        after = points()
    data._troll_index.cache_clear()
    assert after.loc[:1997].equals(before.loc[:1997]) and not after.equals(before)


def test_the_trigger_itself_counts_as_poor_and_as_reached():
    rows = pd.DataFrame({"point": 3, "q25": [1, 1, 2, 2], "q10": 0, "observed": [1, 2, 1, 2]})
    counts = [triggers.tally(triggers.warnings(rows, 1, interval)) for interval in (50, 80)]
    assert counts[0] == {"years": 4, "hits": 1, "misses": 1, "false_alarms": 1}
    assert counts[1] == {"years": 4, "hits": 2, "misses": 0, "false_alarms": 2}


def test_our_refit_of_the_test_fishery_catches_1997_only_with_the_mislabel():
    rows = triggers.fitted_warnings().set_index(["table", "interval", "year"])
    assert rows.loc["Table 1", 80, 1997][["poor", "row_warns", "warned"]].tolist() == [1, 1, 0]
    effects = triggers.mislabel_effects().set_index(["table", "rows"])["hits"]
    assert effects["Table 1"].to_dict() == {"as built": 1, "true": 0}


def test_warnings_out_of_sample():
    rows = triggers.warnings_by_scheme()
    pairs = triggers.tallies(rows, ["stock", "interval", "scheme"]).set_index(
        ["interval", "scheme", "stock"]
    )
    ahead = pairs.sort_index().loc[50, "regression, one year ahead"]
    assert ahead.loc[EXAMPLE.name, ["hits", "misses", "false_alarms"]].tolist() == [4, 0, 0]
    assert ahead.loc["Area 6 on troll", "misses"] > ahead.loc["Area 6 on troll", "hits"]
    total = pairs.groupby(["interval", "scheme"]).sum().loc[80]
    line, ours = total.loc["regression, one year ahead"], total.loc["recommended, one year ahead"]
    assert ours["misses"] < line["misses"] and ours["false_alarms"] > line["false_alarms"]


@pytest.mark.parametrize("indicator", ["test fishery", "troll"])
def test_the_upper_skeena_lines_promise_too_much_in_most_late_years(indicator):
    rows = fits.fitted_quantiles(Pair("Area 4U", indicator)).query("year >= 1988")
    assert (rows["50%"] > rows["observed"]).mean() > 0.7


def test_tags_close_in_on_survival_except_at_toboggan():
    for stock in data.SURVIVALS:
        rows = fits.fitted_by_week(stock)
        error = np.log(rows["50%"] / rows["observed"]).abs().groupby(rows["week"]).mean()
        assert (error[39] < error[29]) == (stock != "Toboggan")
    assert 1988 not in Pair("Lachmach", "tags", 29).points().index


def test_recommended_beats_the_report_overall_but_not_on_the_example():
    scores = score(shared_cases(hindcasts())).set_index("model")
    assert scores["crps_log"].sort_values().index.tolist() == [
        "recommended",
        "regression",
        "historical",
    ]
    assert 75 <= scores["coverage_80"]["recommended"] <= 85
    crps = crps_by_pair()
    assert len(crps) == 20 and crps.loc[EXAMPLE.name].idxmin() == "regression"


def test_simulated_stocks():
    assert 75 <= simulation.coverage().set_index("model")["coverage_80"]["recommended"] <= 85
    crps = simulation.scenario_scores().pivot(index="scenario", columns="model", values="crps_log")
    assert crps.idxmin(axis="columns").to_dict() == {
        "steady": "recommended",
        simulation.HARD: "recommended",
        "useless indicator": "historical",
    }
