"""The log: a CSV file with a row for each forecast as it was issued. Rows are only ever added."""

import csv
import io
import os
import shutil
from collections.abc import Callable
from pathlib import Path

import pandas as pd
from filelock import FileLock, Timeout

from salmoncast.core.errors import InputError
from salmoncast.core.forecast import QUANTILES
from salmoncast.io._files.rows import as_text
from salmoncast.io._files.sheets import Upload, read_bytes
from salmoncast.io.output import csv_text

FORMAT = 1
COLUMNS = [
    *("format", "issued", "stock", "method", "model", "year", "week", "through", "last_date"),
    *("point", *QUANTILES, "counted", "low", "p_below", "advice", "risk", "harvest"),
    *("outcome", "caught", "passed", "replay", "simulated"),
    *("version", "settings", "file", "sha256", "data_sha256"),
]
_NUMBERS = [
    *("format", "year", "week", "point", *QUANTILES, "counted", "low", "p_below"),
    *("risk", "harvest", "caught", "passed"),
]
_NEVER_BLANK = ("format", "issued", "stock", "year", "point", "data_sha256")
_MOST_SECONDS = 120  # to wait for another run


def open_log(path: str | Path) -> Upload:
    """The log as it stands, which is empty if it has not been started."""
    return Upload(str(path), read_bytes(path) if os.path.lexists(path) else b"")


def is_log(content: bytes) -> bool:
    """Whether a file starts with a log's headings."""
    return set(COLUMNS) <= set(_header(content))


def _header(content: bytes) -> list[str]:
    first = content.decode("utf-8-sig", "replace").partition("\n")[0].partition("\r")[0]
    return next(csv.reader([first[:10_000]]), [])


def entries_of(log: Upload) -> pd.DataFrame:
    """The rows in the order in which they were added. A blank text is empty."""
    rows = _rows(log) if log.content else {}
    texts = pd.DataFrame.from_dict(rows, "index", columns=_header(log.content) or COLUMNS)
    texts = texts.loc[:, ~texts.columns.duplicated()][COLUMNS].map(as_text).astype(object)
    entries = texts.assign(
        **{name: pd.to_numeric(texts[name], errors="coerce").astype(float) for name in _NUMBERS},
        last_date=_dates(texts["last_date"]),
    )
    bad = entries.isna() & (texts != "")
    bad[list(_NEVER_BLANK)] |= texts[list(_NEVER_BLANK)] == ""
    bad["issued"] = _dates(texts["issued"].str[:10]).isna()
    bad[["year", "week"]] |= (entries[["year", "week"]] % 1).fillna(0) != 0
    if (later := entries["format"] > FORMAT).any():
        cause = f"is a log in a later format than {FORMAT}, so it needs a later salmoncast"
        raise InputError(cause, file=log.name, row=later.idxmax(), column="format")
    if bad.any(axis=None):
        row = bad.any(axis=1).idxmax()
        column = bad.loc[row].idxmax()
        cause = (
            f"'{texts.loc[row, column]}' is not as it was logged; a spreadsheet may have changed it"
        )
        raise InputError(cause, file=log.name, row=row, column=column)
    return entries.astype({"year": "Int64", "week": "Int64"})


def _dates(texts: pd.Series) -> pd.Series:
    return pd.to_datetime(texts, format="%Y-%m-%d", errors="coerce")


def _rows(log: Upload) -> dict[int, list[str]]:
    if not is_log(log.content):
        cause = "is not a salmoncast log, so nothing is added to it; name a log or a new file"
        raise InputError(cause, file=log.name)
    try:
        header, *rows = csv.reader(io.StringIO(log.content.decode("utf-8-sig"), newline=""))
    except (UnicodeDecodeError, csv.Error) as error:
        raise InputError("is no longer CSV in UTF-8; save it as that", file=log.name) from error
    numbered = {row: cells for row, cells in enumerate(rows, 2) if any(cells)}
    for row, cells in numbered.items():
        if len(cells) != len(header):
            cause = f"has {len(cells)} cells where the log has {len(header)}; mend or delete it"
            raise InputError(cause, file=log.name, row=row)
    return numbered


def with_entries(content: bytes, entries: pd.DataFrame) -> bytes:
    """A log's content with these rows at its end, under whatever headings it has by now."""
    if entries.empty:
        return content
    text = csv_text(entries.reindex(columns=_header(content) or COLUMNS), digits=12)
    if not content:
        return text.encode("utf-8-sig")  # without the mark, Excel uses the local code page
    ending = b"" if content.endswith((b"\n", b"\r")) else b"\n"
    return content + ending + text.partition("\n")[2].encode()


def add_to_log(path: str | Path, new_entries: Callable[[pd.DataFrame], pd.DataFrame]) -> None:
    """Add the rows that `new_entries` gives when it is shown the log.

    A lock makes runs take turns. The longer log is written beside the old one and then takes its
    name in one step, so a run that is cut off leaves one or the other, whole.
    """
    target = Path(path).resolve()
    lock, draft = (target.with_name(f".{target.name}.salmoncast-{end}") for end in ("lock", "new"))
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(lock, timeout=_MOST_SECONDS):
            log = open_log(path)
            content = with_entries(log.content, new_entries(entries_of(log)))
            if content == log.content:
                return
            if target.exists():
                target.open("ab").close()  # fails on a log that is protected, or open in Excel
            with draft.open("wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
    except Timeout as error:
        raise InputError("is in use by another run; try again", file=str(path)) from error
    except OSError as error:
        raise InputError(f"cannot be written ({error.strerror})", file=str(path)) from error
