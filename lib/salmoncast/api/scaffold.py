"""A table and a notebook for a user's own stock and season."""

import os
import shlex
import subprocess
import sys
from dataclasses import asdict
from importlib.util import find_spec
from pathlib import Path
from typing import Any, Unpack

from salmoncast._pipeline.read import SPENT, read, tidy
from salmoncast._pipeline.types import Reading
from salmoncast._registry import REGISTRY
from salmoncast.api._keywords import takes_reading_options
from salmoncast.api._notebook import KERNEL as KERNEL
from salmoncast.api._notebook import notebook_text
from salmoncast.api.forecasting import _warn_of
from salmoncast.api.reports import example
from salmoncast.core.errors import InputError
from salmoncast.core.method import DEFAULT_OPTIONS
from salmoncast.io._files.sheets import Source
from salmoncast.io.output import csv_text, refuse_existing, write_new
from salmoncast.methods import get_method


@takes_reading_options
def new(
    method: str,
    folder: str | Path,
    data: Source | None = None,
    *,
    chapter: bool = False,
    **reading: Unpack[Reading],
) -> tuple[Path, Path]:
    """Write METHOD.csv and a notebook that forecasts from it.

    Args:
        method: such as "cwt".
        folder: where to write. No file is overwritten.
        data: your own file or DataFrame, to start from in place of the method's example.
        chapter: make the notebook the method's whole chapter, run on that table.
        reading: the options that follow, which say how to read `data`. The notebook keeps them.

    Returns:
        The paths of the table and of the notebook.

    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     [path.name for path in new("cwt", folder)]
    ['cwt.csv', 'cwt.ipynb']
    """
    name = get_method(method).name
    table_path, notebook_path = Path(folder, f"{name}.csv"), Path(folder, f"{name}.ipynb")
    if data is None and any(reading.values()):
        raise InputError("the options for reading a table need that table; give --data FILE")
    # A table that is already in its place is used as it stands.
    in_place = isinstance(data, str | Path) and Path(data).resolve() == table_path.resolve()
    for path in (notebook_path, table_path)[: 1 if in_place else 2]:
        refuse_existing(path)
    if data is None:
        table, options = example(name), REGISTRY[name].study_folder().STUDY.options
    else:
        checked = read(name, data, **reading)
        _warn_of(checked.notes)
        table, options = tidy(checked), checked.options
    arguments: dict[str, Any] = {
        key: asdict(options)[key] for key in REGISTRY[name].options.split()
    }
    if in_place:
        arguments = {**reading, **arguments}
    else:
        arguments = {key: value for key, value in arguments.items() if key not in SPENT}
        write_new(table_path, csv_text(table))
    if chapter:
        from salmoncast.api._chapter_notebook import chapter_text  # imports Sphinx

        usual = asdict(DEFAULT_OPTIONS)
        chosen = {key: value for key, value in arguments.items() if value != usual.get(key)}
        write_new(notebook_path, chapter_text(name, table_path.name, **chosen))
    else:
        write_new(notebook_path, notebook_text(name, table_path.name, **arguments))
    return table_path, notebook_path


def _next_steps(table: Path, notebook: Path) -> str:
    """The commands name this Python, because the `jupyter` on the path may lack the library."""
    commands = [[sys.executable, "-m", "jupyterlab", str(notebook.resolve())]]
    if not find_spec("jupyterlab"):
        with_pip = [sys.executable, "-m", "pip", "install"]
        with_uv = ["uv", "pip", "install", "--python", sys.executable]
        commands.insert(0, [*(with_pip if find_spec("pip") else with_uv), "jupyterlab"])
    typed = subprocess.list2cmdline if os.name == "nt" else shlex.join
    return "\n  ".join(
        [
            f"add this season to {table.name}. Then build a page from the notebook:",
            typed(["salmoncast", "book", str(notebook.parent)]) + "\nor open the notebook:",
            *map(typed, commands),
        ]
    )
