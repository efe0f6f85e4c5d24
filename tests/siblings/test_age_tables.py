"""Reading returns by age: every layout gives the same table, and every doubt is named."""

import random
import shlex
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import salmoncast
from salmoncast import InputError, SalmoncastWarning
from salmoncast.core._age_labels import total_age
from salmoncast.core._notes import gathered, ranked
from salmoncast.core.errors import collected_warnings
from salmoncast.core.method import DEFAULT_OPTIONS
from salmoncast.io._ages import table as age_table
from salmoncast.io._grid.grid import ReadOptions

CASES = Path(__file__).parents[1] / "cases"
pytestmark = pytest.mark.filterwarnings("ignore::salmoncast.SalmoncastWarning")
AGE_SETS = (["3", "4", "5", "6"], ["0.3", "1.1", "1.2", "1.3", "2.2", "2.3"], ["2", "3"])


@pytest.fixture
def load(tmp_path):
    def read(text, **reading):
        (tmp_path / "ages.csv").write_text(text, encoding="utf-8")
        return salmoncast.load("siblings", tmp_path / "ages.csv", **reading)

    return read


def cells(table):
    known = table.dropna(subset="returns")
    return dict(zip(zip(known["year"], known["age"], strict=True), known["returns"], strict=True))


def random_table(rng):
    parts = []
    for stock in ("Alder", "Rivière Bleue")[: rng.integers(1, 3)]:
        ages = AGE_SETS[rng.integers(3)] if not parts else list(parts[0]["age"].unique())
        years = np.delete(np.arange(2001, rng.integers(2012, 2020)), rng.integers(1, 6))
        part = pd.MultiIndex.from_product([[stock], years, ages]).to_frame(
            False, ["stock", "year", "age"]
        )
        fish = rng.integers(1, 90_000, len(part)) * 1.0
        rare = (part["age"] == ages[0]) & (rng.random(len(part)) < 0.3)
        parts.append(part.assign(returns=fish * ~(rare & (part["year"] < years[-1]))))
    return pd.concat(parts, ignore_index=True)


def gilbert_rich(age, mark):
    return f"{total_age(age)}{mark}{int(age[0]) + 1}"


def spellings(ages):
    if "." not in ages[0]:
        return [str, "Age {}".format, "r{}".format, "{}.0".format, "{} yr olds".format]
    return [
        *(str, "{}0".format, "X{}".format, "Age {}".format),
        *(lambda age, mark=mark: age.replace(".", mark) for mark in (",", "_", "")),
        *(lambda age, mark=mark: gilbert_rich(age, mark) for mark in ("", "_")),
    ]


def layouts(table, spell):
    brood = table["year"] - table["age"].map(total_age)
    spelt = table.assign(age=table["age"].map(spell), brood_year=brood)
    yield spelt.drop(columns="brood_year")
    yield spelt.drop(columns="year")
    yield spelt
    for year in ("year", "brood_year"):
        wide = spelt.pivot(index=["stock", year], columns="age", values="returns")
        yield wide.reset_index()
        yield wide.assign(Total=wide.sum(axis=1)).reset_index()
    totals = spelt.groupby(["stock", "year"], as_index=False)["returns"].sum().assign(age="Total")
    yield pd.concat([spelt.drop(columns="brood_year"), totals])


@pytest.mark.parametrize("seed", range(6))
def test_every_layout_and_notation_reads_back_the_same(seed, tmp_path):
    rng = np.random.default_rng(seed)
    table = random_table(rng)
    options, file = spellings(list(table["age"].unique())), tmp_path / "ages.csv"
    for number in range(9):  # every layout and every notation, paired differently for each seed
        frame = list(layouts(table, options[(number + seed) % len(options)]))[number % 8]
        marks = rng.choice([",.", ";,", "\t."])
        frame.sample(frac=1, random_state=seed).to_csv(
            file, index=False, sep=marks[0], decimal=marks[1]
        )
        loaded = salmoncast.load("siblings", file)
        pd.testing.assert_frame_equal(loaded.dropna(ignore_index=True), table)
    loaded.to_csv(file, index=False)
    pd.testing.assert_frame_equal(salmoncast.load("siblings", file), loaded)


def test_ages_stored_as_numbers(tmp_path):
    frame = pd.DataFrame({"stock": list("AAABB"), "year": 2020, "returns": [1, 2, 3, 4, 5]})
    frame["age"] = [1.0, 1.1, float(np.float32(1.2)), 4.0, 5.0]
    frame.to_excel(tmp_path / "ages.xlsx", index=False)
    for source in (frame, tmp_path / "ages.xlsx"):
        assert salmoncast.load("siblings", source)["age"].tolist() == [
            "1.0",
            "1.1",
            "1.2",
            "4",
            "5",
        ]


BROODS = "BY,Spawners,Age 3,Age 4,Age 5\n2016,70,0,20,30\n2017,80,11,21,{0}\n2018,90,0,{0},{0}\n"


@pytest.mark.parametrize("unreturned", ["0", "", "NA", "-"])
def test_an_age_that_has_not_returned_is_unknown_and_an_earlier_zero_is_true(load, unreturned):
    table = load(BROODS.format(unreturned) + f"2019,99,{unreturned},{unreturned},{unreturned}\n")
    expected = {(2019, "3"): 0, (2020, "3"): 11, (2020, "4"): 20, (2021, "3"): 0, (2021, "4"): 21}
    assert cells(table) == expected | {(2021, "5"): 30}
    assert table["year"].max() == 2022
    assert table.groupby("year")["spawners"].first().dropna().to_dict() == {
        2016: 70, 2017: 80, 2018: 90, 2019: 99
    }  # fmt: skip


@pytest.mark.parametrize("blank", ["", "0"])
def test_a_last_year_with_only_some_ages_is_the_one_forecast(blank, tmp_path):
    text = (CASES / "sockeye_brood.csv").read_text().replace("25580,,,", f"25580{f',{blank}' * 3}")
    (tmp_path / "broods.csv").write_text(text)
    with pytest.warns(SalmoncastWarning, match="only some ages.*2026"):
        rows = salmoncast.forecast(
            "siblings", tmp_path / "broods.csv", models="sibling", by_age=True
        )
    assert set(rows["year"]) == {2026}
    assert rows.set_index("age").loc["5", "point"] == pytest.approx(48222 * 7 / 3, rel=1e-4)


def test_a_last_year_of_zeros_is_true_once_a_blank_season_follows(load):
    text = "year,age 3,age 4\n2019,5,50\n2020,6,60\n2021,0,0\n"
    with pytest.warns(SalmoncastWarning, match=r"not returned yet: from 2021 \(row 4\).*blank row"):
        assert (2021, "4") not in cells(load(text))
    assert cells(load(text + "2022,,\n"))[2021, "4"] == 0


def test_a_brood_table_headed_year_is_refused_until_the_user_says_which(load):
    rows = [
        f"{2010 + n},{n + 1},{(n + 20) * (n < 11) or ''},{(n + 40) * (n < 10) or ''}"
        for n in range(12)
    ]
    text = "\n".join(["Year,3,4,5", *rows])
    with pytest.raises(
        InputError, match=r"--column brood_year=Year; or .* --column year=Year"
    ) as raised:
        load(text)
    assert (raised.value.code, raised.value.subject) == ("choose-columns", "brood_year year")
    assert cells(load(text, columns={"brood_year": "Year"}))[2014, "4"] == 20
    assert cells(load(text, columns={"year": "Year"}))[2010, "4"] == 20


FORECASTR = """\
Stock_Name,Stock_Species,Stock_Abundance,Forecasting_Year,Run_Year,Brood_Year,Age_Class,\
Average_Escapement,Average_Terminal_Run,Cov_PDO,Pred_Releases
Alder,Chinook salmon,Terminal Run,2021,2019,2016,3,1,10,0.5,700
,,,NA,2020,2016,4,2,20,0.5,700
,,,NA,2020,2017,3,3,30,0.1,800
,,,NA,2020,NA,Total,5,50,NA,NA
,,,NA,NA,2016,Total,3,30,NA,NA
,,,NA,2021,2017,4,4,40,0.1,800
,,,NA,2022,2018,4,4,0,0.1,900
"""


def test_forecastr_input_names_its_stock_its_column_and_its_year(load):
    with pytest.warns(SalmoncastWarning, match=r"Forecasting_Year on are not used.*row 7"):
        table = load(FORECASTR)
    assert cells(table) == {(2019, "3"): 10, (2020, "3"): 30, (2020, "4"): 20}
    assert set(table["stock"]) == {"Alder"} and table["year"].max() == 2021
    assert table.set_index(["year", "age"])["smolts"][2021, "4"] == 800
    assert cells(load(FORECASTR, columns={"returns": "Average_Escapement"}))[2020, "4"] == 2
    assert load(FORECASTR.replace("Run,2021", "Run,2024"))["year"].max() == 2024


def test_stacked_forecastr_files_keep_their_own_years_and_issued_forecasts(load):
    other = FORECASTR.replace("Alder", "Birch").replace("Run,2021", "Run,2020")
    table = load((FORECASTR + other).replace("Cov_PDO", "preseason").replace("0.5,", "0.1,"))
    assert table.groupby("stock")["year"].max().to_dict() == {"Alder": 2021, "Birch": 2020}
    assert (table["preseason"] == 0.1).all()


def test_spawners_by_year_and_as_each_rows_parents_agree(load):
    years = range(2010, 2016)
    head = "year,age,returns,spawners\n"
    by_year = load(head + "".join(f"{y},{a},9,{y - 2000}\n" for y in years for a in (3, 4)))
    parents = load(head + "".join(f"{y},{a},9,{y - a - 2000}\n" for y in years for a in (3, 4)))
    for table in (by_year, parents):
        given = table.dropna(subset="spawners")
        assert len(given) > 5 and (given["spawners"] == given["year"] - 2000).all()


def test_smolts_by_year_of_leaving_are_lined_up_by_ocean_age(load):
    rows = "".join(f"{y},{a},9,{y - 2000}\n" for y in range(2010, 2016) for a in (1.2, 1.3, 2.2))
    table = load("year,age,returns,smolts\n" + rows)
    assert table[table["year"] == 2016]["smolts"].tolist() == [14, 13, 14]
    pd.testing.assert_frame_equal(load(table.to_csv(index=False)), table)


def test_a_season_row_needs_no_age_and_a_total_row_may_hold_the_issued_forecast(load):
    table = load("year,age,returns,forecast\n2020,3,1,\n2020,4,2,\n2020,Total,3,5\n2021,,,7\n")
    assert table["preseason"].tolist() == [5, 5, 7] and table["age"].tolist() == ["3", "4", "3"]


def test_labels_given_once_hold_down_their_block(load):
    block = "{},2019,3,1\n,,4,2\n,2020,3,3\n,,4,4\n"
    table = load("stock,year,age,returns\n" + block.format("A") + block.format("B"))
    assert table["year"].tolist() == [2019, 2019, 2020, 2020] * 2
    assert "".join(table["stock"]) == "AAAABBBB"


def test_a_footnote_mark_does_not_hide_an_age(load):
    assert cells(load("year,Age 3,Age 4*\n2020,1,9\n")) == {(2020, "3"): 1, (2020, "4"): 9}


def test_jacks_and_adults(load):
    assert cells(load("Year,Jacks,Adults\n2020,1,9\n")) == {(2020, "2"): 1, (2020, "3"): 9}
    table = load("Year,Jacks,Age 4,Age 5,Adults\n2020,1,4,5,9\n")
    assert cells(table) == {(2020, "3"): 1, (2020, "4"): 4, (2020, "5"): 5}


LONG = "year,age,returns\n2019,3,5\n2019,4,6\n"


@pytest.mark.parametrize(
    ("text", "row", "column", "cause"),
    [
        (LONG + "2019,4.0,7\n", 4, "age", "duplicate year 2019, age 4, first given in row 3"),
        (LONG + "2020,old,7\n", 4, "age", "is not an age"),
        (LONG + "2020,,7\n", 4, "age", "is not an age"),
        (LONG + "2020,2024-03-01,7\n", 4, "age", "is a date"),
        (LONG + "2020,1.3,7\n", 2, "age", "another notation"),
        (LONG + "2020,4,-999\n", 4, "returns", "code for missing"),
        (LONG + "2020,4,-9\n", 4, "returns", "negative"),
        (LONG + "2020,4,#REF!\n", 4, "returns", "error"),
        ("year,age,returns\n2019,22,5\n2019,32,6\n", 2, "age", "Gilbert-Rich age or a European"),
        ("year,age,returns\n2019,4.2,5\n2019,5.2,6\n", 3, "age", "looks like a Gilbert-Rich"),
        ("year,1.3,1.30\n2019,5,6\n", 1, "1.30", "two columns hold age 1.3"),
        ("year,3,4\n2019,5,6\n2019,5,7\n", 3, "year", "duplicate year 2019"),
        ("year,3,4\n2018,.3,.7\n2019,.4,.6\n2020,.5,.5\n", 1, "3", "add up to 100%"),
        ("year,x1,x2,run\n2019,5,6,900\n", 1, "run", "far from the sum"),
        ("year,by,age,run\n2019,2016,3,1\n2019,2015,4,1\n2020,2018,3,1\n", 4, "by", "not agree"),
        ("year,age,run,preseason\n2019,3,5,9\n2019,4,6,8\n", 3, "preseason", "only one"),
        ("species,year,3,4\nchum,2019,5,6\ncoho,2020,5,6\n", 3, "species", "more than one stock"),
        (FORECASTR.replace("Terminal Run", "Catch"), 2, "Stock_Abundance", "must match"),
        (FORECASTR.replace("Run,2021", "Run,21"), 2, "Forecasting_Year", "not a year"),
    ],
)
def test_a_fault_is_named_with_its_row_and_column(load, text, row, column, cause):
    with pytest.raises(InputError, match=cause) as raised:
        load(text)
    assert (Path(raised.value.file).name, raised.value.row, raised.value.column) == (
        "ages.csv", row, column
    )  # fmt: skip


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("year,3,4,Total\n2019,50,60,110\n2020,50,60,150\n", "not the sum of the ages.*row 3"),
        (LONG + "2018,Total,9\n", "total without ages is not used: row 4"),
        ("year,young,old,total\n2019,1,2,3\n", "read as totals without ages.*young, old"),
        ("year,3,4\n2018,5,60\n2019,5,60\n2020,5,0\n", r"first zero.*2020 \(row 4\)"),
        ("year,3,4,5 and older\n2019,1,2,3\n", "not counted.*5 and older"),
        ("year,run,spawners\n2019,9,5\n", "spawners are not used"),
    ],
)
def test_what_could_change_the_forecast_is_a_plain_warning(load, text, said):
    with collected_warnings(pass_on=False) as notes:
        load(text)
    assert pd.Series([n for n in notes if n.level != "info"]).str.contains(said).any()


@pytest.mark.parametrize(
    ("text", "remedy", "columns"),
    [
        ("year,class,run\n2019,3,5\n2019,4,6\n", "--column age=HEADING", {"age": "class"}),
        ("year,age,Esc.\n2019,3,5\n2019,4,6\n", "--column returns=HEADING", {"returns": "Esc."}),
        (
            "year,age,run,count\n2019,3,5,1\n2019,4,6,1\n",
            "--column returns=run",
            {"returns": "run"},
        ),
        ("when,3,4\n2019,5,6\n", "--column year=HEADING", {"year": "when"}),
    ],
)
def test_each_remedy_works(load, text, remedy, columns):
    with pytest.raises(InputError) as raised:
        load(text)
    assert shlex.join(remedy.split()) in str(raised.value)
    assert raised.value.code == ("missing-column" if "HEADING" in remedy else "choose-columns")
    assert set(columns) <= set(raised.value.subject.split()) and "--column" in raised.value.flags
    assert cells(load(text, columns=columns)) == {(2019, "3"): 5, (2019, "4"): 6}


def test_a_brood_table_without_ages_is_referred_to_recruits(load):
    with pytest.raises(InputError) as raised:
        load("brood_year,returns\n2019,5\n2020,6\n")
    assert (raised.value.code, raised.value.subject) == ("other-method", "recruits")


def notes_of(text, tmp_path):
    (tmp_path / "ages.csv").write_text(text)
    with gathered() as notes:
        age_table.read(tmp_path / "ages.csv", DEFAULT_OPTIONS, ReadOptions())
    return notes


@pytest.mark.parametrize(
    ("code", "header", "block", "alder", "birch"),
    [
        ("total-differs", "year,3,4,Total", "2019,5,6,11 2020,50,60,150", "3", "5"),
        ("total-differs", "year,age,run", "2019,3,50 2019,4,60 2019,Total,150", "4", "7"),
        ("total-without-ages", "year,age,run", "2018,Total,9 2019,3,5", "2", "4"),
        ("total-rows", "year,age,run", "2019,3,5 2020,4,6 ,Total,11", "4", "7"),
        (
            "not-returned-yet",
            "year,3,4",
            "2019,5,50 2020,0,0",
            "Alder from 2020 (row 3)",
            "Birch from 2020 (row 5)",
        ),
        (
            "first-zero",
            "year,3,4",
            "2019,5,60 2020,5,0",
            "Alder from 2020 (row 3)",
            "Birch from 2020 (row 5)",
        ),
    ],
)
def test_a_stock_is_told_only_of_its_own_rows(code, header, block, alder, birch, tmp_path):
    rows = [f"{stock},{row}" for stock in ("Alder", "Birch") for row in block.split()]
    notes = notes_of("\n".join([f"stock,{header}", *rows]), tmp_path)
    (note,) = (note for note in notes if note.code == code)
    assert f"{note.message} {alder}, {birch}" in note
    assert note.about("Alder") == note.replace(f", {birch}", "")
    assert note.about("Birch") == note.replace(f"{alder}, ", "")
    assert note.about("Cedar") is None


def test_stacked_forecastr_files_keep_their_own_notes(tmp_path):
    body = FORECASTR.partition("\n")[2]
    notes = notes_of(FORECASTR + body.replace("Alder", "Birch"), tmp_path)

    def cases(stock):
        parts = filter(None, (note.about(stock) for note in notes))
        return {part.code: list(map(str, part.cases)) for part in parts}

    assert cases("Alder")["total-rows"] == ["6"] and cases("Birch")["total-rows"] == ["13"]
    assert cases("Alder")["later-returns"] == ["Alder from 2021 (row 7)"]
    assert cases("Birch")["later-returns"] == ["Birch from 2021 (row 14)"]


def test_each_stock_is_told_how_its_ages_were_read(tmp_path):
    ages = {"Alder": ("42", "52"), "Birch": ("jack", "4"), "Cedar": ("4", "5", "jack")}
    rows = [f"{stock},2020,{age},9" for stock in ages for age in ages[stock]]
    notes = ranked(notes_of("\n".join(["stock,year,age,returns", *rows]), tmp_path))
    told = {stock: " ".join(filter(None, (note.about(stock) for note in notes))) for stock in ages}
    assert [stock for stock in ages if "42 as 1.2" in told[stock]] == ["Alder"]
    assert "jack as 3" in told["Birch"] and "jack as 3" in told["Cedar"]


@pytest.mark.parametrize("seed", range(4))
def test_a_damaged_table_gives_a_forecast_or_one_input_error(seed, tmp_path):
    rng, file = random.Random(seed), tmp_path / "ages.csv"
    long = "stock,year,age,returns,spawners,smolts,preseason\n" + "".join(
        f"A,{y},{a},{y % 7 + a},{y},{y + a},9\n" for y in range(2014, 2020) for a in (3, 4)
    )
    junk = ["", "0", "NA", "Total", "1.2", "42", "jack", "2019", "2030", "x", "1e9", "age", "0.5"]
    for _ in range(25):
        text = rng.choice([long, long, FORECASTR, (CASES / "sockeye_brood.csv").read_text()])
        rows = [line.split(",") for line in text.splitlines()]
        for _ in range(rng.randint(1, 3)):
            column, value = rng.randrange(len(rows[0])), rng.choice(junk)
            for row in rows[1:] if rng.random() < 0.3 else [rng.choice(rows)]:
                row[column] = value
        file.write_text("\n".join(map(",".join, rows[: rng.choice([2, 3, 99, 99, 99])])))
        with warnings.catch_warnings():
            warnings.simplefilter("error", RuntimeWarning)
            try:
                made = salmoncast.forecast("siblings", file, by_age=True)
            except InputError:
                continue
        assert np.isfinite(made["point"].dropna()).all()
