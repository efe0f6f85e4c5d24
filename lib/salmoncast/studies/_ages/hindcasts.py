"""Our forecasts beside the issued ones and the agencies' models, on the same stocks and years."""

import numpy as np
import pandas as pd

from salmoncast.core._notes import gathered
from salmoncast.core.forecast import to_frame
from salmoncast.core.method import HISTORICAL, RECOMMENDED
from salmoncast.core.replay import replay
from salmoncast.core.scores import score, shared_cases
from salmoncast.methods.siblings import METHOD
from salmoncast.studies._ages.data import ISSUED, SOURCE, bristol, fraser
from salmoncast.studies.cache import computed

REGIONS = {"Bristol Bay": bristol, "Fraser": fraser}
_RIVALS = ["sibling-log", "sibling-kalman"]  # the best sibling model in each region


def _replayed(models: list[str]) -> pd.DataFrame:
    """The stock-years that have an issued forecast, which `recommended` is not shown."""
    frames = []
    for region, read in REGIONS.items():
        table = read()
        issued = table.loc[table[ISSUED].notna(), ["stock", "year"]].drop_duplicates()
        table = table.drop(columns=ISSUED) if RECOMMENDED in models else table
        with gathered():  # the notes are of rare ages that the first year lacks
            forecasts = to_frame(replay(METHOD, table, models, years=issued["year"]))
        frames.append(forecasts.merge(issued).assign(region=region))
    return pd.concat(frames, ignore_index=True)


@computed
def hindcasts() -> pd.DataFrame:
    """One year ahead, with each row's `region`."""
    rows = pd.concat([_replayed([RECOMMENDED]), _replayed([ISSUED, HISTORICAL])])
    return shared_cases(rows).reset_index(drop=True)


@SOURCE.recorded
def region_scores() -> pd.DataFrame:
    """Log error and coverage. An issued forecast is a point, so it has no coverage."""
    rows = shared_cases(pd.concat([hindcasts(), _replayed(_RIVALS)], ignore_index=True))
    scores = score(rows, ["region", "model"])[["region", "model", "n", "log_error", "coverage_80"]]
    scores.loc[scores["model"] == ISSUED, "coverage_80"] = np.nan
    years = rows.groupby("region")["year"].agg(first_year="min", last_year="max").astype(int)
    return scores.join(years, on="region").sort_values(["region", "log_error"], ignore_index=True)


@SOURCE.recorded
def stock_scores() -> pd.DataFrame:
    """Each stock's log error, with a column for each model."""
    scores = score(hindcasts(), ["region", "stock", "model"])
    wide = scores.pivot(index=["region", "stock"], columns="model", values="log_error")
    return wide.rename_axis(columns=None).reset_index()
