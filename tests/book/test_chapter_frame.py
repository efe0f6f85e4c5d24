"""The five report chapters share one frame, show their code, and use only documented names."""

import ast
import inspect
import re
from importlib import import_module

import pytest
from chapter_runs import chapter, prose_expressions, tags

import salmoncast
from salmoncast.api._chapters import chapter_of
from salmoncast.api._listed import LISTED
from salmoncast.studies import REPORTS

HIDING = {"remove-input", "hide-input", "hide-cell", "remove-cell"}
LAST_PART_ON_THE_READERS_TABLE = "## What the authors concluded"
each_report = pytest.mark.parametrize("name", REPORTS)


def code_cells(name):
    return [cell for cell in chapter(name).cells if cell.cell_type == "code"]


def lines(cells):
    return [line for cell in cells for line in cell.source.splitlines() if line.strip()]


@each_report
def test_at_least_half_of_the_code_is_visible_and_fits_the_page(name):
    visible = lines(cell for cell in code_cells(name) if not tags(cell) & HIDING)
    assert len(visible) >= len(lines(code_cells(name))) / 2
    assert [line for line in visible if len(line) > 79] == []


def undocumented(code):
    """The private names in some code, and the library's names that the reference page lacks."""
    nodes, ours, found = list(ast.walk(ast.parse(code))), {"salmoncast": salmoncast}, []
    used = {}
    for node in nodes:
        if isinstance(node, ast.ImportFrom) and node.module.startswith("salmoncast"):
            for alias in node.names:
                package = __import__(node.module, fromlist=[alias.name])
                thing = ours[alias.asname or alias.name] = getattr(package, alias.name)
                used[f"{node.module}.{alias.name}"] = thing
        elif isinstance(node, ast.Import):
            used |= {a.name: import_module(a.name) for a in node.names if "salmoncast" in a.name}
    for node in nodes:
        if isinstance(node, ast.Attribute):
            owner = ours.get(getattr(node.value, "id", None))
            if inspect.ismodule(owner):
                used[ast.unparse(node)] = getattr(owner, node.attr)
            elif node.attr.startswith("_"):
                found.append(ast.unparse(node))
    for path, thing in used.items():
        if "._" in path or not (inspect.ismodule(thing) or any(thing is f for f in LISTED)):
            found.append(path)
    return found


@pytest.mark.parametrize(
    ("code", "found"),
    [
        ("import salmoncast\nsalmoncast.forecast", []),
        ("from salmoncast.present import page\npage.text", []),
        ("from salmoncast.present import _maps", ["salmoncast.present._maps"]),
        ("from salmoncast.present import page\npage.checks", ["page.checks"]),
        ("lesson._inputs", ["lesson._inputs"]),
    ],
)
def test_the_rule_for_names(code, found):
    assert undocumented(code) == found


@pytest.mark.parametrize("name", [*REPORTS, "recommended"])
def test_cells_use_only_names_on_the_reference_page(name):
    in_prose = [code for cell in chapter(name).cells for code in prose_expressions(cell)]
    assert undocumented("\n".join([*lines(code_cells(name)), *in_prose])) == []


@each_report
def test_one_visible_parameters_cell_is_near_the_top(name):
    cells = code_cells(name)
    [at] = (at for at, cell in enumerate(cells) if "parameters" in tags(cell))
    assert at <= 3 and not tags(cells[at]) & HIDING
    assert re.search(r"(?m)^file = None", cells[at].source)
    assert re.search(r"(?m)^reading = \{\}", cells[at].source)
    assert "Lesson(" in cells[at + 1].source


@each_report
def test_no_number_is_written_into_prose_that_follows_the_readers_table(name):
    """A downloaded notebook keeps its prose when it is run again."""
    cells = chapter(name).cells
    [start] = (at for at, cell in enumerate(cells) if "parameters" in tags(cell))
    prose = "\n".join(cell.source for cell in cells[start:] if cell.cell_type == "markdown")
    lesson, heading, rest = prose.partition(LAST_PART_ON_THE_READERS_TABLE)
    assert heading and "{eval}" not in lesson
    assert not re.search(r"\{eval\}`[^`]*\b(lesson|table)\b", rest)


@each_report
def test_every_numbered_item_is_shown_once_or_has_a_reason(name):
    items, code = salmoncast.Report(name).items(), "\n".join(lines(code_cells(name)))
    shown = items.loc[items["anchor"] != "", "item"]
    assert [item for item in shown if f'"{item}"' not in code] == []
    assert items.loc[items["anchor"] == "", "missing"].str.endswith(".").all()
    assert set(re.findall(r'like="([^"]+)"', code)) <= set(shown)
    in_prose = " ".join(" ".join(prose_expressions(cell)) for cell in chapter(name).cells)
    others = "\n".join(lines(code_cells("recommended")))
    unused = [key for key in chapter_of(name).RESULTS if f'"{key}"' not in code + in_prose + others]
    assert unused == []
