"""The preseason forecast's errors (Tables 7 and 8) and later revisions (Tables 10 and 11)."""

import numpy as np
import pandas as pd

from salmoncast.methods.abundance import ForecastErrors
from salmoncast.studies.chinook.data import given, history
from salmoncast.studies.chinook.hindcasts import error_summary, percent_errors


def forecast_errors() -> pd.DataFrame:
    """Forecast over estimate, and its logarithm."""
    table = history().set_index("year")[["abundance", "preseason"]].dropna()
    ratio = table["preseason"] / table["abundance"]
    return table.assign(ratio=ratio, log_ratio=np.log(ratio))


def error_statistics() -> pd.Series:
    """Moments of the log errors, and tests that they are normal, independent and unbiased."""
    from scipy import stats  # slow to import, and `salmoncast example` does not need it

    errors, unbiased = forecast_errors()["log_ratio"].to_numpy(), ForecastErrors.fit(history())
    normality, lagged = stats.shapiro(errors), stats.pearsonr(errors[:-1], errors[1:])
    one_tailed = stats.pearsonr(errors[:-1], errors[1:], alternative="greater")
    free = stats.norm.logpdf(errors, errors.mean(), errors.std()).sum()
    constrained = stats.norm.logpdf(errors, -(unbiased.sigma**2) / 2, unbiased.sigma).sum()
    return pd.Series(
        {
            "mean": errors.mean(),
            "standard deviation": errors.std(),  # maximum likelihood, as the report's test needs
            "variance": errors.var(),
            "uncorrected sum of squares": unbiased.uss,
            "sigma if unbiased": unbiased.sigma,
            "Shapiro-Wilk W": normality.statistic,
            "Shapiro-Wilk p": normality.pvalue,
            "lag-1 correlation": lagged.statistic,
            "correlation p (one-tailed)": one_tailed.pvalue,
            "correlation p (two-tailed)": lagged.pvalue,
            "likelihood-ratio statistic": 2 * (free - constrained),
            "likelihood-ratio p": stats.chi2.sf(2 * (free - constrained), 1),
        }
    )


def revisions() -> pd.DataFrame:
    """The final estimate, the forecast (column "0") and the estimate each year after it."""
    table = forecast_errors()[["abundance", "preseason"]].rename(columns={"preseason": "0"})
    return table.join(given("revisions"))


def revision_errors(table: pd.DataFrame) -> pd.DataFrame:
    """Percent deviations of `revisions` from the final estimate, then their summary.

    Each year's last estimate is the final one, so it is left out.
    """
    earlier = table.drop(columns="abundance")
    earlier = earlier.where(earlier.shift(-1, axis=1).notna()).dropna(axis=1, how="all")
    errors = percent_errors(earlier, table["abundance"])
    return pd.concat([errors, error_summary(errors)])
