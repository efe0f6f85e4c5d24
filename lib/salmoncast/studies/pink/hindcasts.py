"""Every model replayed on the real series, and the summaries that are recorded from it."""

import numpy as np
import pandas as pd

from salmoncast.core.forecast import to_frame
from salmoncast.core.replay import replay
from salmoncast.core.scores import scorable, score
from salmoncast.methods.recruits import METHOD, PAPER_MODELS, method_with
from salmoncast.methods.recruits._recommended import PARTS, fit_recommended
from salmoncast.methods.recruits.panel import CYCLE, Panel
from salmoncast.studies.cache import computed
from salmoncast.studies.pink.data import _LAST_DESIGN_YEAR, COMPARED, SOURCE, real_table
from salmoncast.studies.pink.rankings import BENCHMARK, MEASURES, geometric_mean, relative
from salmoncast.studies.pink.variants import VARIANTS

# With this ratio of costs, the forecast with the least expected loss is the 25% point.
OVERFORECAST_COST = 3
_RESAMPLES = 1000


@computed
def replayed() -> pd.DataFrame:
    """One-year-ahead forecast rows of every model, after each stock's first ten broods."""
    return to_frame(replay(METHOD, real_table()))


@computed
def replayed_variants() -> pd.DataFrame:
    """The same for the variants."""
    return to_frame(replay(method_with(VARIANTS), real_table(), list(VARIANTS)))


@computed
def hindcasts() -> pd.DataFrame:
    """The rows of `recommended`, the paper's best model and `historical`, all without SST."""
    return to_frame(replay(METHOD, real_table().drop(columns="sst"), COMPARED))


def asymmetric_loss(forecast: pd.Series, observed: pd.Series) -> pd.Series:
    """One per fish forecast too few, and `OVERFORECAST_COST` per fish forecast too many."""
    return np.maximum(observed - forecast, OVERFORECAST_COST * (forecast - observed))


@SOURCE.recorded
def stock_scores() -> pd.DataFrame:
    """Table A.1's measures, the r squared of Figure 7, and three other losses."""
    rows, by = scorable(replayed()), ["stock", "model"]
    losses = rows.assign(
        median_mae=(rows["median"] - rows["observed"]).abs(),
        point_loss=asymmetric_loss(rows["point"], rows["observed"]),
        q25_loss=asymmetric_loss(rows["q25"], rows["observed"]),
    ).groupby(by)
    others = losses[["median_mae", "point_loss", "q25_loss"]].mean()
    others["r_squared"] = losses[["point", "observed"]].apply(lambda g: g.corr().iloc[0, 1] ** 2)
    return score(rows, by)[[*by, "n", *MEASURES]].join(others, on=by)


@SOURCE.recorded
def variant_scores() -> pd.DataFrame:
    """The variants' errors, by stock."""
    by = ["stock", "model"]
    return score(replayed_variants(), by)[[*by, "n", *MEASURES]]


@SOURCE.recorded
def overall_scores() -> pd.DataFrame:
    """Scores over all stock-years, with MAE relative to last-cycle's and its 90% interval.

    Stocks share good and bad years, so the interval resamples whole years. `later` is the
    relative MAE in the years that the constants of `recommended` were not chosen on.
    """
    rows = scorable(replayed())
    errors = rows.assign(error=(rows["point"] - rows["observed"]).abs())
    errors = errors.pivot(index="year", columns=["model", "stock"], values="error").fillna(0)
    years = len(errors)
    draws = np.random.default_rng(2005).multinomial(years, np.full(years, 1 / years), _RESAMPLES)
    totals = pd.DataFrame(np.vstack([np.ones(years), draws]) @ errors, columns=errors.columns)
    logs = np.log(totals.where(totals > 0))
    scores = score(rows)[["model", "n", "mpe", "crps_log", "coverage_50", "coverage_80"]]
    ratios = np.array([np.exp((logs[m] - logs[BENCHMARK]).mean(axis=1)) for m in scores["model"]])
    low, high = np.quantile(ratios[:, 1:], [0.05, 0.95], axis=1)
    later = score(rows[rows["year"] > _LAST_DESIGN_YEAR], ["stock", "model"])
    scores = scores.assign(relative_mae=ratios[:, 0], low=low, high=high)
    return scores.join(geometric_mean(relative(later)).rename("later"), on="model")


@SOURCE.recorded
def recommended_weights() -> pd.DataFrame:
    """What `recommended` has learned by the end of the series."""
    table = real_table()
    fit = fit_recommended(Panel.of(table, table["brood_year"].max() + 1))
    weights = [*fit.part_weights, fit.carry_over[0]]
    return pd.DataFrame({"term": [*PARTS, "last year's error"], "weight": weights})


def _raw_errors(rows: pd.DataFrame) -> pd.DataFrame:
    """Forecast less outcome, with a row for each stock and year and a column for each model."""
    errors = rows.assign(error=rows["point"] - rows["observed"])
    return errors.pivot(index=["stock", "year"], columns="model", values="error")


@SOURCE.recorded
def error_correlations() -> pd.DataFrame:
    """Table 2: correlations of raw errors over all stock-years, one row per pair of models."""
    matrix, names = _raw_errors(replayed()).corr(), list(PAPER_MODELS)
    pairs = [(model, other) for place, model in enumerate(names) for other in names[:place]]
    rows = [(*pair, matrix.loc[pair]) for pair in pairs]
    return pd.DataFrame(rows, columns=["model", "other", "correlation"])


@SOURCE.recorded
def stock_summaries() -> pd.DataFrame:
    """Each stock's span of broods, and the p-value of a difference between its two lines."""
    stocks = real_table().groupby("stock")
    spans = stocks["brood_year"].agg(first_brood="min", last_brood="max", broods="size")
    return spans.assign(line_p_value=[line_p_value(rows) for _, rows in stocks]).reset_index()


def line_p_value(broods: pd.DataFrame) -> float:
    """The t test of an odd-year term in one stock's Ricker regression; NaN with only one line."""
    from statsmodels.regression.linear_model import OLS

    odd = broods["brood_year"] % CYCLE
    if odd.nunique() == 1:
        return np.nan
    productivity = np.log(broods["recruits"] / broods["spawners"])
    design = np.column_stack([np.ones(len(odd)), broods["spawners"], odd])
    return OLS(productivity.to_numpy(), design).fit().pvalues[2]
