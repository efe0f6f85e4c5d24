"""Without the public data an example is simulated, and whatever is made from it says so."""

import io
import json

import pandas as pd
import pytest

import salmoncast

STAND_INS = ["run-size", "recruits", "counts", "siblings"]


@pytest.mark.parametrize("method", STAND_INS)
def test_the_label_goes_from_the_example_to_every_result(method, no_public_data, cli, tmp_path):
    file, bulletin = tmp_path / "example.csv", tmp_path / "bulletin.html"
    status, _, err = cli("example", method, "--out", file)
    assert status == 0 and "simulated, not real" in err
    assert set(pd.read_csv(file)["simulated"]) == {"yes"}

    year = salmoncast.forecast(method, file, models="historical", year="latest")["year"].max()
    asked = [method, file, "--model", "historical"]
    status, out, err = cli("forecast", *asked, "--year", year, "--bulletin", bulletin)
    assert status == 0 and "simulated" in out and "these data are simulated" in err
    assert "not used" not in err
    assert "Simulated data: " in bulletin.read_text(encoding="utf-8")
    for more in ([], ["--forecasts"]):
        rows = json.loads(cli("backtest", *asked, "--from", year - 1, "--format", "json", *more)[1])
        assert {row["simulated"] for row in rows} == {"yes"}


@pytest.mark.parametrize("method", ["abundance", "indicator", "cwt", *STAND_INS])
def test_the_label_changes_no_number_and_survives_load_and_new(method, own_table, tmp_path):
    table = own_table(method)
    plain = salmoncast.forecast(method, table)
    assert "simulated" not in plain
    labelled = table.assign(simulated="yes")
    saved, _ = salmoncast.new(method, tmp_path, labelled)
    for source in (labelled, labelled.iloc[:, ::-1], salmoncast.load(method, labelled), saved):
        made = salmoncast.forecast(method, source)
        pd.testing.assert_frame_equal(made, plain.assign(simulated="yes"))


def test_an_index_that_happens_to_be_called_simulated_is_data(own_table):
    table = own_table("run-size").rename(columns={"Sonar": "simulated"})
    made = salmoncast.forecast("run-size", table)
    assert "simulated" in set(made["model"]) and "simulated" not in made


def test_an_imported_table_keeps_the_label(no_public_data, cli, tmp_path):
    cli("example", "counts", "--out", tmp_path / "weir.csv")
    out = cli("import", "daily", tmp_path / "weir.csv")[1]
    assert set(pd.read_csv(io.StringIO(out))["simulated"]) == {"yes"}


def test_a_lesson_marks_what_it_shows(own_table, monkeypatch):
    shown = []
    monkeypatch.setattr("salmoncast.api._lesson.display", shown.append)
    lesson = salmoncast.Lesson("abundance", own_table("abundance").assign(simulated="yes"))
    lesson.show(lesson.past, "The past.")
    assert "Simulated data" in shown[-1].markup
