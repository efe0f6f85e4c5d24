"""The shared combining steps, against closed forms, pandas and statsmodels."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose, assert_array_equal

from salmoncast.core._weighting import discounted_mean, pool, ridge, width

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
NAN = np.nan


def ragged(shape, seed=0):
    rng = np.random.default_rng(seed)
    return np.where(rng.random(shape) < 0.2, NAN, rng.normal(size=shape))


def test_a_fading_mean_is_that_of_pandas_a_year_later():
    values = ragged((5, 30))
    expected = pd.DataFrame(values.T).ewm(halflife=3).mean().shift().to_numpy().T
    assert_allclose(discounted_mean(values, 3).mean, expected)


def test_a_missing_year_fades_like_a_blank_one():
    level = discounted_mean([8, 2, NAN], 1, years=[2000, 2002, 2003], weights=[2, 1, 1])
    assert_allclose(level.mean, [NAN, 8, 8 / 3 + 2 * 2 / 3])
    assert_allclose(level.inflation, [np.inf, 2, 1 + 1 / 9 + 4 / 9])


def test_a_period_keeps_to_the_cycle_line():
    assert_allclose(discounted_mean([3, 50, 6, 70, NAN], 2, period=2).mean, [NAN, NAN, 3, 50, 5])


def test_a_lone_distant_year_still_counts():
    level = discounted_mean([7, NAN], 0.01, years=[1900, 2000])
    assert_allclose([level.mean[-1], level.inflation[-1]], [7, 2])


def test_later_values_never_change_a_fading_mean():
    values = ragged(20)
    changed = np.where(np.arange(20) >= 12, np.inf, values)
    assert_array_equal(discounted_mean(values, 4).mean[:13], discounted_mean(changed, 4).mean[:13])


def test_pooling_weighs_by_precision_and_skips_blanks():
    pooled = pool([[1, 1, NAN], [5, NAN, NAN]], [[3], [1]])
    assert_allclose(pooled, [[2, 1, NAN], [4, 3, 0]])
    assert_allclose(pool([[1, 3, NAN]], axis=1).mean, [2])


def test_a_width_starts_from_its_prior():
    errors = [[3, -4, NAN], [NAN, NAN, NAN]]
    assert_allclose(width(errors, 2, 3), [[np.sqrt((25 + 12) / 5), 2], [5, 3]])
    assert_allclose(width(errors, weights=[1, 0.5, 1]), [[np.sqrt(17 / 1.5), NAN], [1.5, 0]])


@pytest.mark.parametrize("robust", [False, True])
def test_a_width_recovers_a_normal_spread(robust):
    errors = np.random.default_rng(1).normal(0, 0.4, 20_000)
    assert width(errors, robust=robust).spread == pytest.approx(0.4, rel=0.02)


def test_a_ridge_is_least_squares_with_the_prior_as_further_rows():
    x, y, weights = ragged((4, 15, 3)), ragged((4, 15), 1), np.linspace(0.5, 2, 15)
    penalty, prior = np.array([1.0, 2, 5]), np.arange(12).reshape(4, 3) / 10
    fit = ridge(x, y, penalty, prior, weights)
    for stock in range(4):
        rows = np.vstack([np.nan_to_num(x[stock]), np.eye(3)])
        outcomes = np.append(y[stock], prior[stock])
        theirs = sm.WLS(outcomes, rows, np.append(weights, penalty), missing="drop").fit()
        assert_allclose(fit.coefficients[stock], theirs.params)
        assert_allclose(fit.covariance[stock], theirs.normalized_cov_params)


def test_left_out_errors_are_those_of_refitting_without_each_year():
    x, y, weights = ragged((12, 2)), ragged(12, 3), np.linspace(0.5, 2, 12)
    refits = ridge(x, np.where(np.eye(12), NAN, y), 2, 0.5, weights)
    expected = y - np.diag(refits.predict(x))
    assert_allclose(ridge(x, y, 2, 0.5, weights).left_out_errors, expected)


def test_a_ridge_without_years_is_its_prior():
    assert_allclose(ridge(np.empty((0, 2)), np.empty(0), 3, [0, 0.5]).coefficients, [0, 0.5])
