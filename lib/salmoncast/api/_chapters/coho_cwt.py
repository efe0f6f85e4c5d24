"""The coho tag chapter's worked example, and the results that stay on the report's data."""

from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from salmoncast.api._chapters import WorkedExample
from salmoncast.present.figures import _coho_cwt as pictures
from salmoncast.present.figures import coho_cwt as figures
from salmoncast.studies.coho_cwt import _printed, comparison, data, readings
from salmoncast.studies.coho_cwt._unlogged import LONG_INDICES, unlogged
from salmoncast.studies.coho_cwt.hindcasts import retrospective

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


def _wrong_decisions(week: int) -> Figure:
    return pictures.wrong_decisions(retrospective().query(f"week == {week}"), data.THRESHOLD)


def _scores_and_decisions(week: int) -> dict[str, Any]:
    return {
        "The scores, as printed and from our repair": _printed.scores(week),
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
    "map": pictures.places,
    "Table 3": lambda: _printed.weekly("troll_cpue").merge(_printed.yearly("troll_cpue_week_33")),
    "Table 4": partial(_printed.weekly, "tree_point_cpue"),
    "Table 5": partial(_printed.yearly, "pink_catch"),
    "Table 6": lambda: _printed.yearly(
        "sport1_june", "sport1_july", "sport2_june", "sport2_july"
    ).dropna(),
    "printed-table-8": partial(_printed.scores, data.WEEKS[-1]),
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
    "final-decisions": _printed.final_decisions,
    "readings": _readings,
    "index-alone": _index_alone,
    "index-effects": comparison.index_effects,
    "summary": _printed.summary,
}
