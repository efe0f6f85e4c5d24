"""Harvest, totals, reports and season files on the page, in Chromium."""

import io
import re
import shlex
from pathlib import Path

import docx
import pandas as pd
import pytest
from playwright.sync_api import expect

import salmoncast

pytestmark = pytest.mark.site


def download(tab, words):
    with tab.expect_download() as started:
        tab.get_by_role("link", name=words, exact=words == "Log").click()
    return Path(started.value.path()).read_bytes()


def sheets(chromium, markup):
    tab = chromium.new_page()
    tab.set_content(markup.decode())
    return len(re.findall(rb"/Type\s*/Page\b", tab.pdf(format="Letter")))


@pytest.fixture
def tables(own_table, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    own_table("counts").to_csv("weir.csv", index=False)
    own_table("siblings").to_csv("ages.csv", index=False)


def test_a_harvest_needs_a_risk_and_repeats_on_the_command_line(new_tab, tables, cli, chromium):
    tab = new_tab()
    tab.set_input_files("#file", "weir.csv")
    tab.get_by_label("Threshold").fill("2,000")
    expect(tab.locator("#answer")).to_contain_text("Advice:")
    expect(tab.locator("#answer .b-harvest")).to_have_count(0)
    tab.get_by_label("Risk of missing it").fill("20")
    tab.get_by_label("The table holds").select_option("run")
    tab.get_by_label("Fish already caught").fill("500")
    tab.get_by_text("Costs, name and models").click()
    tab.get_by_label("More quantiles").fill("0.3, 80%")
    flags = "--risk 0.2 --outcome run --caught 500 --quantile 0.3 --quantile 0.8"
    expect(tab.locator("#command")).to_contain_text(flags)
    expect(tab.locator("#answer .b-harvest")).to_contain_text("can be taken with a 1 in 5 chance")
    expect(tab.locator("#answer img")).to_have_count(3)
    assert tab.evaluate("document.documentElement.scrollWidth <= innerWidth")
    assert cli(*shlex.split(tab.inner_text("#command"))[1:], "--out", "rows.csv")[0] == 0
    assert download(tab, "Rows") == Path("rows.csv").read_bytes()
    assert sheets(chromium, download(tab, "HTML")) == 1
    assert b"replays a harvest rule" in download(tab, "Committee report (web page)")
    word = docx.Document(io.BytesIO(download(tab, "Committee report (.docx)")))
    assert any("Ranks on shared years" in paragraph.text for paragraph in word.paragraphs)


def test_a_season_file_is_built_a_river_at_a_time_and_opened_again(new_tab, tables, chromium):
    tab, shown = new_tab(), {}

    def give(threshold):
        tab.get_by_label("Threshold").fill(threshold)
        tab.get_by_label("Risk of missing it").fill("10%")
        expect(tab.locator("#command")).to_contain_text(f"--threshold {threshold} --risk 0.1")
        shown[tab.inner_text(".b-title")] = tab.inner_text(".b-harvest strong")

    tab.set_input_files("#file", "weir.csv")
    give("2000")
    download(tab, "Season file")
    tab.set_input_files("#file", "ages.csv")
    expect(tab.locator(".b-title")).to_have_text("Alder Creek")
    give("3000")
    tab.get_by_label("Add their total").check()
    tab.get_by_label("Stock", exact=True).select_option("total")
    expect(tab.locator(".b-title")).to_have_text("Total of 2 stocks")
    give("9000")
    expect(tab.locator("#answer")).to_contain_text("saved or opened before: weir")
    Path("season.toml").write_bytes(download(tab, "Season file"))

    tab = new_tab()
    tab.set_input_files("#file", ["season.toml", "weir.csv"])
    expect(tab.locator("#answer")).to_contain_text("the season file names: ages.csv")
    tab.set_input_files("#file", "ages.csv")
    expect(tab.locator(".b-line img")).to_have_count(3)
    for line, sentence in zip(tab.locator(".b-line").all(), shown.values(), strict=True):
        expect(line).to_contain_text(sentence)
    assert tab.evaluate("document.documentElement.scrollWidth <= innerWidth")
    rows = pd.read_csv(io.BytesIO(download(tab, "Rows")))
    assert rows["harvest"].tolist() == pytest.approx(salmoncast.season("season.toml")["harvest"])
    assert sheets(chromium, download(tab, "(HTML)")) == 4
    assert len(docx.Document(io.BytesIO(download(tab, "(Word)"))).inline_shapes) == 3 + 3 * 3

    Path("log.csv").write_bytes(download(tab, "Log"))
    Path("weir.csv").write_text(Path("weir.csv").read_text() + "2045-09-30,700\n")
    tab.set_input_files("#file", ["season.toml", "weir.csv", "ages.csv", "log.csv"])
    expect(tab.locator(".b-line >> nth=0")).to_contain_text("after new days")
    assert len(pd.read_csv(io.BytesIO(download(tab, "Log")))) == 4
    tab.get_by_label("Daily counts through").fill("09-25")
    expect(tab.locator(".b-dateline >> nth=0")).to_contain_text("As of 25 September 2045")


def test_a_log_is_scored_once_its_tables_hold_the_outcomes(new_tab):
    saved, tab = Path(__file__).parents[1] / "release" / "season-1", new_tab()
    tab.set_input_files("#file", [*saved.glob("*.csv"), saved / "season.toml"])
    tab.get_by_text("The log's forecasts against the outcomes").click()
    mape = salmoncast.season(saved / "season.toml", log=saved / "log.csv", score=True)["mape"][0]
    expect(tab.locator(".preview tbody tr >> nth=0")).to_contain_text(f"{mape:.1f}")


def test_a_misspelt_key_is_named_and_no_table_is_read_from_the_disk(new_tab, tables):
    tab, stock = new_tab(), '[[stock]]\nname = "A"\nmethod = "counts"\nfile = "{}"\n'
    Path("season.toml").write_text(stock.format("weir.csv") + "gaol = [1, 2]")
    tab.set_input_files("#file", ["season.toml", "weir.csv"])
    expect(tab.locator("#answer")).to_contain_text("row 5: there is no key 'gaol'")
    Path("season.toml").write_text(stock.format(Path("weir.csv").resolve().as_posix()))
    tab.set_input_files("#file", "season.toml")
    expect(tab.locator(".b-line")).to_contain_text("was not among the files that were chosen")
    tab.set_input_files("#file", ["ages.csv", "season.toml"])
    expect(tab.locator("#answer")).to_contain_text("they were not used: ages.csv")
