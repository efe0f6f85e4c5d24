"""Errors and notes say what they are by their fields, so that nothing need read their wording."""

import openpyxl
import pandas as pd
import pytest
from saving import CASES

from salmoncast import InputError
from salmoncast.core._notes import gathered
from salmoncast.core.method import Options
from salmoncast.io._files.limits import MOST_INDICES
from salmoncast.io._files.sheets import Upload
from salmoncast.io._grid.grid import AS_FOUND, ReadOptions
from salmoncast.io._yearly.table import read_table

YEARLY = "year,outcome,indicator"
BROODS = "brood_year,recruits,spawners"
WEEKLY = "year,week,run"
TWO_SITES = " ".join(f"{year},5,1,{site}" for site in "AB" for year in (2001, 2002, 2003))
MANY = range(MOST_INDICES + 1)
# The method, the file with a space for each line end, and the error's code, subject and flags.
REFUSALS = [
    ("indicator", f"{YEARLY} 2001,5,1 2001,6,2", "duplicate-rows", "", ""),
    ("indicator", f"{YEARLY},gear {TWO_SITES}", "duplicate-rows", "", "--where --sum"),
    ("indicator", f"{YEARLY},river {TWO_SITES}", "choose-columns", "", "--where"),
    ("indicator", f"{YEARLY},outcome 2001,5,1,6", "choose-columns", "outcome", "--column"),
    ("indicator", f"{YEARLY},,{YEARLY} 2001,5,1,,2001,6,2", "choose-columns", "year", "--column"),
    ("indicator", "year,outcome,cpue 2001,5,2", "missing-column", "indicator", "--column --index"),
    ("recruits", "brood_year,a,b 2001,5,2", "missing-column", "recruits spawners", "--column"),
    ("recruits", f"{BROODS},species 2001,5,2,chum", "other-method", "siblings", ""),
    ("recruits", f"{BROODS},sp 2001,5,2,chum 2001,5,2,pink", "other-method", "siblings", "--where"),
    ("recruits", f"{BROODS},age 2001,5,2,4", "other-method", "siblings", ""),
    ("recruits", f"{BROODS},r4 2001,5,2,3", "other-method", "siblings", ""),
    ("recruits", f"{BROODS},return_year 2001,5,2,2005", "other-method", "siblings", ""),
    ("indicator", "year;outcome;indicator 2001;1,234;5", "bad-input", "", "--decimal"),
    ("indicator", f"{YEARLY} 2001,-5,1", "bad-input", "", ""),
    ("run-size", f"{WEEKLY},a 2001,25,70,9 2001,26,70,2", "bad-input", "", ""),
    ("run-size", f"{WEEKLY},a,b 2001,25,70,9,1 2001,26,70,2,3", "bad-input", "", "--index"),
    ("run-size", f"{WEEKLY},a,a 2001,25,70,9,1", "bad-input", "", "--index"),
    ("run-size", f"{WEEKLY},historical 2001,25,70,9", "bad-input", "", "--index"),
    (
        "run-size",
        f"{WEEKLY},{','.join(f'net{at}' for at in MANY)} 2001,25,70,{','.join(map(str, MANY))}",
        "bad-input",
        "",
        "--index",
    ),
]


def upload(text):
    return Upload("mine.csv", text.replace(" ", "\n").encode())


def fields_of_refusal(method, source, reading=AS_FOUND, indices=()):
    with pytest.raises(InputError) as caught, gathered():
        read_table(method, source, Options(indices=indices), reading)
    error = caught.value
    assert set(error.flags) == {word for word in error.cause.split() if word.startswith("--")}
    return error.code, error.subject, " ".join(error.flags)


@pytest.mark.parametrize(("method", "text", "code", "subject", "flags"), REFUSALS)
def test_a_refusal(method, text, code, subject, flags):
    assert fields_of_refusal(method, upload(text)) == (code, subject, flags)


def test_a_flag_that_was_given_wrongly():
    table = upload(f"{WEEKLY},a,a 2001,25,70,9,1")
    assert fields_of_refusal("run-size", table, ReadOptions(columns={"x": "a"}))[2] == "--column"
    assert fields_of_refusal("run-size", table, indices=("a",))[2] == "--index"


@pytest.mark.parametrize("hidden", [False, True])
def test_a_choice_of_sheets(hidden, tmp_path):
    book = openpyxl.Workbook()
    other = book.create_sheet("Other")
    other.sheet_state = "hidden" if hidden else "visible"
    for sheet in [other] if hidden else book:
        sheet.append(YEARLY.split(","))
        sheet.append([2001, 5, 1])
    book.save(file := tmp_path / "mine.xlsx")
    assert fields_of_refusal("indicator", file) == ("bad-input", "", "--sheet")


def notes_of(method, source):
    with gathered() as notes:
        read_table(method, source, Options(), AS_FOUND)
    return {note.code: note for note in notes}


def broods(*rows):
    return pd.DataFrame(rows, columns=["stock", *BROODS.split(","), "region"])


def test_a_stock_is_told_only_of_its_own_rows():
    table = broods(
        ("Alder", "2001*", "5*", "#N/A", "North"),
        ("Alder", "2002a", 5, 2, "South"),
        ("Birch", "2001*", "7*", "#N/A", "East"),
        ("Birch", "2003b", 5, 2, "West"),
        ("Cedar", 2001, 5, 2, "West"),
    )
    notes = notes_of("recruits", table)
    birch = {code: note.about("Birch", others_rows={1, 2, 5}) for code, note in notes.items()}
    assert {code: note and list(map(str, note.cases)) for code, note in birch.items()} == {
        "footnoted-keys": ["'2001*'", "'2003b'"],
        "footnoted-values": ["3 ('7*')"],
        "failed-look-up": ["3"],
        "several-labels": ["Birch in East"],
        "perhaps-misspelt": None,
    }


@pytest.mark.parametrize(("second", "stock"), [("Birch", "Alder chum"), ("Birch chum", None)])
def test_every_stock_that_may_not_be_pink_salmon_is_told(second, stock):
    table = broods(("Alder chum", 2001, 5, 2, "North"), (second, 2001, 5, 2, "North"))
    assert notes_of("recruits", table)["perhaps-not-pink"].stock == stock


def test_a_note_keeps_its_file_and_its_flag_out_of_its_message():
    table = pd.read_csv(CASES / "ind_base.csv").assign(temp=7.5)
    note = notes_of("indicator", table)["unused-columns"]
    assert (note.file, note.cases, note.flags) == ("the table", ["temp"], ("--index",))
