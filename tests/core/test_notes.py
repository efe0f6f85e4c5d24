import copy
import pickle
import warnings

import pytest

from salmoncast.core._notes import Case, Note, gathered, ranked, row_cases
from salmoncast.core.errors import SalmoncastWarning


def test_a_note_is_its_text_and_keeps_its_fields_in_a_copy():
    note = Note("dip", "falls:", level="info", file="a.csv", row=4, cases=[1, 2], remedy="Check")
    assert note == "a.csv, row 4: falls: 1, 2. Check" and note.place == ("a.csv", 4, "")
    for other in (copy.deepcopy(note), pickle.loads(pickle.dumps(note))):
        assert other == note and vars(other) == vars(note)


def test_a_stock_is_told_by_fields_and_never_by_words():
    anyone = Note("unused", "not used: Wood", file="Wood/a.csv")
    assert anyone.about("Egegik") == anyone
    assert Note("few", "few years", stock="Wood").about("Egegik") is None
    listing = Note("gap", "no row:", cases=[Case(f"W{n}", "Wood") for n in range(9)] + ["all"])
    assert listing.endswith("and 2 more") and listing.about("Egegik") == "no row: all"
    rows = Note("hidden", "hidden: row", cases=row_cases([2, 9]))
    assert rows.about("Wood", {9}) == "hidden: row 2" and rows.about("Wood", {2, 9}) is None


def test_a_step_gathers_notes_and_a_direct_call_warns():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        with gathered() as outer:
            with gathered() as inner:
                Note("a", "first").issue()
            Note("b", "second").issue()
    assert (inner, outer) == (["first"], ["second"])
    with pytest.warns(SalmoncastWarning, match="third"):
        Note("c", "third").issue()


def test_notes_are_ranked_by_level_and_given_once():
    notes = [Note("a", "minor", level="info"), "plain", Note("b", "grave", level="blocking")]
    assert ranked([*notes, "plain"]) == ["grave", "plain", "minor"]
