"""The cache: a folder for each download, which takes its name only when all its files are whole."""

import fcntl
import json
import re
import shutil
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from http import HTTPStatus
from pathlib import Path

from weaktag_cli.errors import InputError, log
from weaktag_cli.evaluation.terminal import harmless
from weaktag_cli.fileio.http_client import HttpError
from weaktag_cli.integrations.fetch.download import Download, format_size
from weaktag_cli.integrations.fetch.settings import FetchSettings

SAFE_NAME = re.compile(r"\w[\w.+-]{0,200}")
_WEB_PAGE = re.compile(rb"(?i)\s*<(!doctype|html)")
MANIFEST = ".fetched.json"


class BadDownload(Exception):
    """A complete download with the wrong content."""


@dataclass(frozen=True)
class Contents:
    names: list[str]  # the data files
    licence: str  # what it is, or where to find it


class Downloader:
    """Makes a folder's files beside it, under a hidden name."""

    def __init__(self, folder: Path, settings: FetchSettings) -> None:
        self._folder, self._settings, self._work = folder, settings, _hidden_sibling(folder, "part")
        self._new, self._old = self._work / "new", self._work / "old"

    def __call__(self, url: str, convert: Callable[[Download, Path], Contents]) -> Contents:
        """Download the URL; ``convert(download, folder)`` makes the data files from it."""

        def make(folder: Path) -> Contents:
            download = Download(url, self._work, self._settings)
            download.run()
            try:
                return convert(download, folder)
            except BadDownload as error:
                shutil.rmtree(self._work)
                raise InputError(url, None, str(error)) from None

        return self.derive(url, make)

    def derive(self, origin: str, make: Callable[[Path], Contents]) -> Contents:
        """``make(folder)`` writes the data files."""
        for leftover in self._new, self._old:
            shutil.rmtree(leftover, ignore_errors=True)
        self._new.mkdir(parents=True)
        contents = make(self._new)
        sizes = {name: (self._new / name).stat().st_size for name in contents.names}
        manifest = {"url": origin, "licence": contents.licence, "files": sizes}
        (self._new / MANIFEST).write_text(json.dumps(manifest, indent=2) + "\n")
        return contents

    def finish(self) -> None:
        if self._folder.exists():
            self._folder.rename(self._old)
        self._new.rename(self._folder)
        shutil.rmtree(self._work)


def cached(folder: Path, settings: FetchSettings, fill: Callable[[Downloader], Contents]) -> list[Path]:
    """The data files in the folder. On a cache miss, ``fill`` downloads them."""
    contents = None if settings.refresh else _read_manifest(folder)
    if contents is None:
        with _locked(folder):
            contents = (None if settings.refresh else _read_manifest(folder)) or _fill(folder, settings, fill)
    paths = [folder / name for name in contents.names]
    log.info("%s in %s", format_size(sum(path.stat().st_size for path in paths)), folder)
    log.info("licence: %s", harmless(contents.licence))
    return paths


def licence_in(folder: Path) -> str | None:
    """None unless the folder holds a whole download."""
    return contents.licence if (contents := _read_manifest(folder)) else None


def cached_file(url: str, folder: Path, settings: FetchSettings, licence: str, start: bytes = b"") -> Path:
    """One plain text file, under the last part of its address. It must have ``start`` in its first line."""
    return cached(folder, settings, lambda get: get(url, partial(keep_text, licence=licence, start=start)))[0]


def keep_text(download: Download, folder: Path, licence: str, start: bytes = b"") -> Contents:
    with download.path.open("rb") as file:
        head = file.read(1 << 20)
    if not head.strip() or _WEB_PAGE.match(head) or start not in head.partition(b"\n")[0]:
        raise BadDownload("the file is empty" if not head.strip() else "the server sent something else")
    download.path.rename(folder / (name := download.url.rpartition("/")[2]))
    return Contents([name], licence)


def first_found(
    get: Downloader, urls: Iterable[str], convert: Callable[[Download, Path], Contents]
) -> Contents | None:
    for url in urls:
        try:
            return get(url, convert)
        except HttpError as error:
            if error.status != HTTPStatus.NOT_FOUND:
                raise
    return None


def _hidden_sibling(folder: Path, suffix: str) -> Path:
    return folder.with_name(f".{folder.name}.{suffix}")


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """Keep out other processes that want the same download, as under ``make -j``."""
    try:
        folder.parent.mkdir(parents=True, exist_ok=True)
        lock = _hidden_sibling(folder, "lock").open("a")
    except OSError as error:
        raise InputError(
            folder, None, f"cannot write there: {error.strerror}; choose another --cache"
        ) from None
    with lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            log.info("waiting for another process that is downloading into %s", folder)
            fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def _read_manifest(folder: Path) -> Contents | None:
    """What the folder holds, unless a file has gone or changed its size since it was fetched."""
    try:
        manifest = json.loads((folder / MANIFEST).read_bytes())
        intact = all((folder / name).stat().st_size == size for name, size in manifest["files"].items())
        return Contents(list(manifest["files"]), str(manifest["licence"])) if intact else None
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return None


def _fill(folder: Path, settings: FetchSettings, fill: Callable[[Downloader], Contents]) -> Contents:
    contents = fill(get := Downloader(folder, settings))
    get.finish()
    return contents
