"""The paper's tables against ours. All but the claims need the public data."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from salmoncast.core.checks import Check, rounding
from salmoncast.core.scores import score
from salmoncast.studies.pink import _as_printed, analyses
from salmoncast.studies.pink.claims import claims
from salmoncast.studies.pink.data import SOURCE, published
from salmoncast.studies.pink.hindcasts import (
    _raw_errors,
    error_correlations,
    replayed,
    replayed_variants,
    stock_summaries,
)
from salmoncast.studies.pink.rankings import MEASURES, NAIVE, least_correlated

_FISH_ROUNDING = 5  # the public file gives thousands of fish to two decimals
_LOG_ROUNDING = rounding(2)  # the paper's scores follow from ln(R/S) to two decimals
_BY = ["stock", "model"]
_AVERAGE = "kalman+last-cycle"

# Each is a group's heading and what is known of its cause.
_NONE = "", ""
_SERIES = (
    "Four stocks whose public series cover other years",
    "The public series covers other brood years than the paper's, and the paper's is not at hand.",
)
_GAP = (
    "Table A.1, naive models in two stocks with a gap",
    "The paper does not say how its naive models cross a gap, and no rule that we tried fits.",
)
_MISPRINT = (
    "Table A.1, three likely misprints",
    "Probably a misprinted digit: the other three measures in its row match.",
)
_SST = (
    "Table A.1, the two models with sea temperature",
    "The paper's sea temperatures were not found, and ours are a stand-in.",
)
_AR1 = (
    "Table A.1, the Ricker AR(1) model",
    "The change: forecast from the fitted curve alone, without the latest residual that the "
    "paper's equation 4 carries forward; a stock with one line then has no autocorrelation. "
    "As throughout the paper, ln(R/S) has two decimals.",
)
_KALMAN = (
    "Table A.1, the Kalman filter and its average",
    "A likely story: the filter started at a = 1 with variance 1, and stocks 10 to 18 had the "
    "variance squared for half the variance in the paper's equation 9. That fits most rows, but "
    "we chose those stocks by their scores, so it does not count as a demonstrated cause.",
)
# The same causes under Table 2's headings. A pair of models takes the first that applies.
_IN_TABLE_2 = {
    _SST: ("Table 2, the two models with sea temperature", _SST[1]),
    _KALMAN: ("Table 2, the Kalman filter and its average", _KALMAN[1]),
    _AR1: ("Table 2, the Ricker AR(1) model", _AR1[1]),
}
_LINES = (
    "The text's cost of fitting odd and even lines apart",
    "The cause is unknown. The paper does not say how it fitted the lines apart.",
)
_BEST = (
    "Figure 7, the variation that the best models explain",
    "This rests on forecasts that differ from the paper's, as its Table A.1 shows.",
)

_OTHER_YEARS = ("Humpy Creek", "Golovin", "Moses Point", "Unalakleet")
_MISPRINTED = [
    ("Chignik Central", "two-cycle-mean", "bias"),
    ("Chignik Perryville", "last-cycle", "bias"),
    ("Kodiak Alitak", "two-cycle-mean", "rmse"),
]
# These models differ throughout, so one measure stands for the four.
_DIFFERING = {"ricker-sst": _SST, "mixed-effects": _SST, "ricker-ar1": _AR1}
_DIFFERING |= {"kalman": _KALMAN, _AVERAGE: _KALMAN}


def checks() -> list[Check]:
    """Every comparison with the paper."""
    return [*claims(), *_table_1(), *_table_a1(), *_table_2(), *_results()]


def _check(
    table: str,
    item: str,
    printed: float,
    ours: float,
    tolerance: float,
    why: tuple[str, str],
    changed: float | None = None,
) -> Check:
    """A recorded result is not a recomputed one, so without the data there is nothing to show."""
    value = float(ours) if SOURCE.available else None
    group, cause = why
    return Check(table, item, printed, value, tolerance, cause, group=group, with_change=changed)


def _changed_rows() -> pd.DataFrame:
    """The forecasts of the models that reproduce, and of AR(1) with its stated change."""
    variants = replayed_variants()
    changed = variants[variants["model"] == _as_printed.AR1].assign(model="ricker-ar1")
    return pd.concat([replayed().query("model not in @_DIFFERING"), changed], ignore_index=True)


def _allowance(rows: pd.DataFrame) -> pd.DataFrame:
    """By stock and model: the most that the rounding of inputs can move each measure."""
    of_point = _FISH_ROUNDING + _LOG_ROUNDING * rows["point"].mask(rows["model"].isin(NAIVE), 0)
    of_error = of_point + _FISH_ROUNDING
    # A percent error divides by the rounded return, which moves it in proportion to the point.
    of_share = (of_point + _FISH_ROUNDING * rows["point"] / rows["observed"]) / rows["observed"]
    moves = {"bias": of_error, "mae": of_error, "mpe": 100 * of_share, "rmse": of_error**2}
    means = rows[_BY].assign(**moves).groupby(_BY).mean()
    return means.assign(rmse=np.sqrt(means["rmse"]))


def _table_1() -> Iterator[Check]:
    ours = stock_summaries().set_index("stock")["broods"]
    for stock, broods in published("table_1")[["stock", "broods"]].itertuples(index=False):
        why = _SERIES if stock in _OTHER_YEARS else _NONE
        yield _check("Table 1", f"{stock}, broods", broods, ours[stock], 0, why)


def _table_a1() -> Iterator[Check]:
    printed = published("table_a1").set_index(_BY)[list(MEASURES)]
    ours, allowance, changed = printed * np.nan, printed * 0, {}
    if SOURCE.available:
        ours, allowance = score(replayed(), _BY).set_index(_BY), _allowance(replayed())
        changed = np.sqrt((_raw_errors(_changed_rows()) ** 2).groupby("stock").mean())
    for stock, model in printed.index:
        for name in ["rmse"] if model in _DIFFERING else MEASURES:
            row, why = (stock, model), _why(stock, model, name)
            tolerance = rounding(0) + allowance.at[row, name]
            numbers = printed.at[row, name], ours.at[row, name], tolerance
            after = changed[model][stock] if why == _AR1 and model in changed else None
            yield _check("Table A.1", f"{stock}, {model}, {MEASURES[name]}", *numbers, why, after)


def _why(stock: str, model: str, measure: str) -> tuple[str, str]:
    if stock in _OTHER_YEARS:
        return _SERIES
    if model in NAIVE and stock in ("Chignik Bay", "Nushagak"):
        return _GAP
    return _MISPRINT if (stock, model, measure) in _MISPRINTED else _DIFFERING.get(model, _NONE)


def _table_2() -> Iterator[Check]:
    ours = error_correlations().set_index(["model", "other"])["correlation"]
    changed = _raw_errors(_changed_rows()).corr() if SOURCE.available else {}
    for model, other, printed in published("table_2").itertuples(index=False):
        whys = {_DIFFERING[name] for name in (model, other) if name in _DIFFERING}
        why = next((group for cause, group in _IN_TABLE_2.items() if cause in whys), _NONE)
        after = changed[model][other] if why == _IN_TABLE_2[_AR1] and model in changed else None
        numbers = printed, ours[model, other], rounding(2)
        yield _check("Table 2", f"{model} with {other}", *numbers, why, after)


def _results() -> Iterator[Check]:
    lines, best = analyses.line_effects(), analyses.best_models()
    r_squared, alaskan = best["r_squared"], best["alaskan"]
    above = r_squared > r_squared.mean()
    lowest = least_correlated(error_correlations())["correlation"]
    ours = {
        "stocks with both lines": (lines["stocks"], _NONE),
        "stocks whose lines do not differ in productivity": (lines["alike"], _NONE),
        "rise in RMSE with a productivity for each line (%)": (lines["intercepts"], _LINES),
        "lowest error correlation": (lowest, _NONE),
        "mean r squared of the best models": (r_squared.mean(), _NONE),
        "lowest r squared of the best models": (r_squared.min(), _BEST),
        "highest r squared of the best models": (r_squared.max(), _BEST),
        "stocks south of Alaska with r squared below the mean": (sum(~above[~alaskan]), _BEST),
        "Alaskan stocks with r squared above the mean": (sum(above[alaskan]), _BEST),
    }
    for item, stated, decimals in published("results").itertuples(index=False):
        value, why = ours[item]
        yield _check("Text, from the series", item, stated, value, rounding(decimals), why)
