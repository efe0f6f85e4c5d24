"""The 43 stocks' spawners, recruits and sea temperatures, and the paper's printed tables."""

import pandas as pd

from salmoncast.io._yearly.table import load_table
from salmoncast.io.datasets import PINK_RECRUITS, PINK_SST, locate
from salmoncast.studies.cache import computed
from salmoncast.studies.source import PublicSource
from salmoncast.studies.study import transcribed

SOURCE = PublicSource("pink", PINK_RECRUITS, PINK_SST)
REPORT_MODEL = "kalman+last-cycle"  # the lowest CRPS of the paper's eight
COMPARED = ["recommended", REPORT_MODEL, "historical"]
_FISH_PER_UNIT = 1000
_LAST_DESIGN_YEAR = 1989  # the constants of `recommended` were chosen on returns through this year


def example() -> pd.DataFrame:
    """The public series as a `recruits` table in the paper's order, with abundances in fish."""
    series = pd.read_csv(locate(PINK_RECRUITS)).query("Species == 'Pink'")
    stocks = transcribed("pink/inputs/stocks.csv")
    rows = stocks.merge(series, left_on="source_name", right_on="Stock")
    sst = pd.read_csv(locate(PINK_SST)).set_index(["Stock.ID", "Year"])["sst_anomaly"]
    first_summer = pd.MultiIndex.from_arrays([rows["sst_id"], rows["BY"] + 1])
    return pd.DataFrame(
        {
            "stock": rows["stock"],
            "brood_year": rows["BY"],
            "recruits": (_FISH_PER_UNIT * rows["Recruits"]).round(),
            "spawners": (_FISH_PER_UNIT * rows["Spawners"]).round(),
            "sst": sst.reindex(first_summer).round(3).to_numpy(),
            "region": rows["Area"],
        }
    )


@computed
def real_table() -> pd.DataFrame:
    """The public series, checked as a user's table would be."""
    return load_table("recruits", example())


def published(name: str) -> pd.DataFrame:
    """What the paper prints: `table_1`, `table_2`, `table_a1`, `claims` or `results`."""
    return transcribed(f"pink/published/{name}.csv")
