"""The sum of several stocks' forecasts, allowing for the errors that they share."""

from collections.abc import Sequence

import numpy as np
from scipy import special

from salmoncast.core.distribution import LEVELS, Distribution

TOTAL = "total"
PRIOR_CORRELATION, PRIOR_YEARS = 0.3, 10
_DRAWS = 10_000
_FURTHEST = 0.005  # an outcome further into a tail than this counts as no further


def error_correlation(
    levels: np.ndarray, prior: float = PRIOR_CORRELATION, prior_years: float = PRIOR_YEARS
) -> np.ndarray:
    """The correlations among stocks' past errors, with shrinkage toward their mean.

    `levels` is (years, stocks): where each outcome fell in its forecast, or NaN. An error is the
    normal score z of that level. Errors are not centred, as a bias that stocks share is a shared
    error too. With r the correlation of a pair over its n years, and k = `prior_years`,

        common = (N mean(r) + k prior) / (N + k),    pair = (n r + k common) / (n + k)

    where N counts the years that have any pair.
    """
    known = ~np.isnan(levels)
    z = np.where(known, special.ndtri(np.clip(levels, _FURTHEST, 1 - _FURTHEST)), 0.0)
    years, squares = known.T.astype(float) @ known, (z**2).T @ known
    np.fill_diagonal(years, 0)
    pairs = z.T @ z / np.sqrt(np.maximum(squares * squares.T, 1e-12))
    mean, all_years = (years * pairs).sum() / max(years.sum(), 1), (known.sum(axis=1) > 1).sum()
    common = (all_years * mean + prior_years * prior) / (all_years + prior_years)
    correlation = (years * pairs + prior_years * common) / (years + prior_years)
    np.fill_diagonal(correlation, 1)
    return correlation


def total_of(parts: Sequence[Distribution], correlation: np.ndarray) -> Distribution:
    """The sum of draws from each part, joined by a Gaussian copula with these correlations."""
    values, vectors = np.linalg.eigh(correlation)
    # Pairs that were seen in different years may not fit together, and give negative eigenvalues.
    root = (vectors * np.sqrt(values.clip(0))) @ vectors.T
    root /= np.linalg.norm(root, axis=0)
    draws = np.random.default_rng(0).standard_normal((_DRAWS, len(parts)))
    scores, grid = (np.vstack([draws, -draws]) @ root).T, special.ndtri(LEVELS)
    sums = sum(
        np.interp(z, grid, part.quantile(LEVELS)) for z, part in zip(scores, parts, strict=True)
    )
    return Distribution.from_quantiles(np.quantile(np.log(sums), LEVELS))
