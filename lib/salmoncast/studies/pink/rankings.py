"""Summaries of a table of scores by stock and model, be it the paper's Table A.1 or ours."""

import numpy as np
import pandas as pd

from salmoncast.methods.recruits import PAPER_MODELS

MEASURES = {"bias": "MRE", "mae": "MAE", "mpe": "MPE", "rmse": "RMSE"}
BENCHMARK = "last-cycle"
NAIVE = ["last-cycle", "two-cycle-mean"]


def by_stock(scores: pd.DataFrame, column: str) -> pd.DataFrame:
    """One column of scores, with a row per stock and a column per model."""
    wide = scores.pivot(index="stock", columns="model", values=column)
    return wide[scores["model"].unique()]


def ranked(scores: pd.DataFrame) -> pd.DataFrame:
    """The paper's eight models, ranked within each stock by the size of each measure."""
    eight = scores[scores["model"].isin(list(PAPER_MODELS))]
    ranks = eight[list(MEASURES)].abs().groupby(eight["stock"]).rank(method="min").astype(int)
    return eight.assign(**{f"{name}_rank": ranks[name] for name in MEASURES})


def ranks_of(table: pd.DataFrame) -> pd.DataFrame:
    """The ranks of a ranked table, with a column per measure, indexed by stock and model."""
    ranks = table.set_index(["stock", "model"])[[f"{name}_rank" for name in MEASURES]]
    return ranks.set_axis(list(MEASURES), axis=1)


def first_places(table: pd.DataFrame) -> pd.DataFrame:
    """Figures 2 to 5: the number of stocks for which each model ranks first."""
    return (ranks_of(table) == 1).groupby("model", sort=False).sum()


def mean_ranks(table: pd.DataFrame) -> pd.DataFrame:
    """Figure 6: each model's mean rank over stocks."""
    return ranks_of(table).groupby("model", sort=False).mean()


def overall_mpe(scores: pd.DataFrame) -> pd.Series:
    """Figure 1: the mean percent error, with every stock-year weighing the same."""
    counts = by_stock(scores, "n")
    return (by_stock(scores, "mpe") * counts).sum() / counts.sum()


def relative(scores: pd.DataFrame, column: str = "mae", against: str = "mae") -> pd.DataFrame:
    """Each model's score in each stock over last-cycle's score in the column `against`."""
    return by_stock(scores, column).div(by_stock(scores, against)[BENCHMARK], axis=0)


def geometric_mean(ratios: pd.DataFrame | pd.Series) -> pd.Series:
    """exp(mean(ln ratio)) over stocks, so that halving one error offsets doubling another."""
    return np.exp(np.log(ratios).mean())


def under_other_losses(scores: pd.DataFrame) -> pd.DataFrame:
    """Each model's loss relative to that of last-cycle's point, under four ways of scoring."""
    against = {"mae": "mae", "median_mae": "mae"}
    against |= {"point_loss": "point_loss", "q25_loss": "point_loss"}
    return pd.DataFrame({c: geometric_mean(relative(scores, c, against[c])) for c in against})


def least_correlated(correlations: pd.DataFrame) -> pd.Series:
    """The row of Table 2 with the pair of models to average."""
    return correlations.loc[correlations["correlation"].idxmin()]
