"""The chapter's tables: the recorded results, set beside the paper's."""

import pandas as pd

from salmoncast.methods.recruits import PAPER_MODELS
from salmoncast.studies.pink import _as_printed, rankings, variants
from salmoncast.studies.pink.data import published
from salmoncast.studies.pink.hindcasts import (
    error_correlations,
    stock_scores,
    stock_summaries,
    variant_scores,
)
from salmoncast.studies.pink.rankings import MEASURES, by_stock, geometric_mean

_SIGNIFICANCE = 0.05
_CLOSE = 0.005


def _table_1() -> pd.DataFrame:
    """The paper's stocks, with the number of broods that the public series has of each."""
    public = stock_summaries().set_index("stock")["broods"].rename("public_broods")
    return published("table_1").drop(columns="printed_name").join(public, on="stock")


def table_a1() -> pd.DataFrame:
    """Table A.1 recomputed, with ranks, in the paper's order."""
    return published("table_a1")[["stock", "model"]].merge(rankings.ranked(stock_scores()))


def stock_tables() -> dict[str, pd.DataFrame]:
    """For each stock, the printed and recomputed rows of Table A.1 as "score (rank)"."""
    both = pd.concat(
        [published("table_a1").assign(source="printed"), table_a1().assign(source="ours")]
    ).sort_index(kind="stable")
    for name in MEASURES:
        ranks = both[f"{name}_rank"]
        both[name] = [f"{round(v):,} ({r})" for v, r in zip(both[name], ranks, strict=True)]
    shown = ["model", "source", "n", *MEASURES]
    return {stock: rows[shown] for stock, rows in both.groupby("stock", sort=False)}


def table_2() -> pd.DataFrame:
    """Error correlations as a matrix: ours below the diagonal and the paper's above it."""
    names = list(PAPER_MODELS)
    ours = error_correlations().pivot(index="model", columns="other", values="correlation")
    printed = published("table_2").pivot(index="other", columns="model", values="correlation")
    return ours.combine_first(printed).loc[names, names]


def best_models() -> pd.DataFrame:
    """Figure 7: the r squared of each stock's model with the lowest RMSE."""
    best = table_a1().query("rmse_rank == 1")[["stock", "model", "r_squared"]]
    stocks = published("table_1")[["number", "stock", "locality"]].merge(best)
    southern = stocks["locality"].str.contains("Washington|Fraser|British Columbia")
    return stocks.assign(alaskan=~southern)


def same_series() -> list[str]:
    """The stocks whose public series has the years that the paper's Table 1 gives."""
    return published("table_1").merge(stock_summaries())["stock"].tolist()


def _with_variants(column: str) -> pd.DataFrame:
    return by_stock(pd.concat([stock_scores(), variant_scores()]), column)


def agreement() -> pd.DataFrame:
    """How near each model's RMSE comes to the printed one, in stocks with the paper's series."""
    ours, printed = _with_variants("rmse"), by_stock(published("table_a1"), "rmse")
    printed_as = {name: name for name in PAPER_MODELS}
    printed_as |= {variants.ROUNDED_RICKER: "ricker", variants.CURVE_ALONE: "ricker-ar1"}
    printed_as |= {_as_printed.AR1: "ricker-ar1", _as_printed.KALMAN: "kalman"}
    ratios = {name: ours[name] / printed[model] for name, model in printed_as.items()}
    gaps = (pd.DataFrame(ratios).loc[same_series()] - 1).abs()
    summary = {"close": (gaps <= _CLOSE).sum(), "median": gaps.median(), "largest": gaps.max()}
    return pd.DataFrame(summary).rename_axis("model")


def line_effects() -> pd.Series:
    """The test of odd against even lines, and the mean % change in RMSE from fitting them apart."""
    p_values = stock_summaries().set_index("stock")["line_p_value"].dropna()
    rmse, counts = (_with_variants(column).loc[p_values.index] for column in ("rmse", "n"))
    # A line with too few broods has no forecast, and RMSEs over different years cannot be compared.
    change = 100 * (rmse.div(rmse["ricker"], axis=0) - 1).where(counts.eq(counts["ricker"], axis=0))
    effects = {
        "stocks": len(p_values),
        "alike": (p_values >= _SIGNIFICANCE).sum(),
        "intercepts": change[variants.LINE_INTERCEPTS].mean(),
        "curves": change[variants.LINE_CURVES].mean(),
        "curve_stocks": change[variants.LINE_CURVES].count(),
    }
    return pd.Series(effects)


def _findings() -> pd.Series:
    """The numbers that the chapter's prose quotes, from the paper's Table A.1 and from ours."""
    printed, scores, best = published("table_a1"), stock_scores(), best_models()
    printed_mpe, mpe = rankings.overall_mpe(printed), rankings.overall_mpe(scores)
    mae, close = _with_variants("mae"), agreement()["close"]
    numbers = {
        "stocks": len(best),
        "same_series": len(same_series()),
        "printed_forecasts": by_stock(printed, "n")["ricker"].sum(),
        "forecasts": by_stock(scores, "n")["ricker"].sum(),
        "r_squared": best["r_squared"].mean(),
        "printed_kalman_mpe": printed_mpe["kalman"],
        "kalman_mpe": mpe["kalman"],
        "ricker_mpe": mpe["ricker"],
        "kalman_close": close[_as_printed.KALMAN],
        "ar1_close": close[_as_printed.AR1],
        "carrying": geometric_mean(mae["ricker-ar1"] / mae[_as_printed.AR1]) - 1,
        "mixed_first": rankings.first_places(printed)["rmse"]["mixed-effects"] / len(best),
    }
    return pd.concat([pd.Series(numbers), line_effects().add_prefix("lines_")])


def with_less_data() -> pd.Series:
    """The relative MAE of `recommended` without SST, and with each stock fitted alone."""
    mae = _with_variants("mae")
    lean = {"without_sst": mae[variants.WITHOUT_SST], "alone": mae[variants.ONE_STOCK]}
    return geometric_mean(pd.DataFrame(lean).div(mae["last-cycle"], axis=0))
