"""Forecast all the stocks of a season file. The steps are in `_pipeline/season`."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import pandas as pd

from salmoncast._pipeline.season import scoring
from salmoncast._pipeline.season.changes import against_log
from salmoncast._pipeline.season.rows import notes_of, rows_of
from salmoncast._pipeline.season.stocks import failing_alone, forecast_all
from salmoncast._pipeline.season.types import Failure, Opener, Season
from salmoncast.api.forecasting import _is_word, _warn_of, _write_document
from salmoncast.core._notes import Note, no_effect
from salmoncast.core.errors import InputError, warn
from salmoncast.io._files.sheets import Upload, read_bytes
from salmoncast.io._names import new_name
from salmoncast.io._season.log import add_to_log, entries_of, open_log
from salmoncast.io._season.settings import Stock, read_season


def season(
    file: str | Path,
    *,
    through: str | None = None,
    bulletin: str | Path | None = None,
    log: str | Path | None = None,
    score: bool = False,
    forecasts: bool = False,
) -> pd.DataFrame:
    """Forecast every stock of a season file. One bad table does not stop the others.

    Args:
        file: a TOML file with a `[[stock]]` table for each stock.
        through: use daily counts through this date, as MM-DD; by default each stock's last.
        bulletin: a new .html or .docx file, for the summary page and then each stock's bulletin.
            "{date}" in its name becomes today's date, or that of `through`.
        log: a CSV file to add the forecasts to. It is started if it does not exist.
        score: do not forecast, but score the log against the outcomes that the tables now hold.
        forecasts: with `score`, return the log's rows and their outcomes in place of the scores.

    Returns:
        One row for each stock, with the fields that the reference page lists. A stock that could
        not be forecast has the reason in `error` and no numbers, and also raises a warning.

    >>> import salmoncast, tempfile
    >>> folder = Path(tempfile.mkdtemp())
    >>> salmoncast.example("abundance").to_csv(folder / "troll.csv", index=False)
    >>> lines = ["[[stock]]", 'name = "Troll"', 'method = "abundance"', 'file = "troll.csv"']
    >>> _ = (folder / "season.toml").write_text("\\n".join([*lines, "year = 1996"]))
    >>> salmoncast.season(folder / "season.toml")[["stock", "model", "year"]]
       stock        model  year
    0  Troll  recommended  1996
    """
    if score:
        rows, failures = _scored(file, through, bulletin, log, forecasts)
    else:
        done, _ = _season(file, through, bulletin, log, forecasts)
        rows, failures = rows_of(done), done.failures
    for each in failures:
        warn(Note("stock-failed", f"{each.name}: {each.error}", audience="analyst"))
    return rows


def _opener(file: str | Path) -> Opener:
    def opened(stock: Stock) -> Upload:
        path = Path(file).parent / stock.file
        return Upload(str(path), read_bytes(path))  # once, so that its hash is of what was used

    return opened


def _season(
    file: str | Path,
    through: str | None,
    bulletin: str | Path | None,
    log: str | Path | None,
    forecasts: bool,
    out: str | None = None,
) -> tuple[Season, list[str]]:
    """All that `season` does, and the documents that it wrote. `out` is only checked."""
    settings = read_season(file)
    if forecasts:
        warn(no_effect(("--forecasts",), "the log is not being scored"))
    if log is not None:
        entries_of(open_log(_log_name(log, [bulletin, out])))
    done = forecast_all(settings, Path(file).stem, _opener(file), through)
    bulletin, out = new_name(bulletin, done.as_of), new_name(out, done.as_of)

    def new_entries(logged: pd.DataFrame) -> pd.DataFrame:
        nonlocal done
        done, entries = against_log(done, logged)
        return entries

    if log is not None:
        add_to_log(log, new_entries)
    _warn_of(notes_of(done))
    done, written = _own_bulletins(done, Path(file).parent)
    if bulletin is not None:
        from salmoncast._pipeline.season.summary import sheets_of  # imports Matplotlib

        sheets, failures = sheets_of(done, _is_word(bulletin))
        _write_document(bulletin, sheets)
        done = replace(done, unwritten=[*done.unwritten, *failures])
    return done, [*written, *filter(None, [bulletin])]


def _log_name(log: str | Path, others: Iterable[str | Path | None]) -> str | Path:
    if "{date}" in str(log):
        raise InputError("a log keeps one name all season, so it takes no {date}", file=str(log))
    if Path(log).suffix.lower() != ".csv":
        raise InputError("a log is a CSV file, so its name must end in .csv", file=str(log))
    if any(Path(name).resolve() == Path(log).resolve() for name in filter(None, others)):
        raise InputError("is the log, so the results need another name", file=str(log))
    return log


def _own_bulletins(done: Season, folder: Path) -> tuple[Season, list[str]]:
    """Write those that single stocks ask for. A name that is taken is that stock's failure."""
    written, unwritten = [], []
    for stock in {each.stock.name: each.stock for each in done.outlooks}.values():
        if stock.bulletin is None:
            continue
        from salmoncast._pipeline.season.summary import bulletin_of, facts_of

        with failing_alone(stock) as failures:
            name = str(new_name(folder / stock.bulletin, done.as_of))
            own = (each for each in done.outlooks if each.stock is stock)
            _write_document(name, (bulletin_of(each, facts_of(each)) for each in own))
            written.append(name)
        unwritten += failures
    return replace(done, unwritten=unwritten), written


def _scored(
    file: str | Path,
    through: str | None,
    bulletin: str | Path | None,
    log: str | Path | None,
    forecasts: bool,
) -> tuple[pd.DataFrame, list[Failure]]:
    """The log's scores, or its rows with their outcomes."""
    if log is None or through or bulletin:
        raise InputError("--score takes --log, and neither --through nor --bulletin")
    logged = entries_of(Upload(str(log), read_bytes(log)))
    entries, failures = scoring.with_outcomes(read_season(file), _opener(file), logged)
    _warn_of(scoring.scoring_notes(entries))
    if forecasts:
        return entries.assign(last_date=entries["last_date"].dt.strftime("%Y-%m-%d")), failures
    return scoring.scores_of_log(entries), failures
