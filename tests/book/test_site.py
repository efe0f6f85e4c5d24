"""The built site in headless Chromium. Run `make test-site`."""

import functools
import re
import shutil
import tempfile
import threading
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import unquote, urlsplit

import nbformat
import pytest
from nbclient import NotebookClient
from playwright.sync_api import expect, sync_playwright

import salmoncast
from salmoncast._registry import REGISTRY
from salmoncast.studies import REPORTS

pytestmark = pytest.mark.site
ROOT = Path(__file__).parents[2]
SITE = ROOT / "_build" / "html"
SOURCES = {p.stem: p.read_text(encoding="utf-8") for p in sorted(ROOT.glob("chapters/*.md"))}
QUIET = "gpu quic background-networking component-update sync"


class Handler(SimpleHTTPRequestHandler):
    def log_message(self, *arguments):
        pass


@pytest.fixture(scope="module")
def address():
    assert (SITE / "index.html").exists(), "build the book first: make book"
    with ThreadingHTTPServer(
        ("127.0.0.1", 0), functools.partial(Handler, directory=SITE)
    ) as server:
        threading.Thread(target=server.serve_forever).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=shutil.which("chromium") or shutil.which("google-chrome"),
            args=["--no-first-run", *(f"--disable-{feature}" for feature in QUIET.split())],
        )


@pytest.fixture
def phone(browser, address):
    """A phone's page. Any error, failed request or request to another host fails the test."""
    page, faults = browser.new_page(viewport={"width": 375, "height": 700}), []
    page.set_default_timeout(60_000)

    def block(route):
        faults.append(f"outside request: {route.request.url}")
        route.abort()

    page.route(lambda url: not url.startswith(address), block)
    page.on("console", lambda said: said.type == "error" and faults.append(said.text))
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("response", lambda got: got.status >= 400 and faults.append(got.url))
    yield page
    page.close()
    assert faults == []


@functools.cache
def anchors(file):
    return set(re.findall(r'\bid="([^"]+)"', file.read_text(encoding="utf-8")))


@pytest.mark.parametrize("name", SOURCES)
def test_page(name, phone, address):
    phone.goto(f"{address}/chapters/{name}.html", wait_until="networkidle")
    equations = phone.locator("article .math")
    assert equations.count() >= SOURCES[name].count("$$") / 2
    expect(equations.filter(has_not=phone.locator("mjx-container"))).to_have_count(
        0, timeout=60_000
    )
    assert phone.locator("mjx-merror").count() == 0
    assert phone.locator("article img:not([alt]), article img[alt='']").count() == 0
    unfinished = r"\{eval\}|(?<!np\.)\bnan\b|np\.float64|(?m:^None$)"
    assert not re.search(unfinished, phone.inner_text("article"))

    for link in set(phone.eval_on_selector_all("a[href]", "links => links.map(a => a.href)")):
        if link.startswith(address):
            target = urlsplit(link)
            assert (file := SITE / unquote(target.path[1:])).is_file(), link
            assert not target.fragment or unquote(target.fragment) in anchors(file), link

    phone.eval_on_selector_all("article details", "all => all.forEach(one => one.open = true)")
    assert phone.evaluate("document.documentElement.scrollWidth") <= 375
    # The theme clips what overflows, so look for anything cut off with no way to scroll to it.
    assert phone.evaluate(CUT_OFF) == []


CUT_OFF = """() => {
  const scrolls = e => e.tagName != "ARTICLE" &&
    (getComputedStyle(e).overflowX.match(/auto|scroll/) || scrolls(e.parentElement));
  const shown = "article :is(p, li, dt, img, table, pre, code, select, mjx-math)";
  return [...document.querySelectorAll(shown)]
    .filter(e => e.getBoundingClientRect().right > 376 && !scrolls(e.parentElement))
    .map(e => e.outerHTML.slice(0, 100));
}"""


@pytest.mark.parametrize("name", ["chinook", "coho-cwt"])
def test_a_higher_catch_raises_the_forecast(name, phone, address):
    phone.goto(f"{address}/chapters/{name}.html")
    box, medians, curves = phone.locator(".sc-slider").first, [], set()
    for key in ("Home", "End"):
        box.locator("input").press(key)
        medians.append(float(re.search(r"median ([\d.]+)", box.locator("output").inner_text())[1]))
        curves.add(box.locator(".sc-curve").get_attribute("points"))
    assert medians[0] < medians[1] and len(curves) == 2


def test_one_pink_stock_can_be_looked_up(phone, address):
    phone.goto(f"{address}/chapters/pink.html")
    lookup = phone.locator(".sc-lookup:has(option:text-is('Nooksack'))").first
    panel = lookup.locator("xpath=following-sibling::div[1]")
    before = panel.inner_text()
    lookup.locator("select").select_option(index=20)
    assert panel.inner_text() != before


def test_the_menu_opens_on_a_phone(phone, address):
    phone.goto(f"{address}/chapters/glossary.html")
    phone.locator(".bd-header-article .primary-toggle").click()
    expect(phone.locator(".bd-links a[href='pink.html']")).to_be_in_viewport()


def test_a_bulletin_prints_on_one_sheet(phone, tmp_path):
    out = tmp_path / "bulletin.html"
    salmoncast.forecast("cwt", salmoncast.example("cwt"), year=2005, threshold=0.02, bulletin=out)
    phone.set_content(out.read_text(encoding="utf-8"))
    for paper in ("Letter", "A4"):
        assert len(re.findall(rb"/Type /Page\b", phone.pdf(format=paper))) == 1


@pytest.mark.parametrize("name", [*REPORTS, "counts", "siblings"])
def test_a_chapter_has_its_map_and_its_sections(name):
    page = (SITE / f"chapters/{name}.html").read_text("utf-8")
    sections = ["exercises", "further-reading", *["what-the-authors-concluded"] * (name in REPORTS)]
    assert set(sections) <= anchors(SITE / f"chapters/{name}.html")
    assert re.search(r'<img alt="[^"]*Map of', page) and page.count("Show a solution") >= 2


@pytest.mark.parametrize("name", REPORTS)
def test_every_item_that_the_verify_page_links_to_is_in_its_chapter(name):
    items, links = (
        salmoncast.Report(name).items(),
        (SITE / "chapters/verify.html").read_text("utf-8"),
    )
    shown = set(items["anchor"]) - {""}
    assert shown <= anchors(SITE / f"chapters/{name}.html")
    assert set(re.findall(rf'href="{name}.html#(report-[^"]+)"', links)) == shown


@pytest.mark.parametrize("name", SOURCES)
def test_figures_are_numbered_in_order(name):
    page = (SITE / f"chapters/{name}.html").read_text("utf-8")
    numbers = [int(n) for n in re.findall(r'sc-number">Figure (\d+)\.', page)]
    assert numbers == list(range(1, len(numbers) + 1))
    captions = re.findall(r"(?s)base64,[^>]*><figcaption>(.*?)</figcaption>", page)
    assert [caption for caption in captions if "sc-number" not in caption] == []


@pytest.mark.parametrize("method", REGISTRY)
def test_a_chapter_on_a_users_table_builds_with_every_equation(method, own_table, phone, address):
    with tempfile.TemporaryDirectory(dir=SITE) as folder:
        salmoncast.new(method, folder, own_table(method), chapter=True)
        built = salmoncast.book(folder).with_name(f"{method}.html")
        phone.goto(f"{address}/{built.relative_to(SITE)}", wait_until="networkidle")
        equations = phone.locator("article div.math")
        expect(equations.filter(has_not=phone.locator("mjx-container"))).to_have_count(0)
        assert equations.count() and phone.locator("mjx-merror").count() == 0
        assert "2045" in phone.inner_text("article") or "2046" in phone.inner_text("article")


def test_search(phone, address):
    phone.goto(f"{address}/search.html?q=Kalman")
    expect(phone.locator("#search-results a[href*='pink.html']").first).to_be_visible(
        timeout=60_000
    )


@pytest.mark.parametrize("name", [name for name in SOURCES if "kernelspec" in SOURCES[name]])
def test_each_chapter_downloads_as_a_notebook(name):
    notebook = nbformat.read(SITE / "_sources" / "chapters" / f"{name}.ipynb", 4)
    nbformat.validate(notebook)
    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    assert not re.search(r"\{[\w:]+\}`|(```|:::)\{", prose)
    assert "%pip install" in notebook.cells[0].source
    assert f'chapters/{name}.ipynb" download' in (SITE / f"chapters/{name}.html").read_text("utf-8")


@pytest.mark.parametrize("name", ["chinook", "coho-cwt"])
def test_a_downloaded_notebook_runs_anywhere_and_repeats_the_books_numbers(name, tmp_path):
    notebook = nbformat.read(SITE / "_sources" / "chapters" / f"{name}.ipynb", 4)
    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    shown = "".join(output.get("data", {}).get("text/html", "") for output in outputs)
    tables = re.compile(r"<tbody>.*?</tbody>", re.DOTALL)
    again, built = tables.findall(shown), (SITE / f"chapters/{name}.html").read_text("utf-8")
    assert again and set(again) <= set(tables.findall(built))
