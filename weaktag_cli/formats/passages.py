"""A text file as its format and a stream of blocks that hold whole sentences."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain

import numpy as np

from weaktag_cli.errors import InputError
from weaktag_cli.fileio._bytes import count_lines
from weaktag_cli.fileio.files import BLOCK_BYTES, MAX_LINE_BYTES, AnyPath, numbered_blocks
from weaktag_cli.formats import detection
from weaktag_cli.formats._scanner import VERTICAL_SENTENCE_WORDS
from weaktag_cli.formats.options import DETECT, ReadOptions

MAX_SENTENCE_BYTES = MAX_LINE_BYTES
_CONLLU_BLOCKS = 4  # taken at once where reading cannot stall, since a block of CoNLL-U has few words


@dataclass(frozen=True)
class Passage:
    """Whole sentences of a file, and where they come from."""

    data: bytes
    input_format: str
    path: AnyPath
    line: int  # the number of the first


def read_passages(path: AnyPath, reading: ReadOptions = DETECT) -> Iterator[Passage]:
    """The file in passages. Unless it is named, the format is judged by the lines that have arrived."""
    input_format, blocks = reading.input_format, numbered_blocks(path, reading.encoding)
    stored = os.path.isfile(0 if os.fspath(path) == "-" else path)  # so reading ahead cannot stall
    if input_format is None:
        head = b""
        for _, block in blocks:
            head += block
            if len(head) >= detection.SAMPLE_BYTES or not (stored or detection.undecided(head)):
                break
        input_format = detection.format_of(head, os.path.basename(path))
        blocks = chain([(1, head)] if head else [], blocks)
    if input_format == "conllu" and stored:
        blocks = _merged(blocks, _CONLLU_BLOCKS)
    if input_format in ("vertical", "conllu"):
        blocks = whole_sentences(blocks, path, input_format == "vertical")
    elif input_format == "paragraphs":
        blocks = whole_sentences(blocks, path, vertical=False, closing=b"")
    for line, data in blocks:
        yield Passage(data, input_format, path, line)


def _merged(blocks: Iterator[tuple[int, bytes]], n_blocks: int) -> Iterator[tuple[int, bytes]]:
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


def whole_sentences(
    blocks: Iterator[tuple[int, bytes]], path: AnyPath, vertical: bool, closing: bytes = b"\n"
) -> Iterator[tuple[int, bytes]]:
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
