"""The user's own preseason forecast as a model, for a method that only takes it as evidence."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from salmoncast._pipeline.types import Table
from salmoncast.core.forecast import Forecast
from salmoncast.core.method import Options, Predictor, Season
from salmoncast.methods.siblings._classic import ISSUED, issued


def has_preseason(table: Table) -> bool:
    """Whether any past year has a preseason forecast to be judged."""
    rows = table.rows
    return ISSUED in rows and bool(rows[[ISSUED, table.method.outcome]].notna().all(axis=1).any())


def with_preseason(table: Table) -> Table:
    """The same table, whose method also has the model `preseason`."""
    method = table.method
    if not has_preseason(table) or ISSUED in method.all_models(table.rows.columns):
        return table

    def fit(history: pd.DataFrame, models: Sequence[str], options: Options) -> Predictor:
        others = [name for name in models if name != ISSUED]
        predict = method.fit(history, others, options) if others else lambda season: ()
        past = history.groupby("year")[[ISSUED, method.outcome]].first()

        def predict_all(season: Season) -> Iterator[Forecast]:
            yield from predict(season)
            if ISSUED in models:
                forecasts = np.append(past[ISSUED], season.rows[ISSUED].max())
                yield issued(forecasts, np.append(past[method.outcome], np.nan))

        return predict_all

    def models(columns: Sequence[str]) -> list[str]:
        return [*method.models(columns), ISSUED]

    return replace(table, method=replace(method, fit=fit, models=models))
