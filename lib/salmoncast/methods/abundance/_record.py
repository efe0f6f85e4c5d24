"""Past years and this season's two inputs, as every abundance model reads them."""

import numpy as np
import pandas as pd

from salmoncast.core._notes import Note, reason_of
from salmoncast.core._zeros import lift_zeros
from salmoncast.core.errors import CannotForecast
from salmoncast.core.method import Season

INPUTS = {"preseason": "preseason forecast", "catch_rate": "catch rate"}


def past_years(history: pd.DataFrame) -> tuple[pd.DataFrame, list[Note]]:
    """Every column, in order of year, and a note if an abundance of zero had to be lifted."""
    past = history.reindex(columns=["year", "abundance", *INPUTS]).sort_values("year")
    past["abundance"], notes = lift_zeros(past["abundance"])
    return past[past["abundance"] > 0], notes


def season_input(season: Season, column: str) -> float:
    """This year's value of one of the `INPUTS`."""
    value = float(season.rows.iloc[0].get(column, "nan"))
    if np.isnan(value):
        raise CannotForecast(f"no {INPUTS[column]} for this year")
    return value


def blank_year_notes(past: pd.DataFrame, column: str) -> list[Note]:
    """A note on the past years, if any, in which one of the `INPUTS` is blank."""
    years = past["year"][past[column].isna()].tolist()
    message = f"the {INPUTS[column]} fit leaves out years without one:"
    note = Note("years-left-out", message, level="info", subject=column, cases=years)
    return [note] if years else []


def unused_input_note(column: str, error: CannotForecast) -> Note:
    """The note that a forecast was made without one of the `INPUTS`, and why."""
    effect = "starts from past abundance" if column == "preseason" else "not updated in season"
    reason = reason_of(error)
    subject = f"{column} {reason.code} {reason.subject}"
    return Note("dropped-input", f"{effect} ({reason})", subject=subject)
