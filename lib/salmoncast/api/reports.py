"""The reports and public series: their data, and published numbers against ours."""

from pathlib import Path

import pandas as pd

from salmoncast._registry import REGISTRY
from salmoncast.core._notes import Note
from salmoncast.core.checks import checks_frame
from salmoncast.io import datasets
from salmoncast.io._grid import simulated as _simulated
from salmoncast.io.resources import book_root
from salmoncast.methods import get_method
from salmoncast.studies import REPORTS, _ledger, get_study


def example(method: str) -> pd.DataFrame:
    """An example of the method's input table.

    The real data for "abundance", "indicator" and "cwt" come with the package. The other methods
    use public data, which are downloaded on first use. If those cannot be had, a simulated table
    stands in, with a warning and a column `simulated`, which marks every result made from it.

    Args:
        method: such as "cwt".

    Returns:
        A table with the columns that the method reads, which `forecast` and `backtest` take as it
        is. The input reference explains each method's columns.

    >>> list(example("abundance"))
    ['year', 'abundance', 'preseason', 'catch_rate']
    """
    try:
        return REGISTRY[get_method(method).name].study_folder().STUDY.example()
    except datasets.DataUnavailable:
        from salmoncast.studies._stand_ins import stand_in  # imports four studies

        Note(
            "simulated-example",
            "this example is simulated, not real: the real one needs public data that are not on "
            "this computer",
            remedy="To fetch them, run salmoncast data while online",
        ).issue()
        return _simulated.labelled(stand_in(method))


def verify(report: str | None = None, *, record: bool = False) -> pd.DataFrame:
    """Each published number beside the recomputed one. A row with a `failure` fails the check.

    Args:
        report: "chinook", "coho-indicators", "coho-cwt", "stikine" or "pink"; all by default.
        record: first accept today's differences as the record (for maintainers).

    Returns:
        A table with one row for each published number. `report`, `table` and `item` say which it
        is. `published`, `recomputed` and `tolerance` give the `status`, which is "matches",
        "differs" or "no-data". For a row that differs, `note` gives the reason and `cause` says
        whether it is "demonstrated" or "unknown". Rows of one `group` share a reason, and
        `with_change` is our number after the change that it states. `failure` is empty unless the
        row should match and does not, or has moved from its recorded value.

    >>> rows = verify("chinook")
    >>> sorted(set(rows["failure"]))
    ['']
    """
    frames = []
    for name in [report] if report else REPORTS:
        study = get_study(name)
        rows = checks_frame(name, study.checks())
        if record:
            for dataset in study.source.datasets if study.source else ():
                datasets.locate(dataset)  # without them, most of the record would be dropped
            _ledger.rewrite(name, rows)
        frames.append(_ledger.compare_with_record(name, rows))
    return pd.concat(frames, ignore_index=True)


def data() -> pd.DataFrame:
    """Find or download each public data set, and say where it is or why it is missing.

    Returns:
        A table with one row for each `file`. Its `status` is "present" or "missing", and `detail`
        is its path, or else why it is missing and what to do.

    >>> list(data())
    ['file', 'status', 'detail']
    """
    rows = []
    for dataset in datasets.ALL:
        try:
            rows.append((dataset.name, "present", str(datasets.locate(dataset))))
        except datasets.DataUnavailable as error:
            rows.append((dataset.name, "missing", error.cause))
    return pd.DataFrame(rows, columns=["file", "status", "detail"])


def record() -> list[Path]:
    """Rewrite `data/recorded/` from the public data, and with it the README's figure."""
    from salmoncast.present.figures.comparison import _gains
    from salmoncast.present.style import svg_bytes
    from salmoncast.studies import comparison  # adds its summaries to each source's results

    for dataset in datasets.ALL:
        datasets.locate(dataset)
    sources = [entry.study_folder().STUDY.source for entry in REGISTRY.values()]
    written = [path for source in sources if source for path in source.record()]
    figure = book_root() / "data" / "recorded" / "skill.svg"
    figure.write_bytes(svg_bytes(_gains(comparison._every_method())))
    return [*written, figure]
