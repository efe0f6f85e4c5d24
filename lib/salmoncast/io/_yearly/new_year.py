"""Weekly seasons that cross New Year. Their weeks are numbered on, so that week 1 becomes 53."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from salmoncast.core._notes import Level, Note
from salmoncast.io._yearly.weeks import LAST_WEEK, LONGEST_BREAK

WEEKS_IN_YEAR = 52


def across_new_year(
    file: str, table: pd.DataFrame, yearly: Sequence[str], cumulative: Sequence[str]
) -> tuple[pd.DataFrame, int]:
    """The table with each season under one year, and what was added to weeks past New Year.

    The year column may give the season or the calendar year. The reading that is chosen is the
    one with the fewest falls in a cumulative index and changes in a yearly value.
    """
    first, last = table["week"].agg(["min", "max"])
    if last > LAST_WEEK or first + WEEKS_IN_YEAR - last > LONGEST_BREAK:
        return table, WEEKS_IN_YEAR
    added = max(int(last), WEEKS_IN_YEAR) + (first == 0)
    faults = _faults(table, yearly, cumulative)
    evident = _evident_start(table)
    readings = []
    for start in dict.fromkeys([*evident, *faults.mode().head(1)]):
        early = table["week"] < start
        first_is_late = not early[table["year"] == table["year"].min()].any()
        for by_calendar in (False, True):
            years = table["year"] - early if by_calendar else table["year"]
            trial = table.assign(year=years, week=table["week"].mask(early, table["week"] + added))
            rating = len(_faults(trial, yearly, cumulative)), by_calendar != first_is_late
            if rating[0] < len(faults) + (start in evident):
                readings.append((rating, start, by_calendar, trial))
    if not readings:
        return table, WEEKS_IN_YEAR
    readings.sort(key=lambda reading: reading[0])
    (fewest, _), start, by_calendar, chosen = readings[0]
    tied = sum(rating[0] == fewest for rating, *_ in readings) > 1
    level: Level = "warning" if tied else "info"
    year = "is named for the year in which it starts" if by_calendar else "keeps its rows' year"
    message = f"each season runs from week {start} across New Year and {year}; "
    message += f"week 1 is numbered {added + 1}"
    Note("across-new-year", message, level=level, file=file).issue()
    return chosen, added


def _evident_start(table: pd.DataFrame) -> list[int]:
    """The week after a long break, or else the one from which every year's rows are listed."""
    weeks = np.unique(table["week"])
    breaks = np.diff(weeks)
    if breaks.max(initial=0) > 2 * LONGEST_BREAK:
        return [int(weeks[np.argmax(breaks) + 1])]
    by_year = table.groupby("year")["week"]
    drops, starts = (by_year.diff() < 0).groupby(table["year"]).sum(), by_year.first()
    return [int(starts.min())] if drops.max() == 1 and drops.mean() > 0.5 else []


def _faults(table: pd.DataFrame, yearly: Sequence[str], cumulative: Sequence[str]) -> pd.Series:
    """The week of each row that could not follow the one before it in a single season."""
    table = table.sort_values(["year", "week"])
    columns = [*yearly, *cumulative]
    before = table.groupby("year")[columns].ffill().groupby(table["year"]).shift()
    steps = table[columns] - before
    faulty = (steps[list(yearly)].abs() > 0).any(axis=1) | (steps[list(cumulative)] < 0).any(axis=1)
    return table.loc[faulty, "week"]
