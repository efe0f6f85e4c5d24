"""Rows below a header that are not data: totals, goals, notes and repeated headers."""

import re
from collections.abc import Callable, Sequence
from itertools import takewhile
from typing import Any

import numpy as np

from salmoncast.core._notes import Case
from salmoncast.io._files.rows import Row, as_text, names_of
from salmoncast.io._grid.cells import is_error, plain, unmarked
from salmoncast.io._grid.dates import month_number
from salmoncast.io._grid.numbers import read_number
from salmoncast.io._grid.raw import RawGrid
from salmoncast.io._left_out import newest_year

IsData = Callable[[list[Any]], bool]
_SUMMARY = re.compile(
    r"\b((sub)?totals?|sum|averages?|avg|ave|mean|median|min(imum)?|max(imum)?|sd|st\.? ?dev|cv)\b",
    re.IGNORECASE,
)
_GOAL = re.compile(
    r"(?<![a-z])(goals?|targets?|benchmarks?|thresholds?|objectives?|[bos]eg|s_?(msy|gen)|[lu]rp"
    r"|geomean|percentile|quartile)(?![a-z])",
    re.IGNORECASE,
)
_OF_A_GOAL = re.compile(r"(?i)(\W|lower|upper|escapement|spawning|range|bound)*")
_NOTE = re.compile(r"[#*†‡]|(notes?|sources?)\b", re.IGNORECASE)
_UNFINISHED = re.compile(r"(?i)partial|incomplete")
_DAY = re.compile(r"(?i)\d\W+(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)")
_YEARS = re.compile(r"(\d{4}) ?(?:[-–]|to) ?(\d{4}|\d\d)")


def number_count(cells: Sequence[Any]) -> int:
    """How many cells of a row are numbers."""
    return sum(read_number(cell).is_number for cell in cells)


def data_rows(grid: RawGrid, is_data: IsData, keys: Sequence[int]) -> list[Row]:
    """The rows to read, with footnote marks taken off their keys.

    `keys` are the places of the columns that identify a row, such as its stock and year. A row
    that is neither data nor plainly something else is kept, so that reading it gives an error.
    """
    is_data_row = [is_data(cells) for _, cells in grid.rows]
    marked: dict[str, int | None] = {}  # each marked cell, with its row if it is in only one
    for at, (number, cells) in enumerate(grid.rows):
        if at and _is_numbered_note(cells, grid.rows[0][1]):
            is_data_row[at] = False
        elif not is_data_row[at] and (cell := _take_off_marks(cells, is_data, keys)):
            is_data_row[at] = True
            marked[cell] = None if cell in marked else number
    last = max((at for at, flag in enumerate(is_data_row) if flag), default=len(is_data_row))
    kept, routine, doubtful, below_summary = [], list[Case](), list[Case](), False
    labels_of_figures = []
    for at, (number, cells) in enumerate(grid.rows):
        summary = any(_is_only_a_label(cells[key]) for key in keys)
        if is_data_row[at] and not summary:
            kept.append((number, cells))
            continue
        if at < last < len(is_data_row):
            _refuse_second_table(grid, at, keys)
        label = Case(f"{number} ('{_first_text(cells)[:30]}')", row=number)
        if summary or _is_summary(grid, cells, keys):
            routine.append(label)
            below_summary = at > last
            labels_of_figures += [cells[key] for key in keys if number_count(cells)]
        elif _is_subtotal(grid.rows, is_data_row, at, keys):
            routine.append(label)
        elif _names_a_month(cells, keys):
            doubtful.append(label)
        elif _is_note(cells, keys) or (at > last and _is_numbered_note(cells, grid.rows[0][1])):
            # A line among the data may head another stock.
            (doubtful if kept and at < last else routine).append(label)
        elif at > last and _is_footer(cells, keys, below_summary):
            doubtful.append(label)
        else:
            kept.append((number, cells))
    if not kept:
        raise grid.error("has a header and no data rows below it")
    for level, skipped in (("warning", doubtful), ("info", routine)):
        if skipped:
            year = newest_year(labels_of_figures) if level == "info" else None
            message = "skipped as totals or notes: row"
            grid.note("skipped-rows", message, level=level, cases=skipped, year=year)
    if cases := [Case(f"'{cell}'", row=row) for cell, row in marked.items()]:
        # Part of a season's fish would pass for all of them.
        level = "warning" if any(map(_UNFINISHED.search, marked)) else "info"
        grid.note("footnoted-keys", "read without the footnote mark:", level=level, cases=cases)
    return kept


def _first_text(cells: list[Any]) -> str:
    return next(filter(None, map(as_text, cells)), "")


def _is_only_a_label(cell: Any) -> bool:
    """Whether a stock's name is just "Total" or "Lower Goal"; Goal Creek is a stock."""
    if not isinstance(cell, str) or cell[:1].isdigit():
        return False
    rest, goals = _GOAL.subn("", cell)
    return bool(_SUMMARY.fullmatch(cell) or (goals and _OF_A_GOAL.fullmatch(rest)))


def _take_off_marks(cells: list[Any], is_data: IsData, keys: Sequence[int]) -> str:
    """The marked cell, if a row is data without its mark. As few cells as can be are changed."""
    marked = [key for key in keys if unmarked(cells[key]) != cells[key]]
    for places in (*([key] for key in marked), marked) if marked else ():
        trial = [unmarked(cell) if at in places else cell for at, cell in enumerate(cells)]
        if is_data(trial):
            was, cells[:] = cells[places[0]], trial
            return as_text(was)
    return ""


def _repeated_headings(grid: RawGrid, cells: list[Any]) -> list[bool]:
    """For each filled cell under a heading, whether it repeats that heading."""
    return [
        plain(as_text(cell)) in map(plain, names_of(heading))
        for cell, heading in zip(cells, grid.header, strict=False)
        if heading and cell != ""
    ]


def _refuse_second_table(grid: RawGrid, at: int, keys: Sequence[int]) -> None:
    """Rows under another header would be read as if they were under the first."""
    cells = grid.rows[at][1]
    ours = {plain(name) for heading in grid.header for name in names_of(heading)}
    known = {plain(as_text(cell)) for cell in cells if not read_number(cell).is_number} & ours
    keyed = any(plain(grid.header[key]) in known for key in keys)
    repeats = _repeated_headings(grid, cells)
    if (keyed or len(known - {""}) > 1) and len(repeats) > 1 and not all(repeats):
        cause = "a second table starts here, under other headings; move it to a file of its own"
        raise grid.error(f"{cause}, or give both the same columns", at)


def _is_summary(grid: RawGrid, cells: list[Any], keys: Sequence[int]) -> bool:
    """Whether a row is a total, an average, a goal, or the header again."""
    if all(_repeated_headings(grid, cells)):  # the header again, or only cells beside the table
        return len(cells) <= len(grid.header)
    first = _first_text(cells)
    labels = [first, *(as_text(cells[key]) for key in keys)]
    if any(re.fullmatch(r"\d{4} ?\(.*\)", label) for label in labels):
        return False  # such as "2012 (minimum count)", which is a year's own row
    spans = filter(None, map(_YEARS.fullmatch, labels))
    several_years = any((int(span[2]) - int(span[1])) % 100 > 1 for span in spans)
    bound = re.fullmatch(r"(?i)(lower|upper)( bound| limit| end)?:?", first) is not None
    return (
        bound
        or several_years
        or any(_SUMMARY.search(each) or _GOAL.search(each) for each in labels)
    )


def _is_subtotal(rows: list[Row], is_data_row: list[bool], at: int, keys: Sequence[int]) -> bool:
    """Whether a row's figures are the sums of the data rows just above it, or just below."""
    labels = [as_text(rows[at][1][key]) for key in keys]
    if any(len(re.findall(r"\d+", label)) > 1 for label in labels):
        return False  # rather a date with a slip in it
    places = [place for place in range(len(rows[at][1])) if place not in keys]
    figures = _figures(rows[at][1], places)
    for side in (range(at - 1, -1, -1), range(at + 1, len(rows))):
        block = [_figures(rows[i][1], places) for i in takewhile(is_data_row.__getitem__, side)]
        # A column such as the year is not added up, so most of the figures are enough.
        agrees = np.isclose(np.sum(block, axis=0), figures, atol=0.5)[figures != 0]
        beyond_chance = len(block) > 2 or (any(labels) and agrees.sum() > 2)
        if beyond_chance and 2 * agrees.sum() > len(agrees):
            return True
    return False


def _figures(cells: list[Any], places: list[int]) -> np.ndarray:
    padded = [*cells, *[""] * (max(places, default=0) + 1 - len(cells))]
    return np.nan_to_num([read_number(padded[place]).value() for place in places])


def _names_a_month(cells: list[Any], keys: Sequence[int]) -> bool:
    """Such as "June" or "June 2024" in place of a date, as over or under a month's days."""
    label = " ".join(as_text(cells[key]) for key in keys).strip()
    return bool(
        (match := re.fullmatch(r"([A-Za-z]+)\W*(\d{4})?", label)) and month_number(match[1])
    )


def _is_note(cells: list[Any], keys: Sequence[int]) -> bool:
    """Whether a row is a remark, such as "Source: ...", and not data with a slip in it."""
    first = _first_text(cells)
    if is_error(first) or any(is_error(cells[key]) for key in keys):
        return False
    numbers = number_count(cells)
    return (
        bool(_NOTE.match(first))
        or (numbers == 0 and not re.fullmatch(r"\d{4}\W?\w?", first))
        or (numbers == 1 and bool(re.match(r"[^\d]+: ", first)))
    )


def _is_numbered_note(cells: list[Any], first_row: list[Any]) -> bool:
    """Such as "1 Preliminary", in one cell or two, under a column of years or dates."""
    if len(as_text(first_row[0])) < 4 or any(cell != "" for cell in cells[2:]):
        return False
    text = " ".join(map(as_text, cells[:2]))
    return bool(re.match(r"\d[./)]? [^\W\d]{2}", text)) and not _DAY.match(text)


def _is_footer(cells: list[Any], keys: Sequence[int], below_summary: bool) -> bool:
    """Below the last data, words with no year, week or date beside them."""
    labels = [as_text(cells[key]) for key in keys]
    if any(map(is_error, labels)) or not any(labels):
        return False
    if below_summary:
        return not any(re.search(r"\d{3}|\d\d$", label) for label in labels)
    return all(re.fullmatch(r"(\D*[^\W\d]{3}\D*)?", label[:200]) for label in labels)
