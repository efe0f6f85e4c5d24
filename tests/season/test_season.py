"""A season file's stocks, each as `forecast` would give it, and their summary."""

import datetime as dt
import io
import re
import subprocess
import sys
from html import unescape

import docx
import pandas as pd
import pytest

import salmoncast
from salmoncast import InputError
from salmoncast._pipeline.season import stocks
from salmoncast._pipeline.season.summary import bulletin_of
from salmoncast.cli._arguments import _COMMANDS
from salmoncast.core.errors import collected_warnings
from salmoncast.io._files.sheets import Upload
from salmoncast.io._season.keys import KEYWORD_OF
from salmoncast.io._season.settings import SeasonFile, Stock, read_season, season_text
from salmoncast.methods import NAMES


def summary(rivers, **asked):
    salmoncast.season(rivers.file, bulletin=rivers.folder / "s.html", **asked)
    markup = (rivers.folder / "s.html").read_text(encoding="utf-8")
    (rivers.folder / "s.html").unlink()
    return markup.split('<div class="bulletin">')[1:]


def test_each_method_gives_what_forecast_gives(own_table, tmp_path):
    lines = []
    for method in NAMES:
        own_table(method).to_csv(tmp_path / f"{method}.csv", index=False)
        lines += [
            "[[stock]]",
            f'name = "{method}"',
            f'method = "{method}"',
            f'file = "{method}.csv"',
        ]
        lines += ["threshold = 0.5", "risk = 0.2", "quantile = 0.3"]
    (tmp_path / "s.toml").write_text("\n".join(lines))
    rows = salmoncast.season(
        tmp_path / "s.toml", bulletin=tmp_path / "s.docx", log=tmp_path / "l.csv"
    )
    for method in NAMES:
        asked = {"threshold": 0.5, "risk": 0.2, "quantile": 0.3, "models": "recommended"}
        alone = salmoncast.forecast(method, tmp_path / f"{method}.csv", **asked)
        fields = ["point", "q30", "p_below", "harvest"]
        own = rows.loc[rows["name"] == method, fields].reset_index(drop=True)
        pd.testing.assert_frame_equal(own, alone[fields])
    titles = [
        p.text for p in docx.Document(tmp_path / "s.docx").paragraphs if p.style.name == "Title"
    ]
    assert sorted(titles[1:]) == sorted(rows["stock"]) and "siblings: Alder Creek" in titles
    assert len(pd.read_csv(tmp_path / "l.csv")) == len(rows)


def test_one_stock_of_a_table_is_forecast_from_the_whole_table(own_table, rivers):
    own_table("recruits").to_csv(rivers.folder / "pink.csv", index=False)
    entry = '[[stock]]\nname = "{0}!"\nmethod = "recruits"\nfile = "pink.csv"\nstock = "{0}"\n'
    rivers.settle("".join(map(entry.format, ["Cedar Bay", "total", "Ceder Bay"])))
    rows = salmoncast.season(rivers.file).set_index("stock")
    whole = salmoncast.forecast("recruits", rivers.folder / "pink.csv", total=True)
    for stock in ("Cedar Bay", "total"):
        assert rows.loc[f"{stock}!", "point"] == whole.loc[whole["stock"] == stock, "point"].iloc[0]
    assert "has no stock called 'Ceder Bay'" in rows.loc["Ceder Bay!", "error"]


@pytest.mark.parametrize("content", [None, b"", b"date,count\n2045-09-10,many\n"])
def test_a_bad_table_never_stops_the_others(content, rivers, cli):
    bad = rivers.folder / "Birch.csv"
    bad.unlink() if content is None else bad.write_bytes(content)
    flags = ["--format", "csv", "--bulletin", rivers.folder / "s.html", "--log", rivers.log]
    status, out, err = cli("season", rivers.file, *flags)
    rows = pd.read_csv(io.StringIO(out))
    assert status == 2 and re.search(r"error: Birch: .*Birch\.csv", err)
    assert rows["point"].notna().tolist() == rows["error"].isna().tolist() == [True, False, True]
    page = (rivers.folder / "s.html").read_text(encoding="utf-8")
    assert page.index("Birch: no forecast") < page.index("Alder") and str(rivers.folder) not in page
    assert pd.read_csv(rivers.log)["stock"].tolist() == ["Alder", "Cedar"]


def test_nor_does_a_bad_setting_or_a_fault_of_our_own(rivers, monkeypatch):
    def faulty(table, request):
        return 1 / 0 if "Cedar" in table.file else run_on(table, request)

    run_on = stocks.run_on
    monkeypatch.setattr(stocks, "run_on", faulty)
    rivers.settle(Alder="threshold = 9\nrisk = 20")
    with collected_warnings(pass_on=False) as notes:
        rows = salmoncast.season(rivers.file)
    assert rows["point"].notna().tolist() == [False, True, False]
    assert [note.code for note in notes].count("stock-failed") == 2


def test_those_that_need_attention_come_first(rivers):
    rivers.count("Birch", "09-24")
    rivers.settle(Cedar="threshold = 900000")
    rows = salmoncast.season(rivers.file)
    assert rows["attention"].tolist() == ["", "not updated", "close or restrict"]
    assert rows["last_date"].tolist() == ["2045-09-29", "2045-09-24", "2045-09-29"]
    first, *pages = summary(rivers)
    assert re.findall(r"<strong>(\w+):", first) == ["Cedar", "Birch", "Alder"]
    assert first.count("<img") == 3 and first.index("Other stocks") > first.index("Birch")
    assert [re.search(r">(\w+)</h1>", page)[1] for page in pages] == ["Cedar", "Birch", "Alder"]
    assert "Not updated since 24 September 2045" in first and "Not updated since 24" in pages[1]


@pytest.mark.parametrize(("days", "stale"), [(0, False), (1, False), (2, True), (20, True)])
def test_files_that_all_stopped_are_held_against_today(days, stale, rivers):
    shift = pd.Timestamp(dt.date.today()) - pd.Timestamp("2045-09-29") - pd.Timedelta(days=days)
    for name, table in rivers.tables.items():
        table = table[table["date"] <= "2045-09-29"]
        table.assign(date=table["date"] + shift).to_csv(rivers.folder / f"{name}.csv", index=False)
    assert (
        salmoncast.season(rivers.file)["attention"].str.contains("updated").tolist() == [stale] * 3
    )


def test_last_years_files_are_never_taken_for_todays(rivers):
    for name in rivers.tables:
        path = rivers.folder / f"{name}.csv"
        path.write_text(path.read_text().replace("\n20", "\n19"))
    assert "No file has been updated since 29 September 1945" in summary(rivers)[0]


def test_a_date_or_week_saved_with_the_settings_is_never_silent(rivers, own_table):
    own_table("run-size").to_csv(rivers.folder / "sonar.csv", index=False)
    sonar = '[[stock]]\nname = "Sonar"\nmethod = "run-size"\nfile = "sonar.csv"\nweek = 19'
    rivers.settle(sonar, **dict.fromkeys(rivers.tables, "through = '09-25'"))
    assert set(salmoncast.season(rivers.file)["attention"]) == {"not updated"}
    page = unescape(summary(rivers)[0])
    assert "past 25 September 2045, where the season file's 'through'" in page
    assert "past week 19 of the 2045 season, where the season file's 'week'" in page


def test_a_bulletin_that_fails_does_not_stop_the_others(rivers, cli, monkeypatch):
    def faulty(outlook, facts):
        return 1 / 0 if outlook.name == "Birch" else bulletin_of(outlook, facts)

    monkeypatch.setattr("salmoncast._pipeline.season.summary.bulletin_of", faulty)
    status, _, err = cli("season", rivers.file, "--bulletin", rivers.folder / "s.html")
    titles = re.findall(r">(\w+)</h1>", (rivers.folder / "s.html").read_text(encoding="utf-8"))
    assert status == 2 and "error: Birch" in err and titles == ["Alder", "Cedar"]


def test_a_run_that_is_over_is_not_overdue(rivers):
    rivers.tables["Alder"]["date"] -= pd.Timedelta(days=60)
    rivers.count("Alder", "09-29")
    assert salmoncast.season(rivers.file)["attention"].tolist() == ["", "", ""]


def test_through_sees_nothing_later(rivers):
    rows = salmoncast.season(rivers.file, through="9-25", bulletin=rivers.folder / "{date}.html")
    for name in rivers.tables:
        rivers.count(name, "09-25")
    pd.testing.assert_frame_equal(rows, salmoncast.season(rivers.file))
    assert "As of 25 September 2045" in (rivers.folder / "2045-09-25.html").read_text("utf-8")
    assert set(salmoncast.season(rivers.file, through="09-27")["attention"]) == {"not updated"}
    assert set(salmoncast.season(rivers.file, through="09-01")["attention"]) == {""}


def test_dated_names_and_no_file_overwritten(rivers, cli, monkeypatch):
    monkeypatch.chdir(rivers.folder)
    rivers.settle(Alder='bulletin = "alder {date}.docx"')
    commands = [
        ["season", "season.toml", "--bulletin", "s-{date}.html", "--out", "s-{date}.csv"],
        ["forecast", "counts", "Alder.csv", "--bulletin", "f-{date}.html", "--out", "f-{date}.csv"],
        ["backtest", "counts", "Alder.csv", "--from", 2044, "--report", "r-{date}.html"],
    ]
    assert [cli(*command)[0] for command in commands] == [0, 0, 0]
    made = {path: path.read_bytes() for path in rivers.folder.glob(f"*{dt.date.today()}.*")}
    assert len(made) == 6
    assert [cli(*command)[0] for command in [*commands, commands[0][:2]]] == [2, 2, 2, 2]
    assert all(path.read_bytes() == content for path, content in made.items())


def test_a_users_text_stays_text(rivers):
    name = "=<script>$x_{</script>  "
    rivers.file.write_text(
        rivers.file.read_text().replace('"Alder"', f'"{name}"').replace("Upper", "<b>")
    )
    markup = "".join(summary(rivers, log=rivers.log))
    assert "<script" not in markup and "<b>" not in markup and name in unescape(markup)
    assert f",'{name.strip()}," in rivers.log.read_text(encoding="utf-8")
    salmoncast.season(rivers.file, log=rivers.log)
    assert len(pd.read_csv(rivers.log)) == 3


@pytest.mark.parametrize(
    ("lines", "row", "cause"),
    [
        ("rsik = 0.2", 12, "no key 'rsik'; did you mean 'risk'"),
        ("Goal = [1, 2]", 12, "did you mean 'goal'"),
        ("[stock.colum]\nx = 'y'", 12, "did you mean 'column'"),
        ("goal = [38,500, 86,500]", 12, "'goal' takes a low and a high end"),
        ("risk = '20%'", 12, "'risk' takes a number"),
        ("title = ' '", 12, "'title' takes text"),
        ("risk = true", 12, "'risk' takes a number"),
        ("daily = 'no'", 12, "true or false"),
        ("where = 'Coho'", 12, "'where' takes pairs"),
        ("model = 'a'\nmodels = 'b'", 13, "given twice"),
        ("out = 'x.csv'", 12, "give --out with the command"),
        ("[[stock]]\nname = 'x'\nmethod = 'counts'", 12, "has no 'file'"),
        ("[[stock]]\nname = 'x'\nmethod = 'count'\nfile = 'x'", 14, "no method 'count'"),
        ("[[stock]]\nname = 'Alder'\nmethod = 'cwt'\nfile = 'x'", 13, "two stocks have the name"),
        ("[[stocks]]\nname = 'x'", 12, "did you mean 'stock'"),
        ("through = 07-15", None, r"at line 12.*Put text in quotes"),
    ],
)
def test_a_bad_season_file_is_refused_by_key_and_row(lines, row, cause, rivers):
    rivers.settle(Birch=lines)
    with pytest.raises(InputError, match=cause) as refusal:
        salmoncast.season(rivers.file)
    assert (refusal.value.file, refusal.value.row) == (str(rivers.file), row)


@pytest.mark.parametrize(
    ("top", "cause"), [("format = 2", "a later salmoncast"), ("risk = 0.2", "under each")]
)
def test_the_top_of_the_file(top, cause, rivers):
    rivers.file.write_text(f"{top}\n{rivers.file.read_text()}")
    with pytest.raises(InputError, match=cause):
        salmoncast.season(rivers.file)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_as_notepad_saves_it(encoding, rivers):
    text = rivers.file.read_text().replace("\n", "\r\n")
    assert read_season(Upload("s", text.encode(encoding))) == read_season(rivers.file)


def test_every_flag_of_a_forecast_is_a_key():
    flags = {word[2:] for word in _COMMANDS["forecast"][1].split() if word.startswith("--")}
    assert flags - set(KEYWORD_OF) == {"format", "out"}


def test_a_saved_file_opens_the_same():
    keywords = {"columns": {"run": 'a "b" = c'}, "goal": (1.5, 3.0), "by_age": True, "year": 2040}
    stocks = [Stock(name, "run-size", "a\\b.csv", keywords, "x") for name in ("Rivière\n", "]]")]
    season = SeasonFile("'\"", stocks)
    assert read_season(Upload("s", season_text(season).encode())) == season


def test_two_processes_give_what_one_gives(rivers):
    more = '[[stock]]\nname = "{0}"\nmethod = "counts"\nfile = "{0}.csv"\n'
    rivers.settle(more.format("Missing") + more.format("Absent"))
    command = [sys.executable, "-m", "salmoncast", "season", rivers.file, "--format", "csv"]
    done = subprocess.run([*command, "--bulletin", rivers.folder / "two.html"], capture_output=True)
    assert done.returncode == 2 and done.stderr.count(b"cannot be read") == 2
    rows = pd.read_csv(io.BytesIO(done.stdout))
    assert rows["q10"].tolist() == pytest.approx(salmoncast.season(rivers.file)["q10"], nan_ok=True)
    two = (rivers.folder / "two.html").read_text(encoding="utf-8")
    assert two.split('<div class="bulletin">')[1:] == summary(rivers)
