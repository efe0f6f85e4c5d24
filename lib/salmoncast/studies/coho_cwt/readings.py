"""Other ways to read the report's equation 9, to find which one gave its printed scores."""

from dataclasses import replace
from typing import get_args

import numpy as np
import pandas as pd
from scipy import special

from salmoncast.core.checks import rounding
from salmoncast.core.errors import CannotForecast
from salmoncast.core.method import HISTORICAL
from salmoncast.methods.cwt.indices import IndexTerm, pooled
from salmoncast.methods.cwt.marginal import joint_mode
from salmoncast.methods.cwt.records import Records
from salmoncast.methods.cwt.tags import Reading, TagModel
from salmoncast.studies.cache import computed
from salmoncast.studies.coho_cwt import data
from salmoncast.studies.coho_cwt.hindcasts import _like_for_like, weekly_scores

_Point = tuple[str, int, int, float]  # model, year, week, survival


@computed
def prior_readings() -> pd.DataFrame:
    """MAE of the tag model's posterior mode, by reading of the prior (rows) and week (columns).

    Modes are compared because the literal reading has no proper posterior, and so no median.
    """
    points: list[_Point] = []
    for known in data.seasons():
        for reading in get_args(Reading):
            model = TagModel.of(known, reading)
            mode = special.expit(joint_mode(model)[model.current])
            points.append((reading, known.years[-1], known.week, mode))
    printed = data.published_scores().query("model == 'cwt'").assign(model="printed")
    baseline = weekly_scores(_like_for_like()).query(f"model == '{HISTORICAL}'")
    scores = pd.concat([printed, _point_scores(points, data.postseason()), baseline])
    order = ["printed", *get_args(Reading), HISTORICAL]
    return scores.pivot(index="model", columns="week", values="mae").loc[order]


@computed
def index_alone() -> pd.DataFrame:
    """Scores of each index inverted through Holt's equation 6, capped at 1: no tags, no prior.

    The rows carry the names of the combined models.
    """
    return _point_scores(_inverted(data.seasons(), data.postseason()), data.postseason())


@computed
def index_alone_rounding() -> pd.DataFrame:
    """The standard deviation that the rounding of Table 1's survivals gives those scores.

    Each year's survival is moved in turn by the standard deviation of a rounding error, and the
    squared changes in each score are summed.
    """
    known, survival = data.seasons(), data.postseason()

    def scores(values: pd.Series) -> pd.DataFrame:
        rows = _point_scores(_inverted(known, values), values)
        return rows.set_index(["model", "week"])[data.MEASURES[:3]]

    centre, sd = scores(survival), rounding(3) / np.sqrt(3)
    moved = (scores(survival + sd * (survival.index == year)) for year in survival.index)
    return np.sqrt(sum((each - centre) ** 2 for each in moved))


def _inverted(known: list[Records], survival: pd.Series) -> list[_Point]:
    points = []
    for records in known:
        records = replace(records, survival=survival.to_numpy()[: len(records.survival)])
        for index in data.INDICES:
            try:
                log_survival, _ = pooled([IndexTerm.of(records, index)])
            except CannotForecast:
                continue  # a sport index has only four years
            point = np.exp(min(log_survival, 0))
            points.append((f"cwt+{index}", records.years[-1], records.week, point))
    return points


def _point_scores(points: list[_Point], survival: pd.Series) -> pd.DataFrame:
    """Score estimates that have no distribution, taking each as certain."""
    rows = pd.DataFrame(points, columns=["model", "year", "week", "point"])
    rows["observed"] = rows["year"].map(survival)
    rows["p_below"] = 1.0 * (rows["point"] <= data.THRESHOLD)
    return weekly_scores(rows.assign(pit=np.nan, crps_log=np.nan))[
        ["model", "week", *data.MEASURES]
    ]
