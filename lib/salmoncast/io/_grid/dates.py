"""Statistical weeks, and days of the year as people and spreadsheets write them."""

import datetime as dt
import re
from functools import lru_cache
from typing import Any

from salmoncast.io._files.rows import as_text

MonthDay = tuple[int, int]
_MONTHS = "january february march april may june july august september october november december"
_LEAP_YEAR = 2000
_SPREADSHEET_EPOCH = dt.date(1899, 12, 30)
_DIGITS = re.compile(r"[-/.0-9]{1,10}")
_YEAR = r"(?:[-/, ]+([0-9]{4}|[0-9]{2}))?"
_FORMS = (
    (re.compile(r"([0-9]{4})[-/.]([0-9]{1,2})[-/.]([0-9]{1,2})"), "ymd"),
    (re.compile(r"([0-9]{1,2})[-/.]([0-9]{1,2})(?:[-/.]([0-9]{4}|[0-9]{2})|\.)?"), "??y"),
    (re.compile(r"([0-9]{4})([0-9]{2})([0-9]{2})"), "ymd"),
    (re.compile(rf"([A-Za-z]+)[-/. ]*([0-9]{{1,2}}){_YEAR}"), "mdy"),
    (re.compile(r"([0-9]{1,2})([A-Za-z]{3})([0-9]{4}|[0-9]{2})"), "dmy"),
    (re.compile(rf"([0-9]{{1,2}})[-/. ]*([A-Za-z]+)\.?{_YEAR}"), "dmy"),
    (re.compile(r"([0-9]{4})[-/. ]([A-Za-z]+)[-/. ]+([0-9]{1,2})"), "ymd"),
)
_TRIMMINGS = re.compile(
    r"^'|^(mon|tue|wed|thu|fri|sat|sun)[a-z]*[., ]+|(?<=\d)(st|nd|rd|th)\b|,?[T ]\d\d?:\d\d.*",
    re.IGNORECASE,
)


def statistical_week(date: dt.date, start: str = "sunday") -> int:
    """The statistical week, where week 1 holds 1 January. Alaska's start on Sunday.

    >>> statistical_week(dt.date(2022, 1, 1)), statistical_week(dt.date(2022, 1, 2))
    (1, 2)
    """
    new_year = date.replace(month=1, day=1)
    return ((date - new_year).days + (new_year.isoweekday() - (start == "monday")) % 7) // 7 + 1


def day_number(day: MonthDay) -> int:
    """A count of days that is the same in every year."""
    return dt.date(_LEAP_YEAR, *day).timetuple().tm_yday


def month_number(text: str) -> int:
    """The month of a name, its abbreviation or its number; 0 if it is none."""
    word = text.strip(". ").lower()
    months = enumerate(_MONTHS.split(), 1)
    named = [at for at, name in months if len(word) >= 3 and name.startswith(word)]
    return named[0] if named else int(word) if re.fullmatch(r"\d\d?", word) else 0


def valid(month: int, day: int) -> MonthDay | None:
    """The pair, if a leap year has such a day."""
    try:
        dt.date(_LEAP_YEAR, month, day)
    except (ValueError, OverflowError):
        return None
    return month, day


def month_day(cell: Any, day_first: bool = False) -> MonthDay | None:
    """The month and day of a date, whose year is ignored. `day_first` settles 7/8."""
    date = _year_month_day(cell, day_first)
    return date and date[1:]


def _year_month_day(cell: Any, day_first: bool = False) -> tuple[int | None, int, int] | None:
    """The year is as written, perhaps in two digits, or None."""
    if isinstance(cell, dt.date):
        return (cell.year, cell.month, cell.day) if cell == cell else None  # NaT is a date too
    return _parse_date(cell if isinstance(cell, str) else as_text(cell), day_first)


@lru_cache(maxsize=2**15)  # a row's date is read to find the data, and again as data
def _parse_date(cell: str, day_first: bool) -> tuple[int | None, int, int] | None:
    text = cell if _DIGITS.fullmatch(cell) else _TRIMMINGS.sub("", as_text(cell)[:60])
    for pattern, order in _FORMS:
        if match := pattern.fullmatch(text):
            order = ("dmy" if day_first else "mdy") if order == "??y" else order
            parts = dict(zip(order, match.groups(), strict=True))
            month = int(parts["m"]) if parts["m"].isdigit() else month_number(parts["m"])
            day = valid(month, int(parts["d"]))
            return day and (int(parts["y"]) if parts["y"] else None, *day)
    if re.fullmatch(r"[1-6][0-9]{4}(\.[0-9]+)?", text):
        return _year_month_day(_SPREADSHEET_EPOCH + dt.timedelta(int(text[:5])))
    return None
