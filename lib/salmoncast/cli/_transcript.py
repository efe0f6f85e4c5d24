"""For the book: what a command prints, run for real."""

import contextlib
import io
import shlex
import textwrap
from pathlib import Path

from salmoncast.cli import main

_WIDTH = 78


def transcript(command: str, folder: str | Path, status: int = 0) -> str:
    """Its notes and its results together. A command that ends in any other way stops the build."""
    with (
        contextlib.redirect_stdout(printed := io.StringIO()),
        contextlib.redirect_stderr(printed),
        contextlib.chdir(folder),
    ):
        ended = main(shlex.split(command))
    if ended != status:
        raise RuntimeError(f"salmoncast {command} exited {ended}: {printed.getvalue()}")
    return "\n".join(
        textwrap.fill(line, _WIDTH, break_on_hyphens=False)
        if line.startswith(("read:", "warning:", "note:", "salmoncast:"))
        else line
        for line in printed.getvalue().splitlines()
    )
