"""The menus that depend on the file: how to read it, which season to show, and what is suspect."""

from collections.abc import Iterator

from htmltools import Tag, TagList, tags

from salmoncast._app import fields
from salmoncast._app.form import DECIMAL, OPTIONS, OUTCOME, Option, field
from salmoncast._app.open_file import OpenFile, example_options
from salmoncast._app.preview import Preview, columns_of
from salmoncast._app.tab import View
from salmoncast._pipeline.describe import summary
from salmoncast._pipeline.report import wraps_at
from salmoncast._registry import REGISTRY
from salmoncast.core.errors import Place
from salmoncast.present._bulletin.facts import calendar_week
from salmoncast.present.wording import day_words

_ENDS = {"low": "Threshold, or low end of the goal", "high": "Top of the goal (optional)"}
_MOST_GROUPS = 4
_MOST_BOXES = 100


def assumed(view: View) -> Tag | None:
    """The method, and how the file was read."""
    if view.file is None or (table := view.file.table) is None:
        return None
    file, entry = view.file, REGISTRY[view.file.method]
    why = ", going by the table's columns" if file.candidates else ""
    words = f"The method is “{entry.name}”{why}: {_lower(entry.purpose)}."
    small = table.rows[table.method.outcome].max() < 1
    if small and "scale" in entry.options.split() and not file.reading.get("scale"):
        words += " The outcome is taken as an amount; if it is a proportion, change that below."
    return tags.div(*map(tags.p, [words, *summary(table, view.result)]))


def question(view: View) -> Tag | None:
    """The ways to read a file that could be read in several. They stay in view, to be changed."""
    if (file := view.file) is None or (asked := file.question) is None:
        return None
    words = Place(asked.file, asked.row, asked.column).before(asked._fault)
    choices = {key: each.words[0].upper() + each.words[1:] for key, each in file.answers.items()}
    return fields.one_of("answer", f"{words}.", choices)


def reading(view: View) -> TagList:
    """The method, sheet, stock, columns and options."""
    if (file := view.file) is None:
        return TagList()
    parts, sheet = [], file.menu_sheet
    if not file.example and file.preview:
        methods = {name: f"{name}: {_lower(entry.purpose)}" for name, entry in REGISTRY.items()}
        parts.append(fields.menu("method", "Method", {"": "work it out"} | methods))
    if len(file.sheets) > 1:
        sheets = {"": "work it out"} | {name: name for name in file.sheets}
        parts.append(fields.menu("sheet", "Sheet", sheets, "--sheet"))
    if not file.example:
        more = {"inputmode": "numeric", "placeholder": "work it out"}
        parts.append(fields.text("header_row", "Row of the headings", "--header-row", **more))
    for heading, names in list(file.groups.items())[:_MOST_GROUPS]:
        choices = {"": "all"} | {name: name for name in names}
        label = f"Rows whose {heading} is"
        parts.append(fields.menu(field("where", sheet, heading), label, choices, "--where"))
    if boxes := {field("sum", sheet, name): name for name in list(file.groups)[:_MOST_GROUPS]}:
        parts.append(fields.switches("Add the rows that differ only in", "--sum", boxes))
    if file.method and file.preview:
        parts += _of_method(file, file.preview, sheet)
    return TagList(*parts)


def _of_method(file: OpenFile, preview: Preview, sheet: str) -> Iterator[Tag]:
    headings = preview.headings()
    for column in () if file.example else columns_of(file.method):
        name = field("column", file.method, sheet, column.name)
        usual = {"": "by its heading, if any" if column.optional else "by its heading"}
        menu = fields.menu(name, f"Column for {column.name}", usual | headings, "--column")
        needed = file.error is not None and column.name in file.error.subject.split()
        yield menu.add_class("needed") if needed else menu
    fixed = example_options(file.example) if file.example else {}
    for name in REGISTRY[file.method].options.split():
        option, place = OPTIONS[name], field("option", file.method, name)
        if option.kind == "columns":
            spare = _spare(file, headings, file.reading.get(name, []))
            boxes = {field(place, sheet, value): shown for value, shown in spare.items()}
            if boxes:
                yield fields.switches(option.label, option.flag, boxes)
        elif name not in fixed and name != "zeros":  # which is asked only when it matters
            yield _option(place, option)
    if not file.example:
        yield _option("decimal", DECIMAL)


def _spare(file: OpenFile, headings: dict[str, str], ticked: list[str]) -> dict[str, str]:
    """The headings that could be evidence, and any that is ticked, so that it can be unticked."""
    chosen = file.table.loaded.headings if file.table else file.reading.get("columns", {})
    taken = {chosen.get(column.name, column.name) for column in columns_of(file.method)}
    spare = [name for name in headings if name not in {*taken, *file.groups}][:_MOST_BOXES]
    return {name: shown for name, shown in headings.items() if name in (*spare, *ticked)}


def _option(name: str, option: Option) -> Tag:
    if option.kind == "menu":
        return fields.menu(name, option.label, option.choices, option.flag)
    make = fields.switch if option.kind == "switch" else fields.text
    return make(name, option.label, option.flag)


def season(view: View) -> TagList:
    """The year to forecast or replay, and the slider through it."""
    if view.of_season:
        return TagList(
            fields.text("through", "Daily counts through", "--through", placeholder="MM-DD")
        )
    if (file := view.file) is None or (table := file.table) is None:
        return TagList()
    known = table.rows.dropna(subset=table.method.outcome)["year"].unique()
    years = {"": "the latest"} | {str(y): f"replay {y}" for y in sorted(known, reverse=True)[:-1]}
    parts = [fields.menu(field("year", file.key), "Season", years, "--year")]
    if len(view.steps) > 1:
        steps = [
            day_words(step)
            if isinstance(step, str)
            else f"week {calendar_week(step, wraps_at(table))}"
            for step in view.steps
        ]
        name = field("step", file.key, view.year, len(steps))
        parts.append(fields.slider(name, "Data through", steps, view.start))
    return TagList(*parts)


def stock(view: View) -> TagList:
    """Which of several forecasts to show, and that stock's own threshold or goal."""
    if view.file is None or view.stock is None:
        return TagList()
    key, parts = view.file.key, []
    if len(view.seasons) > 1:
        parts.append(fields.menu(field("stock", key), "Stock", {n: n for n in view.seasons}))
        parts.append(fields.switch("total", "Add their total to the list", "--total"))
    percent = tags.span("%", class_="unit")
    for end, label in _ENDS.items():
        name = field(end, key, view.stock)
        parts.append(fields.text(name, label, after=percent, inputmode="decimal"))
    if not view.percent:
        caught = field("caught", key, view.stock)
        parts += [
            fields.text("risk", "Risk of missing it", "--risk", placeholder="such as 20%"),
            _option("outcome", OUTCOME),
            fields.text(caught, "Fish already caught", "--caught", inputmode="decimal"),
        ]
    return TagList(*parts)


def title(view: View) -> Tag | None:
    """The name to print, which is that of these rows alone."""
    if view.file is None:
        return None
    return fields.text(field("title", view.file.key), "Name on the bulletin")


def questions(view: View) -> TagList:
    """What only the user can settle. A choice that was made stays in view, to be undone."""
    if (file := view.file) is None:
        return TagList()
    result, boxes, parts = view.result, {}, []
    # Only this stock's are described in its notes, but any stock's may withhold its advice.
    withheld = bool(view.facts and view.facts.advice.withheld)
    for suspect in result.suspects if result else ():
        if suspect.stock != view.stock and not withheld:
            continue
        which = f"{suspect.stock if len(view.seasons) > 1 else ''} {suspect.year}".strip()
        label = f"{which} is true as typed ({suspect.place})"
        boxes[field("confirm", file.values_key, suspect.address)] = label
    if boxes:
        parts.append(fields.switches("Suspect values", "--confirm", boxes))
    offered = [each.flags for each in (*(result.notes if result else ()), view.error) if each]
    if file.reading.get("zeros") or any(OPTIONS["zeros"].flag in flags for flags in offered):
        parts.append(_option(field("option", file.method, "zeros"), OPTIONS["zeros"]))
    return TagList(*parts)


def _lower(sentence: str) -> str:
    return sentence[:1].lower() + sentence[1:]
