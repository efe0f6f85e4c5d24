"""Daily counts, in any of the layouts that people keep, as `date,count,[preseason]`."""

from dataclasses import replace

import numpy as np
import pandas as pd

from salmoncast.core._notes import Note
from salmoncast.core.method import Options
from salmoncast.io._daily import checks
from salmoncast.io._daily.layouts import DailyRecords, read_records
from salmoncast.io._daily.running import daily_from_running, running_records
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
    layout = records.layout
    if (running := running_records(records, options)).any():
        table = daily_from_running(records, table, running)
        layout += ", as running totals" if running.all() else ", some as running totals"
    if "days_covered" in table:
        spans = table["days_covered"]
        cause = "is not a whole number of days"
        records.refuse((spans < 1) | (spans > 366) | (spans % 1 > 0), cause, "days_covered")
    else:
        _check_spacing(records, table)
    ours = [name for name in ("date", "count", "preseason", "days_covered") if name in table]
    loaded = Loaded.of(grid, table[ours], table["row"], records.places, layout, title=records.title)
    if "count" not in records.places:
        headings = np.array(grid.header, object)[table["column"]]
        loaded = replace(loaded, cell_headings={"count": headings})
    # A name such as "Left+Right", or "Coho" under each year, stands for several columns.
    if (name := reading.columns.get("count")) and ("+" in name or "count" not in records.places):
        return replace(loaded, headings={**loaded.headings, "count": name})
    return loaded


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
