"""The posterior of this season's survival, for any number of sets of indices at once."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy import special

from salmoncast.core.distribution import Distribution
from salmoncast.core.scales import LOGIT
from salmoncast.methods.cwt.indices import IndexTerm, pooled
from salmoncast.methods.cwt.marginal import tag_curve
from salmoncast.methods.cwt.tags import TagModel

_WIDEST_LOGIT = 30.0
_NEGLIGIBLE = 18.0  # in log density, below the peak
_POINTS_BY_PASS = (61, 41, 41, 241)


def integrate_posterior(model: TagModel, terms: Sequence[IndexTerm] = ()) -> Distribution:
    """The marginal posterior of this season's survival (Holt's equation 9), without sampling.

    With l for the negative log posterior, Laplace's method gives

        p(logit s) = constant * (the integral of exp(-l) over every other parameter)

    Args:
        model: the tags and the prior.
        terms: one for each index to add.

    Returns:
        The distribution of survival, as a proportion.

    >>> import salmoncast
    >>> model = TagModel.from_rows(salmoncast.example("cwt"), "shared")
    >>> round(float(integrate_posterior(model).median()), 2)
    0.03
    """
    return posteriors(tag_curve(model), [terms])[0]


def posteriors(
    curve: Callable[[np.ndarray], np.ndarray], term_sets: Sequence[Sequence[IndexTerm]]
) -> list[Distribution]:
    """Add each set's index terms to a log density of logit survival (Holt's equation 9).

        ln p(logit s) = curve(logit s) - precision (ln s - centre)^2 / 2 + constant

    The centre and precision are those of each set, from `pooled`. The grid has the shape
    (sets, points).

    Each pass narrows the grid to where the probability is, so a sharp index far from the tags is
    resolved as well as any other.
    """
    centre, precision = np.array([pooled(terms) for terms in term_sets]).T[..., None]
    low, high = -_WIDEST_LOGIT * np.ones_like(centre), _WIDEST_LOGIT * np.ones_like(centre)
    for points in _POINTS_BY_PASS:
        spacing = (high - low) / (points - 1)
        grid = low + spacing * np.arange(points)
        height = curve(grid) - precision * (special.log_expit(grid) - centre) ** 2 / 2
        height -= height.max(axis=1, keepdims=True)
        likely = height > -_NEGLIGIBLE
        low = grid.min(axis=1, where=likely, initial=np.inf, keepdims=True) - spacing
        high = grid.max(axis=1, where=likely, initial=-np.inf, keepdims=True) + spacing
    return [Distribution.from_grid(*row, LOGIT) for row in zip(grid, np.exp(height), strict=True)]
