"""Run a report's chapter as a notebook on a table, and look at what it showed."""

import ast
import re
from dataclasses import dataclass, field
from html import unescape
from importlib import import_module

import pandas as pd
from myst_nb.core.read import read_myst_markdown_notebook
from nbclient import NotebookClient

from salmoncast.io.resources import book_root


@dataclass(frozen=True, eq=False)
class Case:
    """A simulated table, the parameters to set besides `file`, and what the lesson must say."""

    table: pd.DataFrame
    parameters: dict = field(default_factory=dict)
    left_out: str = ""  # words in the reason for a step that is left out; if blank, none may be


def cases(report):
    """By name, from tests/book/chapter_tables. "unlike" has all that the chapter can use."""
    return import_module(f"chapter_tables.{report.replace('-', '_')}").CASES


def chapter(name):
    text = (book_root() / "chapters" / f"{name}.md").read_text(encoding="utf-8")
    return read_myst_markdown_notebook(text, add_source_map=False)


def tags(cell):
    return set(cell.metadata.get("tags", ()))


def prose_expressions(cell):
    return re.findall(r"\{eval\}`([^`]*)`", cell.source) if cell.cell_type == "markdown" else []


def run(name, folder, case=None):
    """The executed chapter. A cell that raises an error fails the test."""
    notebook = chapter(name)
    if case:
        case.table.to_csv(folder / "mine.csv", index=False)
        [cell] = (cell for cell in notebook.cells if "parameters" in tags(cell))
        offered = {node.targets[0].id for node in ast.parse(cell.source).body}
        assert set(case.parameters) <= offered
        for parameter, value in {"file": "mine.csv", **case.parameters}.items():
            cell.source += f"\n{parameter} = {value!r}"
    NotebookClient(notebook, resources={"metadata": {"path": folder}}).execute()
    return notebook


def outputs(cell):
    """Each output as HTML or text. Anything written to stderr fails the test."""
    shown = cell.get("outputs", [])
    assert [output["text"] for output in shown if output.get("name") == "stderr"] == []
    return [o.get("text") or o["data"].get("text/html") or o["data"]["text/plain"] for o in shown]


def all_outputs(notebook):
    return [output for cell in notebook.cells for output in outputs(cell)]


def words(markup):
    return unescape(re.sub(r"<[^>]*>", " ", markup))
