"""Signs, in columns that are otherwise unused, that a table is not what its method takes."""

import re
from collections import defaultdict
from collections.abc import Sequence

from salmoncast.core._notes import issue
from salmoncast.core.errors import listed
from salmoncast.io._grid.cells import is_error, typed
from salmoncast.io._grid.grid import Grid, as_text, plain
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
_AGE = ("age", "ageclass", "totalage", "returnage")
# A total age such as 4 or 4_2, or a European one such as 1.3.
_DIGITS = r"(?:(?P<fresh>[0-3])[._]?(?P<sea>[1-6])|0?(?P<total>[2-8])(?:[._]?[0-3])?)"
_BY_AGE = (
    re.compile(rf"(?:.*[\W_]|rec|recruits?|returns?|prop|p|r)?age[ _.-]?{_DIGITS}(?:[\W_].*)?"),
    re.compile(rf"(?:(?:r|rec|recruits?|returns?|prop|x(?=\d[._]))[ _.-]?)?{_DIGITS}"),
    re.compile(rf"{_DIGITS}[ _-]?(?:yr|year)s?(?:[ _-]?olds?)?"),
)
_SIBLINGS = "recruits is for fish that all return at age two, as pink salmon do; use siblings"


def _names(grid: Grid, column: int) -> list[str]:
    return [
        "" if is_blank(cell) or is_error(cell) else as_text(cell) for cell in grid.cells(column)
    ]


def _distinct(names: Sequence[str]) -> list[str]:
    return list({name.casefold(): name for name in names if name}.values())


def _heading(grid: Grid, column: int) -> str:
    return grid.header[column] or f"#{column + 1}"


def _where(grid: Grid, column: int, name: str) -> str:
    return f"--where {typed(f'{_heading(grid, column)}={name}')}"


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
        every = _distinct(names := _names(grid, at))
        numeric = all(read_number(name).is_number for name in every)
        if numeric and not _are_codes(heading, every, len(names)):
            continue
        if not heading and not (all(names) and 2 * len(every) <= len(names)):
            continue  # remarks
        named = _STOCK.fullmatch(heading) or all(map(_WATER.fullmatch, every))
        certain = named or _SPECIES.fullmatch(heading)
        if several := _several(owners, names):
            cause = f"holds more than one stock ({listed(several)}); choose one, as with "
            cause += f"{_where(grid, at, several[0])}, or remove the column if they are one"
            if certain:
                raise grid.error(cause, names.index(several[1]), at)
            issue(f"{grid.file}: column '{_heading(grid, at)}' perhaps {cause}")
        elif named and stock is None and every and not numeric:
            title = title or every[0]
    return title


def _are_codes(heading: str, numbers: list[str], rows: int) -> bool:
    """Numbers under "stock" may be its size, and under "river" a count."""
    coded = heading.startswith("stock") or heading.endswith(("id", "code", "species"))
    return coded and 4 * len(numbers) <= rows and all(map(str.isdigit, numbers))


def _several(owners: list[str], names: list[str]) -> list[str]:
    by_owner = defaultdict(list)
    for owner, name in dict.fromkeys(zip(owners, names, strict=True)):
        by_owner[owner].append(name)
    return next((found for each in by_owner.values() if len(found := _distinct(each)) > 1), [])


def refuse_several_ages(grid: Grid) -> None:
    """Refuse a brood table whose fish do not all return at age two."""
    columns = spare_columns(grid, [])
    for at in columns:
        heading = plain(grid.header[at])
        if not (_SPECIES.fullmatch(heading) or _STOCK.fullmatch(heading) or heading in _AGE):
            continue
        names = _names(grid, at)
        older = [name for name in _distinct(names) if _OLDER_SPECIES.search(name)]
        if older and _SPECIES.fullmatch(heading):
            pink = [name for name in _distinct(names) if re.search("(?i)pink|gorbuscha", name)]
            remedy = f", or keep the pink salmon with {_where(grid, at, pink[0])}" if pink else ""
            raise grid.error(
                f"holds {older[0]}, but {_SIBLINGS}{remedy}", names.index(older[0]), at
            )
        if older and _STOCK.fullmatch(heading):
            issue(f"{grid.file}: '{older[0]}' may not be pink salmon; {_SIBLINGS} if it is not")
        if heading in _AGE:
            other = [name not in ("", "2", "0.1") for name in names]
            grid.refuse(other, at, f"is not age two, and {_SIBLINGS}")
    by_age = [at for at in columns if _age_in(grid.header[at]) not in (None, 2) and _any(grid, at)]
    if by_age:
        cause = f"has fish by age ({listed(grid.header[at] for at in by_age)}), but {_SIBLINGS}"
        raise grid.error(cause, column=by_age[0])


def _age_in(heading: str) -> int | None:
    """The total age in a heading such as r4, Age 5 or 1.3."""
    for pattern in _BY_AGE:
        if found := pattern.fullmatch(heading[:60].casefold()):
            return int(found["total"] or int(found["fresh"]) + int(found["sea"]) + 1)
    return None


def _any(grid: Grid, column: int) -> bool:
    return any(read_number(cell).value() > 0 for cell in grid.cells(column))


def refuse_late_returns(grid: Grid, brood: int) -> None:
    """Refuse a brood table whose own return years are three or more after its broods."""
    for at in spare_columns(grid, [brood]):
        if plain(grid.header[at]) in ("year", "returnyear", "returnyr", "runyear"):
            ages = [
                read_number(c[at]).value() - read_number(c[brood]).value() for _, c in grid.rows
            ]
            cause = f"is more than two years after its brood, but {_SIBLINGS}"
            grid.refuse([2 < age < 10 for age in ages], at, cause)
