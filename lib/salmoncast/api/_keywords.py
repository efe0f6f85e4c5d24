"""Spell out `**reading` wherever a verb takes it, so that `help` shows every keyword."""

import inspect
import re
from typing import Any, TypeVar

from salmoncast._pipeline.types import Reading

Verb = TypeVar("Verb", bound=Any)
_DESCRIPTIONS = """
        sheet: the sheet of a workbook; by default the one that holds the table.
        columns: your heading for each of the method's columns, as in `{"run": "Total"}`.
        where: keep only the rows with these values, as in `{"Species": "Coho"}`.
        decimal: "point" or "comma", where the decimal mark is in doubt.
        scale: for `indicator`, "log" (the default), or "logit" if the outcome is a proportion.
        indicator_scale: for `indicator`, take the indicators as they are ("none"), or on the
            "log" or the "logit" scale.
        indices: for `indicator`, `cwt` and `run-size`, the columns of evidence to use.
        counts: for `run-size`, the indices that count fish of the run itself.
        zeros: for `run-size`, whether an index that is still zero was "counted" or "closed".
        ages: for `siblings`, the ages that count, as in `["4", "5"]` or `"4+"`. For `recruits`,
            `"2"` confirms that every fish returns at age two.
        by_age: for `siblings`, add a row for each age.
        cumulative: for `counts`, the daily values are running totals.
        season_start: for `counts`, the season's first day as MM-DD, where it is in doubt.
        sum: add the rows that differ only in these columns, as in `["bank"]`.
        header_row: the row of the headings, counted from 1; by default it is found.
        daily: for `counts`, each value is that day's own count, whatever its heading says.
        unit: for `indicator` and `cwt`, whether an outcome with no % sign is in "percent" or is a
            "proportion".
        preseason_covers: for `siblings` with `ages`, whether the preseason forecast is for "all"
            ages, and so is not used, or for those "chosen"."""


def takes_reading_options(verb: Verb) -> Verb:
    """Add each option to the verb's signature, and to its docstring after `reading`."""
    *parameters, reading = (signature := inspect.signature(verb)).parameters.values()
    for name, kind in Reading.__annotations__.items():
        default = False if kind is bool else None
        option = inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default)
        parameters.append(option.replace(annotation=kind))
    verb.__signature__ = signature.replace(parameters=[*parameters, reading])
    verb.__doc__ = re.sub(r"\n +reading: .*", rf"\g<0>{_DESCRIPTIONS}", verb.__doc__ or "")
    return verb
