import ast
import json
import shutil
import sys

import nbformat
import pytest

import salmoncast
from salmoncast.api import site
from salmoncast.io.resources import book_root
from salmoncast.present import page
from salmoncast.present.sphinx_extension import _repository_links, as_notebook

CHAPTER = """\
---
file_format: mystnb
kernelspec: {name: python3, display_name: Python 3}
---
{cite:t}`key` got {eval}`page.text(x)` from {eq}`line`. See [input](input.md#files).

$$
y = a + b x
$$ (line)

```{code-cell}
x = 3
```
"""


def test_a_downloaded_chapter_is_plain_markdown():
    prose, code = as_notebook(CHAPTER, ["3"], {"key": ("Holtby", "2000")}).cells
    assert prose.source == "Holtby (2000) got 3 from (1). See input.\n\n$$\ny = a + b x\n\\tag{1}$$"
    assert code.source == "x = 3"


def test_with_no_values_a_cell_writes_each_paragraph_that_has_a_number():
    paragraph, equation, _ = as_notebook(CHAPTER, None, {"key": ("Holtby", "2000")}).cells
    *imports, call = ast.parse(paragraph.source).body
    exec(ast.unparse(imports), names := {"page": page, "x": 7})
    assert eval(ast.unparse(call), names).data == "Holtby (2000) got 7 from (1). See input."
    assert equation.cell_type == "markdown" and "y = a + b x" in equation.source


def test_a_chapter_on_a_users_table_builds_as_a_page(own_table, tmp_path):
    salmoncast.new("abundance", tmp_path, own_table("abundance"), chapter=True)
    built = (salmoncast.book(tmp_path).parent / "abundance.html").read_text(encoding="utf-8")
    assert "The lesson follows abundance.csv. It forecasts 2045" in built
    assert "{eval}" not in built and "Markdown object" not in built


@pytest.fixture
def quick_build(monkeypatch):
    pages = ["index.html", "old.html"]

    def build(source, work):
        (built := work / "_build" / "html").mkdir(parents=True)
        for name in pages:
            (built / name).write_text("built")

    monkeypatch.setattr(site, "_build", build)
    return pages


def test_a_rebuild_replaces_only_its_own_files(quick_build, tmp_path):
    salmoncast.book(out=tmp_path)
    (tmp_path / "notes.html").write_text("mine")
    quick_build.remove("old.html")
    salmoncast.book(out=tmp_path)
    assert {path.name for path in tmp_path.glob("*.html")} == {"index.html", "notes.html"}
    quick_build.append("notes.html")
    with pytest.raises(salmoncast.InputError, match=r"would overwrite \(notes.html\)"):
        salmoncast.book(out=tmp_path)
    assert (tmp_path / "notes.html").read_text() == "mine"


def test_a_bad_table_stops_the_build_with_one_message(tmp_path, cli):
    table, notebook = salmoncast.new("abundance", tmp_path)
    nbformat.validate(nbformat.read(notebook, 4))
    table.write_text(table.read_text() + "1997,,1.2,50\n")
    status, _, err = cli("book", tmp_path)
    assert status == 2 and "Traceback" not in err
    assert "abundance.csv, row 20, column 'year': duplicate year 1997" in err
    assert not (tmp_path / "_build").exists()


PAGE = """\
---
file_format: mystnb
kernelspec: {{name: python3, display_name: Python 3}}
---
# Page {number}

```{{code-cell}}
{code}
```
"""
SHARED_RESULT = """\
import os, pathlib, time
from salmoncast.studies.cache import computed
def slow():
    with pathlib.Path("calls.txt").open("a") as calls:
        calls.write("called\\n")
    time.sleep(2)
    return "shared result"
pathlib.Path(f"{os.getppid()}.reader").touch()
print(computed(slow)())"""


@pytest.fixture
def small_book(tmp_path, monkeypatch):
    """Six pages, which is the fewest that Sphinx reads in parallel, standing in for the book."""
    shutil.copy(book_root() / "_config.yml", tmp_path)
    (chapters := tmp_path / "chapters").mkdir()
    (chapters / "references.bib").write_text("")
    names = ["primer", "pink", "glossary", "a", "b", "c"]
    for number, name in enumerate(names):
        text = PAGE.format(number=number, code=SHARED_RESULT) if number < 2 else f"# {name}\n"
        (chapters / f"{name}.md").write_text(text)
    files = [{"file": f"chapters/{name}"} for name in names[1:]]
    contents = {"format": "jb-book", "root": "chapters/primer", "chapters": files}
    (tmp_path / "_toc.yml").write_text(json.dumps(contents))
    monkeypatch.setattr(site, "book_root", lambda: tmp_path.resolve())
    return tmp_path


@pytest.mark.skipif(sys.platform == "win32", reason="Sphinx does not fork there")
def test_pages_run_in_parallel_share_results_and_link_to_their_source(small_book, monkeypatch):
    monkeypatch.setenv("GITHUB_REPOSITORY", "owner/name")
    monkeypatch.setenv("GITHUB_SHA", "abc123")
    monkeypatch.delenv("GITHUB_SERVER_URL", raising=False)
    built = salmoncast.book(small_book).parent / "chapters"
    assert len(list(small_book.glob("chapters/*.reader"))) == 2
    assert (small_book / "chapters" / "calls.txt").read_text() == "called\n"
    pink, glossary = ((built / f"{name}.html").read_text("utf-8") for name in ("pink", "glossary"))
    assert "shared result\n" in pink and 'pink.ipynb" download' in pink
    assert "https://github.com/owner/name/blob/abc123/chapters/pink.md" in pink
    assert "mybinder.org/v2/gh/owner/name/abc123?urlpath=lab/tree/chapters/pink.md" in pink
    download = (built.parent / "_sources/chapters/pink.ipynb").read_text("utf-8")
    assert "salmoncast @ git+https://github.com/owner/name@abc123" in download
    assert "blob/abc123/chapters/glossary.md" in glossary and "mybinder" not in glossary


def test_a_page_that_fails_in_parallel_shows_its_own_error(small_book):
    (small_book / "chapters" / "pink.md").write_text(PAGE.format(number=1, code="1 / 0"))
    with pytest.raises(salmoncast.InputError, match="ZeroDivisionError"):
        salmoncast.book(small_book)


@pytest.mark.parametrize(
    ("repository", "path"),
    [("", "chapters/pink.md"), ('a/b"c', "chapters/pink.md"), ("owner/name", "cwt.ipynb")],
)
def test_no_link_to_a_source_that_may_not_be_there(repository, path, monkeypatch):
    monkeypatch.setenv("GITHUB_REPOSITORY", repository)
    assert _repository_links(path, runs=True) == {}
