"""Table 2: the four structures of each regression, compared by AICc. Table 4: stock shares."""

import pandas as pd

from salmoncast.methods.run_size.shares import Shares
from salmoncast.methods.run_size.structures import (
    ZERO_OFFSET,
    WeeklyFit,
    compare_structures,
    fit_structure,
)
from salmoncast.studies.stikine import settings
from salmoncast.studies.stikine.data import SOURCE, stock_table, tahltan_shares

_OTHER_OFFSETS = (1e-5, 1.0)
_SHARE_WEEKS = range(26, 35)  # earlier weeks were fished in too few years


def _fitted_years(table: pd.DataFrame, stock: str) -> pd.DataFrame:
    return table[(table["stock"] == stock) & (table["year"] <= settings.LAST_FITTED_YEAR)]


def report_fit(table: pd.DataFrame, model: str, stock: str = settings.TOTAL) -> WeeklyFit:
    """One of the six regressions, on the report's years and weights."""
    r = settings.REGRESSIONS[model]
    return fit_structure(r.rows(_fitted_years(table, stock)), r.index, r.structure, r.weights)


def _comparisons(offset: float) -> pd.DataFrame:
    table, parts = stock_table(), {}
    for stock in (settings.TOTAL, settings.TAHLTAN):
        for model, r in settings.REGRESSIONS.items():
            rows = r.rows(_fitted_years(table, stock))
            compared = compare_structures(rows, r.index, r.weights, offset)
            parts[stock, model] = compared.assign(years=rows.dropna(subset=r.index).year.nunique())
    return pd.concat(parts, names=["stock", "model"]).reset_index(level=[0, 1])


@SOURCE.recorded
def structure_table() -> pd.DataFrame:
    """Table 2, with Akaike weights and the number of years behind its rows."""
    return _comparisons(ZERO_OFFSET).drop(columns="aicc").reset_index(drop=True)


@SOURCE.recorded
def offset_sensitivity() -> pd.DataFrame:
    """The best structures that change when another constant is added before the logarithm."""
    best = structure_table().drop_duplicates(["stock", "model"])[["stock", "model", "structure"]]
    others = pd.concat(_comparisons(offset).assign(offset=offset) for offset in _OTHER_OFFSETS)
    both = best.merge(others[others["delta_aicc"] == 0], on=["stock", "model"], suffixes=("_", ""))
    changed = both[both["structure"] != both["structure_"]].sort_values("offset", kind="stable")
    return changed[["offset", "stock", "model", "structure"]].reset_index(drop=True)


@SOURCE.recorded
def share_curves() -> pd.DataFrame:
    """The Tahltan share of each district's catch by week and class, both ways of Table 4."""
    past, curves = tahltan_shares(), {}
    for (way, district), triggers in settings.TRIGGERS.items():
        shares = Shares(past[district], triggers)
        for size in triggers.sizes:
            curves[way, district, size] = getattr(shares, way)(size).reindex(_SHARE_WEEKS)
    return pd.concat(curves, names=["how", "district", "size", "week"]).reset_index()
