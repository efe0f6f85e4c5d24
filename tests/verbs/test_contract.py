"""The contract that every model of every method in the registry keeps."""

import dataclasses
import inspect
from importlib import import_module

import numpy as np
import pandas as pd
import pytest

import salmoncast
from salmoncast._registry import REGISTRY
from salmoncast.core.forecast import QUANTILES
from salmoncast.core.method import DEFAULT_OPTIONS
from salmoncast.methods import NAMES, get_method

pytestmark = pytest.mark.parametrize("method", NAMES)
# The column of the outcome, one of evidence, and those in the outcome's units.
COLUMNS = {
    "abundance": ("abundance", "catch_rate", ["abundance", "preseason"]),
    "indicator": ("outcome", "indicator", ["outcome"]),
    "cwt": ("survival", "tags", []),
    "run-size": ("run", "Sonar", ["run", "Sonar"]),
    "recruits": ("recruits", "spawners", ["recruits", "spawners"]),
    "counts": ("count", None, ["count"]),
    "siblings": ("returns", None, ["returns"]),
}


def years_of(table):
    if "date" in table:
        return table["date"].dt.year
    return table["brood_year"] + 2 if "brood_year" in table else table["year"]


def midseason(table):
    """The choice of a step within the season, and which rows come after it."""
    if "week" in table:
        return {"week": table["week"].min() + 1}, table["week"] > table["week"].min() + 1
    if "date" in table:
        return {"through": "09-28"}, table["date"].dt.strftime("%m-%d") > "09-28"
    return {}, pd.Series(False, table.index)


def quick_models(method, table):
    chosen = get_method(method)
    columns = chosen.prepare(salmoncast.load(method, table), DEFAULT_OPTIONS).columns
    return [name for name in chosen.all_models(columns) if name not in chosen._slow(columns)]


def test_the_method_and_its_study_have_the_common_shape(method):
    entry = REGISTRY[method]
    folder = entry.method_folder().__name__
    recommended, models = (import_module(f"{folder}.{n}") for n in ("_recommended", "_models"))
    assert isinstance(recommended.SETTINGS, recommended.Settings)
    with pytest.raises(dataclasses.FrozenInstanceError):
        setattr(recommended.SETTINGS, dataclasses.fields(recommended.Settings)[0].name, 0)
    assert list(inspect.signature(recommended.fit).parameters) == ["history", "options", "settings"]
    assert callable(recommended.predict) and callable(models.names) and callable(models.fit)
    roles = {"data": "example", "hindcasts": "hindcasts", "simulation": "coverage"}
    for file, function in (roles | ({"checks": "checks"} if entry.report else {})).items():
        assert callable(
            getattr(import_module(f"salmoncast.studies.{entry.study}.{file}"), function)
        )
    assert entry.study_folder().STUDY.method == get_method(method).name == method


def test_the_help_names_the_columns_that_the_reader_needs(method):
    for column in get_method(method).schema(DEFAULT_OPTIONS).columns:
        assert column.name in REGISTRY[method].columns


def test_nothing_from_the_forecast_year_on_leaks_in(method, own_table):
    table, other = own_table(method, finished=True), own_table(method, finished=True, seed=2)
    (outcome, evidence, _), years = COLUMNS[method], years_of(table)
    step, later = midseason(table)
    changed = table.copy()
    changed[years > 2043] = other
    if "date" not in table:
        changed.loc[years == 2043, outcome] = other[outcome]
    changed.loc[(years == 2043) & later, evidence or outcome] *= 3
    made = [
        salmoncast.forecast(method, each, models="all", year=2043, **step).drop(columns="observed")
        for each in (table, changed, table[years <= 2043])
    ]
    assert made[0]["point"].notna().all()
    pd.testing.assert_frame_equal(made[0], made[1])
    pd.testing.assert_frame_equal(made[0], made[2])


def test_a_backtest_repeats_the_forecasts_made_at_the_time(method, own_table):
    table = own_table(method, finished=True)
    choices = {"models": quick_models(method, table), **midseason(table)[0]}
    then = salmoncast.forecast(method, table, year=2044, **choices)
    replayed = salmoncast.backtest(method, table, forecasts=True, **choices).query("year == 2044")
    pd.testing.assert_frame_equal(replayed.reset_index(drop=True), then)


def test_a_missing_year_is_a_gap_in_the_calendar(method, own_table):
    table = own_table(method)
    gap, models = years_of(table) == years_of(table).max() - 2, quick_models(method, table)
    blanked = table.astype({COLUMNS[method][0]: float})
    blanked.loc[gap, COLUMNS[method][0]] = np.nan
    with pytest.warns(salmoncast.SalmoncastWarning, match=str(years_of(table).max() - 2)):
        with_blank = salmoncast.forecast(method, blanked, models=models)
    pd.testing.assert_frame_equal(
        with_blank, salmoncast.forecast(method, table[~gap], models=models)
    )


def test_the_units_do_not_matter(method, own_table):
    table, columns = own_table(method), COLUMNS[method][2]
    scaled = table.assign(**{name: table[name] * 1000 for name in columns or ["effort"]})
    models = ["recommended", "historical"]
    one, other = (
        salmoncast.forecast(method, t, models=models)[[*QUANTILES]] for t in (table, scaled)
    )
    assert other.to_numpy() == pytest.approx(one.to_numpy() * (1000 if columns else 1), rel=1e-3)


def test_bounds_are_ordered_and_positive_and_the_point_is_named(method, own_table):
    rows = salmoncast.backtest(
        method, table := own_table(method), models=quick_models(method, table), forecasts=True
    )
    bounds = rows[list(QUANTILES)].to_numpy()
    # Quantiles that would fall below the fish already counted are all raised to that count.
    at_the_count = np.zeros((len(rows), 1), bool)
    if "counted" in rows:
        counted = rows.groupby(["year", "through"])[["counted"]].transform("max")
        at_the_count = np.isclose(bounds[:, 1:], counted)
    assert (bounds > 0).all() and ((np.diff(bounds) > 0) | at_the_count).all()
    assert set(rows["point_kind"]) <= {"mean", "median", "mode"}
    medians = rows[rows["point_kind"] == "median"]
    assert medians["point"].to_numpy() == pytest.approx(medians["median"].to_numpy())


def test_a_zero_outcome_is_kept_and_named(method, own_table):
    table, (outcome, _, in_fish) = own_table(method), COLUMNS[method]
    worst = years_of(table) == 2043
    zeroed = table.copy()
    zeroed.loc[worst, in_fish if method == "run-size" else outcome] = 0
    models = ["recommended", "historical"]
    with pytest.warns(salmoncast.SalmoncastWarning, match="zero has no percent error.*2043"):
        scores = salmoncast.backtest(method, zeroed, models=models)
    assert np.isfinite(scores[["mae", "mape", "crps_log"]].to_numpy()).all()
    kept, dropped = (
        salmoncast.forecast(method, t, models="historical") for t in (zeroed, table[~worst])
    )
    assert (kept["q10"] < dropped["q10"]).all()


def with_evidence_times(factor, method, table):
    if COLUMNS[method][1] is None:
        pytest.skip("its only evidence is the outcome's own past")
    table.loc[years_of(table) == years_of(table).max(), COLUMNS[method][1]] *= factor
    return table


def test_a_missing_predictor_is_explained_and_leaves_a_forecast(method, own_table):
    table = with_evidence_times(np.nan, method, own_table(method))
    with pytest.warns(
        salmoncast.SalmoncastWarning, match="blank|missing|no (catch|indicator|spawn|tag count)"
    ):
        rows = salmoncast.forecast(method, table, models="all")
    assert rows.loc[rows["model"].isin(["recommended", "historical"]), "point"].notna().all()


def test_a_wild_input_is_flagged_and_gives_no_infinite_or_zero_forecast(method, own_table):
    table = with_evidence_times(10_000, method, own_table(method))
    with pytest.warns(salmoncast.SalmoncastWarning, match="^outside the historical range"):
        rows = salmoncast.forecast(method, table, models="all").dropna(subset="point")
    assert np.isfinite(rows[["point", "q95"]]).all(axis=None) and (rows["point"] > 0).all()


def test_a_short_series_gets_a_plain_error(method, own_table):
    table = own_table(method, range(2030, 2032))
    for verb in (salmoncast.forecast, salmoncast.backtest):
        with pytest.raises(salmoncast.InputError, match="too few years"):
            verb(method, table)


def test_row_order_and_the_calendar_origin_do_not_matter(method, own_table):
    table = own_table(method)
    moved = table.sample(frac=1, random_state=0)
    when = moved.columns.intersection(["year", "brood_year", "date"])[0]
    moved[when] -= pd.DateOffset(years=100) if when == "date" else 100
    models = quick_models(method, table)
    one, other = (
        salmoncast.forecast(method, t, models=models).sort_values("stock", kind="stable")["point"]
        for t in (table, moved)
    )
    assert one.to_numpy() == pytest.approx(other.to_numpy(), rel=1e-6)


def test_the_baseline_needs_only_the_outcome(method, own_table):
    table = own_table(method)
    keys = ["stock", "brood_year", "year", "week", "date", "age", COLUMNS[method][0]]
    bare = table[table.columns.intersection(keys)]
    one, other = (salmoncast.forecast(method, t, models="historical") for t in (table, bare))
    assert one["median"].tolist() == other["median"].tolist()
