"""A patient client of a SearXNG server's JSON API: ``GET /search?q=...&format=json&pageno=N``.

It follows no redirect, so that the user's words go to the address given and to no other.
"""

import base64
import hashlib
import http.client
import ipaddress
import json
import threading
import time
import urllib.request
from contextlib import suppress
from email.utils import parsedate_to_datetime
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, unquote, urlencode, urlsplit

from weaktag_cli import __version__
from weaktag_cli.errors import InputError, UsageError, log
from weaktag_cli.formats.output import check_output, open_output
from weaktag_cli.formats.user_cache import cache_folder
from weaktag_cli.rawtext.contexts.settings import ContextSettings

ATTEMPTS = 4
FIRST_PAUSE = 1.0  # seconds; each later one is twice as long
MAX_PAUSE = 120.0
MAX_ANSWER_BYTES = 1 << 23

Result = tuple[str, str, str]
"""A hit's address, title and snippet."""


class _Failure(Exception):
    """A request without a usable answer. ``pause`` is the least wait before another, or None for never."""

    def __init__(self, cause: str, pause: float | None = 0.0) -> None:
        super().__init__(cause)
        self.pause = pause


class SearchClient:
    """Safe for several threads, which take turns. Once the server has failed, only the cache answers."""

    def __init__(self, url: str, settings: ContextSettings, lang: str | None = None) -> None:
        try:
            parts = urlsplit(url)
            usable = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
        except ValueError:
            usable = False
        if not usable:
            raise UsageError("--contexts takes an index, or an address such as http://localhost:8888")
        path = parts.path.rstrip("/").removesuffix("/search")
        self.address = (
            f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{path}/search"  # without a password
        )
        self._parameters = ({"language": lang} if lang else {}) | dict(parse_qsl(parts.query))
        self._headers = {"User-Agent": f"weaktag/{__version__}", "Accept": "application/json"}
        if parts.username:
            login = f"{unquote(parts.username)}:{unquote(parts.password or '')}".encode()
            self._headers["Authorization"] = f"Basic {base64.b64encode(login).decode()}"
        self._opener = urllib.request.OpenerDirector()  # without the handlers of redirects and errors
        self._opener.add_handler(urllib.request.HTTPHandler())
        self._opener.add_handler(urllib.request.HTTPSHandler())
        if not _is_local(parts.hostname or ""):
            self._opener.add_handler(urllib.request.ProxyHandler())
        self._settings = settings
        self._cache = Path(settings.cache) if settings.cache else cache_folder() / "contexts"
        try:
            self._cache.mkdir(mode=0o700, parents=True, exist_ok=True)
        except OSError as error:
            cause = f"cannot keep answers here: {error.strerror}; give --context-cache"
            raise InputError(self._cache, None, cause) from None
        check_output(self._cache / "answer.json")
        self._turn = threading.Lock()
        self._next_request = 0.0
        self._warned: set[str] = set()
        self.failed = False

    def search(self, query: str, page: int) -> list[Result]:
        """One page of results, counted from 1. It is empty if the server has failed."""
        parameters = self._parameters | {"q": query, "format": "json", "pageno": str(page)}
        url = f"{self.address}?{urlencode(parameters, errors='replace')}"
        name = hashlib.sha256(url.encode(errors="replace")).hexdigest()
        kept = self._cache / name[:2] / f"{name[2:]}.json"
        with self._turn:
            with suppress(OSError, _Failure):  # an entry that is damaged is fetched again
                return _parse(kept.read_bytes())[0]
            if self.failed:
                return []
            try:
                results, degraded = self._fetch(url)
            except _Failure as failure:
                self.failed = True
                cause = "".join(filter(str.isprintable, str(failure)))[:300]
                log.warning(f"{self.address}: {cause}; tagging goes on without this server")
                return []
            if degraded and not results:
                self._warn_once(f"{self.address}: some of its search engines do not answer")
            else:
                self._keep(kept, results)
            return results

    def _warn_once(self, message: str) -> None:
        if message not in self._warned:
            self._warned.add(message)
            log.warning(message)

    def _keep(self, path: Path, results: list[Result]) -> None:
        hits = [dict(zip(("url", "title", "content"), result, strict=True)) for result in results]
        try:
            path.parent.mkdir(exist_ok=True)
            with open_output(path) as out:
                out.write(json.dumps({"results": hits}).encode())
        except (OSError, InputError):
            self._warn_once(f"{self._cache}: the server's answers cannot be kept here")

    def _fetch(self, url: str) -> tuple[list[Result], bool]:
        attempt = 0
        while True:
            time.sleep(max(0.0, self._next_request - time.monotonic()))
            self._next_request = time.monotonic() + 1 / self._settings.rate
            try:
                return _parse(self._request(url))
            except _Failure as failure:
                if failure.pause is None or attempt + 1 == ATTEMPTS:
                    raise
                time.sleep(max(failure.pause, FIRST_PAUSE * 2**attempt))
            attempt += 1

    def _request(self, url: str) -> bytes:
        timeout = self._settings.timeout
        deadline = time.monotonic() + timeout
        body = bytearray()
        try:
            with self._opener.open(
                urllib.request.Request(url, headers=self._headers), None, timeout
            ) as answer:
                if answer.status != http.client.OK:
                    raise _refusal(answer.status, answer.headers)
                while piece := answer.read1(1 << 16):
                    body += piece
                    if len(body) > MAX_ANSWER_BYTES:
                        raise _Failure(f"its answer is over {MAX_ANSWER_BYTES:,} bytes", None)
                    if time.monotonic() > deadline:
                        raise TimeoutError
        except (OSError, http.client.HTTPException, ValueError) as error:
            reason = getattr(error, "reason", error)
            late = isinstance(reason, TimeoutError)
            raise _Failure(f"no answer in {timeout:g} s" if late else f"no answer ({reason})") from None
        return bytes(body)


def _is_local(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _refusal(status: int, headers: http.client.HTTPMessage) -> _Failure:
    if status == http.client.FORBIDDEN:
        return _Failure("403 Forbidden: add json to search.formats in the server's settings.yml", None)
    if 300 <= status < 400:
        return _Failure(f"it redirects to {headers.get('Location', '').partition('?')[0]:.100}", None)
    cause = f"{status} {http.client.responses.get(status, 'is its status')}"
    if status < 500 and status not in (http.client.TOO_MANY_REQUESTS, http.client.REQUEST_TIMEOUT):
        return _Failure(cause, None)
    if status == http.client.TOO_MANY_REQUESTS:
        cause += ": lower --context-rate, or let this machine past the server's limiter"
    pause = _retry_after(headers.get("Retry-After", "").strip())
    return _Failure(cause, pause if pause <= MAX_PAUSE else None)


def _retry_after(value: str) -> float:
    """The seconds that a Retry-After header asks for, as a number or as a date."""
    try:
        return float(value) if value.isdecimal() else parsedate_to_datetime(value).timestamp() - time.time()
    except (ValueError, OverflowError):
        return 0.0


def _parse(body: bytes) -> tuple[list[Result], bool]:
    """The results, and whether some of the server's engines failed."""
    try:
        answer = json.loads(body)
    except (ValueError, RecursionError):
        raise _Failure("its answer is not JSON") from None
    if not isinstance(answer, dict) or not isinstance(answer.get("results"), list):
        raise _Failure("its answer has no list of results; is it a SearXNG server?")
    hits = [hit for hit in answer["results"] if isinstance(hit, dict)]
    results = [(_text(hit.get("url")), _text(hit.get("title")), _text(hit.get("content"))) for hit in hits]
    return results, bool(answer.get("unresponsive_engines"))


def _text(value: Any) -> str:
    return value.encode(errors="replace").decode() if isinstance(value, str) else ""
