"""Every method, named once. The command line, the help, the page and the docs all read this.

It imports nothing heavy, so that `--help` stays quick.
"""

from importlib import import_module
from types import ModuleType
from typing import Literal, NamedTuple


class Entry(NamedTuple):
    """A method in `methods/`, and the study in `studies/` that gives its example."""

    name: str
    study: str  # private where it recomputes no report
    columns: str  # for the help: outcome*, [optional]
    purpose: str
    example: str  # whose data the example is
    measure: Literal["run", "count", "other"]  # what a threshold or goal is compared with
    options: str = ""  # those reading options that only some methods take
    reader: str = ""  # a module in `io/`, if the usual table reader will not do

    @property
    def report(self) -> str | None:
        """The name that `verify` takes."""
        return None if self.study.startswith("_") else self.study.replace("_", "-")

    def method_folder(self) -> ModuleType:
        """The package that holds `METHOD`."""
        return import_module(f"salmoncast.methods.{self.name.replace('-', '_')}")

    def study_folder(self) -> ModuleType:
        """The package that holds `STUDY`."""
        return import_module(f"salmoncast.studies.{self.study}")


# fmt: off
_ENTRIES = (
    Entry("abundance", "chinook", "year, abundance*, preseason, catch_rate",
          "Update a preseason abundance index with an early catch rate",
          "Southeast Alaska Chinook", "other"),
    Entry("indicator", "coho_indicators", "year, outcome*, indicator, [more indicators]",
          "Forecast survival or a run from early indicators",
          "Toboggan Creek coho", "run", "scale indicator_scale indices unit"),
    Entry("cwt", "coho_cwt", "year, week, survival*, released, tags, effort, [indices]",
          "Follow marine survival week by week from coded-wire tags",
          "Toboggan Creek coho", "other", "indices unit"),
    Entry("run-size", "stikine", "year, week, run*, [preseason], cumulative indices",
          "Forecast a run from weekly catch or catch rate",
          "Stikine River sockeye", "run", "indices counts zeros"),
    Entry("recruits", "pink", "[stock], brood_year, recruits*, spawners, [sst], [region]",
          "Forecast a pink salmon return from its spawners",
          "Northeast Pacific pink salmon", "run", "ages"),
    Entry("counts", "_rivers", "date, count, [preseason]",
          "Forecast a run from daily weir, tower, sonar or dam counts",
          "Chilkoot River sockeye", "count", "cumulative daily season_start", "_daily.table"),
    Entry("siblings", "_ages", "[stock], year, age, returns*, [spawners], [smolts], [preseason]",
          "Forecast next year's return from returns by age",
          "Bristol Bay sockeye", "run", "ages by_age preseason_covers", "_ages.table"),
)
# fmt: on
REGISTRY = {entry.name: entry for entry in _ENTRIES}
