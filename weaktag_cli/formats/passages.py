"""A text file as its format and a stream of blocks that hold whole sentences.

The compiled scanners read six formats. Any other has a module, listed in ``_READERS``, whose ``passages``
rewrites it as one of those. What it leaves out goes in a ``Frame``, so that ``tag`` can put it back.
"""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from importlib import import_module
from itertools import chain
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.errors import InputError, log
from weaktag_cli.fileio._bytes import count_lines
from weaktag_cli.fileio.files import BLOCK_BYTES, MAX_LINE_BYTES, AnyPath, numbered_blocks
from weaktag_cli.formats import detection
from weaktag_cli.formats._block import Block
from weaktag_cli.formats._scanner import VERTICAL_SENTENCE_WORDS
from weaktag_cli.formats.options import DETECT, ReadOptions
from weaktag_cli.tagset import Tagset

MAX_SENTENCE_BYTES = MAX_LINE_BYTES
MERGED_VERSE = "<range>"  # eBible's line for a verse whose text is part of the one before
_CONLLU_BLOCKS = 4  # taken at once where reading cannot stall, since a block of CoNLL-U has few words
_READERS = {
    "table": "word_rows",
    "cwb": "word_rows",
    "conllup": "conllu_plus",
    "underscore": "underscore",
    "xml": "xml_text",
    "keyed": "keyed",
    "usfm": "usfm",
    "tmx": "tmx",
}

Blocks = Iterator[tuple[int, bytes]]
"""Runs of whole lines, each with the number of its first."""


class Frame(Protocol):
    """The parts of a file that its passage lacks: markup, references, other columns."""

    @property
    def output_format(self) -> str:
        """The one in which they have a place."""

    def fill(self, output: bytes, block: Block, tags: Tagset, columns: Sequence[str]) -> bytes:
        """The passage's output with them. ``columns`` are those of CoNLL-U that the tagger fills."""


@dataclass(frozen=True)
class Passage:
    """Whole sentences of a file, in a format that a scanner reads, and where they come from."""

    data: bytes
    input_format: str
    path: AnyPath
    line: int  # the number of the first
    lines: Sequence[int] | None = None  # [line of data] its number, where the lines are not the file's own
    frame: Frame | None = None

    def lines_at(self, offsets: NDArray[np.integer]) -> NDArray[np.int64]:
        """The file's line for each of these bytes."""
        before = np.searchsorted(np.flatnonzero(np.frombuffer(self.data, np.uint8) == 10), offsets)
        return self.line + before if self.lines is None else np.asarray(self.lines, np.int64)[before]


class TextFile(NamedTuple):
    """A file whose format is known. It can be read once."""

    path: AnyPath
    input_format: str
    head: bytes  # the lines by which it was judged
    blocks: Blocks  # all of it
    columns: str | None = None  # as the user names them
    column: str = "upos"  # the tags that are wanted, where it has two kinds

    def is_rewritten(self) -> bool:
        return self.input_format in _READERS

    def passages(self) -> Iterator[Passage]:
        if self.is_rewritten():
            return import_module(f"weaktag_cli.formats.{_READERS[self.input_format]}").passages(self)
        blocks = self.blocks
        if self.input_format in ("vertical", "conllu"):
            blocks = whole_sentences(blocks, self.path, self.input_format == "vertical")
        elif self.input_format == "paragraphs":
            blocks = whole_sentences(blocks, self.path, vertical=False, closing=b"")
        elif self.input_format in ("text", "tokens"):
            blocks = ((line, _without_merged_verses(data)) for line, data in blocks)
        return (Passage(data, self.input_format, self.path, line) for line, data in blocks)


def open_text(path: AnyPath, reading: ReadOptions = DETECT, column: str = "upos") -> TextFile:
    """Unless it is named, the format is judged by the lines that have arrived."""
    return text_file(path, numbered_blocks(path, reading.encoding), reading, column)


def text_file(path: AnyPath, blocks: Blocks, reading: ReadOptions = DETECT, column: str = "upos") -> TextFile:
    """As ``open_text``, for a file that is open already."""
    named, head = reading.input_format, b""
    if named in ("text", "paragraphs", "tokens", "inline"):
        return TextFile(path, named, head, blocks)
    stored = os.path.isfile(0 if os.fspath(path) == "-" else path)  # so reading ahead cannot stall
    for _, block in blocks:
        head += block
        if len(head) >= detection.SAMPLE_BYTES or not (stored or detection.undecided(head)):
            break
    blocks = chain([(1, head)] if head else [], blocks)
    found = detection.format_of(head, os.path.basename(path), named, reading.columns)
    if found in ("conllu", "conllup"):
        blocks = _merged(blocks, _CONLLU_BLOCKS) if stored and found == "conllu" else blocks
        if detection.saved_by_spreadsheet(head):
            from weaktag_cli.formats.conllu_sheet import restored

            blocks = restored(blocks, head, path)
    elif doubt := detection.doubt_about(head, found, bool(named)):
        log.warning("%s", InputError(path, None, doubt))
    return TextFile(path, found, head, blocks, reading.columns, column)


def read_passages(path: AnyPath, reading: ReadOptions = DETECT, column: str = "upos") -> Iterator[Passage]:
    yield from open_text(path, reading, column).passages()


def _without_merged_verses(data: bytes) -> bytes:
    """Every byte keeps its place."""
    if b"<" not in data or MERGED_VERSE.encode() not in data:
        return data
    return re.sub(rf"(?m)^{MERGED_VERSE}(?= *$)".encode(), b" " * len(MERGED_VERSE), data)


def _merged(blocks: Blocks, n_blocks: int) -> Blocks:
    for line, block in blocks:
        parts = [block]
        while (
            len(block) <= 2 * BLOCK_BYTES and len(parts) < n_blocks and (block := next(blocks, (0, b""))[1])
        ):
            parts.append(block)
        yield line, b"".join(parts)


def _after_last_blank_line(block: bytes) -> int:
    if (found := block.rfind(b"\n\n")) >= 0 and not block.endswith((b" \n", b"\t\n")):
        return found + 2
    return max((blank.end() for blank in re.finditer(rb"(?m)^[ \t]*\n", block)), default=0)


def whole_sentences(blocks: Blocks, path: AnyPath, vertical: bool, closing: bytes = b"\n") -> Blocks:
    """Cut at blank lines, and add ``closing`` if the last one is missing.

    A word list has no blank lines, so vertical text is also cut where the scanner ends a long sentence.
    """
    pending = bytearray()  # the start of a sentence
    first = 1
    for line, block in blocks:
        if end := _after_last_blank_line(block):
            yield first, b"".join([pending, memoryview(block)[:end]])
            first = line + count_lines(memoryview(block)[:end])
            pending.clear()
        pending += memoryview(block)[end:]
        while vertical and line + count_lines(block) - first > VERTICAL_SENTENCE_WORDS:
            line_ends = np.flatnonzero(np.frombuffer(pending, np.uint8) == 10)
            end = int(line_ends[VERTICAL_SENTENCE_WORDS - 1]) + 1
            yield first, bytes(pending[:end])
            del pending[:end]
            first += VERTICAL_SENTENCE_WORDS
        if len(pending) > MAX_SENTENCE_BYTES:
            limit = MAX_SENTENCE_BYTES >> 20
            raise InputError(
                path, first, f"the sentence is over the limit of {limit} MB; are blank lines missing?"
            )
    if pending:
        yield first, bytes(pending + closing)
