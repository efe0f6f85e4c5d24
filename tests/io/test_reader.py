"""Files as they are really saved give the same table as a clean one."""

import openpyxl
import pandas as pd
import pytest
import xlwt
from hypothesis import given
from hypothesis import strategies as st

import salmoncast
from salmoncast.io import datasets
from salmoncast.io._grid.numbers import read_number

CLEAN = "year,outcome,indicator\n2001,8789,0.035\n2002,12500.5,0.2\n2003,,1.25\n"
EXPECTED = pd.DataFrame(
    {"year": [2001, 2002, 2003], "outcome": [8789, 12500.5, None], "indicator": [0.035, 0.2, 1.25]}
)
SAVED = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 with no mark": CLEAN.encode("utf-16-le"),
    "Windows code page": ("Rivière – relevé\r\n" + CLEAN.replace("\n", "\r\n")).encode("cp1252"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ",").encode(),
    "bare CR": CLEAN.replace("\n", "\r").encode(),
    "title and notes": f"Coho, 2001-2003\nUpdated 3 July\n\n{CLEAN}\nSource: weir\n".encode(),
    "blank rows, spare columns": CLEAN.replace("\n", ",,\n,,,,\n").encode(),
    "totals": f"{CLEAN}Total,21289.5,1.485\n2001-2002 average,10644,0.1\n".encode(),
    "padded headings": CLEAN.replace("year,outcome", " YEAR , Outcome (fish) ").encode(),
    "thousands": CLEAN.replace("8789", '"8,789"')
    .replace("12500", '"12,500')
    .replace(".5,", '.5",')
    .encode(),
    "percent": CLEAN.replace("0.035", "3.5%")
    .replace("0.2", "20%")
    .replace("1.25", "125%")
    .encode(),
    "NA": CLEAN.replace(",,", ",NA,").encode(),
    "dash": CLEAN.replace(",,", ",–,").encode(),
    "any order": b"indicator,outcome,Yr\n1.25,,2003\n0.035,8789,2001\n0.2,12500.5,2002\n",
}
CELLS = [["Test fishery"], [], ["Year", "Outcome", "Indicator"]] + [
    [None if pd.isna(cell) else cell for cell in row] for row in EXPECTED.to_numpy().tolist()
]


@pytest.mark.parametrize("form", SAVED)
def test_text_files(form, tmp_path):
    (file := tmp_path / "table.csv").write_bytes(SAVED[form])
    pd.testing.assert_frame_equal(salmoncast.load("indicator", file), EXPECTED)


def save_xlsx(file, sheets):
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    for name in sheets:
        sheet = book.create_sheet(name)
        for row in CELLS:
            sheet.append(row)
    book.save(file)
    return file


def test_xlsx_finds_the_sheet_with_the_table(tmp_path):
    file = save_xlsx(tmp_path / "book.xlsx", ["data"])
    pd.testing.assert_frame_equal(salmoncast.load("indicator", file), EXPECTED)


def test_two_possible_sheets_need_a_choice(tmp_path):
    file = save_xlsx(tmp_path / "book.xlsx", ["north", "south"])
    with pytest.raises(salmoncast.InputError, match=r"north, south .* --sheet"):
        salmoncast.load("indicator", file)
    pd.testing.assert_frame_equal(salmoncast.load("indicator", file, sheet="South"), EXPECTED)


def test_xls(tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("data")
    for at, row in enumerate(CELLS):
        for column, cell in enumerate(row):
            sheet.write(at, column, cell)
    book.save(file := str(tmp_path / "book.xls"))
    pd.testing.assert_frame_equal(salmoncast.load("indicator", file), EXPECTED)


def test_skipped_rows_and_unused_columns_are_named(tmp_path):
    (file := tmp_path / "t.csv").write_text("year,outcome,indicator,temp\n2001,1,2,9\nMean,1,2,9\n")
    with pytest.warns(salmoncast.SalmoncastWarning) as said:
        salmoncast.load("indicator", file)
    assert [str(w.message).split(": ", 1)[1] for w in said] == [
        "skipped as totals or notes: row 3 ('Mean')",
        "not used: temp; choose predictors with --index",
    ]


def test_common_headings_and_a_yearly_value_given_once(tmp_path):
    (file := tmp_path / "t.csv").write_text(
        "Year,StatWeek,TotalRun,Catch\n2001,26,,9\n2001,25,70,4"
    )
    assert salmoncast.load("run-size", file).to_dict("list") == {
        "year": [2001, 2001],
        "week": [25, 26],
        "run": [70, 70],
        "Catch": [4, 9],
    }


@pytest.mark.parametrize("heading", ["BY", "brood.yr", "Brood Year"])
def test_brood_year_headings_and_row_selection(heading):
    rows = [("A", 2001, 5, 2, "Pink"), ("A", 2001, 8, 3, "Chum")]
    frame = pd.DataFrame(rows, columns=["Stock", heading, "Recruits", "Spawners", "Species"])
    table = salmoncast.load("recruits", frame, where={"Species": "pink"})
    assert table[["brood_year", "year", "recruits"]].to_numpy().tolist() == [[2001, 2003, 5]]


def test_a_renamed_region_is_named():
    rows = [("A", 2001, 5, 2, "Inside"), ("A", 2002, 8, 3, "Sound")]
    frame = pd.DataFrame(rows, columns=["stock", "BY", "recruits", "spawners", "region"])
    with pytest.warns(salmoncast.SalmoncastWarning, match="first is used: A in Inside"):
        assert set(salmoncast.load("recruits", frame)["region"]) == {"Inside"}


@pytest.mark.public_data
def test_the_public_pink_file_reads_as_it_is():
    file = datasets.locate(datasets.PINK_RECRUITS)
    table = salmoncast.load("recruits", file, where={"Species": "Pink"})
    expected = pd.read_csv(file).query("Species == 'Pink'")
    assert len(table) == len(expected)
    assert table["recruits"].sum() == pytest.approx(expected["Recruits"].sum())


@pytest.mark.parametrize(("decimal", "value"), [("point", 1234), ("comma", 1.234)])
def test_the_decimal_option_settles_a_doubt(decimal, value, tmp_path):
    (file := tmp_path / "t.csv").write_text("year;outcome;indicator\n2001;1,234;5\n")
    assert salmoncast.load("indicator", file, decimal=decimal)["outcome"][0] == value


@given(st.integers(0, 10**11))
def test_grouped_numbers_round_trip(cents):
    written = f"{cents / 100:,.2f}"
    assert read_number(written).point == cents / 100
    assert read_number(written.translate(str.maketrans(",.", ".,"))).comma == cents / 100


def test_a_stray_windows_letter_in_utf8(tmp_path):
    rows = "stock,brood_year,spawners,recruits\nRivière,2001,1,2\n".encode()
    (file := tmp_path / "t.csv").write_bytes(rows + "Rivière,2002,1,2\n".encode("cp1252"))
    assert set(salmoncast.load("recruits", file)["stock"]) == {"Rivière"}


def test_thousands_points_among_whole_numbers_are_not_read_as_fractions():
    fish = ["564", "1.103", "870", "2.250", "12.004"]
    frame = pd.DataFrame({"year": range(2001, 2006), "outcome": fish, "indicator": 1})
    with pytest.raises(salmoncast.InputError, match="--decimal comma"):
        salmoncast.load("indicator", frame)
    assert salmoncast.load("indicator", frame, decimal="comma")["outcome"][1] == 1103
