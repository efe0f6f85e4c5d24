"""Plain form controls, which every browser lets a keyboard and a screen reader use.

They are drawn with their defaults. The page's script keeps what the user chose, and puts it back.
"""

import json
from collections.abc import Mapping, Sequence

from htmltools import Tag, TagAttrs, TagChild, tags

# The page's script sends every field in one input, so Shiny must not take them for its own.
UNBOUND: TagAttrs = {"data-shiny-no-bind-input": ""}


def _label(words: str, flag: str) -> Tag:
    """Messages are the command line's, so a field also shows the flag that they name."""
    return tags.span(words, flag and tags.code(flag, {"aria-hidden": "true"}), class_="label")


def menu(name: str, words: str, choices: Mapping[str, str], flag: str = "") -> Tag:
    """A drop-down list, whose first choice is the default."""
    options = (tags.option(shown, value=value) for value, shown in choices.items())
    return tags.label(
        _label(words, flag), tags.select(*options, UNBOUND, {"aria-label": words}, name=name)
    )


def text(name: str, words: str, flag: str = "", after: TagChild = None, **more: str) -> Tag:
    """A line to type in."""
    box = tags.input(
        UNBOUND, {"aria-label": words}, type="text", name=name, autocomplete="off", **more
    )
    return tags.label(_label(words, flag), tags.span(box, after, class_="typed"))


def switch(name: str, words: str, flag: str = "") -> Tag:
    """A box to tick."""
    return tags.label(
        tags.input(UNBOUND, type="checkbox", name=name), _label(words, flag), class_="switch"
    )


def switches(words: str, flag: str, boxes: Mapping[str, str]) -> Tag:
    """Several boxes under one heading, by their names."""
    return tags.fieldset(tags.legend(_label(words, flag)), *(switch(*box) for box in boxes.items()))


def one_of(name: str, words: str, choices: Mapping[str, str]) -> Tag:
    """Buttons of which one may be chosen. None is, until the user answers."""
    buttons = (
        tags.label(
            tags.input(UNBOUND, type="radio", name=name, value=value),
            _label(shown, ""),
            class_="switch",
        )
        for value, shown in choices.items()
    )
    return tags.fieldset(tags.legend(_label(words, "")), *buttons)


def slider(name: str, words: str, steps: Sequence[str], start: int) -> Tag:
    """Its value is the place of a step."""
    about: TagAttrs = {"aria-label": words, "data-steps": json.dumps(steps)}
    handle = tags.input(
        UNBOUND, about, type="range", name=name, min=0, max=len(steps) - 1, value=start
    )
    return tags.label(tags.span(words, " ", tags.b(steps[start]), class_="label"), handle)
