"""The table that a chapter follows, and how the chapter speaks of it."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from html import escape
from typing import Any, Unpack

import numpy as np
import pandas as pd
from IPython.display import display

from salmoncast._pipeline.check import check_request
from salmoncast._pipeline.describe import summary
from salmoncast._pipeline.forecast import forecast_seasons, season_rows, week_to_use
from salmoncast._pipeline.harvest import measure_of
from salmoncast._pipeline.read import read, remembering_options
from salmoncast._pipeline.types import Reading, Request
from salmoncast._registry import REGISTRY
from salmoncast.api._chapters import WorkedExample, chapter_of
from salmoncast.api._keywords import takes_reading_options
from salmoncast.core._advice import Advice
from salmoncast.core._notes import Note, ranked
from salmoncast.core.decision import DEFAULT_COSTS, Costs
from salmoncast.core.errors import CannotForecast, InputError, collected_warnings
from salmoncast.io._files.sheets import Source
from salmoncast.methods import get_method
from salmoncast.present import page
from salmoncast.present._exhibits import Exhibit
from salmoncast.present.tables import number
from salmoncast.present.wording import advice_words, measure_words
from salmoncast.studies import get_study

_SIMULATED = "Simulated data"
_FLAGS_AS_PARAMETERS = (
    "The notes name flags of the command line. In this chapter, set them in the parameters: "
    'write --confirm 1990 as confirm = [1990], and --zeros closed as reading = {"zeros": "closed"}.'
)


@takes_reading_options
class Lesson:
    """The table and the season that a chapter follows: the report's, or those of your file.

    Its attributes are the whole `table`, as from `load`; the `year`, `week`, `stock` and
    `threshold` in force; `past`, that stock's earlier rows with a known outcome; `season`, its
    rows of that year through that week, with the outcome blank; `options`, such as the `scale`;
    and `own`, which says whether the table is yours.

    Args:
        method: one of the five reports' methods, such as "abundance".
        file: your table; by default the report's. If that needs public data that are absent, a
            simulated table stands in, and everything shown of it is marked.
        year: the season to forecast; by default the chapter's example, or your latest.
        week: use data through this week; by default the chapter's example, or your latest.
        stock: the stock to follow, in a table of several; by default the first to forecast.
        threshold: the outcome below which a season is poor. On your table the 25th percentile of
            past outcomes stands in for it, and the lesson says so.
        reading: the options that follow, which say how to read the table.

    >>> lesson = Lesson("abundance", year=1990)
    >>> int(lesson.past["year"].max())
    1989
    """

    def __init__(
        self,
        method: str,
        file: Source | None = None,
        *,
        year: int | None = None,
        week: int | str | None = None,
        stock: str | None = None,
        threshold: float | None = None,
        **reading: Unpack[Reading],
    ) -> None:
        if not (report := REGISTRY[get_method(method).name].report):
            raise InputError(f"{method} comes from no report, so it has no lesson")
        self.own, self._notes = file is not None, list[str]()
        worked: WorkedExample | None = None
        if file is None:
            with collected_warnings(pass_on=False):
                worked = chapter_of(report).worked_example()
            file, reading = worked.table, {**worked.reading, **reading}
        self._table = read(method, file, **reading)
        if worked and stock in (None, worked.stock):
            year, stock = year or worked.year, worked.stock
            week = worked.week if week is None else week
            threshold = worked.threshold if threshold is None else threshold
        request = Request(year=year or "latest", week=week, threshold=threshold)
        request, request_notes = check_request(self._table, request)
        season_notes = self._choose_season(request, stock)
        source = get_study(report).source
        stands_in = not self.own and source is not None and not source.available
        self._mark = _SIMULATED if stands_in or self._table.loaded.simulated else ""
        self._choose_threshold(threshold)
        if self.own:
            self._introduce([*self._table.notes, *season_notes, *request_notes])

    def _choose_season(self, request: Request, stock: str | None) -> list[Note]:
        table, outcome, year = self._table, self._table.method.outcome, request.year
        self.table, self.options, self.stock = remembering_options(table), table.options, stock
        chosen, notes = season_rows(table, year)
        if "stock" in chosen and stock is None:
            self.stock = chosen["stock"].iloc[0]
        rows = self._of_stock(self.table)
        if rows.empty or (stock is not None and "stock" not in rows):
            raise table.error(f"has no stock called '{stock}'")
        if (chosen := self._of_stock(chosen)).empty and year != "latest":
            raise table.error(f"has no row for {self.stock} in {year}")
        # Spawners are known two seasons ahead, and the nearer return is the one to manage.
        nearest = "min" if len(chosen) and "brood_year" in rows else "max"
        self.year = int((chosen if len(chosen) else rows)["year"].agg(nearest))
        self.past = rows[(rows["year"] < self.year) & rows[outcome].notna()]
        self.season = rows[rows["year"] == self.year].assign(**{outcome: np.nan})
        self.week, week_notes = week_to_use(table, self.season, request.week)
        if self.week is not None:
            self.season = self.season[self.season["week"] <= self.week]
        return [*notes, *week_notes]

    def _of_stock(self, rows: pd.DataFrame) -> pd.DataFrame:
        return rows[rows["stock"] == self.stock] if "stock" in rows else rows

    def _choose_threshold(self, threshold: float | None) -> None:
        outcomes = self.past.drop_duplicates("year")[self._table.method.outcome]
        self.threshold, self._threshold_is_given = threshold, threshold is not None
        if threshold is None and (outcomes > 0).any():
            self.threshold = float(f"{outcomes[outcomes > 0].quantile(0.25):.3g}")

    def _introduce(self, notes: list[Note]) -> None:
        stock = f" for {self.stock}" if self.table.get("stock", pd.Series()).nunique() > 1 else ""
        week = "" if self.week is None else f", with data through week {self.week}"
        words = (
            f"The lesson follows {self._table.file}. It forecasts {self.year}{stock}{week}. "
            f"Earlier years with a known outcome: {self.past['year'].nunique()}."
        )
        if self.threshold is not None and not self._threshold_is_given:
            words += (
                f" No threshold was set, so the 25th percentile of past outcomes, "
                f"{number(self.threshold)}, stands in for one."
            )
        self.say(" ".join([words, *summary(self._table)]))
        self._show_notes(notes)

    def say(self, words: str) -> None:
        """Show a statement about the data, marked if they are simulated.

        Args:
            words: plain text.

        >>> Lesson("abundance").say("The index fell after 1993.")
        <shown as HTML>
        """
        display(page.Html(f'<p class="sc-said">{page._caption(words, self._mark)}</p>'))

    def show(
        self,
        content: Any,
        caption: str,
        alt: str = "",
        *,
        like: str = "",
        formats: Mapping[Any, str] | None = None,
        labels: Mapping[Any, str] | None = None,
        fold: bool = False,
        choose: str = "",
    ) -> None:
        """Show a figure or a table of the lesson's data, marked if they are simulated.

        Args:
            content: a Matplotlib figure, a DataFrame (without its index), a statsmodels fit, or
                a dictionary of figures or of DataFrames.
            caption, alt: what it is, and for a figure what a reader who cannot see it should know.
            like: the report's item that it mirrors, such as "Table 5".
            formats, labels: by column, a format such as ".2f" and a heading. For a fit, `labels`
                chooses and names the terms.
            fold: hide it behind its caption.
            choose: the label of a drop-down list, to show one part of a dictionary at a time.

        >>> lesson = Lesson("abundance")
        >>> lesson.show(lesson.past, "The past years.", formats={"abundance": ".2f"})
        <shown as HTML>
        """
        heading = f"As in the report's {like}" if like else ""
        exhibit = Exhibit(caption, alt, heading, formats, labels, fold, choose, self._mark)
        display(exhibit.of(content, like))

    def compare(self, what: str, by_hand: float, library: float, within: float = 1e-3) -> None:
        """Set a number worked by hand beside the library's, and say whether they agree.

        Args:
            what: the quantity, as the start of a sentence.
            by_hand, library: the two values.
            within: the share by which they may differ, as for a grid's spacing or random draws.

        >>> Lesson("abundance").compare("The mode", 1.4502, 1.45)
        <shown as HTML>
        """
        agree = np.isclose(by_hand, library, rtol=within, atol=0)
        self.say(
            f"{what} is {number(by_hand, 4)} by hand, and {number(library, 4)} from the library. "
            + ("The two agree." if agree else "The two do not agree on this table.")
        )

    def needs(self, condition: Any, what: str) -> bool:
        """Whether a step can be taken on this table. If not, one sentence says why.

        Args:
            condition: true if it can.
            what: the words that follow "it needs", such as "a column of sea temperatures".

        Returns:
            The condition, as true or false.

        >>> lesson = Lesson("abundance")
        >>> lesson.needs(len(lesson.past) >= 5, "five past years")
        True
        """
        if not condition:
            self._leave_out(f"it needs {what}")
        return bool(condition)

    def can_forecast(self, model: str) -> bool:
        """Whether a model can forecast the lesson's season. If not, one sentence says why.

        Args:
            model: its name.

        Returns:
            True if it can.

        >>> Lesson("abundance").can_forecast("preseason")
        True
        """
        if model not in self._table.method.all_models(self.table.columns):
            return self.needs(False, f"the columns that the {model} model reads")
        forecasts, _ = forecast_seasons(self._table, Request(model, self.year, self.week))
        [forecast] = (each for each in forecasts if each.stock == self.stock)
        if forecast.distribution is None:
            self._leave_out(f"{model} gives no forecast ({'; '.join(forecast.notes)})")
        return forecast.distribution is not None

    @contextmanager
    def step(self, notes: bool = False) -> Iterator[None]:
        """A block of library calls. If the table does not allow them, one sentence says why.

        Args:
            notes: show the library's notes at once. By default they wait for `decide`.

        Returns:
            A context manager, for a `with` statement.

        >>> import salmoncast
        >>> lesson = Lesson("abundance")
        >>> with lesson.step():
        ...     salmoncast.backtest("abundance", lesson.table.head(3))
        <shown as HTML>
        """
        with collected_warnings(pass_on=False) as raised:
            try:
                yield
            except (InputError, CannotForecast) as reason:
                self._leave_out(str(getattr(reason, "cause", reason)))
        if notes:
            self._show_notes(raised)
        else:
            self._notes += raised

    def decide(self, rows: pd.DataFrame, caption: str, costs: Costs = DEFAULT_COSTS) -> None:
        """Show the season's forecasts, the first one's decision, and the steps' notes in a fold.

        Args:
            rows: from `salmoncast.forecast`, given the lesson's `threshold`.
            caption: what is forecast, and in what units.
            costs: those that the forecast was given.

        >>> import salmoncast
        >>> lesson = Lesson("abundance", year=1996, threshold=1.0)
        >>> rows = salmoncast.forecast("abundance", lesson.table, year=1996, threshold=1.0)
        >>> lesson.decide(rows, "The index.")  # doctest: +ELLIPSIS
        <shown as HTML>...
        """
        rows = rows[rows["stock"] == self.stock] if self.stock else rows
        display(page.forecasts(rows.assign(stock=None), caption, self._mark))
        for _, lead in rows.dropna(subset="point").head(1).iterrows():
            advice = Advice.of(lead, self.threshold, None, costs, measure=measure_of(self._table))
            if words := advice_words(advice):
                measure = measure_words(advice, self._table.outcome_name)
                self.say(f"By the {lead['model']} model, t{words[1:]} {measure}".strip())
            elif advice.withheld and self.threshold is not None:
                self.say(f"No advice: {lead['no_advice']}")
            if self.threshold is not None and not self._threshold_is_given:
                self.say(
                    "This decision is only an illustration, because no threshold was set. Set "
                    "your own in the parameters before you act on it."
                )
        if notes := ranked(self._notes):
            items = "".join(f"<li>{escape(note)}</li>" for note in notes)
            heading = page._caption("What the steps above left out or assumed", self._mark)
            display(page.Html(page._captioned(heading, f"<ul>{items}</ul>", fold=True)))

    def _leave_out(self, reason: str) -> None:
        words = escape(f"This step is left out: {reason.rstrip('.')}.")
        display(page.Html(f'<p class="sc-left-out">{words}</p>'))

    def _show_notes(self, notes: Sequence[str]) -> None:
        if shown := page._notes(notes):
            display(shown)
        if any(Note.of(note).flags for note in notes):
            self.say(_FLAGS_AS_PARAMETERS)
