"""The depletion model of weekly tag recoveries (Holt, Cox and Sawada 2007, equations 1-4 and 9)."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, get_args

import numpy as np
import pandas as pd
from scipy import special

from salmoncast.core._notes import Note
from salmoncast.core.errors import CannotForecast, InputError, listed
from salmoncast.core.historical import FEWEST_YEARS, require_years
from salmoncast.core.method import Season
from salmoncast.methods.cwt.records import Records

# How past survivals are treated. `TagModel.from_rows` explains the three.
Reading = Literal["shared", "fixed", "free"]

# The report gives ln q no prior. A nearly flat one keeps a week that never saw a tag finite.
_LOG_CATCHABILITY_SD = 10.0
_FIXED_SD, _FREE_SD = 1e-3, 1e3


def expected_tags(s: np.ndarray, R: np.ndarray, q: np.ndarray, E: np.ndarray) -> np.ndarray:
    """The tagged fish that a fishery is expected to catch (Holt's equations 1 and 2).

    In year t and week w, it takes a share of the N fish that are left:

        C[t, w] = N[t, w] (1 - exp(-q[w] E[t, w]))
        N[t, w] = s[t] R[t] - (the sum of C[t, j] over earlier weeks j)

    Args:
        s: marine survival, of shape (..., years).
        R: tagged fish released, of shape (years,).
        q: catchability, of shape (..., weeks).
        E: effort, of shape (years, weeks).

    Returns:
        C, of shape (..., years, weeks).

    >>> s, R, q = np.array([0.05]), np.array([20_000]), np.array([0.1, 0.1])
    >>> expected_tags(s, R, q, E=np.ones((1, 2))).round(1)
    array([[95.2, 86.1]])
    """
    mortality = q[..., None, :] * E
    N = (s * R)[..., None] * np.exp(mortality - mortality.cumsum(axis=-1))
    return -N * np.expm1(-mortality)


def survival_prior(records: Records) -> tuple[float, float]:
    """The mean and standard deviation of past years' logit survival."""
    require_years((records.survival > 0).sum(), FEWEST_YEARS)
    past = special.logit(records.survival)
    if past.std() < 1e-9:
        raise CannotForecast("past survivals are all the same, so they give no prior")
    return past.mean(), past.std(ddof=1)


@dataclass(frozen=True, eq=False)
class TagModel:
    """The joint posterior of each year's logit survival and each week's ln catchability.

    Parameters are in that order, with the season being forecast as the last year. With Chat from
    `expected_tags`, the negative log posterior (Holt's equations 4 and 9, without an index) is

        sum(Chat - C ln Chat) + sum((parameters - prior_mean)^2 / (2 prior_sd^2))

    Make one with `TagModel.from_rows`. Its `log_density` is minus this sum.

    Args:
        released: R, of shape (years,).
        tags, effort: C and E, of shape (years, weeks).
        used: whether each year and week enters the likelihood, of the same shape.
        prior_mean, prior_sd: of each parameter's normal prior, of shape (years + weeks,).
        notes: what was left out of the table.

    Returns:
        A model to give to `sample_posterior` or `integrate_posterior`.

    >>> import salmoncast
    >>> table = salmoncast.example("cwt")
    >>> model = TagModel.from_rows(table[table["year"] <= 1995], "fixed")
    >>> model.tags.shape, model.prior_mean.shape
    ((8, 6), (14,))
    """

    released: np.ndarray
    tags: np.ndarray  # zero wherever `used` is false
    effort: np.ndarray  # zero if closed or missing
    used: np.ndarray
    prior_mean: np.ndarray
    prior_sd: np.ndarray
    notes: tuple[Note, ...] = ()

    @classmethod
    def from_rows(cls, rows: pd.DataFrame, past_survival: Reading) -> "TagModel":
        """The model that forecasts the last year of a table from the years before it.

        Args:
            rows: as from `load`, cut at the week of the forecast. The last year's survival is
                not read, and each earlier year must have one.
            past_survival: "fixed" holds past survivals at their postseason estimates. "free"
                estimates them with no prior, as Holt's equations 3 and 9 say together. "shared"
                gives them this year's prior, which is our repair and the `cwt` model.

        Returns:
            The model, for `sample_posterior` or `integrate_posterior`.

        >>> import salmoncast
        >>> TagModel.from_rows(salmoncast.example("cwt"), "shared").released.shape
        (18,)
        """
        if past_survival not in get_args(Reading):
            raise InputError(f"past_survival must be one of {listed(get_args(Reading))}")
        rows = rows.sort_values(["year", "week"])
        year, week = int(rows["year"].iloc[-1]), int(rows["week"].iloc[-1])
        past, season = rows[rows["year"] < year], rows[rows["year"] == year]
        if past["survival"].isna().any():
            raise InputError(f"each year before {year} needs a survival; leave out the others")
        return cls.of(Records.of(past, Season(year, week, season)), past_survival)

    @classmethod
    def of(cls, records: Records, reading: Reading = "shared") -> "TagModel":
        """The model of these records, with a prior from past years only."""
        prior_mean, prior_sd = survival_prior(records)
        if records.release_problem:
            raise CannotForecast(records.release_problem)
        if np.isnan(records.effort[:-1]).all():
            raise CannotForecast("no past effort is given")
        no_effort = records.counted & np.isnan(records.effort)
        used = records.counted & ~no_effort
        if not used[:-1].any():
            raise CannotForecast("no past week has tags, effort and a number released together")
        comparable = used[:-1].any(axis=0)
        used &= comparable
        tags, effort = np.where(used, records.tags, 0), np.nan_to_num(records.effort) * comparable
        if not tags[:-1].any():
            raise CannotForecast("no tag was recovered in past years, so catchability is unknown")

        notes = records.suspect_tags() + records.left_out(comparable)
        notes += records.note_on(no_effort, "effort is missing, so tags were left out")
        if not used[-1].any():
            notes.append(Note("no-tags-yet", "this season's tags add nothing yet"))

        released = np.where(records.release_known, records.released, 1)
        exposure = (records.survival * released[:-1]) @ (effort * used)[:-1].sum(axis=1)
        n, weeks = len(records.survival), len(records.weeks)
        mean = np.repeat([prior_mean, np.log(tags[:-1].sum() / exposure)], [n + 1, weeks])
        sd = np.repeat([prior_sd, _LOG_CATCHABILITY_SD], [n + 1, weeks])
        if reading != "shared":
            mean[:n] = special.logit(records.survival)
            # To hold a survival fixed, its prior must outweigh however many tags there are.
            fixed_sd = _FIXED_SD / max(1, tags.sum(axis=1).max() / 1000)
            sd[:n] = fixed_sd if reading == "fixed" else _FREE_SD
        return cls(released, tags, effort, used, mean, sd, tuple(notes))

    @cached_property
    def current(self) -> int:
        """Where this season's logit survival is among the parameters."""
        return len(self.released) - 1

    def split(self, parameters: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The logit survivals, of shape (..., years), and the ln catchabilities, (..., weeks)."""
        return parameters[..., : self.current + 1], parameters[..., self.current + 1 :]

    def fishing_mortality(self, parameters: np.ndarray) -> np.ndarray:
        """Catchability times effort, q E, of shape (..., years, weeks)."""
        return np.exp(self.split(parameters)[1])[..., None, :] * self.effort

    def expected_tags(self, parameters: np.ndarray) -> np.ndarray:
        """C = N (1 - exp(-q E)), where N is s R less earlier catches (Holt's equations 1, 2)."""
        logit_s, log_q = self.split(parameters)
        return expected_tags(special.expit(logit_s), self.released, np.exp(log_q), self.effort)

    def log_density(self, parameters: np.ndarray) -> np.ndarray:
        """Poisson log likelihood plus log prior, less constants (Holt's equations 4 and 9).

        `parameters` has the shape (..., years + weeks), and the result (...).
        """
        expected = self.expected_tags(parameters) * self.used
        likelihood = (self.tags * np.log(expected + 1e-300) - expected).sum(axis=(-2, -1))
        return likelihood - (((parameters - self.prior_mean) / self.prior_sd) ** 2).sum(axis=-1) / 2
