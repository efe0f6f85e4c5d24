"""What a notebook cell shows: captioned figures and tables, notices, and numbers for prose."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

import pandas as pd
from IPython.core.getipython import get_ipython
from IPython.display import display
from matplotlib.figure import Figure

from salmoncast.core._notes import ranked
from salmoncast.core.errors import SalmoncastWarning
from salmoncast.present import _ledger
from salmoncast.present.style import image_tag
from salmoncast.present.style import subplots as subplots
from salmoncast.present.tables import cell_text, html_table

_SCORES = ["n", "bias", "mae", "rmse", "mpe", "mape", "crps_log", "coverage_80"]
_FORECASTS = ["stock", "model", "year", "week", "point", "point_kind", "q10", "q90", "p_below"]
_waiting_notes: list[str] = []
_figure_numbers: dict[tuple[str, str], int] = {}
_numbering = False


@dataclass(frozen=True, repr=False)
class Html:
    """Markup that Jupyter and the book display."""

    markup: str

    def _repr_html_(self) -> str:
        # MathJax must not take a user's "$" for the start of an equation.
        return f'<div class="sc tex2jax_ignore mathjax_ignore">{self.markup}</div>'

    def __repr__(self) -> str:
        return "<shown as HTML>"


class _Text(str):
    def __repr__(self) -> str:
        return str(self)


def start(numbered: bool = False) -> None:
    """Show the library's warnings in one fold below each cell's result, not as Python warnings.

    Call it once, in a notebook's first cell.

    Args:
        numbered: also number the figures, from 1.

    >>> start()
    """
    global _numbering
    _numbering = numbered
    _figure_numbers.clear()
    usual = warnings.showwarning

    def show(message: Any, category: type[Warning], *place: Any, **named: Any) -> None:
        if issubclass(category, SalmoncastWarning):
            _waiting_notes.append(message.args[0])
        else:
            usual(message, category, *place, **named)

    if shell := get_ipython():
        shell.events.register("post_run_cell", _show_notes)  # IPython ignores a repeat
        warnings.showwarning = show
    warnings.simplefilter("always", SalmoncastWarning)


def _show_notes(result: Any = None) -> None:
    """IPython calls this after each cell, with the cell's result."""
    if shown := _notes(_waiting_notes):
        display(shown)
    _waiting_notes.clear()


def _notes(notes: Sequence[str]) -> Html | None:
    """The fold opens with the gravest note, so that nothing decisive is hidden."""
    if not notes:
        return None
    first, *rest = (escape(note) for note in ranked(notes))
    if not rest:
        return Html(f'<p class="sc-notice">Note: {first}</p>')
    heading = f"<summary>Note: {first} (and {len(rest)} more)</summary>"
    items = "".join(f"<li>{note}</li>" for note in rest)
    return Html(f'<details class="sc-notice">{heading}<ul>{items}</ul></details>')


def text(value: Any, spec: str = "") -> str:
    """A computed value for the prose of a page: formatted, and shown without quotes.

    Args:
        value: a number or a name.
        spec: a format such as ".2f"; by default about three significant figures.

    Returns:
        A string. A negative number has a true minus sign. A missing number is a `ValueError`,
        so that a sentence cannot be left with a gap.

    >>> text(0.256, ".0%")
    26%
    """
    shown = cell_text(value, spec)
    if not shown and not isinstance(value, str):
        raise ValueError("a number meant for the prose is missing")
    return _Text(shown if isinstance(value, str) else shown.replace("-", "−"))


def notice(words: str) -> Html | None:
    """A boxed notice, or nothing if there are no words."""
    return Html(f'<p class="sc-notice">{escape(words)}</p>') if words else None


def _caption(caption: str, mark: str, number: str = "") -> str:
    marked = f'<strong class="sc-mark">{escape(mark)}</strong> ' if mark else ""
    numbered = f'<strong class="sc-number">{escape(number)}.</strong> ' if number else ""
    return marked + numbered + escape(caption)


def _captioned(heading: str, body: str, fold: bool) -> str:
    if fold:
        return f"<details><summary>{heading}</summary>{body}</details>"
    return f'<p class="sc-caption">{heading}</p>{body}'


def _figure_number(caption: str, alt: str) -> str:
    """A figure keeps its number when its cell is run again."""
    if not _numbering:
        return ""
    return f"Figure {_figure_numbers.setdefault((caption, alt), len(_figure_numbers) + 1)}"


def figure(drawn: Figure, caption: str, alt: str, mark: str = "", number: str = "") -> Html:
    """A figure with its caption. A mark goes into the image too, so that a copy keeps it."""
    image = image_tag(drawn, f"{mark}. {alt}" if mark else alt, mark)
    words = _caption(caption, mark, number or _figure_number(caption, alt))
    return Html(f"<figure>{image}<figcaption>{words}</figcaption></figure>")


def table(
    frame: pd.DataFrame,
    caption: str,
    formats: Mapping[Any, str] | None = None,
    labels: Mapping[Any, str] | None = None,
    mark: str = "",
    fold: bool = False,
) -> Html:
    """A table under its caption, or folded away behind it. The index is not shown."""
    return Html(_captioned(_caption(caption, mark), html_table(frame, formats, labels), fold))


def fit(
    result: Any,
    caption: str,
    terms: Mapping[str, str] | None = None,
    mark: str = "",
    fold: bool = False,
) -> Html:
    """A statsmodels regression as a table of coefficients with their 95% intervals.

    Args:
        result: one of those that `salmoncast.fits` returns.
        caption: what was regressed on what.
        terms: the terms to show, each with a reader's name; all of them by default.
        mark: a label such as "Simulated data".
        fold: hide the table behind its caption.

    Returns:
        A table that a notebook shows when it ends a cell. Each term has a row, with its estimate,
        its standard error and the two ends of its 95% interval. The caption gains the number of
        observations, and the adjusted R² if the regression has one.

    >>> import pandas as pd
    >>> import statsmodels.formula.api as smf
    >>> points = pd.DataFrame({"x": [1, 2, 3, 4], "y": [2, 4, 7, 8]})
    >>> fit(smf.ols("y ~ x", points).fit(), "y on x.")
    <shown as HTML>
    """
    rows, summary = _coefficients(result, terms)
    return table(rows, f"{caption} ({summary})", mark=mark, fold=fold)


def _coefficients(result: Any, terms: Mapping[str, str] | None) -> tuple[pd.DataFrame, str]:
    low, high = pd.DataFrame(result.conf_int()).to_numpy().T
    columns = {"estimate": result.params, "standard error": result.bse}
    rows = pd.DataFrame(columns).assign(**{"95% interval from": low, "95% interval to": high})
    rows = rows.loc[list(terms)].rename(index=terms) if terms else rows
    summary = f"{result.nobs:.0f} observations"
    if hasattr(result, "rsquared_adj"):
        summary += f", adjusted R² {result.rsquared_adj:.2f}"
    return rows.reset_index(names="term"), summary


def _filled(frame: pd.DataFrame, columns: Sequence[str]) -> pd.DataFrame:
    present = frame[[name for name in dict.fromkeys(columns) if name in frame]]
    return present.loc[:, (present.notna() & (present.astype(object) != "")).any()]


def scores(
    frame: pd.DataFrame, caption: str, columns: Sequence[str] = _SCORES, mark: str = ""
) -> Html:
    """Scores from `backtest` or `score`: the columns that name each row, then those chosen."""
    names = frame.columns[: frame.columns.get_loc("n")] if "n" in frame else ["model"]
    return table(_filled(frame, [*names, *columns]), caption, mark=mark)


def forecasts(frame: pd.DataFrame, caption: str, mark: str = "") -> Html:
    """Forecast rows, with their 80% interval. One shared year and week go into the caption."""
    season = _filled(frame, ["year", "week"]).drop_duplicates()
    if len(season) == 1 and len(season.columns):
        when = ", ".join(f"{name} {value}" for name, value in season.iloc[0].items())
        caption, frame = f"{caption} ({when.capitalize()})", frame.drop(columns=season.columns)
    labels = {"q10": "80% prediction interval from", "q90": "to"}
    return table(_filled(frame, [*_FORECASTS, "observed"]), caption, labels=labels, mark=mark)


def checks(frame: pd.DataFrame, mark: str = "") -> Html:
    """Rows from `verify`: their counts, then a fold for each group that differs, then the rest."""
    counts = f"Of {len(frame):,} comparisons, {_ledger.tally_words(frame)}."
    parts, kinds = [f"<p>{_caption(counts, mark)}</p>"], _ledger.kinds(frame)
    frame = frame.assign(group=frame["group"].mask(frame["group"] == "", frame["table"]))
    for kind, heading in (("demonstrated", "Demonstrated causes"), ("unknown", "Unknown causes")):
        groups = frame[kinds == kind].groupby("group", sort=False)
        if len(groups):
            parts.append(f'<p class="sc-caption"><b>{heading}</b></p>')
        parts += [_group_fold(name, rows) for name, rows in groups]
    for kind, heading in (("matches", "Numbers that match"), ("no-data", "Numbers with no data")):
        if len(rows := frame[kinds == kind]):
            parts.append(_group_fold(heading, rows.drop(columns="with_change")))
    return Html("".join(parts))


def _group_fold(heading: str, rows: pd.DataFrame) -> str:
    """A note that all the rows share is said once, above them."""
    columns = ["table", "item", "published", "recomputed", "with_change", "tolerance"]
    shared = rows["note"].nunique() == 1
    note = f"<p>{escape(rows['note'].iloc[0])}</p>" if shared else ""
    body = html_table(_filled(rows, columns if shared else [*columns, "note"]), _ledger.FORMATS)
    return _captioned(f"{escape(heading)} ({len(rows):,})", note + body, fold=True)


def lookup(choices: Mapping[str, Html], label: str) -> Html:
    """A drop-down list that shows one of several displays."""
    options = "".join(f"<option>{escape(str(name))}</option>" for name in choices)
    panels = "".join(
        f"<div{' hidden' if position > 0 else ''}>{shown.markup}</div>"
        for position, shown in enumerate(choices.values())
    )
    switch = (
        "[...this.parentNode.nextSibling.children]"
        ".forEach((panel, at) => panel.hidden = at != this.selectedIndex)"
    )
    control = f'<select autocomplete="off" onchange="{escape(switch)}">{options}</select>'
    return Html(f'<label class="sc-lookup">{escape(label)} {control}</label><div>{panels}</div>')


def preformatted(words: str) -> Html:
    """Text as a terminal shows it."""
    return Html(f"<pre>{escape(words)}</pre>")
