"""One browser tab's file and forecasts. Only the worker's thread calls these methods."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import chain, count
from typing import Any, TypeVar

import pandas as pd

from salmoncast._app import repeat
from salmoncast._app.form import Form
from salmoncast._app.open_file import READING, OpenFile, example_file, open_file
from salmoncast._app.open_season import OpenSeason, base_name, open_season
from salmoncast._pipeline import report, run_on
from salmoncast._pipeline.harvest import units_of
from salmoncast._pipeline.record import track_record
from salmoncast._pipeline.types import Request, Result, StockYear, Table
from salmoncast._registry import REGISTRY
from salmoncast.core.errors import InputError
from salmoncast.core.replay import Progress
from salmoncast.io._files.sheets import Upload
from salmoncast.io._season.settings import SeasonFile, Stock
from salmoncast.present._bulletin.facts import Facts

T = TypeVar("T")


@dataclass(eq=False)
class View:
    """What one state of the form comes to. Later fields are missing where an error stopped it."""

    file: OpenFile | None = None
    percent: bool = False
    year: int | None = None  # a past one, chosen to replay
    title: str | None = None
    steps: list[Any] = field(default_factory=list)  # the season's weeks or dates
    start: int = 0  # the step shown until the slider is moved
    seasons: dict[str, StockYear] = field(default_factory=dict)  # by their names in the menu
    stock: str | None = None  # the one that is shown
    result: Result | None = None
    facts: Facts | None = None
    stocks: list[Stock] = field(default_factory=list)  # the settings, as a season file holds them
    of_season: bool = False  # a season file was chosen, in place of one table
    season: OpenSeason | None = None
    error: InputError | None = None


class Tab:
    """The upload is held in memory, and goes when the tab does."""

    def __init__(self) -> None:
        self.upload: tuple[int, Upload] | None = None  # with the page's number for it
        self.batch: tuple[int, dict[str, Upload]] = (0, {})  # a season file and its tables
        self.saved = SeasonFile(None, [])
        self._kept: dict[str, tuple[Any, Any]] = {}

    def view(self, form: Form) -> View:
        """Read and forecast as far as the form allows."""
        view = View(of_season=bool(form.get("season")))
        try:
            if view.of_season:
                view.season = self._season(form)
                return view
            file = view.file = self._file(form)
            view.error = file.error
            if file.table:
                self._forecast(view, file, file.table, form)
        except InputError as error:
            view.error = error
        return view

    def with_record(self, table: Table, facts: Facts, progress: Progress) -> Facts:
        """The facts with their track record. A new threshold or stock needs no new replay."""
        models = list(facts.rows["model"])
        past = self._keep(
            "record",
            (table.loaded, models, facts.point),
            lambda: track_record(table, facts.lead, models, progress),
        )
        return report.with_record(table, facts, past)

    def others_saved(self, stocks: Sequence[Stock]) -> list[Stock]:
        """The stocks saved or opened before, apart from any that these take the place of."""
        return [old for old in self.saved.stocks if _rows_of(old) not in map(_rows_of, stocks)]

    def save(self, stocks: Sequence[Stock]) -> SeasonFile:
        """The season file with these stocks, so that it can be built up a river at a time."""
        every = self.others_saved(stocks)
        for stock in stocks:  # two sheets of one workbook may come by the same name
            names = chain([stock.name], (f"{stock.name} ({n})" for n in count(2)))
            name = next(name for name in names if all(name != other.name for other in every))
            every.append(replace(stock, name=name))
        self.saved = replace(self.saved, stocks=every)
        return self.saved

    def _season(self, form: Form) -> OpenSeason:
        number, uploads = self.batch
        if number != form.whole("season"):
            raise InputError("the files did not arrive; choose them again")
        opened = open_season(uploads, form.get("through") or None)
        self.saved = opened.file
        return opened

    def _keep(self, name: str, key: Any, make: Callable[[], T]) -> T:
        """The latest result of each kind is kept, until what it depends on changes."""
        if name not in self._kept or self._kept[name][0] != key:
            self._kept[name] = (key, make())
        return self._kept[name][1]

    def _file(self, form: Form) -> OpenFile:
        key: list[Any] = [form.get("upload"), form.get("example")]
        key += [(form.get(name), form.under(name)) for name in READING]
        if (example := form.get("example")) in REGISTRY:
            source = self._keep("example", example, lambda: example_file(example))
            return self._keep("file", key, lambda: open_file(source, form, example))
        number, upload = self.upload or (None, None)
        if upload is None or number != form.whole("upload"):
            raise InputError("the file did not arrive; choose it again")
        return self._keep("file", key, lambda: open_file(upload, form))

    def _forecast(self, view: View, file: OpenFile, table: Table, form: Form) -> None:
        view.percent = units_of(table, table.rows[table.method.outcome]).percent
        view.year = form.whole("year", file.key)
        example = REGISTRY[file.example].example if file.example else None
        view.title = form.get("title", file.key) or example
        request = Request(
            models="all" if form.get("all") else None,
            year="latest" if view.year is None else view.year,
            confirm=sorted(form.under("confirm", file.values_key)) or None,
            total=bool(form.get("total")),
        )

        def ask(request: Request) -> Result:
            return self._keep("result", (table, request), lambda: run_on(table, request))

        latest = self._keep("latest", (table, view.year, request.total), lambda: ask(request))
        view.steps, view.start = _steps(latest, bool(file.example))
        view.seasons = _by_name(list(latest.advice))
        season = view.seasons.get(form.get("stock", file.key), next(iter(latest.advice)))
        view.stock = season[0]
        own = form.limits_and_harvest(view.percent, file.key, view.stock)
        request = replace(request, **own, costs=form.costs(), quantile=form.quantiles() or None)
        at = form.whole("step", file.key, view.year, len(view.steps))
        if (at := view.start if at is None else at) < len(view.steps) - 1:
            step = "through" if table.method.calendar else "week"
            request = replace(request, **{step: view.steps[at]})
        view.result = ask(request).without("one-goal")  # here each stock has its own
        view.facts = report.facts_of(view.result, season, view.title, report.provenance(table))
        view.stocks = list(_as_stocks(view, file, view.result, form))


def _rows_of(stock: Stock) -> list[Any]:
    """What makes it one stock, whatever its name, goal or risk."""
    chosen = (stock.keywords.get(name) for name in ("sheet", "where", "columns", "ages"))
    return [base_name(stock.file), stock.method, stock.stock, *chosen]


def _as_stocks(view: View, file: OpenFile, result: Result, form: Form) -> Iterator[Stock]:
    """The stock that is shown, and each other one that has been given a threshold or a goal."""
    shared, several = repeat.settings(result, file.reading), len(view.seasons) > 1
    for stock in dict.fromkeys(stock for stock, _ in view.seasons.values()):
        with suppress(InputError):  # which is shown with its own stock
            own = form.limits_and_harvest(view.percent, file.key, stock)
            if stock == view.stock or own["threshold"] or own["goal"]:
                given = shared | own | {"total": None}
                keywords = {name: value for name, value in given.items() if value is not None}
                name = report.name_of(result.table, stock, view.title)
                yield Stock(
                    name, file.method, file.source.name, keywords, stock if several else None
                )


def _by_name(seasons: list[StockYear]) -> dict[str, StockYear]:
    """The seasons by the stock's name, with the year only where a stock has two."""
    repeated = len({stock for stock, _ in seasons}) < len(seasons)
    labels = [f"{stock} {year}".strip() if repeated else stock for stock, year in seasons]
    return dict(zip(labels, seasons, strict=True))


def _steps(result: Result, example: bool) -> tuple[list[Any], int]:
    """The weeks or dates up to the latest with data, and the one to start at."""
    rows, calendar, first = result.table.rows, result.table.method.calendar, result.rows.iloc[0]
    season = rows[rows["year"] == first["year"]]
    steps: list[Any] = []
    if calendar:
        steps = calendar.dates(season)
    elif pd.notna(first["week"]):
        steps = sorted({int(week) for week in season["week"] if week <= first["week"]})
    # An example's season is over, and its last day would leave nothing to forecast.
    over = example and pd.notna(first["observed"])
    return steps, len(steps) * 2 // 5 if over else max(len(steps) - 1, 0)
