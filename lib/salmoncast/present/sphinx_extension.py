"""The book's styles, scripts and links, and each chapter as a notebook for Jupyter."""

import os
import re
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import quote

import nbformat
from docutils import nodes
from sphinx.application import Sphinx

from salmoncast.io.resources import book_root
from salmoncast.present._notebooks import add_preface, citations
from salmoncast.present._notebooks import as_notebook as as_notebook

_GITHUB, _BINDER = "https://github.com", "https://mybinder.org/v2/gh"
# Pages can be read in parallel: these extensions do not say so, but keep no state while reading.
_UNDECLARED_BUT_SAFE = {
    "sphinx_multitoc_numbering",
    "sphinx-mathjax-offline",
    "sphinx_jupyterbook_latex",
}


def setup(app: Sphinx) -> dict[str, Any]:
    """Sphinx's entry point."""
    app.connect("builder-inited", _add_style)
    app.connect("env-before-read-docs", _share_out)
    app.connect("html-page-context", _offer_notebook, priority=400)  # before the theme's buttons
    app.connect("html-page-context", _add_links)
    app.connect("html-page-context", _drop_thebe)
    return {"parallel_read_safe": True, "parallel_write_safe": True}


def _add_style(app: Sphinx) -> None:
    static = book_root() / "_static"
    if not Path(app.srcdir, "_static", "salmoncast.css").exists():
        app.config.html_static_path.append(str(static))
        app.add_css_file("salmoncast.css")


def _share_out(app: Sphinx, env: Any, names: list[str]) -> None:
    """Execute pages in parallel. Sphinx cuts the list into batches, so spread the long pages."""
    for name in _UNDECLARED_BUT_SAFE & app.extensions.keys():
        app.extensions[name].parallel_read_safe = True
    at_once = int(os.environ.get("SALMONCAST_PAGES_AT_ONCE", 1))
    if at_once > 1 and all(each.parallel_read_safe for each in app.extensions.values()):
        app.parallel = at_once
        longest = sorted(names, key=lambda name: -Path(env.doc2path(name)).stat().st_size)
        shared = len(names) - len(names) % at_once
        batches = (longest[first:shared:at_once] for first in range(at_once))
        names[:] = [name for batch in batches for name in batch] + longest[shared:]


def _drop_thebe(app: Sphinx, name: str, template: str, context: dict[str, Any], _: Any) -> None:
    """Jupyter Book adds these unused scripts twice, which is an error in the browser."""
    scripts = context.get("script_files", [])
    scripts[:] = [s for s in scripts if "thebe" not in f"{s.filename}{s.attributes}"]


def _offer_notebook(
    app: Sphinx, name: str, template: str, context: dict[str, Any], doctree: Any
) -> None:
    source = Path(app.env.doc2path(name))
    if doctree is None or source.suffix != ".md" or "kernelspec" not in app.env.metadata[name]:
        return
    values = [n.astext() for n in doctree.findall(nodes.inline) if "text_plain" in n["classes"]]
    bibliography: Any = app.env.get_domain("cite")
    myst = source.read_text(encoding="utf-8")
    notebook = as_notebook(myst, values, citations(bibliography.bibdata.data))
    home = _published_at(Path(app.env.doc2path(name, base=False)).as_posix())
    add_preface(notebook, "git+{}/{}@{}".format(*home) if home else "")
    target = Path(app.outdir, "_sources", f"{name}.ipynb")
    target.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, target)
    context["ipynb_source"] = f"{name}.ipynb"


def _add_links(
    app: Sphinx, name: str, template: str, context: dict[str, Any], doctree: Any
) -> None:
    links, notebook = [], Path(app.outdir, "_sources", f"{name}.ipynb")
    if doctree is None:
        return
    source = Path(app.env.doc2path(name, base=False))
    if runs := source.suffix == ".md" and notebook.exists():
        address = context["pathto"](f"_sources/{name}.ipynb", 1)
        links.append(f'<a href="{address}" download>Download this page as a notebook</a>')
    for words, address in _repository_links(source.as_posix(), runs).items():
        links.append(f'<a href="{escape(address)}">{words}</a>')
    if links:
        context["body"] += f'<p class="sc-page-links">{" · ".join(links)}</p>'


def _published_at(page: str) -> tuple[str, str, str] | None:
    """The server, repository and commit, if the page is in a checkout whose home is known."""
    repository, root = os.environ.get("GITHUB_REPOSITORY", ""), book_root()
    in_checkout = (root / ".binder").is_dir() and (root / page).is_file()
    if not (in_checkout and re.fullmatch(r"[\w.-]+/[\w.-]+", repository)):
        return None
    server = os.environ.get("GITHUB_SERVER_URL") or _GITHUB
    return server, repository, quote(os.environ.get("GITHUB_SHA") or "HEAD")


def _repository_links(page: str, runs: bool) -> dict[str, str]:
    if not (home := _published_at(page)):
        return {}
    (server, repository, commit), page = home, quote(page)
    links = {"View its source": f"{server}/{repository}/blob/{commit}/{page}"}
    if runs and server == _GITHUB:
        links["Run it on Binder"] = f"{_BINDER}/{repository}/{commit}?urlpath=lab/tree/{page}"
    return links
