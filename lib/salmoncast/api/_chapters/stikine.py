"""The Stikine chapter's worked example, and the results that stay on the report's data."""

from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from salmoncast.api._chapters import WorkedExample
from salmoncast.present.figures import stikine as figures
from salmoncast.studies.stikine import _findings, errors, selection, settings
from salmoncast.studies.stikine.simulation import worked_table
from salmoncast.studies.stikine.trees import decision_tree
from salmoncast.studies.stikine.weekly import weekly_table

_YEAR, _WEEK = settings.LAST_FITTED_YEAR + 1, 27


def worked_example() -> WorkedExample:
    """The season after the report's fitted years, on its weeks. Model 2's index comes first."""
    total = worked_table().query("stock == @settings.TOTAL").dropna(subset="run")
    rows = total[total["week"].isin(settings.MARINE_WEIGHTS.index)]
    table = rows[["year", "week", "run", "catch_108", "catch_106", "cpue_108", "cpue_106"]]
    return WorkedExample(table.reset_index(drop=True), _YEAR, threshold=150_000, week=_WEEK)


def _runs() -> Figure:
    table = worked_table()
    return figures.runs(table, errors.mean_runs(table)[[settings.TOTAL, settings.TAHLTAN]])


def _bias(season: str) -> Figure:
    rows = errors.class_errors()
    return figures._bias_bars(rows[(rows["stock"] == settings.TOTAL) & (rows["season"] == season)])


def _fits(model: str, label: str) -> Figure:
    fit = selection.report_fit(worked_table(), model)
    return figures.fits_by_week(fit, range(fit.weeks[0], fit.weeks[-1] + 1), label)


def _tree(stock: str) -> Figure:
    return figures.trees({"Published": decision_tree(stock), "Ours": decision_tree(stock, True)})


def _by_stock(rows: pd.DataFrame) -> dict[str, pd.DataFrame]:
    return {
        stock.capitalize(): part.drop(columns="stock").dropna(axis=1, how="all")
        for stock, part in rows.groupby("stock", sort=False)
    }


def _managers_table() -> dict[str, pd.DataFrame]:
    return _by_stock(weekly_table(worked_table(), _YEAR, _WEEK).drop(columns=["year", "week"]))


RESULTS: dict[str, Callable[[], Any]] = {
    "answer": lambda: _findings.weekly_errors().set_index(["week", "model"])["mape"],
    "opening": lambda: figures.error_by_week(_findings.weekly_errors()),
    "shares": lambda: figures.shares(selection.share_curves()),
    "structures": lambda: _by_stock(_findings.structures()),
    "retrospective": _findings.retrospective,
    "manager": _managers_table,
    "differences": _findings.differences,
    "Figure 1": figures._map,
    "Figure 2": _runs,
    "Figure 3": partial(_bias, "first"),
    "Figure 4": partial(_bias, "early"),
    "Appendix 1": partial(_fits, "Model 1", "Subdistrict 106-41/42 catch, in fish"),
    "Appendix 2": partial(_fits, "Model 2", "District 108 catch, in fish"),
    "Appendix 3": partial(_fits, "Model 3", "Subdistrict 106-41/42 CPUE"),
    "Appendix 4": partial(_fits, "Model 4", "District 108 CPUE"),
    "Appendix 5": partial(_tree, settings.TOTAL),
    "Appendix 6": partial(_tree, settings.TAHLTAN),
    "Appendix 7": _findings.class_errors,
    "Appendix 8": _findings.later_errors,
}
