"""The fields by which the page, the bulletin and a backtest route the notes of `run-size`."""

from pathlib import Path

import pandas as pd
import pytest

from salmoncast.core.errors import InputError
from salmoncast.core.method import Options
from salmoncast.core.replay import replay
from salmoncast.methods.run_size import METHOD

CASES = Path(__file__).parents[1] / "cases"


def table_with(name, **indices):
    """A case whose count is replaced by indices, each a varying share of it."""
    table = pd.read_csv(CASES / f"{name}.csv")
    count = table.pop("count") * (1 + table["year"] % 3 / 10)
    return table.assign(**{index: share * count for index, share in indices.items()})


def notes_of(table, week, model="recommended", **options):
    when = {"years": [2024], "weeks": [week]}
    [forecast] = replay(METHOD, table, [model], options=Options(**options), **when)
    return {note.code: note for note in forecast.notes}


def test_indices_still_at_zero_share_one_blocking_note_that_offers_the_flag():
    note = notes_of(table_with("no_fish", **{"net {a}": 0.1, "seine": 0.2}), 29)["index-still-zero"]
    assert note.message.startswith("net {a}, seine are still zero")
    assert note.message.endswith("assumes no fishing")  # a bulletin drops the remedy
    assert (note.level, note.flags) == ("blocking", ("--zeros",))


def test_a_closed_week_offers_the_flag_until_the_user_has_answered():
    table = table_with("weir_base", catch=0.1)
    now = table["year"] == 2024
    gains = table.loc[now, "catch"].diff().fillna(0)
    table.loc[now, "catch"] = gains.mask(table["week"] == 27, 0).cumsum()
    asked = notes_of(table, 29)["assumed-closed"]
    assert (asked.level, asked.flags) == ("warning", ("--zeros",))
    answered = notes_of(table, 29, zeros="closed")["closed-weeks"]
    assert (answered.level, answered.flags) == ("info", ())


def test_zeros_closed_on_a_count_names_the_flag():
    notes = notes_of(pd.read_csv(CASES / "no_fish.csv"), 29, zeros="closed")
    assert notes["zeros-are-counts"].flags == ("--zeros",)


def test_a_count_that_is_refused_names_the_flag():
    with pytest.raises(InputError) as error:
        notes_of(table_with("weir_base", catch=0.1), 29, counts=("sonar",))
    assert error.value.flags == ("--count",)


def test_too_few_years_in_different_weeks_are_one_subject():
    table = table_with("weir_base", catch=0.1).query("year > 2020")
    early, late = (notes_of(table, week, "catch-aicc")["too-few-years"] for week in (28, 29))
    assert early != late and early.subject == late.subject
