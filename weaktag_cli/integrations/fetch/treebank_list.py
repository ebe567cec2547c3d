"""Find a language's treebank in the latest release of Universal Dependencies.

The project's docs-automation repository lists each release's treebanks and each language's codes. A
treebank's own README and stats.xml say what it holds.
"""

import json
import re
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from http import HTTPStatus

from weaktag_cli.errors import InputError
from weaktag_cli.fileio.http_client import HttpError
from weaktag_cli.integrations.fetch.cache import licence_in
from weaktag_cli.integrations.fetch.download import find_file, read_answer
from weaktag_cli.integrations.fetch.offers import SOURCE_TREEBANK, TREEBANK, Offer
from weaktag_cli.integrations.fetch.settings import FetchSettings
from weaktag_cli.integrations.fetch.treebanks import READMES, fetch_treebank, metadata
from weaktag_cli.languages import base_language, codes_of, language_code, names_variety

_ENOUGH_WORDS = 80_000
_EVERYDAY_GENRES = frozenset({"news", "wiki", "web", "blog", "fiction", "nonfiction"})
_REPOSITORY = re.compile(r"UD_([A-Za-z_]{1,60})-\w{1,60}", re.ASCII)
_LANGUAGE = re.compile(r"(?m)^['\"]?([^\s#:'\"][^:'\"\n]*)['\"]?:[ \t]*\n((?:[ \t]+.*\n?)+)")
_CODE = re.compile(r"(?m)^\s+(?:lcode|iso3): *['\"]?([a-z]{2,3})\b")
_OWN_LANGUAGES = {"UD_Norwegian-Bokmaal": "nb", "UD_Norwegian-Nynorsk": "nn", "UD_Norwegian-NynorskLIA": "nn"}


def source_offers(lang: str, settings: FetchSettings) -> list[Offer]:
    """The treebank from which English is tagged."""
    offer = _offer("UD_English-EWT", SOURCE_TREEBANK, "CC BY-SA 4.0", 0, settings)
    return [offer] if offer and base_language(lang) != "en" else []


def offers(lang: str, settings: FetchSettings) -> list[Offer]:
    """The best first: in the script asked for, of everyday text, large enough, and of the most genres."""
    names = _repositories(lang, settings)
    with ThreadPoolExecutor(4) as pool:
        described = list(pool.map(partial(_documents, settings=settings), names))
    ranked = []
    for name, (readme, stats) in zip(names, described, strict=True):
        if metadata(readme, "Includes text") != "no" and metadata(readme, "UPOS") != "not available":
            genres, n_train = set(metadata(readme, "Genre").split()), _n_words(stats, "train")
            n_words = n_train or _n_words(stats, "total")
            is_everyday = not genres.isdisjoint(_EVERYDAY_GENRES)
            merit = names_variety(name, lang), is_everyday, min(n_words, _ENOUGH_WORDS), len(genres), -n_words
            ranked.append((merit, name, metadata(readme, "License") or "see its README", n_words))
    ranked.sort(key=lambda item: item[0], reverse=True)
    found = (_offer(name, TREEBANK, licence, n_words, settings) for _, name, licence, n_words in ranked[:2])
    return list(filter(None, found))


def _offer(name: str, role: str, licence: str, n_words: int, settings: FetchSettings) -> Offer | None:
    url = f"{settings.base('treebank')}/{name}/archive/refs/heads/master.zip"
    place = (
        (url, 0) if licence_in(settings.folder("treebank", name, "latest")) else find_file([url], settings)
    )
    fetch = partial(fetch_treebank, name, joined=True)
    return Offer(f"UD {name[3:]}", role, url, licence, place[1], fetch, amount=n_words) if place else None


def _repositories(lang: str, settings: FetchSettings) -> list[str]:
    base = settings.base("treebank_list")
    answer = read_answer(url := f"{base}/valdan/releases.json", settings)
    try:
        releases = json.loads(answer)["releases"]
        latest = releases[max(releases, key=lambda number: tuple(map(int, number.split("."))))]
        named = {
            name: found[1].replace("_", " ")
            for name in latest["treebanks"]
            if (found := _REPOSITORY.fullmatch(name))
        }
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise InputError(url, None, "the answer is not a list of releases") from None
    codes: dict[str, list[str]] = {}
    with suppress(InputError):  # most of UD's names are ISO's too
        text = read_answer(f"{base}/codes_and_flags.yaml", settings).decode(errors="replace")
        codes = {name: _CODE.findall(fields) for name, fields in _LANGUAGE.findall(text)}
    wanted = set(codes_of(lang))
    return [
        name
        for name, language in named.items()
        if not wanted.isdisjoint(
            [_OWN_LANGUAGES[name]]
            if name in _OWN_LANGUAGES
            else codes.get(language) or [language_code(language)]
        )
    ]


def _documents(name: str, settings: FetchSettings) -> tuple[str, str]:
    def text(file: str) -> str:
        try:
            return read_answer(f"{settings.base('treebank')}/{name}/raw/master/{file}", settings).decode(
                errors="replace"
            )
        except HttpError as error:
            if error.status != HTTPStatus.NOT_FOUND:
                raise
            return ""

    return next(filter(None, map(text, READMES)), ""), text("stats.xml")


def _n_words(stats: str, part: str) -> int:
    found = re.search(rf"<{part}>\s*<sentences>\d+</sentences>\s*<tokens>(\d{{1,12}})<", stats)
    return int(found[1]) if found else 0
