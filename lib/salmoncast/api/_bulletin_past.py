"""Look back from one point of a season, knowing only what was known at that point."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from salmoncast.api._inputs import Inputs
from salmoncast.api._seasons import _week, stocks_of
from salmoncast.core._floor import Floored
from salmoncast.core.errors import collected_warnings
from salmoncast.core.forecast import Forecast, to_frame
from salmoncast.core.method import HISTORICAL
from salmoncast.core.replay import Progress, replay
from salmoncast.present._bulletin.facts import Facts

_FEWEST_FOR_A_RECORD = 5
_DAYS_IN_A_WEEK = 7


def as_of_last_data(inputs: Inputs, season: pd.DataFrame, rows: pd.DataFrame) -> pd.DataFrame:
    """Forecast rows dated by their last data, though a later week or date was asked for.

    Otherwise their record would be that of forecasts which knew more.
    """
    first, calendar = rows.iloc[0], inputs.method.calendar
    if calendar:
        so_far = calendar.cut(season, first["through"])
        return rows.assign(through=calendar.dates(so_far)[-1]) if so_far["count"].count() else rows
    if pd.notna(first["week"]) and len(so_far := season[season["week"] <= first["week"]]):
        return rows.assign(week=_week(inputs, so_far, None)).astype({"week": "Int64"})
    return rows


def past_forecasts(
    inputs: Inputs, lead: pd.Series, models: Sequence[str], progress: Progress = iter
) -> list[Forecast]:
    """Every earlier year, forecast at the same point of its season as the `lead` row."""
    method, earlier = inputs.method, inputs.table[inputs.table["year"] < lead["year"]]
    known = earlier.dropna(subset=method.outcome)
    if known["year"].nunique() < method.initial_years + _FEWEST_FOR_A_RECORD:
        method = replace(method, initial_years=min(method.initial_years, _FEWEST_FOR_A_RECORD))
    if known.empty:
        return []
    quick = [name for name in models if name not in method._slow(earlier.columns)]
    names = list(dict.fromkeys([lead["model"], *quick, HISTORICAL]))
    with collected_warnings(pass_on=False):
        made = replay(
            method, earlier, names, options=inputs.options, progress=progress, **point_of(lead)
        )
    return [f for f in made if f.age is None]


def point_of(row: pd.Series) -> dict[str, Any]:
    """The point of the season that a row was made at, as `replay` takes it."""
    if pd.notna(row.get("through")):
        return {"dates": [row["through"]]}
    return {"weeks": [int(row["week"])]} if pd.notna(row["week"]) else {}


def evidence(inputs: Inputs, stock: str, lead: pd.Series) -> pd.DataFrame | None:
    """One stock's evidence as it stood, under the user's own heading where there is one."""
    method, table = inputs.method, inputs.table
    if method.evidence is None:
        return None
    season = table[table["year"] == lead["year"]]
    if method.calendar:
        season = method.calendar.cut(season, lead["through"])
    elif pd.notna(lead["week"]):
        season = season[season["week"] <= lead["week"]]
    hidden = [name for name in season if f"{name} ".startswith(f"{method.outcome} ")]
    season = season.assign(**dict.fromkeys(hidden, np.nan))
    known = pd.concat([table[table["year"] < lead["year"]], season], ignore_index=True)
    known = known[stocks_of(known) == stock].reset_index(drop=True)
    rows = method.evidence(known, inputs.options)
    label = rows.columns[-1]
    theirs = inputs.loaded.headings.get(label.lower(), label)
    return rows if theirs in rows else rows.rename(columns={label: theirs})


def week_ago(inputs: Inputs, own: pd.DataFrame, facts: Facts) -> pd.Series | None:
    """The forecast as it was then. There is none outside a season, or in its first week."""
    lead, calendar = facts.lead, inputs.method.calendar
    season = own[own["year"] == lead["year"]]
    if not facts.answered:
        return None
    if calendar:
        if lead["through"] not in (dates := calendar.dates(season))[_DAYS_IN_A_WEEK:]:
            return None
        step: dict[str, Any] = {"dates": [dates[dates.index(lead["through"]) - _DAYS_IN_A_WEEK]]}
    elif pd.notna(lead["week"]) and lead["week"] > season["week"].min():
        step = {"weeks": [int(lead["week"]) - 1]}
    else:
        return None
    year, options = [lead["year"]], inputs.options
    made = replay(inputs.method, inputs.table, [lead["model"]], years=year, options=options, **step)
    stock = stocks_of(own).iloc[0]
    made = [f for f in made if (f.stock or "") == stock]
    return to_frame(made, facts.threshold).assign(counted=counted(made)).iloc[0]


def counted(made: Sequence[Forecast]) -> float:
    """The fish of the run that these forecasts of one season knew to be in."""
    given = [float(f.details["counted"]) for f in made if "counted" in f.details]
    shapes = [f.distribution for f in made if isinstance(f.distribution, Floored)]
    return max(given or [shape.transformed.count for shape in shapes], default=0.0)
