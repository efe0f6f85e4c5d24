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


def without_empty_seasons(records: DailyRecords, kept: pd.Series | bool = False) -> pd.DataFrame:
    """The records that have a count, and those `kept`. Seasons left with none are named."""
    table, file = records.table[records.table["count"].notna() | kept], records.grid.file
    if years := sorted(set(records.table["year"]) - set(table["year"])):
        Note("empty-seasons", "left out, having no values:", file=file, cases=years).issue()
    return table
