"""Several indicators, none at all, and an outcome of zero."""

import dataclasses
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st

import salmoncast
from salmoncast.core.errors import InputError
from salmoncast.core.forecast import QUANTILES, to_frame
from salmoncast.core.method import Options, Season
from salmoncast.core.replay import replay
from salmoncast.methods.indicator import METHOD, _recommended, regression

pytestmark = [
    pytest.mark.filterwarnings("error::RuntimeWarning"),
    pytest.mark.filterwarnings("ignore::salmoncast.core.errors.SalmoncastWarning"),
]
CASES, LEVELS = Path(__file__).parents[1] / "cases", list(QUANTILES)


def stock(slopes, years=20, seed=0):
    """Simulated: independent normal indicators a, b, c... with these slopes on ln(outcome)."""
    rng = np.random.default_rng(seed)
    x = rng.normal(size=(years, len(slopes)))
    outcome = 1000 * np.exp(x @ slopes + rng.normal(0, 0.3, years))
    table = pd.DataFrame(x, columns=[chr(97 + at) for at in range(len(slopes))])
    return table.assign(year=2000 + np.arange(years), outcome=outcome)


def forecast(table, scale="log"):
    made = replay(METHOD, table, years=[table["year"].max()], options=Options(scale))
    return to_frame(made).set_index("model")


def simulated(slopes, keep=None, model="recommended"):
    """The last year of 150 stocks that are 10 to 27 years long."""
    tables = (stock(slopes, 10 + seed % 18, seed) for seed in range(150))
    made = (t if keep is None else t[["year", "outcome", *keep]] for t in tables)
    return to_frame(f for t in made for f in replay(METHOD, t, [model], years=[t["year"].max()]))


def test_useless_indicators_do_little_harm():
    slopes = [0.6, 0, 0, 0, 0, 0]
    alone = simulated(slopes, "a")["crps_log"].mean()
    assert simulated(slopes, "ab")["crps_log"].mean() < 1.05 * alone
    assert simulated(slopes)["crps_log"].mean() < 1.05 * alone
    assert simulated(slopes, model="regression")["crps_log"].mean() > 1.2 * alone


def test_a_second_useful_indicator_helps_and_the_interval_holds():
    slopes = [0.45, -0.45, 0]
    rows = simulated(slopes)
    assert rows["crps_log"].mean() < 0.8 * simulated(slopes, "a")["crps_log"].mean()
    assert 0.73 < rows["pit"].between(0.1, 0.9).mean() < 0.87


def test_regression_is_statsmodels_least_squares_on_the_whole_years():
    table = stock([0.5, -0.3, 0.1])
    table.loc[4, "b"] = np.nan
    design, past = sm.add_constant(table[["a", "b", "c"]]), table.index[:-1].drop(4)
    fit = sm.OLS(np.log(table["outcome"][past]), design.loc[past]).fit()
    expected = fit.get_prediction(design[-1:]).conf_int(obs=True, alpha=0.2)[0]
    row = forecast(table).loc["regression"]
    assert np.log(row[["q10", "q90"]].to_numpy(float)) == pytest.approx(expected)
    assert "2004" in row["note"]
    theirs = salmoncast.fits("indicator", table, year=2019, indices=["a", "b", "c"])["regression"]
    assert theirs.params.to_numpy() == pytest.approx(fit.params.to_numpy())
    assert list(theirs.params.index) == ["intercept", "a", "b", "c"]


def test_order_of_columns_and_rows_and_units_do_not_matter():
    table = stock([0.5, -0.3, 0.1, 0]).eval("a = exp(a)")
    other = table.iloc[::-1, ::-1].eval("a = 1e5 * a").eval("b = -b / 300")
    assert forecast(other)[LEVELS].to_numpy() == pytest.approx(forecast(table)[LEVELS].to_numpy())


@pytest.mark.parametrize(
    ("change", "note"),
    [
        (lambda b: b.where(b.index < 19), "this year has no b"),
        (lambda b: b.where(b.index > 16), "fewer than 3 past years have a value for b"),
        (lambda b: 0 * b + 7, "b does not vary"),
    ],
)
def test_an_indicator_that_cannot_be_used_is_left_out_and_named(change, note):
    table = stock([0.5, 0.5])
    row = forecast(table.assign(b=change(table["b"]))).loc["recommended"]
    assert row[LEVELS].tolist() == forecast(table.drop(columns="b")).iloc[0][LEVELS].tolist()
    assert note in row["note"]


def test_a_short_record_of_a_strong_indicator_still_counts():
    table = stock([0.2, 1.0], years=30)
    table.loc[:17, "b"], table.loc[29, ["a", "b"]] = np.nan, [0, 2]
    assert np.log(forecast(table)["point"]["recommended"] / 1000) == pytest.approx(2, abs=0.5)


def test_more_correlated_indicators_than_years():
    table, rng = stock([0.8], years=15), np.random.default_rng(1)
    many = table.assign(**{f"t{at}": table["a"] + rng.normal(0, 0.1, 15) for at in range(25)})
    rows = forecast(many)
    assert rows["point"]["recommended"] == pytest.approx(forecast(table)["point"].iloc[0], rel=0.1)
    assert "too few years: needs 29" in rows["note"]["regression"]


def test_a_repeated_indicator_stops_only_the_regression():
    table = stock([0.8])
    rows = forecast(table.eval("b = 2 * a"))
    assert rows["point"]["recommended"] == pytest.approx(forecast(table)["point"].iloc[0], rel=1e-6)
    assert "--index" in rows["note"]["regression"]


def test_the_flag_that_chooses_among_repeated_indicators_is_only_in_the_remedy():
    table = stock([0.5]).eval("b = 2 * a")
    [forecast] = replay(METHOD, table, ["regression"], years=[2019])
    [note] = forecast.notes
    assert note == "one indicator repeats others; choose some with --index"
    assert (note.message, note.flags) == ("one indicator repeats others", ("--index",))


def test_a_clean_table_gives_only_a_note_that_names_the_leader():
    made = replay(METHOD, stock([0, 0.9, 0]), years=[2019])
    [note] = [note for f in made for note in f.notes]
    assert note.level == "info" and "indicators: b alone" in note


cells = st.one_of(st.just(np.nan), st.sampled_from([0.0, 1.0, 2.0]), st.floats(-1e9, 1e9))


@given(st.lists(st.tuples(cells, cells, cells), min_size=1, max_size=12))
def test_every_model_gives_finite_quantiles_or_a_reason(values):
    table = stock([0, 0, 0], len(values))
    table[["a", "b", "c"]] = values
    rows = forecast(table)
    made = rows["point"].notna()
    assert (rows["note"][~made] != "").all() and np.isfinite(rows.loc[made, LEVELS]).all(axis=None)


def test_the_command_line_takes_chosen_and_numbered_columns(cli, tmp_path):
    table = stock([0.5, -0.5, 0.5])
    table.loc[19, "outcome"] = np.nan
    table.to_csv(chosen := tmp_path / "chosen.csv", index=False)
    headed = table.rename(columns={"a": "indicator", "b": "indicator_2"})
    headed.to_csv(numbered := tmp_path / "numbered.csv", index=False)
    point = f"{forecast(table.drop(columns='c'))['point'].iloc[0]:.2f}"[:-1]
    for arguments in ([chosen, "--index", "a", "--index", "b"], [numbered]):
        status, out, _ = cli("forecast", "indicator", *arguments, "--format", "csv")
        assert status == 0 and point in out


def test_without_an_indicator_each_model_says_so():
    rows = forecast(salmoncast.load("indicator", CASES / "no_indicator.csv"))
    assert rows["point"]["historical"] == pytest.approx(46_165, abs=1)
    assert rows["note"].drop("historical").str.contains("no indicator column").all()
    assert np.isnan(rows["point"]["regression"])
    with pytest.raises(InputError, match="no indicator column"):
        salmoncast.fits("indicator", CASES / "no_indicator.csv")


@pytest.mark.parametrize("scale", ["log", "logit"])
def test_an_outcome_of_zero_is_kept_at_half_of_the_smallest(scale):
    table = pd.read_csv(CASES / "ind_base.csv").eval("outcome = outcome / 1e6")
    table.loc[6, "outcome"] = 0
    kept = forecast(salmoncast.load("indicator", table, scale=scale), scale)
    table.loc[6, "outcome"] = 0.02044 / 2
    assert kept["note"].str.contains("of zero kept").all()
    pd.testing.assert_frame_equal(kept[LEVELS], forecast(table, scale)[LEVELS])


def test_the_one_indicator_functions_ignore_other_columns():
    table = stock([0.5, 0.5]).rename(columns={"a": "indicator"})
    past, value = table[:-1], table["indicator"].iloc[-1]
    points = [
        _recommended.forecast(past, 2019, value).point,
        regression.forecast(past, value).point,
    ]
    assert points == forecast(table.drop(columns="b"))["point"].iloc[:2].tolist()


@pytest.mark.parametrize(
    "change",
    [
        {"signals": (0.1,)},
        {"steps": (0, 1, 2, 3, 4)},
        {"step_odds": (1, 1, 1, 1, 99)},
        {"noise_memory": 0.5},
        {"most_years": 8},
    ],
)
def test_every_setting_reaches_the_forecast(change):
    def upper(settings):
        fitted = _recommended.fit(table[:-1], Options(), settings)
        return _recommended.predict(fitted, Season(2019, None, table[-1:])).distribution.quantile(
            0.9
        )

    table, usual = stock([0.5, 0.2]), _recommended.SETTINGS
    assert upper(dataclasses.replace(usual, **change)) != pytest.approx(upper(usual), rel=2e-3)
