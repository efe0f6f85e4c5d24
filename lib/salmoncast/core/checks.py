"""A published number set against ours."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal

import numpy as np
import pandas as pd

CHECK_COLUMNS = [
    *("report", "table", "item", "published", "recomputed", "tolerance", "status", "note"),
    *("cause", "group", "with_change", "failure"),
]
UNEXPECTED = "This row should match and does not; the cause is unknown."
# A change must reproduce its whole group, but for the odd misprint, which then stays unknown.
_WHOLE_GROUP, _FEWEST_IN_GROUP = 0.9, 2


@dataclass(frozen=True)
class Check:
    """One comparison. `recomputed` is None when the data to recompute it are not at hand.

    Give a `cause`, in words, only to a row that is known to differ: any other row that differs
    fails `salmoncast verify`. `group` heads such rows, and names its subject. `with_change` is
    our number after the one change that `cause` states; give it to every row of the group,
    whether or not that row differs or the change helps it.
    """

    table: str
    item: str
    published: float
    recomputed: float | None
    tolerance: float
    cause: str = ""
    note: str = ""
    group: str = ""
    with_change: float | None = None

    @property
    def status(self) -> str:
        """`matches`, `differs` or `no-data`."""
        if self.recomputed is None:
            return "no-data"
        return "matches" if self._allows(self.recomputed) else "differs"

    def _allows(self, value: float | None) -> bool:
        return value is not None and abs(value - self.published) <= self.tolerance * (1 + 1e-9)


def rounding(decimals: int) -> float:
    """The tolerance of a number printed with this many decimals: half its last place."""
    return 0.5 * 10.0**-decimals


def half_last_place(text: str) -> float:
    """The `rounding` of a number as it is printed, such as "0.040" or "2.3E+03"."""
    return rounding(-int(Decimal(text).as_tuple().exponent))


def _explained(check: Check, groups: Mapping[str, tuple[str, str]]) -> Check:
    """The check with the group and cause of the first pattern that fits its "table, item"."""
    for pattern, (group, cause) in groups.items():
        if re.match(pattern, f"{check.table}, {check.item}"):
            return replace(check, group=group, cause=cause)
    return check


def _reproduced_groups(checks: list[Check]) -> set[str]:
    """The groups in which the one stated change gives nearly every published number."""
    groups = defaultdict(list)
    for c in checks:
        if c.group and c.recomputed is not None:
            groups[c.group].append(c._allows(c.with_change))
    return {
        group
        for group, hits in groups.items()
        if len(hits) >= _FEWEST_IN_GROUP and np.mean(hits) >= _WHOLE_GROUP
    }


def checks_frame(report: str, checks: Iterable[Check]) -> pd.DataFrame:
    """The rows that `salmoncast verify` prints and the book shows.

    The `cause` of a row that differs is "demonstrated" or "unknown". It is computed, not declared.
    """
    checks, rows = list(checks), []
    reproduced = _reproduced_groups(checks)
    for c in checks:
        row = vars(c) | {"report": report, "status": c.status, "cause": "", "failure": ""}
        if c.status == "differs":
            demonstrated = c.group in reproduced and c._allows(c.with_change)
            row["note"] = f"{c.cause or UNEXPECTED} {c.note}"
            row["cause"] = "demonstrated" if demonstrated else "unknown"
            row["failure"] = "" if c.cause else "should match and does not"
        rows.append(row | {"note": row["note"].strip()})
    frame = pd.DataFrame(rows, columns=CHECK_COLUMNS)
    return frame.astype({"recomputed": float, "with_change": float})


def failures(checks: pd.DataFrame) -> pd.DataFrame:
    """The rows that should match and do not, or that have moved from their recorded value."""
    if "failure" in checks:
        return checks[checks["failure"] != ""]
    # A table saved by the first release has no such column, and marks these rows in this way alone.
    return checks[checks["note"].str.startswith(UNEXPECTED)]
