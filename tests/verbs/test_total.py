"""The sum over stocks, against closed forms and stocks simulated with a known correlation."""

import numpy as np
import pandas as pd
import pytest
from scipy import special

import salmoncast
from salmoncast import InputError
from salmoncast.core._total import error_correlation, total_of
from salmoncast.core.distribution import Distribution
from salmoncast.core.errors import collected_warnings

LEVELS = np.array([0.1, 0.5, 0.9])


def stocks(shared, years=50, seed=0):
    """Six stocks with no signal at all, whose log returns have this correlation."""
    rng = np.random.default_rng(seed)
    noise = np.sqrt(shared) * rng.normal(size=(years, 1))
    noise = noise + np.sqrt(1 - shared) * rng.normal(size=(years, 6))
    wide = pd.DataFrame(10_000 * np.exp(0.4 * noise), range(2000, 2000 + years), list("ABCDEF"))
    return wide.stack().rename_axis(["year", "stock"]).reset_index(name="returns")


def total_row(table, **asked):
    rows = salmoncast.forecast("siblings", table, total=True, **{"models": "historical", **asked})
    return rows[rows["stock"] == "total"].iloc[0]


@pytest.mark.parametrize("shared", [0, 0.5, 1])
def test_the_sum_of_narrow_forecasts_has_the_variance_of_a_sum(shared):
    parts = [Distribution.normal(np.log(size), 0.01) for size in (100, 300)]
    total = total_of(parts, np.array([[1, shared], [shared, 1]]))
    sd = np.sqrt(1 + 9 + 2 * shared * 3)
    assert total.quantile(LEVELS) - 400 == pytest.approx(sd * special.ndtri(LEVELS), abs=0.1)


def test_correlations_are_recovered_through_gaps():
    rng = np.random.default_rng(1)
    true = np.array([[1, 0.8, 0], [0.8, 1, 0], [0, 0, 1]])
    levels = special.ndtr(rng.multivariate_normal(np.zeros(3), true, 2000))
    levels[rng.random(levels.shape) < 0.2] = np.nan
    assert error_correlation(levels) == pytest.approx(true, abs=0.07)


def test_shared_errors_widen_the_total_and_its_intervals_hold():
    widths = []
    for shared in (0, 0.8):
        asked = {"models": "historical", "total": True}
        scores = salmoncast.backtest("siblings", stocks(shared, 160), **asked).set_index("stock")
        assert scores.loc["total", "n"] == 150 and scores.loc["each", "n"] == 900
        assert scores.loc["total", "coverage_80"] == pytest.approx(80, abs=8)
        widths.append(np.log(total_row(stocks(shared))[["q10", "q90"]].astype(float)).diff().max())
    assert widths[1] > 1.4 * widths[0]


@pytest.mark.parametrize("method", ["siblings", "recruits"])
def test_the_total_is_added_after_rows_that_do_not_change(method, own_table):
    plain = salmoncast.forecast(method, own_table(method))
    rows = salmoncast.forecast(method, own_table(method), total=True)
    pd.testing.assert_frame_equal(rows[: len(plain)], plain)
    assert rows[len(plain) :]["model"].tolist() == plain["model"].unique().tolist()
    ours, total = plain[plain["model"] == "recommended"], rows.iloc[len(plain)]
    assert ours["q10"].sum() < total["q10"] < total["q90"] < ours["q90"].sum()


def test_later_years_and_the_order_of_rows_change_nothing():
    table = stocks(0.5)
    then = total_row(table[table["year"] < 2040])
    replayed = total_row(table[::-1], year=2040)
    past = salmoncast.backtest(
        "siblings", table, models="historical", total=True, forecasts=True, start=2040
    )
    for row in (replayed, past[past["stock"] == "total"].iloc[0]):
        assert row[["q10", "q90"]].tolist() == pytest.approx(then[["q10", "q90"]].tolist())
        assert row["observed"] == pytest.approx(table.query("year == 2040")["returns"].sum())


def test_a_total_is_never_quietly_partial():
    table = stocks(0.5, 20)
    young = table[(table["stock"] != "A") | (table["year"] > 2017)]
    assert np.isnan(total_row(young)["point"])
    with collected_warnings(pass_on=False) as notes:
        total_row(table[(table["stock"] != "A") | (table["year"] < 2016)], year=2019)
    assert any(note.code == "total-leaves-out" and "out A," in note for note in notes)


def test_a_slip_in_one_stock_withholds_the_totals_harvest(own_table):
    table = own_table("recruits", range(2000, 2030))
    last = table[table["recruits"].notna() & (table["stock"] == "Cedar Bay")].index[-2]
    asked = {"total": True, "threshold": 20_000, "risk": 0.2, "models": "last-cycle"}
    assert salmoncast.forecast("recruits", table, **asked)["harvest"].iloc[-1] > 0
    table.loc[last, "recruits"] *= 1000
    row = salmoncast.forecast("recruits", table, **asked).iloc[-1]
    assert row["stock"] == "total" and np.isnan(row["harvest"]) and row["no_advice"]


def test_the_total_has_a_bulletin_with_its_own_record(own_table):
    markup = salmoncast.bulletin("siblings", own_table("siblings"), total=True).markup
    page = markup.partition("Total of 2 stocks")[2]
    assert "the sum of 2 stocks (Alder Creek, Rivière Bleue)" in page and "Range held" in page


def test_one_stock_has_no_total(own_table):
    with collected_warnings(pass_on=False) as notes:
        rows = salmoncast.forecast("indicator", own_table("indicator"), total=True)
    assert rows["stock"].isna().all() and any("--total" in note.flags for note in notes)


def test_a_sum_that_is_in_the_table_is_never_added_in():
    table = stocks(0.5, 20)
    sums = table.groupby("year", as_index=False)["returns"].sum().round(-2)
    sums["year"] = table["year"].unique()
    with_total = pd.concat([table, sums.assign(stock="Total")])
    assert total_row(with_total)["point"] == total_row(table)["point"]
    with pytest.raises(InputError, match="'Bay' is already the sum"):
        total_row(pd.concat([table, sums.assign(stock="Bay")]))
