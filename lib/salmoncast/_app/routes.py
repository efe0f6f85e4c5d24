"""The server: the Shiny page, with uploads and downloads that never touch the disk."""

import logging
from pathlib import Path
from urllib.parse import quote

from shiny import App, Inputs, Outputs, Session
from starlette.applications import Starlette
from starlette.requests import ClientDisconnect, Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Mount, Route
from starlette.types import ASGIApp

from salmoncast._app import MOST_MEGABYTES, layout
from salmoncast._app.downloads import download
from salmoncast._app.form import Form
from salmoncast._app.guard import Guard
from salmoncast._app.open_season import base_name
from salmoncast._app.results import answer
from salmoncast._app.session import FAULT, Conversation, Superseded
from salmoncast._app.tab import Tab
from salmoncast._app.worker import Worker
from salmoncast._registry import REGISTRY
from salmoncast.core.errors import InputError
from salmoncast.io._files.limits import too_large
from salmoncast.io._files.sheets import Upload

_GONE = "This belongs to an earlier state of the page; use the page as it is now."
_TYPES = {
    "html": "text/html",
    "docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
    "csv": "text/csv",
    "ipynb": "application/x-ipynb+json",
    "toml": "application/toml",
}
_LONGEST_NAME = 200


def application(port: int) -> ASGIApp:
    """The whole server, for this port of 127.0.0.1."""
    _warm_up()
    worker = Worker()
    tabs: dict[str, Conversation] = {}

    def connect(inputs: Inputs, outputs: Outputs, session: Session) -> None:
        tabs[session.id] = Conversation(worker, session.id)
        tabs[session.id].connect(inputs, outputs, session)
        session.on_ended(lambda: tabs.__delitem__(session.id))

    async def transfer(request: Request) -> Response:
        if (tab := tabs.get(request.path_params["tab"])) is None:
            return PlainTextResponse(_GONE, 404)
        return await (_upload if request.method == "POST" else _download)(tab, request)

    page = App(layout.page(), connect, static_assets=Path(__file__).parent / "www")
    page.sanitize_errors, page.sanitize_error_msg = True, FAULT
    routes = [
        Route("/upload/{tab}/{turn:int}", transfer, methods=["POST"]),
        Route("/download/{tab}/{turn:int}/{kind}", transfer),
        # Shiny's own uploads go to disk, and have no limit.
        Mount("/session", PlainTextResponse("Not found", 404)),
        Mount("/", page),
    ]
    return Guard(Starlette(routes=routes), port, page.ui["html"])  # type: ignore[index]


def _warm_up() -> None:
    """Import and draw once now, so that the first upload does not wait for it."""
    for entry in REGISTRY.values():
        entry.method_folder()
    view = Tab().view(Form({"example": next(iter(REGISTRY))}))
    if view.result and view.facts:
        answer(view.result, view.facts, "")


async def _upload(tab: Conversation, request: Request) -> Response:
    name, number = _file_name(request.query_params.get("name", "")), request.path_params["turn"]
    content, of_season = bytearray(), "season" in request.query_params
    earlier = tab.tab.batch[1] if of_season and tab.tab.batch[0] == number else {}
    room = MOST_MEGABYTES * 2**20 - sum(len(each.content) for each in earlier.values())
    try:
        async for chunk in request.stream():
            content += chunk
            if len(content) > room:
                refusal = too_large(
                    name, f"{MOST_MEGABYTES} MB{' for all files' if earlier else ''}"
                )
                return PlainTextResponse(str(refusal), 413, {"connection": "close"})
    except ClientDisconnect:
        return Response(status_code=400)
    upload = Upload(name, bytes(content))
    # A slow one may be overtaken.
    if of_season and tab.tab.batch[0] <= number:
        tab.tab.batch = (number, earlier | {name: upload})
    elif not of_season and (tab.tab.upload is None or tab.tab.upload[0] < number):
        tab.tab.upload = (number, upload)
    return Response(status_code=204)


def _file_name(given: str) -> str:
    """Only ever a label, and with no folder, since a command and a notebook will hold it."""
    name = base_name("".join(filter(str.isprintable, given)))
    return name[-_LONGEST_NAME:] if name.strip(". ") else "table"


async def _download(tab: Conversation, request: Request) -> Response:
    try:
        current = tab.turn == request.path_params["turn"]
        made = await download(tab, request.path_params["kind"]) if current else None
    except Superseded:
        made = None
    except InputError as error:
        return PlainTextResponse(str(error), 422)
    except Exception:
        logging.getLogger(__name__).exception("the page could not make a download")
        return PlainTextResponse(FAULT, 500)
    if made is None:
        return PlainTextResponse(_GONE, 404)
    name, content = made
    headers = {"content-disposition": f"attachment; filename*=utf-8''{quote(name)}"}
    return Response(content, headers=headers, media_type=_TYPES.get(name.rpartition(".")[2]))
