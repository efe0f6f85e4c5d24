"""What can be wrong with daily values, whatever their layout."""

import numpy as np
import pandas as pd

from salmoncast.core._days import month_day_of, season_start, seasons_and_days
from salmoncast.core._notes import Aside, issue
from salmoncast.core.errors import listed
from salmoncast.io._daily.layouts import DailyRecords

_CODES = (-1, -9, -99)  # or true net counts, on days with few fish
_SURE_CODES = (-999, -9999, -99999, -999999, -99.9, -99.99, -999.9, -999.99)
_TOO_MANY = 1e15  # a program's fill value, not fish
_HIGH_CODES = (999, 9999, 99999)
_LARGEST_DIP = 0.05  # of a season's highest running total, from fish that went back downstream


def add_seasons(records: DailyRecords, given: str | None) -> int:
    """Add each record's `year` and `day` of the season, and return the day on which they start."""
    table = records.table
    start = season_start(table["date"], table["count"], given)
    table["year"], table["day"] = seasons_and_days(table["date"], start)
    if start and not given:
        said = f"{records.grid.file}: the counts run through New Year, so each season starts on "
        said += f"{month_day_of(start)} and takes that date's year; --season-start MM-DD moves it"
        counted = table.loc[table["count"].notna(), "day"]
        issue(said if counted.min() == 0 else Aside(said))
    return start


def check_codes(records: DailyRecords) -> None:
    """Refuse what stands for a missing count, and name the negative counts that are netted."""
    table = records.table.dropna(subset="count")
    counts, by_season = table["count"], table.groupby("year")["count"]
    around = np.fmin(by_season.shift(1), by_season.shift(-1))
    repeated = (counts == by_season.shift(1)) | (counts == by_season.shift(-1))
    others = counts[(counts < 0) & ~counts.isin(_CODES)].nunique()
    coded = counts.isin(_SURE_CODES) | (counts.abs() >= _TOO_MANY)
    coded |= (counts == -99) & (repeated | (others < 3))
    records.refuse(coded, "looks like a code for missing; leave it blank")
    busy = around > np.maximum(-10 * counts, by_season.transform("max") / 20)
    doubtful = counts.isin(_CODES) & busy | counts.isin((-9, *_HIGH_CODES)) & repeated
    netted = (counts < 0) & ~doubtful
    for found, rank, said in (
        (doubtful, str, "taken as counts, but leave them blank if they are codes for missing"),
        (netted, Aside, "negative counts are netted, as fish that went back downstream"),
    ):
        if found.any():
            rows = zip(records.row_numbers(table[found]), table[found].itertuples(), strict=True)
            each = (f"{row} ({r.count:g} in {r.year})" for row, r in rows)
            issue(rank(f"{records.grid.file}: {said}: row {listed(each)}"))


def _rises(table: pd.DataFrame) -> pd.Series:
    return table.dropna(subset="count").groupby("year")["count"].diff().dropna()


def _never_falling(table: pd.DataFrame) -> pd.Series:
    """For each season with enough changes to tell, whether its values hardly ever fall."""
    rises = _rises(table)
    up, down = (steps.groupby(table["year"]).sum() for steps in (rises > 0, rises < 0))
    return (down <= 0.1 * up)[up + down > 5]


def seem_running_totals(table: pd.DataFrame) -> bool:
    """Whether most seasons only rise, as no whole season of daily counts does."""
    return bool(_never_falling(table).mean() > 0.5)


def warn_of_running_seasons(records: DailyRecords) -> None:
    """Name a season that may be in running totals, among daily ones."""
    sums, rising = records.table.groupby("year")["count"].sum(), _never_falling(records.table)
    rising = rising.reindex(sums.index, fill_value=False)
    if len(odd := sums.index[rising & (sums > max(3 * sums.median(), sums[~rising].max()))]):
        said = "these seasons are the largest and never fall, so check that they are not running"
        issue(f"{records.grid.file}: {said} totals among daily counts: {listed(odd)}")


def check_running_totals(records: DailyRecords) -> None:
    """Refuse a fall too large to be fish that went back downstream."""
    table = records.table
    highest = table.groupby("year")["count"].transform("max")
    falls = -_rises(table).reindex(table.index) > _LARGEST_DIP * highest
    cause = "is below an earlier day's value, so it is not cumulative; correct it or leave it blank"
    records.refuse(falls, cause)


def without_empty_seasons(records: DailyRecords, kept: pd.Series | bool = False) -> pd.DataFrame:
    """The records that have a count, and those `kept`. Seasons left with none are named."""
    table = records.table[records.table["count"].notna() | kept]
    if empty := sorted(set(records.table["year"]) - set(table["year"])):
        issue(f"{records.grid.file}: left out, having no values: {listed(empty)}")
    return table
