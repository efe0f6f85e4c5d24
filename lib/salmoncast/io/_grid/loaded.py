"""A checked table that still knows where in the file each of its rows came from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from salmoncast.io._grid.raw import RawGrid


@dataclass(frozen=True, eq=False)
class Loaded:
    """What every reader returns."""

    table: pd.DataFrame  # what `salmoncast.load` gives; saved as CSV, it reads back the same
    file: str
    rows: np.ndarray  # for each of the table's rows, the number that an editor shows
    headings: Mapping[str, str] = field(default_factory=dict)  # the user's, by our name
    hidden: frozenset[int] = frozenset()  # the numbers of the sheet's hidden rows
    title: str = ""  # the stock's name, where the file gives one outside a `stock` column
    weeks_in_year: int = 52  # what is added to a week that falls after New Year
    simulated: bool = False  # the file says so, as a stand-in from `example` does
    layout: str = ""  # in words, such as "a row for each date"
    header_row: int = 0
    unchosen_rows: Sequence[str] = ()  # the name in each row that `--where` left out
    # Where one of our columns was read from several of the user's, the heading of each row's value.
    cell_headings: Mapping[str, np.ndarray] = field(default_factory=dict)

    def heading_of(self, name: str, cells: pd.Index) -> str:
        """The user's heading for these cells of a column, or the first and last of several."""
        if name not in self.cell_headings:
            return self.headings.get(name, name)
        return " to ".join(dict.fromkeys(self.cell_headings[name][cells][[0, -1]]))

    @classmethod
    def of(
        cls,
        grid: RawGrid,
        table: pd.DataFrame,
        row_places: Any,
        places: Mapping[str, int],
        layout: str,
        **fields: Any,
    ) -> "Loaded":
        """A table whose rows and columns came from these places of a grid."""
        if summed := " and ".join(f"'{grid.header[at]}'" for at in grid._summed):
            layout += f", added up over {summed}"
        return cls(
            table.reset_index(drop=True),
            grid.file,
            np.array([number for number, _ in grid.rows])[np.asarray(row_places, int)],
            {name: str(grid.header[at]) for name, at in places.items()},
            grid.hidden,
            simulated=grid._simulated,
            layout=layout,
            header_row=grid.header_row,
            unchosen_rows=grid._unchosen_rows,
            **fields,
        )
