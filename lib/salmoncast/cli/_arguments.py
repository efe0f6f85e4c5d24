"""The commands and their flags. Each `dest` is an argument of the Python function."""

import argparse
import re
from pathlib import PurePath
from typing import Any, NoReturn

from salmoncast._registry import REGISTRY
from salmoncast._version import __version__

METHODS = tuple(REGISTRY)
REPORTS = tuple(entry.report for entry in REGISTRY.values() if entry.report)

_NOT_TEXT = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".docx", ".doc", ".odt", ".pdf", ".html")
_TABLES = "\n".join(
    [
        "METHOD     columns: outcome*, [optional]",
        *(f"{entry.name:<11}{entry.columns}" for entry in REGISTRY.values()),
        "\nA blank outcome marks the season to forecast.",
    ]
)


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        formatter = argparse.RawDescriptionHelpFormatter
        super().__init__(**settings, formatter_class=formatter, allow_abbrev=False)

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"salmoncast: error: {message} (see {self.prog} --help)\n")


class _Pairs(argparse.Action):
    def __call__(self, parser: Any, namespace: Any, value: Any, flag: Any = None) -> None:
        name, equals, given = (part.strip() for part in value.partition("="))
        pairs = getattr(namespace, self.dest) or {}
        if not (name and equals and given):
            parser.error(f"{flag} takes {self.metavar}; got '{value}'")
        if name in pairs:
            parser.error(f"{flag} {name}=... is given twice")
        setattr(namespace, self.dest, pairs | {name: given})


def _weeks(text: str) -> tuple[int, int]:
    if not (match := re.fullmatch(r"(\d+)-(\d+)", text)):
        raise argparse.ArgumentTypeError(f"give the first and last, as in 27-32; got '{text}'")
    return int(match[1]), int(match[2])


def _text_file(name: str) -> str:
    """A name that promises a workbook or a document would mislead whoever opens the file."""
    if PurePath(name).suffix.lower() in _NOT_TEXT:
        raise argparse.ArgumentTypeError(
            f"cannot write '{name}'; name a .csv file, which Excel opens, or a .tsv or .json file"
        )
    return name


def _flag(metavar: str, text: str, **settings: Any) -> dict[str, Any]:
    return {"metavar": metavar, "help": text, **settings}


def _switch(text: str) -> dict[str, Any]:
    return {"help": text, "action": "store_true"}


def _repeated(metavar: str, text: str, dest: str, **settings: Any) -> dict[str, Any]:
    return _flag(metavar, f"{text}; repeatable", dest=dest, action="append", default=[], **settings)


def _only(option: str, text: str) -> str:
    takers = (entry.name for entry in REGISTRY.values() if option in entry.options.split())
    return f"{', '.join(takers)}: {text}"


# Where one flag has two meanings, a suffix after ":" tells them apart.
_ARGUMENTS = {
    "method": _flag("METHOD", ", ".join(METHODS), choices=METHODS),
    "report": _flag("REPORT", f"{', '.join(REPORTS)} (default all)", choices=REPORTS, nargs="?"),
    "source": _flag("FILE", "a CSV, TSV, xlsx or xls file"),
    "folder": _flag("DIR", "the folder to write in"),
    "notebooks": _flag("DIR", "a folder of your own notebooks to build instead", nargs="?"),
    "releases": _flag("RELEASES", "the export of releases"),
    "recoveries": _flag("RECOVERIES", "the export of recoveries"),
    "--out": _flag("FILE", "write the table to a new .csv, .tsv or .json file", type=_text_file),
    "--out:site": _flag("DIR", "where to write the site (default _build/html)"),
    "--verbose": _switch("print every note"),
    "--data": _flag("FILE", "start from your table, not the example"),
    "--chapter": _switch("make the notebook the method's whole chapter, run on the table"),
    "--record": _switch("rewrite data/recorded/ from the public data (for maintainers)"),
    "--record:verify": _switch("accept today's differences as the record (for maintainers)"),
    "--model": _repeated("NAME", "a model, or all", "models"),
    "--year": _flag("Y", "forecast year Y from the years before it", type=int),
    "--from": _flag("Y", "the first year to score", type=int, dest="start"),
    "--week": _flag("W", "use data through week W, such as 29 or 07/2"),
    "--through": _flag("MM-DD", "use daily counts through this date"),
    "--threshold": _flag("X", "give the chance of an outcome below X", type=float),
    "--goal": {
        "metavar": ("LOW", "HIGH"),
        "help": "give the chances of ending below, within and above this range",
        "nargs": 2,
        "type": float,
    },
    "--missed-cost": _flag("C", "the cost of a missed warning (default 2)", type=float),
    "--false-cost": _flag("C", "the cost of a false warning (default 1)", type=float),
    "--confirm": _repeated(
        "YEAR", "that year's suspect value is true; among several, give YEAR:ROW:HEADING", "confirm"
    ),
    "--risk": _flag("P", "give the harvest that leaves a chance P of missing the goal", type=float),
    "--outcome": {
        "choices": ("run", "escapement"),
        "help": "what the table measures (default: escapement for counts, run for the others)",
    },
    "--caught": _flag("N", "the fish of this run that are already taken", type=float),
    "--quantile": _repeated("P", "also give this quantile, such as 0.2", "quantile", type=float),
    "--total": _switch("add the sum over the stocks"),
    "--report": _flag("OUT", "also write a report for a technical committee: OUT.html or OUT.docx"),
    "--title:report": _flag("NAME", "the stock's name in the report"),
    "file": _flag("FILE.toml", "a season file, which lists the stocks and their settings"),
    "--bulletin:season": _flag("OUT", "also write a summary and the bulletins: .html or .docx"),
    "--log": _flag("FILE.csv", "add the forecasts to this log, and say what has changed"),
    "--score": _switch("score the log against the outcomes now known, in place of forecasting"),
    "--bulletin": _flag("OUT", "also write a one-page bulletin: OUT.html or OUT.docx"),
    "--title": _flag("NAME", "the stock's name in the bulletin"),
    "--forecasts": _switch("print the forecasts, not their scores"),
    "--shared": _switch("keep only the years that every model forecast"),
    "--format": {"choices": ("table", "csv", "json"), "dest": "style"},
    "--sheet": _flag("NAME", "the sheet of a workbook"),
    "--column": _flag("OURS=THEIRS", "name a column; repeatable", action=_Pairs, dest="columns"),
    "--where": _flag("COLUMN=VALUE", "keep only these rows; repeatable", action=_Pairs),
    "--sum": _repeated("COLUMN", "add the rows that differ only in this column", "sum"),
    "--header-row": _flag("N", "the row of the headings", type=int),
    "--decimal": {"choices": ("point", "comma"), "help": "the decimal mark, where in doubt"},
    "--scale": {"choices": ("log", "logit"), "help": _only("scale", "the outcome's (default log)")},
    "--indicator-scale": {
        "choices": ("none", "log", "logit"),
        "help": _only("indicator_scale", "the indicators' (default none)"),
    },
    "--index": _repeated("NAME", _only("indices", "a column of evidence to use"), "indices"),
    "--count": _repeated("NAME", _only("counts", "an index that is part of the run"), "counts"),
    "--zeros": {
        "choices": ("counted", "closed"),
        "help": _only("zeros", "an index still at zero means no fish, or no fishing"),
    },
    "--ages": _repeated("AGE", _only("ages", "the ages that count, such as 4,5 or 4+"), "ages"),
    "--by-age": _switch(_only("by_age", "add a row for each age")),
    "--cumulative": _switch("the daily values are running totals"),
    "--daily": _switch(_only("daily", "the values are not running totals")),
    "--unit": {
        "choices": ("percent", "proportion"),
        "help": _only("unit", "of an outcome that has no %% sign"),
    },
    "--preseason-covers": {
        "choices": ("all", "chosen"),
        "help": _only("preseason_covers", "the ages of the preseason forecast, with --ages"),
    },
    "--season-start": _flag("MM-DD", "the first day of a season of daily values, where in doubt"),
    "--through:import": _flag("MM-DD", "one total per year, through this date"),
    "--name": _flag("NAME", "the heading of the totals"),
    "--week-start": {
        "choices": ("sunday", "monday"),
        "default": "sunday",
        "help": "sunday as in Alaska (default), or monday as in Washington",
    },
    "--tag-code": _repeated("CODE", "a tag code (default all released)", "tag_codes"),
    "--fishery": _repeated("CODE", "an RMIS fishery code (default all)", "fisheries"),
    "--agency": _repeated("CODE", "a reporting agency (default all)", "agencies"),
    "--location": _repeated("PREFIX", "the start of a recovery location code", "locations"),
    "--weeks": _flag("FIRST-LAST", "the statistical weeks (default all)", type=_weeks),
    "--age": _repeated("N", "run year less brood year", "ages", type=int),
    "--port": _flag("N", "the port on 127.0.0.1 (default: a free one)", type=int),
    "--no-browser": {"help": "do not open a browser", "action": "store_false", "dest": "browser"},
}
_READING = (
    "--sheet --header-row --column --where --sum --decimal --unit --scale --indicator-scale "
    "--index --count --zeros --ages --preseason-covers --by-age --cumulative --daily --season-start"
)
_DECIDING = (
    "--week --through --threshold --goal --missed-cost --false-cost --confirm --risk --outcome "
    "--caught --quantile --total"
)
_COMMANDS = {
    "forecast": (
        "forecast this season from your table",
        f"method source --model --year {_DECIDING} --bulletin --title --format --out {_READING}",
    ),
    "backtest": (
        "forecast each past year from those before it, and score the models",
        f"method source --model --from {_DECIDING} --forecasts --shared --report --title:report "
        f"--format --out {_READING}",
    ),
    "season": (
        "forecast every stock of a season file",
        "file --through --bulletin:season --log --score --forecasts --format --out",
    ),
    "read": (
        "say how your table is read; --out saves it in the plainest layout",
        f"method source --out {_READING}",
    ),
    "app": ("open a page in your browser that takes a spreadsheet", "--port --no-browser"),
    "example": ("print an example of a method's input CSV", "method --out"),
    "new": ("write a table and a notebook to adapt", f"method folder --data --chapter {_READING}"),
    "verify": (
        "count the published numbers that are reproduced; --format or --out gives every row",
        "report --format --out --record:verify",
    ),
    "book": ("execute every chapter and write the site", "notebooks --out:site"),
    "data": ("fetch or locate the public data sets", "--record --out"),
}
_IMPORTERS = {
    "daily": (
        "daily values to weekly or yearly totals",
        "source --through:import --name --cumulative --season-start --week-start --sheet --column "
        "--header-row --where --sum --decimal --out",
    ),
    "rmis": (
        "RMIS release and recovery exports to a cwt table",
        "releases recoveries --tag-code --fishery --agency --location --weeks --week-start --age "
        "--column --decimal --out",
    ),
}


def _add(group: Any, commands: dict[str, tuple[str, str]], prefix: str = "") -> None:
    for name, (purpose, arguments) in commands.items():
        epilog = _TABLES if arguments.startswith("method") else None
        command = group.add_parser(name, help=purpose, description=purpose, epilog=epilog)
        command.set_defaults(command=prefix + name)
        for argument in [*arguments.split(), "--verbose"]:
            command.add_argument(argument.partition(":")[0], **_ARGUMENTS[argument])


def parser() -> argparse.ArgumentParser:
    """The whole command line."""
    top = _Parser(prog="salmoncast", description="Pacific salmon forecasts.", epilog=_TABLES)
    top.add_argument("--version", action="version", version=f"salmoncast {__version__}")
    commands = top.add_subparsers(required=True, metavar="COMMAND")
    _add(commands, _COMMANDS)
    importing = commands.add_parser("import", help="turn an agency export into an input CSV")
    _add(importing.add_subparsers(required=True, metavar="KIND"), _IMPORTERS, "import_")
    return top
