"""Seeded simulated tables, for the methods whose real examples need the public data."""

import pandas as pd

from salmoncast.studies._ages import simulation as ages
from salmoncast.studies._rivers import simulation as rivers
from salmoncast.studies.pink import simulation as pink
from salmoncast.studies.stikine import simulation as stikine
from salmoncast.studies.stikine.data import marine_table


def stand_in(method: str) -> pd.DataFrame:
    """A table in the layout of the method's example."""
    simulate = {
        "run-size": lambda: marine_table(stikine.simulated_stock_table()),
        "recruits": lambda: pink.simulated_stocks(gaps=0),
        "counts": rivers.simulated_run,
        "siblings": ages.simulated_stocks,
    }
    return simulate[method]()
