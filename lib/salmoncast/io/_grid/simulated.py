"""The column that labels a table as simulated, so that the label travels with the file."""

import pandas as pd

from salmoncast.io._files.rows import Row, as_text
from salmoncast.io._grid.cells import plain

SIMULATED = "simulated"
NOTE = "these data are simulated, so the results say nothing about real fish"


def labelled(table: pd.DataFrame) -> pd.DataFrame:
    """The table with the label on every row, so that any part of it keeps the label."""
    return table.assign(**{SIMULATED: "yes"})


def take_label(header: list[str], rows: list[Row]) -> bool:
    """Whether any row has the label. Its column is then blanked, as it holds no data."""
    for at, heading in enumerate(header):
        if plain(heading) == SIMULATED and any(
            as_text(cells[at]).casefold() in ("yes", "true") for _, cells in rows
        ):
            header[at] = ""
            for _, cells in rows:
                cells[at] = ""
            return True
    return False
