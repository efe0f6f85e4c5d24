"""The table and season that a chapter follows, and what it says when a step cannot be taken."""

import warnings
from html import unescape
from xml.etree import ElementTree

import numpy as np
import pytest

import salmoncast
from salmoncast import InputError, Lesson
from salmoncast.present import page
from salmoncast.present.style import svg_bytes


@pytest.fixture
def shown(monkeypatch):
    """The markup of everything that a lesson displays."""
    markup = []
    monkeypatch.setattr("salmoncast.api._lesson.display", lambda html: markup.append(html.markup))
    return markup


def test_the_reports_season_and_threshold_are_not_carried_to_a_users_table(own_table, shown):
    table = own_table("cwt").query("year < 2045 or week <= 34")
    lesson = Lesson("cwt", table)
    assert (lesson.year, lesson.week) == (2045, 34)
    survivals = table.groupby("year")["survival"].first().dropna()
    assert lesson.threshold == pytest.approx(np.quantile(survivals, 0.25), rel=5e-3)
    assert "No threshold was set" in shown[0]


def test_a_past_season_hides_its_outcome_and_all_that_came_later(own_table):
    lesson = Lesson("cwt", own_table("cwt"), year=2040, week=34)
    assert lesson.past["year"].max() == 2039 and list(lesson.season["week"]) == [33, 34]
    assert lesson.season["survival"].isna().all()


def test_one_stock_of_several_is_followed(own_table):
    table = own_table("recruits")
    lesson = Lesson("recruits", table, stock="Cedar Bay")
    assert set(lesson.past["stock"]) == {"Cedar Bay"} and len(lesson.table) == len(table)
    with pytest.raises(InputError, match="has no stock called 'Elm'"):
        Lesson("recruits", table, stock="Elm")


def test_of_two_broods_still_at_sea_the_nearer_return_is_followed(own_table):
    table = own_table("recruits")
    table.loc[table["brood_year"] == 2044, "recruits"] = np.nan
    assert Lesson("recruits", table).year == 2046


def test_a_note_that_names_a_flag_is_followed_by_its_parameter(own_table, shown):
    table = own_table("abundance")
    table.loc[table["year"] == 2035, "abundance"] *= 1000
    lesson = Lesson("abundance", table)
    with lesson.step(notes=True):
        salmoncast.forecast("abundance", table)
    assert "--confirm 2035" in shown[-2] and "confirm = [" in shown[-1]


def test_a_step_that_cannot_be_taken_gives_one_sentence(own_table, shown):
    lesson = Lesson("abundance", own_table("abundance", years=range(2030, 2033)))
    shown.clear()
    assert not lesson.can_forecast("bayes") and not lesson.needs(False, "five past years")
    with lesson.step():
        salmoncast.backtest("abundance", lesson.table)
    assert [markup.count("This step is left out: ") for markup in shown] == [1, 1, 1]
    assert "too few years" in shown[-1]
    with pytest.raises(ZeroDivisionError), lesson.step():
        _ = 1 / 0


def test_a_steps_notes_wait_for_the_decision_and_are_not_lost(own_table, shown):
    table = own_table("abundance")
    table.loc[table["year"] == 2045, "catch_rate"] = np.nan
    lesson = Lesson("abundance", table)
    with warnings.catch_warnings(action="error"), lesson.step():
        rows = salmoncast.forecast("abundance", table, threshold=lesson.threshold)
    assert "no catch rate" not in "".join(shown)
    lesson.decide(rows, "The index.")
    assert "no catch rate" in shown[-1] and "only an illustration" in shown[-2]


@pytest.mark.parametrize(("by_hand", "verdict"), [(1.0005, "agree."), (1.1, "do not agree")])
def test_agreement_is_computed(by_hand, verdict, shown):
    Lesson("abundance").compare("The mode", by_hand, 1.0)
    assert f"The two {verdict}" in shown[0]


def test_a_users_words_stay_text(own_table, shown):
    name = "<script>alert(1)</script>"
    table = own_table("recruits").replace({"Alder Creek": name})
    lesson = Lesson("recruits", table, stock=name)
    lesson.show({name: lesson.past}, name, choose="Stock")
    lesson.needs(False, name)
    assert all(name not in markup and name in unescape(markup) for markup in shown)


def test_a_figure_keeps_its_number_when_its_cell_is_run_again(shown):
    lesson = Lesson("abundance")
    page.start(numbered=True)
    for caption in ("First.", "Second.", "First."):
        lesson.show(page.subplots()[0], caption, "Empty axes.")
    page.start()
    assert [f"Figure {n}." in markup for n, markup in zip((1, 2, 1), shown, strict=True)] == [
        True
    ] * 3


def test_a_notebook_shows_bad_input_as_one_line():
    error = InputError("is blank", file="a.csv", row=3, column="year")
    assert error._render_traceback_() == ["InputError: a.csv, row 3, column 'year': is blank"]


def test_a_mark_gets_a_strip_above_the_whole_figure():
    figure, _ = page.subplots(height=2)
    svg = ElementTree.fromstring(svg_bytes(figure, "Simulated data"))
    _, top, _, height = map(float, svg.get("viewBox").split())
    assert top < float(svg[-1].get("y")) < 0 and top + height == pytest.approx(2 * 72)
    assert svg[-1].text == "Simulated data"


def test_a_name_that_the_font_lacks_is_left_for_the_browser_to_draw():
    figure, axes = page.subplots()
    axes.set_xlabel("石狩川")
    with warnings.catch_warnings(action="error"):
        assert ">石狩川</text>" in svg_bytes(figure).decode()
