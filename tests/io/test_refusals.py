"""Bad input gets one message that names the file, row, column and cause."""

import pytest

import salmoncast
from salmoncast.io._files import sheets

YEARLY = "year,outcome,indicator\n2001,5,1\n"
TAGS = "year,week,survival,released,tags,effort\n2001,27,0.03,900,4,2\n"
RUNS = "year,week,run,catch\n2001,25,70,9\n"
CASES = [
    ("indicator", YEARLY + "2001,6,2", 3, "year", "duplicate year 2001, first given in row 2"),
    ("indicator", YEARLY + "2002,-5,2", 3, "outcome", "negative"),
    ("indicator", YEARLY + "2002,about 6,2", 3, "outcome", "not a number"),
    ("indicator", YEARLY + "2002,6,-999", 3, "indicator", "code for missing"),
    ("indicator", YEARLY + ",6,2", 3, "year", "whole number"),
    ("indicator", YEARLY + "02,6,2", 3, "year", "four digits"),
    ("indicator", YEARLY + "2002,8,789,2", 3, "", "more cells than the header"),
    ("indicator", "year;outcome;indicator\n2001;1,234;5", 2, "outcome", "--decimal"),
    ("indicator", "year,outcome,cpue\n2001,5,2", 1, "", "--column indicator=HEADING"),
    ("indicator", "year,outcome,outcome,indicator\n2001,5,6,1", 1, "", "could each be outcome"),
    ("cwt", TAGS + "2002,27,3.5,900,4,2", 3, "survival", "write 3.5% or 0.035"),
    ("cwt", TAGS + "2002,27,-0.1,900,4,2", 3, "survival", "between 0 and 1"),
    ("cwt", TAGS + "2001,28,0.04,900,4,2", 3, "survival", "same year"),
    ("cwt", TAGS + "2001,28,0.03,900,-4,2", 3, "tags", "negative"),
    ("run-size", RUNS + "2001,27,70,12\n2001,26,70,14", 3, "catch", "cumulative"),
    ("run-size", RUNS + "2001,260,70,12", 3, "week", "not a week"),
]


@pytest.mark.parametrize(("method", "text", "row", "column", "cause"), CASES)
def test_the_place_and_cause_are_named(method, text, row, column, cause, tmp_path):
    (file := tmp_path / "mine.csv").write_text(text)
    with pytest.raises(salmoncast.InputError) as refusal:
        salmoncast.load(method, file)
    assert (refusal.value.row, refusal.value.column) == (row, column)
    assert str(refusal.value).startswith(f"{file}, row {row}")
    assert cause in refusal.value.cause


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"", "is empty"), (b"PK\x03\x04 cut", "workbook"), (b"\x89PNG\0\0\xff", "not readable")],
)
def test_a_file_that_is_no_table(content, cause, tmp_path):
    (file := tmp_path / "mine.xlsx").write_bytes(content)
    with pytest.raises(salmoncast.InputError, match=cause):
        salmoncast.load("indicator", file)


def test_too_many_rows(tmp_path):
    (file := tmp_path / "long.csv").write_text(YEARLY + "2002,6,2\n" * (sheets.MOST_ROWS + 1))
    with pytest.raises(salmoncast.InputError, match="limit of 250,000 rows"):
        salmoncast.load("indicator", file)


def test_too_many_bytes(tmp_path):
    with (file := tmp_path / "huge.csv").open("wb") as sparse:
        sparse.truncate(sheets.MOST_MEGABYTES * 2**20 + 1)
    with pytest.raises(salmoncast.InputError, match="limit of 100 MB"):
        salmoncast.load("indicator", file)
