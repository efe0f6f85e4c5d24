"""Agency exports as input tables. The outcome is left blank, to be filled in."""

from collections.abc import Iterable, Mapping

import pandas as pd

from salmoncast.api._import_daily import import_daily as import_daily
from salmoncast.core.errors import InputError
from salmoncast.io._files.sheets import Source
from salmoncast.io._grid.grid import ReadOptions
from salmoncast.io._rmis import weekly_tags as rmis
from salmoncast.io._yearly.new_year import WEEKS_IN_YEAR
from salmoncast.io._yearly.weeks import LAST_WEEK


def _several(given: str | int | Iterable[str | int]) -> list[str]:
    items = [given] if isinstance(given, str | int) else given
    return [part.strip() for item in items for part in str(item).split(",") if part.strip()]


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

    Notes count every recovery that is left out. A week whose recoveries have no expansion is blank.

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
    if week_start not in ("sunday", "monday"):
        raise InputError(f"--week-start must be sunday or monday; got '{week_start}'")
    if weeks:
        _check_weeks(*weeks)
    reading = ReadOptions(columns=columns or {}, decimal=decimal)
    released = rmis.read_releases(releases, _several(tag_codes), reading)
    file, recovered = rmis.read_recoveries(recoveries, reading, week_start)
    chosen = _several(fisheries), weeks, list(ages), _several(agencies), _several(locations)
    return rmis.cwt_table(released, file, recovered, *chosen)


def _check_weeks(first: int, last: int) -> None:
    """Weeks out of order cross New Year, unless they would last half a year: that is a slip."""
    in_order = first <= last or first - last > WEEKS_IN_YEAR // 2
    if not (in_order and min(first, last) >= 1 and max(first, last) <= LAST_WEEK):
        raise InputError(f"the weeks must be in order and from 1 to 54; got {first}-{last}")
