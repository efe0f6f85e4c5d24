"""Running totals: how they are told from daily counts, and turned into them."""

import re

import numpy as np
import pandas as pd

from salmoncast.core._notes import Level
from salmoncast.core.errors import Choice
from salmoncast.core.method import Options
from salmoncast.io._daily.counts import RUNNING_TOTAL
from salmoncast.io._daily.layouts import DailyRecords
from salmoncast.io._grid.cells import names_of

_AS_DAILY = Choice("read each value as that day's own count", {"daily": True})
_AS_RUNNING = Choice("read them as running totals", {"cumulative": True})
_LARGEST_DIP = 0.05  # of a season's highest running total, from fish that went back downstream
_DAYS_AHEAD = 3  # whose counts show what one day was then bringing
_NOTABLE = 0.02  # of a usual run


def _rises(table: pd.DataFrame) -> pd.Series:
    """Each count less the one before it in its season."""
    return table.dropna(subset="count").groupby("year")["count"].diff().dropna()


def never_falling(table: pd.DataFrame) -> pd.Series:
    """For each season with enough changes to tell, whether its values hardly ever fall."""
    rises = _rises(table)
    up, down = (steps.groupby(table["year"]).sum() for steps in (rises > 0, rises < 0))
    return (down <= 0.1 * up)[up + down > 5]


def refuse_falls(
    records: DailyRecords, running: pd.Series | bool = True, ask: bool = False
) -> None:
    """Refuse a fall in the `running` records, if too large to be fish that went back downstream."""
    table = records.table
    highest = table.groupby("year")["count"].transform("max")
    falls = -_rises(table).reindex(table.index) > _LARGEST_DIP * highest
    cause = "is below an earlier day's value, so it is not cumulative; correct it or leave it "
    cause += "blank, and give every season in the same way"
    records.refuse(falls & running, cause, choices=[_AS_DAILY] if ask else [])


def running_records(records: DailyRecords, options: Options) -> pd.Series:
    """Which records are running totals: by a flag, or else by their heading or their values."""
    table, grid = records.table, records.grid
    if options.cumulative or options.daily:
        refuse_falls(records, options.cumulative)
        return pd.Series(options.cumulative, table.index)
    headings = table["column"].map({at: " ".join(names_of(h)) for at, h in enumerate(grid.header)})
    if "count" not in records.places:  # "2024 to date" may say only that the season is not over
        headings = headings.str.replace(r"(?i)to.?date|ytd", "", regex=True)
    running = headings.map({each: bool(RUNNING_TOTAL.search(each)) for each in set(headings)})
    rising, message = never_falling(table[~running]), "the counts are read as running totals"
    if rising.mean() > 0.5:  # as no whole season of daily counts does
        if any(re.search("(?i)daily", heading) for heading in set(headings[~running])):
            cause = "is headed daily, but its values hardly ever fall, as running totals do not"
            column = table.loc[~running, "column"].iloc[0]
            raise grid.error(cause, column=column, choices=[_AS_RUNNING, _AS_DAILY])
        running[:], remedy = True, "--cumulative confirms it; if they are not, give --daily"
        message += ", since they hardly ever fall"
        grid.note("never-falls", message, remedy=remedy, flags=("--cumulative", "--daily"))
    elif running.all():
        grid.note("running-totals", f"{message}, as their heading says", level="info")
    elif running.any():
        years = list(table.loc[running, "year"].unique())
        grid.note("running-totals", f"{message} where the heading says so:", cases=years)
    refuse_falls(records, running, ask=never_falling(table).mean() < 0.5)
    return running


def daily_from_running(
    records: DailyRecords, table: pd.DataFrame, running: pd.Series
) -> pd.DataFrame:
    """After a gap, the rise belongs to all the days since the last total."""
    totals = table[running[table.index]]
    by_season = totals.groupby("year")
    counts = by_season["count"].diff().fillna(totals["count"]).round(9)
    spans = by_season["day"].diff().clip(lower=1)
    spans = spans.fillna(totals["year"].map(_days_in_first_totals(records, totals))).fillna(1)
    table = table.assign(count=counts.combine_first(table["count"]))
    if (spans > 1).any():
        return table.assign(days_covered=spans.reindex(table.index, fill_value=1))
    return table


def _days_in_first_totals(records: DailyRecords, totals: pd.DataFrame) -> dict[int, int]:
    """The days that a late first total covers, for each season where it holds the earlier fish.

    By that date, the other seasons had K days' worth of fish, at the rate of their next few days.
    A first total is taken to hold the earlier fish if it is nearer to K days' worth than to one
    day's, on the log scale: that is, if it is more than sqrt(K) days' worth.
    """
    wide = totals.pivot_table("count", "day", "year", aggfunc="last")
    wide = wide.reindex(range(wide.index[0], wide.index[-1] + _DAYS_AHEAD + 1))
    starts, wide = wide.apply(pd.Series.first_valid_index), wide.interpolate(limit_area="inside")
    rates = wide.diff()[::-1].rolling(_DAYS_AHEAD, min_periods=1).mean()[::-1].shift(-1)
    spans, with_earlier, without = {}, [], []
    for year, start in starts.items():
        others = starts.index[(starts < start) & (wide.loc[start] > _NOTABLE * wide.max())]
        if 2 * len(others) < len(starts) - 1 or not rates.loc[start, others].sum() > 0:
            continue
        usual_rate = rates.loc[start, others].mean()
        K = wide.loc[start, others].mean() / usual_rate
        first = totals[totals["year"] == year].dropna(subset="count").iloc[0]
        named = f"{first['date'].day} {first['date']:%B %Y} ({first['count']:,.10g})"
        if first["count"] > np.sqrt(max(K, 1)) * np.nan_to_num(
            rates.at[start, year], nan=usual_rate
        ):
            spans[year] = start - starts.min() + 1
            with_earlier.append((named, year))
        elif first["count"] > 0:
            without.append((named, year))
    for found, reading, remedy in (
        (with_earlier, "hold all the earlier fish", "put a total of 0 on the day before"),
        (without, "hold that day's fish alone", "put a total of 0 on the usual first day"),
    ):
        if found:
            level: Level = "warning" if found[-1][1] == totals["year"].max() else "info"
            message = f"running totals start late, and by its size the first is taken to {reading}:"
            cases, remedy = [named for named, _ in found[::-1]], f"If not, {remedy}"
            records.grid.note("late-first-total", message, level=level, cases=cases, remedy=remedy)
    return spans
