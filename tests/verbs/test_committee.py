"""The report for a technical committee."""

import re
from html import unescape

import docx
import numpy as np
import pytest

import salmoncast
from salmoncast import InputError
from salmoncast.core.method import DEFAULT_OPTIONS
from salmoncast.methods import NAMES, get_method
from salmoncast.present._committee.models import model_words

SECTIONS = ["The data", "The models", "Ranks", "Forecasts against", "Residuals", "Coverage", "This"]


def written(tmp_path, method, table, **asked):
    scores = salmoncast.backtest(method, table, report=tmp_path / "r.docx", **asked)
    file = docx.Document(tmp_path / "r.docx")
    tables = [[[cell.text for cell in row.cells] for row in each.rows] for each in file.tables]
    words = [p.text for p in file.paragraphs] + [c for t in tables for row in t for c in row]
    return scores, "\n".join(words), tables


def headed(tables, heading):
    [header, *rows] = next(table for table in tables if heading in table[0])
    return {row[0]: dict(zip(header, row, strict=True)) for row in rows}


@pytest.mark.parametrize("method", NAMES)
def test_every_method_has_every_section(method, own_table, tmp_path):
    models = ["recommended", "historical"]
    _, words, _ = written(tmp_path, method, own_table(method), models=models)
    headings = re.findall(r"(?m)^\d\. (.*)", words)
    assert all(any(each.startswith(start) for each in headings) for start in SECTIONS)
    assert re.search(r"forecast (of .* )?is [\d.,]+", words.partition("This year's")[2])
    assert not re.search(r"--\w|\bnan\b|<NA>", words)


@pytest.mark.parametrize("method", NAMES)
def test_each_model_has_a_sentence_of_its_own(method, own_table):
    table = own_table(method).assign(**({"spawners": 9000.0} if method == "siblings" else {}))
    rows = get_method(method).prepare(salmoncast.load(method, table), DEFAULT_OPTIONS)
    models = get_method(method).all_models(rows.columns)
    sentences = [model_words(method, model, list(rows.columns)) for model in models]
    assert len(set(sentences)) == len(models)
    assert ["AICc" in words for words in sentences] == ["aicc" in model for model in models]


def test_ranks_use_only_the_years_that_the_models_share(own_table, tmp_path):
    table = own_table("indicator", range(2010, 2046))
    table.loc[table["year"].between(2030, 2035), "indicator"] = np.nan
    _, _, tables = written(tmp_path, "indicator", table)
    shared = salmoncast.backtest("indicator", table, shared=True).set_index("model")
    apart = salmoncast.backtest("indicator", table).set_index("model")
    ranks = headed(tables, "Rank")
    assert list(ranks) == list(shared["log_error"].sort_values().index)
    assert ranks["historical"]["Log error"] != f"{apart.loc['historical', 'log_error']:.3f}"
    for model, row in shared.iterrows():
        assert ranks[model]["Log error"] == f"{row['log_error']:.3f}"
        assert headed(tables, "80% interval")[model]["80% interval"] == f"{row['coverage_80']:.0f}"


def test_a_model_with_few_years_is_compared_on_those_alone(own_table, tmp_path):
    table = own_table("run-size", range(2010, 2046))
    table["preseason"] = np.where(table["year"] > 2039, 40_000, np.nan)
    asked = {"models": "recommended", "threshold": 20_000, "risk": 0.2, "week": 19}
    scores, words, tables = written(tmp_path, "run-size", table, **asked)
    assert list(headed(tables, "Rank")) == ["recommended", "historical"]
    assert "preseason is not ranked, as it made too few forecasts. In 5 years" in words
    assert headed(tables, "At risk")["recommended"]["At risk"] == str(scores["n_at_risk"][0])


def test_it_stands_alone_and_a_users_text_stays_text(own_table, cli, tmp_path):
    name = "<script>alert(1)</script> $x_ &"
    table = own_table("siblings").replace({"Alder Creek": name}).assign(simulated="yes")
    table.to_csv(file := tmp_path / "t.csv", index=False)
    flags = ["--model", "sibling", "--total", "--title", name, "--report", tmp_path / "r.html"]
    assert cli("backtest", "siblings", file, *flags)[0] == 0
    markup = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert "<script" not in markup and f"Simulated data: {name}" in unescape(markup)
    assert not re.search(r'(src|href)="(?!data:)', markup) and str(tmp_path) not in markup


def test_a_finished_table_has_no_forecast_and_no_file_is_replaced(own_table, tmp_path):
    table = own_table("counts", finished=True)
    assert "There is none, as the table ends with 2045" in written(tmp_path, "counts", table)[1]
    with pytest.raises(InputError, match="never overwritten"):
        written(tmp_path, "counts", table)
