"""Signs, in columns that are otherwise unused, that a table is not what its method takes."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import pandas as pd

from salmoncast.core.errors import Choice, listed
from salmoncast.io._files.rows import as_text
from salmoncast.io._grid.cells import is_error, name_for, plain
from salmoncast.io._grid.grid import Grid
from salmoncast.io._grid.headings import spare_columns
from salmoncast.io._grid.numbers import is_blank, read_number

_STOCK = re.compile(
    r"(stock|population|pop|river|stream|creek|system|watershed|cu|conservationunit|rivière)"
    r"(name|id|code)?"
)
_SPECIES = re.compile(r"(stock)?(species|spp?|espèce)(name|code)?")
_PLACE = re.compile(
    r"(site|location|project|station|dam|area|district|hatchery|group|run|runtype|race|origin)?(name)?"
)
_WATER = re.compile(r"[A-Z]\w+ (River|Creek|Lake|R\.|Cr\.)")
_OLDER_SPECIES = re.compile(
    r"(?i)\b(sockeye|chinook|chum|coho|steelhead|king|nerka|keta|kisutch|tshawytscha|mykiss)\b"
)
_PINK = re.compile("(?i)pink|gorbuscha")
_AGE = ("age", "ageclass", "totalage", "returnage")
# A total age such as 4 or 4_2, or a European one such as 1.3.
_DIGITS = r"(?:(?P<fresh>[0-3])[._]?(?P<sea>[1-6])|0?(?P<total>[2-8])(?:[._]?[0-3])?)"
_BY_AGE = (
    re.compile(rf"(?:.*[\W_]|rec|recruits?|returns?|prop|p|r)?age[ _.-]?{_DIGITS}(?:[\W_].*)?"),
    re.compile(rf"(?:(?:r|rec|recruits?|returns?|prop|x(?=\d[._]))[ _.-]?)?{_DIGITS}"),
    re.compile(rf"{_DIGITS}[ _-]?(?:yr|year)s?(?:[ _-]?olds?)?"),
)
_SIBLINGS = "recruits is for fish that all return at age two, as pink salmon do; use siblings"
_FOR_SIBLINGS: dict[str, Any] = {"code": "other-method", "subject": "siblings"}
_AT_AGE_TWO = Choice("confirm that every fish returns at age two", {"ages": ["2"]})
_BROODS_AT_SEA = 2  # of a two-year salmon, whose spawners are known and whose recruits are not


def _names(grid: Grid, column: int) -> list[str]:
    return [
        "" if is_blank(cell) or is_error(cell) else as_text(cell) for cell in grid.cells(column)
    ]


def _distinct(names: Sequence[str]) -> list[str]:
    return list({name.casefold(): name for name in names if name}.values())


def where_choices(grid: Grid, column: int, names: Sequence[str]) -> list[Choice]:
    """The choice of each name's rows alone."""
    heading = name_for(column, grid.header)
    return [Choice(f"keep {name}", {"where": {heading: name}}) for name in names]


def names_stocks(heading: str, names: Sequence[str]) -> bool:
    """Whether a column surely tells stocks or species apart, which are not to be added up."""
    headed = _STOCK.fullmatch(plain(heading)) or _SPECIES.fullmatch(plain(heading))
    return bool(headed) or all(map(_WATER.fullmatch, names))


def lone_stock(grid: Grid, used: Sequence[int], stock: int | None = None) -> str:
    """The stock's name, if an unused column gives it. Several stocks are refused.

    `stock` is the place of a column that does tell stocks apart; each must then be one stock.
    """
    title = ""
    owners = [""] * len(grid.rows) if stock is None else grid.texts(stock)
    for at in spare_columns(grid, used):
        heading = plain(grid.header[at])
        headed = any(pattern.fullmatch(heading) for pattern in (_STOCK, _SPECIES, _PLACE))
        if not (headed or _WATER.fullmatch(as_text(grid.rows[0][1][at]))):
            continue
        distinct = _distinct(names := _names(grid, at))
        numeric = all(read_number(name).is_number for name in distinct)
        if numeric and not _are_codes(heading, distinct, len(names)):
            continue
        if not heading and not (all(names) and 2 * len(distinct) <= len(names)):
            continue  # remarks
        named = _STOCK.fullmatch(heading) or all(map(_WATER.fullmatch, distinct))
        if several := _several(owners, names):
            cause = f"holds more than one stock ({listed(several)})"
            if names_stocks(heading, distinct):
                cause += "; remove the column if they are one"
                row, choices = names.index(several[1]), where_choices(grid, at, several)
                raise grid.error(cause, row, at, code="choose-columns", choices=choices)
            message = f"column '{name_for(at, grid.header)}' perhaps {cause}"
            remedy = "if so, choose one with --where"
            grid.note("perhaps-several-stocks", message, remedy=remedy, flags=("--where",))
        elif named and stock is None and distinct and not numeric:
            title = title or distinct[0]
    return title


def _are_codes(heading: str, numbers: list[str], rows: int) -> bool:
    """Numbers under "stock" may be its size, and under "river" a count."""
    coded = heading.startswith("stock") or heading.endswith(("id", "code", "species"))
    return coded and 4 * len(numbers) <= rows and all(map(str.isdigit, numbers))


def _several(owners: list[str], names: list[str]) -> list[str]:
    """The names that go with the first owner to have more than one, if any has."""
    by_owner = defaultdict(list)
    for owner, name in dict.fromkeys(zip(owners, names, strict=True)):
        by_owner[owner].append(name)
    return next((each for each in map(_distinct, by_owner.values()) if len(each) > 1), [])


def refuse_several_ages(grid: Grid, stock_places: Sequence[int]) -> None:
    """Refuse a brood table whose fish do not all return at age two.

    `stock_places` are the columns that could be the one that names the stocks.
    """
    columns = spare_columns(grid, [])
    for at in columns:
        heading = plain(grid.header[at])
        if _SPECIES.fullmatch(heading):
            _refuse_older_species(grid, at)
        elif _STOCK.fullmatch(heading) and (older := _older_species(_names(grid, at))):
            # Only the first is named, so with several the note must reach every stock.
            stock = older[0] if len(older) == 1 and at in stock_places else None
            message = f"'{older[0]}' may not be pink salmon; {_SIBLINGS} if it is not"
            grid.note("perhaps-not-pink", message, stock=stock)
        elif heading in _AGE:
            other = [name not in ("", "2", "0.1") for name in _names(grid, at)]
            grid.refuse(other, at, f"is not age two, and {_SIBLINGS}", **_FOR_SIBLINGS)
    by_age = [at for at in columns if _age_in(grid.header[at]) not in (None, 2)]
    if by_age := [at for at in by_age if any(read_number(c).value() > 0 for c in grid.cells(at))]:
        cause = f"has fish by age ({listed(grid.header[at] for at in by_age)}), but {_SIBLINGS}"
        raise grid.error(cause, column=by_age[0], **_FOR_SIBLINGS)


def _older_species(names: Sequence[str]) -> list[str]:
    return [name for name in _distinct(names) if _OLDER_SPECIES.search(name)]


def _refuse_older_species(grid: Grid, column: int) -> None:
    names = _names(grid, column)
    if older := _older_species(names):
        cause, row = f"holds {older[0]}, but {_SIBLINGS}", names.index(older[0])
        choices = where_choices(grid, column, list(filter(_PINK.search, _distinct(names))))
        raise grid.error(cause, row, column, choices=choices, **_FOR_SIBLINGS)


def refuse_unconfirmed_age(grid: Grid, table: pd.DataFrame, brood: int) -> None:
    """Ask before fish are taken to return at age two, if the title or blanks say otherwise."""
    years = table["brood_year"]
    waiting = table["spawners"].notna() & (years > years[table["recruits"].notna()].max())
    names = {cell for _, cells in grid.rows for cell in cells if isinstance(cell, str)}
    if any(map(_PINK.search, [grid._titles, *names])):
        return
    if older := _OLDER_SPECIES.search(grid._titles):
        why = f"its title names {older[0]}"
    elif (count := years[waiting].nunique()) > _BROODS_AT_SEA:
        why = f"the last {count} broods have no recruits yet"
    else:
        return
    cause = f"age two is assumed, but {why}. If the fish are older, use siblings, with a column "
    cause += "of returns for each age"
    row = int(waiting.idxmax()) if waiting.any() else None
    raise grid.error(cause, row, brood, choices=[_AT_AGE_TWO], **_FOR_SIBLINGS)


def _age_in(heading: str) -> int | None:
    """The total age in a heading such as r4, Age 5 or 1.3."""
    for pattern in _BY_AGE:
        if match := pattern.fullmatch(heading[:60].casefold()):
            return int(match["total"] or int(match["fresh"]) + int(match["sea"]) + 1)
    return None


def refuse_late_returns(grid: Grid, brood: int) -> None:
    """Refuse a brood table whose own return years are three or more after its broods."""
    for at in spare_columns(grid, [brood]):
        if plain(grid.header[at]) in ("year", "returnyear", "returnyr", "runyear"):
            years = zip(grid.cells(at), grid.cells(brood), strict=True)
            ages = [read_number(end).value() - read_number(start).value() for end, start in years]
            cause = f"is more than two years after its brood, but {_SIBLINGS}"
            grid.refuse([2 < age < 10 for age in ages], at, cause, **_FOR_SIBLINGS)
