"""Ordinary layouts are read, and each remedy for a doubtful one works."""

import pandas as pd
import pytest
from saving import CASES, FORMATS, load, remedies, rows_of, same, save

from salmoncast import InputError
from salmoncast.core._notes import Note
from salmoncast.core.method import Options
from salmoncast.io._files.limits import MOST_COLUMNS
from salmoncast.io._grid.grid import ReadOptions
from salmoncast.io._yearly.table import read_table
from salmoncast.methods import get_method

YEARLY, WEEKLY, BROODS = "ind_base.csv", "weir_base.csv", "rec_base.csv"
CLEAN = {"indicator": YEARLY, "run-size": WEEKLY, "recruits": BROODS}


def refusal(method, source, **reading):
    with pytest.raises(InputError) as caught:
        load(method, source, **reading)
    return caught.value


def frame(case):
    return pd.read_csv(CASES / case)


@pytest.mark.parametrize(
    "file", ["space.txt", "r_rownames.tsv", "goal_rows.csv", "side_by_side.csv"]
)
def test_the_cases(file):
    same("indicator", CASES / file, YEARLY)


@pytest.mark.parametrize("method", CLEAN)
@pytest.mark.parametrize(
    "write",
    [
        lambda t: t.to_csv(sep=" ", index=False),
        lambda t: t.to_csv(sep=" ", na_rep="NA", index_label=False, quoting=2),
        lambda t: t.iloc[::-1].to_csv(sep="\t", index_label=False),
        lambda t: t.to_csv(index_label=False),
        lambda t: t.to_csv(index_label="X"),
        lambda t: t.to_csv(),
        lambda t: t.to_string(na_rep=""),
        lambda t: "Alder River, 2008 on\n\n" + t.to_string(index=False, na_rep=""),
        lambda t: "sep=;\n" + t.to_csv(sep=";", index=False),
    ],
)
def test_text_as_programs_write_it(method, write, tmp_path):
    (file := tmp_path / "table.txt").write_text(write(frame(CLEAN[method])))
    same(method, file, CLEAN[method])


def test_names_of_several_words_in_spaced_text(tmp_path):
    lines = ["stock        brood year  spawners  recruits"]
    lines += [
        f"Alder Creek  {y}        {y - 2000}         {'' if y == 2003 else 9}"
        for y in (2001, 2002, 2003)
    ]
    (file := tmp_path / "table.txt").write_text("\n".join(lines))
    table = load("recruits", file)[0]
    assert (set(table["stock"]), table["spawners"].tolist()) == ({"Alder Creek"}, [1, 2, 3])


def test_a_lost_cell_in_spaced_text_is_not_guessed(tmp_path):
    text = (CASES / "space.txt").read_text()
    (file := tmp_path / "table.txt").write_text(text.replace(" NA ", " "))
    error = refusal("indicator", file)
    assert error.row == 18 and "write NA" in error.cause


def test_a_last_column_with_no_heading_is_not_row_names(tmp_path):
    rows = [row + ["ok"] * bool(at) for at, row in enumerate(rows_of(YEARLY))]
    assert "more cells than the header" in refusal("indicator", save(tmp_path, "csv", rows)).cause


@pytest.mark.parametrize("method", CLEAN)
@pytest.mark.parametrize(
    "label",
    ["Lower Goal", "SEG", "Smsy", "Escapement target", "2008-2023", "2024 goal", "Capacity"],
)
def test_a_footer(method, label, tmp_path):
    rows = rows_of(CLEAN[method])
    footer = [label, *[None] * (len(rows[0]) - 2), 30_000]
    file = save(tmp_path, "csv", [*rows, footer, ["a/ Preliminary, through 3 July."]])
    assert f"('{label}')" in same(method, file, CLEAN[method])


@pytest.mark.parametrize("label", ["2O24", "2024 forecast", "2024 (minimum)", "2023-24", None])
def test_a_last_row_that_may_be_data_is_refused(label, tmp_path):
    rows = rows_of(YEARLY)
    rows[-1][0] = label
    error = refusal("indicator", save(tmp_path, "csv", rows))
    assert (error.row, error.column) == (18, "year")


@pytest.mark.parametrize(
    "mark", ["*", "a", " b", "†", "¹", " (a)", "[2]", " a/", " 1/", " (prelim.)", "ᵃ", " a,b"]
)
@pytest.mark.parametrize(
    ("method", "column"), [("indicator", 0), ("indicator", 1), ("run-size", 1)]
)
def test_a_footnote_mark(mark, method, column, tmp_path):
    rows = rows_of(CLEAN[method])
    rows[5][column] = f"{rows[5][column]:.0f}{mark}"
    assert "footnote mark" in same(method, save(tmp_path, "csv", rows), CLEAN[method])


@pytest.mark.parametrize("cell", ["43k", "1.2M", "10³", "<5", "4 t"])
def test_a_unit_is_not_a_footnote_mark(cell, tmp_path):
    rows = rows_of(YEARLY)
    rows[5][1] = cell
    assert "not a number" in refusal("indicator", save(tmp_path, "csv", rows)).cause


def test_footnotes_and_odd_labels_below_a_summary(tmp_path):
    below = [["Mean", 5, 1], ["n", 16, 17], ["10-yr", 4, 4], ["1 Preliminary"], [2, "Weir lost"]]
    same("indicator", save(tmp_path, "csv", [*rows_of(YEARLY), *below]), YEARLY)


@pytest.mark.parametrize("label", [False, "", "Unnamed: 0"])
def test_years_as_row_names(label, tmp_path):
    frame(YEARLY).set_index("year").to_csv(file := tmp_path / "t.csv", index_label=label)
    same("indicator", file, YEARLY)
    frame(BROODS).set_index("brood_year").to_csv(file, index_label=label)
    assert (label or "#1 (no heading)") in refusal("recruits", file).cause
    same("recruits", file, BROODS, columns={"brood_year": "#1"})


def test_a_second_table_below(tmp_path):
    rows = rows_of(YEARLY)
    same("indicator", save(tmp_path, "csv", [*rows[:9], rows[0], *rows[9:]]), YEARLY)
    swapped = [[year, index, outcome] for year, outcome, index in [rows[0], *rows[9:]]]
    error = refusal("indicator", save(tmp_path, "csv", [*rows[:9], *swapped]))
    assert error.row == 10 and "second table" in error.cause


def test_a_line_among_the_data_is_a_warning_and_a_total_is_not(tmp_path):
    rows = rows_of(YEARLY)
    notes = load(
        "indicator", save(tmp_path, "csv", [*rows[:9], ["Birch"], *rows[9:], ["Mean", 1]])
    )[1]
    assert [(Note.of(note).level == "info", note[-9:]) for note in notes] == [
        (False, "('Birch')"),
        (True, " ('Mean')"),
    ]


@pytest.mark.parametrize("kind", FORMATS)
@pytest.mark.parametrize(
    "header",
    [
        [["Year", "Alder River", None, "Juvenile index"], [None, "Weir count", "Total run", None]],
        [[None, "Alder River", None, None], ["Year", "Weir count", "Total run", "Juvenile index"]],
        [
            ["Year", "Alder River", None, "Juvenile"],
            [None, "Weir", "Total", "index"],
            [None, "count", "run"],
        ],
    ],
)
def test_a_header_of_several_rows(kind, header, tmp_path):
    rows = [[year, 7, outcome, index] for year, outcome, index in rows_of(YEARLY)[1:]]
    file, index = save(tmp_path, kind, [*header, *rows]), {"indicator": "Juvenile index"}
    error = refusal("indicator", file, columns={"outcome": "Alder River", **index})
    assert "ambiguous" in error.cause
    same("indicator", file, YEARLY, columns=remedies(error)[1]["columns"] | index)
    same("indicator", file, YEARLY, columns={"outcome": "Alder River Total run", **index})


def test_the_two_row_case():
    file, index = CASES / "two_row_header.xlsx", {"indicator": "Juvenile index"}
    assert (
        "ambiguous" in refusal("indicator", file, columns={"outcome": "Alder River", **index}).cause
    )
    same("indicator", file, YEARLY, columns={"outcome": "Total run", **index})


def test_units_below_the_header_and_groups_above_it(tmp_path):
    header, *rows = rows_of(WEEKLY)
    same("run-size", save(tmp_path, "csv", [header, [None, None, "fish", "fish"], *rows]), WEEKLY)
    groups = [[None, None, None, "North", "South"], [*header, "count"]]
    table = load("run-size", save(tmp_path, "csv", [*groups, *([*r, r[3]] for r in rows)]))[0]
    assert list(table)[3:] == ["North count", "South count"]


def test_awkward_sheets_that_pandas_has_read():
    two_rows, index = pd.read_excel(CASES / "two_row_header.xlsx"), {"indicator": "Juvenile index"}
    error = refusal("indicator", two_rows, columns={"outcome": "Alder River", **index})
    same("indicator", two_rows, YEARLY, columns=remedies(error)[1]["columns"] | index)
    sides = frame("side_by_side.csv").assign(**{"year.1": lambda t: t["year"] - 1})
    assert "line the two up" in refusal("indicator", sides, indices="aerial").cause


def test_headings_that_are_years_or_ages(tmp_path):
    ages = [["year", 1.2, 1.3], *([year, year - 1900, 70] for year in range(2001, 2006))]
    clean = pd.DataFrame(ages[1:], columns=ages[0])
    for header in ([["year", "1.2", "1.3*"]], [ages[0], [None, "fish", "fish"]]):
        same("siblings", save(tmp_path, "csv", [*header, *ages[1:]]), clean)
    days = [["date", "count"], [None, "wild", "hatchery"]]
    days += [[f"2020-07-0{day}", 1900 + day, 1950] for day in range(1, 4)]
    table = load("counts", save(tmp_path, "csv", days), columns={"count": "wild"})[0]
    assert table["count"].tolist() == [1901, 1902, 1903]


def test_a_dataframe_with_two_levels_of_columns():
    levels = [("Year", ""), ("Alder", "outcome"), ("Alder", "indicator")]
    same("indicator", frame(YEARLY).set_axis(pd.MultiIndex.from_tuples(levels), axis=1), YEARLY)


def beside(left, right, gap=1):
    length = max(len(left), len(right))
    left, right = (t + [[None] * len(t[0])] * (length - len(t)) for t in (left, right))
    return [[*a, *[None] * gap, *b] for a, b in zip(left, right, strict=True)]


@pytest.mark.parametrize("kind", FORMATS)
@pytest.mark.parametrize("method", CLEAN)
@pytest.mark.parametrize("length", [5, 200])
def test_another_table_alongside(kind, method, length, tmp_path):
    main = rows_of(CLEAN[method])
    other = [[main[0][0], "aerial"], *([1900 + at, at] for at in range(length))]
    for rows in (beside(main, other), beside(other, main)):
        assert "aerial" in same(method, save(tmp_path, kind, rows), CLEAN[method])


@pytest.mark.parametrize("gap", [0, 2])
@pytest.mark.parametrize("method", CLEAN)
def test_two_stocks_side_by_side(method, gap, tmp_path):
    doubled = frame(CLEAN[method])
    doubled[doubled.columns[-1]] *= 2
    file = save(tmp_path, "csv", beside(rows_of(doubled), rows_of(CLEAN[method]), gap))
    first, second = remedies(refusal(method, file))
    same(method, file, doubled, **first)
    same(method, file, CLEAN[method], **second)


def test_a_table_with_no_gap_and_a_list_of_goals(tmp_path):
    other = [["year", "aerial"], *([1900 + at, at] for at in range(200))]
    same("run-size", save(tmp_path, "csv", beside(rows_of(WEEKLY), other, gap=0)), WEEKLY)
    goals = [["Goal", "Value"], ["Lower", 300], ["Upper", 600]]
    assert "Goal, Value" in same(
        "run-size", save(tmp_path, "csv", beside(rows_of(WEEKLY), goals)), WEEKLY
    )


@pytest.mark.parametrize("heading", ["run type", "site", ""])
def test_a_column_that_may_hold_two_stocks(heading):
    table = frame(YEARLY).assign(**{heading: ["Spring"] * 8 + ["Fall"] * 9})
    (note,) = [note for note in load("indicator", table)[1] if Note.of(note).level != "info"]
    assert "more than one stock (Spring, Fall)" in note and note.flags == ("--where",)
    same("indicator", table, frame(YEARLY)[:8], where={heading or "#4": "Spring"})


def test_columns_from_two_tables_must_share_their_years(tmp_path):
    table = frame(YEARLY)
    left, right = rows_of(table[["year", "outcome"]]), table[["year", "indicator"]]
    same("indicator", save(tmp_path, "csv", beside(left, rows_of(right))), YEARLY)
    file = save(tmp_path, "csv", beside(left, rows_of(right[1:].rename(columns={"year": "Yr"}))))
    assert "line the two up" in refusal("indicator", file).cause
    file = save(tmp_path, "csv", beside(rows_of(table), [["year", "aerial"], [1990, 5]]))
    assert "line the two up" in refusal("indicator", file, indices=["aerial"]).cause


@pytest.mark.parametrize("heading", ["stock", "River", "Stock name", "species", "stock_id"])
@pytest.mark.parametrize("method", ["indicator", "run-size"])
@pytest.mark.parametrize("overlap", [False, True])
def test_two_stocks_in_one_table(method, heading, overlap):
    one = frame(CLEAN[method])
    names = (101, 102) if heading == "stock_id" else ("Big Alder", "Birch")
    other = one.assign(year=one["year"] - (0 if overlap else 20))
    both = pd.concat([one.assign(**{heading: names[0]}), other.assign(**{heading: names[1]})])
    error = refusal(method, both)
    assert (error.row, error.column) == (len(one) + 1, heading)
    same(method, both, CLEAN[method], **remedies(error)[0])


def test_a_lone_stock_is_the_title():
    reading = ReadOptions(where={"stock": "birch"})
    assert (
        read_table("run-size", CASES / "two_stocks_disjoint.csv", Options(), reading).title
        == "Birch"
    )


def test_a_label_given_once_holds_down_its_block():
    table = frame("two_stocks_disjoint.csv")
    sparse = table.mask(table.eq(table.shift()) & table.columns.isin(["stock", "year"]))
    same("run-size", sparse, table.query("stock == 'Birch'"), where={"stock": "Birch"})


def test_where_is_suggested_for_duplicates_only_if_it_helps():
    one = frame(YEARLY)
    assert "--where" not in refusal("indicator", pd.concat([one, one[3:4]])).cause
    both = pd.concat([one.assign(origin="wild"), one.assign(origin="hatchery", outcome=5)])
    same("indicator", both, YEARLY, **remedies(refusal("indicator", both))[0])


@pytest.mark.parametrize(
    "change",
    [
        lambda t: t.assign(Species="Chum salmon"),
        lambda t: t.assign(r4=1, r5=2),
        lambda t: t.assign(**{"Age 3": 1, "Age 4": 2}).drop(columns="recruits"),
        lambda t: t.assign(**{"1.2": 1, "1.3": 2}),
        *(
            lambda t, name=name: t.assign(**{name: 1})
            for name in (
                "recruits_age4",
                "4_2",
                "age42",
                "X1.3",
                "Age-5 returns",
                "prop_age4",
                "4 yr olds",
            )
        ),
        lambda t: pd.concat([t.assign(age=4), t.assign(age=5)]),
        lambda t: t.assign(return_year=t["brood_year"] + 4),
        lambda t: CASES / "sockeye_brood.csv",
    ],
)
def test_a_brood_table_of_older_fish_is_sent_to_siblings(change):
    assert "use siblings" in refusal("recruits", change(frame(BROODS))).cause


def test_pink_salmon_among_other_species():
    pink = frame(BROODS).assign(species="Pink", r2=1, r4=0, age=2, x3=1, average4=1)
    both = pd.concat([pink.assign(species="Sockeye", r4=5, age=4), pink])
    same("recruits", both, BROODS, **remedies(refusal("recruits", both))[0])


@pytest.mark.parametrize("code", [-99, -999.9, -99999, -32768, 9.96921e36])
def test_a_certain_code_for_missing(code):
    table = frame(BROODS).assign(sst=0.5)
    table.loc[3, "sst"] = code
    error = refusal("recruits", table)
    assert (error.row, error.column, "code for missing" in error.cause) == (4, "sst", True)


def test_predictors():
    table = frame(YEARLY).assign(**{"indicator temp": 1.5, "indicator_se": 0.1, "sst": 3.5})
    found, notes = load("indicator", table)
    assert (
        list(found)[2:] == ["indicator", "indicator temp"]
        and "indicator_se, sst; choose predictors with --index" in notes[0]
    )
    assert list(load("indicator", table, indices=["SST"])[0])[2:] == ["sst"]
    both = table.set_axis([*table.columns[:2], "indicator (a)", "indicator (b)", "c", "d"], axis=1)
    assert list(load("indicator", both)[0])[2:] == ["indicator (a)", "indicator (b)"]
    assert "--column indicator=" in refusal("indicator", table[["year", "outcome", "sst"]]).cause


@pytest.mark.parametrize("method", ["abundance", "indicator", "cwt", "run-size", "recruits"])
def test_the_outcome_alone_will_do_when_asked(method, own_table):
    table, outcome = own_table(method), get_method(method).outcome
    bare = table.loc[:, :outcome].assign(misnamed=1.5)
    read = read_table(method, bare, Options(), ReadOptions(), outcome_only=True).table
    assert read[outcome].equals(load(method, table)[0][outcome])


def test_dates_and_counted_columns_in_a_weekly_table():
    table = frame(WEEKLY)
    same("run-size", table.assign(month=table["week"] // 4, DOY=7 * table["week"]), WEEKLY)
    wider = table.assign(cpue=table["count"] / 7, flat=1.0, other=table["count"])
    assert list(load("run-size", wider, indices="cpue", counts="count")[0])[3:] == ["count", "cpue"]
    assert list(load("run-size", wider, counts="flat")[0])[3:] == ["count", "cpue", "flat", "other"]


def test_a_running_total_may_dip_but_not_fall():
    table = frame(WEEKLY).assign(sonar=lambda t: t["count"])
    table.loc[8, "count"] = table.loc[7, "count"] - 3
    assert "dips a little: row 9" in load("run-size", table)[1][0]
    table.loc[1, "count"] = 438
    error = refusal("run-size", table)
    assert error.row == 2 and "767 in row 1" in error.cause
    assert "count" not in load("run-size", table, **remedies(error)[0])[0]


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_the_limit_on_columns(kind, tmp_path):
    def widened(width):
        rows = rows_of(YEARLY)
        extra = range(width - 3)
        return save(
            tmp_path, kind, [[*r, *(f"x{n}" if r is rows[0] else n for n in extra)] for r in rows]
        )

    assert len(same("indicator", widened(MOST_COLUMNS), YEARLY)) < 300
    assert "limit of 1,000 columns" in refusal("indicator", widened(MOST_COLUMNS + 1)).cause


def test_too_many_indices_need_a_choice():
    table = frame(WEEKLY)
    wide = pd.concat([table, *(table["count"].rename(f"x{n}") for n in range(50))], axis=1)
    error = refusal("run-size", wide)
    assert "limit of 50" in error.cause
    same("run-size", wide, WEEKLY, indices=["count"])


def test_empty_columns_do_not_count(tmp_path):
    rows = [row + [None] * 3000 for row in rows_of(YEARLY)]
    assert same("indicator", save(tmp_path, "csv", rows), YEARLY) == ""


def test_siblings_reads_the_brood_table_that_recruits_refuses():
    assert set(load("siblings", CASES / "sockeye_brood.csv")[0]["age"]) == {"4", "5"}
