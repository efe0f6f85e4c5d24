"""The report's tables."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from salmoncast.core._harvest import harvest_scores
from salmoncast.core.method import HISTORICAL
from salmoncast.core.scales import log_of_positive
from salmoncast.core.scores import COVERAGES, score
from salmoncast.present._bulletin.blocks import Table
from salmoncast.present._committee.review import Review
from salmoncast.present.tables import cell_text

Format = str | Callable[[Any], str]
_MOST_COLUMNS = 5  # of models, in one table
_FEWEST_FOR_A_CORRELATION = 5


def _table(corner: str, columns: dict[str, tuple[pd.Series, Format]]) -> Table:
    """Columns by heading, each with its format. The first one's index names the rows."""

    def cell(value: Any, form: Format) -> str:
        if pd.isna(value):
            return ""
        return cell_text(value, form) if isinstance(form, str) else form(value)

    index = next(iter(columns.values()))[0].index
    body = [[str(at), *(cell(v.get(at), form) for v, form in columns.values())] for at in index]
    return Table([[corner, *columns], *body], wraps=True)


def _by_model(
    corner: str, values: pd.DataFrame, form: Format, first: dict[str, Any] | None = None
) -> list[Table]:
    """A column for each model, in as many tables as they need."""
    groups = np.array_split(values.columns.to_numpy(), math.ceil(values.shape[1] / _MOST_COLUMNS))
    return [_table(corner, (first or {}) | {m: (values[m], form) for m in g}) for g in groups]


def data(review: Review) -> Table:
    """Each stock's years and range."""
    outcomes, shown = review.outcomes, review.units.observed
    spans = outcomes.apply(lambda each: f"{each.first_valid_index()} to {each.last_valid_index()}")
    ranges = {"Lowest": outcomes.min(), "Median": outcomes.median(), "Highest": outcomes.max()}
    columns: dict[str, Any] = {"Years": (outcomes.count(), "d"), "Span": (spans, "")}
    return _table("Stock", columns | {name: (values, shown) for name, values in ranges.items()})


def ranks(review: Review) -> Table:
    """The scores on shared years."""
    scores = review.scores
    known = {model: review.gain(model, HISTORICAL) for model in scores.index}
    gains = {m: "{:,.0f} ({:,.0f} to {:,.0f})".format(*gain) for m, gain in known.items() if gain}
    return _table(
        "Model",
        {
            "Rank": (scores["log_error"].rank(method="min"), ".0f"),
            "Log error": (scores["log_error"], ".3f"),
            "Gain (%)": (pd.Series(gains, dtype=object), ""),
            "MAPE (%)": (scores["mape"], ",.0f"),
            "MPE (%)": (scores["mpe"], "+,.0f"),
            "RMSE": (scores["rmse"], review.units.rounded),
            "CRPS": (scores["crps_log"], ".3f"),
        },
    )


def split(review: Review, by: str, measure: str, form: str) -> list[Table]:
    """One score of each model, for each `step` or each `stock`."""
    rows = review.shared
    if by == "stock":
        rows = pd.concat([rows, review.totals], ignore_index=True)
    values = score(rows, [by, "model"]).pivot(index=by, columns="model", values=measure)
    values = values.reindex(review.steps if by == "step" else rows[by].unique())
    corner = "Data through" if by == "step" else "Stock"
    years = rows.groupby(by)["year"].nunique()[values.index]
    return _by_model(corner, values[review.scores.index], form, {"Years": (years, "d")})


def by_year(review: Review, rows: pd.DataFrame) -> list[Table]:
    """One stock's outcomes, beside each model's forecasts."""
    points = rows.pivot(index="year", columns="model", values="point")
    outcomes = {"Outcome": (rows.groupby("year")["observed"].first(), review.units.observed)}
    digits = ",.0f" if review.units.whole else review.units.observed
    return _by_model("Year", points.reindex(columns=review.scores.index), digits, outcomes)


def log_residuals(rows: pd.DataFrame) -> pd.Series:
    """ln(outcome / median), which is above zero where the forecast was too low."""
    return pd.Series(log_of_positive(rows["observed"]) - np.log(rows["median"]), rows.index)


def residuals(review: Review) -> Table:
    """Bias, spread and persistence."""
    rows = review.at_step.assign(residual=log_residuals(review.at_step))
    before = rows[["model", "stock", "year", "residual"]].assign(year=rows["year"] + 1)
    pairs = rows.merge(before, on=["model", "stock", "year"], suffixes=("", "_before"))
    persistence = {
        model: part["residual"].corr(part["residual_before"], min_periods=_FEWEST_FOR_A_CORRELATION)
        for model, part in pairs.groupby("model")
    }
    of_model = rows.groupby("model")["residual"]
    too_high = (rows["median"] > rows["observed"]).groupby(rows["model"]).mean()
    return _table(
        "Model",
        {
            "Mean": (of_model.mean()[review.scores.index], "+.2f"),
            "Standard deviation": (of_model.std(), ".2f"),
            "Too high (%)": (100 * too_high, ".0f"),
            "Autocorrelation": (pd.Series(persistence, dtype=float), "+.2f"),
        },
    )


def coverage(review: Review) -> Table:
    """The percent of outcomes inside each interval."""
    columns = {f"{c}% interval": (review.scores[f"coverage_{c}"], ".0f") for c in COVERAGES}
    return _table("Model", {"Forecasts": (review.scores["n"], ",d"), **columns})


def decisions(review: Review) -> Table:
    """The advice's wrong decisions."""
    scores = score(review.at_step, threshold=review.limits.threshold, costs=review.limits.costs)
    scores = scores.set_index("model").loc[review.scores.index]
    return _table(
        "Model",
        {
            "Forecasts": (scores["n"], ",d"),
            "Missed warnings": (scores["missed_warnings"], ""),
            "False warnings": (scores["false_warnings"], ""),
            "Mean cost": (scores["mean_cost"], ".2f"),
        },
    )


def harvests(review: Review) -> Table:
    """The harvest rule's record."""
    scores = harvest_scores(review.at_step, ["model"]).set_index("model").loc[review.scores.index]
    return _table(
        "Model",
        {
            "Goal missed": (scores["goal_missed"], ""),
            "At risk": (scores["n_at_risk"], ""),
            "Realised (%)": (scores["realised_risk"], ".0f"),
            "Mean harvest": (scores["mean_harvest"], review.units.rounded),
            "Mean forgone": (scores["mean_forgone"], review.units.rounded),
        },
    )
