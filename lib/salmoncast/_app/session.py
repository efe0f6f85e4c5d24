"""One tab's Shiny session: each state of the form is a turn, and only the latest is answered."""

import asyncio
import logging
import time
from collections.abc import Iterator, Sequence
from typing import Any

from htmltools import HTML, TagChild, TagList, tags
from shiny import Inputs, Outputs, Session, reactive, render

from salmoncast._app import menus, results, season_results
from salmoncast._app.form import Form
from salmoncast._app.tab import Tab, View
from salmoncast._app.worker import Worker
from salmoncast.core.errors import InputError
from salmoncast.core.replay import Progress
from salmoncast.present._bulletin.facts import Facts

FAULT = (
    "Salmoncast could not finish this, through a fault of its own. The window that started the "
    "page has the details, for a report."
)
_MENUS = {
    "reading": menus.reading,
    "question": menus.question,
    "stock": menus.stock,
    "title": menus.title,
    "season": menus.season,
    "questions": menus.questions,
}
_RESULTS = ("assumed", "answer", "record", "repeat")
_SECONDS_BETWEEN_BARS = 0.2


class Superseded(Exception):
    """The form has changed since this work began."""


class Conversation:
    """What a tab has asked, and the panels that answer it."""

    def __init__(self, worker: Worker, session_id: str) -> None:
        self.worker, self.tab, self.id = worker, Tab(), session_id
        self.turn: int | None = None
        self.view = View()
        self._panels = {name: reactive.value("") for name in (*_MENUS, *_RESULTS)}
        self._task: asyncio.Task[None] | None = None

    def connect(self, inputs: Inputs, outputs: Outputs, session: Session) -> None:
        """Wire the form to the panels."""
        for name, panel in self._panels.items():
            outputs(id=name, suspend_when_hidden=False)(_drawing(panel))

        @reactive.effect
        def _answer() -> None:
            form = Form(inputs.form())
            self.stop()
            self.turn = form.whole("turn")
            self._task = asyncio.create_task(self._respond(form))

        session.on_ended(self.stop)

    def stop(self) -> None:
        """Drop the answer in hand, and any work towards it."""
        self.turn, self.view = None, View()
        if self._task:
            self._task.cancel()

    async def recorded(self, view: View, quietly: bool = False) -> Facts:
        """The facts with their track record, showing progress meanwhile."""
        result, facts, progress = view.result, view.facts, self.progress(quietly)
        assert result and facts
        return await self.worker.run(
            lambda: self.tab.with_record(result.table, facts, progress), long=True
        )

    def progress(self, quietly: bool) -> Progress:
        """For a long job's years. It lets short jobs in, and stops once the form has changed."""
        turn, loop = self.turn, asyncio.get_running_loop()

        def progress(years: Sequence[int]) -> Iterator[int]:
            last = time.monotonic()
            for done, year in enumerate(years):
                self.worker.give_way()
                if self.turn != turn:
                    raise Superseded
                if not quietly and time.monotonic() - last > _SECONDS_BETWEEN_BARS:
                    bar = _of_turn(turn, results.progress(done, len(years)))
                    asyncio.run_coroutine_threadsafe(self._show(turn, record=bar), loop).result()
                    last = time.monotonic()
                yield year

        return progress

    def _address(self, turn: int | None) -> str:
        return f"download/{self.id}/{turn}"

    async def _respond(self, form: Form) -> None:
        turn = self.turn
        try:
            view, panels = await self.worker.run(lambda: self._first(form))
            self.view = view
            await self._show(turn, **panels)
            if view.facts:
                facts = await self.recorded(view)
                record = await self.worker.run(lambda: results.record(facts, self._address(turn)))
                await self._show(turn, record=_of_turn(turn, record))
        except Superseded:
            pass
        except Exception as error:
            if not isinstance(error, InputError):
                logging.getLogger(__name__).exception("the page could not finish a forecast")
            message = str(error) if isinstance(error, InputError) else FAULT
            problem = tags.p(message, role="alert", class_="problem")
            if self.view.facts:
                await self._show(turn, record=_of_turn(turn, problem))
            else:
                await self._show(turn, answer=_of_turn(turn, problem, state="problem"))

    def _first(self, form: Form) -> tuple[View, dict[str, str]]:
        """Everything but the track record."""
        view, turn = self.tab.view(form), form.whole("turn")
        file, result, facts = view.file, view.result, view.facts
        shown: dict[str, TagChild] = {
            "assumed": menus.assumed(view),
            "record": None,
            "repeat": None,
        }
        if file and result and facts:
            state = "forecast"
            saved = [stock.name for stock in self.tab.others_saved(view.stocks)]
            shown["answer"] = results.answer(result, facts, self._address(turn), saved)
            shown["record"] = results.progress(0, 0)
            shown["repeat"] = results.command(file, result)
        elif view.of_season:
            state, address = "season", self._address(turn)
            shown["answer"] = (
                season_results.answer(view.season, address)
                if view.season
                else results.problem(view)
            )
        else:
            state = "problem" if file and file.table else "unread"
            shown["answer"] = results.problem(view)
        needs_menus = state == "unread" and (not view.error or bool(view.error.flags))
        needs_menus &= not (file and file.question)
        about = {"state": state, "percent": "yes" if view.percent else ""}
        about["menus"] = "yes" if needs_menus else ""
        panels = {name: _of_turn(turn, child, **about) for name, child in shown.items()}
        return view, panels | {name: str(TagList(draw(view))) for name, draw in _MENUS.items()}

    async def _show(self, turn: int | None, **panels: str) -> None:
        # A flush that is cancelled half way would leave the session without its outputs.
        await asyncio.shield(self._flush(turn, panels))

    async def _flush(self, turn: int | None, panels: dict[str, str]) -> None:
        async with reactive.lock():
            if turn != self.turn:
                return
            with reactive.isolate():
                for name, markup in panels.items():
                    if self._panels[name]() != markup:  # a menu in use is left alone
                        self._panels[name].set(markup)
            await reactive.flush()


def _drawing(panel: reactive.Value[str]) -> render.ui:
    @render.ui
    def drawn() -> HTML:
        return HTML(panel())

    return drawn


def _of_turn(turn: int | None, child: TagChild, **about: Any) -> str:
    """The page's script shows a result only if it answers the form as it now stands."""
    return str(tags.div({"data-turn": turn}, {f"data-{k}": v for k, v in about.items()}, child))
