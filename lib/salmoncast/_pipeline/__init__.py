"""The path from a file to advice. Each step is a module, and `types` holds what they pass on.

1. `read` turns a file into a checked `Table`, with the readers in `io/`. `describe` says how.
2. `check` holds the `Request` against that table, and finds the values that may be slips.
3. `forecast` chooses the season and runs the models in `methods/`. `total` adds up stocks.
4. `advise` forecasts again without the suspect values, and gives `Advice` or withholds it.
   With a risk, the advice has a `harvest`.
5. `record` forecasts past years in the same way, to say how far a model can be trusted.
6. `report` sets one stock's part of the `Result` beside its record, for a bulletin or the page.

`run` takes the first four steps, and every front end shows the `Result` that it returns. The last
two take longer, so they wait until a bulletin, the page or a backtest asks for them.

No step warns. Each returns its notes, and the verbs in `api/` pass them on to the user.
"""

from typing import Unpack

from salmoncast._pipeline.advise import advise
from salmoncast._pipeline.check import check_request, check_values
from salmoncast._pipeline.forecast import forecast_seasons, require_a_forecast
from salmoncast._pipeline.forecast_notes import notes_on
from salmoncast._pipeline.harvest import harvest_notes
from salmoncast._pipeline.read import read
from salmoncast._pipeline.total import summed
from salmoncast._pipeline.types import Reading, Request, Result, Table
from salmoncast.core._notes import ranked
from salmoncast.io._files.sheets import Source


def run(method: str, source: Source, request: Request, **reading: Unpack[Reading]) -> Result:
    """Read a file, forecast its season and advise on it."""
    return run_on(read(method, source, request.models, **reading), request)


def run_on(table: Table, request: Request) -> Result:
    """The same for a table that has been read, as when the page asks it a second question."""
    table = summed(table, request)
    checked, request_notes = check_request(table, request)
    forecasts, season_notes = forecast_seasons(table, checked)
    require_a_forecast(table, forecasts)
    suspects, confirm_notes = check_values(table, checked, forecasts)
    rows, advice, suspect_notes = advise(table, checked, forecasts, suspects)
    general = [*table.notes, *request_notes, *season_notes, *confirm_notes]
    general += harvest_notes(table, request, forecasts, advice)
    notes = ranked([*general, *notes_on(table, forecasts), *suspect_notes])
    return Result(table, request, forecasts, rows, advice, suspects, notes, general)
