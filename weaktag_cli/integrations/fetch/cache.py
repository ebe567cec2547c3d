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
from weaktag_cli.integrations.fetch.download import Download, size_text
from weaktag_cli.integrations.fetch.settings import FetchSettings

PLAIN_NAME = re.compile(r"\w[\w.+-]{0,200}")
RECORD = ".fetched.json"


class Unusable(Exception):
    """A download that arrived whole but is not what it should be."""


@dataclass(frozen=True)
class Contents:
    names: list[str]  # the data files
    licence: str  # what it is, or where to find it


Getter = Callable[[str, Callable[[Download, Path], Contents]], Contents]
"""Downloads an address, and has a function turn the download into files in the folder that it is given."""


def cached(folder: Path, settings: FetchSettings, fill: Callable[[Getter], Contents]) -> list[Path]:
    """The data files in the folder, which ``fill`` gets first unless they are there."""
    contents = None if settings.refresh else _kept(folder)
    if contents is None:
        with _locked(folder):
            contents = (None if settings.refresh else _kept(folder)) or _fill(folder, settings, fill)
    paths = [folder / name for name in contents.names]
    log.info("%s in %s", size_text(sum(path.stat().st_size for path in paths)), folder)
    log.info("licence: %s", harmless(contents.licence))
    return paths


def _beside(folder: Path, ending: str) -> Path:
    return folder.with_name(f".{folder.name}.{ending}")


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """Keep out other processes that want the same download, as under ``make -j``."""
    try:
        folder.parent.mkdir(parents=True, exist_ok=True)
        lock = _beside(folder, "lock").open("a")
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


def _kept(folder: Path) -> Contents | None:
    """What the folder holds, unless a file has gone or changed its size since it was fetched."""
    try:
        record = json.loads((folder / RECORD).read_bytes())
        whole = all((folder / name).stat().st_size == size for name, size in record["files"].items())
        return Contents(list(record["files"]), str(record["licence"])) if whole else None
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return None


def _fill(folder: Path, settings: FetchSettings, fill: Callable[[Getter], Contents]) -> Contents:
    work = _beside(folder, "part")
    new, old = work / "new", work / "old"

    def get(url: str, convert: Callable[[Download, Path], Contents]) -> Contents:
        for leftover in (new, old):
            shutil.rmtree(leftover, ignore_errors=True)
        new.mkdir(parents=True)
        download = Download(url, work, settings)
        download.run()
        try:
            contents = convert(download, new)
        except Unusable as error:
            shutil.rmtree(work)
            raise InputError(url, None, str(error)) from None
        sizes = {name: (new / name).stat().st_size for name in contents.names}
        record = {"url": url, "licence": contents.licence, "files": sizes}
        (new / RECORD).write_text(json.dumps(record, indent=2) + "\n")
        return contents

    contents = fill(get)
    if folder.exists():
        folder.rename(old)
    new.rename(folder)
    shutil.rmtree(work)
    return contents
