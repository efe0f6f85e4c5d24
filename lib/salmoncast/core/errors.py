"""The errors and the warning that users meet."""

import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from salmoncast.core._flags import as_flags, flag_of

__all__ = [
    "CannotForecast",
    "InputError",
    "SalmoncastWarning",
    "collected_warnings",
    "listed",
    "warn",
]


class Place(NamedTuple):
    """Where in a file something is, as far as that is known."""

    file: str = ""
    row: int | range | None = None
    column: str = ""

    def __str__(self) -> str:
        if isinstance(self.row, range):
            row = f"rows {self.row[0]} to {self.row[-1]}"
        else:
            row = "" if self.row is None else f"row {self.row}"
        column = f"column '{self.column}'" if self.column else ""
        return ", ".join(part for part in (self.file, row, column) if part)

    def before(self, message: str) -> str:
        """The message with the place in front: "weir.csv, row 4, column 'run': ..."."""
        return f"{self}: {message}" if str(self) else message


class Choice(NamedTuple):
    """One way to read a file that could be read in several."""

    words: str  # what it does, to follow "to", as in "add them up"
    reading: Mapping[str, Any]  # the keywords of `salmoncast.load` that choose it


class InputError(ValueError):
    """Input that cannot be used. The message says where it is, what is wrong and what to do.

    Args:
        cause: what is wrong, and what to do.
        file, row, column: the place, as far as it is known.
        code: the kind of fault, for a program that must tell one from another.
        subject: what the code refers to, such as the column that is missing.
        flags: the flags that the cause offers as a way to read the file.
        choices: ways to read the file, each with its `words` and the keywords of its `reading`.
            The message ends with them, as flags.
    """

    def __init__(
        self,
        cause: str,
        *,
        file: str = "",
        row: int | None = None,
        column: str = "",
        code: str = "bad-input",
        subject: str = "",
        flags: tuple[str, ...] = (),
        choices: Sequence[Choice] = (),
    ) -> None:
        offers = "; or ".join(f"to {each.words}, give {as_flags(each.reading)}" for each in choices)
        offered = (flag_of(keyword) for choice in choices for keyword in choice.reading)
        self.cause = f"{cause}; {offers}" if offers else cause
        self.flags = tuple(dict.fromkeys([*flags, *offered]))
        self.file, self.row, self.column = file, row, column
        self.code, self.subject, self.choices = code, subject, choices
        self._fault, self._fault_flags = cause, flags  # without the choices
        super().__init__(Place(file, row, column).before(self.cause))

    def _changed(self, **changes: Any) -> "InputError":
        fields = {name: value for name, value in vars(self).items() if name[0] != "_"}
        fields.update({"cause": self._fault, "flags": self._fault_flags, **changes})
        return InputError(**fields)

    def _render_traceback_(self) -> list[str]:
        """What Jupyter shows. The fault is in the input, so the library's frames are no help."""
        return [f"InputError: {self}"]


class CannotForecast(Exception):
    """One model cannot forecast one season. The other models carry on.

    The reason is text, or a note if it holds numbers that differ from season to season.
    """


class SalmoncastWarning(UserWarning):
    """Something was left out or assumed, and the user should know."""


def warn(message: str) -> None:
    """Tell the user of something that was left out or assumed."""
    warnings.warn(message, SalmoncastWarning, stacklevel=2)


@contextmanager
def collected_warnings(pass_on: bool = True) -> Iterator[list[str]]:
    """A list that holds our warnings' messages once the block has ended without an error."""
    messages: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", SalmoncastWarning)
        yield messages
    for w in caught:
        if ours := issubclass(w.category, SalmoncastWarning):
            messages.append(w.message.args[0])  # type: ignore[union-attr]  # keeps its rank
        if pass_on or not ours:
            warnings.warn_explicit(w.message, w.category, w.filename, w.lineno)


def listed(items: Iterable[object], most: int = 8) -> str:
    """Items for a message: "a, b, c and 12 more"."""
    names = [str(item) for item in items]
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")


def plural(count: int, noun: str) -> str:
    """A number of things for a message: "1 year" or "3 years"."""
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"
