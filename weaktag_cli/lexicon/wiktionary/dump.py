"""MediaWiki's XML dumps, read as a stream: memory holds one page at a time."""

import re
from collections.abc import Iterator
from xml.parsers import expat

from weaktag_cli.errors import InputError
from weaktag_cli.lexicon.sources import Source
from weaktag_cli.lexicon.wiktionary.wikitext import EDITIONS

MAX_DEPTH = 64
MAX_PAGE_CHARACTERS = 1 << 26

_KEPT = {
    ("siteinfo", "base"),
    ("siteinfo", "dbname"),
    ("namespaces", "namespace"),
    ("page", "title"),
    ("page", "ns"),
    ("revision", "text"),
}
_SITE = re.compile(r"([a-z_]+)wiktionary$|\w*:?//([a-z-]+)\.wiktionary\.org")


def pages(source: Source) -> Iterator[tuple[str, str]]:
    """The title and latest text of each page in the main namespace."""
    reader = _Reader(source.path)
    for _, block in source.blocks:
        yield from reader.feed(block)
    yield from reader.feed(b"", last=True)


class _Reader:
    def __init__(self, path: str) -> None:
        self._path = path
        self._open = [""]
        self._pieces: list[str] = []
        self._n_characters = 0
        self._page: dict[str, str] = {}
        self._namespaces: set[str] = set()
        self._done: list[tuple[str, str]] = []
        self._parser = parser = expat.ParserCreate("utf-8")  # the blocks are UTF-8, whatever the file says
        parser.buffer_text, parser.buffer_size = True, 1 << 16
        parser.StartDoctypeDeclHandler = self._refuse_doctype
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end

    def feed(self, data: bytes, last: bool = False) -> list[tuple[str, str]]:
        try:
            self._parser.Parse(data, last)
        except expat.ExpatError as error:
            cause = (
                "the dump ends before </mediawiki>; is the download truncated?"
                if last
                else f"the XML is broken ({expat.ErrorString(error.code)}); is the download truncated?"
            )
            raise InputError(self._path, error.lineno, cause) from None
        done, self._done = self._done, []
        return done

    def _error(self, cause: str) -> InputError:
        return InputError(self._path, self._parser.CurrentLineNumber, cause)

    def _refuse_doctype(self, *_: object) -> None:
        raise self._error(
            "a dump has no DOCTYPE; this one is refused, as it could declare entities to expand"
        )

    def _start(self, name: str, _attributes: dict[str, str]) -> None:
        if len(self._open) == 1 and name != "mediawiki":
            raise self._error(f"this is not a MediaWiki dump: it starts with <{name:.40}>")
        if len(self._open) > MAX_DEPTH:
            raise self._error(f"elements are nested deeper than the limit of {MAX_DEPTH}")
        if (self._open[-1], name) in _KEPT:
            self._pieces, self._n_characters = [], 0
            self._parser.CharacterDataHandler = self._text
        self._open.append(name)

    def _text(self, piece: str) -> None:
        self._pieces.append(piece)
        self._n_characters += len(piece)
        if self._n_characters > MAX_PAGE_CHARACTERS:
            raise self._error(f"the page is over the limit of {MAX_PAGE_CHARACTERS:,} characters")

    def _end(self, name: str) -> None:
        self._open.pop()
        if name == "page":
            self._end_page()
        elif (self._open[-1], name) in _KEPT:
            self._parser.CharacterDataHandler = None
            text = "".join(self._pieces)
            if name == "namespace":
                self._namespaces.add(text)
            elif self._open[-1] == "siteinfo":
                self._check_edition(text)
            else:
                self._page[name] = text

    def _end_page(self) -> None:
        page, self._page = self._page, {}
        prefix, colon, _ = page.get("title", "").partition(":")
        in_main = not (colon and prefix and prefix in self._namespaces)  # all that dumps without <ns> show
        if "title" in page and (page["ns"].strip() == "0" if "ns" in page else in_main):
            self._done.append((page["title"], page.get("text", "")))

    def _check_edition(self, site: str) -> None:
        if (found := _SITE.match(site)) and (edition := found[1] or found[2]) not in EDITIONS:
            raise self._error(
                f"this is the {edition} edition of Wiktionary; dumps are read for {', '.join(EDITIONS)}, "
                "and wiktextract files for any edition"
            )
