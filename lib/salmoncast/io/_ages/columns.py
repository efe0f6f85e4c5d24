"""Which layout a table of returns has, and which column is which."""

import re
from dataclasses import dataclass
from typing import Any

from salmoncast.core._age_labels import ALL_AGES
from salmoncast.core.errors import InputError, listed
from salmoncast.core.method import DEFAULT_OPTIONS
from salmoncast.io._ages.notation import spelling
from salmoncast.io._files.sheets import Source
from salmoncast.io._grid.cells import names_of, plain, unmarked
from salmoncast.io._grid.grid import Grid, ReadOptions, read_grid
from salmoncast.io._grid.headings import ambiguous_column, matching_places
from salmoncast.io._grid.numbers import is_blank
from salmoncast.io.schemas import Column, schema_of

_FURTHER = (
    Column("brood_year", "year", "by broodyr brood"),
    Column("fresh_age", "count", "fwage freshwaterage fw"),
    Column("ocean_age", "count", "oage swage saltage saltwaterage marineage"),
    Column("forecasting_year", "year"),
)
_MISSING: dict[str, Any] = {"code": "missing-column", "flags": ("--column",)}
_NOT_FISH = re.compile(r"(?i)%|percent|pct|\bprop|\b(se|sd|cv|length|weight)\b")


@dataclass(frozen=True)
class Layout:
    """A grid, the place of each of our columns in it, and the columns headed by an age."""

    grid: Grid
    places: dict[str, int]
    ages: dict[int, str]
    labels: tuple[int, ...]  # ForecastR's columns that only describe the stock

    @property
    def by_brood(self) -> bool:
        """Whether a row's year is the one in which its fish were spawned."""
        return "year" not in self.places

    @property
    def year(self) -> int:
        """The place of the column that dates the rows."""
        return self.places["brood_year" if self.by_brood else "year"]

    @property
    def used(self) -> list[int]:
        """The places of all the columns that are read."""
        return [*self.places.values(), *self.ages]

    @property
    def words(self) -> str:
        """The layout as a user would describe it."""
        year = "brood year" if self.by_brood else "return year"
        if self.ages:
            return f"a row for each {year} and a column for each age"
        rows = f"a row for each {year}{' and age' if self.has_age_column else ', with no ages'}"
        return f"ForecastR's input, with {rows}" if self.is_forecastr else rows

    @property
    def is_forecastr(self) -> bool:
        """Whether it is ForecastR's input."""
        return bool(self.labels)

    @property
    def has_age_column(self) -> bool:
        """Whether each row gives its own age, as in a long table."""
        return "age" in self.places or "ocean_age" in self.places


def find_layout(source: Source, reading: ReadOptions) -> Layout:
    """The header that has a year, and returns in one column or in one for each age."""
    columns = {c.name: c for c in (*schema_of("siblings", DEFAULT_OPTIONS).columns, *_FURTHER)}
    if unknown := [name for name in reading.columns if name not in columns]:
        cause = f"--column {unknown[0]}=...: the name before = is one of {listed(columns, 20)}"
        raise InputError(cause, flags=("--column",))

    def fit(header: list[str]) -> float:
        named = {name for name in columns if matching_places(columns[name], header, reading)}
        has_returns = "returns" in named or _is_forecastr(header)
        if named & {"year", "brood_year"}:
            return 1 if has_returns or _age_headings(header) else 0.5
        return 0.5 if has_returns else 0

    grid = read_grid(source, reading, fit)
    matches = {name: matching_places(columns[name], grid.header, reading) for name in columns}
    matches |= {n: [grid.find(reading.columns[n])] for n in columns if n in reading.columns}
    labels = _forecastr(grid, matches, reading) if _is_forecastr(grid.header) else ()
    if matches["age"] or not (matches["fresh_age"] and matches["ocean_age"]):
        matches["fresh_age"] = matches["ocean_age"] = []
    ages = {} if matches["age"] or matches["ocean_age"] else _age_headings(grid.header)
    if ages:
        matches["returns"] = matches["returns"][:1]  # a total, which only checks the ages
        if "brood_year" in reading.columns:
            matches["year"] = []
        if "year" in reading.columns:
            matches["brood_year"] = []
    for name, places in matches.items():
        if len(places) > 1:
            raise ambiguous_column(grid, name, places)
    layout = Layout(grid, {name: at[0] for name, at in matches.items() if at}, ages, labels)
    _refuse_incomplete(layout)
    return layout


def _is_forecastr(header: list[str]) -> bool:
    return set(map(plain, header)) >= {"stockabundance", "forecastingyear"}


def _age_headings(header: list[str]) -> dict[int, str]:
    """The age that heads each column, if two or more have one."""
    spelt = {
        at: next(filter(None, map(spelling, (*names_of(heading), unmarked(heading)))), "")
        for at, heading in enumerate(header)
        if heading and not _NOT_FISH.search(" ".join(names_of(heading)))
    }
    numbered = any(age[:1].isdigit() for age in spelt.values())
    # Beside numbered ages, a column of adults is their total.
    others = ("", ALL_AGES, "adult") if numbered else ("", ALL_AGES)
    ages = {at: age for at, age in spelt.items() if age not in others}
    return ages if len(ages) > 1 else {}


def _forecastr(grid: Grid, matches: dict[str, list[int]], reading: ReadOptions) -> tuple[int, ...]:
    """Add ForecastR's returns and smolts to `matches`, and return the columns that are labels.

    Its `Stock_Abundance` names the column of returns, and its first `Pred_` column is the smolts.
    """
    column, headings = grid.find("Stock_Abundance"), [plain(name) for name in grid.header]
    if "returns" not in reading.columns:
        wanted = {
            at: plain(f"Average {cell}")
            for at, cell in enumerate(grid.texts(column))
            if not is_blank(cell) and plain(cell) != headings[column]  # a repeated header
        }
        if not wanted:
            raise grid.error("is blank; say which abundance to forecast, as Escapement", 0, column)
        first = wanted[min(wanted)]
        if wrong := [at for at, name in wanted.items() if name != first or name not in headings]:
            cause = f"must match one 'Average_' column among {grid.headings()}; "
            cause += "or choose with --column returns=HEADING"
            raise grid.error(cause, wrong[0], column, subject="returns", **_MISSING)
        matches["returns"] = [headings.index(first)]
    predictors = [at for at, name in enumerate(grid.header) if re.match(r"(?i)pred[ ._]", name)]
    filled = [at for at in predictors if not all(map(is_blank, grid.cells(at)))]
    taken = {at for places in matches.values() for at in places}
    matches["smolts"] = matches["smolts"] or [at for at in filled if at not in taken][:1]
    labels = ("stockabundance", "stockspecies")
    return tuple(at for at, name in enumerate(headings) if name in labels)


def _refuse_incomplete(layout: Layout) -> None:
    grid, places = layout.grid, layout.places
    among = f"among {grid.headings()}; name it with --column"
    if not {"year", "brood_year"} & set(places):
        cause = f"no column for year {among} year=HEADING, or brood_year=HEADING"
        raise grid.error(cause, subject="year brood_year", **_MISSING)
    if not (layout.ages or "returns" in places):
        cause = f"no column for returns, nor one for each age, {among} returns=HEADING"
        raise grid.error(cause, subject="returns", **_MISSING)
    if layout.by_brood and not (layout.ages or layout.has_age_column):
        cause = "a brood's returns need ages, to say in which years they came back; add a column "
        cause += "for each age, or use the recruits method for a two-year salmon"
        raise grid.error(cause, code="other-method", subject="recruits")
    used = list(places.values())
    if len(set(used)) < len(used):
        raise grid.error("one column cannot serve as two of ours", column=max(used, key=used.count))
