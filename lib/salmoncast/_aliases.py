"""Released modules that have moved. Importing the old name gives the new module."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "io.daily": "io._daily.totals",
    "io.dates": "io._grid.dates",
    "io.grid": "io._grid.grid",
    "io.headings": "io._grid.headings",
    "io.numbers": "io._grid.numbers",
    "io.rmis": "io._rmis.weekly_tags",
    "io.sheets": "io._files.sheets",
    "io.tables": "io._yearly.table",
    "methods.cwt.recommended": "methods.cwt._recommended",
    "methods.indicator.recommended": "methods.indicator._recommended",
    "methods.recruits.models": "methods.recruits._models",
    "methods.recruits.recommended": "methods.recruits._recommended",
    "methods.run_size.recommended": "methods.run_size._recommended",
    "present.bulletin": "present._bulletin.from_rows",
    "present.figures._coho_cwt": "present.figures.coho_cwt",
    "present.figures._coho_indicators": "present.figures.coho_indicators",
    "present.figures._pink": "present.figures.pink",
    "studies.chinook.comparison": "studies.chinook.hindcasts",
    "studies.coho_cwt.replays": "studies.coho_cwt.hindcasts",
    "studies.coho_indicators.replays": "studies.coho_indicators.hindcasts",
    "studies.coho_indicators.series": "studies.coho_indicators.data",
    "studies.pink.retrospective": "studies.pink.hindcasts",
    "studies.pink.series": "studies.pink.data",
    "studies.stikine.replays": "studies.stikine.hindcasts",
    "studies.stikine.workbooks": "studies.stikine.data",
}
_NEW_NAMES = {f"salmoncast.{old}": f"salmoncast.{new}" for old, new in MOVED.items()}


class MovedModules:
    """A finder and loader for `sys.meta_path`."""

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in _NEW_NAMES else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(_NEW_NAMES[module.__name__])
