"""What was left out, assumed or in doubt, as a value that the code can route and rank."""

from collections.abc import Collection, Container, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, Literal, NamedTuple, get_args

from salmoncast.core.errors import CannotForecast, Place, listed, warn

Level = Literal["blocking", "warning", "info"]
Audience = Literal["manager", "analyst"]

# Each thread has its own value, so two forecasts cannot be given each other's notes.
_GATHERING: ContextVar[list["Note"] | None] = ContextVar("notes", default=None)


class Case(NamedTuple):
    """One item in a note's list, with the stock or the file's row that it concerns."""

    words: str
    stock: str | None = None
    row: int | None = None

    def __str__(self) -> str:
        return self.words


@dataclass(frozen=True, eq=False, repr=False)
class Note(str):
    """A message with fields. It is also its own text: "place: message cases; remedy".

    The code reads the fields and never the text, which holds the user's own words.

    Args:
        code: the kind of note, such as "unused-columns".
        message: what happened. It names no command-line flag.
        level: "blocking" withholds advice, "warning" could change the decision, and "info" is
            unlikely to.
        audience: a note for the "analyst" is about running the program, and stays off the
            bulletin. One for the "manager" is shown to both.
        stock: the one stock that it concerns, if it does not concern them all.
        year: the latest year that is named in something that it leaves out.
        subject: what sets it apart from others with its code, numbers aside, such as the name of
            an index. Over several seasons, notes with the same code and subject are joined.
        file, row, column: its place.
        cases, most: a list that follows the message, and how many of its items to name. An item
            that concerns one stock or one row is a `Case`.
        remedy: what to do. It follows as a sentence if it has a capital, or else as a clause.
        flags: those that the remedy names. A bulletin leaves out a remedy that has any.

    >>> years = [Case("Wood 1990", "Wood"), Case("Egegik 1991", "Egegik")]
    >>> note = Note("gap", "no row for", file="bay.csv", cases=years, remedy="add them")
    >>> note
    'bay.csv: no row for Wood 1990, Egegik 1991; add them'
    >>> note.about("Wood")
    'bay.csv: no row for Wood 1990; add them'
    """

    code: str
    message: str
    _: KW_ONLY
    level: Level = "warning"
    audience: Audience = "manager"
    stock: str | None = None
    year: int | None = None
    subject: str = ""
    file: str = ""
    row: int | range | None = None
    column: str = ""
    cases: Sequence[object] = ()
    most: int = 8
    remedy: str = ""
    flags: tuple[str, ...] = ()

    def __new__(cls, code: str, message: str, **fields: Any) -> "Note":
        text = message
        if len(cases := fields.get("cases", ())):
            text += f" {listed(cases, fields.get('most', cls.most))}"
        if remedy := fields.get("remedy"):
            text += f". {remedy}" if remedy[0].isupper() else f"; {remedy}"
        place = Place(*(fields.get(name, getattr(cls, name)) for name in Place._fields))
        return super().__new__(cls, place.before(text))

    def __getnewargs_ex__(self) -> tuple[tuple[()], dict[str, Any]]:
        return (), vars(self)  # for copies and pickles

    @classmethod
    def of(cls, text: str, code: str = "other") -> "Note":
        """A note as it is, or plain text as a warning: a user's own model may give either."""
        return text if isinstance(text, Note) else cls(code, str(text), subject=str(text))

    @property
    def place(self) -> Place:
        """The file, row and column, as far as they are known."""
        return Place(self.file, self.row, self.column)

    def about(
        self, stocks: str | Collection[str], others_rows: Container[object] = ()
    ) -> "Note | None":
        """The part that concerns a stock or stocks, if any, given the other stocks' rows."""
        wanted = {None, stocks} if isinstance(stocks, str) else {None, *stocks}

        def concerns(item: object) -> bool:
            if not isinstance(item, Case | Note):
                return True
            return item.stock in wanted and item.row not in others_rows

        cases = [case for case in self.cases if concerns(case)]
        if not concerns(self) or (len(self.cases) and not cases):
            return None
        return replace(self, cases=cases)

    def for_manager(self) -> "Note":
        """Without a remedy that only the person who runs the program could follow."""
        return replace(self, remedy="", flags=()) if self.flags else self

    def issue(self) -> None:
        """Give the note to the step under way. With none, a public function was called: warn."""
        if (notes := _GATHERING.get()) is None:
            warn(self)
        else:
            notes.append(self)


def reason_of(error: CannotForecast, code: str = "no-forecast") -> Note:
    """Why a model gave no forecast, as a note. A reason in plain text is given this code."""
    return Note.of(error.args[0] if len(error.args) == 1 else str(error), code)


def no_effect(flags: tuple[str, ...], why: str) -> Note:
    """The note for an option that was given and changes nothing."""
    message = f"{' or '.join(flags)} has no effect, as {why}"
    return Note("no-effect", message, audience="analyst", flags=flags)


def row_cases(rows: Iterable[int]) -> list[Case]:
    """Row numbers as a note's cases."""
    return [Case(str(row), row=int(row)) for row in rows]


@contextmanager
def gathered() -> Iterator[list[Note]]:
    """A list of the notes issued within the block, for a step to return. None is a warning."""
    notes: list[Note] = []
    token = _GATHERING.set(notes)
    try:
        yield notes
    finally:
        _GATHERING.reset(token)


def ranked(notes: Iterable[str]) -> list[Note]:
    """Each note once, the gravest first."""
    distinct = dict.fromkeys(map(Note.of, notes))
    return sorted(distinct, key=lambda note: get_args(Level).index(note.level))
