"""The study against the paper, and the chapter's claims against the results."""

from importlib import import_module

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf

from salmoncast.core.checks import checks_frame, failures
from salmoncast.core.forecast import to_frame
from salmoncast.core.replay import replay
from salmoncast.io._yearly.table import load_table
from salmoncast.methods.recruits import PAPER_MODELS, method_with
from salmoncast.studies.pink import STUDY, _as_printed, analyses, examples, rankings, variants
from salmoncast.studies.pink.data import SOURCE, published, real_table
from salmoncast.studies.pink.hindcasts import (
    asymmetric_loss,
    error_correlations,
    line_p_value,
    overall_scores,
    replayed,
    stock_scores,
    variant_scores,
)
from salmoncast.studies.pink.simulation import simulated_stocks

STOCK_RECRUIT = ["ricker", "ricker-sst", "ricker-ar1", "mixed-effects", "kalman"]


@pytest.fixture
def without_data(monkeypatch):
    """The results then come from data/recorded, so these tests run everywhere."""
    monkeypatch.setattr(SOURCE, "available", False)


def test_table_a1_is_consistent_with_itself():
    table = published("table_a1")
    assert table.groupby("stock")["model"].agg(list).tolist() == [list(PAPER_MODELS)] * 43
    assert ((table["bias"].abs() <= table["mae"]) & (table["mae"] <= table["rmse"])).all()
    bias = rankings.by_stock(table, "bias")
    gap = (bias["kalman"] + bias["last-cycle"]) / 2 - bias["kalman+last-cycle"]
    assert set(gap.index[gap.abs() > 1]) == {"BC Areas 12-16", "Chignik Perryville"}


def test_without_data_only_the_papers_own_tables_are_checked(without_data):
    checks = checks_frame("pink", STUDY.checks())
    own = checks["table"] == "Text, from the paper's tables"
    assert (checks.loc[~own, "status"] == "no-data").all()
    assert checks.loc[own, "status"].value_counts().to_dict() == {"matches": 32, "differs": 5}
    assert failures(checks).empty


def test_without_data_the_examples_are_named_as_simulated(without_data):
    stocks = set(examples.table()["stock"])
    assert set(examples.shown_stocks()) <= stocks
    assert all(stock.startswith("Simulated") for stock in stocks)


def test_the_variants_run_on_other_stocks():
    table = load_table("recruits", simulated_stocks(stocks=2, years=16, gaps=0))
    made = replay(method_with(variants.VARIANTS), table, list(variants.VARIANTS), years=[1978])
    assert len(made) == 2 * len(variants.VARIANTS) and all(f.point > 0 for f in made)


def test_line_test_matches_statsmodels():
    stocks = dict(list(simulated_stocks(stocks=4).groupby("stock")))
    both = stocks["Simulated 1"]
    fit = smf.ols("np.log(recruits / spawners) ~ spawners + I(brood_year % 2)", both).fit()
    assert line_p_value(both) == pytest.approx(fit.pvalues.iloc[2])
    assert np.isnan(line_p_value(stocks["Simulated 4"]))


def test_asymmetric_loss_is_least_at_the_lower_quartile():
    runs = pd.Series(np.arange(101.0))
    losses = [asymmetric_loss(runs * 0 + guess, runs).mean() for guess in runs]
    assert np.argmin(losses) == 25


def test_chapter_claims_about_the_paper(without_data):
    agreement = analyses.agreement()
    assert (agreement.loc[[*rankings.NAIVE, "ricker"], "close"] >= 37).all()
    assert agreement.loc[variants.ROUNDED_RICKER, "median"] < 1e-5
    assert agreement.loc[variants.CURVE_ALONE, "close"] >= 30
    mae = rankings.by_stock(pd.concat([analyses.table_a1(), variant_scores()]), "mae")
    assert rankings.geometric_mean(mae["ricker-ar1"] / mae[variants.CURVE_ALONE]) > 1
    assert rankings.geometric_mean(mae["ricker-ar1"] / mae[_as_printed.AR1]) > 1
    ours, theirs = map(rankings.overall_mpe, (analyses.table_a1(), published("table_a1")))
    assert ours["kalman"] <= ours["ricker"] and theirs.idxmax() == "kalman"
    for table in (published("table_a1"), analyses.table_a1()):
        firsts = rankings.first_places(table)
        assert firsts.idxmax().isin(rankings.NAIVE).all()
        assert firsts.loc[STOCK_RECRUIT].sum(axis=1).idxmax() == "mixed-effects"
    pair = rankings.least_correlated(error_correlations())
    assert (pair["model"], pair["other"]) == ("kalman", "last-cycle")
    assert (analyses.line_effects()[["intercepts", "curves"]] > 0).all()


@pytest.mark.parametrize(
    ("variant", "model"), [(_as_printed.AR1, "ricker-ar1"), (_as_printed.KALMAN, "kalman")]
)
def test_the_stated_changes_reproduce_all_four_measures(variant, model, without_data):
    ours, printed = (
        table[table["model"] == name].set_index("stock").loc[analyses.same_series()]
        for table, name in ((variant_scores(), variant), (published("table_a1"), model))
    )
    sizes = ["bias", "mae", "rmse"]
    close = (ours[sizes] - printed[sizes]).abs().max(axis=1) < 0.005 * printed["rmse"]
    close &= (ours["mpe"] - printed["mpe"]).abs() < 0.5 + 0.005 * printed["mpe"].abs()
    assert close.sum() >= 33


def test_the_filter_started_at_one_matches_statsmodels():
    rng = np.random.default_rng(2)
    x = rng.lognormal(0, 0.5, 30)
    y = 2 + rng.normal(0, 0.3, 30).cumsum() - 0.6 * x + rng.normal(0, 0.4, 30)
    model = sm.tsa.UnobservedComponents(y, "llevel", exog=x)
    model.initialize_known([1], [[1]])
    model.loglikelihood_burn = 0
    fit = model.fit([0.2, 0.1, -0.5], method="nm", xtol=1e-7, maxiter=2000, disp=False)
    expected = fit.filtered_state[0, -1], fit.params[2], fit.params[0]
    assert _as_printed._started_at_one(x, y) == pytest.approx(expected, rel=5e-3)


def test_chapter_claims_about_losses(without_data):
    losses = rankings.under_other_losses(stock_scores()).loc[list(PAPER_MODELS)]
    assert list(losses.idxmin()) == ["two-cycle-mean", "mixed-effects"] * 2
    assert list(losses[["median_mae", "q25_loss"]].idxmax()) == ["last-cycle"] * 2
    assert losses["q25_loss"].max() < losses["point_loss"].min()
    assert (losses["point_loss"] > losses["mae"])[STOCK_RECRUIT].all()


def test_chapter_claims_about_recommended(without_data):
    overall = overall_scores().set_index("model")
    by_stock = rankings.geometric_mean(rankings.relative(stock_scores()))
    assert list(overall["relative_mae"]) == pytest.approx(list(by_stock[overall.index]), rel=1e-5)
    assert list(overall["relative_mae"].nsmallest(2).index) == ["recommended", "historical"]
    assert overall["crps_log"].idxmin() == "recommended"
    assert overall.loc[list(PAPER_MODELS), "crps_log"].idxmin() == STUDY.report_model
    assert overall.loc["recommended", "relative_mae"] < overall.loc["recommended", "later"] < 0.9
    assert (overall.loc[list(PAPER_MODELS), "relative_mae"] < 1).sum() == 1
    assert overall["later"].idxmin() == "recommended"
    assert 75 <= overall.loc["recommended", "coverage_80"] <= 85


@pytest.mark.public_data
def test_every_difference_from_the_paper_has_its_cause():
    checks = checks_frame("pink", STUDY.checks())
    assert "no-data" not in set(checks["status"])
    assert failures(checks).empty


@pytest.mark.public_data
@pytest.mark.parametrize(
    ("model", "changed", "said"),
    [
        ("ricker", PAPER_MODELS["ricker-sst"], "should match"),
        ("kalman", PAPER_MODELS["ricker"], "has moved"),
    ],
)
def test_a_changed_model_fails_verify(model, changed, said, monkeypatch, cli):
    """`ricker` matches the paper, and `kalman` is known to differ from it."""
    assert cli("verify", "pink")[0] == 0
    rows = to_frame(replay(method_with({model: changed}), real_table(), [model]))
    rows = pd.concat([replayed().query("model != @model"), rows], ignore_index=True)
    monkeypatch.setattr(import_module("salmoncast.studies.pink.checks"), "replayed", lambda: rows)
    status, _, err = cli("verify", "pink")
    assert status == 1 and f"Nooksack, {model}" in err and said in err


@pytest.mark.public_data
def test_every_model_forecasts_every_stock_year():
    counts = replayed().groupby("model")["point"].count()
    assert list(counts) == [len(STUDY.example()) - 10 * 43] * 10
    ours = STUDY.hindcasts().query("model == 'recommended'")
    assert (~(ours["observed"] / ours["point"]).between(0.5, 2)).mean() > 1 / 3
