"""A bulletin from your own forecast rows. `salmoncast.bulletin` starts from a table."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from salmoncast.core._advice import Advice
from salmoncast.core._notes import ranked
from salmoncast.core.decision import Costs
from salmoncast.present import page
from salmoncast.present._bulletin import html
from salmoncast.present._bulletin.facts import Facts
from salmoncast.present._bulletin.sheet import Sheet, sheet
from salmoncast.present._bulletin.units import Units


@dataclass(frozen=True, eq=False)
class Case:
    """One stock's season: each model's row, its past forecasts, and past outcomes by year."""

    rows: pd.DataFrame
    past: pd.DataFrame
    outcomes: pd.Series


@dataclass(frozen=True)
class Bulletin:
    """`source` names the input, its hash and the version that read it."""

    outcome: str
    cases: Sequence[Case]
    threshold: float | None
    costs: Costs
    cautions: Sequence[str]
    source: str

    def inline(self) -> page.Html:
        """For a notebook."""
        return page.Html(html.inline(list(map(self._sheet, self.cases))))

    def document(self) -> str:
        """For a file."""
        return html.document(list(map(self._sheet, self.cases)))

    def _sheet(self, case: Case) -> Sheet:
        lead = case.rows.iloc[case.rows["point"].notna().argmax()]
        stock = lead["stock"]
        facts = Facts(
            stock if pd.notna(stock) else f"Forecast of {self.outcome}",
            self.outcome,
            Units.of(case.outcomes, self.outcome),
            case.rows,
            case.past,
            case.outcomes,
            Advice.of(lead, self.threshold, None, self.costs),
            ranked(self.cautions),
            self.source,
        )
        return sheet(facts)
