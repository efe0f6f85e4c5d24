"""A table's meaning is shown, asked about where it is unclear, and every remedy works."""

import io
import re
import shlex
import shutil
from itertools import product

import numpy as np
import openpyxl
import pandas as pd
import pytest
from saving import CASES, FORMATS, load, rows_of, same, save

import salmoncast
from salmoncast import InputError
from salmoncast.methods import NAMES

MEANING = CASES / "meaning"
WEIR = MEANING / "weir_clean.csv"
SURVIVAL = '--column "outcome=Survival (%)"'
TITLE_COLUMNS = (
    '--column "year=Troll season" --column abundance=Terminal --column preseason=Outlook '
    '--column "catch_rate=Boat-day catch"'
)


@pytest.fixture
def forecast(cli, tmp_path, monkeypatch):
    """The exit status, the `recommended` rows and the messages of a command's last words."""
    shutil.copytree(MEANING, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)

    def run(words):
        status, out, err = cli("forecast", *shlex.split(words), "--format", "csv")
        rows = None if status else pd.read_csv(io.StringIO(out)).query("model == 'recommended'")
        return status, rows, err

    return run


def offers(message):
    """Each set of flags that a refusal offers, as it would be typed."""
    return re.findall(r", give (--.*?)(?:; or to |$)", str(message).strip())


def refusal(method, source, **reading):
    with pytest.raises(InputError) as caught:
        load(method, source, **reading)
    return caught.value


def warnings_of(method, source, **reading):
    return "\n".join(note for note in load(method, source, **reading)[1] if note.level != "info")


def weir():
    return pd.read_csv(WEIR)


def by_year():
    return pd.read_csv(MEANING / "year_to_date.csv").rename(columns={"2024 to date": "2024"})


def halves(table, label, names, amounts):
    """Each row as two, whose amounts add up to its own."""
    first = table.assign(**{name: table[name] // 3 for name in amounts})
    second = table.assign(**{name: table[name] - first[name] for name in amounts})
    parts = [
        part.assign(**{label: name}) for part, name in zip((first, second), names, strict=True)
    ]
    return pd.concat(parts).sort_index(kind="stable").reset_index(drop=True)


@pytest.mark.parametrize(
    ("words", "clean"),
    [
        *(
            (f"counts {name}.csv", "counts weir_clean.csv")
            for name in ("year_to_date", "paired_columns", "two_row_header", "months_across")
        ),
        ("counts subtotals.csv", "counts weir_clean.csv"),
        ("counts two_row_header.csv --column count=Daily", "counts weir_clean.csv"),
        ("counts two_row_header.csv --column count=Cumulative", "counts weir_clean.csv"),
        ("counts two_row_header.csv --header-row 2", "counts weir_clean.csv"),
        ("counts two_species.csv --where Species=Sockeye", "counts weir_clean.csv"),
        (f"abundance title_rows.csv {TITLE_COLUMNS}", "abundance title_clean.csv"),
    ],
)
def test_read_as_the_clean_table_is(words, clean, forecast):
    pd.testing.assert_frame_equal(forecast(words)[1], forecast(clean)[1])


# For each refusal, every remedy that it offers, with the clean command that gives the same
# forecast. A number is the year that is forecast, where the user has chosen another meaning.
REMEDIES = {
    "counts two_banks.csv": {"--sum bank": "counts weir_clean.csv"},
    "counts two_species.csv": {
        "--where Species=Sockeye": "counts weir_clean.csv",
        "--where Species=Chum": 2024,
    },
    "counts julian.csv": {
        '--column "date=Counted on"': "counts weir_clean.csv",
        "--column day_of_year=Julian": 2024,
    },
    "siblings brood_as_year.csv": {"--column brood_year=Year": 2024, "--column year=Year": 2019},
    "recruits long_lived.csv": {"--ages 2": 2021},
    f"indicator survival_percent.csv {SURVIVAL}": {
        "--unit percent": f"indicator survival_clean.csv {SURVIVAL}",
        "--unit proportion": 2024,
    },
    "siblings preseason_all_ages.csv --ages 4+": {
        "--preseason-covers all": "siblings ages_clean.csv --ages 4+",
        "--preseason-covers chosen": 2024,
    },
}


@pytest.mark.parametrize("words", REMEDIES)
def test_every_remedy_leads_to_its_result(words, forecast):
    status, _, message = forecast(words)
    assert status == 2 and len(message.splitlines()) == 1
    assert offers(message) == list(REMEDIES[words])
    for flags, expected in REMEDIES[words].items():
        status, rows, _ = forecast(f"{words} {flags}")
        assert status == 0
        if isinstance(expected, int):
            assert rows["year"].iloc[0] == expected
        else:
            pd.testing.assert_frame_equal(rows, forecast(expected)[1])


def test_every_offer_on_any_case_reads(cli):
    """Each file is given to each method, so most are refused, and for many reasons."""
    followed = 0
    for method, file in product(NAMES, sorted([*CASES.glob("*.*"), *MEANING.iterdir()])):
        for flags in offers(cli("read", method, file)[2].partition("salmoncast: error:")[2]):
            assert cli("read", method, file, *shlex.split(flags))[0] == 0, (method, file, flags)
            followed += 1
    assert followed > 10


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("abundance title_rows.csv", "row 4: .* Troll season, Terminal, Outlook, Boat-day catch"),
        ("counts julian.csv", "row 502, column 'Counted on': '2024-06-20' .* '179' under 'Julian'"),
        ("counts two_banks.csv", r"another bank \(Left, Right\)"),
        ("counts two_species.csv", r"keep Sockeye \(leaving out 519 other rows, of Chum"),
        ("recruits long_lived.csv", "age two is assumed.* use siblings"),
        ("counts subtotals.csv", r"Left out: rows 13 \('June'\), .* column All years"),
        ("siblings odd_year_pinks.csv", "every second year, so the forecast is for 2025"),
        ("counts two_digit_years.csv", "total in 1969, from counts through 8 July"),
        ("counts totals_late_start.csv", "warning: .* all the earlier fish: 10 July 2024"),
        ("counts two_banks.csv --header-row 900000", "nothing in the row that --header-row"),
        ("counts months_across.csv --column count=Jun", "'Jun': holds only part of each season"),
        ("counts weir_clean.csv --daily --cumulative", "not both"),
        ("recruits long_lived.csv --ages 4", "only --ages 2"),
    ],
)
def test_what_is_said(words, said, forecast):
    assert re.search(said, forecast(words)[2])


def test_the_results_that_have_no_identical_control(forecast):
    def median(words):
        return forecast(words)[1]["median"].iloc[0]

    assert median("counts two_digit_years.csv") == pytest.approx(median("counts weir_clean.csv"))
    late, clean = median("counts totals_late_start.csv"), median("counts totals_clean.csv")
    assert late == pytest.approx(clean, rel=0.03)
    brood = median("siblings brood_as_year.csv --column brood_year=Year")
    assert brood == pytest.approx(42_405, abs=1)


def test_a_late_first_total_that_is_one_days_fish_leaves_the_earlier_days_to_be_filled():
    table = weir()
    table = table[(table["date"] < "2024") | (table["date"] >= "2024-07-03")]
    totals = table.assign(count=table.groupby(table["date"].str[:4])["count"].cumsum())
    notes = same("counts", totals, table, cumulative=True)
    assert "that day's fish alone: 3 July 2024" in notes


@pytest.mark.parametrize("method", NAMES)
def test_every_forecast_opens_with_its_reading(method, own_table, cli, tmp_path):
    table = own_table(method).assign(Remarks="<b>fine</b>")
    table.rename(columns=str.upper).to_csv(file := tmp_path / "mine.csv", index=False)
    status, out, err = cli("forecast", method, file, "--format", "csv")
    layout, years, target = err.splitlines()[:3]
    assert status == 0 and "read:" not in out
    assert re.match(
        r"read: .*mine.csv has a row for each .* as .* Left out: column REMARKS", layout
    )
    assert re.match(r"read: It covers 16 .*, 2030 to 2045.* ranged from ", years)
    assert re.match(r"read: The forecast is of .* in 204[57]", target)
    markup = salmoncast.bulletin(method, file, models="historical").markup
    assert markup.index(target.removeprefix("read: ").replace("'", "&#x27;")) < 1000


@pytest.mark.parametrize("method", NAMES)
def test_read_gives_each_column_and_a_table_that_reads_back(method, own_table, cli, tmp_path):
    table, tidy = own_table(method), tmp_path / "tidy.csv"
    file = save(tmp_path, "xlsx", [["Alder River"], [], *rows_of(table), ["Total", 5]])
    status, out, _ = cli("read", method, file, "--out", tidy)
    assert status == 0 and re.search(r"headings +row 3", out) and "('Total')" in out
    assert all(re.search(rf"column {name} +from '{name}'", out) for name in table)
    same(method, tidy, table)
    assert cli("read", method, file, "--out", tidy)[0] == 2
    salmoncast.read(method, table, out=tmp_path / "again.csv")
    same(method, tmp_path / "again.csv", table)


@pytest.mark.parametrize(
    ("method", "amounts"),
    [
        ("counts", ["count"]),
        ("siblings", ["returns"]),
        ("recruits", ["recruits", "spawners"]),
        ("indicator", ["outcome"]),
        ("cwt", ["tags"]),
        ("run-size", ["Sonar"]),
    ],
)
@pytest.mark.parametrize(
    ("label", "names"), [("Ladder", ("North", "South")), ("Sex", "MF"), ("Hour", (6, 18))]
)
def test_parts_are_added_and_shared_values_are_not(method, amounts, label, names, own_table):
    table = own_table(method).round(dict.fromkeys(amounts, 0))
    parts = halves(table, label, names, amounts)
    assert offers(refusal(method, parts)) == [f"--sum {label}"]
    same(method, parts, table, sum=label)


def test_two_questions_in_a_row_are_answered_together():
    banks = halves(weir(), "Bank", ("Left", "Right"), ["count"])
    sexes = halves(banks, "Sex", "MF", ["count"])
    both = pd.concat([sexes.assign(Species="Coho"), sexes.assign(Species="Chum", count=1)])
    coho = refusal("counts", both).choices[0].reading
    assert coho["where"] == {"Species": "Coho"} and set(coho["sum"]) == {"Bank", "Sex"}
    same("counts", both, WEIR, **coho)


def test_times_of_day_in_the_column_of_dates():
    hours = halves(weir(), "at", (" 06:00", " 18:00"), ["count"])
    hours["date"] += hours.pop("at")
    assert offers(refusal("counts", hours)) == ["--sum date"]
    same("counts", hours, WEIR, sum="date")


def test_parts_in_columns_are_offered_only_together():
    table = weir()
    banks = table[["date"]].assign(Left=table["count"] // 3)
    banks["Right"] = table["count"] - banks["Left"]
    assert offers(refusal("counts", banks)) == ["--column count=Left+Right"]
    same("counts", banks, WEIR, columns={"count": "Left+Right"})
    assert offers(refusal("counts", banks.assign(Total=table["count"]))) == ["--column count=Total"]


def test_a_sum_counts_no_total_twice_and_takes_no_blank_for_zero():
    banks = pd.read_csv(MEANING / "two_banks.csv")
    same("counts", pd.concat([banks, weir().assign(bank="Total")]), WEIR, sum="bank")
    blank = banks.assign(count=banks["count"].mask(banks.index == banks.index[-1]))
    table, notes = load("counts", blank, sum="bank")
    assert table["date"].max() == pd.Timestamp("2024-07-07") and "unknown: row 1037" in notes[0]
    assert "missing from the sum: row 1037" in warnings_of("counts", banks[:-1], sum="bank")
    coded = banks.assign(count=banks["count"].mask(banks.index == 40, -999))
    assert "code for missing" in refusal("counts", coded, sum="bank").cause
    twice = pd.concat([banks, banks[5:6]])
    assert "repeats a day given in row 6" in refusal("counts", twice, sum="bank").cause


def test_rates_are_not_added(own_table):
    parts = halves(own_table("abundance"), "Sex", "MF", ["catch_rate"])
    assert refusal("abundance", parts, sum="Sex").column == "catch_rate"
    assert not offers(refusal("abundance", parts))


def test_a_flag_that_would_fail_is_not_offered_and_the_next_fault_is_named():
    banks = pd.read_csv(MEANING / "two_banks.csv").astype(object)
    banks.loc[40, "count"] = "lots"
    error = refusal("counts", banks)
    assert not offers(error) and "row 41, column 'count': 'lots' is not a number" in error.cause


def test_one_sheet_for_each_season_is_no_remedy(tmp_path):
    book = openpyxl.Workbook()
    for year, season in weir().groupby(weir()["date"].str[:4]):
        for row in rows_of(season):
            (book[year] if year in book else book.create_sheet(year)).append(row)
    book.save(file := tmp_path / "seasons.xlsx")
    error = refusal("counts", file)
    assert not offers(error) and "put all the years in one table" in error.cause


@pytest.mark.parametrize("heading", ["2024 YTD", "2024 (so far)", "2024 (thru 7/8)", "Weaver 2024"])
@pytest.mark.parametrize("kind", FORMATS)
def test_the_newest_season_under_any_heading_with_its_year(heading, kind, tmp_path):
    same("counts", save(tmp_path, kind, rows_of(by_year().rename(columns={"2024": heading}))), WEIR)


@pytest.mark.parametrize("heading", ["This year", "Current", "'24", "2024 forecast"])
def test_a_column_that_may_be_the_newest_season_is_a_warning(heading):
    notes = warnings_of("counts", by_year().rename(columns={"2024": heading}))
    assert "ending in 2023, but a later season may be in" in notes and heading in notes


@pytest.mark.parametrize("heading", ["Total", "10-yr avg", "2014-2023 mean", "Water temp"])
def test_a_column_over_all_seasons_is_not(heading):
    assert not warnings_of("counts", by_year().assign(**{heading: 5}))


def test_a_row_or_a_sheet_that_may_be_the_newest_season_is_a_warning(tmp_path):
    rows = rows_of(pd.read_csv(MEANING / "title_clean.csv"))[:-1]
    assert not warnings_of("abundance", save(tmp_path, "csv", [*rows, ["2023 total", 1, 2, 3]]))
    later = save(tmp_path, "csv", [*rows, ["2024 total to date", None, 17_400, 6.09]])
    assert "2024 total to date" in warnings_of("abundance", later)
    book = openpyxl.load_workbook(file := save(tmp_path, "xlsx", rows))
    book.create_sheet("2024 season").append(["so far", 6.09])
    book.save(file)
    assert "2024 season" in warnings_of("abundance", file)


def test_a_second_column_of_dates_is_asked_about_only_if_it_differs():
    table = weir()
    dates = pd.to_datetime(table["date"])
    alike = {"Julian": dates.dt.day_of_year, "Counted": dates.dt.strftime("%d/%m/%Y")}
    same("counts", table.assign(**alike, Week=dates.dt.to_period("W").dt.end_time), WEIR)
    a_day_off = {"Year": dates.dt.year, "Julian": dates.dt.day_of_year - dates.dt.is_leap_year}
    same("counts", table.rename(columns={"date": "Counted on"}).assign(**a_day_off), WEIR)
    entered = table.assign(Entered=dates + pd.Timedelta(days=2))
    assert offers(refusal("counts", entered)) == ["--column date=date", "--column date=Entered"]


def test_other_signs_of_a_brood_table(tmp_path):
    broods = pd.read_csv(MEANING / "brood_as_year.csv")
    long = broods.melt(["Year", "Spawners"], var_name="Age", value_name="Returns")
    spawned = pd.concat([broods[:-1], pd.DataFrame({"Year": [2019, 2020], "Spawners": 9000})])
    titled = save(tmp_path, "csv", [["Tamsel brood table"], *rows_of(broods[:-1])])
    for source in (long, spawned, titled, broods[:-1].assign(**{"R/S": 2})):
        assert offers(refusal("siblings", source))[0] == "--column brood_year=Year"
    assert len(load("siblings", broods[:-1])[0])


def test_age_two_is_asked_about_only_where_the_table_suggests_another():
    broods = pd.read_csv(MEANING / "long_lived.csv", skiprows=1)
    assert "the last 5 broods have no recruits" in refusal("recruits", broods).cause
    assert len(load("recruits", broods[:-3])[0]) == len(broods) - 3
    assert len(load("recruits", broods.assign(stock="Tamsel pink"))[0]) == len(broods)


@pytest.mark.parametrize("filler", [0, np.nan])
@pytest.mark.parametrize("last", [2022, 2024])
def test_the_years_between_a_line_of_odd_years_change_nothing(filler, last):
    odd = pd.read_csv(MEANING / "odd_year_pinks.csv")
    between = pd.DataFrame({"year": range(1996, last + 1, 2), "returns": filler})
    rows = salmoncast.forecast("siblings", pd.concat([odd, between]))
    assert rows["year"].unique().tolist() == [2025]
    pd.testing.assert_frame_equal(rows, salmoncast.forecast("siblings", odd))


def test_a_later_stray_in_the_empty_line_changes_no_earlier_forecast():
    odd = pd.read_csv(MEANING / "odd_year_pinks.csv")
    table = pd.concat([odd, odd.assign(year=odd["year"] - 1, returns=0)[1:]])
    stray = table.assign(returns=table["returns"].mask(table["year"] == 2022, 900))
    before, after = (salmoncast.forecast("siblings", each, year=2019) for each in (table, stray))
    assert before["median"].tolist() == pytest.approx(after["median"].tolist())


@pytest.mark.parametrize("seed", range(5))
def test_whole_broods_headed_year_are_known_by_how_their_ages_vary(seed):
    rng, years = np.random.default_rng(seed), np.arange(1990, 2020)
    broods = rng.lognormal(10, 0.6, len(years))
    by_age = {age: (broods * rng.lognormal(0, 0.25, len(years))).round() for age in (3, 4, 5)}
    simulated = pd.DataFrame(by_age, pd.Index(years, name="Year"))
    by_return = simulated.apply(lambda fish: fish.shift(fish.name)).dropna()
    assert "give --column brood_year=Year" in warnings_of("siblings", simulated.reset_index())
    assert not warnings_of("siblings", simulated.reset_index(), columns={"year": "Year"})
    assert not warnings_of("siblings", by_return.reset_index())


def test_a_date_given_once_for_its_two_banks():
    banks = pd.read_csv(MEANING / "two_banks.csv")
    banks["date"] = banks["date"].mask(banks["date"].duplicated())
    assert offers(refusal("counts", banks)) == ["--sum bank"]
    same("counts", banks, WEIR, sum="bank")


@pytest.mark.parametrize("block", [0, 1, 2])
def test_a_name_on_a_row_with_no_count_still_holds_for_its_block(block):
    table = pd.read_csv(MEANING / "two_species.csv")
    named_on_every_row = table.ffill()
    for each in (table, named_on_every_row):
        each.loc[table["Species"].dropna().index[block], "Count"] = np.nan
    sockeye = named_on_every_row.query("Species == 'Sockeye'")
    same("counts", table, sockeye, where={"Species": "Sockeye"})


def test_rows_whose_name_is_nearly_the_chosen_one_are_not_left_out_in_silence():
    table, sockeye = pd.read_csv(MEANING / "two_species.csv"), {"Species": "Sockeye"}
    assert not warnings_of("counts", table, where=sockeye)
    table.loc[0, "Species"] = "Sockeye."
    assert "almost as 'Sockeye': Sockeye." in warnings_of("counts", table, where=sockeye)


def test_a_heading_under_a_year_is_not_taken_for_the_dates(tmp_path):
    text = (MEANING / "two_row_header.csv").read_text()
    (file := tmp_path / "weir.csv").write_text(text.replace("Cumulative", "Season"))
    same("counts", file, WEIR)
    file.write_text(text.replace("Daily", "Day"))
    same("counts", file, WEIR)


@pytest.mark.parametrize("ages", [["Age 4", "Age 5"], ["Age 3", "Age 4", "Age 5"]])
def test_a_record_of_preseason_forecasts_shows_which_ages_they_are_for(ages):
    table = pd.read_csv(MEANING / "ages_clean.csv")
    errors = np.random.default_rng(1).lognormal(0, 0.25, len(table))
    table["preseason"] = (table[ages].sum(axis=1, skipna=False) * errors).fillna(15_000)
    rows = salmoncast.forecast("siblings", table, ages="4+")
    if "Age 3" in ages:
        assert "--preseason-covers chosen" in warnings_of("siblings", table, ages="4+")
        without = salmoncast.forecast("siblings", table.drop(columns="preseason"), ages="4+")
        pd.testing.assert_frame_equal(rows, without)
    else:
        assert "preseason" in rows["model"].tolist()


def test_a_survival_in_percent(own_table):
    table = own_table("cwt")
    percent = table.assign(survival=100 * table["survival"])
    assert offers(refusal("cwt", percent)) == ["--unit percent"]
    read = load("cwt", percent, unit="percent")[0]
    pd.testing.assert_frame_equal(load("cwt", read)[0], load("cwt", table)[0])
    assert "--unit percent" in warnings_of("cwt", table.assign(survival=table["survival"] + 0.4))
    table.loc[table["year"] == 2033, "survival"] = 6.1
    assert not offers(refusal("cwt", table))


def test_a_subtotal_is_known_by_its_sum_and_a_mistyped_date_is_not_one():
    table = by_year()
    week = table[:7].sum(numeric_only=True).to_frame().T
    for label in ("Week 1", None):
        same(
            "counts", pd.concat([table[:7], week.assign(Date=label), table[7:]])[list(table)], WEIR
        )
    slip = pd.concat([table[:7], week.assign(Date="6/277"), table[7:]])[list(table)]
    assert refusal("counts", slip).row == 8


def test_a_count_on_a_day_that_its_month_lacks():
    table = pd.read_csv(MEANING / "months_across.csv")
    table.loc[30, "Jun"] = 12
    error = refusal("counts", table)
    assert (error.row, error.column) == (31, "Jun")


def test_a_count_that_looks_like_a_year_does_not_make_its_row_the_header():
    table = weir().assign(count=lambda rows: rows["count"].mask(rows.index == 20, 1950))
    dates = pd.to_datetime(table["date"]).dt
    apart = pd.DataFrame(
        {"Year": dates.year, "Date": dates.strftime("%b %d"), "Coho": table["count"]}
    )
    same("counts", apart, table)


@pytest.mark.parametrize("title", [["Year", 2024], ["Tamsel", "Chinook", "Year", 2024]])
def test_a_title_is_not_blamed_for_the_headings(title, tmp_path):
    table = pd.read_csv(MEANING / "title_clean.csv").set_axis(["When", "A", "B", "C"], axis=1)
    error = refusal("abundance", save(tmp_path, "xlsx", [title, [], *rows_of(table)]))
    assert error.row == 3 and "among When, A, B, C" in error.cause


def test_two_rows_of_headings_with_tabs_and_days_saved_as_decimals(tmp_path):
    (file := tmp_path / "tabs.txt").write_text(
        (MEANING / "two_row_header.csv").read_text().replace(",", "\t")
    )
    same("counts", file, WEIR)
    pd.read_csv(MEANING / "months_across.csv").astype(float).to_csv(file, index=False)
    same("counts", file, WEIR)


def test_import_daily_adds_parts_too(cli):
    assert offers(cli("import", "daily", MEANING / "two_banks.csv")[2]) == ["--sum bank"]
    added = cli("import", "daily", MEANING / "two_banks.csv", "--sum", "bank", "--header-row", 1)
    assert added[:2] == cli("import", "daily", WEIR)[:2]


def test_years_with_only_spawners_are_not_called_return_years():
    how = salmoncast.read("siblings", MEANING / "brood_as_year.csv", columns={"brood_year": "Year"})
    assert how.set_index("item").loc["years", "reading"] == "21 return years, 2004 to 2024"
    blank = pd.DataFrame({"year": [2020, 2021], "age": 4, "returns": np.nan})
    assert "2 return years, 2020 to 2021" in salmoncast.read("siblings", blank)["reading"].tolist()
