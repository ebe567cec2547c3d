"""Bitexts from OPUS.

Its API (Helsinki-NLP/OPUS-API) answers a query with ``{"corpora": [row, ...]}``. A row of the ``moses`` kind
has the address of a zip archive with one line-aligned file for each language, ``CORPUS.de-en.de`` and
``CORPUS.de-en.en``; languages are in alphabetical order, sizes in kilobytes, and a missing number is "".
"""

import json
import re
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any
from urllib.parse import urlencode

from weaktag_cli.errors import InputError, UsageError, log
from weaktag_cli.evaluation.terminal import harmless
from weaktag_cli.fileio import http_client
from weaktag_cli.integrations.fetch.archives import unpack
from weaktag_cli.integrations.fetch.cache import SAFE_NAME, BadDownload, Contents, Downloader, cached
from weaktag_cli.integrations.fetch.download import Download, format_size, with_retries
from weaktag_cli.integrations.fetch.settings import FetchSettings

MAX_ANSWER_BYTES = 1 << 24

_NAME = re.compile(rf"(?:({SAFE_NAME.pattern})/)?(\w{{2,20}})-(\w{{2,20}})")
_DOCUMENTS = ("LICENSE", "README")

Row = dict[str, Any]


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
    first, second = sorted([source, target])
    pair, api = f"{first}-{second}", settings.base("bitext")
    query = {"source": first, "target": second, "preprocessing": "moses", "version": version}

    def available() -> str:
        return _list_corpora(_query_api(api, query | {"version": "latest"}, settings), pair)

    def fill(get: Downloader) -> Contents:
        rows = _query_api(api, query | {"corpus": corpus}, settings)
        if not rows:
            raise InputError(api, None, f"there is no {corpus} ({version}) for {pair}. {available()}")
        # A corpus may have a second archive, such as de-en.strict.txt.zip.
        row = min(rows, key=lambda row: not row["url"].endswith(f"/{pair}.txt.zip"))
        http_client.check_url(row["url"], referrer=api)
        log.info("%s", harmless(_describe(row)))
        return get(row["url"], partial(_unpack_sides, (first, second)))

    if corpus is None:
        raise UsageError(f"name a corpus too, as in CORPUS/{name}. {available()}")
    one, other = cached(settings.folder("bitext", corpus, version, pair), settings, fill)
    return (one, other) if source == first else (other, one)


def _query_api(api: str, query: dict[str, str], settings: FetchSettings) -> list[Row]:
    url = f"{api}/?{urlencode(query)}"

    def attempt() -> bytes:
        response = http_client.get(url, settings.timeout)
        return http_client.read_body(url, response, settings.timeout, MAX_ANSWER_BYTES)

    try:
        rows = json.loads(with_retries(attempt, settings))["corpora"]
        pair = {query["source"], query["target"]}
        return [row for row in rows if {row["source"], row["target"]} == pair and row["url"].endswith(".zip")]
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise InputError(url, None, "the answer is not a list of corpora from the OPUS API") from None


def _count(row: Row, field: str) -> int:
    value = str(row.get(field))
    return int(value) if value.isdecimal() and len(value) < 20 else 0


def _describe(row: Row) -> str:
    n_pairs, size = _count(row, "alignment_pairs"), _count(row, "size")
    facts = [row.get("version"), n_pairs and f"{n_pairs:,} pairs", size and format_size(1024 * size)]
    return f"{row.get('corpus')} ({', '.join(str(fact) for fact in facts if fact)})"


def _list_corpora(rows: list[Row], pair: str) -> str:
    largest_first = sorted(rows, key=lambda row: -_count(row, "alignment_pairs"))
    return f"For {pair}, OPUS has {'; '.join(map(_describe, largest_first)) or 'nothing'}"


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
