"""A file as the page reads it: the sheet, the method and the columns, or why it cannot."""

import hashlib
from dataclasses import asdict, dataclass, field
from typing import Any

from salmoncast._app.form import OPTIONS, Form
from salmoncast._app.preview import Preview, sheets_of
from salmoncast._app.recognise import recognise
from salmoncast._pipeline.read import read
from salmoncast._pipeline.types import Table
from salmoncast._registry import REGISTRY
from salmoncast.api.reports import example
from salmoncast.core._notes import gathered
from salmoncast.core.errors import Choice, InputError
from salmoncast.core.method import DEFAULT_OPTIONS
from salmoncast.io._files.sheets import Upload
from salmoncast.io._remedies import with_choice
from salmoncast.io.output import csv_text

# The fields that change how a file is read.
READING = ("method", "sheet", "decimal", "header_row", "where", "sum", "column", "option", "answer")


@dataclass(eq=False)
class OpenFile:
    """As much as could be learnt. With neither `table` nor `error`, the method is in doubt."""

    source: Upload
    example: str = ""  # the method whose example this is
    sheets: dict[str, str] = field(default_factory=dict)
    menu_sheet: str = ""  # the one chosen in the menu, by which other fields are named
    preview: Preview | None = None
    groups: dict[str, list[str]] = field(default_factory=dict)
    candidates: list[str] = field(default_factory=list)
    method: str = ""
    reading: Any = field(default_factory=dict)
    question: InputError | None = None  # a refusal with choices, whether or not one was made
    table: Table | None = None
    error: InputError | None = None

    @property
    def key(self) -> str:
        """Which rows and which outcome these are. A season, a goal or a name is theirs alone."""
        chosen = [self.reading.get(name) for name in ("sheet", "where", "sum", "ages")]
        if table := self.table:
            outcome = "count" if table.method.calendar else table.method.outcome
            chosen.append(table.loaded.headings.get(outcome))
        return _digest(self.method, chosen)

    @property
    def answers(self) -> dict[str, Choice]:
        """The question's choices, by names that no other question's share."""
        choices = self.question.choices if self.question else ()
        return {_digest(self.method, choice.reading): choice for choice in choices}

    @property
    def values_key(self) -> str:
        """How every cell was read. A confirmation is of a value, so it holds for this alone."""
        return _digest(self.method, self.reading)


def _digest(*choices: object) -> str:
    return hashlib.sha256(repr(choices).encode()).hexdigest()[:8]


def example_file(method: str) -> Upload:
    """As `salmoncast example` writes it."""
    with gathered():  # a simulated one is labelled as it is read
        return Upload(f"{method}.csv", csv_text(example(method), digits=12).encode())


def example_options(method: str) -> dict[str, Any]:
    """The reading options that suit an example."""
    suited, usual = asdict(REGISTRY[method].study_folder().STUDY.options), asdict(DEFAULT_OPTIONS)
    return {name: value for name, value in suited.items() if value != usual[name]}


def open_file(source: Upload, form: Form, example: str = "") -> OpenFile:
    """Read a file as the form says, working out whatever it leaves open."""
    file = OpenFile(source, example)
    try:
        _read(file, form)
    except InputError as error:
        file.error = error
    # The reader may have found its table on another sheet than the preview did.
    label = file.table.loaded.file if file.table else file.error and file.error.file
    sheet = next((name for name, known in file.sheets.items() if known == label), None)
    if file.preview and sheet and sheet != file.preview.sheet:
        try:
            file.preview = Preview.of(source, sheet, file.reading.get("header_row"))
            file.groups = file.preview.groups()
        except InputError:
            file.preview = None
    return file


def _read(file: OpenFile, form: Form) -> None:
    source, reading = file.source, file.reading
    file.sheets, file.menu_sheet = sheets_of(source), form.get("sheet")
    reading |= {name: form.get(name) for name in ("sheet", "decimal") if form.get(name)}
    if typed_row := form.get("header_row"):
        if not (row := form.whole("header_row")):
            raise InputError(f"the row of the headings must be a number; got '{typed_row}'")
        reading["header_row"] = row
    preview = file.preview = Preview.of(source, reading.get("sheet"), reading.get("header_row"))
    file.groups = preview.groups()
    if where := form.under("where", file.menu_sheet):
        reading["where"] = where
    if summed := list(form.under("sum", file.menu_sheet)):
        reading["sum"] = summed
    attempts: dict[str, Table | InputError] = {}

    def attempt(method: str) -> Table | InputError:
        if (key := f"{method} {reading}") not in attempts:
            try:
                attempts[key] = read(method, source, **reading)
            except InputError as error:
                attempts[key] = error
        return attempts[key]

    if (chosen := file.example or form.get("method")) in REGISTRY:
        file.method = chosen
    else:
        file.candidates = recognise(preview, attempt)
        if len(file.candidates) != 1:
            return
        [file.method] = file.candidates
    if columns := form.under("column", file.method, file.menu_sheet):
        reading["columns"] = columns
    for name in REGISTRY[file.method].options.split():
        if name in OPTIONS and (value := form.option(file.method, name, file.menu_sheet)):
            reading[name] = value
    if file.example:
        reading |= example_options(file.example)
    if isinstance(table := attempt(file.method), InputError) and table.choices:
        file.question = table
        if choice := file.answers.get(form.get("answer")):
            reading |= with_choice(reading, choice.reading)
            table = attempt(file.method)
    if isinstance(table, InputError):
        raise table
    file.table = table
