"""The signs that a column headed just "Year" holds brood years."""

import re
from typing import Any

import numpy as np
import pandas as pd

from salmoncast.core._age_labels import total_age, younger_sibling
from salmoncast.core._flags import as_flags
from salmoncast.io._ages.columns import Layout
from salmoncast.io._grid.cells import plain

_OF_A_BROOD = re.compile(r"(total)?recruits|rs|rps|(recruits?|returns?)(per)?spawners?")
_FEWEST_CHANGES = 8
_BEYOND_CHANCE = 3  # standard errors


def refuse_disguised_broods(layout: Layout, cells: pd.DataFrame) -> None:
    """Ask what a column headed just "Year" holds, if the table has the marks of a brood table."""
    grid, at = layout.grid, layout.places["year"]
    has_ages = layout.ages or layout.has_age_column
    if not has_ages or plain(grid.header[at]) not in ("year", "yr", "année", "season"):
        return
    choices = [
        grid.column_as(name, at)._replace(words=f"read them as {kind} years")
        for name, kind in (("brood_year", "brood"), ("year", "return"))
    ]
    if why := _sign_of_broods(layout, cells):
        cause = f"could hold brood years or return years, as {why}"
        subject = "brood_year year"
        raise grid.error(cause, column=at, code="choose-columns", subject=subject, choices=choices)
    if not _is_ours(layout) and _vary_by_row(cells):
        message = "is read as return years, but the ages in a row rise and fall together, "
        message += "as those of one brood do"
        as_broods, as_returns = (as_flags(choice.reading) for choice in choices)
        remedy = f"If it holds brood years, give {as_broods}; if not, give {as_returns}"
        fields: dict[str, Any] = {"column": grid.header[at], "flags": ("--column",)}
        grid.note("perhaps-broods", message, remedy=remedy, **fields)


def _is_ours(layout: Layout) -> bool:
    """Whether it is laid out and headed as the tables that we write, which are by return year."""
    return layout.has_age_column and layout.grid.header[layout.year] == "year"


def _vary_by_row(cells: pd.DataFrame) -> bool:
    """Whether siblings seem to share a row, which is the only sign that whole broods give.

    The yearly changes in each age's log returns are correlated with those of the next older age.
    By return year, that is so for the next row's. The two are compared by Fisher's z.
    """
    logs = np.log(cells[cells["returns"] > 0].set_index(["year", "age", "stock"])["returns"])
    years = range(cells["year"].min(), cells["year"].max() + 1)
    changes, differences, weights = logs.unstack(["age", "stock"]).reindex(years).diff(), [], []
    for age, stock in changes:
        if (sibling := (younger_sibling(age), stock)) in changes:
            older, younger = changes[age, stock], changes[sibling]
            pairs = pd.concat([older, younger, younger.shift()], axis=1).dropna()
            if len(pairs) >= _FEWEST_CHANGES and pairs.std().all():
                same_row, row_above = np.arctanh(pairs.corr().to_numpy()[0, 1:].clip(-0.99, 0.99))
                differences.append(same_row - row_above)
                weights.append((len(pairs) - 3) / 2)
    return bool(weights and np.dot(differences, weights) > _BEYOND_CHANCE * np.sqrt(sum(weights)))


def _sign_of_broods(layout: Layout, cells: pd.DataFrame) -> str:
    if re.search(r"(?i)\bbrood", layout.grid._titles):
        return "the title speaks of broods"
    of_a_brood = [name for name in layout.grid.header if _OF_A_BROOD.fullmatch(plain(name))]
    if of_a_brood and layout.ages and "spawners" in cells:
        return f"it has a column '{of_a_brood[0]}' beside its spawners"
    for _, own in cells.groupby("stock"):
        seen = own[own["returns"] > 0].groupby("age")["year"].agg(["max", "size"])
        ends = seen.loc[seen["size"] >= 0.8 * seen["size"].max(), "max"]
        ages = ends.index.map(total_age)
        # One of our own tables may lack the last year's oldest age.
        if ages.nunique() > 1 + _is_ours(layout) and (ends + ages).nunique() == 1:
            return "the older ages end a year sooner each, as in a brood table"
        spawned = own.loc[own["spawners"].notna(), "year"] if "spawners" in own else own["year"][:0]
        if spawned[spawned > seen["max"].max()].nunique() > 1:
            return "its last years have spawners and no returns, as in a brood table"
    return ""
