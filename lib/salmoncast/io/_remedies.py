"""A refusal offers a way to read a file only after that way has been tried."""

from collections.abc import Callable, Iterator, Mapping
from itertools import islice
from typing import Any, TypeVar

from salmoncast.core._flags import flag_of
from salmoncast.core._notes import gathered
from salmoncast.core.errors import Choice, InputError

Read = TypeVar("Read")
_MOST_OFFERED = 4
_MOST_TRIALS = 16  # each one reads the whole file again


def with_choice(reading: Mapping[str, Any], choice: Mapping[str, Any]) -> dict[str, Any]:
    """The reading keywords after a choice. Its columns, rows and sums add to those given."""
    both = {**reading, **choice}
    for name in {"columns", "where"} & set(choice):
        both[name] = {**(reading.get(name) or {}), **choice[name]}
    if "sum" in choice:
        both["sum"] = [*(reading.get("sum") or ()), *choice["sum"]]
    return both


def read_or_offer(
    read: Callable[[Mapping[str, Any]], Read],
    reading: Mapping[str, Any],
    left_out: Callable[[Read], str],
) -> Read:
    """Read a file. If that is refused, keep only those of the refusal's choices that work.

    A choice that leads to a second question is followed, and offered together with each answer.

    Args:
        read: reads the file with the keywords that it is given.
        reading: the user's keywords.
        left_out: says in words what a trial left out. It raises `InputError` if too little is left.
    """
    failures: list[tuple[Choice, InputError]] = []
    trials = iter(range(_MOST_TRIALS))

    def working(choices: list[Choice]) -> Iterator[Choice]:
        for choice, _ in zip(choices, trials, strict=False):
            try:
                with gathered():
                    lost = left_out(read(with_choice(reading, choice.reading)))
            except InputError as error:
                if not error.choices:
                    failures.append((choice, error))
                yield from working([_then(choice, further) for further in error.choices])
            else:
                words = f"{choice.words} (leaving out {lost})" if lost else choice.words
                yield Choice(words, choice.reading)

    try:
        return read(reading)
    except InputError as error:
        if not error.choices:
            raise
        offered, cause = list(islice(working(list(error.choices)), _MOST_OFFERED)), error._fault
        if failures and not offered:
            choice, failure = failures[0]
            flags = (*map(flag_of, choice.reading), *failure.flags)
            cause += f". It is not enough to {choice.words} ({flags[0]}): "
            cause += str(failure._changed(file=""))
            raise error._changed(cause=cause, choices=(), flags=flags) from None
        raise error._changed(choices=offered) from None


def _then(first: Choice, second: Choice) -> Choice:
    return Choice(f"{first.words} and {second.words}", with_choice(first.reading, second.reading))
