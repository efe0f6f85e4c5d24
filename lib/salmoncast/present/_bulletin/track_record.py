"""The models' track records, in plain words and side by side."""

import pandas as pd
from scipy import special

from salmoncast.core.errors import plural
from salmoncast.core.method import HISTORICAL
from salmoncast.present._bulletin.blocks import Block, Table, Text
from salmoncast.present._bulletin.facts import Facts
from salmoncast.present.wording import chance_to_decide

_FEWEST_TO_JUDGE = 5
_ALIKE = 0.1  # errors that differ by less than this share are a draw
_UNLIKELY = 0.1  # the chance that an honest range would hold so few years


def trust(facts: Facts) -> str:
    """One sentence on how far to trust the forecast."""
    model = facts.lead["model"]
    record, baseline = facts.record(model), facts.record(HISTORICAL)
    if (judged := int(record["abs_error"].count())) < _FEWEST_TO_JUDGE:
        years = f"only {plural(judged, 'past year')}" if judged else "no past year"
        return f"Treat the model as untested: {years} could be replayed and judged."
    covered = int(record["covered"].sum())
    coverage = f"its 80% range held the final figure in {covered} of {len(record)} years"
    narrow = special.bdtr(covered, len(record), 0.8) < _UNLIKELY
    error = f"it missed by {_percent(record['abs_error'].mean())} of the final figure on average"
    both = pd.concat([record["abs_error"], baseline["abs_error"]], axis=1).dropna()
    if model == HISTORICAL or both.empty:
        verdict = "Allow for more than the range" if narrow else "Plan for the whole range"
        return f"{verdict}: {error}, and {coverage}."
    model_error, baseline_error = both.mean()
    if abs(model_error - baseline_error) <= _ALIKE * baseline_error:
        verb = "done about as well as"
    else:
        verb = "beaten" if model_error < baseline_error else "done worse than"
    verdict = f"The model has {verb} a guess from past years alone"
    if narrow:
        verdict += ", and its range has been too narrow"
    rival = f"{_percent(baseline_error)} for the guess"
    if len(both) < judged:
        rival = f"{_percent(model_error)} against {rival}, in the years that both cover"
    return f"{verdict}: {error} ({rival}), and {coverage}."


def replays(facts: Facts) -> str:
    """Which years were replayed, and how the advice would have turned out in them."""
    record = facts.record(facts.lead["model"])
    if record.empty:
        return ""
    in_season = pd.notna(facts.lead["week"]) or pd.notna(facts.lead.get("through"))
    when, errors = " at this point of the season" if in_season else "", record["abs_error"]
    words = f"This comes from replaying {_span(record.index)}{when}, each from the years before it."
    if estimated := sum(facts.filled_in(*pair) > 0 for pair in record["observed"].items()):
        words += f" In {estimated} of them the total is partly estimated, as days had no record."
    if errors.count() >= _FEWEST_TO_JUDGE and errors.mean() > 2 * errors.median() > 0.02:
        words += f" A few misses were large, but half were within {errors.median():.0%}."
    if facts.threshold is None:
        return words
    poor, closed = record["observed"] < facts.threshold, facts.advice.costs.warns(record["p_below"])
    short, others, needless = int(poor.sum()), int((~poor).sum()), int(closed[~poor].sum())
    below = f"ended below the {facts.limit_name}"
    if not short:
        return f"{words} No year {below}, and restricting was advised in {needless or 'none'}."
    caught = int(closed[poor].sum())
    words += f" Of the years that {below}, the advice caught {caught} and missed {short - caught}"
    if others:
        words += f"; of the other {others}, it restricted needlessly in {needless or 'none'}"
    return f"{words}."


def side_by_side(facts: Facts, names: list[str] | None = None) -> list[Block]:
    """A table of each model's forecast and record. All are scored on the same years."""
    shown = facts.rows[facts.rows["model"].isin(names or facts.rows["model"])]
    records = {model: facts.record(model) for model in [facts.lead["model"], *shown["model"]]}
    years = _shared_years([record.index for record in records.values()])
    below = f"Below {facts.limit_name}"
    rows = [["Model", "Forecast", "80% range", below, "Average miss", "Range held"]]
    for _, row in shown.iterrows():
        name = f"{HISTORICAL} (past years alone)" if row["model"] == HISTORICAL else row["model"]
        cells = [name, "none", "", "", "", ""]
        if pd.notna(row["point"]):
            cells[1:3] = facts.units.estimate(row, facts.advice.counted)
        if pd.notna(row["point"]) and facts.threshold is not None:
            cells[3], _ = chance_to_decide(row["p_below"], facts.advice.costs)
        if len(record := records[row["model"]]) and years.isin(record.index).all():
            errors, covered = record.loc[years, "abs_error"], record.loc[years, "covered"]
            cells[4] = _percent(errors.mean()) if errors.count() else ""
            cells[5] = f"{covered.sum()} of {len(years)} years"
        elif len(record):
            cells[4] = "too few years"
        rows.append(cells)
    filled = [column for column in zip(*rows, strict=True) if any(column[1:])]
    table = Table([list(row) for row in zip(*filled, strict=True)])
    if all(len(record) <= len(years) for record in records.values()):
        return [table]
    words = f"The table scores the models on the {plural(len(years), 'year')} that they share"
    return [table, Text("caption", f"{words} ({_span(years)}).")]


def _shared_years(records: list[pd.Index]) -> pd.Index:
    """The years of every record, apart from any record that would leave too few to judge."""
    years = next((record for record in records if len(record)), records[0])
    for record in records:
        if len(shared := years.intersection(record)) >= min(_FEWEST_TO_JUDGE, len(years)):
            years = shared
    return years


def _span(years: pd.Index) -> str:
    return f"{years.min()}" if len(years) == 1 else f"{years.min()} to {years.max()}"


def _percent(error: float) -> str:
    return "<1%" if error < 0.005 else f"{error:,.0%}"
