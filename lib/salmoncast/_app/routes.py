"""The server: the Shiny page, with uploads and downloads that never touch the disk."""

import logging
import re
from pathlib import Path, PurePosixPath
from urllib.parse import quote

from shiny import App, Inputs, Outputs, Session
from starlette.applications import Starlette
from starlette.requests import ClientDisconnect, Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Mount, Route
from starlette.types import ASGIApp

from salmoncast._app import MOST_MEGABYTES, layout, repeat
from salmoncast._app.form import Form
from salmoncast._app.guard import Guard
from salmoncast._app.results import DOWNLOADS, answer
from salmoncast._app.session import FAULT, Conversation, Superseded
from salmoncast._app.tab import Tab
from salmoncast._app.worker import Worker
from salmoncast._pipeline.report import document
from salmoncast._registry import REGISTRY
from salmoncast.io._files.limits import too_large
from salmoncast.io._files.sheets import Upload

_GONE = "This belongs to an earlier state of the page; use the page as it is now."
_TYPES = {
    "html": "text/html",
    "docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
    "csv": "text/csv",
    "ipynb": "application/x-ipynb+json",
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
    content = bytearray()
    try:
        async for chunk in request.stream():
            content += chunk
            if len(content) > MOST_MEGABYTES * 2**20:
                refusal = too_large(name, f"{MOST_MEGABYTES} MB")
                return PlainTextResponse(str(refusal), 413, {"connection": "close"})
    except ClientDisconnect:
        return Response(status_code=400)
    if tab.tab.upload is None or tab.tab.upload[0] < number:  # a slow one may be overtaken
        tab.tab.upload = (number, Upload(name, bytes(content)))
    return Response(status_code=204)


def _file_name(given: str) -> str:
    """Only ever a label, and with no folder, since a command and a notebook will hold it."""
    name = PurePosixPath("".join(filter(str.isprintable, given)).replace("\\", "/")).name
    return name[-_LONGEST_NAME:] if name.strip(". ") else "table"


async def _download(tab: Conversation, request: Request) -> Response:
    view, kind = tab.view, request.path_params["kind"]
    file, result, facts = view.file, view.result, view.facts
    if (
        not (file and result and facts and kind in DOWNLOADS)
        or tab.turn != request.path_params["turn"]
    ):
        return PlainTextResponse(_GONE, 404)
    try:
        if kind == "csv":
            content = await tab.worker.run(lambda: repeat.rows_csv(result))
        elif kind == "ipynb":
            content = await tab.worker.run(
                lambda: repeat.notebook(result, file.source, file.reading, view.title)
            )
        else:
            whole = await tab.recorded(view, quietly=True)
            content = await tab.worker.run(lambda: document([whole], word=kind == "docx"))
    except Superseded:
        return PlainTextResponse(_GONE, 404)
    except Exception:
        logging.getLogger(__name__).exception("the page could not make a download")
        return PlainTextResponse(FAULT, 500)
    about = facts.name if kind in ("html", "docx") else PurePosixPath(file.source.name).stem
    stem = re.sub(r"\W+", "-", f"{about[:60]} {facts.lead['year']} forecast").strip("-")
    saved_as = f"attachment; filename*=utf-8''{quote(stem)}.{kind}"
    return Response(content, headers={"content-disposition": saved_as}, media_type=_TYPES[kind])
