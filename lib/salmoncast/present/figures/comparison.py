"""The methods side by side."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from salmoncast.present import style
from salmoncast.present._axes import label_panels, legend_below

_LOOKS = {
    "recommended": {"color": style.RECOMMENDED, "marker": "o", "label": "Recommended"},
    "report": {"color": style.REPORT, "marker": "s", "label": "Benchmark model"},
    "historical": {"color": style.HISTORICAL, "marker": "", "label": "Historical"},
}


def _against_history(skill: pd.DataFrame, model: str) -> pd.DataFrame:
    return skill[(skill["model"] == model) & (skill["over"] == "historical")]


def _name_rows(axes: Any, names: list[str], xlabel: str) -> None:
    """Name the intervals from the top down, and mark a gain of zero."""
    axes.axvline(0, color=style.BLACK, lw=1)
    axes.set_yticks(range(len(names)), names)
    axes.set(xlabel=xlabel, ylim=(len(names) - 0.5, -0.5))
    axes.grid(False, axis="y")


def skill_intervals(skill: pd.DataFrame) -> Figure:
    """Each problem's skill against `historical`, with its bootstrap interval."""
    figure, axes = style.subplots(height=3.7)
    for model, shift in (("recommended", -0.14), ("report", 0.14)):
        rows = _against_history(skill, model)
        places = np.arange(len(rows)) + shift
        axes.hlines(places, rows["low"], rows["high"], color=_LOOKS[model]["color"], lw=2)
        axes.plot(rows["skill"], places, ls="", ms=7, **_LOOKS[model])
    names = [f"{row.problem}\n{row.years} years" for row in rows.itertuples()]
    _name_rows(axes, names, "Less error than history alone (% of CRPS)")
    figure.legend(loc="outside upper right", ncols=2)
    return figure


def skill_through_season(skill: pd.DataFrame) -> Figure:
    """Skill against `historical` by week, one panel per problem."""
    problems = skill.groupby("problem", sort=False)
    figure, panels = style.subplots(1, len(problems), height=3.6, sharey=True)
    for axes, (problem, part) in zip(panels, problems, strict=True):
        for model in ("recommended", "report"):
            rows, colour = _against_history(part, model), _LOOKS[model]["color"]
            band = {"color": colour, "alpha": 0.15, "lw": 0}
            axes.fill_between(rows["week"], rows["low"], rows["high"], **band)
            axes.plot(rows["week"], rows["skill"], **_LOOKS[model])
        axes.axhline(0, color=style.BLACK, lw=1)
        axes.set(title=problem, xlabel="Data through week")
        style.whole_numbers(axes.xaxis)
    panels[0].set_ylabel("Less error than history (%)")
    return legend_below(figure, 2)


def calibration(shares: pd.DataFrame) -> Figure:
    """How often the outcome fell below each forecast quantile, one panel per problem."""
    figure, grid = style.subplots(3, 2, height=6.6, sharey=True)
    *panels, spare = grid.flat
    for axes, (problem, part) in zip(panels, shares.groupby("problem", sort=False), strict=True):
        axes.plot([0, 100], [0, 100], color=style.BLACK, lw=1, label="Perfect calibration")
        for model, dashes in (("historical", ":"), ("report", "--"), ("recommended", "-")):
            rows, look = part[part["model"] == model], _LOOKS[model] | {"marker": ""}
            axes.plot(100 * rows["level"], 100 * rows["share_below"], ls=dashes, lw=2, **look)
        axes.set(title=problem, xticks=[0, 50, 100], yticks=[0, 50, 100])
    spare.axis("off")
    spare.legend(*panels[0].get_legend_handles_labels(), loc="center", reverse=True)
    return label_panels(figure, "Forecast quantile (%)", "Outcomes below it (%)")


def _gains(rows: pd.DataFrame) -> Figure:
    """Each method's cut in the log error of its benchmark model, with a bootstrap interval."""
    figure, axes = style.subplots(height=3.4)
    places, colour = np.arange(len(rows)), style.RECOMMENDED
    axes.hlines(places, rows["log_error_low"], rows["log_error_high"], color=colour, lw=2)
    axes.plot(rows["log_error"], places, "o", color=colour, ms=7)
    _name_rows(axes, list(rows["method"]), "Cut in the benchmark model's log error (%)")
    return figure
