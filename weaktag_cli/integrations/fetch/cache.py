"""The cache: a folder for each download, which takes its name only when all its files are whole."""

import fcntl
import json
import re
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from weaktag_cli.errors import InputError, log
from weaktag_cli.evaluation.terminal import harmless
from weaktag_cli.integrations.fetch.download import Download, format_size
from weaktag_cli.integrations.fetch.settings import FetchSettings

SAFE_NAME = re.compile(r"\w[\w.+-]{0,200}")
MANIFEST = ".fetched.json"


class BadDownload(Exception):
    """A complete download with the wrong content."""


@dataclass(frozen=True)
class Contents:
    names: list[str]  # the data files
    licence: str  # what it is, or where to find it


Downloader = Callable[[str, Callable[[Download, Path], Contents]], Contents]
"""``get(url, convert)`` downloads the URL, and ``convert(download, folder)`` makes the data files from it."""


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
    work = _hidden_sibling(folder, "part")
    new, old = work / "new", work / "old"

    def get(url: str, convert: Callable[[Download, Path], Contents]) -> Contents:
        for leftover in (new, old):
            shutil.rmtree(leftover, ignore_errors=True)
        new.mkdir(parents=True)
        download = Download(url, work, settings)
        download.run()
        try:
            contents = convert(download, new)
        except BadDownload as error:
            shutil.rmtree(work)
            raise InputError(url, None, str(error)) from None
        sizes = {name: (new / name).stat().st_size for name in contents.names}
        manifest = {"url": url, "licence": contents.licence, "files": sizes}
        (new / MANIFEST).write_text(json.dumps(manifest, indent=2) + "\n")
        return contents

    contents = fill(get)
    if folder.exists():
        folder.rename(old)
    new.rename(folder)
    shutil.rmtree(work)
    return contents
