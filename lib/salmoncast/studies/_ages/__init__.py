"""Sockeye returns by age in Bristol Bay and the Fraser, against the forecasts that were issued."""

from salmoncast.studies._ages.data import ISSUED, SOURCE, example
from salmoncast.studies._ages.hindcasts import hindcasts
from salmoncast.studies.study import Study

STUDY = Study(
    "siblings",
    "siblings",
    example,
    list,
    hindcasts,
    ISSUED,
    source=SOURCE,
    rival="the forecasts that were issued",
    basis="Bristol Bay 2000-2019 and the Fraser 2009-2020; our forecasts have revised data",
)
