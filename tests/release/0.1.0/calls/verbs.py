from pathlib import Path
from unittest import mock

import salmoncast
from salmoncast.api import reports
from salmoncast.core.distribution import Distribution
from salmoncast.core.forecast import to_frame
from salmoncast.core.replay import replay
from salmoncast.core.scores import score
from salmoncast.methods import get_method
from salmoncast.present import page, slider, sphinx_extension, wording
from salmoncast.present.bulletin import Bulletin, Case
from salmoncast.present.figures.season import season_against_history
from salmoncast.studies import comparison, source

assert salmoncast.InputError("why", file="f", row=2, column="c").cause == "why"
assert {"years", "report", "recommended", "coverage_80"} <= set(comparison.headline())
assert "Mind" in page.notice("Mind").markup
shapes = [Distribution.normal(center, 0.2) for center in (0, 1)]
assert "Week" in slider.slider("Week", [1, 2], shapes, outcome="run").markup
assert sphinx_extension.setup(mock.Mock())["parallel_read_safe"]
chapter = "---\nfile_format: mystnb\nkernelspec: {name: python3, display_name: P}\n---\nText\n"
assert sphinx_extension.as_notebook(chapter, [], {}).cells[0].source == "Text"

known = salmoncast.load("abundance", salmoncast.example("abundance")).dropna()
rows = to_frame(replay(get_method("abundance"), known, ["bayes"]), 1.0)
assert salmoncast.backtest("abundance", known, models="bayes")["n"].tolist() == [len(rows)]
case = Case(rows.tail(1), rows.head(-1), known.set_index("year")["abundance"].head(-1))
made = Bulletin("abundance", [case], 1.0, salmoncast.Costs(), ["a note"], "a source")
assert "a note" in made.document() and "a source" in made.inline().markup
assert season_against_history(case.outcomes, case.past, rows.iloc[-1], "abundance", 1.0).axes
assert "bayes" in wording.estimate_words(rows.iloc[-1], "abundance")
assert "bayes" in wording.record_words(score(rows).iloc[0])
assert "bayes" in page.scores(score(rows), "Its record.").markup
assert "stay open" in wording.decision_words(0.1, 1.0, salmoncast.Costs())

table, notebook = salmoncast.new("abundance", "mine")
assert salmoncast.book(notebook.parent).is_file()

if (salmoncast.data()["status"] == "present").all():
    # Recording must not touch the checkout.
    here = mock.Mock(return_value=Path.cwd())
    with (
        mock.patch.object(reports, "book_root", here),
        mock.patch.object(source, "book_root", here),
    ):
        assert all(path.is_relative_to(Path.cwd()) for path in reports.record())
