"""Appendices 5 and 6: the decision trees, as published and as our own errors give them."""

from collections.abc import Mapping

import pandas as pd

from salmoncast.core.errors import InputError
from salmoncast.methods.run_size.classes import Classes
from salmoncast.methods.run_size.tree import Choice, DecisionTree
from salmoncast.studies.stikine import settings
from salmoncast.studies.stikine.errors import class_means, own_leaves, published


def decision_tree(stock: str, own: bool = False) -> DecisionTree:
    """The report's tree for `total` or `tahltan`, or with `own` the one from our errors."""
    leaves = own_leaves() if own else published("trees")
    if stock not in set(leaves["stock"]):
        raise InputError(f"there is a tree for total and one for tahltan, but none for '{stock}'")
    means = (class_means() if own else published("mean-runs")).set_index("stock")["run"]
    return DecisionTree(
        leaves[leaves["stock"] == stock],
        settings.SEASONS,
        preseason_classes=Classes.around(means[settings.TAHLTAN]),
        inseason_classes=Classes.around(means[stock]),
    )


def trusted_models(
    stock: str,
    week: int,
    tahltan_preseason: float | None,
    estimates: Mapping[str, float],
    own: bool = False,
) -> Choice:
    """Which models to trust with data through `week`, given each model's estimate of this stock.

    Both trees start from the preseason forecast of the Tahltan stock.
    """
    return decision_tree(stock, own).choose(week, tahltan_preseason, estimates)


def leaf_agreement() -> pd.Series:
    """How many of Models 1-7's places in the trees are in `both`, `published` only, `own` only."""
    printed = published("trees").query("model != @settings.PRESEASON")
    counts = printed.merge(own_leaves(), how="outer", indicator=True)["_merge"].value_counts()
    return counts.rename({"left_only": "published", "right_only": "own"})
