"""DataFrames as text and HTML. Whatever a user typed stays text."""

import math
from collections.abc import Mapping
from html import escape
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

LABELS = {
    "n": "Forecasts",
    "mae": "MAE",
    "rmse": "RMSE",
    "mpe": "MPE (%)",
    "mape": "MAPE (%)",
    "crps_log": "CRPS (log)",
    "coverage_50": "In 50% interval (%)",
    "coverage_80": "In 80% interval (%)",
    "coverage_95": "In 95% interval (%)",
    "p_below": "Chance below threshold",
    "p_within": "Chance within goal",
    "p_above": "Chance above goal",
    "p_below_after_catch": "Chance below, after the catch",
    "n_at_risk": "Forecasts at risk",
    "realised_risk": "Realised risk (%)",
    "log_error": "Log error",
    "with_change": "With the change",
    "median_without": "Median without suspect values",
    "point": "Forecast",
    "point_kind": "Kind of forecast",
    "q05": "5%",
    "q10": "10%",
    "q25": "25%",
    "q75": "75%",
    "q90": "90%",
    "q95": "95%",
}
FORMATS = {
    **dict.fromkeys(["year", "week", "brood_year"], ".0f"),
    **dict.fromkeys(["coverage_50", "coverage_80", "coverage_95"], ".0f"),
    "realised_risk": ".0f",
    "mpe": ".1f",
    "mape": ".1f",
    "crps_log": ".3f",
    "log_error": ".3f",
    "mean_cost": ".2f",
}
_CHANCES = ("p_below", "p_within", "p_above", "p_below_without", "p_below_after_catch")


def number(value: float, digits: int = 3) -> str:
    """A number to about `digits` significant figures, never rounding its whole part."""
    if value == 0 or not math.isfinite(value):
        return f"{value:g}"
    decimals = digits - 1 - math.floor(math.log10(abs(value)))
    return f"{value:,.{max(decimals, 0)}f}" if -12 < decimals < 9 else f"{value:.{digits - 1}e}"


def chance(probability: float) -> str:
    """A probability in percent that never claims certainty."""
    return "<1%" if probability < 0.005 else ">99%" if probability > 0.995 else f"{probability:.0%}"


def cell_text(value: Any, spec: str = "") -> str:
    """A value as it is shown. Blanks are empty."""
    if pd.isna(value):
        return ""
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if not isinstance(value, Real):
        return str(value)
    if isinstance(value, int | np.integer) and not spec:
        return f"{value:,}" if abs(value) > 9999 else str(value)
    shown = format(value, spec) if spec else number(float(value))
    # What rounds to zero has no sign.
    return shown.lstrip("+-") if not shown.strip("+-0.%") else shown


def as_texts(frame: pd.DataFrame, formats: Mapping[Any, str] | None = None) -> list[list[str]]:
    """Each row's cells as they are shown."""
    specs = {**FORMATS, **(formats or {})}
    return [
        [
            chance(value)
            if name in _CHANCES and name not in specs and pd.notna(value)
            else cell_text(value, specs.get(name, ""))
            for name, value in zip(frame.columns, row, strict=True)
        ]
        for row in frame.itertuples(index=False)
    ]


def label(name: Any) -> str:
    """The heading that a reader sees for a column."""
    words = str(name).replace("_", " ")
    return LABELS.get(name, words[:1].upper() + words[1:])


def _cell_class(dtype: Any, cells: list[str]) -> str:
    """The style of a column: numbers are set to the right, and long text may wrap."""
    if pd.api.types.is_numeric_dtype(dtype):
        return ' class="number"'
    return ' class="prose"' if any(len(cell) > 45 for cell in cells) else ""


def html_table(
    frame: pd.DataFrame,
    formats: Mapping[Any, str] | None = None,
    labels: Mapping[Any, str] | None = None,
) -> str:
    """A table without its index, which scrolls sideways rather than overflow."""
    rows = as_texts(frame, formats)
    classes = [_cell_class(dtype, [row[i] for row in rows]) for i, dtype in enumerate(frame.dtypes)]

    def line(tag: str, cells: list[str]) -> str:
        pairs = zip(classes, cells, strict=True)
        return "<tr>" + "".join(f"<{tag}{k}>{escape(c)}</{tag}>" for k, c in pairs) + "</tr>"

    head = line("th", [(labels or {}).get(name, label(name)) for name in frame.columns])
    body = "\n".join(line("td", row) for row in rows)
    return (
        '<div class="sc-scroll" tabindex="0"><table class="sc-table">'
        f"<thead>{head}</thead><tbody>{body}</tbody></table></div>"
    )


def _plain_table(frame: pd.DataFrame, formats: Mapping[str, str] | None = None) -> str:
    """A table for a terminal, without its empty columns."""
    frame = frame.dropna(axis=1, how="all")
    lines = [list(frame.columns), *as_texts(frame, formats)]
    lines = [["".join(filter(str.isprintable, cell)) for cell in line] for line in lines]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    sides = [">" if pd.api.types.is_numeric_dtype(dtype) else "<" for dtype in frame.dtypes]
    return "\n".join(
        "  ".join(f"{c:{s}{w}}" for c, s, w in zip(line, sides, widths, strict=True)).rstrip()
        for line in lines
    )
