"""The predictor columns of a yearly table. None is taken unless its heading or the user says so."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

from salmoncast.core._schema import Column, Schema
from salmoncast.core.method import HISTORICAL, RECOMMENDED
from salmoncast.io._grid.cells import places_named
from salmoncast.io._grid.grid import Grid, ReadOptions, plain
from salmoncast.io._grid.headings import (
    _chosen_column,
    _holds_evidence,
    _refuse_bad_names,
    _refuse_too_many,
    matching_places,
    spare_columns,
    warn_unused,
)

_RESERVED = (HISTORICAL, RECOMMENDED, "stock", "week", "brood_year")
_ABOUT_A_PREDICTOR = "se sd cv var variance lower upper lcl ucl n year flag"


def _is_numbered(heading: str, stem: str) -> bool:
    """Whether a heading is such as indicator2 or "indicator temp", and not indicator_se."""
    found = re.fullmatch(rf"(?i:{stem})((?:[\W_\d]|[A-Z](?![A-Z])).*)", heading)
    return found is not None and plain(found[1]) not in _ABOUT_A_PREDICTOR.split()


def sought(
    schema: Schema, chosen: Sequence[str], reading: ReadOptions
) -> tuple[Sequence[Column], Callable[[list[str]], bool]]:
    """The columns to look for, and a test of whether a header has any predictor that it needs."""
    if schema.indices != "predictors":
        return schema.columns, lambda header: True
    *others, first = schema.columns

    def has_predictor(header: list[str]) -> bool:
        if chosen:
            return all(places_named(name, header) for name in chosen)
        numbered = any(_is_numbered(heading, first.name) for heading in header)
        return numbered or bool(matching_places(first, header, reading))

    wanted = [] if chosen and first.name not in reading.columns else [replace(first, optional=True)]
    return [*others, *wanted], has_predictor


def unless_several(
    columns: Sequence[Column], grid: Grid, schema: Schema, reading: ReadOptions
) -> Sequence[Column]:
    """With "indicator (catch)" and "indicator (sst)", both are predictors and neither is first."""
    first = schema.values[-1]
    rivals = [grid.header[at] for at in matching_places(first, grid.header, reading)]
    several = len(set(rivals)) > 1 and all(_is_numbered(name, first.name) for name in rivals)
    dropped = several and first.name not in reading.columns
    return [column for column in columns if not (dropped and column.name == first.name)]


def further(
    grid: Grid, places: dict[str, int], schema: Schema, chosen: Sequence[str], needless: bool
) -> dict[str, int]:
    """The places of the predictors that keep their own headings."""
    first, used = schema.values[-1], list(places.values())
    spare = spare_columns(grid, used)
    numeric = [at for at in spare if grid.header[at] and _holds_evidence(grid, at)]
    if chosen:
        found = sorted(
            {_chosen_column(grid, name) for name in chosen} - {places.get(first.name, -1)}
        )
    else:
        found = [at for at in numeric if _is_numbered(grid.header[at], first.name)]
        _refuse_too_many(grid, found)
    if not (found or needless or first.name in places) and (numeric or not first.optional):
        remedy = f"name it with --column {first.name}=HEADING, or several with --index HEADING"
        raise grid.error(f"no column for {first.name} among {grid.headings()}; {remedy}")
    _refuse_bad_names(grid, found, used, (*places, *_RESERVED))
    unused = sorted(set(spare) - set(found))
    warn_unused(grid, unused, " (choose predictors with --index)" if {*unused} & {*numeric} else "")
    return {str(grid.header[at]): at for at in found}
