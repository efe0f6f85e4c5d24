"""How the reference page lays out a signature and a docstring."""

import inspect
import re

import pytest

from salmoncast.present.reference import entries

FIELDS = (
    "<ul><li><code>year</code>: the season.</li>"
    "<li><code>q10, q90</code>: the interval, in <code>fish</code> &lt; 5.</li></ul>"
)


def verb(table, **reading):
    """Its docstring and its signature are set by each test."""


@pytest.fixture
def shown(monkeypatch):
    def markup(details):
        monkeypatch.setattr(verb, "__doc__", f"Summary.\n\n{details}\n\n>>> verb(1)")
        return re.sub(r"\s+", " ", entries([verb]).markup)

    return markup


@pytest.fixture(autouse=True)
def importable(monkeypatch):
    monkeypatch.setattr("salmoncast.verb", verb, raising=False)
    monkeypatch.setattr(verb, "__module__", "salmoncast")


@pytest.mark.parametrize("gap", ["\n", "\n\n"])
def test_returns_may_hold_sentences_and_an_indented_list_of_fields(shown, gap):
    returns = (
        f"Returns:\n    A table. It has a row\n    for each model:{gap}"
        "        year: the season.\n"
        f"        q10, q90: the interval,\n            in `fish` < 5.{gap}"
        "    Nothing else."
    )
    expected = f"<p>A table. It has a row for each model:</p>{FIELDS}<p>Nothing else.</p><pre>"
    assert f"<b>Returns:</b></p>{expected}" in shown(returns)


def test_returns_may_be_a_list_alone(shown):
    fields = "    year: the season.\n    `q10`, `q90`: the interval,\n        in `fish` < 5."
    assert FIELDS in shown(f"Returns:\n{fields}")


def test_returns_may_hold_dashes_or_an_equation(shown):
    dashes = shown("Returns:\n    Either:\n    - one\n      thing;\n    - another.")
    assert "<p>Either:</p><ul><li>one thing;</li><li>another.</li></ul>" in dashes
    assert "<p>y, where</p><pre>y = a + b</pre>" in shown(
        "Returns:\n    y, where\n        y = a + b"
    )


def test_a_colon_in_a_sentence_does_not_make_a_list(shown):
    assert "<p>m: the mean of the years.</p>" in shown(
        "Returns:\n    m: the mean of\n    the years."
    )


def test_a_paragraph_after_the_parameters_is_not_one_of_them(shown):
    markup = shown("Args:\n    table: rows.\n    **reading: more\n        options.\n\nA caveat.")
    items = "<li><code>table</code>: rows.</li><li><code>**reading</code>: more options.</li>"
    assert f"<p>A caveat.</p><ul>{items}</ul>" in markup


def test_the_call_follows_a_signature_that_was_set(shown, monkeypatch):
    def every_keyword(table: str, *, sheet: str | None = None, costs: object = object): ...

    monkeypatch.setattr(verb, "__signature__", inspect.signature(every_keyword), raising=False)
    assert "salmoncast.verb(table, *, sheet=None, costs=…)" in shown("")
