"""Made-up records in the layout of RMIS exports."""

import datetime as dt
import io
import re
from pathlib import Path

import pandas as pd
import pytest

import salmoncast
from salmoncast.core._notes import gathered
from salmoncast.core.errors import collected_warnings

CASES = Path(__file__).parents[1] / "cases"
RELEASES = """\
record_code,tag_code_or_release_id,brood_year,cwt_1st_mark_count,cwt_2nd_mark_count
T,41234,2018,1000,200
T,401020304,2018,500,
T,049999,2019,3000,
N,!0400001,2019,,
"""
# 3 July 2021 is the Saturday of week 27, and 9 July 2022 that of week 28.
RECOVERIES = """\
tag_code,recovery_date,recovery_date_type,fishery,tag_status,estimated_number
041234,20210703,R,10,1,30.5
401020304,20210627,C,10,1,20
41234,20210711,R,10,1,40
49999,20220709,R,10,1,25
41234,20200705,R,10,1,1
41234,202107,R,10,1,3
41234,2021,R,10,1,3
41234,20210705,R,10,1,
41234,20210705,R,40,1,7
,20210705,R,10,2,3
631111,20210705,R,10,1,3
"""


@pytest.fixture
def files(tmp_path):
    (tmp_path / "releases.csv").write_text(RELEASES)
    (tmp_path / "recoveries.csv").write_text(RECOVERIES)
    return tmp_path / "releases.csv", tmp_path / "recoveries.csv"


def test_the_table_and_an_account_of_every_recovery(files, cli):
    status, out, err = cli("import", "rmis", *files, "--fishery", "10")
    table = salmoncast.load("cwt", pd.read_csv(io.StringIO(out)))
    assert status == 0
    assert table[["year", "week", "released", "tags"]].fillna("?").to_numpy().tolist() == [
        *([2021, 27, 1700, 50.5], [2021, 28, 1700, "?"], [2021, 29, 1700, 40]),
        *([2022, 27, 3000, 0], [2022, 28, 3000, 25]),
    ]
    for account in (
        "leading zeros of the tag code in 2 row",
        "used 4 of 11 recoveries",
        "1 whose tag was not read",
        "1 of other tag codes",
        "1 from other fisheries",
        "2 with an incomplete date",
        "1 with no expansion",
        "1 at ages other than 3",
        "1 of those have a calculated date",
        "ends in week 28 of 2022",
    ):
        assert account in err


@pytest.mark.parametrize("code", ["041234", "41234"])
def test_chosen_codes_and_weeks(code, files):
    table = salmoncast.import_rmis(*files, tag_codes=code, weeks=(27, 28))
    assert table[["released", "tags"]].to_numpy().tolist() == [[1200, 30.5], [1200, 7]]


def test_the_newer_name_of_the_expansion(files):
    older = salmoncast.import_rmis(*files)
    files[1].write_text(RECOVERIES.replace("estimated_number", "number_cwt_estimated"))
    pd.testing.assert_frame_equal(salmoncast.import_rmis(*files), older)


@pytest.mark.parametrize(
    ("choice", "cause"),
    [
        ({"tag_codes": "123456"}, "no release with tag code 123456"),
        ({"fisheries": 99}, "fishery 99; there are 10, 40"),
        ({"weeks": (1, 2)}, "used 0 of 11"),
    ],
)
def test_a_choice_that_matches_nothing(choice, cause, files):
    with pytest.raises(salmoncast.InputError, match=cause):
        salmoncast.import_rmis(*files, **choice)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [("20210703", "20210231", "row 2, column 'recovery_date'"), ("631111", "4.00E+12", "row 12")],
)
def test_a_damaged_cell(old, new, cause, files):
    files[1].write_text(RECOVERIES.replace(old, new))
    with pytest.raises(salmoncast.InputError, match=cause):
        salmoncast.import_rmis(*files)


def imported(recoveries, **choices):
    """The tags by year and week, with None for a blank, and the notes."""
    source = CASES / recoveries if isinstance(recoveries, str) else recoveries
    with collected_warnings(pass_on=False) as notes:
        table = salmoncast.import_rmis(CASES / "rmis_releases.csv", source, **choices)
    tags = table.set_index(["year", "week"])["tags"]
    return {when: None if pd.isna(n) else n for when, n in tags.items()}, "\n".join(notes)


def of_2023(tags):
    return [count for (year, _), count in tags.items() if year == 2023]


def recovered(*rows):
    frame = pd.DataFrame(rows, columns=["run_year", "recovery_date", "estimated_number"])
    return frame.assign(tag_code="180202", fishery=10)


def test_no_expansion_is_unknown_and_the_week_is_named():
    tags, notes = imported("rmis_unexpanded.csv", fisheries=10)
    assert of_2023(tags) == [9, None, 26.5]
    assert re.search(r"left blank.*: 2023 week 28", notes)


@pytest.mark.parametrize("unknown", [None, 0, "NA"])
def test_a_partly_expanded_week_is_named(unknown):
    tags, notes = imported(recovered((2023, 20230705, 9), (2023, 20230706, unknown)))
    assert of_2023(tags) == [9]
    assert re.search(r"too low.*: 2023 week 27", notes)


def test_sample_type_5_neither_blanks_a_week_nor_makes_one_too_low():
    """Week 27 has a sampled tag and one of type 5, and week 28 has only one of type 5."""
    with gathered() as notes:
        tags, _ = imported("rmis_sample_type_5.csv")
    assert tags == {(2023, 27): 9, (2023, 28): 0, (2023, 29): 26.5}
    by_code = {note.code: note for note in notes}
    assert set(by_code) == {"recoveries-used", "years-not-covered", "export-ends"}
    assert by_code["recoveries-used"].level == "info"
    assert by_code["recoveries-used"].message == (
        "used 2 of 4 recoveries; left out 2 that would count a fish twice (sample_type is 5)"
    )


@pytest.mark.parametrize("expansion", [0, None, 3.5])
@pytest.mark.parametrize("sample_type", [5, 5.0, "5"])
@pytest.mark.parametrize("date", [20230628, 20230706, 20230712, 20230802, 202307])
def test_sample_type_5_changes_no_week(date, sample_type, expansion):
    frame = recovered((2023, 20230705, 9), (2023, 20230719, 4), (2023, date, expansion))
    tags, notes = imported(frame.assign(sample_type=[1, 1, sample_type]), weeks=(26, 32))
    assert tags == {(2023, 26): 0, (2023, 27): 9, (2023, 28): 0, (2023, 29): 4}
    assert "used 2 of 3 recoveries; left out 1 that would count a fish twice" in notes


@pytest.mark.parametrize("sample_type", [1, 2, 3, 4, 6, 7, None])
def test_other_sample_types_count_and_are_unknown_without_an_expansion(sample_type):
    frame = recovered((2023, 20230705, 9), (2023, 20230712, None), (2023, 20230719, 4))
    assert of_2023(imported(frame.assign(sample_type=sample_type))[0]) == [9, None, 4]


def test_a_year_with_no_full_date_is_unknown():
    frame = recovered((2023, 20230705, 9), (2022, 202207, 5))
    frame.loc[1, "tag_code"] = "180101"
    assert imported(frame)[0] == {(2022, 27): None, (2023, 27): 9}


def test_pooled_agencies_are_named_and_the_remedy_works(cli):
    files = CASES / "rmis_releases.csv", CASES / "rmis_two_agencies.csv"
    _, out, err = cli("import", "rmis", *files, "--fishery", "10")
    assert "agencies ADFG, CDFO are pooled" in err and ",37.5," in out
    _, out, err = cli("import", "rmis", *files, *re.search(r"--agency \w+", err)[0].split())
    assert "pooled" not in err and ",26.5," in out


@pytest.mark.parametrize(
    ("choice", "expected"),
    [
        ({"agencies": "adfg"}, [9, 18, 26.5]),
        ({"locations": "1M"}, [9, 18, 26.5]),
        ({"locations": ["2m"]}, [4, 7, 11]),
        ({"agencies": "ADFG,CDFO"}, [13, 25, 37.5]),
    ],
)
def test_agency_and_location(choice, expected):
    tags, notes = imported("rmis_two_agencies.csv", **choice)
    assert (of_2023(tags), "pooled" in notes) == (expected, False)


def test_a_year_that_the_agency_has_not_reported_is_not_zero():
    assert {year for year, _ in imported("rmis_two_agencies.csv", agencies="CDFO")[0]} == {2023}


@pytest.mark.parametrize(
    ("choice", "cause"),
    [
        ({"agencies": "WDFW"}, "agency WDFW; there are ADFG, CDFO"),
        ({"locations": "3"}, "location 3; there are 1M1NW113"),
        ({"columns": {"date": "x"}}, "one of tag_code_or_release_id"),
        ({"week_start": "friday"}, "sunday or monday"),
        ({"weeks": (32, 27)}, "in order"),
    ],
)
def test_a_choice_that_is_a_slip(choice, cause):
    with pytest.raises(salmoncast.InputError, match=cause):
        imported("rmis_two_agencies.csv", **choice)


def test_a_filter_needs_its_column(files):
    with pytest.raises(salmoncast.InputError, match="no column reporting_agency") as error:
        salmoncast.import_rmis(*files, agencies="ADFG")
    fields = error.value.code, error.value.subject, error.value.flags
    assert fields == ("missing-column", "reporting_agency", ("--column",))


def test_dates_in_three_columns():
    assert of_2023(imported("rmis_split_date.csv")[0]) == [9, 18, 26.5]
    frame = pd.read_csv(CASES / "rmis_split_date.csv")
    frame = frame.rename(columns={"estimated_number": "number_cwt_estimated"})
    frame.loc[0, "recovery_date_day"] = None
    tags, notes = imported(frame)
    assert of_2023(tags) == [9, 18, 26.5] and "1 with an incomplete date" in notes
    for part, wrong in (("day", 32), ("month", 13), ("year", 23)):
        with pytest.raises(salmoncast.InputError) as error:
            imported(frame.assign(**{f"recovery_date_{part}": [*[None] * 5, wrong]}).fillna(frame))
        assert (error.value.row, error.value.column) == (6, f"recovery_date_{part}")


def test_a_date_in_the_next_year_stays_in_its_run_year():
    tags, _ = imported(recovered((2023, 20231227, 4), (2023, 20240103, 5), (2023, 20240110, 6)))
    assert tags == {(2023, 52): 4, (2023, 53): 5, (2023, 54): 6}


@pytest.mark.parametrize(
    ("december", "january", "year"), [(2023, 2023, 2023), (2023, 2024, 2023), (2024, 2024, 2024)]
)
def test_chosen_weeks_may_cross_new_year(december, january, year):
    tags, _ = imported(recovered((december, 20231227, 4), (january, 20240110, 6)), weeks=(52, 2))
    assert {week: n for (at, week), n in tags.items() if at == year} == {52: 4, 53: 0, 54: 6}


def test_monday_weeks_agree_with_iso_weeks_in_a_year_that_starts_on_monday():
    days = [dt.date(2024, 7, 1) + dt.timedelta(n) for n in range(14)]
    frame = recovered(*((2024, day, 1) for day in days))
    assert [day.isocalendar().week for day in days] == [27] * 7 + [28] * 7
    assert imported(frame, week_start="monday")[0] == {(2024, 27): 7, (2024, 28): 7}
    assert imported(frame)[0] == {(2024, 27): 6, (2024, 28): 7, (2024, 29): 1}


def test_overlapping_exports_are_named():
    frame = recovered((2023, 20230705, 9), (2023, 20230705, 9))
    assert "repeat" not in imported(frame.assign(recovery_id=["a", "b"]))[1]
    assert "counted again: row 2" in imported(frame.assign(recovery_id="a"))[1]
