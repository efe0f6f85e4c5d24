"""Between the inriver run and the terminal run, which adds the catch taken on the way in."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from salmoncast.core.distribution import Distribution
from salmoncast.core.errors import InputError
from salmoncast.core.historical import require_years
from salmoncast.core.regression import least_squares, with_intercept
from salmoncast.core.scales import NONE
from salmoncast.methods.run_size.timing import FEWEST_YEARS


def _projected(catch: float, fraction: float) -> float:
    if not 0 < fraction <= 1 + 1e-9:
        raise InputError(f"the fraction of the season must be above 0 and at most 1: {fraction}")
    return catch / fraction


def inriver_from_terminal(terminal: Any, catch: float, fraction: float) -> Any:
    """The terminal run less the season's catch, projected from the `fraction` usually in by now.

        I = Z - C / F

    The terminal run Z is a number, or an array of its quantiles, and I has its shape.

    >>> round(inriver_from_terminal(1000, 150, 0.5))
    700
    """
    return terminal - _projected(catch, fraction)


def terminal_from_inriver(inriver: Any, catch: float, fraction: float, contribution: float) -> Any:
    """Add the season's projected catch at sea to the inriver run: the report's equation 3.

        Z = (I + C / F) / 0.9

    Args:
        inriver: I, the estimated inriver run; a number, or an array of its quantiles.
        catch: C, the catch at sea so far.
        fraction: F, the fraction of a season that is usually in by now; above 0, and at most 1.
        contribution: the divisor, which is 0.9 in the report.

    Returns:
        The terminal run Z, in the shape of `inriver`.

    >>> round(terminal_from_inriver(100_000, 20_000, 0.5, 0.9))
    155556
    """
    return (inriver + _projected(catch, fraction)) / contribution


def straight_line(
    values: ArrayLike, runs: ArrayLike, value: float, through_origin: bool = False
) -> Distribution:
    """Regress the run on one week's index, without logarithms: the report's equation 5.

        I = beta0 + beta1 X

    Args:
        values: the index X through that week in each of n past years, of shape (n,).
        runs: the run I of those years, of shape (n,). A year with a blank is left out.
        value: this year's X.
        through_origin: fix beta0 at zero.

    Returns:
        The regression's Student t prediction of this year's run, as a `Distribution`.

    >>> round(straight_line([1, 2, 3, 4, 5], [12, 19, 33, 38, 53], 3).median())
    31
    """
    x, y = np.asarray(values, float), np.asarray(runs, float)
    known = np.isfinite(x + y)
    require_years(int(known.sum()), FEWEST_YEARS, "this index in this week")
    terms = slice(int(through_origin), None)
    fit = least_squares(with_intercept(x[known])[:, terms], y[known])
    return fit.predict(np.array([1, value])[terms], NONE)
