"""The report's Metropolis sampler beside the default route, on one posterior."""

from dataclasses import dataclass

import pandas as pd

from salmoncast.core.distribution import Distribution
from salmoncast.core.replay import replay
from salmoncast.methods.cwt import METHOD
from salmoncast.methods.cwt.indices import IndexTerm
from salmoncast.methods.cwt.metropolis import Chains, sample_posterior
from salmoncast.methods.cwt.tags import TagModel
from salmoncast.studies.coho_cwt.data import known_at, table

_LEVELS = [0.1, 0.5, 0.9]


@dataclass(frozen=True, eq=False)
class TwoRoutes:
    """One posterior, sampled and integrated."""

    chains: Chains
    integrated: Distribution

    def quantiles(self) -> pd.DataFrame:
        """The 10%, 50% and 90% points by each route, and their gap in standard errors."""
        rows = self.chains.quantiles(_LEVELS)
        rows.insert(1, "integrated", self.integrated.quantile(_LEVELS))
        return rows.assign(gap=(rows["sampled"] - rows["integrated"]) / rows["standard_error"])


def two_routes(year: int, week: int, model: str = "cwt", steps: int = 50_000) -> TwoRoutes:
    """Run the report's four chains, and integrate the same posterior."""
    (forecast,) = replay(METHOD, table(), [model], years=[year], weeks=[week])
    if forecast.distribution is None:
        raise ValueError("; ".join(forecast.notes))
    known = known_at(year, week)
    terms = [IndexTerm.of(known, index) for index in model.split("+")[1:]]
    chains = sample_posterior(TagModel.of(known), terms, steps=steps)
    return TwoRoutes(chains, forecast.distribution)
