"""The constants of the recommended model."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Settings:
    """Every constant of `recommended`."""

    half_life: float = 4.0  # the years in which a past year's weight in a mean halves
    most_years: int = 40
    # Each variance starts from its prior, and each slope from zero, with this many years' weight.
    prior_years: float = 4.0
    survival_sd: float = 0.6  # the prior standard deviation of ln survival
    catchability_sd: float = 0.3  # and of a year's ln catchability
    # Catch may rise less than in proportion to effort, or effort may be badly measured.
    effort_powers: tuple[float, ...] = (0, 0.25, 0.5, 0.75, 1)
    effort_power_odds: tuple[float, ...] = (1, 1, 1, 1, 4)


SETTINGS = Settings()
