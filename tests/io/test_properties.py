"""For every method: any supported layout reads back the same, and any bytes fail cleanly."""

import contextlib
import csv
import io
import random

import pandas as pd
import pytest
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from saving import WORKBOOKS, load, rows_of, same, save

from salmoncast import InputError
from salmoncast._registry import REGISTRY
from salmoncast.io._files.sheets import Upload
from salmoncast.io.output import csv_text

SHARED_FIXTURES = settings(
    max_examples=15,
    phases=[Phase.generate],
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
ODD_CELLS = [
    *("", "-", "NA", "#N/A", "#REF!", '"', "'", "0", "-1", "1e400", "1e-400", "9" * 30, "1,234"),
    *("5%", "%", "07/2", "2031*", "2030-31", "2/30/2031", "0001-01-01", "9999-12-31", "1.3", "42"),
    *("Total", "Lower Goal", "year", "stock", "age", "date", "٣", "²", "\t", "\n", " ", ",", "#2"),
]


@pytest.fixture(params=REGISTRY)
def method(request):
    return request.param


@pytest.fixture
def table(method, own_table):
    return own_table(method, years=range(2030, 2034))


def as_text(rows, delimiter, encoding, newline, decimal_comma):
    if decimal_comma:
        rows = [[str(c).replace(".", ",") if isinstance(c, float) else c for c in r] for r in rows]
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=newline).writerows(rows)
    return text.getvalue().encode(encoding)


@SHARED_FIXTURES
@given(
    kind=st.sampled_from([",", ";", "\t", "|", " ", *WORKBOOKS]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    newline=st.sampled_from(["\n", "\r\n", "\r"]),
    extras=st.sets(st.sampled_from(["title", "units", "goal", "total", "gaps", "names", "beside"])),
    blank=st.sampled_from(["NA", "n/a", "-"]),
    seed=st.integers(0, 99),
)
def test_any_layout_reads_back(
    method, table, tmp_path, kind, encoding, newline, extras, blank, seed
):
    header, *body = rows_of(table)
    random.Random(seed).shuffle(body)
    body = [[blank if cell is None else cell for cell in row] for row in body]
    below = [["Lower Goal", 500]] * ("goal" in extras) + [["Total", 900]] * ("total" in extras)
    if "units" in extras and kind != " ":
        body.insert(0, [None, *["(units)"] * (len(header) - 1)])
    elif "beside" in extras and kind != " ":
        key = next(name for name in header if name in ("year", "brood_year", "date"))
        header += [None, key, "aerial"]
        body[:3] = [[*row, None, 1990 + at, 7] for at, row in enumerate(body[:3])]
    elif "names" in extras:
        body, below = [[at, *row] for at, row in enumerate(body, 1)], []
    if "gaps" in extras:
        body.insert(len(body) // 2, [])
    rows = [*[["Alder River, 2030 on"], []] * ("title" in extras), header, *body, *below]
    if kind in WORKBOOKS:
        source = save(tmp_path, kind, rows)
    else:
        source = Upload("table.txt", as_text(rows, kind, encoding, newline, kind == ";"))
    same(method, source, table)


def test_a_saved_table_reads_back(method, table):
    saved = csv_text(load(method, table)[0]).encode("utf-8-sig")
    same(method, Upload("saved.csv", saved), table)


def table_or_error(method, content):
    with contextlib.suppress(InputError):
        assert isinstance(load(method, Upload("any.csv", content))[0], pd.DataFrame)


@SHARED_FIXTURES
@given(
    start=st.sampled_from([b"", b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\xff\xfe"]), rest=st.binary()
)
def test_any_bytes(method, table, start, rest):
    table_or_error(method, start + rest)
    table_or_error(method, ",".join(table).encode() + b"\n" + rest)


@SHARED_FIXTURES
@given(
    changes=st.lists(st.tuples(st.integers(0, 12), st.integers(0, 9), st.sampled_from(ODD_CELLS))),
    length=st.integers(1, 13),
    delimiter=st.sampled_from(", \t"),
)
def test_any_cells(method, table, changes, length, delimiter):
    rows = [["" if cell is None else str(cell) for cell in row] for row in rows_of(table)[:length]]
    for row, column, cell in changes:
        rows[row % len(rows)][column % len(rows[0])] = cell
    table_or_error(method, "\n".join(map(delimiter.join, rows)).encode())


@pytest.mark.parametrize("cell", [10**400, [1]], ids=["huge", "list"])
@pytest.mark.parametrize("column", ["age", "returns"])
def test_any_object_in_a_dataframe(cell, column, own_table):
    table = own_table("siblings").astype(object)
    table.at[1, column] = cell
    with pytest.raises(InputError, match=f"row 2, column '{column}'"):
        load("siblings", table)


@pytest.mark.parametrize("kind", WORKBOOKS)
def test_a_damaged_workbook(kind, own_table, tmp_path):
    whole = save(tmp_path, kind, rows_of(own_table("indicator"))).read_bytes()
    rng = random.Random(1)
    for _ in range(30):
        at = rng.randrange(8, len(whole))
        table_or_error("indicator", whole[:at])
        table_or_error("indicator", whole[:at] + rng.randbytes(1) + whole[at + 1 :])
