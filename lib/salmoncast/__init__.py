"""Pacific salmon forecasts: five published methods, recomputed, checked and improved."""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from salmoncast._aliases import MovedModules
from salmoncast._version import __version__ as __version__

if TYPE_CHECKING:
    from salmoncast.api._lesson import Lesson
    from salmoncast.api._report import Report
    from salmoncast.api._season import season
    from salmoncast.api.forecasting import backtest, bulletin, fits, forecast, load, read
    from salmoncast.api.importing import import_daily, import_rmis
    from salmoncast.api.reports import data, example, verify
    from salmoncast.api.scaffold import new
    from salmoncast.api.site import book
    from salmoncast.core.decision import Costs
    from salmoncast.core.errors import InputError, SalmoncastWarning

sys.meta_path.append(MovedModules())

__all__ = [
    "Costs",
    "InputError",
    "Lesson",
    "Report",
    "SalmoncastWarning",
    "backtest",
    "book",
    "bulletin",
    "data",
    "example",
    "fits",
    "forecast",
    "import_daily",
    "import_rmis",
    "load",
    "new",
    "read",
    "season",
    "verify",
]

_HOMES = {
    "api._lesson": ("Lesson",),
    "api._report": ("Report",),
    "api._season": ("season",),
    "api.forecasting": ("backtest", "bulletin", "fits", "forecast", "load", "read"),
    "api.importing": ("import_daily", "import_rmis"),
    "api.reports": ("data", "example", "verify"),
    "api.scaffold": ("new",),
    "api.site": ("book",),
    "core.decision": ("Costs",),
    "core.errors": ("InputError", "SalmoncastWarning"),
}


def __getattr__(name: str) -> Any:
    # Importing on first use keeps pandas out of `salmoncast --help`.
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"salmoncast.{module}"), name)
    raise AttributeError(f"module 'salmoncast' has no attribute '{name}'")


def __dir__() -> list[str]:
    return list(__all__)
