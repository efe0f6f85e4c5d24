"""Recoveries of coded-wire tags as an indicator."""

import pandas as pd


def tag_share(recovered: pd.Series, released: pd.Series) -> pd.Series:
    """The proportion of each year's tags caught so far, ready for the logit scale (section 3.4).

        p = T / R

    Zero has no logit, so a year with no recovery yet is left blank, as in the report.

    Args:
        recovered: T, the tags caught up to one week, by year of return (n).
        released: R, the tagged smolts released, by year of return (n).

    Returns:
        The proportions p, by year (n).

    >>> tag_share(pd.Series([30, 0]), pd.Series([10_000, 12_000])).tolist()
    [0.003, nan]
    """
    p = recovered / released
    return p.where(p > 0)
