"""The numbers on the report's data that the chapter quotes, and ours beside the printed ones."""

import numpy as np
import pandas as pd

from salmoncast.studies.cache import computed
from salmoncast.studies.chinook import data, fishery, sampling
from salmoncast.studies.chinook.hindcasts import error_summary, jackknife, percent_errors, points
from salmoncast.studies.chinook.updating import SECTIONS, Update, crossing

SUPPOSED_RATES = (40, 70, 100)  # the report has no PTS for the year that it forecasts


@computed
def routes() -> pd.DataFrame:
    """The 1997 posterior by the report's algorithm and exactly, at the PTS of its own figure."""
    return sampling.convergence(data.FIGURE_CATCH_RATE).rename({"quadrature": "Exact"})


def answer() -> pd.Series:
    """The 1997 update at supposed catch rates, and the criteria of the jackknife."""
    season, (low, _, high) = Update.for_year(), SUPPOSED_RATES
    modes = season.summaries(SECTIONS)["mode"]
    index = data.history().set_index("year")["abundance"]
    criteria = error_summary(percent_errors(points(jackknife()), index))
    return pd.Series(
        {
            "forecast": season.preseason,
            "confirming rate": crossing(modes, season.preseason),
            "low rate": low,
            "low mode": modes[low],
            "high rate": high,
            "high mode": modes[high],
            **criteria.loc["mape"].add_suffix(" mape"),
            **criteria.loc["largest"].add_suffix(" largest"),
        }
    )


def differences() -> pd.Series:
    """How our posterior differs from the report's, and how wide a conflict can make it."""
    season, printed = Update.for_year(), data.published("jackknife-points")["bayes"].astype(float)
    widths = routes()["q95"] - routes()["q05"]
    low, high = season.prior().quantile([0.05, 0.95])
    return pd.Series(
        {
            "largest gap": np.abs(points(jackknife())["bayes"] - printed.to_numpy()).max(),
            "smoothed rate": data.FIGURE_CATCH_RATE,
            "widening": widths.iloc[0] / widths["Exact"] - 1,
            "conflicting rate": SECTIONS[0],
            "posterior ratio": np.exp(season.summaries(SECTIONS[:1])["log_width"].iloc[0]),
            "prior ratio": high / low,
        }
    )


def correlations() -> pd.DataFrame:
    """Each measure's correlation with the index (Table B-4): printed, and ours if we have it."""
    printed = data.published("indicator-correlations")["r"].astype(float)
    ours = fishery.screening_table().corr()["abundance"].reindex(printed.index)
    return pd.DataFrame({"printed": printed, "recomputed": ours}).reset_index(names="measure")
