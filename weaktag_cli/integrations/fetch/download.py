"""Download one file, going on from where an earlier try stopped (RFC 9110, Range and If-Range)."""

import os
import re
import shutil
from http import HTTPStatus
from http.client import HTTPResponse
from pathlib import Path

from weaktag_cli import progress
from weaktag_cli.errors import InputError, log
from weaktag_cli.evaluation.terminal import harmless
from weaktag_cli.integrations.fetch import client
from weaktag_cli.integrations.fetch.settings import FetchSettings

_CONTENT_RANGE = re.compile(r"bytes (\d{1,19})-\d+/(\d{1,19})")


def size_text(n_bytes: float) -> str:
    for unit, size in (("GB", 1e9), ("MB", 1e6), ("kB", 1e3)):
        if n_bytes >= size:
            return f"{n_bytes / size:,.1f} {unit}"
    return f"{n_bytes:.0f} bytes"


def check_room(folder: Path, n_bytes: int) -> None:
    free = shutil.disk_usage(folder).free
    if n_bytes > free:
        cause = f"{size_text(n_bytes)} are needed and {size_text(free)} are free; choose another --cache"
        raise InputError(folder, None, cause)


class Download:
    """``path`` holds the bytes so far, and a note beside it says of which address and version they are."""

    def __init__(self, url: str, folder: Path, settings: FetchSettings) -> None:
        self.url, self.path = url, folder / "download"
        self.end_is_certain = False  # whether a connection that broke would have been noticed
        self._note, self._settings = folder / "version", settings

    def run(self) -> Path:
        client.persist(self.url, self._attempt, self._settings.retries, self._size)
        return self.path

    def discard(self) -> None:
        self._note.unlink(missing_ok=True)
        self.path.unlink(missing_ok=True)

    def _size(self) -> int:
        return self.path.stat().st_size if self.path.exists() else 0

    def _kept_version(self) -> str:
        note = self._note.read_text("utf-8", "replace") if self._note.exists() else ""
        url, _, version = note.partition("\n")
        return version if url == self.url and self._size() else ""

    def _attempt(self) -> None:
        response, start, total = self._resume() or self._begin()
        with response:
            self.end_is_certain = total is not None or response.chunked
            size = "size not given" if total is None else size_text(total)
            done = f", going on from {size_text(start)}" if start else ""
            log.info("downloading %s (%s%s)", harmless(self.url), size, done)
            check_room(self.path.parent, (total or 0) - start)
            self._store(response, start, total)
        if total is not None and self._size() != total:
            raise client.Interrupted(f"{self._size():,} of {total:,} bytes arrived")

    def _resume(self) -> tuple[HTTPResponse, int, int | None] | None:
        """The rest of the file if the server has the same version, or else the whole if it sends that."""
        version, start = self._kept_version(), self._size()
        if not version:
            return None
        try:
            headers = {"Range": f"bytes={start}-", "If-Range": version}
            response = client.request(self.url, self._settings.timeout, headers)
        except client.Refused as refusal:
            if refusal.status in (HTTPStatus.REQUESTED_RANGE_NOT_SATISFIABLE, HTTPStatus.PRECONDITION_FAILED):
                return None
            raise
        if response.status == HTTPStatus.OK:
            return self._begin(response)
        sent = _CONTENT_RANGE.fullmatch(response.headers.get("Content-Range", ""))
        # Some servers obey Range but not If-Range. A 206 need not repeat Last-Modified.
        if sent and int(sent[1]) == start and _version(response) in (version, ""):
            return response, start, int(sent[2])
        response.close()
        return None

    def _begin(self, response: HTTPResponse | None = None) -> tuple[HTTPResponse, int, int | None]:
        response = response or client.request(self.url, self._settings.timeout)
        if response.status != HTTPStatus.OK:
            response.close()
            raise InputError(self.url, None, f"the server answered {response.status} and not with the file")
        self.discard()
        self._note.write_text(f"{self.url}\n{_version(response)}", "utf-8")
        return response, 0, response.length

    def _store(self, response: HTTPResponse, start: int, total: int | None) -> None:
        from tqdm import tqdm

        hidden = not progress.wanted()
        with (
            tqdm(total=total, initial=start, unit="B", unit_scale=True, leave=False, disable=hidden) as bar,
            self.path.open("ab") as out,
        ):
            for block in client.blocks(self.url, response):
                out.write(block)
                out.flush()
                bar.update(len(block))
            os.fsync(out.fileno())


def _version(response: HTTPResponse) -> str:
    """What tells this version of the file from others; a weak entity tag does not vouch for its bytes."""
    tag = response.headers.get("ETag", "")
    version = tag if tag.startswith('"') else response.headers.get("Last-Modified", "")
    return version if version.isascii() and version.isprintable() else ""
