"""A season file that was opened on the page, with its tables and perhaps its log."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import PurePosixPath

import pandas as pd

from salmoncast._pipeline.season import scoring
from salmoncast._pipeline.season.changes import against_log
from salmoncast._pipeline.season.rows import rows_of
from salmoncast._pipeline.season.stocks import forecast_all
from salmoncast._pipeline.season.summary import sheets_of
from salmoncast._pipeline.season.types import Season
from salmoncast.core.errors import InputError, listed
from salmoncast.io._files.sheets import Upload
from salmoncast.io._season.log import entries_of, is_log, with_entries
from salmoncast.io._season.settings import SeasonFile, Stock, read_season
from salmoncast.present._bulletin.blocks import Sheet


@dataclass(frozen=True, eq=False)
class OpenSeason:
    """The page reads no disk, so a stock's table is the upload that has its name."""

    file: SeasonFile
    season: Season
    sheets: list[Sheet]  # drawn for HTML
    missing: list[str]  # the tables that were not chosen
    unused: list[str]  # the uploads that no stock names
    log: Upload  # with today's entries
    scores: pd.DataFrame  # of the log as it was given

    @property
    def rows(self) -> pd.DataFrame:
        """As `salmoncast.season` gives them."""
        return rows_of(self.season)


def base_name(path: str) -> str:
    """A file's name without its folders, which a browser does not give."""
    return PurePosixPath(path.replace("\\", "/")).name


def open_season(uploads: Mapping[str, Upload], through: str | None) -> OpenSeason:
    """Forecast every stock whose table is among the uploads."""
    settings = [each for each in uploads.values() if each.name.lower().endswith(".toml")]
    logs = [each for each in uploads.values() if is_log(each.content)]
    if len(settings) != 1 or len(logs) > 1:
        given = listed(each.name for each in (*settings, *logs)) or "neither"
        raise InputError(f"choose one season file, and at most one log; got {given}")
    file, log = read_season(settings[0]), logs[0] if logs else Upload("log.csv", b"")
    logged = entries_of(log)

    def opened(stock: Stock) -> Upload:
        name = base_name(stock.file)
        if len({each.file for each in file.stocks if base_name(each.file) == name}) > 1:
            cause = "has the same name as a table in another folder; rename one, or use the command"
            raise InputError(cause, file=name)
        if name not in uploads:
            raise InputError("was not among the files that were chosen", file=name)
        return uploads[name]

    title = PurePosixPath(settings[0].name).stem
    season, entries = against_log(forecast_all(file, title, opened, through), logged)
    names = dict.fromkeys(base_name(stock.file) for stock in file.stocks)
    scores = pd.DataFrame()
    if len(logged):
        scores = scoring.scores_of_log(scoring.with_outcomes(file, opened, logged)[0]).query(
            "n > 0"
        )
    return OpenSeason(
        file,
        season,
        sheets_of(season, word=False)[0],
        [name for name in names if name not in uploads],
        [name for name in uploads if name not in (*names, settings[0].name, log.name)],
        Upload(log.name, with_entries(log.content, entries)),
        scores,
    )
