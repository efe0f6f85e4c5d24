"""A test fishery's or a weir's daily values, as weekly or yearly cumulative totals."""

import calendar
import datetime as dt

import numpy as np
import pandas as pd

from salmoncast.core._gaps import fill
from salmoncast.core._notes import Level, Note
from salmoncast.core.errors import InputError
from salmoncast.io._daily import checks
from salmoncast.io._daily.dates import season_week
from salmoncast.io._daily.layouts import DailyRecords, read_records
from salmoncast.io._daily.running import never_falling, refuse_falls
from salmoncast.io._files.sheets import Source
from salmoncast.io._grid.dates import day_number, month_day
from salmoncast.io._grid.grid import ReadOptions
from salmoncast.io._grid.simulated import SIMULATED

_YEAR = 366  # day numbers, which go on rising in a season that crosses New Year
_LEAP_DAY = day_number((2, 29))
_NOTABLE_GAP = 0.02  # of a usual run


def read_daily(
    source: Source, reading: ReadOptions, cumulative: bool, season_start: str | None = None
) -> pd.DataFrame:
    """Running totals, with a row for each `day_number` and a column for each year.

    A day that has no value is blank. `attrs[SIMULATED]` says whether the data are made up.
    """
    records = read_records(source, reading)
    file = records.grid.file
    checks.add_seasons(records, season_start)
    checks.check_codes(records)
    table = checks.without_empty_seasons(records)
    if hidden := sorted(records.grid.hidden.intersection(records.row_numbers(table))):
        message = "hidden rows are read all the same: row"
        Note("hidden-rows", message, file=file, cases=hidden).issue()
    if cumulative:
        refuse_falls(records)
    else:
        _note_running_totals(records)
    dates = table["date"].dt
    days = dates.day_of_year + (~dates.is_leap_year & (dates.month > 2))
    table = table.assign(day=days + _YEAR * (dates.year - table["year"]))
    values = table.pivot(index="day", columns="year", values="count")
    values = values.reindex(range(values.index[0], values.index[-1] + 1))
    values = values.rename_axis(index=None, columns=None)
    _note_gaps(file, values, cumulative)
    totals = (values if cumulative else values.cumsum()).clip(lower=0)
    totals.attrs[SIMULATED] = records.grid._simulated
    return totals


def _note_running_totals(records: DailyRecords) -> None:
    """Name the seasons that may be in running totals, though they are to be added up."""
    sums, rising = records.table.groupby("year")["count"].sum(), never_falling(records.table)
    if rising.mean() > 0.5:
        message, remedy = "the values never fall", "if they are running totals, give --cumulative"
        return records.grid.note("never-falls", message, remedy=remedy, flags=("--cumulative",))
    rising = rising.reindex(sums.index, fill_value=False)
    if years := list(sums.index[rising & (sums > max(3 * sums.median(), sums[~rising].max()))]):
        message = "these seasons are the largest and never fall, so check that they are not "
        message += "running totals among daily counts:"
        records.grid.note("some-running-totals", message, cases=years)
    return None


def _note_gaps(file: str, values: pd.DataFrame, cumulative: bool) -> None:
    """Count each season's days with no value, and give their share of a usual run."""
    values = values[values.index % _YEAR != _LEAP_DAY]
    begun, not_ended = values.ffill().notna(), values.bfill().notna()
    missing_days = (values.isna() & begun & not_ended).sum()
    if gaps := [f"{count} in {year}" for year, count in missing_days.items() if count]:
        message = "days with no value add nothing to the total:"
        level: Level = "info" if cumulative else "warning"  # the next total makes up for a gap
        Note("missing-days", message, level=level, file=file, cases=gaps).issue()
    daily = values.ffill(limit_area="inside").diff().fillna(values) if cumulative else values
    # The latest season may be unfinished: it neither sets the usual run nor lacks its last days.
    usual = fill(daily.to_numpy().T[: max(daily.shape[1] - 1, 1)]).usual
    lacking = daily.isna()
    lacking.iloc[:, -1] &= not_ended.iloc[:, -1]
    shares = (usual @ lacking).sort_index(ascending=False)
    if gaps := [f"{share:.0%} in {year}" for year, share in shares.items() if share > _NOTABLE_GAP]:
        message = "some totals are too low, from a late start, an early end or a gap. "
        message += "The days with no value hold this share of a usual run:"
        remedy = "The counts method fills such days in"
        Note("totals-too-low", message, file=file, cases=gaps, most=20, remedy=remedy).issue()


def _date(year: int, day: int) -> dt.date:
    """The date of a day number in a season. In a common year, 29 February is the 28th."""
    year, day = year + (day - 1) // _YEAR, (day - 1) % _YEAR + 1
    skipped = day >= _LEAP_DAY and not calendar.isleap(year)
    return dt.date(year, 1, 1) + dt.timedelta(int(day - 1 - skipped))


def _still_running(totals: pd.DataFrame, year: int) -> bool:
    """Whether this is the latest year, and not known to have fished as late as the others."""
    ends = totals.apply(pd.Series.last_valid_index)
    return year == ends.index.max() and not ends[year] >= ends.drop(year).max()


def by_week(totals: pd.DataFrame, name: str, week_start: str = "sunday") -> pd.DataFrame:
    """A `run-size` table: the total at the end of each statistical week, and `run` to fill in."""
    rows, last_day = [], calendar.SUNDAY if week_start == "monday" else calendar.SATURDAY
    for year in totals:
        values = totals[year].ffill(limit_area="inside").dropna()
        dates = [_date(year, day) for day in values.index]
        weeks = values.groupby([season_week(date, year, week_start) for date in dates]).last()
        if _still_running(totals, year) and dates[-1].weekday() != last_day:
            message = f"left out week {weeks.index[-1]} of {year}, which is unfinished on"
            Note("unfinished-week", f"{message} {dates[-1]:%d %B}").issue()
            weeks = weeks.iloc[:-1]
        rows += [(year, week, np.nan, total) for week, total in weeks.items()]
    return pd.DataFrame(rows, columns=["year", "week", "run", name])


def up_to(totals: pd.DataFrame, through: str, name: str) -> pd.DataFrame:
    """An `indicator` table: each year's total through a date, and `outcome` to fill in."""
    if (date := month_day(through)) is None:
        raise InputError(f"--through takes a month and day, such as 07-15; got '{through}'")
    day, (first, last) = day_number(date), totals.index[[0, -1]]
    if last > _YEAR and day + _YEAR - last < first - day:
        day += _YEAR  # the date is nearer to the season's end, which is after New Year
    reached = totals.ffill().loc[:day]
    if reached.isna().all(axis=None):
        raise InputError(f"--through {through} is before the first day with a value")
    values = reached.iloc[-1].copy()
    short = [year for year in totals if totals[year].last_valid_index() < day]
    if short and _still_running(totals, short[-1]):
        values[short.pop()] = np.nan
    if blank := list(values.index[values.isna()]):
        message = f"left blank, as the record does not reach {through} or starts later:"
        Note("total-unknown", message, cases=blank).issue()
    if short:
        message = f"the record ends before {through}, so the total stops there:"
        Note("record-ends-early", message, cases=short).issue()
    return pd.DataFrame({"year": values.index, "outcome": np.nan, name: values.to_numpy()})
