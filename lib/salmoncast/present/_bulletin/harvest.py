"""A harvest at a stated risk, in words. A sentence that does not apply is empty."""

from salmoncast.core._advice import Advice
from salmoncast.present._bulletin.units import Units
from salmoncast.present.tables import chance


def odds(risk: float) -> str:
    """A chance as people say it.

    >>> [odds(risk) for risk in (0.2, 0.3, 0.75, 0.333, 0.08)]
    ['a 1 in 5', 'a 3 in 10', 'a 3 in 4', 'a 33.3%', 'an 8%']
    """
    for whole in (2, 3, 4, 5, 10, 20):
        if abs(risk * whole - (part := round(risk * whole))) < 1e-9 and (whole < 20 or part == 1):
            return f"a {part} in {whole}"
    percent = f"{100 * risk:.4g}"
    vowel = percent.startswith("8") or percent.partition(".")[0] in ("11", "18")
    return f"{'an' if vowel else 'a'} {percent}%"


def headline(advice: Advice, units: Units) -> str:
    """The one sentence that a manager takes away."""
    if (harvest := advice.harvest) is None:
        return ""
    goal = "missing the lower goal" if advice.goal else "ending below the threshold"
    if harvest.rule.goal_is_safe and not units.floored(harvest.fish):
        return "No more fish can be counted on, as the run is almost all in."
    if not units.floored(harvest.fish):
        return f"No more fish can be taken with only {odds(harvest.risk)} chance of {goal}."
    fish = units.exact(units.floored(harvest.fish))
    fish += " more fish" if units.whole else " more, in the table's units,"
    if harvest.rule.goal_is_safe:
        return f"About {fish} can be taken with no chance of {goal}."
    return f"About {fish} can be taken with {odds(harvest.risk)} chance of {goal}."


def basis(advice: Advice, units: Units) -> str:
    """What the harvest assumes, and where it parts from the advice."""
    if (harvest := advice.harvest) is None:
        return ""
    rule, low = harvest.rule, units.exact(harvest.rule.low)
    if rule.goal_is_safe:
        words = (
            f"The table is taken to hold escapements, and at least {low} fish are already in. "
            "The harvest is the fish still to come after the usual fishing, with "
            f"{odds(harvest.risk)} chance that there are fewer."
        )
    elif rule.escapement:
        words = (
            "The table is taken to hold escapements, so the forecast already assumes the usual "
            "fishing, and this harvest is on top of it."
        )
    else:
        caught = f"the {units.exact(rule.caught)} already caught" if rule.caught else ""
        words = (
            f"The table is taken to hold whole runs, so {low} are set aside to spawn, and "
            f"{caught + ' are' if caught else 'no catch so far is'} taken off."
        )
        to_come = harvest.forecast.quantile(harvest.risk) - rule.passed
        if harvest.fish and rule.passed and to_come < harvest.fish:
            words += f" At that risk only {units.rounded(max(to_come, 0))} have yet to be counted."
    return " ".join(filter(None, [words, _against_the_advice(advice, units)]))


def _against_the_advice(advice: Advice, units: Units) -> str:
    assert advice.harvest
    words = []
    restrict, allowed = advice.status == "below", advice.harvest.fish > 0
    if restrict == allowed and not advice.harvest.rule.goal_is_safe:
        words.append(
            f"The advice differs because it follows the costs, which accept a chance of up to "
            f"{chance(advice.costs.break_even)}."
        )
    if (without := advice.harvest_without) >= 0 and units.floored(without) != units.floored(
        advice.harvest.fish
    ):
        words.append(f"Without the suspect data it is {units.exact(units.floored(without))}.")
    return " ".join(words)
