"""The one switch between public data and what stands in for them when they are absent."""

import functools
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import pandas as pd

from salmoncast.core._notes import Note
from salmoncast.io.datasets import DataSet, DataUnavailable, locate
from salmoncast.io.resources import book_root
from salmoncast.studies.cache import computed

T = TypeVar("T")
Result = Callable[[], pd.DataFrame]


class PublicSource:
    """A report's public data. Without them, results are recorded ones and examples simulated."""

    def __init__(self, report: str, *datasets: DataSet) -> None:
        self.report, self.datasets = report, datasets
        self.results: dict[str, Result] = {}

    @functools.cached_property
    def available(self) -> bool:
        """Whether every data set is at hand."""
        return not self._absence

    @functools.cached_property
    def _absence(self) -> Note | None:
        # A build asks once, so that all its pages agree.
        return computed(self._why_absent, f"{self.report}.absence")()

    def _why_absent(self) -> Note | None:
        try:
            for dataset in self.datasets:
                locate(dataset)
        except DataUnavailable as error:
            code = "vanished-data" if getattr(error.__cause__, "vanished", False) else "absent-data"
            return Note(code, error.cause.partition(". ")[0], file=error.file)
        return None

    @property
    def data_mark(self) -> str:
        """The mark for anything drawn from `real_or_simulated`."""
        return "" if self.available else "Simulated data"

    @property
    def result_mark(self) -> str:
        """The mark for anything drawn from a `recorded` result."""
        return "" if self.available else "Recorded result"

    @property
    def notice(self) -> str:
        """What a page built without the data must say first."""
        if self.available:
            return ""
        why = f" ({self._absence})" if self._absence else ""
        vanished = self._absence and self._absence.code == "vanished-data"
        remedy = "" if vanished else " Run “salmoncast data” and rebuild to recompute everything."
        return (
            f"This page was built without the public data{why}. What is marked “Recorded result”, "
            "and the findings in the text, were computed from the real data by this library and "
            "stored. What is marked “Simulated data” only illustrates the method and says "
            f"nothing about real fish.{remedy}"
        )

    def real_or_simulated(self, real: Callable[[], T], simulated: Callable[[], T]) -> T:
        """Data for a worked example."""
        return real() if self.available else simulated()

    def recorded(self, compute: Result) -> Result:
        """Decorate a result of the real data, to be read from `data/recorded/` without them.

        The result must have a plain index and hold no source series.
        """
        name = compute.__name__
        if name in self.results:
            raise ValueError(f"{self.report} already records a result called {name}")
        fresh = self.results[name] = computed(compute, f"{self.report}.{name}")

        @functools.wraps(compute)
        def result() -> pd.DataFrame:
            return fresh() if self.available else pd.read_csv(self.path(name))

        return result

    def path(self, name: str) -> Path:
        """Where a result is recorded."""
        return book_root() / "data" / "recorded" / self.report / f"{name}.csv"

    def record(self) -> list[Path]:
        """Recompute and rewrite every recorded result."""
        for name, compute in self.results.items():
            text = compute().to_csv(index=False, float_format="%.7g", lineterminator="\n")
            self.path(name).parent.mkdir(parents=True, exist_ok=True)
            self.path(name).write_text(text, encoding="utf-8", newline="\n")
        return [self.path(name) for name in self.results]
