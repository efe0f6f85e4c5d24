"""The chinook chapter's worked example, and the results that stay on the report's data."""

from collections.abc import Callable
from typing import Any

from salmoncast.api._chapters import WorkedExample
from salmoncast.present.figures.chinook import _teaching
from salmoncast.studies.chinook import data


def worked_example() -> WorkedExample:
    """The season for which the report was written."""
    return WorkedExample(data.example(), data.FORECAST_YEAR, threshold=1.0)


RESULTS: dict[str, Callable[[], Any]] = {"map": _teaching.fishery_map}
