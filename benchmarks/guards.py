"""How often the guards question a real value, and how many thousandfold slips they catch."""

import sys
import warnings
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
from _series import ABSENT, SERIES

import salmoncast
from salmoncast._pipeline.check import check_values
from salmoncast._pipeline.read import read
from salmoncast._pipeline.types import KEYS, Request, Table
from salmoncast._registry import REGISTRY
from salmoncast.io.datasets import PINK_RECRUITS, DataUnavailable, locate
from salmoncast.studies.coho_indicators.data import all_pairs

PLANTED_PER_TABLE = 8
KINDS = ("year", "large cell", "any cell")  # a large cell is a tenth or more of its year's largest
Sample = tuple[str, str, pd.DataFrame]  # the set, the method and one stock's table


def real_tables() -> Iterator[Sample]:
    """Every real series at hand, as the input of the method that it suits."""
    for method in ("abundance", "cwt", "run-size"):
        yield "reports", method, REGISTRY[method].study_folder().STUDY.example()
    for pair in all_pairs():
        yield "reports", "indicator", pair.table()
    harvest = pd.read_csv(SERIES / "user-files/var2025_final.csv").select_dtypes("number")
    for name in harvest.columns.drop(["Year", "JYear", "SEAKCatch"], errors="ignore"):
        columns = harvest[["Year", "SEAKCatch", name]]
        yield (
            "pink harvest",
            "indicator",
            columns.set_axis(["year", "outcome", "indicator"], axis=1),
        )
    broods = pd.read_csv(locate(PINK_RECRUITS), na_values=[-1])  # refused as negative
    for _, stock in broods.groupby(["Species", "Stock"]):
        yield "spawners and recruits", "recruits", stock[["BY", "Spawners", "Recruits"]]
    for name in pd.read_csv(SERIES / "benchmarks/rivers/index.csv")["name"]:
        yield "daily counts", "counts", pd.read_csv(SERIES / f"benchmarks/rivers/{name}.csv")
    for name in ("bristol", "fraser", "columbia"):
        ages = pd.read_csv(SERIES / f"benchmarks/ages/{name}.csv", dtype={"age": str})
        for _, stock in ages.groupby("stock"):
            yield "returns by age", "siblings", stock


def caught(inputs: Table, cells: pd.Index, column: str, factor: float) -> bool:
    """Whether multiplying these cells gets one of them named."""
    table = inputs.loaded.table.astype({column: float})
    table.loc[cells, column] *= factor
    slipped = replace(inputs, loaded=replace(inputs.loaded, table=table))
    return any(
        column in s.columns and s.cells.isin(cells).any()
        for s in check_values(slipped, Request())[0]
    )


def trial(method: str, source: pd.DataFrame, rng: np.random.Generator) -> dict[str, int]:
    """Counts for one table. A slip is planted in one column of one past year, or in one cell."""
    # Sockeye and chum serve here as more series of spawners and recruits, whatever their age.
    inputs = read(method, source, ages=["2"] if method == "recruits" else None)
    table = inputs.loaded.table
    values = table.select_dtypes("number").drop(columns=KEYS, errors="ignore")
    flagged = {
        (at, c) for s in check_values(inputs, Request())[0] for at in s.cells for c in s.columns
    }
    counts = {"tables": 1, "questioned": int(bool(flagged)), "values": int(values.count().sum())}
    counts |= {"flagged": len(flagged), "lost": len(source.dropna(how="all")) - len(table)}
    years = table["year"] if "year" in table else table["date"].dt.year
    positive = (values[years < years.max()] > 0).stack()
    weighty = (values >= values.groupby(years).transform("max") / 10).stack()
    for kind in KINDS:
        places = positive.index[positive & (weighty.loc[positive.index] | (kind != "large cell"))]
        hits = 0
        for turn, at in enumerate(rng.choice(len(places), PLANTED_PER_TABLE)):
            row, column = places[at]
            cells = table.index[years == years[row]]
            if kind != "year" and table.loc[cells, column].nunique() > 1:
                cells = pd.Index([row])
            hits += caught(inputs, cells, column, (1e3, 1e-3)[turn % 2])
        counts[kind] = hits
    return counts


def main() -> int:
    """Print each rate beside its limit; 1 if one is passed."""
    if not (SERIES / "benchmarks").is_dir():
        print(f"guards: skipped, as {ABSENT}")
        return 0
    warnings.simplefilter("ignore", salmoncast.SalmoncastWarning)
    rng = np.random.default_rng(0)
    try:
        tables = list(real_tables())
    except DataUnavailable:
        print("guards: skipped, as the public data are missing. Run `salmoncast data`.")
        return 0
    rows = [{"set": name, **trial(method, table, rng)} for name, method, table in tables]
    totals = pd.DataFrame(rows).groupby("set", sort=False).sum()
    totals.loc["all"] = totals.sum()
    totals["flagged %"] = 100 * totals["flagged"] / totals["values"]
    for kind in KINDS:
        totals[f"{kind} caught %"] = 100 * totals.pop(kind) / (PLANTED_PER_TABLE * totals["tables"])
    print(totals.round(2).to_string())
    print("limits: under 1% flagged, no row lost, and over 95% of a year's slips caught")
    met = totals["flagged %"].max() < 1 and totals.loc["all", "year caught %"] > 95
    return 0 if met and totals["lost"].max() <= 0 else 1


if __name__ == "__main__":
    sys.exit(main())
