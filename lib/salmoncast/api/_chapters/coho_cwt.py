"""The coho tag chapter's worked example, and the results that stay on the report's data."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from salmoncast.api._chapters import WorkedExample
from salmoncast.core.decision import DEFAULT_COSTS
from salmoncast.present.figures import coho_cwt as figures
from salmoncast.studies.coho_cwt import comparison, data, readings
from salmoncast.studies.coho_cwt._unlogged import LONG_INDICES, unlogged
from salmoncast.studies.coho_cwt.hindcasts import retrospective
from salmoncast.studies.study import transcribed

_YEARS_OF_FIGURE_2 = [1992, 1995, 1997, 1998, 2001, 2002, 2004]  # those that its text names
_READINGS = {
    "printed": "As printed in the report",
    "fixed": "Fixed at postseason estimates",
    "free": "Estimated with no prior",
    "shared": "Sharing the prior (our repair)",
    "historical": "Benchmark: no tags",
}


def worked_example() -> WorkedExample:
    """A critically low year in which the decision was a close call."""
    return WorkedExample(data.example(), 1995, threshold=data.THRESHOLD, week=30)


def _tags_alone(condition: str) -> pd.DataFrame:
    return retrospective().query(f"model == 'cwt' and {condition}")


def _yearly(*columns: str) -> pd.DataFrame:
    """Columns of Tables 3, 5 and 6."""
    return transcribed("coho-cwt/inputs/yearly.csv")[["year", *columns]]


def _weekly(column: str) -> pd.DataFrame:
    """Table 3 or 4, under the corrected weeks."""
    rows = transcribed("coho-cwt/inputs/weekly.csv")
    by_week = rows.pivot(index="year", columns="week", values=column)
    return by_week.add_prefix("Week ").reset_index()


def _scores(week: int) -> pd.DataFrame:
    """Table 8 or one of A3-1 to A3-5: each printed score, then our repair's."""
    columns = [name + suffix for name in data.MEASURES for suffix in ("_printed", "")]
    both = comparison.beside_published()
    return both.loc[both["week"] == week, ["model", *columns]]


def _final_decisions() -> pd.DataFrame:
    """The tags' advice in the last week, in the years for which the report's text gives it."""
    ours = _tags_alone(f"week == {data.WEEKS[-1]}")
    rows = transcribed("coho-cwt/published/decisions.csv").merge(ours, on="year")
    rows["repair"] = np.where(DEFAULT_COSTS.warns(rows["p_below"]), "close", "open")
    return rows[["year", "observed", "decision", "repair", "p_below"]]


def _summary() -> pd.Series:
    """Our repair against the printed scores, and with and without Tree Point in the last week."""
    both = comparison.beside_published()
    solved = both.dropna(subset="mae_printed")
    last = both[both["week"] == data.WEEKS[-1]].set_index("model")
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


def _wrong_decisions(week: int) -> Figure:
    return figures.wrong_decisions(retrospective().query(f"week == {week}"), data.THRESHOLD)


def _scores_and_decisions(week: int) -> dict[str, Any]:
    return {
        "The scores, as printed and from our repair": _scores(week),
        "Forecasts and wrong decisions by year, from our repair": _wrong_decisions(week),
    }


def _improvements() -> Figure:
    scores = {
        "As printed": data.published_scores(),
        "Our repair,\nown years": comparison.model_scores(),
        "Our repair,\nshared years": comparison.model_scores(shared=True),
    }
    best = {name: comparison.best_models(rows) for name, rows in scores.items()}
    return figures.improvements({name: rows.replace("mape", "mre") for name, rows in best.items()})


def _best_models() -> pd.DataFrame:
    best = comparison.best_beside_published().replace("mape", "mre")
    return best.assign(measure=best["measure"].str.upper())


def _index_alone() -> Figure:
    printed = data.published_scores()
    printed = printed[printed["model"].isin([f"cwt+{name}" for name in LONG_INDICES])]
    return figures.explanations(printed, unlogged(), comparison.model_scores())


def _readings() -> pd.DataFrame:
    mae = readings.prior_readings().loc[list(_READINGS)].rename(_READINGS)
    return mae.map("{:.3f}".format).add_prefix("Week ").reset_index(names="past_survivals")


RESULTS: dict[str, Callable[[], Any]] = {
    "mid-july": lambda: figures.by_year(_tags_alone("week == 29"), data.THRESHOLD),
    "map": figures.places,
    "Table 3": lambda: _weekly("troll_cpue").merge(_yearly("troll_cpue_week_33")),
    "Table 4": partial(_weekly, "tree_point_cpue"),
    "Table 5": partial(_yearly, "pink_catch"),
    "Table 6": lambda: _yearly("sport1_june", "sport1_july", "sport2_june", "sport2_july").dropna(),
    "printed-table-8": partial(_scores, data.WEEKS[-1]),
    "week-32-by-year": partial(_wrong_decisions, data.WEEKS[-1]),
    "printed-table-9": _best_models,
    "Figure 1": _improvements,
    "Figure 2": lambda: figures.by_week(
        _tags_alone(f"year in {_YEARS_OF_FIGURE_2}"), data.THRESHOLD
    ),
    **{
        f"Table A3-{number}": partial(_scores_and_decisions, week)
        for number, week in enumerate(data.WEEKS[:-1], start=1)
    },
    "final-decisions": _final_decisions,
    "readings": _readings,
    "index-alone": _index_alone,
    "index-effects": comparison.index_effects,
    "summary": _summary,
}
