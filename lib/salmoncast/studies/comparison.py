"""The methods side by side, each against its benchmark model on the same forecasts."""

from collections.abc import Callable, Collection
from importlib import import_module

import numpy as np
import pandas as pd

from salmoncast._registry import REGISTRY
from salmoncast.core._notes import gathered
from salmoncast.core.method import HISTORICAL, RECOMMENDED
from salmoncast.core.scores import _log_errors, score, shared_cases
from salmoncast.studies import REPORTS, get_study
from salmoncast.studies.cache import computed
from salmoncast.studies.study import Study

REPORT = "report"
TITLES = {
    "chinook": "Chinook abundance",
    "coho-indicators": "Coho indicators",
    "coho-cwt": "Coho tags",
    "stikine": "Stikine sockeye",
    "pink": "Pink salmon",
}
DRAWS = 4000
_PAIRS = ((RECOMMENDED, HISTORICAL), (REPORT, HISTORICAL), (RECOMMENDED, REPORT))
_LEVELS = np.arange(1, 20) / 20

Summary = Callable[[pd.DataFrame], pd.DataFrame]


def improvement(rows: pd.DataFrame, model: str, over: str) -> tuple[float, float, float]:
    """The percent by which `model` lowers the CRPS of `over`, and its 90% bootstrap interval.

        gain = 100 (1 - sum(CRPS of model) / sum(CRPS of over))

    `rows` are forecast rows in which both models forecast the same cases. Whole years are
    resampled, because the weeks and stocks of one year err together.
    """
    totals = rows.pivot_table("crps_log", "year", "model", "sum")[[model, over]].to_numpy()
    draws = np.random.default_rng(0).integers(len(totals), size=(DRAWS, len(totals)))
    resampled = totals[draws].sum(axis=1)
    low, high = np.quantile(1 - resampled[:, 0] / resampled[:, 1], [0.05, 0.95])
    return 100 * (1 - totals[:, 0].sum() / totals[:, 1].sum()), 100 * low, 100 * high


def _coverage(rows: pd.DataFrame) -> pd.DataFrame:
    return score(shared_cases(rows))[["model", "n", "coverage_50", "coverage_80", "coverage_95"]]


def _skill(rows: pd.DataFrame) -> pd.DataFrame:
    rows = shared_cases(rows)
    gains = [(*pair, rows["year"].nunique(), *improvement(rows, *pair)) for pair in _PAIRS]
    return pd.DataFrame(gains, columns=["model", "over", "years", "skill", "low", "high"])


def _skill_by_week(rows: pd.DataFrame) -> pd.DataFrame:
    weeks = [_skill(part).assign(week=week) for week, part in rows.groupby("week")]
    return pd.concat(weeks, ignore_index=True)


def _calibration(rows: pd.DataFrame) -> pd.DataFrame:
    """The share of outcomes below each quantile, which in a calibrated model is its level."""
    shares = [
        (model, level, (part["pit"].dropna() <= level).mean())
        for model, part in shared_cases(rows).groupby("model", sort=False)
        for level in _LEVELS
    ]
    return pd.DataFrame(shares, columns=["model", "level", "share_below"])


def _side_by_side(
    summarise: Summary, reports: tuple[str, ...] = REPORTS
) -> Callable[[], pd.DataFrame]:
    """One summary of each report. Those of public data are recorded, for builds without them."""
    parts = {report: _summary_of(get_study(report), summarise) for report in reports}

    def together() -> pd.DataFrame:
        frames = {TITLES[report]: part() for report, part in parts.items()}
        return pd.concat(frames, names=["problem", "row"]).reset_index(0).reset_index(drop=True)

    return together


def _summary_of(study: Study, summarise: Summary) -> Callable[[], pd.DataFrame]:
    def summary() -> pd.DataFrame:
        return summarise(study.hindcasts().replace({"model": {study.report_model: REPORT}}))

    summary.__name__ = f"comparison{summarise.__name__}"
    if study.source:
        return study.source.recorded(summary)
    return computed(summary, f"{study.report}.{summary.__name__}")


coverage = _side_by_side(_coverage)
skill = _side_by_side(_skill)
calibration = _side_by_side(_calibration)
skill_by_week = _side_by_side(_skill_by_week, ("coho-cwt", "stikine"))


def _against_rival(rows: pd.DataFrame) -> pd.DataFrame:
    """Our gains over the benchmark by two scores, and both coverages, all from one sample."""
    rows = shared_cases(rows)
    scores = score(rows).set_index("model")
    summary: dict[str, float] = {}
    for name, values in (("crps", rows["crps_log"]), ("log_error", _log_errors(rows))):
        gain = improvement(rows.assign(crps_log=values), RECOMMENDED, REPORT)
        summary[name], summary[f"{name}_low"], summary[f"{name}_high"] = gain
    summary |= {"years": rows["year"].nunique(), "n": scores.loc[RECOMMENDED, "n"]}
    summary["skill"] = improvement(rows, RECOMMENDED, HISTORICAL)[0]
    summary["rival_skill"] = improvement(rows, REPORT, HISTORICAL)[0]
    summary["coverage_80"] = scores.loc[RECOMMENDED, "coverage_80"]
    summary["rival_coverage_80"] = scores.loc[REPORT, "coverage_80"]
    return pd.DataFrame([summary])


_STUDIES = [entry.study_folder().STUDY for entry in REGISTRY.values()]
_AGAINST_RIVALS = {study.method: _summary_of(study, _against_rival) for study in _STUDIES}


def _every_method(methods: Collection[str] = tuple(REGISTRY)) -> pd.DataFrame:
    """One row for each of these methods, in the order of the registry."""
    frames = []
    for study in (study for study in _STUDIES if study.method in methods):
        row = _AGAINST_RIVALS[study.method]()
        row = row.assign(method=study.method, rival=study.rival, basis=study.basis)
        if study.report_model == "preseason":  # issued forecasts have no distribution of their own
            row[["crps", "crps_low", "crps_high", "rival_skill", "rival_coverage_80"]] = np.nan
        frames.append(row)
    return pd.concat(frames, ignore_index=True)


def _simulated_scores(method: str) -> pd.DataFrame:
    """Each model's scores on the simulated stocks of this method's study."""
    simulation = import_module(f"salmoncast.studies.{REGISTRY[method].study}.simulation")
    with gathered():  # the notes are about the gaps that were simulated
        return simulation.coverage().set_index("model")


def simulated_coverage() -> pd.DataFrame:
    """How often the 80% intervals hold on simulated stocks with drift, overdispersion and gaps."""
    rows = []
    for study in map(get_study, REPORTS):
        scores = _simulated_scores(study.method)
        coverages = scores.loc[[RECOMMENDED, study.report_model, HISTORICAL], "coverage_80"]
        rows.append((TITLES[study.report], scores.loc[RECOMMENDED, "n"], *coverages))
    return pd.DataFrame(rows, columns=["problem", "n", RECOMMENDED, REPORT, HISTORICAL])


def _simulated_coverage() -> dict[str, float]:
    """That of `recommended`, for every method."""
    return {name: _simulated_scores(name).loc[RECOMMENDED, "coverage_80"] for name in REGISTRY}


def report_models() -> dict[str, str]:
    """The model that stands for each report."""
    return {TITLES[report]: get_study(report).report_model for report in REPORTS}


def recorded_mark() -> str:
    """The mark for a display of several studies, some of which may be recorded results."""
    sources = [study.source for study in _STUDIES if study.source]
    return "" if all(source.available for source in sources) else "Recorded results, in part"


def headline() -> pd.DataFrame:
    """One row per problem: the skill of the report's model and of ours, and our coverage."""
    gains = skill().set_index(["over", "model", "problem"]).sort_index().loc[HISTORICAL]
    ours = coverage().query("model == @RECOMMENDED").set_index("problem")
    columns = {
        "years": gains.loc[RECOMMENDED, "years"],
        REPORT: gains.loc[REPORT, "skill"],
        RECOMMENDED: gains.loc[RECOMMENDED, "skill"],
        "coverage_80": ours["coverage_80"],
    }
    return pd.DataFrame(columns, ours.index).reset_index()
