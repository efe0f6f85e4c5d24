"""Suspects that only a table of days or weeks can have: above all, the season's newest records."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from salmoncast._pipeline.types import Suspect, Table
from salmoncast.core._season_slips import (
    NEWEST_DAYS,
    Jump,
    longest_copy,
    never_falling,
    newest_jump,
    switch_to_totals,
)
from salmoncast.core.errors import plural
from salmoncast.core.historical import FEWEST_YEARS
from salmoncast.methods.run_size._counts import count_groups
from salmoncast.methods.run_size._settings import SETTINGS
from salmoncast.present.wording import day_words

_BEYOND = 2  # times the highest or the lowest


def season_suspects(table: Table, known: pd.DataFrame, season: int | None) -> list[Suspect]:
    """`known` is what could be seen on the forecast's date, and `season` is the one under way."""
    if "date" in known:
        days = known.dropna(subset="count").sort_values("date")
        running = list(_running_totals(table, days)) if len(days) else []
        if not _can_judge(days, season):
            return running
        # One cause is enough: the last day of a copy, or of running totals, is no further news.
        found = list(_copied(table, days, ["count"])) or _switched(table, _this_season(days))
        found = found or [suspect for suspect in running if suspect.year == season]
        if not any(days.index[-1] in suspect.cells for suspect in found):
            found += [replace(suspect, newest=True) for suspect in _newest_days(table, days)]
        return found + [suspect for suspect in running if suspect.year != season]
    if "week" not in known:
        return []
    others = ("year", "week", table.method.outcome, *table.method.yearly)
    names = [name for name in known.select_dtypes("number") if name not in others]
    weeks = known.dropna(subset=names, how="all")
    if _can_judge(weeks, season) and (found := list(_copied(table, weeks, names))):
        return found
    found = []
    for name in names:
        if _can_judge(weeks := known.dropna(subset=name), season):
            found += list(_copied(table, weeks, [name], whole=False)) or _newest_week(
                table, weeks, name
            )
    return found


def _can_judge(rows: pd.DataFrame, season: int | None) -> bool:
    return rows["year"].nunique() > FEWEST_YEARS and rows["year"].iloc[-1] == season


def _by_season(rows: pd.DataFrame, values: pd.Series | pd.DataFrame) -> list[np.ndarray]:
    return np.split(values.to_numpy(float), np.flatnonzero(np.diff(rows["year"])) + 1)


def _this_season(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[rows["year"] == rows["year"].iloc[-1]]


def _days_since_last(rows: pd.DataFrame) -> np.ndarray:
    return rows["date"].diff().dt.days.fillna(1).to_numpy()


def _when(rows: pd.DataFrame) -> str:
    """Such as "on 8 July", "from 9 July to 11 July" or "in week 30"."""
    if "week" in rows:
        first, last = rows["week"].iloc[[0, -1]]
        return f"in week {first}" if first == last else f"in weeks {first} to {last}"
    first, last = (day_words(f"{date:%m-%d}") for date in rows["date"].iloc[[0, -1]])
    return f"on {first}" if first == last else f"from {first} to {last}"


def _running_totals(table: Table, days: pd.DataFrame) -> Iterator[Suspect]:
    years = days["year"].unique()
    for year in years[never_falling(_by_season(days, days["count"]))]:
        yield _as_running_totals(table, days[days["year"] == year])


def _switched(table: Table, season: pd.DataFrame) -> list[Suspect]:
    first = switch_to_totals(season["count"].to_numpy(float))
    return [] if first is None else [_as_running_totals(table, season, first)]


def _as_running_totals(table: Table, season: pd.DataFrame, first: int = 0) -> Suspect:
    """A season's records from this place on, with the daily counts that they would stand for."""
    rows, earlier = season[first:], season["count"][:first].sum()
    daily = np.diff(rows["count"], prepend=earlier)
    why = f"{'hardly ever' if (daily < 0).any() else 'never'} falls {_when(rows)}"
    if first:
        why += f", after a jump past the {earlier:,.10g} fish that were already in"
    why += ", so it may be in running totals and not daily counts"
    reading = {"count": daily, "days_covered": _days_since_last(season)[first:]}
    suspect = _suspect(table, rows, ["count"], why)
    return replace(suspect, reading=reading, how="read as running totals")


def _suspect(table: Table, rows: pd.DataFrame, columns: list[str], why: str) -> Suspect:
    return Suspect.of(table, "", rows["year"].iloc[0], rows.index, tuple(columns), why)


def _copied(
    table: Table, rows: pd.DataFrame, columns: list[str], whole: bool = True
) -> Iterator[Suspect]:
    """`whole` says that these columns are all that the season has to go on."""
    if copy := longest_copy(_by_season(rows, rows[columns])):
        (places, source), season = copy, _this_season(rows)
        copied = season.iloc[places]
        why = f"repeats {rows['year'].unique()[source]} value for value {_when(copied)}"
        suspect = _suspect(table, copied, columns, why)
        yield replace(suspect, whole_season=whole and len(copied) == len(season))


def _newest_days(table: Table, days: pd.DataFrame) -> list[Suspect]:
    covered = days.get("days_covered", pd.Series(1.0, days.index)).fillna(1)
    seasons, rows = _by_season(days, days["count"] / covered), _this_season(days)
    jump = _daily_jump(seasons)
    if catch_up := _catch_up(table, rows, covered[rows.index].to_numpy(), seasons):
        return [replace(catch_up, slight=not (jump and jump.rare))]
    if jump is None:
        return []
    odd, last_real = rows.iloc[jump.places], rows["date"].iloc[jump.places[0] - 1]
    why = _out_of_line(odd, odd["count"], jump.expected * covered[odd.index[0]], "days")
    suspect = replace(_suspect(table, odd, ["count"], why), slight=not jump.rare)
    if odd.index[-1] != rows.index[-1]:
        return [suspect]
    remedy = f"To use only the days before, give --through {last_real:%m-%d}"
    return [replace(suspect, remedy=remedy, flags=("--through",))]


def _daily_jump(seasons: list[np.ndarray]) -> Jump | None:
    return newest_jump(seasons, [np.ones(len(season)) for season in seasons])


def _catch_up(
    table: Table, rows: pd.DataFrame, covered: np.ndarray, seasons: list[np.ndarray]
) -> Suspect | None:
    """A count after days with no record may hold their fish, if it is ordinary once spread out."""
    *past, counts = seasons
    spans = _days_since_last(rows)
    after_gaps = np.flatnonzero((spans > np.median(spans)) & (covered == 1))
    for at in after_gaps[after_gaps >= len(rows) - NEWEST_DAYS]:
        count, span, day = counts[at], int(spans[at]), rows.iloc[[at]]
        if not count > counts[:at][-NEWEST_DAYS:].mean() * np.sqrt(span):
            continue
        spread = np.where(np.arange(len(rows)) == at, count / span, counts)
        still_odd = _daily_jump([*past, spread])
        if not (still_odd and still_odd.rare):
            why = f"is {count:,.10g} {_when(day)}, after {plural(span - 1, 'day')} with no record"
            return replace(
                _suspect(table, day, ["count"], f"{why}, so it may be the fish of {span} days"),
                reading={"days_covered": spans[[at]]},
                how="spread over those days",
                remedy=f"If it covers them, add a column days_covered, with {span} in that row",
            )
    return None


def _newest_week(table: Table, weeks: pd.DataFrame, name: str) -> list[Suspect]:
    if name == "effort":  # it is set by managers, and not by the fish
        return []
    cumulative = table.method.schema(table.options).indices == "cumulative"
    effort = weeks["effort"] if name == "tags" and not cumulative else pd.Series(1, weeks.index)
    weeks, season = weeks[effort > 0], weeks["year"].iloc[-1]
    if not _can_judge(weeks, season):
        return []
    gains, is_past = weeks[name], weeks["year"] < season
    if cumulative:
        by_year = weeks.groupby("year")
        gains = by_year[name].diff().fillna(gains) / by_year["week"].diff().fillna(1)
    rates = gains / effort[weeks.index]
    usual = weeks["week"].map(rates[is_past].groupby(weeks["week"]).mean()) * effort[weeks.index]
    jump = newest_jump(_by_season(weeks, gains), _by_season(weeks, usual), weekly=True)
    if jump is None or not jump.expected:
        return []
    odd = _this_season(weeks).iloc[jump.places]
    # Openings come and go, so a week with fish must also be far from the same week in other years.
    rate, alike = rates[odd.index[0]], rates[is_past & (weeks["week"] == odd["week"].iloc[0])]
    if rate and alike.min() / _BEYOND <= rate <= alike.max() * _BEYOND:
        return []
    if cumulative and not gains[odd.index].any():
        # The model itself asks whether an index that gained nothing was fished.
        counts = count_groups(weeks[is_past].dropna(axis=1, how="all"), table.options, SETTINGS)
        if table.options.zeros or not any(name in group for group in counts):
            return []
    why = _out_of_line(
        odd, gains[odd.index], jump.expected, "weeks", "gains" if cumulative else "is"
    )
    return [replace(_suspect(table, odd, [name], why), slight=not jump.rare)]


def _out_of_line(
    rows: pd.DataFrame, values: pd.Series, expected: float, steps: str, verb: str = "is"
) -> str:
    amounts = ", ".join(f"{value:,.8g}" for value in (values if values.any() else [0]))
    about = f"{float(f'{expected:.2g}'):,.10g}"
    why = f"{verb} {amounts} {_when(rows)}, where the {steps} before suggest about {about}"
    return why if values.any() else f"{why}, so those {steps} may not have been counted"
