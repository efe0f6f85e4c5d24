"""The API reference, drawn from signatures and docstrings so that it cannot go stale."""

import inspect
import re
import sys
import textwrap
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from html import escape
from itertools import groupby
from types import FunctionType, ModuleType
from typing import Any

from salmoncast.present.page import Html

# A heading, and the indented or blank lines below it.
_SECTION = re.compile(r"(?m)^(Args|Returns):(.*(?:\n(?:  .*)?$)*)")
# How an item of a list starts: "- words", or "q10, q90: words".
_ITEM = re.compile(r"- |[\w`]+(?:(?:,| to| and) [\w`]+)*: ")


def entries(callables: Iterable[Callable[..., Any]], package: ModuleType | None = None) -> Html:
    """A fold for each function: its call, what it does, its parameters and its example.

    The docstring of their `package`, if it is given, comes first.
    """
    about = _paragraphs(inspect.cleandoc(package.__doc__ or "")) if package else ""
    listed = list(callables)
    return Html(about + "".join(_entry(function, listed) for function in listed))


def _entry(function: Callable[..., Any], listed: Sequence[Callable[..., Any]]) -> str:
    words, prompt, example = (inspect.getdoc(function) or "").partition(">>>")
    summary, _, details = words.partition("\n\n")
    members = _members(function, listed) if isinstance(function, type) else ""
    example = re.sub(r" *# doctest:.*", "", prompt + example)
    return (
        f"<details><summary><code>{function.__qualname__}</code> {_prose(summary)}</summary>"
        f"<p><code>{_home(function)}.{function.__qualname__}{escape(_call(function))}</code></p>"
        f"{_description(details)}{members}<pre>{escape(example)}</pre></details>"
    )


def _call(function: Callable[..., Any]) -> str:
    """The parameters in brackets, without types. A default that is an object shows as "…"."""
    parameters = []
    for p in inspect.signature(function).parameters.values():
        plain = p.default is p.empty or isinstance(p.default, str | int | float | tuple | None)
        if p.name != "self":
            parameters.append(p.replace(annotation=p.empty, default=p.default if plain else ...))
    return str(inspect.Signature(parameters)).replace("Ellipsis", "…")


def _home(function: Callable[..., Any]) -> str:
    """The shortest module from which it can be imported."""
    name, parts = function.__qualname__.partition(".")[0], function.__module__.split(".")
    defined = getattr(sys.modules[function.__module__], name)
    packages = (".".join(parts[:length]) for length in range(1, len(parts) + 1))
    return next(each for each in packages if getattr(sys.modules[each], name, None) is defined)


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
        words = (inspect.getdoc(thing) or "").partition(">>>")[0]
        items.append(f"<li><code>{name}{call}</code>{_description(words)}</li>")
    return f"<p><b>Methods and properties:</b></p><ul>{''.join(items)}</ul>" if items else ""


def _description(words: str) -> str:
    """A docstring's paragraphs, then its `Args:` and its `Returns:`."""
    sections = {name: inspect.cleandoc(body) for name, body in _SECTION.findall(words)}
    markup = _paragraphs(_SECTION.sub("", words))
    if "Args" in sections:
        markup += _list(sections["Args"])
    if "Returns" in sections:
        markup += "<p><b>Returns:</b></p>" + _paragraphs(sections["Returns"], lists=True)
    return markup


def _paragraphs(words: str, lists: bool = False) -> str:
    """An indented block is an equation or a table, and keeps its layout.

    With `lists`, a block in which each item starts with a dash or a field's name is a list.
    """
    parts = []
    for paragraph in filter(str.strip, words.split("\n\n")):
        if lists and _is_list(paragraph):
            parts.append(_list(paragraph))
            continue
        runs = groupby(paragraph.strip("\n").splitlines(), lambda line: line[:2] in ("  ", "- "))
        for indented, lines in runs:
            block = textwrap.dedent("\n".join(lines))
            if not indented:
                parts.append(f"<p>{_prose(block)}</p>")
            elif lists and _is_list(block):
                parts.append(_list(block))
            else:
                parts.append(f"<pre>{escape(block)}</pre>")
    return "".join(parts)


def _is_list(block: str) -> bool:
    return all(_ITEM.match(item) for item in _items(block))


def _items(block: str) -> list[str]:
    """An item runs on for as long as its lines are indented."""
    return re.split(r"\n(?=\S)", block)


def _list(block: str) -> str:
    items = []
    for item in _items(block):
        if item.startswith("- "):
            items.append(_prose(item[2:]))
        else:
            names, _, words = item.partition(": ")
            items.append(f"<code>{escape(names.replace('`', ''))}</code>: {_prose(words)}")
    return "<ul>" + "".join(f"<li>{item}</li>" for item in items) + "</ul>"


def _prose(words: str) -> str:
    return re.sub("`([^`]+)`", r"<code>\1</code>", escape(words))
