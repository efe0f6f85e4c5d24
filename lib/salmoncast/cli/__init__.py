"""The command line: results on stdout, warnings on stderr, and exit 2 for bad input."""

import gc
import io
import os
import sys
import textwrap
from collections.abc import Sequence

from salmoncast.cli._arguments import parser
from salmoncast.core._notes import Note, ranked
from salmoncast.core.errors import InputError, collected_warnings

_LONGEST_SUMMARY = 300


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    options = vars(parser().parse_args(arguments))
    # Small matrices gain nothing from threads, and starting them slows every command.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(100_000)  # imports and reading make many objects, and few are garbage
    from salmoncast.cli import _commands
    from salmoncast.cli._printing import printable
    from salmoncast.io._names import new_name

    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # Windows would redirect in its code page
    command = getattr(_commands, options.pop("command"))
    verbose = options.pop("verbose") or command is _commands.read
    try:
        if options.get("out") and command not in (_commands.book, _commands.season):
            options["out"] = new_name(options["out"])
        with collected_warnings(pass_on=False) as notes:
            status = command(**options)
            sys.stdout.flush()
    except InputError as error:
        print(f"salmoncast: error: {printable(str(error))}", file=sys.stderr)
        return 2
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except KeyboardInterrupt:
        return 130
    for line in _note_lines(ranked(notes), verbose):
        print(printable(line), file=sys.stderr)
    return status or 0


def _note_lines(notes: Sequence[Note], verbose: bool) -> list[str]:
    """What could change the decision in full, then one line for the rest."""
    lines = [f"warning: {note}" for note in notes if note.level != "info"]
    lesser = [note for note in notes if note.level == "info"]
    if verbose or len(lesser) < 2:
        return [*lines, *(f"note: {note}" for note in lesser)]
    start = textwrap.shorten("; ".join(lesser), _LONGEST_SUMMARY, placeholder=" ...")
    return [*lines, f"note: {len(lesser)} lesser notes (--verbose prints them all): {start}"]
