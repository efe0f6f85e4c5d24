"""The single-stock models against arithmetic and statsmodels."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

import salmoncast
from salmoncast.core.errors import InputError
from salmoncast.core.replay import replay
from salmoncast.io._yearly.table import load_table
from salmoncast.methods.recruits import METHOD, Panel, fit_kalman, fit_ricker, fit_ricker_ar1

YEARS = np.arange(1990, 2021)
CALENDARS = {
    "every year": YEARS > 0,
    "gaps": ~np.isin(YEARS, [1994, 2003, 2004, 2019]),
    "one line": YEARS % 2 == 0,
}
calendars = pytest.mark.parametrize("kept", CALENDARS.values(), ids=CALENDARS)


def stock(kept):
    """One row per calendar year, blank where it is not kept; the last brood has yet to return."""
    rng = np.random.default_rng(3)
    spawners, sst = rng.lognormal(0, 0.5, len(YEARS)), rng.normal(size=len(YEARS))
    y = (
        1.5
        - 0.6 * spawners
        + rng.normal(0, 0.25, len(YEARS)).cumsum()
        + 0.3 * sst
        + np.sin(YEARS / 4)
    )
    y[~kept | (YEARS == 2020)] = np.nan
    rows = {"brood_year": YEARS, "recruits": spawners * np.exp(y), "spawners": spawners}
    return pd.DataFrame(rows).assign(sst=sst), y


def forecast(model, rows, year=2022):
    (made,) = replay(METHOD, load_table("recruits", rows), [model], years=[year])
    return made


def test_naive_models_follow_the_line_across_a_gap():
    rows = pd.DataFrame(
        {
            "brood_year": [2010, 2011, 2012, 2013, 2014, 2015, 2016, 2017, 2019, 2020, 2021],
            "recruits": [100, 5, 300, 9, 200, 7, 600, 4, 8, None, None],
            "spawners": None,
        }
    )
    assert forecast("last-cycle", rows, 2023).point == 8
    assert forecast("two-cycle-mean", rows, 2023).point == 6
    assert not forecast("two-cycle-mean", rows, 2023).notes
    assert forecast("last-cycle", rows).point == 600
    assert forecast("two-cycle-mean", rows).point == 400
    assert "uses 2016 and 2018" in forecast("two-cycle-mean", rows).notes[0]
    errors = np.log([3, 2 / 3, 3, 9 / 5, 7 / 9, 4 / 7, 2])
    upper = 600 * np.exp(1.414924 * np.sqrt(np.mean(errors**2)))  # t(7) at 90%
    assert forecast("last-cycle", rows).distribution.quantile(0.9) == pytest.approx(upper)


@calendars
@pytest.mark.parametrize(
    ("model", "columns"), [("ricker", ["spawners"]), ("ricker-sst", ["spawners", "sst"])]
)
def test_regressions_match_ols(model, columns, kept):
    rows, y = stock(kept)
    design, spawners = sm.add_constant(rows[columns].to_numpy()), rows["spawners"].iloc[-1]
    fit = sm.OLS(y, design, missing="drop").fit()
    theirs = fit.get_prediction(design[-1:])
    ours = forecast(model, rows[kept])
    assert ours.point == pytest.approx(spawners * np.exp(theirs.predicted[0] + fit.scale / 2))
    interval = spawners * np.exp(theirs.conf_int(obs=True, alpha=0.2)[0])
    assert ours.distribution.quantile([0.1, 0.9]) == pytest.approx(interval)


@pytest.mark.parametrize("model", ["ricker", "ricker-sst"])
def test_the_fit_that_users_get_is_the_one_behind_the_forecast(model):
    rows, _ = stock(CALENDARS["gaps"])
    rows.loc[3, "sst"], rows.loc[6, "recruits"] = np.nan, 0
    rows = rows[CALENDARS["gaps"]]
    fit, now = salmoncast.fits("recruits", rows)[model], rows.iloc[-1]
    y = fit.params["Intercept"] + (fit.params * now).sum()
    assert forecast(model, rows).point == pytest.approx(now["spawners"] * np.exp(y + fit.scale / 2))


def test_fits_are_named_by_stock_and_refused_without_broods():
    rows = stock(CALENDARS["every year"])[0].drop(columns="sst")
    two = pd.concat([rows.assign(stock="A"), rows.assign(stock="B")])
    assert list(salmoncast.fits("recruits", two)) == ["ricker, A", "ricker, B"]
    with pytest.raises(InputError, match="5 broods"):
        salmoncast.fits("recruits", rows, year=1995)


def state_space_forecast(model, start):
    """Coefficients held in a diffuse state make statsmodels' likelihood the restricted one."""
    fit = model.fit(start, method="nm", xtol=1e-7, ftol=1e-10, maxiter=2000, disp=False)
    return fit, fit.forecasts[0, -1], fit.forecasts_error_cov[0, 0, -1]


@calendars
def test_ar1_matches_statsmodels(kept):
    rows, y = stock(kept)
    design, spawners = sm.add_constant(rows["spawners"].to_numpy()), rows["spawners"].iloc[-1]
    model = sm.tsa.SARIMAX(y, design, order=(1, 0, 0), mle_regression=False, use_exact_diffuse=True)
    fit, center, variance = state_space_forecast(model, [0.5, 0.2])
    n = np.isfinite(y).sum()
    ours, counting_phi = forecast("ricker-ar1", rows[kept]), (n - 2) / (n - 3)
    assert ours.distribution.median() == pytest.approx(spawners * np.exp(center), rel=1e-3)
    mean = spawners * np.exp(center + counting_phi * fit.params[1] / 2)
    assert ours.point == pytest.approx(mean, rel=1e-3)
    assert ours.distribution.transformed.spread**2 == pytest.approx(counting_phi * variance, 3e-3)


@calendars
def test_kalman_matches_statsmodels(kept):
    rows, y = stock(kept)
    model = sm.tsa.UnobservedComponents(y, "llevel", exog=rows["spawners"], use_exact_diffuse=True)
    fit, center, _ = state_space_forecast(model, [0.1, 0.05, -0.5])
    noise, drift, _ = fit.params
    assert min(noise, drift) > 0.005
    median, ours = rows["spawners"].iloc[-1] * np.exp(center), forecast("kalman", rows[kept])
    assert ours.distribution.median() == pytest.approx(median, rel=1e-3)
    assert ours.point == pytest.approx(median * np.exp(noise / 2), rel=1e-3)


def in_thousands_beside_a_short_stock(rows):
    """The fits give b per spawner, and a stock that cannot be fitted must not disturb them."""
    rows = rows.assign(stock="A", recruits=1000 * rows.recruits, spawners=1000 * rows.spawners)
    return Panel.of(pd.concat([rows, rows.tail(2).assign(stock="B")]), 2020)


@calendars
def test_the_ricker_parameters_are_those_of_the_equation(kept):
    rows, y = stock(kept)
    panel = in_thousands_beside_a_short_stock(rows[kept])
    design = np.column_stack([np.ones(len(y)), -1000 * rows["spawners"], rows["sst"]])
    ours, theirs = fit_ricker(panel, panel.sst), sm.OLS(y, design, missing="drop").fit()
    assert [ours.a[0], ours.b[0], ours.gamma[0, 0]] == pytest.approx(theirs.params)
    assert ours.sigma2[0] == pytest.approx(theirs.scale)
    assert np.isnan(ours.b[1])

    ar1, known = fit_ricker_ar1(panel), np.isfinite(y)
    correlation = ar1.phi[0] ** abs(YEARS[known, None] - YEARS[known])
    theirs = sm.GLS(y[known], design[known, :2], correlation).fit()
    assert [ar1.a[0], ar1.b[0]] == pytest.approx(theirs.params)


@calendars
def test_the_filtered_productivity_matches_statsmodels(kept):
    rows, y = stock(kept)
    ours = fit_kalman(in_thousands_beside_a_short_stock(rows[kept]))
    measured = y + ours.b[0] * 1000 * rows["spawners"].to_numpy()
    model = sm.tsa.UnobservedComponents(measured, "llevel", use_exact_diffuse=True)
    theirs = model.filter([ours.sigma2_epsilon[0], ours.sigma2_nu[0]])
    assert ours.a[0] == pytest.approx(theirs.filtered_state[0])
    assert ours.P[0] == pytest.approx(theirs.filtered_state_cov[0, 0])


@pytest.mark.parametrize("sst", [0.0, 8.1])
def test_a_constant_sst_has_no_slope(sst):
    rows, _ = stock(CALENDARS["every year"])
    assert "does not vary" in forecast("ricker-sst", rows.assign(sst=sst)).notes[0]


@pytest.mark.parametrize("model", ["ricker", "ricker-sst", "ricker-ar1", "kalman"])
def test_recruits_computed_from_spawners_get_no_interval(model):
    rows, _ = stock(CALENDARS["every year"])
    assert "fit exactly" in forecast(model, rows.assign(recruits=3 * rows["spawners"])).notes[0]


def test_the_average_is_the_mean_of_its_two_points():
    rows, _ = stock(CALENDARS["gaps"])
    parts = [forecast(model, rows).point for model in ("kalman", "last-cycle")]
    assert forecast("kalman+last-cycle", rows).point == pytest.approx(np.mean(parts))
