"""One way to show a figure, a table, a regression or a set of them, under a report's number."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from html import escape
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from salmoncast.present import page
from salmoncast.present.style import image_tag
from salmoncast.present.tables import html_table


def anchor(item: str) -> str:
    """The place of "Table B-1" in its chapter: "report-table-b-1"."""
    return "report-" + re.sub(r"[^a-z0-9]+", "-", item.lower()).strip("-")


@dataclass(frozen=True)
class Exhibit:
    """How something is shown. The fields are explained under `Lesson.show`."""

    caption: str
    alt: str = ""
    number: str = ""
    formats: Mapping[Any, str] | None = None
    labels: Mapping[Any, str] | None = None
    fold: bool = False
    choose: str = ""
    mark: str = ""

    def of(self, content: Any, item: str = "") -> page.Html:
        """The content with its caption. With an `item`, the verify page can link to it."""
        place = f' id="{anchor(item)}"' if item else ""
        return page.Html(f"<div{place}>{self._markup(content)}</div>")

    def _markup(self, content: Any) -> str:
        if isinstance(content, Mapping):
            return self._under_caption(self._parts(content))
        if isinstance(content, Figure):
            return self._figure(content)
        if isinstance(content, pd.DataFrame):
            return self._under_caption(html_table(content, self.formats, self.labels))
        rows, summary = page._coefficients(content, self.labels)
        fitted = replace(self, caption=f"{self.caption} ({summary})", labels=None)
        return fitted._markup(rows)

    def _figure(self, drawn: Figure) -> str:
        if not self.alt:
            raise ValueError(f"a figure needs alt text: {self.caption}")
        if self.fold:
            return self._under_caption(self._part(drawn, ""))
        return page.figure(drawn, self.caption, self.alt, self.mark, self.number).markup

    def _parts(self, parts: Mapping[str, Any]) -> str:
        shown = {str(name): self._part(part, str(name)) for name, part in parts.items()}
        if self.choose:
            choices = {name: page.Html(part) for name, part in shown.items()}
            return page.lookup(choices, self.choose).markup
        return "".join(f'<p class="sc-caption">{escape(n)}</p>{part}' for n, part in shown.items())

    def _part(self, part: Figure | pd.DataFrame, name: str) -> str:
        if isinstance(part, pd.DataFrame):
            return html_table(part, self.formats, self.labels)
        alt = ". ".join(filter(None, [self.mark, name, self.alt]))
        return f"<figure>{image_tag(part, alt, self.mark)}</figure>"

    def _under_caption(self, body: str) -> str:
        number = self.number or (page._figure_number(self.caption, self.alt) if self.alt else "")
        return page._captioned(page._caption(self.caption, self.mark, number), body, self.fold)
