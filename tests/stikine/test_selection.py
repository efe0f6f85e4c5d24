"""The models that choose their structure by AICc, and the selection table behind them."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

import salmoncast
from salmoncast.core.errors import CannotForecast, InputError
from salmoncast.core.forecast import to_frame
from salmoncast.core.replay import replay
from salmoncast.methods.run_size import METHOD, select_structure, week_weights
from salmoncast.studies.stikine import selection, settings, stock_table
from salmoncast.studies.stikine.simulation import simulated_stock

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
CASES = Path(__file__).parents[1] / "cases"
YEAR, MODEL = 2024, "index_1-aicc"
FORMULAS = {
    "linear + week": "x + C(week)",
    "quadratic + week": "x + I(x**2) + C(week)",
    "linear x week": "x * C(week)",
    "quadratic x week": "(x + I(x**2)) * C(week)",
}


@pytest.fixture
def table():
    rows = simulated_stock(3, years=25).dropna(subset="index_1")
    return rows.loc[rows["week"].between(3, 8), ["year", "week", "run", "index_1"]]


def forecasts(table, models=(MODEL,), year=YEAR, weeks=(6,)):
    return to_frame(replay(METHOD, table, models, years=[year], weeks=weeks))


def statsmodels_fits(table, week):
    past = table[table["year"] < YEAR]
    rows = past[past["week"] <= week].assign(x=lambda t: np.log(t["index_1"] + 0.001))
    weights = rows["week"].map(week_weights(past, "index_1"))
    return {
        n: smf.wls(f"np.log(run) ~ {f}", rows, weights=weights).fit() for n, f in FORMULAS.items()
    }


def aicc_of(fit):
    return fit.info_criteria("aicc", dk_params=1)


@pytest.mark.parametrize("week", [4, 6, 8])
def test_the_table_and_the_forecast_agree_with_statsmodels(table, week):
    fits = statsmodels_fits(table, week)
    theirs = pd.Series({name: aicc_of(fit) for name, fit in fits.items()}).sort_values()
    ours = select_structure(table, "index_1", YEAR).query("week == @week")
    assert ours["structure"].tolist() == theirs.index.tolist()
    assert ours["aicc"].tolist() == pytest.approx(theirs.tolist())
    assert ours["k"].tolist() == [len(fits[name].params) + 1 for name in theirs.index]
    assert set(ours["n"]) == {fit.nobs for fit in fits.values()}
    support = np.exp((theirs.min() - theirs) / 2)
    assert ours["akaike_weight"].tolist() == pytest.approx((support / support.sum()).tolist())
    assert ours["chosen"].tolist() == [True, False, False, False]

    now = table.query("year == @YEAR and week == @week")
    expected = fits[theirs.index[0]].predict(now.assign(x=np.log(now["index_1"] + 0.001)))
    [row] = forecasts(table, weeks=[week]).itertuples()
    assert np.log(row.point) == pytest.approx(expected.item())
    assert row.model == MODEL and f"AICc chose the structure '{theirs.index[0]}'" in row.note


def made_by(structure, seed):
    """Each year has one run, and its index is the curve of that week solved for x, with noise."""
    rng, weeks = np.random.default_rng(seed), np.arange(1, 6)
    log_run = rng.uniform(0.5, 4, (30, 1))
    slopes = np.linspace(1.3, 0.7, 5) if "x" in structure else np.ones(5)
    seen = log_run + weeks / 2 + rng.normal(0, 0.08, (30, 5))
    x = (3 * np.sqrt(seen) if "quadratic" in structure else seen) / slopes
    keys = pd.MultiIndex.from_product([range(2001, 2031), weeks], names=["year", "week"])
    columns = {"run": np.exp(log_run).repeat(5), "catch": np.exp(x).ravel()}
    return pd.DataFrame(columns, keys).reset_index()


@pytest.mark.parametrize("structure", FORMULAS)
def test_the_structure_that_made_the_data_is_usually_chosen(structure):
    chosen = []
    for seed in range(10):
        table = made_by(structure, seed)
        rows = select_structure(table, "catch", weights=pd.Series(1.0, range(1, 6)))
        chosen.append(rows.query("chosen")["structure"].iloc[-1])
    assert chosen.count(structure) >= 7


def test_the_choice_is_made_again_each_week():
    table = made_by("linear + week", 1)
    table.loc[table["week"] == 5, "catch"] **= 2
    chosen = select_structure(table, "catch", 2030).query("chosen").set_index("week")["structure"]
    assert chosen[4].endswith("+ week") and chosen[5].endswith("x week")
    notes = forecasts(table, ["catch-aicc"], 2030, range(1, 6))["note"]
    assert all(f"'{name}'" in note for name, note in zip(chosen, notes, strict=True))


def test_later_data_change_neither_the_table_nor_the_forecast(table):
    changed = table.copy()
    later = (table["year"] > YEAR) | ((table["year"] == YEAR) & (table["week"] > 6))
    changed.loc[later, "index_1"] *= 3
    changed.loc[table["year"] >= YEAR, "run"] *= 5
    tables = [select_structure(each, "index_1", YEAR) for each in (table, changed)]
    pd.testing.assert_frame_equal(*tables)
    shown = ["q10", "point", "q90", "note"]
    pd.testing.assert_frame_equal(forecasts(table)[shown], forecasts(changed)[shown])
    assert not select_structure(changed, "index_1").equals(tables[0])


def test_a_short_record_compares_only_what_it_can_estimate():
    five = made_by("linear + week", 0).query("year <= 2006")
    counts = select_structure(five, "catch", 2006).groupby("week")["structure"].count()
    assert counts.tolist() == [1, 4, 4, 4, 4]  # K = 4 leaves five rows with no AICc
    assert forecasts(five, ["catch-aicc"], 2006, [1, 5])["point"].notna().all()
    assert "too few years" in forecasts(five, ["catch-aicc"], 2005, [3])["note"].item()
    with pytest.raises(CannotForecast, match="too few years"):
        select_structure(five, "catch", 2005)


def test_a_week_that_was_seldom_fished_is_in_no_comparison(table):
    table.loc[(table["week"] == 3) & ~table["year"].isin([2010, 2015, YEAR]), "index_1"] = 0
    rows = select_structure(table, "index_1", YEAR)
    assert rows.groupby("week").size().to_dict() == {4: 2, 5: 4, 6: 4, 7: 4, 8: 4}
    assert "needs 5 with index_1 above zero in week 3" in forecasts(table, weeks=[3])["note"].item()


def test_a_run_of_zero_is_kept_as_the_model_keeps_it(table):
    before = select_structure(table, "index_1")["n"]
    table.loc[table["year"] == 2010, "run"] = 0
    with pytest.warns(salmoncast.SalmoncastWarning, match="of zero kept"):
        assert select_structure(table, "index_1")["n"].equals(before)


def test_an_unknown_index_is_refused(table):
    with pytest.raises(InputError, match="no index is called 'run'; the table has index_1"):
        select_structure(table, "run")


@pytest.mark.filterwarnings("ignore::salmoncast.SalmoncastWarning")
@pytest.mark.parametrize("name", [MODEL, "INDEX_1-AICC"])
def test_an_index_keeps_its_own_name(table, name):
    both = table.assign(**{name: table["index_1"] ** 0.5 + table["week"]})
    assert METHOD.models(both.columns) == ["index_1", name, "index_1-aicc2", f"{name}-aicc2"]
    asked = {"year": YEAR, "week": 6}
    own = salmoncast.forecast("run-size", both, models=[MODEL, "Index_1-AICc2"], **asked)
    renamed = salmoncast.forecast(
        "run-size", both.rename(columns={name: "other"}), models=["other", MODEL], **asked
    )
    assert own["point"].tolist() == renamed["point"].tolist()
    scored = salmoncast.backtest("run-size", both, week=6)["model"]
    assert scored.tolist() == ["recommended", "index_1", name, "historical"]


@pytest.mark.filterwarnings("ignore::salmoncast.SalmoncastWarning")
def test_it_runs_only_when_asked_for(table):
    usual = ["recommended", "index_1", "historical"]
    assert salmoncast.forecast("run-size", table, year=YEAR)["model"].tolist() == usual
    with pytest.warns(salmoncast.SalmoncastWarning, match="left out as slow.*-aicc"):
        assert salmoncast.backtest("run-size", table, week=6)["model"].tolist() == usual
    assert MODEL in salmoncast.backtest("run-size", table, week=6, models="all")["model"].tolist()


def test_the_command_line_names_the_structure(table, cli, tmp_path):
    table.to_csv(tmp_path / "mine.csv", index=False)
    asked = ["--model", MODEL, "--year", YEAR, "--week", 6]
    status, out, err = cli("forecast", "run-size", tmp_path / "mine.csv", *asked)
    chosen = select_structure(table, "index_1", YEAR).query("chosen and week == 6")["structure"]
    assert status == 0 and MODEL in out and f"'{chosen.item()}'" in err


def test_fits_offers_the_structure_chosen_on_the_whole_season():
    table = made_by("linear x week", 0)
    fit = salmoncast.fits("run-size", table)["catch-aicc"]
    last = select_structure(table, "catch").query("chosen").iloc[-1]
    assert last["structure"] != "quadratic + week"
    assert (len(fit.params) + 1, aicc_of(fit)) == (last["k"], pytest.approx(last["aicc"]))


def test_it_says_when_it_falls_below_the_fish_counted():
    table = salmoncast.load("run-size", CASES / "weir_base.csv").dropna(subset="run")
    year, week = table[["year", "week"]].max()
    [row] = forecasts(table, [f"{table.columns[-1]}-aicc"], year, [week]).itertuples()
    assert row.point < row.observed and "below the 43,610 already counted" in row.note


@pytest.mark.public_data
def test_the_last_week_is_the_reports_table_2():
    past = stock_table().query("stock == 'total' and year <= 2011")
    for model, regression in settings.REGRESSIONS.items():
        rows = regression.rows(past)[["year", "week", "run", regression.index]]
        ours = select_structure(rows, regression.index, weights=regression.weights)
        theirs = selection.structure_table().query(f"stock == 'total' and model == '{model}'")
        last = ours.query("week == 41")
        assert last["delta_aicc"].tolist() == pytest.approx(theirs["delta_aicc"].tolist())
        assert last["structure"].iloc[0] == regression.structure
