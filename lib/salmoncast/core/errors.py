"""The errors and the warning that users meet."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """Input that cannot be used. The message says where it is, what is wrong and what to do."""

    def __init__(
        self, cause: str, *, file: str = "", row: int | None = None, column: str = ""
    ) -> None:
        self.cause, self.file, self.row, self.column = cause, file, row, column
        place = [file, "" if row is None else f"row {row}", column and f"column '{column}'"]
        where = ", ".join(part for part in place if part)
        super().__init__(f"{where}: {cause}" if where else cause)

    def _render_traceback_(self) -> list[str]:
        """What Jupyter shows. The fault is in the input, so the library's frames are no help."""
        return [f"InputError: {self}"]


class CannotForecast(Exception):
    """One model cannot forecast one season. The other models carry on."""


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
