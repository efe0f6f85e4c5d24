"""The numbers that the chapter's own cells compute, and the tables that it only shows."""

import numpy as np
import pandas as pd
import pytest
from myst_nb.core.read import read_myst_markdown_notebook

import salmoncast
from salmoncast.io.resources import book_root
from salmoncast.present import _maps
from salmoncast.studies.chinook import data, fishery

REPORT = salmoncast.Report("chinook")


def lesson_variables(**parameters):
    """What the cells that follow the table leave behind."""
    text = (book_root() / "chapters" / "chinook.md").read_text(encoding="utf-8")
    found = {}
    for cell in read_myst_markdown_notebook(text, add_source_map=False).cells:
        tags = cell.metadata.get("tags", ())
        if cell.cell_type == "code" and "remove-input" not in tags:
            exec(cell.source, found)
            found.update(parameters if "parameters" in tags else {})
    return found


@pytest.fixture(scope="module")
def worked():
    return lesson_variables()


def test_the_worked_season_has_an_observed_catch_rate_and_fits_as_table_9_does(worked):
    printed = data.published("jackknife-inputs").astype(float).loc[str(worked["lesson"].year)]
    assert np.log(worked["x"]) == pytest.approx(printed["log_catch_rate"], abs=2e-4)
    coefficients = printed[["intercept", "trend", "slope"]].tolist()
    assert worked["fit"].params.tolist() == pytest.approx(coefficients, abs=2e-4)
    assert worked["z"] < worked["mode"] < worked["tau_hat"]


def test_the_year_left_out_by_hand_is_the_first_row_of_table_12(worked):
    printed = data.published("jackknife-points").astype(float).loc[str(worked["left_out"])]
    for model in ("inseason", "bayes"):
        assert worked["by_hand"][model] == pytest.approx(printed[model], abs=0.01)


def test_figures_5_and_6_are_of_1997_and_cover_the_reports_catch_rates(worked):
    rates, taus = worked["rates"], worked["taus"]
    assert (worked["last_year"], worked["last_z"]) == (1997, 1.33)
    assert rates[0] <= 30 and rates[-1] >= 130
    area = np.trapezoid(np.trapezoid(worked["joint"], taus), rates)
    assert area == pytest.approx(1, abs=0.01)


def test_the_update_follows_the_units_and_years_and_ignores_later_data(worked):
    fish, table = 250_000, data.example()
    table.loc[table["year"] >= 1996, "abundance"] = [3.0, 0.2]
    table.loc[table["year"] == 1997, "catch_rate"] = 200
    table[["abundance", "preseason"]] *= fish
    mine = lesson_variables(file=table.assign(year=table["year"] + 25), year=2021)
    for name in ("mode", "tau_hat"):
        assert mine[name] == pytest.approx(fish * worked[name])


def test_the_landings_used_are_the_first_days_of_an_opening():
    for year, season in data.given("seasons").iterrows():
        first, last = (pd.Timestamp(f"{year}/{season[end]}") for end in ("first", "last"))
        assert season["first"] in [period.split("–")[0] for period in season["open"].split(", ")]
        assert (last - first).days + 1 == (4 if year == 1992 else 5)


def test_the_stocks_with_an_agency_forecast_are_those_of_appendix_a():
    by_agency = REPORT.result("Table 3").query("method != 'C'")
    assert set(by_agency["stock"]) == set(REPORT.result("Appendix A")["stock"])


def test_the_screening_residuals_are_those_of_a_line_through_the_logarithms():
    rows = fishery.screening_table()
    pts, index = np.log(rows["PTS"]), np.log(rows["abundance"])
    expected = index - np.polyval(np.polyfit(pts, index, 1), pts)
    assert fishery._screening_residuals()["residual"].tolist() == pytest.approx(expected.tolist())


def test_the_map_keeps_its_credit():
    assert _maps.CREDIT in (book_root() / "data" / "chinook" / "items.toml").read_text("utf-8")
