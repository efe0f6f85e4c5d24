"""Our side of each known difference, kept on record so that `verify` notices when it moves."""

from pathlib import Path

import numpy as np
import pandas as pd

from salmoncast.core.errors import InputError
from salmoncast.io.resources import book_root

# Some fits use an optimiser, whose last digits vary between computers.
_RELATIVE, _OF_TOLERANCE = 1e-3, 1e-2
_KEYS = ["table", "item", "repeat"]


def _path(report: str) -> Path:
    return book_root() / "data" / report / "differences.csv"


def _keyed(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows with `repeat`, which tells apart two checks of the same item."""
    rows = rows.astype({"table": str, "item": str})
    return rows.assign(repeat=rows.groupby(_KEYS[:2]).cumcount())


def compare_with_record(report: str, rows: pd.DataFrame) -> pd.DataFrame:
    """One report's rows, with a `failure` wherever they have left the record."""
    record = pd.read_csv(_path(report), dtype={"table": str, "item": str}, keep_default_na=False)
    record = record.rename(columns={"recomputed": "old_value", "cause": "old_cause"})
    both = _keyed(rows).merge(record, how="left", on=_KEYS)
    old, new, old_cause = pd.to_numeric(both["old_value"]), both["recomputed"], both["old_cause"]
    on_record, differs = old_cause.notna(), both["status"] == "differs"
    allowed = np.maximum(_RELATIVE * old.abs(), _OF_TOLERANCE * both["tolerance"])
    unmoved = ((new - old).abs() <= allowed) | (new == old) | (new.isna() & old.isna())
    checked = on_record & (both["status"] != "no-data")
    failures = [
        (both["failure"] != "", both["failure"]),
        (differs & ~on_record, "should match and does not"),
        (checked & ~unmoved, old.map("has moved from its recorded {:.7g}".format)),
        (differs & (both["cause"] != old_cause), "its cause was " + old_cause.map(str)),
    ]
    rows = rows.assign(failure=pd.Series("", rows.index, object).case_when(failures))
    gone = record.merge(both[_KEYS], how="left", indicator=True).query("_merge == 'left_only'")
    if gone.empty:
        return rows
    blank = {"report": report, "status": "no-data", "note": "", "cause": "", "group": ""}
    lost = gone[_KEYS[:2]].assign(**blank, failure="is on record, and is no longer checked")
    return pd.concat([rows, lost], ignore_index=True)


def rewrite(report: str, rows: pd.DataFrame) -> None:
    """Accept these rows' differences as the record. A lost match still needs its cause in words."""
    if len(lost := rows[rows["failure"] != ""]):
        first = f"{lost['table'].iloc[0]}, {lost['item'].iloc[0]}"
        raise InputError(f"{len(lost)} row(s) of {report} should match and do not, such as {first}")
    kept = _keyed(rows).query("status == 'differs'")[[*_KEYS, "recomputed", "cause"]]
    text = kept.to_csv(index=False, float_format="%.7g", lineterminator="\n")
    _path(report).write_text(text, encoding="utf-8", newline="\n")
