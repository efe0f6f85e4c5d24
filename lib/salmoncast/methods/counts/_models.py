"""The models of a table of daily counts."""

from collections.abc import Iterator, Sequence
from functools import partial

import pandas as pd

from salmoncast.core.forecast import Forecast, attempt
from salmoncast.core.method import RECOMMENDED, Options, Predictor, Season
from salmoncast.methods.counts import _benchmarks, _recommended


def names(columns: Sequence[str]) -> list[str]:
    """The models besides `recommended` and `historical`."""
    return [_benchmarks.EXPANSION, _benchmarks.WEIGHTED]


def fit(history: pd.DataFrame, models: Sequence[str], options: Options) -> Predictor:
    """Fit these models to past seasons."""
    fitted = _recommended.fit(history, options)
    predictors = {
        RECOMMENDED: partial(_recommended.predict, fitted),
        _benchmarks.EXPANSION: partial(_benchmarks.expansion, fitted.history),
        _benchmarks.WEIGHTED: partial(_benchmarks.weighted, fitted.history),
    }

    def predict(season: Season) -> Iterator[Forecast]:
        for name in models:
            yield attempt(name, partial(predictors[name], season))

    return predict
