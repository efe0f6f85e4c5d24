"""Which sheet holds the table, and which of its rows are the header."""

import re
from collections import Counter
from collections.abc import Callable
from itertools import islice, takewhile
from typing import Any, NamedTuple

from salmoncast.core._notes import Note
from salmoncast.core.errors import Choice, InputError, listed
from salmoncast.io._files.limits import MOST_COLUMNS, MOST_ROWS, too_large
from salmoncast.io._files.rows import Heading, Row, as_text, names_of
from salmoncast.io._files.sheets import Sheet, Source, every_sheet, label_of
from salmoncast.io._grid.cells import is_error, is_unnamed
from salmoncast.io._grid.numbers import is_blank, read_number
from salmoncast.io._left_out import newest_year

Fit = Callable[[list[str]], float]  # rates a header; 1 or more means that it is complete
USABLE = 0.99  # the fit of a header that will do, unless a complete one is found
_SEARCH_ROWS = 100
_MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_KEY_OF_DATA = re.compile(
    rf"\d{{4}}\D{{0,15}}$|\d+[-/.]\d+[-/.]\d|\d+[-/]\d+$|\d+\W*{_MONTH}\b|{_MONTH}\W*\d+($|\W+\d)",
    re.IGNORECASE,
)


class _Candidate(NamedTuple):
    """Rows that could be the header. Candidates are ranked by `fit`, and then by `words`."""

    fit: float
    words: int  # how many of its cells are not numbers
    sheet: Sheet
    first: int  # the numbers of its first and last rows
    last: int
    header: list[str]


def find_table(
    source: Source, name: str | None, fit: Fit, header_row: int | None = None
) -> tuple[Sheet, int, list[str], list[Row]]:
    """The sheet, the header's row and headings, and the rows below it that hold anything."""
    best = _choose(every_sheet(source, name), fit, label_of(source), name is not None, header_row)
    sheet = best.sheet
    if not any(best.header):
        cause = "has nothing in the row that --header-row names" if header_row else "is empty"
        raise InputError(cause, file=sheet.label)
    if sum(map(bool, best.header)) > MOST_COLUMNS:
        raise too_large(sheet.label, f"{MOST_COLUMNS:,} columns")
    rows = (row for row in sheet.rows() if row[0] > best.last and any(c != "" for c in row[1]))
    body = list(islice(rows, MOST_ROWS + 1))
    if len(body) > MOST_ROWS:
        raise too_large(sheet.label, f"{MOST_ROWS:,} rows")
    if best.last > best.first:
        message = f"rows {best.first} to {best.last} are read as one header"
        Note("stacked-header", message, level="info", file=sheet.label).issue()
    return sheet, best.first, best.header, body


def _choose(sheets: list[Sheet], fit: Fit, file: str, named: bool, row: int | None) -> _Candidate:
    """The best header of any visible sheet. `named` says that the user chose the sheet."""
    shown = [_header(sheet, fit, row) for sheet in sheets if named or not sheet._hidden]
    hidden = [sheet for sheet in sheets if sheet._hidden]
    enough = 1 if any(each.fit >= 1 for each in shown) else USABLE
    complete = [each.sheet.name for each in shown if each.fit >= enough and each.sheet.name]
    if len(complete) > 1:
        cause = f"sheets {listed(complete)} could each be the table"
        raise InputError(cause, file=file, choices=list(map(_sheet_choice, complete)))
    others = [each.sheet.name for each in shown if each.sheet.name not in complete]
    if complete and (year := newest_year(others)):
        message = "in other sheets, so not read:"
        Note("unused-sheets", message, level="info", file=file, cases=others, year=year).issue()
    if hidden and named:
        message = "this sheet is hidden, so check that it is up to date"
        Note("hidden-sheet-read", message, file=hidden[0].label).issue()
    elif hidden and complete:
        names, message = [sheet.name for sheet in hidden], "hidden, so not read:"
        year = newest_year(names)
        Note(
            "hidden-sheets-unused", message, level="info", file=file, cases=names, year=year
        ).issue()
    else:
        for sheet in hidden:
            if not shown or _header(sheet, fit, row).fit >= USABLE:
                cause = f"no visible sheet holds the table, and sheet '{sheet.name}' is hidden"
                raise InputError(cause, file=file, choices=[_sheet_choice(sheet.name)])
    # Split at spaces, any title has more words than the header, so only a better fit counts.
    return max(shown, key=lambda c: (min(c.fit, 1), c.sheet.delimiter != " ", c.fit, c.words))


def _sheet_choice(name: str) -> Choice:
    return Choice(f"read sheet '{name}'", {"sheet": name})


def _texts(cells: list[Any]) -> list[str]:
    return [cell if isinstance(cell, Heading) else as_text(cell) for cell in cells]


def _header(sheet: Sheet, fit: Fit, row: int | None) -> _Candidate:
    """A sheet's header: in the row that the user named, or else the best that is not a title."""
    rows = dict(islice(sheet.rows(), max(min(row or 0, MOST_ROWS), _SEARCH_ROWS) + 2))
    if row is not None:
        # The row that is named may be the lower of two.
        named, upper = (_best_header(sheet, rows, [number], fit) for number in (row, row - 1))
        return upper if upper.last >= row and upper.fit > named.fit else named
    best = _best_header(sheet, rows, list(rows)[:_SEARCH_ROWS], fit)
    # A title such as "Year, 2024" may name more of our columns than the true header does.
    below = takewhile(lambda number: not _is_data(rows[number]), (n for n in rows if n > best.last))
    width = sum(map(_is_wording, best.header))
    if wide := [number for number in below if sum(map(_is_wording, rows[number])) >= max(width, 2)]:
        other = _best_header(sheet, rows, wide, fit)
        wider = sum(map(_is_wording, other.header)) > width and sheet.delimiter != " "
        if other.fit >= min(best.fit, 1) > 0 or (wider and best.fit < USABLE):
            return other
    return best


def _is_data(cells: list[Any]) -> bool:
    """Whether a row has two or more figures, as no line of a title does."""
    return sum(cell != "" and not _is_wording(cell) for cell in cells) > 1


def _best_header(
    sheet: Sheet, rows: dict[int, list[Any]], numbers: list[int], fit: Fit
) -> _Candidate:
    """The first of these rows that fits best, with any rows that continue it."""
    best = _Candidate(-1, 0, sheet, 0, 0, [])
    for number in numbers:
        cells = rows.get(number, [])
        names = _texts(cells)
        filled = [name for name in names if name][:MOST_COLUMNS]
        words = sum(not read_number(name).is_number for name in filled)
        rating = (fit(names[: 2 * MOST_COLUMNS]) if filled else 0, words)
        if rating > best[:2]:
            # Counts such as 1905 look like years, and may outdo each row of a two-row header.
            whole = _with_neighbours(best, rows, fit) if best.fit > 0 else best
            if whole.fit >= min(max(rating[0], USABLE), 1) > best.fit and whole.last < number:
                return whole
            best = _Candidate(*rating, sheet, number, number, names)
        if rating[0] >= 1 or len(filled) == MOST_COLUMNS:
            break
    return _with_neighbours(best, rows, fit)


def _is_wording(cell: Any) -> bool:
    """Whether a cell could be part of a heading, and not of a row of data."""
    if not isinstance(cell, str) or is_error(cell) or read_number(cell).is_number:
        return False
    return not is_blank(cell) and not _KEY_OF_DATA.match(cell)


def _continues(above: list[str], cells: list[Any]) -> bool:
    """Whether the row below a header holds more of it: units, or the parts of a group."""
    filled = [(at, cell) for at, cell in enumerate(cells) if cell != ""]
    start = next((at for at, name in enumerate(above) if name), 0)
    if not filled:
        return False
    if all(_is_wording(cell) for _, cell in filled):
        if filled[0][0] < start:  # the heading of the dates may stand in the lower row alone
            return {at for at, name in enumerate(above) if name} <= {at for at, _ in filled}
        return len(filled) > 1 or filled[0][0] > start
    if filled[0][0] < start:
        return False
    # Ages or years, as the parts of a group, have nothing of their own in the first column.
    changed = [at for at, cell in filled if as_text(cell) != "".join(above[at : at + 1])]
    grouped = [at for at in changed if not any(above[at : at + 1])]
    numeric = [at for at in changed if not _is_wording(cells[at])]
    return bool(grouped and numeric) and changed[0] > start and numeric[0] >= grouped[0] - 1


def _with_neighbours(best: _Candidate, rows: dict[int, list[Any]], fit: Fit) -> _Candidate:
    """Take in the rows just below and above that belong to the header."""
    layers, last = [["" if is_unnamed(name) else name for name in best.header]], best.last
    while last < best.first + 2 and _continues(layers[0], rows.get(last + 1, [])):
        last += 1
        layers.append(_texts(rows[last]))
    if len(layers) > 1:
        header = _stacked(layers, 0)
        if (rating := fit(header)) <= best.fit:
            header = _without_units(header, layers[0])
        best = best._replace(fit=max(best.fit, rating), last=last, header=header)
    above = rows.get(best.first - 1, [])
    if any(cell != "" for cell in above) and all(c == "" or _is_wording(c) for c in above):
        header = _stacked([_texts(above), *layers], 1)
        gained = len(set(header[1:]) - {""}) > len(set(best.header[1:]) - {""})
        if (rating := fit(header)) > best.fit or (gained and rating == best.fit):
            return best._replace(fit=rating, first=best.first - 1, header=header)
    return best


def _without_units(header: list[str], top: list[str]) -> list[str]:
    """A word that stands under several headings, such as "fish", names none of them."""
    uses = Counter(name for heading in header for name in names_of(heading))
    return [
        Heading.of(heading, [name for name in names_of(heading) if uses[name] == 1 or name in top])
        for heading in header
    ]


def _stacked(layers: list[list[str]], main: int) -> list[str]:
    """One heading a column. It shows the main row's word if no other column shares that."""
    width = max(map(len, layers))
    layers = [layer + [""] * (width - len(layer)) for layer in layers]
    for depth, layer in enumerate(layers[:-1]):
        if depth < main and not any(layer[1:]):
            continue  # a title does not span the table
        split = [any(lower[at] for lower in layers[depth + 1 :]) for at in range(width)]
        for at in range(1, width):
            new_group = any(upper[at] != upper[at - 1] for upper in layers[:depth])
            if not layer[at] and split[at] and split[at - 1] and not new_group:
                layer[at] = layer[at - 1]
    paths = [list(dict.fromkeys(filter(None, column))) for column in zip(*layers, strict=True)]
    uses = Counter(part for path in paths for part in {*map(str.casefold, path)})
    header: list[str] = []
    for main_word, path in zip(layers[main], paths, strict=True):
        joined = " ".join(path)
        alone = [main_word, *path[-1:]]
        shown = next((name for name in alone if uses[name.casefold()] == 1), joined)
        header.append(Heading.of(shown, [*path, joined]))
    return header
