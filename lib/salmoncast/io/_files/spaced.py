"""Text whose cells are set apart by spaces, as R and printed tables write it."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from statistics import median_low

from salmoncast.io._files.rows import Row

_SAMPLE_LINES = 200
_WORD = re.compile(r'"[^"]*"|\S+')
_PHRASE = re.compile(r'"[^"]*"|\S+(?: [^\s"]+)*')  # two spaces or more end a cell
_FIELD = re.compile(r'(?:^| )("[^"]*"|[^ ]*)')  # every single space ends a cell
Span = tuple[int, int]


def _sample(text: str) -> list[str]:
    """The first lines that hold a digit."""
    return [line for line in text.split("\n", _SAMPLE_LINES)[:_SAMPLE_LINES] if _has_digit(line)]


def _has_digit(line: str) -> bool:
    return bool(re.search(r"\d", line))


def is_spaced(text: str) -> bool:
    """Whether spaces may be what separates the cells."""
    lines = [re.sub(r'"[^"]*"', "x", line) for line in _sample(text)]
    spaced = [bool(re.search(r"\S +\S", x)) and not re.search(r"[;|]|,\s|,\D", x) for x in lines]
    return 2 * sum(spaced) > len(lines)


def _usual_count(cell: re.Pattern[str], lines: list[str]) -> tuple[int, int]:
    """The usual number of cells in a line, and how many lines have it."""
    counts = Counter(len(cell.findall(line)) for line in lines)
    return max(counts.items(), key=lambda pair: pair[::-1])


def _columns(cell: re.Pattern[str], lines: list[str], width: int) -> list[Span]:
    """The characters that each column covers, if the full lines are set out in columns."""
    rows = [matches for line in lines if len(matches := list(cell.finditer(line))) == width]
    numbers = [sum(_has_digit(each[0]) for each in row) for row in rows]
    usual = median_low(numbers)  # a title may have as many words as a row has cells
    spans = [
        [each.span() for each in row] for row, n in zip(rows, numbers, strict=True) if n >= usual
    ]
    full = zip(*spans, strict=True)
    columns = [(min(a for a, _ in column), max(b for _, b in column)) for column in full]
    apart = all(left[1] < right[0] for left, right in pairwise(columns))
    return columns if apart else []


def _in_columns(cell: re.Pattern[str], line: str, columns: list[Span]) -> list[str] | None:
    """A short line's cells, each in the column that it stands under; None if that is unclear."""
    cells = [""] * len(columns)
    for match in cell.finditer(line):
        under = [at for at, (a, b) in enumerate(columns) if a < match.end() and match.start() < b]
        if len(under) != 1 or cells[under[0]]:
            return None
        cells[under[0]] = match[0]
    return cells


def spaced_rows(text: str) -> Iterator[Row]:
    """A line that lacks a cell is left short, unless its spacing shows which cell is blank."""
    sample = _sample(text)
    phrases, words = _usual_count(_PHRASE, sample), _usual_count(_WORD, sample)
    joins_numbers = any(re.search(r"\d [\d.-]", line) for line in sample[len(sample) // 2 :])
    wide = phrases[0] > 1 and phrases[1] >= words[1] and not joins_numbers
    cell, width = (_PHRASE, phrases[0]) if wide else (_WORD, words[0])
    single = _usual_count(_FIELD, sample)[0] == width
    columns = [] if single else _columns(cell, sample, width)
    for number, line in enumerate(text.split("\n"), start=1):
        cells = cell.findall(line)
        if not _has_digit(line):  # a header may be spaced more tightly, or hold several words
            line = re.sub(r"^#(?= )", " ", line)  # as NumPy writes a header
            rivals = (cell.findall(line), _WORD.findall(line), _PHRASE.findall(line))
            cells = min(rivals, key=lambda each: abs(len(each) - width))
        if 0 < len(cells) < width:
            placed = _FIELD.findall(line) if single else _in_columns(cell, line, columns)
            cells = placed if placed and len(placed) == width else cells
        yield number, [each.strip('"').strip() for each in cells]
