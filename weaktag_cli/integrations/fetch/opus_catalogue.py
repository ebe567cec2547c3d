"""Which corpora OPUS has for two languages.

Its API (Helsinki-NLP/OPUS-API) answers a query with ``{"corpora": [row, ...]}``. A row of the ``moses`` kind
has the address of a zip archive; languages are in alphabetical order, sizes in kilobytes, and a missing
number is "". Corpora do not agree on their codes: ``sw`` or ``swh``, ``pt_BR`` or ``pt_br``.
"""

import json
import re
from contextlib import suppress
from dataclasses import dataclass
from itertools import product
from typing import Any
from urllib.parse import urlencode, urlsplit

from weaktag_cli.errors import InputError
from weaktag_cli.integrations.fetch.cache import SAFE_NAME
from weaktag_cli.integrations.fetch.download import find_file, read_answer
from weaktag_cli.integrations.fetch.offers import Making
from weaktag_cli.integrations.fetch.settings import FetchSettings
from weaktag_cli.languages import codes_of, is_variety_of, language_code

_API_HOST, _ARCHIVES = "opus.nlpl.eu", "https://object.pouta.csc.fi"
_MAKINGS = {
    Making.GENERAL: "GlobalVoices News-Commentary SETIMES TED2020 TED2013 NeuLab-TedTalks Tatoeba wikimedia "
    "tico-19 Europarl Books WMT-News",
    Making.BIBLE: "bible-uedin",
    Making.MINED: ".*CCAligned CCMatrix NLLB WikiMatrix .*ParaCrawl.* .*HPLT .*MaCoCu Wikipedia Samanantar",
    Making.FRAGMENTS: "XLEnt .*WikiTitles GNOME KDE4 KDEdoc Ubuntu PHP OpenOffice Mozilla-I10n translatewiki",
}
KNOWN_RELEASES = {
    "bible-uedin": "v1", "Tatoeba": "v2023-04-12", "TED2020": "v1", "GlobalVoices": "v2018q4",
    "wikimedia": "v20230407", "tico-19": "v2020-10-28", "News-Commentary": "v16", "SETIMES": "v2",
    "Europarl": "v8", "QED": "v2.0a",
}  # fmt: skip
"""What is tried when the API is down."""


@dataclass(frozen=True)
class Archive:
    corpus: str
    version: str
    languages: tuple[str, str]  # in OPUS's codes, in the order in which they were asked for
    url: str
    n_pairs: int = 0
    n_bytes: int | None = None

    @property
    def name(self) -> str:
        return f"{self.corpus}/{'-'.join(self.languages)}"

    @property
    def making(self) -> Making:
        found = (
            kind for kind, names in _MAKINGS.items() if re.fullmatch(names.replace(" ", "|"), self.corpus)
        )
        return next(found, Making.SPECIAL)


def listed(source: str, target: str, settings: FetchSettings, version: str = "latest") -> list[Archive]:
    """Under exactly these codes, the largest first."""
    first, second = sorted([source, target])
    query = {"source": first, "target": second, "preprocessing": "moses", "version": version}
    answer = read_answer(url := f"{settings.base('bitext')}/?{urlencode(query)}", settings)
    try:
        rows = json.loads(answer)["corpora"]
        rows = [
            row
            for row in rows
            if {row["source"], row["target"]} == {source, target} and row["url"].endswith(".zip")
        ]
        # A corpus may have a second archive, such as de-en.strict.txt.zip.
        rows.sort(key=lambda row: row["url"].endswith(f"/{first}-{second}.txt.zip"))
        found = {
            row["corpus"]: _archive(row, source, target) for row in rows if SAFE_NAME.fullmatch(row["corpus"])
        }
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise InputError(url, None, "the answer is not a list of corpora from the OPUS API") from None
    return sorted(found.values(), key=lambda archive: -archive.n_pairs)


def listed_under_any_code(
    source: str, target: str, settings: FetchSettings, version: str = "latest"
) -> list[Archive]:
    known: list[str] = []
    with suppress(
        InputError, ValueError, LookupError, TypeError, RecursionError
    ):  # the usual codes then serve
        answer = read_answer(f"{settings.base('bitext')}/?languages=True", settings)
        known = [code for code in json.loads(answer)["languages"] if re.fullmatch(r"\w{2,20}", code)]
    pairs = product(_codes(source, known), _codes(target, known))
    found = [
        archive for one, other in pairs if one != other for archive in listed(one, other, settings, version)
    ]
    return sorted(found, key=lambda archive: -archive.n_pairs)


def unlisted(corpus: str, version: str, source: str, target: str, settings: FetchSettings) -> Archive | None:
    """By the archives' usual address. A mirror of the API is asked for them itself."""
    api = urlsplit(settings.base("bitext"))
    base = _ARCHIVES if api.hostname == _API_HOST else f"{api.scheme}://{api.netloc}"
    urls = {
        f"{base}/OPUS-{corpus}/{version}/moses/{'-'.join(sorted(pair))}.txt.zip": pair
        for pair in product(_codes(source, []), _codes(target, []))
    }
    place = find_file(urls, settings)
    return Archive(corpus, version, urls[place[0]], place[0], n_bytes=place[1]) if place else None


def _codes(given: str, known: list[str]) -> list[str]:
    """English is only ever ``en``, or has a region whose few corpora do not matter."""
    lang = language_code(given) or given
    if lang == "en":
        return [lang]
    if known:
        found = [code for code in known if is_variety_of(code, lang)]
    else:
        regional = lang.replace("-", "_")
        found = [regional, regional.lower(), *codes_of(lang)]
    return list(dict.fromkeys(code for code in [given, *found] if re.fullmatch(r"\w{2,20}", code)))


def _archive(row: dict[str, Any], source: str, target: str) -> Archive:
    def count(field: str) -> int:
        return int(value) if re.fullmatch("[0-9]{1,19}", value := str(row.get(field))) else 0

    version = str(row.get("version") or "latest")
    return Archive(
        row["corpus"],
        version,
        (source, target),
        row["url"],
        count("alignment_pairs"),
        1024 * count("size") or None,
    )
