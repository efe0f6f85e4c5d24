"""Models 1-7 and Inriver 1-7 for every stock, fitted to the years given."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, cached_property, partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from salmoncast.core._notes import Note
from salmoncast.core.distribution import LEVELS, Distribution
from salmoncast.core.errors import CannotForecast
from salmoncast.core.forecast import Forecast
from salmoncast.core.historical import historical
from salmoncast.core.method import HISTORICAL, RECOMMENDED, Season
from salmoncast.core.scales import LOG
from salmoncast.methods.run_size import terminal
from salmoncast.methods.run_size._recommended import Recommended
from salmoncast.methods.run_size.index_model import IndexModel
from salmoncast.studies.stikine import settings

ESTIMATE = ["point", "q10", "q90"]
_LEVELS = np.array([0.5, 0.1, 0.9])


class _Estimate(NamedTuple):
    values: np.ndarray  # the median, then other quantiles
    notes: tuple[str, ...]


def _season(rows: pd.DataFrame, year: int, week: int) -> Season:
    """One year's rows through `week`. A week that has no row gets a blank one."""
    so_far = rows[rows["week"] <= week]
    if week not in so_far["week"].to_numpy():
        so_far = pd.concat([so_far, so_far.iloc[:0].reindex([0]).assign(year=year, week=week)])
    return Season(year, week, so_far)


class _StockModels:
    """Every model of one stock. Each estimate holds the quantiles at `levels`."""

    def __init__(self, history: pd.DataFrame, levels: np.ndarray) -> None:
        self.levels = levels
        self.regressions = {
            name: IndexModel(r.rows(history), r.index, r.structure, r.weights)
            for name, r in settings.REGRESSIONS.items()
        }
        self.known = history.dropna(subset="run").drop(columns=["stock", "inriver_run"])

    @cached_property
    def recommended(self) -> Recommended:
        return Recommended(self.known)

    def _quantiles(self, forecast: Forecast) -> _Estimate:
        assert forecast.distribution is not None
        return _Estimate(forecast.distribution.quantile(self.levels), forecast.notes)

    def estimate(self, model: str, season: Season, small_run: Callable[[], bool]) -> _Estimate:
        """One model's estimate. `small_run` says whether equation 5 goes through the origin.

        Models 1-4 regress the terminal run, and Inriver 5-7 the inriver run. Each of the others
        converts the estimate of the model with its own number.
        """
        if model == RECOMMENDED:
            return self._quantiles(self.recommended.forecast(season))
        if model == HISTORICAL:
            return self._quantiles(historical(self.known.drop_duplicates("year")["run"], LOG))
        if model in self.regressions:
            return self._quantiles(self.regressions[model].forecast(season))
        if model == "Inriver 7":
            return self._straight_line(season, small_run)
        kind, number = model.split()
        if kind == "Model":
            values, notes = self.estimate(f"Inriver {number}", season, small_run)
            catch, fraction = self._catch(season, "catch_108")
            values = terminal.terminal_from_inriver(values, catch, fraction, settings.CONTRIBUTION)
            if catch == 0:
                notes += (Note("no-catch-yet", "District 108 has no catch yet"),)
            return _Estimate(values, notes)
        values, notes = self.estimate(f"Model {number}", season, small_run)
        catch, fraction = self._catch(season, "catch_106", "catch_108")
        values = terminal.inriver_from_terminal(values, catch, fraction)
        return _above_zero(values, notes, "the projected catch exceeds the estimated run")

    def _catch(self, season: Season, *indices: str) -> tuple[float, float]:
        """The catch so far, and the fraction of District 108's CPUE that is usually in by now."""
        catches = {name: season.rows[name].iloc[-1] for name in indices}
        for name, catch in catches.items():
            if np.isnan(catch):
                raise CannotForecast(f"{name} is blank in week {season.week}")
        fraction = self.regressions["Model 4"].timing.fractions.get(season.week, 0)
        if not fraction > 0:
            raise CannotForecast(f"past years give no run timing for week {season.week}")
        return float(sum(catches.values())), fraction

    def _straight_line(self, season: Season, small_run: Callable[[], bool]) -> _Estimate:
        model = self.regressions["Inriver 6"]
        value, notes = model.latest(season)
        through_origin = small_run()
        past = model.history[model.history["week"] == season.week]
        line = terminal.straight_line(past[model.index], past["run"], value, through_origin)
        if through_origin:
            message = "through the origin, as last week's estimate was small"
            notes.append(Note("through-origin", message))
        return _above_zero(line.quantile(self.levels), notes, "the line gives a negative run")


def _above_zero(values: np.ndarray, notes: Sequence[str], otherwise: str) -> _Estimate:
    if values[0] <= 0:
        raise CannotForecast(otherwise)
    return _Estimate(np.maximum(values, 0), tuple(notes))


def _estimates(
    stocks: dict[str, _StockModels], rows: pd.DataFrame, weeks: Sequence[int], models: Sequence[str]
) -> Iterator[tuple[str, str, int, int, _Estimate]]:
    """Stock, model, year, week and estimate, from one year's rows. No forecast is all blanks."""
    year, total = int(rows["year"].iloc[0]), rows[rows["stock"] == settings.TOTAL]

    @cache
    def small_in(week: int) -> bool:
        """Whether Model 7 put this week's total below `THROUGH_ORIGIN_BELOW`."""
        season, before = _season(total, year, week), partial(small_in, week - 1)
        try:
            estimate = stocks[settings.TOTAL].estimate("Model 7", season, before)
        except CannotForecast:
            return False
        return bool(estimate.values[0] < settings.THROUGH_ORIGIN_BELOW)

    for stock, evidence in rows.groupby("stock", sort=False):
        for week in weeks:
            season, before = _season(evidence, year, week), partial(small_in, week - 1)
            for model in models:
                try:
                    estimate = stocks[stock].estimate(model, season, before)
                except CannotForecast as reason:
                    estimate = _Estimate(stocks[stock].levels * np.nan, (f"no forecast: {reason}",))
                yield stock, model, year, week, estimate


class StikineModels:
    """Fitted to `history`, a table laid out like `stock_table()`."""

    def __init__(self, history: pd.DataFrame) -> None:
        self._stocks = {
            stock: _StockModels(history[history["stock"] == stock], _LEVELS)
            for stock in settings.STOCKS
        }

    def estimates(
        self, rows: pd.DataFrame, weeks: Sequence[int], models: Sequence[str]
    ) -> pd.DataFrame:
        """Medians and 80% intervals from one year's rows, by stock, week and model.

        An interval of a run that is converted to or from the inriver run ignores timing error.
        """
        estimates = _estimates(self._stocks, rows, weeks, models)
        return pd.DataFrame(
            [(*case, *values, "; ".join(notes)) for *case, (values, notes) in estimates],
            columns=["stock", "model", "year", "week", *ESTIMATE, "note"],
        )


def _distributions(total: pd.DataFrame, year: int, models: Sequence[str]) -> Iterator[Forecast]:
    """One year of the total stock from the years before it, as distributions that can be scored."""
    fitted = _StockModels(total[total["year"] < year], np.append(0.5, LEVELS))
    rows = total[total["year"] == year]
    rising = 1e-12 * np.arange(len(LEVELS))  # Model 7's lowest quantiles are all one value
    estimates = _estimates({settings.TOTAL: fitted}, rows, settings.WEEKS, models)
    for _, model, _, week, (values, _) in estimates:
        if not np.isnan(values[0]):
            shape = Distribution.from_quantiles(np.log(values[1:].clip(1, 1e100)) + rising)
            when = {"year": year, "week": week, "observed": rows["run"].max()}
            yield Forecast(model, shape, values[0], "median", **when)


def with_outcomes(estimates: pd.DataFrame, table: pd.DataFrame) -> pd.DataFrame:
    """Add the run that each model aims at as `observed`, and its `percent` error."""
    runs = table.groupby(["stock", "year"])[["run", "inriver_run"]].first()
    both = estimates.join(runs, on=["stock", "year"])
    observed = both["inriver_run"].where(both["model"].isin(settings.INRIVER_MODELS), both["run"])
    return estimates.assign(observed=observed, percent=100 * (both["point"] / observed - 1))


def one_year_ahead(
    table: pd.DataFrame, years: Iterable[int], weeks: Sequence[int], models: Sequence[str]
) -> pd.DataFrame:
    """Estimates for each year from the years before it, with their outcomes."""
    parts = []
    for year in years:
        fitted = StikineModels(table[table["year"] < year])
        parts.append(fitted.estimates(table[table["year"] == year], weeks, models))
    return with_outcomes(pd.concat(parts, ignore_index=True), table)
