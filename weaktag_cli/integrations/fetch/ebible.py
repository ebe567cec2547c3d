"""Bibles from the eBible corpus: a verse on each line, in step in every translation."""

import csv
import io
import re
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from weaktag_cli.errors import InputError, UsageError
from weaktag_cli.integrations.fetch.cache import (
    SAFE_NAME,
    Contents,
    Downloader,
    cached,
    cached_file,
    first_found,
    keep_text,
    licence_in,
)
from weaktag_cli.integrations.fetch.download import find_file
from weaktag_cli.integrations.fetch.offers import BITEXT, Making, Offer
from weaktag_cli.integrations.fetch.settings import FetchSettings
from weaktag_cli.languages import codes_of, language_code, names_variety

_NEARLY_WHOLE = 7500  # verses of a New Testament
_MOST_TRIED = 3


@dataclass(frozen=True)
class _Translation:
    code: str
    name: str
    licence: str
    n_verses: int = 0

    def urls(self, settings: FetchSettings) -> list[str]:
        names = dict.fromkeys([self.name, self.name.replace("-", "_")])  # both are in use
        return [f"{settings.base('ebible')}/corpus/{self.code}-{name}.txt" for name in names]

    def folder(self, settings: FetchSettings) -> Path:
        return settings.folder("ebible", f"{self.code}-{self.name}")

    def fetch(self, settings: FetchSettings) -> Path:
        def fill(get: Downloader) -> Contents:
            if found := first_found(get, self.urls(settings), partial(keep_text, licence=self.licence)):
                return found
            raise InputError(
                self.urls(settings)[0], None, "the catalogue lists this Bible, but it is not there"
            )

        return cached(self.folder(settings), settings, fill)[0]

    def with_english(self, settings: FetchSettings) -> tuple[Path, Path]:
        own = self.fetch(settings)
        return _ENGLISH.fetch(settings), own


_ENGLISH = _Translation("eng", "engwebp", "public domain")


def fetch_bible(name: str, settings: FetchSettings | None = None) -> tuple[Path, Path]:
    """An English Bible and one in the language, or the one with this id in eBible's catalogue."""
    settings = settings or FetchSettings()
    if not (found := _translations(name, settings)):
        raise UsageError(f"eBible has no Bible that may be shared for {name!r:.40}; give a language or an id")
    return found[0].with_english(settings)


def offers(lang: str, settings: FetchSettings) -> list[Offer]:
    found = []
    version = settings.base("ebible").rpartition("/")[2][:7]
    for item in _translations(lang, settings)[:_MOST_TRIED]:
        if place := find_file(item.urls(settings), settings):
            size = 0 if licence_in(item.folder(settings)) else place[1]
            title, fetch = f"eBible {item.name}", item.with_english
            found.append(
                Offer(
                    title, BITEXT, place[0], item.licence, size, fetch, version, item.n_verses, Making.BIBLE
                )
            )
    return found


def _translations(name: str, settings: FetchSettings) -> list[_Translation]:
    """The best first: in the script asked for, with a whole New Testament, and then the most recent."""
    rows = [row for row in _table("translations.csv", "translationId", settings) if _can_fetch(row)]
    lang = language_code(name)
    own = [row for row in rows if lang and row["languageCode"] in codes_of(lang)]

    def merit(row: dict[str, str]) -> tuple[bool, int, str, int]:
        words = " ".join(row.get(field, "") for field in ("script", "description", "dialect"))
        year = max(re.findall(r"\b(?:19|20)\d\d\b", row.get("Copyright", "")), default="")
        n_verses = min(_NEARLY_WHOLE, _verses(row))
        return names_variety(words, lang or ""), n_verses, year, _verses(row)

    named = [row for row in rows if row["translationId"] == name and (len(name) > 3 or not own)]
    rows = named or sorted(own, key=merit, reverse=True)
    licences = (
        {row["ID"].replace("-", "_"): row for row in _table("licences.tsv", "ID", settings)} if rows else {}
    )
    return [
        _Translation(
            row["languageCode"],
            row["translationId"],
            _licence(licences.get(row["translationId"].replace("-", "_"), {}), row.get("Copyright", "")),
            _verses(row),
        )
        for row in rows
    ]


def _can_fetch(row: dict[str, str]) -> bool:
    is_named = all(SAFE_NAME.fullmatch(row.get(field, "")) for field in ("languageCode", "translationId"))
    return is_named and row.get("Redistributable", "True").lower() == "true"


def _verses(row: dict[str, str]) -> int:
    return sum(
        int(cell)
        for field in ("OTverses", "NTverses")
        if re.fullmatch("[0-9]{1,6}", cell := row.get(field, ""))
    )


def _licence(row: dict[str, str], notice: str) -> str:
    kind = row.get("Licence Type", "")
    if kind.startswith("by"):
        kind = f"CC {kind.upper()} {row.get('Licence Version', '')}".strip()
    kind = kind if kind not in ("", "Unknown") else "licence not stated"
    return kind if notice.lower() in ("", kind.lower()) else f"{kind}; {notice}"


def _table(name: str, column: str, settings: FetchSettings) -> list[dict[str, str]]:
    url = f"{settings.base('ebible')}/metadata/{name}"
    path = cached_file(url, settings.folder("ebible", name), settings, "a catalogue", column.encode())
    text = io.StringIO(path.read_text("utf-8-sig", "replace"))
    try:
        rows = csv.DictReader(text, restval="", dialect="excel-tab" if name.endswith(".tsv") else "excel")
        return [row for row in rows if column in row]
    except csv.Error as error:
        raise InputError(url, None, f"the catalogue cannot be read: {error}") from None
