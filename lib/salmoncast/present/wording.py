"""A forecast, its decision and its record in plain words."""

import calendar

import pandas as pd

from salmoncast.core._advice import Advice
from salmoncast.core.decision import Costs
from salmoncast.core.errors import plural
from salmoncast.present._bulletin.units import Units
from salmoncast.present.tables import chance, number

__all__ = ["amount", "decision_words", "estimate_words", "record_words"]

POINT_MEANS = {
    "median": "a median: as likely too high as too low",
    "mean": "a mean, which sits above the median when a very large outcome is possible",
    "mode": "a mode: the single most likely value",
}
_TIMINGS = {
    "run_if_early": "a week early",
    "run_if_on_time": "on time",
    "run_if_late": "a week late",
}
_MOST_PLACES = 6


def amount(value: float) -> str:
    """An estimate to three significant figures, so as to claim no more than is known."""
    return number(float(f"{value:.3g}"))


def estimate_words(row: pd.Series, outcome: str) -> str:
    """The point, what kind of point it is, and the 80% interval."""
    return (
        f"The {row['model']} model puts {outcome} at {amount(row['point'])} "
        f"({POINT_MEANS[row['point_kind']]}). It gives 8 chances in 10 that the final figure is "
        f"between {amount(row['q10'])} and {amount(row['q90'])}."
    )


def decision_words(p_below: float, threshold: float, costs: Costs) -> str:
    """The chance of falling below the threshold, and the least-cost decision."""
    return advice_words(Advice(threshold, None, costs, p_below))


def record_words(scores: pd.Series) -> str:
    """How a model did in past years."""
    count = int(scores["n"])
    inside = round(scores["coverage_80"] * count / 100)
    error = amount(scores["mae"]) if pd.isna(scores["mape"]) else f"{scores['mape']:.0f}%"
    return (
        f"Replayed on {plural(count, 'past year')}, each from the years before it, the "
        f"{scores['model']} model missed by {error} on average. Its 80% interval held the outcome "
        f"in {inside} of the {count}."
    )


def advice_words(advice: Advice) -> str:
    """The chances and the decision, as they are printed below a table. Withheld, only a goal's."""
    sentences = [goal_words(advice, Units())] if advice.goal else []
    if advice.action:
        if not advice.goal:
            below, _ = chance_to_decide(advice.p_below, advice.costs)
            sentences = [f"The chance of falling below {advice.threshold:,.10g} is {below}."]
        sentences += [f"The least-cost decision is to {advice.action}.", reason_words(advice)]
    return " ".join(sentences)


def chance_to_decide(p_below: float, costs: Costs) -> tuple[str, str]:
    """A chance and the break-even chance, with digits enough to show which is the greater."""
    shown = chance(p_below), chance(costs.break_even)
    for places in range(1, _MOST_PLACES + 1):
        if shown[0] == shown[1] and p_below != costs.break_even:
            shown = f"{p_below:.{places}%}", f"{costs.break_even:.{places}%}"
    return shown


def goal_words(advice: Advice, units: Units) -> str:
    """The chances of ending below, within and above the goal."""
    low, high = map(units.exact, advice.goal or ())
    return (
        f"The chance of ending below the goal of {low} to {high} is "
        f"{chance_to_decide(advice.p_below, advice.costs)[0]}; within it, "
        f"{chance(advice.p_within)}; above it, {chance(advice.p_above)}."
    )


def reason_words(advice: Advice) -> str:
    """Why that is the decision, and where the season stands against its goal."""
    count, status = f"The count of {advice.counted:,.0f} fish has already", advice.status
    if status == "exceeded":
        return f"The goal is exceeded. {count} passed its top."
    if status == "met" and not advice.goal:
        return f"The threshold is met. {count} reached it."
    words = f"The goal is met. {count} reached its low end." if status == "met" else _costs(advice)
    if status != "below" and advice.likely_above:
        words += " The season is likely to end above the top of the goal."
    return words


def _costs(advice: Advice) -> str:
    ratio = round(1 / advice.costs.break_even - 1, 9)
    times = {1: "", 2: "twice ", 0.5: "half "}.get(ratio, f"{float(f'{ratio:.3g}'):,g} times ")
    words = (
        f"This assumes that fishing on in a poor season costs {times}as much as a needless "
        "restriction, so restricting pays once the chance of a poor season reaches "
        f"{chance_to_decide(advice.p_short, advice.costs)[1]}."
    )
    if advice.caught:
        words = (
            f"With the {advice.caught:,.10g} already caught taken off, the chance of a poor season "
            f"is {chance_to_decide(advice.p_short, advice.costs)[0]}. {words}"
        )
    return f"{words} It is a close decision." if advice.is_close else words


def measure_words(advice: Advice, outcome: str) -> str:
    """What the goal or the threshold is compared with, since a run is not an escapement."""
    start = f"The {'goal' if advice.goal else 'threshold'} is compared with {named(outcome)}"
    if advice.threshold is None or advice.harvest:  # which says what it assumes
        return ""
    if advice.caught:
        return f"{start}, and only the advice takes off the catch so far."
    if advice.measure == "escapement":
        return f"{start}, which is taken to be the escapement."
    if advice.measure == "run":
        return (
            f"{start}, and no catch is taken off. If the table's figures are before harvest, an "
            "escapement goal needs the expected catch added to it."
        )
    if advice.measure == "count":
        return f"{start}, which is escapement only if counted above the fishery."
    return f"{start}." if advice.goal else ""


def named(outcome: str) -> str:
    """An outcome's name within a sentence."""
    return f"the {outcome}" if outcome.startswith("season") else outcome


def day_words(month_day: str) -> str:
    """07-15 as 15 July."""
    month, day = map(int, month_day.split("-"))
    return f"{day} {calendar.month_name[month]}"


def timing_words(row: pd.Series, units: Units) -> str:
    """The run's midpoint, and what the total would be if it is early or late; or nothing."""
    if pd.isna(row.get("midpoint")):
        return ""
    days, early, late = round(row["days_late"]), row["midpoint_early"], row["midpoint_late"]
    usual = f"{plural(abs(days), 'day')} {'later' if days > 0 else 'earlier'} than"
    words = f"The run's midpoint is put at {day_words(row['midpoint'])}, "
    words += f"{usual if days else 'as'} usual"
    if early != late:
        words += f" (80% range {day_words(early)} to {day_words(late)})"
    width, count = row["q90"] - row["q10"], row.get("counted", 0)
    totals = {
        timing: units.rounded(row[name], width, count)
        for name, timing in _TIMINGS.items()
        if pd.notna(row.get(name))
    }
    if len(totals) < 2 or _is_past(late, row.get("through")):
        return f"{words}."
    if len(set(totals.values())) == 1:
        return f"{words}. The run's timing tells little about its size yet."
    *first, last = (f"{total} if it is {timing}" for timing, total in totals.items())
    return f"{words}. Small or late? The total would be about {', '.join(first)} and {last}."


def _is_past(month_day: str, today: str | None) -> bool:
    """Within the half year before today, for a season may cross New Year."""
    if not isinstance(today, str):
        return False
    days = (pd.Timestamp(f"2000-{today}") - pd.Timestamp(f"2000-{month_day}")).days
    return days % 366 < 183
