import io
import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import salmoncast
from salmoncast import methods, studies
from salmoncast.api import reports
from salmoncast.cli import _arguments
from salmoncast.core._notes import Note
from salmoncast.core.errors import warn

ROW = "model stock year week point point_kind q05 q10 q25 median q75 q90 q95 p_below observed"


@pytest.fixture
def saved(own_table, tmp_path):
    def save(method, **choices):
        own_table(method, **choices).to_csv(file := tmp_path / "stock.csv", index=False)
        return file

    return save


@pytest.mark.parametrize("method", methods.NAMES)
def test_forecast_prints_the_same_rows_in_each_format(method, saved, cli):
    file = saved(method)
    as_csv = pd.read_csv(io.StringIO(cli("forecast", method, file, "--format", "csv")[1]))
    as_json = json.loads(cli("forecast", method, file, "--format", "json")[1])
    assert list(as_csv)[:15] == ROW.split() and (len(list(as_csv)) == 15 or method == "counts")
    assert list(as_json[0]) == [*as_csv, "version"]
    assert as_json[0]["version"] == salmoncast.__version__
    assert as_csv["model"].iloc[[0, -1]].tolist() == ["recommended", "historical"]
    assert as_csv["point"].tolist() == pytest.approx([row["point"] for row in as_json])
    assert as_json[0]["observed"] is None
    assert as_json[0]["year"] == (2047 if method == "recruits" else 2045)
    assert cli("forecast", method, file)[1].splitlines()[1].startswith("recommended")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("forecast cwt FILE --model nonesuch", "this table has recommended, cwt"),
        ("forecast cwt FILE --year 1999", "no row for year 1999"),
        ("forecast cwt FILE --week 12", "weeks run from 33 to 36"),
        ("forecast cwt FILE --threshold 2", "must be a proportion"),
        ("forecast cwt FILE --threshold nan", "must be a proportion"),
        ("forecast cwt FILE --scale logit", "for indicator"),
        ("forecast cwt FILE --column tags", "OURS=THEIRS"),
        ("forecast cwt FILE --column tags=Recovered", "no column 'Recovered'"),
        ("forecast cwt FILE --missed-cost 0", "wrong decision"),
        ("forecast cwt FILE --goal 0.2 0.1", "a low end and then a higher one"),
        ("forecast cwt FILE --goal 0.1 0.2 --threshold 0.1", "not both"),
        ("forecast cwt FILE --through 07-15", "no daily table"),
        ("forecast cwt FILE --confirm all", "takes a year"),
        ("forecast cwt FILE --by-age", "--by-age is for siblings"),
        ("backtest cwt FILE --from 2099", "2099 or later"),
        ("forecast cwt absent.csv", "absent.csv: cannot be read"),
        ("forecast trout FILE", "invalid choice"),
    ],
)
def test_bad_input_exits_2_with_one_line(arguments, cause, saved, cli):
    file = saved("cwt")
    status, out, err = cli(*(file if word == "FILE" else word for word in arguments.split()))
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err


def test_a_finished_table_has_no_season_to_forecast(saved, cli):
    status, _, err = cli("forecast", "indicator", saved("indicator", finished=True))
    assert status == 2 and "--year 2045" in err


def test_weeks_and_years_listed_ahead_of_their_data_are_not_forecast(own_table):
    table = own_table("run-size")
    table.loc[(table["year"] == 2045) & (table["week"] > 19), "Sonar"] = np.nan
    table.loc[len(table), ["year", "week"]] = 2046, 18
    rows = salmoncast.forecast("run-size", table)
    assert set(zip(rows["year"], rows["week"], strict=True)) == {(2045, 19)}


def test_each_stock_is_forecast_for_its_own_season(own_table):
    table = own_table("recruits")
    table = table[~((table["stock"] == "Cedar Bay") & (table["brood_year"] == 2045))]
    table.loc[(table["stock"] == "Cedar Bay") & (table["brood_year"] == 2044), "recruits"] = np.nan
    rows = salmoncast.forecast("recruits", table, models="ricker").set_index("stock")
    assert rows["year"].to_dict() == {"Cedar Bay": 2046, "Alder Creek": 2047, "Rivière Bleue": 2047}


def test_a_loaded_table_keeps_its_scale():
    example = salmoncast.example("indicator")
    loaded = salmoncast.load("indicator", example, scale="logit")
    pd.testing.assert_frame_equal(
        salmoncast.forecast("indicator", loaded, year=1999),
        salmoncast.forecast("indicator", example, year=1999, scale="logit"),
    )


def test_model_names_ignore_case_and_the_order_of_indices():
    rows = salmoncast.forecast("cwt", salmoncast.example("cwt"), models="CWT+pk+tp", year=2005)
    assert rows["model"].tolist() == ["cwt+TP+PK"]


def test_backtest_says_when_models_were_scored_on_different_years(own_table):
    table = own_table("indicator")
    table.loc[table["year"] == 2043, "indicator"] = np.nan
    with pytest.warns(salmoncast.SalmoncastWarning, match="different years.*regression 4"):
        assert salmoncast.backtest("indicator", table, start=2040)["n"].tolist() == [5, 4, 5]
    assert salmoncast.backtest("indicator", table, start=2040, shared=True)["n"].tolist() == [4] * 3


def test_models_that_contradict_each_other_are_flagged(own_table, tmp_path, cli):
    table, file = own_table("abundance"), tmp_path / "stock.csv"
    for factor, flagged in ((1, False), (8, True)):
        table.loc[15, "catch_rate"] = 40 * factor * table.loc[15, "preseason"]
        table.to_csv(file, index=False)
        err = cli("forecast", "abundance", file, "--model=preseason", "--model=inseason")[2]
        assert ("do not overlap" in err) == flagged


def test_names_do_not_become_spreadsheet_formulas(own_table, tmp_path, cli):
    own_table("recruits").replace("Cedar Bay", "=1+1").to_csv(
        file := tmp_path / "t.csv", index=False
    )
    assert "ricker,'=1+1," in cli("forecast", "recruits", file, "--model=ricker", "--format=csv")[1]
    table, _ = salmoncast.new("recruits", tmp_path / "new", file)
    assert "\n'=1+1," in table.read_text()
    assert "=1+1" in set(salmoncast.load("recruits", table)["stock"])


@pytest.mark.parametrize("method", ["abundance", "indicator", "cwt"])
def test_an_example_can_be_read_back(method, tmp_path, cli):
    (file := tmp_path / "example.csv").write_text(cli("example", method)[1])
    pd.testing.assert_frame_equal(
        salmoncast.load(method, file), salmoncast.load(method, salmoncast.example(method))
    )


def test_a_goal_splits_the_chances_in_three(saved, cli):
    file = saved("indicator")
    row = salmoncast.forecast("indicator", file).iloc[0]
    out = cli("forecast", "indicator", file, "--goal", row.q10, row.q75, "--format", "json")[1]
    first = json.loads(out)[0]
    chances = [first[name] for name in ("p_below", "p_within", "p_above")]
    assert chances == pytest.approx([0.1, 0.65, 0.25], abs=1e-6)


@pytest.mark.parametrize(
    "command",
    [
        "forecast recruits FILE --model ricker",
        "backtest recruits FILE --model ricker --forecasts",
        "example abundance",
        "verify chinook",
        "data",
    ],
)
def test_out_writes_what_excel_opens_and_never_overwrites(command, saved, tmp_path, cli):
    words = [saved("recruits") if word == "FILE" else word for word in command.split()]
    out = tmp_path / "out.csv"
    assert cli(*words, "--out", out)[1] == ""
    content = out.read_bytes()
    assert content.startswith(b"\xef\xbb\xbf") and len(pd.read_csv(out)) > 1
    assert ("Rivière Bleue".encode() in content) == ("FILE" in command)
    status, _, err = cli(*words, "--out", out)
    assert (status, out.read_bytes()) == (2, content) and "never overwritten" in err


def test_notes_are_ranked_and_the_lesser_share_a_line(monkeypatch, cli):
    def example(method):
        for note in (
            Note("test", "first aside", level="info"),
            "plain",
            Note("test", "second aside", level="info"),
            Note("test", "grave", level="blocking"),
        ):
            warn(note)
        return pd.DataFrame({"year": [1]})

    monkeypatch.setattr(reports, "example", example)
    lines = cli("example", "cwt")[2].splitlines()
    assert lines[:2] == ["warning: grave", "warning: plain"]
    assert len(lines) == 3 and "2 lesser notes (--verbose" in lines[2]
    verbose = cli("example", "cwt", "--verbose")[2].splitlines()
    assert verbose == [*lines[:2], "note: first aside", "note: second aside"]


def test_help_lists_the_real_names_and_imports_nothing_heavy():
    assert (_arguments.METHODS, _arguments.REPORTS) == (methods.NAMES, studies.REPORTS)
    command = [sys.executable, "-X", "importtime", "-m", "salmoncast", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "forecast" in done.stdout and "numpy" not in done.stderr


def test_a_threshold_is_for_the_total_and_not_for_each_age(own_table):
    table, choices = (
        own_table("siblings"),
        {"models": "sibling", "by_age": True, "threshold": 15_000},
    )
    rows = salmoncast.forecast("siblings", table, **choices)
    assert rows["p_below"].isna().tolist() == rows["age"].notna().tolist()
    scores = salmoncast.backtest("siblings", table, **choices)
    assert scores["mean_cost"].isna().tolist() == scores["age"].notna().tolist()
    assert scores["age"].count() == 3
