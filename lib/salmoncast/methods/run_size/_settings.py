"""Every constant of `recommended`. The fish still to come use those of the `counts` method."""

from dataclasses import dataclass

from salmoncast.core._drift import Autoregressive

_DRIFT = Autoregressive(shares=(0.3, 0.6, 0.9), persistences=(0.5, 0.8, 0.95))


@dataclass(frozen=True)
class Settings:
    """One set for all rivers."""

    drift: Autoregressive = _DRIFT
    most_years: int = 100  # in a regression, whose cost grows with the cube of the years
    offset: float = 0.02  # share of an index's usual value, added so that zero has a logarithm
    index_power: float = 0.5  # the indices' weight is the share of the season seen, to this power
    preseason_prior_years: float = 2  # a preseason forecast starts as good as history, for so long
    other_units: float = 10  # a preseason this many times from every past run is left out
    rounding: float = 0.03  # a count that ends within this share of the run ends at it
    odd_years: float = 0.3  # the share of years in which it need not
    negligible: float = 0.01  # a share of a usual season that is too small for a note
    notable: float = 0.1  # a share that could change the decision


SETTINGS = Settings()
