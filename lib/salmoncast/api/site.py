"""Execute the chapters and write the site."""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from salmoncast.core.errors import InputError, listed
from salmoncast.io.resources import book_root
from salmoncast.studies.cache import BUILD_CACHE

_MANIFEST = ".salmoncast-site"
# Two for each core, because pages differ in length and wait for each other's results.
_PAGES_AT_ONCE = min(2 * (os.cpu_count() or 1), 6)
_JUPYTER_BOOK = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()"]


def book(notebooks: str | Path | None = None, out: str | Path | None = None) -> Path:
    """Run the book, or a folder of your own notebooks, and write it as a web site.

    The current folder is built if it holds a book, or notebooks from `new`. Warnings are errors.

    Args:
        notebooks: a folder of your own notebooks, such as one from `new`.
        out: where to write; by default `_build/html`. Only files that an earlier build wrote
            there are replaced.

    Returns:
        The path of the site's front page, `index.html`, to open in a browser.

    >>> import tempfile, salmoncast
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     table, notebook = salmoncast.new("abundance", folder)
    ...     book(folder).name
    'index.html'
    """
    source = _source(notebooks)
    site = Path(out or Path(notebooks or ".", "_build", "html"))
    _refuse_to_replace(site, ["index.html"])
    with tempfile.TemporaryDirectory(prefix="salmoncast-") as folder:
        work = Path(folder)
        _build(source, work)
        try:
            _publish(work / "_build" / "html", site)
        except OSError as error:
            raise InputError(f"cannot be written ({error.strerror})", file=str(site)) from error
    return site / "index.html"


def _source(notebooks: str | Path | None) -> Path:
    """The folder to build."""
    if notebooks is not None:
        return Path(notebooks).resolve()
    here = Path.cwd()
    from_new = (b'"salmoncast": {' in path.read_bytes() for path in here.glob("*.ipynb"))
    return here if (here / "_toc.yml").exists() or any(from_new) else book_root()


def _contents(source: Path, work: Path) -> Path:
    """The folder's table of contents, or else one that lists its notebooks by name."""
    if (source / "_toc.yml").exists():
        return source / "_toc.yml"
    names = sorted(path.name for path in source.glob("[!.]*.ipynb"))
    if not names:
        raise InputError("holds no notebook; start one with salmoncast new", file=str(source))
    chapters = {"chapters": [{"file": name} for name in names[1:]]} if names[1:] else {}
    (work / "_toc.yml").write_text(json.dumps({"format": "jb-book", "root": names[0], **chapters}))
    return work / "_toc.yml"


def _environment(work: Path) -> dict[str, str]:
    # Whatever kernels are installed, chapters must run in the Python that has this library.
    kernel = work / "kernels" / "python3" / "kernel.json"
    kernel.parent.mkdir(parents=True)
    argv = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    kernel.write_text(json.dumps({"argv": argv, "display_name": "Python 3", "language": "python"}))
    (work / "cache").mkdir()
    paths = {
        name: str(Path(os.environ[name]).resolve())  # each notebook runs in its own folder
        for name in ("SALMONCAST_DATA", "SALMONCAST_CACHE")
        if os.environ.get(name)
    }
    fixed = {"JUPYTER_PATH": str(work), BUILD_CACHE: str(work / "cache"), "PYTHONUTF8": "1"}
    return {"OPENBLAS_NUM_THREADS": "1", **os.environ, **paths, **fixed}


def _borrowed_config(work: Path) -> Path:
    """The book's settings, for a folder that has none and no bibliography."""
    text = (book_root() / "_config.yml").read_text(encoding="utf-8")
    text = re.sub(r"(?m)^(author|copyright): .*", r'\1: ""', text)
    (work / "_config.yml").write_text(re.sub(r"(?m)^ *bibtex_.*\n", "", text), encoding="utf-8")
    return work / "_config.yml"


def _build(source: Path, work: Path) -> None:
    own_book = (source / "_toc.yml").exists() and (source / "_config.yml").exists()
    config = source / "_config.yml" if own_book else _borrowed_config(work)
    paths = ["--path-output", work, "--config", config, "--toc", _contents(source, work)]
    environment = _environment(work)
    # A user's notebooks may depend on each other's files, so they run in order.
    for at_once in dict.fromkeys([_PAGES_AT_ONCE if source == book_root() else 1, 1]):
        done = subprocess.run(
            [*_JUPYTER_BOOK, "build", str(source), *map(str, paths), "-W", "--keep-going", "-q"],
            env=environment | {"SALMONCAST_PAGES_AT_ONCE": str(at_once)},
            cwd=work,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
        )
        # Sphinx loses the error of a page that fails in parallel, so it is run again in turn.
        if "parallel build error" not in done.stderr and "SphinxParallelError" not in done.stderr:
            break
    if done.returncode:
        raise _build_error(done.stderr, source)


def _build_error(stderr: str, source: Path) -> InputError:
    """One error from the log of a build, which ran in other processes."""
    log = re.sub(r"\x1b\[[\d;]*m|\[IPKernelApp\].*\n", "", stderr)
    if bad_input := re.search(r"^InputError: (.+)", log, re.MULTILINE):
        return InputError(bad_input[1])
    # Of Jupyter Book's own tracebacks, only a failed cell's error says anything of the cause.
    cell = re.search(r"(?s)An error occurred while executing.*?(?=\nThe above exception|$)", log)
    log = log.split("Traceback (most recent call last):\n")[0].strip()
    log += f"\n{cell[0].strip()}" if cell else ""
    return InputError(f"the build failed:\n{log[-6000:] or stderr}", file=str(source))


def _written_before(site: Path) -> set[str]:
    manifest = site / _MANIFEST
    return set(manifest.read_text(encoding="utf-8").splitlines()) if manifest.is_file() else set()


def _refuse_to_replace(site: Path, names: list[str]) -> None:
    if site.exists() and not site.is_dir():
        raise InputError("is a file; --out takes a folder", file=str(site))
    ours = _written_before(site)
    if clashes := [name for name in names if name not in ours and os.path.lexists(site / name)]:
        cause = f"holds files that the site would overwrite ({listed(clashes, 3)})"
        raise InputError(f"{cause}; move them, or choose another --out", file=str(site))


def _files(folder: Path) -> list[str]:
    return sorted(p.relative_to(folder).as_posix() for p in folder.rglob("*") if p.is_file())


def _publish(built: Path, site: Path) -> None:
    """Replace the files of the last build, which the manifest lists, and touch no others."""
    names = _files(built)
    _refuse_to_replace(site, names)
    for stale in _written_before(site).intersection(_files(site)):
        (site / stale).unlink()
    site.mkdir(parents=True, exist_ok=True)
    (site / _MANIFEST).write_text("\n".join(names), encoding="utf-8")
    shutil.copytree(built, site, dirs_exist_ok=True)
