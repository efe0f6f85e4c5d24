"""The pinned releases, each in a folder named after its version."""

import json
from pathlib import Path

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/callables.json"))


def pinned(kind):
    """Every release's entries in one of its JSON files, by a name for the test."""
    return {
        f"{release.name}-{name}": (release, name, entry)
        for release in RELEASES
        if (path := release / f"{kind}.json").exists()
        for name, entry in json.loads(path.read_text(encoding="utf-8")).items()
    }
