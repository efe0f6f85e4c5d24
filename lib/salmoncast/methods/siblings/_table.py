"""The long table as one row for each stock and year, which the replay can cut."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from salmoncast.core._age_labels import ALL_AGES, from_gilbert_rich, total_age, younger_sibling
from salmoncast.core._notes import Case, Note
from salmoncast.core._weighting import ratio
from salmoncast.core.errors import Choice, InputError, listed
from salmoncast.core.method import Options
from salmoncast.core.scales import log_of_positive
from salmoncast.methods.siblings._discounting import lagged

_RARE = 0.03  # blank ages that together hold less of a stock's fish do not blank the total
_FEWEST_ISSUED = 5  # past preseason forecasts, to show which ages they are for
_FEWEST_IN_A_LINE = 4  # years with fish, to show that they come only every few years
_FIRST_YEARS = 5  # that show which ages a stock has
_PRESEASON_CHOICES = (
    Choice("do without it, as being for all ages", {"preseason_covers": "all"}),
    Choice("use it, as being for those ages alone", {"preseason_covers": "chosen"}),
)


def counted(ages: Sequence[str], chosen: Sequence[str]) -> np.ndarray:
    """Which of a table's ages make up the outcome, given `--ages` as it was typed."""
    wanted = np.full(len(ages), not chosen)
    for typed in chosen:
        for term in re.split(r"[;\s]+|,\s", typed.strip()):
            whole = _matches(ages, term.replace(",", "."))
            for part in [term] if whole.any() else filter(None, term.split(",")):
                if not (matched := whole | _matches(ages, part)).any():
                    cause = f"has no age '{part}' for --ages; its ages are {listed(ages, 20)}"
                    raise InputError(cause)
                wanted |= matched
    return wanted


def _matches(ages: Sequence[str], term: str) -> np.ndarray:
    """The ages that one term names: "4", "4+", "4-5", "1.3", or the Gilbert-Rich "5_2"."""
    if span := re.fullmatch(r"(\d)(?:\.0+)?(?:(\+)|-(\d))?", term):
        low, high = int(span[1]), 99 if span[2] else int(span[3] or span[1])
        return np.array([age == term or 0 < low <= total_age(age) <= high for age in ages])
    spellings = [term.casefold(), term.rstrip("0")]
    if pair := re.fullmatch(r"(\d)_?(\d)", term):
        first = from_gilbert_rich(int(pair[1]), int(pair[2]))
        spellings = [first if first in ages else f"{pair[1]}.{pair[2]}"]
    return np.isin(ages, spellings)


def prepare(table: pd.DataFrame, options: Options) -> pd.DataFrame:
    """`returns` sums the ages that count, and `siblings` those that came a year before them.

    "returns AGE" is one age, and "spawners AGE" and "smolts AGE" are the fish that produced it.
    A stock whose last year is complete gets a blank row for the next.
    """
    if "age" not in table:
        return table
    table = _without_empty_line(table)
    stock, stocks = pd.factorize(table["stock"] if "stock" in table else np.zeros(len(table)))
    age, labels = pd.factorize(table["age"], sort=True)
    ages, first = list(labels), table["year"].min()
    year = (table["year"] - first).to_numpy()
    has_fish = (table["returns"] > 0).to_numpy()
    cycles = np.array([_cycle(year[has_fish & (stock == at)]) for at in range(len(stocks))])

    def as_array(name: str) -> np.ndarray:
        """Stocks by ages by years, with room for the next year that has fish."""
        values = np.full((len(stocks), len(ages), year.max() + 1 + cycles.max()), np.nan)
        values[stock, age, year] = table[name]
        return values

    returns, in_total = as_array("returns"), counted(ages, options.ages)
    has_age = np.isfinite(returns).any(axis=2, keepdims=True)
    if options.ages and not (usable := has_age[:, in_total].any(axis=(1, 2))).all():
        cause = f"has none of the ages that --ages chooses for {listed(stocks[~usable])}"
        raise InputError(f"{cause}; choose more, or select a stock with --where stock=NAME")
    total = _total(returns[:, in_total])
    columns = {"returns": total}
    columns |= {f"returns {name}": returns[:, index] for index, name in enumerate(ages)}
    if younger := [ages.index(s) for s in map(younger_sibling, labels[in_total]) if s in ages]:
        columns["siblings"] = lagged(_total(returns[:, younger]), 1)
    if "spawners" in table:
        spawned = np.fmax.reduce(as_array("spawners"), axis=1)
        for index, name in enumerate(ages):
            known = has_age[:, index] & (name != ALL_AGES)
            columns[f"spawners {name}"] = np.where(known, lagged(spawned, total_age(name)), np.nan)
    if "smolts" in table:
        smolts = as_array("smolts")
        for index, name in enumerate(ages):
            if (sibling := younger_sibling(name)) in ages:  # both came from the same smolts
                before = lagged(smolts[:, ages.index(sibling)], 1)
                smolts[:, index] = np.where(np.isnan(smolts[:, index]), before, smolts[:, index])
            columns[f"smolts {name}"] = smolts[:, index]
    if "preseason" in table:
        issued = np.fmax.reduce(as_array("preseason"), axis=1)
        if _is_for_chosen_ages(issued, total, _total(returns), options):
            columns["preseason"] = issued

    listed_years = np.zeros(total.shape, bool)
    listed_years[stock, year] = True
    kept, ahead = _seasons(listed_years, np.isfinite(returns).any(axis=1), total, cycles)
    for name in [name for name in columns if name.startswith(("spawners", "smolts"))]:
        columns[name] = np.where(ahead, np.nan, columns[name])
    rows, when = np.nonzero(kept)
    keys = {"stock": np.asarray(stocks)[rows]} if "stock" in table else {}
    keys["year"] = first + when
    prepared = pd.DataFrame(keys | {name: values[kept] for name, values in columns.items()})
    _note_blanks(
        prepared, (np.isnan(returns) & has_age)[:, in_total].any(axis=1)[kept], cycles[rows]
    )
    return prepared


def _is_for_chosen_ages(
    issued: np.ndarray, chosen: np.ndarray, every: np.ndarray, options: Options
) -> bool:
    """Whether the preseason forecasts are of the ages that count. Arrays are (stocks, years).

    Unless the user says, their record must show it: they are taken to be, if five or more past
    forecasts are not clearly nearer to the total of all ages than to that of the chosen ages.
    With a shorter record, the user is asked.
    """
    share = np.nansum(chosen) / max(np.nansum(every * np.isfinite(chosen)), 1e-9)
    if not options.ages or options.preseason_covers == "chosen" or share > 1 - _RARE:
        return True
    message = "preseason is not used, as it is for all ages and only some are forecast"
    unused = Note("unused-preseason", message, subject="preseason")
    if options.preseason_covers is None:
        errors = log_of_positive(ratio(issued, chosen))
        if len(errors := errors[np.isfinite(errors)]) < _FEWEST_ISSUED:
            cause = f"the ages that count hold {share:.0%} of the fish, and the preseason forecast "
            cause += "could be for those or for all ages"
            raise InputError(cause, column="preseason", choices=_PRESEASON_CHOICES)
        if errors.mean() < max(-np.log(share) / 2, 2 * errors.std(ddof=1) / np.sqrt(len(errors))):
            return True
        message = "preseason is not used, as its past values are nearer to the total of all ages"
        remedy = "if it is for the chosen ages alone, give --preseason-covers chosen"
        unused = replace(unused, message=message, remedy=remedy, flags=("--preseason-covers",))
    unused.issue()
    return False


def _total(returns: np.ndarray) -> np.ndarray:
    """Sum (stocks, ages, years) over ages. It is blank if the blank ages have mattered so far."""
    known = np.isfinite(returns)
    usual = np.nan_to_num(ratio(np.nancumsum(returns, axis=2), known.cumsum(axis=2)))
    last = known.shape[2] - 1
    # Tables often start with the youngest age alone.
    settled = np.minimum(known.any(axis=1).argmax(axis=1) + _FIRST_YEARS - 1, last)
    usual = np.take_along_axis(usual, np.maximum(np.arange(last + 1), settled[:, None, None]), 2)
    complete = (usual * ~known).sum(axis=1) <= _RARE * usual.sum(axis=1)
    return np.where(complete & known.any(axis=1), np.nansum(returns, axis=1), np.nan)


def _cycle(years: np.ndarray) -> int:
    """2 for a stock with fish only in odd or in even years, as many pink salmon have; or else 1."""
    steps = np.diff(np.unique(years))
    return 2 if len(steps) + 1 >= _FEWEST_IN_A_LINE and not (steps % 2).any() else 1


def _without_empty_line(table: pd.DataFrame) -> pd.DataFrame:
    """While fish come only in every second year, the years between are not failed returns."""
    stocks, years = table.get("stock", pd.Series("", table.index)), table["year"]
    with_fish = years.where(table["returns"] > 0)
    between = (years - with_fish.groupby(stocks).transform("min")) % 2 == 1
    one_line = ~(years >= with_fish.where(between).groupby(stocks).transform("min"))
    shown = with_fish.where(one_line).groupby(stocks).transform("nunique") >= _FEWEST_IN_A_LINE
    if (empty := between & one_line & shown).any():
        message = "fish came only in every second year, so the years between are not used:"
        Note("empty-line", message, cases=_cases(table[empty]), level="info").issue()
    return table[~empty]


def _cases(rows: pd.DataFrame) -> list[Case]:
    """Each stock and year of these rows, for a note."""
    pairs = dict.fromkeys(zip(rows.get("stock", [""] * len(rows)), rows["year"], strict=True))
    return [Case(f"{stock} {year}".strip(), stock or None) for stock, year in pairs]


def _seasons(
    listed: np.ndarray, any_age: np.ndarray, total: np.ndarray, cycles: np.ndarray
) -> tuple[np.ndarray, ...]:
    """The stock-years that get a row, and those that lie past the next that can have fish."""
    years = np.arange(total.shape[1])
    last_listed, last_seen, last_total, last_fish = (
        np.where(known, years, -1).max(axis=1, keepdims=True)
        for known in (listed, any_age, np.isfinite(total), total > 0)
    )
    begun = years >= any_age.argmax(axis=1)[:, None]
    to_next = 1 + (last_fish - last_seen - 1) % cycles[:, None]
    is_next = (years == last_listed + to_next) & (last_listed == last_total)
    return (listed & begun) | is_next, years > last_seen + to_next


def _note_blanks(prepared: pd.DataFrame, lacks_an_age: np.ndarray, cycles: np.ndarray) -> None:
    """Name the years that follow a gap, and those that lack some of their ages."""
    stocks, years = prepared.get("stock", pd.Series("", prepared.index)), prepared["year"]
    known = prepared["returns"].notna()
    if after_gap := _cases(prepared[years.groupby(stocks).diff() > cycles]):
        Note("missing-year", "the year before has no row:", cases=after_gap, level="info").issue()
    if short := _cases(prepared[known & lacks_an_age]):
        message = "a rare age is blank, and the total is that of the rest:"
        Note("rare-age-blank", message, cases=short, level="info").issue()
    last = years == years.groupby(stocks).transform("max")
    if in_line := _cases(prepared[last & (cycles > 1)]):
        message = "fish come only in every second year, so the forecast is for"
        Note("one-line", message, cases=in_line).issue()
    some_ages = prepared.filter(like="returns ").notna().any(axis=1)
    if partial := _cases(prepared[last & ~known & some_ages]):
        message = "the last year has only some ages, so it is the one forecast, without their help:"
        remedy = "To forecast the next, fill in the rest"
        Note("last-year-partial", message, cases=partial, remedy=remedy).issue()
