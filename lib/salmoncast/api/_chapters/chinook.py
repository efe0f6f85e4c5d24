"""The chinook chapter's worked example, and the results that stay on the report's data."""

from collections.abc import Callable
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from salmoncast.api._chapters import WorkedExample
from salmoncast.present.figures import chinook as figures
from salmoncast.present.figures.chinook import _screening, _teaching
from salmoncast.studies.chinook import _findings, data, fishery, preseason, sampling
from salmoncast.studies.chinook.hindcasts import worded
from salmoncast.studies.chinook.updating import Update


def worked_example() -> WorkedExample:
    """The last season for which the report gives a catch rate, against the base period's level."""
    return WorkedExample(data.example(), data.COMPARED_YEARS[-1], threshold=1.0)


def _opening() -> Figure:
    season = Update.for_year()
    posteriors = {float(rate): season.posterior(rate) for rate in _findings.SUPPOSED_RATES}
    return figures.updates(season.prior(), posteriors)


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
    "answer": _findings.answer,
    "differences": _findings.differences,
    "routes": lambda: _findings.routes().reset_index(),
    "Figure 2": _teaching.fishery_map,
    "Table 1": _effort,
    "Table 2": _effort_shares,
    "Table 10": lambda: preseason.revisions().reset_index(),
    "Table 11": lambda: worded(preseason.revision_errors(preseason.revisions())),
    "Figure B-1": lambda: _screening.landing_dates(data.given("seasons")),
    "Table B-4": _findings.correlations,
    "Table B-5": _screening_regressions,
    "Table B-6": _correlation_matrix,
    "Figure B-2": lambda: _screening.residuals(fishery._screening_residuals()),
    "Table B-7": _untrended,
    "Appendix C": _jackknife_densities,
}
