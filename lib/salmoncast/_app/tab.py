"""One browser tab's file and forecasts. Only the worker's thread calls these methods."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import pandas as pd

from salmoncast._app import table as tables
from salmoncast._app.form import Form
from salmoncast._app.table import Table
from salmoncast._registry import REGISTRY
from salmoncast.api import _bulletin_facts as gathering
from salmoncast.api._bulletin_notes import notes_by_stock
from salmoncast.api._bulletin_past import past_forecasts
from salmoncast.api._inputs import Inputs
from salmoncast.api._outlook import Outlook, Question, outlook_of
from salmoncast.core.errors import InputError
from salmoncast.core.forecast import to_frame
from salmoncast.core.replay import Progress
from salmoncast.io._files.sheets import Upload
from salmoncast.present._bulletin.facts import Facts

T = TypeVar("T")


@dataclass(eq=False)
class View:
    """What one state of the form comes to. Later fields are missing where an error stopped it."""

    table: Table | None = None
    percent: bool = False
    year: int | None = None  # a past one, chosen to replay
    steps: list[Any] = field(default_factory=list)  # the season's weeks or dates
    start: int = 0  # the step shown until the slider is moved
    confirmed: list[str] = field(default_factory=list)
    title: str | None = None
    found: Outlook | None = None
    facts: Facts | None = None
    error: InputError | None = None


class Tab:
    """The upload is held in memory, and goes when the tab does."""

    def __init__(self) -> None:
        self.upload: tuple[int, Upload] | None = None  # with the page's number for it
        self._kept: dict[str, tuple[Any, Any]] = {}

    def view(self, form: Form) -> View:
        """Read and forecast as far as the form allows."""
        view = View()
        try:
            table = view.table = self._table(form)
            view.error = table.error
            if table.inputs:
                self._forecast(view, table, table.inputs, form)
        except InputError as error:
            view.error = error
        return view

    def with_record(self, table: Table, found: Outlook, facts: Facts, progress: Progress) -> Facts:
        """The facts with their track record. A new threshold or stock needs no new replay."""
        inputs, lead = found.inputs, facts.lead
        models = list(facts.rows["model"])
        point = (table, models, lead["model"], lead["year"], str(lead["week"]), lead.get("through"))
        made = self._keep("record", point, lambda: past_forecasts(inputs, lead, models, progress))
        own = [f for f in made if f.stock is None or f.stock == lead["stock"]]
        return gathering.with_record(facts, to_frame(own, facts.threshold))

    def _keep(self, name: str, key: Any, make: Callable[[], T]) -> T:
        """The latest result of each kind is kept, until what it depends on changes."""
        if name not in self._kept or self._kept[name][0] != key:
            self._kept[name] = (key, make())
        return self._kept[name][1]

    def _table(self, form: Form) -> Table:
        key: list[Any] = [form.get("upload"), form.get("example")]
        key += [(form.get(name), form.under(name)) for name in tables.READING]
        if (example := form.get("example")) in REGISTRY:
            source = self._keep("example", example, lambda: tables.example_file(example))
            return self._keep("table", key, lambda: tables.read(source, form, example))
        number, upload = self.upload or (None, None)
        if upload is None or number != form.whole("upload"):
            raise InputError("the file did not arrive; choose it again")
        return self._keep("table", key, lambda: tables.read(upload, form))

    def _forecast(self, view: View, table: Table, inputs: Inputs, form: Form) -> None:
        view.percent = gathering.units_of(inputs, inputs.table[inputs.method.outcome]).percent
        view.year = form.whole("year", table.key)
        view.confirmed = sorted(form.under("confirm", table.key))
        view.title = form.get("title") or (
            REGISTRY[table.example].example if table.example else None
        )
        question = Question(
            models="all" if form.get("all") else None,
            year="latest" if view.year is None else view.year,
            confirm=view.confirmed or None,
        )

        def ask(question: Question) -> Outlook:
            return self._keep(
                "outlook",
                (table, question),
                lambda: outlook_of(inputs, table.notes, table.source, question),
            )

        view.steps, view.start = self._keep(
            "steps", (table, view.year), lambda: _steps(ask(question), bool(table.example))
        )
        threshold, goal = form.limits(view.percent)
        question = replace(question, threshold=threshold, goal=goal, costs=form.costs())
        at = form.whole("step", table.key, view.year, len(view.steps))
        if (at := view.start if at is None else at) < len(view.steps) - 1:
            step = view.steps[at]
            question = replace(question, **{"through" if inputs.method.calendar else "week": step})
        found = ask(question)
        seasons = gathering.seasons(found)
        season = stock_menu(seasons).get(form.get("stock", table.key), seasons[0])
        notes = self._keep("notes", found, lambda: notes_by_stock(found))
        view.facts = gathering.facts_of(
            found, season, view.title, notes, gathering.provenance(found)
        )
        view.found = found


def stock_menu(seasons: list[tuple[str, int]]) -> dict[str, tuple[str, int]]:
    """The seasons by name: the stock's, with the year only where a stock has two."""
    repeated = len({stock for stock, _ in seasons}) < len(seasons)
    labels = [f"{stock} {year}".strip() if repeated else stock for stock, year in seasons]
    return dict(zip(labels, seasons, strict=True))


def _steps(found: Outlook, example: bool) -> tuple[list[Any], int]:
    """The weeks or dates up to the latest with data, and the one to start at."""
    table, calendar, row = found.inputs.table, found.inputs.method.calendar, found.rows.iloc[0]
    season = table[table["year"] == row["year"]]
    steps: list[Any] = []
    if calendar:
        steps = calendar.dates(season)
    elif pd.notna(row["week"]):
        steps = sorted({int(week) for week in season["week"] if week <= row["week"]})
    # An example's season is over, and its last day would leave nothing to forecast.
    over = example and pd.notna(row["observed"])
    return steps, len(steps) * 2 // 5 if over else max(len(steps) - 1, 0)
