"""Wiktionary as wiktextract's JSON lines, from kaikki.org."""

import gzip
import re
import zlib
from functools import partial
from http import HTTPStatus
from pathlib import Path
from urllib.parse import quote

from weaktag_cli.errors import InputError, UsageError
from weaktag_cli.integrations.fetch.cache import Contents, Getter, Unusable, cached
from weaktag_cli.integrations.fetch.client import Refused
from weaktag_cli.integrations.fetch.download import Download
from weaktag_cli.integrations.fetch.settings import FetchSettings

LICENCE = "Wiktionary's, CC BY-SA and GFDL; see https://en.wiktionary.org/wiki/Wiktionary:Copyrights"

_EDITION = re.compile(r"[a-z]{2,3}(-[a-z]{2,10}){0,2}|simple")
_LANGUAGE = re.compile(r"[^\W\d_][\w '-]{0,60}")


def fetch_wiktionary(name: str, settings: FetchSettings | None = None) -> Path:
    """One edition with all its languages (``en``, ``de``), or one language of the English one (``Wolof``)."""
    settings = settings or FetchSettings()
    places = _places(name)

    def fill(get: Getter) -> Contents:
        urls = [f"{settings.base('wiktionary')}/{quote(place)}" for place in places]
        for url, place in zip(urls, places, strict=True):
            try:
                return get(url, partial(_keep, place.rpartition("/")[2]))
            except Refused as refusal:
                if refusal.status != HTTPStatus.NOT_FOUND:
                    raise
        raise InputError(
            urls[0],
            None,
            "not found; give an edition's code (en, de) or a language's English name (Wolof). "
            "The edition en holds every language, and build-dict --lang picks one",
        )

    return cached(settings.folder("wiktionary", name.replace(" ", "_")), settings, fill)[0]


def _places(name: str) -> list[str]:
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


def _keep(name: str, download: Download, folder: Path) -> Contents:
    """Give the download its name, unless it is something else, such as a network's log-in page."""
    compressed = name.endswith(".gz")
    with download.path.open("rb") as file:
        if not file.read(2).startswith(b"\x1f\x8b" if compressed else b"{"):
            raise Unusable(f"the server sent something other than {'gzip' if compressed else 'JSON'}")
    if not download.end_is_certain and not _is_whole(download.path, compressed):
        raise Unusable("the file is cut short or damaged; run the same command again")
    download.path.rename(folder / name)
    return Contents([name], LICENCE)


def _is_whole(path: Path, compressed: bool) -> bool:
    end = b""
    try:
        with gzip.open(path) if compressed else path.open("rb") as file:
            while block := file.read(1 << 20):
                end = (end + block)[-8:]
    except (EOFError, gzip.BadGzipFile, zlib.error):
        return False
    return compressed or end.endswith(b"}\n")
