"""The report's model against separately coded equations, brute force and known parameters."""

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats

from salmoncast.core.errors import InputError
from salmoncast.core.method import Season
from salmoncast.core.replay import replay
from salmoncast.methods.cwt import METHOD, integrate_posterior, sample_posterior
from salmoncast.methods.cwt.indices import IndexTerm
from salmoncast.methods.cwt.marginal import joint_mode
from salmoncast.methods.cwt.records import Records
from salmoncast.methods.cwt.tags import TagModel
from salmoncast.studies.coho_cwt.data import known_at, table
from salmoncast.studies.coho_cwt.sampling import two_routes


def depleted(returning, catchability, effort):
    catches = []
    for q, boats in zip(catchability, effort, strict=True):
        catches.append((returning - sum(catches)) * (1 - np.exp(-q * boats)))
    return np.array(catches)


def test_log_density_is_the_poisson_likelihood_times_the_prior():
    known = known_at(1996, 29)
    model = TagModel.of(known)
    past = special.logit(known.survival)

    def by_hand(parameters):
        logits, log_q = parameters[:9], parameters[9:]
        total = stats.norm.logpdf(logits, past.mean(), past.std(ddof=1)).sum()
        total += stats.norm.logpdf(log_q, model.prior_mean[-1], 10).sum()
        for year, logit in enumerate(logits):
            returning = special.expit(logit) * known.released[year]
            expected = depleted(returning, np.exp(log_q), known.effort[year])
            total += np.nansum(stats.poisson.logpmf(known.tags[year], expected))
        return total

    a, b = model.prior_mean + np.random.default_rng(0).normal(0, 0.5, (2, 15))
    assert model.log_density(a) - model.log_density(b) == pytest.approx(by_hand(a) - by_hand(b))


def test_survival_and_catchability_are_recovered_from_exact_catches():
    random = np.random.default_rng(1)
    catchability, survival = np.array([0.02, 0.1, 0.05]), random.uniform(0.02, 0.1, 8)
    rows = []
    for year, s in enumerate(survival):
        effort = random.uniform(1, 4, 3)
        columns = {"tags": depleted(s * 1e7, catchability, effort), "effort": effort}
        rows.append(
            pd.DataFrame(columns).assign(year=year, week=range(3), survival=s, released=1e7)
        )
    known = Records.of(pd.concat(rows[:-1]), Season(7, 2, rows[-1].drop(columns="survival")))
    model = TagModel.of(known)
    logits, log_q = model.split(joint_mode(model))
    assert special.expit(logits) == pytest.approx(survival, rel=0.01)
    assert np.exp(log_q) == pytest.approx(catchability, rel=0.01)


def test_index_term_is_a_log_log_regression_on_earlier_years():
    rows = table().query("week == 30")
    past = rows[rows["year"] < 2000]
    line = stats.linregress(np.log(past["survival"]), np.log(past["BT"]))
    term = IndexTerm.of(known_at(2000, 30), "BT")
    assert (term.intercept, term.slope) == pytest.approx((line.intercept, line.slope))
    assert term.sd == pytest.approx(line.stderr * np.log(past["survival"]).std() * np.sqrt(11))
    assert np.exp(term.log_index) == pytest.approx(59.53)


def test_integration_agrees_with_brute_force_for_one_week():
    """With one week, the past survivals separate given catchability, so a grid can do it all."""
    rows = table().query("week == 29 and year <= 1994")
    past = special.logit(rows["survival"].iloc[:-1])
    logit, log_q = np.linspace(-7, 0, 701), np.linspace(-7, -2, 301)[:, None]
    prior = stats.norm.pdf(logit, past.mean(), past.std())
    years = [
        prior * stats.poisson.pmf(r.tags, special.expit(logit) * r.released * caught)
        for r in rows.itertuples()
        for caught in [1 - np.exp(-np.exp(log_q) * r.effort)]
    ]
    density = np.prod([year.sum(axis=1) for year in years[:-1]], axis=0) @ years[-1]
    cumulative = (density.cumsum() - density / 2) / density.sum()
    exact = special.expit(np.interp([0.1, 0.5, 0.9], cumulative, logit))
    (forecast,) = replay(METHOD, rows, ["cwt"], years=[1994])
    assert forecast.distribution.quantile([0.1, 0.5, 0.9]) == pytest.approx(exact, rel=0.01)


@pytest.mark.parametrize(
    ("year", "week", "model"),
    [(1994, 28, "cwt+BT"), (1997, 27, "cwt"), (2005, 31, "cwt+TP+BT+S1+S2+PK")],
)
def test_the_two_routes_agree_within_simulation_error(year, week, model):
    routes = two_routes(year, week, model)
    quantiles, diagnostics = routes.quantiles(), routes.chains.diagnostics()
    assert (quantiles["gap"].abs() < 3).all()
    assert (quantiles["standard_error"] < 0.02 * quantiles["sampled"]).all()
    assert diagnostics["r_hat"].max() < 1.05
    assert diagnostics["ess"].min() > 300
    lags = routes.chains.autocorrelation().mean(axis=0)
    assert lags[1] > 0.8 > 0.3 > abs(lags[125])


def test_the_listed_functions_give_the_cwt_model_without_reading_the_outcome():
    rows = table().query("year < 1995 or (year == 1995 and week <= 30)")
    (forecast,) = replay(METHOD, rows, ["cwt"], years=[1995], weeks=[30])
    changed = rows.assign(survival=rows["survival"].mask(rows["year"] == 1995, 0.5))
    model = TagModel.from_rows(changed.iloc[::-1], "shared")
    assert integrate_posterior(model).median() == pytest.approx(forecast.point)


def test_from_rows_refuses_what_it_would_misread():
    with pytest.raises(InputError, match="past_survival must be"):
        TagModel.from_rows(table(), "Fixed")
    with pytest.raises(InputError, match="needs a survival"):
        TagModel.from_rows(table().replace({"survival": {0.005: np.nan}}), "fixed")


def test_with_no_prior_on_past_survivals_a_chain_sticks_near_full_survival():
    model = TagModel.from_rows(table().query("year <= 1995 and week <= 30"), "free")
    chains = sample_posterior(model, steps=16_000)
    assert chains.diagnostics()["r_hat"].max() > 1.1
    survivals = special.expit(chains.parameters[:, 8000:, : model.current])
    assert np.median(survivals, axis=1).max() > 0.9  # a chain's path differs between processors


def test_fixed_survivals_stay_fixed_however_many_tags_there_are():
    rows = table().assign(tags=1e4 * table()["tags"], released=1e4 * table()["released"])
    model = TagModel.from_rows(rows, "fixed")
    past = special.expit(joint_mode(model)[: model.current])
    assert past == pytest.approx(rows["survival"].to_numpy()[:-6:6], rel=1e-3)


def test_the_two_routes_agree_with_past_survivals_fixed():
    model = TagModel.from_rows(table().query("year <= 1995 and week <= 30"), "fixed")
    [median] = sample_posterior(model, steps=16_000).quantiles([0.5]).itertuples()
    assert abs(median.sampled - integrate_posterior(model).median()) < 3 * median.standard_error
