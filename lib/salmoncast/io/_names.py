"""The names of the files that we write."""

import datetime as dt
from pathlib import Path

from salmoncast.io.output import refuse_existing


def new_name(name: str | Path | None, day: dt.date | None = None) -> str | None:
    """A name that no file has, with "{date}" as the day, which is by default today."""
    if name is None:
        return None
    dated = str(name).replace("{date}", f"{day or dt.date.today():%Y-%m-%d}")
    refuse_existing(dated)
    return dated
