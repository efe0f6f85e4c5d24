"""A true zero outcome has no logarithm, and is too telling to leave out."""

import numpy as np
from numpy.typing import ArrayLike

from salmoncast.core._notes import Note


def lift_zeros(outcomes: ArrayLike) -> tuple[np.ndarray, list[Note]]:
    """Past outcomes with each zero at half of the smallest other one, and a note if any was.

    >>> values, [note] = lift_zeros([40, 0, 10])
    >>> values, note.code
    (array([40.,  5., 10.]), 'zero-outcomes')
    """
    values = np.asarray(outcomes, float)
    zeros, positive = values == 0, values[values > 0]
    if not (zeros.any() and len(positive)):
        return values, []
    floor = positive.min() / 2
    message = f"{zeros.sum()} past outcome(s) of zero kept as below the smallest countable one"
    return np.where(zeros, floor, values), [Note("zero-outcomes", f"{message}, at {floor:,.6g}")]
