"""The forecast that was issued, scored as a model beside the others."""

import numpy as np

from salmoncast.core._notes import Aside
from salmoncast.core._weighting import width
from salmoncast.core._zeros import lift_zeros
from salmoncast.core.distribution import Distribution
from salmoncast.core.forecast import Forecast, attempt
from salmoncast.core.scales import log_of_positive

NAME = "preseason"
_PRIOR_SPREAD, _PRIOR_YEARS = 0.5, 3  # so that its first years are scored too


def forecast(issued: np.ndarray, outcomes: np.ndarray) -> Forecast:
    """The last issued value as it stands, with the spread of the earlier ones' log errors."""
    if not issued[-1] > 0:
        return Forecast(NAME, notes=(Aside("none is given for this year"),))
    errors = log_of_positive(lift_zeros(outcomes)[0]) - log_of_positive(issued)
    spread, df = map(float, width(errors, _PRIOR_SPREAD, _PRIOR_YEARS))
    shape = Distribution.student_t(np.log(issued[-1]), spread, df)
    return attempt(NAME, lambda: Forecast(NAME, shape, float(issued[-1]), "median"))
