"""Figures of the chapter "Before the season"."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle

from salmoncast.core._age_labels import total_age
from salmoncast.present import _maps, style
from salmoncast.present._axes import legend_below, log_axis
from salmoncast.present._maps import Place

_THOUSAND, _MILLION = 1e3, 1e6
_PALE_BLUE, _PALE_ORANGE = "#C7E3F5", "#FBE3B0"


def bristol_map() -> Figure:
    """The nine rivers. Their places are model-labelled, and approximate."""
    places = [
        Place("Togiak", 59.1, -160.3, nudge=(-5, 4)),
        Place("Igushik", 58.95, -159.05, nudge=(-5, 2)),
        Place("Wood", 59.28, -158.6, nudge=(-4, 6)),
        Place("Nushagak", 59.35, -157.5, nudge=(0, 7)),
        Place("Kvichak", 59.3, -155.95, nudge=(6, 3)),
        Place("Alagnak", 59.02, -156.1),
        Place("Naknek", 58.68, -156.6),
        Place("Egegik", 58.15, -157.1),
        Place("Ugashik", 57.55, -157.2),
        Place("Bristol Bay", 57.9, -159.6, "water"),
        Place("ALASKA", 60.0, -159.8, "area"),
    ]
    return _maps.draw((-162.5, -153.5, 57.0, 60.3), places, locator="lower right")


def fraser_map() -> Figure:
    """Where the nineteen stocks spawn. Their places are model-labelled, and approximate."""
    left = (-6, 0)
    places = [
        Place("Early Stuart", 55.1, -125.7),
        Place("Late Stuart", 54.65, -124.8),
        Place("Stellako", 54.05, -124.95),
        Place("Nadina", 53.98, -126.6, nudge=left),
        Place("Bowron", 53.2, -121.3),
        Place("Quesnel", 52.5, -121.0),
        Place("Chilko", 51.6, -124.1, nudge=left),
        Place("Raft", 51.65, -119.95, nudge=(3, 6)),
        Place("North Barriere", 51.35, -119.8, nudge=left),
        Place("Seymour", 51.25, -118.95),
        Place("Scotch", 50.95, -119.4, nudge=(6, -3)),
        Place("Late Shuswap", 50.88, -119.6, nudge=(6, -18)),
        Place("Portage", 50.7, -122.3),
        Place("Gates", 50.55, -122.5, nudge=(-6, 4)),
        Place("Birkenhead", 50.35, -122.7, nudge=(-6, -4)),
        Place("Pitt", 49.6, -122.65, nudge=left),
        Place("Weaver", 49.35, -121.88, nudge=(15, 13)),
        Place("Harrison", 49.26, -121.93, nudge=(17, 0)),
        Place("Cultus", 49.05, -121.98, nudge=(15, -9)),
        Place("Fraser River", 52.3, -122.3, "water", (-42, 0)),
        Place("BRITISH\nCOLUMBIA", 53.1, -125.2, "area"),
    ]
    return _maps.draw((-129.5, -116.3, 48.2, 55.7), places)


def by_stock(scores: pd.DataFrame) -> Figure:
    """Each stock's log error, ours and the issued forecast's, in a panel for each region."""
    regions = dict(list(scores.sort_values("recommended").groupby("region")))
    figure, panels = style.subplots(1, len(regions), height=4.6)
    longest = max(map(len, regions.values()))
    for axes, (region, rows) in zip(panels, regions.items(), strict=True):
        down = np.arange(len(rows)) * (longest - 1) / (len(rows) - 1)
        axes.hlines(down, rows["recommended"], rows["preseason"], style.GREY, linewidth=1)
        axes.plot(rows["preseason"], down, "s", color=style.REPORT, label="Issued forecast")
        axes.plot(rows["recommended"], down, "o", color=style.RECOMMENDED, label="recommended")
        axes.set_yticks(down, rows["stock"], fontsize=10)
        axes.set(title=region, xlabel="Mean log error", xlim=(0, None), ylim=(longest - 0.4, -0.6))
    return legend_below(figure, 2)


def brood_table(table: pd.DataFrame, ages: Sequence[str], broods: int = 7) -> Figure:
    """The latest broods, with the last year's return and the next one's marked."""
    last = table["year"].max()
    fish = table.set_index(["year", "age"])["returns"] / _THOUSAND
    years = last + 1 - total_age(ages[0]) - np.arange(broods)[::-1]
    colours = {last: _PALE_ORANGE, last + 1: _PALE_BLUE}
    figure, axes = style.subplots(height=3.5)
    for down, brood in enumerate(years):
        for across, age in enumerate(ages):
            year = brood + total_age(age)
            corner, colour = (across - 0.5, down - 0.5), colours.get(year, "white")
            axes.add_patch(Rectangle(corner, 1, 1, facecolor=colour, edgecolor="#CCCCCC"))
            if year <= last + 1:
                words = f"{fish[year, age]:,.0f}" if year <= last else "?"
                axes.text(across, down, words, ha="center", va="center")
    axes.set_xticks(range(len(ages)), [f"Age {age}\n({total_age(age)} years)" for age in ages])
    axes.set_yticks(range(broods), years)
    axes.set(xlim=(-0.5, len(ages) - 0.5), ylim=(broods - 0.5, -0.5), ylabel="Brood year")
    axes.xaxis.tick_top()
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    axes.grid(visible=False)
    labels = {last: f"Returned in {last}", last + 1: f"To forecast: {last + 1}"}
    key = [Patch(color=colour, label=labels[year]) for year, colour in colours.items()]
    figure.legend(handles=key, loc="outside lower center", ncols=2)
    return figure


def sibling_line(pairs: pd.DataFrame, now: float, line: Sequence[float]) -> Figure:
    """Past pairs of `younger` and `older`, and the forecast read off the log-log line."""
    figure, axes = style.subplots(height=3.5)
    younger = np.array([min(pairs["younger"].min(), now), max(pairs["younger"].max(), now), now])
    x, y = younger / _MILLION, np.exp(np.polyval(line, np.log(younger))) / _MILLION
    past = (pairs[name] / _MILLION for name in ("younger", "older"))
    axes.plot(*past, "o", color=style.OBSERVED, alpha=0.6, markersize=4, label="Past broods")
    axes.plot(x[:2], y[:2], color=style.REPORT, label="Fitted line")
    axes.plot(x[2], y[2], "D", color=style.RED, markersize=8, label="Forecast")
    axes.set_xlabel("Return at age 1.2 (millions of fish)")
    axes.set_ylabel("Return at age 1.3 a year later\n(millions of fish)")
    log_axis(axes.xaxis, minor_ticks=True)
    log_axis(axes.yaxis, minor_ticks=True)
    return legend_below(figure)


def replayed(rows: pd.DataFrame, issued: pd.Series) -> Figure:
    """One stock's forecasts with their 80% intervals, the issued ones by year, and the runs."""
    figure, axes = style.subplots(height=3.5)
    years, fish = rows["year"].to_numpy(int), rows[["q10", "median", "q90", "observed"]] / _MILLION
    band = {"color": _PALE_BLUE, "linewidth": 0, "label": "80% prediction interval"}
    axes.fill_between(years, fish["q10"], fish["q90"], **band)
    axes.plot(years, fish["median"], color=style.RECOMMENDED, label="recommended")
    axes.plot(
        years, issued.reindex(years) / _MILLION, "s", color=style.REPORT, label="Issued forecast"
    )
    axes.plot(years, fish["observed"], "o", color=style.OBSERVED, label="Observed return")
    axes.set(ylim=(0, None), xlabel="Year of return", ylabel="Millions of sockeye")
    style.whole_numbers(axes.xaxis)
    return legend_below(figure, 2)
