"""One look for every figure: the Okabe-Ito palette on a white card, sized to read on a phone."""

import base64
import io
import re
import warnings
from html import escape
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from matplotlib.ticker import MaxNLocator

BLUE, ORANGE, GREEN, RED = "#0072B2", "#E69F00", "#009E73", "#D55E00"
SKY, PURPLE, GREY, BLACK = "#56B4E9", "#CC79A7", "#767676", "#1A1A1A"
PALETTE = [BLUE, ORANGE, GREEN, RED, PURPLE, SKY, BLACK, GREY]

# The same colour means the same thing in every chapter.
RECOMMENDED, REPORT, HISTORICAL, OBSERVED, THRESHOLD = BLUE, ORANGE, GREY, BLACK, RED

# A phone shows the figure about 350 px wide, which makes 11-point type 10 px tall.
WIDTH_INCHES = 5.2
_PIXELS_PER_INCH = 108
_MARK_INCHES = 0.3
_MISSING_GLYPH = "Glyph .* missing from|Matplotlib currently does not support"
_SETTINGS: Any = {
    "font.size": 11,
    "figure.labelsize": 11,
    "figure.titlesize": 11,
    "axes.titlesize": 11,
    "axes.titlelocation": "left",
    "axes.prop_cycle": cycler(color=PALETTE),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#EBEBEB",
    "legend.frameon": False,
    "legend.fontsize": 10.5,
    "legend.handlelength": 1.5,
    "legend.handletextpad": 0.5,
    "legend.columnspacing": 1.2,
    "lines.markersize": 5,
    "image.cmap": "cividis",
    "svg.hashsalt": "salmoncast",  # two builds then give the same bytes
}


def subplots(rows: int = 1, columns: int = 1, height: float = 3.6, **shared: Any) -> Any:
    """A figure of the book's width and its axes, as from `matplotlib.pyplot.subplots`.

    The chapters call it as `page.subplots`. Seaborn's axes-level functions keep the look when they
    are given `ax=`.

    Args:
        rows, columns: how many panels there are, down and across.
        height: the figure's height, in inches.
        shared: any other keyword of Matplotlib's `subplots`, such as `sharex=True`.

    Returns:
        The Matplotlib figure, and its axes: one `Axes` for a single panel, or else an array of
        them. `Lesson.show` displays the figure with a caption.

    >>> figure, (left, right) = subplots(1, 2, sharey=True)
    """
    mpl.rcParams.update(_SETTINGS)
    figure = Figure(figsize=(WIDTH_INCHES, height), layout="constrained", facecolor="white")
    return figure, figure.subplots(rows, columns, **shared)


def whole_numbers(axis: Any, most: int = 7) -> None:
    """Tick an axis of years or weeks at whole numbers only."""
    axis.set_major_locator(MaxNLocator(most, integer=True, steps=[1, 2, 5, 10]))


def svg_bytes(figure: Figure, mark: str = "") -> bytes:
    """The figure as an SVG file, the same every time. A mark gets a strip of its own on top."""
    with warnings.catch_warnings():
        warnings.filterwarnings("error", _MISSING_GLYPH)
        try:
            svg = _drawn(figure, "path")
        except UserWarning:  # a name in a script that our font lacks, which the browser can draw
            warnings.filterwarnings("ignore", _MISSING_GLYPH)
            svg = _drawn(figure, "none")
    return (_marked(svg, figure, mark) if mark else svg).encode()


def _drawn(figure: Figure, font_type: str) -> str:
    svg = io.StringIO()
    with mpl.rc_context({"svg.fonttype": font_type}):
        figure.savefig(svg, format="svg", dpi=140, metadata={"Date": None, "Creator": None})
    return svg.getvalue()


def _marked(svg: str, figure: Figure, mark: str) -> str:
    """The strip is added after drawing, because a legend above the axes would move into it."""
    width, height = 72 * figure.get_size_inches()
    strip = 72 * _MARK_INCHES
    frame = f'height="{height + strip:g}pt" viewBox="0 {-strip:g} {width:g} {height + strip:g}"'
    label = (
        f'<rect y="{-strip:g}" width="{width:g}" height="{strip:g}" fill="white"/>'
        f'<text x="{width / 2:g}" y="-5" text-anchor="middle" fill="{RED}" '
        f'font-family="sans-serif" font-size="12" font-weight="bold">{escape(mark)}</text></svg>'
    )
    return re.sub(r'height="[^"]*" viewBox="[^"]*"', frame, svg, count=1).replace("</svg>", label)


def image_tag(figure: Figure, alt: str, mark: str = "") -> str:
    """The figure as an HTML image that needs no other file."""
    data = base64.b64encode(svg_bytes(figure, mark)).decode()
    width, height = _PIXELS_PER_INCH * figure.get_size_inches()
    if mark:
        height += _PIXELS_PER_INCH * _MARK_INCHES
    return (
        f'<img alt="{escape(alt)}" width="{width:.0f}" height="{height:.0f}" '
        f'style="max-width:100%;height:auto" src="data:image/svg+xml;base64,{data}">'
    )
