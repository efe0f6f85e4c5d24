"""What the page makes of a file and a form, without a browser."""

import asyncio
import io
import os
import shlex
import socket
import threading
from pathlib import Path

import nbformat
import pandas as pd
import pytest

from salmoncast._app import menus, repeat, results
from salmoncast._app.form import OPTIONS, Form, field
from salmoncast._app.tab import Tab
from salmoncast._app.worker import Worker
from salmoncast._registry import REGISTRY
from salmoncast.core._notes import Note, gathered
from salmoncast.core.errors import InputError, collected_warnings
from salmoncast.io._files.sheets import Upload

CASES = Path(__file__).parents[1] / "cases"


def opened(content, name="mine.csv"):
    """A function from a form's fields to what the page shows of this file."""
    if isinstance(content, Path):
        content, name = content.read_bytes(), content.name
    elif isinstance(content, pd.DataFrame):
        content = content.to_csv(index=False).encode()
    tab = Tab()
    tab.upload = (1, Upload(name, content))

    def show(fields=None):
        """A bare "low", "high" or "title" is typed for the stock that is then shown."""
        fields = {"upload": "1", **(fields or {})}
        view = tab.view(Form(fields))
        for name in {"low", "high", "title"} & set(fields):
            whose = [] if name == "title" else [view.stock]
            fields[field(name, view.file.key, *whose)] = fields.pop(name)
        return tab.view(Form(fields))

    return show


def assert_repeatable(view, cli, folder, monkeypatch):
    """The command writes the very same CSV, and the notebook, run alone, has the same rows."""
    file, found = view.file, view.result
    monkeypatch.chdir(folder)
    book = nbformat.reads(repeat.notebook(found, file.source, file.reading, view.title), 4)
    names = {}
    for cell in book.cells:
        with collected_warnings(pass_on=False):
            exec(cell.source if cell.cell_type == "code" else "", names)
    pd.testing.assert_frame_equal(names["forecasts"], found.rows[list(names["forecasts"])])
    command = shlex.split(repeat.command(found, file.reading))
    status, _, said = cli(*command[1:], "--out", "again.csv")
    assert status == 0, said
    assert Path("again.csv").read_bytes() == repeat.rows_csv(found)


@pytest.mark.parametrize(
    "name", ["two_banks", "two_species", "julian", "brood_as_year", "long_lived"]
)
def test_each_answer_to_a_question_is_repeatable(name, cli, tmp_path, monkeypatch):
    show = opened(CASES / "meaning" / f"{name}.csv")
    asked = show({"answer": "to another question"})
    assert asked.result is None and asked.file.answers
    for key, choice in asked.file.answers.items():
        view = show({"answer": key})
        assert view.file.reading.keys() == choice.reading.keys() and key in str(
            menus.question(view)
        )
        (folder := tmp_path / key).mkdir()
        assert_repeatable(view, cli, folder, monkeypatch)


@pytest.mark.parametrize(
    "name", ["months_across", "paired_columns", "two_row_header", "subtotals", "year_to_date"]
)
def test_a_layout_of_daily_counts_is_recognised_and_described(name):
    view = opened(CASES / "meaning" / f"{name}.csv")()
    assert "total in 2024, from counts through 8 July" in str(menus.assumed(view))


def test_the_row_of_the_headings_and_a_sum_can_be_chosen(cli, tmp_path, monkeypatch):
    show = opened(b"Weir counts\n" + (CASES / "meaning" / "two_banks.csv").read_bytes())
    view = show({"header_row": "2", field("sum", "", "bank"): "yes"})
    assert view.result.rows["counted"][0] == 3061
    assert_repeatable(view, cli, tmp_path, monkeypatch)
    assert "must be a number" in str(show({"header_row": "two"}).error)


def test_every_reading_option_has_a_field():
    assert {name for entry in REGISTRY.values() for name in entry.options.split()} == set(OPTIONS)


@pytest.mark.parametrize("method", REGISTRY)
def test_the_method_is_worked_out_and_a_bad_cell_does_not_change_it(method, own_table):
    table = own_table(method).astype(object)
    assert opened(table)().result.table.method.name == method
    table.iloc[5, -1] = "lots"
    view = opened(table)()
    assert view.file.method == method and view.result is None
    assert (view.error.file, view.error.row) == ("mine.csv", 7)
    assert str(results.problem(view)).count("<mark>") == 1
    assert "<mark>lots</mark>" in str(results.problem(view))


@pytest.mark.parametrize(
    ("case", "method"),
    [
        ("daily_base.csv", "counts"),
        ("daily_long.csv", "counts"),
        ("sockeye_brood.csv", "siblings"),
        ("side_by_side.csv", "indicator"),
        ("two_stocks_disjoint.csv", "run-size"),
        ("two_row_header.xlsx", ""),
        ("rmis_releases.csv", ""),
    ],
)
def test_layouts_that_people_keep(case, method):
    assert opened(CASES / case)().file.method == method


def test_it_asks_rather_than_ignore_what_may_be_the_evidence(own_table, cli, tmp_path, monkeypatch):
    table = own_table("indicator").set_axis(["Year", "Total run", "-Trawl's $index"], axis=1)
    page = opened(table, "-my river's.csv")
    assert page().file.method == "" and "Choose the method" in str(results.problem(page()))
    chosen = {"method": "indicator", "title": '-Elk "River"', "low": "4,000.5", "missed": "3"}
    assert "no column for outcome" in str(page(chosen).error)
    chosen[field("column", "indicator", "", "outcome")] = "Total run"
    chosen[field("column", "indicator", "", "indicator")] = "-Trawl's $index"
    chosen[field("option", "indicator", "indicator_scale")] = "log"
    assert_repeatable(page(chosen), cli, tmp_path, monkeypatch)


@pytest.mark.parametrize("method", REGISTRY)
def test_the_command_and_the_notebook_give_the_same_rows(
    method, own_table, cli, tmp_path, monkeypatch
):
    table = own_table(method, range(2030, 2041), finished=True)
    page = opened(table[table["stock"] != "Cedar Bay"] if "stock" in table else table)
    first = page()
    ends = first.result.rows.loc[0, ["q25", "q90"]] * [1, 1.1] * (100 if first.percent else 1)
    chosen = {"low": f"{ends.iloc[0]:.3f}", "high": f"{ends.iloc[1]:.3f}", "false": "1.5"}
    chosen[field("step", first.file.key, None, len(first.steps))] = str(len(first.steps) // 2)
    chosen[field("option", method, "by_age")] = "yes"
    view = page(chosen)
    assert bool(view.result.request.week or view.result.request.through) == bool(view.steps)
    assert 0.05 < view.result.rows["p_below"][0] < 0.95 or view.steps
    assert_repeatable(view, cli, tmp_path, monkeypatch)


def test_sheet_and_stock_are_chosen_from_menus(own_table, cli, tmp_path, monkeypatch):
    both = [own_table("abundance", seed=s).assign(stock=n) for s, n in ((1, "Elk"), (2, "Ash"))]
    with pd.ExcelWriter(content := io.BytesIO()) as book:
        both[0].to_excel(book, sheet_name="Old", index=False)
        pd.concat(both).to_excel(book, sheet_name="New data", index=False)
    page = opened(content.getvalue(), "book.xlsx")
    assert "--sheet" in str(page().error) and '"New data"' in str(menus.reading(page()))
    view = page({"sheet": "New data"})
    assert "--where" in str(view.error) and "where|New data|stock" in str(menus.reading(view))
    view = page({"sheet": "New data", "where|New data|stock": "Ash"})
    assert view.facts.name == "Ash"
    assert_repeatable(view, cli, tmp_path, monkeypatch)


def test_a_suspect_value_can_be_confirmed(cli, tmp_path, monkeypatch):
    page = opened(CASES / "thousands_ind.csv")
    view = page({"low": "20000"})
    [suspect] = view.result.suspects
    box = field("confirm", view.file.values_key, suspect.address)
    assert view.facts.advice.withheld and box in str(menus.questions(view))
    view = page({"low": "20000", box: "yes"})
    assert not view.facts.advice.withheld and box in str(menus.questions(view))
    assert_repeatable(view, cli, tmp_path, monkeypatch)


def test_a_confirmation_does_not_carry_over_to_another_column(own_table):
    table = own_table("abundance").assign(Other=lambda t: 2 * t["catch_rate"])
    table.loc[10, ["catch_rate", "Other"]] *= 1000
    page = opened(table)
    view = page()
    ticked = {field("confirm", view.file.values_key, view.result.suspects[0].address): "yes"}
    assert [s.confirmed for s in page(ticked).result.suspects] == [True]
    other = page(ticked | {field("column", "abundance", "", "catch_rate"): "Other"})
    assert [(s.heading, s.confirmed) for s in other.result.suspects] == [("Other", False)]


def test_a_confirmation_is_of_one_cell_of_its_year(own_table, cli, tmp_path, monkeypatch):
    table = own_table("recruits")
    table.loc[table["brood_year"] == 2040, "recruits"] /= 1000
    page = opened(table)
    view = page()
    box = field("confirm", view.file.values_key, view.result.suspects[1].address)
    assert box not in str(menus.questions(view))  # it is the second stock's
    assert box in str(menus.questions(page({field("stock", view.file.key): "Cedar Bay"})))
    view = page({box: "yes"})
    assert [suspect.confirmed for suspect in view.result.suspects] == [False, True, False]
    assert_repeatable(view, cli, tmp_path, monkeypatch)


def test_each_stock_keeps_its_own_goal(own_table):
    page = opened(own_table("recruits"))
    key = page().file.key
    typed = {field("low", key, "Alder Creek"): "9000", field("low", key, "Cedar Bay"): "7000"}
    views = [page(typed | {field("stock", key): name}) for name in page().seasons]
    assert [view.facts.threshold for view in views] == [9000, 7000, None]
    assert field("low", key, "Cedar Bay") in str(menus.stock(views[1]))


@pytest.mark.parametrize(
    "change", [{"where||stock": "Ash"}, {field("column", "abundance", "", "abundance"): "Other"}]
)
def test_a_goal_and_a_name_do_not_carry_over_to_other_rows_or_another_outcome(change, own_table):
    both = [own_table("abundance", seed=s).assign(stock=n) for s, n in ((1, "Elk"), (2, "Ash"))]
    page = opened(pd.concat(both).assign(Other=lambda t: 3 * t["abundance"]))
    chosen = {"where||stock": "Elk"}
    key = page(chosen).file.key
    chosen |= {field("low", key, ""): "0.8", field("title", key): "Elk River"}
    assert (page(chosen).facts.threshold, page(chosen).facts.name) == (0.8, "Elk River")
    after = page(chosen | change).facts
    assert after.threshold is None and after.name != "Elk River"


def test_a_zero_can_be_called_counted_or_closed(own_table):
    table = own_table("run-size")
    table.loc[table["year"] == 2045, "Sonar"] = 0
    page, menu = opened(table), field("option", "run-size", "zeros")
    view = page({"low": "20000"})
    assert view.facts.advice.withheld and menu in str(menus.questions(view))
    counted, closed = (page({"low": "20000", menu: word}).facts for word in ("counted", "closed"))
    assert not (counted.advice.withheld or closed.advice.withheld)
    assert counted.lead["p_below"] > closed.lead["p_below"]


def test_a_threshold_of_survival_is_typed_in_percent():
    assert Form({"low": "1.85"}).limits(percent=True) == (0.0185, None)
    assert Form({"low": "2 %", "high": "7"}).limits(percent=True) == (None, (0.02, 0.07))
    for bad in ({"low": "1,5"}, {"low": "2%"}, {"low": "nan"}, {"high": "5"}):
        with pytest.raises(InputError):
            Form(bad).limits(percent=False)


def test_a_files_name_is_never_opened_as_a_path(own_table, tmp_path):
    own_table("indicator").to_csv(on_disk := tmp_path / "other.csv", index=False)
    assert opened(own_table("abundance"), str(on_disk))().result.table.method.name == "abundance"
    assert Tab().view(Form({"upload": str(on_disk), "example": str(on_disk)})).result is None


@pytest.mark.parametrize("method", ["run-size", "recruits", "counts", "siblings"])
def test_an_example_without_its_data_is_simulated_and_says_so(method, no_public_data):
    view = Tab().view(Form({"example": method}))
    assert view.error is None and set(view.result.rows["simulated"]) == {"yes"}
    assert any("simulated" in note for note in view.result.notes)


def test_a_short_job_overtakes_a_long_one_and_their_notes_stay_apart():
    worker, started, queued = Worker(), threading.Event(), threading.Event()
    finished = []

    def job(name):
        with gathered() as notes:
            Note("test", f"{name} before").issue()
            if name == "long":
                started.set()
                queued.wait()
                worker.give_way()
            Note("test", f"{name} after").issue()
        finished.append(notes)

    async def both():
        long = asyncio.create_task(worker.run(lambda: job("long"), long=True))
        await asyncio.to_thread(started.wait)
        short = asyncio.create_task(worker.run(lambda: job("short")))
        await asyncio.sleep(0)
        queued.set()
        await asyncio.gather(long, short)

    asyncio.run(both())
    assert finished == [["short before", "short after"], ["long before", "long after"]]


@pytest.mark.skipif(os.name == "nt", reason="Windows may share a port")
def test_a_busy_port_is_one_error(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        status, out, said = cli("app", "--port", port, "--no-browser")
    assert (status, out) == (2, "") and said.count("\n") == 1 and f"port {port} is in use" in said


def test_saving_a_stock_replaces_only_the_same_rows(own_table):
    both = [own_table("indicator", seed=seed).assign(Area=area) for seed, area in enumerate("NS")]
    tab = Tab()
    tab.upload = (1, Upload("coho.csv", pd.concat(both).to_csv(index=False).encode()))
    for area, low in (("N", "1000"), ("S", "2000"), ("S", "3000")):
        fields = {"upload": "1", "method": "indicator", field("where", "", "Area"): area}
        view = tab.view(Form(fields))
        view = tab.view(Form(fields | {field("low", view.file.key, view.stock): low}))
        saved = tab.save(view.stocks).stocks
    assert [stock.keywords["threshold"] for stock in saved] == [1000, 3000]
    assert len({stock.name for stock in saved}) == 2
