"""Start the server, on an address that only this computer can reach."""

import contextlib
import errno
import os
import socket
import sys
import threading
import webbrowser

from salmoncast.core.errors import InputError

_ADDRESS = "127.0.0.1"
_LONGEST_MESSAGE = 2**20  # bytes; a file never travels over the WebSocket
_SECONDS_TO_STOP = 2


def serve(port: int | None, browser: bool) -> None:
    """Serve the page until interrupted."""
    with _listening(port or 0) as listener:
        # Not even an example may start a download.
        os.environ["SALMONCAST_OFFLINE"] = "1"
        import uvicorn

        from salmoncast._app.routes import application

        port = listener.getsockname()[1]
        settings = uvicorn.Config(
            application(port),
            log_level="warning",
            ws_max_size=_LONGEST_MESSAGE,
            timeout_graceful_shutdown=_SECONDS_TO_STOP,
        )
        address = f"http://{_ADDRESS}:{port}/"
        print(address, flush=True)
        print("The page is at that address. Press Ctrl+C here to stop it.", file=sys.stderr)
        if browser:
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        with contextlib.suppress(KeyboardInterrupt):
            uvicorn.Server(settings).run([listener])


def _listening(port: int) -> socket.socket:
    if not 0 <= port < 2**16:
        raise InputError(f"--port must be between 1 and 65535; got {port}")
    try:
        return socket.create_server((_ADDRESS, port))
    except OSError as error:
        why = "is in use" if error.errno == errno.EADDRINUSE else "cannot be opened"
        remedy = "choose another with --port, or leave --port out"
        raise InputError(f"port {port} {why}; {remedy}") from error
