"""The numbers in the paper's text, recomputed from its own tables. They need no download."""

import numpy as np

from salmoncast.core.checks import Check, rounding
from salmoncast.studies.pink import rankings
from salmoncast.studies.pink.data import published
from salmoncast.studies.pink.rankings import MEASURES, NAIVE, ranks_of

_NEW = ["mixed-effects", "kalman"]
_AVERAGE, _AVERAGED = "kalman+last-cycle", ["kalman", "last-cycle"]
_CAUSES = {
    "mean broods per stock": "The counts in Table 1 average 28.2.",
    "mixed-effects first by RMSE (% of stocks)": (
        "The abstract gives this share for RMSE. In Table A.1 it is the share for MAE."
    ),
    "stocks where mixed-effects or kalman leads on three measures": (
        "The text names four stocks; Table A.1 also has Puyallup."
    ),
    "ranks by MRE that follow from the scores": (
        "Two Moses Point ranks are swapped, or a score is misprinted."
    ),
    "ranks by MAE that follow from the scores": (
        "The MAE of kalman+last-cycle does not fit its rank at Nooksack, nor its rank the MAE at "
        "Skagit: probably two misprints."
    ),
}


def claims() -> list[Check]:
    """Each statement of the text beside the value that the printed tables give."""
    values = _sizes() | _percent_errors() | _winners() | _averaging() | _correlations() | _ranks()
    checks = []
    for item, stated, decimals, inputs_rounded in published("claims").itertuples(index=False):
        tolerance = rounding(decimals) * (1 + inputs_rounded)
        value, cause = float(values[item]), _CAUSES.get(item, "")
        group = "The paper's text against its own tables" if cause else ""
        table = "Text, from the paper's tables"
        checks.append(Check(table, item, stated, value, tolerance, cause, group=group))
    return checks


def _sizes() -> dict[str, float]:
    forecasts = published("table_a1").groupby("stock")["n"].first()
    counts = {"broods": published("table_1")["broods"], "forecasts": forecasts}
    summaries = {"fewest": "min", "most": "max", "mean": "mean"}
    return {"stock-years": forecasts.sum()} | {
        f"{word} {name} per stock": values.agg(statistic)
        for name, values in counts.items()
        for word, statistic in summaries.items()
    }


def _percent_errors() -> dict[str, float]:
    overall = rankings.overall_mpe(published("table_a1"))
    return {f"overall MPE, {model} (%)": mpe for model, mpe in overall.items()}


def _winners() -> dict[str, float]:
    table = published("table_a1")
    firsts = rankings.first_places(table)
    shares = 100 * firsts / firsts.sum()
    won = (ranks_of(table) == 1).sum(axis=1).unstack()
    naive_wins, new_wins = won[NAIVE].sum(axis=1), won[_NEW].sum(axis=1)
    not_naive = shares.drop(NAIVE)[["mae", "rmse"]].sum()
    values = {
        "other than naive models first by MAE or RMSE (% of stocks)": not_naive.mean(),
        "stocks where a naive model leads on all measures": (naive_wins == 4).sum(),
        "stocks where mixed-effects or kalman leads on three measures": (new_wins == 3).sum(),
        "stocks where the average is first by RMSE": firsts.loc[_AVERAGE, "rmse"],
    }
    for name, label in MEASURES.items():
        wins = firsts[name][_NEW].sum()
        values[f"stocks where mixed-effects or kalman is first by {label}"] = wins
        values |= {f"{m} first by {label} (% of stocks)": s for m, s in shares[name].items()}
    return values


def _averaging() -> dict[str, float]:
    ranks = ranks_of(published("table_a1")).swaplevel()
    average = ranks.loc[_AVERAGE]
    wins = (average - ranks.loc[_AVERAGED].groupby("stock").min() < 0).sum()
    return {
        "cases where the average beats both its parts": wins.sum(),
        "stocks where the average beats both its parts by RMSE": wins["rmse"],
        "stocks where the average is in the top three by RMSE": (average["rmse"] <= 3).sum(),
    }


def _correlations() -> dict[str, float]:
    ranks, errors = ranks_of(published("table_a1")).corr(), published("table_2")
    fitted = errors[~errors[["model", "other"]].isin([*NAIVE, _AVERAGE]).any(axis=1)]
    values = {
        "correlation of ranks by MAE and RMSE": ranks.loc["mae", "rmse"],
        "lowest error correlation of stock-recruit models": fitted["correlation"].min(),
        "mean error correlation of stock-recruit models": fitted["correlation"].mean(),
    }
    for name, label in MEASURES.items():
        others = ranks[name].drop(name)
        values[f"lowest correlation with ranks by {label}"] = others.min()
        values[f"highest correlation with ranks by {label}"] = others.max()
    return values


def _ranks() -> dict[str, float]:
    table = published("table_a1")
    above = ranks_of(table) - ranks_of(rankings.ranked(table))
    values = {}
    for name, label in MEASURES.items():
        # Scores that print alike may have been ranked either way.
        tied = table.groupby(["stock", table[name].abs()])[name].transform("size").to_numpy()
        follow = np.sum((above[name] >= 0) & (above[name] < tied))
        values[f"ranks by {label} that follow from the scores"] = follow
    return values
