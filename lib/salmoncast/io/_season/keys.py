"""The keys of a season file's stock, and the keyword that each one's value becomes."""

from collections.abc import Callable
from typing import Any, NamedTuple

from salmoncast.core._flags import flag_of


class Kind(NamedTuple):
    """What a value must be, and how it is taken. Any other value raises `TypeError`."""

    words: str
    take: Callable[[Any], Any]


def _one_of(*types: type, then: Callable[[Any], Any] | None = None) -> Callable[[Any], Any]:
    def take(value: Any) -> Any:
        if type(value) not in types or not str(value).strip():  # true is no number here
            raise TypeError
        return then(value) if then else value

    return take


_text, _number = _one_of(str, int, then=str), _one_of(int, float, then=float)


def _several(take: Callable[[Any], Any]) -> Callable[[Any], list[Any]]:
    return lambda value: [take(each) for each in (value if isinstance(value, list) else [value])]


def _range(value: Any) -> tuple[float, ...]:
    if len(ends := _several(_number)(value)) != 2:
        raise TypeError
    return tuple(ends)


def _pairs(value: Any) -> dict[str, str]:
    """A table, or the texts that the command line takes."""
    if isinstance(value, dict):
        return {name: _text(given) for name, given in value.items()}
    parts = [text.partition("=") for text in _several(_text)(value)]
    if len({name.strip() for name, _, _ in parts}) < len(parts):
        raise TypeError
    return {_text(name.strip()): _text(given.strip()) for name, _, given in parts}


TEXT = Kind("text in quotes", _text)
_KINDS = {
    "name method file stock title bulletin week through outcome sheet decimal unit scale "
    "indicator_scale zeros preseason_covers season_start": TEXT,
    "year header_row": Kind("a whole number, without quotes", _one_of(int)),
    "threshold risk caught missed_cost false_cost": Kind("a number, without quotes", _number),
    "total by_age cumulative daily": Kind("true or false", _one_of(bool)),
    "models confirm sum indices counts ages": Kind('text, or a list: ["a", "b"]', _several(_text)),
    "quantile": Kind("a number, or a list such as [0.2, 0.8]", _several(_number)),
    "goal": Kind("a low and a high end, such as [38000, 86000]", _range),
    "columns where": Kind('pairs, such as {run = "Total"}', _pairs),
}
KIND_OF = {keyword: kind for keywords, kind in _KINDS.items() for keyword in keywords.split()}


def key_of(keyword: str) -> str:
    """How a keyword is written in a season file: as its flag, without the first dashes."""
    return flag_of(keyword).removeprefix("--")


# The Python keyword will do too.
KEYWORD_OF = {key: word for word in KIND_OF for key in (key_of(word), word.replace("_", "-"))}
