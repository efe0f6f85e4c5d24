"""Forecasts of the report's pairs: fitted as the report did, or made one year ahead."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from salmoncast.core.forecast import Forecast, to_frame
from salmoncast.core.replay import Scheme, replay
from salmoncast.core.scores import score, shared_cases
from salmoncast.methods.indicator import METHOD
from salmoncast.studies.cache import computed
from salmoncast.studies.coho_indicators.data import Pair, all_pairs
from salmoncast.studies.coho_indicators.printed import TABLES


def forecasts(pair: Pair, scheme: Scheme, models: Sequence[str] | None = None) -> list[Forecast]:
    """Replay a pair, with its name as the stock.

    One year ahead, the troll table is filled afresh each year from the years known by then.
    """
    table = pair.table()
    if scheme == "one-year-ahead" and pair.indicator == "troll":
        results = []
        for year in table["year"].iloc[METHOD.initial_years :]:
            known = pair.table(through=year)
            results += replay(METHOD, known, models, years=[year], options=pair.options)
    else:
        results = replay(METHOD, table, models, scheme=scheme, options=pair.options)
    return [replace(forecast, stock=pair.name) for forecast in results]


@computed
def hindcasts() -> pd.DataFrame:
    """Every model, one year ahead, on all twenty pairs."""
    return to_frame(f for pair in all_pairs() for f in forecasts(pair, "one-year-ahead"))


def _like_for_like() -> pd.DataFrame:
    """`hindcasts` for the pairs that the report tabled. It set the others aside as too weak."""
    rows = shared_cases(hindcasts())
    return rows[rows["stock"].isin([table.pair.name for table in TABLES])].reset_index(drop=True)


def crps_by_pair() -> pd.DataFrame:
    """Each model's mean CRPS one year ahead, with the pairs as rows."""
    scores = score(shared_cases(hindcasts()), ["stock", "model"])
    return scores.pivot_table("crps_log", "stock", "model", sort=False)
