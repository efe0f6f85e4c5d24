"""The figures of the report's Appendix B, which chose the measure of catch."""

import pandas as pd
from matplotlib.figure import Figure

from salmoncast.present import style
from salmoncast.present.figures.chinook import _INDEX


def landing_dates(seasons: pd.DataFrame) -> Figure:
    """The days whose landings make the PTS. `first` and `last` are month/day, by year."""
    from matplotlib import dates

    # One calendar year for all, so that the seasons share an axis.
    first, last = (pd.to_datetime("2001/" + seasons[end]) for end in ("first", "last"))
    figure, axes = style.subplots(height=3.0)
    axes.vlines(seasons.index, first, last + pd.Timedelta(days=1), color=style.REPORT, linewidth=8)
    axes.yaxis.set_major_locator(dates.DayLocator([1, 15]))
    axes.yaxis.set_major_formatter(dates.DateFormatter("%d %b"))
    axes.set(xlabel="Year", ylabel="Dates of the landings")
    style.whole_numbers(axes.xaxis)
    return figure


def residuals(rows: pd.DataFrame) -> Figure:
    """Each year's `residual`, against the year and against its `abundance`."""
    figure, (by_year, by_index) = style.subplots(2, height=4.4, sharey=True)
    for axes, across in ((by_year, rows.index), (by_index, rows["abundance"])):
        axes.axhline(0, color=style.GREY, linewidth=1)
        axes.plot(across, rows["residual"], "o", color=style.OBSERVED)
    by_year.set_xlabel("Year")
    by_index.set_xlabel(_INDEX)
    style.whole_numbers(by_year.xaxis)
    figure.supylabel("Residual of ln(index)")
    return figure
