"""How the constants of `siblings` were chosen, and how they do on a set that had no say in them.

Run it by hand; it takes a few minutes. Each fit starts from round guesses and is held near them.
"""

from dataclasses import asdict

import numpy as np
from _siblings_data import AGES, OPTIONS, table
from scipy import optimize, special

from salmoncast.core.method import Options, Season
from salmoncast.methods.siblings._adjustments import Learning, with_neighbours
from salmoncast.methods.siblings._broods import Structure
from salmoncast.methods.siblings._hindcasts import hindcast
from salmoncast.methods.siblings._panel import Panel
from salmoncast.methods.siblings._recommended import Settings
from salmoncast.methods.siblings._table import prepare

GROUPS = {
    "Bristol Bay": {"bristol": 1.0},
    "Fraser": {"fraser": 1.0},
    "Chinook": {"columbia": 0.5, "alsea": 0.15, "stock-a": 0.15},
}
# fmt: off
GUESSES = {
    "age_level": 0.15, "stock_level": 0.15, "level_correlation": 0.95,
    "brood": 0.1, "brood_correlation": 0.5,
    "cohort": 0.1, "cycle": 0.05, "age_cycle": 0.02, "year": 0.03, "noise": 0.03,
    "rare_noise": 0.003, "absent_noise": 3.0, "detectable": 0.01, "capacity": 0.3,
    "parent_slope": 0.05, "sibling_slope": 0.01, "sibling": 0.0,
    "lift": 0.0, "neighbours_error": 0.0, "neighbours_outlook": 0.0,
}
# fmt: on
HOLD = 0.04
RECENT, RECENT_WEIGHT = 2000, 3.0  # ages are better sampled now, and these runs are like the next


def panel(name: str) -> Panel:
    options = OPTIONS.get(name, Options())
    rows = prepare(table(name), options)
    rows = rows[rows["year"] >= rows["year"].max() - 60]
    return Panel.of(rows, Season(rows["year"].max(), None, rows.tail(0)), options)


def settings_at(steps: np.ndarray) -> Settings:
    values = {}
    for (name, guess), step in zip(GUESSES.items(), steps, strict=True):
        if name.endswith("correlation"):
            values[name] = float(special.expit(special.logit(guess) + step))
        else:
            values[name] = float(guess * np.exp(step) if guess else step / 5)
    structure = {name: values.pop(name) for name in asdict(Structure()) if name in values}
    return Settings(Structure(**structure), Learning(**values))


def errors(data: Panel, settings: Settings) -> np.ndarray:
    hindcasts = hindcast(data, settings.structure)
    scored = np.isfinite(data.total).cumsum(axis=1) > 10
    return np.where(
        scored, hindcasts.observed - with_neighbours(hindcasts, settings.learning), np.nan
    )


def choose(panels: dict[str, Panel], weights: dict[str, float]) -> Settings:
    """Minimise each set's smoothed log error, as a share of what the guesses give."""
    start = np.zeros(len(GUESSES))
    scales = {}
    for name, weight in weights.items():
        abs_errors = np.abs(errors(panels[name], settings_at(start)))
        years = np.where(panels[name].years >= RECENT, RECENT_WEIGHT, 1.0)
        scales[name] = np.sqrt(weight * years / np.nansum(years * abs_errors))

    def residuals(steps: np.ndarray) -> np.ndarray:
        parts = [HOLD * steps]
        for name, scale in scales.items():
            e = errors(panels[name], settings_at(steps))
            parts.append((scale * e / (e**2 + 0.04) ** 0.25)[np.isfinite(e)])
        return np.concatenate(parts)

    return settings_at(optimize.least_squares(residuals, start, max_nfev=7).x)


def main() -> None:
    weights = {name: weight for group in GROUPS.values() for name, weight in group.items()}
    panels = {name: panel(name) for name in weights}
    for left_out, group in {"nothing": {}, **GROUPS}.items():
        settings = choose(panels, {n: w for n, w in weights.items() if n not in group})
        print(f"Leaving out {left_out}: {settings}")
        for name in group or weights:
            abs_errors = np.abs(errors(panels[name], settings))
            issued = np.isfinite(panels[name].preseason)
            beside = (
                f", {np.nanmean(abs_errors[issued]):.3f} in the issued years"
                if issued.any()
                else ""
            )
            print(f"  {name}: log error {np.nanmean(abs_errors):.3f}{beside}", flush=True)


if __name__ == "__main__":
    main() if AGES.is_dir() else print(f"Skipped: there is no {AGES}")
