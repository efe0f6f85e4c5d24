"""Preseason forecasts of a two-year salmon's return from spawners and past returns.

The eight models of Haeseker, Peterman, Su and Wood (2005), and a pooled average.

    Equation  Model              Carried out by
    1         last-cycle         naive.last_cycle
    2         two-cycle-mean     naive.two_cycle_mean
    3         ricker             fit_ricker(panel)
    3, 4      ricker-ar1         fit_ricker_ar1(panel)
    5         ricker-sst         fit_ricker(panel, panel.sst)
    6         mixed-effects      fit_mixed_effects(panel)
    7, 8      kalman             fit_kalman(panel)
    9         those of 3 to 8    mean_recruits
    (none)    kalman+last-cycle  kalman.kalman_and_last_cycle
    10 to 12  the scores         salmoncast.core.scores.score

A `Panel` holds the R, S and X of every stock, and each function fits all stocks at once.
"""

from salmoncast.methods.recruits._models import METHOD, PAPER_MODELS, method_with
from salmoncast.methods.recruits.kalman import fit_kalman
from salmoncast.methods.recruits.mixed_effects import fit_mixed_effects
from salmoncast.methods.recruits.panel import Panel
from salmoncast.methods.recruits.ricker import fit_ricker, fit_ricker_ar1, mean_recruits

__all__ = [
    "EQUATIONS",
    "METHOD",
    "PAPER_MODELS",
    "Panel",
    "fit_kalman",
    "fit_mixed_effects",
    "fit_ricker",
    "fit_ricker_ar1",
    "mean_recruits",
    "method_with",
]

EQUATIONS = (Panel, fit_ricker, fit_ricker_ar1, fit_mixed_effects, fit_kalman, mean_recruits)
