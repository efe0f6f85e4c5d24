"""One season against past years and the goal. Every axis reaches all that is drawn on it."""

import math
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import dates, ticker
from matplotlib.figure import Figure

from salmoncast.present import style
from salmoncast.present._bulletin.facts import Facts, calendar_week
from salmoncast.present._bulletin.units import Units

HALF_PAGE = (4.3, 2.9)  # inches; printed at four fifths of this
_THIRD_OF_A_PAGE = (2.85, 2.9)
_WIDE = 8.7
_PAST, _POOR = "#A8A8A8", "#E8A06A"
_MOST_FLATTENING = 15  # beyond this ratio of the top to a usual value, an axis is logarithmic
_LAST_DRAWABLE = 0x52F  # the font has Latin, Greek and Cyrillic
_LONGEST_LABEL = 44
_DIGIT_INCHES = 0.092  # the mean width of a label's characters


def _canvas(size: tuple[float, float]) -> Any:
    figure, axes = style.subplots()
    figure.set_size_inches(size)
    return figure, axes


def _small(facts: Facts) -> tuple[float, float]:
    """A harvest's chart makes three in the row."""
    return _THIRD_OF_A_PAGE if facts.advice.harvest else HALF_PAGE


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
        most = 4 if which == "x" and 1e4 < high < 5e6 else 5
        if which == "x" and axes.figure.get_figwidth() < HALF_PAGE[0]:
            most -= 2
        axis.set_major_locator(ticker.MaxNLocator(most, steps=[1, 2, 5, 10]))
        if which == "y" and low >= 0 and high > 0:
            axes.set_ylim(-0.025 * high, 1.06 * high)
    axis.set_major_formatter(lambda value, _: _tick(value, units))
    axis.set_label_text(label)


def _mark_limit(axes: Any, facts: Facts, which: str) -> None:
    band, line = (axes.axhspan, axes.axhline) if which == "y" else (axes.axvspan, axes.axvline)
    if facts.goal:
        band(*facts.goal, color=style.GREEN, alpha=0.16, lw=0, label="Goal")
    elif facts.threshold is not None:
        line(facts.threshold, color=style.THRESHOLD, ls="--", lw=1.3, label="Threshold")


def _outcome_axis(axes: Any, facts: Facts, which: str = "y") -> None:
    _mark_limit(axes, facts, which)
    usual = np.fmax(facts.outcomes.median(), facts.lead["point"])
    _value_axis(axes, which, _label(facts.outcome, "Outcome"), facts.units, usual)


def _legend(figure: Figure, columns: int = 3) -> Figure:
    width, spacing = figure.get_figwidth(), {"columnspacing": 1, "handlelength": 1.3}
    if width > HALF_PAGE[0]:
        figure.legend(loc="outside upper center", ncols=columns, **spacing)
        return figure
    columns = columns if width == HALF_PAGE[0] else 2
    legend = figure.legend(loc="upper center", ncols=columns, borderaxespad=0, **spacing)
    _set_margins(figure, legend_rows=math.ceil(len(legend.get_texts()) / columns))
    return figure


def _set_margins(figure: Figure, legend_rows: int) -> None:
    """In inches. Matplotlib's own layout takes longer than the drawing, on every stock's page."""
    [axes], (width, height) = figure.axes, figure.get_size_inches()
    low, high = axes.get_ylim()
    ticks = [value for value in axes.yaxis.get_majorticklocs() if low <= value <= high]
    labels = axes.yaxis.get_major_formatter().format_ticks(ticks)
    left = 0.4 + _DIGIT_INCHES * max(map(len, labels), default=0)
    bottom, top, right = 0.52, 0.12 + 0.22 * legend_rows, 0.22
    figure.set_layout_engine(None)
    plot = ((width - left - right) / width, (height - bottom - top) / height)
    axes.set_position((left / width, bottom / height, *plot))
    axes.yaxis.set_label_coords(0.2 / width, bottom / height + plot[1] / 2, figure.transFigure)
    axes.xaxis.set_label_coords(0.5, -0.3 / (height - bottom - top))
    if (length := len(axes.get_ylabel()) * _DIGIT_INCHES) > height - top:
        axes.yaxis.label.set_fontsize(11 * min(height / length, 1))
        axes.yaxis.set_label_coords(0.2 / width, 0.5, figure.transFigure)
    if (length := len(axes.get_xlabel()) * _DIGIT_INCHES) > width - left:
        axes.xaxis.label.set_fontsize(11 * min(width / length, 1))
        axes.xaxis.set_label_coords(0.5, (bottom - 0.3) / height, figure.transFigure)


def _forecast(axes: Any, facts: Facts, at: float, label: str) -> None:
    lead = facts.lead
    if facts.answered:
        axes.vlines(at, lead["q10"], lead["q90"], color=style.RECOMMENDED, lw=4, zorder=4)
        marker = {"color": style.RECOMMENDED, "mec": "white", "ms": 9, "zorder": 5}
        axes.plot(at, lead["point"], "D", label=label, **marker)


def by_year(facts: Facts) -> Figure:
    """Past outcomes by year, then the forecast."""
    figure, axes = _canvas(_small(facts))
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
    style.whole_numbers(axes.xaxis, 3 if facts.advice.harvest else 5)
    axes.set_xlabel("Year")
    return _legend(figure)


def ranked_years(facts: Facts) -> Figure:
    """Past outcomes in order of size."""
    figure, axes = _canvas(_small(facts))
    past = facts.outcomes.sort_values()
    axes.bar(range(1, len(past) + 1), past, color=_PAST, label="Past years")
    _outcome_axis(axes, facts)
    style.whole_numbers(axes.xaxis, 5)
    axes.set_xlabel("Rank")
    return _legend(figure)


def evidence_by_year(facts: Facts, rows: pd.DataFrame) -> Figure:
    """Past outcomes against their evidence, and where this season's falls."""
    figure, axes = _canvas(_small(facts))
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
    figure, axes = _canvas(_small(facts))
    year, label = facts.lead["year"], rows.columns[-1]
    step = "date" if "date" in rows else "week"
    poor = facts.outcomes.index[facts.outcomes < (facts.threshold or -np.inf)]
    past = rows[rows["year"] < year].dropna(subset=label)
    for short, part in past.groupby(past["year"].isin(poor)):
        look = {"color": _POOR, "ls": "--"} if short else {"color": _PAST}
        # One line for all these years, broken between them.
        breaks = np.flatnonzero(np.diff(part["year"])) + 1
        steps, values = part[step].to_numpy(), part[label].to_numpy(float)
        line = np.insert(steps, breaks, steps[breaks]), np.insert(values, breaks, np.nan)
        axes.plot(
            *line, lw=0.8, label=f"Below {facts.limit_name}" if short else "Past years", **look
        )
        if len(alone := part.drop_duplicates("year", keep=False)):
            axes.plot(alone[step], alone[label], ".", color=look["color"])
    now = rows[rows["year"] == year].dropna(subset=label)
    if len(now):
        bold = {"color": style.RECOMMENDED, "marker": "o", "zorder": 4}
        axes.plot(now[step], now[label], lw=2.6, markevery=[-1], label=str(year), **bold)
    usual = rows.groupby("year")[label].max().median()
    _value_axis(axes, "y", _label(label, "Evidence"), Units(), usual)
    if step == "date":
        few = ticker.MaxNLocator(3, steps=[1, 2, 3, 5, 10], integer=True)
        usual_dates = dates.AutoDateLocator(minticks=2, maxticks=5)
        axes.xaxis.set_major_locator(few if facts.advice.harvest else usual_dates)
        axes.xaxis.set_major_formatter(lambda at, _: "{0.day} {0:%b}".format(dates.num2date(at)))
    else:
        style.whole_numbers(axes.xaxis)
        axes.xaxis.set_major_formatter(lambda at, _: str(calendar_week(round(at), facts.wraps_at)))
    axes.set_xlabel(step.capitalize())
    return _legend(figure)


def by_risk(facts: Facts) -> Figure:
    """The harvest against the risk that is accepted, with the stated risk marked."""
    figure, axes = _canvas(_small(facts))
    harvest = facts.advice.harvest
    assert harvest
    risks = np.linspace(min(0.01, harvest.risk), max(0.5, harvest.risk), 100)
    axes.plot(100 * risks, harvest.at(risks), color=style.RECOMMENDED, lw=2)
    marker = {"color": style.RECOMMENDED, "mec": "white", "ms": 9, "clip_on": False, "zorder": 5}
    axes.plot(100 * harvest.risk, harvest.fish, "D", label="Stated risk", **marker)
    _value_axis(axes, "y", "Harvest", facts.units)
    # Where no risk allows any fish, the goal gives the axis its scale.
    top = harvest.at(risks[-1]) or harvest.rule.low
    axes.set(xlim=(0, None), ylim=(-0.025 * top, 1.06 * top), xlabel="Risk (%)")
    style.whole_numbers(axes.xaxis, 6)
    return _legend(figure)


def on_one_line(facts: Facts) -> Figure:
    """The forecast, the count, the goal and past years along one axis."""
    figure, axes = _canvas((2.5, 0.62))
    figure.set_layout_engine(None)
    axes.set_position((0.04, 0.42, 0.84, 0.54))
    lead, past = facts.lead, facts.outcomes
    axes.plot(past, np.full(len(past), -0.8), "|", color=style.GREY, ms=5)
    axes.plot([0, facts.advice.counted], [0, 0], color=_PAST, lw=9, solid_capstyle="butt")
    axes.plot([lead["q10"], lead["q90"]], [0, 0], color=style.RECOMMENDED, lw=4)
    axes.plot(lead["point"], 0, "D", color=style.RECOMMENDED, mec="white", ms=9)
    _mark_limit(axes, facts, "x")
    top = 1.05 * axes.dataLim.x1
    axes.set(xlim=(0, top), ylim=(-1, 1), yticks=[])
    axes.xaxis.set_major_locator(ticker.MaxNLocator(3, steps=[1, 2, 5, 10]))
    axes.xaxis.set_major_formatter(lambda value, _: _tick(value, facts.units))
    axes.tick_params(labelsize=9, length=2, pad=2)
    axes.grid(False)
    axes.spines["left"].set_visible(False)
    return figure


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
