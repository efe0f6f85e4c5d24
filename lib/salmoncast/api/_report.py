"""A published report's own tables and figures, recomputed from its own data."""

import tomllib
from typing import Any

import pandas as pd
from IPython.display import display

from salmoncast.api._chapters import chapter_of
from salmoncast.core._notes import gathered
from salmoncast.core.errors import InputError, listed
from salmoncast.io.resources import book_root
from salmoncast.present import page
from salmoncast.present._exhibits import Exhibit, anchor
from salmoncast.studies import get_study
from salmoncast.studies.study import transcribed

_LAYOUT = ("alt", "formats", "labels", "fold", "choose")


class Report:
    """The tables and figures of one of the five reports. They never follow a reader's file.

    Args:
        name: "chinook", "coho-indicators", "coho-cwt", "stikine" or "pink".

    Returns:
        A report, whose `items` lists what it has, `show` displays an item, and `result` gives an
        item's numbers.

    >>> Report("chinook").result("Table 1").columns[0]
    'year'
    """

    def __init__(self, name: str) -> None:
        self._study = get_study(name)
        text = (book_root() / "data" / name / "items.toml").read_text(encoding="utf-8")
        catalogue = tomllib.loads(text)
        self._numbered: dict[str, dict[str, Any]] = catalogue["numbered"]
        self._entries = self._numbered | catalogue.get("ours", {})

    def items(self) -> pd.DataFrame:
        """Every numbered table, figure and appendix of the report.

        Returns:
            A DataFrame with a row for each, and these columns:
                item: its number in the report, such as "Table 1".
                title: what it shows.
                anchor: its place in the chapter's page, or blank if it cannot be shown.
                missing: why all or part of it cannot be shown, or blank if nothing is missing.

        >>> Report("chinook").items()["item"].str.startswith("Table").any().item()
        True
        """
        rows = [
            (item, entry["title"], "", entry["absent"])
            if "absent" in entry
            else (item, entry["title"], anchor(item), entry.get("missing", ""))
            for item, entry in self._numbered.items()
        ]
        return pd.DataFrame(rows, columns=["item", "title", "anchor", "missing"])

    def result(self, item: str) -> Any:
        """The numbers of a table, or a figure, without its caption.

        Args:
            item: such as "Table 1", or the name of one of our own results on the report's data.
                An unknown name gets an error that lists them.

        Returns:
            A DataFrame, a Series, a Matplotlib figure, or a dictionary of these.

        >>> len(Report("chinook").result("Table 1"))
        16
        """
        report, entry = self._study.report, self._entries.get(item, {})
        if "file" in entry:
            return transcribed(f"{report}/{entry['file']}", dtype=entry.get("dtype"))
        results = chapter_of(report).RESULTS
        if item not in results:
            names = [*results, *(name for name in self._entries if "file" in self._entries[name])]
            raise InputError(f"{report} has no result called '{item}'; it has {listed(names, 99)}")
        with gathered():  # the data's README describes the report's gaps
            return results[item]()

    def show(self, *items: str) -> None:
        """Show tables and figures in a notebook, under the report's numbers.

        Args:
            items: such as "Table 1" or "Figure 2". `result` takes the same names.

        >>> Report("chinook").show("Table 1")
        <shown as HTML>
        """
        for item in items:
            content, entry = self.result(item), self._entries[item]
            numbered = item in self._numbered
            number = item if numbered else entry.get("number")
            words = [f"{entry['title']}.", entry.get("caption"), entry.get("missing")]
            exhibit = Exhibit(
                " ".join(filter(None, words)),
                number=f"Report's {number}" if number else "",
                mark=self._mark(entry.get("source")),
                **{name: entry[name] for name in _LAYOUT if name in entry},
            )
            display(exhibit.of(content, item if numbered else ""))

    def notice(self) -> page.Html | None:
        """What a page must say first if the report's public data are absent.

        Returns:
            A boxed notice, which a notebook shows when it ends a cell. It is None if the data are
            present, or if the report needs none.

        >>> Report("chinook").notice() is None
        True
        """
        return page.notice(self._study.source.notice if self._study.source else "")

    def gain(self) -> pd.Series:
        """How `recommended` did against the report's best model, on the same forecasts.

        Returns:
            A Series. Its main fields are:
                log_error: the percent by which it lowered the mean of |ln(median / outcome)|.
                log_error_low, log_error_high: the 90% bootstrap interval of that gain.
                n, years: how many forecasts were compared, and in how many years.
                coverage_80, rival_coverage_80: the percent of outcomes inside the 80% prediction
                    interval of `recommended`, and of the report's model.

        >>> int(Report("chinook").gain()["n"])
        7
        """
        from salmoncast.studies import comparison  # imports every study

        with gathered():
            return comparison._AGAINST_RIVALS[self._study.method]().iloc[0]

    def _mark(self, kind: str | None) -> str:
        if kind is None or (source := self._study.source) is None:
            return ""
        return {"recorded": source.result_mark, "example": source.data_mark}[kind]
