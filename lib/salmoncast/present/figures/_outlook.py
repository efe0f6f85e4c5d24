"""One season against past years and the goal. Every axis reaches all that is drawn on it."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib import dates, ticker
from matplotlib.figure import Figure

from salmoncast.present import style
from salmoncast.present._bulletin.facts import Facts, calendar_week
from salmoncast.present._bulletin.units import Units

HALF_PAGE = (4.3, 2.9)  # inches; printed at four fifths of this
_WIDE = 8.7
_PAST, _POOR = "#A8A8A8", "#E8A06A"
_MOST_FLATTENING = 15  # beyond this ratio of the top to a usual value, an axis is logarithmic
_LAST_DRAWABLE = 0x52F  # the font has Latin, Greek and Cyrillic
_LONGEST_LABEL = 44


def _canvas(size: tuple[float, float] = HALF_PAGE) -> Any:
    figure, axes = style.subplots()
    figure.set_size_inches(size)
    return figure, axes


def _label(text: str, otherwise: str, capital: bool = True) -> str:
    text = text.removeprefix("the ")
    if not text.isprintable() or any(
        _LAST_DRAWABLE < ord(c) < 0x2000 or ord(c) > 0x22FF for c in text
    ):
        return otherwise
    text = text if len(text) <= _LONGEST_LABEL else f"{text[: _LONGEST_LABEL - 1]}…"
    return (text[:1].upper() + text[1:] if capital else text).replace("$", r"\$")


def _tick(value: float, units: Units) -> str:
    return f"{value / 1e6:,.6g}M" if abs(value) >= 1e6 else units.exact(float(f"{value:.9g}"))


def _value_axis(axes: Any, which: str, label: str, units: Units, usual: float = np.nan) -> None:
    """From zero, or logarithmic where one huge value would flatten the `usual` ones."""
    axis = getattr(axes, f"{which}axis")
    axes.autoscale_view()  # a line that lies within the view does not ask for it
    low, high = getattr(axes.dataLim, f"interval{which}")
    if low >= 0 and high > _MOST_FLATTENING * usual > 0:
        least = getattr(axes.dataLim, f"minpos{which}")
        if low > 0:
            getattr(axes, f"set_{which}scale")("log")
        else:
            getattr(axes, f"set_{which}scale")("symlog", linthresh=10 ** np.floor(np.log10(least)))
        axis.set_minor_locator(ticker.NullLocator())
        label += " (log scale)"
    else:
        axis.set_major_locator(
            ticker.MaxNLocator(4 if which == "x" and 1e4 < high < 5e6 else 5, steps=[1, 2, 5, 10])
        )
        if which == "y" and low >= 0 and high > 0:
            axes.set_ylim(-0.025 * high, 1.06 * high)
    axis.set_major_formatter(lambda value, _: _tick(value, units))
    axis.set_label_text(label)


def _outcome_axis(axes: Any, facts: Facts, which: str = "y") -> None:
    band, line = (axes.axhspan, axes.axhline) if which == "y" else (axes.axvspan, axes.axvline)
    if facts.goal:
        band(*facts.goal, color=style.GREEN, alpha=0.16, lw=0, label="Goal")
    elif facts.threshold is not None:
        line(facts.threshold, color=style.THRESHOLD, ls="--", lw=1.3, label="Threshold")
    usual = np.fmax(facts.outcomes.median(), facts.lead["point"])
    _value_axis(axes, which, _label(facts.outcome, "Outcome"), facts.units, usual)


def _legend(figure: Figure, columns: int = 3) -> Figure:
    figure.legend(loc="outside upper center", ncols=columns, columnspacing=1, handlelength=1.3)
    return figure


def _forecast(axes: Any, facts: Facts, at: float, label: str) -> None:
    lead = facts.lead
    if facts.answered:
        axes.vlines(at, lead["q10"], lead["q90"], color=style.RECOMMENDED, lw=4, zorder=4)
        marker = {"color": style.RECOMMENDED, "mec": "white", "ms": 9, "zorder": 5}
        axes.plot(at, lead["point"], "D", label=label, **marker)


def by_year(facts: Facts) -> Figure:
    """Past outcomes by year, then the forecast."""
    figure, axes = _canvas()
    past, year = facts.outcomes, facts.lead["year"]
    # The line breaks at a missing year, but not where only every other year has a run.
    every = (
        past.reindex(range(past.index.min(), year, np.diff(past.index).min()))
        if len(past) > 1
        else past
    )
    axes.plot(every.index, every, color=_PAST, lw=0.8)
    axes.plot(past.index, past, "o", color=style.OBSERVED, ms=3.5, label="Past years")
    _forecast(axes, facts, year, f"{year} forecast")
    _outcome_axis(axes, facts)
    style.whole_numbers(axes.xaxis, 5)
    axes.set_xlabel("Year")
    return _legend(figure)


def ranked_years(facts: Facts) -> Figure:
    """Past outcomes in order of size."""
    figure, axes = _canvas()
    past = facts.outcomes.sort_values()
    axes.bar(range(1, len(past) + 1), past, color=_PAST, label="Past years")
    _outcome_axis(axes, facts)
    style.whole_numbers(axes.xaxis, 5)
    axes.set_xlabel("Rank")
    return _legend(figure)


def evidence_by_year(facts: Facts, rows: pd.DataFrame) -> Figure:
    """Past outcomes against their evidence, and where this season's falls."""
    figure, axes = _canvas()
    year, label = facts.lead["year"], rows.columns[-1]
    values = rows.groupby("year")[label].first()
    past = values.reindex(facts.outcomes.index)
    axes.plot(past, facts.outcomes, "o", color=style.OBSERVED, ms=3.5, label="Past years")
    if pd.notna(now := values.get(year)):
        axes.axvline(now, color=style.RECOMMENDED, lw=1, ls=":")
        _forecast(axes, facts, now, f"{year} forecast")
    _outcome_axis(axes, facts)
    _value_axis(axes, "x", _label(label, "Evidence"), Units(), values.median())
    return _legend(figure)


def evidence_in_season(facts: Facts, rows: pd.DataFrame) -> Figure:
    """Each year's evidence through the season. Years that ended short are told apart."""
    figure, axes = _canvas()
    year, label = facts.lead["year"], rows.columns[-1]
    step = "date" if "date" in rows else "week"
    poor = facts.outcomes.index[facts.outcomes < (facts.threshold or -np.inf)]
    names = {False: "Past years", True: f"Below {facts.limit_name}"}
    for each, part in rows[rows["year"] < year].dropna(subset=label).groupby("year"):
        short = each in poor
        look = {"color": _POOR, "ls": "--"} if short else {"color": _PAST}
        marker = "." if len(part) == 1 else ""
        axes.plot(
            part[step], part[label], lw=0.8, marker=marker, label=names.pop(short, ""), **look
        )
    now = rows[rows["year"] == year].dropna(subset=label)
    if len(now):
        bold = {"color": style.RECOMMENDED, "marker": "o", "zorder": 4}
        axes.plot(now[step], now[label], lw=2.6, markevery=[-1], label=str(year), **bold)
    usual = rows.groupby("year")[label].max().median()
    _value_axis(axes, "y", _label(label, "Evidence"), Units(), usual)
    if step == "date":
        axes.xaxis.set_major_locator(dates.AutoDateLocator(minticks=2, maxticks=5))
        axes.xaxis.set_major_formatter(lambda at, _: "{0.day} {0:%b}".format(dates.num2date(at)))
    else:
        style.whole_numbers(axes.xaxis)
        axes.xaxis.set_major_formatter(lambda at, _: str(calendar_week(round(at), facts.wraps_at)))
    axes.set_xlabel(step.capitalize())
    return _legend(figure)


def replayed_years(facts: Facts, record: pd.DataFrame) -> Figure:
    """One model's past forecasts by year, with the final figures inside or outside their ranges."""
    figure, axes = _canvas((_WIDE, 3.0))
    years, inside = record.index.astype(int), record["covered"].to_numpy(bool)
    axes.vlines(years, record["q10"], record["q90"], color=style.SKY, lw=4, label="80% range")
    axes.plot(years, record["point"], "_", color=style.RECOMMENDED, ms=9, mew=2, label="Forecast")
    final = record["observed"]
    axes.plot(years[inside], final[inside], "o", color=style.OBSERVED, ms=4.5, label="Final figure")
    if not inside.all():
        axes.plot(
            years[~inside], final[~inside], "X", color=style.RED, ms=7, label="Outside the range"
        )
    _outcome_axis(axes, facts)
    style.whole_numbers(axes.xaxis)
    axes.set_xlabel("Year")
    return _legend(figure, 5)


def side_by_side(facts: Facts) -> Figure:
    """Each model's forecast and 80% range."""
    rows = facts.rows.dropna(subset="point")
    figure, axes = _canvas((_WIDE, 0.95 + 0.25 * len(rows)))
    places = range(len(rows))
    colours = [style.RECOMMENDED, *[style.GREY] * (len(rows) - 1)]
    axes.hlines(places, rows["q10"], rows["q90"], colors=colours, lw=4)
    axes.scatter(rows["point"], places, 60, colours, marker="D", edgecolors="white", zorder=3)
    _outcome_axis(axes, facts, "x")
    axes.set_yticks(places, [_label(name, "Model", capital=False) for name in rows["model"]])
    axes.set_ylim(len(rows) - 0.4, -0.6)
    return figure if facts.threshold is None else _legend(figure)
