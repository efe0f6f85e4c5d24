"""The names of the models, and one forecast from each."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from salmoncast.core._notes import Note, reason_of
from salmoncast.core.errors import CannotForecast
from salmoncast.core.forecast import Forecast, attempt
from salmoncast.core.historical import FEWEST_YEARS
from salmoncast.core.method import RECOMMENDED, Options, Predictor, Season
from salmoncast.methods.cwt import _recommended
from salmoncast.methods.cwt._posterior import posteriors
from salmoncast.methods.cwt.indices import IndexTerm
from salmoncast.methods.cwt.marginal import tag_curve
from salmoncast.methods.cwt.records import Records, dropped_input, index_columns
from salmoncast.methods.cwt.tags import TagModel, survival_prior

TAGS_ALONE = "cwt"
_MOST_INDICES_TO_COMBINE = 8


def names(columns: Sequence[str]) -> list[str]:
    """The tags with every subset of the indices or, if they are many, with none, each and all.

    >>> names(["year", "week", "tags", "troll", "pink"])
    ['cwt', 'cwt+troll', 'cwt+pink', 'cwt+troll+pink']
    """
    return list(_indices_by_model(columns))


def _indices_by_model(columns: Sequence[str]) -> dict[str, tuple[str, ...]]:
    count = len(indices := index_columns(columns))
    sizes = range(count + 1) if count <= _MOST_INDICES_TO_COMBINE else (0, 1, count)
    subsets = (subset for size in sizes for subset in combinations(indices, size))
    return {"+".join((TAGS_ALONE, *subset)): subset for subset in subsets}


def fit(history: pd.DataFrame, models: Sequence[str], options: Options) -> Predictor:
    """A predictor for these models. The fit waits for the season, whose tags inform it too."""
    available = _indices_by_model(history.columns)
    wanted = {name: available[name] for name in models if name != RECOMMENDED}
    fitted = _recommended.fit(history, options)

    def predict(season: Season) -> Iterator[Forecast]:
        if RECOMMENDED in models:
            yield attempt(RECOMMENDED, partial(_recommended.predict, fitted, season))
        try:
            yield from _report_forecasts(Records.of(history, season), wanted) if wanted else ()
        except CannotForecast as error:
            yield from [Forecast(name, notes=(reason_of(error),)) for name in wanted]

    return predict


def _tags_and_prior(records: Records) -> tuple[Callable[[np.ndarray], np.ndarray], list[Note]]:
    """The log density of logit survival before any index, and its notes."""
    mean, sd = survival_prior(records)
    try:
        model = TagModel.of(records)
    except CannotForecast as error:
        effect = ", which leaves past survival and any index"
        note = dropped_input("tags", error.args[0], effect=effect)
        return lambda logit: -(((logit - mean) / sd) ** 2) / 2, [*records.notes, note]
    return tag_curve(model), [*records.notes, *model.notes]


def _report_forecasts(records: Records, wanted: dict[str, tuple[str, ...]]) -> list[Forecast]:
    """A forecast from each wanted model, which is given as its name and its indices."""
    curve, tag_notes = _tags_and_prior(records)
    terms, notes = {}, {}
    for index in {index for indices in wanted.values() for index in indices}:
        try:
            terms[index] = IndexTerm.of(records, index)
            notes[index] = terms[index].notes
        except CannotForecast as error:
            notes[index] = (dropped_input(index, error.args[0]),)

    # Models that differ only in dropped indices share one posterior.
    kept = {name: tuple(i for i in indices if i in terms) for name, indices in wanted.items()}
    distinct = list(dict.fromkeys(kept.values()))
    distributions = posteriors(curve, [[terms[i] for i in indices] for indices in distinct])
    results = {key: (d, d.median()) for key, d in zip(distinct, distributions, strict=True)}
    forecasts = []
    for name, indices in wanted.items():
        index_notes = (note for index in indices for note in notes[index])
        forecasts.append(Forecast(name, *results[kept[name]], "median", (*tag_notes, *index_notes)))
    return forecasts


def regressions(history: pd.DataFrame, options: Options) -> dict[str, Any]:
    """Holt's equation 6 for each index and week, and under "tags" a check on equation 1.

    The check is a quasi-Poisson fit of each week's ln catchability, with survival known and no
    depletion. Its `scale` is the dispersion, which the report takes to be 1.
    """
    import statsmodels.formula.api as smf
    from statsmodels.genmod.families import Poisson

    rows = history[history["survival"] > 0]
    rows = rows.assign(released=rows.groupby("year")["released"].transform("max"))
    fits = {}
    fished = rows[(rows["effort"] > 0) & (rows["released"] > 0) & rows["tags"].notna()]
    if len(fished) > fished["week"].nunique() and fished["tags"].any():
        exposure = fished["survival"] * fished["released"] * fished["effort"]
        model = smf.glm("tags ~ 0 + C(week)", fished, family=Poisson(), exposure=exposure)
        fits["tags"] = model.fit(scale="X2")
    for name in index_columns(history.columns):
        for week, past in rows[rows[name] > 0].set_index("year").groupby("week"):
            if len(past) >= FEWEST_YEARS:
                logs = np.log(past[[name, "survival"]])
                logs.columns = ["ln_index", "ln_survival"]
                fits[f"{name}, week {week}"] = smf.ols("ln_index ~ ln_survival", logs).fit()
    return fits
