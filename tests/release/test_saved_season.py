"""A season file and a log that were saved in format 1 still open, whole."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

import salmoncast


@pytest.fixture(autouse=True)
def saved(tmp_path, monkeypatch):
    shutil.copytree(Path(__file__).parent / "season-1", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def test_every_key_still_has_its_effect():
    rows = salmoncast.season("season.toml", through="09-26").set_index("stock")
    then = pd.read_csv("log.csv").groupby("stock").last()
    assert rows["error"].isna().all() and rows["risk"].dropna().tolist() == [0.2, 0.1]
    assert rows.loc["Alder sockeye", "counted"] == then.loc["Alder sockeye", "counted"]
    fields = ["point", "p_below", "harvest"]  # a published model keeps its results
    assert dict(rows.loc["Rivière Bleue", fields]) == pytest.approx(
        dict(then.loc["Rivière Bleue", fields])
    )


def test_the_log_is_added_to_and_its_hashes_still_match():
    before = Path("log.csv").read_bytes()
    rows = salmoncast.season("season.toml", through="09-28", log="log.csv")
    assert rows["changed_by"][0].startswith("new days")
    assert not rows["changed_by"].str.contains("revised|settings").any()
    assert Path("log.csv").read_bytes().removeprefix(before).startswith(b"1,")


def test_the_log_is_scored():
    scores = salmoncast.season("season.toml", log="log.csv", score=True)
    assert scores["n"].tolist() == [3, 1, 1] and scores["mean_harvest"].count() == 2
