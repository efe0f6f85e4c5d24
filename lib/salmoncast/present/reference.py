"""The API reference, drawn from signatures and docstrings so that it cannot go stale."""

import inspect
import re
import sys
import textwrap
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from html import escape
from types import FunctionType, ModuleType
from typing import Any

from salmoncast.present.page import Html


def entries(callables: Iterable[Callable[..., Any]], package: ModuleType | None = None) -> Html:
    """A fold for each function: its call, what it does, its parameters and its example.

    The docstring of their `package`, if it is given, comes first.
    """
    about = inspect.cleandoc(package.__doc__ or "").split("\n\n") if package else []
    listed = list(callables)
    return Html("".join([*map(_paragraph, about), *(_entry(each, listed) for each in listed)]))


def _prose(words: str) -> str:
    return re.sub("`([^`]+)`", r"<code>\1</code>", escape(words))


def _paragraph(words: str) -> str:
    """An indented block is an equation or a table, and keeps its layout."""
    if words.startswith("  "):
        return f"<pre>{escape(textwrap.dedent(words))}</pre>"
    return f"<p>{_prose(words)}</p>"


def _home(function: Callable[..., Any]) -> str:
    """The shortest module from which it can be imported."""
    name, parts = function.__qualname__.partition(".")[0], function.__module__.split(".")
    own = getattr(sys.modules[function.__module__], name)
    packages = (".".join(parts[:length]) for length in range(1, len(parts) + 1))
    return next(each for each in packages if getattr(sys.modules[each], name, None) is own)


def _members(owner: type, listed: Sequence[Callable[..., Any]]) -> str:
    """A class's methods and properties, apart from those that have a fold of their own."""
    items = []
    for name, member in vars(owner).items():
        thing = getattr(owner, name)
        kinds = (FunctionType, classmethod, property, cached_property)
        if name.startswith("_") or not isinstance(member, kinds) or thing in listed:
            continue
        parameters = inspect.signature(thing).parameters if callable(thing) else None
        call = "" if parameters is None else f"({', '.join(p for p in parameters if p != 'self')})"
        words = (inspect.getdoc(thing) or "").partition(">>>")[0].strip().split("\n\n")
        items.append(f"<li><code>{name}{call}</code>{''.join(map(_paragraph, words))}</li>")
    return f"<p><b>Methods and properties:</b></p><ul>{''.join(items)}</ul>" if items else ""


def _entry(function: Callable[..., Any], listed: Sequence[Callable[..., Any]]) -> str:
    parameters = [
        p.replace(annotation=p.empty, default=p.default if _is_plain(p) else ...)
        for p in inspect.signature(function).parameters.values()
        if p.name != "self"
    ]
    call = str(inspect.Signature(parameters)).replace("Ellipsis", "…")
    words, prompt, example = (inspect.getdoc(function) or "").partition(">>>")
    words, _, returned = words.partition("Returns:")
    words, _, arguments = words.partition("Args:")
    summary, *more = words.split("\n\n")
    described = re.findall(r"(?s)\n    (\S.*?): (.*?)(?=\n    \S|\Z)", arguments)
    items = "".join(f"<li><code>{escape(n)}</code>: {_prose(text)}</li>" for n, text in described)
    members = _members(function, listed) if isinstance(function, type) else ""
    returns = f"<p><b>Returns:</b> {_prose(returned)}</p>" if returned else ""
    example = re.sub(r" *# doctest:.*", "", prompt + example)
    return (
        f"<details><summary><code>{function.__qualname__}</code> {_prose(summary)}</summary>"
        f"<p><code>{_home(function)}.{function.__qualname__}{escape(call)}</code></p>"
        + "".join(_paragraph(part) for part in more if part.strip())
        + f"<ul>{items}</ul>{returns}{members}<pre>{escape(example)}</pre></details>"
    )


def _is_plain(parameter: inspect.Parameter) -> bool:
    default = parameter.default
    return default is parameter.empty or isinstance(default, str | int | float | tuple | None)
