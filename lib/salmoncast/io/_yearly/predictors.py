"""The predictor columns of a yearly table. None is taken unless its heading or the user says so."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

from salmoncast.core._schema import Column, Schema
from salmoncast.core.method import HISTORICAL, RECOMMENDED
from salmoncast.io._grid import headings
from salmoncast.io._grid.cells import places_named, plain
from salmoncast.io._grid.grid import Grid, ReadOptions

_RESERVED = (HISTORICAL, RECOMMENDED, "stock", "week", "brood_year")
_ABOUT_A_PREDICTOR = "se sd cv var variance lower upper lcl ucl n year flag"


def _is_numbered(heading: str, stem: str) -> bool:
    """Whether a heading is such as indicator2 or "indicator temp", and not indicator_se."""
    match = re.fullmatch(rf"(?i:{stem})((?:[\W_\d]|[A-Z](?![A-Z])).*)", heading)
    return match is not None and plain(match[1]) not in _ABOUT_A_PREDICTOR.split()


def columns_to_find(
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
        return numbered or bool(headings.matching_places(first, header, reading))

    wanted = [] if chosen and first.name not in reading.columns else [replace(first, optional=True)]
    return [*others, *wanted], has_predictor


def without_first_if_several(
    columns: Sequence[Column], grid: Grid, schema: Schema, reading: ReadOptions
) -> Sequence[Column]:
    """With "indicator (catch)" and "indicator (sst)", both are predictors and neither is first."""
    first = schema.values[-1]
    rivals = [grid.header[at] for at in headings.matching_places(first, grid.header, reading)]
    several = len(set(rivals)) > 1 and all(_is_numbered(name, first.name) for name in rivals)
    dropped = several and first.name not in reading.columns
    return [column for column in columns if not (dropped and column.name == first.name)]


def predictor_places(
    grid: Grid, places: dict[str, int], schema: Schema, chosen: Sequence[str], outcome_only: bool
) -> dict[str, int]:
    """The places of the predictors that keep their own headings."""
    first, used = schema.values[-1], list(places.values())
    spare = headings.spare_columns(grid, used)
    numeric = [at for at in spare if grid.header[at] and headings._holds_evidence(grid, at)]
    if chosen:
        named = {headings._chosen_column(grid, name, chosen) for name in chosen}
        predictors = sorted(named - {places.get(first.name, -1)})
    else:
        predictors = [at for at in numeric if _is_numbered(grid.header[at], first.name)]
        headings._refuse_too_many(grid, predictors)
    if not (predictors or outcome_only or first.name in places) and (numeric or not first.optional):
        cause = f"no column for {first.name} among {grid.headings()}; name it with "
        cause += f"--column {first.name}=HEADING, or several with --index HEADING"
        flags = ("--column", "--index")
        raise grid.error(cause, code="missing-column", subject=first.name, flags=flags)
    headings._refuse_bad_names(grid, predictors, used, (*places, *_RESERVED))
    unused = sorted(set(spare) - set(predictors))
    if set(unused) & set(numeric):
        remedy = "choose predictors with --index"
        headings.warn_unused(grid, unused, remedy=remedy, flags=("--index",))
    else:
        headings.warn_unused(grid, unused)
    return {str(grid.header[at]): at for at in predictors}
