"""The report's printed tables, laid out as it has them, and beside our repair."""

import numpy as np
import pandas as pd

from salmoncast.core.decision import DEFAULT_COSTS
from salmoncast.studies.coho_cwt.comparison import beside_published
from salmoncast.studies.coho_cwt.data import MEASURES, WEEKS
from salmoncast.studies.coho_cwt.hindcasts import retrospective
from salmoncast.studies.study import transcribed


def yearly(*columns: str) -> pd.DataFrame:
    """Columns of Tables 3, 5 and 6."""
    return transcribed("coho-cwt/inputs/yearly.csv")[["year", *columns]]


def weekly(column: str) -> pd.DataFrame:
    """Table 3 or 4, under the corrected weeks."""
    rows = transcribed("coho-cwt/inputs/weekly.csv")
    by_week = rows.pivot(index="year", columns="week", values=column)
    return by_week.add_prefix("Week ").reset_index()


def scores(week: int) -> pd.DataFrame:
    """Table 8 or one of A3-1 to A3-5: each printed score, then our repair's."""
    columns = [name + suffix for name in MEASURES for suffix in ("_printed", "")]
    both = beside_published()
    return both.loc[both["week"] == week, ["model", *columns]]


def final_decisions() -> pd.DataFrame:
    """The tags' advice in the last week, in the years for which the report's text gives it."""
    ours = retrospective().query(f"model == 'cwt' and week == {WEEKS[-1]}")
    rows = transcribed("coho-cwt/published/decisions.csv").merge(ours, on="year")
    rows["repair"] = np.where(DEFAULT_COSTS.warns(rows["p_below"]), "close", "open")
    return rows[["year", "observed", "decision", "repair", "p_below"]]


def summary() -> pd.Series:
    """Our repair against the printed scores, and with and without Tree Point in the last week."""
    both = beside_published()
    solved = both.dropna(subset="mae_printed")
    last = both[both["week"] == WEEKS[-1]].set_index("model")
    return pd.Series(
        {
            "printed_rows": len(solved),
            "unsolved_rows": len(both) - len(solved),
            "rows_with_lower_mae": (solved["mae"] < solved["mae_printed"]).sum(),
            "printed_mape": last.loc["cwt", "mape_printed"],
            "mape": last.loc["cwt", "mape"],
            "mae": last.loc["cwt", "mae"],
            "mae_with_tree_point": last.loc["cwt+TP", "mae"],
        }
    )
