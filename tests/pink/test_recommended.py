from dataclasses import fields, replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from salmoncast.core.forecast import to_frame
from salmoncast.core.replay import replay
from salmoncast.core.scores import score, shared_cases
from salmoncast.io._yearly.table import load_table
from salmoncast.methods.recruits import METHOD
from salmoncast.methods.recruits._recommended import SETTINGS, fit_recommended
from salmoncast.methods.recruits.panel import Panel
from salmoncast.studies.pink.simulation import coverage, simulated_stocks


def recent(values, year):
    earlier = values[values.index < year].dropna()
    weights = 0.5 ** ((year - earlier.index.to_numpy()) / 8)
    return np.average(earlier, weights=weights) if len(earlier) else np.nan


def chapter_terms(table):
    """The chapter's equation for `recommended`, one row at a time."""
    rows = []
    for stock, broods in table.groupby("stock"):
        broods = broods.set_index("brood_year")
        returns, spawners = np.log(broods["recruits"]), np.log(broods["spawners"])
        squares = {}
        for year in broods.index:
            line = returns[(returns.index < year) & (returns.index % 2 == year % 2)]
            parts = [line.iloc[-1] if len(line) else np.nan, recent(line, year)]
            parts += [recent(returns, year), spawners[year] + recent(returns - spawners, year)]
            gap, scatter = parts[1] - parts[2], recent(pd.Series(squares, dtype=float), year)
            parts[2] += np.nan_to_num(gap**3 / (gap**2 + scatter))
            squares[year] = (returns[year] - parts[1]) ** 2
            mean = pd.Series(parts).mean()
            row = {"stock": stock, "region": broods["region"][year], "year": year, "mean": mean}
            row["error"] = returns[year] - mean if len(line) else np.nan
            row["sst"] = broods["sst"][year] - recent(broods["sst"], year)
            rows.append(row | {f"x{k}": part - mean for k, part in enumerate(parts)})
    terms = pd.DataFrame(rows)
    before = terms.assign(year=terms["year"] + 1).set_index(["stock", "year"])["error"]
    terms = terms.join(before.rename("x_last"), on=["stock", "year"])
    return terms.assign(warmth=terms["sst"] / np.sqrt((terms["sst"] ** 2).mean()))


def pooled_spread(errors, stocks):
    sizes = errors.abs().groupby(stocks)
    return np.sqrt(np.pi / 2) * (sizes.sum() + 5 * errors.abs().mean()) / (sizes.count() + 5)


def shrunk(rows, columns, outcome, sd, start=0.0):
    """A posterior mean by statsmodels, with the prior as further rows; applied to every row."""
    x, k = rows[columns].fillna(0).to_numpy(float), len(columns)
    y = np.append(outcome[rows.index], np.ones(k) * start)
    weights = np.append(rows["spread"] ** -2, np.full(k, sd**-2))
    fit = sm.WLS(y, np.vstack([x, np.eye(k)]), weights, missing="drop").fit()
    return pd.Series(x @ fit.params, rows.index)


def test_matches_the_chapters_equation_one_regression_at_a_time():
    table = simulated_stocks(stocks=5, years=15, seed=4, gaps=0.1)
    table.loc[table["brood_year"] == 1975, "recruits"] = np.nan
    terms = chapter_terms(table)
    terms["spread"] = terms["stock"].map(pooled_spread(terms["error"], terms["stock"]))
    error, columns = terms["error"], list(terms.filter(regex="^x"))
    total = shrunk(terms, columns, error, 0.1, [0, 0, 0, 0, 0.1])
    faded = terms.assign(spread=terms["spread"] * 2 ** ((1975 - terms["year"]) / 16))
    total += pd.concat(
        shrunk(r, ["warmth"], error - total, 0.2) for _, r in faded.groupby("region")
    )
    total += pd.concat(shrunk(r, columns, error - total, 0.1) for _, r in terms.groupby("stock"))

    panel, now = Panel.of(table, 1975), terms["year"] == 1975
    fit, forecast = fit_recommended(panel), np.isin(panel.stocks, terms.loc[now, "stock"])
    assert forecast.sum() >= 3
    assert fit.center[forecast] == pytest.approx((terms["mean"] + total)[now].to_numpy())
    # Allowing for what the fit has seen widens the in-sample errors, but not by much.
    widening = fit.spread / pooled_spread(error - total, terms["stock"])
    assert widening.between(1.01, 1.2).all()


@pytest.mark.parametrize("name", [field.name for field in fields(SETTINGS)])
def test_every_setting_is_used(name):
    panel = Panel.of(simulated_stocks(stocks=4, years=15), 1975)
    changed = replace(SETTINGS, **{name: 2 * getattr(SETTINGS, name)})
    assert not np.allclose(fit_recommended(panel, changed).spread, fit_recommended(panel).spread)


def test_intervals_cover_with_drift_heavy_tails_and_gaps():
    row = coverage().set_index("model").loc["recommended"]
    assert row["n"] > 1000
    assert 75 <= row["coverage_80"] <= 85


@pytest.mark.parametrize(
    "unlike",
    [{"dominance": 2.5}, {"drift": 0.25, "noise": 0.25}, {"gaps": 0.3}, {"sst_effect": 0}],
    ids=str,
)
def test_beats_the_simple_models_on_unlike_stocks(unlike):
    table = load_table("recruits", simulated_stocks(stocks=40, seed=11, **unlike))
    models = ["recommended", "two-cycle-mean", "ricker", "historical"]
    scores = score(shared_cases(to_frame(replay(METHOD, table, models)))).set_index("model")
    assert scores["crps_log"].idxmin() == "recommended"
    assert 75 <= scores.loc["recommended", "coverage_80"] <= 85


def test_one_stock_with_a_dominant_line_keeps_its_lines_apart():
    years = np.arange(2000, 2022)
    level = np.where(years % 2, 1e4, 1e6)
    recruits = level * np.random.default_rng(5).lognormal(0, 0.3, len(years))
    rows = pd.DataFrame({"brood_year": years, "recruits": recruits, "spawners": np.nan})
    made = replay(METHOD, load_table("recruits", rows), ["recommended"], years=[2022, 2023])
    assert [f.point for f in made] == pytest.approx([1e6, 1e4], rel=0.3)
