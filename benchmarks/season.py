"""Twenty rivers in one season file: the whole command's time by the clock, and its peak memory.

The rivers are the first twenty of the 25 real runs, each cut in the middle of its last season.
Memory is the largest sum over the command's processes, with shared pages divided between them.
"""

import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import pandas as pd
from _series import ABSENT, SERIES

from salmoncast.io._season.settings import SeasonFile, Stock, season_text

RIVERS = SERIES / "benchmarks" / "rivers"
MOST_SECONDS, MOST_MEGABYTES = 10, 500


def write_season(folder: Path) -> None:
    """The tables, and a season file that gives each a goal and a risk."""
    stocks = []
    for entry in pd.read_csv(RIVERS / "index.csv").head(20).itertuples():
        days = pd.read_csv(RIVERS / f"{entry.name}.csv")
        totals = days.groupby(days["date"].str[:4])["count"].sum()
        so_far = days[days["date"] <= f"{totals.index[-1]}-{entry.through_50}"]
        so_far.to_csv(folder / f"{entry.name}.csv", index=False)
        keywords = {"goal": totals.quantile([0.25, 0.75]).round().tolist(), "risk": 0.2}
        stocks.append(Stock(entry.name, "counts", f"{entry.name}.csv", keywords))
    (folder / "season.toml").write_text(season_text(SeasonFile(None, stocks)), encoding="utf-8")


def megabytes(process: int) -> float:
    """Of a process and its children, from Linux's account of them."""
    with suppress(OSError, IndexError):
        children = Path(f"/proc/{process}/task/{process}/children").read_text().split()
        own = Path(f"/proc/{process}/smaps_rollup").read_text().split("Pss:")[1].split()[0]
        return int(own) / 1024 + sum(megabytes(int(child)) for child in children)
    return 0.0


def measured(folder: Path, *arguments: str) -> tuple[float, float]:
    """Seconds and peak megabytes of one whole process."""
    start, peak, quiet = time.perf_counter(), 0.0, subprocess.DEVNULL
    with subprocess.Popen(
        [sys.executable, *arguments], cwd=folder, stdout=quiet, stderr=quiet
    ) as run:
        while run.poll() is None:
            peak = max(peak, megabytes(run.pid))
            time.sleep(0.1)
    assert run.returncode == 0, arguments
    return time.perf_counter() - start, peak


def main() -> int:
    """Print each figure, the best of three; 1 if a limit is passed."""
    if not (RIVERS.exists() and sys.platform == "linux"):
        print(f"skipped: it needs Linux, or {ABSENT}")
        return 0
    met = []
    with tempfile.TemporaryDirectory() as name:
        write_season(folder := Path(name))
        floor, _ = min(measured(folder, "-c", "import pandas, scipy.special") for _ in range(3))
        print(f"importing pandas and SciPy: {floor:.2f} s")
        for summary in ("", "html", "docx"):
            runs = []
            for turn in range(3):
                flags = ["--log", f"{turn}{summary}.csv"]
                flags += ["--bulletin", f"{turn}.{summary}"] if summary else []
                runs.append(measured(folder, "-m", "salmoncast", "season", "season.toml", *flags))
            seconds, peak = min(runs)[0], max(peak for _, peak in runs)
            ratio = f"{seconds / floor:.0f} x the imports"
            print(f"rows, log, {summary or 'no'} summary: {seconds:.1f} s, {ratio}, {peak:.0f} MB")
            met.append(seconds < MOST_SECONDS and 0 < peak < MOST_MEGABYTES)
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
