"""Python keywords as the flags that a user would type."""

import re
import shlex
from collections.abc import Iterator, Mapping
from typing import Any

_SINGULAR = {"models": "model", "columns": "column", "indices": "index", "counts": "count"}


def flag_of(keyword: str) -> str:
    """The flag that has the same meaning as a keyword."""
    return f"--{_SINGULAR.get(keyword, keyword).replace('_', '-')}"


def typed(argument: str) -> str:
    """An argument as it must be typed. Double quotes work in every usual shell."""
    if re.fullmatch(r"[\w.=/+-][\w.=#/+-]*", argument):
        return argument
    return shlex.quote(argument) if re.search(r'["$`\\!]', argument) else f'"{argument}"'


def as_flags(keywords: Mapping[str, Any]) -> str:
    """The end of a command line.

    >>> as_flags({"columns": {"run": "Total run"}, "sum": ["bank", "sex"], "daily": True})
    '--column "run=Total run" --sum bank --sum sex --daily'
    """
    return " ".join(word for name in keywords for word in _words(flag_of(name), keywords[name]))


def _words(flag: str, value: Any) -> Iterator[str]:
    if value is True:
        yield flag
    elif flag == "--goal":
        yield from (flag, *(f"{end:.15g}" for end in value))
    elif isinstance(value, float):
        yield from (flag, f"{value:.15g}")
    else:
        if isinstance(value, Mapping):
            value = [f"{name}={each}" for name, each in value.items()]
        for each in map(str, value if isinstance(value, list | tuple) else [value]):
            yield f"{flag}{'=' if each.startswith('-') else ' '}{typed(each)}"
