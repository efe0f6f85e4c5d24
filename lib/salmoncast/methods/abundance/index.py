"""The abundance index itself, from the cohorts of a run reconstruction."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from salmoncast.core.errors import InputError


def abundance_index(
    cohorts: ArrayLike,
    exploitation: ArrayLike,
    nonvulnerable: ArrayLike,
    years: Iterable[int],
    base_years: Iterable[int],
) -> pd.Series:
    """The fish available to one fishery each year, divided by their mean in the base years.

    For year i, the sum runs over stocks s and ages a, and K is its mean in the base years
    (CTC 1997, section 4.0):

        tau[i] = sum(C[i, s, a] * v[s, a] * (1 - PNV[a])) / K

    Args:
        cohorts: C, the cohort sizes after natural mortality, of shape (years, stocks, ages).
        exploitation: v, the base period's exploitation rates, of shape (stocks, ages).
        nonvulnerable: PNV, the share of fish too small to take, of shape (ages,).
        years: the year of each row of `cohorts`.
        base_years: those among them whose mean index is 1.

    Returns:
        The index tau, by year.

    >>> cohorts = [[[100, 40]], [[200, 80]]]
    >>> abundance_index(cohorts, [[0.1, 0.2]], [0.5, 0], [2001, 2002], [2001]).tolist()
    [1.0, 2.0]
    """
    c, v, pnv = (np.asarray(each, float) for each in (cohorts, exploitation, nonvulnerable))
    index, base = pd.Index(list(years), name="year"), sorted(set(base_years))
    if v.ndim != 2 or c.shape != (len(index), *v.shape) or pnv.shape != v.shape[1:]:
        raise InputError(
            "cohorts must be years by stocks by ages, exploitation stocks by ages, and "
            f"nonvulnerable one per age; got {c.shape}, {v.shape} and {pnv.shape} "
            f"for {len(index)} years"
        )
    if not (np.isfinite(c) & (c >= 0)).all():
        raise InputError("every cohort size must be a number, zero or more")
    if not all(((shares >= 0) & (shares <= 1)).all() for shares in (v, pnv)):
        raise InputError("exploitation rates and nonvulnerable shares must be between 0 and 1")
    if index.has_duplicates:
        raise InputError(f"year {index[index.duplicated()][0]} appears more than once")
    if not base or not set(base) <= set(index):
        raise InputError(f"the base years must be among the years given; got {base}")
    available = pd.Series((c * v * (1 - pnv)).sum(axis=(1, 2)), index, name="abundance")
    if not available.loc[base].any():
        raise InputError("no fish were available in the base years, so the index is undefined")
    return available / available.loc[base].mean()
