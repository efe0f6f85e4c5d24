"""Ages that often have no fish, and the notes that name stocks."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import salmoncast
from salmoncast.core._notes import gathered
from salmoncast.core.distribution import Distribution
from salmoncast.core.forecast import QUANTILES, to_frame
from salmoncast.core.method import Options
from salmoncast.core.replay import replay
from salmoncast.core.scores import score
from salmoncast.methods.siblings import METHOD
from salmoncast.methods.siblings._zeros import ZeroOrMore, chance_of_zero
from salmoncast.studies._ages.simulation import simulated_stocks

pytestmark = pytest.mark.filterwarnings("ignore::salmoncast.SalmoncastWarning")
QUICK = ["recommended", "sibling", "sibling-log", "sibling-kalman", "return-rate", "recent-mean"]
BY_AGE = Options(by_age=True)


def with_rare_age(zero_in, stocks=1, years=25):
    """Stocks whose age 7 has about 50 fish, except where `zero_in(years)` is true."""
    table = simulated_stocks(stocks, years).drop(columns="preseason")
    rare = table.drop_duplicates(["stock", "year"]).assign(age="7")
    fish = np.random.default_rng(0).lognormal(4, 0.6, len(rare)).round()
    rare["returns"] = np.where(zero_in(rare["year"]), 0, fish)
    return pd.concat([table, rare], ignore_index=True)


def rare_rows(table, models, years):
    rows = to_frame(replay(METHOD, table, models, years=years, options=BY_AGE))
    return rows[rows["age"] == "7"].reset_index(drop=True)


def test_the_distribution_is_a_point_mass_and_a_lognormal():
    some, reference = Distribution.normal(np.log(100), 0.5), stats.lognorm(0.5, scale=100)
    run = ZeroOrMore(some.transformed, some.scale, 0.2)
    assert run.quantile([0.05, 0.2, 0.4, 0.9]) == pytest.approx(
        [0, 0, *reference.ppf([0.25, 0.875])]
    )
    assert run.cdf([0, 80]) == pytest.approx([0, 0.2 + 0.8 * reference.cdf(80)])
    assert run.pdf(80) == pytest.approx(0.8 * reference.pdf(80))
    assert run.mean() == pytest.approx(0.8 * reference.mean())
    assert run.pit(0) == 0.2 and run.pit(100) == pytest.approx(0.6) and np.isnan(run.pit(np.nan))


def test_the_chance_of_zero_is_a_weighted_share_of_the_known_years():
    weights = 0.5 ** (np.array([3, 2, 1, 0]) / 5)
    returns = np.array([0, 8, np.nan, 0, 3, np.nan])
    assert chance_of_zero(returns) == pytest.approx(np.average([1, 0, 1, 0], weights=weights))
    assert chance_of_zero(returns + 1) == 0


@pytest.mark.parametrize("model", [*QUICK, "arima", "ets"])
@pytest.mark.parametrize(
    ("zero_in", "zeros"),
    [(lambda y: y < 0, 0), (lambda y: y % 5 == 0, 2), (lambda y: y > 1999, 7)],
    ids=["never", "sometimes", "nearly always"],
)
def test_every_model_has_quantiles_of_zero_where_zero_is_that_likely(model, zero_in, zeros):
    row = rare_rows(with_rare_age(zero_in), [model], [2023]).iloc[0]
    assert (row[list(QUANTILES)] == 0).tolist() == [True] * zeros + [False] * (7 - zeros)
    assert row["point"] >= 0 and (
        row["point_kind"] != "median" or np.isclose(*row[["point", "median"]])
    )


def test_an_agencys_ages_still_add_up_to_its_total():
    table = with_rare_age(lambda years: years % 3 > 0)
    total, *ages = replay(METHOD, table, ["recent-mean"], years=[2023], options=BY_AGE)
    assert ages[-1].point == pytest.approx(table["returns"].tail(5).mean())
    assert total.point == pytest.approx(sum(age.point for age in ages))


@pytest.mark.parametrize("share", [0.3, 0.7])
def test_intervals_of_an_age_that_is_often_zero_hold_as_scored_and_as_printed(share):
    table = with_rare_age(lambda y: np.random.default_rng(1).random(len(y)) < share, stocks=9)
    rows = rare_rows(table, ["recommended", "sibling-log", "recent-mean"], range(2008, 2023))
    printed = 100 * rows["observed"].between(rows["q10"], rows["q90"]).groupby(rows["model"]).mean()
    scores = score(rows).set_index("model")
    assert scores["coverage_80"].to_dict() == pytest.approx(printed.to_dict())
    assert printed.between(82, 96).all() and set(scores["n"]) == {9 * 15}
    assert np.isfinite(scores["crps_log"]).all()


def test_later_years_do_not_change_an_ages_forecast():
    table = with_rare_age(lambda years: years % 3 == 0, stocks=2)
    later = table["year"] >= 2016
    changed = table.assign(returns=table["returns"].mask(later, 900 * (table["returns"] == 0)))
    one, other = (
        rare_rows(each, QUICK, [2016])[["point", *QUANTILES]] for each in (table, changed)
    )
    assert one.equals(other) and (one["q10"] == 0).all()


@pytest.mark.parametrize(("last_zero", "warned"), [(2019, True), (2000, False)])
def test_a_total_that_has_lately_been_zero_says_that_its_interval_is_not(last_zero, warned):
    table = pd.DataFrame({"year": range(1995, 2021), "returns": [*range(40, 65), np.nan]})
    table.loc[table["year"] == last_zero, "returns"] = 0
    table = salmoncast.load("siblings", table)
    for forecast in replay(METHOD, table, ["recommended", "recent-mean"], years=[2020]):
        assert ("zero-totals" in [getattr(note, "code", "") for note in forecast.notes]) == warned


def test_a_note_on_several_stocks_can_be_cut_to_one():
    table = simulated_stocks(3, 10).query("year != 2018 or stock == 'Simulated 3'")
    with gathered() as notes:
        METHOD.prepare(table, Options())
    [note] = notes
    assert note == "the year before has no row: Simulated 1 2019, Simulated 2 2019"
    assert note.about("Simulated 2") == "the year before has no row: Simulated 2 2019"
    assert note.about("Simulated 3") is None
