"""What a bulletin says of a season. A sentence that does not apply is empty."""

import pandas as pd

from salmoncast.core.errors import listed, plural
from salmoncast.present import wording
from salmoncast.present._bulletin.change import date_words
from salmoncast.present._bulletin.facts import Facts, calendar_week
from salmoncast.present.tables import chance

_RARE = 0.02  # of the return, for an age
_MOST_AGES = 6


def dateline(facts: Facts) -> str:
    """The season, how far its data go, and the date of issue."""
    lead = facts.lead
    season = f"{lead['year']} season{', replayed' if pd.notna(lead['observed']) else ''}"
    return f"{season} · {data_words(facts)} · Issued {date_words(facts.issued)}"


def data_words(facts: Facts) -> str:
    """How far the data go."""
    lead = facts.lead
    if pd.notna(lead.get("through")):
        return f"Data through {wording.day_words(lead['through'])}"
    if pd.notna(lead["week"]):
        return f"Data through week {calendar_week(lead['week'], facts.wraps_at)}"
    if len(facts.outcomes):
        return f"Past years through {facts.outcomes.index.max()}"
    return "No past years"


def withheld(facts: Facts) -> str:
    """Why there is no advice, if it is withheld."""
    if not (reasons := facts.advice.withheld):
        return ""
    words = "; ".join(reasons)
    return words if reasons[-1].remedy else f"{words}. The analyst must check the data first"


def answer(facts: Facts) -> str:
    """The forecast, its range, and the chance of falling short."""
    lead, units, advice = facts.lead, facts.units, facts.advice
    if not facts.answered:
        return f"There is no forecast: {lead['note']}."
    point, spread = units.estimate(lead, advice.counted)
    what = "" if facts.outcome == "the outcome" else f" of {wording.named(facts.outcome)}"
    words = f"The forecast{what} is {point}"
    if spread != f"{point} to {point}":
        words += f", with an 80% range of {spread}"
    if facts.threshold is None:
        return f"{words}."
    if facts.goal:
        return f"{words}. {wording.goal_words(advice, units)}"
    limit = units.exact(facts.threshold)
    if advice.counted - advice.caught >= facts.threshold:
        return f"{words}. The count has already reached the threshold of {limit}."
    below, _ = wording.chance_to_decide(advice.p_below, advice.costs)
    return f"{words}. The chance of ending below the threshold of {limit} is {below}."


def without_suspects(facts: Facts) -> str:
    """The same numbers with the suspect values left out, where that changes them."""
    lead, advice = facts.lead, facts.advice
    if "median_without" not in lead or not facts.answered:
        return ""
    others_alone = any(note.code == "others-suspect" for note in advice.notes)
    whose = "other stocks'" if others_alone else "the"
    how = next((note.subject for note in advice.notes if note.code == "suspect-values"), "left out")
    start = f"With {whose} suspect data {how},"
    if pd.isna(lead["median_without"]):
        return f"{start} there is no forecast."
    # A season that seems to be over has no range, but the second forecast is not exact.
    width = lead["q90"] - lead["q10"] or abs(lead["median_without"] - lead["median"])
    typed, median = (
        facts.units.rounded(lead[name], width, advice.counted)
        for name in ("median", "median_without")
    )
    words = f"{start} the forecast is {median}"
    if facts.threshold is None:
        return "" if median == typed else f"{words}."
    unchanged = (median, chance(lead["p_below_without"])) == (typed, chance(lead["p_below"]))
    if unchanged and not advice.withheld:
        return ""
    below, _ = wording.chance_to_decide(lead["p_below_without"], advice.costs)
    return f"{words}, and the chance of ending below the {facts.limit_name} is {below}."


def advice(facts: Facts) -> tuple[str, str]:
    """What to do, and why."""
    if action := facts.advice.action:
        return f"Advice: {action}.", wording.reason_words(facts.advice)
    if facts.advice.withheld or not facts.answered:
        return "", ""
    return "", "No threshold or goal was given, so there is no advice."


def replayed(facts: Facts) -> str:
    """How the season ended, if that is known."""
    if pd.isna(observed := facts.lead["observed"]):
        return ""
    total = facts.units.observed(observed)
    if (filled := facts.filled_in(facts.lead["year"], observed)) > 0:
        return (
            f"This is a replay. The season's total, hidden from the forecast, is an estimate of "
            f"{total}: {observed - filled:,.0f} fish were counted, and {filled:,} were filled in "
            "for days with no record."
        )
    return f"This is a replay. The final figure, hidden from the forecast, was {total}."


def counted(facts: Facts) -> str:
    """The fish that are in."""
    filled = facts.lead.get("filled", 0)
    if not (facts.advice.counted or pd.notna(facts.lead.get("counted"))):
        return ""
    words = f"So far {facts.advice.counted:,.0f} fish have been counted"
    if facts.lead.get("counted", 0) >= facts.advice.counted + 1:
        words += f", or {facts.lead['counted']:,.0f} if the suspect data are right"
    if filled >= 1:
        words += f", and about {facts.units.rounded(filled)} more estimated for days with no record"
    return f"{words}."


def moved(facts: Facts) -> str:
    """The change since a week ago."""
    lead, then = facts.lead, facts.week_ago
    if then is None:
        return ""
    if pd.isna(then["point"]):
        return "A week ago there was no forecast."
    now, _ = facts.units.estimate(lead, facts.advice.counted)
    before, spread = facts.units.estimate(then, then["counted"])
    if now == before:
        words = f"The forecast is unchanged from a week ago, when its range was {spread}"
    else:
        way = "risen" if lead["point"] > then["point"] else "fallen"
        words = f"The forecast has {way} since a week ago, when it was {before} ({spread})"
    if facts.threshold is not None:
        words += f" and the chance of falling short was {chance(then['p_below'])}"
    return f"{words}."


def quantiles(facts: Facts) -> str:
    """The quantiles that were asked for."""
    lead, count = facts.lead, facts.advice.counted
    if not (facts.quantiles and facts.answered):
        return ""
    width = lead["q90"] - lead["q10"]
    parts = (
        f"{facts.units.rounded(lead[name], width, count)} is {100 * level:.10g}%"
        for level, name in facts.quantiles.items()
    )
    return f"The chance of ending below {'; below '.join(parts)}."


def total(facts: Facts) -> str:
    """What a total is of."""
    if not facts.parts:
        return ""
    return (
        f"This is the sum of {plural(len(facts.parts), 'stock')} ({listed(facts.parts, 5)}). Its "
        "range allows for the errors that they share. The forecast is usually above the sum of "
        "their own, as a stock can come in far above its forecast but not as far below."
    )


def by_age(facts: Facts) -> str:
    """Each age's forecast."""
    if facts.ages is None or facts.ages["point"].isna().all():
        return ""
    ages = facts.ages.dropna(subset="point")
    largest = ages["point"].nlargest(_MOST_AGES)
    main = ages.index.isin(largest.index[largest >= _RARE * ages["point"].sum()])
    parts = [
        "{1} of age {0} ({2})".format(row["age"], *facts.units.estimate(row))
        for _, row in ages[main].iterrows()
    ]
    if rare := int((~main).sum()):
        together = facts.units.rounded(ages.loc[~main, "point"].sum())
        parts.append(f"about {together} of {plural(rare, 'rarer age')}")
    return f"By age, with 80% ranges: {'; '.join(parts)}."


def model(facts: Facts) -> str:
    """Which model the answer comes from, and what its point is."""
    if not facts.answered:
        return ""
    kind = wording.POINT_MEANS[facts.lead["point_kind"]]
    return f"The forecast is from the model “{facts.lead['model']}”, and is {kind}."
