"""Agency exports as input tables. The outcome is left blank, to be filled in."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import pandas as pd

from salmoncast._pipeline.types import as_list
from salmoncast.core._notes import Note, gathered
from salmoncast.core.errors import InputError
from salmoncast.io._daily.totals import by_week, read_daily, up_to
from salmoncast.io._files.sheets import Source
from salmoncast.io._grid import simulated
from salmoncast.io._grid.grid import ReadOptions
from salmoncast.io._left_out import left_out_words, with_newest_raised
from salmoncast.io._remedies import read_or_offer
from salmoncast.io._rmis.weekly_tags import cwt_table, read_recoveries, read_releases
from salmoncast.io._yearly.new_year import WEEKS_IN_YEAR
from salmoncast.io._yearly.weeks import LAST_WEEK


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
    sum: str | Sequence[str] = (),
    header_row: int | None = None,
) -> pd.DataFrame:
    """Daily values as weekly cumulative rows for `run-size`, or yearly totals for `indicator`.

    A day with no value adds nothing to a total, and a warning names the years that have such days.

    Args:
        source: A file or a DataFrame, with one row per date or one column per year.
        through: A date as MM-DD. If it is given, each year has one total, through that date.
        name: The heading of the totals; by default "index", or "indicator" with `through`.
        cumulative: Whether the daily values are running totals already.
        sheet: The workbook's sheet, if several could be the table.
        columns: The file's own headings, by our names, such as {"count": "Sockeye"}.
        decimal: "point" or "comma", where the file does not show it.
        where: The rows to keep, by a heading and a value, such as {"Site": "Tyee"}.
        season_start: MM-DD, for a season that crosses New Year, if the dates do not show it.
        week_start: "sunday" as in Alaska, or "monday" as in Washington.
        sum: Add the rows that differ only in these columns, such as ["bank"].
        header_row: The row of the headings, counted from 1; by default it is found.

    Returns:
        A table with a row for each `year` and statistical `week`, a blank `run` to fill in, and
        `index`, the year's total at the end of that week. With `through`, it has a row for each
        `year`, a blank `outcome` to fill in, and `indicator`, the total through that date.

    >>> days = pd.DataFrame({"date": ["Jul 1", "Jul 2"], "2022": [4, 2], "2023": [5, 3]})
    >>> import_daily(days, through="07-02")
       year  outcome  indicator
    0  2022      NaN        6.0
    1  2023      NaN        8.0
    >>> import_daily(days, name="weir")
       year  week  run  weir
    0  2022    27  NaN   6.0
    1  2023    26  NaN   5.0
    2  2023    27  NaN   8.0
    """
    if name in ("year", "week", "run", "outcome"):
        raise InputError(f"the totals cannot be named '{name}'; the table has that column already")
    week_start = _checked_week_start(week_start)
    reading = ReadOptions(sheet, columns or {}, where or {}, decimal, as_list(sum), header_row)

    def read(keywords: Mapping[str, Any]) -> tuple[pd.DataFrame, list[Note]]:
        with gathered() as notes:
            return read_daily(source, ReadOptions._of(keywords), cumulative, season_start), notes

    totals, notes = read_or_offer(read, vars(reading), lambda trial: left_out_words(trial[1]))
    for note in with_newest_raised(notes, totals.columns.max()):
        note.issue()
    is_simulated = totals.attrs.pop(simulated.SIMULATED)
    if through is None:
        table = by_week(totals, name or "index", week_start)
    else:
        table = up_to(totals, through, name or "indicator")
    if is_simulated:
        Note.of(simulated.NOTE, "simulated").issue()
    return simulated.labelled(table) if is_simulated else table


def import_rmis(
    releases: Source,
    recoveries: Source,
    *,
    tag_codes: str | Iterable[str] = (),
    fisheries: str | int | Iterable[str | int] = (),
    weeks: tuple[int, int] | None = None,
    ages: Iterable[int] = (),
    columns: Mapping[str, str] | None = None,
    decimal: str | None = None,
    agencies: str | Iterable[str] = (),
    locations: str | Iterable[str] = (),
    week_start: str = "sunday",
) -> pd.DataFrame:
    """RMIS exports as a `cwt` table of expanded recoveries by statistical week.

    Notes count every recovery that is left out. Among them are those of `sample_type` 5, which
    would count a fish twice. A week whose other recoveries have no expansion is blank.

    Args:
        releases: The export of releases, as a file or DataFrame.
        recoveries: The export of recoveries.
        tag_codes: The tag codes of the stock; by default, all that were released.
        fisheries: RMIS fishery codes, such as 10 for ocean troll; by default, all.
        weeks: The first and last week. (49, 5) crosses New Year.
        ages: Run year less brood year; by default, those with 5% of the tags or more.
        columns: The file's own headings, by their names in RMIS.
        decimal: "point" or "comma", where the file does not show it.
        agencies: Reporting agencies, such as "ADFG"; by default, all.
        locations: The starts of recovery location codes, such as "1M1".
        week_start: "sunday" as in Alaska, or "monday" as in Washington.

    Returns:
        A table with a row for each `year` and statistical `week`. `released` is the number of
        tagged fish in the brood that returns that year, and `tags` is the sum of that week's
        expanded recoveries. `survival` and `effort` are blank, to be filled in.

    >>> releases = pd.DataFrame(
    ...     {"tag_code": ["041234"], "brood_year": 2020, "cwt_1st_mark_count": 30_000}
    ... )
    >>> recoveries = pd.DataFrame(
    ...     {"tag_code": "041234", "fishery": 10, "recovery_date": [20230705, 20230712, 20230719]}
    ... ).assign(estimated_number=[9.0, None, 26.5])
    >>> import_rmis(releases, recoveries, fisheries=10)[["year", "week", "tags"]]
       year  week  tags
    0  2023    27   9.0
    1  2023    28   NaN
    2  2023    29  26.5
    """
    week_start = _checked_week_start(week_start)
    if weeks:
        _check_weeks(*weeks)
    reading = ReadOptions(columns=columns or {}, decimal=decimal)
    released = read_releases(releases, _several(tag_codes), reading)
    file, recovered = read_recoveries(recoveries, reading, week_start)
    chosen = _several(fisheries), weeks, list(ages), _several(agencies), _several(locations)
    return cwt_table(released, file, recovered, *chosen)


def _several(given: str | int | Iterable[str | int]) -> list[str]:
    """One code or many, as a list. Codes may also be separated by commas."""
    items = [given] if isinstance(given, str | int) else given
    return [part.strip() for item in items for part in str(item).split(",") if part.strip()]


def _checked_week_start(given: str) -> str:
    if (day := str(given).lower()) not in ("sunday", "monday"):
        raise InputError(f"--week-start must be sunday or monday; got '{given}'")
    return day


def _check_weeks(first: int, last: int) -> None:
    """Weeks out of order cross New Year, unless they would last half a year: that is a slip."""
    in_order = first <= last or first - last > WEEKS_IN_YEAR // 2
    if not (in_order and min(first, last) >= 1 and max(first, last) <= LAST_WEEK):
        raise InputError(f"the weeks must be in order and from 1 to 54; got {first}-{last}")
