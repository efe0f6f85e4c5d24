"""The `counts` method on simulated runs, whose truth is known."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

import salmoncast
from salmoncast.core._floor import count_plus
from salmoncast.core._gaps import fill
from salmoncast.core._notes import Note
from salmoncast.core.distribution import Distribution
from salmoncast.core.errors import collected_warnings
from salmoncast.core.forecast import QUANTILES, to_frame
from salmoncast.core.replay import replay
from salmoncast.methods.counts import METHOD
from salmoncast.methods.counts._expected import _correlations, pattern_weights
from salmoncast.methods.counts._remainder import Past, total_of
from salmoncast.methods.counts._settings import SETTINGS
from salmoncast.methods.counts._timing import isotonic
from salmoncast.studies._rivers import simulation
from salmoncast.studies._rivers.data import runs
from salmoncast.studies._rivers.simulation import simulated_run

pytestmark = pytest.mark.filterwarnings("ignore::salmoncast.SalmoncastWarning")
DAYS = np.arange(80)
BY_TIMING = ["run_if_early", "run_if_on_time", "run_if_late"]


def bell(size, peak=40):
    return size * stats.norm.pdf(DAYS, peak, 9)


def table_of(curves, first="2000-06-01"):
    starts = [pd.Timestamp(first) + pd.DateOffset(years=at) for at in range(len(curves))]
    seasons = [
        pd.DataFrame({"date": pd.date_range(start, periods=len(curve)), "count": curve})
        for start, curve in zip(starts, curves, strict=True)
    ]
    return pd.concat(seasons, ignore_index=True)


def usual(years=20, size=0.4, timing=3.0, seed=0):
    rng = np.random.default_rng(seed)
    return [bell(50_000 * rng.lognormal(0, size), rng.normal(40, timing)) for _ in range(years)]


def ours(table, models="recommended", **options):
    return salmoncast.forecast("counts", table, models=models, **options).iloc[0]


def with_notes(table, **options):
    with collected_warnings(pass_on=False) as notes:
        return ours(table, **options), notes


@given(st.floats(0, 1e9), st.floats(-5, 15), st.floats(0.01, 4), st.floats(0, 1e4))
def test_a_floored_total_is_never_below_the_count(count, center, spread, offset):
    run = count_plus(count, Distribution.student_t(center, spread, 4), offset)
    assert run.quantile([1e-9, 0.05, 0.5]).min() >= count and run.cdf(count) == 0


def test_a_floored_total_is_a_shifted_lognormal():
    run = count_plus(900, Distribution.normal(np.log(110), 0.5), offset=10)
    reference, totals = stats.lognorm(0.5, loc=890, scale=110), [950, 1000, 1200]
    assert run.cdf(totals) == pytest.approx(reference.cdf(totals))
    assert run.pdf(totals) == pytest.approx(reference.pdf(totals))
    assert run.mean() == pytest.approx(reference.mean(), rel=1e-4)
    assert [count_plus(900, None).pit(total) for total in (899, 900, 901)] == [0, 0.5, 1]


def test_pattern_weights_are_ordinary_kriging():
    years, pattern = np.array([1, 2, 3, 5, 6, 9, 10]), SETTINGS.size_patterns[10:11]
    covariance = _correlations(pattern)[0][abs(years[:, None] - years)]
    system = np.block([[covariance[:-1, :-1], np.ones((6, 1))], [np.ones(6), 0]])
    kriging = np.linalg.solve(system, np.append(covariance[:-1, -1], 1))[:-1]
    weights = pattern_weights(years, np.arange(6.0), pattern, 0.5, 3)[-1]
    assert weights == pytest.approx(kriging, abs=2e-3)


def test_expansion_is_the_count_over_the_mean_share():
    past, now = usual(), bell(70_000)[:35]
    share = np.mean([curve[:35].sum() / curve.sum() for curve in past])
    assert ours(table_of([*past, now]), "expansion")["median"] == pytest.approx(now.sum() / share)


def test_the_count_is_trusted_where_size_varies_and_not_where_timing_does():
    now = bell(100_000)[:30]
    by_size = ours(table_of([*usual(size=1.0, timing=0.5), now]))
    by_timing = ours(table_of([*usual(size=0.05, timing=6), now]))
    assert by_size["median"] == pytest.approx(100_000, rel=0.2)
    assert by_timing["median"] == pytest.approx(55_000, rel=0.2)


@pytest.mark.parametrize("period", [2, 4])
def test_a_dominant_line_is_expected_before_its_fish_arrive(period):
    past = [curve * (20 if at % period == 0 else 1) for at, curve in enumerate(usual(size=0.3))]
    strong, weak = (ours(table_of([*past[:n], np.zeros(1)]))["median"] for n in (16, 17))
    assert strong > 500_000 and weak < 100_000


def test_odd_and_even_lines_keep_their_own_timing():
    past = [bell(50_000, 32 + 16 * (at % 2) + at % 3) for at in range(20)]
    early, late = (ours(table_of([*past[:n], np.zeros(1)]))["midpoint_usual"] for n in (18, 19))
    assert early <= "07-07" and late >= "07-17"


def test_a_late_run_is_seen_to_be_late_and_larger_if_so():
    early_on = ours(table_of([*usual(), bell(50_000)[:30]]))
    assert early_on["run_if_on_time"] < early_on["run_if_late"]
    assert early_on["midpoint_early"] < early_on["midpoint"] < early_on["midpoint_late"]
    late = ours(table_of([*usual(), bell(50_000, 47)[:62]]))
    assert late["days_late"] == pytest.approx(7, abs=2) and late["p_late"] > 0.95


@pytest.mark.parametrize("seed", range(6))
def test_the_same_count_never_means_a_smaller_run_if_it_is_later(seed):
    table = simulated_run(12, seed, size=10 ** (2 + seed % 4), spikes=0.3 * seed)
    dates = pd.date_range("2001-06-01", "2001-09-05", freq="4D").strftime("%m-%d")
    rows = to_frame(replay(METHOD, table, ["recommended"], years=[1997, 2001, 2004], dates=dates))
    totals = rows[BY_TIMING]
    assert totals.notna().all(axis=1).sum() > 10
    assert not (totals < totals.cummax(axis=1)).any(axis=None)


@pytest.mark.public_data
def test_totals_by_timing_that_are_out_of_order_are_pooled():
    row = ours(runs()["Chilkoot sockeye"], year=2022, through="06-20")
    early, on_time, late = row[BY_TIMING]
    assert early == pytest.approx(71_800, abs=50) and 74_600 < on_time == late < 82_100


@given(st.lists(st.tuples(st.floats(0, 1e6), st.floats(0.01, 1)), min_size=1, max_size=6))
def test_isotonic_regression_agrees_with_scipy(pairs):
    values, weights = np.array(pairs).T
    fitted = isotonic(values, weights)
    assert fitted == pytest.approx(optimize.isotonic_regression(values, weights=weights).x)
    assert fitted == sorted(fitted)


@pytest.mark.parametrize("model", ["recommended", "expansion", "weighted"])
def test_the_forecast_closes_on_the_count(model):
    table = table_of([*usual(), bell(140_000).round()])
    made = ours(table, model, threshold=100_000)
    assert set(made[list(QUANTILES)]) == {bell(140_000).round().sum()} and made["p_below"] == 0


def test_no_fish_is_evidence_and_is_continuous_with_a_few():
    (none, notes), (four, _) = (
        with_notes(table_of([*usual(), np.append(np.zeros(39), fish)]), threshold=20_000)
        for fish in (0, 4)
    )
    assert none["p_below"] > 0.9 and none["median"] <= four["median"] < 1.5 * none["median"]
    assert any("no fish in the last 40 days" in note for note in notes)


def test_a_flood_is_filled_named_and_widens_the_interval():
    noisy = [c * np.random.default_rng(at).lognormal(0, 0.4, 80) for at, c in enumerate(usual())]
    whole = bell(50_000)[:70]
    flooded = np.where((DAYS[:70] > 36) & (DAYS[:70] < 44), np.nan, whole)
    (clean, quiet), (made, notes) = (with_notes(table_of([*noisy, c])) for c in (whole, flooded))
    assert made["filled"] == pytest.approx(whole[37:44].sum(), rel=0.15)
    assert made["median"] == pytest.approx(clean["median"], rel=0.05)
    assert made["q90"] - made["q10"] > 3 * (clean["q90"] - clean["q10"])
    assert all(Note.of(note).level == "info" for note in quiet)
    assert any("7 day(s) have no record, and hold 2" in note for note in notes)


def test_a_season_that_is_mostly_unseen_gets_no_advice():
    now = np.where(DAYS[:60] < 48, np.nan, bell(50_000)[:60])
    assert (
        Note.of(with_notes(table_of([*usual(), now]), threshold=30_000)[1][0]).level == "blocking"
    )


def test_gaps_are_filled_exactly_where_seasons_share_one_curve():
    truth = np.array([bell(size) for size in (1e3, 5e3, 2e4, 8e4, 3e4)])
    counts = truth.copy()
    counts[0, :25] = counts[1, 38:42] = np.nan
    assert fill(counts).totals == pytest.approx(truth.sum(axis=1), rel=2e-3)


def test_a_season_that_ends_early_is_named_and_left_out():
    curves = [*usual(), bell(50_000)[:40]]
    broken = [curve[:38] if at == 7 else curve for at, curve in enumerate(curves)]
    made, notes = with_notes(table := table_of(broken))
    assert any("left out" in note and "2007 (6" in note for note in notes)
    assert made["median"] == pytest.approx(ours(table[table["date"].dt.year != 2007])["median"])


def test_later_seasons_do_not_change_how_earlier_gaps_are_filled():
    table = simulated_run(years=25, floods=0.7)
    later = table["date"] > "2005-07-15"
    changed = table.assign(count=table["count"].mask(later, table["count"] ** 2 // 100))
    changed = changed[~later | (changed["date"].dt.month < 8)]
    one, other, cut = (
        salmoncast.forecast("counts", t, year=2005, through="07-15").drop(columns="observed")
        for t in (table, changed, table[~later])
    )
    assert one.equals(other) and one.equals(cut)


def test_a_preseason_forecast_counts_for_as_much_as_its_record():
    past = usual(size=0.7)
    table, rng = table_of([*past, bell(50_000)[:15]]), np.random.default_rng(1)

    def doubling(error):
        issued = [curve.sum() * rng.lognormal(0, error) for curve in past]
        low, high = (
            ours(table.assign(preseason=np.array([*issued, now])[table["date"].dt.year - 2000]))
            for now in (35_000, 70_000)
        )
        return high["median"] / low["median"]

    assert doubling(0.05) > 1.7 and doubling(3.0) < 1.15


def test_a_run_across_new_year_and_leap_days_is_forecast_as_a_summer_one():
    curves = [*usual(), bell(60_000)[:45]]
    summer, winter = ours(table_of(curves)), ours(table_of(curves, "2000-12-01"))
    assert (winter["year"], winter["through"]) == (2020, "01-14")
    assert winter["median"] == pytest.approx(summer["median"])
    leaping = table_of(curves, "2000-01-20")
    counted = [ours(leaping, through=date)["counted"] for date in ("02-28", "02-29", "03-01")]
    assert counted == pytest.approx(curves[-1].cumsum()[39:42])


def test_the_latest_season_is_scored_only_once_it_reaches_the_usual_end():
    scored = [
        salmoncast.backtest("counts", table_of([*usual(11), bell(5e4)[:days]]), through="07-01")
        for days in (45, 72)
    ]
    assert [scores["n"].tolist() for scores in scored] == [[1] * 4, [2] * 4]


def test_weeks_give_nearly_the_answer_of_days():
    past, now = np.array(usual())[:, :77], bell(80_000)[:42]
    daily = total_of(Past(np.arange(20), past), 20, now)
    weeks = Past(np.arange(20), past.reshape(20, 11, 7).sum(axis=2), step_days=7)
    weekly = total_of(weeks, 20, now.reshape(6, 7).sum(axis=1))
    assert weekly.median() == pytest.approx(daily.median(), rel=0.05)


@given(st.integers(0, 10_000), st.integers(3, 12), st.integers(0, 12), st.sampled_from([1, 7]))
@pytest.mark.filterwarnings("error")
def test_tiny_ragged_counts_always_give_a_sound_forecast(seed, years, steps, step_days):
    rng = np.random.default_rng(seed)
    counts = rng.poisson(rng.lognormal(-1, 2, (years + 1, 12))) - (
        rng.random((years + 1, 12)) < 0.1
    )
    counts[0, 5] += 20
    now = np.where(rng.random(steps) < 0.2, np.nan, counts[-1, :steps])
    run = total_of(Past(np.arange(years), counts[:-1] * 1.0, step_days), years, now)
    quantiles = run.quantile(list(QUANTILES.values()))
    assert np.isfinite(quantiles).all() and (np.diff(quantiles) >= 0).all()
    assert quantiles[0] >= np.nansum(now) and quantiles[0] > 0


def test_a_short_record_gives_wider_intervals():
    def width(years):
        pasts = (Past(np.arange(years), np.array(usual(years, seed=seed))) for seed in range(12))
        runs = (total_of(past, years, bell(50_000)[:35]) for past in pasts)
        return np.mean([np.ptp(np.log(run.quantile([0.05, 0.95]))) for run in runs])

    assert width(3) > 1.15 * width(30)


def test_intervals_hold_on_simulated_runs():
    assert 73 < simulation.coverage().set_index("model").loc["recommended", "coverage_80"] < 87


@pytest.mark.public_data
def test_the_dam_counts_split_into_three_runs():
    tables = runs()
    spring = tables["Bonneville spring Chinook"]
    assert len(tables) == 11 and spring["date"].dt.year.nunique() == 45
    assert spring["date"].dt.strftime("%m-%d").agg(["min", "max"]).tolist() == ["03-01", "06-15"]


@pytest.mark.parametrize(
    "kept", [lambda t: t.index % 2 == 0, lambda t: t["date"].dt.day_of_week < 5]
)
def test_counts_on_alternate_days_or_weekdays_are_filled_out(kept):
    table = table_of([*usual(), bell(60_000)[:59]])
    assert ours(table[kept(table)])["median"] == pytest.approx(ours(table)["median"], rel=0.04)


def test_days_to_come_that_are_typed_as_zero_withhold_advice_until_blanked():
    zeros, blanks = (np.where(DAYS < 40, bell(50_000), value) for value in (0, np.nan))
    assert (
        Note.of(with_notes(table_of([*usual(), zeros]), threshold=30_000)[1][0]).level == "blocking"
    )
    assert not with_notes(table_of([*usual(), blanks]), threshold=30_000)[1]


@pytest.mark.parametrize(
    ("place", "slip", "said"),
    [
        (20, np.cumsum, "far outside.*running total"),
        (20, lambda fish: fish / 1000, "far outside.*units"),
        (5, np.cumsum, "2005 never falls.*running totals"),
    ],
)
def test_one_season_that_is_kept_another_way_is_named(place, slip, said):
    curves = [*usual(), bell(50_000)[:40]]
    curves[place] = slip(curves[place])
    with pytest.warns(salmoncast.SalmoncastWarning, match=said):
        ours(table_of(curves))
