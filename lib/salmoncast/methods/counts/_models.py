"""The models of a table of daily counts."""

from collections.abc import Iterator, Sequence
from functools import partial

import pandas as pd

from salmoncast.core.forecast import Forecast, attempt
from salmoncast.core.method import RECOMMENDED, Options, Predictor, Season
from salmoncast.methods.counts import _expansion, _recommended, _weighted


def names(columns: Sequence[str]) -> list[str]:
    """The models besides `recommended` and `historical`."""
    return [_expansion.NAME, _weighted.NAME]


def fit(history: pd.DataFrame, models: Sequence[str], options: Options) -> Predictor:
    """Fit these models to past seasons."""
    fitted = _recommended.fit(history, options)
    each = {
        RECOMMENDED: partial(_recommended.predict, fitted),
        _expansion.NAME: partial(_expansion.predict, fitted.history),
        _weighted.NAME: partial(_weighted.predict, fitted.history),
    }

    def predict(season: Season) -> Iterator[Forecast]:
        for name in models:
            yield attempt(name, partial(each[name], season))

    return predict
