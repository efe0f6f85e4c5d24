"""The report's forecast tables, its two warning rules, and how it scores an indicator."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from salmoncast.core.errors import InputError
from salmoncast.core.method import DEFAULT_OPTIONS, Options
from salmoncast.core.scales import scale_named
from salmoncast.methods.indicator._record import Record
from salmoncast.methods.indicator.regression import fit_line, predict_from_line

PERCENTILES = (1, 5, 10, 25, 50, 75, 90, 95, 99)
LOWER_END = {50: 25, 80: 10}  # the percentile at which each central interval begins


def forecast_table(
    table: pd.DataFrame, trigger: float, options: Options = DEFAULT_OPTIONS
) -> pd.DataFrame:
    """Each year's forecast from the line through all years, and its warnings, as in Table 5.

        poor       outcome <= trigger
        warned_50  25th percentile <= trigger
        warned_80  10th percentile <= trigger

    These are fitted values, because the line has seen the year that it forecasts.

    Args:
        table: `year`, `outcome` and `indicator`, with one row a year (n, 3).
        trigger: the outcome at or below which a year is poor, in the outcome's units.
        options: the scales of the outcome and the indicator, such as a lesson's `options`.

    Returns:
        A row for each year with both values: its `year`, the `observed` outcome, the three
        answers above, the percentiles `1%` to `99%`, and the `indicator`.

    >>> table = pd.DataFrame({"year": range(2001, 2006), "indicator": [1, 2, 3, 4, 5]})
    >>> table["outcome"] = [100, 240, 380, 810, 1200]
    >>> forecast_table(table, 200)["warned_80"].tolist()
    [True, True, False, False, False]
    """
    if not scale_named(options.scale).allows(trigger):
        raise InputError(f"the trigger must be a possible outcome, above zero; got {trigger:g}")
    years, x, y = _points(table, options)
    levels = np.array(PERCENTILES) / 100
    quantiles = [predict_from_line(x, y, x0, options.scale).quantile(levels) for x0 in x]
    fitted = pd.DataFrame(quantiles, columns=[f"{percent}%" for percent in PERCENTILES])
    known = table.set_index("year").loc[years].reset_index()
    rows = known[["year"]].assign(observed=known["outcome"], poor=known["outcome"] <= trigger)
    for interval, percent in LOWER_END.items():
        rows[f"warned_{interval}"] = fitted[f"{percent}%"] <= trigger
    return rows.join(fitted).assign(indicator=known["indicator"])


def count_warnings(poor: ArrayLike, warned: ArrayLike) -> dict[str, int]:
    """Count a rule's hits, misses and false alarms (section 3.4.2).

        hit          poor and warned
        miss         poor and not warned
        false alarm  warned and not poor

    Args:
        poor: whether each year was poor (n).
        warned: whether the rule warned in that year (n).

    Returns:
        The numbers of `years`, `hits`, `misses` and `false_alarms`.

    >>> count_warnings(poor=[True, True, False], warned=[True, False, False])
    {'years': 3, 'hits': 1, 'misses': 1, 'false_alarms': 0}
    """
    poor, warned = np.asarray(poor, bool), np.asarray(warned, bool)
    return {
        "years": len(poor),
        "hits": int((poor & warned).sum()),
        "misses": int((poor & ~warned).sum()),
        "false_alarms": int((~poor & warned).sum()),
    }


def score_indicator(
    table: pd.DataFrame, trigger: float, options: Options = DEFAULT_OPTIONS, rule: int = 80
) -> dict[str, Any]:
    """One entry of the scorecard of section 4: is the indicator predictive, and does it warn well?

        t = r sqrt((n - 2) / (1 - r^2))

    It is predictive if the two-sided P value of t, with n - 2 degrees of freedom, is under 0.05.

    Args:
        table, trigger, options: as for `forecast_table`.
        rule: 50 or 80, the prediction interval that warns when it reaches the trigger.

    Returns:
        The correlation `r` on the two scales, its P value `p`, whether it is `predictive`, and
        what `count_warnings` gives for the fitted values.

    >>> table = pd.DataFrame({"year": range(2001, 2006), "indicator": [1, 2, 3, 4, 5]})
    >>> table["outcome"] = [100, 240, 380, 810, 1200]
    >>> entry = score_indicator(table, 200)
    >>> entry["predictive"], entry["hits"], entry["false_alarms"]
    (True, 1, 1)
    """
    if rule not in LOWER_END:
        raise InputError(f"the rule is 50 or 80; got {rule}")
    rows = forecast_table(table, trigger, options)
    _, x, y = _points(table, options)
    r, n = float(np.corrcoef(x, y)[0, 1]), len(x)
    p = float(special.betainc((n - 2) / 2, 0.5, 1 - r**2))  # both tails of t, also when r is 1
    counts = count_warnings(rows["poor"], rows[f"warned_{rule}"])
    return {"r": r, "p": p, "predictive": p < 0.05, **counts}


def _points(table: pd.DataFrame, options: Options) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The years that have both values, with their x and y on the two scales."""
    record = Record.of(table[["year", "outcome", "indicator"]], options)
    known = np.isfinite(record.x[:, 0])
    fit_line(record.x, record.y)  # refuses a record that gives no line
    return record.years[known], record.x[known, 0], record.y[known]
