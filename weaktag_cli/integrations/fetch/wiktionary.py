"""Wiktionary as wiktextract's JSON lines, from kaikki.org."""

import gzip
import re
import zlib
from functools import partial
from http import HTTPStatus
from pathlib import Path
from urllib.parse import quote

from weaktag_cli.errors import InputError, UsageError
from weaktag_cli.fileio.http_client import HttpError
from weaktag_cli.integrations.fetch.cache import BadDownload, Contents, Downloader, cached
from weaktag_cli.integrations.fetch.download import Download
from weaktag_cli.integrations.fetch.settings import FetchSettings

LICENCE = "Wiktionary's, CC BY-SA and GFDL; see https://en.wiktionary.org/wiki/Wiktionary:Copyrights"

_EDITION = re.compile(r"[a-z]{2,3}(-[a-z]{2,10}){0,2}|simple")
_LANGUAGE = re.compile(r"[^\W\d_][\w '-]{0,60}")


def fetch_wiktionary(name: str, settings: FetchSettings | None = None) -> Path:
    """One edition with all its languages (``en``, ``de``), or one language of the English one (``Wolof``)."""
    settings = settings or FetchSettings()
    paths = _remote_paths(name)

    def fill(get: Downloader) -> Contents:
        urls = [f"{settings.base('wiktionary')}/{quote(path)}" for path in paths]
        for url, path in zip(urls, paths, strict=True):
            try:
                return get(url, partial(_check_and_rename, path.rpartition("/")[2]))
            except HttpError as error:
                if error.status != HTTPStatus.NOT_FOUND:
                    raise
        raise InputError(
            urls[0],
            None,
            "not found; give an edition's code (en, de) or a language's English name (Wolof). "
            "The edition en holds every language, and build-dict --lang picks one",
        )

    return cached(settings.folder("wiktionary", name.replace(" ", "_")), settings, fill)[0]


def _remote_paths(name: str) -> list[str]:
    """Where the file may be, under the base address."""
    if name == "en":
        return ["raw-wiktextract-data.jsonl.gz"]
    if _EDITION.fullmatch(name):
        return [f"downloads/{name}/{name}-extract.jsonl.gz"]
    if not _LANGUAGE.fullmatch(name):
        raise UsageError(f"{name!r} is neither an edition's code (en) nor a language's name (Wolof)")
    name = name[0].upper() + name[1:]
    plain = f"{name}/kaikki.org-dictionary-{''.join(filter(str.isalnum, name))}.jsonl"
    return [f"{plain}.gz", plain]


def _check_and_rename(name: str, download: Download, folder: Path) -> Contents:
    """Give the download its name, unless it is something else, such as a network's log-in page."""
    compressed = name.endswith(".gz")
    with download.path.open("rb") as file:
        if not file.read(2).startswith(b"\x1f\x8b" if compressed else b"{"):
            raise BadDownload(f"the server sent something other than {'gzip' if compressed else 'JSON'}")
    if not download.length_verified and not _is_complete(download.path, compressed):
        raise BadDownload("the file is cut short or damaged; run the same command again")
    download.path.rename(folder / name)
    return Contents([name], LICENCE)


def _is_complete(path: Path, compressed: bool) -> bool:
    end = b""
    try:
        with gzip.open(path) if compressed else path.open("rb") as file:
            while block := file.read(1 << 20):
                end = (end + block)[-8:]
    except (EOFError, gzip.BadGzipFile, zlib.error):
        return False
    return compressed or end.endswith(b"}\n")
