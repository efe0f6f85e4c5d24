"""A method's chapter as a notebook on a user's table."""

import re
from typing import Any

import nbformat
from pybtex.database import parse_file

from salmoncast._registry import REGISTRY
from salmoncast.api._notebook import _literal
from salmoncast.io.resources import book_root
from salmoncast.present import _notebooks


def chapter_text(method: str, file: str, **reading: Any) -> str:
    """An .ipynb whose parameters name the file and how to read it, as Python literals only."""
    chapters, report = book_root() / "chapters", REGISTRY[method].report
    myst = (chapters / f"{report or method}.md").read_text(encoding="utf-8")
    citations = _notebooks.citations(parse_file(chapters / "references.bib", "bibtex"))
    notebook = _notebooks.as_notebook(myst, None, citations)
    [parameters] = (
        cell for cell in notebook.cells if "parameters" in cell.metadata.get("tags", ())
    )
    chosen = {"file": file, "reading": {name: value for name, value in reading.items() if value}}

    def line(match: re.Match[str]) -> str:
        return f"{match[1]} = {_literal(chosen[match[1]])}"

    parameters.source = re.sub(r"(?m)^(file|reading) = (?:None|\{\})", line, parameters.source)
    follows = (
        "The data plots, the steps of the method, the results and the forecast follow the table "
        "that is named in the parameters below. The opening, the account of the fishery, the "
        "authors' conclusions and the items headed “Report's” are about the report's own stock."
        if report
        else "Only the last forecast, under the parameters, is made from your table. The rest "
        "of this chapter teaches the method on the book's own example."
    )
    _notebooks.add_preface(notebook, words=f"**This copy runs on your table.** {follows}")
    notebook.metadata["salmoncast"] = {"format": 1}
    return nbformat.writes(notebook) + "\n"
