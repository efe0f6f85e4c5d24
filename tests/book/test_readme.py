"""The README's commands work in order, with no network and no public data."""

import os
import re
import shlex
import subprocess
import sys

import pandas as pd
import pytest

from salmoncast.io.resources import book_root

README = (book_root() / "README.md").read_text(encoding="utf-8")
LINES = "".join(re.findall(r"(?s)```bash\n(.*?)```", README)).splitlines()
COMMANDS = [shlex.split(line, comments=True) for line in LINES]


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


def test_the_commands_run_offline_and_say_which_data_are_simulated(tmp_path):
    quick = [c for c in COMMANDS if c[0] == "salmoncast" and c[1] != "book"]
    printed = run_offline(quick, tmp_path)
    simulated = ["simulated" in words.lower() for words in printed]
    assert not any(simulated[:3]) and simulated[-1]
    assert "simulated" not in pd.read_csv(tmp_path / "tags.csv")
    assert "simulated" in pd.read_csv(tmp_path / "weir.csv")


@pytest.mark.chapters
def test_the_chapter_that_they_write_builds_offline(tmp_path):
    needed = [c for c in COMMANDS if c[0] == "salmoncast" and c[1] in ("example", "new", "book")]
    run_offline(needed, tmp_path)
    assert any("Exercises" in page.read_text("utf-8") for page in tmp_path.rglob("*.html"))
