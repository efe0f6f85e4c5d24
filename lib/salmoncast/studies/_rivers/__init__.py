"""Daily counts of eleven runs. No report is recomputed, so there is nothing to check."""

from salmoncast.studies._rivers.data import SOURCE, example
from salmoncast.studies._rivers.hindcasts import REPORT_MODEL, hindcasts
from salmoncast.studies.study import Study

STUDY = Study(
    SOURCE.report,
    "counts",
    example,
    list,
    hindcasts,
    REPORT_MODEL,
    source=SOURCE,
    rival="the five-year mean and the expanded count, weighted by their past errors",
    basis="11 runs, each after its first ten seasons, on five dates a season, from counts alone",
)
