"""The methods: a checked table in, forecasts out. No file is read or written here."""

from salmoncast._registry import REGISTRY
from salmoncast.core.errors import InputError
from salmoncast.core.method import Method

NAMES = tuple(REGISTRY)


def get_method(name: str) -> Method:
    """The method of this name. Only that one is imported, so a forecast starts quickly.

    Args:
        name: a method, such as "run-size".

    Returns:
        A `Method`, to pass to `replay`. Its `outcome` names the column that is forecast, and
        `all_models(columns)` lists the models that a table with those columns allows.

    >>> get_method("run-size").outcome
    'run'
    >>> get_method("run-size").all_models(["year", "week", "run"])[0]
    'recommended'
    """
    if name not in REGISTRY:
        raise InputError(f"no method is called '{name}'; choose from {', '.join(NAMES)}")
    return REGISTRY[name].method_folder().METHOD
