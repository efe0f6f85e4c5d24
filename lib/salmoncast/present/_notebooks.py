"""A chapter's MyST Markdown as a notebook that plain Jupyter can show."""

import re
from collections.abc import Iterator
from itertools import groupby
from typing import Any

from myst_nb.core.read import read_myst_markdown_notebook
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

from salmoncast._version import __version__

_EVAL = re.compile(r"\{eval\}`([^`]*)`")
_MATH_BLOCK = re.compile(r"```\{math\}\n(?::label: *(\S+)\n)?\n*(.*?)\n```", re.DOTALL)
_DIRECTIVE = re.compile(r"^(:{3,}|`{3,})\{[\w-]+\} *(.*)\n(?::[\w-]+:.*\n)*((?s:.*?))\n\1$", re.M)


def as_notebook(
    myst: str, values: list[str] | None, citations: dict[str, tuple[str, str]]
) -> NotebookNode:
    """A chapter with its `{eval}` roles filled from `values`, and plain Markdown for MyST.

    With no values, each paragraph that holds such a role becomes a cell that writes it.
    """
    notebook = read_myst_markdown_notebook(myst, add_source_map=False)
    prose = [cell for cell in notebook.cells if cell.cell_type == "markdown"]
    numbers: dict[str, int] = {}
    for cell in prose:
        cell.source = _MATH_BLOCK.sub(_as_dollar_math, cell.source)
        for label in re.findall(r"\$\$ *\((\S+)\)", cell.source):
            numbers[label] = len(numbers) + 1
    for cell in prose:
        cell.source = _plain_markdown(cell.source, numbers, citations)
    if values is None:
        notebook.cells = [part for cell in notebook.cells for part in _with_live_prose(cell)]
    else:
        _fill(prose, values)
    for position, cell in enumerate(notebook.cells):
        cell["id"] = f"cell-{position}"
    notebook.metadata = {"kernelspec": {**notebook.metadata["kernelspec"], "language": "python"}}
    return notebook


def citations(bibliography: Any) -> dict[str, tuple[str, str]]:
    """The authors and year of each entry of a Pybtex bibliography."""
    cited = {}
    for key, entry in bibliography.entries.items():
        names = [" ".join(person.last_names).strip("{}") for person in entry.persons["author"]]
        authors = " and ".join(names) if len(names) < 3 else f"{names[0]} et al."
        cited[key] = authors, entry.fields["year"]
    return cited


def add_preface(notebook: NotebookNode, requirement: str = "", words: str = "") -> None:
    """Say below the title how to install the library, from `requirement` if its home is known."""
    install = (
        f'run `%pip install "salmoncast @ {requirement}"` in a new cell'
        if requirement
        else "run `%pip install PATH` in a new cell, where PATH is the folder that holds your "
        "copy of the Salmoncast repository"
    )
    needs = (
        f"**To run this notebook** you need Python 3.11 or later, and the `salmoncast` library in "
        f"version {__version__} or later. If it is not installed, {install}. That also installs "
        "everything else that the notebook uses. Then restart the kernel and run every cell."
    )
    title, _, rest = notebook.cells[0].source.strip().partition("\n")
    notebook.cells[0].source = "\n\n".join(filter(None, [title, words, needs, rest.strip()]))


def _as_dollar_math(block: re.Match[str]) -> str:
    label, equation = block.groups()
    return f"$$\n{equation}\n$$ ({label})" if label else f"$$\n{equation}\n$$"


def _fill(prose: list[NotebookNode], values: list[str]) -> None:
    if sum(len(_EVAL.findall(cell.source)) for cell in prose) != len(values):
        raise ValueError("each {eval} role must give plain text; wrap it in page.text")
    remaining = iter(values)
    for cell in prose:
        cell.source = _EVAL.sub(lambda _: next(remaining), cell.source)


def _with_live_prose(cell: NotebookNode) -> Iterator[NotebookNode]:
    if cell.cell_type != "markdown":
        yield cell
        return
    for live, paragraphs in groupby(cell.source.split("\n\n"), lambda text: "{eval}" in text):
        text = "\n\n".join(paragraphs)
        yield _writing_cell(text) if live else new_markdown_cell(text)


def _writing_cell(text: str) -> NotebookNode:
    # Splitting on the role leaves words and expressions in turn.
    pieces = [
        f"    str({piece}),\n" if position % 2 else f"    {piece!r},\n"
        for position, piece in enumerate(_EVAL.split(text))
    ]
    source = (
        "# A paragraph of the text, with its numbers computed afresh.\n"
        "from IPython.display import Markdown\n\n"
        f'Markdown("".join([\n{"".join(pieces)}]))'
    )
    metadata = {"tags": ["remove-input"], "jupyter": {"source_hidden": True}}
    return new_code_cell(source, metadata=metadata)


def _plain_markdown(
    text: str, numbers: dict[str, int], citations: dict[str, tuple[str, str]]
) -> str:
    def cite(match: re.Match[str]) -> str:
        cited = [citations[key.strip()] for key in match[2].split(",")]
        if match[1] == "t":
            return ", ".join(f"{who} ({year})" for who, year in cited)
        return f"({'; '.join(f'{who} {year}' for who, year in cited)})"

    def numbered(match: re.Match[str]) -> str:
        equation, label = match.groups()
        if label is None:
            return match[0]
        # Sphinx puts an equation of several lines in an environment that refuses \tag.
        if "\\\\" in equation:
            return rf"$${equation}\qquad ({numbers[label]})$$"
        return rf"$${equation}\tag{{{numbers[label]}}}$$"

    text = re.sub(r"(?s)\$\$(.*?)\$\$(?: *\((\S+)\))?", numbered, text)
    text = re.sub(r"\{eq\}`([^`]*)`", lambda m: f"({numbers.get(m[1], m[1])})", text)
    text = re.sub(r"\{cite:?(\w*)\}`([^`]*)`", cite, text)
    text = re.sub(r"\[([^\]]+)\]\([\w-]+\.md[^)]*\)", r"\1", text)  # the other pages are not here
    text = re.sub(r"^\([\w-]+\)=\n", "", text, flags=re.MULTILINE)
    return _DIRECTIVE.sub(lambda m: f"**{m[2]}**\n\n{m[3]}" if m[2] else m[3], text)
