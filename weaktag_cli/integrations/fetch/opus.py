"""Bitexts from OPUS. An archive has a file for each language, in step: ``CORPUS.de-en.de`` and ``.en``."""

import re
from functools import partial
from pathlib import Path, PurePosixPath

from weaktag_cli.errors import InputError, UsageError, log
from weaktag_cli.evaluation.terminal import harmless
from weaktag_cli.fileio import http_client
from weaktag_cli.integrations.fetch.archives import unpack
from weaktag_cli.integrations.fetch.cache import (
    SAFE_NAME,
    BadDownload,
    Contents,
    Downloader,
    cached,
    licence_in,
)
from weaktag_cli.integrations.fetch.download import Download, format_size
from weaktag_cli.integrations.fetch.offers import BITEXT, Making, Offer, table
from weaktag_cli.integrations.fetch.opus_catalogue import (
    KNOWN_RELEASES,
    Archive,
    listed,
    listed_under_any_code,
    unlisted,
)
from weaktag_cli.integrations.fetch.settings import FetchSettings

_NAME = re.compile(rf"(?:({SAFE_NAME.pattern})/)?(\w{{2,20}})-(\w{{2,20}})")
_DOCUMENTS = ("LICENSE", "README")
_FEW_PAIRS, _MOST_NAMED = 2000, 3
_BYTES_OF_A_PAIR = 100  # in an archive, roughly
_LICENCES = {
    "bible-uedin": "CC0 1.0",
    "Tatoeba": "CC BY 2.0 FR",
    "tico-19": "CC0 1.0",
    "TED2020": "TED's usage policy",
}


def fetch_bitext(
    name: str, settings: FetchSettings | None = None, *, release: str | None = None
) -> tuple[Path, Path]:
    """The two sides of a corpus named as ``Tatoeba/en-es``, in the order of the name."""
    settings, version = settings or FetchSettings(), release or "latest"
    if not (named := _NAME.fullmatch(name)) or named[2] == named[3]:
        raise UsageError(f"{name!r} is not a corpus and a pair of languages, such as Tatoeba/en-es")
    if not SAFE_NAME.fullmatch(version):
        raise UsageError(f"{release!r} is not the name of a release, such as v8")
    corpus, source, target = named.groups()
    if corpus is None:
        raise UsageError(f"name a corpus too, as in CORPUS/{name}. {_show_corpora(source, target, settings)}")
    return _sides(corpus, version, (source, target), None, settings)


def offers(lang: str, settings: FetchSettings) -> list[Offer]:
    try:
        archives = listed_under_any_code("en", lang, settings)
    except InputError as error:
        archives = list(
            filter(None, (unlisted(*known, "en", lang, settings) for known in KNOWN_RELEASES.items()))
        )
        if not archives:
            raise
        log.warning("%s. OPUS's best-known corpora were looked for directly", harmless(str(error)))
    return [
        Offer(
            f"OPUS {item.name}",
            BITEXT,
            item.url,
            _LICENCES.get(item.corpus, "its own, in its archive"),
            0 if licence_in(_folder(item.corpus, "latest", item.languages, settings)) else item.n_bytes,
            partial(_sides, item.corpus, "latest", item.languages, item),
            item.version,
            item.n_pairs or (item.n_bytes or 0) // _BYTES_OF_A_PAIR,
            item.making,
        )
        for item in archives
    ]


def _folder(corpus: str, version: str, languages: tuple[str, str], settings: FetchSettings) -> Path:
    return settings.folder("bitext", corpus, version, "-".join(sorted(languages)))


def _sides(
    corpus: str, version: str, languages: tuple[str, str], archive: Archive | None, settings: FetchSettings
) -> tuple[Path, Path]:
    """The cache has them in the alphabetical order of the codes that were asked for."""
    first, second = sorted(languages)

    def fill(get: Downloader) -> Contents:
        found = archive or _find(corpus, version, *languages, settings)
        http_client.check_url(found.url, referrer=settings.base("bitext"))
        log.info("%s", harmless(_describe(found)))
        own = dict(zip(languages, found.languages, strict=True))
        return get(found.url, partial(_unpack_sides, (own[first], own[second])))

    one, other = cached(_folder(corpus, version, languages, settings), settings, fill)
    return (one, other) if languages[0] == first else (other, one)


def _find(corpus: str, version: str, source: str, target: str, settings: FetchSettings) -> Archive:
    try:
        archives = listed(source, target, settings, version)
    except InputError as error:
        known = KNOWN_RELEASES.get(corpus) if version == "latest" else version
        if not (found := known and unlisted(corpus, known, source, target, settings)):
            advice = "" if known else ". With --release, the catalogue is not needed"
            raise InputError(error.path, None, error.cause + advice) from None
        log.warning("OPUS's catalogue does not answer, so release %s is fetched directly", known)
        return found
    if all(item.corpus != corpus for item in archives):
        archives = listed_under_any_code(source, target, settings, version)
    if not (found := next((item for item in archives if item.corpus == corpus), None)):
        others = _show_corpora(source, target, settings)
        cause = f"there is no {corpus} ({version}) for {source}-{target}. {others}"
        raise InputError(settings.base("bitext"), None, cause)
    better = (item for item in archives if item.making < Making.MINED and item.n_pairs > 5 * found.n_pairs)
    if 0 < found.n_pairs < _FEW_PAIRS and (larger := next(better, None)):
        log.warning("%s is small, and %s has %s", corpus, larger.name, f"{larger.n_pairs:,} pairs")
    return found


def _describe(archive: Archive) -> str:
    n_pairs, size = archive.n_pairs, archive.n_bytes
    facts = [archive.version, n_pairs and f"{n_pairs:,} pairs", size and format_size(size)]
    return f"{archive.corpus} ({', '.join(str(fact) for fact in facts if fact)})"


def _show_corpora(source: str, target: str, settings: FetchSettings) -> str:
    """Report a table of them, and return a sentence that names the most useful."""
    archives = listed_under_any_code(source, target, settings)
    archives.sort(key=lambda item: max(item.making, Making.SPECIAL))
    rows = [
        [item.name, item.version, f"{item.n_pairs or 0:,}", format_size(item.n_bytes or 0), str(item.making)]
        for item in archives
    ]
    if rows:
        log.info("%s", table([["Corpus", "Release", "Pairs", "Size", "Kind"], *rows]))
    more = f"; and {len(archives) - _MOST_NAMED} more" if len(archives) > _MOST_NAMED else ""
    return harmless(f"OPUS has {'; '.join(map(_describe, archives[:_MOST_NAMED])) or 'nothing'}{more}")


def _unpack_sides(languages: tuple[str, str], download: Download, folder: Path) -> Contents:
    def wanted(member: PurePosixPath) -> bool:
        return member.name in _DOCUMENTS or member.suffix[1:] in languages

    names = unpack(download.path, folder, wanted)
    sides = [[name for name in names if name.endswith(f".{language}")] for language in languages]
    if any(len(side) != 1 for side in sides):
        raise BadDownload(f"the archive does not have one file for each of {' and '.join(languages)}")
    documents = " and ".join(name for name in _DOCUMENTS if name in names)
    where = f"{documents} beside the data" if documents else "its page at https://opus.nlpl.eu"
    return Contents([side[0] for side in sides], f"each corpus has its own; see {where}")
