"""One set of scores for every method. An error is forecast minus observed."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from salmoncast.core.decision import DEFAULT_COSTS, Costs
from salmoncast.core.distribution import LEVEL_WEIGHTS, LEVELS, Distribution
from salmoncast.core.scales import log_of_positive

COVERAGES = (50, 80, 95)
CASE = ["stock", "year", "week"]


def crps_log(distribution: Distribution, observed: float) -> float:
    """The continuous ranked probability score of ln(outcome); NaN unless `observed` is positive.

    It is twice the quantile loss integrated over all levels p (Gneiting and Ranjan 2011). With
    e(p) = ln(observed) - ln(quantile(p)), and [e < 0] equal to 1 if that is true and 0 if not,

        CRPS = 2 * integral of e(p) (p - [e(p) < 0]) dp

    Lower is better. For a forecast with no spread, it is the absolute error of the log.

    >>> round(crps_log(Distribution.normal(np.log(100), 1), 100), 2)
    0.23
    """
    if not observed > 0:
        return np.nan
    quantiles = distribution.scale.log_inverse(distribution.transformed.quantile(LEVELS))
    errors = np.log(observed) - quantiles
    return float(2 * (errors * (LEVELS - (errors < 0))) @ LEVEL_WEIGHTS)


def scorable(forecasts: pd.DataFrame) -> pd.DataFrame:
    """The rows that hold both a forecast and an outcome."""
    return forecasts[forecasts["point"].notna() & forecasts["observed"].notna()]


def shared_cases(forecasts: pd.DataFrame) -> pd.DataFrame:
    """The scorable rows for the stocks, years and weeks that every model in the table forecast."""
    rows = scorable(forecasts)
    case = [*CASE, *rows.columns.intersection(["through", "age"])]
    models = rows.groupby(case, dropna=False)["model"].transform("size")
    return rows[models == forecasts["model"].nunique()]


def score(
    forecasts: pd.DataFrame,
    by: Sequence[str] = ("model",),
    threshold: float | None = None,
    costs: Costs = DEFAULT_COSTS,
) -> pd.DataFrame:
    """Score forecast rows by group.

    With the error e = point - observed, each score is a mean over the group's rows:

        bias = mean(e)                  mpe  = 100 mean(e / observed)
        mae  = mean(|e|)                mape = 100 mean(|e| / observed)
        rmse = sqrt(mean(e^2))          log_error = mean(|ln(median / observed)|)

    Rows without a forecast or an outcome are left out. An outcome of zero has no percent error
    or logarithm, so it is also left out of `mpe`, `mape`, `crps_log` and `log_error`.

    Args:
        forecasts: rows from `to_frame`.
        by: the columns that make a group.
        threshold: the one that `p_below` was computed for; needed to count wrong warnings.
        costs: of each wrong decision, for `mean_cost`.

    Returns:
        A table with one row for each group. It has the columns of `by`; `n`, the number of
        forecasts; `bias`, `mae` and `rmse`, in the outcome's units; `mpe` and `mape`, in percent;
        `crps_log`, the mean continuous ranked probability score of the log; `coverage_50`,
        `coverage_80` and `coverage_95`, the percent of outcomes inside each interval;
        `missed_warnings`, `false_warnings` and `mean_cost`, which are blank without a threshold;
        and `log_error`.

    >>> from salmoncast.core.forecast import Forecast, to_frame
    >>> forecast = Forecast("mine", Distribution.normal(np.log(100), 0.2), 100, observed=80)
    >>> score(to_frame([forecast]))[["model", "n", "mae", "mape"]]
      model  n   mae  mape
    0  mine  1  20.0  25.0
    """
    rows = scorable(forecasts)
    error = rows["point"] - rows["observed"]
    percent = 100 * error / rows["observed"].where(rows["observed"] > 0)
    terms = {
        "bias": error,
        "mae": error.abs(),
        "rmse": error**2,
        "mpe": percent,
        "mape": percent.abs(),
        "crps_log": rows["crps_log"],
    }
    for level in COVERAGES:
        inside = (rows["pit"] - 0.5).abs() <= level / 200
        terms[f"coverage_{level}"] = (100.0 * inside).where(rows["pit"].notna())
    terms |= _decisions(rows, threshold, costs) | {"log_error": _log_errors(rows)}
    groups = pd.DataFrame(terms).groupby([rows[name] for name in by], sort=False, dropna=False)
    scores = groups.mean()
    scores.insert(0, "n", groups.size())
    scores["rmse"] = np.sqrt(scores["rmse"])
    for name in ("missed_warnings", "false_warnings"):
        scores[name] = groups[name].sum(min_count=1).astype("Int64")
    return scores.reset_index()


def _log_errors(rows: pd.DataFrame) -> np.ndarray:
    """|ln(median / observed)| for each row, or NaN where either is not above zero."""
    medians = rows.get("median", rows["point"])
    return np.abs(log_of_positive(medians) - log_of_positive(rows["observed"]))


def _decisions(rows: pd.DataFrame, threshold: float | None, costs: Costs) -> dict[str, Any]:
    """For each row, 1 or 0 for a missed warning and for a false one, and the decision's cost."""
    names = ("missed_warnings", "false_warnings", "mean_cost")
    if threshold is None:
        return dict.fromkeys(names, np.nan)
    decided = pd.isna(rows.get("age"))  # no decision rests on one age
    if (rows["p_below"].isna() & decided).any():
        raise ValueError("these forecasts were made without a threshold, so p_below is empty")
    warned, below = costs.warns(rows["p_below"]), rows["observed"] < threshold
    columns = [below & ~warned, warned & ~below, costs.incurred(warned, below)]
    return dict(zip(names, np.where(decided, columns, np.nan), strict=True))
