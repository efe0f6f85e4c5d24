"""One model's answer for one season, and the table of such answers."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np
import pandas as pd

from salmoncast.core._notes import Note, reason_of
from salmoncast.core.distribution import Distribution
from salmoncast.core.errors import CannotForecast
from salmoncast.core.scores import crps_log

PointKind = Literal["mode", "mean", "median"]

TOO_FAR = "an input is too far from past values; check its units"
QUANTILES = {
    "q05": 0.05,
    "q10": 0.10,
    "q25": 0.25,
    "median": 0.50,
    "q75": 0.75,
    "q90": 0.90,
    "q95": 0.95,
}
FORECAST_COLUMNS = [
    *("model", "stock", "year", "week", "point", "point_kind"),
    *QUANTILES,
    *("p_below", "observed"),
]


@dataclass(frozen=True)
class Forecast:
    """A distribution and its point, or no distribution and the reason in `notes`.

    A model sets the fields up to `stock`. The replay adds the season and `observed`. A user's own
    model may give its notes as plain text, and each then becomes a `Note` that is a warning.
    """

    model: str
    distribution: Distribution | None = None
    point: float = np.nan
    point_kind: PointKind | None = None
    notes: tuple[Note, ...] = ()
    stock: str | None = None
    year: int | None = None
    week: int | None = None
    observed: float = np.nan
    through: str | None = None
    age: str | None = None  # set by the model, on the forecast of one part of the outcome
    details: Mapping[str, float | str] = field(default_factory=dict, hash=False)  # more columns

    def __post_init__(self) -> None:
        object.__setattr__(self, "notes", tuple(map(Note.of, self.notes)))

    @classmethod
    def of(
        cls,
        model: str,
        distribution: Distribution,
        point_kind: PointKind = "median",
        notes: Iterable[str] = (),
    ) -> "Forecast":
        """A forecast whose point is the distribution's own mode, mean or median."""
        point = getattr(distribution, point_kind)()
        return cls(model, distribution, point, point_kind, tuple(map(Note.of, notes)))


def attempt(model: str, make: Callable[[], Forecast], stock: str | None = None) -> Forecast:
    """Call `make`, turning `CannotForecast` into "no forecast" with its reason.

    A wild extrapolation that has run off the end of the outcome's scale is no forecast either.
    """
    try:
        forecast = make()
        if (distribution := forecast.distribution) and not (
            distribution.scale.allows(forecast.point) and distribution.quantile(0.95) < np.inf
        ):
            raise CannotForecast(TOO_FAR)
    except CannotForecast as error:
        return Forecast(model, notes=(reason_of(error),), stock=stock)
    return forecast if stock is None else replace(forecast, stock=stock)


def to_frame(
    forecasts: Iterable[Forecast],
    threshold: float | None = None,
    goal: tuple[float, float] | None = None,
) -> pd.DataFrame:
    """Set out forecasts as a table, which `score` can take.

    Args:
        forecasts: as from `replay`.
        threshold: the value that `p_below` is the chance of falling below.
        goal: a range. Its low end is then the threshold, and `p_within` and `p_above` are added.

    Returns:
        A table with one row for each forecast. `model`, `stock`, `year` and `week` say which it
        is. `point` and `point_kind` are the model's own point, and `q05`, `q10`, `q25`, `median`,
        `q75`, `q90` and `q95` are quantiles. Then come `p_below`; `observed`; `pit`, the chance
        of an outcome below the observed one; `crps_log`, the forecast's score; and `note`. Where
        they apply, `through`, `age`, the model's own details, `p_within` and `p_above` follow.

    >>> forecast = Forecast.of("mine", Distribution.normal(np.log(100), 0.2))
    >>> to_frame([forecast], goal=(100, 140))[["p_below", "p_within", "p_above"]].round(2)
       p_below  p_within  p_above
    0      0.5      0.45     0.05
    """
    forecasts, threshold = list(forecasts), goal[0] if goal else threshold
    levels = np.array(list(QUANTILES.values()))
    rows = []
    for f in forecasts:
        quantiles, p_below, pit, crps = [np.nan] * len(levels), np.nan, np.nan, np.nan
        if f.distribution is not None:
            quantiles = f.distribution.quantile(levels).tolist()
            p_below = np.nan if threshold is None else f.distribution.cdf(np.float64(threshold))
            pit = f.distribution.pit(f.observed)
            crps = crps_log(f.distribution, f.observed)
        identity = (f.model, f.stock, f.year, f.week, f.point, f.point_kind)
        rows.append((*identity, *quantiles, p_below, f.observed, pit, crps, "; ".join(f.notes)))
    frame = pd.DataFrame(rows, columns=[*FORECAST_COLUMNS, "pit", "crps_log", "note"])
    numbers = ["point", *QUANTILES, "p_below", "observed", "pit", "crps_log"]
    frame = frame.astype({"year": "Int64", "week": "Int64"} | dict.fromkeys(numbers, float))
    extra = pd.DataFrame([{"through": f.through, "age": f.age, **f.details} for f in forecasts])
    unused = [name for name in ("through", "age") if name in extra and extra[name].isna().all()]
    frame = frame.join(extra.drop(columns=unused))
    if goal:
        upper = goal[1] * (1 + 1e-12)  # a run that ends on the upper goal is within it
        cdf = np.array([f.distribution.cdf(upper) if f.distribution else np.nan for f in forecasts])
        frame = frame.assign(p_within=cdf - frame["p_below"], p_above=1 - cdf)
    if "age" in frame:  # a threshold is for the whole return
        chances = frame.columns.intersection(["p_below", "p_within", "p_above"])
        frame.loc[frame["age"].notna(), chances] = np.nan
    return frame
