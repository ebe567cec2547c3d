"""Telling a dictionary's sources apart by their first lines, with one reading, so that pipes serve too."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum
from itertools import chain

from weaktag_cli.errors import InputError
from weaktag_cli.fileio.files import AnyPath, numbered_blocks

_HEAD_BYTES = 1 << 14
_WORD_ROW = re.compile(rb"(?m)^\d+(?:[-.]\d+)?(?:\t[^\t\n]*){9}$")
_SPACED_WORD_ROW = re.compile(rb"(?m)^1(?: +\S+){9} *$")
_INDEX_ROWS = re.compile(rb"(?:\d+:\d+:.+\n){3}")
_PAGE_NAME = re.compile(r"\.wiki(text)?(\.(gz|bz2|xz|zst))?$")


class SourceKind(Enum):
    TABLE = "word list"
    TREEBANK = "treebank"
    WIKTEXTRACT = "wiktextract file"
    DUMP = "MediaWiki dump"
    DUMP_INDEX = "dump's index"
    PAGE = "Wiktionary page"


@dataclass(frozen=True)
class Source:
    path: str
    kind: SourceKind
    head: bytes
    blocks: Iterator[tuple[int, bytes]]  # the whole file, as numbered_blocks gives it

    def read(self) -> bytes:
        return b"".join(block for _, block in self.blocks)


def page_title(path: str) -> str | None:
    """The title of a page whose text is saved as ``TITLE.wiki``."""
    name = path.rpartition("/")[2]
    return name[: found.start()].replace("_", " ") if (found := _PAGE_NAME.search(name)) else None


def open_source(path: AnyPath, encoding: str | None = None) -> Source:
    blocks = numbered_blocks(path, encoding)
    first = []
    head = b""
    while len(head) < _HEAD_BYTES and (block := next(blocks, None)):
        first.append(block)
        head += block[1]
    if b"\0" in head:
        raise InputError(path, None, "this is a binary file, not text")
    return Source(str(path), kind_of_text(str(path), head), head, chain(first, blocks))


def kind_of_text(path: str, start: bytes) -> SourceKind:
    head = start[: 1 << 16].lstrip()
    if page_title(path) is not None:
        return SourceKind.PAGE
    if re.match(rb'\[?\s*\{\s*"[^"\t\n]+"\s*:', head):
        return SourceKind.WIKTEXTRACT
    if re.match(rb"(?i)<(\?xml|!doctype|!--|mediawiki|html)\b[^\t]*?(>|\n)", head) or head.startswith(
        b"<!-- "
    ):
        return SourceKind.DUMP
    if (
        _WORD_ROW.search(head)
        or _SPACED_WORD_ROW.search(head)
        or head.startswith((b"# sent_id", b"# newdoc"))
    ):
        return SourceKind.TREEBANK
    return SourceKind.DUMP_INDEX if _INDEX_ROWS.match(head) else SourceKind.TABLE
