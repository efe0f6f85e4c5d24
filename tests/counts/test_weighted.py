"""The benchmark model of `counts`, against the same sums done one season at a time."""

from math import exp, log, sqrt
from statistics import mean

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import salmoncast
from salmoncast.core.errors import collected_warnings
from salmoncast.core.forecast import QUANTILES, to_frame
from salmoncast.core.replay import replay
from salmoncast.methods.counts import METHOD
from salmoncast.studies._rivers.hindcasts import prepared
from salmoncast.studies._rivers.simulation import simulated_run

pytestmark = pytest.mark.filterwarnings("ignore::salmoncast.SalmoncastWarning")
# Made-up seasons: the count on 1 July, and the total.
PAST = [(20, 100), (60, 150), (18, 90), (30, 200), (48, 120), (26, 130), (55, 220), (16, 160)]


def table_of(past, count):
    rows = [(f"{2000 + len(past)}-07-01", count)]
    for year, (so_far, total) in enumerate(past, 2000):
        rows += [(f"{year}-07-01", so_far), (f"{year}-07-02", total - so_far)]
    return pd.DataFrame(rows, columns=["date", "count"])


def weighted(past, count):
    table = prepared(table_of(past, count))
    [made] = replay(METHOD, table, ["weighted"], years=[2000 + len(past)], dates=["07-01"])
    return made


def two_forecasts(past, count):
    """Of ln(total): the five-year mean, and the expansion."""
    share = mean(so_far / total for so_far, total in past)
    return mean(log(total) for _, total in past[-5:]), log(count / share)


def by_hand(past, count):
    errors = [
        [forecast - log(total) for forecast in two_forecasts(past[:at], so_far)]
        for at, (so_far, total) in enumerate(past)
        if at and so_far
    ]
    inverses = [1 / mean(error**2 for error in each) for each in zip(*errors, strict=True)]
    centre = np.average(two_forecasts(past, count), weights=inverses)
    scale = sqrt(mean(np.average(pair, weights=inverses) ** 2 for pair in errors))
    return np.exp(stats.t.ppf([0.1, 0.5, 0.9], len(errors), centre, scale))


@pytest.mark.parametrize("past", [PAST, PAST[:3], [*PAST, (0, 140), (35, 110)]])
def test_it_is_the_inverse_error_weighted_mean_and_its_interval_is_from_its_errors(past):
    made = weighted(past, 45)
    assert made.distribution.quantile([0.1, 0.5, 0.9]) == pytest.approx(by_hand(past, 45))
    assert made.notes == ()


def test_a_forecast_below_the_count_is_raised_to_it():
    low, middle, high = by_hand(PAST, 300)
    assert low < middle < 300 < high
    total = weighted(PAST, 300).distribution
    assert total.quantile([0.1, 0.5, 0.9]) == pytest.approx([300, 300, high])
    assert total.cdf(300) == 0


@pytest.mark.parametrize(
    ("past", "count"), [(PAST, 0), (PAST, -2), (PAST, np.nan), ([(0, t) for _, t in PAST], 5)]
)
def test_with_nothing_to_expand_it_is_the_five_year_mean_and_says_so(past, count):
    made = weighted(past, count)
    assert made.point == pytest.approx(exp(mean(map(log, [200, 120, 130, 220, 160]))))
    assert "five-year mean alone" in made.notes[0]


def test_no_fish_late_in_the_run_is_not_called_an_average_run():
    made = weighted([(total - so_far, total) for so_far, total in PAST], 0)
    assert made.distribution is None and "no fish have been counted" in made.notes[0]


def test_two_past_seasons_are_too_few():
    made = weighted(PAST[:2], 45)
    assert made.distribution is None and "needs 3" in made.notes[0]


@given(st.lists(st.tuples(st.integers(-1, 4), st.integers(0, 4)), min_size=3), st.integers(-1, 9))
@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_tiny_counts_and_empty_seasons_give_a_sound_forecast_or_a_reason(days, count):
    made = weighted([(1, 3), *((first, first + second) for first, second in days)], count)
    if made.distribution is None:
        assert made.notes
    else:
        quantiles = made.distribution.quantile(list(QUANTILES.values()))
        assert np.isfinite(quantiles).all() and quantiles.min() >= count


def test_later_days_and_seasons_do_not_move_it():
    table = simulated_run(years=25, floods=0.7)
    later = table["date"] > "2005-07-15"
    changed = table.assign(count=table["count"].mask(later, table["count"] ** 2 // 100))
    with collected_warnings(pass_on=False):
        whole, other, cut = (
            salmoncast.forecast("counts", each, models="weighted", year=2005, through="07-15")
            for each in (table, changed, table[~later])
        )
    columns = list(QUANTILES)
    assert whole[columns].notna().all(axis=None)
    assert whole[columns].equals(other[columns]) and whole[columns].equals(cut[columns])


def test_its_intervals_hold_about_eight_times_in_ten_on_simulated_runs():
    tables = (prepared(simulated_run(40, seed)) for seed in range(4))
    rows = pd.concat(to_frame(replay(METHOD, table, ["weighted"])) for table in tables)
    assert 0.72 < rows["observed"].between(rows["q10"], rows["q90"]).mean() < 0.88
