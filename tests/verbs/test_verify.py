"""When `verify` fails, and when it calls a cause demonstrated."""

from dataclasses import replace

import pytest

import salmoncast
from salmoncast.api import reports
from salmoncast.core.checks import Check, checks_frame
from salmoncast.studies import _ledger, get_study

MATCH = Check("Table 1", "slope", 1.0, 1.02, 0.05)
KNOWN = Check("Table 2", "MAE", 5.0, 7.0, 0.5, "Unknown.")


@pytest.fixture
def verify(monkeypatch, tmp_path, cli):
    """Run the command on made-up checks, against a record of MATCH and KNOWN."""
    monkeypatch.setattr(_ledger, "_path", lambda report: tmp_path / "differences.csv")

    def run(checks, *flags):
        study = replace(get_study("chinook"), checks=lambda: checks)
        monkeypatch.setattr(reports, "get_study", lambda report: study)
        return cli("verify", "chinook", *flags)

    assert run([MATCH, KNOWN], "--record")[0] == 0
    return run


@pytest.mark.parametrize(
    ("checks", "said"),
    [
        ([replace(MATCH, recomputed=1.2), KNOWN], "slope: should match"),
        ([replace(MATCH, recomputed=1.2, cause="A blanket cause."), KNOWN], "slope: should match"),
        ([MATCH, replace(KNOWN, recomputed=7.1)], "MAE: has moved from its recorded 7"),
        ([MATCH, replace(KNOWN, recomputed=5.0)], "MAE: has moved"),
        ([MATCH, replace(KNOWN, recomputed=float("nan"))], "MAE: has moved"),
        ([MATCH], "MAE: is on record, and is no longer checked"),
    ],
)
def test_whatever_leaves_the_record_fails(checks, said, verify):
    status, _, err = verify(checks)
    assert status == 1 and said in err


def test_the_record_changes_only_on_request(verify):
    assert verify([MATCH, KNOWN])[0] == verify([MATCH, replace(KNOWN, recomputed=None)])[0] == 0
    moved = [MATCH, replace(KNOWN, recomputed=8.0)]
    assert [verify(moved, *flags)[0] for flags in ((), (), ("--record",), ())] == [1, 1, 0, 0]
    assert verify([replace(MATCH, recomputed=1.2), KNOWN], "--record")[0] == 2


def group(reproduced, rest=0):
    return [
        replace(KNOWN, item=str(at), group="Table 2", with_change=5.0 if at < reproduced else 9.0)
        for at in range(reproduced + rest)
    ]


@pytest.mark.parametrize(
    ("reproduced", "rest", "shown"), [(3, 0, 3), (9, 1, 9), (8, 2, 0), (1, 0, 0)]
)
def test_a_cause_is_demonstrated_only_by_its_whole_group(reproduced, rest, shown):
    causes = checks_frame("chinook", group(reproduced, rest))["cause"].tolist()
    assert causes == ["demonstrated"] * shown + ["unknown"] * (reproduced + rest - shown)


def test_a_cause_that_stops_working_fails(verify):
    status, out, _ = verify(group(3), "--record")
    assert status == 0 and "3 differ with a demonstrated cause, 0 differ for an unknown" in out
    status, _, err = verify(group(1, 2))
    assert status == 1 and "its cause was demonstrated" in err


def test_the_released_fields_come_first():
    released = "report table item published recomputed tolerance status note"
    assert list(salmoncast.verify("chinook"))[:8] == released.split()
