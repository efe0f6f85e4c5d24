"""The page in Chromium at tablet width, and bulletins on paper. Run `pytest -m site tests/app`."""

import http.client
import io
import re
import shlex
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path
from urllib.parse import urlsplit

import docx
import nbformat
import pandas as pd
import pytest
from nbclient import NotebookClient
from playwright.sync_api import expect

from salmoncast._app import MOST_MEGABYTES
from salmoncast._pipeline import report, run
from salmoncast._pipeline.types import Request
from salmoncast.core._notes import Note
from salmoncast.methods import NAMES
from salmoncast.present._bulletin.change import Change

pytestmark = pytest.mark.site
CASES = Path(__file__).parents[1] / "cases"
ANSWER = "#answer .b-answer >> nth=0"


def upload(tab, content, name="mine.csv"):
    content = content.to_csv(index=False).encode() if hasattr(content, "to_csv") else content
    tab.set_input_files("#file", {"name": name, "mimeType": "text/csv", "buffer": content})


def download(tab, words):
    with tab.expect_download() as started:
        tab.get_by_role("link", name=words).click()
    return Path(started.value.path()).read_bytes()


def sheets(pdf):
    return len(re.findall(rb"/Type\s*/Page\b", pdf))


def printed(chromium, markup, paper="Letter"):
    tab = chromium.new_page()
    tab.set_content(markup)
    pdf = tab.pdf(format=paper)
    tab.close()
    return pdf


@pytest.mark.parametrize("method", NAMES)
def test_from_upload_to_download(method, new_tab, chromium, own_table, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    own_table(method).to_csv("my river.csv", index=False)
    tab = new_tab()
    tab.set_input_files("#file", "my river.csv")
    expect(tab.locator(ANSWER)).to_contain_text("80% range")
    expect(tab.locator("#assumed")).to_contain_text(f"The method is “{method}”")
    expect(tab.locator("#assumed")).to_contain_text("my river.csv has a row for each")
    low = re.search(r"range of (\S+)", tab.inner_text(ANSWER))[1]
    tab.get_by_label("Threshold").fill(low)
    expect(tab.locator("#answer")).to_contain_text("Advice:")
    expect(tab.locator("#record img")).to_have_count(2)
    assert tab.evaluate("document.documentElement.scrollWidth <= innerWidth")

    assert cli(*shlex.split(tab.inner_text("#command"))[1:], "--out", "rows.csv")[0] == 0
    assert download(tab, "Rows") == Path("rows.csv").read_bytes()
    answer, markup = tab.inner_text(ANSWER), download(tab, "HTML").decode()
    word = docx.Document(io.BytesIO(download(tab, "Word")))
    assert answer in [paragraph.text for paragraph in word.paragraphs]
    assert answer.partition(" is ")[2] in markup and sheets(printed(chromium, markup)) == 1
    nbformat.validate(nbformat.reads(download(tab, "Notebook"), 4))


def test_a_question_is_a_choice_that_can_be_changed(new_tab):
    tab = new_tab()
    tab.set_input_files("#file", CASES / "meaning" / "brood_as_year.csv")
    expect(tab.locator("#question")).to_contain_text("could hold brood years or return years")
    expect(tab.locator("#answer .b-answer")).to_have_count(0)
    for kind, column, year in (("brood", "brood_year", 2024), ("return", "year", 2019)):
        tab.get_by_role("radio", name=f"as {kind} years").check()
        expect(tab.locator("#assumed")).to_contain_text(f"at all ages in {year}")
        expect(tab.locator("#command")).to_contain_text(f"--column {column}=Year")
    tab.set_input_files("#file", CASES / "meaning" / "two_banks.csv")
    expect(tab.get_by_role("radio", name="Add them up")).not_to_be_checked()
    tab.get_by_role("radio", name="Add them up").check()
    expect(tab.locator("#assumed")).to_contain_text("added up over 'bank'")


def test_by_keyboard_alone_from_an_example_to_a_notebook_that_runs(new_tab, tmp_path):
    tab = new_tab()

    def tab_to(selector):
        for _ in range(30):
            tab.keyboard.press("Tab")
            if tab.evaluate("selector => document.activeElement.matches(selector)", selector):
                return
        pytest.fail(f"the keyboard does not reach {selector}")

    assert tab.locator("input[type=file]").count() == 1
    assert tab.locator("[data-example]").count() == len(NAMES)
    tab_to("#file")
    tab_to("[data-example=cwt]")
    tab.keyboard.press("Enter")
    expect(tab.locator(ANSWER)).to_contain_text("marine survival")
    week = int(re.search(r"week (\d+)", tab.inner_text(".b-dateline"))[1])
    tab_to("[name^='low|']")
    tab.keyboard.type("2")
    tab_to("[type=range]")
    for step in (1, 2):  # the slider keeps the focus while the forecast changes
        tab.keyboard.press("ArrowRight")
        expect(tab.locator(".b-dateline")).to_contain_text(f"week {week + step}")
    expect(tab.locator(ANSWER)).to_contain_text("threshold of 2% is")
    rows = pd.read_csv(io.BytesIO(download(tab, "Rows")))
    tab_to("a[href$=ipynb]")
    with tab.expect_download() as started:
        tab.keyboard.press("Enter")
    book = nbformat.read(started.value.path(), 4)
    book.cells.append(nbformat.v4.new_code_cell("forecasts.to_csv('again.csv', index=False)"))
    NotebookClient(book, resources={"metadata": {"path": tmp_path}}).execute()
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "again.csv"), rows)


def test_a_bad_table_replaces_the_forecast_at_once(new_tab, own_table, cli, monkeypatch):
    tab = new_tab()
    tab.evaluate(
        """new MutationObserver(() => window.progressed ||= !!document.querySelector("progress"))
        .observe(document.body, {childList: true, subtree: true})"""
    )
    upload(tab, own_table("indicator"))
    expect(tab.locator("#record img")).to_have_count(2)
    assert tab.evaluate("window.progressed")
    old_link = tab.get_by_role("link", name="Rows").evaluate("link => link.href")
    shown = tab.get_by_label("Threshold").evaluate(
        """box => { box.value = "5"; box.dispatchEvent(new Event("input", {bubbles: true}));
        return document.getElementById("results").innerText.trim(); }"""
    )
    assert shown == "Forecasting"
    monkeypatch.chdir(CASES)
    tab.set_input_files("#file", "ref_error.xlsx")
    message = cli("forecast", "run-size", "ref_error.xlsx")[2].partition("error: ")[2].strip()
    expect(tab.get_by_role("alert")).to_have_text(message)
    expect(tab.locator("td mark")).to_have_text("#REF!")
    assert "80% range" not in tab.content() and tab.request.get(old_link).status == 404
    upload(tab, bytes(range(256)), "photo.csv")
    expect(tab.get_by_role("alert")).to_contain_text("photo.csv: is not readable")


def test_menus_ask_and_a_files_words_stay_text(new_tab, own_table):
    tab, markup = new_tab(), "<i id=injected>run</i>"
    upload(tab, own_table("indicator").set_axis(["Year", markup, "=Trawl"], axis=1), "<i>.csv")
    expect(tab.locator(".ask")).to_be_visible()
    tab.get_by_label("Method", exact=True).select_option("indicator")
    tab.get_by_label("Column for outcome").select_option(markup)
    tab.get_by_label("Column for indicator").select_option("=Trawl")
    expect(tab.locator("#assumed")).to_contain_text("'=Trawl' as indicator")
    expect(tab.locator(ANSWER)).to_contain_text(f"The forecast of {markup} is")
    expect(tab.get_by_label("Column for outcome")).to_have_value(markup)
    assert tab.locator("main i").count() == 0
    upload(tab, own_table("recruits").replace("Cedar Bay", "=1+1"))
    expect(tab.get_by_label("Method", exact=True)).to_have_value("")
    tab.get_by_label("Stock", exact=True).select_option("Rivière Bleue")
    expect(tab.locator(".b-title")).to_have_text("Rivière Bleue")
    assert b",'=1+1," in download(tab, "Rows")


def test_two_tabs_keep_their_own_files_and_none_reaches_the_disk(new_tab, own_table, server):
    first, second = new_tab(), new_tab()
    upload(first, (CASES / "thousands_ind.csv").read_bytes())
    upload(second, own_table("abundance"))
    first.get_by_label("Threshold").fill("20000")
    expect(first.locator("#answer")).to_contain_text("No advice is given. mine.csv, row")
    expect(second.locator(ANSWER)).to_contain_text("abundance")
    assert "--confirm" not in second.content()
    first.get_by_label("is true as typed").check()
    expect(first.locator("#answer")).to_contain_text("Advice:")
    assert b"bayes" in download(second, "Rows") and b"bayes" not in download(first, "Rows")
    assert [path for path in Path(server.folder).rglob("*") if path.is_file()] == []


def test_the_upload_limit_holds_in_the_page_and_in_the_server(new_tab, server, tmp_path):
    tab = new_tab()
    expect(tab.locator("#limit")).to_contain_text(f"{MOST_MEGABYTES} MB")
    (tmp_path / "big.csv").write_bytes(too_much := b"1" * (MOST_MEGABYTES * 2**20 + 1))
    tab.set_input_files("#file", tmp_path / "big.csv")
    expect(tab.get_by_role("alert")).to_contain_text("big.csv: is over the limit")
    session = tab.evaluate("Shiny.shinyapp.config.sessionId")
    connection = http.client.HTTPConnection(urlsplit(server.address).netloc, timeout=60)
    # The refusal comes before the promised body has all been sent.
    headers = {"Content-Length": str(2**30)}
    connection.request("POST", f"/upload/{session}/9", too_much, headers)
    assert connection.getresponse().status == 413


def test_only_its_own_host_and_origin_are_answered(server):
    own = urlsplit(server.address).netloc
    upgrade = {"Connection": "Upgrade", "Upgrade": "websocket", "Sec-WebSocket-Version": "13"}
    upgrade["Sec-WebSocket-Key"] = "A" * 22 + "=="

    def status(path, headers):
        connection = http.client.HTTPConnection(own, timeout=60)
        connection.request("GET", path, headers=headers)
        code = connection.getresponse().status
        connection.close()
        return code

    for path, headers, welcome in (("/", {}, 200), ("/websocket/", upgrade, 101)):
        assert status(path, headers | {"Origin": f"http://{own}"}) == welcome
        for foreign in (
            {"Host": "other.invalid"},
            {"Origin": "http://other.invalid"},
            {"Origin": "http://127.0.0.1"},
            {"Origin": "null"},
        ):
            assert status(path, headers | foreign) == 403


@pytest.fixture
def crowded(own_table):
    """Four pages of a bulletin with more of everything than a page holds."""
    table = own_table("cwt")
    table = table.assign(**{f"{'Wide Name ' * 4}{n}": table["Weir"] + n for n in range(3)})
    [facts] = report.pages(run("cwt", table, Request("all", goal=(0.03, 0.07))), "Long NAME " * 30)
    notes = [Note("test", f"note {n} {'of some length ' * n}") for n in range(40)]
    wide = [Note("test", f"{n} " + "W" * 150) for n in range(40)]
    rows = facts.rows.assign(median_without=0.1, p_below_without=0.2)
    withheld = replace(facts.advice, notes=[Note("test", "WHY NOT " * 200, level="blocking")])
    asked = Request(
        "all", goal=(4000, 9000), risk=0.01, outcome="run", caught=99, quantile=[0.2, 0.8]
    )
    [weir] = report.pages(run("counts", own_table("counts"), asked), "Long NAME " * 30)
    change = Change(
        weir.issued, "27 September", 8e3, 9e3, 900, "days", True, True, ["risk"], False, 1
    )
    return [
        replace(facts, notes=[*notes, Note("test", "a last aside", level="info")]),
        replace(facts, notes=wide, rows=rows, advice=withheld),
        replace(facts, notes=[Note("test", f"{n}") for n in range(200)]),
        replace(
            weir, notes=notes[::-1], stale="not updated since 29 September 2045", change=change
        ),
    ]


@pytest.mark.parametrize("paper", ["Letter", "A4"])
def test_a_crowded_bulletin_keeps_to_a_page_and_says_what_it_left_out(paper, crowded, chromium):
    markup = report.document(crowded, word=False).decode()
    assert sheets(printed(chromium, markup, paper)) == len(crowded)
    on_paper, _, folded = markup.partition("<details")
    more = int(re.search(r"more models and (\d+) more notes", on_paper)[1])
    assert on_paper.count(">Note ") + more == 41
    assert "A last aside" in folded and "Note 39 of some" in folded


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_a_crowded_word_bulletin_keeps_to_a_page(crowded, tmp_path):
    (tmp_path / "b.docx").write_bytes(report.document(crowded, word=True))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "pdf", "b.docx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    assert sheets((tmp_path / "b.pdf").read_bytes()) == len(crowded)
