"""The one change that gives the report's scores for the tags with TP, BT or PK.

The likelihood is replaced by the index's misfit alone, taken in the index's own units: Holt's
equation 7 with Y for ln Y, but still over the variance of ln Y. The prior stays.
"""

import numpy as np
import pandas as pd
from scipy import special

from salmoncast.core.checks import rounding
from salmoncast.core.decision import DEFAULT_COSTS
from salmoncast.studies.cache import computed
from salmoncast.studies.coho_cwt.data import MEASURES, THRESHOLD, WEEKS, YEARS, postseason, table

LONG_INDICES = ("TP", "BT", "PK")
_LOGITS = np.linspace(-9, 7, 2001)
_SURVIVALS = special.expit(_LOGITS)
_REPEATS, _REPORT_DRAWS = 30, 200


@computed
def unlogged() -> pd.DataFrame:
    """Scores by model and week, each error's with its standard deviation under "<name>_sd".

    That comes from repeating the retrospective with Table 1's survivals moved within their
    rounding, and with each median as uncertain as the report's 200 draws leave it.
    """
    random, exact = np.random.default_rng(0), postseason()
    moved = np.arange(_REPEATS + 1)[:, None] > 0  # the first repeat is the exact one
    shape = (_REPEATS + 1, len(exact))
    survivals = exact.to_numpy() + moved * rounding(3) * random.uniform(-1, 1, shape)
    levels = 0.5 + moved * random.normal(0, 0.5 / np.sqrt(_REPORT_DRAWS), shape)
    scored = np.flatnonzero(exact.index.isin(YEARS))
    observed, rows = survivals[:, scored], []
    for name in LONG_INDICES:
        for week in WEEKS:
            index = table().query("week == @week")[name].to_numpy()
            results = [_forecast(survivals[:, :t], index[: t + 1], levels[:, t]) for t in scored]
            medians, p_below = np.transpose(results, (1, 2, 0))
            abs_error = np.abs(medians - observed)
            errors = np.mean([abs_error, 100 * abs_error / observed, abs_error**2], axis=2)
            errors[2] = np.sqrt(errors[2])
            cost = DEFAULT_COSTS.incurred(DEFAULT_COSTS.warns(p_below[0]), observed[0] <= THRESHOLD)
            sds = errors[:, 1:].std(axis=1)
            rows.append((f"cwt+{name}", week, *errors[:, 0], cost.mean(), *sds))
    spreads = [f"{name}_sd" for name in MEASURES[:3]]
    return pd.DataFrame(rows, columns=["model", "week", *MEASURES, *spreads])


def _forecast(past: np.ndarray, index: np.ndarray, levels: np.ndarray) -> np.ndarray:
    """For each repeat, a quantile of survival and the chance of low survival: (2, repeats).

        -2 ln p(logit s) = (Y - alpha s^beta)^2 / var(ln Y | s) + (logit s - mean)^2 / sd^2

    `past` survivals are (repeats, years), `index` is (years + 1,), and `levels` is (repeats,).
    """
    across = {"axis": 1, "keepdims": True}
    x, y, logits = np.log(past), np.log(index[:-1]), special.logit(past)
    centred = x - x.mean(**across)
    slope = (centred * y).sum(**across) / (centred**2).sum(**across)
    variance = (y - slope * centred).var(ddof=2, **across)
    fitted = np.exp(y.mean() + slope * (np.log(_SURVIVALS) - x.mean(**across)))
    loss = (index[-1] - fitted) ** 2 / variance
    loss += (_LOGITS - logits.mean(**across)) ** 2 / logits.var(ddof=1, **across)
    mass = special.softmax(-loss / 2, axis=1)
    below = mass.cumsum(axis=1) - mass / 2
    points = [np.interp(level, row, _SURVIVALS) for level, row in zip(levels, below, strict=True)]
    return np.array([points, mass[:, _SURVIVALS <= THRESHOLD].sum(axis=1)])
