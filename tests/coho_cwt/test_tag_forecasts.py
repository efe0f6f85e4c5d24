"""What every cwt model promises, on tables unlike the report's."""

import re
from dataclasses import asdict, replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

import salmoncast
from salmoncast.core.forecast import QUANTILES, to_frame
from salmoncast.core.method import DEFAULT_OPTIONS, Season
from salmoncast.core.replay import replay
from salmoncast.methods.cwt import METHOD
from salmoncast.methods.cwt._recommended import SETTINGS, evidence, fit, predict
from salmoncast.methods.cwt.indices import IndexTerm
from salmoncast.studies.coho_cwt.data import INDICES, known_at, table
from salmoncast.studies.coho_cwt.hindcasts import replay_report_models, what_if
from salmoncast.studies.coho_cwt.simulation import coverage, simulated_stock

pytestmark = pytest.mark.filterwarnings("error")
NUMBERS = list(QUANTILES)


def forecast(rows, year=2003, week=29, models=None):
    return to_frame(replay(METHOD, rows, models, years=[year], weeks=[week])).set_index("model")


def changed(where, **values):
    rows = table()
    rows.loc[rows.eval(where), list(values)] = list(values.values())
    return rows


def assert_same(a, b, rel=1e-9):
    assert a[NUMBERS].to_numpy(float) == pytest.approx(b[NUMBERS].to_numpy(float), rel=rel)


def test_later_data_and_the_outcome_change_nothing():
    rows = table()
    later = rows.eval("year > 2003 or (year == 2003 and week > 29)")
    rows.loc[later, ["tags", "effort", *INDICES]] *= 3
    rows.loc[rows["year"] >= 2003, "survival"] = 0.5
    assert_same(forecast(rows), forecast(table()))


def test_other_years_weeks_names_and_units_change_nothing():
    rows = table().eval("year = year + 30").eval("week = week - 20")
    rows = rows.assign(effort=rows["effort"] * 1000, TP=rows["TP"] / 7, PK=rows["PK"] * 1e6)
    other = forecast(rows.rename(columns={"TP": "gillnet"}), 2033, 9)
    assert "cwt+gillnet+BT" in other.index
    assert_same(other, forecast(table()), rel=1e-6)


def test_many_indices_are_tried_singly_and_all_together():
    columns = ["year", "week", "survival", "released", "tags", "effort"]
    assert len(METHOD.models([*columns, *"abcdefgh"])) == 256
    singles = [f"cwt+{name}" for name in "abcdefghi"]
    assert METHOD.models([*columns, *"abcdefghi"]) == ["cwt", *singles, "cwt+a+b+c+d+e+f+g+h+i"]


@pytest.mark.parametrize(("value", "word"), [(np.nan, "blank"), (0.0, "zero")])
def test_a_missing_index_is_dropped_and_named(value, word):
    made = forecast(changed("year == 2003 and week == 29", BT=value))
    assert_same(made.loc["cwt+TP+BT"], made.loc["cwt+TP"])
    assert f"dropped BT (it is {word} in week 29)" in made.loc["cwt+TP+BT", "note"]
    assert "BT cannot be read for week 29" in made.loc["recommended", "note"]


def test_a_yearly_index_is_carried_forward_and_never_back():
    rows = changed("week != 29", PK=np.nan)
    assert_same(forecast(rows, week=31), forecast(table(), week=31))
    early = forecast(rows, week=28)
    assert_same(early.loc["cwt+PK"], early.loc["cwt"])
    assert "dropped PK" in early.loc["recommended", "note"]


def test_a_revised_yearly_index_takes_its_latest_value():
    revised = changed("year == 2003 and week < 29", PK=500.0)
    assert_same(forecast(revised), forecast(table()))


@pytest.mark.parametrize("effort", [np.nan, 0.0])
def test_tags_without_effort_are_left_out_and_named(effort):
    made = forecast(changed("year == 2003 and week == 29", effort=effort))
    assert_same(made.loc["cwt"], forecast(table(), week=28).loc["cwt"])
    assert "tags were left out, in 2003 week 29" in made.loc["cwt", "note"]
    assert "usual effort was assumed, in 2003 week 29" in made.loc["recommended", "note"]


@pytest.mark.parametrize("model", ["recommended", "cwt"])
def test_a_gap_in_the_season_itself_is_not_joined_to_gaps_in_past_years(model):
    forecasts = replay(METHOD, table(), [model], years=[1998, 1999], weeks=[32])
    past, season = (note for f in forecasts for note in f.notes if note.code == "weekly-gaps")
    assert (past.level, season.level) == ("info", "warning")
    assert past.subject != season.subject


def test_a_closed_week_is_not_read_as_a_poor_run():
    rows = changed("year == 2003 and week == 29", effort=0.0, tags=0.0).drop(columns=list(INDICES))
    made = forecast(rows)
    assert_same(made, forecast(rows, week=28))
    assert made["note"].iloc[:2].str.contains("fishery closed in week 29").all()


def test_a_blank_tag_count_is_unknown_and_not_zero():
    tags_only = changed("year == 2003 and week == 29", tags=np.nan).drop(columns=list(INDICES))
    made = forecast(tags_only).drop("historical")
    assert_same(made, forecast(tags_only, week=28).drop("historical"), rel=1e-3)
    assert made["note"].str.contains("no tag count for week 29").all()
    zero = forecast(tags_only.fillna({"tags": 0})).drop("historical")
    assert (zero["point"] < 0.8 * made["point"]).all()


def test_blank_tag_counts_in_past_years_do_not_lower_catchability():
    rows = table().drop(columns=list(INDICES))
    unexpanded = rows.eval("year < 2003 and (year + week) % 2 == 0")
    full, blank, zero = (
        forecast(rows.assign(tags=rows["tags"].mask(unexpanded, value)), week=32)["point"].iloc[:2]
        for value in (rows["tags"], np.nan, 0)
    )
    assert blank.tolist() == pytest.approx(full.tolist(), rel=0.15)
    assert (abs(zero - full) > 2 * abs(blank - full)).all()


def test_a_zero_survival_is_kept_below_the_smallest_other():
    rows = changed("year == 1997", survival=0.0, tags=0.0)
    made = forecast(rows)
    assert_same(made, forecast(changed("year == 1997", survival=0.017 / 2, tags=0.0)))
    assert made["note"].str.contains("zero kept as below the smallest").all()
    assert "yet tags" not in made.loc["cwt", "note"]
    doubtful = forecast(changed("year == 1997", survival=0.0)).drop("historical")
    assert doubtful["note"].str.contains("zero in 1997, yet tags were caught").all()
    assert forecast(table().assign(survival=0.0))["point"].isna().all()


@pytest.mark.parametrize("name", ["BT", "dropped nets"])
def test_only_a_model_that_lacks_an_input_is_left_out_of_the_retrospective(name):
    rows = changed("year == 1990 or (year == 1995 and week == 29)", BT=0.0).query("year <= 1995")
    rows = rows.drop(columns=["TP", "S1", "S2", "PK"]).rename(columns={"BT": name})
    rows.loc[rows["year"] == 1994, "released"] = np.nan
    kept = replay_report_models(rows).query("year >= 1994")
    assert set(kept["year"]) == {1995}
    weeks = kept.groupby("model")["week"].agg(list).to_dict()
    assert weeks == {"cwt": [27, 28, 29, 30, 31, 32], f"cwt+{name}": [27, 28, 30, 31, 32]}
    assert f"left out the zero {name} of 1990" in kept["note"].iloc[-1]


def test_a_dropped_index_has_one_subject_for_each_reason_whatever_the_numbers():
    rows = changed("year == 2001 and week == 29", S1=0.0, S2=0.0)
    forecasts = replay(METHOD, rows, ["cwt+S1+S2"])
    notes = [note for f in forecasts for note in f.notes if note.code == "dropped-input"]
    wordings = {(note[:10], re.sub(r"\d", "", note)) for note in notes}
    assert len(set(notes)) > len(wordings) == 6  # two indices: blank, zero, or too few years
    assert len({note.subject for note in notes}) == 6


def test_the_reports_table_gives_only_notes_for_information():
    notes = [note for f in replay(METHOD, table(), years=[2005], weeks=[32]) for note in f.notes]
    assert notes and all(note.level == "info" for note in notes)


def test_the_evidence_is_a_running_total_unless_a_count_is_unknown():
    def drawn(rows):
        return METHOD.evidence(rows, DEFAULT_OPTIONS).query("year == 1997").iloc[:, -1]

    so_far = drawn(changed("year == 1997 and week == 32", tags=np.nan))
    assert (so_far * 32.368).tolist() == pytest.approx([0, 0, 10, 20, 24, np.nan], nan_ok=True)
    weekly = drawn(changed("year == 1997 and week == 29", tags=np.nan))
    assert (weekly * 32.368).tolist() == pytest.approx([0, 0, np.nan, 10, 4, 9], nan_ok=True)
    assert "so far" in so_far.name and "that week" in weekly.name


def test_the_statsmodels_fits_are_those_that_the_forecast_uses():
    past = table().query("year < 2000")
    fits, term = salmoncast.fits("cwt", past), IndexTerm.of(known_at(2000, 30), "BT")
    line = fits["BT, week 30"]
    assert (*line.params, line.scale) == pytest.approx((term.intercept, term.slope, term.sd**2))
    week = past.query("week == 29")
    catchability = week["tags"].sum() / week.eval("survival * released * effort").sum()
    assert np.exp(fits["tags"].params["C(week)[29]"]) == pytest.approx(catchability)


@pytest.mark.parametrize("name", asdict(SETTINGS))
def test_every_setting_reaches_the_forecast(name):
    rows, value = table(), getattr(SETTINGS, name)
    other = replace(SETTINGS, **{name: value[::-1] if isinstance(value, tuple) else value // 4 + 2})
    past, season = rows.query("year < 2003"), Season(2003, 32, rows.query("year == 2003"))
    usual, moved = (predict(fit(past, DEFAULT_OPTIONS, s), season).point for s in (SETTINGS, other))
    assert moved != pytest.approx(usual, rel=1e-5)


def test_with_no_effort_at_all_recommended_still_reads_the_tags():
    rows = table().assign(effort=np.nan)
    made = forecast(rows)
    assert made["note"].drop("historical").str.contains("no past effort is given").all()
    past = special.logit(rows.query("year < 2003 and week == 27")["survival"])
    prior = special.expit(stats.norm.ppf(list(QUANTILES.values()), past.mean(), past.std()))
    assert made.loc["cwt", NUMBERS].tolist() == pytest.approx(prior, rel=2e-3)
    assert made.loc["cwt+BT", "point"] != pytest.approx(made.loc["cwt", "point"], rel=0.05)
    more = forecast(rows.assign(tags=rows["tags"] * np.where(rows["year"] == 2003, 3, 1)))
    assert more.loc["recommended", "point"] > 1.2 * made.loc["recommended", "point"]


@pytest.mark.parametrize("where", ["year == 2003 and week == 27", "week == 27"])
def test_no_tags_in_the_first_week_gives_a_wide_posterior(where):
    rows = changed(where, tags=0.0)
    early, late = (forecast(rows, week=week).loc[["cwt", "recommended"]] for week in (27, 32))
    assert (early["q90"] / early["q10"] > 2.5).all()
    assert (early["q90"] / early["q10"] > late["q90"] / late["q10"]).all()


def test_cumulative_or_impossible_tags_are_questioned():
    rows, models = table(), ["recommended", "cwt"]
    cumulative = rows.assign(tags=rows.groupby("year")["tags"].cumsum())
    assert forecast(cumulative, models=models)["note"].str.contains("not cumulative").all()
    slip = forecast(changed("year == 1997 and week == 30", tags=400.0), models=models)
    assert slip["note"].str.contains("more tags were caught than survived in 1997").all()
    assert not forecast(rows)["note"].str.contains("cumulative|survived").any()


def test_too_few_years_is_a_reason_from_every_model():
    reasons = replay(METHOD, table(), years=[1990], weeks=[29])
    assert {note.code for f in reasons for note in f.notes} == {"too-few-years"}
    made = forecast(table(), year=1990)
    assert made["point"].isna().all()
    assert made["note"].str.startswith("too few years").all()


def test_more_tags_raise_the_forecast():
    medians = [each.median() for each in what_if(2004, 29, range(0, 200, 20))]
    assert len(medians) == 10
    assert (np.diff(medians) > 0).all()


def test_recommended_is_the_weighted_mean_of_its_evidence():
    sources = evidence(known_at(2003, 29))
    mean = np.exp(sources["weight"] @ np.log(sources["survival"]))
    assert forecast(table()).loc["recommended", "point"] == pytest.approx(mean, rel=1e-3)


def test_recommended_follows_a_step_in_catchability():
    rows = table().drop(columns=list(INDICES)).assign(effort=1.0)
    rows["tags"] = rows.eval("survival * released * 0.02") * np.where(rows["year"] > 1993, 2, 1)
    made = forecast(rows, 2005, 32)
    errors = np.log(made["point"] / made["observed"]).abs()
    assert errors["recommended"] < 0.15 < errors["cwt"]


def test_recommended_intervals_hold_on_simulated_stocks():
    held = coverage().set_index("model")["coverage_80"]
    assert 75 <= held["recommended"] <= 85
    assert held["cwt"] < 60


@given(
    seed=st.integers(0, 10_000),
    years=st.integers(2, 45),
    weeks=st.integers(1, 6),
    blank=st.sampled_from([0, 0.1, 0.6]),
    zero=st.sampled_from([0, 0.1, 0.9]),
    scale=st.sampled_from([0.01, 1, 3]),
)
def test_any_table_gets_an_answer_or_a_reason(seed, years, weeks, blank, zero, scale):
    random = np.random.default_rng(seed)
    rows = simulated_stock(seed, years).query(f"week < 30 + {weeks}").copy()
    rows["tags"] = (rows["tags"] * scale).round()
    for name in ("tags", "effort", "gillnet", "noise"):
        rows.loc[random.random(len(rows)) < zero, name] = 0
        rows.loc[random.random(len(rows)) < blank, name] = np.nan
    rows.loc[rows["year"] % 7 == seed % 14, "released"] = np.nan
    made = forecast(rows, rows["year"].max(), 30 + seed % weeks)
    assert made.index.tolist() == METHOD.all_models(rows.columns)
    if pd.isna(made.loc["historical", "point"]):
        assert made["note"].str.startswith("too few years").all()
    else:
        quantiles = made[NUMBERS].to_numpy()
        assert (quantiles > 0).all() and (quantiles <= 1).all(), made["note"].tolist()
        assert (np.diff(quantiles) >= 0).all()
