"""How long after an upload the page shows a forecast, and then its track record, in Chromium."""

import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

from salmoncast._registry import REGISTRY
from salmoncast.io.datasets import DataUnavailable

MOST_SECONDS = 3.0
_QUIET = "gpu quic background-networking component-update sync"


def seconds(browser: Browser, address: str, file: Path) -> tuple[float, float]:
    """In a new tab, which has nothing kept from another upload."""
    tab = browser.new_page()
    tab.set_default_timeout(300_000)
    tab.goto(address)
    start = time.perf_counter()
    tab.set_input_files("#file", file)
    tab.wait_for_selector("#answer .b-answer")
    forecast = time.perf_counter() - start
    tab.wait_for_selector("#record .record")
    record = time.perf_counter() - start
    tab.close()
    return forecast, record


def main() -> int:
    """Print each method's first upload to a new server. Returns 1 if one is too slow."""
    command = [sys.executable, "-m", "salmoncast", "app", "--no-browser"]
    slowest = 0.0
    with (
        tempfile.TemporaryDirectory() as folder,
        sync_playwright() as playwright,
        subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server,
    ):
        try:
            address = server.stdout.readline().strip() if server.stdout else ""
            browser = playwright.chromium.launch(
                executable_path=shutil.which("chromium") or shutil.which("google-chrome"),
                args=[f"--disable-{feature}" for feature in _QUIET.split()],
            )
            for method, entry in REGISTRY.items():
                try:
                    table = entry.study_folder().STUDY.example()
                except DataUnavailable:
                    print(f"{method}: not measured, as its public data are missing")
                    continue
                table.to_csv(file := Path(folder, f"{method}.csv"), index=False)
                forecast, record = seconds(browser, address, file)
                slowest = max(slowest, forecast)
                times = f"forecast after {forecast:.1f} s, track record after {record:.1f} s"
                print(f"{method}, {len(table):,} rows: {times}", flush=True)
        finally:
            server.terminate()
    print(f"slowest forecast: {slowest:.1f} s (limit: under {MOST_SECONDS:g} s)")
    return int(slowest >= MOST_SECONDS)


if __name__ == "__main__":
    sys.exit(main())
