"""Run saved notebooks and scripts in one IPython shell, and print the released names left unrun."""

import contextlib
import cProfile
import inspect
import json
import sys
from importlib import import_module
from pathlib import Path

import nbformat
from IPython.core.interactiveshell import InteractiveShell


def codes(thing):
    """The code whose running shows that a function or class still works."""
    parts = vars(thing).values() if inspect.isclass(thing) else [thing]
    found = (inspect.unwrap(getattr(part, "__func__", part)) for part in parts)
    return {part.__code__ for part in found if inspect.isfunction(part)}


def run(path, shell):
    notebook = path.suffix == ".ipynb"
    cells = nbformat.read(path, 4).cells if notebook else []
    code = [cell.source for cell in cells if cell.cell_type == "code"]
    shell.reset()
    for source in code if notebook else [path.read_text(encoding="utf-8")]:
        shell.run_cell(source).raise_error()


if __name__ == "__main__":
    shell, profile = InteractiveShell.instance(), cProfile.Profile(builtins=False, subcalls=False)
    names = json.loads(sys.stdin.read())
    with profile if names else contextlib.nullcontext():
        for file in sys.argv[1:]:
            run(Path(file), shell)
    ran = {entry.code for entry in profile.getstats()}
    unrun = []
    for name in names:
        module, attribute = name.split(":")
        own = codes(getattr(import_module(module), attribute))
        unrun += [name] * bool(own and not own & ran)
    print(f"\n{json.dumps(unrun)}")
