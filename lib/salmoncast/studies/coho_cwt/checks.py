"""The report's numbers against ours."""

from collections.abc import Iterator
from functools import partial

from salmoncast.core.checks import Check, rounding
from salmoncast.core.decision import DEFAULT_COSTS
from salmoncast.studies.coho_cwt._unlogged import LONG_INDICES, unlogged
from salmoncast.studies.coho_cwt.comparison import beside_published, model_scores
from salmoncast.studies.coho_cwt.data import MEASURES, THRESHOLD, WEEKS, YEARS, postseason, table

_NAMES = dict(zip(MEASURES, ["MAE", "MRE (%)", "RMSE", "cost"], strict=True))
_ROUNDING = dict(zip(MEASURES, map(rounding, [3, 0, 3, 2]), strict=True))

_PRIOR = (
    "Holt's equation 9 gives past survivals no prior. None of three readings of it gives the "
    "printed scores of the tag model; what the report ran is unknown."
)
_UNLOGGED = (
    "Ours combine the tags with the log of the index, as Holt's equation 9 says. The printed "
    "scores come from replacing that likelihood with the index's unlogged misfit alone."
)
_SPORT = (
    "These rest on four years, and the report does not say which month serves which week. No rule "
    "that we tried gives them; the cause is unknown."
)
_SEVERAL = "No way that we tried of weighting the indices gives these; the cause is unknown."
_TAGS_ALONE, _TEXT = "Scores of the tags alone", "Counts and shares in the text"


def checks() -> list[Check]:
    """Every row that `salmoncast verify coho-cwt` prints."""
    return [*_statements(), *_scores()]


def _statements() -> list[Check]:
    survival, scores = postseason(), model_scores()
    years = scores.groupby("model")["n"].max()
    missed = scores.set_index(["model", "week"]).loc[("cwt", WEEKS[-1]), "missed_warnings"]
    early_tags = table().query("week == 27")["tags"]
    mean_to_1999 = survival.loc[:1999].mean()
    closing, opening = DEFAULT_COSTS.expected(0.2)
    text = partial(Check, "Text", group=_TEXT)
    return [
        text("worked example: expected cost of closing", 0.8, closing, rounding(1)),
        text("worked example: expected cost of opening", 0.4, opening, rounding(1)),
        text("models", 32, len(years), 0),
        text("years scored with a sport index", 4, years["cwt+S2"], 0),
        text(
            "years scored without a sport index",
            14,
            years["cwt"],
            0,
            "The years 1991 to 2005 are 15, and the printed costs are fifteenths.",
        ),
        text("critically low years", 4, (survival[YEARS] <= THRESHOLD).sum(), 0),
        text("Type II errors of cwt, week 32", 2, missed, 0, _PRIOR, group=_TAGS_ALONE),
        text("half the mean survival, 1988-1999", 0.018, mean_to_1999 / 2, rounding(3)),
        text(
            "threshold as a share of mean survival before 2000 (%)",
            20,
            100 * THRESHOLD / mean_to_1999,
            rounding(0),
            "Table 1 does not give this share, and the report elsewhere puts half the same mean "
            "at 0.018.",
        ),
        text("CV of survival (%)", 68, 100 * survival.std() / survival.mean(), rounding(0)),
        text(
            "CV of tags in week 27 (%)",
            155,
            100 * early_tags.std() / early_tags.mean(),
            rounding(0),
            "Table 1 does not give this CV; the cause is unknown.",
        ),
    ]


def _table(week: int) -> str:
    return "Table 8" if week == WEEKS[-1] else f"Table A3-{WEEKS.index(week) + 1}"


def _scores() -> Iterator[Check]:
    """Every score of the models with at most one index, and the MAE of the others."""
    changed = unlogged().set_index(["model", "week"]).to_dict("index")
    for row in beside_published().dropna(subset="mae_printed").to_dict("records"):
        model, week = row["model"], row["week"]
        other = changed.get((model, week), {})
        group, cause = _group(model)
        for name in MEASURES if model.count("+") < 2 else ["mae"]:
            yield Check(
                _table(week),
                f"{model}, week {week}: {_NAMES[name]}",
                row[f"{name}_printed"],
                row[name],
                _ROUNDING[name] + 2 * other.get(f"{name}_sd", 0),
                cause,
                group=group,
                with_change=other.get(name),
            )


def _group(model: str) -> tuple[str, str]:
    indices = model.split("+")[1:]
    if not indices:
        return _TAGS_ALONE, _PRIOR
    if not set(indices) <= set(LONG_INDICES):
        return "Scores of the models with a sport index", _SPORT
    if len(indices) > 1:
        return "Scores of the tags with two or three of TP, BT and PK", _SEVERAL
    return f"Scores of the tags with {indices[0]}", _UNLOGGED
