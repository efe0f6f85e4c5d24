"""Where the series that are not in the repository are kept. README.md gives the layout."""

import os
from pathlib import Path

_VARIABLE = "SALMONCAST_BENCHMARKS"
SERIES = Path(os.environ.get(_VARIABLE) or Path(__file__).resolve().parents[2] / "shared")
ABSENT = f"its series are not in {SERIES}; set {_VARIABLE} as benchmarks/README.md describes"
