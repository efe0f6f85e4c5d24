"""What users saved with a release still runs."""

import json
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pandas as pd
import pytest
from nbclient import NotebookClient
from releases import RELEASES

import salmoncast

HERE = Path(__file__).parent
FIRST, SECOND = RELEASES[:2]
TABLES = [table for release in RELEASES for table in sorted(release.glob("new/*.csv"))]
each_table = pytest.mark.parametrize(
    "table", TABLES, ids=lambda table: f"{table.parents[1].name}-{table.stem}"
)
# Each part's modules. "verbs" takes the rest.
PARTS = {
    "chinook": "abundance|chinook",
    "coho-indicators": "indicator",
    "coho-cwt": "cwt",
    "stikine": "run_size|stikine",
    "pink": "recruits|pink",
}


@each_table
def test_a_saved_table_gives_the_same_report_forecasts(table):
    then = pd.read_csv(table.parents[1] / "forecasts.csv").query("method == @table.stem")
    now = salmoncast.forecast(table.stem, table, models=[*then["model"]])
    numbers = ["point", "q10", "q90"]
    assert now[numbers].to_numpy() == pytest.approx(then[numbers].to_numpy(), rel=1e-4)


@pytest.mark.parametrize(("method", "between"), [("counts", "expansion"), ("run-size", "Sonar")])
def test_a_new_model_does_not_move_the_default_rows(method, between):
    rows = salmoncast.forecast(method, SECOND / "new" / f"{method}.csv")
    assert list(rows["model"]) == ["recommended", between, "historical"]


@each_table
def test_a_saved_notebook_runs(table):
    notebook = nbformat.read(table.with_suffix(".ipynb"), 4)
    NotebookClient(notebook, resources={"metadata": {"path": table.parent}}).execute()
    shown = str([cell.get("outputs") for cell in notebook.cells])
    assert "recommended" in shown and "stderr" not in shown


@pytest.mark.parametrize(
    "command",
    [
        "forecast cwt cwt.csv --model cwt --year 2044 --week 34 --threshold 0.05 --missed-cost 3"
        " --false-cost 2 --bulletin b.html --format json --index Weir",
        "backtest indicator indicator.csv --from 2040 --forecasts --shared --scale log"
        " --indicator-scale log --decimal point --column indicator=indicator",
        "backtest recruits recruits.csv --model ricker --where 'stock=Cedar Bay'",
        "example abundance",
        "new run-size mine --data run-size.csv",
        "verify chinook --format csv",
        "import daily daily_base.csv --through 07-15 --name weir",
        "import rmis rmis_releases.csv rmis_two_agencies.csv --fishery 10 --weeks 27-29",
        "forecast counts counts.csv --year 2044 --through 09-25 --goal 5000 9000 --confirm 2040"
        " --bulletin b.docx --title Weir --season-start 09-01 --verbose",
        "backtest siblings siblings.csv --ages 4+ --by-age --model sibling-log --from 2044",
        "forecast run-size run-size.csv --count Sonar --zeros counted",
    ],
)
def test_a_saved_command_runs(command, cli, tmp_path, monkeypatch):
    for folder in (SECOND / "new", FIRST / "new", HERE.parent / "cases"):
        shutil.copytree(folder, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    status, out, err = cli(*shlex.split(command))
    assert status == 0 and out, err


def part_of(name):
    module = name.split(":")[0]
    return next((part for part, words in PARTS.items() if re.search(words, module)), "verbs")


def unrun_by(files, names, folder):
    """Run notebooks and scripts, and return those of the names that they never called."""
    done = subprocess.run(
        [sys.executable, HERE / "runner.py", *files],
        input=json.dumps(names),
        cwd=folder,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
    )
    assert done.returncode == 0, done.stderr[-3000:]
    return json.loads(done.stdout.splitlines()[-1])


def in_part(part, files):
    return [
        file for file in sorted(files) if (file.stem if file.stem in PARTS else "verbs") == part
    ]


@pytest.mark.release
@pytest.mark.parametrize("part", ["verbs", *PARTS])
def test_the_first_chapters_run_and_so_does_every_function(part, tmp_path):
    shutil.copytree(HERE.parent / "cases", tmp_path / "cases")
    files = [*in_part(part, FIRST.glob("chapters/*")), *in_part(part, FIRST.glob("calls/*.py"))]
    names = json.loads((FIRST / "callables.json").read_text(encoding="utf-8"))
    unrun = unrun_by(files, [name for name in names if part_of(name) == part], tmp_path)
    # Without the public data, the functions that read them cannot run.
    if (salmoncast.data()["status"] == "present").all():
        assert unrun == [], "call these in 0.1.0/calls/"


@pytest.mark.release
@pytest.mark.parametrize("part", ["verbs", *PARTS])
def test_the_downloaded_chapters_run(part, tmp_path):
    files = in_part(part, SECOND.glob("chapters/*.ipynb"))
    assert files and unrun_by(files, [], tmp_path) == []
