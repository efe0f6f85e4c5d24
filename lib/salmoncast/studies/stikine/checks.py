"""The report's numbers against ours. All but its own arithmetic need the public data."""

from collections.abc import Callable, Iterator

import pandas as pd

from salmoncast.core.checks import Check, rounding
from salmoncast.methods.run_size.classes import Classes
from salmoncast.methods.run_size.terminal import inriver_from_terminal, terminal_from_inriver
from salmoncast.studies.stikine import errors, settings
from salmoncast.studies.stikine.data import SOURCE
from salmoncast.studies.stikine.errors import _LATER_KEYS, LEAF, published
from salmoncast.studies.stikine.selection import structure_table

_REVISED = "The public workbook is a 2018 revision of the report's data, which were not found."
_NO_OTHER_FIT = (
    f"{_REVISED} No other constant inside the logarithm, and no other weights that we tried, give "
    "the printed values."
)
_INSEASON = (
    "The report tested its models on catches and stock shares as estimated in season, which we "
    "did not find."
)
_A_WEEK_ON = (
    f"{_INSEASON} Giving each week's data the next week's intercept, as its equation 2 can be "
    "read, halves the usual gap but does not give the printed values."
)
_SETTLED = f"{_INSEASON} We use the values that were settled after each season."
_NO_PRESEASON = "The series of preseason forecasts was not found."
_NO_INDEX = "The workbook lacks this model's index in these years and weeks."
_BEGIN_LATER = "The workbook's inriver data begin a week later."
_STOCKS = {settings.TOTAL: "all Stikine", settings.TAHLTAN: "Tahltan"}
# By printed column: our column, its name in a check, and the tolerance.
_TABLE_2 = {
    "k": ("k", "K", 0.0),
    "n": ("n", "n", 0.0),
    "delta_aicc": ("delta_aicc", "ΔAICc", rounding(0)),
    "r_squared": ("adjusted_r_squared", "adjusted R²", rounding(2)),
}


def _lookup(
    result: Callable[[], pd.DataFrame], keys: list[str]
) -> Callable[[object, str], float | None]:
    """Our value by key and column. A recorded result is not a recomputation, so it is not used."""
    ours = result().set_index(keys).to_dict("index") if SOURCE.available else {}
    return lambda key, column: ours[key][column] if key in ours else None


def _arithmetic() -> Iterator[Check]:
    example = inriver_from_terminal(87_700, 6_870, 0.92)
    yield Check("Results", "Inriver 1, worked example", 80_233, example, rounding(0))
    divisor = 1 / terminal_from_inriver(1, 0, 1, settings.CONTRIBUTION)
    yield Check("Results", "Models 5-7, assumed Stikine contribution", 0.9, divisor, rounding(2))
    for row in published("mean-runs").itertuples():
        # The printed mean and the printed bound are both rounded.
        classes, tolerance = Classes.around(row.run), 1.1 * rounding(0) + rounding(0)
        yield Check("Methods", f"{row.stock}: mean less 10%", row.low, classes.low, tolerance)
        yield Check("Methods", f"{row.stock}: mean plus 10%", row.high, classes.high, tolerance)


def _classes() -> Iterator[Check]:
    ours = _lookup(errors.class_means, ["stock"])
    for row in published("mean-runs").itertuples():
        item, mean = f"{row.stock}: mean run, 1994-2014", ours(row.stock, "run")
        group = "Methods, mean runs"
        yield Check("Methods", item, row.run, mean, rounding(0), _REVISED, group=group)
    for stock, years in published("classes").groupby("stock", sort=False):
        same = None
        if SOURCE.available:
            same = len(years.merge(errors.yearly_errors()[list(years)].drop_duplicates()))
        yield Check("Methods", f"{stock}: years in the printed class", len(years), same, 0)


def _structures() -> Iterator[Check]:
    keys, printed = ["stock", "model", "structure"], published("structures")
    ours = _lookup(structure_table, keys)
    for key, row in printed.set_index(keys).iterrows():
        fits = f"Table 2, fit of the {_STOCKS[key[0]]} regressions"
        for heading, (column, name, tolerance) in _TABLE_2.items():
            item = "{} {}, {}: ".format(*key) + name
            cause, group = (_NO_OTHER_FIT, fits) if tolerance else ("", "")  # K and n must match
            numbers = (row[heading], ours(key, column), tolerance)
            yield Check("Table 2", item, *numbers, cause, group=group)


def _later_years() -> Iterator[Check]:
    ours = _lookup(errors.later_errors, _LATER_KEYS)
    changed = _lookup(errors._later_errors_a_week_on, _LATER_KEYS)
    for key, row in published("errors-2015-2016").set_index(_LATER_KEYS).iterrows():
        note = _why_none(key[-1], ours(key, "mpe"), _BEGIN_LATER)
        river = "marine Models 1-4" if key[-1] in settings.MODELS[:4] else "inriver Models 5-7"
        group = "" if note else f"Appendix 8, errors of the {river} in 2015 and 2016"
        for measure, value in row.items():
            item = "{} {}, {} season, {}: ".format(*key) + measure.upper()
            numbers, after = (value, ours(key, measure), rounding(0)), changed(key, measure)
            yield Check("Appendix 8", item, *numbers, _A_WEEK_ON, note, group, after)


def _best_years(rows: pd.DataFrame) -> pd.DataFrame:
    """The `percent` closest to zero, for each leaf, model and measure."""
    closest = rows.sort_values("percent", key=abs, kind="stable")
    return closest.drop_duplicates([*LEAF, "model", "measure"]).sort_index()


def _our_best_years() -> pd.DataFrame:
    rows = errors._test_errors().melt([*LEAF, "model"], ["mpe", "mape"], "measure", "percent")
    return _best_years(rows)


def _why_none(model: str, ours: float | None, lack: str = _NO_INDEX) -> str:
    """Why we have no number for a model, when the cause is not that the public data are absent."""
    if model == settings.PRESEASON:
        return _NO_PRESEASON
    return lack if SOURCE.available and ours is None else ""


def _test_years() -> Iterator[Check]:
    """Appendix 7 does not name its years, so only each model's best year can be compared."""
    keys = [*LEAF, "model", "measure"]
    ours = _lookup(_our_best_years, keys)
    for key, row in _best_years(published("preferred-errors")).set_index(keys).iterrows():
        item = "{} {} season, {} run, {}: best year's ".format(*key) + key[-1].upper()
        value, group = ours(key, "percent"), "Appendix 7, each preferred model's best test year"
        note = _why_none(key[-2], value)
        yield Check("Appendix 7", item, row["percent"], value, rounding(0), _SETTLED, note, group)


def _trees() -> Iterator[Check]:
    """Each place in a published tree counts 1, and so does ours if our errors give it too."""
    keys = [*LEAF, "model"]
    tested = _lookup(_our_best_years, [*keys, "measure"])
    kept = set(errors.own_leaves().set_index(keys).index)
    for key in published("trees").set_index(keys).index:
        table = "Appendix 5" if key[0] == settings.TOTAL else "Appendix 6"
        item = "{} {} season, {} run, {}: in the tree (1) or not (0)".format(*key)
        ours = None if tested((*key, "mape"), "percent") is None else int(key in kept)
        group = "Appendices 5 and 6, places in the decision trees"
        yield Check(table, item, 1, ours, 0, _SETTLED, _why_none(key[-1], ours), group)


def checks() -> list[Check]:
    """Every comparison."""
    return [*_arithmetic(), *_classes(), *_structures(), *_trees(), *_test_years(), *_later_years()]
