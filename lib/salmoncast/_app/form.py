"""What the page's fields mean. A field's name is a few parts joined by `|`."""

import re
from collections.abc import Mapping
from decimal import Decimal
from typing import Any, NamedTuple

from salmoncast.core.decision import DEFAULT_COSTS, Costs
from salmoncast.core.errors import InputError

_NUMBER = re.compile(r"-?([1-9]\d{0,2}([, ]\d{3})+|\d+)(\.\d*)?|-?\.\d+", re.ASCII)


class Option(NamedTuple):
    """How one of the registry's reading options is asked for."""

    label: str
    flag: str
    kind: str  # menu, columns, switch, text or list
    choices: Mapping[str, str] = {}  # of a menu; the first is the default


OPTIONS = {
    "scale": Option(
        "The outcome is",
        "--scale",
        "menu",
        {"": "an amount (log scale)", "logit": "a proportion (logit scale)"},
    ),
    "indicator_scale": Option(
        "Take the indicators",
        "--indicator-scale",
        "menu",
        {"": "as they are", "log": "as logarithms", "logit": "as logits"},
    ),
    "indices": Option("Use only this evidence", "--index", "columns"),
    "counts": Option("These count fish of the run itself", "--count", "columns"),
    "zeros": Option(
        "An index still at zero means",
        "--zeros",
        "menu",
        {"": "not sure", "counted": "no fish were there", "closed": "there was no fishing"},
    ),
    "ages": Option("Ages (such as 4,5 or 4+)", "--ages", "list"),
    "by_age": Option("Forecast each age too", "--by-age", "switch"),
    "cumulative": Option("The counts are running totals", "--cumulative", "switch"),
    "daily": Option("The counts are not running totals", "--daily", "switch"),
    "unit": Option(
        "An outcome with no % sign is",
        "--unit",
        "menu",
        {"": "as found", "percent": "in percent", "proportion": "a proportion"},
    ),
    "preseason_covers": Option(
        "The preseason forecast is for",
        "--preseason-covers",
        "menu",
        {"": "not sure", "all": "all ages", "chosen": "the chosen ages"},
    ),
    "season_start": Option("Season starts (MM-DD)", "--season-start", "text"),
}
OUTCOME = Option(
    "The table holds",
    "--outcome",
    "menu",
    {"": "as is usual for the method", "run": "runs, before fishing", "escapement": "escapements"},
)
DECIMAL = Option(
    "Decimal mark", "--decimal", "menu", {"": "as found", "point": "point", "comma": "comma"}
)


def field(*parts: object) -> str:
    """A name that says what its choice is about, so that it is ignored for any other table."""
    return "|".join(map(str, parts))


def _chance(typed: str, what: str) -> float:
    """People write one in five as 20%, as 20 and as 0.2."""
    digits = typed.removesuffix("%").strip()
    if not (re.fullmatch(r"\d*\.?\d+", digits, re.ASCII) and 0 < float(digits) < 100):
        raise InputError(f"{what} must be a chance, such as 20%; got '{typed}'")
    in_percent = digits != typed or float(digits) >= 1
    return float(Decimal(digits) / 100 if in_percent else digits)


class Form:
    """The fields that the user has set. They are only ever text, whatever a browser sends."""

    def __init__(self, sent: Any) -> None:
        pairs = sent.items() if isinstance(sent, Mapping) else ()
        self._values = {name: value.strip() for name, value in pairs if isinstance(value, str)}

    def get(self, *parts: object) -> str:
        """One field's value; empty if it is not set."""
        return self._values.get(field(*parts), "")

    def under(self, *parts: object) -> dict[str, str]:
        """The set fields whose names start with these parts, by the rest of the name."""
        start = field(*parts, "")
        pairs = self._values.items()
        return {
            name[len(start) :]: value for name, value in pairs if name.startswith(start) and value
        }

    def whole(self, *parts: object) -> int | None:
        """A menu's or a slider's number."""
        value = self.get(*parts)
        return int(value) if re.fullmatch(r"\d{1,9}", value, re.ASCII) else None

    def option(self, method: str, name: str, sheet: str) -> Any:
        """A reading option, as `salmoncast.forecast` takes it."""
        kind, value = OPTIONS[name].kind, self.get("option", method, name)
        if kind == "columns":
            return list(self.under("option", method, name, sheet))
        return bool(value) if kind == "switch" else [value] if kind == "list" and value else value

    def limits(self, percent: bool, *whose: str) -> tuple[float | None, tuple[float, float] | None]:
        """One stock's threshold, or else its goal, in the table's units."""
        low = self._number(field("low", *whose), "the threshold", percent)
        high = self._number(field("high", *whose), "the top of the goal", percent)
        if high is None:
            return low, None
        if low is None or low >= high:
            raise InputError("a goal needs a low end, and a top that is above it")
        return None, (low, high)

    def limits_and_harvest(self, percent: bool, *whose: str) -> dict[str, Any]:
        """One stock's fields of a `Request`. The risk waits until that stock has a limit."""
        threshold, goal = self.limits(percent, *whose)
        if threshold is None and goal is None:
            return dict.fromkeys(("threshold", "goal", "risk", "outcome", "caught"))
        return {
            "threshold": threshold,
            "goal": goal,
            "risk": _chance(self.get("risk"), "the risk") if self.get("risk") else None,
            "outcome": self.get("outcome") or None,
            "caught": self._number(field("caught", *whose), "the catch so far"),
        }

    def quantiles(self) -> list[float]:
        """Their levels."""
        return [
            _chance(each, "a quantile") for each in re.findall(r"[^,;\s]+", self.get("quantile"))
        ]

    def costs(self) -> Costs:
        """Of the two wrong decisions."""
        missed, false = (self._number(name, "a cost") for name in ("missed", "false"))
        if any(cost is not None and cost <= 0 for cost in (missed, false)):
            raise InputError("a cost must be above zero")
        return Costs(missed or DEFAULT_COSTS.missed_warning, false or DEFAULT_COSTS.false_warning)

    def _number(self, name: str, what: str, percent: bool = False) -> float | None:
        if not (typed := self.get(name)):
            return None
        digits = typed.removesuffix("%").strip() if percent else typed
        if not _NUMBER.fullmatch(digits):
            example = "1.5" if percent else "25,000 or 1.5"
            raise InputError(f"{what} must be a number, such as {example}; got '{typed}'")
        value = Decimal(re.sub("[, ]", "", digits))
        if percent and not 0 < value < 100:
            raise InputError(f"{what} is in percent, so it lies between 0 and 100; got '{typed}'")
        return float(value / 100 if percent else value)
