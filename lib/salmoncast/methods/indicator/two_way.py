"""Fill the blanks of a year-by-week table, so that each year's mean covers the same weeks."""

import numpy as np
import pandas as pd

from salmoncast.core.errors import InputError

_MOST_ROUNDS = 10_000


def fill_two_way(table: pd.DataFrame) -> pd.DataFrame:
    """Replace each blank by row total x column total / grand total, until the totals settle.

    This is the quasi-independence fit of Brown (1974): a year effect times a week effect.
    A row or column with no value at all stays blank.

        C[i, w] = (total of year i) (total of week w) / (grand total)

    Args:
        table: catch rates C, with a row for each year and a column for each week (years, weeks).

    Returns:
        The same table with its blanks filled (years, weeks).

    >>> fill_two_way(pd.DataFrame([[1, 2], [3, None]])).round(3).to_numpy().tolist()
    [[1.0, 2.0], [3.0, 6.0]]
    """
    known = table.astype(float).dropna(how="all").dropna(axis="columns", how="all")
    values = known.to_numpy(copy=True)
    blank = np.isnan(values)
    if (values < 0).any() or np.isinf(values).any():
        raise InputError("a two-way table can only be filled from finite values of zero or more")
    if blank.any():
        if not _linked(~blank):
            raise InputError(
                "some rows share no column with the others, so their blanks cannot be estimated"
            )
        values[blank] = _settle(np.where(blank, np.nanmean(values), values), blank)
    return pd.DataFrame(values, known.index, known.columns).reindex_like(table)


def _linked(known: np.ndarray) -> bool:
    """Whether a chain of known cells leads from the first row to every other."""
    reached = np.arange(len(known)) == 0
    for _ in range(known.shape[1]):
        reached = known[:, known[reached].any(axis=0)].any(axis=1)
    return bool(reached.all())


def _settle(values: np.ndarray, blank: np.ndarray) -> np.ndarray:
    """Refill the blank cells of `values` (years, weeks) until they settle, and return those."""
    for _ in range(_MOST_ROUNDS):
        fitted = (np.outer(values.sum(axis=1), values.sum(axis=0)) / (values.sum() or 1))[blank]
        if np.abs(fitted - values[blank]).max() <= 1e-12 * values.max():
            return fitted
        values[blank] = fitted
    raise InputError("the filled values do not settle: too few cells are known and above zero")
