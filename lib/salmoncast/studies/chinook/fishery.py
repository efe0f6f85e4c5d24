"""Effort (Tables 1 and 2) and the screening of catch measures (Appendix B)."""

import numpy as np
import pandas as pd

from salmoncast.core.regression import least_squares, with_intercept
from salmoncast.studies.chinook.data import given, history

REGRESSED = ["ATS", "PTS"]  # two of Table B-5's three; the 400-boat index cannot be read in full


def effort_shares(effort: pd.DataFrame) -> pd.DataFrame:
    """Each area's percentage of the year's boat days, then their mean and standard deviation."""
    shares = 100 * effort.div(effort.sum(axis=1), axis=0)
    return pd.concat([shares, shares.agg(["mean", "std"]).rename({"std": "sd"})])


def _limit_line() -> np.polynomial.Polynomial:
    """The catch limit in fish at each index: the line through three limits that were announced."""
    limits = given("catch-limits")
    return np.polynomial.Polynomial.fit(limits["index"], limits["limit"], 1).convert()


def screening_table() -> pd.DataFrame:
    """The abundance index beside each measure of Table B-3 that can be read for every year."""
    measures = given("indicators").dropna(axis=1)
    return measures.join(history().set_index("year")["abundance"])


def screening_regressions(table: pd.DataFrame) -> pd.DataFrame:
    """Abundance on each measure, untransformed and log on log (Table B-5)."""
    rows = {}
    for name in REGRESSED:
        row = []
        for scale in (np.asarray, np.log):
            fit = least_squares(with_intercept(scale(table[name])), scale(table["abundance"]))
            row += [*fit.coefficients[::-1], fit.r_squared]
        rows[name] = row
    names = ["slope", "intercept", "r_squared"]
    return pd.DataFrame(rows, [*names, *(f"log_{name}" for name in names)]).T


def _screening_residuals() -> pd.DataFrame:
    """By year, the index and its residual from the log-log regression on the PTS (Figure B-2)."""
    rows = untrended_predictions(history()).loc[given("indicators").index]
    return rows.assign(residual=np.log(rows["abundance"] / rows["predicted"]))


def untrended_predictions(table: pd.DataFrame) -> pd.DataFrame:
    """Abundance from the PTS by the screening's log-log regression, with no trend (Table B-7)."""
    screened = table[table["year"].isin(given("indicators").index)]
    design = with_intercept(np.log(screened["catch_rate"]))
    intercept, slope = least_squares(design, np.log(screened["abundance"])).coefficients
    predicted = np.exp(intercept) * table["catch_rate"] ** slope
    return table.assign(predicted=predicted).set_index("year")
