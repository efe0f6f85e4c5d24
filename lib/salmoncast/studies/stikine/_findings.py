"""The tables and numbers that the chapter gives of the Stikine itself."""

import pandas as pd

from salmoncast.core.method import HISTORICAL, RECOMMENDED
from salmoncast.studies.stikine import errors, selection, settings
from salmoncast.studies.stikine.errors import _LATER_KEYS, _published_by
from salmoncast.studies.stikine.hindcasts import (
    REPORT_MODEL,
    _delayed_errors,
    _weekly_errors,
    all_model_scores,
)

_WEEKS = {"season": {"first": "25", "early": "26–27", "late": "28–32"}}
_LATE = {1: f"{REPORT_MODEL}, a week late", 2: f"{REPORT_MODEL}, two weeks late"}


def weekly_errors() -> pd.DataFrame:
    """MAPE by week of the benchmark, the best model at sea, and the best with river data."""
    prompt, late = _weekly_errors(), _delayed_errors()
    prompt = prompt[prompt["model"].isin([HISTORICAL, "Model 2", REPORT_MODEL])]
    both = pd.concat([prompt, late.assign(model=late["delay"].map(_LATE))], ignore_index=True)
    return both[["model", "week", "mape"]]


def structures() -> pd.DataFrame:
    """Table 2, recomputed and as printed."""
    keys = ["stock", "model", "structure"]
    printed = _published_by("structures", keys)
    fits = ["delta_aicc", "published_delta_aicc", "adjusted_r_squared", "published_r_squared"]
    return selection.structure_table().join(printed, on=keys)[[*keys, "k", "n", *fits]]


def class_errors() -> dict[str, pd.DataFrame]:
    """Appendix 7, recomputed and as printed."""
    printed = errors.published("preferred-errors").astype({"percent": str})
    lists = printed.groupby([*errors.LEAF, "model", "measure"], sort=False)["percent"]
    listed = lists.agg(", ".join).unstack(sort=False).reset_index()
    parts = {"Recomputed": errors.class_errors_beside_published(), "As printed": listed}
    return {name: rows.replace(_WEEKS) for name, rows in parts.items()}


def later_errors() -> pd.DataFrame:
    """Every row of Appendix 8, with ours where there are data."""
    printed = _published_by("errors-2015-2016", _LATER_KEYS)
    both = printed.join(errors.later_errors().set_index(_LATER_KEYS))
    return both[["mpe", "published_mpe", "mape", "published_mape"]].reset_index().replace(_WEEKS)


def retrospective() -> pd.DataFrame:
    """The scores of the report's models, their medians and the benchmark, on the same cases."""
    scores = all_model_scores()
    scores = scores[~scores["model"].str.startswith(RECOMMENDED)].set_index(["season", "model"])
    mape = {part: scores["mape"][part] for part in ("early", "late")}
    return pd.DataFrame(mape).join(scores["coverage_80"]["all"]).reset_index()


def differences() -> pd.Series:
    """How far our results are from the printed ones, and what those say of 2015 and 2016."""
    table, place = structures(), [*errors.LEAF, "model"]
    places = errors.published("trees").merge(errors.class_errors()[place])  # those with data
    best = table[table["delta_aicc"] == 0]
    printed = errors.published("errors-2015-2016").groupby("model")["mape"].mean()
    later = errors.later_errors_beside_published().set_index(_LATER_KEYS)
    week_on = errors._later_errors_a_week_on().set_index(_LATER_KEYS)["mpe"]
    overall = all_model_scores().query("season == 'all'").set_index("model")["mape"]
    numbers = {
        "comparisons": len(best),
        "same structure": (best["published_delta_aicc"] == 0).sum(),
        "largest gap in AICc": (table["delta_aicc"] - table["published_delta_aicc"]).abs().max(),
        "changed by the offset": len(selection.offset_sensitivity()),
        "places": len(places),
        "same places": len(places.merge(errors.own_leaves())),
        "preseason MAPE": printed[settings.PRESEASON],
        "lowest MAPE": printed.drop(settings.PRESEASON).min(),
        "highest MAPE": printed.drop(settings.PRESEASON).max(),
        "their MAPE": later["published_mape"].mean(),
        "our MAPE": later["mape"].where(later["published_mape"].notna()).mean(),
        "gap": (later["mpe"] - later["published_mpe"]).abs().median(),
        "gap a week on": (week_on - later["published_mpe"]).abs().median(),
        "tree MAPE": overall["Median of the tree's choice"],
        "all seven MAPE": overall["Median of all seven"],
    }
    return pd.Series(numbers, dtype=float)
