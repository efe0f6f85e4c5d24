"""Answer only the page itself, so that no other site open in the browser can use the server."""

import base64
import hashlib
import re

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_NAMES = ("127.0.0.1", "localhost")
_DEFAULT_PORT = 80  # which a browser leaves out


class Guard:
    """Checks Host and Origin, for WebSockets too, and forbids the page to reach anywhere else."""

    def __init__(self, app: ASGIApp, port: int, page: str) -> None:
        self.app, self.scripts = app, _inline_scripts(page)
        self.hosts = {f"{name}:{port}" for name in _NAMES}
        if port == _DEFAULT_PORT:  # which a browser leaves out
            self.hosts.update(_NAMES)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            return await self.app(scope, receive, send)
        headers = Headers(scope=scope)
        if not self._is_own(headers):
            if scope["type"] == "websocket":
                return await send({"type": "websocket.close", "code": 1008})
            refusal = PlainTextResponse("This server answers only its own page.", 403)
            return await refusal(scope, receive, send)

        async def confining(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_confinement(headers["host"], self.scripts))
            await send(message)

        return await self.app(scope, receive, confining)

    def _is_own(self, headers: Headers) -> bool:
        hosts = headers.getlist("host")
        if len(hosts) != 1 or hosts[0].lower() not in self.hosts:
            return False
        # A browser sends no Origin when it opens a page, so a link to this one still works.
        return all(origin == f"http://{hosts[0].lower()}" for origin in headers.getlist("origin"))


def _inline_scripts(page: str) -> str:
    """Shiny's own, by their hashes. No other may run, whatever a file's text should hold."""
    scripts = re.findall(r"<script>(.*?)</script>", page, re.DOTALL)
    hashes = (base64.b64encode(hashlib.sha256(each.encode()).digest()) for each in scripts)
    return " ".join(f"'sha256-{each.decode()}'" for each in hashes)


def _confinement(host: str, scripts: str) -> dict[str, str]:
    return {
        "content-security-policy": (
            "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; "
            f"connect-src 'self' ws://{host}; frame-ancestors 'none'; form-action 'none'; "
            f"base-uri 'none'; script-src 'self' {scripts}"
        ),
        "cross-origin-resource-policy": "same-origin",
        "x-content-type-options": "nosniff",
        "cache-control": "no-store",
    }
