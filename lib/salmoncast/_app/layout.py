"""The parts of the page that are the same for every file."""

from htmltools import HTML, Tag, TagAttrs, TagList, tags
from shiny import ui

from salmoncast._app import MOST_MEGABYTES, fields
from salmoncast._registry import REGISTRY, Entry
from salmoncast._version import __version__
from salmoncast.core.decision import DEFAULT_COSTS
from salmoncast.present._bulletin.html import STYLE


def page() -> TagList:
    """The whole page."""
    head = ui.head_content(
        tags.title("Salmoncast"),
        tags.meta(name="viewport", content="width=device-width, initial-scale=1"),
        tags.link(rel="icon", href="data:,"),
        tags.style(HTML(STYLE)),
        tags.link(rel="stylesheet", href="page.css"),
        tags.script(src="page.js", defer=True),
    )
    banner = tags.header(
        tags.h1("Salmoncast"), tags.p("From your spreadsheet to a forecast and a bulletin")
    )
    work = tags.div(_reading(), _choices(), _results(), id="work", hidden=True)
    stopped = "The page has lost its server. Start it again if need be, then reload this page."
    alerts = tags.p(stopped, id="stopped", role="alert", class_="problem", hidden=True)
    footer = tags.footer(f"salmoncast {__version__}")
    return TagList(head, banner, tags.main(alerts, _start(), work), footer)


def _start() -> Tag:
    kinds = ".csv,.tsv,.txt,.xlsx,.xlsm,.xls,.toml"
    limit: TagAttrs = {"data-most-megabytes": MOST_MEGABYTES, "aria-describedby": "limit"}
    drop = tags.div(
        tags.label("Choose your table, or drop it here", {"for": "file"}),
        tags.input(fields.UNBOUND, limit, id="file", type="file", accept=kinds, multiple=True),
        tags.p(
            f"A CSV file or an Excel workbook of up to {MOST_MEGABYTES} MB, with your past years "
            "and this season so far. It stays on this computer, and no copy is saved. For several "
            "rivers at once, choose a season file together with its tables.",
            id="limit",
        ),
        id="drop",
    )
    examples = tags.details(
        tags.summary("Or try an example"),
        tags.div(*map(_example, REGISTRY.values()), class_="cards"),
        tags.p("In the lists of columns, * marks the outcome and [brackets] an optional column."),
        id="examples",
        open=True,
    )
    return tags.section(drop, examples, id="start")


def _example(entry: Entry) -> Tag:
    return tags.button(
        tags.b(entry.purpose),
        tags.span(f"{entry.example} · {entry.name}"),
        tags.code(entry.columns),
        {"data-example": entry.name},
        type="button",
    )


def _reading() -> Tag:
    menus = tags.details(
        tags.summary("Change how the table is read"), ui.output_ui("reading"), id="menus"
    )
    return tags.section(
        ui.output_ui("assumed"),
        ui.output_ui("question"),
        menus,
        {"aria-label": "How the table is read"},
        id="how",
    )


def _choices() -> Tag:
    number = {"inputmode": "decimal"}
    missed, false = (f"{c:g}" for c in (DEFAULT_COSTS.missed_warning, DEFAULT_COSTS.false_warning))
    more = tags.details(
        tags.summary("Costs, name and models"),
        fields.text("missed", "Cost of fishing on in a poor season", placeholder=missed, **number),
        fields.text("false", "Cost of a needless restriction", placeholder=false, **number),
        ui.output_ui("title"),
        fields.text("quantile", "More quantiles", "--quantile", placeholder="such as 20%, 80%"),
        fields.switch("all", "Show every model"),
    )
    return tags.section(
        ui.output_ui("questions"),
        ui.output_ui("stock"),
        ui.output_ui("season"),
        more,
        {"aria-label": "Choices"},
        id="choices",
    )


def _results() -> Tag:
    return tags.section(
        tags.p(id="status", role="status"),
        tags.p(id="refusal", role="alert", class_="problem", hidden=True),
        *(ui.output_ui(name, class_="result") for name in ("answer", "record", "repeat")),
        {"aria-label": "Forecast"},
        id="results",
    )
