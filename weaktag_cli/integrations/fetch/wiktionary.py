"""Wiktionary as wiktextract's JSON lines, from kaikki.org."""

import gzip
import re
import zlib
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote, unquote

import msgspec

from weaktag_cli.errors import InputError, UsageError, log
from weaktag_cli.fileio.files import open_binary
from weaktag_cli.fileio.output import open_output
from weaktag_cli.integrations.fetch.cache import (
    BadDownload,
    Contents,
    Downloader,
    cached,
    first_found,
    licence_in,
)
from weaktag_cli.integrations.fetch.download import Download, find_file
from weaktag_cli.integrations.fetch.offers import DICTIONARY, Offer
from weaktag_cli.integrations.fetch.settings import FetchSettings
from weaktag_cli.languages import base_language, language_code, language_name, wiktionary_language

LICENCE = "Wiktionary's, CC BY-SA and GFDL; see https://en.wiktionary.org/wiki/Wiktionary:Copyrights"

_WHOLE_BYTES = 2_500_000_000  # roughly, for a server that does not say
_EDITION = re.compile(r"[a-z]{2,3}(-[a-z]{2,10}){0,2}|simple")
_LANGUAGE = re.compile(r"[^\W\d_][\w '-]{0,60}")


def fetch_wiktionary(name: str, settings: FetchSettings | None = None) -> Path:
    """One edition with all its languages (``en``, ``de``), or one language of the English one (``Wolof``).

    A code that no edition has is taken for a language.
    """
    settings = settings or FetchSettings()
    is_code = bool(_EDITION.fullmatch(name))
    if not (is_code or _LANGUAGE.fullmatch(name)):
        raise UsageError(f"{name!r} is neither an edition's code (en) nor a language's name (Wolof)")
    code = language_code(name) if name != "en" else None
    urls = [_edition_url(name, settings)] if is_code else _language_urls(name[0].upper() + name[1:], settings)
    urls += _language_urls(language_name(wiktionary_language(code)), settings) if code else []

    def fill(get: Downloader) -> Contents:
        if found := first_found(get, dict.fromkeys(urls), _check_and_rename):
            return found
        if code and _whole_file_instead(settings):
            log.warning(
                "there are no files for single languages any more, so it is taken from the whole file"
            )
            return _extract(fetch_wiktionary("en", settings), code, get)
        cause = (
            "not found; give an edition's code (en, de) or a language's English name (Wolof). "
            "The edition en holds every language, and build-dict --lang picks one"
        )
        raise InputError(urls[0], None, cause)

    return cached(_folder(name, settings), settings, fill)[0]


def offers(lang: str, settings: FetchSettings) -> list[Offer]:
    name = language_name(wiktionary_language(lang))
    name = name if _LANGUAGE.fullmatch(name) else lang
    folder, found = _folder(name, settings), find_file(_language_urls(name, settings), settings)
    title, is_whole = f"Wiktionary {name}", not found
    if is_whole and (found := _whole_file_instead(settings)):
        title += ", from the whole English edition"
    if not found:
        return []
    is_here = licence_in(folder) or (is_whole and licence_in(_folder("en", settings)))
    size = 0 if is_here else found[1] or (_WHOLE_BYTES if is_whole else None)
    return [
        Offer(title, DICTIONARY, found[0], "CC BY-SA and GFDL", size, lambda s: [fetch_wiktionary(name, s)])
    ]


def _folder(name: str, settings: FetchSettings) -> Path:
    return settings.folder("wiktionary", name.replace(" ", "_"))


def _edition_url(code: str, settings: FetchSettings) -> str:
    path = "raw-wiktextract-data.jsonl.gz" if code == "en" else f"downloads/{code}/{code}-extract.jsonl.gz"
    return f"{settings.base('wiktionary')}/{path}"


def _language_urls(name: str, settings: FetchSettings) -> list[str]:
    plain = quote(f"{name}/kaikki.org-dictionary-{''.join(filter(str.isalnum, name))}.jsonl")
    return [f"{settings.base('wiktionary')}/{plain}{ending}" for ending in (".gz", "")]


def _whole_file_instead(settings: FetchSettings) -> tuple[str, int | None] | None:
    """The whole file, if those for single languages are gone. If not even English has one, they are."""
    if find_file(_language_urls("English", settings), settings):
        return None
    return find_file([_edition_url("en", settings)], settings)


class _Entry(msgspec.Struct, gc=False):
    lang_code: str | None = None
    lang: str | None = None


def _extract(whole: Path, code: str, get: Downloader) -> Contents:
    """One language's lines."""
    code = wiktionary_language(base_language(code) or code)
    name, decoder = language_name(code), msgspec.json.Decoder(_Entry)
    mention = re.compile(rb'"(?:%s|%s)"' % (re.escape(code).encode(), re.escape(name).encode()))

    def write(folder: Path) -> Contents:
        n_entries, path = 0, folder / f"{code}-extract.jsonl.gz"
        with open_binary(whole) as lines, open_output(path) as out:
            for line in filter(mention.search, lines):
                with suppress(msgspec.DecodeError, UnicodeError, RecursionError):
                    if (entry := decoder.decode(line)).lang_code == code or entry.lang == name:
                        n_entries += bool(out.write(line))
        if not n_entries:
            raise InputError(whole, None, f"it has no entries for {name}")
        return Contents([path.name], LICENCE)

    return get.derive(str(whole), write)


def _check_and_rename(download: Download, folder: Path) -> Contents:
    """Give the download its name, unless it is something else, such as a network's log-in page."""
    name = unquote(download.url.rpartition("/")[2])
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
