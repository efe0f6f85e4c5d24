"""The whole coho tag retrospective against the report's sampler, in CPU time."""

import resource
import sys
import time

from salmoncast.methods.cwt.indices import IndexTerm
from salmoncast.methods.cwt.metropolis import metropolis
from salmoncast.methods.cwt.tags import TagModel
from salmoncast.studies.coho_cwt.data import known_at, table
from salmoncast.studies.coho_cwt.hindcasts import replay_report_models, weekly_scores

LEAST_SPEEDUP = 1000
MOST_MEGABYTES = 500
SAMPLED_POSTERIORS = 6


def sampler_seconds(model: str, year: int, week: int) -> float:
    """The mode and one chain of 50,000 steps, which the report ran for each posterior."""
    known = known_at(year, week)
    terms = [IndexTerm.of(known, index) for index in model.split("+")[1:]]
    start = time.process_time()
    metropolis(TagModel.of(known), terms, starts=[0])
    return time.process_time() - start


def main() -> int:
    rows = table()
    start = time.process_time()
    forecasts = replay_report_models(rows)
    weekly_scores(forecasts)
    ours = time.process_time() - start
    # The process's peak so far, which macOS gives in bytes and Linux in kilobytes.
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak / (1e6 if sys.platform == "darwin" else 1e3)

    sample = forecasts.sample(SAMPLED_POSTERIORS, random_state=0)[["model", "year", "week"]]
    each = sum(sampler_seconds(*case) for case in sample.itertuples(index=False)) / len(sample)
    speedup = each * len(forecasts) / ours
    print(f"retrospective: {len(forecasts):,} posteriors, scored, in {ours:.2f} s")
    print(f"Metropolis: {each:.2f} s for each posterior (mean of {len(sample)})")
    print(f"speed-up: {speedup:,.0f} times (limit: at least {LEAST_SPEEDUP:,})")
    print(f"peak memory: {megabytes:.0f} MB (limit: under {MOST_MEGABYTES})")
    return int(speedup < LEAST_SPEEDUP or megabytes >= MOST_MEGABYTES)


if __name__ == "__main__":
    sys.exit(main())
