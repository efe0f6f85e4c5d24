"""A season file: TOML with a `[[stock]]` table for each stock."""

import re
import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import Any

import tomli_w

from salmoncast._registry import REGISTRY
from salmoncast.core.errors import InputError, listed
from salmoncast.io._files.sheets import Source, label_of, read_bytes
from salmoncast.io._season.keys import KEYWORD_OF, KIND_OF, TEXT, key_of

FORMAT = 1
_AT_THE_TOP = ("format", "title", "stock")
_NEEDED = ("name", "method", "file")
_FOR_THE_COMMAND = ("out", "format", "verbose", "log")
_STOCK_HEADER = re.compile(r"\s*\[\[\s*stock\s*]]")


@dataclass(frozen=True)
class Stock:
    """One `[[stock]]` table. Its `keywords` are those of `salmoncast.forecast`, and the costs."""

    name: str
    method: str
    file: str
    keywords: Mapping[str, Any] = field(default_factory=dict)
    stock: str | None = None  # the one to show, of those in its table
    bulletin: str | None = None


@dataclass(frozen=True)
class SeasonFile:
    """The stocks, in the order in which they are listed."""

    title: str | None
    stocks: list[Stock]


@dataclass(frozen=True)
class _Part:
    """The top of the file, or one stock's table, with the rows on which an error may lie."""

    file: str
    lines: list[tuple[int, str]]

    def error(self, cause: str, key: str = "") -> InputError:
        start = re.compile(rf"""\s*(\[+\s*(stock\.)?)?["']?{re.escape(key)}["']?\s*[=.\]]""")
        rows = [row for row, line in self.lines if not key or start.match(line)]
        return InputError(cause, file=self.file, row=rows[0] if rows else None, code="season-file")

    def unknown(self, key: str, known: Iterable[str]) -> InputError:
        close = get_close_matches(key.casefold(), list(known), n=1)
        hint = f"did you mean '{close[0]}'?" if close else f"the keys are {listed(known, 50)}"
        return self.error(f"there is no key '{key}'; {hint}", key)


def read_season(source: Source) -> SeasonFile:
    """A checked season file. A key that is not known is refused, as its setting would be lost."""
    file, (text, given) = label_of(source), _parsed(source)
    parts: list[list[tuple[int, str]]] = [[]]
    for row, line in enumerate(text.split("\n"), 1):
        if _STOCK_HEADER.match(line):
            parts.append([])
        parts[-1].append((row, line))
    whole = _Part(file, [line for part in parts for line in part])
    _check_top(whole, given)
    stocks: dict[str, Stock] = {}
    for at, table in enumerate(given["stock"], 1):
        part = _Part(file, parts[at] if at < len(parts) else [])
        if (stock := _stock(part, table)).name in stocks:
            raise part.error(f"two stocks have the name '{stock.name}'", "name")
        stocks[stock.name] = stock
    return SeasonFile(given.get("title"), list(stocks.values()))


def _parsed(source: Any) -> tuple[str, dict[str, Any]]:
    file, content = label_of(source), read_bytes(source)
    try:
        text = content.decode(
            "utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        )
        return text, tomllib.loads(text)
    except UnicodeDecodeError as error:
        raise InputError("is not a season file in UTF-8; save it as one", file=file) from error
    except tomllib.TOMLDecodeError as error:
        cause = (
            f"is not a season file that can be read: {error}. Put text in quotes, write numbers "
            "without commas, and separate folders with / and not \\"
        )
        raise InputError(cause, file=file, code="season-file") from error


def _check_top(whole: _Part, given: dict[str, Any]) -> None:
    if (version := given.get("format", FORMAT)) not in range(1, FORMAT + 1):
        cause = f"is in format {version!r}, and this salmoncast reads format {FORMAT}"
        raise whole.error(f"{cause}; a later format needs a later salmoncast", "format")
    for key in given:
        if key not in _AT_THE_TOP and key.replace("_", "-") in KEYWORD_OF:
            raise whole.error(f"'{key}' belongs under each [[stock]] that it is for", key)
        if key not in _AT_THE_TOP:
            raise whole.unknown(key, _AT_THE_TOP)
    if not isinstance(given.get("title", ""), str):
        raise whole.error(f"'title' takes {TEXT.words}", "title")
    stocks = given.get("stock")
    if not (stocks and isinstance(stocks, list) and all(isinstance(s, dict) for s in stocks)):
        raise whole.error("lists no stock; start each with the line [[stock]]", "stock")


def _stock(part: _Part, table: dict[str, Any]) -> Stock:
    keywords: dict[str, Any] = {}
    for key, value in table.items():
        if key in _FOR_THE_COMMAND:
            raise part.error(f"'{key}' is not for one stock; give --{key} with the command", key)
        if (keyword := KEYWORD_OF.get(key.replace("_", "-"))) is None:
            raise part.unknown(key, [key_of(known) for known in KIND_OF])
        if keyword in keywords:
            raise part.error(f"'{key}' is given twice, in two spellings", key)
        try:
            keywords[keyword] = KIND_OF[keyword].take(value)
        except TypeError:
            raise part.error(
                f"'{key}' takes {KIND_OF[keyword].words}; got {value!r}", key
            ) from None
    if missing := [key for key in _NEEDED if key not in keywords]:
        raise part.error(f"this stock has no '{missing[0]}'")
    own = {key: keywords.pop(key, None) for key in (*_NEEDED, "stock", "bulletin")}
    if own["method"] not in REGISTRY:
        cause = f"there is no method '{own['method']}'; choose from {listed(REGISTRY)}"
        raise part.error(cause, "method")
    return Stock(**own, keywords=keywords)


def season_text(season: SeasonFile) -> str:
    """The file's content, with a `[[stock]]` table for each stock."""
    top = {"format": FORMAT} | ({"title": season.title} if season.title else {})
    parts = [tomli_w.dumps(top)]
    for stock in season.stocks:
        own = {key: value for key, value in vars(stock).items() if isinstance(value, str)}
        keys = {key_of(keyword): _plain(value) for keyword, value in stock.keywords.items()}
        parts.append(f"[[stock]]\n{tomli_w.dumps(own | keys)}")
    return "\n".join(parts)


def _plain(value: Any) -> Any:
    """As a person would write it, and with no table within a stock's table."""
    if isinstance(value, Mapping):
        return [f"{name}={given}" for name, given in value.items()]
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    return int(value) if isinstance(value, float) and value.is_integer() else value
