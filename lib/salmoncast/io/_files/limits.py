"""How large a file may be."""

from salmoncast.core.errors import InputError

MOST_MEGABYTES = 100
MOST_ROWS = 250_000
MOST_COLUMNS = 1_000
MOST_INDICES = 50  # that are taken without being named; each is a model to fit and a row to print
MOST_WORKBOOK_CELLS = 50_000_000


def too_large(file: str, limit: str) -> InputError:
    """The refusal of a file past a size limit."""
    return InputError(f"is over the limit of {limit}; keep only what you need", file=file)
