"""What past years say of the usual run, of each index, and of any count of the run itself."""

from functools import cached_property

import numpy as np
import pandas as pd

from salmoncast.core._zeros import lift_zeros
from salmoncast.core.method import DEFAULT_OPTIONS, Options, Season
from salmoncast.methods.run_size._counts import Counts, count_groups
from salmoncast.methods.run_size._indices import RunRegression
from salmoncast.methods.run_size._settings import SETTINGS, Settings
from salmoncast.methods.run_size.timing import Timing, index_columns


class PastYears:
    """The years to learn from. A run of zero is raised a little, so that it has a logarithm.

    Attributes:
        history: a row for each year and week.
        yearly: a row for each year.
        notes: any note that a run of zero was raised.
        counted: the names of the indices that count fish of the run itself.
    """

    def __init__(
        self,
        history: pd.DataFrame,
        options: Options = DEFAULT_OPTIONS,
        settings: Settings = SETTINGS,
    ) -> None:
        yearly = history.drop_duplicates("year")
        runs, self.notes = lift_zeros(yearly["run"])
        lifted = history["run"].mask(history["run"] == 0, runs.min(initial=np.inf))
        self.history, self.options, self.settings = history.assign(run=lifted), options, settings
        self.yearly = yearly.assign(run=runs)
        groups = count_groups(history, options, settings)
        self.counted = {name for group in groups for name in group}
        self._counts = [Counts(self.history, group, settings) for group in groups or [[]]]

    @cached_property
    def timings(self) -> dict[str, Timing]:
        """Each index in past years."""
        return {name: Timing(self.history, name) for name in index_columns(self.history.columns)}

    @cached_property
    def regression(self) -> RunRegression:
        """The regression of the run on the indices."""
        return RunRegression(self.yearly, self.settings)

    def counts_in(self, season: Season) -> Counts:
        """Where the same fish are counted twice, as at a sonar and a weir, the higher count."""
        return max(self._counts, key=lambda c: (c.so_far(season), len(c.latest(season))))

    def zeros_of(self, index: str) -> str | None:
        """Whether this index's zeros were "counted" or "closed"; None if nobody has said."""
        if any(index in counts.whole_run for counts in self._counts):
            return "counted"
        return self.options.zeros or ("counted" if index in self.counted else None)
