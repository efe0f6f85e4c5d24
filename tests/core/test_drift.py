"""The drifting regression against statsmodels' Kalman filter and against least squares."""

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import special, stats
from statsmodels.tsa.statespace.mlemodel import MLEModel

from salmoncast.core._drift import Autoregressive, DriftingRegression, RandomWalk
from salmoncast.core.errors import CannotForecast

YEARS = np.array([1990, 1991, 1992, 1994, 1995, 1996, 1997, 2000, 2001, 2002, 2003, 2004])
YEAR = 2006
rng = np.random.default_rng(3)
ROWS = np.column_stack([np.ones(13), rng.normal(size=(13, 2))])
X, ROW = ROWS[:-1], ROWS[-1]
Y = X @ [2, 0.7, 0] + rng.normal(size=12).cumsum() / 3 + rng.normal(size=12) / 3


def kalman(level, noise, persistence, weights, extra=0.0):
    """The state is the level and the coefficients. Returns errors, variances and the forecast."""
    at = np.append(YEARS, YEAR) - YEARS[0]
    y, design = np.full(at[-1] + 1, np.nan), np.zeros((1, 4, at[-1] + 1))
    y[at[:-1]], design[0, 0], design[0, 1:, at] = Y, 1, ROWS
    noises = np.full((1, 1, len(y)), float(noise))
    noises[0, 0, at[:-1]] += extra
    step = level * (1 - persistence**2) if persistence < 1 else level
    model = MLEModel(y, k_states=4, k_posdef=1)
    model["design"], model["obs_cov"] = design, noises
    model["transition"] = np.diag([persistence, 1, 1, 1])
    model["selection"], model["state_cov"] = np.eye(4, 1), [[step]]
    model.ssm.initialize_known(
        np.zeros(4), np.diag([level, *(1 / w if w else 1e8 for w in weights)])
    )
    run = model.ssm.filter()
    errors, variances = run.forecasts_error[0, at[:-1]], run.forecasts_error_cov[0, 0, at]
    return errors, variances[:-1], run.forecasts[0, -1], variances[-1]


@pytest.mark.parametrize("weights", [[0, 0, 0], [0, 2, 5], [1, 2, 5]])
@pytest.mark.parametrize(
    ("drift", "state"),
    [
        (Autoregressive((0.6,), (0.9,)), (0.6, 0.4, 0.9)),
        (Autoregressive((0.6,), (0.3,)), (0.6, 0.4, 0.3)),
        (RandomWalk((0.25,), (1,)), (0.25, 1, 1)),
    ],
)
def test_one_drift_is_statsmodels_state_space_model(drift, state, weights):
    if isinstance(drift, RandomWalk):
        weights = [0, *weights[1:]]
    extra = np.arange(12) % 3 / 2
    errors, variances, center, variance = kalman(*state, weights, extra)
    df = 12 - weights.count(0)
    fit = DriftingRegression(YEARS, X, Y, drift, prior_weights=weights, extra_noise=extra)
    spread = np.sqrt((errors**2 / variances).sum() / df * variance)
    assert fit.predict(YEAR, ROW) == pytest.approx((center, spread, df), rel=1e-5)
    values = np.array([-1.0, 2.0, 9.0])
    expected = stats.t.logpdf(values, df, center, spread)
    assert fit.log_density(YEAR, ROW[None], values) == pytest.approx(expected, rel=1e-4)


def test_candidates_and_drifts_are_weighed_by_the_filters_likelihood():
    priors, odds, shares = [[0, 1, 1], [0, 0.1, 30]], [3, 1], (0, 0.5, 0.9)
    runs = [[kalman(w, 1 - w, 0.8, prior) for w in shares] for prior in priors]
    evidence = [
        [-(np.log(v).sum() + 11 * np.log((e**2 / v).sum())) / 2 for e, v, *_ in row] for row in runs
    ]
    weights = special.softmax(evidence + np.log(odds)[:, None])
    fit = DriftingRegression(
        YEARS, X, Y, Autoregressive(shares, (0.8,)), prior_weights=priors, odds=odds
    )
    assert fit.weights == pytest.approx(weights, rel=1e-4)
    centers = np.array([[run[2] for run in row] for row in runs])
    own = np.array([[(e**2 / v).sum() / 11 * f for e, v, _, f in row] for row in runs])
    center = (weights * centers).sum()
    spread = np.sqrt((weights * (own + (centers - center) ** 2)).sum())
    assert fit.predict(YEAR, ROW) == pytest.approx((center, spread, 11), rel=1e-5)


def test_a_fading_noise_weighs_the_filters_errors_by_age():
    errors, variances, center, variance = kalman(0.25, 1, 1, [0, 2, 5])
    recency = 0.9 ** np.arange(11)[::-1]
    noise = np.average((errors**2 / variances)[1:], weights=recency)
    walk = RandomWalk((0.25,), (1,))
    fit = DriftingRegression(YEARS, X, Y, walk, prior_weights=[0, 2, 5], noise_memory=0.9)
    expected = center, np.sqrt(noise * variance), recency.sum()
    assert fit.predict(YEAR, ROW) == pytest.approx(expected, rel=1e-5)


def test_without_drift_it_is_least_squares():
    fit = DriftingRegression(YEARS, X, Y, Autoregressive((0,), (0.9,)))
    ols = sm.OLS(Y, X).fit()
    new = ols.get_prediction(ROW)
    assert fit.coefficients[0, 0] == pytest.approx(ols.params)
    assert fit.predict(YEAR, ROW) == pytest.approx((new.predicted[0], new.se_obs[0], 9))


def test_an_exact_fit_and_a_constant_predictor_are_refused():
    drift = Autoregressive((0, 0.5), (0.9,))
    with pytest.raises(CannotForecast, match="fit exactly"):
        DriftingRegression(YEARS, X, X @ [1, 2, 3], drift)
    with pytest.raises(CannotForecast, match="does not vary"):
        DriftingRegression(YEARS, X * [1, 1, 0] + [0, 0, 0.3], Y, drift)
