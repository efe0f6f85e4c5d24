"""The notebook that forecasts a user's own table, for any method in the registry."""

from dataclasses import asdict
from typing import Any

import nbformat
import numpy as np
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from salmoncast._registry import REGISTRY
from salmoncast.core.decision import DEFAULT_COSTS, Costs
from salmoncast.core.method import DEFAULT_OPTIONS
from salmoncast.methods import get_method

KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}
_HINTS = {
    "year": '"latest", or a past year to replay it',
    "week": "a week's number; None is the latest with data",
    "through": 'a date such as "07-15"; None is the latest with data',
    "threshold": "warn of an outcome below this, in the table's units",
    "goal": "or a range instead, as (low, high)",
    "risk": "such as 0.2, for the harvest at that chance of ending below it",
    "outcome": 'the table holds each "run", or its "escapement"',
    "caught": "fish of this run that are already taken",
    "models": "a list of names; None gives the usual ones",
    "confirm": "suspect values that are true, as their note names them",
    "title": "the stock's name",
    "scale": '"log", or "logit" for a proportion',
    "indicator_scale": '"none", "log" or "logit"',
    "indices": "the columns of evidence to use; all of them if empty",
    "counts": "the indices that count fish of the run itself",
    "zeros": 'an index still at zero was "counted" or "closed"',
    "ages": 'the ages that count, such as ["4", "5"]; all of them if empty',
    "preseason_covers": '"all" ages or those "chosen", if only some count',
    "unit": 'an outcome with no % sign is in "percent", or is a "proportion"',
    "daily": "the counts are not running totals, whatever their heading says",
    "by_age": "add a row for each age",
    "cumulative": "the counts are running totals",
    "season_start": 'such as "10-01", where the counts do not show it',
}


def notebook_text(method: str, file: str, costs: Costs = DEFAULT_COSTS, **arguments: Any) -> str:
    """An .ipynb that shows `bulletin(method, file, costs=costs, **arguments)` and its rows.

    The user's words appear only as Python literals, never in Markdown or in a comment.
    """
    parameters = _defaults(method)
    parameters |= {name: v for name, v in arguments.items() if name in parameters or v}
    settings = [
        f"file = {_literal(file)}",
        *(
            f"{name} = {_literal(value)}" + (f"  # {_HINTS[name]}" if name in _HINTS else "")
            for name, value in parameters.items()
        ),
        f"missed_cost, false_cost = {_literal(costs.missed_warning)}, "
        f"{_literal(costs.false_warning)}  # of a missed warning, and of a false one",
    ]
    choices = "".join(f"    {name}={name},\n" for name in parameters if name != "title")
    cells = [
        new_markdown_cell(
            f"# Your season: {method}\n\n"
            "Keep your stock's past years and this season so far in the file named below, beside "
            f"this notebook. Its columns are `{REGISTRY[method].columns}`, with optional ones in "
            "brackets. Leave a starred column blank until it is known. Set the parameters, then "
            "run every cell."
        ),
        new_code_cell("\n".join(settings), metadata={"tags": ["parameters"]}),
        new_markdown_cell("## The forecast"),
        new_code_cell(
            "import salmoncast\nfrom salmoncast.present import page\n\n"
            f"choices = dict(\n{choices}    costs=salmoncast.Costs(missed_cost, false_cost),\n)\n"
            f'salmoncast.bulletin("{method}", file, title=title, **choices)'
        ),
        new_markdown_cell(
            "## The numbers\n\n"
            "`q10` to `q90` is the 80% interval. To save the page above, add "
            '`bulletin="bulletin.docx", title=title` to this call, or name an .html file.'
        ),
        new_code_cell(
            "page.start()  # show warnings as notices\n"
            f'forecasts = salmoncast.forecast("{method}", file, **choices)\n'
            'page.table(forecasts.dropna(axis=1, how="all"), "Each model\'s forecast.")'
        ),
    ]
    for at, cell in enumerate(cells):
        cell["id"] = f"cell-{at}"
    metadata = {"kernelspec": KERNEL, "salmoncast": {"format": 1}}
    return nbformat.writes(new_notebook(cells=cells, metadata=metadata)) + "\n"


def _defaults(method: str) -> dict[str, Any]:
    """Every choice that this method offers, so that a user sees what can be set."""
    chosen, options = get_method(method), asdict(DEFAULT_OPTIONS)
    weekly = any(key.name == "week" for key in chosen.schema(DEFAULT_OPTIONS).keys)
    step = ["through"] if chosen.calendar else ["week"] if weekly else []
    harvest = [] if REGISTRY[method].measure == "other" else ["risk", "outcome", "caught"]
    blank = dict.fromkeys([*step, "threshold", "goal", *harvest, "models", "confirm", "title"])
    own = {name: options[name] for name in REGISTRY[method].options.split()}
    return {"year": "latest", **blank, **own}


def _literal(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_literal(k)}: {_literal(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_literal, value))}]"
    text = repr(value.item() if isinstance(value, np.generic) else value)
    # Double quotes, as people write them, wherever that needs no escaping.
    plain = isinstance(value, str) and '"' not in value and "'" not in value
    return f'"{text[1:-1]}"' if plain else text
