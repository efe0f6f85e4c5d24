"""Each report's chapter runs on a reader's own table, and its outputs follow that table."""

import re

import pytest
from chapter_runs import all_outputs, cases, outputs, run, words

from salmoncast.studies import REPORTS

NOT_A_RESULT = r"\bnan\b|\binf\b|np\.float64|np\.int64|\bNone\b|Traceback|do not agree|<Figure"


def check(notebook, left_out=""):
    shown = all_outputs(notebook)
    assert re.findall(f".{{0,80}}(?:{NOT_A_RESULT})", words(" ".join(shown))) == []
    reasons = [words(output) for output in shown if "sc-left-out" in output]
    assert left_out in " ".join(reasons) if left_out else reasons == []


def exhibits(notebook):
    shown = all_outputs(notebook)
    return {part for each in shown for part in re.findall(r"(?s)src=\S+|<tbody>.*?</tbody>", each)}


@pytest.mark.parametrize("name", REPORTS)
def test_the_outputs_follow_a_second_unlike_table(name, tmp_path):
    theirs, mine = run(name, tmp_path), run(name, tmp_path, cases(name)["unlike"])
    check(theirs)
    check(mine)
    assert not [output for output in all_outputs(theirs) if "Note: " in output]
    assert len(exhibits(mine) - exhibits(theirs)) >= 6
    assert words(" ".join(all_outputs(mine))).count("The two agree.") >= 3
    for before, after in zip(theirs.cells, mine.cells, strict=True):
        if "lesson." in before.source and "report." not in before.source and outputs(before):
            assert outputs(after) != outputs(before), before.source
        if "report.show" in before.source and "lesson." not in before.source:
            assert exhibits_of(after) == exhibits_of(before), before.source


def exhibits_of(cell):
    """Without the figures' numbers, which move if a step is left out."""
    return [re.sub(r"Figure \d+\.", "", output) for output in outputs(cell)]


AWKWARD = [(name, case) for name in REPORTS for case in cases(name) if case != "unlike"]


@pytest.mark.chapters
@pytest.mark.parametrize(("name", "case"), AWKWARD)
def test_an_awkward_table_gives_a_result_or_a_sentence(name, case, tmp_path):
    check(run(name, tmp_path, cases(name)[case]), cases(name)[case].left_out)
