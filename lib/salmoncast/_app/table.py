"""A file as the page reads it: the sheet, the method and the columns, or why it cannot."""

import hashlib
from dataclasses import asdict, dataclass, field
from typing import Any

from salmoncast._app.form import OPTIONS, Form
from salmoncast._registry import REGISTRY
from salmoncast.api._inputs import Inputs
from salmoncast.api._preview import Preview, sheets_of
from salmoncast.api._recognise import recognise
from salmoncast.api.reports import example
from salmoncast.core.errors import InputError, collected_warnings
from salmoncast.core.method import DEFAULT_OPTIONS
from salmoncast.io._files.sheets import Upload
from salmoncast.io.output import csv_text

# The fields that change how a file is read.
READING = ("method", "sheet", "decimal", "where", "column", "option")


@dataclass(eq=False)
class Table:
    """As much as could be learnt. With neither `inputs` nor `error`, the method is in doubt."""

    source: Upload
    example: str = ""  # the method whose example this is
    sheets: dict[str, str] = field(default_factory=dict)
    preview: Preview | None = None
    groups: dict[str, list[str]] = field(default_factory=dict)
    candidates: list[str] = field(default_factory=list)
    method: str = ""
    reading: Any = field(default_factory=dict)
    inputs: Inputs | None = None
    notes: list[str] = field(default_factory=list)  # of reading it
    error: InputError | None = None

    @property
    def key(self) -> str:
        """Which rows these are. A chosen season or a confirmed value holds for them alone."""
        rows = (self.method, self.reading.get("sheet"), self.reading.get("where"))
        return hashlib.sha256(repr(rows).encode()).hexdigest()[:8]


def example_file(method: str) -> Upload:
    """As `salmoncast example` writes it."""
    with collected_warnings(pass_on=False):  # a simulated one is labelled as it is read
        return Upload(f"{method}.csv", csv_text(example(method), digits=12).encode())


def example_options(method: str) -> dict[str, Any]:
    """The reading options that suit an example."""
    suited, usual = asdict(REGISTRY[method].study_folder().STUDY.options), asdict(DEFAULT_OPTIONS)
    return {name: value for name, value in suited.items() if value != usual[name]}


def read(source: Upload, form: Form, example: str = "") -> Table:
    """Read a file as the form says, working out whatever it leaves open."""
    table = Table(source, example)
    try:
        _read(table, form)
    except InputError as error:
        table.error = error
    # The reader may have found its table on another sheet than the preview did.
    label = table.inputs.loaded.file if table.inputs else table.error and table.error.file
    sheet = next((name for name, known in table.sheets.items() if known == label), None)
    if table.preview and sheet and sheet != table.preview.sheet:
        try:
            table.preview = Preview.of(source, sheet)
            table.groups = table.preview.groups()
        except InputError:
            table.preview = None
    return table


def _read(table: Table, form: Form) -> None:
    source, reading = table.source, table.reading
    table.sheets = sheets_of(source)
    reading |= {name: form.get(name) for name in ("sheet", "decimal") if form.get(name)}
    preview = table.preview = Preview.of(source, reading.get("sheet"))
    table.groups = preview.groups()
    if where := form.under("where", reading.get("sheet", "")):
        reading["where"] = where
    attempts: dict[str, tuple[Inputs | InputError, list[str]]] = {}

    def attempt(method: str) -> Inputs | InputError:
        if (key := f"{method} {reading}") not in attempts:
            attempts[key] = _attempt(method, source, reading)
        got, table.notes = attempts[key]
        return got

    if (chosen := table.example or form.get("method")) in REGISTRY:
        table.method = chosen
    else:
        table.candidates = recognise(preview, attempt)
        if len(table.candidates) != 1:
            return
        [table.method] = table.candidates
    if columns := form.under("column", table.method, reading.get("sheet", "")):
        reading["columns"] = columns
    for name in REGISTRY[table.method].options.split():
        if name in OPTIONS and (value := form.option(table.method, name, reading.get("sheet", ""))):
            reading[name] = value
    if table.example:
        reading |= example_options(table.example)
    if isinstance(got := attempt(table.method), InputError):
        raise got
    table.inputs = got


def _attempt(method: str, source: Upload, reading: Any) -> tuple[Inputs | InputError, list[str]]:
    with collected_warnings(pass_on=False) as notes:
        try:
            return Inputs.read(method, source, **reading), notes
        except InputError as error:
            return error, notes
