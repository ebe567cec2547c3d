"""Telling a dictionary's sources apart by their first lines, with one reading, so that pipes serve too."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum
from itertools import chain

from weaktag_cli.errors import InputError, UsageError
from weaktag_cli.fileio.files import AnyPath, numbered_blocks
from weaktag_cli.formats.tables import parse_table

_HEAD_BYTES = 1 << 14
_WORD_ROW = re.compile(rb"(?m)^\d+(?:[-.]\d+)?(?:\t[^\t\n]*){9}$")
_SPACED_WORD_ROW = re.compile(rb"(?m)^1(?: +\S+){9} *$")
_INDEX_ROWS = re.compile(rb"(?:\d+:\d+:.+\n){3}")
_PAGE_NAME = re.compile(r"\.wiki(text)?(\.(gz|bz2|xz|zst))?$")
_TOOLBOX = re.compile(rb"\\_sh +v\d|(?:.*\n){0,20}?\\lx .*\n\s*\\\w+[ \n]")
_LEXICAL_UNIT = re.compile(r"\^(?:\\.|[^\\^$\t\n])+?(?:<[^<>\s]+>(?:#[^^$\t\n]*)?|/\*[^^$\t\n]+)\$")
_LOOKUP_ROW = re.compile(
    r"(?P<form>[^\t]+)\t"
    r"(?P<analysis>[^\t]*?(?:\t?\+[^\s+]|<[^<>\s]+>|\[[^\[\]\s]+\])[^\t]*?)"
    r"(?:\t(?P<weight>-?\d+(?:[.,]\d+)?|inf))?"
)
_PROMPT_OR_WARNING = re.compile(r"(?m)^(?:hfst-[\w-]+: [^\t\n]*$|(?:> )+(?=\S))")
_LONGEST_ROW = 400
_ROWS_SURVEYED = 200

EXPANDED_ROW = re.compile(r"((?:\\.|[^\\:\t^\[])++):(?:[<>]:)?([^\t<]++<[^\t]*+)")
"""A row of ``lt-expand``: the form, and its analysis."""


class SourceKind(Enum):
    TABLE = "word list"
    TREEBANK = "treebank"
    WIKTEXTRACT = "wiktextract file"
    DUMP = "MediaWiki dump"
    DUMP_INDEX = "dump's index"
    PAGE = "Wiktionary page"
    LIFT = "LIFT lexicon"
    TOOLBOX = "Toolbox lexicon"
    HFST = "HFST analyser's output"
    APERTIUM = "Apertium analyser's output"


FORMAT_NAMES = {
    "table": SourceKind.TABLE,
    "conllu": SourceKind.TREEBANK,
    "wiktextract": SourceKind.WIKTEXTRACT,
    "mediawiki": SourceKind.DUMP,
    "lift": SourceKind.LIFT,
    "toolbox": SourceKind.TOOLBOX,
    "hfst": SourceKind.HFST,
    "apertium": SourceKind.APERTIUM,
}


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


def open_source(path: AnyPath, encoding: str | None = None, source_format: str | None = None) -> Source:
    if source_format and source_format not in FORMAT_NAMES:
        raise UsageError(
            f"there is no source format {source_format!r}; choose from {', '.join(FORMAT_NAMES)}"
        )
    blocks = numbered_blocks(path, encoding)
    first = []
    head = b""
    while len(head) < _HEAD_BYTES and (block := next(blocks, None)):
        first.append(block)
        head += block[1]
    if b"\0" in head:
        raise InputError(path, None, "this is a binary file, not text")
    kind = FORMAT_NAMES[source_format] if source_format else kind_of_text(str(path), head)
    return Source(str(path), kind, head, chain(first, blocks))


def kind_of_text(path: str, start: bytes) -> SourceKind:
    head = start[: 1 << 16].lstrip()
    if page_title(path) is not None:
        return SourceKind.PAGE
    if head.startswith(b"# weaktag dictionary "):
        return SourceKind.TABLE
    if head.startswith(b"<") and _is_lift(head):
        return SourceKind.LIFT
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
    if _INDEX_ROWS.match(head):
        return SourceKind.DUMP_INDEX
    if _TOOLBOX.match(head):
        return SourceKind.TOOLBOX
    return _analyser(head.decode(errors="ignore")) or SourceKind.TABLE


def _is_lift(head: bytes) -> bool:
    from weaktag_cli.formats.safe_xml import root_name

    return root_name(head) == "lift"


def lookup_rows(
    text: str, path: str, separator: str | None, first: int = 1
) -> Iterator[tuple[int, list[str]]]:
    """The line and cells of each analysis, without the prompts, warnings and echoes of ``hfst-lookup``."""
    grid = parse_table(_PROMPT_OR_WARNING.sub("", text).encode(), path, separator, first)
    for line, row in zip(grid.lines, zip(*grid.columns, strict=True), strict=True):
        if len(cells := list(filter(None, row))) > 1:
            yield line, cells


def _analyser(text: str) -> SourceKind | None:
    lines = [line.strip() for line in text.split("\n") if line.strip()][:_ROWS_SURVEYED]
    short = [line for line in lines if len(line) <= _LONGEST_ROW]
    if "\t" not in text or text.startswith(("^", "[")):
        n_units = sum(bool(_LEXICAL_UNIT.search(line[: 10 * _LONGEST_ROW])) for line in lines)
        n_expanded = sum(line.endswith(">") and bool(EXPANDED_ROW.fullmatch(line)) for line in short)
        if (
            n_units and n_units * 4 >= sum("\t" in line or "^" in line for line in lines)
        ) or n_expanded * 2 > len(lines):
            return SourceKind.APERTIUM
    try:
        table = lookup_rows("".join(f"{line}\n" for line in short), "", None)
        rows = ["\t".join(cells) for _, cells in table]
    except InputError:
        return None
    found = [row for row in map(_LOOKUP_ROW.fullmatch, rows) if row]
    # A tagset may have tags such as N+Sg too, but they neither come with HFST's weights nor hold the word.
    n_sure = sum(
        row["form"][:2].lower() in row["analysis"].lower().partition("+")[0]
        or re.fullmatch(r"inf|-?\d+[.,]0{6}", row["weight"] or "") is not None
        for row in found
    )
    return SourceKind.HFST if len(found) * 2 > len(rows) and n_sure * 2 > len(found) else None
