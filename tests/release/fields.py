"""The fields that each verb returns, on the tables that a release saved."""

from pathlib import Path

import salmoncast

CASES = Path(__file__).parents[1] / "cases"
LIMITS = {"cwt": 0.05, "abundance": 1.0}


def method_fields(method, table):
    """Each verb's columns, in order, with and without the options that add some."""
    limit = LIMITS.get(method, 9000)
    goal, few = (limit, 2 * limit), {"models": "historical", "start": 2044}
    made = {
        "load": salmoncast.load(method, table),
        "forecast": salmoncast.forecast(method, table),
        "forecast threshold": salmoncast.forecast(method, table, threshold=limit),
        "forecast goal": salmoncast.forecast(method, table, goal=goal),
        "backtest": salmoncast.backtest(method, table, **few),
        "backtest threshold": salmoncast.backtest(method, table, threshold=limit, **few),
        "backtest forecasts": salmoncast.backtest(method, table, forecasts=True, **few),
    }
    if method == "siblings":
        made["forecast by age"] = salmoncast.forecast(method, table, by_age=True)
    return {verb: list(rows) for verb, rows in made.items()}


def other_fields():
    """Those of the verbs that take no method."""
    exports = CASES / "rmis_releases.csv", CASES / "rmis_two_agencies.csv"
    made = {
        "verify": salmoncast.verify("coho-indicators"),
        "data": salmoncast.data(),
        "import daily": salmoncast.import_daily(CASES / "daily_base.csv", name="weir"),
        "import rmis": salmoncast.import_rmis(*exports),
    }
    return {verb: list(rows) for verb, rows in made.items()}
