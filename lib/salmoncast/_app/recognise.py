"""Which method a table is for, found by its headings and by trying the methods' readers."""

from collections.abc import Callable

from salmoncast._app.preview import Preview, columns_of
from salmoncast._pipeline.types import Table
from salmoncast._registry import REGISTRY
from salmoncast.core.errors import InputError

Attempt = Callable[[str], Table | InputError]
_TELLING = 3  # columns found by name; a year and one more could be the start of any table


def recognise(preview: Preview, attempt: Attempt) -> list[str]:
    """The methods that fit best. Only a list of one is an answer, and its table may still be bad.

    A table with a bad cell stays with its own method, and is not handed to a laxer one.
    """
    named = {name: preview.named(name) for name in REGISTRY}
    needed = {name: sum(not c.optional for c in columns_of(name)) for name in named if named[name]}
    if (most := max(needed.values(), default=0)) >= _TELLING:
        best = {name: attempt(name) for name in needed if needed[name] == most}
        read = [name for name, outcome in best.items() if isinstance(outcome, Table)]
        return read or _referred(best, attempt) or list(best)
    width, likeliest = sum(map(bool, preview.header)), max(named, key=named.__getitem__)
    if named[likeliest] >= _TELLING and _is_whole(attempt(likeliest), named[likeliest], width):
        return [likeliest]
    # A method with a reader of its own takes layouts that have none of its headings.
    tried = {name: attempt(name) for name in REGISTRY if named[name] or REGISTRY[name].reader}
    if whole := [name for name, outcome in tried.items() if _is_whole(outcome, named[name], width)]:
        return whole
    refusals = {name: outcome for name, outcome in tried.items() if isinstance(outcome, InputError)}
    by_name = [name for name in refusals if named[name] >= min(_TELLING, max(width, 1))]
    return by_name or [name for name in refusals if _knows_the_layout(refusals[name], preview)]


def _referred(refusals: dict[str, Table | InputError], attempt: Attempt) -> list[str]:
    """A reader's refusal may name the method that the table is for."""
    errors = [error for error in refusals.values() if isinstance(error, InputError)]
    others = {error.subject for error in errors if error.code == "other-method"} - set(refusals)
    return [name for name in REGISTRY if name in others and isinstance(attempt(name), Table)]


def _is_whole(outcome: Table | InputError, named: int, width: int) -> bool:
    """Not if one value a year was taken from a wider table, whose rest may be the evidence."""
    if isinstance(outcome, InputError):
        return False
    one_a_year = len(set(outcome.loaded.rows)) >= len(outcome.loaded.rows) - 1 <= len(outcome.rows)
    lax = REGISTRY[outcome.method.name].reader and not outcome.method.calendar
    return not (lax and one_a_year and 0 < named < width)


def _knows_the_layout(error: InputError, preview: Preview) -> bool:
    """The reader outcome as far as a bad cell, or can say which choices would do."""
    if error.code == "duplicate-rows":  # otherwise a sign that the table is another method's
        return bool(error.choices)
    in_a_cell = bool(error.column) and (error.row or 0) > preview.header_row
    return in_a_cell or error.code == "choose-columns" or bool(error.choices)
