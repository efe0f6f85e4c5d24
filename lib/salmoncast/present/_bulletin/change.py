"""How a forecast differs from its last entry in the log, and that in words."""

import datetime as dt
import math
from collections.abc import Sequence
from dataclasses import dataclass

from salmoncast.present._bulletin.units import Units


@dataclass(frozen=True)
class Change:
    """`before`, `after` and `revised_only` are point forecasts."""

    since: dt.date
    data_through: str  # the last day or week of that entry, if it had one
    before: float
    after: float
    harvest_before: float
    steps: str  # what the data come in: "days", "weeks", or else "data"
    new: bool
    revised: bool
    settings: Sequence[str]  # the keys that differ
    version: bool
    revised_only: float = math.nan  # with the revisions, and without the new days or weeks

    @property
    def causes(self) -> list[str]:
        """All that differs between the two forecasts."""
        causes = {
            f"new {self.steps}": self.new,
            f"revised {self.steps}": self.revised,
            f"changed settings ({', '.join(dict.fromkeys(self.settings))})": self.settings,
            "another version of salmoncast": self.version,
        }
        return [cause for cause, applies in causes.items() if applies]

    @property
    def can_be_split(self) -> bool:
        """Whether the data alone moved the forecast."""
        return not (self.version or {"method", "model"} & set(self.settings))


def date_words(day: dt.date) -> str:
    """As in 5 July 2024."""
    return f"{day.day} {day:%B %Y}"


def change_words(change: Change | None, units: Units) -> str:
    """The size of the change, and where it came from."""
    if change is None:
        return ""
    since = f"the log's entry of {date_words(change.since)}"
    if not change.causes and math.isclose(change.before, change.after, rel_tol=1e-6):
        return f"Nothing has changed since {since}."
    if change.data_through:
        since = f"the log's entry with data through {change.data_through}"
    words = f"Since {since}, the forecast is {_moved(change.before, change.after)}"
    words += f" from {units.rounded(change.before, change.before / 20)}"
    if change.causes:
        words += f", after {' and '.join(change.causes)}"
    if change.new and change.revised and change.can_be_split and change.revised_only > 0:
        words += f". With the revisions alone it is {_moved(change.before, change.revised_only)}"
    if change.harvest_before >= 0:
        words += f". The harvest then was {units.exact(units.floored(change.harvest_before))}"
    return f"{words}."


def _moved(before: float, after: float) -> str:
    share = after / before - 1
    if abs(share) < 0.005:
        return "unchanged" if abs(share) < 1e-6 else "less than 1% away"
    return f"{'up' if share > 0 else 'down'} {abs(share):,.0%}"
