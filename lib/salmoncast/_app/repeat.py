"""A result's rows as a file, and the command and the notebook that make them again."""

import base64
import zlib
from dataclasses import asdict
from typing import Any

import nbformat
import pandas as pd
from nbformat.v4 import new_code_cell, new_markdown_cell

from salmoncast._pipeline.types import Reading, Result
from salmoncast.api._notebook import notebook_text
from salmoncast.core._flags import as_flags, typed
from salmoncast.core.decision import DEFAULT_COSTS
from salmoncast.io._files.sheets import Upload
from salmoncast.io.output import csv_text

_RESTORE = '''import base64
import zlib
from pathlib import Path

copy = zlib.decompress(base64.b64decode("""
{packed}
"""))
if file == {name!r} and not Path(file).exists():
    Path(file).write_bytes(copy)
elif Path(file).read_bytes() != copy:
    print("The file beside this notebook is used. It differs from the one that the page read.")'''


def rows_csv(result: Result) -> bytes:
    """As `salmoncast forecast --out` writes them."""
    return csv(result.public_rows)


def csv(rows: pd.DataFrame) -> bytes:
    """As `--out` writes them."""
    return csv_text(rows, digits=12).encode("utf-8-sig")


def command(result: Result, reading: Reading) -> str:
    """To be run in the file's folder."""
    file = result.table.file
    words = ["salmoncast", "forecast", result.table.method.name]
    words.append(typed(f"./{file}" if file.startswith("-") else file))
    return " ".join([*words, as_flags(settings(result, reading))]).rstrip()


def settings(result: Result, reading: Reading) -> dict[str, Any]:
    """What was given, by the keywords of the command's flags and of a season file's keys."""
    arguments, costs = _arguments(result, reading), result.request.costs
    if costs != DEFAULT_COSTS:
        arguments |= {"missed_cost": costs.missed_warning, "false_cost": costs.false_warning}
    return arguments


def notebook(result: Result, source: Upload, reading: Reading, title: str | None) -> bytes:
    """It carries a copy of the file, as a download seldom lands beside the original."""
    arguments, costs = _arguments(result, reading), result.request.costs
    text = notebook_text(result.table.method.name, source.name, costs, title=title, **arguments)
    book = nbformat.reads(text, 4)
    packed = base64.b64encode(zlib.compress(source.content)).decode()
    lines = "\n".join(packed[at : at + 96] for at in range(0, len(packed), 96))
    at = 1 + next(
        at for at, cell in enumerate(book.cells) if "parameters" in cell.metadata.get("tags", ())
    )
    book.cells[at:at] = [
        new_markdown_cell(
            "The next cell holds a copy of your file, and writes it here if it is missing.",
            id="about-copy",
        ),
        new_code_cell(
            _RESTORE.format(packed=lines, name=source.name),
            id="copy",
            metadata={"jupyter": {"source_hidden": True}, "tags": ["hide-input"]},
        ),
    ]
    return f"{nbformat.writes(book)}\n".encode()


def _arguments(result: Result, reading: Reading) -> dict[str, Any]:
    """The keywords of `salmoncast.forecast` that were given, other than the costs."""
    given = {**reading, **asdict(result.request), "costs": None}
    if given["year"] == "latest":  # the command line must be told to replay
        replayed = result.rows["observed"].notna().any() and not result.table.method.calendar
        given["year"] = int(result.rows["year"].max()) if replayed else None
    return {name: value for name, value in given.items() if value or (name, value) == ("week", 0)}
