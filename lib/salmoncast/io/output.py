"""Writing: CSV in which text stays text, and files that never replace another."""

import os
from pathlib import Path
from typing import Any

import pandas as pd

from salmoncast.core.errors import InputError

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def _guarded(cell: Any) -> Any:
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(FORMULA_STARTS) else cell


def csv_text(frame: pd.DataFrame, digits: int = 15, separator: str = ",") -> str:
    """CSV in which no name can run as a spreadsheet formula. The reader undoes the guard."""
    guarded = frame.copy()
    for name in frame.select_dtypes(exclude="number"):
        guarded[name] = frame[name].map(_guarded)
    guarded = guarded.rename(columns=_guarded)
    return guarded.to_csv(
        sep=separator, index=False, lineterminator="\n", float_format=f"%.{digits}g"
    )


def refuse_existing(path: str | Path) -> None:
    """Fail before any work is done, if the result could not be saved."""
    if os.path.lexists(path):
        raise InputError("already exists, and is never overwritten; use a new name", file=str(path))


def write_new(path: str | Path, text: str | bytes) -> Path:
    """Create a file, and its folder if need be."""
    target, content = Path(path), text.encode() if isinstance(text, str) else text
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with target.open("xb") as file:
            file.write(content)
    except OSError as error:
        refuse_existing(target)
        raise InputError(f"cannot be written ({error.strerror})", file=str(path)) from error
    return target
