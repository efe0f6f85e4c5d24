"""What a manager is told: the goal, the decision, the record, and one stock's notes."""

import html
import re
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import salmoncast
from salmoncast._pipeline import report, run
from salmoncast._pipeline.types import Request
from salmoncast.core.decision import Costs
from salmoncast.present import wording
from salmoncast.present._bulletin import track_record

CASES = Path(__file__).parents[1] / "cases"


def pages(method, table, **choices):
    """The text of each stock's page, by its name."""
    markup = salmoncast.bulletin(method, table, **choices).markup
    parts = markup.split('<div class="bulletin">')[1:]
    texts = [html.unescape(re.sub(r"<[^>]+>", "", part)) for part in parts]
    return {text.partition("\n")[0]: text for text in texts}


@pytest.fixture
def both(cli, tmp_path):
    """What the command line prints, and what the first page of the bulletin says."""

    def said(method, table, models=None, **limit):
        table.to_csv(file := tmp_path / "mine.csv", index=False)
        [(name, value)] = limit.items()
        flags = [f"--{name}", *np.atleast_1d(value), *(["--model", models] if models else [])]
        printed = " ".join(cli("forecast", method, file, *flags)[1].split())
        return printed, next(iter(pages(method, file, models=models, **limit).values()))

    return said


@pytest.mark.parametrize("limit", [{"goal": (8000, 20_000)}, {"threshold": 8000}])
@pytest.mark.parametrize("method", ["siblings", "recruits", "run-size", "indicator", "counts"])
def test_it_says_what_a_goal_is_compared_with(method, limit, own_table, both):
    for text in both(method, own_table(method), **limit):
        assert f"The {next(iter(limit))} is compared with" in text and "escapement" in text
        assert ("no catch is taken off" in text) == (method != "counts")


def test_a_survival_has_no_catch_to_take_off(own_table, both):
    for text in both("cwt", own_table("cwt"), goal=(0.02, 0.08)):
        assert "The goal is compared with marine survival." in text and "escapement" not in text


@pytest.mark.parametrize("models", [None, "historical"])
@pytest.mark.parametrize(
    ("ends", "words"),
    [
        ((0.3, 0.999), "The goal is exceeded. The count of {:,} fish has already passed its top."),
        ((0.3, 1), "The goal is met. The count of {:,} fish has already reached its low end."),
        ((1, 50), "The goal is met."),
        ((1.001, 50), None),
    ],
)
def test_it_says_when_the_count_has_met_or_passed_the_goal(ends, words, models, own_table, both):
    table = own_table("counts")
    table.loc[table["date"] > "2045", "count"] *= 4  # so that past years alone would restrict
    count = table.loc[table["date"] > "2045", "count"].sum()
    for text in both("counts", table, models, goal=tuple(count * end for end in ends)):
        if words:
            assert words.format(count) in text and "stay open" in text
        else:
            assert "The goal is met" not in text and "exceeded" not in text


def test_it_says_when_a_run_is_likely_to_pass_the_goal(own_table, both):
    table, words = own_table("indicator"), "likely to end above the top of the goal"
    row = salmoncast.forecast("indicator", table).iloc[0]
    assert all(words in text for text in both("indicator", table, goal=(row.q05, row.q25)))
    assert not any(words in text for text in both("indicator", table, goal=(row.q05, row.q75)))


@given(st.floats(0.02, 0.98), st.floats(-0.02, 0.02))
def test_the_printed_chances_agree_with_the_decision(break_even, gap):
    costs = Costs(1 - break_even, break_even)
    words = wording.decision_words(costs.break_even + round(gap, 6), 100, costs)
    chance, needed = map(float, re.findall(r"([\d.]+)%", words.replace("<1", "0").replace(">", "")))
    assert (chance >= needed) == ("close or restrict" in words)
    assert "close decision" in words or abs(gap) > 0.009


def test_a_close_decision_gets_another_digit():
    words = wording.decision_words(0.33, 100, Costs())
    assert "is 33.0%" in words and "reaches 33.3%" in words and "It is a close decision." in words
    assert "close decision" not in wording.decision_words(0.3, 100, Costs())


def test_the_bulletin_scores_its_models_on_the_years_that_they_share(own_table):
    [facts] = report.pages(
        run("indicator", own_table("indicator", range(2010, 2046)), Request()), ""
    )
    # Ours is the better in the years that both have, and the worse over its whole record.
    recent, ours = facts.past["year"] >= 2038, facts.past["model"] == "recommended"
    errors = np.where(ours, np.where(recent, 0.31, 0.9), 0.39)
    past = facts.past.assign(point=facts.past["observed"] * (1 + errors))
    is_regression = past["model"] == "regression"
    table, caption = track_record.side_by_side(replace(facts, past=past[recent | ~is_regression]))
    assert [row[-2] for row in table.rows[1:]] == ["31%", "39%", "39%"]
    assert {row[-1][-10:] for row in table.rows[1:]} == {"of 7 years"}
    assert "the 7 years that they share (2038 to 2044)" in caption.words
    # A model with hardly any record is not scored, and does not cut the others short.
    [table] = track_record.side_by_side(
        replace(facts, past=past[(past["year"] > 2042) | ~is_regression])
    )
    assert table.rows[2][-2:] == ["too few years", ""] and table.rows[1][-2] != "31%"


def test_a_total_that_was_partly_filled_in_is_called_an_estimate(own_table):
    table = own_table("counts", finished=True)
    gaps = table[~(table["date"].dt.day.isin([2, 3]) & table["date"].dt.year.isin([2042, 2044]))]
    [whole], [text] = (
        pages("counts", t, year=2044, through="09-25").values() for t in (table, gaps)
    )
    assert "The final figure, hidden" in whole and "estimate" not in whole
    numbers = re.search(r"an estimate of (\S+): (\S+) fish were counted, and (\S+) were", text)
    total, counted, filled = (int(each.replace(",", "")) for each in numbers.groups())
    assert counted == gaps.loc[gaps["date"].dt.year == 2044, "count"].sum() == total - filled
    assert "The final figure, hidden" not in text and "In 1 of them the total is partly" in text


def test_a_folders_name_does_not_move_a_note(own_table, tmp_path):
    (folder := tmp_path / "Alder Creek").mkdir()
    own_table("siblings").assign(Spare=1).to_csv(file := folder / "ages.csv", index=False)
    texts = pages("siblings", file).values()
    assert len(texts) == 2 and all("ages.csv: not used: Spare" in text for text in texts)


@pytest.mark.parametrize("threshold", [None, 1000])
def test_a_page_has_only_its_own_stocks_notes_and_no_flags(threshold, own_table):
    table = own_table("recruits")
    for stock, year in (("Cedar Bay", 2043), ("Alder Creek", 2035)):
        table.loc[(table["stock"] == stock) & (table["brood_year"] == year), "recruits"] *= 1e-6
    table.loc[table["brood_year"] == 2037, "recruits"] = np.nan
    texts = pages("recruits", table, models=["last-cycle", "ricker"], threshold=threshold)
    for name, text in texts.items():
        assert [other for other in texts if other in text] == [name] and "--" not in text
        assert f"having no recruits: {name} 2039" in text
    rows = [re.findall(r"row (\d+), column", text) for text in texts.values()]
    assert rows == [["16"], ["42"], []]
    withheld = [name for name, text in texts.items() if "No advice is given" in text]
    assert ("Cedar Bay" in withheld) == bool(threshold) and "Rivière Bleue" not in withheld


def test_the_notes_of_a_stock_with_no_forecast_reach_the_analyst_alone(own_table):
    table = own_table("recruits")
    table.loc[5, "stock"] = "Cedar Bya"
    facts = report.pages(run("recruits", table, Request("ricker")), None)[0]
    assert [note.code for note in facts.notes if "Cedar Bya" in note] == [
        "perhaps-misspelt",
        "no-season",
    ]
    assert "Cedar Bya" not in "".join(facts.for_manager().notes)


def test_a_models_remedy_for_the_analyst_stays_off_the_bulletin(own_table):
    table = own_table("run-size")
    table.loc[table["year"] == 2045, "Sonar"] = 0
    [text] = pages("run-size", table, threshold=20_000).values()
    assert "No advice is given" in text and "--" not in text and "The analyst must" in text


def test_forecasts_in_two_threads_keep_their_own_notes(own_table):
    tables = [own_table("abundance").assign(**{f"Spare {n % 2}": 1}) for n in range(20)]
    with ThreadPoolExecutor(4) as pool:
        results = pool.map(lambda table: run("abundance", table, Request("historical")), tables)
    unused = [[note[-7:] for note in result.notes if "not used" in note] for result in results]
    assert unused == [[f"Spare {n % 2}"] for n in range(20)]


@pytest.mark.parametrize(
    ("verb", "idle", "used"),
    [
        ("forecast", "--title Elk", "--bulletin b.html"),
        ("forecast", "--missed-cost 3", "--threshold 20000"),
        ("forecast", "--false-cost 1", "--goal 20000 30000"),
        ("backtest", "--missed-cost 3", "--threshold 20000"),
    ],
)
def test_a_flag_that_has_no_effect_is_named(verb, idle, used, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    command = [verb, "indicator", CASES / "ind_base.csv", *idle.split()]
    status, _, err = cli(*command)
    assert (
        status == 0 and len(re.findall(rf"warning: .*{idle.split()[0]}.* has no effect", err)) == 1
    )
    assert "no effect" not in cli(*command, *used.split())[2]


@pytest.mark.parametrize("verb", [salmoncast.forecast, salmoncast.backtest, salmoncast.bulletin])
def test_a_confirmation_of_nothing_is_named(verb):
    with pytest.warns(salmoncast.SalmoncastWarning, match="--confirm has no effect.* in 1850$"):
        verb("indicator", CASES / "thousands_ind.csv", confirm=[2023, 1850])


@pytest.mark.parametrize("command", ["example abundance", "verify chinook", "data"])
@pytest.mark.parametrize("name", ["x.xlsx", "x.XLS", "x.docx"])
def test_text_is_never_saved_under_a_workbooks_name(command, name, cli, tmp_path):
    status, _, err = cli(*command.split(), "--out", tmp_path / name)
    assert status == 2 and "name a .csv file" in err and not list(tmp_path.iterdir())


@pytest.mark.parametrize(("name", "read"), [("x.json", pd.read_json), ("x.tsv", pd.read_table)])
def test_a_saved_table_is_what_its_name_says(name, read, cli, tmp_path):
    assert cli("example", "abundance", "--out", tmp_path / name)[0] == 0
    assert read(tmp_path / name)["year"].equals(salmoncast.example("abundance")["year"])


def test_verify_prints_the_tally_and_rows_only_on_request(cli):
    [line] = cli("verify", "chinook")[1].splitlines()
    _, rows, err = cli("verify", "chinook", "--format", "table")
    assert line.startswith("chinook: ") and line in err
    assert len(rows.splitlines()) > len(salmoncast.verify("chinook"))
