"""The Bayesian update of a preseason forecast by a catch rate, by quadrature."""

import numpy as np

from salmoncast.core.distribution import Distribution
from salmoncast.methods.abundance._quadrature import tabulate
from salmoncast.methods.abundance.catch_rate import CatchRateRegression
from salmoncast.methods.abundance.prior import ForecastErrors


def update(
    errors: ForecastErrors,
    regression: CatchRateRegression,
    year: int,
    preseason: float,
    catch_rate: float,
) -> Distribution:
    """The posterior of abundance tau, given the preseason forecast z and the catch rate x.

    It is in proportion to the prior times the likelihood (CTC 1997, Table 6, line 13):

        p(tau | z, x) ~ p(tau | z) p(x | tau)

    The report sampled this density (section 4.3.3). It has one dimension, so a grid serves.

    Args:
        errors: the past forecasts' errors, which give the prior.
        regression: the past catch rates' regression, which gives the likelihood.
        year: the season, which sets the trend in the catch rate.
        preseason: z, one number in the units of abundance.
        catch_rate: x, one number in the units of the past ones.

    Returns:
        The `Distribution` of tau. The report recommends its `mode()`.

    >>> import salmoncast
    >>> past = salmoncast.example("abundance").query("year < 1996")
    >>> errors, regression = ForecastErrors.fit(past), CatchRateRegression.fit(past)
    >>> round(update(errors, regression, 1996, preseason=0.79, catch_rate=42.34).mode(), 2)
    0.83
    """

    def log_density(ln_tau: np.ndarray) -> np.ndarray:
        log_prior = errors.log_density(ln_tau, preseason)
        return log_prior + regression.log_likelihood(ln_tau, year, catch_rate)

    anchors = [(np.log(preseason), errors.sigma)]
    if regression.slope:
        anchors.append(regression.solve(year, catch_rate))
    return tabulate(log_density, *anchors)
