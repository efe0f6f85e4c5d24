"""One thread for every tab's work, so that the server stays free to answer.

Matplotlib's settings are global, so two threads could not draw at once.
"""

import asyncio
import itertools
import queue
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, TypeVar

T = TypeVar("T")


class Worker:
    """Runs jobs one at a time, the short ones first."""

    def __init__(self) -> None:
        self._jobs: queue.PriorityQueue[tuple[bool, int, Future[Any], Callable[[], Any]]]
        self._jobs, self._order = queue.PriorityQueue(), itertools.count()
        threading.Thread(target=self._work, daemon=True).start()

    async def run(self, job: Callable[[], T], long: bool = False) -> T:
        """The job's result. A long job should call `give_way` now and then."""
        future: Future[T] = Future()
        self._jobs.put((long, next(self._order), future, job))
        return await asyncio.wrap_future(future)

    def give_way(self) -> None:
        """From within a long job, run the short ones that are waiting."""
        while not self._jobs.empty():
            long, _, future, job = entry = self._jobs.get()
            if long:
                return self._jobs.put(entry)
            _settle(future, job)
        return None

    def _work(self) -> None:
        while True:
            _settle(*self._jobs.get()[2:])


def _settle(future: Future[T], job: Callable[[], T]) -> None:
    if future.set_running_or_notify_cancel():
        try:
            future.set_result(job())
        except Exception as error:
            future.set_exception(error)
