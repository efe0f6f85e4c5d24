"""Holtby's correlations, regressions, quantiles, warnings and scorecard against ours."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from salmoncast.core.checks import Check, _explained, half_last_place
from salmoncast.methods.indicator.two_way import fill_two_way
from salmoncast.studies.cache import computed
from salmoncast.studies.coho_indicators import _causes as causes
from salmoncast.studies.coho_indicators._rounding import propagate
from salmoncast.studies.coho_indicators.data import EARLY_WEEK, THRESHOLDS, Pair, _troll_blocks
from salmoncast.studies.coho_indicators.fits import LABELS, STATISTICS, line_statistics
from salmoncast.studies.coho_indicators.hindcasts import forecasts
from salmoncast.studies.coho_indicators.printed import TABLES, PrintedTable, published
from salmoncast.studies.coho_indicators.triggers import fitted_warnings, scorecard, tally


@computed
def checks() -> list[Check]:
    """Each tolerance is the rounding of the result plus that carried through from the inputs."""
    quantiles = [check for table in TABLES for check in _quantile_checks(table)]
    numbers = [*_troll_checks(), *_line_checks(), *quantiles]
    warnings = [*_warning_checks(), *_count_checks(), *_scorecard_checks()]
    return [_explained(check, causes.GROUPS) for check in numbers + warnings]


def _filling_tolerance(weeks: pd.DataFrame) -> pd.DataFrame:
    """A known cell is good to 0.05. Nudging each in turn shows how far that moves a filled one."""
    filled = fill_two_way(weeks)
    tolerance = 0.05 + 0 * filled
    for cell in weeks.stack().dropna().index:
        nudged = weeks.copy()
        nudged.loc[cell] += 0.05
        tolerance += abs(fill_two_way(nudged) - filled)
    return tolerance


def _troll_checks() -> Iterator[Check]:
    filled = pd.concat(map(fill_two_way, _troll_blocks()), axis="columns")
    tolerance = pd.concat(map(_filling_tolerance, _troll_blocks()), axis="columns")
    for year, week, cpue in published("troll-filled").itertuples(index=False):
        item = f"filled CPUE, {year}, week {week}"
        yield Check("Table 3", item, cpue, filled.loc[year, week], tolerance.loc[year, week])
    for year, cpue in published("troll-means").itertuples(index=False):
        mean, within = (each.loc[year, :EARLY_WEEK].mean() for each in (filled, tolerance))
        yield Check("Table 3", f"mean CPUE of weeks 27 to 29, {year}", cpue, mean, within)


def _line_checks() -> Iterator[Check]:
    for name in ("correlations", "regressions"):
        for row in published(name, dtype=str, keep_default_na=False).to_dict("records"):
            yield from _checks_of_line(row)


def _checks_of_line(row: dict[str, Any]) -> Iterator[Check]:
    pair = Pair(row["outcome"], row["indicator"], int(row["week"] or 0) or None)
    missing = causes.NOT_PRINTED if pair.outcome not in THRESHOLDS else ""
    if not missing and len(pair.points()) < int(row["years"]):
        missing = causes.COLUMN_LOST
    fit = None if missing else propagate(pair, line_statistics)
    for at, name in enumerate(STATISTICS):
        if name in row:
            ours, carried = (None, 0.0) if fit is None else (fit[0][at], fit[1][at])
            item = f"{pair.name}: {name.replace('_r_squared', ' R squared')}"
            tolerance = half_last_place(row[name]) + carried
            section, printed = f"Section {row['section']}", float(row[name])
            turned = -ours if ours and name == "intercept" and "Area" in pair.outcome else None
            yield Check(section, item, printed, ours, tolerance, note=missing, with_change=turned)


def _quantile_checks(table: PrintedTable) -> Iterator[Check]:
    """Each row against the shipped model's own quantiles. The year that agrees least stands for it.

    The changed number is for that same year, unless the change leaves another year unmatched.
    """
    texts, printed = table.texts(), table.quantiles().to_numpy()
    fitted = [f.distribution for f in forecasts(table.pair, "in-sample", ["regression"])]
    ours = np.array([shape.quantile(np.array(LABELS) / 100) for shape in fitted if shape])
    built, carried = propagate(table.pair, table.rows_as_built)
    tolerance = texts.map(half_last_place).to_numpy() + carried
    gaps, gaps_left = abs(ours - printed) / tolerance, abs(built - printed) / tolerance
    for row, label in enumerate(LABELS):
        unmatched = (gaps[:, row] > 1) & (gaps_left[:, row] > 1)
        at = np.argmax(gaps[:, row] * unmatched if unmatched.any() else gaps[:, row]), row
        item = f"{label}% row, worst of {len(texts)} years ({texts.index[at[0]]})"
        yield Check(table.name, item, printed[at], ours[at], tolerance[at], with_change=built[at])


def _exact(table: str, item: str, printed: float, ours: float | None, missing: str = "") -> Check:
    """A count, or a yes (1) or no (0), that must match. `missing` says why we may have none."""
    recomputed, note = (None, missing) if ours is None else (float(ours), "")
    return Check(table, item, printed, recomputed, 0, note=note)


def _warning_checks() -> Iterator[Check]:
    """Each year's warning by the rule as the report states it, with true 25% and 10% points."""
    ours = fitted_warnings().set_index(["table", "interval", "year"])["warned"].to_dict()
    for number, week, interval, year, warned in published("warnings").itertuples(index=False):
        table = f"Table {number}" + (f", week {week:.0f}" if pd.notna(week) else "")
        item = f"warning in {year} by the {interval}% interval (1 is yes)"
        yield _exact(table, item, warned, ours.get((table, interval, year)), causes.NO_TAGS)


def _count_checks() -> Iterator[Check]:
    groups = fitted_warnings().groupby(["table", "interval"])
    for row in published("warning-counts").to_dict("records"):
        table, interval = f"Table {row['table']}", row["interval"]
        rows = groups.get_group((table, interval))
        counts, built = tally(rows), tally(rows.assign(warned=rows["row_warns"]))
        for name in ("hits", "false_alarms"):
            if pd.notna(row[name]):
                item = f"{name.replace('_', ' ')} by the {interval}% interval"
                yield replace(_exact(table, item, row[name], counts[name]), with_change=built[name])


def _scorecard_checks() -> Iterator[Check]:
    card = scorecard().set_index(["outcome", "indicator"])
    answers = {
        "predictive": ("predictive", card["predictive"]),
        "detects": ("catches every poor year", card["misses"] == 0),
        "false_alarms": ("gives false alarms", card["false_alarms"] > 0),
    }
    for row in published("scorecard").to_dict("records"):
        pair = row["outcome"], row["indicator"]
        for name, (words, ours) in answers.items():
            if pd.notna(row[name]):
                item = f"{' on '.join(pair)}: {words} (1 is yes)"
                yield _exact("Section 4", item, row[name], ours.get(pair), causes.NOT_PRINTED)
