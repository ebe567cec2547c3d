"""HTTP requests that are tried again when the failure may pass."""

import http.client
import ssl
import time
import urllib.error
import urllib.request
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypeVar
from urllib.parse import urlsplit

from weaktag_cli import __version__
from weaktag_cli.errors import InputError, log
from weaktag_cli.evaluation.terminal import harmless
from weaktag_cli.integrations.fetch.settings import FetchSettings

FIRST_PAUSE = 1.0
MAX_PAUSE = 120.0
MAX_REPLY_BYTES = 1 << 24
_PASSING_STATUSES = frozenset({408, 425, 429, 500, 502, 503, 504})
_BLOCK_BYTES = 1 << 18

T = TypeVar("T")


class Refused(InputError):
    """An answer that asking again will not change."""

    def __init__(self, url: str, status: int, cause: str) -> None:
        super().__init__(url, None, cause)
        self.status = status


class Interrupted(Exception):
    """A failure that may pass. ``pause`` is how long the server asked us to wait."""

    def __init__(self, cause: str, pause: float = 0.0) -> None:
        super().__init__(cause)
        self.pause = pause


class _Redirects(urllib.request.HTTPRedirectHandler):
    def redirect_request(self, req: urllib.request.Request, *args: Any) -> urllib.request.Request | None:  # type: ignore[override]
        check_url(args[-1], after=req.full_url)
        return super().redirect_request(req, *args)


def check_url(url: str, after: str = "") -> None:
    """Refuse all but web addresses, and a plain one that a secure one (``after``) led to."""
    schemes = ("https",) if after.lower().startswith("https:") else ("https", "http")
    try:
        parts = urlsplit(url)
        usable = parts.scheme in schemes and parts.hostname and parts.port != 0
    except ValueError:
        usable = False
    if not usable:
        origin = f"; it came from {after}" if after else ""
        raise InputError(url, None, f"this is not an {' or '.join(schemes)} address{origin}")


@contextmanager
def _network(url: str) -> Iterator[None]:
    """Sort the failures of the block into those that may pass and those that will not."""
    try:
        yield
    except urllib.error.HTTPError as error:
        error.close()
        cause = f"the server answered {error.code} {http.client.responses.get(error.code, '')}".strip()
        if error.code not in _PASSING_STATUSES:
            raise Refused(url, error.code, cause) from None
        raise Interrupted(cause, number(error.headers.get("Retry-After")) or 0) from None
    except http.client.IncompleteRead:
        raise Interrupted("the connection closed early") from None
    except (OSError, http.client.HTTPException, ValueError) as error:
        reason = error.reason if isinstance(error, urllib.error.URLError) else error
        cause = getattr(reason, "strerror", None) or str(reason)
        if isinstance(reason, ssl.SSLCertVerificationError | http.client.InvalidURL | ValueError):
            raise InputError(url, None, cause) from None
        raise Interrupted(cause) from None


def number(header: str | None) -> int | None:
    return int(header) if header and header.isdecimal() and len(header) < 20 else None


def request(url: str, timeout: float, headers: Mapping[str, str] | None = None) -> http.client.HTTPResponse:
    check_url(url)
    with _network(url):
        asked = urllib.request.Request(
            url, headers={"User-Agent": f"weaktag/{__version__}", **(headers or {})}
        )
        return urllib.request.build_opener(_Redirects).open(asked, timeout=timeout)


def blocks(url: str, response: http.client.HTTPResponse) -> Iterator[bytes]:
    """The body as it arrives."""
    while True:
        with _network(url):
            block = response.read1(_BLOCK_BYTES)
        if not block:
            break
        yield block
    if response.length:
        raise Interrupted("the connection closed early")


def persist(url: str, attempt: Callable[[], T], retries: int, progress: Callable[[], int] = int) -> T:
    """Try with doubling pauses. The count of failures starts again when ``progress`` reaches a new high."""
    failures, furthest = 0, progress()
    while True:
        try:
            return attempt()
        except Interrupted as failure:
            failures = 1 if progress() > furthest else failures + 1
            furthest = max(furthest, progress())
            if failures > retries:
                raise InputError(url, None, f"{failure}; run the same command later to go on") from None
            pause = min(MAX_PAUSE, max(failure.pause, FIRST_PAUSE * 2 ** min(failures - 1, 16)))
            log.warning("%s; trying again in %g s", harmless(f"{url}: {failure}"), pause)
            time.sleep(pause)


def read_reply(url: str, settings: FetchSettings) -> bytes:
    """A short answer, such as that of a catalogue."""

    def attempt() -> bytes:
        body = bytearray()
        with request(url, settings.timeout) as response:
            for block in blocks(url, response):
                body += block
                if len(body) > MAX_REPLY_BYTES:
                    raise InputError(url, None, f"the answer is over the limit of {MAX_REPLY_BYTES:,} bytes")
        return bytes(body)

    return persist(url, attempt, settings.retries)
