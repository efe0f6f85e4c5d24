"""A checked table that still knows where in the file each of its rows came from."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd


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
