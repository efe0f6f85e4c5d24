"""The log: what is added to it, what it says has changed, its safety and its scores."""

import datetime as dt
import hashlib
import os
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import salmoncast
from salmoncast import InputError
from salmoncast.io._season.log import COLUMNS, add_to_log


def run(rivers, **asked):
    return salmoncast.season(rivers.file, log=rivers.log, **asked).set_index("stock")


def logged(rivers):
    return pd.read_csv(rivers.log)


def test_an_entry_has_the_version_and_the_files_hash(rivers):
    rows, entry = run(rivers), logged(rivers).iloc[0]
    assert entry["sha256"] == hashlib.sha256((rivers.folder / "Alder.csv").read_bytes()).hexdigest()
    assert (entry["version"], entry["format"]) == (salmoncast.__version__, 1)
    assert entry["harvest"] == pytest.approx(rows.loc["Alder", "harvest"])
    assert rows["change"].isna().all()


def test_running_twice_adds_nothing_and_says_the_same(rivers):
    run(rivers)
    rivers.count("Alder", "10-01")
    first, content = run(rivers), rivers.log.read_bytes()
    resaved = rivers.folder / "Birch.csv"
    resaved.write_text(resaved.read_text().replace(",", ";") + "2045-09-30;\n")
    pd.testing.assert_frame_equal(run(rivers)[["point", "change"]], first[["point", "change"]])
    assert rivers.log.read_bytes() == content and len(logged(rivers)) == 4


def test_an_unchanged_file_on_a_later_day(rivers):
    run(rivers)
    rivers.log.write_bytes(rivers.log.read_bytes().replace(b"%d-" % dt.date.today().year, b"2001-"))
    rows = run(rivers, bulletin=rivers.folder / "s.html")
    assert rows["change"].abs().max() < 1e-3 and len(logged(rivers)) == 3
    assert "Nothing has changed since" in (rivers.folder / "s.html").read_text(encoding="utf-8")


def test_new_days_are_told_from_revised_ones(rivers):
    before = run(rivers)
    for name in ("Birch", "Cedar"):
        rivers.revise(name, "2045-09-27", 2)
        rivers.count(name, "09-29")
    revised_only = salmoncast.season(rivers.file).set_index("stock")["point"]
    rivers.count("Alder", "10-01")
    rivers.count("Cedar", "10-01")
    rows = run(rivers, bulletin=rivers.folder / "s.html")
    assert rows["changed_by"].tolist() == ["new days", "revised days", "new days; revised days"]
    expected = {
        "change": rows["point"] - before["point"],
        "change_from_revised": revised_only - before["point"],
        "change_from_new": rows["point"] - revised_only,
    }
    for name, values in expected.items():
        assert rows[name].tolist() == pytest.approx(values.tolist(), abs=1e-3)
    page = (rivers.folder / "s.html").read_text(encoding="utf-8")
    assert "after new days and revised days. With the revisions alone it is up" in page


def test_a_past_year_a_deleted_day_and_a_setting(rivers):
    run(rivers)
    rivers.revise("Alder", "2040-09-27", 2)
    rivers.count("Alder", "09-29")
    rivers.count("Birch", "09-28")
    rivers.settle(Cedar="goal = [1000, 90000]\nrisk = 0.3")
    causes = run(rivers)["changed_by"].tolist()
    assert causes == ["revised days", "revised days", "changed settings (risk)"]
    rivers.count("Birch", "09-29")
    run(rivers)
    assert logged(rivers).query("stock == 'Birch'")["through"].tolist() == [
        "09-29",
        "09-28",
        "09-29",
    ]


def test_new_weeks(rivers, own_table):
    table = own_table("run-size")
    rivers.settle('[[stock]]\nname = "Sonar"\nmethod = "run-size"\nfile = "sonar.csv"\n')
    early = table.assign(Sonar=table["Sonar"].where(table.index < len(table) - 2))
    for rows in (early, table):
        rows.to_csv(rivers.folder / "sonar.csv", index=False)
        causes = run(rivers)["changed_by"]
    assert causes["Sonar"] == "new weeks"


def test_a_replay_stays_out_of_the_daily_sequence(rivers):
    today = run(rivers)
    for _ in range(2):
        assert run(rivers, through="09-20")["change"].fillna(0).abs().max() < 1e-3
        run(rivers)
    assert logged(rivers)["replay"].fillna("").tolist() == [""] * 3 + ["yes"] * 3
    rivers.count("Alder", "09-30")
    assert run(rivers).loc["Alder", "previous"] == pytest.approx(today.loc["Alder", "point"])


def test_a_users_own_column_and_line_ends_are_kept(rivers):
    run(rivers)
    theirs = logged(rivers).assign(Comment="seen")[["Comment", *COLUMNS]]
    rivers.log.write_bytes(
        content := theirs.to_csv(index=False, lineterminator="\r\n")[:-2].encode()
    )
    rivers.count("Alder", "09-30")
    run(rivers)
    assert rivers.log.read_bytes().startswith(content)
    assert logged(rivers)["stock"].tolist() == ["Alder", "Birch", "Cedar", "Alder"]


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda text: "date,count\n2045-01-01,3\n", "not a salmoncast log"),
        (lambda text: text[:-90], "row 4: has 32 cells"),
        (lambda text: text.replace("2045-09-29", "9/29/2045"), "row 2, column 'last_date'"),
        (lambda text: text.replace("\n1,", "\n2,"), "needs a later salmoncast"),
    ],
)
def test_a_file_that_is_not_a_whole_log_is_left_alone(damage, cause, rivers):
    run(rivers)
    rivers.log.write_bytes(content := damage(rivers.log.read_text(encoding="utf-8")).encode())
    rivers.count("Alder", "09-30")
    with pytest.raises(InputError, match=cause):
        run(rivers)
    assert rivers.log.read_bytes() == content


@pytest.mark.parametrize("step", [(os, "fsync"), (Path, "replace")])
def test_an_interrupted_run_leaves_the_log_whole(step, rivers, monkeypatch):
    def interrupt(*arguments):
        raise KeyboardInterrupt

    run(rivers)
    content = rivers.log.read_bytes()
    rivers.count("Alder", "09-30")
    with monkeypatch.context() as patched, pytest.raises(KeyboardInterrupt):
        patched.setattr(*step, interrupt)
        run(rivers)
    assert rivers.log.read_bytes() == content
    run(rivers)
    assert len(logged(rivers)) == 4


def test_runs_at_the_same_time_take_turns(rivers):
    """Each writer dawdles between reading the log and adding to it."""
    run(rivers)
    writer = (
        "import sys, time; from salmoncast.io._season.log import add_to_log\n"
        "for _ in range(5):\n"
        "    add_to_log(sys.argv[1], lambda log: time.sleep(0.1) or log[:1].assign(point=len(log)))"
    )
    writers = [subprocess.Popen([sys.executable, "-c", writer, rivers.log]) for _ in range(3)]
    assert [each.wait() for each in writers] == [0, 0, 0]
    assert logged(rivers)["point"][3:].tolist() == list(range(3, 18))


@pytest.mark.skipif(sys.platform == "win32", reason="needs a symbolic link")
def test_a_linked_log_stays_linked(rivers):
    run(rivers)
    rivers.log.chmod(0o640)
    (link := rivers.folder / "link.csv").symlink_to(rivers.log)
    add_to_log(link, lambda log: log[:1])
    assert link.is_symlink() and len(logged(rivers)) == 4 and link.stat().st_mode & 0o777 == 0o640


def test_the_scores_are_of_the_forecasts_as_issued(rivers, cli):
    rivers.settle(Alder="threshold = 3000\nrisk = 0.2\noutcome = 'run'")
    for day in ("09-22", "09-26", "09-30"):
        rivers.count("Alder", day)
        run(rivers)
    assert run(rivers, score=True)["n"].tolist() == [0, 0, 0]
    rivers.revise("Alder", "2045-09-21", 3)
    rivers.count("Alder", "12-31")
    issued, content = logged(rivers).query("stock == 'Alder'"), rivers.log.read_bytes()
    total = rivers.tables["Alder"].query("date > '2045-01-01'")["count"].sum()
    by_hand = {
        "n": 3,
        "mape": 100 * (issued["point"] / total - 1).abs().mean(),
        "coverage_80": 100 * ((issued["q10"] <= total) & (total <= issued["q90"])).mean(),
        "goal_missed": (total - issued["harvest"] < 3000).sum(),
        "mean_forgone": (total - 3000 - issued["harvest"]).clip(0).mean(),
    }
    scores = run(rivers, score=True)
    assert dict(scores.loc["Alder", list(by_hand)]) == pytest.approx(by_hand)
    assert run(rivers, score=True, forecasts=True).loc["Alder", "observed"].tolist() == [total] * 3
    status, out, err = cli("season", rivers.file, "--log", rivers.log, "--score")
    assert status == 0 and "mape" in out and "no outcome for Birch 2045, Cedar 2045" in err
    assert rivers.log.read_bytes() == content
