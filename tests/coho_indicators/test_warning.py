"""The functions that the chapter teaches, and the report's tables as it shows them."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import special, stats

import salmoncast
from salmoncast.core.errors import CannotForecast, InputError
from salmoncast.core.method import Options
from salmoncast.methods.indicator import forecast_table, score_indicator
from salmoncast.studies.coho_indicators import data, printed, triggers

REPORT = salmoncast.Report("coho-indicators")


@pytest.fixture
def survivals():
    """In reverse order, with one blank indicator and a season still to come."""
    rng = np.random.default_rng(3)
    x = rng.uniform(1, 9, 16)
    outcome = special.expit(-5 + np.log(x) + rng.normal(0, 0.5, 16))
    table = pd.DataFrame({"year": range(2020, 2004, -1), "outcome": outcome, "indicator": x})
    table.loc[0, "outcome"] = table.loc[5, "indicator"] = np.nan
    return table


def test_the_forecast_table_and_its_score_agree_with_statsmodels(survivals):
    known, options = survivals.dropna().sort_values("year"), Options("logit", "log")
    x, y = np.log(known["indicator"]), special.logit(known["outcome"])
    line = sm.OLS(y, sm.add_constant(x)).fit().get_prediction()
    trigger = known["outcome"].nsmallest(5).max()  # a year at the trigger is poor
    rows, poor = forecast_table(survivals, trigger, options), known["outcome"] <= trigger
    assert rows["year"].tolist() == known["year"].tolist() and rows["poor"].sum() == 5
    for rule, column in {50: "25%", 80: "10%"}.items():
        lower = special.expit(line.conf_int(obs=True, alpha=1 - rule / 100)[:, 0])
        assert rows[column].to_numpy() == pytest.approx(lower)
        entry, warned = score_indicator(survivals, trigger, options, rule), lower <= trigger
        assert entry["hits"] == sum(poor & warned) and entry["misses"] == sum(poor & ~warned)
        assert entry["false_alarms"] == sum(~poor & warned)
        assert (entry["r"], entry["p"]) == pytest.approx(tuple(stats.pearsonr(x, y)))


def test_a_year_of_zero_is_poor_however_low_the_trigger(survivals):
    survivals.loc[3, "outcome"] = 0
    rows = forecast_table(survivals, 1e-9)
    assert rows.loc[rows["poor"], "year"].tolist() == [2017]


def test_what_cannot_be_scored_is_refused(survivals):
    with pytest.raises(CannotForecast):
        score_indicator(survivals.assign(indicator=np.nan), 0.02)
    with pytest.raises(InputError, match="50 or 80"):
        score_indicator(survivals, 0.02, rule=90)
    with pytest.raises(InputError, match="trigger"):
        forecast_table(survivals, 2, Options("logit"))


def test_the_worked_example_gives_the_printed_warnings_and_toboggans_scorecard():
    lesson = salmoncast.Lesson("indicator")

    def pair(name):
        return lesson.table[["year", "outcome"]].assign(indicator=lesson.table[name])

    rows = forecast_table(pair("troll CPUE"), lesson.threshold, lesson.options)
    marks = printed.published("warnings").query("table == 5")
    assert rows["warned_50"].tolist() == marks["warned"].astype(bool).tolist()
    card = triggers.scorecard().query("outcome == 'Toboggan'").drop(columns="outcome")
    names = ["ln test fishery", "troll CPUE", "Tree Point CPUE", "logit tags week 30"]
    for name, expected in zip(names, card.set_index("indicator").to_dict("records"), strict=True):
        entry = score_indicator(pair(name), lesson.threshold, lesson.options)
        assert entry == pytest.approx(expected)


def test_the_scorecard_is_laid_out_by_outcome_and_indicator():
    ours, theirs = (part.set_index("outcome") for part in REPORT.result("Scorecard").values())
    assert ours.loc["Area 6 stock size"].tolist() == [
        "1 of 3; 0 false",
        "2 of 3; 3 false",
        "–",
        "–",
    ]
    assert theirs.loc["Area 4L stock size", "troll"] == "not evaluated"
    assert theirs.loc["Area 6 stock size", "troll"] == "not all; none false"
    assert theirs.loc["Toboggan survival", "Tree Point"] == "all; some false"
    assert theirs.loc["Lachmach survival", "tags"] == "no poor year; some false"


def test_table_3_stars_the_cells_that_the_report_estimated():
    cpue = REPORT.result("Table 3")["CPUE (coho per boat-day)"].set_index("year").stack()
    estimated = printed.published("troll-filled").set_index(["year", "week"]).index
    assert cpue.index[cpue.str.endswith("*")].tolist() == estimated.tolist()


def test_the_test_fishery_in_1997_is_a_tie_by_the_printed_numbers():
    ends, trigger = REPORT.result("test fishery in 1997"), data.THRESHOLDS["Area 4U"]
    assert ends["printed"] < ends["low"] < trigger < ends["high"] < ends["refit"]


def test_the_troll_cpue_gives_at_most_one_false_alarm_only_by_the_50_percent_rule():
    rows = triggers.fitted_warnings().query("stock.str.endswith('troll')")
    alarms = triggers.tallies(rows, ["interval", "stock"]).groupby("interval")["false_alarms"]
    assert alarms.sum()[50] == 1 and alarms.max()[80] > 1
