"""Which stocks' data stop short of the day that the season has reached."""

import datetime as dt
from dataclasses import replace

import pandas as pd

from salmoncast._pipeline.forecast import week_to_use
from salmoncast._pipeline.harvest import MAY_HAVE_PASSED
from salmoncast._pipeline.season.types import Outlook, Season
from salmoncast.core._notes import Note, no_effect
from salmoncast.present._bulletin.change import date_words

_DAY, _WEEK = pd.Timedelta(days=1), pd.Timedelta(days=7)
_LONG_AGO = pd.Timedelta(days=30)


def with_freshness(season: Season, through: str | None) -> Season:
    """Data are expected through the date that was asked for, or else through yesterday.

    If every file stopped long ago, one note says so, and each is held against the newest.
    """
    if not (outlooks := season.outlooks):
        return season
    notes, as_of = list(season.notes), None
    daily = [each for each in outlooks if each.last_date is not None]
    weekly = [each for each in outlooks if each.last_week is not None]
    newest = max(daily or weekly or outlooks, key=_covered_to)
    expected = pd.Timestamp(dt.date.today()) - _DAY
    if through and daily:
        expected = as_of = _nearest(through, _covered_to(newest))
    elif through:
        notes.append(no_effect(("--through",), "no stock has daily counts"))
    if as_of is None and abs(expected - _covered_to(newest)) > _LONG_AGO:
        if _covered_to(newest) < expected:
            notes.append(Note("all-stale", f"no file has been updated since {_last_words(newest)}"))
        expected = _covered_to(newest) if daily or weekly else min(_covered_to(newest), expected)
    stocks = [_marked(s, expected, through) if isinstance(s, Outlook) else s for s in season.stocks]
    return replace(season, stocks=stocks, as_of=as_of, notes=notes)


def _covered_to(outlook: Outlook) -> pd.Timestamp:
    """The last day that its data speak for. A yearly table speaks for its whole year."""
    if outlook.last_date is not None:
        return outlook.last_date
    year = min(max(outlook.season[1], pd.Timestamp.min.year + 1), pd.Timestamp.max.year - 2)
    if outlook.last_week is None:
        return pd.Timestamp(year, 12, 31)
    return pd.Timestamp(year, 1, 1) + _WEEK * outlook.last_week  # agencies' weeks differ by days


def _nearest(month_day: str, to: pd.Timestamp) -> pd.Timestamp:
    years = (to.year - 1, to.year, to.year + 1)
    month, day = map(int, month_day.split("-"))
    dates = (pd.Timestamp(year, month, 1) + (day - 1) * _DAY for year in years)
    return min(dates, key=lambda date: abs(date - to))


def _marked(outlook: Outlook, expected: pd.Timestamp, through: str | None) -> Outlook:
    if stale := _held_back(outlook, through) or _stale(outlook, expected):  # which says it too
        return replace(
            outlook, stale=stale, result=outlook.result.without("harvest-may-have-passed")
        )
    return outlook


def _held_back(outlook: Outlook, through: str | None) -> Note | None:
    """A date or a week that was saved with its settings would fix its forecast for good."""
    table, keywords = outlook.result.table, outlook.stock.keywords
    season = table.rows[table.rows["year"] == outlook.season[1]]
    if "through" in keywords and not through:
        key, goes_on = "through", season.dropna(subset="count")["date"].max() > outlook.last_date
    elif "week" in keywords:
        key, goes_on = "week", week_to_use(table, season)[0] != outlook.last_week
    else:
        return None
    message = (
        f"its table goes on past {_last_words(outlook)}, where the season file's '{key}' stops it"
    )
    return Note("stale", message) if goes_on else None


def _stale(outlook: Outlook, expected: pd.Timestamp) -> Note | None:
    last = _covered_to(outlook)
    if last + (_WEEK if outlook.last_week is not None else 0 * _DAY) >= expected:
        return None
    rows = outlook.result.table.rows
    goes_on = outlook.last_date is not None and rows.dropna(subset="count")["date"].max() > expected
    if goes_on or (last.year == expected.year and _is_over(outlook)):
        return None
    message = f"not updated since {_last_words(outlook)}"
    passing = outlook.advice.harvests_an_escapement and outlook.advice.counted
    return Note("stale", f"{message}, {MAY_HAVE_PASSED}" if passing else message)


def _is_over(outlook: Outlook) -> bool:
    """Whether its data reach the end of the run, so that no more are due."""
    rows = outlook.result.table.rows
    if outlook.last_date is None:
        return "week" in rows and outlook.last_week == rows["week"].max()
    return pd.notna(outlook.lead["observed"])


def _last_words(outlook: Outlook) -> str:
    if outlook.last_date is not None:
        return date_words(outlook.last_date)
    week = "" if outlook.last_week is None else f"week {outlook.last_week} of "
    return f"{week}the {outlook.season[1]} season"
