"""Download one file, resuming where an earlier attempt stopped (RFC 9110, Range and If-Range)."""

import os
import re
import shutil
from collections.abc import Callable, Iterable
from functools import partial
from http import HTTPStatus
from pathlib import Path
from typing import TypeVar

from weaktag_cli import progress
from weaktag_cli.errors import InputError, log
from weaktag_cli.evaluation.terminal import harmless
from weaktag_cli.fileio import http_client
from weaktag_cli.fileio.http_client import HttpError, Response
from weaktag_cli.integrations.fetch.settings import FetchSettings

MAX_ANSWER_BYTES = 1 << 24

_CONTENT_RANGE = re.compile(r"bytes (\d{1,19})-\d+/(\d{1,19})")

T = TypeVar("T")


def with_retries(
    attempt: Callable[[], T], settings: FetchSettings, progress: Callable[[], int] = lambda: 0
) -> T:
    """``http_client.retry``, with a warning before each pause and advice after the last failure."""

    def warn(error: HttpError, pause: float) -> None:
        log.warning("%s; trying again in %g s", harmless(str(error)), pause)

    try:
        return http_client.retry(attempt, settings.retries, progress, warn)
    except HttpError as error:
        if error.temporary:
            raise InputError(
                error.path, None, f"{error.cause}; run the same command later to go on"
            ) from None
        raise


def read_answer(url: str, settings: FetchSettings) -> bytes:
    """A catalogue, or another short answer."""

    def attempt() -> bytes:
        response = http_client.get(url, settings.timeout)
        return http_client.read_body(url, response, settings.timeout, MAX_ANSWER_BYTES)

    return with_retries(attempt, settings)


def find_file(urls: Iterable[str], settings: FetchSettings) -> tuple[str, int | None] | None:
    """The first of the addresses that has a file, and its size if the server says. No body is read."""
    for url in urls:
        try:
            with with_retries(partial(http_client.get, url, settings.timeout), settings) as response:
                return url, response.length_remaining
        except HttpError as error:
            if error.status != HTTPStatus.NOT_FOUND:
                raise
    return None


def format_size(n_bytes: float) -> str:
    for unit, size in (("GB", 1e9), ("MB", 1e6), ("kB", 1e3)):
        if n_bytes >= size:
            return f"{n_bytes / size:,.1f} {unit}"
    return f"{n_bytes:.0f} bytes"


def check_free_space(folder: Path, n_bytes: int) -> None:
    free = shutil.disk_usage(folder).free
    if n_bytes > free:
        cause = f"{format_size(n_bytes)} are needed and {format_size(free)} are free; choose another --cache"
        raise InputError(folder, None, cause)


class Download:
    """``path`` holds the bytes so far, and a file beside it has their URL and validator."""

    def __init__(self, url: str, folder: Path, settings: FetchSettings) -> None:
        self.url, self.path = url, folder / "download"
        self.length_verified = False  # by Content-Length or chunked encoding, so truncation is noticed
        self._validator_file, self._settings = folder / "version", settings

    def run(self) -> Path:
        with_retries(self._attempt, self._settings, self._size)
        return self.path

    def discard(self) -> None:
        self._validator_file.unlink(missing_ok=True)
        self.path.unlink(missing_ok=True)

    def _size(self) -> int:
        return self.path.stat().st_size if self.path.exists() else 0

    def _stored_validator(self) -> str:
        if not self._validator_file.exists():
            return ""
        url, _, validator = self._validator_file.read_text("utf-8", "replace").partition("\n")
        return validator if url == self.url and self._size() else ""

    def _attempt(self) -> None:
        response, start, total = self._resume() or self._begin()
        with response:
            self.length_verified = total is not None or response.chunked
            size = "size not given" if total is None else format_size(total)
            done = f", going on from {format_size(start)}" if start else ""
            log.info("downloading %s (%s%s)", harmless(self.url), size, done)
            check_free_space(self.path.parent, (total or 0) - start)
            self._store(response, start, total)
        if total is not None and self._size() != total:
            raise HttpError(self.url, f"{self._size():,} of {total:,} bytes arrived", temporary=True)

    def _resume(self) -> tuple[Response, int, int | None] | None:
        """The rest of the file if the server has the same version, or else the whole if it sends that."""
        validator, start = self._stored_validator(), self._size()
        if not validator:
            return None
        try:
            headers = {"Range": f"bytes={start}-", "If-Range": validator}
            response = http_client.get(self.url, self._settings.timeout, headers)
        except HttpError as error:
            if error.status in (HTTPStatus.REQUESTED_RANGE_NOT_SATISFIABLE, HTTPStatus.PRECONDITION_FAILED):
                return None
            raise
        if response.status == HTTPStatus.OK:
            return self._begin(response)
        content_range = _CONTENT_RANGE.fullmatch(response.headers.get("Content-Range", ""))
        # Some servers obey Range but not If-Range. A 206 need not repeat Last-Modified.
        if content_range and int(content_range[1]) == start and _validator(response) in (validator, ""):
            return response, start, int(content_range[2])
        response.close()
        return None

    def _begin(self, response: Response | None = None) -> tuple[Response, int, int | None]:
        response = response or http_client.get(self.url, self._settings.timeout)
        if response.status != HTTPStatus.OK:
            response.close()
            raise InputError(self.url, None, f"the server answered {response.status} and not with the file")
        self.discard()
        self._validator_file.write_text(f"{self.url}\n{_validator(response)}", "utf-8")
        return response, 0, response.length_remaining

    def _store(self, response: Response, start: int, total: int | None) -> None:
        from tqdm import tqdm

        hidden = not progress.wanted()
        with (
            tqdm(total=total, initial=start, unit="B", unit_scale=True, leave=False, disable=hidden) as bar,
            self.path.open("ab") as out,
        ):
            for block in http_client.iter_body(self.url, response, self._settings.timeout):
                out.write(block)
                out.flush()
                bar.update(len(block))
            os.fsync(out.fileno())


def _validator(response: Response) -> str:
    """The ETag, or else Last-Modified. If-Range does not allow a weak ETag."""
    tag = response.headers.get("ETag", "")
    validator = tag if tag.startswith('"') else response.headers.get("Last-Modified", "")
    return validator if validator.isascii() and validator.isprintable() else ""
