"""What each report's chapter draws on, in a module named after its study.

Each has `worked_example`, and `RESULTS`: the function behind each entry of `data/REPORT/items.toml`
that is computed.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib import import_module
from types import ModuleType
from typing import Any

import pandas as pd


@dataclass(frozen=True, eq=False)
class WorkedExample:
    """The table and the season that a chapter follows until a reader gives a file."""

    table: pd.DataFrame
    year: int
    threshold: float | None = None
    week: int | None = None
    stock: str | None = None
    reading: Mapping[str, Any] = field(default_factory=dict)


def chapter_of(report: str) -> ModuleType:
    """The module of a report such as "coho-cwt"."""
    return import_module(f"{__name__}.{report.replace('-', '_')}")
