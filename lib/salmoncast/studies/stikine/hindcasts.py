"""True forecasts: each year from 2000 on, from the years before it."""

from dataclasses import replace

import numpy as np
import pandas as pd

from salmoncast.core.forecast import to_frame
from salmoncast.core.method import HISTORICAL, RECOMMENDED
from salmoncast.core.replay import replay
from salmoncast.core.scores import scorable, score, shared_cases
from salmoncast.methods.run_size import METHOD
from salmoncast.methods.run_size.structures import fit_structure
from salmoncast.studies.cache import computed
from salmoncast.studies.stikine import settings
from salmoncast.studies.stikine.data import SOURCE, example, stock_table
from salmoncast.studies.stikine.errors import seasons_of
from salmoncast.studies.stikine.models import _distributions, one_year_ahead
from salmoncast.studies.stikine.trees import decision_tree

REPORT_MODEL = "Model 5"  # the best of the seven by CRPS
_ITS_INDICES = ["catch_108", "inriver_catch"]
_SAME_INPUTS = f"{RECOMMENDED}, two catches"
_FIRST_WEEK = settings.SEASONS["early"]  # the report's forecasts usually begin with this one's data


@computed
def _every_model() -> pd.DataFrame:
    """The total run by Models 1-7, and by ours on all six indices and on Model 5's two."""
    total = stock_table().query("stock == @settings.TOTAL")
    models, years = (RECOMMENDED, *settings.MODELS, HISTORICAL), settings.REPLAY_YEARS
    forecasts = [forecast for year in years for forecast in _distributions(total, year, models)]
    two = total[["year", "week", "run", *_ITS_INDICES]]
    same = replay(METHOD, two, [RECOMMENDED], years=years, weeks=settings.WEEKS)
    return to_frame([*forecasts, *(replace(f, model=_SAME_INPUTS) for f in same)])


def hindcasts() -> pd.DataFrame:
    """All Stikine, 2000-2016, in each of weeks 26-32 that Model 5 forecast, on its two catches."""
    rows = _every_model().query("model in [@_SAME_INPUTS, @REPORT_MODEL, @HISTORICAL]")
    rows = shared_cases(rows[rows["week"] >= _FIRST_WEEK])
    return rows.replace({"model": {_SAME_INPUTS: RECOMMENDED}}).reset_index(drop=True)


@computed
def _example_forecasts() -> pd.DataFrame:
    models = METHOD.headline_models(settings.MARINE)
    years, weeks = settings.REPLAY_YEARS, settings.WEEKS
    return to_frame(replay(METHOD, example(), models, years=years, weeks=weeks))


def _scores(part: str) -> pd.DataFrame:
    """Each model's scores, and the baseline's MAPE on just the cases that the model forecast."""
    rows = scorable(_example_forecasts()).sort_values("week", kind="stable")
    rows = rows.assign(season=lambda f: seasons_of(f["week"]), whole="all")
    baseline = rows[rows["model"] == HISTORICAL].drop(columns="model")
    by = ["model", part]
    paired = score(rows[["model", "year", "week"]].merge(baseline), by).set_index(by)["mape"]
    scores = score(rows, by).join(paired.rename("historical_mape"), on=by)
    order = METHOD.headline_models(settings.MARINE)
    scores = scores.sort_values("model", key=lambda m: m.map(order.index), kind="stable")
    shown = ["model", part, "n", "mpe", "mape", "historical_mape", "crps_log", "coverage_80"]
    return scores[shown].reset_index(drop=True)


@SOURCE.recorded
def weekly_scores() -> pd.DataFrame:
    """What `backtest run-size` gives for the example's four marine indices, by model and week."""
    return _scores("week")


@SOURCE.recorded
def season_scores() -> pd.DataFrame:
    """The same by part of the season, then over all weeks."""
    whole = _scores("whole").rename(columns={"whole": "season"})
    return pd.concat([_scores("season"), whole], ignore_index=True)


def weeks_ahead_of_history() -> pd.Series:
    """The week from which each model's MAPE stays below the baseline's; blank if it never does."""
    scores = weekly_scores().query("model != @HISTORICAL")
    behind = scores["week"].where(scores["mape"] >= scores["historical_mape"])
    first = behind.groupby(scores["model"], sort=False).max().fillna(settings.WEEKS[0] - 1) + 1
    return first.where(first.isin(settings.WEEKS)).astype("Int64")


@SOURCE.recorded
def zero_catch_scores() -> pd.DataFrame:
    """Model 2 in the first week if a closed fishery's zero were taken for a catch.

    The report fits such zeros, but makes no forecast from them.
    """
    table, week, r = example(), settings.WEEKS[0], settings.REGRESSIONS["Model 2"]
    cases = table.query("week == @week and year in @settings.REPLAY_YEARS").dropna(subset=r.index)
    fits = [
        fit_structure(table[table["year"] < y], r.index, r.structure, r.weights) for y in cases.year
    ]
    logs = [fit.log_run([x], week)[0] for fit, x in zip(fits, cases[r.index], strict=True)]
    percent, zero = 100 * (np.exp(logs) / cases["run"] - 1), cases[r.index] == 0
    scores = {"mape": percent.abs().mean(), "mpe_of_zeros": percent[zero].mean()}
    return pd.DataFrame([{"n": len(cases), "zeros": zero.sum(), **scores}])


@computed
def _side_by_side() -> pd.DataFrame:
    """Every model and two medians of them, in the years that all of that week's models forecast."""
    rows, tree, medians = _every_model(), decision_tree(settings.TOTAL), []
    for (_, week), case in rows[rows["model"].isin(settings.MODELS)].groupby(["year", "week"]):
        points = case.set_index("model")["point"]
        if (choice := tree.choose(week, None, points.to_dict())).size:
            trusted = points[points.index.isin(choice.models)]
            trusted = trusted if len(trusted) else points  # it trusts only the preseason forecast
            common = case.iloc[0][["year", "week", "observed"]].to_dict()
            for name, chosen in (("the tree's choice", trusted), ("all seven", points)):
                medians.append(common | {"model": f"Median of {name}", "point": chosen.median()})
    rows = pd.concat([rows, pd.DataFrame(medians).dropna()], ignore_index=True)
    rows["median"] = rows["point"]
    return pd.concat(shared_cases(part) for _, part in rows.groupby("week"))


@SOURCE.recorded
def all_model_scores() -> pd.DataFrame:
    """Models 1-7 and the rest on the same cases, by part of the season. "all" is from week 26."""
    rows = _side_by_side().assign(season=lambda f: seasons_of(f["week"]))
    rows = pd.concat([rows, rows[rows["week"] >= _FIRST_WEEK].assign(season="all")])
    scores = score(rows, ["model", "season"])
    return scores[["model", "season", "n", "mape", "crps_log", "coverage_80"]]


@SOURCE.recorded
def _weekly_errors() -> pd.DataFrame:
    """MAPE by model and week, on the same cases."""
    rows = _side_by_side().query("week >= @_FIRST_WEEK")
    return score(rows, ["model", "week"])[["model", "week", "n", "mape"]]


def _with_river_late(total: pd.DataFrame, years: range, delay: int) -> pd.DataFrame:
    """Model 5's percent errors if its river catch is `delay` weeks older than its catch at sea."""
    rows = one_year_ahead(total, years, settings.WEEKS, ["Inriver 5", REPORT_MODEL])
    rows = rows.set_index(["model", "year", "week"]).sort_index()
    inriver, prompt = rows.loc["Inriver 5", "point"], rows.loc[REPORT_MODEL]
    older = inriver.groupby("year").shift(delay)
    point = prompt["point"] + (older - inriver) / settings.CONTRIBUTION
    return (100 * (point / prompt["observed"] - 1)).reset_index(name="percent")


@SOURCE.recorded
def _delayed_errors() -> pd.DataFrame:
    """Model 5's MAPE with late river data, in the weeks where it has all of the shared cases."""
    total = stock_table().query("stock == @settings.TOTAL")
    cases = _side_by_side().query("model == @REPORT_MODEL")[["year", "week"]]
    parts = []
    for delay in (1, 2):
        rows = cases.merge(_with_river_late(total, settings.REPLAY_YEARS, delay))
        mape = rows["percent"].abs().groupby(rows["week"]).agg(lambda e: e.mean(skipna=False))
        parts.append(mape.dropna().reset_index(name="mape").assign(delay=delay))
    return pd.concat(parts, ignore_index=True)


@SOURCE.recorded
def _gain() -> pd.DataFrame:
    """The percent by which `recommended` lowers Model 5's CRPS, and its 90% interval."""
    from salmoncast.studies.comparison import improvement  # which imports every study

    gain = improvement(hindcasts(), RECOMMENDED, REPORT_MODEL)
    return pd.DataFrame([gain], columns=["skill", "low", "high"])
