"""UniMorph's inflection tables: a repository for each language, named by its ISO 639-3 code."""

import re
from functools import partial
from pathlib import Path, PurePosixPath

from weaktag_cli.errors import InputError, UsageError
from weaktag_cli.integrations.fetch.archives import unpack
from weaktag_cli.integrations.fetch.cache import (
    BadDownload,
    Contents,
    Downloader,
    cached,
    first_found,
    keep_text,
    licence_in,
)
from weaktag_cli.integrations.fetch.download import Download, find_file
from weaktag_cli.integrations.fetch.offers import DICTIONARY, Offer
from weaktag_cli.integrations.fetch.settings import FetchSettings
from weaktag_cli.languages import codes_of, language_code, wiktionary_language

_USUAL_LICENCE = "mostly CC BY-SA 3.0"
_LFS_POINTER = b"version https://git-lfs"


def fetch_unimorph(name: str, settings: FetchSettings | None = None) -> list[Path]:
    """The language's table. A few languages have it in several files."""
    settings = settings or FetchSettings()
    if not (codes := _codes(language_code(name) or "")):
        raise UsageError(f"{name!r:.40} is not a known language name or ISO 639 code")
    urls = _urls(codes, settings)

    def fill(get: Downloader) -> Contents:
        stored_apart: list[str] = []  # the archive has only a pointer to a file in Git LFS
        if not (contents := first_found(get, urls, partial(_unpack_tables, stored_apart))):
            raise InputError(urls[0], None, "UniMorph has no tables for this language")
        return (
            get(stored_apart[0], partial(keep_text, licence=contents.licence)) if stored_apart else contents
        )

    return cached(settings.folder("unimorph", codes[0]), settings, fill)


def offers(lang: str, settings: FetchSettings) -> list[Offer]:
    if not (codes := _codes(lang)) or not (place := find_file(_urls(codes, settings), settings)):
        return []
    licence = licence_in(settings.folder("unimorph", codes[0]))
    title, size = f"UniMorph {place[0].split('/')[-5]}", 0 if licence else place[1]
    return [
        Offer(title, DICTIONARY, place[0], licence or _USUAL_LICENCE, size, partial(fetch_unimorph, lang))
    ]


def _codes(lang: str) -> list[str]:
    codes = dict.fromkeys([*codes_of(lang), *codes_of(wiktionary_language(lang))]) if lang else {}
    return [code for code in codes if re.fullmatch("[a-z]{3}", code)]


def _urls(codes: list[str], settings: FetchSettings) -> list[str]:
    base = settings.base("unimorph")
    return [
        f"{base}/{code}/archive/refs/heads/{branch}.zip" for code in codes for branch in ("master", "main")
    ]


def _unpack_tables(stored_apart: list[str], download: Download, folder: Path) -> Contents:
    repository, _, archive = download.url.partition("/archive/refs/heads/")
    code = repository.rpartition("/")[2]
    whole, in_folder = rf"{code}(\.\d+|\.tsv)?(\.xz|\.gz|\.bz2)?|README\.md", rf"{code}-[a-z]+\.tsv"

    def wanted(member: PurePosixPath) -> bool:
        return bool(re.fullmatch(whole if len(member.parts) == 2 else in_folder, member.name))

    names = unpack(download.path, folder, wanted)
    tables = [name for name in names if name != "README.md"]
    if not tables:
        raise BadDownload("the repository has no table under a name that we know")
    for name in tables:
        with (folder / name).open("rb") as file:
            if file.read(len(_LFS_POINTER)) == _LFS_POINTER:
                stored_apart.append(f"{repository}/raw/{archive.removesuffix('.zip')}/{name}")
    readme = (folder / "README.md").read_text("utf-8", "replace") if "README.md" in names else ""
    stated = re.search(r"(?i)(?:CC[ -]|creativecommons\.org/licenses/)(by[a-z-]*)[ /](\d\.\d)", readme)
    return Contents(
        tables, f"CC {stated[1].upper()} {stated[2]}" if stated else "its README states none that we know"
    )
