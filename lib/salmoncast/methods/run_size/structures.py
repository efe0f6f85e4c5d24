"""The four regressions of ln(run) on a cumulative index and the week, and their AICc."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from salmoncast.core._notes import Note
from salmoncast.core.distribution import Distribution
from salmoncast.core.errors import CannotForecast, InputError
from salmoncast.core.historical import require_years
from salmoncast.core.regression import LinearFit, least_squares
from salmoncast.methods.run_size.timing import FEWEST_YEARS, _require_years_in

# The degree in ln(index), and whether each week has slopes of its own.
STRUCTURES = {
    "linear + week": (1, False),
    "quadratic + week": (2, False),
    "linear x week": (1, True),
    "quadratic x week": (2, True),
}
ZERO_OFFSET = 0.001


def _design(structure: str, x: np.ndarray, week: np.ndarray, weeks: np.ndarray) -> np.ndarray:
    """The design matrix, (rows, coefficients), from each row's x and week, and all the weeks."""
    degree, interacts = STRUCTURES[structure]
    powers = x[:, None] ** np.arange(1, degree + 1)
    later = week[:, None] == weeks[1:]
    slopes = [later * power[:, None] for power in powers.T] if interacts else []
    return np.column_stack([np.ones(len(x)), powers, later, *slopes])


@dataclass(frozen=True, eq=False)
class WeeklyFit:
    """One structure fitted to all weeks at once.

    The coefficients are in R's order: intercept, powers of x, later weeks, interactions.
    """

    structure: str
    offset: float
    weeks: np.ndarray
    rows: pd.DataFrame  # year, week, value, log_run and weight of each fitted row
    regression: LinearFit

    @property
    def parameters(self) -> int:
        """K of the AICc: the coefficients and the variance."""
        return len(self.regression.coefficients) + 1

    @property
    def aicc(self) -> float:
        """-2 ln L + 2K + 2K(K + 1) / (n - K - 1), of the weighted normal likelihood."""
        return aicc(self.regression, self.rows["weight"].to_numpy())

    def log_run(self, values: ArrayLike, week: int) -> np.ndarray:
        """The fitted ln(run) at these values of the index in one week."""
        if week not in self.weeks:
            message = f"no past year has this index in week {week}"
            raise CannotForecast(Note("week-not-fitted", message))
        x = np.log(np.asarray(values, float) + self.offset)
        design = _design(self.structure, x, np.full(len(x), week), self.weeks)
        return design @ self.regression.coefficients

    def predict(self, value: float, week: int) -> Distribution:
        """A Student t as wide as this week's own residuals, with one degree of freedom a year.

        With n residuals e in this week, and p = 1 + the degree in x,

            df = n - p,    spread^2 = (sum(e^2) / df) (1 + p / n)

        The regression's usual interval would count every week of a year as new evidence, and
        would read a week's weight as its precision.
        """
        residuals = self.regression.residuals[self.rows["week"].to_numpy() == week]
        _require_years_in(week, len(residuals), "this index")
        df = len(residuals) - 1 - STRUCTURES[self.structure][0]
        spread = np.sqrt(residuals @ residuals / df * (2 - df / len(residuals)))
        return Distribution.student_t(self.log_run([value], week)[0], spread, df)


def aicc(fit: LinearFit, weights: np.ndarray) -> float:
    """The small-sample information criterion of a fit with these weights w, of shape (n,).

    With RSS the weighted sum of squared residuals, and K the coefficients and the variance,

        AICc = n (ln(2 pi RSS / n) + 1) - sum(ln w) + 2 K + 2 K (K + 1) / (n - K - 1)
    """
    n, k = len(weights), len(fit.coefficients) + 1
    if n <= k + 1:
        return np.inf
    with np.errstate(divide="ignore"):
        deviance = n * (np.log(2 * np.pi * fit.variance * fit.df / n) + 1) - np.log(weights).sum()
    return float(deviance + 2 * k + 2 * k * (k + 1) / (n - k - 1))


def fit_structure(
    table: pd.DataFrame,
    index: str,
    structure: str,
    weights: pd.Series,
    offset: float = ZERO_OFFSET,
) -> WeeklyFit:
    """Regress the run on a cumulative index and the week: the report's equations 2 and 4.

    For the run Z of year y, and x = ln(X + offset) of the index X through week w,

        linear + week       ln Z = alpha[w] + beta1 x
        quadratic + week    ln Z = alpha[w] + beta1 x + beta2 x^2       (equation 2)
        linear x week       ln Z = alpha[w] + beta1[w] x                (equation 4)
        quadratic x week    ln Z = alpha[w] + beta1[w] x + beta2[w] x^2

    All weeks are fitted at once, by weighted least squares.

    Args:
        table: past years, with a row for each `year` and `week`, and the year's `run`. Rows with
            a blank run or index are not fitted.
        index: the name of the column X.
        structure: one of the four names above.
        weights: a weight for each week, indexed by week. Rows of other weeks are not fitted.
        offset: added to X, so that zero has a logarithm.

    Returns:
        The fit. Its `predict(X, week)` is a `Distribution` of the run, `log_run(X, week)` is the
        fitted ln Z at an array of X, `parameters` is K, and `aicc` is the AICc.

    >>> runs, catch = [50, 80, 120, 200, 310, 390], [11, 15, 25, 38, 66, 75]
    >>> table = pd.DataFrame({"year": range(2001, 2007), "week": 1, "run": runs, "catch": catch})
    >>> fit = fit_structure(table, "catch", "linear + week", pd.Series({1: 1.0}))
    >>> round(fit.predict(30, week=1).median())
    149
    """
    if structure not in STRUCTURES:
        raise InputError(f"no structure is called '{structure}'; choose from {list(STRUCTURES)}")
    columns = {
        "year": table["year"].to_numpy(int),
        "week": table["week"].to_numpy(int),
        "value": table[index].to_numpy(float),
        "log_run": np.log(table["run"].to_numpy(float)),
        "weight": weights.reindex(table["week"]).to_numpy(float),
    }
    kept = np.isfinite(columns["value"] + columns["log_run"]) & (columns["weight"] > 0)
    rows = {name: values[kept] for name, values in columns.items()}
    require_years(len(set(rows["year"][rows["value"] > 0])), FEWEST_YEARS, f"{index} above zero")
    weeks = np.unique(rows["week"])
    design = _design(structure, np.log(rows["value"] + offset), rows["week"], weeks)
    regression = least_squares(design, rows["log_run"], rows["weight"])
    return WeeklyFit(structure, offset, weeks, pd.DataFrame(rows), regression)


def compare_fits(fits: Mapping[str, WeeklyFit]) -> pd.DataFrame:
    """AICc, its difference from the lowest, and Akaike weights, best first.

    Fits to different years, weeks, outcomes or weights have no common likelihood and are refused.
    """
    shared = ["year", "week", "log_run", "weight"]
    rows = {
        name: fit.rows[shared].sort_values(shared, ignore_index=True) for name, fit in fits.items()
    }
    first, *others = rows
    for name in others:
        if not rows[name].equals(rows[first]):
            raise InputError(
                f"AICc cannot compare '{first}' ({len(rows[first])} rows) with '{name}' "
                f"({len(rows[name])} rows): fit both to the same years, weeks, runs and weights"
            )
    table = pd.DataFrame(
        [
            (name, fit.parameters, len(fit.rows), fit.regression.adjusted_r_squared, fit.aicc)
            for name, fit in fits.items()
        ],
        columns=["fit", "k", "n", "adjusted_r_squared", "aicc"],
    ).sort_values("aicc", ignore_index=True)
    if not np.isfinite(table["aicc"].iloc[0]):
        raise CannotForecast("AICc is undefined: too few rows, or past years fit exactly")
    table["delta_aicc"] = table["aicc"] - table["aicc"].iloc[0]
    likelihood = np.exp(-table["delta_aicc"] / 2)
    return table.assign(akaike_weight=likelihood / likelihood.sum())


def compare_structures(
    table: pd.DataFrame, index: str, weights: pd.Series, offset: float = ZERO_OFFSET
) -> pd.DataFrame:
    """The four structures for one index, best first, as in the report's Table 2."""
    fits = {name: fit_structure(table, index, name, weights, offset) for name in STRUCTURES}
    return compare_fits(fits).rename(columns={"fit": "structure"})
