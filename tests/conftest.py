import functools
import os
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import settings

from salmoncast._registry import REGISTRY
from salmoncast.cli import main
from salmoncast.cli._arguments import _ARGUMENTS
from salmoncast.core._notes import Note
from salmoncast.io import datasets
from salmoncast.methods import get_method

# No test may reach the internet; the download tests lift this for their loopback server.
os.environ["SALMONCAST_OFFLINE"] = "1"

FLAG = re.compile("|".join(rf"{flag}(?![\w-])" for flag in _ARGUMENTS if flag.startswith("--")))

settings.register_profile("repeatable", derandomize=True, deadline=None, max_examples=40)
settings.load_profile("repeatable")


def pytest_runtest_setup(item):
    if item.get_closest_marker("public_data"):
        try:
            for dataset in datasets.ALL:
                datasets.locate(dataset)
        except datasets.DataUnavailable:
            pytest.skip("needs the public data sets: run `salmoncast data`")


def _simulated(method, years, seed):
    """A simulated stock whose names, years and weeks are none of the reports'."""
    rng = np.random.default_rng(seed)

    def noise(sd, size=None):
        return rng.lognormal(0, sd, size)

    rows = []
    for year in years:
        size = noise(0.5)
        if method == "abundance":
            rows.append((year, size, size * noise(0.2), 40 * size * noise(0.15)))
        elif method == "indicator":
            rows.append((year, 5000 * size, 3 + np.log(size) + rng.normal(0, 0.2)))
        elif method == "cwt":
            for week in range(33, 37):
                effort = rng.uniform(200, 600)
                tags = rng.poisson(60_000 * 0.06 * size * 4e-5 * effort * noise(0.2))
                rows.append((year, week, 0.06 * size, 60_000, tags, effort, 9 * size * noise(0.3)))
        elif method == "run-size":
            total = np.cumsum(800 * size * noise(0.3, 4))
            rows += [(year, 18 + at, 40_000 * size, total[at]) for at in range(4)]
        elif method == "counts":
            days = pd.date_range(f"{year}-09-10", periods=40)
            shares = np.exp(-(((np.arange(40) - 20 - rng.normal(0, 2)) / 6) ** 2) / 2) / 15
            rows += zip(days, rng.poisson(9000 * size * shares * noise(0.2, 40)), strict=True)
        elif method == "siblings":
            for stock in ("Alder Creek", "Rivière Bleue"):
                for age, share in ((3, 0.1), (4, 0.6), (5, 0.3)):
                    brood = np.random.default_rng([seed, year - age, len(stock)]).lognormal(0, 0.5)
                    rows.append((stock, year, str(age), 20_000 * share * brood * noise(0.2)))
        else:
            for stock in ("Alder Creek", "Rivière Bleue", "Cedar Bay"):
                spawners, sst = 9000 * noise(0.6), rng.normal()
                recruits = 3 * spawners * np.exp(0.2 * sst - spawners / 40_000) * noise(0.5)
                rows.append((stock, year, recruits, spawners, sst))
    columns = {
        "abundance": "year abundance preseason catch_rate",
        "indicator": "year outcome indicator",
        "cwt": "year week survival released tags effort Weir",
        "run-size": "year week run Sonar",
        "recruits": "stock brood_year recruits spawners sst",
        "counts": "date count",
        "siblings": "stock year age returns",
    }
    table = pd.DataFrame(rows, columns=columns[method].split())
    return table.round(dict.fromkeys(table.select_dtypes("number"), 5))


@pytest.fixture
def own_table():
    """Make a simulated table; its last year is the season to forecast unless `finished`."""

    def make(method, years=range(2030, 2046), finished=False, seed=1):
        table = _simulated(method, years, seed)
        if not finished and method == "counts":
            return table.iloc[:-20]
        if not finished:
            year = table["brood_year" if method == "recruits" else "year"]
            table.loc[year == year.max(), get_method(method).outcome] = np.nan
        return table

    return make


@pytest.fixture
def no_public_data(monkeypatch):
    """The studies' real examples are out of reach, whatever this process has already read."""

    def absent():
        raise datasets.DataUnavailable("absent")

    for entry in REGISTRY.values():
        study = entry.study_folder().STUDY
        if study.source:
            monkeypatch.setattr(entry.study_folder(), "STUDY", replace(study, example=absent))


@pytest.fixture
def cli(capsys):
    """Run the command line in this process: (exit status, stdout, stderr)."""

    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


@pytest.fixture(autouse=True)
def flags_stay_in_remedies(monkeypatch):
    """A bulletin leaves flags out by a note's fields, so the fields must be true in every test."""
    build = Note.__init__

    def checked(note, *arguments, **fields):
        build(note, *arguments, **fields)
        if note.audience == "manager":
            assert not FLAG.search(note.message), note
            assert set(FLAG.findall(note.remedy)) <= set(note.flags), note

    monkeypatch.setattr(Note, "__init__", functools.wraps(build)(checked))
