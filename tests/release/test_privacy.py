"""New code is private, unless the reference page lists it. What is listed is documented."""

import ast
import inspect
import re
from importlib import import_module
from pathlib import Path

import pytest
from releases import pinned

import salmoncast
from salmoncast._aliases import MOVED
from salmoncast.api._listed import LISTED
from salmoncast.methods.cwt import TagModel
from salmoncast.present.reference import entries
from salmoncast.studies import REPORTS, get_study

PACKAGE = Path(salmoncast.__file__).parent
PINNED = [name for _, name, _ in pinned("callables").values()]


def found(module, name):
    return getattr(import_module(module), name)


def test_no_new_public_function_or_class():
    promised = [*LISTED, *(found(*name.split(":")) for name in PINNED)]
    promised += [get_study(report).checks for report in REPORTS]  # released through the package
    new = []
    for path in PACKAGE.rglob("*.py"):
        module = ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts)
        module = module.removesuffix(".__init__")
        if "._" in module:
            continue
        exported = getattr(import_module(module), "__all__", None)
        for node in ast.parse(path.read_text(encoding="utf-8")).body:
            if isinstance(node, ast.FunctionDef | ast.ClassDef):
                public = node.name[0] != "_" if exported is None else node.name in exported
                if public and found(module, node.name) not in promised:
                    new.append(f"{module}.{node.name}")
    assert new == []


def test_a_list_of_exports_keeps_every_released_name():
    for module, name in (each.split(":") for each in PINNED):
        if name[0] != "_" and "._" not in module:
            assert name in getattr(import_module(module), "__all__", [name]), (module, name)


@pytest.mark.parametrize("thing", LISTED, ids=lambda thing: thing.__qualname__)
def test_what_is_listed_has_its_parameters_its_result_and_an_example(thing):
    words, _, example = inspect.getdoc(thing).partition(">>>")
    described = " ".join(re.findall(r"(?s)\n    (\S.*?): ", words.partition("Args:")[2]))
    missing = set(inspect.signature(thing).parameters) - {"self", *re.findall(r"\w+", described)}
    assert example and not missing
    returns = inspect.isfunction(thing) and thing.__annotations__["return"] not in (None, "None")
    assert "Returns:" in words or not returns


def test_our_own_code_uses_no_old_module_name():
    root = PACKAGE.parents[1]
    for path in [*PACKAGE.rglob("*.py"), *root.glob("chapters/*.md")]:
        text = path.read_text(encoding="utf-8")
        for old in MOVED:
            package, name = old.rsplit(".", 1)
            pattern = rf"salmoncast\.({old}\b|{package} import [\w, ]*\b{name}\b)"
            assert not re.search(pattern, text), (path.name, old)


def test_the_reference_explains_the_methods_of_a_listed_class():
    shown = entries([TagModel]).markup
    assert "<code>from_rows(rows, past_survival)</code>" in shown
    assert "salmoncast.methods.cwt.TagModel(" in shown
