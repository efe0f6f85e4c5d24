"""Daily counts, in any of the layouts that people keep, as `date,count,[preseason]`."""

import pandas as pd

from salmoncast.core._notes import Note
from salmoncast.core.method import Options
from salmoncast.io._daily import checks
from salmoncast.io._daily.layouts import RUNNING_TOTAL, DailyRecords, read_records
from salmoncast.io._files.sheets import Source
from salmoncast.io._grid.grid import ReadOptions
from salmoncast.io._grid.loaded import Loaded

_WEEKLY = 5  # days between records, or more
_MANY_GAPS = 0.1  # of the records


def read(source: Source, options: Options, reading: ReadOptions) -> Loaded:
    """Read and check a table of daily counts. A day with no record has no row."""
    records = read_records(source, reading)
    grid = records.grid
    checks.add_seasons(records, options.season_start)
    checks.check_codes(records)
    table = checks.without_empty_seasons(records, _share_preseason(records))
    if options.cumulative or _detect_running_totals(records):
        checks.check_running_totals(records)
        table = _daily_from_running(table)
    else:
        checks.note_running_seasons(records)
    if "days_covered" in table:
        spans = table["days_covered"]
        cause = "is not a whole number of days"
        records.refuse((spans < 1) | (spans > 366) | (spans % 1 > 0), cause, "days_covered")
    else:
        _check_spacing(records, table)
    ours = [name for name in ("date", "count", "preseason", "days_covered") if name in table]
    headings = {name: str(grid.header[at]) for name, at in records.places.items()}
    rows, table = records.row_numbers(table), table[ours].reset_index(drop=True)
    return Loaded(
        table, grid.file, rows, headings, grid.hidden, records.title, simulated=grid._simulated
    )


def _share_preseason(records: DailyRecords) -> pd.Series | bool:
    """Give each row its season's forecast. Return which rows to keep for that alone."""
    table = records.table
    if "preseason" not in table:
        return False
    issued, by_season = table["preseason"], table.groupby("year")
    if "preseason" in records.places:
        records.refuse(issued <= 0, "must be above zero; leave it blank if unknown", "preseason")
    elif (issued <= 0).any():
        column = table.loc[(issued <= 0).idxmax(), "column"]
        raise records.grid.error("its preseason forecast must be above zero", column=column)
    shared = by_season["preseason"].transform("first")
    cause = "differs from an earlier value for the same season, which has only one"
    records.refuse(issued.notna() & (issued != shared), cause, "preseason")
    uncounted = by_season["count"].transform("count") == 0
    table["preseason"] = shared
    return uncounted & shared.notna() & ~table["year"].duplicated()


def _detect_running_totals(records: DailyRecords) -> bool:
    """Whether the heading or the values show running totals. A note says which."""
    column, file = records.places.get("count"), records.grid.file
    heading = "" if column is None else records.grid.header[column]
    message = "the counts are read as running totals"
    if RUNNING_TOTAL.search(heading):
        Note("running-totals", f"{message}, as their heading says", level="info", file=file).issue()
    elif "daily" not in heading.casefold() and checks.look_like_running_totals(records.table):
        message += ", since they hardly ever fall"
        remedy = "--cumulative confirms it; if they are not, give them in one column headed daily"
        Note("never-falls", message, file=file, remedy=remedy, flags=("--cumulative",)).issue()
    else:
        return False
    return True


def _daily_from_running(table: pd.DataFrame) -> pd.DataFrame:
    """After a gap, the rise belongs to all the days since the last total."""
    by_season = table.groupby("year")
    table = table.assign(count=by_season["count"].diff().fillna(table["count"]).round(9))
    spans = by_season["day"].diff().fillna(1).clip(lower=1)
    return table.assign(days_covered=spans) if (spans > 1).any() else table


def _check_spacing(records: DailyRecords, table: pd.DataFrame) -> None:
    """Refuse weekly counts, and note a table that may leave out its days with no fish."""
    steps = table.groupby("year")["day"].diff()
    if steps.count() and steps.median() >= _WEEKLY and (steps == 1).mean() < _MANY_GAPS:
        raise records.grid.error(
            f"has a count only every {steps.median():g} days, and this method needs one a day; "
            "if each is the week that ends on its date, add a column days_covered that holds 7"
        )
    if (steps > 1).mean() > _MANY_GAPS and (table["count"] != 0).all():
        message = "many days have no record and none has a count of 0. "
        message += "They are taken as not counted, and filled in"
        remedy = "if they had no fish, give each a count of 0"
        Note("no-zero-counts", message, file=records.grid.file, remedy=remedy).issue()
