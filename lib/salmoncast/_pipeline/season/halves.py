"""Share the stocks' work with a second process, where the system can fork one safely."""

import multiprocessing
import os
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from multiprocessing.reduction import ForkingPickler
from pathlib import Path
from typing import Any, TypeVar

from salmoncast.core.method import Method
from salmoncast.methods import get_method

Item = TypeVar("Item")
Done = TypeVar("Done")
_FEWEST_TO_SHARE = 4

# A method holds functions with no name, so it travels as its own name.
ForkingPickler.register(Method, lambda method: (get_method, (method.name,)))


def _can_fork() -> bool:
    """Not beside other threads, as in a notebook or the page, and only with a core to spare."""
    threads = Path("/proc/self/task")
    if sys.platform != "linux" or not threads.is_dir() or multiprocessing.parent_process():
        return False
    return len(list(threads.iterdir())) == 1 and len(os.sched_getaffinity(0)) > 1


def in_halves(work: Callable[[Item], Done], items: Sequence[Item]) -> list[Done]:
    """`work` for each item, in order. If the other process fails, this one does its half too."""
    if len(items) < _FEWEST_TO_SHARE or not _can_fork():
        return list(map(work, items))
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)

    def other_half() -> None:
        receiver.close()
        with suppress(BaseException):
            sender.send(list(map(work, items[1::2])))

    other = context.Process(target=other_half, daemon=True)
    other.start()
    sender.close()
    done: list[Any] = [None] * len(items)
    try:
        done[::2] = map(work, items[::2])
        try:
            done[1::2] = receiver.recv()
        except (EOFError, OSError):
            done[1::2] = map(work, items[1::2])
    finally:
        other.kill()
        other.join()
        receiver.close()
    return done
