"""Step 3: choose the seasons to forecast, and run the models on them."""

from collections.abc import Container, Sequence

import pandas as pd

from salmoncast._pipeline.total import with_totals
from salmoncast._pipeline.types import KEYS, Request, Table, Year, as_list, stocks_of
from salmoncast.core._floor import Floored
from salmoncast.core._notes import Case, Note, gathered
from salmoncast.core.errors import listed
from salmoncast.core.forecast import Forecast
from salmoncast.core.replay import replay


def forecast_seasons(table: Table, request: Request) -> tuple[list[Forecast], list[Note]]:
    """One-year-ahead forecasts of the year asked for, or of the seasons with a blank outcome."""
    method, forecasts = table.method, []
    models = as_list(request.models) or method.headline_models(table.rows.columns)
    chosen, notes = season_rows(table, request.year)
    for year, rows in chosen.groupby("year"):
        week, week_notes = week_to_use(table, rows, request.week)
        through = request.through or (method.calendar.dates(rows)[-1] if method.calendar else None)
        with gathered() as model_notes:
            forecasts += run_models(table, models, year, week, through, set(stocks_of(rows)))
        notes += [*week_notes, *model_notes]
    return forecasts, notes


def run_models(
    table: Table,
    models: Sequence[str],
    year: int,
    week: int | None,
    through: str | None,
    stocks: Container[str] | None = None,
) -> list[Forecast]:
    """These stocks' forecasts, or all, at one point of one season, from what was known then."""
    weeks, dates = None if week is None else [week], [through] if through else None
    method, options = table.method, table.options
    season = replay(
        method, table.rows, models, years=[year], weeks=weeks, dates=dates, options=options
    )
    return with_totals(table, [f for f in season if stocks is None or (f.stock or "") in stocks])


def require_a_forecast(table: Table, forecasts: Sequence[Forecast]) -> None:
    """One error, with the models' reasons, where none of them has an answer."""
    if all(f.distribution is None for f in forecasts):
        year = forecasts[-1].year
        models = {"; ".join(f.notes): f.model for f in forecasts if f.year == year}
        reasons = listed((f"{model}: {reason}" for reason, model in models.items()), most=3)
        raise table.error(f"no forecast can be made for {year} ({reasons})")


def counted(forecasts: Sequence[Forecast]) -> float:
    """The fish of the run that these forecasts of one season knew to be in."""
    given = [float(f.details["counted"]) for f in forecasts if "counted" in f.details]
    floored = [f.distribution for f in forecasts if isinstance(f.distribution, Floored)]
    return max(given or [each.transformed.count for each in floored], default=0.0)


def count_so_far(table: Table, season: Sequence[Forecast]) -> float:
    """The fish that are in. Daily counts are known whichever models were run."""
    if not (calendar := table.method.calendar):
        return counted(season)
    rows = table.rows[table.rows["year"] == season[0].year]
    return float(calendar.cut(rows, season[0].through or "")["count"].sum())


def evidence_columns(table: Table) -> list[str]:
    """The numeric inputs of a forecast."""
    numbers, outcome = table.rows.select_dtypes("number"), table.method.outcome
    return [n for n in numbers if n not in (*KEYS, outcome) and not n.startswith(f"{outcome} ")]


def season_rows(table: Table, year: Year) -> tuple[pd.DataFrame, list[Note]]:
    """The rows of the seasons to forecast. Each stock may be at a season of its own."""
    rows, outcome = table.rows, table.method.outcome
    years, stocks = rows["year"], stocks_of(rows)
    if year is not None and year != "latest":
        if year not in set(years):
            kind = "return year" if "brood_year" in rows else "year"
            span = f"its {kind}s run from {years.min()} to {years.max()}"
            raise table.error(f"has no row for {kind} {year} ({span}); add one")
        return rows[years == year], []
    if table.method.calendar:  # no cell says whether a season of daily counts is over
        return rows[years == years.max()], []
    last_known = years.where(rows[outcome].notna()).groupby(stocks).transform("max")
    if last_known.isna().all():
        raise table.error(f"too few years: every {outcome} is blank; fill in the past years")
    if len(pending := rows[~(years <= last_known)]):
        return _started(table, pending)
    remedy = f"add this season's row and leave its {outcome} blank"
    if year is None:
        cause = f"has no season to forecast, as its last year has its {outcome}"
        raise table.error(f"{cause}; {remedy}, or replay a year with --year {years.max()}")
    message = f"this replays {years.max()}, whose outcome is known"
    return rows[years == years.max()], [Note("replay", message, remedy=f"For a forecast, {remedy}")]


def _started(table: Table, pending: pd.DataFrame) -> tuple[pd.DataFrame, list[Note]]:
    """Spreadsheets often list years to come; only the first counts before it has any data."""
    years, stocks, notes = pending["year"], stocks_of(pending), []
    if finished := sorted(set(stocks_of(table.rows)) - set(stocks)):
        message = f"no season to forecast, as the last row has its {table.method.outcome}:"
        notes.append(Note("no-season", message, cases=[Case(name, name) for name in finished]))
    filled = pending[evidence_columns(table)].notna().any(axis=1)
    started = filled.groupby([stocks, years]).transform("any")
    chosen = started | (years == years.groupby(stocks).transform("min"))
    if waiting := list(years[~chosen].unique()):
        notes.append(Note("no-data-yet", "not forecast, having no data yet:", cases=waiting))
    return pending[chosen], notes


def week_to_use(
    table: Table, season: pd.DataFrame, asked: int | str | None = None
) -> tuple[int | None, list[Note]]:
    """The week asked for, or else the season's last with data that arrive week by week."""
    if "week" not in season:
        return None, []
    columns = [name for name in evidence_columns(table) if name not in table.method.yearly]
    varies = (table.rows.groupby("year")[columns].nunique() > 1).any()
    weekly = varies.index[varies] if varies.any() else columns
    with_data = season.loc[season[weekly].notna().any(axis=1), "week"]
    latest = int(with_data.max() if len(with_data) else season["week"].min())
    week = latest if asked is None else int(asked)
    if week <= latest:
        return week, []
    message = f"week {week} was asked for, but {season['year'].iloc[0]} has no data past {latest}"
    return week, [Note("week-past-data", message)]


def last_record(
    table: Table, year: int, week: int | None, through: str | None
) -> tuple[int | None, str | None]:
    """The last week or date with data, up to the one that was asked for."""
    rows, calendar = table.rows[table.rows["year"] == year], table.method.calendar
    if calendar and through:
        return None, calendar.dates(calendar.cut(rows, through))[-1]
    if week is None or (rows := rows[rows["week"] <= week]).empty:
        return week, None
    return week_to_use(table, rows)[0], None
