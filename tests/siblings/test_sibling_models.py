"""The agencies' models against statsmodels and closed forms, and `recommended`'s claims."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

import salmoncast
from salmoncast.core.method import Options
from salmoncast.methods.siblings import _broods, _series
from salmoncast.methods.siblings._table import counted, prepare
from salmoncast.studies._ages.simulation import coverage, simulated_stocks

pytestmark = pytest.mark.filterwarnings("ignore::salmoncast.SalmoncastWarning")
YEARS = np.arange(1990, 2020)


@pytest.fixture(scope="module")
def wide():
    rng = np.random.default_rng(3)
    brood = 5000 * rng.lognormal(0, 0.6, len(YEARS) + 3)
    fish = {
        f"{age}": share * brood[5 - age :][: len(YEARS)] * rng.lognormal(0, 0.2, len(YEARS))
        for age, share in ((3, 0.2), (4, 0.5), (5, 0.3))
    }
    return pd.DataFrame({"year": YEARS} | fish)


def points(table, model, **choices):
    rows = salmoncast.forecast("siblings", table, models=model, by_age=True, **choices)
    return rows.set_index(rows["age"].fillna("all"))


def pairs(wide, age):
    return (
        wide[f"{age}"].to_numpy()[1:],
        wide[f"{age - 1}"].to_numpy()[:-1],
        wide[f"{age - 1}"].iloc[-1],
    )


def test_sibling_is_least_squares_through_the_origin_and_the_youngest_a_recent_mean(wide):
    made = points(wide, "sibling")["point"]
    for age in (4, 5):
        y, x, now = pairs(wide, age)
        assert made[f"{age}"] == pytest.approx(sm.OLS(y, x).fit().params[0] * now)
    assert made["3"] == pytest.approx(wide["3"].tail(5).mean())
    assert made["all"] == pytest.approx(made[["3", "4", "5"]].sum())


def test_sibling_log_has_the_lognormal_mean_as_its_point(wide):
    y, x, now = map(np.log, pairs(wide, 4))
    fit = sm.OLS(y, sm.add_constant(x)).fit()
    made, median = points(wide, "sibling-log").loc["4"], np.exp(fit.params @ [1, now])
    assert made["median"] == pytest.approx(median)
    assert made["point"] == pytest.approx(median * np.exp(fit.ssr / fit.nobs / 2))
    assert made["point_kind"] == "mean"
    ours = salmoncast.fits("siblings", wide)["sibling-log, age 4"]
    assert ours.params.to_numpy() == pytest.approx(fit.params)


@pytest.mark.parametrize("gap", [[], [12, 13, 25]])
def test_sibling_kalman_matches_the_smoother_of_statsmodels(gap):
    rng = np.random.default_rng(1)
    x = rng.uniform(10, 50, 41)
    y = 60 + rng.normal(0, 4, 41).cumsum() + 2 * x + rng.normal(0, 4, 41)
    y[[*gap, -1]] = np.nan
    model = sm.tsa.UnobservedComponents(
        y[:-1], "llevel", exog=x[:-1], mle_regression=False, use_exact_diffuse=True
    )
    level, slope = model.fit(disp=False).smoothed_state
    expected = level[-5:].mean() + slope[-1] * x[-1]
    assert _series.sibling_kalman(y, x).fitted[-1] == pytest.approx(expected, rel=2e-3)


def test_recent_mean_skips_a_gap(wide):
    made = points(wide[wide["year"] != 2017], "recent-mean")["point"]["all"]
    assert made == pytest.approx(wide.set_index("year").drop(2017).tail(5).sum(axis=1).mean())


@pytest.mark.parametrize("name", ["spawners", "smolts"])
def test_return_rate_is_total_returns_over_the_fish_that_produced_them(name):
    broods = pd.DataFrame({"brood_year": range(2000, 2009), name: np.arange(1, 10) * 100})
    broods["r3"] = [3, 9, 8, 15, 14, 20, 19, 28, np.nan]
    broods["r4"] = [9, 25, 28, 44, 47, 66, 65, np.nan, np.nan]
    made = points(broods, "return-rate")["point"]
    assert made["3"] == pytest.approx(116 / 3600 * 900)
    assert made["4"] == pytest.approx(284 / 2800 * 800)


def test_arima_and_ets_recover_their_closed_forms():
    rng, logs = np.random.default_rng(0), [0.0]
    for noise in rng.normal(0, 0.3, 150):
        logs.append(0.6 * logs[-1] + noise)
    logs = 8 + np.array(logs)
    line = sm.OLS(logs[1:], sm.add_constant(logs[:-1])).fit().params
    returns = np.append(np.exp(logs), np.nan)
    assert np.log(_series.arima(returns, returns).fitted[-1]) == pytest.approx(
        line @ [1, logs[-1]], abs=0.02
    )
    smoothed = np.log(_series.ets(returns, returns).fitted)
    gains = np.diff(smoothed) / (logs - smoothed[:-1])
    assert gains == pytest.approx(
        sm.tsa.SimpleExpSmoothing(logs, initialization_method="estimated")
        .fit()
        .params["smoothing_level"],
        abs=0.02,
    )


def test_one_factor_gives_what_conditioning_on_earlier_years_gives(wide):
    """The covariance is written out cell by cell, with the regressions switched off."""
    off = dict.fromkeys(
        ["parent_slope", "sibling", "sibling_slope", "rare_noise", "absent_noise"], 0
    )
    form = replace(_broods.Structure(), capacity=1e-12, detectable=0, **off)
    returns = wide[["3", "4", "5"]].to_numpy().T[:, :12].copy()
    returns[:, -1] = returns[1, 4] = np.nan
    blank = np.full(returns.shape, np.nan)
    ours = _broods.expect(
        _broods.Stock(list("345"), returns, returns.sum(0), blank, blank), form, 4
    )

    def shared(age, year, other_age, other_year):
        apart, same = abs(year - age - other_year + other_age), age == other_age
        cycle = (apart % 4 == 0) * (form.cycle + same * form.age_cycle)
        lasting = (same * form.age_level + form.stock_level + cycle) * form.level_correlation**apart
        brood = form.brood * form.brood_correlation**apart + form.cohort * (apart == 0)
        return 30 * same + lasting + brood + (year == other_year) * (form.year + same * form.noise)

    places = [(age, year) for age in range(3) for year in range(12)]
    covariance = np.array([[shared(*one, *other) for other in places] for one in places])
    means = np.nanmean(np.log(returns), axis=1).repeat(12)
    logs = np.log(returns).ravel() - means
    for year in (7, 11):
        now = np.array([when == year for _, when in places])
        past = np.array([when < year for _, when in places]) & np.isfinite(logs)
        gain = np.linalg.solve(covariance[np.ix_(past, past)], covariance[np.ix_(past, now)]).T
        assert ours.center[:, year] == pytest.approx(means[now] + gain @ logs[past], abs=2e-3)
        left = covariance[np.ix_(now, now)] - gain @ covariance[np.ix_(past, now)]
        assert ours.covariance[year] == pytest.approx(left, abs=1e-4)


def log_error(table, **choices):
    scores = salmoncast.backtest("siblings", table, models="recommended", **choices)
    return scores["log_error"].iloc[0]


def test_jacks_that_do_not_count_still_predict(wide):
    assert log_error(wide, ages="4+") < 0.7 * log_error(wide.drop(columns="3"))
    rows = points(wide, "recommended", ages="4,5", year=2019)
    assert list(rows.index) == ["all", "4", "5"]
    assert rows["observed"].tolist() == pytest.approx([wide.iloc[-1, 2:].sum(), *wide.iloc[-1, 2:]])
    assert rows["median"]["all"] == pytest.approx(rows["median"][["4", "5"]].sum())


def test_an_issued_forecast_is_weighed_by_its_record(wide):
    noise, total = (
        np.random.default_rng(0).normal(size=len(wide)),
        wide[["3", "4", "5"]].sum(axis=1),
    )
    alone, weights = log_error(wide), []
    for spread, most in ((0.03, 0.5), (2.0, 1.2)):
        table = wide.assign(preseason=total * np.exp(spread * noise))
        assert log_error(table) < most * alone
        weights.append(points(table, "recommended", year=2019)["preseason_weight"]["all"])
    assert weights[0] > 0.8 and weights[1] < 0.2


def test_a_year_with_no_issued_forecast_is_not_as_sure_as_those_with_one(wide):
    table = wide.assign(preseason=wide[["3", "4", "5"]].sum(axis=1) * 1.01)
    pd.testing.assert_frame_equal(points(table, "recommended"), points(wide, "recommended"))


def test_smolts_help_if_they_matter_and_do_little_harm_if_not():
    rng = np.random.default_rng(2)
    smolts, other = 1e5 * rng.lognormal(0, 0.8, (2, len(YEARS)))
    table = pd.DataFrame({"year": YEARS, "returns": smolts * rng.lognormal(-3, 0.25, len(YEARS))})
    assert log_error(table.assign(smolts=smolts)) < 0.5 * log_error(table)
    assert log_error(table.assign(smolts=other)) < 1.15 * log_error(table)


@pytest.mark.parametrize("generation", [2, 3, 4, 5])
def test_totals_alone_find_their_cycle(generation):
    noise = np.random.default_rng(generation).lognormal(0, 0.2, len(YEARS))
    table = pd.DataFrame({"year": YEARS, "returns": np.where(YEARS % generation, 1e3, 2e4) * noise})
    assert log_error(table, start=2010) < 0.35


def test_a_neighbours_later_returns_change_nothing_and_its_earlier_ones_do():
    table = simulated_stocks(stocks=6, years=20)
    made = []
    for since in (2030, 2020, 2019):
        changed = (table["stock"] != "Simulated 1") & (table["year"] >= since)
        other = table.assign(returns=table["returns"].mask(changed, table["returns"] * 3))
        made.append(salmoncast.forecast("siblings", other, models="recommended", year=2020))
    pd.testing.assert_frame_equal(*(rows.drop(columns="observed") for rows in made[:2]))
    assert made[2]["median"][0] > 1.01 * made[0]["median"][0]


def test_stocks_with_their_own_ages_and_years_each_get_their_next_year():
    table = simulated_stocks(stocks=3, years=20, gaps=0.1).drop(columns="preseason")
    table = table[(table["stock"] != "Simulated 1") | (table["year"] < 2016)]
    totals = pd.DataFrame(
        {"stock": "Z", "year": range(2010, 2014), "age": "total", "returns": [5, 9, 0, 7]}
    )
    table = pd.concat([table, totals])
    rows = salmoncast.forecast("siblings", table, models="recommended").set_index("stock")
    assert rows["year"].to_dict() == (table.groupby("stock")["year"].max() + 1).to_dict()
    assert rows["median"].notna().all()


def test_a_missing_last_year_widens_the_interval(wide):
    known, blind = (
        points(table, "recommended", year=2019).loc["all"] for table in (wide, wide.drop(28))
    )
    assert blind["q90"] / blind["q10"] > 1.1 * known["q90"] / known["q10"]


def test_intervals_hold_on_simulated_stocks():
    assert 74 < coverage().set_index("model")["coverage_80"]["recommended"] < 86


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        (["4,5"], "1.2 1.3 2.2"), (["4", "5"], "1.2 1.3 2.2"), (["4+"], "1.2 1.3 2.2 2.3"),
        (["4-5"], "1.2 1.3 2.2"), (["1.3"], "1.3"), (["1,3"], "1.3"), (["1.30"], "1.3"),
        (["1.2,1.3"], "1.2 1.3"), (["1,2; 1,3"], "1.2 1.3"), (["42, 5_3"], "1.2 2.2"),
    ],
)  # fmt: skip
def test_ages_as_typed(typed, expected):
    ages = np.array(["1.1", "1.2", "1.3", "2.2", "2.3"])
    assert " ".join(ages[counted(list(ages), typed)]) == expected


def test_an_age_that_the_table_lacks_is_refused(wide):
    with pytest.raises(salmoncast.InputError, match=r"no age '7'.*its ages are 3, 4, 5"):
        salmoncast.forecast("siblings", wide, ages="4,7")


def test_a_blank_main_age_blanks_the_total_and_a_rare_one_does_not(wide):
    table = wide.assign(**{"6": 1.0})
    table.loc[10, "6"] = table.loc[11, "4"] = np.nan
    totals = prepare(salmoncast.load("siblings", table), Options())["returns"]
    assert totals[10] == pytest.approx(wide.iloc[10, 1:].sum()) and np.isnan(totals[11])


def test_the_backtest_is_ranked_on_the_years_that_all_share(wide):
    issued = wide[["3", "4", "5"]].sum(axis=1).where(wide["year"] >= 2014) * 1.001
    table, models = wide.assign(preseason=issued), ["historical", "sibling", "preseason"]
    scores = salmoncast.backtest("siblings", table, models=models).set_index("model")
    assert scores.index[0] == "preseason" and scores["rank"].iloc[0] == 1
    assert scores["rank"].sum() == pytest.approx(6) and set(scores["shared_n"]) == {6}
    late = salmoncast.backtest("siblings", table, models="sibling", start=2014)
    assert scores["shared_log_error"]["sibling"] == pytest.approx(late["log_error"][0])
    steps = np.abs(np.diff(issued.dropna() / 1.001)).mean()
    assert scores["mase"]["sibling"] == pytest.approx(late["mae"][0] / steps)
