"""Integrate catchabilities and past survivals out of the tag model, without sampling.

At each of a few values of this season's survival, the other parameters are integrated by
Laplace's method (Tierney and Kadane 1986). The curve through those values serves every model.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from salmoncast.core.errors import CannotForecast
from salmoncast.methods.cwt.tags import TagModel

# In standard deviations from the mode. The far ones matter when an index contradicts the tags.
_SIDE = np.array([0.6, 1.2, 2, 3, 4.5, 6.5, 9, 13])
_NODES = np.concatenate([-_SIDE[::-1], [0], _SIDE])
_MOST_STEPS = 300


@dataclass(frozen=True, eq=False)
class TagCurve:
    """The log marginal posterior of this season's logit survival, given tags and prior.

    Called at any logit survival, it interpolates its arrays, each of shape (nodes,), and returns

        log_volume - signed_root^2 / 2
    """

    nodes: np.ndarray
    signed_root: np.ndarray  # of twice the fall from the peak: nearly straight, so it interpolates
    log_volume: np.ndarray

    def __call__(self, logit_survival: np.ndarray) -> np.ndarray:
        root = np.interp(logit_survival, self.nodes, self.signed_root)
        return np.interp(logit_survival, self.nodes, self.log_volume) - root**2 / 2


def joint_mode(model: TagModel) -> np.ndarray:
    """The parameters of highest posterior density, of shape (years + weeks,)."""
    return _maximise(model, model.prior_mean[None], hold_current=False)[0][0]


def tag_curve(model: TagModel) -> TagCurve:
    """The marginal posterior of this season's survival.

    At each node the other parameters take their best values. With H the Fisher information about
    them there, Laplace's approximation is

        ln p(logit s) = (the log density at those values) - ln|H| / 2 + constant
    """
    mode = joint_mode(model)
    unit = np.zeros_like(mode)
    unit[model.current] = 1
    covariance = _Curvature.at(model, mode[None], hold_current=False).solve(unit[None])[0]
    starts = mode + _NODES[:, None] * covariance / np.sqrt(covariance[model.current])
    best, height, curvature = _maximise(model, starts, hold_current=True)
    nodes = best[:, model.current]
    root = np.sign(_NODES) * np.sqrt(2 * np.maximum(height[len(_SIDE)] - height, 0))
    log_volume = -curvature.log_determinant() / 2

    # Past the last nodes the tails carry on as a normal's, and no wider than the prior's.
    slopes = np.maximum(np.diff(root) / np.diff(nodes), 1 / model.prior_sd[model.current])
    far = 1e3
    return TagCurve(
        np.concatenate([[nodes[0] - far], nodes, [nodes[-1] + far]]),
        np.concatenate([[root[0] - far * slopes[0]], root, [root[-1] + far * slopes[-1]]]),
        np.concatenate([log_volume[:1], log_volume, log_volume[-1:]]),
    )


@dataclass(frozen=True, eq=False)
class _Curvature:
    """The gradient and Fisher information at a stack of points.

    Years are tied to each other only through the weeks, so they are eliminated one by one and the
    cost grows in step with their number. The information matrix is [[diag(years), cross],
    [cross', W]], and `weeks` holds its Schur complement, W - cross' diag(years)^-1 cross.
    """

    gradient: np.ndarray  # (points, years + weeks)
    years: np.ndarray  # (points, years)
    cross: np.ndarray  # (points, years, weeks)
    weeks: np.ndarray  # (points, weeks, weeks)

    @classmethod
    def at(cls, model: TagModel, points: np.ndarray, hold_current: bool) -> "_Curvature":
        """With J the slopes of ln Chat, the gradient is J'(C - Chat) and the information
        J' diag(Chat) J, each with the prior's part added. `points` is (points, years + weeks).
        """
        mortality = model.fishing_mortality(points)
        expected = model.expected_tags(points) * model.used
        residual = model.tags - expected
        # The slope of ln Chat in its own week's ln q. In an earlier week's, it is -mortality.
        q_slope = 1 / special.exprel(mortality)
        s_slope = special.expit(-model.split(points)[0])  # and in its year's logit survival
        if hold_current:
            s_slope[:, -1] = 0

        later = _later(expected)
        total_slope = expected * q_slope - mortality * later  # of a year's tags, in each ln q
        by_week = (residual * q_slope - mortality * _later(residual)).sum(axis=1)
        gradient = np.concatenate([s_slope * residual.sum(axis=2), by_week], axis=1)
        gradient -= (points - model.prior_mean) / model.prior_sd**2
        if hold_current:
            gradient[:, model.current] = 0

        year_prior, week_prior = model.split(model.prior_sd**-2)
        years = s_slope**2 * expected.sum(axis=2) + year_prior
        cross = s_slope[..., None] * total_slope
        upper = np.triu(-mortality.mT @ total_slope, 1)
        diagonal = (expected * q_slope**2 + mortality**2 * later).sum(axis=1) + week_prior
        weeks = upper + upper.mT + diagonal[:, None] * np.eye(len(week_prior))
        return cls(gradient, years, cross, weeks - cross.mT @ (cross / years[..., None]))

    def solve(self, vectors: np.ndarray) -> np.ndarray:
        """The inverse information times each of `vectors`, of shape (points, years + weeks)."""
        n = self.years.shape[1]
        by_year = (vectors[:, :n] / self.years)[..., None]
        by_week = np.linalg.solve(self.weeks, vectors[:, n:, None] - self.cross.mT @ by_year)
        by_year = by_year - self.cross @ by_week / self.years[..., None]
        return np.concatenate([by_year, by_week], axis=1)[..., 0]

    def log_determinant(self) -> np.ndarray:
        """The log determinant of the information, of shape (points,)."""
        return np.log(self.years).sum(axis=1) + np.linalg.slogdet(self.weeks)[1]


def _later(values: np.ndarray) -> np.ndarray:
    """The sum over the weeks after each week."""
    running = values.cumsum(axis=-1)
    return running[..., -1:] - running


def _maximise(
    model: TagModel, points: np.ndarray, hold_current: bool
) -> tuple[np.ndarray, np.ndarray, _Curvature]:
    """Fisher scoring from each start at once, with a shorter step wherever the last one failed.

    A full step is the inverse information times the gradient. It returns the best points, of shape
    (points, years + weeks), their log densities, and the curvature there. With `hold_current`,
    this season's survival stays where it started.
    """
    height, stride = model.log_density(points), np.ones(len(points))
    for _ in range(_MOST_STEPS):
        curvature = _Curvature.at(model, points, hold_current)
        step = curvature.solve(curvature.gradient)
        gain = (step * curvature.gradient).sum(axis=1)
        # A start far below the best has almost no probability, and needs less precision.
        if (gain * stride < (1e-4 * (1 + height.max() - height) if hold_current else 1e-7)).all():
            return points, height, curvature
        trial = points + step * (stride / np.maximum(np.abs(step).max(axis=1), 1))[:, None]
        trial_height = model.log_density(trial)
        better = trial_height >= height
        points = np.where(better[:, None], trial, points)
        height = np.where(better, trial_height, height)
        stride = np.where(better, np.minimum(1.5 * stride, 1), stride / 3)
    raise CannotForecast("the tag model did not converge; check tags, effort and numbers released")
