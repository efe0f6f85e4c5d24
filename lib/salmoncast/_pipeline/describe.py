"""How a table was read, in words: what every forecast opens with, and what `read` gives in full."""

from collections.abc import Iterator

import pandas as pd

from salmoncast._pipeline.forecast import season_rows, week_to_use
from salmoncast._pipeline.types import Result, Table, stocks_of
from salmoncast.core._age_labels import ALL_AGES
from salmoncast.core.errors import InputError, listed, plural
from salmoncast.io._left_out import left_out_words
from salmoncast.present._bulletin.units import Units
from salmoncast.present.wording import day_words, named

_IN_FULL = 1000


def summary(table: Table, result: Result | None = None) -> list[str]:
    """Three lines: the layout and columns, the years and units, and what is forecast."""
    loaded = table.loaded
    columns = (
        name if heading == name else f"'{heading}' as {name}"
        for name, heading in loaded.headings.items()
    )
    file = "The table" if isinstance(table.source, pd.DataFrame) else loaded.file
    first = f"{file} has {loaded.layout}. Columns read: {listed(columns, 10)}."
    if left_out := left_out_words(table.notes, loaded.unchosen_rows):
        first += f" Left out: {left_out}."
    past = table.rows[table.rows["year"] < result.rows["year"].max()] if result else table.rows
    lines = [first, f"It covers {_years(table)}. {_capital(_units(table, past))}."]
    if result is None:
        return lines
    last = f"The forecast is of {_target(table, result.rows)}."
    if result.rows["observed"].notna().all():
        last += " That season is over, and the table gives its outcome."
    return [*lines, last]


def in_full(table: Table) -> pd.DataFrame:
    """A row for each thing that was decided, as `item` and `reading`."""
    loaded = table.loaded
    items = [("file", loaded.file), ("layout", loaded.layout)]
    if loaded.header_row:
        items.append(("headings", f"row {loaded.header_row}"))
    items += [(f"column {name}", words) for name, words in _columns(table)]
    left_out = left_out_words(table.notes, loaded.unchosen_rows, _IN_FULL)
    items += [("left out", left_out or "nothing"), ("years", _years(table))]
    items += [("units", _units(table, table.rows)), ("to forecast", _next_target(table))]
    return pd.DataFrame(items, columns=["item", "reading"])


def _columns(table: Table) -> Iterator[tuple[str, str]]:
    """Where each column came from, and what it holds."""
    rows, headings = table.loaded.table, table.loaded.headings
    for name in dict.fromkeys([*headings, *rows]):
        parts = [f"from '{headings[name]}'"] if name in headings else []
        if name in rows and len(known := rows[name].dropna()):
            if pd.api.types.is_datetime64_any_dtype(known):
                parts.append(f"{known.min():%Y-%m-%d} to {known.max():%Y-%m-%d}")
            elif not pd.api.types.is_numeric_dtype(known):
                parts.append(listed(known.unique()))
            else:
                digits = ".0f" if name.endswith("year") else ",.8g"
                parts.append(f"{known.min():{digits}} to {known.max():{digits}}")
        if name in rows and (blanks := rows[name].isna().sum()):
            parts.append(f"blank in {blanks:,} of {len(rows):,} rows")
        yield name, "; ".join(parts)


def _years(table: Table) -> str:
    rows = table.rows if table.method.calendar else table.loaded.table
    years, kind = rows.get("brood_year", rows["year"]), "year"
    if "brood_year" in rows:
        kind = "brood year"
    elif "age" in rows:
        # A brood table's first years have only spawners.
        years, kind = years[~(years < years[rows["returns"].notna()].min())], "return year"
    elif table.method.calendar or "week" in rows:
        kind = "season"
    words = f"{plural(years.nunique(), kind)}, {years.min()} to {years.max()}"
    if "week" in rows:
        words += f", in weeks {rows['week'].min()} to {rows['week'].max()}"
    stocks = stocks_of(rows).nunique()
    return f"{words}, for {stocks} stocks" if stocks > 1 else words


def _units(table: Table, rows: pd.DataFrame) -> str:
    """The range of the outcome, in which a wrong unit shows."""
    outcomes, name = rows[table.method.outcome].dropna(), named(table.outcome_name)
    if outcomes.empty:
        return f"no past year has a value for {name}"
    units = Units.of(outcomes, table.outcome_name, table.is_proportion)
    span = (
        f"{name} ranged from {units.observed(outcomes.min())} to {units.observed(outcomes.max())}"
    )
    if units.percent:
        return f"{span}; in rows of results, 1% is written 0.01"
    return f"{span}; forecasts are in the same units"


def _target(table: Table, rows: pd.DataFrame) -> str:
    """What is forecast, given the `year`, `week` and `through` of each forecast."""
    last, ages = rows.iloc[-1], table.options.ages
    words = named(table.outcome_name)
    if "age" in table.loaded.table and (table.loaded.table["age"] != ALL_AGES).any():
        words += f" at ages {', '.join(ages)}" if ages else " at all ages"
    words += f" in {listed(sorted(set(rows['year'])))}"
    if "brood_year" in table.rows:
        words += ", with every fish taken to return at age two"
    if pd.notna(last.get("through")):
        return f"{words}, from counts through {day_words(last['through'])}"
    return f"{words}, from data through week {last['week']}" if pd.notna(last["week"]) else words


def _next_target(table: Table) -> str:
    """What `forecast` would choose, found without running a model."""
    try:
        rows, _ = season_rows(table, None)
    except InputError as error:
        return f"nothing yet ({error.cause})"
    season, calendar = rows[rows["year"] == rows["year"].max()], table.method.calendar
    through = calendar.dates(season)[-1] if calendar else None
    return _target(
        table, rows[["year"]].assign(week=week_to_use(table, season)[0], through=through)
    )


def _capital(words: str) -> str:
    return words[:1].upper() + words[1:]
