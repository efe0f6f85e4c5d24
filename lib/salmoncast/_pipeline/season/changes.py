"""Each forecast as an entry of the log, and what has changed since the entry before it."""

import datetime as dt
import hashlib
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from salmoncast._pipeline.forecast import run_models
from salmoncast._pipeline.season.types import Outlook, Season
from salmoncast._pipeline.types import KEYS
from salmoncast._version import __version__
from salmoncast.core._flags import as_flags
from salmoncast.core._notes import gathered
from salmoncast.core.forecast import QUANTILES
from salmoncast.io._files.rows import as_text
from salmoncast.io._files.sheets import read_bytes
from salmoncast.io._season.log import COLUMNS, FORMAT
from salmoncast.io.output import csv_text
from salmoncast.present._bulletin.change import Change
from salmoncast.present.wording import day_words

_NOT_SETTINGS = ("title", "year", "week", "through")


def against_log(season: Season, logged: pd.DataFrame) -> tuple[Season, pd.DataFrame]:
    """The season with each stock's change, and the entries that the log does not yet have."""
    issued = dt.datetime.now().astimezone().isoformat(timespec="seconds")
    stocks, new = list(season.stocks), []
    for at, outlook in enumerate(stocks):
        if not isinstance(outlook, Outlook):
            continue
        entry = {"format": FORMAT, "issued": issued, **_entry(outlook)}
        # As it will read back.
        entry |= {name: as_text(text) for name, text in entry.items() if isinstance(text, str)}
        earlier = _earlier(logged, entry)
        if not (earlier and _same(earlier[-1], entry)):
            new.append(entry)
        elif len(earlier) > 1 and earlier[-1]["issued"][:10] == issued[:10]:
            earlier.pop()  # a second run today tells what the first one told
        if earlier:
            stocks[at] = replace(outlook, change=_change(outlook, earlier[-1], entry))
    return replace(season, stocks=stocks), pd.DataFrame(new, columns=COLUMNS)


def _entry(outlook: Outlook) -> dict[str, Any]:
    lead, advice, result = outlook.lead, outlook.advice, outlook.result
    given = {k: v for k, v in sorted(outlook.stock.keywords.items()) if v is not False}
    rule = advice.harvest.rule if advice.harvest else None
    replayed = any([result.request.through, result.request.week, pd.notna(lead["observed"])])
    return {
        "stock": outlook.name,
        "method": outlook.stock.method,
        **{name: lead.get(name) for name in ("model", "year", "through", "point", *QUANTILES)},
        "week": outlook.last_week,
        "last_date": outlook.last_date,
        "counted": advice.counted or np.nan,
        "low": advice.threshold,
        "p_below": advice.p_below,
        "advice": "withheld" if advice.withheld else advice.action,
        "risk": result.request.risk,
        "harvest": lead.get("harvest"),
        "outcome": rule and ("escapement" if rule.escapement else "run"),
        "caught": advice.caught or np.nan,
        "passed": rule.passed if rule else np.nan,
        "replay": "yes" if replayed else "",
        "simulated": lead.get("simulated"),
        "version": __version__,
        "settings": as_flags({k: v for k, v in given.items() if k not in _NOT_SETTINGS}),
        "file": outlook.stock.file,
        "sha256": hashlib.sha256(read_bytes(result.table.source)).hexdigest(),
        "data_sha256": _data_hash(outlook, outlook.last_week, outlook.last_date),
    }


def _data_hash(outlook: Outlook, week: Any, date: Any) -> str:
    """Of the values that were known at that point of the season, however the file is laid out."""
    table, year = outlook.result.table, outlook.season[1]
    rows = table.loaded.table
    if table.method.calendar:
        rows = rows[rows["date"] <= date] if pd.notna(date) else rows[:0]
    else:
        season = rows[rows["year"] == year].drop(columns=table.method.outcome)
        season = season[season["week"] <= week] if pd.notna(week) and "week" in rows else season
        rows = pd.concat([rows[rows["year"] < year], season])
    values = rows.columns.difference([*KEYS, "date", "age"])
    known = rows.dropna(subset=values, how="all").dropna(axis=1, how="all")
    return hashlib.sha256(csv_text(known.sort_index(axis=1), digits=12).encode()).hexdigest()


def _earlier(logged: pd.DataFrame, entry: dict[str, Any]) -> list[dict[str, Any]]:
    """That season's entries. A replay looks only back, and is no part of the daily sequence."""
    own = logged[(logged["stock"] == entry["stock"]) & (logged["year"] == entry["year"])]
    if not entry["replay"]:
        own = own[own["replay"] == ""] if (own["replay"] == "").any() else own
    elif entry["last_date"] is not None:
        own = own[own["last_date"] <= entry["last_date"]].sort_values("last_date", kind="stable")
    elif entry["week"] is not None:
        own = own[own["week"] <= entry["week"]].sort_values("week", kind="stable")
    return own.to_dict("records")


def _same(logged: dict[str, Any], entry: dict[str, Any]) -> bool:
    texts = ("method", "model", "version", "settings", "data_sha256")
    alike = all(logged[name] == entry[name] for name in texts)
    return alike and bool(np.isclose(logged["point"], entry["point"], 1e-6, 0))


def _change(outlook: Outlook, then: dict[str, Any], now: dict[str, Any]) -> Change:
    """The data are revised if what was known then, as it reads today, has another hash."""
    step = "last_date" if outlook.last_date is not None else "week"
    new = bool(pd.notna(then[step]) and now[step] is not None and now[step] > then[step])
    revised = _data_hash(outlook, then["week"], then["last_date"]) != then["data_sha256"]
    flags = [set(f" {each['settings']}".split(" --")[1:]) for each in (then, now)]
    settings = sorted({flag.split()[0].partition("=")[0] for flag in flags[0] ^ flags[1]})
    change = Change(
        dt.date.fromisoformat(then["issued"][:10]),
        _data_words(then),
        then["point"],
        now["point"],
        then["harvest"],
        "days" if step == "last_date" else "weeks" if now["week"] is not None else "data",
        new,
        revised,
        settings + [name for name in ("method", "model") if then[name] != now[name]],
        then["version"] != now["version"],
    )
    if new and revised:
        return replace(change, revised_only=_again(outlook, then))
    return replace(change, revised_only=change.after if revised else change.before)


def _data_words(entry: dict[str, Any]) -> str:
    if pd.notna(entry["last_date"]):
        return day_words(f"{entry['last_date']:%m-%d}")
    return f"week {entry['week']}" if pd.notna(entry["week"]) else ""


def _again(outlook: Outlook, then: dict[str, Any]) -> float:
    """The forecast at the earlier entry's point of the season, from the data as they are today."""
    table, (stock, year) = outlook.result.table, outlook.season
    week, through = None, None
    if outlook.last_date is None:
        week = int(then["week"])
    elif then["last_date"] >= table.rows.loc[table.rows["year"] == year, "date"].min():
        through = f"{then['last_date']:%m-%d}"
    else:
        return np.nan
    with gathered():  # today's forecast has given its notes
        again = run_models(table, [outlook.lead["model"]], year, week, through)
    return next(f.point for f in again if (f.stock or "") == stock)
