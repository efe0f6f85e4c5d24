"""How often a real season under way is questioned, and how many slips in its last days are named.

Each of 25 real runs is cut off on random days, and its threshold is the lower quartile of its
totals. The checks' constants were chosen on the odd rows of `index.csv`; the rest are held out.
"""

import sys
import warnings
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
from _series import ABSENT, SERIES

from salmoncast._pipeline import run_on
from salmoncast._pipeline.read import read
from salmoncast._pipeline.types import Request, Result, Table
from salmoncast.core._days import day_of
from salmoncast.core._notes import gathered
from salmoncast.core.decision import DEFAULT_COSTS
from salmoncast.methods.counts._curves import timing_curves
from salmoncast.methods.counts._remainder import estimate
from salmoncast.methods.counts._seasons import as_array, history_of, last_day, start_of
from salmoncast.methods.counts._settings import SETTINGS

FOLDER = SERIES / "benchmarks" / "rivers"
CUTS_PER_RIVER = 50
MOST_WITHHELD, FEWEST_NAMED = 2, 90  # percent
REAL = "real"


def planted(
    counts: np.ndarray, past: np.ndarray, rng: np.random.Generator
) -> Iterator[tuple[str, np.ndarray]]:
    """Each kind of slip in one season's days so far. `past` is the earlier seasons, whole."""

    def with_days(first: int, *values: float) -> np.ndarray:
        return np.concatenate([counts[:first], values, counts[first:][len(values) :]])

    back, gap = int(rng.integers(2, 4)), int(rng.integers(1, 4))
    yield "a partial day (5 to 50%)", with_days(-1, np.floor(counts[-1] * rng.uniform(0.05, 0.5)))
    yield "two partial days", with_days(-2, *np.floor(counts[-2:] * rng.uniform(0.05, 0.5)))
    yield "the total typed as a day", with_days(-1, np.nansum(counts))
    yield "an extra digit", with_days(-1, 10 * counts[-1])
    yield "an extra digit, 1 or 2 days before", with_days(-back, 10 * counts[-back])
    caught_up = *[np.nan] * gap, np.nansum(counts[-gap - 1 :])
    yield "a catch-up after 1 to 3 blank days", with_days(-gap - 1, *caught_up)
    yield "1 to 5 zeros", np.append(counts, np.zeros(rng.integers(1, 6)))
    yield "zeros to the end", np.append(counts, np.zeros(max(last_day(past[-1]) - len(counts), 6)))
    yield "running totals", np.where(np.isnan(counts), np.nan, np.nancumsum(counts))
    if last_day(pasted := past[rng.integers(len(past)), : len(counts)]) >= 0:
        yield "another season pasted", pasted
    days, older = int(rng.integers(2, 11)), int(rng.integers(4, 8))
    yield "running totals for 2 to 10 days", with_days(-days, *np.nancumsum(counts)[-days:])
    yield "an extra digit, 3 to 6 days before", with_days(-older, 10 * counts[-older])


def forecast(table: Table, year: int, counts: np.ndarray, threshold: float) -> Result:
    """The pipeline's result for the table's earlier seasons and then these counts."""
    days = np.flatnonzero(~np.isnan(counts))
    first = table.rows[table.rows["year"] == year].iloc[0]
    dates = first["date"] + pd.to_timedelta(days - first["day"], "D")
    earlier = table.rows.loc[table.rows["year"] < year, ["date", "count"]]
    season = pd.DataFrame({"date": dates, "count": counts[days]})
    rows = pd.concat([earlier, season], ignore_index=True)
    loaded = replace(table.loaded, table=rows, rows=np.arange(len(rows)) + 2)
    with gathered():
        cut = replace(table, loaded=loaded, rows=table.method.prepare(rows, table.options))
    return run_on(cut, Request(threshold=threshold))


def named(result: Result, year: int, real: np.ndarray | None) -> bool:
    """Whether a day of this season is suspect: one that differs from the `real` ones, if given."""
    rows = result.table.rows[result.table.rows["year"] == year]
    if real is not None:
        rows = rows[rows["count"] != rows["day"].map(pd.Series(real))]
    return any(suspect.cells.isin(rows.index).any() for suspect in result.suspects)


def trials(river: pd.Series, rng: np.random.Generator) -> Iterator[dict[str, object]]:
    """A row for each real cut, and for each slip that would reverse the advice of `recommended`."""
    table = read("counts", FOLDER / f"{river['name']}.csv")
    years, seasons = as_array(table.rows)
    threshold = float(np.quantile(np.nansum(seasons, axis=1), 0.25))
    first, last = (day_of(river[f"through_{share}"]) - start_of(table.rows) for share in (10, 90))
    places, days = np.nonzero(~np.isnan(seasons))
    ordinary = (years[places] >= river["first_scored_year"]) & (days >= first) & (days <= last)
    for at in rng.choice(np.flatnonzero(ordinary), CUTS_PER_RIVER, replace=False):
        year, real = int(years[places[at]]), seasons[places[at], : days[at] + 1]
        history = history_of(table.rows[table.rows["year"] < year])
        curves = timing_curves(history.past, year, SETTINGS)
        medians, restricts = {}, {}
        kinds = {REAL: real, **dict(planted(real, seasons[: places[at]], rng))}
        for kind, counts in (kinds | {"a tenth": np.append(real[:-1], real[-1] / 10)}).items():
            uncounted = np.isnan(counts) & (history.usual[: len(counts)] == 0)
            total = estimate(curves, np.where(uncounted, 0, counts)).total
            medians[kind] = total.median()
            restricts[kind] = DEFAULT_COSTS.warns(total.cdf(threshold))
        for kind, counts in kinds.items():
            if kind == REAL or restricts[kind] != restricts[REAL]:
                result = forecast(table, year, counts, threshold)
                [advice] = result.advice.values()
                yield {
                    "kind": kind,
                    "named": named(result, year, None if kind == REAL else real),
                    "any suspect": bool(result.suspects),
                    "withheld": bool(advice.withheld),
                    "shock": abs(medians["a tenth"] / medians[REAL] - 1),
                }


def main() -> int:
    """Print each rate beside its limit; 1 if one is missed on either half of the rivers."""
    if not FOLDER.is_dir():
        print(f"slips: skipped, as {ABSENT}")
        return 0
    warnings.simplefilter("ignore")
    rows = pd.DataFrame(
        row | {"rivers": "held out" if at % 2 else "chosen on", "river": river["name"]}
        for at, (_, river) in enumerate(pd.read_csv(FOLDER / "index.csv").iterrows())
        for row in trials(river, np.random.default_rng(at))
    )
    real, slips = rows[rows["kind"] == REAL], rows[rows["kind"] != REAL]
    alarms = 100 * real.groupby("rivers")[["named", "any suspect", "withheld"]].mean()
    print(f"Of {len(real):,} real seasons, percent (limit: under {MOST_WITHHELD} withheld)")
    print(alarms.round(1).to_string())
    slips = pd.concat([slips, slips.assign(kind="all")])
    by_kind = slips.groupby(["kind", "rivers"])
    caught = 100 * by_kind[["named", "withheld"]].mean()
    print(f"Of slips that reverse the advice, percent (limit: over {FEWEST_NAMED} of all named)")
    print(caught.assign(slips=by_kind.size()).unstack().round(1).to_string())
    usual, rare = real["shock"].quantile([0.5, 0.95])
    print(f"A last day cut to a tenth moves the median by {usual:.1%}; by {rare:.1%} in 1 of 20")
    met = (
        alarms["withheld"].max() < MOST_WITHHELD and caught.loc["all", "named"].min() > FEWEST_NAMED
    )
    return int(not met)


if __name__ == "__main__":
    sys.exit(main())
