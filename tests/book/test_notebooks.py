"""The notebook from `new`, and the command that opens it."""

import re
import shlex
import sys

import nbformat
import pandas as pd
import pytest

import salmoncast
from salmoncast._registry import REGISTRY
from salmoncast.api import scaffold
from salmoncast.api._notebook import notebook_text


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Run a notebook's code in the test's folder, and return its variables."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("salmoncast.present.page.start", lambda: None)

    def variables(text):
        notebook, found = nbformat.reads(text, 4), {}
        nbformat.validate(notebook)
        for cell in notebook.cells:
            if cell.cell_type == "code":
                exec(cell.source, found)
        return found

    return variables


@pytest.mark.parametrize("method", REGISTRY)
def test_the_notebook_repeats_the_forecast(method, own_table, tmp_path, run):
    table = own_table(method)
    _, notebook = salmoncast.new(method, tmp_path, table)
    made = run(notebook.read_text(encoding="utf-8"))
    pd.testing.assert_frame_equal(made["forecasts"], salmoncast.forecast(method, table))
    assert set(made["choices"]) >= {"goal", *REGISTRY[method].options.split()}
    assert ("week" in made) == ("week" in table) and ("through" in made) == ("date" in table)


def running_totals(table):
    return table.assign(
        count=table.groupby(pd.to_datetime(table["date"]).dt.year)["count"].cumsum()
    )


@pytest.mark.parametrize("in_place", [False, True])
@pytest.mark.parametrize(
    ("method", "change", "reading"),
    [
        ("cwt", lambda t: t.assign(Other=t["Weir"] ** 2), {"indices": ["Other"]}),
        ("cwt", lambda t: t.rename(columns={"tags": "Found"}), {"columns": {"tags": "Found"}}),
        ("run-size", lambda t: t, {"counts": ["Sonar"], "zeros": "counted"}),
        ("indicator", lambda t: t, {"indicator_scale": "log"}),
        ("counts", running_totals, {"cumulative": True}),
        ("siblings", lambda t: t, {"ages": ["5"], "by_age": True}),
    ],
)
def test_reading_options_are_kept(method, change, reading, in_place, own_table, tmp_path, run):
    theirs = tmp_path / (f"{method}.csv" if in_place else "theirs.csv")
    change(own_table(method)).to_csv(theirs, index=False)
    before = theirs.read_bytes()
    _, notebook = salmoncast.new(method, tmp_path, theirs, **reading)
    made = run(notebook.read_text(encoding="utf-8"))["forecasts"]
    pd.testing.assert_frame_equal(made, salmoncast.forecast(method, theirs, **reading))
    assert theirs.read_bytes() == before


def test_a_users_words_stay_text(own_table, tmp_path, run):
    name = "O'Brien's `{eval}` #1.csv"
    title = 'The "big" one\\\nraise SystemExit'
    own_table("abundance").to_csv(tmp_path / name, index=False)
    text = notebook_text("abundance", name, salmoncast.Costs(5, 2), title=title, goal=(0.8, 1.2))
    made = run(text)
    assert (made["file"], made["title"], made["missed_cost"]) == (name, title, 5)
    assert made["forecasts"]["p_within"].notna().all()
    prose = [cell.source for cell in nbformat.reads(text, 4).cells if cell.cell_type == "markdown"]
    assert "Brien" not in str(prose)


@pytest.mark.skipif(sys.platform == "win32", reason="its shell quotes differently")
@pytest.mark.parametrize("installed", [True, False])
def test_new_ends_with_the_command_that_opens_its_notebook(installed, tmp_path, cli, monkeypatch):
    monkeypatch.setattr(scaffold, "find_spec", lambda name: installed or name == "pip")
    _, _, err = cli("new", "cwt", folder := tmp_path / "my stock's")
    *_, before, last = err.splitlines()
    assert shlex.split(last) == [sys.executable, "-m", "jupyterlab", str(folder / "cwt.ipynb")]
    assert before.endswith("pip install jupyterlab") != installed


def chapter_parameters(notebook):
    cells = nbformat.read(notebook, 4).cells
    [cell] = (cell for cell in cells if "parameters" in cell.metadata.get("tags", ()))
    exec(cell.source, found := {})
    return found


@pytest.mark.parametrize("method", REGISTRY)
def test_a_chapter_is_written_as_a_plain_notebook_on_the_users_table(
    method, own_table, tmp_path, cli
):
    own_table(method).to_csv(theirs := tmp_path / "theirs.csv", index=False)
    status, out, _ = cli("new", method, tmp_path / "mine", "--data", theirs, "--chapter")
    notebook = nbformat.read(out.splitlines()[1], 4)
    nbformat.validate(notebook)
    found = chapter_parameters(out.splitlines()[1])
    assert (status, found["file"], found["reading"]) == (0, f"{method}.csv", {})
    assert not re.search(r"\{[\w:]+\}`|(```|:::)\{", "\n".join(c.source for c in notebook.cells))
    assert "%pip install" in notebook.cells[0].source
    assert cli("new", method, tmp_path / "mine", "--data", theirs, "--chapter")[0] == 2


def test_a_chapter_keeps_the_reading_options_as_text(own_table, tmp_path):
    heading = "O'Brien's \\1 \"weir\" {eval}`1`"
    own_table("cwt").rename(columns={"tags": heading}).to_csv(tmp_path / "cwt.csv", index=False)
    reading = {"columns": {"tags": heading}, "indices": ["Weir"]}
    _, notebook = salmoncast.new("cwt", tmp_path, tmp_path / "cwt.csv", chapter=True, **reading)
    assert chapter_parameters(notebook)["reading"] == reading
