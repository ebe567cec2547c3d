"""A caching, rate-limited client of a SearXNG server's JSON API: ``GET /search?q=...&format=json&pageno=N``.

It follows no redirect, so that the user's words go to the address given and to no other.
"""

import hashlib
import json
import threading
import time
from contextlib import suppress
from http import HTTPStatus
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, urlencode, urlsplit

from weaktag_cli.errors import InputError, UsageError, log
from weaktag_cli.fileio import http_client
from weaktag_cli.fileio.http_client import HttpError
from weaktag_cli.fileio.output import check_output, open_output
from weaktag_cli.formats.user_cache import cache_folder
from weaktag_cli.rawtext.contexts.settings import ContextSettings

RETRIES = 3
MAX_ANSWER_BYTES = 1 << 23

_REMEDIES: dict[int, str] = {
    HTTPStatus.FORBIDDEN: ": add json to search.formats in the server's settings.yml",
    HTTPStatus.TOO_MANY_REQUESTS: ": lower --context-rate, or let this machine past the server's limiter",
}

Result = tuple[str, str, str]
"""A hit's address, title and snippet."""


class SearchClient:
    """Thread-safe, with one request at a time. Once the server has failed, only the cache answers."""

    def __init__(self, url: str, settings: ContextSettings, lang: str | None = None) -> None:
        if not http_client.is_url(url):
            raise UsageError("--contexts takes an index, or an address such as http://localhost:8888")
        parts = urlsplit(url)
        path = parts.path.rstrip("/").removesuffix("/search")
        self.address = f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{path}/search"
        self._parameters = _language_parameter(lang) | dict(parse_qsl(parts.query))
        self._headers = {"Accept": "application/json"}
        if authentication := http_client.basic_authentication(url):
            self._headers["Authorization"] = authentication
        self._use_proxy = not http_client.is_loopback(parts.hostname or "")
        self._settings = settings
        self._cache = Path(settings.cache) if settings.cache else cache_folder() / "contexts"
        try:
            self._cache.mkdir(mode=0o700, parents=True, exist_ok=True)
        except OSError as error:
            cause = f"cannot keep answers here: {error.strerror}; give --context-cache"
            raise InputError(self._cache, None, cause) from None
        check_output(self._cache / "answer.json")
        self._lock = threading.Lock()
        self._next_request = 0.0
        self._warned: set[str] = set()
        self.failed = False

    def search(self, query: str, page: int) -> list[Result]:
        """One page of results, counted from 1. It is empty if the server has failed."""
        parameters = self._parameters | {"q": query, "format": "json", "pageno": str(page)}
        url = f"{self.address}?{urlencode(parameters, errors='replace')}"
        name = hashlib.sha256(url.encode(errors="replace")).hexdigest()
        cache_file = self._cache / name[:2] / f"{name[2:]}.json"
        with self._lock:
            with suppress(OSError, HttpError):  # an entry that is damaged is fetched again
                return _parse(url, cache_file.read_bytes())[0]
            if self.failed:
                return []
            try:
                results, degraded = http_client.retry(lambda: self._request(url), RETRIES)
            except HttpError as error:
                self.failed = True
                cause = "".join(filter(str.isprintable, error.cause))[:300] + _REMEDIES.get(error.status, "")
                log.warning(f"{self.address}: {cause}; tagging goes on without this server")
                return []
            if degraded and not results:
                self._warn_once(f"{self.address}: some of its search engines do not answer")
            else:
                self._store(cache_file, results)
            return results

    def _warn_once(self, message: str) -> None:
        if message not in self._warned:
            self._warned.add(message)
            log.warning(message)

    def _store(self, path: Path, results: list[Result]) -> None:
        hits = [dict(zip(("url", "title", "content"), result, strict=True)) for result in results]
        try:
            path.parent.mkdir(exist_ok=True)
            with open_output(path) as out:
                out.write(json.dumps({"results": hits}).encode())
        except (OSError, InputError):
            self._warn_once(f"{self._cache}: the server's answers cannot be kept here")

    def _request(self, url: str) -> tuple[list[Result], bool]:
        time.sleep(max(0.0, self._next_request - time.monotonic()))
        self._next_request = time.monotonic() + 1 / self._settings.rate
        timeout = self._settings.timeout
        deadline = time.monotonic() + timeout
        try:
            response = http_client.get(
                url, timeout, self._headers, follow_redirects=False, use_proxy=self._use_proxy
            )
        except HttpError as error:
            if error.retry_after > http_client.MAX_PAUSE:  # tagging should not wait so long
                error.temporary = False
            raise
        return _parse(url, http_client.read_body(url, response, timeout, MAX_ANSWER_BYTES, deadline))


def _parse(url: str, body: bytes) -> tuple[list[Result], bool]:
    """The results, and whether some of the server's engines failed."""
    try:
        answer = json.loads(body)
    except (ValueError, RecursionError):
        raise HttpError(url, "its answer is not JSON", temporary=True) from None
    if not isinstance(answer, dict) or not isinstance(answer.get("results"), list):
        raise HttpError(url, "its answer has no list of results; is it a SearXNG server?", temporary=True)
    hits = [hit for hit in answer["results"] if isinstance(hit, dict)]
    results = [(_text(hit.get("url")), _text(hit.get("title")), _text(hit.get("content"))) for hit in hits]
    return results, bool(answer.get("unresponsive_engines"))


def _text(value: Any) -> str:
    return value.encode(errors="replace").decode() if isinstance(value, str) else ""


def _language_parameter(lang: str | None) -> dict[str, str]:
    """SearXNG takes a code of two or three letters, with a region of two at most."""
    base, *subtags = (lang or "").replace("_", "-").split("-")
    regions = [subtag.upper() for subtag in subtags if len(subtag) == 2 and subtag.isalpha()]
    is_code = len(base) in (2, 3) and base.isascii() and base.isalpha()
    return {"language": "-".join([base.lower(), *regions[:1]])} if is_code else {}
