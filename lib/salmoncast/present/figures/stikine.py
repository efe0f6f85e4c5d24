"""Figures of the Stikine chapter."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from salmoncast.methods.run_size.classes import SIZES, Classes
from salmoncast.methods.run_size.structures import WeeklyFit
from salmoncast.methods.run_size.tree import DecisionTree
from salmoncast.present import _maps, style
from salmoncast.present._axes import label_panels, legend_below, panel_grid
from salmoncast.present._maps import Place

_WEEK = "Data through statistical week"
_SIZE_COLOURS = {"low": style.RED, "average": style.GREY, "high": style.BLUE}
_SIZE_MARKERS = {"low": "v", "average": "o", "high": "^"}
_SEASONS = {"first": "Week 25", "early": "Weeks 26–27", "late": "Weeks 28–32"}
_LINES = {
    "historical": (style.HISTORICAL, "--"),
    **dict.fromkeys(["Model 1", "catch_106"], (style.PURPLE, "v-")),
    **dict.fromkeys(["Model 2", "catch_108"], (style.GREEN, "^-")),
    "Model 5": (style.REPORT, "s-"),
    "Model 5, a week late": (style.RED, "d--"),
    "Model 5, two weeks late": (style.PURPLE, "x:"),
    "recommended": (style.RECOMMENDED, "o-"),
}
_PLACES = [
    Place("Subdistrict\n106-41/42", 56.37, -133.25, nudge=(-26, -24)),
    Place("District 108", 56.52, -132.62, nudge=(-22, 34)),
    Place("Wrangell", 56.47, -132.38, nudge=(14, -16), colour=style.BLACK),
    Place("Lower river fishery", 56.67, -131.8),
    Place("Tahltan Lake", 57.96, -131.62, nudge=(-6, 0), colour=style.BLUE),
    Place("Tuya Lake", 59.08, -130.58, nudge=(-6, 0), colour=style.BLUE),
    Place("Stikine River", 57.45, -130.75, "water"),
    Place("ALASKA", 57.65, -134.3, "area"),
    Place("BRITISH\nCOLUMBIA", 58.65, -129.4, "area"),
]


def _map() -> Figure:
    key = {"fishery": style.RED, "lake": style.BLUE, "town": style.BLACK}
    extent = (-135.8, -128.2, 55.7, 59.4)
    return _maps.draw(extent, _PLACES, locator="upper left", scale="lower right", key=key)


def error_by_week(scores: pd.DataFrame) -> Figure:
    """MAPE through the season."""
    figure, axes = style.subplots()
    for model, (colour, line) in _LINES.items():
        if len(rows := scores[scores["model"] == model]):
            axes.plot(rows["week"], rows["mape"], line, color=colour, label=model)
    axes.set(xlabel=_WEEK, ylabel="Mean absolute percent error", ylim=(0, None))
    return legend_below(figure, 2)


def runs(table: pd.DataFrame, means: pd.Series) -> Figure:
    """Each stock's run by year, against the band of an average run."""
    figure, panels = style.subplots(len(means), height=4.6, sharex=True)
    for axes, (stock, mean) in zip(panels, means.items(), strict=True):
        yearly = table[table["stock"] == stock].groupby("year")["run"].first().dropna()
        classes = Classes.around(mean)
        axes.axhspan(classes.low / 1000, classes.high / 1000, color=style.GREY, alpha=0.2, lw=0)
        axes.plot(yearly / 1000, color=style.GREY, lw=0.8)
        for size in SIZES:
            shown = yearly[yearly.map(classes.of) == size] / 1000
            axes.plot(shown, _SIZE_MARKERS[size], color=_SIZE_COLOURS[size], label=size)
        axes.set(title=str(stock).capitalize(), ylim=(0, None))
    figure.supylabel("Terminal run (thousands of fish)")
    return legend_below(figure)


def catch_curves(table: pd.DataFrame, index: str, label: str) -> Figure:
    """One line a year, coloured by the run that followed."""
    figure, axes = style.subplots()
    rows = table.dropna(subset=[index, "run"])
    runs = rows.groupby("year")["run"].first() / 1000
    shades = axes.scatter([], [], c=[], vmin=runs.min(), vmax=runs.max())
    for year, season in rows.groupby("year"):
        axes.plot(season["week"], season[index] / 1000, color=shades.to_rgba(runs[year]), lw=1.3)
    axes.set(xlabel="Statistical week", ylabel=f"{label} (thousands)")
    style.whole_numbers(axes.xaxis)
    figure.colorbar(shades, label="Terminal run (thousands of fish)")
    return figure


def fits_by_week(fit: WeeklyFit, weeks: range, label: str) -> Figure:
    """The fitted curve and the past years in each week, on natural log scales."""
    columns = 2 if len(weeks) <= 4 else 3
    figure, panels = panel_grid(len(weeks), columns, 3.4 / columns, 0.6, sharey=True)
    for spare in panels[len(weeks) :]:
        spare.remove()
    for axes, week in zip(panels, weeks, strict=False):
        rows = fit.rows[fit.rows["week"] == week]
        x = np.log(rows["value"] + fit.offset)
        along = np.linspace(x.min(), x.max(), 40)
        axes.plot(x, rows["log_run"], ".", color=style.OBSERVED)
        axes.plot(along, fit.log_run(np.exp(along) - fit.offset, week), color=style.REPORT, lw=2)
        axes.set_title(f"Week {week}")
        style.whole_numbers(axes.xaxis, 3)
    return label_panels(figure, f"ln({label})", "ln(terminal run, in fish)")


def _residuals(fit: WeeklyFit, weeks: range) -> Figure:
    """Each year's residuals, one dot a week."""
    import seaborn as sns

    figure, axes = style.subplots(height=3.2)
    rows = fit.rows.assign(residual=fit.regression.residuals)[fit.rows["week"].isin(weeks)]
    axes.axhline(0, color=style.BLACK, lw=0.8)
    sns.scatterplot(rows, x="year", y="residual", hue="week", palette="cividis", lw=0, ax=axes)
    axes.set(xlabel="Year", ylabel="ln(run) less its fitted value")
    sns.move_legend(axes, "center left", bbox_to_anchor=(1, 0.5), title="Week")
    return figure


def shares(curves: pd.DataFrame) -> Figure:
    """The Tahltan share of the catch, by district and class."""
    import seaborn as sns

    figure, panels = style.subplots(1, 2, height=3.9, sharey=True)
    curves = curves.assign(share=100 * curves["share"], Run=curves["size"], Shares=curves["how"])
    look = {"hue": "Run", "hue_order": SIZES, "palette": _SIZE_COLOURS, "style": "Shares"}
    for axes, (district, rows) in zip(panels, curves.groupby("district"), strict=True):
        sns.lineplot(rows, x="week", y="share", legend=axes is panels[-1], ax=axes, **look)
        title = "Subdistrict 106-41/42" if district == "D106" else f"District {district[1:]}"
        axes.set(title=title, xlabel="Statistical week")
        style.whole_numbers(axes.xaxis, 5)
    panels[0].set(ylabel="Tahltan fish (% of catch)", ylim=(0, None))
    return legend_below(figure, 2)


def class_bias(errors: pd.DataFrame) -> Figure:
    """Each model's MPE, by part of the season and class."""
    import seaborn as sns

    figure, panels = style.subplots(1, 3, sharex=True, sharey=True)
    rows = errors.assign(model=pd.Categorical(errors["model"]))
    look = {"hue": "size", "style": "size", "palette": _SIZE_COLOURS, "markers": _SIZE_MARKERS}
    for axes, (season, title) in zip(panels, _SEASONS.items(), strict=True):
        axes.axvline(0, color=style.BLACK, lw=0.8)
        part, first = rows[rows["season"] == season], axes is panels[0]
        sns.scatterplot(part, x="mpe", y="model", s=60, legend=first, ax=axes, **look)
        axes.set(title=title, xlabel="", ylabel="")
    panels[1].set_xlabel("Mean percent error (above zero: too high)")
    return legend_below(figure)


def _bias_bars(errors: pd.DataFrame) -> Figure:
    """Each model's MPE in one part of the season, with a bar for each class."""
    figure, axes = style.subplots(height=3.1)
    mpe = errors.pivot(index="model", columns="size", values="mpe")
    places = np.arange(len(mpe))
    for shift, size in zip((-0.27, 0, 0.27), SIZES, strict=True):
        axes.bar(places + shift, mpe[size], 0.25, color=_SIZE_COLOURS[size], label=f"{size} runs")
    axes.axhline(0, color=style.BLACK, lw=0.8)
    axes.set_xticks(places, mpe.index.str.removeprefix("Model "))
    axes.set(xlabel="Model", ylabel="Mean percent error")
    return legend_below(figure)


def trees(versions: Mapping[str, DecisionTree]) -> Figure:
    """One stock's tree, with a column of leaves for each version of it."""
    figure, axes = style.subplots(height=4.4)
    axes.set(xlim=(0, 100), ylim=(9.2, -1.6))
    axes.set_axis_off()
    box = {"boxstyle": "round,pad=0.3", "facecolor": "white", "edgecolor": style.GREY}
    branch = {"color": style.GREY, "lw": 1}
    columns = dict(zip(versions, (50, 79), strict=False))
    for heading, x in {"Data through": 1, "Class": 32, **columns}.items():
        axes.text(x, -1.1, heading, weight="bold", va="center")
    axes.plot([1, 1], [1, 7.6], **branch)
    for part, (season, title) in enumerate(_SEASONS.items()):
        middle = 3.3 * part + 1
        axes.plot([1, 29], [middle, middle], **branch)
        axes.text(3, middle, title, va="center", bbox=box)
        for y, size in zip(middle + np.arange(-1, 2), SIZES, strict=True):
            axes.plot([29, 29, 48], [middle, y, y], **branch)
            axes.text(32, y, size, va="center", bbox=box | {"edgecolor": _SIZE_COLOURS[size]})
            for name, x in columns.items():
                leaves = versions[name].leaves
                leaf = leaves.loc[(leaves["season"] == season) & (leaves["size"] == size), "model"]
                axes.text(x, y, " ".join(leaf.str.removeprefix("Model ").str[0]), va="center")
    return figure


def season(forecasts: pd.DataFrame) -> Figure:
    """One year's forecast, week by week, with its intervals and the outcome."""
    figure, axes = style.subplots(height=3.3)
    weeks, colour = forecasts["week"].to_numpy(int), style.RECOMMENDED
    fish = forecasts[["q10", "point", "q90", "observed"]] / 1000
    band = {"color": colour, "alpha": 0.2, "label": "80% interval"}
    axes.fill_between(weeks, fish["q10"], fish["q90"], **band)
    axes.plot(weeks, fish["point"], "o-", color=colour, label="median")
    axes.plot(weeks, fish["observed"], "--", color=style.OBSERVED, label="actual run")
    axes.set(xlabel=_WEEK, ylabel="Run (thousands of fish)", ylim=(0, None))
    return legend_below(figure)
