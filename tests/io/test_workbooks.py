"""What a spreadsheet shows, hides or fails to calculate."""

import zipfile

import openpyxl
import pandas as pd
import pytest
import xlwt
from saving import CASES, FORMATS, WORKBOOKS, load, remedies, rows_of, same, save

from salmoncast import InputError
from salmoncast.core.method import Options
from salmoncast.io._files.sheets import open_sheets
from salmoncast.io._grid.grid import AS_FOUND
from salmoncast.io._yearly.table import read_table

YEARLY, WEEKLY = "ind_base.csv", "weir_base.csv"


def refusal(method, source, **reading):
    with pytest.raises(InputError) as caught:
        load(method, source, **reading)
    return caught.value


@pytest.mark.parametrize(
    ("method", "file", "row", "column", "cause"),
    [
        ("run-size", "ref_error.xlsx", 150, "count", "cell D150 holds the error '#REF!'"),
        ("indicator", "merged_outcome.xlsx", 5, "outcome", "B5:B7 are merged"),
    ],
)
def test_the_cases(method, file, row, column, cause):
    error = refusal(method, CASES / file)
    assert (error.row, error.column) == (row, column) and cause in error.cause


@pytest.mark.parametrize("kind", FORMATS)
@pytest.mark.parametrize(("column", "text"), [(0, "#REF!"), (1, "#NAME?"), (3, "#DIV/0!")])
def test_an_error_cell_in_the_last_row(kind, column, text, tmp_path):
    rows = rows_of(WEEKLY)
    rows[-1][column] = text
    error = refusal("run-size", save(tmp_path, kind, rows))
    assert (error.row, error.column) == (150, rows[0][column]) and text in error.cause
    assert (f"{'ABCD'[column]}150" in error.cause) == (kind in WORKBOOKS)


@pytest.mark.parametrize("kind", FORMATS)
def test_errors_matter_only_where_the_column_is_used(kind, tmp_path):
    rows = [[*row, "#DIV/0!" if at else "rate"] for at, row in enumerate(rows_of(WEEKLY))]
    file = save(tmp_path, kind, rows)
    assert refusal("run-size", file).column == "rate"
    same("run-size", file, WEEKLY, indices=["count"])


@pytest.mark.parametrize("kind", FORMATS)
def test_not_available_is_blank_and_named(kind, tmp_path):
    rows = rows_of(YEARLY)
    rows[4][2] = "#N/A"
    table, notes = load("indicator", save(tmp_path, kind, rows))
    assert pd.isna(table["indicator"][3]) and "failed look-up: row 5" in notes[0]


def test_an_error_is_no_stock_name(tmp_path):
    rows = [
        ["#REF!" if at == 3 else "A" if at else "stock", *row]
        for at, row in enumerate(rows_of("rec_base.csv"))
    ]
    file = save(tmp_path, "xlsx", rows)
    assert "cell A4" in refusal("recruits", file).cause
    assert "cell A4" in refusal("recruits", file, where={"stock": "A"}).cause


def with_xml(file, *changes):
    with zipfile.ZipFile(file) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    for old, new in changes:
        assert any(old in part for part in parts.values()), old
        parts = {name: part.replace(old, new) for name, part in parts.items()}
    with zipfile.ZipFile(file, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return file


LAST_CELL = f'<c r="C18" t="n"><v>{9.7:.16g}</v></c>'
FORMULA = '<c r="C18"><f>C17*1</f>{}</c>'


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        (FORMULA.format("<v>9.7</v>"), 9.7),
        (FORMULA.format("<v></v>").replace('18"', '18" t="str"'), None),  # =IF(..., "")
        (FORMULA.format("<v></v>"), "refused"),
        (FORMULA.format("<v/>"), "refused"),
        (FORMULA.format(""), "refused"),
        (FORMULA.format("<v>0</v>"), "refused"),  # left to be calculated on opening
        ('<c r="C18"><f t="shared" si="0"/></c>', "refused"),
    ],
)
def test_a_formula_needs_its_stored_value(cell, value, tmp_path):
    file = save(tmp_path, "xlsx", rows_of(YEARLY))
    with_xml(file, (LAST_CELL, cell))
    if value == "refused":
        assert "cell C18 is a formula with no stored value" in refusal("indicator", file).cause
    else:
        last = load("indicator", file)[0]["indicator"].iloc[-1]
        assert last == value or (value is None and pd.isna(last))


@pytest.mark.parametrize(("kind", "formula"), [("xlsx", "=C17"), ("xls", xlwt.Formula("C17"))])
def test_a_formula_that_a_program_wrote(kind, formula, tmp_path):
    rows = rows_of(YEARLY)
    rows[-1][2] = formula
    assert "cell C18 is a formula" in refusal("indicator", save(tmp_path, kind, rows)).cause


def test_an_error_in_a_heading_is_named(tmp_path):
    rows = [[*row, 5 if at else "#REF!"] for at, row in enumerate(rows_of(YEARLY))]
    assert "what it heads: column 4" in same("indicator", save(tmp_path, "xlsx", rows), YEARLY)


def test_a_calculated_zero_is_a_value(tmp_path):
    zero = (LAST_CELL, FORMULA.format("<v>0</v>"))
    file = with_xml(save(tmp_path, "xlsx", rows_of(YEARLY)), zero, (' fullCalcOnLoad="1"', ""))
    assert load("indicator", file)[0]["indicator"].iloc[-1] == 0


@pytest.mark.parametrize("kind", WORKBOOKS)
def test_a_year_and_its_run_may_be_merged_over_its_weeks(kind, tmp_path):
    merges = [(top, top + 8, at, at) for top in range(2, 140, 9) for at in (1, 3)]
    same("run-size", save(tmp_path, kind, rows_of(WEEKLY), merges), WEEKLY)


@pytest.mark.parametrize("kind", WORKBOOKS)
@pytest.mark.parametrize(
    ("method", "case", "merge", "name"),
    [
        ("run-size", WEEKLY, (2, 19, 3, 3), "C2:C19"),
        ("run-size", WEEKLY, (3, 4, 4, 4), "D3:D4"),
        ("indicator", YEARLY, (5, 5, 2, 3), "B5:C5"),
        ("indicator", YEARLY, (5, 6, 2, 3), "B5:C6"),
        ("recruits", "rec_base.csv", (4, 5, 3, 3), "C4:C5"),
    ],
)
def test_one_value_cannot_stand_for_several(kind, method, case, merge, name, tmp_path):
    error = refusal(method, save(tmp_path, kind, rows_of(case), [merge]))
    assert name in error.cause and error.row == merge[0]


@pytest.mark.parametrize("kind", WORKBOOKS)
def test_a_heading_merged_over_two_columns(kind, tmp_path):
    rows = [[year, 7, outcome, index] for year, outcome, index in rows_of(YEARLY)]
    rows[0] = ["year", "outcome", None, "indicator"]
    file = save(tmp_path, kind, rows, [(1, 1, 2, 3)])
    same("indicator", file, YEARLY, **remedies(refusal("indicator", file))[1])


@pytest.mark.parametrize("kind", WORKBOOKS)
def test_hidden_rows_are_passed_on(kind, tmp_path):
    file = save(tmp_path, kind, [["Title"], [], *rows_of(YEARLY)], hidden_rows=[6, 9])
    loaded = read_table("indicator", file, Options(), AS_FOUND)
    assert loaded.hidden == {6, 9}
    assert loaded.table["year"][pd.Series(loaded.rows).isin(loaded.hidden)].tolist() == [2010, 2013]


@pytest.mark.parametrize("kind", WORKBOOKS)
def test_a_hidden_column_is_used_only_if_named_or_needed(kind, tmp_path):
    rows = [[*row, row[3] if at else "old"] for at, row in enumerate(rows_of(WEEKLY))]
    file = save(tmp_path, kind, rows, hidden_columns=[3, 5])
    notes = same("run-size", file, WEEKLY)
    assert "only if named: old" in notes and "all the same: run" in notes
    assert "old" in load("run-size", file, indices=["old"])[0]


def two_sheets(folder, kind, state, visible_rows):
    sheets = {
        "old copy": [[2001, 5, 1] if at else row for at, row in enumerate(rows_of(YEARLY)[:2])]
    }
    sheets["data"] = visible_rows
    book = openpyxl.Workbook() if kind == "xlsx" else xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name) if kind == "xlsx" else book.add_sheet(name)
        if name == "old copy":
            sheet.sheet_state, sheet.visibility = state, 1 + (state == "veryHidden")
        for at, row in enumerate(rows):
            for column, cell in enumerate(row):
                sheet.cell(at + 1, column + 1, cell) if kind == "xlsx" else sheet.write(
                    at, column, cell
                )
    book.save(file := str(folder / f"book.{kind}"))
    return file


@pytest.mark.parametrize("kind", WORKBOOKS)
@pytest.mark.parametrize("state", ["hidden", "veryHidden"])
def test_a_hidden_sheet_is_never_the_default(kind, state, tmp_path):
    file = two_sheets(tmp_path, kind, state, rows_of(YEARLY))
    assert "not read: old copy" in same("indicator", file, YEARLY)
    assert "old copy" not in [sheet.name for sheet in open_sheets(file)]
    file = two_sheets(tmp_path, kind, state, [["Read me"]])
    assert "(--sheet): that leaves 2001 alone" in refusal("indicator", file).cause
    table, notes = load("indicator", file, sheet="old copy")
    assert table["year"].tolist() == [2001] and "is hidden" in notes[0]


def test_a_far_cell_is_refused_before_it_is_loaded(tmp_path):
    far = ("</sheetData>", '<row r="900000"><c r="XFD900000"><v>1</v></c></row></sheetData>')
    file = with_xml(save(tmp_path, "xlsx", rows_of(YEARLY)), far, ('<dimension ref="A1:C18"/>', ""))
    assert "reaches cell XFD900000" in refusal("indicator", file).cause
