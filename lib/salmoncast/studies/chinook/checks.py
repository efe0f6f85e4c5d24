"""The report's numbers set against ours.

A tolerance is half the last printed digit, plus the most that rounding of the printed inputs can
move the result, plus three standard deviations of simulation error where the report sampled.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from salmoncast.core.checks import Check, _explained, half_last_place, rounding
from salmoncast.studies.cache import computed
from salmoncast.studies.chinook import fishery, preseason, regressions, sampling
from salmoncast.studies.chinook._causes import GROUPS
from salmoncast.studies.chinook.data import given, history, published
from salmoncast.studies.chinook.hindcasts import error_summary, jackknife, percent_errors, points
from salmoncast.studies.chinook.updating import Update, crossing

_UNREADABLE = "Table B-3 cannot be read in full for this measure."


def _items(frame: pd.DataFrame) -> pd.Series:
    """The filled cells of a table, named "row column"."""
    cells = zip(np.ndindex(frame.shape), frame.to_numpy().flat, strict=True)
    rows, columns = list(frame.index), list(frame.columns)
    return pd.Series({f"{rows[i]} {columns[j]}": v for (i, j), v in cells if pd.notna(v)})


def _with_slack(
    compute: Callable[[pd.DataFrame], pd.Series], table: pd.DataFrame, decimals: dict[str, int]
) -> tuple[pd.Series, pd.Series]:
    """A result, and the summed effect of moving each input by half its last printed digit."""
    result = compute(table)
    slack = 0 * result
    for column, places in decimals.items():
        for row in table[column].dropna().index:
            moved = table.astype({column: float})
            moved.loc[row, column] += rounding(places)
            slack += (compute(moved) - result).abs()
    return result, slack


def _compare(table: str, printed: pd.Series, ours: pd.Series, slack: Any = 0.0) -> list[Check]:
    """A check for each printed item, to half its last digit plus its `slack`."""
    slack = pd.Series(slack, ours.index)
    return [
        Check(table, item, float(text), float(ours[item]), half_last_place(text) + slack[item])
        for item, text in printed.items()
    ]


def _changed(rows: list[Check], ours: pd.Series) -> list[Check]:
    """The same checks, with our numbers after the one change that their group's cause states."""
    return [replace(check, with_change=ours.get(check.item)) for check in rows]


def _recomputed(
    table: str,
    name: str,
    compute: Callable[[pd.DataFrame], pd.DataFrame],
    inputs: pd.DataFrame,
    decimals: dict[str, int],
    unreadable: bool = False,
) -> list[Check]:
    """Check a published table cell by cell. If `unreadable`, cells that we lack are no-data."""
    printed = _items(published(name))
    ours, slack = _with_slack(lambda moved: _items(compute(moved)), inputs, decimals)
    lacking = printed[~printed.index.isin(ours.index) & unreadable]
    absent = [Check(table, i, float(v), None, np.nan, note=_UNREADABLE) for i, v in lacking.items()]
    return _compare(table, printed.drop(lacking.index), ours, slack) + absent


def _effort() -> list[Check]:
    """Tables 1 and 2."""
    effort = given("effort")
    totals = _items(effort.sum(axis=1).to_frame("total"))
    shares = _items(fishery.effort_shares(effort))
    # Six rounded areas go into a total, and can move a share by 100 * 3 / total at most.
    slack = len(effort.columns) * rounding(0)
    table_1 = _compare("Table 1", _items(published("effort-totals")), totals, slack)
    printed_shares = _items(published("effort-shares"))
    return table_1 + _compare("Table 2", printed_shares, shares, 100 * slack / totals.min())


def _table_5(table: pd.DataFrame) -> pd.Series:
    terms = regressions.coefficients(table)
    terms.index = terms.pop("model") + " " + terms.pop("term")
    return pd.concat([_items(terms), _items(regressions.goodness_of_fit(table))])


def _fits() -> list[Check]:
    """Tables 4, 5, 7, 8, 9 and 11."""
    # The report fitted the two-decimal indices themselves, but an unrounded PTS.
    table, pts = history(), {"catch_rate": 2}
    revisions = preseason.revisions()
    rounded = dict.fromkeys(revisions.columns, 2)
    cut_off = np.floor(regressions.jackknife_inputs(table)[["uss"]] * 1e8) / 1e8
    with_finals = error_summary(percent_errors(revisions.iloc[:, 1:], revisions["abundance"]))
    table_9 = _recomputed("Table 9", "jackknife-inputs", regressions.jackknife_inputs, table, pts)
    table_11 = _recomputed(
        "Table 11", "revision-errors", preseason.revision_errors, revisions, rounded
    )
    errors = _items(preseason.forecast_errors())
    return [
        *_recomputed("Table 4", "catch-rates", lambda t: t.set_index("year"), table, pts),
        *_compare("Table 5", published("regressions")["value"], *_with_slack(_table_5, table, pts)),
        *_compare("Table 7", _items(published("forecast-errors")), errors),
        *_compare("Table 8", published("error-statistics")["value"], preseason.error_statistics()),
        *_changed(table_9, _items(cut_off)),
        *_changed(table_11, _items(with_finals)),
    ]


def _table_12(predicted: pd.DataFrame) -> pd.DataFrame:
    """Each column's points, percent errors and criteria, one under the other."""
    errors = percent_errors(predicted, history().set_index("year")["abundance"])
    parts = predicted.add_suffix(" point", axis=0), errors.add_suffix(" error", axis=0)
    return pd.concat([*parts, error_summary(errors)])


def _hindcasts() -> list[Check]:
    """Table 12."""
    errors = published("jackknife-errors").rename(lambda i: f"{i} error" if i.isdigit() else i)
    printed = pd.concat([published("jackknife-points").add_suffix(" point", axis=0), errors])
    predicted = points(jackknife())
    exact, runs = _table_12(predicted), _table_12(sampling.sampled_modes())
    # Percent errors were printed from unrounded indices. Ours can be off by this much.
    index = history().set_index("year")["abundance"].loc[predicted.index]
    shift = 100 * rounding(2) * (1 + predicted.div(index, axis=0)).div(index, axis=0).max(axis=1)
    slack = pd.Series(shift.max(), exact.index)
    slack.loc[["mpe", "mape"]] = shift.mean()
    slack.update(pd.concat([shift.add_suffix(" error"), 0 * shift.add_suffix(" point")]))

    def column(model: str, spread: Any = 0.0) -> list[Check]:
        series = (s.add_prefix(f"{model} ") for s in (printed[model], exact[model], slack + spread))
        return _compare("Table 12", *series)

    return [
        *column("preseason")[len(predicted) :],  # its points are inputs
        *column("inseason"),
        *_changed(column("bayes", 3 * runs.std(axis=1)), runs.mean(axis=1).add_prefix("bayes ")),
    ]


def _crossing() -> list[Check]:
    """Section 5.3: the PTS at which the update leaves the 1997 forecast unchanged."""
    update, runs = Update.for_year(), sampling.sampled_crossings()
    printed = published("statements")["value"]
    exact = crossing(update.summaries(np.arange(60.0, 81.0))["mode"], update.preseason)
    rows = _compare("Section 5.3", printed, pd.Series(exact, printed.index), 3 * runs.std())
    return _changed(rows, pd.Series(runs.mean(), printed.index))


def _screening() -> list[Check]:
    """Tables B-4 to B-7."""
    table = fishery.screening_table()
    rounded = {"AT": 1, "ATS": 2, "PT": 1, "PTS": 2, "HT": 1, "HTS": 2}
    analyses: list[tuple[str, str, Callable[[pd.DataFrame], pd.DataFrame]]] = [
        ("Table B-4", "indicator-correlations", lambda t: t.corr()["abundance"].to_frame("r")),
        ("Table B-5", "indicator-regressions", fishery.screening_regressions),
        ("Table B-6", "indicator-matrix", lambda t: t.corr()),
    ]
    rows = [c for each in analyses for c in _recomputed(*each, table, rounded, unreadable=True)]
    last = "Table B-7", "untrended-predictions", fishery.untrended_predictions
    return rows + _recomputed(*last, history(), {"catch_rate": 2})


@computed
def checks() -> list[Check]:
    """Every comparison, with the cause of each known difference."""
    rows = [*_effort(), *_fits(), *_hindcasts(), *_crossing(), *_screening()]
    return [_explained(check, GROUPS) for check in rows]
