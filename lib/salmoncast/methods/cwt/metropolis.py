"""The report's own route to the posterior: quasi-Newton mode, then random-walk Metropolis.

It shares only the log density with the default route, and serves as a check on it.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from salmoncast.core.errors import CannotForecast
from salmoncast.methods.cwt.indices import IndexTerm
from salmoncast.methods.cwt.tags import TagModel

_JUMP_SCALE = 0.35


@dataclass(frozen=True, eq=False)
class Chains:
    """Every step of each chain. The first half is burn-in."""

    parameters: np.ndarray  # chain, step, parameter, in the order of `TagModel`
    current: int
    acceptance: float

    @property
    def survival(self) -> np.ndarray:
        """This season's survival, by chain and step."""
        return special.expit(self.parameters[..., self.current])

    def autocorrelation(self) -> np.ndarray:
        """The autocorrelation of this season's survival after burn-in, by chain and lag."""
        from arviz_stats.base import array_stats

        return array_stats.autocorr(_after_burn_in(self.survival))

    def quantiles(self, levels: Sequence[float]) -> pd.DataFrame:
        """Quantiles of this season's survival, with their Monte Carlo standard errors."""
        from arviz_stats.base import array_stats

        draws = _after_burn_in(self.survival)
        errors = [float(array_stats.mcse(draws, method="quantile", prob=p)) for p in levels]
        return pd.DataFrame(
            {"level": levels, "sampled": np.quantile(draws, levels), "standard_error": errors}
        )

    def diagnostics(self, thin: int = 125) -> pd.DataFrame:
        """R-hat and effective sample size of each parameter, from every `thin`th step."""
        from arviz_stats.base import array_stats

        draws = np.moveaxis(_after_burn_in(self.parameters)[:, ::thin], -1, 0)
        return pd.DataFrame({"r_hat": array_stats.rhat(draws), "ess": array_stats.ess(draws)})


@np.errstate(all="ignore")  # a wild jump overflows, and is then refused
def sample_posterior(
    model: TagModel,
    terms: Sequence[IndexTerm] = (),
    *,
    steps: int = 50_000,
    starts: Sequence[float] = (1, 2, -1, -2),
    seed: int = 0,
) -> Chains:
    """Sample Holt's equation 9 by the Metropolis algorithm. Check R-hat before using the draws.

    A jump is normal, with 0.35 times the standard deviations that the curvature at the mode
    implies. With l for the negative log posterior, it is accepted with probability

        min(1, exp(l(current) - l(proposed)))

    Args:
        model: the tags and the prior.
        terms: one for each index to add.
        steps: of each chain.
        starts: for each chain, how many standard deviations from the mode it starts.
        seed: of the random numbers.

    Returns:
        The chains, burn-in included: `parameters`, of shape (chains, steps, years + weeks); this
        season's `survival`, of shape (chains, steps); and the `acceptance` rate.

    >>> import salmoncast
    >>> model = TagModel.from_rows(salmoncast.example("cwt"), "shared")
    >>> sample_posterior(model, steps=100).survival.shape
    (4, 100)
    """
    from scipy import optimize

    def log_density(parameters: np.ndarray) -> np.ndarray:
        height = model.log_density(parameters)
        for term in terms:
            height = height + term.log_likelihood(special.log_expit(parameters[..., model.current]))
        return height

    mode = optimize.minimize(lambda p: -log_density(p), model.prior_mean, method="BFGS").x
    try:
        covariance = np.linalg.inv(-_hessian(log_density, mode))
        jump = _JUMP_SCALE * np.linalg.cholesky(covariance).T
    except np.linalg.LinAlgError as error:
        raise CannotForecast("the posterior has no single peak to start the chains from") from error
    random = np.random.default_rng(seed)
    # Each step's jump is overwritten by where the chain then stands.
    path = random.standard_normal((steps, len(starts), len(mode)))
    path = path @ jump
    allowed_fall = random.exponential(size=(steps, len(starts)))

    point = mode + np.outer(starts, np.sqrt(np.diag(covariance)))
    height = log_density(point)
    for step in range(steps):
        trial = point + path[step]
        trial_height = log_density(trial)
        accept = height - trial_height < allowed_fall[step]
        np.copyto(point, trial, where=accept[:, None])
        np.copyto(height, trial_height, where=accept)
        path[step] = point
    parameters = path.swapaxes(0, 1)
    moved = np.diff(_after_burn_in(parameters[..., 0])) != 0
    return Chains(parameters, model.current, float(moved.mean()))


metropolis = sample_posterior  # its released name


def _after_burn_in(draws: np.ndarray) -> np.ndarray:
    return draws[:, draws.shape[1] // 2 :]


def _hessian(function: Callable[[np.ndarray], np.ndarray], x: np.ndarray) -> np.ndarray:
    """Second derivatives at x by central differences, of shape (len(x), len(x)).

    With u and v steps of size h in two of the parameters, each entry is

        (f(x + u + v) + f(x - u - v) - f(x + u - v) - f(x - u + v)) / (4 h^2)
    """
    h = 1e-3
    u, v = h * np.eye(len(x)), h * np.eye(len(x))[:, None]
    same = function(x + u + v) + function(x - u - v)
    opposite = function(x + u - v) + function(x - u + v)
    return (same - opposite) / (4 * h**2)
