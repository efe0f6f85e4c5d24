"""The rules that keep the library readable."""

import ast
import graphlib
import inspect
import pydoc
from pathlib import Path

import grimp
import pytest

import salmoncast
from salmoncast._pipeline.types import Reading

PACKAGE = Path(salmoncast.__file__).parent
SOURCES = {
    path.relative_to(PACKAGE).as_posix(): ast.parse(path.read_text(encoding="utf-8"))
    for path in PACKAGE.rglob("*.py")
}


def files_with(is_wanted):
    return {name for name, tree in SOURCES.items() if any(map(is_wanted, ast.walk(tree)))}


def test_no_import_circle_even_for_type_checking():
    graph = grimp.build_graph("salmoncast", cache_dir=None)
    imports = {name: graph.find_modules_directly_imported_by(name) for name in graph.modules}
    assert len(list(graphlib.TopologicalSorter(imports).static_order())) == len(SOURCES)


def test_no_private_module_beside_a_public_one_of_the_same_name():
    modules = {Path(name.removesuffix(".py").removesuffix("/__init__")) for name in SOURCES}
    assert [path for path in modules if path.with_name(f"_{path.name}") in modules] == []


def test_only_the_verbs_and_the_command_line_warn():
    def warns(node):
        return isinstance(node, ast.Call) and ast.unparse(node.func) in ("warn", "warnings.warn")

    elsewhere = {name for name in files_with(warns) if not name.startswith(("api/", "cli/"))}
    assert elsewhere == {"core/errors.py", "core/_notes.py"}


def test_no_text_or_list_is_multiplied_by_a_truth_value():
    def is_truth(node):
        called = ast.unparse(node.func) if isinstance(node, ast.Call) else ""
        negated = isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Not)
        return negated or called == "bool" or isinstance(node, ast.Compare | ast.BoolOp)

    def multiplies(node):
        if not (isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult)):
            return False
        text = isinstance(node.left, ast.JoinedStr) or type(getattr(node.left, "value", 0)) is str
        return text or (isinstance(node.left, ast.List | ast.Tuple) and is_truth(node.right))

    assert files_with(multiplies) == set()


@pytest.mark.parametrize("verb", ["forecast", "backtest", "bulletin", "load", "fits", "new"])
def test_help_shows_every_keyword(verb):
    function = getattr(salmoncast, verb)
    shown = pydoc.render_doc(function, renderer=pydoc.plaintext)
    assert set(Reading.__annotations__) < set(inspect.signature(function).parameters)
    assert [name for name in Reading.__annotations__ if f"  {name}: " not in shown] == []
