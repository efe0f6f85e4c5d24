"""The log's forecasts, as they were issued, against the outcomes that the tables now hold."""

import numpy as np
import pandas as pd

from salmoncast._pipeline.season.stocks import failing_alone, names_of, request_of, table_of
from salmoncast._pipeline.season.types import Failure, Opener
from salmoncast._pipeline.total import summed
from salmoncast._pipeline.types import Table, stocks_of
from salmoncast.core._harvest import HINDSIGHT, Rule, harvest_scores
from salmoncast.core._notes import Note
from salmoncast.core._total import TOTAL
from salmoncast.core.errors import plural
from salmoncast.core.scores import score
from salmoncast.io._files.rows import as_text
from salmoncast.io._season.settings import SeasonFile

_SCORES = ["stock", "n", "bias", "mae", "rmse", "mpe", "mape", "log_error"]


def with_outcomes(
    file: SeasonFile, opener: Opener, logged: pd.DataFrame
) -> tuple[pd.DataFrame, list[Failure]]:
    """The entries with `observed`, which is blank where the outcome is not yet known."""
    outcomes: dict[tuple[str, int], float] = {}
    tables: dict[str, Table] = {}
    failed = []
    for stock in file.stocks:
        with failing_alone(stock) as failures:
            table = summed(table_of(stock, opener, tables), request_of(stock))
            for own, name in names_of(stock, table).items():
                outcomes |= {
                    (as_text(name), year): value for year, value in _outcomes(table, own).items()
                }
        failed += failures
    seasons = zip(logged["stock"], logged["year"], strict=True)
    observed = pd.Series([outcomes.get(each, np.nan) for each in seasons], logged.index, float)
    return logged.assign(observed=observed).reset_index(drop=True), failed


def _outcomes(table: Table, stock: str) -> pd.Series:
    rows, outcome = table.rows, table.method.outcome
    if table.with_total and stock == TOTAL:
        return rows.groupby("year")[outcome].agg(lambda stocks: stocks.sum(skipna=False))
    return rows[stocks_of(rows) == stock].groupby("year")[outcome].first()


def scores_of_log(entries: pd.DataFrame) -> pd.DataFrame:
    """A row for each stock. The log keeps quantiles, so an interval is judged by its two ends."""
    rows = entries.dropna(subset="observed")
    observed, short = rows["observed"], rows["observed"] - rows["caught"].fillna(0) < rows["low"]
    advised = rows["advice"].isin(["stay open", "close or restrict"])
    terms = pd.DataFrame(
        {
            "coverage_50": 100.0 * observed.between(rows["q25"], rows["q75"]),
            "coverage_80": 100.0 * observed.between(rows["q10"], rows["q90"]),
            "missed_warnings": (short & (rows["advice"] == "stay open")).where(advised),
            "false_warnings": (~short & (rows["advice"] != "stay open")).where(advised),
        },
        dtype=float,
    ).groupby(rows["stock"])
    parts = [
        score(rows.assign(pit=np.nan, crps_log=np.nan), ["stock"])[_SCORES],
        terms[["coverage_50", "coverage_80"]].mean().reset_index(),
        terms[["missed_warnings", "false_warnings"]].sum(min_count=1).astype("Int64").reset_index(),
        harvest_scores(_in_hindsight(rows), ["stock"]),
        rows.loc[rows["simulated"] != "", ["stock", "simulated"]].drop_duplicates("stock"),
    ]
    scores = entries[["stock"]].drop_duplicates()
    for part in parts:
        scores = scores.merge(part, how="left")
    return scores.assign(n=scores["n"].fillna(0).astype(int))


def _in_hindsight(rows: pd.DataFrame) -> pd.DataFrame:
    rows = rows.dropna(subset="harvest").fillna(dict.fromkeys(("caught", "passed", "counted"), 0.0))
    results = []
    for row in rows.itertuples():
        rule = Rule(row.low, row.outcome == "escapement", row.caught, row.passed, row.counted)
        results.append(rule.in_hindsight(row.harvest, row.observed))
    return pd.DataFrame(results, rows.index, HINDSIGHT, float).assign(stock=rows["stock"])


def scoring_notes(entries: pd.DataFrame) -> list[Note]:
    """What was not scored, and what was scored though nobody acted on it."""
    waiting = entries[entries["observed"].isna()]
    seasons = list((waiting["stock"] + " " + waiting["year"].astype(str)).unique())
    message = "not scored, as the season file's tables give no outcome for"
    notes = [Note("no-outcome-yet", message, cases=seasons)] if seasons else []
    if replays := int((entries.dropna(subset="observed")["replay"] != "").sum()):
        message = (
            f"the scores include {plural(replays, 'replay')}, logged for an earlier date or "
            "once the outcome was known, and perhaps from revised data"
        )
        notes.append(Note("replays-scored", message))
    return notes
