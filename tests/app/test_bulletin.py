"""The bulletin's words and numbers, in HTML and in Word."""

import datetime as dt
import hashlib
import html
import re
from dataclasses import replace
from pathlib import Path

import docx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import salmoncast
from salmoncast._pipeline import report, run
from salmoncast._pipeline.types import Request
from salmoncast.methods import NAMES, get_method
from salmoncast.present import wording
from salmoncast.present._bulletin import charts, sentences, sheet, track_record
from salmoncast.present._bulletin.units import Units

CASES = Path(__file__).parents[1] / "cases"


def text_of(markup):
    return html.unescape(re.sub(r"(?s)<style>.*?</style>|<[^>]+>", "", markup))


def said(method, table, **choices):
    """The bulletin's words, without the lines above it on how the table was read."""
    return text_of(salmoncast.bulletin(method, table, **choices).markup.partition("</p>\n")[2])


def facts_of(method, table, **question):
    return report.pages(run(method, table, Request(**question)), None)[0]


def one_stock(table):
    return table[table["stock"] == "Alder Creek"] if "stock" in table else table


def number(shown):
    return float(shown.replace(",", "").rstrip("%")) / (100 if "%" in shown else 1)


@pytest.mark.parametrize("method", NAMES)
def test_word_and_html_say_the_same_in_the_managers_order(method, own_table, tmp_path):
    one_stock(own_table(method)).to_csv(file := tmp_path / "mine.csv", index=False)
    goal = tuple(salmoncast.forecast(method, file).loc[0, ["q25", "q95"]].round(4))
    for kind in ("html", "docx"):
        rows = salmoncast.forecast(method, file, goal=goal, bulletin=tmp_path / f"out.{kind}")
    markup = (tmp_path / "out.html").read_text(encoding="utf-8")
    page, word, row = text_of(markup), docx.Document(tmp_path / "out.docx"), rows.iloc[0]
    today = dt.date.today()
    order = [
        f"{row.year} season",
        f"Issued {today.day} {today:%B %Y}",
        f"is {row.p_below:.0%}; within it, {row.p_within:.0%}; above it, {row.p_above:.0%}",
        "Advice: stay open. This assumes that fishing on in a poor season costs twice",
        "This season's evidence",
        "against the goal",
        "Track record",
        "Data notes",
        f"salmoncast {salmoncast.__version__}, method {method}",
        hashlib.sha256(file.read_bytes()).hexdigest(),
    ]
    assert (places := [page.index(words) for words in order]) == sorted(places)
    shown = re.search(r"is (\S+), with an 80% range of (\S+) to (\S+)\. ", page).groups()
    slack = (row.q90 - row.q10) / 10
    assert list(map(number, shown)) == pytest.approx([row.point, row.q10, row.q90], abs=slack)
    assert ("%" in shown[0]) == (method == "cwt")
    assert all(paragraph.text in page for paragraph in word.paragraphs)
    assert len(word.inline_shapes) == markup.count("<img") == 2
    assert "warning" not in page.lower() and str(tmp_path) not in page
    assert set(re.findall(r'(?:src|href)="(\w+):', markup)) == {"data"} and "<script" not in markup


@pytest.mark.parametrize(
    ("units", "value", "width", "count", "expected"),
    [
        (Units(percent=True), 0.01851, 0.02, 0, "1.9%"),
        (Units(percent=True), 0.07, 0.05, 0, "7.0%"),
        (Units(whole=True), 51_436.2, 31_000, 0, "51,000"),
        (Units(whole=True), 51_436.2, 900, 0, "51,400"),
        (Units(whole=True), 842, 120_000, 0, "840"),
        (Units(whole=True), 4.4, 9, 0, "4"),
        (Units(whole=True), 49_400, 30_000, 49_310, "49,310"),
        (Units(whole=True), 140_003, 0, 140_003, "140,003"),
        (Units(), 0.8349, 0.3, 0, "0.83"),
    ],
)
def test_rounding(units, value, width, count, expected):
    assert units.rounded(value, width, count) == expected


@given(st.integers(0, 10**7), st.lists(st.floats(0, 1e7), min_size=3, max_size=3))
def test_rounding_keeps_the_order_and_never_goes_below_the_count(count, more):
    low, point, high = count + np.sort(more)
    shown = [number(Units(whole=True).rounded(v, high - low, count)) for v in (low, point, high)]
    assert count <= shown[0] <= shown[1] <= shown[2]


def test_a_run_in_millions_is_no_percentage():
    small = pd.Series([0.3, 0.8])
    assert Units.of(small, "Marine survival").percent and not Units.of(small, "Run").percent


@pytest.mark.parametrize(("ratio", "advice"), [(1, "stay open"), (9, "close or restrict")])
def test_the_advice_follows_the_costs(ratio, advice, own_table):
    table, costs = own_table("indicator"), salmoncast.Costs(ratio, 1)
    threshold = salmoncast.forecast("indicator", table)["q25"][0]
    page = said("indicator", table, threshold=threshold, costs=costs)
    assert f"Advice: {advice}." in page and f"reaches {1 / (1 + ratio):.0%}" in page
    assert f"is to {advice}." in wording.decision_words(0.25, threshold, costs)


def test_a_suspect_value_withholds_the_advice_until_it_is_confirmed():
    file = CASES / "thousands_ind.csv"
    row = salmoncast.forecast("indicator", file, threshold=20_000).iloc[0]
    page = said("indicator", file, threshold=20_000)
    assert page.index("No advice is given. thousands_ind.csv, row") < page.index("The forecast")
    assert "Advice:" not in page and page.count("is 43.61") == 1 and "--" not in page
    other = re.search(r"left out, the forecast is (\S+), and", page)[1]
    assert number(other) == pytest.approx(row.median_without, rel=0.05)
    assert "Advice:" in said("indicator", file, threshold=20_000, confirm=2023)


@pytest.mark.parametrize(
    ("method", "now", "then"),
    [
        ("run-size", {"week": 20}, {"week": 19}),
        ("counts", {"through": "09-29"}, {"through": "09-22"}),
    ],
)
def test_a_week_ago_and_the_record_are_those_of_the_verbs(method, now, then, own_table):
    table = own_table(method, range(2020, 2046))
    threshold = salmoncast.forecast(method, table, models="historical")["q25"][0]
    facts = facts_of(method, table, threshold=threshold, **now)
    before = salmoncast.forecast(method, table, threshold=threshold, **then).iloc[0]
    assert facts.week_ago[["point", "p_below"]].tolist() == before[["point", "p_below"]].tolist()
    assert ("risen" in sentences.moved(facts)) == (facts.lead["point"] > before["point"])
    scores = salmoncast.backtest(method, table, threshold=threshold, **now).set_index("model")
    own = scores.loc["recommended"]
    held = round(own.n * own.coverage_80 / 100)
    assert f"by {own.mape:.0f}% of" in track_record.trust(facts)
    assert f"({scores.mape['historical']:.0f}% for the guess)" in track_record.trust(facts)
    assert f"in {held} of {own.n:.0f} years" in track_record.trust(facts)
    words = track_record.replays(facts).replace("none", "0")
    missed, needless = re.search(r"missed (\d+); .* needlessly in (\d+)", words).groups()
    assert (int(missed), int(needless)) == (own.missed_warnings, own.false_warnings)


def test_a_bulletin_is_dated_and_judged_by_its_last_data(own_table):
    daily = facts_of("counts", own_table("counts"), through="10-15")
    assert "Data through 29 September" in sentences.dateline(daily)
    assert set(daily.past["through"]) == {"09-29"}
    weekly = facts_of("run-size", own_table("run-size").iloc[:-2], week=21)
    assert "Data through week 19" in sentences.dateline(weekly)
    assert set(weekly.past["week"]) == {19}


@pytest.mark.parametrize("method", NAMES)
def test_nothing_that_came_later_reaches_a_replayed_bulletin(method, own_table):
    table = one_stock(own_table(method, finished=True))
    when = {"cwt": {"week": 34}, "run-size": {"week": 19}, "counts": {"through": "09-28"}}
    when = when.get(method, {})
    if method == "counts":
        later = table["date"] > "2042-09-28"
    else:
        years = table["year"] if "year" in table else table["brood_year"] + 2
        later = (years > 2042) | ((years == 2042) & (table.get("week", 0) > when.get("week", 0)))
    steady = ["year", "brood_year", "week", "released", get_method(method).outcome]
    changed = table.astype({"count": float} if method == "counts" else {})
    for name in table.select_dtypes("number").columns.difference(steady):
        changed[name] = table[name].mask(later, 2 * table[name])
    if method == "siblings":
        changed["returns"] = table["returns"].mask(table["year"] >= 2042, 2 * table["returns"])
    pages = [
        re.sub(
            r"SHA-256 \w+|hidden from the forecast, was \S+",
            "",
            salmoncast.bulletin(method, each, year=2042, **when).markup,
        )
        for each in (table, changed)
    ]
    assert pages[0] == pages[1] and "This is a replay" in pages[0]


@pytest.mark.parametrize("goal", [(1, 2), (5e6, 9e6), (20_000, 60_000)])
def test_no_chart_clips_what_it_draws(goal, own_table):
    facts = facts_of("run-size", own_table("run-size", range(2030, 2038)), goal=goal, week=18)
    past = facts.record("recommended")
    drawn = {
        charts.forecast: [*facts.outcomes, *facts.lead[["q10", "q90"]], *goal],
        charts.backtest: [*past["q10"], *past["q90"], *past["observed"], *goal],
        charts.evidence: facts.evidence.iloc[:, -1],
    }
    for chart, values in drawn.items():
        low, high = chart(facts).figure.axes[0].get_ylim()
        assert low <= min(values) and max(values) <= high


def test_the_name_is_the_title_or_the_stock_or_the_file(own_table, tmp_path):
    own_table("indicator").to_csv(plain := tmp_path / "Cedar_Creek.csv", index=False)
    own_table("indicator").assign(stock="Elk River").to_csv(
        named := tmp_path / "x.csv", index=False
    )
    assert said("indicator", plain).startswith("Cedar Creek\n")
    assert said("indicator", named).startswith("Elk River\n")
    assert said("indicator", plain, title="Cedar coho").startswith("Cedar coho\n")


def test_each_stock_has_a_page_with_its_own_notes(own_table):
    table = own_table("recruits")
    table.loc[table.index[-1], "spawners"] = 1.5 * table["spawners"].max()
    pages = report.pages(run("recruits", table, Request()), "North coast")
    assert [page.name for page in pages] == [f"North coast: {s}" for s in sorted(set(table.stock))]
    noted = [p.name for p in pages if any("Cedar Bay 2047 spawners" in note for note in p.notes)]
    assert noted == ["North coast: Cedar Bay"]


def test_no_figure_is_rounded_below_a_weekly_count():
    page = said("run-size", CASES / "floor_late.csv", threshold=49_600)
    assert "So far 49,690 fish have been counted" in page and "has already reached" in page
    assert number(re.search(r"80% range of (\S+)", page)[1]) >= 49_690


def test_the_main_ages_are_named_and_the_rare_ones_counted(own_table):
    table = one_stock(own_table("siblings"))
    rare = table[table["age"] == "5"].assign(age="6", returns=lambda t: t["returns"] / 500)
    page = said("siblings", pd.concat([table, rare]), by_age=True)
    assert re.findall(r"of age (\d)", page) == ["3", "4", "5"] and "of 1 rarer age." in page


@pytest.mark.parametrize(
    ("miss", "verdict"), [(0.1, "beaten"), (0.31, "about as well as"), (0.5, "worse than")]
)
def test_the_record_admits_when_past_years_alone_did_better(miss, verdict, own_table):
    facts = facts_of("indicator", own_table("indicator"))
    misses = np.where(facts.past["model"] == "historical", 0.3, miss)
    past = facts.past.assign(point=facts.past["observed"] * (1 + misses), pit=0.5)
    words = track_record.trust(replace(facts, past=past))
    assert verdict in words and "too narrow" not in words
    assert "too narrow" in track_record.trust(replace(facts, past=past.assign(pit=0.99)))
    assert "untested" in track_record.trust(replace(facts, past=past[past["year"] > 2041]))


def test_a_week_after_new_year_has_its_usual_number():
    table = pd.read_csv(CASES / "winter_weeks.csv")
    assert f"Data through week {table['week'].iloc[-1]} " in said("run-size", table)


def test_a_users_text_stays_text(own_table, tmp_path):
    name = "<b>$x^$ & 鮭</b>"
    for method, table in (
        ("recruits", one_stock(own_table("recruits")).assign(stock=name)),
        ("run-size", own_table("run-size").rename(columns={"Sonar": name})),
    ):
        salmoncast.forecast(method, table, bulletin=(out := tmp_path / f"{method}.html"))
        page = out.read_text(encoding="utf-8")
        assert html.escape(name) in page and name not in page
    salmoncast.forecast(method, table, bulletin=tmp_path / "a.DOCX", title=f"{name}\x07")
    assert docx.Document(tmp_path / "a.DOCX").paragraphs[0].text.strip() == name


@pytest.mark.parametrize("name", ["stock.csv", "week.docx"])
def test_a_bulletin_never_overwrites(name, own_table, tmp_path, cli):
    own_table("indicator").to_csv(file := tmp_path / "stock.csv", index=False)
    (tmp_path / "week.docx").write_text("mine")
    before = (tmp_path / name).read_bytes()
    assert cli("forecast", "indicator", file, "--bulletin", tmp_path / name)[0] == 2
    assert (tmp_path / name).read_bytes() == before


def testtiming_words():
    row = pd.Series(
        {"midpoint": "07-24", "midpoint_early": "07-19", "midpoint_late": "08-01", "days_late": 3.2}
        | {"run_if_on_time": 41_200.0, "run_if_late": 63_400.0, "run_if_early": np.nan}
        | {"q10": 30_000.0, "q90": 70_000.0, "counted": 12_000.0}
    )
    assert wording.timing_words(row, Units(whole=True)) == (
        "The run's midpoint is put at 24 July, 3 days later than usual (80% range 19 July to "
        "1 August). Small or late? The total would be about 41,000 if it is on time and 63,000 if "
        "it is a week late."
    )
    row["through"] = "08-02"
    assert "Small or late" not in wording.timing_words(row, Units(whole=True))


@pytest.mark.parametrize("risk", [None, 0.2])
@pytest.mark.parametrize("method", ["counts", "run-size", "indicator", "siblings"])
@pytest.mark.parametrize("size", [1, 70])
def test_no_label_is_cut_off_or_runs_into_another(method, size, risk, own_table):
    table = own_table(method).rename(columns={"Sonar": "Fish past the lower river sonar site"})
    outcome = {"counts": "count", "run-size": "run", "indicator": "outcome"}.get(method, "returns")
    table[outcome] *= size
    request = Request(goal=(3000 * size, 9000 * size), risk=risk)
    facts = report.pages(run(method, table, request), None)[0]
    for chart in [*sheet.season(facts)[0].charts, charts.at_a_glance(facts)]:
        figure, [axes] = chart.figure, chart.figure.axes
        figure.draw_without_rendering()
        inked, (width, height) = figure.get_tightbbox(), figure.get_size_inches()
        assert min(inked.x0, inked.y0, width - inked.x1, height - inked.y1) > -0.02, chart.caption
        parts = [*figure.legends, axes.xaxis.label, axes.yaxis.label]
        for axis, (low, high) in ((axes.xaxis, axes.get_xlim()), (axes.yaxis, axes.get_ylim())):
            parts += [
                tick.label1 for tick in axis.get_major_ticks() if low <= tick.get_loc() <= high
            ]
        boxes = [box for part in parts if (box := part.get_window_extent()).width]
        assert all(box.count_overlaps(boxes) == 1 for box in boxes), chart.caption
