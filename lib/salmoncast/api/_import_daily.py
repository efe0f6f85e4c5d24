"""Daily values as an input table. The outcome is left blank, to be filled in."""

from collections.abc import Mapping

import pandas as pd

from salmoncast.core.errors import InputError, warn
from salmoncast.io._daily import totals as daily
from salmoncast.io._files.sheets import Source
from salmoncast.io._grid import simulated as _simulated
from salmoncast.io._grid.grid import ReadOptions


def import_daily(
    source: Source,
    *,
    through: str | None = None,
    name: str | None = None,
    cumulative: bool = False,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    decimal: str | None = None,
    where: Mapping[str, str] | None = None,
    season_start: str | None = None,
    week_start: str = "sunday",
) -> pd.DataFrame:
    """Daily values as weekly cumulative rows for `run-size`, or yearly totals for `indicator`.

    Args:
        source: a file or a DataFrame, with one row per date or one column per year.
        through: give one total per year, through this date, as MM-DD.
        name: the heading of the totals.
        cumulative: the daily values are running totals already.
        sheet, columns, decimal, where: as for `load`.
        season_start: MM-DD, for a season that crosses New Year, if the dates do not show it.
        week_start: "sunday", as in Alaska, or "monday", as in Washington.

    >>> days = pd.DataFrame({"date": ["Jul 1", "Jul 2"], "2022": [4, 2], "2023": [5, 3]})
    >>> import_daily(days, through="07-02")
       year  outcome  indicator
    0  2022      NaN        6.0
    1  2023      NaN        8.0
    """
    if name in ("year", "week", "run", "outcome"):
        raise InputError(f"the totals cannot be named '{name}'; the table has that column already")
    if (start := str(week_start).lower()) not in ("sunday", "monday"):
        raise InputError(f"--week-start must be sunday or monday; got '{week_start}'")
    reading = ReadOptions(sheet, columns or {}, where or {}, decimal)
    totals = daily.read_daily(source, reading, cumulative, season_start)
    simulated = totals.attrs.pop(_simulated.SIMULATED)
    if through is None:
        table = daily.by_week(totals, name or "index", start)
    else:
        table = daily.up_to(totals, through, name or "indicator")
    if simulated:
        warn(_simulated.NOTE)
    return _simulated.labelled(table) if simulated else table
