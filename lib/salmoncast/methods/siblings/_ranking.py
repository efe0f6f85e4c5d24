"""A backtest in ForecastR's order: by the mean of each model's ranks on six measures of error."""

import numpy as np
import pandas as pd

from salmoncast.core.scores import _log_errors, scorable
from salmoncast.methods.siblings._classic import ISSUED

_COLUMNS = ["mase", "rank", "shared_n", "shared_log_error"]


def rank(scores: pd.DataFrame, rows: pd.DataFrame) -> pd.DataFrame:
    """Add `_COLUMNS`, all from the years that the models share, and put the best first."""
    rows = scorable(rows).assign(stock=rows["stock"].fillna(""), age=_ages(rows))
    by_age = {age: _ranked(part) for age, part in rows.groupby("age")}
    keys = pd.MultiIndex.from_arrays([_ages(scores), scores["model"]])
    added = pd.concat(by_age).reindex(keys).set_axis(scores.index).astype({"shared_n": "Int64"})
    order = np.lexsort([added["shared_log_error"], added["rank"], _ages(scores).to_numpy(str)])
    return scores.join(added).iloc[order].reset_index(drop=True)


def _ages(rows: pd.DataFrame) -> pd.Series:
    return rows["age"].fillna("") if "age" in rows else pd.Series("", rows.index)


def _shared(rows: pd.DataFrame) -> pd.DataFrame:
    """A model with under half of the forecasts is not ranked, unless it is the issued one."""
    counts = rows["model"].value_counts()
    frequent = list(counts.index[2 * counts > counts.max()])
    for models in ({*frequent, ISSUED} & set(counts.index), set(frequent)):
        part = rows[rows["model"].isin(models)]
        part = part[part.groupby(["stock", "year"])["model"].transform("size") == len(models)]
        if len(part):
            break
    return part.sort_values("year", kind="stable")


def _ranked(rows: pd.DataFrame) -> pd.DataFrame:
    """`_COLUMNS` for each model. Stocks rank the models apart, so that a large one cannot decide.

    With e = forecast - outcome, the six measures are |mean(e)|, mean(|e|), the same two for
    e / outcome, mean(e ** 2), and MASE = mean(|e|) / mean(|change in the outcome between years|).
    """
    rows = _shared(rows)
    keys, observed = [rows["stock"], rows["model"]], rows["observed"]
    error = rows["point"] - observed
    relative = error / observed.where(observed > 0)
    change = observed.groupby(keys).diff().abs().groupby(keys).transform("mean")
    terms = {"mre": error, "mae": error.abs(), "mpe": relative, "mape": relative.abs()}
    terms |= {"mase": error.abs() / change.where(change > 0), "mse": error**2}
    measures = pd.DataFrame(terms).groupby(keys).mean().abs()
    ranks = measures.groupby(level="stock").rank().mean(axis=1)
    by_model = pd.Series(_log_errors(rows), rows.index).groupby(rows["model"])
    stocks_means = [part.groupby(level="model").mean() for part in (measures["mase"], ranks)]
    return pd.concat([*stocks_means, by_model.size(), by_model.mean()], axis=1, keys=_COLUMNS)
