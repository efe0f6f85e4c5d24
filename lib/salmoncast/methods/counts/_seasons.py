"""Daily rows as seasons: their totals, their arrays, and how one is cut short."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd

from salmoncast.core._days import DAYS, day_of, month_day_of, season_start, seasons_and_days
from salmoncast.core._gaps import Filled, fill
from salmoncast.core._notes import Note
from salmoncast.core.method import Options, Season
from salmoncast.methods.counts._curves import Past

SHARES = (0.1, 0.25, 0.5, 0.75, 0.9)  # of a usual run, on the dates of a backtest
LARGE_SHARE = 0.1  # of a run: filling in more than this could change a decision
_FINISHED = 0.02  # of a usual run, still to come after the latest season's last record


@dataclass(frozen=True, eq=False)
class History:
    """The complete past seasons. Days are counted from the start of the season."""

    past: Past
    usual: np.ndarray  # each day's share of a usual run


def prepare(table: pd.DataFrame, options: Options) -> pd.DataFrame:
    """Add each row's season (`year`), its `day` since the season's `start`, and the `total`."""
    if "day" in table and "total" in table:
        return table
    table = table.assign(date=pd.to_datetime(table["date"])).sort_values("date")
    start = season_start(table["date"], table["count"], options.season_start)
    years, days = seasons_and_days(table["date"], start)
    rows = table.assign(year=years, day=days, start=start)
    seasons, counts = as_array(rows)
    filled = fill(counts if _is_over(counts) else counts[:-1])
    _note_gaps(seasons[: len(filled.totals)], filled)  # a season in progress has no total
    totals = np.append(filled.totals, np.nan)
    return rows.assign(total=totals[np.searchsorted(seasons, years)])


def _is_over(counts: np.ndarray) -> bool:
    """Whether the latest season's record reaches the usual end of the run."""
    if len(counts) < 2:
        return False
    *ends, end = map(last_day, counts)
    to_come = fill(counts[:-1]).usual[end + 1 :].sum()
    return bool(to_come <= _FINISHED or (to_come <= LARGE_SHARE and end >= np.quantile(ends, 0.1)))


def _note_gaps(seasons: np.ndarray, filled: Filled) -> None:
    """Name the seasons that have no total, and those whose total includes days filled in."""
    left_out, major, minor, slight = [], [], [], 0
    each = zip(seasons, filled.totals, filled.added, filled.missing, strict=True)
    for year, total, added, share in each:
        words = f"{year} ({added:,.0f} fish, {share:.0%})"
        if np.isnan(total):
            left_out.append(f"{year} ({share:.0%})")
        elif added >= 0.5 and added > LARGE_SHARE * total:
            major.append(words)
        elif added >= 0.5 and share >= 0.01:
            minor.append(words)
        elif added >= 0.5:
            slight += 1
    if slight:
        minor.append(f"{slight} season(s) with under 1%")
    if left_out:
        message = "left out as too incomplete to give a total (share of a usual run with no record)"
        Note("incomplete-seasons", f"{message}:", cases=left_out, most=40).issue()
    message = "days with no record were filled in (fish added, share of a usual run):"
    if major:
        Note("past-days-filled", message, cases=major, most=60).issue()
    if minor:
        Note("past-days-filled", message, cases=minor, most=60, level="info").issue()


def as_known(history: pd.DataFrame) -> pd.DataFrame:
    """Past seasons with the totals that they alone give, since filling gaps draws on them all."""
    seasons, counts = as_array(history)
    return history.assign(total=fill(counts).totals[np.searchsorted(seasons, history["year"])])


def as_array(rows: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """The seasons' years, and their counts, of shape (seasons, 365), with NaN for no record."""
    seasons, place = np.unique(rows["year"].to_numpy(), return_inverse=True)
    values = rows["count"].to_numpy(float)
    known = ~np.isnan(values)
    cells, values = (place * DAYS + rows["day"].to_numpy())[known], values[known]
    if "days_covered" in rows:  # a running total's rise is spread over the days since the last
        spans = rows["days_covered"].fillna(1).to_numpy(int)[known].clip(1, cells % DAYS + 1)
        back = np.arange(spans.sum()) - np.repeat(spans.cumsum() - spans, spans)
        cells, values = np.repeat(cells, spans) - back, np.repeat(values / spans, spans)
    size = len(seasons) * DAYS
    sums = np.where(np.bincount(cells, minlength=size), np.bincount(cells, values, size), np.nan)
    return seasons, sums.reshape(-1, DAYS)


def history_of(rows: pd.DataFrame) -> History:
    """The complete past seasons, with their gaps filled."""
    years, counts = as_array(rows)
    filled, issued = fill(counts), None
    complete = ~np.isnan(filled.totals)
    if "preseason" in rows:
        issued = rows.groupby("year")["preseason"].first().to_numpy(float)[complete]
    return History(Past(years[complete], filled.counts[complete], preseason=issued), filled.usual)


@lru_cache(maxsize=1)  # each model asks in turn
def so_far(history: History, season: Season) -> np.ndarray:
    """The season's counts through its date. Outside the usual dates, no record is no gap."""
    days = (day_of(season.through or "") - start_of(season.rows)) % DAYS + 1
    counts = as_array(season.rows)[1][0, :days]
    return np.where(np.isnan(counts) & (history.usual[:days] == 0), 0.0, counts)


def last_day(counts: np.ndarray) -> int:
    """The last day of one season that has a record; -1 if none has."""
    return int(np.flatnonzero(~np.isnan(counts)).max(initial=-1))


def start_of(rows: pd.DataFrame) -> int:
    """The day of the year on which these rows' seasons start."""
    return int(rows["start"].iat[0])


def dates_by_share(table: pd.DataFrame) -> list[str]:
    """For each of `SHARES`, the date by which that much of a usual run is in."""
    shares = fill(as_array(table[table["total"].notna()])[1]).usual.cumsum()
    days = np.searchsorted(shares, SHARES).clip(max=DAYS - 1)
    return [month_day_of(day + start_of(table)) for day in days.tolist()]


class Calendar:
    """How a season of daily counts is cut short."""

    def spread(self, table: pd.DataFrame) -> list[str]:
        """The dates by which 10, 25, 50, 75 and 90% of a usual run is in."""
        return list(dict.fromkeys(dates_by_share(table)))

    def dates(self, rows: pd.DataFrame) -> list[str]:
        """Every date from one season's first record through its last."""
        dates = rows.loc[rows["count"].notna(), "date"]
        dates = dates if len(dates) else rows["date"].iloc[:1]
        return pd.date_range(dates.min(), dates.max()).strftime("%m-%d").tolist()

    def cut(self, rows: pd.DataFrame, through: str) -> pd.DataFrame:
        """One season's rows through a date. Before the first, one row with no count."""
        day, days = (day_of(through) - start_of(rows)) % DAYS, rows["day"].to_numpy()
        kept = days <= day
        if through == "02-28":
            kept &= (days < day) | (rows["date"].dt.day == 28).to_numpy()
        return rows.iloc[: kept.sum()] if kept.any() else rows.iloc[:1].assign(count=np.nan)


def evidence(table: pd.DataFrame, options: Options) -> pd.DataFrame:
    """Each season's running count, on the dates of one season."""
    rows = table[table["count"].notna()]
    rows = rows.groupby(["year", "day"], as_index=False)["count"].sum()
    dates = pd.Timestamp(2001, 1, 1) + pd.to_timedelta(rows["day"] + start_of(table), "D")
    running = rows.groupby("year")["count"].cumsum()
    return pd.DataFrame({"year": rows["year"], "date": dates, "Fish counted so far": running})
