"""Every year and week of the report, forecast from what was known at the time."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from salmoncast.core.distribution import Distribution
from salmoncast.core.forecast import to_frame
from salmoncast.core.method import HISTORICAL, RECOMMENDED
from salmoncast.core.replay import replay
from salmoncast.core.scores import score
from salmoncast.methods.cwt import METHOD
from salmoncast.methods.cwt.records import DROPPED_INPUT
from salmoncast.studies.cache import computed
from salmoncast.studies.coho_cwt.data import INDICES, THRESHOLD, WEEKS, table
from salmoncast.studies.study import transcribed

# The report's best model by CRPS, among those whose inputs are known in season in every year.
_RIVAL = "cwt+TP"


def replay_report_models(rows: pd.DataFrame) -> pd.DataFrame:
    """Forecast rows of the 32 models. As in the report, a model needs all of its indices."""
    forecasts = replay(METHOD, rows, METHOD.models(rows.columns))
    complete = [f for f in forecasts if all(note.code != DROPPED_INPUT for note in f.notes)]
    return to_frame(complete, THRESHOLD)


@computed
def retrospective() -> pd.DataFrame:
    """The report's 1,296 posteriors, as forecast rows."""
    return replay_report_models(table())


@computed
def hindcasts() -> pd.DataFrame:
    """Forecast rows for `recommended`, with every index, `cwt` and `historical`."""
    rows = table()
    return to_frame(replay(METHOD, rows, METHOD.headline_models(rows.columns)), THRESHOLD)


@computed
def _like_for_like() -> pd.DataFrame:
    """`recommended`, `_RIVAL` and `historical`, given the tags, effort and Tree Point alone."""
    rows = table().drop(columns=[name for name in INDICES if name not in _RIVAL.split("+")])
    return to_frame(replay(METHOD, rows, [RECOMMENDED, _RIVAL, HISTORICAL]), THRESHOLD)


def weekly_scores(forecasts: pd.DataFrame) -> pd.DataFrame:
    """Scores by model and week, at the report's threshold and costs."""
    return score(forecasts, ["model", "week"], THRESHOLD)


def recommended_without(columns: Sequence[str]) -> pd.DataFrame:
    """Forecast rows for `recommended` when these indices are not available."""
    return to_frame(replay(METHOD, table().drop(columns=list(columns)), [RECOMMENDED]), THRESHOLD)


def what_if(year: int, week: int, counts: Iterable[float]) -> list[Distribution]:
    """The recommended forecast for each count of tags in this week, all else as it was."""
    rows = table()
    this_week = (rows["year"] == year) & (rows["week"] == week)
    changed = (rows.assign(tags=rows["tags"].mask(this_week, count)) for count in counts)
    results = (replay(METHOD, each, [RECOMMENDED], years=[year], weeks=[week]) for each in changed)
    return [forecast.distribution for (forecast,) in results if forecast.distribution]


@computed
def other_stocks() -> pd.DataFrame:
    """Forecast rows for the other two stocks of Holtby (2000), with no effort and no index."""
    tags = transcribed("coho-indicators/inputs/tags.csv")
    rows = tags[tags["week"].isin(WEEKS)].merge(transcribed("coho-indicators/inputs/survival.csv"))
    rows = rows[rows["stock"] != "Toboggan"]
    earlier = rows.groupby(["stock", "year"])["cumulative_tags"].shift(fill_value=0)
    rows = rows.assign(tags=rows["cumulative_tags"] - earlier, effort=np.nan)
    columns = table().columns.drop(list(INDICES))
    return pd.concat(
        to_frame(replay(METHOD, group[columns], [RECOMMENDED, HISTORICAL])).assign(stock=stock)
        for stock, group in rows.groupby("stock")
    ).reset_index(drop=True)
