"""Which layout a table of returns has, and which column is which."""

import re
from dataclasses import dataclass

from salmoncast.core._age_labels import ALL_AGES
from salmoncast.core.errors import InputError, listed
from salmoncast.core.method import DEFAULT_OPTIONS
from salmoncast.io._ages.notation import spelling
from salmoncast.io._files.sheets import Source
from salmoncast.io._grid.cells import choices, names_of, unmarked
from salmoncast.io._grid.grid import Grid, ReadOptions, plain, read_grid
from salmoncast.io._grid.headings import matching_places
from salmoncast.io._grid.numbers import is_blank
from salmoncast.io.schemas import Column, schema_of

_FURTHER = (
    Column("brood_year", "year", "by broodyr brood"),
    Column("fresh_age", "count", "fwage freshwaterage fw"),
    Column("ocean_age", "count", "oage swage saltage saltwaterage marineage"),
    Column("forecasting_year", "year"),
)
_NOT_FISH = re.compile(r"(?i)%|percent|pct|\bprop|\b(se|sd|cv|length|weight)\b")
_FORECASTR = {"stockabundance", "forecastingyear"}


@dataclass(frozen=True)
class Layout:
    """A grid, the place of each of our columns in it, and the columns headed by an age."""

    grid: Grid
    places: dict[str, int]
    ages: dict[int, str]
    labels: tuple[int, ...] = ()  # columns that only describe the stock

    @property
    def by_brood(self) -> bool:
        """Whether a row's year is the one in which its fish were spawned."""
        return "year" not in self.places

    @property
    def year(self) -> int:
        """The place of the column that dates the rows."""
        return self.places["brood_year" if self.by_brood else "year"]

    @property
    def is_forecastr(self) -> bool:
        """Whether it is ForecastR's input."""
        return bool(self.labels)


def find_layout(source: Source, reading: ReadOptions) -> Layout:
    """The header that has a year, and returns in one column or in one for each age."""
    columns = {c.name: c for c in (*schema_of("siblings", DEFAULT_OPTIONS).columns, *_FURTHER)}
    for name in reading.columns:
        if name not in columns:
            ours = listed(columns, most=len(columns))
            raise InputError(f"--column {name}=...: the name before = is one of {ours}")

    def fit(header: list[str]) -> float:
        found = {
            name for name, column in columns.items() if matching_places(column, header, reading)
        }
        dated = bool(found & {"year", "brood_year"})
        valued = "returns" in found or set(map(plain, header)) >= _FORECASTR
        return 0.5 * dated + 0.5 * (valued or (dated and bool(_age_headings(header))))

    grid = read_grid(source, reading, fit)
    found = {
        name: [grid.find(reading.columns[name])]
        if name in reading.columns
        else matching_places(column, grid.header, reading)
        for name, column in columns.items()
    }
    labels = _forecastr(grid, found, reading) if set(map(plain, grid.header)) >= _FORECASTR else ()
    if not (found["fresh_age"] and found["ocean_age"]) or found["age"]:
        found["fresh_age"] = found["ocean_age"] = []
    ages = {} if found["age"] or found["ocean_age"] else _age_headings(grid.header)
    if ages:
        found["returns"] = found["returns"][:1]  # a total, which only checks the ages
        if "brood_year" in reading.columns:
            found["year"] = []
        found["brood_year"] = [] if "year" in reading.columns else found["brood_year"]
    for name, places in found.items():
        if len(places) > 1:
            rivals = " and ".join(f"'{grid.header[at]}'" for at in places)
            remedy = f"choose with {choices(f'--column {name}=', places, grid.header)}"
            raise grid.error(f"columns {rivals} could each be {name}; {remedy}")
    layout = Layout(grid, {name: at[0] for name, at in found.items() if at}, ages, labels)
    _refuse_incomplete(layout)
    return layout


def _age_headings(header: list[str]) -> dict[int, str]:
    """Two or more, or none. Beside numbered ages, a column of adults is their total."""
    spelt = {
        at: next(filter(None, map(spelling, (*names_of(heading), unmarked(heading)))), "")
        for at, heading in enumerate(header)
        if heading and not _NOT_FISH.search(" ".join(names_of(heading)))
    }
    numbered = any(age[:1].isdigit() for age in spelt.values())
    others = ("", ALL_AGES, *["adult"] * numbered)
    ages = {at: age for at, age in spelt.items() if age not in others}
    return ages if len(ages) > 1 else {}


def _forecastr(grid: Grid, found: dict[str, list[int]], reading: ReadOptions) -> tuple[int, ...]:
    """Its first row names the column of returns, and its first `Pred_` column is the smolts."""
    named, plains = grid.find("Stock_Abundance"), [plain(name) for name in grid.header]
    if "returns" not in reading.columns:
        cells = grid.texts(named)
        kinds = [at for at, cell in enumerate(cells) if not is_blank(cell)]
        kinds = [at for at in kinds if plain(cells[at]) != plains[named]]  # a header
        if not kinds:
            raise grid.error("is blank; say which abundance to forecast, as Escapement", 0, named)
        wanted = [plain(f"Average {cells[at]}") for at in kinds]
        for at, name in zip(kinds, wanted, strict=True):
            if name != wanted[0] or name not in plains:
                cause = f"must match one 'Average_' column among {grid.headings()}"
                raise grid.error(f"{cause}; or choose with --column returns=HEADING", at, named)
        found["returns"] = [plains.index(wanted[0])]
    predictors = [at for at, name in enumerate(grid.header) if re.match(r"(?i)pred[ ._]", name)]
    filled = [at for at in predictors if not all(map(is_blank, grid.cells(at)))]
    chosen = {at for places in found.values() for at in places}
    found["smolts"] = found["smolts"] or [at for at in filled if at not in chosen][:1]
    return tuple(at for at, name in enumerate(plains) if name in ("stockabundance", "stockspecies"))


def _refuse_incomplete(layout: Layout) -> None:
    grid, places = layout.grid, layout.places
    among = f"among {grid.headings()}; name it with --column"
    if not {"year", "brood_year"} & set(places):
        raise grid.error(f"no column for year {among} year=HEADING, or brood_year=HEADING")
    if not (layout.ages or "returns" in places):
        raise grid.error(f"no column for returns, nor one for each age, {among} returns=HEADING")
    if layout.by_brood and not (layout.ages or {"age", "ocean_age"} & set(places)):
        cause = "a brood's returns need ages, to say in which years they came back; add a column "
        raise grid.error(f"{cause}for each age, or use the recruits method for a two-year salmon")
    used = list(places.values())
    if len(set(used)) < len(used):
        raise grid.error("one column cannot serve as two of ours", column=max(used, key=used.count))
