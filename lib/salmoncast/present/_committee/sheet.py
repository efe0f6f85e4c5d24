"""The report's sections, in order."""

import datetime as dt
from collections.abc import Iterator

import numpy as np
import pandas as pd

from salmoncast.core._notes import ranked
from salmoncast.core.errors import plural
from salmoncast.core.forecast import to_frame
from salmoncast.core.method import HISTORICAL
from salmoncast.core.scores import scorable, score, shared_cases
from salmoncast.present._bulletin import charts, sentences, sheet, summary, track_record
from salmoncast.present._bulletin.blocks import Block, Charts, Sheet, Text
from salmoncast.present._bulletin.change import date_words
from salmoncast.present._bulletin.charts import Chart
from salmoncast.present._bulletin.facts import Facts
from salmoncast.present._committee import tables
from salmoncast.present._committee.review import Review
from salmoncast.present.figures import _retrospective

_FEW_YEARS = 10
_MOST_PANELS = 12  # in one figure


def report_sheet(review: Review) -> Sheet:
    """The whole report."""
    sections = {
        "The data": _data,
        "The models, and how they were tested": _models,
        "Ranks on shared years": _ranks,
        "Forecasts against outcomes": _outcomes,
        "Residuals": _residuals,
        "Coverage of the prediction intervals": _coverage,
        "Decisions": _decisions,
        "This year's forecast": _this_year,
        "Notes": _notes,
    }
    blocks, number = list(_opening(review)), 0
    for heading, section in sections.items():
        if parts := list(section(review)):
            label = " (simulated data)" if review.simulated else ""
            blocks += [Text("heading", f"{(number := number + 1)}. {heading}{label}"), *parts]
    return Sheet(
        review.name, [*blocks, Text("source", review.source)], [], "Retrospective analysis"
    )


def _span(rows: pd.DataFrame) -> str:
    years = rows["year"]
    if years.nunique() == 1:
        return f"1 year ({years.min()})"
    return f"{years.nunique()} years ({years.min()} to {years.max()})"


def _opening(review: Review) -> Iterator[Block]:
    scores, lead = review.scores, review.lead
    yield Text("title", review.name)
    yield Text("dateline", f"Retrospective analysis · Issued {date_words(dt.date.today())}")
    best = f"“{scores.index[0]}” had the smallest error of {len(scores)} models"
    words = f"Over {_span(review.shared)}, {best if len(scores) > 1 else 'one model was scored'}."
    yield Text("answer", words)
    own = scores.loc[lead]
    words = (
        f"The model “{lead}” missed by {own['mape']:,.0f}% of the outcome on average, and its 80% "
        f"prediction interval held the outcome in {own['coverage_80']:.0f}% of "
        f"{plural(int(own['n']), 'forecast')}."
    )
    if len(review.steps) > 1:
        words += f" These figures are over {len(review.steps)} points of the season together."
    rival = next((model for model in scores.index if model != lead), lead)
    if compared := review.gain(lead, rival):
        gain, low, high = compared
        words += f" Its error was {abs(gain):,.0f}% {'below' if gain > 0 else 'above'} that of "
        words += f"“{rival}”, the best of the others"
        words += "." if low > 0 or high < 0 else ", a difference that could be due to chance."
    if review.shared["year"].nunique() < _FEW_YEARS:
        words += " So few years are a weak test of any model."
    yield Text("body", words)


def _facts(review: Review, stock: str, past: pd.DataFrame) -> Facts:
    """One stock, as the bulletin's charts take it, with no forecast of its own."""
    outcomes = review.outcomes[stock].dropna()
    blank = to_frame([]).reindex([0]).assign(model=review.lead, year=outcomes.index.max() + 1)
    return Facts(stock, review.outcome, review.units, blank, past, outcomes, review.limits)


def _data(review: Review) -> Iterator[Block]:
    yield Text("body", " ".join(review.reading))
    yield tables.data(review)
    if review.outcomes.shape[1] == 1:
        facts = _facts(review, review.outcomes.columns[0], review.rows)
        yield Charts([charts.forecast(facts), charts.evidence(facts)])


def _models(review: Review) -> Iterator[Block]:
    for model, words in review.models.items():
        yield Text("note", f"{words}.", model)
    words = (
        "Each past year was forecast in turn by models that were fitted only to the years before "
        "it. A forecast is a probability distribution. Its median is as likely to be too high as "
        "too low, and its 80% prediction interval should hold the outcome in 8 years out of 10."
    )
    if review.step:
        words += " Within each season, the models saw only the data up to the stated date or week."
    yield Text(
        "body",
        f"{words} The table holds the data as they now stand. If they were revised after each "
        "season, forecasts made at the time may have been less accurate than these.",
    )


def _ranks(review: Review) -> Iterator[Block]:
    n = int(review.scores["n"].iloc[0])
    yield Text(
        "body",
        f"Every model in the table is scored on the same {plural(n, 'forecast')}, from "
        f"{_span(review.shared)}, and is ranked by its log error. The first of several close "
        "models owes its place partly to luck.",
    )
    yield tables.ranks(review)
    yield Text(
        "caption",
        "Log error is the mean of |ln(median / outcome)|, which treats twice too high and half too "
        f"low alike. Gain is the percent cut in the log error of “{HISTORICAL}”, with a 90% "
        "interval from resampling whole years. MAPE is the mean absolute percent error, and MPE "
        "the mean percent error, which is positive if forecasts were too high. RMSE is the root "
        "mean squared error. CRPS, the continuous ranked probability score, judges the whole "
        "distribution on the log scale. For all but gain, nearer to zero is better.",
    )
    for model in (name for name in review.models if name not in review.scores.index):
        yield Text("note", _unranked(review, model), model)
    if len(review.steps) > 1:
        yield Text("body", "The log error at each point of the season was as follows.")
        yield from tables.split(review, "step", "log_error", ".3f")
    if review.outcomes.shape[1] > 1:
        yield Text("body", "The log error for each stock was as follows.")
        yield from tables.split(review, "stock", "log_error", ".3f")


def _unranked(review: Review, model: str) -> str:
    both = shared_cases(review.rows[review.rows["model"].isin([model, review.lead])])
    if both.empty:
        return "is not ranked, as it shares no forecast with the others."
    errors = score(both).set_index("model")["log_error"]
    return (
        f"is not ranked, as it made too few forecasts. In {_span(both)} its log error was "
        f"{errors[model]:.3f}, against {errors[review.lead]:.3f} for “{review.lead}”."
    )


def _panels(review: Review) -> Iterator[list[str]]:
    models = list(review.scores.index)
    return (models[at:][:_MOST_PANELS] for at in range(0, len(models), _MOST_PANELS))


def _outcomes(review: Review) -> Iterator[Block]:
    rows = pd.concat([review.at_step, review.totals], ignore_index=True)
    caption = (
        f"Each model's forecasts against the outcomes{review.when}. A perfect forecast lies on the "
        "line, and one above the line was too high."
    )
    for models in _panels(review):
        figure = _retrospective.against_outcomes(review.at_step, models, review.units)
        yield Charts([Chart(figure, caption, caption)])
    for stock, own in rows.groupby("stock", sort=False):
        chart = charts.backtest(_facts(review, stock, own))
        whose = f"{stock}, by" if review.outcomes.shape[1] > 1 else "By"
        about = f"{whose} the model “{review.lead}”{review.when}."
        yield Charts([chart._replace(caption=f"{about} {chart.caption}")])
    if review.outcomes.shape[1] == 1 or len(review.totals):
        what = "total" if len(review.totals) else "outcome"
        yield Text("body", f"The table gives each year's {what} and point forecasts{review.when}.")
        yield from tables.by_year(review, review.totals if len(review.totals) else rows)


def _residuals(review: Review) -> Iterator[Block]:
    yield Text(
        "body",
        "A residual here is ln(outcome / median), so +0.7 means that the outcome was twice the "
        "forecast. Residuals should scatter around zero with no trend. Their autocorrelation is "
        "the correlation between one year's and the next, and is high if errors persist.",
    )
    rows = review.at_step.assign(residual=tables.log_residuals(review.at_step))
    caption = f"Each model's residuals by year{review.when}."
    for models in _panels(review):
        yield Charts([Chart(_retrospective.residuals(rows, models), caption, caption)])
    yield tables.residuals(review)
    yield Text(
        "caption", "Too high is the percent of forecasts whose median was above the outcome."
    )


def _coverage(review: Review) -> Iterator[Block]:
    years = review.shared["year"].nunique()
    yield Text(
        "body",
        "Coverage is the percent of outcomes that fell inside a prediction interval. It should be "
        "near the interval's own level; if it is far lower, the model claims too much. With "
        f"{plural(years, 'year')} of one stock, chance alone moves the coverage of an 80% interval "
        f"by about {100 * np.sqrt(0.8 * 0.2 / years):.0f} points either way.",
    )
    yield tables.coverage(review)
    by = "step" if len(review.steps) > 1 else "stock"
    if len(review.steps) > 1 or review.outcomes.shape[1] > 1:
        yield Text("body", "The coverage of the 80% interval divides as follows.")
        yield from tables.split(review, by, "coverage_80", ".0f")


def _decisions(review: Review) -> Iterator[Block]:
    limits, rows = review.limits, scorable(review.at_step)
    if limits.threshold is None:
        return
    poor = (rows.loc[rows["model"] == review.lead, "observed"] < limits.threshold).sum()
    yield Text(
        "body",
        f"A season is poor if it ends below {review.units.exact(limits.threshold)}, as {poor} of "
        f"these did. A model warns, which is to advise a restriction, once the chance of a poor "
        f"season reaches {limits.costs.break_even:.0%}. A missed warning costs "
        f"{limits.costs.missed_warning:g}, and a false one {limits.costs.false_warning:g}. The "
        f"table counts the wrong decisions{review.when}.",
    )
    yield tables.decisions(review)
    if review.rule:
        yield Text("body", review.rule)
        yield tables.harvests(review)
        yield Text(
            "caption",
            "Goal missed counts the seasons that ended short after the harvest, including those "
            "that allowed none. At risk counts those that allowed a harvest while the goal could "
            "still be missed, and the realised risk is the percent of them that missed it. Forgone "
            "fish are those that could also have been taken, had the outcome been known.",
        )


def _this_year(review: Review) -> Iterator[Block]:
    if isinstance(review.this_year, str):
        yield Text("body", review.this_year)
    elif len(review.this_year) > 1:
        yield Text("body", summary.KEY)
        yield from (summary.stock_line(facts, ()) for facts in review.this_year)
    else:
        facts = review.this_year[0].for_manager()
        yield Text("body", f"{sentences.data_words(facts)}, for the {facts.lead['year']} season.")
        yield from (text for text in sheet.opening(facts) if text.kind not in ("title", "dateline"))
        yield from sheet.season(facts)
        yield from track_record.side_by_side(facts)
        yield Text("caption", sentences.model(facts))


def _notes(review: Review) -> Iterator[Block]:
    notes = (note.for_manager() for note in review.notes if note.audience == "manager")
    yield from map(sheet.note_text, ranked(notes))
