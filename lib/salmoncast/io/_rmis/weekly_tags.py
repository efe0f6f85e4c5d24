"""RMIS releases and recoveries as a `cwt` table."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from salmoncast.core._notes import Aside, issue
from salmoncast.core.errors import InputError, listed
from salmoncast.io._grid.cells import as_text
from salmoncast.io._rmis.exports import read_recoveries as read_recoveries
from salmoncast.io._rmis.exports import read_releases as read_releases
from salmoncast.io._yearly.new_year import WEEKS_IN_YEAR

_RARE_AGE = 0.05
_AGENCY, _LOCATION, _WHEN = "reporting_agency", "recovery_location_code", ["year", "week"]


class _Tally:
    """Recoveries, and an account of every one that is left out."""

    def __init__(self, file: str, rows: pd.DataFrame) -> None:
        self.file, self.rows, self.every = file, rows, rows
        self.left_out: list[str] = []
        self.unasked = False  # whether any that might have counted were left out

    def keep(self, kept: pd.Series, otherwise: str, asked: bool = True) -> None:
        if not kept.all():
            self.left_out.append(f"{(~kept).sum():,} {otherwise}")
            self.unasked |= not asked
        self.rows = self.rows[kept]
        if self.rows.empty:
            raise InputError(self.account(), file=self.file)

    def choose(self, column: str, wanted: Sequence[str], what: str, prefix: bool = False) -> None:
        """Keep the rows with one of these codes. A code that the export lacks is a slip."""
        if not wanted:
            return
        if column not in self.rows:
            remedy = f"export it too, or name it with --column {column}=HEADING"
            raise InputError(
                f"has no column {column} to choose {what} by; {remedy}", file=self.file
            )
        codes = self.every[column]
        matches = {
            code: codes.str.startswith(code) if prefix else codes == code
            for code in (as_text(each).upper() for each in wanted)
        }
        if absent := [code for code, found in matches.items() if not found.any()]:
            there = listed(sorted(set(self.rows[column])), 20)
            cause = f"no recovery is from {what} {listed(absent)}; there are {there}"
            raise InputError(cause, file=self.file, column=column)
        others = what.removesuffix("y") + ("ies" if what.endswith("y") else "s")
        self.keep(pd.DataFrame(matches).any(axis=1)[self.rows.index], f"from other {others}")

    def account(self) -> str:
        used = f"used {len(self.rows):,} of {len(self.every):,} recoveries"
        return f"{used}; left out {'; '.join(self.left_out)}" if self.left_out else used


def cwt_table(
    releases: pd.DataFrame,
    file: str,
    recoveries: pd.DataFrame,
    fisheries: Sequence[str],
    weeks: tuple[int, int] | None,
    ages: Sequence[int],
    agencies: Sequence[str] = (),
    locations: Sequence[str] = (),
) -> pd.DataFrame:
    """Expanded recoveries by year and week, with `survival` and `effort` to fill in."""
    recoveries, weeks = _across_new_year(recoveries, weeks) if weeks else (recoveries, None)
    broods = recoveries["code"].map(releases["brood_year"])
    tally = _Tally(file, recoveries.assign(age=recoveries["year"] - broods))
    tally.choose(_AGENCY, agencies, "agency")
    reported = tally.rows  # each agency reports in its own time
    tally.keep(tally.rows["read"], "whose tag was not read (tag_status is not 1)")
    tally.keep(tally.rows["code"].isin(releases.index), "of other tag codes")
    years_covered = set(tally.rows["year"])
    tally.choose("fishery", fisheries, "fishery")
    tally.choose(_LOCATION, locations, "location", prefix=True)
    years_caught = set(tally.rows["year"])
    tally.keep(tally.rows["dated"], "with an incomplete date, and so no week", asked=False)
    tally.keep(tally.rows["week"] >= 1, "dated before their run_year, or long after", asked=False)
    undated = years_caught - set(tally.rows["year"])
    first, last = weeks or (int(tally.rows["week"].min()), int(tally.rows["week"].max()))
    tally.keep(tally.rows["week"].between(first, last), "in other weeks")
    ages = _keep_ages(tally, ages)
    _warn_of_pooling(tally, fisheries, agencies)
    found = tally.rows.astype({"year": int, "week": int})
    unexpanded = "with no expansion (estimated_number is blank or 0)"
    tally.keep(tally.rows["tags"] > 0, unexpanded, asked=False)
    issue((str if tally.unasked else Aside)(f"{file}: {tally.account()}"))
    if calculated := tally.rows["calculated"].sum():
        issue(f"{file}: {calculated:,} of those have a calculated date, so the week may be off")

    by_brood = releases.groupby("brood_year")["released"].sum()
    released = pd.concat([by_brood.set_axis(by_brood.index + age) for age in ages])
    released = released.groupby(level=0).sum()
    if uncovered := sorted(set(released.index) - years_covered):
        issue(f"{file}: no rows for years with no recovery in any fishery: {listed(uncovered)}")
    years = released.index.drop(uncovered)
    table = _weekly_tags(file, found, years, range(first, last + 1), undated)
    table = table.assign(survival=np.nan, released=table["year"].map(released), effort=np.nan)
    table = _until_export_ends(table, reported)
    return table[["year", "week", "survival", "released", "tags", "effort"]]


def _across_new_year(
    recoveries: pd.DataFrame, weeks: tuple[int, int]
) -> tuple[pd.DataFrame, tuple[int, int]]:
    """Weeks 49-5 are 49 to 57, whether run_year is that of December, of January or of each."""
    (first, last), year, week = weeks, recoveries["year"], recoveries["week"]
    if first <= last:
        return recoveries, weeks
    autumns = [(week + shift).between(first, WEEKS_IN_YEAR).sum() for shift in (0, WEEKS_IN_YEAR)]
    moved = week <= last if autumns[1] > autumns[0] else week.between(1, last)
    recoveries = recoveries.assign(week=week + WEEKS_IN_YEAR * moved)
    if autumns[1] <= autumns[0]:
        recoveries["year"] = year - moved
    return recoveries, (first, last + WEEKS_IN_YEAR)


def _keep_ages(tally: _Tally, chosen: Sequence[int]) -> list[int]:
    weights = tally.rows["tags"].fillna(0) if tally.rows["tags"].sum() else tally.rows["read"]
    shares = weights.groupby(tally.rows["age"]).sum() / weights.sum()
    ages = sorted(set(chosen)) or [int(age) for age in shares.index[shares >= _RARE_AGE]]
    tally.keep(tally.rows["age"].isin(ages), f"at ages other than {listed(ages)}", bool(chosen))
    if len(ages) > 1:
        issue(f"ages {listed(ages)} are pooled, but cwt models one age; choose it with --age")
    return ages


def _warn_of_pooling(tally: _Tally, fisheries: Sequence[str], agencies: Sequence[str]) -> None:
    if not fisheries and len(present := sorted(set(tally.rows["fishery"]))) > 1:
        issue(f"fisheries {listed(present, 20)} are pooled; choose with --fishery")
    if len(reporters := sorted(set(tally.rows.get(_AGENCY, ())) - {""})) > max(1, len(agencies)):
        cause = f"agencies {listed(reporters, 20)} are pooled, as fishery codes are coastwide"
        issue(f"{cause}; choose, as with --agency {reporters[0]}, or with --location PREFIX")
    # A location code starts with its state or province.
    states = sorted({code[0] for code in tally.rows.get(_LOCATION, ()) if code})
    if not reporters and len(states) > 1:
        issue(f"several states or provinces are pooled; choose, as with --location {states[0]}")


def _weekly_tags(
    file: str, found: pd.DataFrame, years: pd.Index, weeks: range, undated: set[int]
) -> pd.DataFrame:
    """A week with no recovery has no tags. One whose recoveries have no expansion is unknown."""
    cells = pd.MultiIndex.from_product([years, weeks], names=_WHEN)
    by_week = found.assign(unknown=~(found["tags"] > 0)).groupby(_WHEN)
    sums = by_week[["tags", "unknown"]].sum().reindex(cells, fill_value=0)
    lacking, blank = sums["unknown"] > 0, (sums["unknown"] > 0) & (sums["tags"] == 0)
    for which, fate in (
        (blank, "are left blank, as none of their recoveries has an expansion"),
        (lacking & ~blank, "are too low, as only some of their recoveries have an expansion"),
    ):
        if which.any():
            named = (f"{year} week {week}" for year, week in cells[which])
            issue(f"{file}: the tags of {which.sum():,} week(s) {fate}: {listed(named, 12)}")
    if no_weeks := sorted(undated & set(years)):
        issue(
            f"{file}: left blank, as no recovery can be put in a week: {listed(map(int, no_weeks))}"
        )
    if empty := sorted(set(years) - set(found["year"]) - undated):
        issue(f"{file}: zero tags in every week; blank them if not sampled: {listed(empty)}")
    blank |= cells.get_level_values("year").isin(no_weeks)
    return sums["tags"].astype(float).mask(blank).round(6).reset_index()


def _until_export_ends(table: pd.DataFrame, recoveries: pd.DataFrame) -> pd.DataFrame:
    """A week that has not been sampled yet is not a week with no tags."""
    year, week = map(int, max(recoveries[_WHEN].dropna().itertuples(index=False)))
    latest = table["year"] == year
    if (latest & (table["week"] >= week)).any():
        issue(f"the export ends in week {week} of {year}, which may be incomplete")
    return table[~(latest & (table["week"] > week))].reset_index(drop=True)
