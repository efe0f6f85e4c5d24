"""What can be wrong with daily values, whatever their layout."""

import numpy as np
import pandas as pd

from salmoncast.core._days import month_day_of, season_start, seasons_and_days
from salmoncast.core._notes import Note
from salmoncast.io._daily.layouts import DailyRecords

_POSSIBLE_CODES = (-1, -9, -99)  # or true net counts, on days with few fish
_SURE_CODES = (-999, -9999, -99999, -999999, -99.9, -99.99, -999.9, -999.99)
_CODES_IF_REPEATED = (-9, 999, 9999, 99999)
_FILL_VALUE = 1e15  # and upwards: a program's mark for a missing value, not fish
_LARGEST_DIP = 0.05  # of a season's highest running total, from fish that went back downstream


def add_seasons(records: DailyRecords, given_start: str | None) -> None:
    """Add each record's season as `year`, and its days since the season's start as `day`."""
    table = records.table
    start = season_start(table["date"], table["count"], given_start)
    table["year"], table["day"] = seasons_and_days(table["date"], start)
    if start and not given_start:
        # A start on a day that has a count may cut a run in two.
        counted_at_start = table.loc[table["count"].notna(), "day"].min() == 0
        Note(
            "season-crosses-new-year",
            "the counts run through New Year, so each season starts on "
            f"{month_day_of(start)} and takes that date's year",
            level="warning" if counted_at_start else "info",
            file=records.grid.file,
            remedy="--season-start MM-DD moves it",
            flags=("--season-start",),
        ).issue()


def check_codes(records: DailyRecords) -> None:
    """Refuse what stands for a missing count, and name the negative counts that are netted."""
    table, file = records.table.dropna(subset="count"), records.grid.file
    counts, by_season = table["count"], table.groupby("year")["count"]
    before, after = by_season.shift(1), by_season.shift(-1)
    repeated = (counts == before) | (counts == after)
    other_negatives = counts[(counts < 0) & ~counts.isin(_POSSIBLE_CODES)].nunique()
    coded = counts.isin(_SURE_CODES) | (counts.abs() >= _FILL_VALUE)
    coded |= (counts == -99) & (repeated | (other_negatives < 3))
    records.refuse(coded, "looks like a code for missing; leave it blank")
    # Fish are unlikely to go downstream, on balance, between two busy days.
    busy = np.fmin(before, after) > np.maximum(-10 * counts, by_season.transform("max") / 20)
    suspect = (counts.isin(_POSSIBLE_CODES) & busy) | (counts.isin(_CODES_IF_REPEATED) & repeated)
    if rows := _rows_and_counts(records, table[suspect]):
        message = "taken as counts, but leave them blank if they are codes for missing: row"
        Note("possible-missing-codes", message, file=file, cases=rows).issue()
    if rows := _rows_and_counts(records, table[(counts < 0) & ~suspect]):
        message = "negative counts are netted, as fish that went back downstream: row"
        Note("negative-counts", message, level="info", file=file, cases=rows).issue()


def _rows_and_counts(records: DailyRecords, table: pd.DataFrame) -> list[str]:
    each = zip(records.row_numbers(table), table["count"], table["year"], strict=True)
    return [f"{row} ({count:g} in {year})" for row, count, year in each]


def _rises(table: pd.DataFrame) -> pd.Series:
    """Each count less the one before it in its season."""
    return table.dropna(subset="count").groupby("year")["count"].diff().dropna()


def _never_falling(table: pd.DataFrame) -> pd.Series:
    """For each season with enough changes to tell, whether its values hardly ever fall."""
    rises = _rises(table)
    up, down = (steps.groupby(table["year"]).sum() for steps in (rises > 0, rises < 0))
    return (down <= 0.1 * up)[up + down > 5]


def look_like_running_totals(table: pd.DataFrame) -> bool:
    """Whether most seasons only rise, as no whole season of daily counts does."""
    return bool(_never_falling(table).mean() > 0.5)


def note_running_seasons(records: DailyRecords) -> None:
    """Name a season that may be in running totals, among daily ones."""
    sums = records.table.groupby("year")["count"].sum()
    rising = _never_falling(records.table).reindex(sums.index, fill_value=False)
    if years := list(sums.index[rising & (sums > max(3 * sums.median(), sums[~rising].max()))]):
        message = "these seasons are the largest and never fall, so check that they are not "
        message += "running totals among daily counts:"
        Note("some-running-totals", message, file=records.grid.file, cases=years).issue()


def check_running_totals(records: DailyRecords) -> None:
    """Refuse a fall too large to be fish that went back downstream."""
    table = records.table
    highest = table.groupby("year")["count"].transform("max")
    falls = -_rises(table).reindex(table.index) > _LARGEST_DIP * highest
    cause = "is below an earlier day's value, so it is not cumulative; correct it or leave it blank"
    records.refuse(falls, cause)


def without_empty_seasons(records: DailyRecords, kept: pd.Series | bool = False) -> pd.DataFrame:
    """The records that have a count, and those `kept`. Seasons left with none are named."""
    table, file = records.table[records.table["count"].notna() | kept], records.grid.file
    if years := sorted(set(records.table["year"]) - set(table["year"])):
        Note("empty-seasons", "left out, having no values:", file=file, cases=years).issue()
    return table
