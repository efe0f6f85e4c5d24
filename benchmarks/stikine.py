"""Loading the Stikine workbook with calamine, against openpyxl. Needs the public data."""

import sys
import time

import pandas as pd

from salmoncast.studies.stikine.data import SOURCE, read_indices

MOST_SECONDS = 1.0


def _timed(engine: str) -> tuple[float, pd.DataFrame]:
    start = time.process_time()
    table = read_indices(engine)
    return time.process_time() - start, table


def main() -> int:
    """Print both CPU times and their ratio. Returns 1 if calamine is past its limit."""
    if not SOURCE.available:
        print("Not measured: the public data are missing. Run `salmoncast data`.")
        return 0
    (quick, ours), (slow, theirs) = _timed("calamine"), _timed("openpyxl")
    pd.testing.assert_frame_equal(ours, theirs)
    print(f"calamine: {quick:.2f} s (limit: under {MOST_SECONDS:g} s)")
    print(f"openpyxl: {slow:.2f} s, {slow / quick:.0f} times as long, for the same table")
    return int(quick >= MOST_SECONDS)


if __name__ == "__main__":
    sys.exit(main())
