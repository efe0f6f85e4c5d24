"""One simulated table, written in every layout and format, gives one forecast."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from saving import FORMATS, rows_of, save

import salmoncast

pytestmark = pytest.mark.filterwarnings("ignore::salmoncast.SalmoncastWarning")
FEW = settings(
    max_examples=4,
    phases=[Phase.generate],
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)


def daily_counts(seed, first_day):
    """Five seasons and part of a sixth. No year here has 29 February in its season."""
    rng, seasons = np.random.default_rng(seed), []
    for year in range(2008, 2014):
        dates = pd.date_range(f"{year}-{first_day}", periods=25 if year == 2013 else 50)
        shape = np.exp(-(((np.arange(len(dates)) - 25) / 9) ** 2) / 2)
        counts = rng.poisson(400 * shape * rng.lognormal(0, 0.3, len(dates)))
        seasons.append(pd.DataFrame({"date": dates, "count": counts, "Year": year}))
    t = pd.concat(seasons, ignore_index=True)
    dates = t["date"].dt
    return t.assign(
        iso=dates.strftime("%Y-%m-%d"),
        Date=dates.strftime("%b %d"),
        Month=dates.strftime("%b"),
        Day=dates.day,
        Cum=t.groupby("Year")["count"].cumsum(),
        Left=t["count"] // 3,
        Right=t["count"] - t["count"] // 3,
    )


def wide(t, index, columns, values="count"):
    return t.pivot_table(values, index, columns, sort=False).reset_index()


def for_each_year(t, *kinds):
    """Two rows of headings, each year's given once, and the rows below them."""
    table = t.pivot_table(list(kinds), "Date", "Year", sort=False).swaplevel(axis=1)
    table = table[[(year, kind) for year in t["Year"].unique() for kind in kinds]]
    years = [int(year) if kind == kinds[0] else None for year, kind in table]
    body = rows_of(table.set_axis(range(len(years)), axis=1).reset_index())[1:]
    return [[None, *years], ["Date", *(kind for _, kind in table)], *body]


def in_one_row(rows):
    top, low, *body = rows
    years = pd.Series(top[1:]).ffill().astype(int)
    return [["Date", *(f"{y} {kind}" for y, kind in zip(years, low[1:], strict=True))], *body]


def with_subtotals(t):
    table = wide(t, "Date", "Year")
    table["All years"] = table.sum(axis=1, numeric_only=True)
    rows = [list(table)]
    for month, days in table.groupby(table["Date"].str[:3], sort=False):
        rows += [*rows_of(days)[1:], [month, *days.sum(numeric_only=True)]]
    return rows


def banks(t, *keys):
    return t.melt(list(keys), ["Left", "Right"], "Bank", "fish").rename(columns={"iso": "date"})


def named_once(t):
    labels = pd.Series("Coho", t.index).mask(t["Year"].duplicated())
    coho = pd.DataFrame({"Species": labels, "date": t["iso"], "count": t["count"]})
    return pd.concat([coho, coho.assign(Species=labels.replace("Coho", "Chum"), count=7)])


# Each layout gives its rows, or a table, and the keywords that it needs.
DAILY = {
    "a row for each date": (lambda t: t[["iso", "count"]].rename(columns={"iso": "date"}), {}),
    "month and day": (lambda t: t[["Year", "Month", "Day", "count"]], {}),
    "running totals": (lambda t: t[["Year", "Date", "Cum"]], {}),
    "a column for each year": (lambda t: wide(t, "Date", "Year"), {}),
    "running totals by year": (lambda t: wide(t, "Date", "Year", "Cum"), {}),
    "a column for each month": (lambda t: wide(t, ["Year", "Day"], "Month"), {}),
    "a column for each day": (lambda t: wide(t, ["Year", "Month"], "Day"), {}),
    "a column for each date": (lambda t: wide(t, "Year", "Date"), {}),
    "two rows of headings": (lambda t: for_each_year(t, "count", "Cum"), {}),
    "paired columns": (lambda t: in_one_row(for_each_year(t, "Cum", "count")), {}),
    "subtotals": (with_subtotals, {}),
    "banks in rows": (lambda t: banks(t, "iso"), {"sum": "Bank"}),
    "banks in rows, years across": (
        lambda t: wide(banks(t, "Date", "Year"), ["Date", "Bank"], "Year", "fish"),
        {"sum": "Bank"},
    ),
    "banks in columns": (
        lambda t: t[["Year", "Date", "Left", "Right"]],
        {"columns": {"count": "Left+Right"}},
    ),
    "banks under each year": (
        lambda t: for_each_year(t, "Left", "Right"),
        {"columns": {"count": "Left+Right"}},
    ),
    "species named once a season": (named_once, {"where": {"Species": "Coho"}}),
}


def forecast_from(method, made, kind, folder, titled, **reading):
    rows = made if isinstance(made, list) else rows_of(made)
    rows = [[cell.item() if isinstance(cell, np.generic) else cell for cell in row] for row in rows]
    titles = [["Alder River"], ["Year", 2013], []] if titled else []
    return salmoncast.forecast(method, save(folder, kind, [*titles, *rows]), **reading)


@pytest.mark.parametrize("layout", DAILY)
@FEW
@given(
    seed=st.integers(0, 999),
    first_day=st.sampled_from(["06-12", "08-25", "12-05"]),
    kind=st.sampled_from(FORMATS),
    titled=st.booleans(),
)
def test_daily_counts(layout, seed, first_day, kind, titled, tmp_path):
    table, (write, reading) = daily_counts(seed, first_day), DAILY[layout]
    rows = forecast_from("counts", write(table), kind, tmp_path, titled, **reading)
    pd.testing.assert_frame_equal(rows, salmoncast.forecast("counts", table[["date", "count"]]))


def by_brood(t):
    return t.assign(year=t["year"] - t["age"].astype(int)).rename(columns={"year": "Brood year"})


def sexes(t):
    t = t.assign(Male=t["returns"] // 2, Female=t["returns"] - t["returns"] // 2)
    return t.melt(["year", "age"], ["Male", "Female"], "Sex", "Fish")


AGES = {
    "long": (lambda t: t, {}),
    "long by brood": (by_brood, {}),
    "wide": (lambda t: wide(t.assign(age="Age " + t["age"]), "year", "age", "returns"), {}),
    "brood table": (lambda t: wide(by_brood(t), "Brood year", "age", "returns"), {}),
    "sexes in rows": (sexes, {"sum": "Sex"}),
}


@pytest.mark.parametrize("layout", AGES)
@FEW
@given(seed=st.integers(0, 999), kind=st.sampled_from(FORMATS), titled=st.booleans())
def test_returns_by_age(layout, seed, kind, titled, own_table, tmp_path):
    table = own_table("siblings", finished=True, seed=seed).query("stock == 'Alder Creek'")
    table, (write, reading) = table.drop(columns="stock").round(), AGES[layout]
    rows = forecast_from("siblings", write(table), kind, tmp_path, titled, **reading)
    pd.testing.assert_frame_equal(rows, salmoncast.forecast("siblings", table))
