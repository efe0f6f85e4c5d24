"""What a page says when it is built without the public data."""

import pytest

from salmoncast.io import datasets
from salmoncast.io._download import DownloadFailed
from salmoncast.studies.source import PublicSource


@pytest.mark.parametrize(
    ("name", "why", "vanished"),
    [("weir.csv", "it has gone", True), ("no longer at sea.csv", "the server is busy", False)],
)
def test_a_download_is_advised_unless_the_file_has_gone(name, why, vanished, monkeypatch, tmp_path):
    def fail(*arguments):
        raise DownloadFailed(why, vanished)

    monkeypatch.setattr(datasets, "download", fail)
    monkeypatch.setenv("SALMONCAST_CACHE", str(tmp_path))
    monkeypatch.setenv("SALMONCAST_OFFLINE", "0")
    notice = PublicSource("river", datasets.DataSet(name, "nowhere", "0" * 64, "")).notice
    assert notice.startswith(f"This page was built without the public data ({name}: {why}). ")
    assert ("Run “salmoncast data”" in notice) != vanished
