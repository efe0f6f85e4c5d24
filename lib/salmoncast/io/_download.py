"""One pinned file from its server, with a plain reason if that fails."""

import time
from pathlib import Path
from urllib.parse import urlsplit

import pooch
import requests

PAUSES = (0.5, 1.5)  # seconds before each further try
_LONGEST_PAUSE = 5
_QUIET_SECONDS = 60  # for which a server that failed is not waited for again
_VANISHED = (404, 410)
# When each server last went silent, and when it last stayed busy through every try.
_silent: dict[str, float] = {}
_busy: dict[str, float] = {}


class DownloadFailed(Exception):
    """Why there is no file, and whether its address is still worth trying."""

    def __init__(self, why: str, vanished: bool = False) -> None:
        super().__init__(why)
        self.vanished = vanished


def _lately(failures: dict[str, float], server: str) -> bool:
    return server in failures and time.monotonic() - failures[server] < _QUIET_SECONDS


def download(url: str, sha256: str, target: Path, timeout: float) -> None:
    """Save the file, trying again if the server is busy."""
    server = urlsplit(url).netloc
    if _lately(_silent, server):
        raise DownloadFailed("the server could not be reached, or went silent, a moment ago")
    for pause in (*(() if _lately(_busy, server) else PAUSES), None):
        answer = _try(url, sha256, target, timeout)
        if answer is None:
            _busy.pop(server, None)
            return
        status = answer.status_code
        if status in _VANISHED:
            raise DownloadFailed(f"it is no longer at {url} (the server answered {status})", True)
        if status != requests.codes.too_many_requests and status < 500:
            raise DownloadFailed(f"the server answered {status}")
        if pause is not None:
            asked = answer.headers.get("Retry-After", "")
            time.sleep(min(max(pause, int(asked) if asked.isdecimal() else 0), _LONGEST_PAUSE))
    _busy[server] = time.monotonic()
    raise DownloadFailed(f"the server answered {status}, and is busy or down; try again later")


def _try(url: str, sha256: str, target: Path, timeout: float) -> requests.Response | None:
    """The server's refusal, or None once the file is saved."""
    pooch.get_logger().setLevel("WARNING")
    start = time.monotonic()
    try:
        # pooch writes to a temporary file, and moves it into place only if the hash is right.
        downloader = pooch.HTTPDownloader(timeout=timeout)
        pooch.retrieve(url, sha256, target.name, target.parent, None, downloader)
    except requests.HTTPError as error:
        return error.response
    except requests.exceptions.SSLError as error:
        if "certificate" not in str(error).lower():
            raise DownloadFailed("no secure connection could be made to the server") from error
        remedy = "if your network inspects traffic, set REQUESTS_CA_BUNDLE to its certificate file"
        raise DownloadFailed(f"the server's certificate could not be verified; {remedy}") from error
    except requests.exceptions.ChunkedEncodingError as error:
        raise DownloadFailed("the transfer was cut short") from error
    except requests.RequestException as error:
        if time.monotonic() - start > timeout / 10:  # a quick failure is cheap to repeat
            _silent[urlsplit(url).netloc] = time.monotonic()
        raise DownloadFailed("the server could not be reached, or went silent") from error
    except ValueError as error:
        raise DownloadFailed("the download has the wrong hash and was discarded") from error
    except OSError as error:
        if "certificate" in str(error):
            raise DownloadFailed(f"the certificate file cannot be used ({error})") from error
        raise DownloadFailed(f"the cache cannot be written ({error.strerror})") from error
    return None
