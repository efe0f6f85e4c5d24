"""The bulletin's charts, each with its caption and the words for a reader who cannot see it."""

import io
from typing import Any, NamedTuple

from salmoncast.present._bulletin.facts import Facts
from salmoncast.present.figures import _outlook
from salmoncast.present.style import image_tag


class Chart(NamedTuple):
    """A figure, its caption and its alt text."""

    figure: Any
    caption: str
    alt: str
    image: Any = None  # once it is drawn, in place of the figure

    def tag(self) -> str:
        """For HTML."""
        return self.image or image_tag(self.figure, self.alt)

    def png(self) -> bytes:
        """For Word."""
        if not self.image:
            self.figure.savefig(png := io.BytesIO(), format="png", dpi=200)
        return self.image or png.getvalue()


def evidence(facts: Facts) -> Chart:
    """This season's evidence against past years; without any, the past outcomes alone."""
    year, rows = facts.lead["year"], facts.evidence
    if rows is None or rows.iloc[:, -1].isna().all():
        caption = "How past years ended, from lowest to highest."
        return Chart(_outlook.ranked_years(facts), caption, f"Past values of {facts.outcome}.")
    label = rows.columns[-1]
    now = rows.loc[rows["year"] == year, label].dropna()
    alt = f"{label} in {year} against past years."
    if len(now):
        alt += f" It stands at {float(f'{now.iloc[-1]:.6g}'):,.10g}."
    if {"week", "date"} & set(rows):
        drawn, caption = _outlook.evidence_in_season(facts, rows), "Each thin line is a past year."
    else:
        drawn, caption = _outlook.evidence_by_year(facts, rows), "Each dot is a past year."
    start = "This season's evidence." if len(now) else f"There is no value yet for {year}."
    return Chart(drawn, f"{start} {caption}", alt)


def forecast(facts: Facts) -> Chart:
    """The forecast against the goal and past outcomes."""
    against = "past years" if facts.threshold is None else f"the {facts.limit_name}"
    if not facts.answered:
        return Chart(_outlook.by_year(facts), "Past years.", f"Past values of {facts.outcome}.")
    point, spread = facts.units.estimate(facts.lead, facts.advice.counted)
    alt = f"Past values of {facts.outcome} by year, and the forecast of {point} ({spread})."
    return Chart(_outlook.by_year(facts), f"The forecast and its 80% range against {against}.", alt)


def harvest(facts: Facts) -> Chart:
    """The harvest at each risk."""
    offer, units = facts.advice.harvest, facts.units
    assert offer
    safe = offer.rule.goal_is_safe
    risk = "fewer being still to come" if safe else f"missing the {facts.limit_name}"
    caption = f"The harvest against the risk of {risk}."
    points = (f"{units.exact(units.floored(offer.at(p)))} at {p:.0%}" for p in (0.1, 0.3, 0.5))
    return Chart(_outlook.by_risk(facts), caption, f"{caption} It is {', '.join(points)}.")


def at_a_glance(facts: Facts) -> Chart:
    """The forecast against the goal, on one line."""
    point, spread = facts.units.estimate(facts.lead, facts.advice.counted)
    alt = f"{facts.name}: the forecast of {point} ({spread}) among past years."
    return Chart(_outlook.on_one_line(facts), "", alt)


def backtest(facts: Facts) -> Chart:
    """Past forecasts against what happened."""
    record = facts.record(facts.lead["model"])
    caption = "Each past year's forecast and 80% range, against its final figure."
    alt = f"{caption} The range held in {record['covered'].sum()} of {len(record)} years."
    return Chart(_outlook.replayed_years(facts, record), caption, alt)


def models(facts: Facts) -> Chart:
    """Every model's forecast."""
    caption = "Each model's forecast and 80% range."
    return Chart(_outlook.side_by_side(facts), caption, f"{caption} The table below lists them.")
