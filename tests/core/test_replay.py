from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from salmoncast.core._notes import Note
from salmoncast.core.distribution import Distribution
from salmoncast.core.forecast import Forecast, attempt
from salmoncast.core.historical import historical
from salmoncast.core.method import Method
from salmoncast.core.regression import least_squares
from salmoncast.core.replay import replay
from salmoncast.core.scales import LOG

TABLE = pd.DataFrame(
    [(year, week, 10.0 + year, week) for year in (1, 2, 3, 5, 6) for week in (7, 8, 9)],
    columns=["year", "week", "size", "index"],
)


def seen_by_a_model(**choices):
    seen = []

    def fit(history, models, options):
        return lambda season: seen.append((history, season)) or []

    method = Method("spy", "size", fit, lambda c: ["spy"], lambda c: [], lambda o: LOG, 3)
    replay(method, TABLE, ["spy"], **choices)
    return seen


@pytest.mark.parametrize(
    ("scheme", "years"),
    [("one-year-ahead", {1, 2}), ("leave-one-out", {1, 2, 5, 6}), ("in-sample", {1, 2, 3, 5, 6})],
)
def test_a_model_sees_only_what_the_scheme_allows(scheme, years):
    [(history, season)] = seen_by_a_model(years=[3], weeks=[8], scheme=scheme)
    assert set(history["year"]) == years
    assert season.rows["week"].tolist() == [7, 8]
    assert "size" not in season.rows


def test_scoring_starts_after_the_initial_years():
    assert {season.year for _, season in seen_by_a_model()} == {5, 6}


def test_historical_is_the_textbook_prediction_interval():
    logs = np.log([3.0, 5, 1.5, 4, 9, 7])  # a zero stands at half of the smallest
    expected = stats.t(5, logs.mean(), logs.std(ddof=1) * np.sqrt(7 / 6)).ppf([0.1, 0.5, 0.9])
    made = historical([3, 5, 0, 4, 9, 7], LOG)
    assert made.distribution.quantile([0.1, 0.5, 0.9]) == pytest.approx(np.exp(expected))
    assert "zero" in made.notes[0]
    assert [(note.code, note.level) for note in made.notes] == [("zero-outcomes", "warning")]


def test_a_users_plain_text_becomes_a_note_and_a_note_keeps_its_fields():
    shape, typed = Distribution.normal(0, 1), Note("gap", "a gap", level="info")
    for forecast in (
        Forecast("mine", notes=("plain", typed)),
        Forecast.of("mine", shape, notes=["plain", typed]),
        replace(Forecast("mine"), notes=("plain", typed)),
    ):
        assert forecast.notes == ("plain", "a gap")
        assert [note.level for note in forecast.notes] == ["warning", "info"]


def test_refusals_that_differ_only_in_numbers_can_be_joined():
    def refusal(rows):
        [note] = attempt("mine", lambda: least_squares(np.ones((rows, 3)), np.ones(rows))).notes
        return note

    first, second = refusal(2), refusal(3)
    assert first == "too few years: 3 coefficients need 4 rows, and have 2" != second
    assert (first.code, first.subject) == (second.code, second.subject)
