"""The commands of the README and of the book's first page work in order, with no network."""

import os
import re
import shlex
import subprocess
import sys

import docx
import pandas as pd
import pytest

from salmoncast.io.resources import book_root


def blocks(page):
    """The commands in each of a page's shell blocks."""
    text = (book_root() / page).read_text(encoding="utf-8")
    return [
        [shlex.split(line, comments=True) for line in block.splitlines()]
        for block in re.findall(r"(?s)```bash\n(.*?)```", text)
    ]


def ours(*some_blocks):
    return [command for block in some_blocks for command in block if command[0] == "salmoncast"]


README, FIRST_PAGE = blocks("README.md"), blocks("chapters/index.md")
COMMANDS = [command for block in README for command in block]
# Only the README's last block, which is a further step, may need the public data.
OPENINGS = {"README": ours(*README[:-1]), "first page": ours(*FIRST_PAGE)}


def run_offline(commands, folder):
    offline = os.environ | {"SALMONCAST_OFFLINE": "1", "SALMONCAST_CACHE": str(folder / "cache")}
    offline.pop("SALMONCAST_DATA", None)
    printed = []
    for command in commands:
        done = subprocess.run(
            [sys.executable, "-m", *command],
            cwd=folder,
            env=offline,
            capture_output=True,
            encoding="utf-8",
        )
        assert done.returncode == 0, (command, done.stderr)
        printed.append(done.stdout + done.stderr)
    return printed


def test_the_book_comes_first_and_the_command_is_put_on_the_path():
    programs = [command[0] for command in COMMANDS]
    assert COMMANDS[0] == ["make", "book"]
    assert COMMANDS[programs.index("salmoncast") - 1] == ["source", ".venv/bin/activate"]
    makefile = (book_root() / "Makefile").read_text(encoding="utf-8")
    assert all(f"\n{command[1]}:" in makefile for command in COMMANDS if command[0] == "make")


@pytest.mark.parametrize("page", OPENINGS)
def test_the_first_forecast_is_from_real_data_with_no_network_or_cache(page, tmp_path):
    commands = [command for command in OPENINGS[page] if command[1] != "book"]
    assert [command[1] for command in commands[:2]] == ["example", "forecast"]
    printed = run_offline(commands, tmp_path)
    # `verify` may say that a report's own values were simulated.
    for command, words in zip(commands, printed, strict=True):
        assert command[1] == "verify" or "simulated" not in words.lower(), command
    assert "recommended" in printed[1]
    tables = list(tmp_path.rglob("*.csv"))
    assert tables and not any("simulated" in pd.read_csv(table) for table in tables)
    [bulletin] = tmp_path.glob("*.docx")
    text = " ".join(paragraph.text for paragraph in docx.Document(bulletin).paragraphs)
    assert "80% range" in text and "simulated" not in text.lower()
    assert not any(tmp_path.glob("cache/*"))


def test_the_further_step_says_that_it_is_simulated_without_the_public_data(tmp_path):
    assert all("simulated" in words for words in run_offline(ours(README[-1]), tmp_path))
    assert "simulated" in pd.read_csv(tmp_path / "weir.csv")


@pytest.mark.chapters
def test_the_chapter_that_they_write_builds_offline(tmp_path):
    readme, first_page = (
        [command for command in commands if command[1] in ("example", "new", "book")]
        for commands in OPENINGS.values()
    )
    assert readme == first_page
    run_offline(readme, tmp_path)
    assert any("Exercises" in page.read_text("utf-8") for page in tmp_path.rglob("*.html"))
