"""RMIS releases and recoveries as a `cwt` table."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from salmoncast.core._notes import Level, Note
from salmoncast.core.errors import InputError, listed
from salmoncast.io._grid.cells import as_text
from salmoncast.io._rmis.exports import read_recoveries as read_recoveries
from salmoncast.io._rmis.exports import read_releases as read_releases
from salmoncast.io._yearly.new_year import WEEKS_IN_YEAR

_RARE_AGE = 0.05  # of the tags
_AGENCY, _LOCATION, _WHEN = "reporting_agency", "recovery_location_code", ["year", "week"]


class _Tally:
    """Recoveries, and an account of every one that is left out."""

    def __init__(self, file: str, rows: pd.DataFrame) -> None:
        self.file, self.rows, self.all_rows = file, rows, rows
        self.left_out: list[str] = []
        self.level: Level = "info"

    def keep(self, kept: pd.Series, reason: str, might_count: bool = False) -> None:
        """Leave out the other rows. The account is a warning if the user might have wanted them."""
        if not kept.all():
            self.left_out.append(f"{(~kept).sum():,} {reason}")
            self.level = "warning" if might_count else self.level
        self.rows = self.rows[kept]
        if self.rows.empty:
            raise InputError(self.account(), file=self.file)

    def choose(self, column: str, wanted: Sequence[str], singular: str, plural: str) -> None:
        """Keep the rows with one of these codes, or a location that starts with one.

        A code that the export lacks is taken for a slip, and refused.
        """
        if not wanted:
            return
        if column not in self.rows:
            cause = f"has no column {column} to choose {singular} by; "
            cause += f"export it too, or name it with --column {column}=HEADING"
            raise InputError(
                cause, file=self.file, code="missing-column", subject=column, flags=("--column",)
            )
        codes = self.all_rows[column]
        matches = {
            code: codes.str.startswith(code) if column == _LOCATION else codes == code
            for code in (as_text(each).upper() for each in wanted)
        }
        if absent := [code for code, rows in matches.items() if not rows.any()]:
            present = listed(sorted(set(self.rows[column])), 20)
            cause = f"no recovery is from {singular} {listed(absent)}; there are {present}"
            raise InputError(cause, file=self.file, column=column)
        self.keep(pd.DataFrame(matches).any(axis=1)[self.rows.index], f"from other {plural}")

    def account(self) -> str:
        used = f"used {len(self.rows):,} of {len(self.all_rows):,} recoveries"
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
    """Expanded recoveries by year and week, with `survival` and `effort` to fill in.

    Args:
        releases: from `read_releases`.
        file, recoveries: from `read_recoveries`.
        fisheries, weeks, ages, agencies, locations: as for `import_rmis`.
    """
    if weeks and weeks[0] > weeks[1]:
        recoveries = _across_new_year(recoveries, *weeks)
        weeks = weeks[0], weeks[1] + WEEKS_IN_YEAR
    broods = recoveries["code"].map(releases["brood_year"])
    tally = _Tally(file, recoveries.assign(age=recoveries["year"] - broods))
    tally.choose(_AGENCY, agencies, "agency", "agencies")
    # These go first, as a tag that was handed in does not show how far sampling has been reported.
    tally.keep(~tally.rows["outside_sample"], "that would count a fish twice (sample_type is 5)")
    reported = tally.rows  # each agency reports in its own time
    tally.keep(tally.rows["read"], "whose tag was not read (tag_status is not 1)")
    tally.keep(tally.rows["code"].isin(releases.index), "of other tag codes")
    years_covered = set(tally.rows["year"])
    tally.choose("fishery", fisheries, "fishery", "fisheries")
    tally.choose(_LOCATION, locations, "location", "locations")
    years_caught = set(tally.rows["year"])
    tally.keep(tally.rows["dated"], "with an incomplete date, and so no week", might_count=True)
    in_run_year = tally.rows["week"] >= 1
    tally.keep(in_run_year, "dated before their run_year, or long after", might_count=True)
    undated = years_caught - set(tally.rows["year"])
    first, last = weeks or (int(tally.rows["week"].min()), int(tally.rows["week"].max()))
    tally.keep(tally.rows["week"].between(first, last), "in other weeks")
    ages = _keep_ages(tally, ages)
    _note_pooling(tally.rows, fisheries, agencies)
    chosen = tally.rows.astype({"year": int, "week": int})
    expanded = tally.rows["tags"] > 0
    tally.keep(expanded, "with no expansion (estimated_number is blank or 0)", might_count=True)
    Note("recoveries-used", tally.account(), level=tally.level, file=file).issue()
    if calculated := tally.rows["calculated"].sum():
        message = f"{calculated:,} of those have a calculated date, so the week may be off"
        Note("calculated-dates", message, file=file).issue()

    by_brood = releases.groupby("brood_year")["released"].sum()
    released = pd.concat([by_brood.set_axis(by_brood.index + age) for age in ages])
    released = released.groupby(level=0).sum()
    if uncovered := sorted(set(released.index) - years_covered):
        message = "no rows for years with no recovery in any fishery:"
        Note("years-not-covered", message, file=file, cases=uncovered).issue()
    years = released.index.drop(uncovered)
    table = _weekly_tags(file, chosen, years, range(first, last + 1), undated)
    table = table.assign(survival=np.nan, released=table["year"].map(released), effort=np.nan)
    table = _until_export_ends(table, reported)
    return table[["year", "week", "survival", "released", "tags", "effort"]]


def _across_new_year(recoveries: pd.DataFrame, first: int, last: int) -> pd.DataFrame:
    """Weeks 49-5 are 49 to 57, whether run_year is that of December, of January or of each."""
    year, week = recoveries["year"], recoveries["week"]
    # Under January's run_year, December's weeks are numbered from zero downwards.
    december = week.between(first, WEEKS_IN_YEAR).sum()
    if week.between(first - WEEKS_IN_YEAR, 0).sum() > december:
        return recoveries.assign(week=week.mask(week <= last, week + WEEKS_IN_YEAR))
    january = week.between(1, last)
    return recoveries.assign(week=week.mask(january, week + WEEKS_IN_YEAR), year=year - january)


def _keep_ages(tally: _Tally, chosen: Sequence[int]) -> list[int]:
    """Keep the chosen ages, or else those that are not rare, and return them."""
    # With no expansion at all, each recovery counts as one.
    weights = tally.rows["tags"].fillna(0) if tally.rows["tags"].sum() else tally.rows["read"]
    shares = weights.groupby(tally.rows["age"]).sum() / weights.sum()
    ages = sorted(set(chosen)) or [int(age) for age in shares.index[shares >= _RARE_AGE]]
    reason = f"at ages other than {listed(ages)}"
    tally.keep(tally.rows["age"].isin(ages), reason, might_count=not chosen)
    if len(ages) > 1:
        message = f"ages {listed(ages)} are pooled, but cwt models one age"
        Note("pooled-ages", message, remedy="choose it with --age", flags=("--age",)).issue()
    return ages


def _note_pooling(rows: pd.DataFrame, fisheries: Sequence[str], agencies: Sequence[str]) -> None:
    """The tags must come from the fishery whose effort the user has, so say what is mixed."""
    if not fisheries and len(present := sorted(set(rows["fishery"]))) > 1:
        message, remedy = f"fisheries {listed(present, 20)} are pooled", "choose with --fishery"
        Note("pooled-fisheries", message, remedy=remedy, flags=("--fishery",)).issue()
    if len(reporters := sorted(set(rows.get(_AGENCY, ())) - {""})) > max(1, len(agencies)):
        message = f"agencies {listed(reporters, 20)} are pooled, as fishery codes are coastwide"
        remedy = f"choose, as with --agency {reporters[0]}, or with --location PREFIX"
        Note("pooled-agencies", message, remedy=remedy, flags=("--agency", "--location")).issue()
    # A location code starts with its state or province.
    states = sorted({code[0] for code in rows.get(_LOCATION, ()) if code})
    if not reporters and len(states) > 1:
        message = "several states or provinces are pooled"
        remedy = f"choose, as with --location {states[0]}"
        Note("pooled-states", message, remedy=remedy, flags=("--location",)).issue()


def _weekly_tags(
    file: str, recoveries: pd.DataFrame, years: pd.Index, weeks: range, undated: set[int]
) -> pd.DataFrame:
    """A week with no recovery has no tags. One whose recoveries have no expansion is unknown."""
    cells = pd.MultiIndex.from_product([years, weeks], names=_WHEN)
    by_week = recoveries.assign(unknown=~(recoveries["tags"] > 0)).groupby(_WHEN)
    sums = by_week[["tags", "unknown"]].sum().reindex(cells, fill_value=0)
    unexpanded = sums["unknown"] > 0
    blank, low = unexpanded & (sums["tags"] == 0), unexpanded & (sums["tags"] > 0)
    for code, which, effect in (
        ("weeks-blank", blank, "are left blank, as none of their recoveries has an expansion"),
        ("weeks-too-low", low, "are too low, as only some of their recoveries have an expansion"),
    ):
        if named := [f"{year} week {week}" for year, week in cells[which]]:
            message = f"the tags of {len(named):,} week(s) {effect}:"
            Note(code, message, file=file, cases=named, most=12).issue()
    if no_weeks := [year for year in years if year in undated]:
        message = "left blank, as no recovery can be put in a week:"
        Note("years-undated", message, file=file, cases=no_weeks).issue()
    if empty := sorted(set(years) - set(recoveries["year"]) - undated):
        message = "zero tags in every week; blank them if not sampled:"
        Note("years-without-tags", message, file=file, cases=empty).issue()
    blank |= cells.get_level_values("year").isin(no_weeks)
    return sums["tags"].astype(float).mask(blank).round(6).reset_index()


def _until_export_ends(table: pd.DataFrame, recoveries: pd.DataFrame) -> pd.DataFrame:
    """A week that has not been sampled yet is not a week with no tags."""
    year, week = map(int, max(recoveries[_WHEN].dropna().itertuples(index=False)))
    latest = table["year"] == year
    if (latest & (table["week"] >= week)).any():
        message = f"the export ends in week {week} of {year}, which may be incomplete"
        Note("export-ends", message).issue()
    return table[~(latest & (table["week"] > week))].reset_index(drop=True)
