"""The pink salmon chapter's worked example, and the results that stay on the paper's data."""

from collections.abc import Callable
from functools import partial
from typing import Any

from matplotlib.figure import Figure

from salmoncast.api._chapters import WorkedExample
from salmoncast.methods.recruits import PAPER_MODELS
from salmoncast.present.figures import pink
from salmoncast.studies.pink import analyses, examples, rankings
from salmoncast.studies.pink.data import SOURCE, published
from salmoncast.studies.pink.hindcasts import stock_scores


def worked_example() -> WorkedExample:
    """A stock with both lines, in which SST, autocorrelation and drift all show."""
    stock = SOURCE.real_or_simulated(lambda: "Southeast Northern Inside", lambda: "Simulated 05")
    return WorkedExample(examples.table(), 1996, stock=stock)


def _printed_and_ours(summary: Callable[..., Any]) -> tuple[Any, Any]:
    return summary(published("table_a1")), summary(analyses.table_a1())


def _relative_errors() -> Figure:
    ratios = rankings.relative(analyses.table_a1())
    return pink.relative_errors(ratios, rankings.geometric_mean(ratios))


def _first_places(measure: str) -> Figure:
    printed, ours = _printed_and_ours(rankings.first_places)
    return pink.first_places(printed[measure], ours[measure], rankings.MEASURES[measure])


def _mean_ranks() -> Figure:
    printed, ours = _printed_and_ours(rankings.mean_ranks)
    return pink.by_measure(printed, ours, rankings.MEASURES, "Mean rank (1 is best)")


def _other_losses() -> Figure:
    losses = rankings.under_other_losses(stock_scores()).loc[list(PAPER_MODELS)]
    labels = ["Paper's\nforecast,\nMAE", "Median,\nMAE", "Paper's\nforecast,\n3:1 cost"]
    return pink.rank_changes(losses, [*labels, "25th\npercentile,\n3:1 cost"])


RESULTS: dict[str, Callable[[], Any]] = {
    "Table 1": analyses._table_1,
    "Figure 1": lambda: pink.overall_mpe(*_printed_and_ours(rankings.overall_mpe)),
    "Figure 2": partial(_first_places, "bias"),
    "Figure 3": partial(_first_places, "mae"),
    "Figure 4": partial(_first_places, "mpe"),
    "Figure 5": partial(_first_places, "rmse"),
    "Figure 6": _mean_ranks,
    "Figure 7": lambda: pink.explained(analyses.best_models()),
    "relative errors": _relative_errors,
    "map": pink.stocks_map,
    "printed correlations": lambda: pink.correlations(analyses.table_2()),
    "printed scores": analyses.stock_tables,
    "other losses": _other_losses,
    "findings": analyses._findings,
}
