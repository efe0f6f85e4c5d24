"""The package works with the oldest dependencies that it allows. Run `make test-minimum`."""

import io
import pkgutil
import shutil
import subprocess
import sys
import tomllib
from importlib import import_module
from importlib.metadata import version
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import docx
import pandas as pd
import pytest
from packaging.requirements import Requirement
from packaging.version import Version

import salmoncast
from salmoncast.methods import NAMES

pytestmark = pytest.mark.minimum
PROJECT = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text("utf-8"))


@pytest.mark.parametrize("declared", PROJECT["project"]["dependencies"])
def test_the_declared_minimum_is_what_is_installed(declared):
    """A minimum that cannot be installed is passed over in silence, and so would go untested."""
    needed = Requirement(declared)
    [minimum] = [bound.version for bound in needed.specifier if bound.operator == ">="]
    assert Version(version(needed.name)) == Version(minimum)


def test_every_module_imports():
    for module in pkgutil.walk_packages(salmoncast.__path__, "salmoncast."):
        if module.name != "salmoncast.__main__":
            import_module(module.name)
    import_module("rdata")  # which only the public data need


@pytest.mark.parametrize("method", NAMES)
def test_a_workbook_gives_a_forecast_and_both_bulletins(method, own_table, cli, tmp_path):
    table, workbook = own_table(method), tmp_path / "river.xlsx"
    table.to_excel(workbook, index=False)
    expected = salmoncast.forecast(method, table)
    assert expected.query("model == 'recommended'")["median"].notna().all()
    for bulletin in ("river.html", "river.docx"):
        asked = ["--threshold", expected["median"].iloc[0], "--bulletin", tmp_path / bulletin]
        status, out, err = cli("forecast", method, workbook, *asked, "--format", "csv")
        assert status == 0, err
        medians = pd.read_csv(io.StringIO(out))["median"]
        assert medians.tolist() == pytest.approx(expected["median"].tolist(), 1e-5, nan_ok=True)
    assert "80% range" in (tmp_path / "river.html").read_text("utf-8")
    assert any("80% range" in p.text for p in docx.Document(tmp_path / "river.docx").paragraphs)


@pytest.mark.parametrize("method", NAMES)
def test_a_backtest_scores_every_model(method, own_table, cli, tmp_path):
    own_table(method, finished=True).to_csv(tmp_path / "river.csv", index=False)
    status, out, err = cli(
        "backtest", method, tmp_path / "river.csv", "--from", 2044, "--format", "csv"
    )
    assert status == 0, err
    scores = pd.read_csv(io.StringIO(out))
    assert {"recommended", "historical"} < set(scores["model"])
    assert (scores["crps_log"] > 0).all()


def test_a_season_with_its_log_and_a_report_with_a_total(cli, tmp_path, monkeypatch):
    shutil.copytree(
        Path(__file__).parents[1] / "release" / "season-1", tmp_path, dirs_exist_ok=True
    )
    monkeypatch.chdir(tmp_path)
    for command in (
        "season season.toml --through 09-28 --log log.csv --bulletin s.docx",
        "season season.toml --log log.csv --score",
        "backtest siblings ages.csv --total --threshold 9000 --risk 0.2 --report r.html",
    ):
        status, out, err = cli(*command.split())
        assert status == 0 and "harvest" in out, err


@pytest.mark.parametrize("report", ["chinook", "coho-indicators", "coho-cwt"])
def test_the_numbers_are_those_on_record(report):
    assert set(salmoncast.verify(report)["failure"]) == {""}


def test_a_chapter_builds(tmp_path):
    """That of the coho tags needs the most libraries: it has a map, and diagnoses a sampler."""
    salmoncast.new("cwt", tmp_path, salmoncast.example("cwt"), chapter=True)
    assert "Exercises" in (salmoncast.book(tmp_path).parent / "cwt.html").read_text("utf-8")


def test_the_page_is_served(tmp_path):
    serving = [sys.executable, "-m", "salmoncast", "app", "--no-browser"]
    with subprocess.Popen(serving, cwd=tmp_path, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = server.stdout.readline().strip()
            assert address.startswith("http://127.0.0.1:")
            page = build_opener(ProxyHandler({})).open(address, timeout=60).read()
        finally:
            server.terminate()
    assert b'type="file"' in page
