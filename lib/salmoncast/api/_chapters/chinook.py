"""The chinook chapter's worked example, and the results that stay on the report's data."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from salmoncast.api._chapters import WorkedExample
from salmoncast.present.figures import chinook as figures
from salmoncast.present.figures.chinook import _screening, _teaching
from salmoncast.studies.cache import computed
from salmoncast.studies.chinook import data, fishery, preseason, sampling
from salmoncast.studies.chinook.hindcasts import (
    error_summary,
    jackknife,
    percent_errors,
    points,
    worded,
)
from salmoncast.studies.chinook.updating import SECTIONS, Update, crossing

_SUPPOSED_RATES = (40, 70, 100)  # the report has no PTS for the year that it forecasts


def worked_example() -> WorkedExample:
    """The last season for which the report gives a catch rate, against the base period's level."""
    return WorkedExample(data.example(), data.COMPARED_YEARS[-1], threshold=1.0)


def _opening() -> Figure:
    season = Update.for_year()
    posteriors = {float(rate): season.posterior(rate) for rate in _SUPPOSED_RATES}
    return figures.updates(season.prior(), posteriors)


@computed
def _routes() -> pd.DataFrame:
    """The 1997 posterior by the report's algorithm and exactly, at the PTS of its own figure."""
    return sampling.convergence(data.FIGURE_CATCH_RATE).rename({"quadrature": "Exact"})


def _answer() -> pd.Series:
    """The 1997 update at supposed catch rates, and the criteria of the jackknife."""
    season, (low, _, high) = Update.for_year(), _SUPPOSED_RATES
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


def _differences() -> pd.Series:
    """How our posterior differs from the report's, and how wide a conflict can make it."""
    season, printed = Update.for_year(), data.published("jackknife-points")["bayes"].astype(float)
    widths = _routes()["q95"] - _routes()["q05"]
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


def _correlations() -> pd.DataFrame:
    """Each measure's correlation with the index (Table B-4): printed, and ours if we have it."""
    printed = data.published("indicator-correlations")["r"].astype(float)
    ours = fishery.screening_table().corr()["abundance"].reindex(printed.index)
    return pd.DataFrame({"printed": printed, "recomputed": ours}).reset_index(names="measure")


def _effort() -> pd.DataFrame:
    effort = data.given("effort")
    return effort.assign(total=effort.sum(axis=1)).reset_index()


def _effort_shares() -> pd.DataFrame:
    shares = fishery.effort_shares(data.given("effort"))
    return shares.rename(str).rename({"mean": "Mean", "sd": "SD"}).reset_index(names="year")


def _correlation_matrix() -> pd.DataFrame:
    return fishery.screening_table().drop(columns="abundance").corr().reset_index(names="measure")


def _screening_regressions() -> pd.DataFrame:
    return fishery.screening_regressions(fishery.screening_table()).reset_index(names="measure")


def _untrended() -> pd.DataFrame:
    rows = fishery.untrended_predictions(data.history()).drop(columns="preseason")
    return rows.loc[data.published("untrended-predictions").index.astype(int)].reset_index()


def _jackknife_densities() -> dict[str, Figure]:
    past = data.history()
    observed = past.set_index("year")
    seasons = {year: Update.for_year(year) for year in data.COMPARED_YEARS}
    joint, exact, sampled = {}, {}, {}
    for year, season in seasons.items():
        joint[year] = season.joint_density()
        exact[year] = season.posterior(observed.at[year, "catch_rate"])
        sampled[year] = sampling.sampled_posterior(season, observed.at[year, "catch_rate"])
    return {
        "The joint densities": figures.joint_densities(joint, past),
        "The posteriors": figures.posterior_panels(exact, sampled, observed["abundance"]),
    }


RESULTS: dict[str, Callable[[], Any]] = {
    "opening": _opening,
    "answer": _answer,
    "differences": _differences,
    "routes": lambda: _routes().reset_index(),
    "Figure 2": _teaching.fishery_map,
    "Table 1": _effort,
    "Table 2": _effort_shares,
    "Table 10": lambda: preseason.revisions().reset_index(),
    "Table 11": lambda: worded(preseason.revision_errors(preseason.revisions())),
    "Figure B-1": lambda: _screening.landing_dates(data.given("seasons")),
    "Table B-4": _correlations,
    "Table B-5": _screening_regressions,
    "Table B-6": _correlation_matrix,
    "Figure B-2": lambda: _screening.residuals(fishery._screening_residuals()),
    "Table B-7": _untrended,
    "Appendix C": _jackknife_densities,
}
